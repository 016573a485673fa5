//! That each feature is reached through the protocol, and across files. The `ide` crate tests their details.

use serde_json::{Value, json};

use crate::client::{Client, URI, edited, place, range};
use crate::folder::Folder;

const LIBRARY: &str = "declare func twice\ntwice(x) = x + x.\n";
const MAIN: &str = "declare var x z\nread library\n;? z = twice(2).\n";

fn project() -> (Folder, Client) {
    (Folder::empty().with("library.tablog", LIBRARY).with("main.tablog", MAIN), Client::start())
}

fn with(mut params: Value, key: &str, value: Value) -> Value {
    params[key] = value;
    params
}

fn document(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}})
}

#[test]
fn a_quick_fix_mends_its_line() {
    let text = "declare proposition p q r\nq ∧ r.\np ← q, r.\n";
    let mut client = Client::start();
    client.open(URI, text);
    let fix = client.actions(URI, 2).remove(0);
    assert_eq!((&fix["kind"], &fix["isPreferred"]), (&json!("quickfix"), &json!(true)));
    assert_eq!(edited(text, &fix["edit"]["changes"][URI]), text.replace(',', " ∧"));
}

#[test]
fn levels_follow_the_settings_and_not_those_of_another_tool() {
    let mut client = Client::start();
    client.open(URI, "declare pred p\np(1).\n;? ¬p(2).\n");
    assert_eq!(client.await_codes(URI, &["polarity-gap"])[0]["severity"], 2);
    let change = |client: &mut Client, settings| {
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}))
    };
    change(&mut client, json!({"tablog": {"diagnostics": {"polarity-gap": "error"}}}));
    assert_eq!(client.await_codes(URI, &["polarity-gap"])[0]["severity"], 1);
    change(&mut client, json!({"python": {"strict": true}}));
    client.edit(URI, 2, [0, 0, 0, 0], "\n");
    assert_eq!(client.diagnostics(URI, 2)[0]["severity"], 1);
}

#[test]
fn navigation_enters_a_file_that_is_read() {
    let (folder, mut client) = project();
    let (main, library) = (folder.uri("main.tablog"), folder.uri("library.tablog"));
    client.open(&main, MAIN);
    let found = |place| json!([{"uri": library, "range": range(place)}]);
    assert_eq!(client.result("textDocument/definition", place(&main, 2, 8)), found([1, 0, 1, 5]));
    assert_eq!(client.result("textDocument/declaration", place(&main, 2, 8)), found([0, 13, 0, 18])[0]);
    assert_eq!(client.result("textDocument/documentLink", document(&main))[0]["target"], library);
    assert_eq!(client.result("workspace/symbol", json!({"query": "twi"}))[0]["location"]["uri"], library);
}

#[test]
fn references_and_rename_reach_a_reader_that_is_not_open() {
    let (folder, mut client) = project();
    let (main, library) = (folder.uri("main.tablog"), folder.uri("library.tablog"));
    client.open(&library, LIBRARY);
    let at_name = place(&library, 1, 2);
    let references = client
        .result("textDocument/references", with(at_name.clone(), "context", json!({"includeDeclaration": false})));
    assert!(references.as_array().unwrap().contains(&json!({"uri": main, "range": range([2, 7, 2, 12])})));

    let changes =
        client.result("textDocument/rename", with(at_name.clone(), "newName", json!("double")))["changes"].take();
    assert_eq!(edited(LIBRARY, &changes[&library]), LIBRARY.replace("twice", "double"));
    assert_eq!(edited(MAIN, &changes[&main]), MAIN.replace("twice", "double"));
    let refusal = client.request("textDocument/rename", with(at_name, "newName", json!("z")));
    assert!(refusal["error"]["message"].as_str().unwrap().contains("`z`"), "{refusal}");
}

#[test]
fn a_file_that_is_only_read_has_the_declarations_of_its_reader() {
    let (folder, mut client) = project();
    let library = folder.uri("library.tablog");
    client.open(&library, LIBRARY);
    assert_eq!(client.diagnostics(&library, 1), [Value::Null; 0]);
    client.open(&folder.uri("main.tablog"), "read library\n");
    client.await_codes(&library, &["likely-variable"]);
}

#[test]
fn a_change_on_disk_reaches_the_reader_without_a_notification() {
    let (folder, mut client) = project();
    let main = folder.uri("main.tablog");
    client.open(&main, MAIN);
    assert_eq!(client.final_answers(&main), ["⇒ z = 4"]);
    let _folder = folder.with("library.tablog", LIBRARY.replace("x + x", "x + x + 100"));
    assert_eq!(client.answers_when(&main, |answers| answers[0].ends_with("104")), ["⇒ z = 104"]);
}

#[test]
fn completion_and_signatures_work_in_half_written_code() {
    let text = "declare var x y\ndeclare pred parent\nparent(x, y) ← x > y.\n;? parent(1, 2) \\an\n;? parent(1, ";
    let mut client = Client::start();
    client.open(URI, text);
    let items = client.result("textDocument/completion", place(URI, 3, 19))["items"].take();
    let and = items.as_array().unwrap().iter().find(|item| item["filterText"] == "\\and").unwrap();
    assert_eq!(edited(text, &json!([and["textEdit"]])), text.replace("\\an", "∧"));
    let help = client.result("textDocument/signatureHelp", place(URI, 4, 13));
    assert_eq!((&help["signatures"][0]["label"], &help["activeParameter"]), (&json!("parent(x, y)"), &json!(1)));
}

#[test]
fn formatting_uses_the_notation_of_the_settings() {
    let text = "p<-q.\nq<-r&s.\n";
    let mut client = Client::with(json!({}), json!({"format": {"notation": "unicode"}}));
    client.open(URI, text);
    let params = with(document(URI), "options", json!({"tabSize": 4, "insertSpaces": true}));
    assert_eq!(edited(text, &client.result("textDocument/formatting", params.clone())), "p ← q.\nq ← r ∧ s.\n");
    let edits = client.result("textDocument/rangeFormatting", with(params, "range", range([1, 0, 1, 3])));
    assert_eq!(edited(text, &edits), "p<-q.\nq ← r ∧ s.\n");
}

#[test]
fn the_structure_of_a_document_is_given() {
    let mut client = Client::start();
    client.open(URI, "q(1).\np(\"😀\") ←\n    q(1).\n");
    let symbols = client.result("textDocument/documentSymbol", document(URI));
    assert_eq!(symbols.as_array().unwrap().iter().map(|symbol| &symbol["name"]).collect::<Vec<_>>(), ["q", "p"]);
    let folds = client.result("textDocument/foldingRange", document(URI));
    assert_eq!((&folds[0]["startLine"], &folds[0]["endLine"]), (&json!(1), &json!(2)));
    let positions = json!([{"line": 2, "character": 6}]);
    let selection = client.result("textDocument/selectionRange", with(document(URI), "positions", positions));
    assert_eq!(selection[0]["parent"]["range"], range([2, 4, 2, 8]));
    assert_eq!(client.result("textDocument/documentHighlight", place(URI, 0, 0)).as_array().unwrap().len(), 2);

    let item = client.result("textDocument/prepareCallHierarchy", place(URI, 0, 0))[0].take();
    assert_eq!(client.result("callHierarchy/incomingCalls", json!({"item": item}))[0]["from"]["name"], "p");

    let data = client.result("textDocument/semanticTokens/full", document(URI))["data"].take();
    let types = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let mut tokens = data.as_array().unwrap().chunks(5);
    assert!(tokens.any(|token| token[2] == 4 && types[token[3].as_u64().unwrap() as usize] == "string"), "{data}");
}

#[test]
fn a_program_that_is_read_keeps_the_names_of_its_reader() {
    let library = "declare var x y\ndeclare pred q\nq(x).\n;? q(1).\n";
    let folder = Folder::empty().with("library.tablog", library).with("main.tablog", "read library\nq(y, k).\n");
    let (uri, mut client) = (folder.uri("library.tablog"), Client::start());
    client.open(&uri, library);
    assert_eq!(client.diagnostics(&uri, 1), [Value::Null; 0]);
    let refusal = client.request("textDocument/rename", with(place(&uri, 2, 2), "newName", json!("k")));
    assert_eq!(refusal["error"]["message"], "`k` has another meaning in a file that reads this one");
}
