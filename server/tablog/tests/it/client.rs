//! A small LSP client for the tests.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::TABLOG;

/// Only a server that hangs takes so long.
const PATIENCE: Duration = Duration::from_secs(60);

pub const URI: &str = "untitled:Untitled-1";

pub struct Client {
    server: Child,
    incoming: Receiver<Value>,
    unread: VecDeque<Value>,
    last_id: u64,
    pub capabilities: Value,
}

impl Client {
    pub fn spawn() -> Client {
        Client::spawn_with(&["--stdio"])
    }

    pub fn spawn_with(flags: &[&str]) -> Client {
        Client::launch(flags, Path::new(env!("CARGO_TARGET_TMPDIR")))
    }

    pub fn with_cache_in(folder: &Path) -> Client {
        Client::launch(&[], folder)
    }

    fn launch(flags: &[&str], cache: &Path) -> Client {
        let mut server = Command::new(TABLOG)
            .arg("lsp")
            .args(flags)
            .env("XDG_CACHE_HOME", cache)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let mut body =
                    vec![0; 2 + header.strip_prefix("Content-Length: ").unwrap().trim().parse::<usize>().unwrap()];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Client { server, incoming, unread: VecDeque::new(), last_id: 0, capabilities: Value::Null }
    }

    pub fn start() -> Client {
        Client::with(json!({}), Value::Null)
    }

    /// A client that can refresh its hints and apply edits, unless `capabilities` says otherwise.
    pub fn with(mut capabilities: Value, settings: Value) -> Client {
        capabilities
            .as_object_mut()
            .unwrap()
            .entry("workspace")
            .or_insert(json!({"inlayHint": {"refreshSupport": true}, "applyEdit": true}));
        let mut client = Client::spawn();
        client.capabilities = client
            .request("initialize", json!({"capabilities": capabilities, "initializationOptions": settings}))["result"]
            ["capabilities"]
            .take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: impl AsRef<[u8]>) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat(),
        );
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn send_request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send_body(json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).to_string());
        self.last_id
    }

    pub fn reply_to(&mut self, id: u64) -> Value {
        self.take(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.reply_to(id)
    }

    pub fn answer(&mut self, request: &Value, result: Value) {
        self.send_body(json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string());
    }

    /// The first unread message that is wanted.
    pub fn take(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&wanted) {
                return self.unread.remove(index).unwrap();
            }
            self.unread.push_back(self.incoming.recv_timeout(PATIENCE).expect("the server sends what is waited for"));
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "tablog", "version": 1, "text": text}}),
        );
    }

    /// `place` is the first line and column, and the last.
    pub fn edit(&mut self, uri: &str, version: i32, place: [i64; 4], text: &str) {
        let changes = json!([{"range": range(place), "text": text}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}),
        );
    }

    pub fn diagnostics(&mut self, uri: &str, version: i32) -> Vec<Value> {
        let message = self.take(|message| message["params"]["uri"] == uri && message["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Waits until the document's diagnostics have just these codes.
    pub fn await_codes(&mut self, uri: &str, codes: &[&str]) -> Vec<Value> {
        let all = |message: &Value| message["params"]["diagnostics"].as_array().cloned();
        let has_codes = |found: Vec<Value>| found.iter().map(|found| &found["code"]).eq(codes);
        all(&self.take(|message| message["params"]["uri"] == uri && all(message).is_some_and(has_codes))).unwrap()
    }

    pub fn result(&mut self, method: &str, params: Value) -> Value {
        let mut reply = self.request(method, params);
        assert_eq!(reply["error"], Value::Null);
        reply["result"].take()
    }

    pub fn actions(&mut self, uri: &str, line: i64) -> Vec<Value> {
        let params =
            json!({"textDocument": {"uri": uri}, "range": range([line, 0, line, 0]), "context": {"diagnostics": []}});
        self.result("textDocument/codeAction", params).as_array().unwrap().clone()
    }

    pub fn action(&mut self, uri: &str, line: i64, title: &str) -> Value {
        let actions = self.actions(uri, line);
        actions.iter().find(|action| action["title"] == title).unwrap_or_else(|| panic!("{actions:?}")).clone()
    }

    pub fn hints(&mut self, uri: &str) -> Vec<Value> {
        let params = json!({"textDocument": {"uri": uri}, "range": range([0, 0, 1_000_000, 0])});
        self.request("textDocument/inlayHint", params)["result"].as_array().unwrap().clone()
    }

    pub fn answers(&mut self, uri: &str) -> Vec<String> {
        let labels = self.hints(uri).into_iter().map(|hint| hint["label"].as_str().unwrap().to_owned());
        labels.filter(|label| label.starts_with('⇒')).collect()
    }

    /// Fetches the answers again each time that the server asks for it, as an editor does, until they are as wanted.
    pub fn answers_when(&mut self, uri: &str, wanted: impl Fn(&[String]) -> bool) -> Vec<String> {
        loop {
            let answers = self.answers(uri);
            if wanted(&answers) {
                return answers;
            }
            let refresh = self.take(|message| message["method"] == "workspace/inlayHint/refresh");
            self.answer(&refresh, Value::Null);
        }
    }

    pub fn final_answers(&mut self, uri: &str) -> Vec<String> {
        self.answers_when(uri, |answers| answers.iter().all(|answer| !answer.starts_with("⇒ …")))
    }

    pub fn hover(&mut self, uri: &str, line: i64, character: i64) -> Value {
        self.request("textDocument/hover", place(uri, line, character))["result"].take()
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn close_input(&mut self) {
        self.server.stdin = None;
    }

    /// Unlike `Child::wait`, this leaves the input open.
    pub fn exit_code(&mut self) -> Option<i32> {
        let _input = self.server.stdin.take();
        while self.incoming.recv_timeout(PATIENCE).is_ok() {}
        assert_eq!(
            self.incoming.try_recv(),
            Err(std::sync::mpsc::TryRecvError::Disconnected),
            "the server is still running"
        );
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub fn range([line, character, end_line, end_character]: [i64; 4]) -> Value {
    json!({"start": {"line": line, "character": character}, "end": {"line": end_line, "character": end_character}})
}

pub fn place(uri: &str, line: i64, character: i64) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": line, "character": character}})
}

/// The text after these edits, whose columns count UTF-16 units.
pub fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let above = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        above.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    let mut edits: Vec<&Value> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    let mut units: Vec<u16> = text.encode_utf16().collect();
    for edit in edits.into_iter().rev() {
        let replaced = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(replaced, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}
