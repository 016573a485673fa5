use tablog_engine::{Limit, Limits, Status};

use crate::{Subject, with_steps};

const RIVERS: &str = "
    declare var x y z n u
    declare tabled left right both odd' even' dry fib
    flows(a, b) ∧ flows(b, c) ∧ flows(c, a) ∧ flows(c, d).
    left(x, z) ← left(x, y) ∧ flows(y, z).
    left(x, y) ← flows(x, y).
    right(x, z) ← flows(x, y) ∧ right(y, z).
    right(x, y) ← flows(x, y).
    both(x, z) ← both(x, y) ∧ both(y, z).
    both(x, y) ← flows(x, y).
    even'(b).
    even'(y) ← odd'(x) ∧ flows(x, y).
    odd'(y) ← even'(x) ∧ flows(x, y).
    ¬dry(y) ← ¬dry(x) ∧ flows(x, y).
    ¬dry(c).
    dry(e).
    fib(n) = if n < 2 then n else fib(n - 1) + fib(n - 2).
";

#[test]
fn every_kind_of_recursion_ends() {
    let all = "x = a | x = b | x = c | x = d";
    Subject::new(RIVERS).check_sets(&[
        ("left(a, x)", all),
        ("right(a, x)", all),
        ("both(a, x)", all),
        ("odd'(x)", all),
        ("both(x, x)", "x = a | x = b | x = c"),
        ("left(d, x)", "unknown"),
        ("right(a, d) ∧ both(b, a)", "true"),
    ]);
}

#[test]
fn each_sign_has_its_table() {
    Subject::new(RIVERS).check_sets(&[
        ("¬dry(x)", "x = a | x = b | x = c | x = d"),
        ("dry(x)", "x = e"),
        ("dry(a)", "false"),
        ("dry(f)", "unknown"),
        ("u = [if dry(d) then 1 else 2, if dry(e) then 1 else 2]", "u = [2, 1]"),
    ]);
}

#[test]
fn a_function_is_memoised() {
    let rivers = Subject::new(RIVERS);
    rivers.check(&[("n = fib(100)", "n = 354224848179261915075"), ("n = fib(fib(5) + 5)", "n = 55")]);
    assert!(rivers.search("n = fib(100) + fib(99)", with_steps(400)).1.exhausted);
    let conditional = "declare var n a b\ndeclare tabled f
        f(n) = a + b ← n > 1 ∧ a = f(n - 1) ∧ b = f(n - 2).\nf(n) = n.";
    Subject::new(conditional).check(&[("n = f(90)", "n = 2880067194370816120")]);
}

#[test]
fn a_deep_chain_of_tables_takes_no_native_stack() {
    let sum = Subject::new("declare var n\ndeclare tabled sum\nsum(n) = if n = 0 then 0 else n + sum(n - 1).");
    assert_eq!(sum.result("n = sum(50000)", Limits::default()), "n = 1250025000");
}

#[test]
fn answers_keep_their_variables_and_large_numbers() {
    let program = "
        declare var x y z n
        declare tabled p big next
        p(x, x) ∧ p(f(y), g(y, z)).
        p(x, y) ← p(y, x).
        big(2 ^ 200) ∧ big(0 - 2 ^ 64).
        big(n) ← big(x) ∧ n = 0 - x.
        next(x, x + 1).
    ";
    Subject::new(program).check_sets(&[
        ("p(x, y)", "x = f(_1), y = g(_1, _2) | x = g(_1, _2), y = f(_1) | y = x"),
        ("p(f(a), y)", "y = f(a) | y = g(a, _1)"),
        ("big(n) ∧ n > 0 ∧ n < 2 ^ 100", "n = 18446744073709551616"),
        ("big(0 - 2 ^ 200)", "true"),
        ("next(x, y) ∧ x = 4", "x = 4, y = 5"),
        ("next(x + 2, 10)", "x = 7"),
    ]);
}

#[test]
fn waiting_tests_cross_a_table_in_both_directions() {
    let program = "
        declare var x y
        declare tabled other item guarded
        other(x) ← x ≠ a.
        other(x) ← other(x) ∧ x ≠ a ∧ x ≠ b.
        item(a) ∧ item(b) ∧ item(c).
        item(x) ← item(x).
        guarded(x, y) ← x ≠ y ∧ item(x) ∧ item(y) ∧ y ≠ c.
    ";
    Subject::new(program).check_sets(&[
        ("other(x)", "true provided x ≠ a | true provided x ≠ a ∧ x ≠ b"),
        ("other(x) ∧ item(x)", "x = b | x = c"),
        ("x ≠ b ∧ item(x) ∧ item(y) ∧ y = b", "x = a, y = b | x = c, y = b"),
        ("guarded(x, y)", "x = a, y = b | x = b, y = a | x = c, y = a | x = c, y = b"),
    ]);
}

const INFINITE: &str = "
    declare var x y n
    declare tabled nat two ring
    declare tabled shrinks depth 1
    nat(s(x)) ← nat(x).
    nat(0).
    two(x) ← nat(x).
    two(done).
    ring(0).
    ring((n + 1) mod 3) ← ring(n).
    shrinks(x) ← shrinks(s(x)).
    shrinks(s(s(0))).
    some = x ← nat(x).
    declare tabled first
    first(y) ← y = some.
";

#[test]
fn an_infinite_table_holds_up_no_answer() {
    let infinite = Subject::new(INFINITE);
    let first = |goal: &str| infinite.search(goal, with_steps(20_000)).0[0].to_string();
    assert_eq!(first("two(x) ∧ x = done"), "x = done");
    assert_eq!(first("nat(x) ∧ x = s(s(s(_)))"), "x = s(s(s(0)))");
    // The table that is left behind keeps neither a finite one open, nor the one that took a single answer from it.
    for (goal, expected) in [("y = some ∧ ring(n) ∧ n > 1", "y = 0, n = 2"), ("first(y)", "y = 0")] {
        let (answers, outcome) = infinite.search(goal, with_steps(20_000));
        assert_eq!((answers[0].to_string().as_str(), answers.len(), outcome.exhausted), (expected, 1, true));
    }
}

#[test]
fn depth_makes_the_calls_finite() {
    Subject::new(INFINITE).check_sets(&[
        ("shrinks(0)", "true"),
        ("shrinks(a)", "unknown"),
        ("shrinks(s(x))", "x = 0 | x = s(0)"),
    ]);
}

#[test]
fn an_equation_waits_for_the_table_in_its_condition() {
    let program = RIVERS.to_owned()
        + "kind(x) = cyclic ← left(x, x).\nkind(x) = final.\ndeclare tabled kinds\nkinds(y, u) ← left(a, y) ∧ u = kind(y).";
    let all = "x = a, u = cyclic | x = b, u = cyclic | x = c, u = cyclic | x = d, u = final";
    Subject::new(&program).check_sets(&[("kinds(x, u)", all)]);
}

#[test]
fn tables_count_against_the_memory_limit() {
    let program = "
        declare var n x
        declare tabled count calls wide
        count(0).
        count(n + 1) ← count(n).
        calls(n) ← calls(n + 1).
        wide(x).
        doubled(n, x) = if n = 0 then x else doubled(n - 1, f(x, x)).
    ";
    let limits = Limits { steps: None, memory_bytes: 2 << 20, ..Limits::default() };
    for goal in ["count(n) ∧ n < 0", "calls(0)", "wide(doubled(60, a))"] {
        let outcome = Subject::new(program).search(goal, limits).1;
        assert_eq!((outcome.status, outcome.limit), (Status::Limit, Some(Limit::Memory)), "{goal}");
    }
}

#[test]
fn a_tabled_answer_opens_down_to_facts() {
    let rivers = Subject::new(RIVERS);
    assert_eq!(rivers.rows("left(a, x) ∧ x = c", &[]), ["goal: left(a, x) ∧ x = c", "table: false", "table: true"]);
    assert_eq!(
        rivers.rows("left(a, x) ∧ x = c", &[2]),
        ["goal: left(a, x)", "resolution: left(a, y) ∧ flows(y, x)", "table: flows(b, x)", "resolution: true"]
    );
    assert_eq!(rivers.rows("left(a, x) ∧ x = c", &[2, 2]).last().unwrap(), "resolution: true");
    assert_eq!(rivers.rows("n = fib(3)", &[1])[..2], ["goal: fib(3)", "equality: fib(2) + fib(1)"]);
    for rows in [&[0][..], &[9], &[2, 1]] {
        assert_eq!(rivers.rows("left(a, x) ∧ x = c", rows), [""; 0]);
    }
}

#[test]
fn depth_does_not_let_a_later_equation_apply() {
    let program =
        "declare var x z\ndeclare tabled p depth 1\ndeclare tabled f depth 1\nf(g(a)) = 1. f(x) = 2. p(x) ← f(x) = 2.";
    Subject::new(program).check(&[("p(g(a))", "unknown"), ("z = f(g(a))", "z = 1"), ("p(g(b))", "true")]);
}
