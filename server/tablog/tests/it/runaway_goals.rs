//! Each stops within its limits, and says which one it met.

use serde_json::json;

use crate::client::{Client, URI};
use crate::folder::Folder;

const PROGRAM: &str = "declare var n x z
declare func spin up twice tree
declare pred deep same count
spin(n) = spin(n + 1).
up(n) = n ∘ up(n + 1).
twice(x) = [x, x].
tree(n) = if n = 0 then \"a leaf with a name that takes up some room\" else twice(tree(n - 1)).
deep(n) ← deep(n + 1) ∧ count(n).
same(1, n) ∧ (same(x, n) ← same(x, n + 1)).
count(0) ∧ (count(n + 1) ← count(n)).
";

fn run(goal: &str, options: &str) -> String {
    let arguments = [vec!["run", "a.tablog", "--goal", goal], options.split_whitespace().collect()].concat();
    let ran = Folder::empty().with("a.tablog", PROGRAM).run_capped(&arguments);
    assert_eq!(ran.code, Some(0), "{goal}: {}", ran.err);
    ran.out
}

#[test]
fn the_limit_is_named_with_its_option() {
    for (goal, options, ending) in [
        ("z = spin(0)", "--steps 1000", "⇒ stopped after 1,000 steps; raise --steps to go further"),
        ("z = spin(0)", "--steps 0 --timeout 0.1", "⇒ stopped after 0.1 s; raise --timeout to go further"),
        ("deep(0)", "--memory 4", "⇒ stopped at 4 MiB of memory; raise --memory to go further"),
        ("z = up(0)", "--memory 4", "⇒ stopped at 4 MiB of memory; raise --memory to go further"),
        ("same(z, 0)", "--steps 1000", ".\n⇒ z = 1\n  stopped after 1,000 steps; raise --steps to go further"),
        ("z = 9 ^ 9 ^ 9 ^ 9", "", "⇒ stopped at an integer of more than 4,194,304 bits"),
    ] {
        let out = run(goal, options);
        assert!(out.contains(&format!("{ending}\n")), "{out}");
    }
}

#[test]
fn a_term_with_shared_parts_is_compared_as_it_is_stored() {
    assert!(run("x = tree(100) ∧ z = tree(100) ∧ x = z ∧ 1 = 2", "").contains("⇒ false"));
    assert!(run("tree(100) ≠ tree(99 + 1)", "").contains("⇒ false"));
}

#[test]
fn a_term_with_shared_parts_is_printed_within_the_limits() {
    for (options, advice) in [("--memory 1", "raise --memory"), ("--timeout 0.06", "raise --timeout")] {
        let out = run("z = tree(100)", options);
        assert!(
            out.len() < 2 << 20 && out.contains(&format!("…\n  this answer is cut at 1 MiB; {advice}")),
            "{options}"
        );
    }
}

#[test]
fn answers_that_are_cut_count_as_memory() {
    let out = run("count(n) ∧ z = tree(100)", "--answers all --memory 2 --json");
    assert!(out.ends_with("\"limit\":\"memory\"}\n"));
}

#[test]
fn answers_that_are_cut_count_as_memory_in_the_editor() {
    let mut client = Client::with(json!({}), json!({"goals": {"timeout": 0, "memory": 2, "answers": 1_000}}));
    client.open(URI, &format!("{PROGRAM};? count(n) ∧ z = tree(100)."));
    client.answers_when(URI, |answers| answers[0].contains("(+2 more)"));
    let hover = client.hover(URI, PROGRAM.lines().count() as i64, 3)["contents"]["value"].to_string();
    assert!(hover.contains("tablog.goals.memory"), "{hover}");
}

const RUNAWAYS: [&str; 5] = ["z = spin(N)", "deep(N)", "z = up(N)", "same(z, N)", "count(n) ∧ z = tree(N + 99)"];

/// Twenty runaway goals, and then a quick one.
fn crowded(settings: serde_json::Value) -> Client {
    let goals =
        RUNAWAYS.iter().cycle().zip(0..20).map(|(goal, n)| format!(";? {}.\n", goal.replace('N', &n.to_string())));
    let mut client = Client::with(json!({}), json!({"goals": settings}));
    client.open(URI, &format!("{PROGRAM}{};? z = 6 * 7.", goals.collect::<String>()));
    client.answers_when(URI, |answers| answers[20] == "⇒ z = 42");
    client
}

#[test]
fn twenty_in_one_file_all_stop_and_a_hover_says_how_to_go_further() {
    let mut client = crowded(json!({"steps": 300_000, "timeout": 0, "memory": 8, "answers": 2}));
    let has_ended = |answer: &String| answer.contains("stopped") || answer.contains("more)");
    let answers = client.answers_when(URI, |answers| answers[..20].iter().all(has_ended));
    assert_eq!(answers[0], "⇒ stopped after 300,000 steps");
    assert!(answers.iter().all(|answer| answer.chars().count() < 200));
    let hover = client.hover(URI, PROGRAM.lines().count() as i64, 3)["contents"]["value"].to_string();
    assert!(hover.contains("tablog.goals.steps"), "{hover}");
}

#[cfg(target_os = "linux")]
#[test]
fn twenty_without_limits_starve_no_hover_and_end_with_their_file() {
    let mut client = crowded(json!({"steps": 0, "timeout": 0, "memory": 64, "answers": 1_000}));
    let hover = client.hover(URI, PROGRAM.lines().count() as i64 + 20, 3)["contents"]["value"].to_string();
    assert!(hover.contains("z = 42"), "{hover}");

    let has_running_thread = |process: u32| {
        let threads = std::fs::read_dir(format!("/proc/{process}/task")).unwrap().flatten();
        threads
            .filter_map(|thread| std::fs::read_to_string(thread.path().join("stat")).ok())
            .any(|stat| stat.contains(") R "))
    };
    let soon = |is_running: bool, process: u32| {
        (0..600).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(100));
            (0..10).all(|_| has_running_thread(process) == is_running)
        })
    };
    assert!(soon(true, client.process_id()));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert!(soon(false, client.process_id()), "the goals of a closed file still run");
}
