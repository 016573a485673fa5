use serde_json::{Value, json};

use crate::client::{Client, URI, place, range};

const SPIN: &str = "declare var n z\ndeclare func spin\nspin(n) = spin(n + 1).\n";

fn without_limits() -> Client {
    Client::with(json!({}), json!({"goals": {"steps": 0, "timeout": 0}}))
}

#[test]
fn positions_are_right_in_both_encodings() {
    // Before `q`: `p("😀") ∧ ` takes 10 units of UTF-16 and 14 bytes.
    for (offered, chosen, column) in [(json!(["utf-16"]), "utf-16", 10), (json!(["utf-16", "utf-8"]), "utf-8", 14)] {
        let mut client = Client::with(json!({"general": {"positionEncodings": offered}}), Value::Null);
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        client.open(URI, "declare pred p\r\np(\"😀\") ∧ q(1).\r\n;? p(2).\r\n");
        assert_eq!(client.diagnostics(URI, 1)[0]["range"], range([1, column, 1, column + 1]));
        assert_eq!(client.hover(URI, 1, column)["range"], range([1, column, 1, column + 4]));

        client.edit(URI, 2, [1, column, 1, column + 3], "p(2");
        assert_eq!(client.diagnostics(URI, 2), [Value::Null; 0]);
        assert_eq!(client.final_answers(URI), ["⇒ true"]);
        assert_eq!(client.hints(URI)[1]["position"], json!({"line": 2, "character": 8}));
    }
}

#[test]
fn a_diagnostic_has_its_code_and_related_place() {
    let mut client = Client::start();
    client.open(URI, "declare var x\nx(1).");
    let found = client.diagnostics(URI, 1).remove(0);
    assert_eq!(
        (&found["code"], &found["severity"], &found["source"]),
        (&json!("category-clash"), &json!(1), &json!("tablog"))
    );
    assert_eq!(found["relatedInformation"][0]["location"], json!({"uri": URI, "range": range([0, 12, 0, 13])}));

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    client.take(|message| message["params"]["diagnostics"] == json!([]));
}

#[test]
fn no_answer_of_an_older_text_is_shown() {
    let mut client = Client::start();
    client.open(URI, "declare var z\ndeclare func f\nf(0) = 1.\n;? z = f(0).");
    assert_eq!(client.final_answers(URI), ["⇒ z = 1"]);
    for version in 2..10 {
        client.edit(URI, version, [2, 7, 2, 8], &version.to_string());
        let answer = client.answers(URI).remove(0);
        assert!(answer == format!("⇒ z = {version}") || answer == "⇒ …", "{answer}");
    }
    assert_eq!(client.final_answers(URI), ["⇒ z = 9"]);
}

#[test]
fn endless_goals_hold_up_neither_edits_nor_other_goals_nor_hovers() {
    let mut client = without_limits();
    let endless: String = (0..20).map(|n| format!(";? z = spin({n}).\n")).collect();
    client.open(URI, &format!("{SPIN}{endless};? z = 1 + 1.\n"));
    client.answers_when(URI, |answers| answers[20] == "⇒ z = 2");
    assert!(client.hover(URI, 23, 0)["contents"]["value"].as_str().unwrap().contains("unification"));
    assert!(client.hover(URI, 3, 0)["contents"]["value"].as_str().unwrap().contains("z = spin(5)"));

    client.edit(URI, 2, [2, 10, 2, 21], "n");
    assert_eq!(client.diagnostics(URI, 2), [Value::Null; 0]);
    assert_eq!(client.final_answers(URI)[19], "⇒ z = 19");
}

#[test]
fn the_first_answer_shows_while_the_search_goes_on() {
    let mut client = without_limits();
    client.open(URI, &format!("{SPIN};? z = 1 ∨ z = spin(0)."));
    assert_eq!(client.final_answers(URI), ["⇒ z = 1"]);
}

#[test]
fn goals_share_one_memory_budget() {
    let mut client = Client::with(json!({}), json!({"tablog.goals.memory": 8, "tablog": {"goals.timeout": 0}}));
    client.open(URI, "declare var n z\nup(n) = n ∘ up(n + 1).\n;? z = up(1).\n;? z = up(2).\n;? z = up(3).\n;? z = 1.");
    let stopped = "⇒ stopped at 8 MiB of memory";
    assert_eq!(client.final_answers(URI), [stopped, stopped, stopped, "⇒ z = 1"]);
}

#[test]
fn a_cancelled_hover_gets_its_error() {
    let mut client = without_limits();
    client.open(URI, &format!("{SPIN};? z = spin(0)."));
    let id = client.send_request("textDocument/hover", place(URI, 3, 0));
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.reply_to(id)["error"]["code"], -32800);
}

#[test]
fn a_hover_is_markdown_only_for_clients_that_read_it() {
    for (formats, kind, is_fenced) in
        [(json!(["markdown"]), "markdown", true), (json!(["plaintext"]), "plaintext", false)]
    {
        let mut client = Client::with(json!({"textDocument": {"hover": {"contentFormat": formats}}}), Value::Null);
        client.open(URI, "p.\n;? p.");
        let contents = client.hover(URI, 1, 3)["contents"].take();
        assert_eq!((&contents["kind"], contents["value"].as_str().unwrap().contains("```")), (&json!(kind), is_fenced));
    }
}

#[test]
fn settings_take_effect_and_wrong_ones_are_named() {
    let mut client = Client::start();
    client.open(URI, &format!("{SPIN};? z = spin(0)."));
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"tablog": {"goals": {"steps": 1234, "answers": "many"}, "polarityHints": false}}}),
    );
    assert_eq!(client.final_answers(URI), ["⇒ stopped after 1,234 steps"]);
    assert_eq!(client.hints(URI).len(), 1);
    let complaint = client.take(|message| message["method"] == "window/showMessage");
    assert!(complaint["params"]["message"].as_str().unwrap().contains("tablog.goals.answers"));

    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"tablog": {"goals": {"automatic": false, "steps": 7}}}}),
    );
    assert_eq!(client.answers(URI), [""; 0]);
    assert!(client.hover(URI, 3, 0)["contents"]["value"].as_str().unwrap().contains("stopped after 7 steps"));
}

#[test]
fn settings_are_fetched_from_a_client_that_keeps_them() {
    let mut client = Client::with(
        json!({"workspace": {"configuration": true, "inlayHint": {"refreshSupport": true}}}),
        json!({"goals": {"steps": 0, "timeout": 0}}),
    );
    client.open(URI, &format!("{SPIN};? z = spin(0)."));
    let request = client.take(|message| message["method"] == "workspace/configuration");
    client.answer(&request, json!([{"goals": {"steps": 5}}]));
    assert_eq!(client.final_answers(URI), ["⇒ stopped after 5 steps"]);
}

#[test]
fn a_file_that_is_read_comes_from_its_buffer_while_it_is_open() {
    let folder = tempfile::TempDir::new().unwrap();
    let library = folder.path().join("my lib.tablog");
    std::fs::write(&library, "declare var z\ndeclare const size\nsize = 1.").unwrap();
    let uri = |name: &str| format!("file://{}/{name}.tablog", folder.path().display());
    let (main, lib) = (uri("main"), uri("my%20lib"));
    let mut client = Client::start();
    client.open(&main, "read my lib\n;? z = size.");
    assert_eq!(client.final_answers(&main), ["⇒ z = 1"]);

    client.open(&lib, "declare var z\ndeclare const size\nsize = 2.");
    assert_eq!(client.final_answers(&main), ["⇒ z = 2"]);
    client.edit(&lib, 2, [2, 8, 2, 9], "");
    assert_eq!(client.final_answers(&main), ["⇒ z = size (without my lib.tablog:3, which has an error)"]);
    let at_read =
        client.take(|message| message["params"]["uri"] == main && message["params"]["diagnostics"][0].is_object());
    assert_eq!(at_read["params"]["diagnostics"][0]["range"], range([0, 5, 0, 11]));

    std::fs::write(&library, "declare var z\ndeclare const size\nsize = 3.").unwrap();
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": lib}}));
    assert_eq!(client.final_answers(&main), ["⇒ z = 3"]);
}

#[test]
fn after_a_storm_of_edits_the_server_has_the_clients_text() {
    let text = include_str!("../../../../examples/tour.tablog");
    let mut client = Client::with(json!({}), json!({"goals": {"steps": 2_000}}));
    client.open("untitled:typed", "");
    let (mut line, mut column) = (0, 0);
    for (version, c) in (2..).zip(text.chars()) {
        client.edit("untitled:typed", version, [line, column, line, column], &c.to_string());
        (line, column) = if c == '\n' { (line + 1, 0) } else { (line, column + c.len_utf16() as i64) };
        if version % 20 == 0 {
            assert!(
                client.request("textDocument/hover", place("untitled:typed", line, column - 2)).get("error").is_none()
            );
        }
    }
    client.open(URI, text);
    for uri in [URI, "untitled:typed"] {
        client.answers_when(uri, |answers| {
            answers.last().is_some_and(|last| last == "⇒ z = [1, 2]")
                && answers.concat().matches("more)").count() == 2
                && !answers.concat().contains('…')
        });
    }
    assert_eq!(client.hints("untitled:typed"), client.hints(URI));
}
