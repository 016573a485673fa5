//! The diagnostics on quantifiers, comprehensions and ranges.

use tablog_analysis::Code;

use crate::diagnostics::draw;
use crate::{findings, program, text};

/// `likes` and `wed` can only be proved.
const PEOPLE: &str = "declare var n z\ndeclare pred person parent likes wed\ndeclare closed person parent
person(a) ∧ parent(a, b) ∧ likes(a, b) ∧ wed(a).\n";

fn draw_with_people(cases: &[&str]) -> String {
    let cases: Vec<String> = cases.iter().map(|case| format!("{PEOPLE}{case}")).collect();
    draw(&cases.iter().map(String::as_str).collect::<Vec<_>>())
}

fn with_people(items: &str) -> String {
    format!("declare var x y u\ndeclare const a b\ndeclare func f g\ndeclare pred p q r\n{PEOPLE}{items}")
}

fn found(items: &str) -> Vec<String> {
    findings(&program(&with_people(items)))
}

#[test]
fn variables_that_nothing_lists() {
    let drawing = draw_with_people(&[
        ";? ∀k: likes(a, k) → person(k).",
        ";? ∀k: likes(a, k) and person(k) → k ≠ b.",
        ";? ∀k: k ≠ a ∧ person(k) → parent(a, k).",
        ";? ∀k: k > 0 → k * k > 0.",
        ";? ∀k: parent(a, k) ∨ ¬person(k).",
        ";? ¬∃k: p(k) ∧ k ≠ a.",
        "r(x) ≡ ∃k likes(x, k).",
        "f(n) = [[x, y] | x ∈ 1..y ∧ y ∈ 1..n].",
        "f(u) = [[x, y] | x ∈ u].",
        "f(u) = [x | x ≠ a ∧ ∃k: parent(x, k)].",
        "f(u) = {x | x ∈ u ∧ likes(x, _)}.",
        "declare var d : wed\n;? ∀d: d ≠ b.",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn variables_that_are_free_under_negation() {
    let drawing = draw_with_people(&[
        "p(x) ← person(x) ∧ ¬parent(x, _).",
        "p(x) <- person(x) and not parent(y, x).",
        "p(x) <- person(x) and not(parent(_, f(y, _))).",
        "p(x) ≡ person(x) ∧ ¬parent(x, _).",
        "f(x) = if ¬parent(x, y) then 0 else 1.",
        ";? [x | person(x) ∧ ¬parent(x, _)].",
        ";? [[y | parent(a, y)], [x | person(x) ∧ ¬parent(x, y)]].",
        ";? ¬parent(x, _).",
        "declare pred ⊂ binary\ndeclare closed ⊂\n;? ¬ a ⊂ _.",
        "declare closed ∈\n;? _ ∉ [].",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn older_warnings_and_errors() {
    let drawing = draw_with_people(&[
        "p(x) ≡ parent(x, y) ∧ parent(y, _).",
        "p(x) <-> parent(x, y) or x = a <- q(x).",
        "p(x) ≡ ¬likes(x, y).",
        ";? ∀x p(x) → q(x).",
        ";? ∃x ∃y parent(x, y) ∧ y ≠ a ∨ wed(a).",
        "∀x p(x) ≡ q(x).",
        "f(u) = [c | c ∈ u].",
        "f(x) = {child | parent(x, child)}.",
        "f(x) = [a..x].",
        "∃k p(k).",
        "¬∀k p(k).",
        "p(x) → ∃k likes(x, k).",
        "∃k: parent(x, k) → p(x).",
        "¬∃k p(k).",
        "¬(∃j k)[p(j) ∧ q(k)] ∧ r(a).",
        "¬∃j, k ∈ 1..3: likes(j, k).",
        "¬∃k: k ∈ [1] ∧ p(k).",
        "x ∉ [1] ∧ p(x) ∧ (∃k: parent(x, k)) → x > 0.",
        "p(x) ∨ x ∉ [1] ∧ x > 0.",
        "f([1..3]).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn each_mistake_has_one_warning() {
    for (items, finding) in [
        ("p(u) ← ∀k ∈ u: ¬wed(k).", "polarity-gap wed(k)"),
        (";? ∀k: person(k) ∧ wed(k) → k = a.", "polarity-gap wed(k)"),
        (";? ¬∃k: person(k) ∧ wed(k).", "polarity-gap wed(k)"),
        (";? ∃k: ¬wed(k).", "polarity-gap wed(k)"),
        ("∀k: p(k) ← ¬wed(k).", "polarity-gap wed(k)"),
        ("f(u) = [x | x ∈ u ∧ x ≠ b ∧ wed(x)].", "polarity-gap wed(x)"),
        (";? ∀j, k ∈ [x | x ∈ [a] ∧ wed(x)]: j = k.", "polarity-gap wed(x)"),
        (
            "declare closed p\np(x) ≡ ∃k likes(x, k).\nq(x) ≡ ∃k: k = x ∧ ¬wed(k).\nr(x) ← p(x) ∧ q(x).",
            "polarity-gap q(x)",
        ),
        (";? ∀k: wed(k) ∨ likes(k, k) → k = a.", "no-range k"),
        (";? ∀j: ∀k: person(j) ∧ likes(j, k) → j ≠ k.", "no-range k"),
        (";? ∀j, k: j + k = k + j.", "no-range j"),
        (";? ∀k: k ∈ 1..3.", "no-range k"),
        ("p(x) ← person(x) ∧ x ≠ a.\n;? ∀k p(k).", "no-range k"),
        ("p(x) ← p(x).\n;? ∀k p(k).", "no-range k"),
        ("f(x) = if ∃k likes(x, k) then 1 else 0.", "no-range k"),
        ("p(x, y) ← ∃k: p(x, k) ∧ parent(k, y).", "left-recursion p(x, k)"),
        ("f = [x | x ∈ f].", "circular-equation f"),
        ("f = {1, f}.", "circular-equation f"),
        ("f(n) = [1..n] + 1.", "not-a-number [1..n]"),
        ("f(u) = [[y | y ∈ u], z].", "unbound-result z"),
        ("∀k: f(k) = 1.\nf(a) = 2.", "unreachable-equation f(a)"),
        ("f([]) = [].\nf(u) = [x | x ∈ u].", "overlapping-equations f(u)"),
        (
            ";? ∃k ∈ [a]: ∀j ∈ [k]: if j = a then j = k else j = b ∧ wed(a).",
            "ambiguous-grouping if j = a then j = k else j = b",
        ),
        ("f(u) = [1 | c ∈ u ∧ c > 0].", "likely-variable c"),
    ] {
        assert_eq!(found(items), [finding], "{items}");
    }
}

#[test]
fn right_programs_raise_no_alarm() {
    for items in [
        "p(x) ≡ person(x) ∧ ¬∃k parent(x, k).\n;? ¬p(a).",
        "p(x) ← ∃k likes(x, k).\n;? ∃k: wed(k) ∧ k > 0.",
        "p(n) ≡ n > 1 ∧ ∀d ∈ 2..n - 1: n mod d ≠ 0.\n;? ¬p(4) ∧ 0 ∉ [1].",
        "¬(x ∈ []).\nx ∈ y ∘ u ≡ x = y ∨ x ∈ u.\np(u, z) ≡ (∀x)[x ∈ u → x ∈ z].",
        "p(u) ≡ (∃x v)[u = [] ∨ (u = x ∘ v ∧ p(v))].",
        "p(x) ≡ x = 1 ∨ x = 2.\n;? ∀k: p(k) → k < 3.",
        ";? ∀k: 1 ≤ k ∧ k < 4 → k * k < 10.",
        ";? ∀k: k ∉ [].\n;? ∀k: k ≠ 1.\n;? ∀k: k = k ∧ k ∈ [k].\n;? ∀j ∃k k = j.",
        "p(_).\nq(x) ← p(x).\nr(x) ≡ ¬q(x).\n;? ∀k q(k).\n;? ¬∃k r(k).",
        "f(x) = x.\n;? ∀k: f(k) = k.",
        "declare var d : person\n;? ∀d: d ≠ b.\np(x) ← ¬parent(x, d).",
        "f(u) = [[x, {y | parent(x, y)}] | person(x) ∨ x ∈ u].\n;? [x | ∃k parent(x, k)].",
        "p(x) ≡ [y | parent(x, y)] = [1 | parent(x, _)].",
        "p(x) ← person(y) ∧ ¬parent(x, y).\nq(x) ← ∃k ¬parent(x, k).\nr(x) ← ¬person([y | parent(x, y)]).",
        "f(x) = if ∃k person(x) then [1 | parent(x, y)] else [].",
        "f([1..2]) = 1.\nf([1..2]) = 2.\nf({a}) = 3.\ng(x, 1) = [y | y ∈ x].\ng(x, n) = [z | z ∈ x].",
        "p([1..n - _]).\nq([x - y | parent(x, y)]).\n∀j, k ∈ 1..2: r(j + k).",
        "f = 1 ∘ [x + 1 | x ∈ f].\ng(n) = [1..g(n - 1)].",
        "p(u) ← ∃k ∈ u: p(k).\nq(x) ← ∃k: parent(x, k) ∧ q(k).",
        "p(u) :- forall k in u: k > 0 -> k < 9.",
        ";? ∃x person(x) ∧ ∃x wed(x).\n;? (∃x person(x)) ∧ wed(x).\n;? ∃x (person(x)) ∧ wed(x).",
        "declare var t\n∀t p(a, t, b).\n;? f([1..3]).\n;? {a, b}.",
    ] {
        assert_eq!(found(items), [""; 0], "{items}");
    }
}

#[test]
fn a_plan_that_doubles_at_each_step_is_given_up() {
    let choices: Vec<String> = (0..40).map(|n| format!("(k{n} = 0 ∨ k{n} = 1)")).collect();
    let names: Vec<String> = (0..40).map(|n| format!("k{n}")).collect();
    assert_eq!(found(&format!(";? ∀{}: {} → k0 < 2.", names.join(", "), choices.join(" ∧ "))), [""; 0]);
}

#[test]
fn a_new_variable_hides_no_name_and_has_no_sort() {
    let before = program(
        "declare var x\ndeclare var z : p\ndeclare const y\ndeclare pred p q\ndeclare closed p q\np(y).\np(x) ← ¬q(x, _).",
    );
    let diagnostic = before.diagnostics().into_iter().find(|found| found.code == Code::FreeUnderNegation).unwrap();
    assert!(text(&before.edited(&before.fixes(&diagnostic)[0].edits)).ends_with("p(x) ← ¬∃v q(x, v)."));
}

#[test]
fn shared_ranges_that_are_nested_too_deeply_are_refused() {
    let nested = |levels| (0..levels).fold("[]".to_owned(), |inner, _| format!("[1 | ∀i, j ∈ {inner}: i = j]"));
    let is_refused = |levels| {
        let program = program(&format!(";? {}.", nested(levels)));
        program.diagnostics().iter().any(|found| found.code == Code::TooLarge)
    };
    assert_eq!([3, 60].map(is_refused), [false, true]);
}

#[test]
fn haskells_arrow_is_told_about_membership() {
    for goal in ["[x * x | x <- [1..5]]", "[x | x ← [1, 2] ∧ odd(x)]"] {
        let program = program(&format!("declare var x\n;? {goal}."));
        assert!(program.diagnostics().iter().any(|found| found.message.contains("write `x ∈ …`")), "{goal}");
    }
}

#[test]
fn a_beginners_slips_are_led_on() {
    let says = |items: &str, words: &str| {
        program(&with_people(items)).diagnostics().iter().any(|found| found.message.contains(words))
    };
    assert!(says(";? ∀k: person(k) ∧ parent(a, k).", "write `→` for the `∧`"));
    assert!(!says(";? ∀k: k > 0 ∧ k < 9.", "write `→`"));
    assert!(says(";? member(a, [a]).", "write `x ∈ u`"));
    for line in ["use lists, text", "use lists text", "import lists"] {
        assert!(says(&format!("{line}\np(a)."), "one module on each line"), "{line}");
    }
    assert!(!says("use ← p(a) q.", "module"));
}

#[test]
fn a_negated_atom_with_a_blank_is_first_offered_the_closed_world() {
    let program = program(&with_people("p(x) ← person(x) ∧ ¬likes(x, _)."));
    let gap = program.diagnostics().iter().find(|found| found.code == Code::PolarityGap).unwrap().clone();
    assert_eq!(program.fixes(&gap)[0].title, "Declare `likes` closed");
}
