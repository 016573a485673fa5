use tablog_cases::{Limits, Obstacle, Verdict, contradictions};

use crate::Subject;

fn pigeons(holes: usize) -> String {
    let somewhere = |pigeon| (0..holes).map(|hole| format!("sits({pigeon}, {hole})")).collect::<Vec<_>>().join(" ∨ ");
    let all: String = (0..=holes).map(|pigeon| format!("{}.\n", somewhere(pigeon))).collect();
    all + "¬sits(x, z) ∨ ¬sits(y, z) ← x ≠ y.\n"
}

/// The steps, and the most of them in one slice.
fn cost(subject: &Subject) -> (u64, u64) {
    let (mut task, mut longest) = (contradictions(subject.0.clone(), Limits::BACKGROUND), 0);
    loop {
        let before = task.steps();
        let is_done = task.advance().is_some();
        longest = longest.max(task.steps() - before);
        if is_done {
            return (task.steps(), longest);
        }
    }
}

#[test]
fn a_hard_question_is_decided_or_given_up_by_the_budget() {
    assert_eq!(Subject::new(&pigeons(4)).contradictions()[0].assertions.len(), 6);
    let hard = Subject::new(&pigeons(11));
    let few_steps = Limits { steps: Some(300_000), open_ended_steps: 10_000, ..Limits::default() };
    assert_eq!(hard.prove_within("p", few_steps).verdict, Verdict::Undecided(Obstacle::Consistency));
    assert_eq!(hard.prove_within("sits(0, 0)", few_steps).verdict, Verdict::Undecided(Obstacle::Steps));
}

#[test]
fn memory_is_limited() {
    let subject = Subject::new("p(x, y, z, u, n) ∨ q(a, b, c, d, e, f, g, h, i, j, k).\n");
    let verdict =
        subject.prove_within("p(a, a, a, a, a)", Limits { memory_bytes: 1 << 20, ..Limits::default() }).verdict;
    assert_eq!(verdict, Verdict::Undecided(Obstacle::Memory));
}

#[test]
fn only_what_could_be_contradictory_costs_anything() {
    let table: String = (0..2_000).map(|n| format!("road({n}, {}).\n", n + 1)).collect();
    let horn = format!("{table}way(x, y) ← road(x, y).\nway(x, z) ← way(x, y) ∧ way(y, z).\n");
    assert_eq!(cost(&Subject::new(&horn)).0, 0);
    assert!(cost(&Subject::new(&format!("{horn}p(x) ← q(x).\n¬p(a).\n"))).0 < 1_000);
    let (steps, longest) = cost(&Subject::new(&format!("{horn}¬road(x, x).\n")));
    assert!(steps < 300_000 && longest < 20_000, "{steps} {longest}");
}

#[test]
fn terms_that_grow_without_end() {
    for text in ["p(a).\np(f(x, x)) ← p(x).\n¬p(x) ← q(x).\n", "p(2).\np(n * n) ← p(n).\n¬p(x) ← x < 0.\n"] {
        assert_eq!(Subject::new(text).contradictions(), [], "{text}");
    }
}

#[test]
fn deep_and_wide_formulas() {
    let nested = (0..60).fold("p".to_owned(), |inner, n| format!("(q{n} ≡ {inner})"));
    let wide = (0..60).map(|n| format!("(q{n} ∧ r{n})")).collect::<Vec<_>>().join(" ∨ ");
    let long_list = vec!["x"; 5_000].join(", ");
    let subject = Subject::new(&format!("s ≡ {nested}.\n{wide}.\nt([{long_list}]).\n"));
    subject.expect(&[("s ∧ q1", "independent"), ("t(a) ∧ s", "undecided")]);
}
