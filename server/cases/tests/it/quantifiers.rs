use tablog_cases::{Models, Obstacle, Verdict};

use crate::Subject;

const FAMILY: &str = "declare closed person parent\nperson(Ann) ∧ person(Bob).\nparent(Ann, Bob).\n";

fn proof(subject: &Subject, goal: &str) -> Vec<String> {
    subject.prove(goal).proof.into_iter().map(|step| step.formula).collect()
}

#[test]
fn a_condition_that_some_value_meets_is_a_variable() {
    let subject = Subject::new("busy(x) ← ∃j: job(x, j).\njob(Ann, cook) ∨ job(Ann, clerk).\n");
    subject.expect(&[
        ("busy(Ann)", "entailed"),
        ("busy(Bob)", "independent"),
        ("∃j: job(Bob, j)", "independent"),
        ("¬∃j: job(Ann, j)", "refuted"),
    ]);
    assert_eq!(subject.answers("∃j: job(x, j)"), ["x = Ann"]);
    assert_eq!(subject.answers("∃x, j: job(x, j)"), [""]);
}

#[test]
fn a_goal_about_all_values_is_proved_of_a_stranger() {
    let subject = Subject::new("q(x) ← p(x).\nr(x) ← q(x).\ns(x) ≡ x = a.\np(a).\n");
    subject.expect(&[
        ("∀k: p(k) → r(k)", "entailed"),
        ("∀k: r(k) → p(k)", "independent"),
        ("∀k: s(k) → r(k)", "entailed"),
        ("∀k: s(k)", "refuted"),
    ]);
    assert_eq!(proof(&subject, "∀k: p(k) → r(k)"), ["p(k)", "q(k)", "r(k)", ""]);
}

#[test]
fn a_number_is_no_stranger() {
    let subject = Subject::new("p(x) ← x > 0.\n¬q(3).\nq(x) ← x ≠ 3.\n");
    assert_eq!(subject.prove("∀k: k > 5 → p(k)").verdict.as_str(), "undecided");
    assert_ne!(subject.prove("∀k: k > -5 → p(k)").verdict.as_str(), "entailed");
    assert_ne!(subject.prove("∀k: k * k = 49 → ¬q(k)").verdict.as_str(), "entailed");
}

#[test]
fn written_lists_and_short_ranges_are_written_out() {
    let subject = Subject::new("∀k ∈ 1..3: red(k) ∨ blue(k).\nplain ≡ ∀k ∈ [1, 2]: red(k).\n¬blue(1).\n");
    subject.expect(&[
        ("∀k ∈ {2, 3}: red(k) ∨ blue(k)", "entailed"),
        ("∀k ∈ 1..4: red(k) ∨ blue(k)", "independent"),
        ("plain ∨ blue(2)", "entailed"),
        ("plain", "independent"),
        ("∃k ∈ []: red(k)", "refuted"),
        ("a ∈ 1..3", "refuted"),
        ("x ∉ [a, x]", "refuted"),
    ]);
}

#[test]
fn copies_of_a_quantifier_share_no_variable() {
    let subject = Subject::new("s.\nt ← s.\n");
    subject.expect(&[("(∃j ∈ [a, b]: ∀k: r(j, k)) ∧ ¬r(a, c) ∧ ¬r(b, d)", "refuted")]);
}

#[test]
fn a_case_shows_the_value_that_it_is_for() {
    let subject = Subject::new("s ≡ ∃k ∈ [a, b]: p(k) ∧ q(k).\ns.\nt ← p(x).\n");
    let steps = proof(&subject, "t");
    assert!(steps.contains(&"(p(k) ∧ q(k), k = a) ∨ (p(k) ∧ q(k), k = b)".to_owned()), "{steps:?}");
}

#[test]
fn the_sort_of_a_quantified_variable_is_its_condition() {
    Subject::new("declare var d : day\nday(mon).\nbusy ← ∃d: work(d).\nwork(sun).\nrest(d).\n").expect(&[
        ("busy", "independent"),
        ("work(mon) → busy", "entailed"),
        ("∀d: rest(d)", "entailed"),
        ("∀k: rest(k)", "independent"),
        ("∀d ∈ [mon, sun]: rest(d)", "entailed"),
    ]);
}

#[test]
fn an_unknown_individual_leaves_a_gap() {
    let subject = Subject::new("busy ≡ ∃j: job(j).\nbusy.\nother ← job(x).\n");
    assert_eq!(subject.prove("other").verdict, Verdict::Undecided(Obstacle::Quantifier));
    subject.expect(&[("busy ∨ other", "entailed")]);
    assert!(matches!(subject.models(10), Models::Found(found) if !found.has_model && !found.is_complete));

    let unseen = Subject::new("busy ≡ ∃j: job(j).\nbusy.\n¬job(x) ∨ ¬s.\n¬job(x) ∨ s.\n");
    assert_eq!(unseen.prove("t").verdict, Verdict::Undecided(Obstacle::Consistency));
}

#[test]
fn a_quantifier_over_closed_predicates_is_asked_of_the_interpreter() {
    let rules = "childless(x) ≡ person(x) ∧ ¬∃k parent(x, k).\nfree(x) ∨ idle(x) ← childless(x).\n";
    let subject = Subject::new(&format!("{FAMILY}{rules}"));
    subject.expect(&[
        ("free(Bob) ∨ idle(Bob)", "entailed"),
        ("childless(Ann)", "refuted"),
        ("free(Bob)", "independent"),
        ("(∀k ∈ 1..1000: k * k ≥ k) ∧ (s ∨ ¬s)", "entailed"),
    ]);
    assert_eq!(proof(&subject, "free(Bob) ∨ idle(Bob)")[0], "¬(∃k parent(Bob, k))");
    let found = Subject::new(&format!("{FAMILY}{rules}¬free(x) ∧ ¬idle(x).\n")).contradictions();
    assert_eq!(found.len(), 1);
}

#[test]
fn ranges_comprehensions_and_sets_mean_their_values() {
    let rules = "size(x, {y | parent(x, y)}) ∨ s ← person(x).\n¬s.\np([1..3]).\nq(x) ∨ s ← x ∉ 1..10 ^ 9.\nr([1..]).\n";
    let subject = Subject::new(&format!("{FAMILY}{rules}"));
    subject.expect(&[
        ("size(Ann, [Bob]) ∧ size(Bob, {})", "entailed"),
        ("p({3, 2, 1, 2})", "entailed"),
        ("q(0)", "entailed"),
        ("q(7)", "undecided"),
        ("r([1, 2])", "undecided"),
    ]);
    assert_eq!(proof(&subject, "q(0)")[0], "¬(0 ∈ 1..10 ^ 9)");
    Subject::new("p([1..3]).\n").expect(&[("p([1, 2])", "independent")]);
}

#[test]
fn a_term_as_a_goal_has_its_value_for_an_answer() {
    let subject = Subject::new("declare func f\nf(0) = a.\nf(x) = b.\n");
    assert_eq!(subject.answers("f(1)"), ["_ = b"]);
    assert_eq!(subject.answers("[f(x) | x ∈ 0..1]"), ["_ = [a, b]"]);
    subject.expect(&[("1 / 0", "undecided")]);
}

#[test]
fn no_quantifier_rests_on_a_later_equation_that_only_a_variable_let_in() {
    let subject = Subject::new("f(0) = a.\nf(x) = b.\n");
    assert_ne!(subject.prove("∃k: f(k) = b ∧ k = 0").verdict.as_str(), "entailed");
    assert_ne!(subject.prove("∀k: f(k) ≠ b ∨ k ≠ 0").verdict.as_str(), "refuted");
    assert_ne!(subject.prove("∀k: f(k) = b").verdict.as_str(), "entailed");
    subject.expect(&[("∀k ∈ 1..1000: f(k) = b", "entailed")]);
}

#[test]
fn nested_quantifiers_are_not_written_out_without_end() {
    let subject = Subject::new("s ≡ ∃i, j, k, l, m ∈ 1..200: p(i, j, k, l, m).\np(1, 2, 3, 4, 5).\n");
    assert_ne!(subject.prove("¬s").verdict.as_str(), "entailed");
    let nested = (0..40).fold("s".to_owned(), |inner, _| format!("(∃k ∈ [a]: p(k) ≡ {inner})"));
    assert_ne!(Subject::new(&format!("t ≡ {nested}.\n")).prove("t").verdict.as_str(), "entailed");
}
