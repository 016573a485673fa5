//! Seeded sessions of random edits, with every kind of request between them.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::{Client, URI};

const EDITS: i32 = 120;
const LONGEST_DELETION: usize = 12;
const EDITS_BETWEEN_COMPARISONS: i32 = 20;
const FRESH_URI: &str = "untitled:fresh";

const START: &str = "declare var x u z\ndeclare func len\ndeclare pred p größe\n; 😀 counts\nlen([]) = 0.\n\
                     len(x ∘ u) = 1 + len(u).\np(\"😀\") ∧ größe(1).\np(x) ←\n    größe(x) ∧ ¬p(\"𝒳\").\n\
                     ;? z = len([\"😀\", 2]).\n;= z = 2\n;? p(z).\n";
const FRAGMENTS: [&str; 24] = [
    "",
    "",
    "",
    "x",
    " ",
    ".",
    "(",
    ")",
    ", ",
    "\"",
    "\"😀\"",
    "𝒳",
    " ∧ ",
    " ← ",
    "¬",
    "\\",
    "−",
    "ﬁ",
    "\n",
    "\r\n",
    "\r",
    "\n;? p(x).\n",
    "\ndeclare func ++ binary\n",
    "\nread nothing\n",
];

/// One request of each kind that needs no earlier reply.
pub fn requests_at(uri: &str, start: &Value, end: &Value, new_name: &str) -> Vec<(&'static str, Value)> {
    // No request minds the fields of the others.
    let params = json!({
        "textDocument": {"uri": uri}, "position": start, "positions": [start, end], "range": {"start": start, "end": end},
        "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false},
        "options": {"tabSize": 4, "insertSpaces": true}, "newName": new_name, "query": "", "command": "step 3",
    });
    let methods = [
        "textDocument/hover",
        "textDocument/inlayHint",
        "textDocument/codeAction",
        "textDocument/codeLens",
        "textDocument/definition",
        "textDocument/declaration",
        "textDocument/references",
        "textDocument/documentHighlight",
        "textDocument/documentLink",
        "textDocument/documentSymbol",
        "textDocument/prepareCallHierarchy",
        "textDocument/completion",
        "textDocument/signatureHelp",
        "textDocument/prepareRename",
        "textDocument/rename",
        "textDocument/formatting",
        "textDocument/rangeFormatting",
        "textDocument/semanticTokens/full",
        "textDocument/semanticTokens/range",
        "textDocument/foldingRange",
        "textDocument/selectionRange",
        "workspace/symbol",
        "tablog/derivation",
        "tablog/step",
    ];
    methods.map(|method| (method, params.clone())).into()
}

#[test]
fn in_utf_8() {
    Session::start(1986, "utf-8", "\r\n").run();
}

#[test]
fn in_utf_16() {
    Session::start(1987, "utf-16", "\r\n").run();
}

#[test]
fn with_plain_line_feeds() {
    Session::start(1988, "utf-16", "\n").run();
}

struct Session {
    client: Client,
    random: Rng,
    text: String,
    version: i32,
    width: fn(char) -> usize,
}

impl Session {
    fn start(seed: u64, encoding: &str, line_end: &str) -> Session {
        let capabilities = json!({"general": {"positionEncodings": [encoding]}});
        let mut client = Client::with(
            capabilities,
            json!({"goals": {"steps": 500}, "diagnostics": {"wrong-answer": "off", "inconsistent": "off"}}),
        );
        let text = START.replace('\n', line_end);
        client.open(URI, &text);
        let width = if encoding == "utf-8" { char::len_utf8 } else { char::len_utf16 };
        Session { client, random: Rng::with_seed(seed), text, version: 1, width }
    }

    fn run(mut self) {
        let original = self.text.clone();
        while self.version < EDITS {
            let places = self.places();
            let first = self.random.usize(..places.len());
            let last = (places.len() - 1).min(first + self.random.usize(..LONGEST_DELETION) * self.random.usize(..2));
            let ((start, from), (end, to)) = (&places[first], &places[last]);
            for (method, params) in requests_at(URI, from, to, "größer") {
                let result = self.ask(method, params);
                self.follow_up(method, &result);
            }

            let fragment = self.random.choice(FRAGMENTS).unwrap();
            self.text.replace_range(start..end, fragment);
            self.change(json!({"range": {"start": from, "end": to}, "text": fragment}));
            if self.version % EDITS_BETWEEN_COMPARISONS == 0 {
                self.compare_with_a_fresh_document();
                // Otherwise little would be left that can be read.
                self.text.clone_from(&original);
                self.change(json!({"text": original}));
            }
        }
    }

    fn change(&mut self, change: Value) {
        self.version += 1;
        let params = json!({"textDocument": {"uri": URI, "version": self.version}, "contentChanges": [change]});
        self.client.notify("textDocument/didChange", params);
    }

    /// Each offset that a cursor can be at, with its position.
    fn places(&self) -> Vec<(usize, Value)> {
        let (mut places, mut line, mut character) = (Vec::new(), 0, 0);
        for (offset, c) in self.text.char_indices().chain([(self.text.len(), ' ')]) {
            if c == '\n' && self.text[..offset].ends_with('\r') {
                continue;
            }
            places.push((offset, json!({"line": line, "character": character})));
            (line, character) =
                if matches!(c, '\r' | '\n') { (line + 1, 0) } else { (line, character + (self.width)(c)) };
        }
        places
    }

    /// Only a rename or a pin may be refused, and every position in the result must be a place in the text.
    fn ask(&mut self, method: &str, params: Value) -> Value {
        let mut reply = self.client.request(method, params.clone());
        let context = format!("{method} {params} in {:?}: {reply}", self.text);
        let may_refuse = method.to_lowercase().ends_with("rename") || params["command"] == "tablog.pin";
        assert!(reply["error"].is_null() || (may_refuse && reply["error"]["code"] != -32603), "{context}");
        let places = self.places();
        for position in positions(&reply["result"]) {
            assert!(places.iter().any(|(_, place)| *place == position), "{position} is no place, for {context}");
        }
        reply["result"].take()
    }

    fn follow_up(&mut self, method: &str, result: &Value) {
        let items = result.as_array().map_or(&[][..], Vec::as_slice);
        match (method, self.random.choice(items)) {
            ("textDocument/prepareCallHierarchy", Some(item)) => {
                self.ask("callHierarchy/incomingCalls", json!({"item": item}));
                self.ask("callHierarchy/outgoingCalls", json!({"item": item}));
            }
            ("textDocument/codeLens", Some(lens)) => _ = self.ask("workspace/executeCommand", lens["command"].clone()),
            _ => {}
        }
    }

    fn compare_with_a_fresh_document(&mut self) {
        let Session { client, text, version, .. } = self;
        let fresh = format!("{FRESH_URI}-{version}");
        client.open(&fresh, text);
        let [edited, fresh_results] = [(URI, *version), (&fresh, 1)].map(|(uri, version)| {
            let methods = ["textDocument/semanticTokens/full", "textDocument/documentSymbol"];
            let results = methods.map(|method| client.result(method, json!({"textDocument": {"uri": uri}})));
            json!([client.diagnostics(uri, version), results]).to_string().replace(uri, "")
        });
        assert_eq!(edited, fresh_results, "{text:?}");
        client.notify("textDocument/didClose", json!({"textDocument": {"uri": fresh}}));
    }
}

/// With the start and end of each semantic token.
fn positions(value: &Value) -> Vec<Value> {
    match value {
        Value::Object(fields) if fields.contains_key("character") => vec![value.clone()],
        Value::Object(_) if value["data"][0].is_number() => {
            token_bounds(serde_json::from_value(value["data"].clone()).unwrap())
        }
        Value::Object(fields) => fields.values().flat_map(positions).collect(),
        Value::Array(items) => items.iter().flat_map(positions).collect(),
        _ => Vec::new(),
    }
}

fn token_bounds(data: Vec<u64>) -> Vec<Value> {
    let (mut line, mut start) = (0, 0);
    let bounds = |&[lines_down, columns, length, ..]: &[u64; 5]| {
        (line, start) = (line + lines_down, if lines_down == 0 { start + columns } else { columns });
        [start, start + length].map(|character| json!({"line": line, "character": character}))
    };
    data.as_chunks().0.iter().flat_map(bounds).collect()
}
