use tablog_cases::{Models, Survey};

use crate::Subject;

fn survey(text: &str, most_cases: usize) -> Survey {
    match Subject::new(text).models(most_cases) {
        Models::Found(survey) => survey,
        other => panic!("{other:?}"),
    }
}

fn choices(text: &str) -> Vec<String> {
    let literals = |case: tablog_cases::Case| case.choices.into_iter().map(|(literal, _)| literal).collect::<Vec<_>>();
    survey(text, 100).cases.into_iter().map(|case| literals(case).join(" ")).collect()
}

#[test]
fn what_holds_always_and_in_each_case() {
    let found = survey(
        "tea(x) ∨ milk(x) ← guest(x).\nguest(Al) ∧ guest(Bo).\n¬tea(Bo).\ncup(x) ← tea(x) ∨ milk(x).\nhot ← tea(x).\n",
        9,
    );
    assert_eq!(found.always, ["¬tea(Bo)", "milk(Bo)", "guest(Al)", "guest(Bo)", "cup(Al)", "cup(Bo)"]);
    let cases: Vec<_> =
        found.cases.iter().map(|case| (case.choices[0].0.as_str(), case.consequences.join(" "))).collect();
    assert_eq!(cases, [("tea(Al)", "hot".to_owned()), ("milk(Al)", String::new())]);
    assert!(found.is_complete && !found.has_more_cases);
}

#[test]
fn cases_are_distinct_and_possible() {
    assert_eq!(choices("p ∨ q.\nq ∨ r.\n"), ["p r", "q"]);
    assert_eq!(choices("p ∨ q ∨ r.\ns ∨ t ← q.\n¬s ∨ ¬q.\n¬t ∨ ¬q.\n"), ["p", "r"]);
    assert_eq!(choices("heads ≡ ¬tails.\n"), ["heads", "tails"]);
    assert_eq!(choices("p(x) ≡ ¬q(x).\nr(a) ← s(a).\n"), [""; 0]);
}

#[test]
fn too_many_cases_are_cut() {
    let found = survey(&(0..40).map(|n| format!("p({n}) ∨ q({n}).\n")).collect::<String>(), 5);
    assert!(found.cases.len() == 5 && found.has_more_cases);
}

#[test]
fn an_endless_program_is_said_to_be_incomplete() {
    let found =
        survey("nat(0).\nnat(n + 1) ← nat(n).\nage(Al, 30).\nold(x) ← age(x, n) ∧ n > 20.\np ∨ q ← nat(3).\n", 9);
    assert!(!found.is_complete && found.cases.len() == 2 && found.always.contains(&"old(Al)".to_owned()), "{found:?}");
}
