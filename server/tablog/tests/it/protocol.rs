//! What tower-lsp gets wrong on its own.

use serde_json::{Value, json};

use crate::client::{Client, URI, place};

fn assert_alive(client: &mut Client) {
    assert_eq!(client.request("textDocument/hover", place("untitled:unknown", 0, 0)).get("result"), Some(&Value::Null));
}

#[test]
fn an_undecodable_message_is_refused_and_the_server_goes_on() {
    let mut client = Client::start();
    for (body, code) in [
        (&b"{not json"[..], -32700),
        (b"\xff\xfe", -32700),
        (b"", -32700),
        (b"[1]", -32600),
        (br#"{"jsonrpc":"2.0"}"#, -32600),
    ] {
        client.send_body(body);
        assert_eq!(client.take(|message| message["error"].is_object())["error"]["code"], code);
        assert_alive(&mut client);
    }
    client.send_bytes(b"noise\r\nContent-Length: many\r\n\r\n{}");
    assert_alive(&mut client);
}

#[test]
fn headers_may_be_in_any_case() {
    let mut client = Client::start();
    let body = r#"{"jsonrpc":"2.0","id":77,"method":"shutdown"}"#;
    client.send_bytes(
        format!("content-length:{}\r\ncontent-type: application/json\r\n\r\n{body}", body.len()).as_bytes(),
    );
    assert_eq!(client.reply_to(77).get("result"), Some(&Value::Null));
}

#[test]
fn a_lone_surrogate_does_not_lose_its_document() {
    let mut client = Client::start();
    let text = r#"declare var z\n;? z = [\"\ud800\", \"\ud83d\ude00\", \"\\\\ud800\"]."#;
    client.send_body(format!(r#"{{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"{URI}","languageId":"","version":1,"text":"{text}"}}}}}}"#));
    assert_eq!(client.final_answers(URI), ["⇒ z = [\"\u{fffd}\", \"😀\", \"\\\\ud800\"]"]);
}

#[test]
fn an_edit_out_of_range_is_clamped() {
    let mut client = Client::start();
    client.open(URI, "z = 1");
    client.edit(URI, 2, [-1, -5, 0, 0], "declare var z\n;? ");
    client.edit(URI, 3, [99, 0, 1, 1 << 40], " + 1.");
    assert_eq!(client.final_answers(URI), ["⇒ z = 2"]);
}

#[test]
fn unknown_requests_get_a_reply() {
    let mut client = Client::start();
    for method in ["$/unknown", "textDocument/unknown"] {
        assert_eq!(client.request(method, json!({}))["error"]["code"], -32601);
    }
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    assert_eq!(Client::spawn().request("textDocument/hover", place(URI, 0, 0))["error"]["code"], -32002);
}

#[test]
fn one_file_may_have_several_uris() {
    let mut client = Client::start();
    client.open("file:///c%3A/work/a.tablog", ";? 1 = 2.");
    client.edit("file:///C:/work/a.tablog", 2, [0, 7, 0, 8], "1");
    assert_eq!(client.diagnostics("file:///c%3A/work/a.tablog", 2), [Value::Null; 0]);
    assert_eq!(client.final_answers("file:///c:/work/a.tablog"), ["⇒ true"]);
}

#[test]
fn many_pending_requests_do_not_block_an_edit() {
    let mut client = Client::with(json!({}), json!({"goals": {"steps": 0, "timeout": 0}}));
    client.open(URI, "declare var n\nspin(n) ← spin(n + 1).\n;? spin(0).");
    let hovers: Vec<u64> = (0..20).map(|_| client.send_request("textDocument/hover", place(URI, 2, 0))).collect();
    client.edit(URI, 2, [0, 0, 0, 0], "\n");
    let first = client.take(|message| {
        message["params"]["version"] == 2
            || hovers.iter().any(|&id| message["id"] == id && message["result"].is_object())
    });
    assert_eq!(first["method"], "textDocument/publishDiagnostics");
}

#[test]
fn the_exit_code_says_whether_shutdown_came_first() {
    for params in [Value::Null, json!({})] {
        let mut client = Client::start();
        assert_eq!(client.request("shutdown", params).get("result"), Some(&Value::Null));
        assert_eq!(client.request("textDocument/hover", place(URI, 0, 0))["error"]["code"], -32600);
        client.notify("exit", Value::Null);
        assert_eq!(client.exit_code(), Some(0));
    }
    let mut client = Client::start();
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn an_endless_goal_does_not_outlive_the_editor() {
    let mut client = Client::with(json!({}), json!({"goals": {"steps": 0, "timeout": 0}}));
    client.open(URI, "declare var n\nspin(n) ← spin(n + 1).\n;? spin(0).");
    assert_eq!(client.answers(URI), ["⇒ …"]);
    client.close_input();
    assert_eq!(client.exit_code(), Some(1));
}
