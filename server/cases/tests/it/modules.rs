use tablog_cases::Models;

use crate::Subject;

#[test]
fn the_library_is_asked_and_never_shown() {
    let subject = Subject::new("use lists\nok(u) ∨ s ← distinct(u).\n¬s.\nlong(length([a, b])).\n");
    subject.expect(&[
        ("ok([1, 2])", "entailed"),
        ("ok([1, 1])", "undecided"),
        ("long(2) ∧ [1] ⊆ [2, 1]", "entailed"),
        ("permutation([1, 2], [2, 2])", "refuted"),
    ]);
    assert_eq!(subject.lines(&subject.prove("ok([1, 2]) ∧ long(2)").assertions), [3, 4, 5]);
    assert_eq!(subject.answers("reverse([1, 2])"), ["_ = [2, 1]"]);
    assert_eq!(subject.answers("select(x, [1, 2], [1])"), ["x = 2"]);
    Subject::new("use lists\nok(u) ← distinct(u).\n").expect(&[("ok([1, 1])", "independent")]);
}

#[test]
fn the_library_adds_nothing_to_the_cases() {
    let models = |text: &str| Subject::new(text).models(10);
    let Models::Found(found) = models("use lists\nuse maps\ns ∨ t.\n") else { panic!("it has models") };
    assert!(found.is_complete && found.always.is_empty() && found.cases.len() == 2, "{found:?}");
}

#[test]
fn a_contradiction_through_the_library_lies_in_the_program() {
    let subject = Subject::new("use lists\ns ← distinct([1, 2]).\n¬s.\n");
    let found = subject.contradictions();
    assert_eq!(subject.lines(&found[0].assertions), [3, 4]);
    assert!(!found[0].outlasts_edit(&subject.0, &subject.0));
}

#[test]
fn a_value_that_only_the_library_makes_is_no_constructor() {
    let subject = Subject::new("use maps\np(array([a, b])).\nq(at(u, 2)) ∨ s ← p(u).\n¬s.\n");
    subject.expect(&[("q(b)", "entailed")]);
    assert_ne!(subject.prove("q(a)").verdict.as_str(), "entailed");
}
