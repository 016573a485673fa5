//! What keeps a run's cost in step with its job, measured in memory and in slices of work.

use tablog_engine::{Limits, Progress, Search};

use crate::{Subject, with_steps};

const PROGRAM: &str = "
    declare var n k s x y u v
    upto(x, n) = if x > n then [] else x ∘ upto(x + 1, n).
    add(s, x) = s + x.
    fold([], s) = s ∧ fold(x ∘ u, s) = fold(u, add(s, x)).
    sum([], s, s).
    sum(x ∘ u, s, k) ← sum(u, add(s, x), k).
    spin(s) = spin(s).
    broken(s) = s / 0.
    guess(0) = 1 ∧ guess(1) = 2.
    ignore(n, k, s) = if n = 0 then done else ignore(n - 1, k, step(k, s)).
    step(1, s) = s + spin(s) ∧ step(2, s) = broken(s) ∧ step(3, s) = s + 1.
    blanks(0, []).
    blanks(n, x ∘ u) ← n > 0 ∧ blanks(n - 1, u).
    walk([]).
    walk(u) ← u ≠ [] ∧ u = x ∘ v ∧ x = f(y) ∧ walk(v).
    copy([], []).
    copy(x ∘ u, x ∘ v) ← copy(u, v).
    repeat(n, x) = if n = 0 then [] else x ∘ repeat(n - 1, x).
    same(x, x).
    ok(n) ← blanks(n, u) ∧ walk(u).
    turns(n) ← blanks(n, u) ∧ turn(u, []).
    turn([], v).
    turn(x ∘ u, v) ← y = pair(x, u) ∧ s = x ∘ v ∧ turn(u, s).
    first(pair(x, y)) = x ∧ second(pair(x, y)) = y.
    tally([], s) = s ∧ tally(x ∘ u, s) = tally(u, pair(first(s) + x, second(s) + 1)).
    moves(0, u, u).
    moves(n, u, v) ← n > 0 ∧ moves(n - 1, u, s) ∧ moves(n - 1, s, v).
    copies(n) ← blanks(n, x) ∧ copy(repeat(n, x), u).
";

#[test]
fn an_accumulator_of_calls_builds_no_chain() {
    let (subject, limits) = (Subject::new(PROGRAM), Limits { memory_bytes: 4 << 20, ..Limits::default() });
    assert_eq!(subject.result("n = fold(upto(1, 400000), 0)", limits), "n = 80000200000");
    assert_eq!(subject.result("sum(upto(1, 400000), 0, n)", limits), "n = 80000200000");
    assert_eq!(subject.result("n = tally(upto(1, 400000), pair(0, 0))", limits), "n = pair(80000200000, 400000)");
}

#[test]
fn evaluating_early_changes_no_answer() {
    let subject = Subject::new(PROGRAM);
    for goal in ["x = ignore(9000, 1, 0)", "x = ignore(9000, 2, 0)", "x = ignore(9000, 3, guess(_))"] {
        let (answers, outcome) = subject.search(goal, with_steps(10_000));
        assert_eq!((answers.len(), outcome.steps, outcome.exhausted), (1, 9_001, true), "{goal}");
    }
    assert_eq!(
        subject.result("n = fold(upto(1, 9000), guess(x))", Limits::default()),
        "n = 40504501, x = 0 | n = 40504502, x = 1"
    );
}

#[test]
fn terms_with_variables_are_not_walked_again_at_each_step() {
    let subject = Subject::new(PROGRAM);
    for predicate in ["ok", "copies", "turns"] {
        let [small, large] = [5_000, 50_000].map(|n| subject.slices(&format!("{predicate}({n})")));
        assert!(large <= 15 * (small + 1), "{predicate}: {small} and {large}");
    }
}

#[test]
fn the_occurs_check_sees_into_terms_that_it_has_met_before() {
    let last = "last([x], x).\nlast(x ∘ u, y) ← u ≠ [] ∧ last(u, y).";
    Subject::new(&format!("{PROGRAM}{last}")).check(&[
        ("blanks(40, u) ∧ v = u ∧ last(u, x) ∧ x = v", "unknown"),
        ("blanks(40, u) ∧ v = u ∧ last(u, f(y)) ∧ y = v", "unknown"),
        ("blanks(40, u) ∧ v = u ∧ last(u, 1 / 0) ∧ x = v", "unknown"),
        ("copy([f(u)], u)", "unknown"),
        ("same(f(x), x)", "unknown"),
    ]);
}

#[test]
fn a_large_table_is_searched_by_any_part_of_any_argument() {
    let facts: String = (0..300).map(|n| format!("fact({n}, k{}, id({}, [{n}])).\n", n % 7, n % 2)).collect();
    let subject =
        Subject::new(&format!("declare var x y n\n{facts}fact(x, any, y) ← x = 5.\nfact(7, last, id(y, y))."));
    subject.check(&[
        ("fact(299, x, _)", "x = k5"),
        ("fact(n, x, id(_, [5]))", "n = 5, x = k5 | n = 5, x = any | n = 7, x = last"),
        ("fact(n, k3, id(0, _)) ∧ n < 30", "n = 10 | n = 24"),
        ("fact(n, k3, id(0, [3]))", "unknown"),
    ]);
}

#[test]
fn steps_that_are_taken_early_do_not_use_up_the_limit() {
    let subject = Subject::new(
        "declare var n x
        w(n) = if n = 0 then 0 else w(n - 1).
        lp(n, x) = if n = 0 then 7 else lp(n - 1, x + w(100)).",
    );
    for (goal, expected) in [("lp(6000, 0) = 7", "true"), ("lp(200000, 0) = 7", "true"), ("lp(-1, 0) = 7", "limit")] {
        assert_eq!(subject.result(goal, crate::with_steps(210_000)), expected, "{goal}");
    }
}

#[test]
fn refuting_a_closed_predicate_does_not_copy_its_arguments() {
    let subject = Subject::new(&format!(
        "{PROGRAM}declare closed starts
        starts(x ∘ u, x).
        asks(0, u).
        asks(n, u) ← n > 0 ∧ ¬starts(u, -n) ∧ asks(n - 1, u).
        job(n) ← u = upto(1, n) ∧ asks(n, u)."
    ));
    let [small, large] = [2_000, 20_000].map(|n| subject.slices(&format!("job({n})")));
    assert!(large <= 15 * (small + 1), "{small} and {large}");
}

#[test]
fn an_if_on_small_integers_leaves_no_call_behind() {
    // The list that is passed on keeps its elements out of reach of early evaluation.
    let most = "most(0, [s]) = s.\nmost(n, [s]) = most(n - 1, [if n mod 7 > s then n mod 7 else s]) ← n > 0.";
    let limits = Limits { memory_bytes: 2 << 20, ..Limits::default() };
    assert_eq!(Subject::new(&format!("{PROGRAM}{most}")).result("n = most(400000, [0])", limits), "n = 6");
}

#[test]
fn a_look_up_that_the_last_argument_settles_leaves_no_alternative() {
    let facts: String = (0..100).map(|n| format!("fact({}, {n}).\n", n / 2)).collect();
    let subject = Subject::new(&format!("declare var x\n{facts}"));
    let mut search = Search::new(subject.0.clone(), &subject.goal("fact(7, 14) ∧ x = 1"), Limits::default());
    assert!(matches!(search.advance(), Progress::Answer(_)));
    assert!(search.is_done());
}

#[test]
fn an_integer_in_a_head_rules_out_a_later_clause_by_its_test() {
    let limits = Limits { memory_bytes: 4 << 20, ..Limits::default() };
    assert_eq!(Subject::new(PROGRAM).result("moves(18, 1, x)", limits), "x = 1");
    let overlapping = "declare var n x\np(0, a).\np(n, b) ← n > 0.\np(n, c) ← n ≥ 0.\nq(f(0), a).\nq(g(n), b) ← n > 0.\nq(x, c) ← x ≠ 0.";
    Subject::new(overlapping).check(&[("p(0, x)", "x = a | x = c"), ("q(f(0), x)", "x = a | x = c")]);
}
