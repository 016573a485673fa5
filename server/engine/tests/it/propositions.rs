//! On random ground programs, every `true` and `false` holds in every model.

use proptest::prelude::*;

use crate::{Subject, seeded, with_steps};

const ATOMS: usize = 5;

#[derive(Clone, Debug)]
enum Formula {
    Atom(usize),
    Truth(bool),
    Not(Box<Formula>),
    Binary(&'static str, Box<Formula>, Box<Formula>),
    If(Box<Formula>, Box<Formula>, Box<Formula>),
}

impl Formula {
    fn holds(&self, model: u32) -> bool {
        match self {
            Formula::Atom(atom) => model >> atom & 1 == 1,
            Formula::Truth(truth) => *truth,
            Formula::Not(operand) => !operand.holds(model),
            Formula::If(test, then, otherwise) => if test.holds(model) { then } else { otherwise }.holds(model),
            Formula::Binary(connective, left, right) => match (*connective, left.holds(model), right.holds(model)) {
                ("∧", left, right) => left && right,
                ("∨", left, right) => left || right,
                ("→", antecedent, consequent) | ("←", consequent, antecedent) => !antecedent || consequent,
                (_, left, right) => left == right,
            },
        }
    }

    fn text(&self) -> String {
        match self {
            Formula::Atom(atom) => format!("p{atom}"),
            Formula::Truth(truth) => truth.to_string(),
            Formula::Not(operand) => format!("¬{}", operand.text()),
            Formula::Binary(connective, left, right) => format!("({} {connective} {})", left.text(), right.text()),
            Formula::If(test, then, otherwise) => {
                format!("(if {} then {} else {})", test.text(), then.text(), otherwise.text())
            }
        }
    }
}

fn binary(
    connective: &'static str,
    left: impl Strategy<Value = Formula>,
    right: impl Strategy<Value = Formula>,
) -> impl Strategy<Value = Formula> {
    (left, right).prop_map(move |(left, right)| Formula::Binary(connective, Box::new(left), Box::new(right)))
}

fn conditional(test: BoxedStrategy<Formula>, branch: BoxedStrategy<Formula>) -> impl Strategy<Value = Formula> {
    (test, branch.clone(), branch)
        .prop_map(|(test, then, otherwise)| Formula::If(Box::new(test), Box::new(then), Box::new(otherwise)))
}

fn literal() -> impl Strategy<Value = Formula> {
    (0..ATOMS, any::<bool>())
        .prop_map(|(atom, sign)| if sign { Formula::Atom(atom) } else { Formula::Not(Box::new(Formula::Atom(atom))) })
}

fn formula() -> BoxedStrategy<Formula> {
    let leaf = prop_oneof![9 => literal(), 1 => any::<bool>().prop_map(Formula::Truth)];
    let nested = leaf.prop_recursive(3, 8, 2, |part| {
        let connected = ["∧", "∨", "→", "←", "≡"].map(|connective| binary(connective, part.clone(), part.clone()));
        prop_oneof![5 => prop::strategy::Union::new(connected), 1 => part.clone().prop_map(|operand| Formula::Not(Box::new(operand))), 1 => conditional(part.clone(), part)]
    });
    nested.boxed()
}

fn defining() -> impl Strategy<Value = Formula> {
    prop_oneof![4 => literal(), 1 => binary("≡", literal(), formula())].prop_recursive(2, 4, 2, |part| {
        prop_oneof![
            binary("∧", part.clone(), part.clone()),
            binary("∨", part.clone(), part.clone()),
            binary("→", formula(), part.clone()),
            binary("←", part.clone(), formula()),
            conditional(formula(), part),
        ]
    })
}

/// Assertions that all hold in one model, as a contradictory program could give any answer.
fn program() -> impl Strategy<Value = Vec<Formula>> {
    (0..1_u32 << ATOMS, prop::collection::vec(literal(), 0..8), prop::collection::vec(defining(), 1..7)).prop_map(
        |(model, facts, rules)| facts.into_iter().chain(rules).filter(|assertion| assertion.holds(model)).collect(),
    )
}

/// Each row's goal implies the first, so it is a formula that can be read back and checked.
fn check_rows(subject: &Subject, goal: &Formula, models: &[u32]) {
    let (rows, _, _) = subject.trace(&goal.text(), with_steps(30), Default::default());
    for &model in models.iter().filter(|&&model| !goal.holds(model)) {
        let facts: String =
            (0..ATOMS).map(|atom| format!("{}p{atom}.\n", if model >> atom & 1 == 1 { "" } else { "¬" })).collect();
        let world = Subject::new(&facts);
        for row in rows.iter().filter(|row| !row.goal.contains('…')) {
            assert_eq!(
                world.result(&row.goal, with_steps(10_000)),
                "false",
                "row {} of {}: {}",
                row.number,
                goal.text(),
                row.goal
            );
        }
    }
}

#[test]
fn every_verdict_holds_in_every_model() {
    let verdicts = std::cell::Cell::new([0, 0]);
    proptest!(seeded(400), |(assertions in program(), goals in prop::collection::vec(formula(), 4))| {
        let subject = Subject::new(&assertions.iter().map(|assertion| assertion.text() + ".\n").collect::<String>());
        let models: Vec<u32> = (0..1 << ATOMS).filter(|&model| assertions.iter().all(|assertion| assertion.holds(model))).collect();
        for goal in &goals {
            if let Ok(verdict) = subject.result(&goal.text(), with_steps(2_000)).parse::<bool>() {
                prop_assert!(models.iter().all(|&model| goal.holds(model) == verdict), "{}", goal.text());
                verdicts.update(|[falses, trues]| [falses + u32::from(!verdict), trues + u32::from(verdict)]);
                subject.check_observers(&goal.text());
            }
        }
        check_rows(&subject, &goals[0], &models[..1]);
    });
    assert!(verdicts.get().iter().all(|&count| count > 100), "too few goals were decided: {:?}", verdicts.get());
}
