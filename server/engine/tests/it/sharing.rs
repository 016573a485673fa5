//! A call is evaluated once, and its value lasts exactly as long as what it read.

use crate::{Subject, with_steps};

const PROGRAM: &str = "
declare var x y z n u v w
pick(a) ∧ pick(b).
code(a) = 1 ∧ code(b) = 2.
codes(x) = 0 ∘ codes2(x).
codes2(x) = [code(x)].
second(x ∘ y ∘ u) = y.
id(x) = x.
hole(n) = [_].
side(x) = plus ← x > 0.
side(x) = minus.
unless_a(x) = 1 ← x = a.
unless_a(x) = 2.

later(x, u, z) ← pick(x) ∧ z = second(u).
nested(x, y, z) ← pick(x) ∧ wrap(id(y), z).
wrap(y, z) ← pick(_) ∧ z = y.
fill(u) ← u = [a] ∧ false.
fill(u) ← u = [b].
again(y, z) ← pick(_) ∧ y = z.
freed(x, y, z) ← x ≠ a ∧ z = y.
freed(x, y, z) ← z = y.

bigger(x, y) = x ← at_least(x, y).
bigger(x, y) = y.
at_least(x, y) ← x ≥ y.
best(n) = if n = 0 then 0 else bigger(best(n - 1), n).

label(x, high) ← x > 1000.
label(x, low) ← x ≤ 1000.
climb(n) = 0 ← n = 0.
climb(n) = n ← label(climb(n - 1), w).

boxed(n) = if n = 0 then [0, _] else keep(boxed(n - 1), n).
keep(u, n) = u ← at_least(top(u), n).
keep(u, n) = [n, _] ← top(u) < n.
top(x ∘ u) = x.
filled(u) = yes ← u = [a].
refill(x, u) ← x = yes ∧ false.
refill(x, u) ← u = [b].
both(u) ← refill(filled(u), u).

copy([], []).
copy(x ∘ u, x ∘ v) ← copy(u, v).
longer(u) = u ← second(u) < 0.
longer(u) = 0 ∘ u.
grow(n) = [0, 0] ← n = 0.
grow(n) = v ← copy(longer(grow(n - 1)), v).
";

#[test]
fn a_value_never_outlives_a_binding_that_it_read() {
    Subject::new(PROGRAM).check(&[
        ("u = [code(x)] ∧ pick(x)", "u = [1], x = a | u = [2], x = b"),
        // The list cell reads nothing and lasts, but the call in its tail reads `x`.
        ("later(x, codes(x), z)", "x = a, z = 1 | x = b, z = 2"),
        // A newer call evaluates an older one.
        ("nested(x, code(x), z)", "x = a, z = 1 | x = b, z = 2"),
    ]);
}

#[test]
fn a_value_never_outlives_a_waiting_test_that_it_rests_on() {
    Subject::new(PROGRAM).check(&[("freed(x, unless_a(x), z)", "z = 2 provided x ≠ a | x = a, z = 1 | z = 2")]);
}

#[test]
fn a_call_with_several_values_keeps_none() {
    let subject = Subject::new(PROGRAM);
    subject.check(&[(
        "(pick(y) ∧ again(side(x), z)) ∧ x = 1 ∧ y = b",
        "y = b, x = 1, z = plus | y = b, x = 1, z = minus",
    )]);
}

#[test]
fn each_branch_binds_a_new_variable_of_a_value_in_its_own_way() {
    Subject::new(PROGRAM).check(&[("fill(hole(0))", "true"), ("both(hole(0))", "true")]);
}

#[test]
fn a_settled_value_survives_backtracking() {
    let subject = Subject::new(PROGRAM);
    for goal in [
        "best(60) = 60",
        "climb(60) = 60",
        "top(boxed(60)) = 60",
        "second(grow(40)) = 0",
        "(n = 60 ∨ n = 1) ∧ best(n) = 60 ∧ climb(n) = 60",
    ] {
        let (answers, _) = subject.search(goal, with_steps(2_000));
        assert_eq!(answers.len(), 1, "{goal}");
        subject.check_observers(goal);
    }
}

#[test]
fn a_shortcut_reads_no_binding_that_the_evaluation_would_not() {
    let subject = Subject::new(
        "declare var n x y u z
        slow(n) = if n = 0 then 0 else slow(n - 1).
        upto(n) = if n = 0 then [] else n ∘ upto(n - 1).
        among(x, x ∘ u) ∧ (among(x, y ∘ u) ← among(x, u)).
        first(pair(x, y)) = x.
        with_if(x) = pair(slow(1000), if x < 5 then 0 else 1).
        picks(z, x) ← among(x, upto(200)) ∧ first(z) = 0 ∧ x = 1.
        copies(u) = slow(1000) ← y = u.
        marks(z, n) ← among(x, upto(200)) ∧ y = repeat(n, x) ∧ u = y ∧ z = 0 ∧ x = 1.
        repeat(n, x) = if n = 0 then [] else x ∘ repeat(n - 1, x).
        shares(u) ← y = u ∧ z = u ∧ marks(copies(u), 30).",
    );
    for goal in ["picks(with_if(x), x)", "shares([1, 2, 3, 4, 5, 6])", "shares(upto(40))"] {
        assert_eq!(subject.search(goal, crate::with_steps(20_000)).1.status.as_str(), "true", "{goal}");
    }
}
