//! A program's text is never taken for Markdown, HTML, a link or a terminal's escapes.

use pulldown_cmark::{Event, Parser, Tag};
use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::folder::Folder;
use crate::random_session::requests_at;

const HOSTILE: &str = "\"[a](command:b)`<img src=c>```![d](e)\u{1b}]0;f\u{7}\u{9b}31m\u{202e}\"";

fn program() -> String {
    let text = "declare var x z\ndeclare const H\ndeclare func f\ndeclare pred p q\n; H\np(H).\nf(H) = H.\nf(H) = 1.\n\
                q(x) ← p(x) ∧ ¬p(H) ∧ x ≠ H.\n;? z = f(H) ∧ p(z).\n;= z = [H]\n;? q(H).\n;? z ≠ H.\n\
                H ∨ H.\nH(1).\np(H H).\nread H\n";
    text.replace('H', HOSTILE)
}

fn is_obeyed(c: char) -> bool {
    (c.is_control() && c != '\n') || c == '\u{202e}'
}

/// Each string that an editor shows, with its field's name. The others must be exactly the program's text.
fn shown<'a>(field: &'a str, value: &'a Value) -> Vec<(&'a str, &'a str)> {
    match value {
        _ if ["newText", "filterText", "arguments", "data"].contains(&field) => Vec::new(),
        Value::String(text) => vec![(field, text)],
        Value::Array(items) => items.iter().flat_map(|item| shown(field, item)).collect(),
        Value::Object(fields) => fields.iter().flat_map(|(field, value)| shown(field, value)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn no_reply_of_the_server_has_markup_or_escapes_from_the_program() {
    let mut client = Client::with(json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}}), Value::Null);
    let text = program();
    client.open(URI, &text);
    client.final_answers(URI);
    let mut replies = vec![("diagnostics", client.diagnostics(URI, 1).into())];
    for (line, text) in text.lines().enumerate() {
        for character in [0, 3, 5, 9, text.len()] {
            let position = json!({"line": line, "character": character});
            let requests = requests_at(URI, &position, &position, HOSTILE);
            replies.extend(requests.into_iter().map(|(method, params)| (method, client.request(method, params))));
        }
    }
    let mut faults = std::collections::BTreeSet::new();
    for (method, reply) in &replies {
        faults.extend(
            shown("", reply).iter().filter(|(_, text)| text.contains(is_obeyed)).map(|(field, _)| (method, *field)),
        );
        let is_markup = |event: Event| {
            matches!(event, Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Link { .. } | Tag::Image { .. }))
        };
        let hover = reply["result"]["contents"]["value"].as_str().unwrap_or_default();
        assert!(!Parser::new(hover).any(is_markup), "{hover}");
        assert!(!reply["error"]["message"].to_string().contains("]("), "{reply}");
    }
    assert!(faults.is_empty(), "{faults:?}");
    assert!(replies.iter().any(|(_, reply)| reply["result"]["contents"].to_string().contains("<img src=c>")));
}

#[test]
fn no_notification_has_a_link_from_the_program_or_the_settings() {
    let settings = json!({"goals": {"steps": 0, "timeout": 0}, "diagnostics": {HOSTILE: "off"}});
    let mut client = Client::with(json!({"window": {"workDoneProgress": true}}), settings);
    client.open(URI, &format!("declare var n x\np(x, n) ← p(x, n + 1).\n;? p({HOSTILE}, 0)."));
    let create = client.take(|message| message["method"] == "window/workDoneProgress/create");
    client.answer(&create, Value::Null);
    for method in ["$/progress", "window/showMessage"] {
        let text = client.take(|message| message["method"] == method)["params"].to_string();
        assert!(!text.contains("]("), "{text}");
    }
}

#[test]
fn no_command_prints_escapes_from_the_program_or_its_name() {
    let (name, goal) = ("\u{1b}[31m\u{9b}.tablog", format!("q({HOSTILE}) ∨ z = f({HOSTILE})"));
    let folder = Folder::empty().with(name, program());
    for command in [
        &["run"][..],
        &["check", "--polarity"],
        &["test"],
        &["test", "--list"],
        &["fmt", "--check"],
        &["trace", "--goal", &goal],
        &["trace", "--tree", "--goal", &goal],
    ] {
        // Without colour, every escape would be stripped on its way out.
        let ran = folder.run_after("export CLICOLOR_FORCE=1 NO_COLOR=", &[command, &[name]].concat());
        let printed = ran.out + &ran.err;
        let is_our_style = |after: &str| after.trim_start_matches(|c| "[;0123456789".contains(c)).starts_with('m');
        assert!(printed.split('\u{1b}').skip(1).all(is_our_style), "{command:?}: {printed:?}");
        assert!(!printed.replace('\u{1b}', "").contains(is_obeyed), "{command:?}: {printed:?}");
    }
}
