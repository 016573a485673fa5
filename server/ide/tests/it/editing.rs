use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tablog_analysis::{Edit, FileId, Location, Program};
use tablog_ide::completion::completions;
use tablog_ide::diagnostics::wrong_answer;
use tablog_ide::rename::rename;
use tablog_ide::signature::help;
use tablog_ide::words::word_at;

use crate::{answer, open, text};

const DECLARATIONS: &str = "declare var x u rest\ndeclare const apple\ndeclare func append\nappend([], u) = u.\nappend(x ∘ rest, u) = x.\nappend(u) = u.\n";

fn complete(line: &str) -> Vec<String> {
    let (program, offset) = open(&format!("{DECLARATIONS}{line}"));
    let (span, all) = completions(&program, offset);
    let before = &text(&program)[DECLARATIONS.len()..span.start as usize];
    all.into_iter().map(|completion| format!("{before}{}", completion.snippet.unwrap_or(completion.text))).collect()
}

#[test]
fn names_are_completed_in_half_written_items_and_goals() {
    assert_eq!(complete("p(app$"), ["p(append($1)", "p(apple"]);
    assert_eq!(complete(";? APPE$(x)")[0], ";? append");
    assert_eq!(complete("p(apricot, apr$)."), ["p(apricot, apricot"]);
    assert_eq!(complete("goa$"), [";? ${1:formula}."]);
    assert_eq!(complete("declare pr$"), ["declare pred", "declare proposition"]);
    assert_eq!(complete("declare const b$\np(banana)."), ["declare const banana"]);
    assert_eq!(complete("declare tabled $"), ["declare tabled append"]);
    assert_eq!(complete("declare tabled append d$"), ["declare tabled append depth", "declare tabled append append"]);
    assert_eq!(complete("declare closed $\nsmall(1)."), ["declare closed small"]);
    assert_eq!(complete("declare var n : $\nsmall(1)."), ["declare var n : small"]);
    assert_eq!(complete("; allow pola$"), ["; allow polarity-gap"]);
    for nothing in ["; app$", "p(\"app$", "read app$", "p(1$"] {
        assert_eq!(complete(nothing), [""; 0], "{nothing}");
    }
}

#[test]
fn a_backslash_starts_a_symbol() {
    assert_eq!(complete("p \\and$"), ["p ∧"]);
    assert_eq!(complete(";? p \\if$"), [";? p ←", ";? p ≡"]);
    assert_eq!(complete("p \\$").len(), 17);
}

#[test]
fn signature_help_follows_the_open_call() {
    let active = |line: &str| {
        let (program, offset) = open(&format!("{DECLARATIONS}{line}"));
        help(&program, offset).map(|help| {
            let signature = &help.signatures[help.active_signature];
            format!("{}: {}", signature.label, &signature.label[signature.parameters[help.active_parameter].clone()])
        })
    };
    assert_eq!(active("p ← x = append($").unwrap(), "append(u): u");
    assert_eq!(active(";? append([1, f(2, 3)], [1, $2]).").unwrap(), "append(x ∘ rest, u): u");
    assert_eq!(active("p(append(max(1, $").unwrap(), "max(m, n): n");
    assert_eq!(active("p(append(x, u), $"), None);
}

fn renamed(program: &Arc<Program>, offset: u32, name: &str) -> Result<Arc<Program>, String> {
    let changes = rename(std::slice::from_ref(program), &word_at(program, offset).ok_or("no name")?, name)?;
    let edits: Vec<Edit> = changes
        .into_iter()
        .map(|(place, text)| Edit::new(Location { file: FileId::ROOT, span: place.span }, text))
        .collect();
    Ok(Arc::new(program.edited(&edits)))
}

pub fn rename_in(fixture: &str, name: &str) -> String {
    let (program, offset) = open(fixture);
    renamed(&program, offset, name).map_or_else(|reason| reason, |program| text(&program))
}

#[test]
fn a_name_is_renamed_everywhere_and_a_variable_in_its_statement() {
    assert_eq!(rename_in("declare pred p\nP(1). ; p\nq ← $p(1,", "r"), "declare pred r\nr(1). ; p\nq ← r(1,");
    assert_eq!(
        rename_in("declare var x\np(x).\n;? p($x).\n;= x = 1", "y"),
        "declare var x y\np(x).\n;? p(y).\n;= y = 1"
    );
    assert_eq!(rename_in("declare var x y\np($x).\np(y).", "y"), "declare var x y\np(y).\np(y).");
    assert_eq!(rename_in("declare var $x\np(x).", "y"), "declare var y\np(y).");
    assert_eq!(rename_in("declare func ++ binary\np(a$++(b)).", "plus"), "declare func plus binary\np(a plus(b)).");
    assert_eq!(rename_in("p($mike).", "Mike"), "p(Mike).");
}

#[test]
fn a_rename_that_would_change_a_meaning_is_refused() {
    for (fixture, name, reason) in [
        ("declare var x y\np($x, y).", "Y", "`Y` is a variable here already"),
        ("declare var x\np($a).", "x", "`x` is a variable here already"),
        ("declare var x\np($x).\np(b).", "b", "`b` is a constant here already"),
        ("p($a).\nq(b", "b", "`b` is a name here already"),
        ("$p(1).", "odd", "`odd` is built in"),
        ("p($min(1, 2)).", "least", "`min` is built in"),
        ("$p(1).", "if", "`if` is not a name"),
        ("$p(1).", "a b", "`a b` is not a name"),
        ("declare func f $g\np(g(1)).", "left", "`left` would be read as something else"),
        ("$p(1).", "++", "`++` would be read as something else"),
    ] {
        assert!(rename_in(fixture, name).starts_with(reason), "{fixture}: {}", rename_in(fixture, name));
    }
}

#[test]
fn a_rename_changes_no_answer() {
    let examples = [
        include_str!("../../../../examples/backwards.tablog"),
        include_str!("../../../../examples/timetable.tablog"),
        include_str!("../../../../examples/merge-sort.tablog"),
    ];
    let names = ["fresh", "x", "U", "left", "cat", "read", "new", "<+>", "min", "\"A b\"", "no", "provided", "hour"];
    let accepted = std::cell::Cell::new(0);
    let config = Config { cases: 400, rng_seed: RngSeed::Fixed(1986), failure_persistence: None, ..Config::default() };
    proptest!(config, |(example in prop::sample::select(examples.to_vec()), place in any::<prop::sample::Index>(), name in prop::sample::select(names.to_vec()))| {
        let (program, _) = open(example);
        let Ok(changed) = renamed(&program, place.index(example.len()) as u32, name) else { return Ok(()) };
        // Every goal has its result pinned, and the rename reaches into that too.
        prop_assert_eq!(changed.goals().count(), program.goals().count());
        for (goal, old) in changed.goals().zip(program.goals()) {
            let result = answer(&changed, &goal);
            prop_assert_eq!(result.outcome, answer(&program, &old).outcome, "{}", text(&changed));
            prop_assert_eq!(wrong_answer(&changed, goal.id.unwrap(), &result), None, "{}", text(&changed));
        }
        accepted.update(|count| count + 1);
    });
    assert!(accepted.get() > 50, "only {} renames were accepted", accepted.get());
}

#[test]
fn a_new_name_must_be_one_name_and_start_no_command() {
    assert_eq!(
        rename_in("$p <- q.\nq.\n", "comment"),
        "`comment` would be read as something else where this name stands"
    );
    assert_eq!(rename_in("p($\"a\").\n", "\"b\", \"c\""), "`\"b\", \"c\"` is not a name");
}
