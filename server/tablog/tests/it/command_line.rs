use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};

use serde_json::json;

use crate::folder::{Folder, Ran, finish};

const PROGRAM: &str = "declare var x y z n
declare pred (p q count)
declare func spin
p(1) ∧ p(2) ∧ ¬p(3).
q(x) ← p(x) ∧ ¬(x = 1).
count(0).
count(n + 1) ← count(n).
spin(n) = spin(n + 1).
;? z = [x, y] ∧ p(x) ∧
;?   y ≠ 1.
goal p(3).
;? q(4)
";

fn with_program() -> Folder {
    Folder::empty().with("a.tablog", PROGRAM)
}

#[test]
fn output_for_people() {
    let folder = with_program()
        .with("bad.tablog", "read a\ndeclare pred r\nr(x) :- p(x), q(x).\nr(w).\nr(p(1)).\nr(Bob).\n;? r(1).");
    let calls: [&[&str]; 8] = [
        &["run", "a.tablog"],
        &["run", "a.tablog", "--goal", "count(n)", "--goal", "z = spin(0)", "--answers", "2", "--steps", "1,000"],
        &["run", "a.tablog", "--goal", "p(v) ∧"],
        &["check", "bad.tablog"],
        &["check", "--polarity", "a.tablog"],
        &["trace", "a.tablog", "--goal", "q(z)"],
        &["trace", "a.tablog", "--goal", "q(4)"],
        &["trace", "a.tablog", "--goal", "z = spin(0)", "--steps", "2"],
    ];
    let transcript = |call: &&[&str]| {
        let Ran { code, out, err } = folder.run(call);
        format!("$ tablog {}\n{out}{err}[exit {}]\n\n", call.join(" "), code.unwrap())
    };
    let transcripts: String = calls.iter().map(transcript).collect();
    insta::assert_snapshot!(transcripts);
}

#[test]
fn run_as_json() {
    let ran = with_program().run(&["run", "a.tablog", "--json", "--answers", "1"]);
    assert_eq!(
        ran.out.lines().next().unwrap(),
        r#"{"line":9,"goal":"z = [x, y] ∧ p(x) ∧ y ≠ 1","status":"conditional","exhausted":false,"steps":1,"answers":[{"bindings":{"z":"[1, y]","x":"1"},"provided":["y ≠ 1"]}]}"#
    );
    assert_eq!(
        ran.json()[1..].iter().map(|result| (&result["line"], &result["status"])).collect::<Vec<_>>(),
        [(&json!(11), &json!("false")), (&json!(12), &json!("unknown"))]
    );
}

#[test]
fn check_as_json_counts_columns_in_characters() {
    let ran = with_program().with("b.tablog", "read a\np(\"😀\") ← q(1), q(2).").run(&["check", "b.tablog", "--json"]);
    let [found] = &ran.json()[..] else { panic!("{}", ran.out) };
    assert_eq!(
        [&found["file"], &found["line"], &found["column"], &found["severity"], &found["code"]],
        [&json!("b.tablog"), &json!(2), &json!(14), &json!("error"), &json!("syntax")]
    );
    assert_eq!((ran.code, ran.err.as_str()), (Some(1), ""));
}

#[test]
fn trace_as_json() {
    let folder = with_program();
    let rows = folder.run(&["trace", "a.tablog", "--goal", "q(z)", "--json"]).json();
    assert_eq!(rows[0], json!({"row": 0, "from": null, "rule": null, "line": null, "goal": "q(z)", "output": {}}));
    assert_eq!(
        rows[2],
        json!({"row": 2, "from": 1, "rule": "resolution", "line": 4, "goal": "true", "output": {"z": "2"}})
    );
    let rows = folder.run(&["trace", "a.tablog", "--goal", "p(3)", "--json"]).json();
    assert_eq!(rows[0]["status"], "false");
    let why_not = rows[0]["why_not"].as_str().unwrap();
    assert!(why_not.contains("`p(3)` is not proved by any assertion.\n- line 4: "), "{why_not}");
}

#[test]
fn the_exit_status_tells_what_went_wrong() {
    let folder = with_program().with("warned.tablog", "r(1).").with("broken.tablog", "read a\np(.\n;? p(1).");
    for (call, code) in [
        (&["check", "warned.tablog"][..], 0),
        (&["check", "warned.tablog", "--deny-warnings"], 1),
        (&["check", "."], 1),
        (&["check", "missing.tablog", "broken.tablog"], 2),
        (&["run", "missing.tablog"], 2),
        (&["run", "."], 2),
        (&["run", "a.tablog", "--answers", "0"], 2),
        (&["run", "a.tablog", "--timeout", "soon"], 2),
        (&["trace", "a.tablog"], 2),
        (&["trace", "a.tablog", "--goal", "p("], 1),
    ] {
        assert_eq!(folder.run(call).code, Some(code), "{call:?}");
    }
    let ran = folder.run(&["run", "broken.tablog", "--json"]);
    assert_eq!((ran.code, &ran.json()[0]["status"]), (Some(1), &json!("true")));
}

#[test]
fn time_and_memory_limits_are_named() {
    let folder = with_program().with("grow.tablog", "declare var n z\nup(n) = n ∘ up(n + 1).\n;? z = up(0).");
    let timed =
        folder.run(&["run", "a.tablog", "--goal", "z = spin(0)", "--steps", "0", "--timeout", "0.05", "--json"]).json();
    assert_eq!((&timed[0]["status"], &timed[0]["limit"]), (&json!("limit"), &json!("time")));
    assert!(
        folder.run(&["run", "grow.tablog", "--memory", "1"]).out.contains("stopped at 1 MiB of memory; raise --memory")
    );
}

#[test]
fn a_program_may_come_from_standard_input() {
    let folder = with_program();
    let mut child = folder.start(&["run", "-"]);
    child.stdin.take().unwrap().write_all(b"read a\n;? q(z).").unwrap();
    assert!(finish(child).out.contains("⇒ z = 2"));
}

#[test]
fn a_file_reads_from_its_own_folder_and_is_reported_once() {
    let folder = with_program()
        .with("d/x.tablog", "read ../e/y\nread .\n")
        .with("d/z.TPL", "read \"../e/y.tablog\"\n")
        .with("e/y.tablog", "oops(.");
    let found: Vec<_> = folder
        .run(&["check", "d", "--json"])
        .json()
        .iter()
        .map(|found| format!("{} {}", found["file"], found["code"]))
        .collect();
    assert_eq!(found, [r#""d/x.tablog" "unreadable""#, r#""e/y.tablog" "syntax""#]);
}

#[test]
fn the_deepest_formula_that_can_be_read_runs_and_is_traced() {
    let (term, formula) = (
        format!("{}1{}", "-(".repeat(1_990), ")".repeat(1_990)),
        format!("{}p(x){}", "¬(p(3) ∨ ".repeat(990), ")".repeat(990)),
    );
    let folder = with_program().with("deep.tablog", format!("read a\ndeclare func f\nf(x) = x + {term} ← {formula}."));
    assert_eq!(
        folder.run(&["run", "deep.tablog", "--goal", "z = f(1)", "--json"]).json()[0]["answers"][0]["bindings"]["z"],
        "2"
    );
    assert_eq!(folder.run(&["trace", "deep.tablog", "--goal", "z = f(1)", "--steps", "3"]).code, Some(0));
}

/// Starts a goal with endless answers, and waits for the first.
fn endless(folder: &Folder) -> (Child, impl BufRead + use<>) {
    let mut child = folder.start(&["run", "a.tablog", "--goal", "count(n)", "--answers", "all", "--steps", "0"]);
    let mut out = BufReader::new(child.stdout.take().unwrap());
    assert_eq!((&mut out).lines().nth(1).unwrap().unwrap(), "⇒ n = 0");
    (child, out)
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let folder = with_program();
    let (child, out) = endless(&folder);
    drop(out);
    let ran = finish(child);
    assert_eq!((ran.code, ran.err.as_str()), (Some(0), ""));
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_run_cleanly() {
    let folder = with_program();
    let (child, out) = endless(&folder);
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert_eq!(out.lines().last().unwrap().unwrap().trim(), "interrupted");
    assert_eq!(finish(child).code, Some(130));
}

#[test]
fn trace_shows_a_proof_as_a_tree() {
    let ran = with_program().run(&["trace", "a.tablog", "--goal", "q(z)", "--tree"]);
    assert!(ran.out.contains("q(2)  ; line 5\n  p(2)  ; line 4\n"), "{}", ran.out);
}

#[test]
fn a_level_changes_what_check_fails_on() {
    let folder = Folder::empty().with("gap.tablog", "declare pred p\np(1).\n;? ¬p(2).\n");
    let check = |level: &str| {
        let ran = folder.run(&["check", "--json", "gap.tablog", "--level", level]);
        (ran.code, ran.json().iter().map(|found| found["severity"].clone()).collect::<Vec<_>>())
    };
    assert_eq!(check("polarity-gap=error"), (Some(1), vec![json!("error")]));
    assert_eq!(check("polarity-gap=hint"), (Some(0), vec![json!("hint")]));
    assert_eq!(check("polarity-gap=off"), (Some(0), vec![]));
    assert_eq!([check("polarity=off").0, check("polarity-gap=loud").0, check("unused").0], [Some(2); 3]);
}

#[test]
fn check_keeps_its_status_when_its_output_is_closed() {
    let folder = Folder::empty().with("bad.tablog", "p(.\n".repeat(5_000));
    let mut child = folder.start(&["check", "bad.tablog"]);
    child.stdout = None;
    assert_eq!(finish(child).code, Some(1));
}

#[test]
fn every_listed_code_is_explained() {
    let folder = Folder::empty();
    let listing = folder.run(&["explain"]).out;
    assert!(listing.contains("\npolarity-gap "));
    for code in listing.lines().filter_map(|line| line.split(' ').next()) {
        let ran = folder.run(&["explain", code]);
        assert!(ran.code == Some(0) && ran.out.starts_with(code) && ran.out.lines().count() > 2, "{}", ran.out);
    }
    let ran = folder.run(&["explain", "nothing"]);
    assert_eq!((ran.code, ran.err.contains("`tablog explain` lists them")), (Some(2), true));
}
