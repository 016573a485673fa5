//! `use`, on the command line, in the dialogue and in the server.

use serde_json::{Value, json};

use crate::client::{Client, edited, place};
use crate::folder::Folder;

const COLOURS: &str = "declare var x\ndeclare func other\nother(red) = green.\nother(x) = red.\n";
const MAIN: &str = "use colours\ndeclare const red\n;? other(red).\n";

fn project() -> Folder {
    Folder::empty().with("colours.tablog", COLOURS).with("main.tablog", MAIN)
}

fn value(folder: &Folder, file: &str, goal: &str) -> Value {
    folder.run(&["run", file, "--json", "--goal", goal]).json()[0]["answers"][0]["bindings"]["z"].clone()
}

#[test]
fn a_constructor_is_the_same_everywhere_and_a_definition_is_not() {
    let folder = project().with("own.tablog", "use colours\nuse lists\ndeclare var z\ngreen = 1.\n_ ++ _ = 0.\n");
    assert_eq!(value(&folder, "own.tablog", "z = [other(red), green]"), "[green, 1]");
    assert_eq!(value(&folder, "own.tablog", "z = [[1] ++ [2], concat([[1], [2]])]"), "[0, [1, 2]]");
}

#[test]
fn a_folder_does_not_hide_the_library() {
    let folder = Folder::empty().with("numbers/a.tablog", "").with("main.tablog", "use numbers\ndeclare var z\n");
    assert_eq!(value(&folder, "main.tablog", "z = abs(-2)"), "2");
}

#[test]
fn a_missing_use_is_pointed_out_and_left_to_the_author() {
    let text = "declare var z\n;? z = length([1]).\n;? distinct([1]).\n";
    let folder = Folder::empty().with("a.tablog", text);
    let ran = folder.run(&["run", "a.tablog"]);
    assert!(ran.code == Some(0) && ran.err.contains("add `use lists`"), "{}", ran.err);
    folder.run(&["check", "--fix", "a.tablog"]);
    assert_eq!(folder.text("a.tablog"), text);
}

#[test]
fn the_dialogue_takes_modules_and_terms() {
    let typed = "declare var u\nlength([7]) = u\nuse lists\nu ++ [1] = [2, 1]\nreverse([1, 2])\nprint tableau\n";
    let ran = Folder::empty().pipe(&["repl"], typed);
    assert!(format!("{}{}", ran.out, ran.err).contains("add `use lists`"), "{}", ran.err);
    assert!(ran.out.contains("⇒ u = [2]\n") && ran.out.contains("[2, 1]\nTableau"), "{}", ran.out);
    assert!(ran.out.contains("\nuse lists\n"), "{}", ran.out);
}

#[test]
fn in_the_dialogue_the_period_of_a_quantifier_or_a_range_ends_nothing() {
    let ran = Folder::empty().pipe(&["repl"], "∃x. x = 1. 1 + 1.\n3 ∈ 1.. 5\n");
    assert_eq!(ran.out, "⇒ true\n⇒ 2\n⇒ true\n", "{}", ran.err);
}

#[test]
fn in_the_dialogue_a_file_finds_its_modules_beside_itself() {
    let folder = Folder::empty().with("d/colours.tablog", COLOURS).with("d/main.tablog", MAIN).with("bad.tablog", "p(");
    let ran = folder.pipe(&["repl", "d/main.tablog"], "exec\nuse bad\nuse none\ndelete use colours\nprint tableau\n");
    assert!(ran.out.contains("green\n") && !ran.out.contains("use "), "{}", ran.out);
    assert!(ran.err.contains("bad.tablog") && ran.err.contains("there is no `none`"), "{}", ran.err);
}

#[test]
fn completion_adds_the_use_and_lists_files() {
    let (folder, mut client) = (project(), Client::start());
    let (uri, text) = (folder.uri("new.tablog"), ";? revers\nuse col");
    client.open(&uri, text);
    let item = client.result("textDocument/completion", place(&uri, 0, 9))["items"][0].take();
    assert!(item["documentation"].as_str().unwrap().starts_with("`reverse(u)`"), "{item}");
    assert!(edited(text, &item["additionalTextEdits"]).starts_with("use lists\n;?"));
    assert_eq!(client.result("textDocument/completion", place(&uri, 1, 7))["items"][0]["label"], "colours");
}

#[test]
fn a_definition_in_the_library_opens_a_read_only_copy() {
    let (folder, mut client) = (project(), Client::start());
    let uri = folder.uri("new.tablog");
    client.open(&uri, "use lists\n;? sort([]).");
    let found = client.result("textDocument/definition", place(&uri, 1, 4))[0].take();
    let copy = found["uri"].as_str().unwrap();
    let path = std::path::Path::new(copy.strip_prefix("file://").unwrap());
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.lines().nth(found["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap().starts_with("sort("));
    assert!(path.metadata().unwrap().permissions().readonly());
    client.open(copy, &text);
    assert!(client.diagnostics(copy, 1).iter().all(|found| found["code"] != "undeclared-symbol"));
}

#[test]
fn without_a_cache_folder_only_the_librarys_source_is_missing() {
    let folder = Folder::empty().with("file", "");
    let mut client = Client::with_cache_in(&folder.path("file/cache"));
    client.result("initialize", json!({"capabilities": {}}));
    client.notify("initialized", json!({}));
    let uri = folder.uri("new.tablog");
    client.open(&uri, "use numbers\ndeclare var z\n;? z = abs(-1).");
    assert_eq!(client.result("textDocument/definition", place(&uri, 2, 8)), Value::Null);
    assert!(client.final_answers(&uri)[0].contains("z = 1"));
}

#[test]
fn the_server_follows_a_module_on_disk_and_lends_it_nothing() {
    let (folder, mut client) = (project(), Client::start());
    let (main, colours) = (folder.uri("main.tablog"), folder.uri("colours.tablog"));
    client.open(&main, MAIN);
    client.await_codes(&main, &[]);
    std::fs::write(folder.path("colours.tablog"), "other(red) = 1.\np(").unwrap();
    client.await_codes(&main, &["syntax"]);
    client.open(&colours, "declare func other\nother(red) = 1.\n");
    client.await_codes(&colours, &["undeclared-symbol"]);
    client.await_codes(&main, &[]);
}

/// The two files after a rename in one of them, or the reason for refusing it.
fn renamed(folder: &Folder, file: &str, [line, character]: [i64; 2], new: &str) -> Result<[String; 2], String> {
    let (mut client, uri) = (Client::start(), folder.uri(file));
    client.open(&uri, &folder.text(file));
    let mut params = place(&uri, line, character);
    params["newName"] = new.into();
    let reply = client.request("textDocument/rename", params);
    if let Some(reason) = reply["error"]["message"].as_str() {
        return Err(reason.to_owned());
    }
    let after = |name: &str| match &reply["result"]["changes"][folder.uri(name)] {
        Value::Null => folder.text(name),
        edits => edited(&folder.text(name), edits),
    };
    Ok(["colours.tablog", "main.tablog"].map(after))
}

#[test]
fn a_rename_follows_a_name_into_its_module_and_out_to_its_users() {
    let folder = project().with("hiding.tablog", "use colours\nother(1) = 2.\n");
    let everywhere = |old: &str, new: &str| Ok([COLOURS, MAIN].map(|text| text.replace(old, new)));
    assert_eq!(renamed(&folder, "main.tablog", [2, 4], "next"), everywhere("other", "next"));
    assert_eq!(renamed(&folder, "colours.tablog", [2, 1], "next"), everywhere("other", "next"));
    assert_eq!(renamed(&folder, "main.tablog", [2, 10], "pink"), everywhere("red", "pink"));
    assert_eq!(renamed(&folder, "colours.tablog", [3, 6], "y").unwrap()[1], MAIN);
    assert_eq!(renamed(&folder, "hiding.tablog", [1, 1], "next"), everywhere("", ""));
}

#[test]
fn a_rename_that_would_change_a_meaning_across_modules_is_refused() {
    let main = "use colours\nuse lists\ndeclare const blue\nown = other(blue).\n;? length([own]).\n";
    let folder = project().with("main.tablog", main);
    let reason = |file: &str, at: [i64; 2], new: &str| renamed(&folder, file, at, new).unwrap_err();
    assert!(reason("main.tablog", [4, 4], "size").contains("the library's module `lists`"));
    assert!(reason("main.tablog", [2, 15], "green").contains("something else"));
    assert!(reason("main.tablog", [3, 1], "length").contains("something else"));
    for new in ["own", "length", "_other"] {
        assert!(reason("colours.tablog", [2, 1], new).contains("reads or uses this one"), "{new}");
    }
}

#[test]
fn references_are_found_on_both_sides_of_a_use() {
    let folder = project().with("hiding.tablog", "use colours\nother(1) = 2.\n");
    for (file, character) in [("main.tablog", 4), ("colours.tablog", 1)] {
        let (mut client, uri) = (Client::start(), folder.uri(file));
        client.open(&uri, &folder.text(file));
        let mut params = place(&uri, 2, character);
        params["context"] = json!({"includeDeclaration": false});
        let found = client.result("textDocument/references", params);
        let files: Vec<_> = found.as_array().unwrap().iter().map(|it| it["uri"].as_str().unwrap()).collect();
        assert_eq!(files, ["colours.tablog", "colours.tablog", "main.tablog"].map(|name| folder.uri(name)));
    }
}

#[test]
fn a_modules_predicate_is_to_be_closed_in_the_module() {
    let main = "use sizes\n;? ¬big(1).\n";
    let folder = Folder::empty().with("sizes.tablog", "declare pred big\nbig(9).\n").with("main.tablog", main);
    let (mut client, uri) = (Client::start(), folder.uri("main.tablog"));
    client.open(&uri, main);
    let found = client.await_codes(&uri, &["polarity-gap"]);
    assert!(found[0]["message"].as_str().unwrap().contains("`declare closed big` in `sizes`"), "{found:?}");
}
