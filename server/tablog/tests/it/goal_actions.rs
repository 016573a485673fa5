use serde_json::{Value, json};

use crate::client::{Client, URI, edited};

const COUNT: &str = "declare var n\ndeclare pred count\ncount(0).\ncount(n + 1) ← count(n).\n;? count(n).\n";
const SIX: &str = "declare var z\n;? z = 2 * 3.\n";

fn perform(client: &mut Client, line: i64, title: &str) {
    let action = client.action(URI, line, title);
    client.result("workspace/executeCommand", action["command"].clone());
}

#[test]
fn each_lens_is_also_a_code_action() {
    let mut client = Client::start();
    client.open(URI, COUNT);
    client.final_answers(URI);
    let lenses = client.result("textDocument/codeLens", json!({"textDocument": {"uri": URI}}));
    let lenses: Vec<&Value> = lenses.as_array().unwrap().iter().map(|lens| &lens["command"]["title"]).collect();
    assert_eq!(lenses, ["More answers", "Pin the result", "Open the derivation"]);
    assert_eq!(client.actions(URI, 4).iter().map(|action| &action["title"]).collect::<Vec<_>>(), lenses);
}

#[test]
fn more_answers_are_found_on_request() {
    let mut client = Client::with(json!({}), json!({"goals": {"answers": 2}}));
    client.open(URI, COUNT);
    let first = client.answers_when(URI, |answers| answers[0].contains("(+1 more"));
    perform(&mut client, 4, "More answers");
    let more = client.answers_when(URI, |answers| answers != first && answers[0].contains("more"));
    assert_eq!(more, ["⇒ n = 0 (+3 more) …"]);
}

#[test]
fn a_stopped_goal_can_run_longer() {
    let mut client = Client::with(json!({}), json!({"goals": {"steps": 100}}));
    client.open(URI, "declare var n z\nsum(0) = 0.\nsum(n) = n + sum(n - 1).\n;? z = sum(200).\n");
    assert_eq!(client.final_answers(URI), ["⇒ stopped after 100 steps"]);
    perform(&mut client, 3, "Run longer");
    assert_eq!(client.final_answers(URI), ["⇒ z = 20100"]);
}

#[test]
fn a_goal_that_is_not_automatic_runs_on_request() {
    let mut client = Client::with(json!({}), json!({"goals": {"automatic": false}}));
    client.open(URI, SIX);
    assert_eq!(client.answers(URI), [""; 0]);
    perform(&mut client, 1, "Run");
    assert_eq!(client.final_answers(URI), ["⇒ z = 6"]);
}

#[test]
fn a_pinned_result_is_checked_and_can_be_pinned_anew() {
    let mut client = Client::start();
    client.open(URI, SIX);
    client.final_answers(URI);
    let pinned = edited(SIX, &client.action(URI, 1, "Pin the result")["edit"]["changes"][URI]);
    assert_eq!(pinned, "declare var z\n;? z = 2 * 3.\n;= z = 6\n;= no more\n");

    client.edit(URI, 2, [0, 0, 2, 0], &pinned.replace('3', "4"));
    client.await_codes(URI, &["wrong-answer"]);
    let edits = client.action(URI, 2, "Pin the new result")["edit"]["changes"][URI].take();
    assert_eq!(edited(&pinned, &edits), pinned.replace('6', "8"));
    client.edit(URI, 3, [2, 7, 2, 8], "8");
    assert_eq!(client.diagnostics(URI, 3), [Value::Null; 0]);
}

#[test]
fn the_pin_lens_asks_the_editor_for_the_edit() {
    let mut client = Client::start();
    client.open(URI, SIX);
    client.result("workspace/executeCommand", json!({"command": "tablog.pin", "arguments": [URI, "z = 2 * 3", 2]}));
    let request = client.take(|message| message["method"] == "workspace/applyEdit");
    assert!(edited(SIX, &request["params"]["edit"]["changes"][URI]).ends_with(";= z = 6\n;= no more\n"));

    for arguments in [json!([URI, "z = 1", 2]), json!([1]), json!([])] {
        let reply =
            client.request("workspace/executeCommand", json!({"command": "tablog.pin", "arguments": arguments}));
        assert_eq!(reply["error"]["code"], -32602);
    }
}

#[test]
fn the_derivation_opens_as_a_document() {
    let mut client = Client::with(json!({"window": {"showDocument": {"support": true}}}), Value::Null);
    client.open(URI, COUNT);
    client.final_answers(URI);
    perform(&mut client, 4, "Open the derivation");
    let request = client.take(|message| message["method"] == "window/showDocument");
    let path = request["params"]["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    let document = std::fs::read_to_string(path).unwrap();
    assert!(document.contains("count(0)  ; line 3") && document.contains("resolution, line 3"), "{document}");

    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
    assert!(!std::fs::exists(path).unwrap());
}
