//! With calls, numbers, sorts and closed predicates, no verdict may go against what the interpreter finds.

use std::collections::BTreeMap;

use tablog_cases::Limits;
use tablog_engine::{Search, Status};

use crate::Subject;
use crate::formulas::{Generator, text_of};

const FUNCTIONS: &str = "declare var v : kind\nkind(a) ∧ kind(1).\nf(a) = b ∧ f(b) = 1 ∧ f(1) = a.\n";
const SMALL: Limits = Limits { open_ended_steps: 20_000, ..Limits::BACKGROUND };

fn status(subject: &Subject, goal: &str) -> Status {
    let limits = tablog_engine::Limits { steps: Some(2_000), ..Default::default() };
    let mut search = Search::new(subject.0.clone(), &subject.0.read_goal(goal).0, limits);
    for _ in 0..20 {
        search.advance();
    }
    search.outcome().status
}

#[test]
fn verdicts_agree_with_runs() {
    compare(false, [0, 0, 1]);
}

#[test]
fn verdicts_agree_with_runs_of_quantifiers() {
    compare(true, [0, 1, 2]);
}

fn compare(has_quantifiers: bool, depths: [usize; 3]) {
    let mut counts = BTreeMap::<&str, usize>::new();
    for seed in 0..std::env::var("TABLOG_RANDOM_PROGRAMS").map_or(200, |count| count.parse().unwrap()) {
        let mut generator = Generator { has_quantifiers, ..Generator::new(seed) };
        let random = &mut generator.random;
        generator
            .terms
            .extend(["1", "v", "f(a)", "f(x)", "g(x)", "x + 1", "[x]"].into_iter().filter(|_| random.u8(0..5) == 0));
        generator.tests.extend(["x < 2", "x ≥ y", "odd(x)", "atomp(y)"].into_iter().filter(|_| random.u8(0..5) == 0));
        generator.closed.extend(["p", "e", "s"].into_iter().filter(|_| random.u8(0..3) == 0));
        let closed: String = generator.closed.iter().map(|name| format!("declare closed {name}\n")).collect();
        let assertions: Vec<_> = (0..generator.random.usize(1..6)).map(|_| generator.assertion()).collect();
        let text = format!("{FUNCTIONS}{closed}{}", text_of(&assertions));
        let subject = Subject::with_errors(&format!("{}{text}", crate::PRELUDE));
        for depth in depths {
            let goal = generator.formula(depth).tablog;
            let verdict = subject.prove_within(&goal, SMALL).verdict.as_str();
            let allowed = match status(&subject, &goal) {
                Status::True => "entailed",
                Status::False => "refuted",
                _ => continue,
            };
            assert!([allowed, "inconsistent"].contains(&verdict), "seed {seed}: {verdict}\n{text};? {goal}");
            *counts.entry(verdict).or_default() += 1;
        }
    }
    println!("{counts:?}");
    assert!(counts.len() == 3 && counts.values().all(|&count| count >= 10), "{counts:?}");
}
