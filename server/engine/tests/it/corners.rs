//! Where a quantifier or a comprehension could go wrong: each result is sound, and most say `unknown` for that reason.

use crate::{Subject, with_steps};

fn subject(text: &str) -> Subject {
    let lists = "declare func first len\nfirst(0, u) = []. first(n, x ∘ u) = x ∘ first(n - 1, u).\nlen([]) = 0. len(x ∘ u) = 1 + len(u).";
    Subject::new(&format!("declare var x y z u v n\n{lists}\n{text}"))
}

#[track_caller]
fn check_unknown(subject: &Subject, goals: &[&str]) {
    subject.check(&goals.iter().map(|&goal| (goal, "unknown")).collect::<Vec<_>>());
}

#[test]
fn an_undefined_atom_is_neither_listed_nor_left_out() {
    for tabling in ["", "declare tabled liar c\n"] {
        let rules = "declare closed liar c\nliar ← ¬liar.\nc(1). c(2) ← liar.\ng = 1 ← ∀j: c(j) → j = 1.\ng = 2.";
        let subject = subject(&format!("{tabling}{rules}"));
        check_unknown(&subject, &["∀j: c(j) → j = 1", "¬∃j: c(j) ∧ j = 2", "{x | c(x)}", "c(x) ∧ x = 2", "z = g"]);
        check_unknown(&subject, &["∀j ∈ [1]: liar", "[x | x ∈ [1, 2] ∧ (x = 1 ∨ liar)]"]);
        subject.check(&[
            ("∀j: c(j) → j = 2", "false"),
            ("∀j ∈ []: liar", "true"),
            ("∃j ∈ [1, 2]: liar ∨ j = 2", "true"),
            ("∀j ∈ [1, 2]: liar ∧ j = 1", "false"),
            ("first(1, [x | x ∈ [1, 2] ∧ (x = 1 ∨ liar)])", "[1]"),
        ]);
    }
}

#[test]
fn an_answer_with_a_variable_or_a_waiting_test_is_not_listed() {
    let subject = subject("declare closed e unsure\ne(1, x).\nunsure(x) ← y > x.");
    check_unknown(&subject, &["∀j: e(1, j) → j = 1", "{x | e(1, x)}", "∀j: ¬unsure(j)", "∀j ∈ [1]: ¬unsure(j)"]);
    subject.check(&[("∀j: e(j, 2) → j = 1", "true"), ("∀j: e(1, j)", "true"), ("∀j: ¬e(2, j)", "true")]);
}

#[test]
fn a_term_without_a_value_is_no_counterexample_and_no_proof() {
    let subject = subject("f(1) = 1.");
    check_unknown(
        &subject,
        &["z = 1 / 0", "z = f(2)", "∀j: j ≠ f(2)", "∀j: f(j) = 1", "∀j: j + 0 = j", "∀j: ∃i: i = j + 1"],
    );
    check_unknown(&subject, &["∀j ∈ [1 / 0]: false", "∀j ∈ [1, f(2)]: j = 1", "∀j ∈ f(2): false", "∀j ∈ [a]: j > 0"]);
    check_unknown(&subject, &["∀j ∈ a: false", "∀j ∈ 1 ∘ a: j = 1", "∀j ∈ a..3: false", "1 ∉ a", "1 / 0 ∉ 1..3"]);
    check_unknown(&subject, &["len([x | x ∈ [1, 0] ∧ 1 / x = 1])", "{1, 1 / 0}", "[x | 1 ≤ x ∧ x ≤ a]"]);
    subject.check(&[("∀j ∈ [f(2), 3]: j = 1", "false"), ("∀j ∈ [0, 2]: 1 / j = 1", "false"), ("a ∉ 1..3", "true")]);
}

#[test]
fn an_element_is_evaluated_only_if_it_is_needed() {
    subject("loop(x) = loop(x).\nfrom(n) = n ∘ from(n + 1).\ndeclare closed many\nmany(0). many(n + 1) ← many(n).")
        .check(&[
            ("len([1 / x | x ∈ [1, 0]])", "2"),
            ("len([loop(x) | x ∈ [1, 0]])", "2"),
            ("∀j ∈ from(1): j < 3", "false"),
            ("∃j ∈ from(1): j > 3", "true"),
            ("∀j: many(j) → j < 3", "false"),
            ("first(3, [[x, y] | x ∈ [1..] ∧ y ∈ [1..]])", "[[1, 1], [1, 2], [1, 3]]"),
            ("first(2, [x | x ∈ [1..] ∨ x = 0])", "[1, 2]"),
            ("0 ∈ [1..]", "false"),
        ]);
}

#[test]
fn an_endless_listing_meets_the_limit() {
    let goals =
        ["∀j ∈ [1..]: j > 0", "∃j ∈ [1..]: j < 0", "[1..]", "{x | x ∈ [1..]}", "first(1, [x | x ∈ [1..] ∧ x < 0])"];
    for goal in goals {
        assert_eq!(subject("").result(goal, with_steps(20_000)), "limit", "{goal}");
    }
}

#[test]
fn a_range_goes_on_past_the_small_integers() {
    for power in 59..=64 {
        let expected = format!("[{}, {}, {}]", (1_i128 << power) - 1, 1_i128 << power, (1_i128 << power) + 1);
        let range = format!("2 ^ {power} - 1..2 ^ {power} + 1");
        let (list, members) = (format!("[{range}]"), format!("[x | x ∈ {range}]"));
        subject("").check(&[(&list, &expected), (&members, &expected), (&format!("∀j ∈ {range}: j > 0"), "true")]);
    }
}

#[test]
fn nothing_is_assumed_of_a_variable_that_stands_for_all_values() {
    let subject = subject("eq(x, x).\nopen(1).\nalt(x) ∨ alt(y).");
    check_unknown(
        &subject,
        &["∀j: j = x", "∃i: ∀j: i = j", "∀i, j: eq(i, j)", "∀j: atomp(j)", "∀j: ¬atomp(j)", "∀j: open(j)"],
    );
    check_unknown(&subject, &["∀j: ∃i: eq(x, i) ∧ eq(i, j)", "∀i: ∃y: ∀j: eq(y, [i, j])", "∀j: x = [y | y ∈ [j]]"]);
    check_unknown(&subject, &["∀j: [x | x ∈ [1] ∧ x = j] = []", "∀j: {j, 1} ≠ [1]"]);
    subject.check(&[
        ("∀i, j: ∃y: eq(y, [i, j])", "true"),
        ("∀j: j ≠ [j]", "true"),
        ("∀j: x = len([y | y ∈ [j]])", "x = 1"),
        ("∀j: (if j = 1 then a else b) = b", "false"),
        ("∀j: (∃i ∈ [1]: i = j) ≡ false", "false"),
    ]);
}

#[test]
fn a_later_equation_proves_nothing_of_all_values() {
    let subject = subject(
        "declare closed c d\ndeclare tabled t\nk(0) = 1. k(x) = 2.\nm(x) = 1 ← x > 0. m(x) = 2.
        d(0). d(1).\nc(x) ← k(x) = 2 ∧ d(x).\np(x) ← k(x) = 2.\nt(x) ← k(x) = 2.",
    );
    check_unknown(&subject, &["∀j: m(j) = 2", "∀j: p(j)", "∀j: t(j)", "t(x) ∧ ∀j: t(j)"]);
    subject.check(&[("∀j: k(j) = 2", "false"), ("∀j: k([j]) = 2", "true"), ("{x | c(x)}", "[1]")]);
}

#[test]
fn an_open_atom_lists_only_if_it_is_refuted_for_the_rest() {
    let subject = subject(
        "two(x) ≡ x = 2 ∨ x = 1.\nmore(x) ≡ x = 1 ∨ open(x).\nopen(1).\nsame(x, y) ≡ x = y.\nothers(x) ≡ x ≠ 1.
        gap(1). ¬gap(x) ← x ≠ 1 ∧ x ≠ 2.\ninner(f(x)) ≡ x = 1.",
    );
    check_unknown(
        &subject,
        &["{x | more(x)}", "{x | others(x)}", "{x | gap(x)}", "∀j: gap(j) → j = 1", "{x | inner(x)}"],
    );
    check_unknown(&subject, &["{[x, y] | same(x, y)}"]);
    subject.check(&[("[x | two(x)]", "[1, 2]"), ("(∀j: same(j, y) → j = 3) ∧ y = 3", "y = 3")]);
}

#[test]
fn a_loop_through_a_quantifier_is_undefined() {
    let subject = subject(
        "declare closed own r s odd_one\ndeclare tabled own r\nown(1). own(n) ← n ∈ 2..3 ∧ ∀j: own(j) → j < 5.
        r(1). r(2) ← ∀j: s(j) → j = 1.\ns(x) ← r(x).\nodd_one ← ∀j ∈ [1]: ¬odd_one.\nloop ← ∀j: loop.",
    );
    check_unknown(&subject, &["own(2)", "{x | own(x)}", "r(2)", "¬r(2)", "{x | r(x)}", "odd_one", "¬odd_one", "loop"]);
    subject.check(&[("own(1)", "true")]);
}

#[test]
fn a_listing_waits_for_its_list() {
    let subject = subject("declare tabled positive\npositive(u) ← ∀j ∈ u: j > 0.");
    subject.check(&[
        ("∀j ∈ u: j > 0", "true provided ∀j ∈ u: j > 0"),
        ("(∀j ∈ u: j > 0) ∧ u = 1 ∘ v ∧ v = [2]", "u = [1, 2], v = [2]"),
        ("∀j ∈ 0 ∘ u: j > 0", "false"),
        ("positive(u) ∧ u = [1]", "u = [1]"),
        ("z = {x, y} ∧ x = y ∧ y = 1", "z = [1], x = 1, y = 1"),
        ("z = [x | x ∈ z]", "true provided z = [x | x ∈ z]"),
    ]);
    for goal in ["(∀j ∈ u: j > 0) ∧ u = 1 ∘ v ∧ v = [0]", "positive([x]) ∧ x = 0", "positive(u) ∧ u = [0]"]
    {
        assert!(subject.search(goal, with_steps(20_000)).0.is_empty(), "{goal}");
    }
}

#[test]
fn the_shape_of_a_list_that_waits_is_not_guessed() {
    let subject = subject("");
    for goal in ["0 ∈ {y} ∧ y = 3", "0 ∈ [v | v ∈ 1..x] ∧ x = 2", "len([1..n]) = 2 ∧ n = 3", "∀j: 0 ∉ {j, 3}"]
    {
        let (answers, outcome) = subject.search(goal, with_steps(2_000));
        assert!(answers.is_empty() && outcome.exhausted, "{goal}");
    }
    subject.check_sets(&[("3 ∈ {y} ∧ y = 3", "y = 3"), ("z = len([1..n]) ∧ n = 3", "z = 3, n = 3")]);
}

#[test]
fn a_sort_restricts_and_lists() {
    let subject = subject(
        "declare var d e : die\ndeclare var o : open\ndeclare closed die\ndie(2). die(1).\nopen(1).\ngood(1). good(2).",
    );
    check_unknown(&subject, &["∀o: good(o)", "[o | o ∈ [1, 2]]", "∀o ∈ [2]: false"]);
    subject.check(&[
        ("∀d: good(d)", "true"),
        ("∀d ∈ [1, 7]: d < 2", "true"),
        ("∃d ∈ [7]: true", "false"),
        ("[d | d ∈ [2, 7, 1, 2]]", "[2, 1, 2]"),
        ("[[d, e] | d ≠ e]", "[[1, 2], [2, 1]]"),
    ]);
}
