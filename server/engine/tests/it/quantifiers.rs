use tablog_engine::{Limit, Limits, Status, TraceEvent, TraceOptions};

use crate::{Subject, with_steps};

const SCHOOL: &str = "
declare var x y z u n k
declare var d e : die
declare closed pupil takes die count
pupil(Cy) ∧ pupil(Al) ∧ pupil(Bo).
takes(Bo, logic) ∧ takes(Al, logic) ∧ takes(Al, art).
die(n) ← n ∈ 1..6.
count(0).
count(n) ← count(k) ∧ n = k + 1.
idle(x) ≡ pupil(x) ∧ ¬∃c takes(x, c).
meet(x, y) ≡ ∃c: takes(x, c) ∧ takes(y, c) ∧ x ≠ y.
prime(n) ≡ n > 1 ∧ ∀q: 2 ≤ q ∧ q < n → n mod q ≠ 0.
digit(x) ≡ x ∈ 0..9.
step(x, y) ≡ (x = 1 ∧ y = 2) ∨ (x = 2 ∧ y = 3).
admires(Al, Bo).
known(x).
first(0, u) = [].
first(n, x ∘ u) = x ∘ first(n - 1, u) ← n > 0.
";

#[test]
fn a_term_asks_for_its_value() {
    Subject::new(SCHOOL).check(&[
        ("1 + 2", "3"),
        ("first(2, [4..])", "[4, 5]"),
        ("[x]", "[x]"),
        ("x", "x"),
        ("1 / 0", "unknown"),
        ("first(1, u)", "[_1], u = _1 ∘ _2"),
    ]);
}

#[test]
fn membership_is_built_in() {
    Subject::new(SCHOOL).check(&[
        ("x ∈ [2, 1, 2]", "x = 2 | x = 1"),
        ("x ∈ 2..4 ∧ x ∉ [3]", "x = 2 | x = 4"),
        ("3 ∈ [1, 2]", "false"),
        ("Al ∉ 1..3 ∧ 0 ∉ [1..] ∧ 1 ∉ 2..1", "true"),
        ("10 ^ 20 ∈ 1..10 ^ 30", "true"),
        ("x ∈ 2 ^ 64..2 ^ 64 + 1", "x = 18446744073709551616 | x = 18446744073709551617"),
        ("x + 1 ∈ 1..2", "x = 0 | x = 1"),
        ("x ∉ 2..5", "true provided x ∉ [2..5]"),
        ("3 ∈ 1..n ∧ n ∈ 2..3", "n = 3"),
        ("1 ∈ 1..Al", "unknown"),
        ("if x ∈ [1] then y = 1 else y = 2", "x = 1, y = 1 | y = 2 provided x ≠ 1"),
    ]);
}

#[test]
fn a_range_that_is_passed_on_is_still_tested_at_once() {
    let subject = Subject::new("declare var x u\nhas(u, x) ← x ∈ u.");
    assert_eq!(subject.result("has([1..10 ^ 12], 10 ^ 12)", with_steps(10)), "true");
}

#[test]
fn quantifiers_list_their_values() {
    Subject::new(SCHOOL).check(&[
        ("idle(x)", "x = Cy"),
        ("∀x: pupil(x) → idle(x) ∨ takes(x, logic)", "true"),
        ("∀x, y: takes(x, y) → y = logic", "false"),
        ("∀x, y ∈ 1..3: x + y < 7", "true"),
        ("∀x: ∀y: takes(x, y) → pupil(x)", "true"),
        ("∀x: pupil(x) ≡ (x = Cy ∨ takes(x, logic))", "true"),
        ("∀x: [x, 1] ∈ [[7, 1], [8, 2]] → x = 7", "true"),
        ("prime(7) ∧ ¬prime(9)", "true"),
        ("∀d: d < 7", "true"),
        ("∃d: d > 6", "false"),
        ("∀k ∈ [x, y]: k > 0", "true provided x > 0 ∧ y > 0"),
    ]);
}

#[test]
fn a_counterexample_ends_an_endless_listing() {
    Subject::new(SCHOOL).check(&[("∀k ∈ [1..]: k < 5", "false"), ("∀n: count(n) → n < 5", "false")]);
}

#[test]
fn an_open_atom_lists_what_the_program_does_not_refute() {
    Subject::new(SCHOOL).check(&[
        ("[x | digit(x) ∧ odd(x)]", "[1, 3, 5, 7, 9]"),
        ("[[x, y] | step(x, y)]", "[[1, 2], [2, 3]]"),
        ("[[x, y] | meet(x, y)]", "[[Al, Bo], [Bo, Al]]"),
        ("[x | idle(x)]", "[Cy]"),
        ("[x | admires(Al, x)]", "unknown"),
        ("∀x: admires(Al, x) → pupil(x)", "unknown"),
    ]);
}

#[test]
fn what_nothing_lists_is_proved_for_an_arbitrary_value() {
    Subject::new(SCHOOL).check(&[
        ("∀x: known(x)", "true"),
        ("∀x: admires(Al, x) → known(x)", "true"),
        ("∀x ∃y: y = f(x)", "true"),
        ("∃y ∀x: y = f(x)", "unknown"),
        ("∀x: x > 0", "unknown"),
        ("∀x: x ∈ [1..]", "unknown"),
    ]);
}

#[test]
fn a_later_equation_is_not_taken_where_an_earlier_one_might_fit() {
    let subject = Subject::new(
        "declare var x y\ndeclare tabled t\nk(0) = 1.\nk(x) = 2.\ns(x) = 1 ← x < 0.\ns(x) = 2.\nt(x) ← k(x) = 2.\n\
         either(x) ← x = 3 ∨ x = 2.\nknown(x).",
    );
    subject.check(&[
        ("∀x: k(x) = 2", "false"),
        ("∀x: s(x) = 2", "unknown"),
        ("∀x: t(x)", "unknown"),
        ("∀x: either(k(x))", "unknown"),
        ("∀x: k(x) = 2 ∨ known(x)", "true"),
        ("[x | x ∈ [5] ∧ k(y) = 2] = [5] ∧ y = 0", "unknown"),
        ("[x | x ∈ [5] ∧ k(y) ≠ 2] = [] ∧ y = 0", "unknown"),
        ("[x | x ∈ 1..3 ∧ ∃y: k(y) = x ∧ y = 7 ∨ x < 0 ∨ true]", "[1, 2, 3]"),
    ]);
}

#[test]
fn comprehensions_keep_order_and_repeats() {
    Subject::new(SCHOOL).check(&[
        ("[y | takes(_, y)]", "[art, logic, logic]"),
        ("{y | takes(_, y)}", "[art, logic]"),
        ("[x | ∃y takes(x, y)]", "[Al, Bo]"),
        ("[x | x = 2 ∨ x ∈ [1, 2]]", "[2, 1, 2]"),
        ("[y | x ∈ 1..3 ∧ y = x * x]", "[1, 4, 9]"),
        ("[[x, {y | takes(x, y)}] | pupil(x)]", "[[Al, [art, logic]], [Bo, [logic]], [Cy, []]]"),
        ("[[d, e] | d + e = 11]", "[[5, 6], [6, 5]]"),
        ("first(3, [n | n ∈ [10..] ∧ prime(n)])", "[11, 13, 17]"),
        (
            "{f(1), \"a\", A, [1], [], 2 ^ 70, -1, [1, 2], f(0, 1), \"B\", -1}",
            "[-1, 1180591620717411303424, \"B\", A, \"a\", [], [1], [1, 2], f(1), f(0, 1)]",
        ),
    ]);
}

#[test]
fn a_listing_waits_for_its_variables() {
    Subject::new(SCHOOL).check(&[
        ("z = {y | takes(x, y)} ∧ x = Al", "z = [art, logic], x = Al"),
        ("z = {y | takes(x, y)} ∧ known(x)", "true provided z = {y | takes(x, y)}"),
        ("(∀k ∈ u: k > 0) ∧ u = [1, 0]", "unknown"),
        ("(∀k ∈ u: k > 0) ∧ u = 1 ∘ y", "u = 1 ∘ y provided ∀k ∈ y: k > 0"),
        ("(∀k ∈ 1..n: k > 0) ∧ n > 1", "true provided n > 1 ∧ (∀k ∈ [1..n]: k > 0)"),
        ("z = [k | k ∈ 1..3 ∧ k > n] ∧ n = 1", "z = [2, 3], n = 1"),
        ("∀x ∈ u: x > y ∧ known(x)", "true provided ∀x ∈ u: x > y ∧ known(x)"),
    ]);
}

#[test]
fn what_is_undefined_makes_nothing_false() {
    let subject = Subject::new(
        "declare var x y\ndeclare closed listed quantified own\ndeclare tabled t\nopen(1).\n\
         listed ← [x | open(x)] = [1].\nquantified ← ∀x: open(x) → x = 1.\nown(1) ← ∀x: own(x) → x > 1.\n\
         f(y) = 1 ← [x | open(x)] = [y].\nf(y) = 2.\ng(y) = 1 ← ∀x ∈ y: true.\ng(y) = 2.\nt(y) = [x | open(x)].",
    );
    for goal in ["listed", "¬listed", "quantified", "¬quantified", "own(1)", "¬own(1)", "f(1)", "g(3)", "t(1)"] {
        subject.check(&[(goal, "unknown")]);
    }
}

#[test]
fn a_goal_is_false_if_no_values_make_it_true() {
    let subject = Subject::new(SCHOOL);
    subject.check(&[("takes(Cy, x)", "false"), ("x = 1 ∧ x = 2", "false"), ("admires(Bo, x)", "unknown")]);
    let options = TraceOptions { refute: true, ..TraceOptions::default() };
    assert_eq!(subject.trace("takes(Cy, x)", Limits::default(), options).1, TraceEvent::Proved);
}

#[test]
fn long_listings_take_little_memory_and_large_ones_stop_at_the_limit() {
    let (subject, small) = (Subject::new(SCHOOL), Limits { memory_bytes: 2 << 20, ..Limits::default() });
    assert_eq!(subject.result("∀k ∈ 1..300000: k > 0", small), "true");
    assert_eq!(subject.result("∀k ∈ first(300000, [1..]): k > 0", small), "true");
    assert_eq!(subject.result("[k | k ∈ 1..300000 ∧ k > 299999]", small), "[300000]");
    for goal in ["[1..]", "{k | k ∈ 1..10 ^ 9}", "[n | count(n)]"] {
        let outcome = subject.search(goal, small).1;
        assert_eq!((outcome.status, outcome.limit), (Status::Limit, Some(Limit::Memory)), "{goal}");
    }
}

#[test]
fn each_listed_value_has_a_row() {
    let subject = Subject::new(SCHOOL);
    let rows = [
        "goal: ∀x: takes(x, logic) → known(x)",
        "instance: known(Bo) ∧ ∀x ∈ [Al]: known(x)",
        "resolution: ∀x ∈ [Al]: known(x)",
        "instance: known(Al)",
        "resolution: true",
    ];
    assert_eq!(subject.rows("∀x: takes(x, logic) → known(x)", &[]), rows);
    let rows = [
        "goal: z = [x | x ∈ [1..2] ∧ odd(x)]",
        "instance: z = [1 | odd(1)] ++ [x | x ∈ [2..2] ∧ odd(x)]",
        "instance: z = 1 ∘ [2 | odd(2)]",
        "unification: true",
    ];
    assert_eq!(subject.rows("z = [x | x ∈ 1..2 ∧ odd(x)]", &[]), rows);
}

#[test]
fn a_row_keeps_a_bound_name_apart_from_a_free_one() {
    let subject = Subject::new("declare var x y\nabove(y) ≡ ∀x ∈ [1]: x < y.");
    assert_eq!(subject.rows("above(x)", &[])[1], "equivalence: ∀x' ∈ [1]: x' < x");
}

#[test]
fn the_library_is_one_row_unless_it_is_unfolded() {
    let subject = Subject::new("use lists\ndeclare var z");
    assert_eq!(
        subject.rows("z = length([7, 8, 9])", &[]),
        ["goal: z = length([7, 8, 9])", "library: z = 3", "unification: true"]
    );
}

#[test]
fn the_dead_end_is_at_the_value_that_stops_the_listing() {
    let subject = Subject::new("declare var x\np(1) ← a.\np(1).\na ← b.\nb ← c.\nc ← d.");
    let (.., tracer) = subject.trace("∀x ∈ [1, 2]: p(x)", Limits::default(), TraceOptions::default());
    assert_eq!(tracer.dead_end().unwrap().subject, "p(2)");
    assert_eq!(tracer.values_at_dead_end(), [("x".to_owned(), "2".to_owned())]);
}

#[test]
fn what_needs_a_waiting_list_waits_too() {
    let subject = Subject::new(&format!("{SCHOOL}size([]) = 0.\nsize(x ∘ u) = 1 + size(u).\nshort([x])."));
    subject.check_sets(&[
        ("n = size([y | takes(x, y)]) ∧ pupil(x)", "n = 0, x = Cy | n = 1, x = Bo | n = 2, x = Al"),
        ("z = {y | takes(x, y)} ∧ short(z) ∧ pupil(x)", "z = [logic], x = Bo"),
        ("0 ∈ {y} ∧ y = 3", "unknown"),
        ("0 ∈ {x, 3}", "true provided 0 ∈ {x, 3}"),
        ("size([1..n]) = 2", "true provided 2 = size([1..n])"),
        ("∀k: 0 ∉ {k, 3}", "unknown"),
    ]);
}

#[test]
fn a_witness_has_the_value_of_the_first_equation_that_fits() {
    Subject::new("declare var n\nfact(0) = 1.\nfact(n) = n * fact(n - 1).\nk(0) = 1.\nk(n) = 2.").check(&[
        ("∃j: k(j) = 2 ∧ j = 0", "unknown"),
        ("∃j: k(j) = 2 ∧ j = 1", "true"),
        ("if ∀j: 0 ≤ j ∧ j ≤ 5 → fact(j) > 0 then 1 else 2", "1"),
    ]);
}

#[test]
fn a_woken_call_does_not_descend_from_the_call_that_wakes_it() {
    let facts = "declare var x y k\ndeclare closed f g\nf(4, 0).\nf(3, 0).\n";
    Subject::new(&format!("{facts}g ← (∀k ∈ {{0, y}}: 4 = y → f(4, x)) ∧ f(y, x) ∧ y = 4.")).check(&[
        ("(∀k ∈ 3..y: f(4, 0)) ∧ f(y, 0)", "y = 4 | y = 3"),
        ("x = [k | k ∈ 3..y ∧ f(4, 0)] ∧ f(y, 0)", "x = [3, 4], y = 4 | x = [3], y = 3"),
        ("g", "true"),
    ]);
}

#[test]
fn a_value_is_that_of_the_first_proof_of_its_conditions() {
    let edges = "declare var x y\ndeclare closed edge p\nedge(1, 2) ∧ edge(1, 3) ∧ edge(2, 3).";
    let functions = "next(x) = y ← edge(x, y).\ng(x) = y ← ¬(x = a) ∧ y ∈ [1, 2].";
    Subject::new(&format!("{edges}\n{functions}\np(x) ← next(x) = 3.\nq(x) ≡ x ≠ a ∧ g(x) = 1.")).check(&[
        ("{x | p(x)}", "[2]"),
        ("∀x: p(x) → x = 2", "true"),
        ("∃x: p(x) ∧ x = 1", "false"),
        ("∀x: next(x) = 2 ∨ x ≠ 1", "unknown"),
        ("∀x: ¬q(x)", "unknown"),
        ("{x | q(x)}", "unknown"),
    ]);
}

#[test]
fn a_later_equation_gives_no_witness_that_stays_unknown() {
    let text = "declare var x\ndeclare closed p\nf(x) = 1 ← x ≠ a.\nf(a) = 1.\nf(x) = 2.\np ← ∃x: f(x) = 2.";
    Subject::new(text).check(&[("∃x: f(x) = 2", "unknown"), ("∀x: f(x) = 1", "unknown"), ("p", "unknown")]);
}

#[test]
fn a_waiting_integer_test_is_shown_as_written() {
    Subject::new("use numbers\ndeclare var x").check(&[("integer(x)", "true provided integer(x)")]);
}
