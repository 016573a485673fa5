//! `tablog prove`, `tablog models`, and the same reasoning in `tablog check` and the editor.

use serde_json::json;

use crate::client::{Client, URI, edited};
use crate::folder::Folder;

const EXAMPLE: &str = include_str!("../../../../examples/cases.tablog");
const TWEETY: &str = "declare var x
declare const Tweety
declare pred (flies bird penguin)
flies(x) ← bird(x).
¬flies(x) ← penguin(x).
bird(Tweety).
penguin(Tweety).
";

fn folder() -> Folder {
    Folder::empty().with("cases.tablog", EXAMPLE).with("tweety.tablog", TWEETY)
}

#[test]
fn output_for_people() {
    let calls: [&[&str]; 6] = [
        &["prove", "cases.tablog"],
        &["prove", "cases.tablog", "--goal", "married(x) ∧ single(x)", "--goal", "¬ring(x) ∧ x = Ada"],
        &["prove", "cases.tablog", "--goal", "married(Ben)", "--steps", "10"],
        &["models", "cases.tablog"],
        &["models", "tweety.tablog"],
        &["check", "tweety.tablog"],
    ];
    let transcript = |call: &&[&str]| format!("$ tablog {}\n{}", call.join(" "), folder().run(call).out);
    insta::assert_snapshot!(calls.iter().map(transcript).collect::<Vec<_>>().join("\n"));
}

#[test]
fn verdicts_as_json() {
    let ran = folder().run(&["prove", "cases.tablog", "--json"]);
    let results = ran.json();
    assert_eq!(ran.code, Some(0));
    assert_eq!(results[0]["answers"], json!([{"x": "Ada", "y": "Ben"}, {"x": "Ben", "y": "Cy"}]));
    assert_eq!([&results[1]["lines"], &results[1]["add"]], [&json!([14, 15]), &json!("married(x) ← ring(x).")]);
    assert_eq!([&results[2]["verdict"], &results[3]["verdict"]], ["refuted", "independent"]);

    let broken = folder().run(&["prove", "cases.tablog", "--json", "--goal", "ring("]);
    assert_eq!((broken.code, &broken.json()[0]["reason"]), (Some(1), &json!("error")));
    assert_eq!(folder().run(&["prove", "tweety.tablog"]).code, Some(2));
}

#[test]
fn a_contradiction_across_files() {
    let folder = folder().with("a.tablog", "read rules\n\nbird(Tweety) ∧ penguin(Tweety).\n");
    let folder = folder.with("rules.tablog", TWEETY.replace("bird(Tweety).\npenguin(Tweety).\n", ""));
    let message = folder.run(&["check", "--json", "a.tablog"]).json()[0]["message"].to_string();
    assert!(message.contains("`flies(Tweety)` by line 3 and rules.tablog:4"), "{message}");
    let result = &folder.run(&["prove", "--json", "a.tablog", "--goal", "true"]).json()[0];
    assert_eq!([&result["verdict"], &result["lines"]], [&json!("inconsistent"), &json!([3])]);
    assert_eq!(result["elsewhere"][1], json!({"file": "rules.tablog", "line": 5}));
    assert_eq!(folder.run(&["check", "--json", "--level", "inconsistent=off", "a.tablog"]).out, "");
}

#[test]
fn the_time_limit_ends_a_search_without_steps() {
    let program = "declare var n\ndeclare pred up\nup(0).\nup(n + 2) ← up(n).\n";
    let ran = Folder::empty()
        .pipe(&["prove", "-", "--goal", "up(7)", "--steps", "0", "--timeout", "0.05", "--json"], program);
    assert_eq!([&ran.json()[0]["verdict"], &ran.json()[0]["reason"]], ["undecided", "time"]);
}

#[test]
fn the_warning_comes_after_the_others_stays_while_typing_and_goes_when_mended() {
    let mut client = Client::start();
    client.open(URI, &format!("{TWEETY}\n; notes\nbird(Tweety).\n"));
    assert!(client.diagnostics(URI, 1).is_empty());
    assert_eq!(client.await_codes(URI, &["inconsistent"])[0]["severity"], 2);
    client.edit(URI, 2, [10, 0, 10, 0], "bird(Tweety).\n");
    assert_eq!(client.diagnostics(URI, 2)[0]["code"], "inconsistent");
    client.edit(URI, 3, [3, 18, 3, 18], " ∧ ¬penguin(x)");
    assert!(client.diagnostics(URI, 3).iter().all(|found| found["code"] != "inconsistent"));
}

#[test]
fn an_unknown_goal_has_a_verdict_and_a_fix() {
    let line = EXAMPLE.lines().position(|line| line == ";? married(Ada).").unwrap() as i64;
    let mut client = Client::start();
    client.open(URI, EXAMPLE);
    client.final_answers(URI);
    let hover = loop {
        let hover = client.hover(URI, line, 0)["contents"]["value"].as_str().unwrap().to_owned();
        if !hover.contains("no verdict yet") {
            break hover;
        }
    };
    assert!(hover.contains("By cases: entailed") && hover.contains("married(x) ← ring(x)."), "{hover}");

    let fix = client.action(URI, line, "Add `married(x) ← ring(x).`");
    let mended = edited(EXAMPLE, &fix["edit"]["changes"][URI]);
    assert_eq!(
        Folder::empty().pipe(&["run", "-", "--goal", "married(Ada)", "--json"], &mended).json()[0]["status"],
        "true"
    );
}
