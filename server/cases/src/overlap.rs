//! A call on an unbound variable gets a value from each equation that fits, but a ground call only from the first. So where
//! equations overlap, the interpreter may prove what the program does not mean.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_analysis::{Program, Tree};
use tablog_engine::{Limits, ProofStep, Rule, Status};

use crate::contested::equations_may_overlap;
use crate::interpreter::{FOR_AN_ATOM, run};
use crate::relevance::predicates;
use crate::task::Budget;

const FOR_AN_EQUATION: Limits = Limits { steps: Some(20_000), ..FOR_AN_ATOM };

/// Whether a proof has used an equation that is false for the values which its variables got in the end.
pub(crate) async fn misuses_equation(program: &Arc<Program>, uses: &[ProofStep], budget: &Budget) -> bool {
    let mut seen = FxHashSet::default();
    for used in uses.iter().filter(|used| used.rule == Rule::Equality && seen.insert(&used.instance)) {
        let (equation, _) = program.read_goal(&used.instance);
        if equation.tree().is_some_and(|tree| reaches_overlapping_equations(program, tree)) {
            match run(program, &equation, FOR_AN_EQUATION, budget).await {
                Ok((_, Status::False)) => return true,
                Ok(_) => {}
                Err(_) => break,
            }
        }
    }
    false
}

pub(crate) fn reaches_overlapping_equations(program: &Program, goal: &Tree) -> bool {
    let (mut todo, mut seen) = (vec![goal], FxHashSet::default());
    while let Some(tree) = todo.pop() {
        let named = tree.nodes().filter_map(|node| Some((tree.kind(node).name()?.clone(), tree.children(node).len())));
        for (name, arity) in named.chain(predicates(program, tree)).filter(|used| seen.insert(used.clone())) {
            let clauses = program.clauses(&name, arity);
            if equations_may_overlap(program, clauses) {
                return true;
            }
            todo.extend(clauses.chunk_by(|a, b| a.assertion == b.assertion).map(|same| program.tree(&same[0])));
        }
    }
    false
}
