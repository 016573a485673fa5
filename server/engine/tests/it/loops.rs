use tablog_engine::Limits;

use crate::Subject;

const ENDLESS: Limits = Limits { steps: None, memory_bytes: 256 << 20, printed_bytes: 1 << 20, collects_always: false };

const LOOPS: &str = "
    declare var x y z n m u
    near(x, y) ← near(y, x).
    near(oslo, bergen).
    trip(x, z) ← road(x, y) ∧ trip(y, z).
    trip(x, x).
    road(a, b) ∧ road(b, a) ∧ road(b, c) ∧ road(c, a).
    ping(x) ← pong(x).
    pong(x) ← ping(x).
    pong(1).
    flip ≡ ¬flip.
    after(n) = (n + 1) mod 4.
    lazily(n) ← n < 9 ∧ lazily(after(n)).
    ring(n, m) ← ring((n + 1) mod m, m).
    count(0).
    count(n) ← n > 0 ∧ count(n - 1).
    twice(x) ← road(x, y) ∧ road(x, y).
";

#[test]
fn a_call_that_repeats_an_ancestor_fails() {
    Subject::new(LOOPS).check_sets(&[
        ("near(bergen, oslo)", "true"),
        ("near(bergen, x)", "x = oslo"),
        ("near(x, y)", "x = bergen, y = oslo | x = oslo, y = bergen"),
        ("near(a, b)", "unknown"),
        ("trip(a, z)", "z = a | z = b | z = c"),
        ("ping(x)", "x = 1"),
        ("flip", "unknown"),
        ("lazily(0)", "unknown"),
    ]);
}

#[test]
fn a_call_that_only_repeats_an_earlier_one_does_not_fail() {
    Subject::new(LOOPS).check_sets(&[("twice(a) ∧ twice(a) ∧ count(3) ∧ count(3)", "true")]);
}

#[test]
fn a_loop_is_cut_however_late_and_long_it_is() {
    let loops = Subject::new(LOOPS);
    assert_eq!(loops.result("count(50000) ∧ near(bergen, x)", ENDLESS), "x = oslo");
    assert_eq!(loops.result("count(50000) ∧ trip(c, z) ∧ ping(x) ∧ z = b", ENDLESS), "z = b, x = 1");
    assert_eq!(loops.result("ring(0, 12000)", ENDLESS), "unknown");
}

#[test]
fn one_loop_does_not_make_other_predicates_keep_their_calls() {
    let limits = Limits { memory_bytes: 6 << 20, ..ENDLESS };
    assert_eq!(Subject::new(LOOPS).result("near(bergen, oslo) ∧ count(1000000)", limits), "true");
}

#[test]
fn a_derivation_shows_where_a_loop_is_cut() {
    let rows = Subject::new(LOOPS).rows("near(bergen, oslo)", &[]);
    assert_eq!(
        rows[1..],
        ["resolution: near(oslo, bergen)", "resolution: near(bergen, oslo)", "loop-check: false", "resolution: true"]
    );
}

#[test]
fn a_cut_loop_does_not_let_a_later_equation_apply() {
    let subject = Subject::new("declare var x\nf(x) = 1 ← p. f(x) = 2. p ← f(0) = 2.\ng(x) = 1 ← q. g(x) = 2. q ← q.");
    subject.check(&[("p", "unknown"), ("f(0) = 2", "unknown"), ("g(0) = 2", "true")]);
}

#[test]
fn a_loop_is_cut_though_each_round_waits_for_a_table() {
    Subject::new("declare closed p\np ← ¬p ∧ p.").check(&[("p", "false")]);
    Subject::new("declare closed p\ndeclare tabled p\np ← u. u ← ¬p ∧ u.").check(&[("p", "false")]);
}
