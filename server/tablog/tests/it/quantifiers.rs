//! Quantifiers, terms as goals and the library's rows, in the tools.

use crate::client::Client;
use crate::folder::Folder;

const SCHOOL: &str = "use lists
declare var x
declare const Ada Ben logic
declare pred pupil takes
declare closed pupil takes
pupil(Ada) ∧ pupil(Ben).
takes(Ada, logic).
";
const EVERYONE: &str = "∀x: pupil(x) → takes(x, logic)";

fn school(goals: &str) -> Folder {
    Folder::empty().with("a.tablog", format!("{SCHOOL}{goals}"))
}

#[test]
fn the_manuals_programs_give_their_pinned_results() {
    let blocks = include_str!("../../../../docs/quantifiers.md").split("```tablog\n").skip(1);
    let programs: Vec<&str> = blocks.filter_map(|rest| rest.split("```").next()).collect();
    assert_eq!(programs.len(), 2);
    for program in programs {
        let ran = Folder::empty().with("a.tablog", program).run(&["test", "--json", "a.tablog"]);
        assert_eq!((ran.code, ran.json().len()), (Some(0), program.matches(";?").count()), "{}", ran.out);
    }
}

#[test]
fn why_not_names_the_counterexample() {
    let folder = school(&format!(";? {EVERYONE}.\n"));
    let traced = folder.run(&["trace", "a.tablog", "--goal", EVERYONE]).out;
    assert!(traced.contains("counterexample `x = Ben`"), "{traced}");

    let (mut client, uri) = (Client::start(), folder.uri("a.tablog"));
    client.open(&uri, &folder.text("a.tablog"));
    assert_eq!(client.final_answers(&uri), ["⇒ false"]);
    let hover = client.hover(&uri, 7, 0).to_string();
    assert!(hover.contains("counterexample") && hover.contains("x = Ben"), "{hover}");
}

#[test]
fn a_pinned_unknown_holds_only_for_a_false_that_needs_a_listing() {
    let code = |goal: &str| school(&format!(";? {goal}.\n;= unknown\n")).run(&["test", "a.tablog"]).code;
    assert_eq!(code("takes(Ben, x)"), Some(0));
    assert_eq!(code("takes(Ben, logic)"), Some(1));

    let folder = school(";? takes(Ben, x).\n;= unknown\n;? takes(Ben, logic).\n;= unknown\n");
    let (mut client, uri) = (Client::start(), folder.uri("a.tablog"));
    client.open(&uri, &folder.text("a.tablog"));
    client.final_answers(&uri);
    let found = client.await_codes(&uri, &["wrong-answer"]);
    assert!(found[0]["range"]["start"]["line"].as_u64() >= Some(9), "{found:?}");
}

#[test]
fn a_terms_pin_may_leave_out_its_name() {
    let code = |pin: &str| school(&format!(";? length([7, 8]).\n;= {pin}\n")).run(&["test", "a.tablog"]).code;
    assert_eq!([code("2"), code("_ = 2"), code("3"), code("_ = 3")], [0, 0, 1, 1].map(Some));
}

#[test]
fn the_library_is_folded_unless_it_is_asked_for() {
    let folder = school("");
    let trace = |flags: &[&str]| folder.run(&[&["trace", "a.tablog", "--goal", "length([7])"], flags].concat()).out;
    assert!(trace(&[]).contains("library") && !trace(&[]).contains("_count"), "{}", trace(&[]));
    assert!(trace(&["--library"]).contains("_count([], 1)"));

    let step = |typed: &str| folder.pipe(&["repl"], &format!("read a\ngoal length([7]).\nstep\nexec\n{typed}quit\n"));
    assert!(!step("\n\n").out.contains("_count"));
    assert!(step("library\n\n").out.contains("_count([7], 0)"));
    assert_eq!(step("break length\n").err, "");
}

#[test]
fn what_is_too_large_stops_at_the_memory_limit() {
    for goal in ["[1..1000000000]", "length(sort([1..1000000000]))", "{x | x ∈ [1..]}"] {
        let out = school("").run(&["run", "a.tablog", "--memory", "16", "--goal", goal]).out;
        assert!(out.contains("stopped at 16 MiB of memory"), "{goal}: {out}");
    }
}
