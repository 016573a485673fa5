//! Random programs give the same results with each shortcut off.

use std::cell::RefCell;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rustc_hash::FxHashMap;
use tablog_analysis::{NoFiles, Program, Severity};
use tablog_syntax::Source;

use super::Shortcut::{self, *};
use crate::{Limits, Progress, Search};

const ALL: [Shortcut; 15] = [
    ArithmeticAtOnce,
    Speculation,
    Switches,
    Index,
    Guards,
    FreshVariables,
    ReusedTerms,
    QuickTests,
    Likeness,
    QuickBinding,
    RememberedScans,
    StillStuck,
    NegationAsFailure,
    GatheredAnswers,
    PackedRows,
];
const MOST_ANSWERS: usize = 12;

thread_local! {
    static OFF: RefCell<Vec<Shortcut>> = RefCell::default();
    static REFUSED: RefCell<FxHashMap<Shortcut, u64>> = RefCell::default();
}

impl Shortcut {
    pub fn is_taken(self) -> bool {
        let is_off = OFF.with_borrow(|off| off.contains(&self));
        if is_off {
            REFUSED.with_borrow_mut(|refused| *refused.entry(self).or_default() += 1);
        }
        !is_off
    }
}

/// `chain` is long enough to be evaluated early, and `sieve` asks for enough closed atoms to be searched.
const PRELUDE: &str = "
declare var x y z n i j
declare const a b
declare closed q
id(x) = x.
only_a(a) = a.
pick(a) = 0 ∧ pick(b) = 1.
chain(n, x) = if n = 0 then x else chain(n - 1, id(x)).
sieve(n) ← n = 0 ∨ (¬q(n, n) ∨ true) ∧ sieve(n - 1).
";

/// The answers and the status. `None` if a limit is met, as a shortcut may save steps.
fn result(program: &Arc<Program>, goal: &str, off: &[Shortcut]) -> Option<Vec<String>> {
    OFF.set(off.to_vec());
    let limits = Limits { steps: Some(30_000), memory_bytes: 16 << 20, ..Limits::default() };
    let mut search = Search::new(program.clone(), &program.read_goal(goal).0, limits);
    let mut lines = Vec::new();
    while !search.is_done() && lines.len() < MOST_ANSWERS {
        if let Progress::Answer(answer) = search.advance() {
            lines.push(answer.to_string());
        }
    }
    lines.push(search.outcome().status.as_str().to_owned());
    search.outcome().limit.is_none().then_some(lines)
}

fn program(text: &str) -> Arc<Program> {
    let program = Program::new(None, Source::new(&format!("{PRELUDE}{text}")), &mut NoFiles, None);
    assert!(program.diagnostics().iter().all(|found| found.severity != Severity::Error), "{text}");
    Arc::new(program)
}

/// Returns whether the goal has answers.
#[track_caller]
fn check(text: &str, goal: &str) -> bool {
    let program = program(text);
    let Some(expected) = result(&program, goal, &[]) else { return false };
    assert_ne!(expected, ["error"], "{goal}");
    let each = ALL.iter().map(std::slice::from_ref);
    for off in each.chain([&[Switches, Index][..], &ALL]) {
        if let Some(found) = result(&program, goal, off) {
            assert_eq!(found, expected, "without {off:?}:\n{text}\n;? {goal}");
        }
    }
    expected.len() > 1
}

/// Fills the `#`s of one of the templates with parts.
fn filled(templates: &'static [&'static str], part: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let fill = |(template, parts): (&str, [String; 4])| {
        parts.iter().fold(template.to_owned(), |text, part| text.replacen('#', part, 1))
    };
    (select(templates), prop::array::uniform4(part)).prop_map(fill).boxed()
}

fn pattern() -> BoxedStrategy<String> {
    let leaf = select(&["x", "x", "y", "y", "z", "0", "1", "a", "a", "b", "[]"][..]).prop_map(str::to_owned);
    leaf.prop_recursive(2, 4, 2, |inner| prop_oneof![2 => inner.clone(), 1 => filled(&["s(#)", "(# ∘ #)"], inner)])
        .boxed()
}

/// `calls` are the program's own functions that it may use.
fn term(calls: &'static [&'static str]) -> BoxedStrategy<String> {
    const ODD: &[&str] = &["(1 / 0)", "only_a(b)", "(0 + 1)", "(2 ^ 70 - 2 ^ 70)", "(x + 1)", "pick(y)"];
    const SHAPES: &[&str] = &[
        "s(#)",
        "[#, #]",
        "id(#)",
        "only_a(#)",
        "(# + #)",
        "(# - 1)",
        "(1 / #)",
        "(if # < 1 then # else #)",
        "(if # = # then # else #)",
    ];
    let leaf = prop_oneof![3 => pattern(), 1 => select(ODD).prop_map(str::to_owned)];
    leaf.prop_recursive(2, 6, 2, move |inner| {
        prop_oneof![inner.clone(), filled(SHAPES, inner.clone()), filled(calls, inner)]
    })
    .boxed()
}

fn formula(calls: &'static [&'static str], atoms: &'static [&'static str]) -> BoxedStrategy<String> {
    const TESTS: &[&str] = &["# = #", "z = #", "# ≠ #", "# < #", "x ≤ y", "x > y", "x = 0", "x ≠ 0", "atomp(#)"];
    const SHAPES: &[&str] = &["(# ∧ #)", "(# ∧ #)", "(# ∨ #)", "¬(#)", "(if # then # else #)"];
    let atom = prop_oneof![filled(TESTS, term(calls)), filled(atoms, term(calls))];
    atom.prop_recursive(2, 4, 2, |inner| filled(SHAPES, inner)).boxed()
}

/// No name calls itself, so most searches end.
fn assertions() -> impl Strategy<Value = String> {
    let definitions = |heads: &'static [&'static str], calls: &'static [&'static str], atoms| {
        let definition = (filled(heads, pattern()), term(calls), prop::option::of(formula(calls, atoms)));
        let write = |(head, value, condition): (String, String, Option<String>)| {
            format!("{} ← {}.\n", head.replace('@', &value), condition.as_deref().unwrap_or("true"))
                .replace(" ← true", "")
        };
        prop::collection::vec(definition.prop_map(write), 1..5).prop_map(|lines| lines.concat())
    };
    let functions = definitions(&["f(#, #) = @", "f(x, y) = @"], &["id(#)"], &["x < y", "[x, x] ≠ [#, #]"]);
    let closed = definitions(&["q(#, #)"], &["f(#, #)"], &["even(#)"]);
    let open = definitions(&["p(#, #)", "p(x, #)", "¬p(#, #)"], &["f(#, #)"], &["q(#, #)", "¬q(#, #)"]);
    (functions, closed, open).prop_map(|(functions, closed, open)| functions + &closed + &open)
}

#[test]
fn no_shortcut_changes_a_result() {
    const ATOMS: &[&str] = &[
        "p(#, #)",
        "p(#, #)",
        "q(#, #)",
        "z = f(#, #)",
        "z = f(#, #)",
        "z = [[i, j] | q(i, j)]",
        "(∀i: q(i, #) → p(i, #))",
    ];
    const STARTS: &[&str] = &["sieve(300) ∧ ", "n = chain(2100, [x, 1, 2, 3, 4, 5, 6, 7, 8, 9]) ∧ "];
    let cases = std::env::var("TABLOG_RANDOM_PROGRAMS").map_or(200, |count| count.parse().unwrap());
    let config = Config { cases, rng_seed: RngSeed::Fixed(1986), failure_persistence: None, ..Config::default() };
    let start = prop::option::weighted(0.03, select(STARTS));
    let goals = prop::collection::vec((start, formula(&["f(#, #)"], ATOMS)), 4);
    let answered = RefCell::new(0);
    let outcome = TestRunner::new(config).run(&(assertions(), goals), |(text, goals)| {
        for (start, goal) in goals {
            *answered.borrow_mut() += u32::from(check(&text, &format!("{}{goal}", start.unwrap_or_default())));
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(answered.take() > cases, "too few of the goals have answers");
    for shortcut in ALL {
        assert!(REFUSED.with_borrow(|refused| refused.contains_key(&shortcut)), "{shortcut:?} was never tried");
    }
}

#[test]
fn a_clause_that_its_test_rules_out_still_has_its_arguments_evaluated() {
    let text = "p(x, y, 1) ← y > 0.\np(a, y, 2) ← y ≤ 0.\np(x, y, 3).";
    assert!(check(text, "p(only_a(b), 1, z)"));
    assert!(check(text, "p(only_a(x), 1, z)"));
}

#[test]
fn many_answers_with_late_repeats_are_listed_once_each() {
    let text = "declare closed r\nr(x, a) ← x ∈ -2500..2500.\nr(b, x) ← x ∈ 1..3.\nr(x, a) ← x ∈ 2490..2502.";
    let goal = "z = [[i, j] | r(i, j)]";
    let listed = result(&program(text), goal, &[]).unwrap();
    assert_eq!(listed[0].matches('[').count(), 1 + 5003 + 3);
    assert!(check(text, goal));
}
