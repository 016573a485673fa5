//! Makes the procedure for a job, and finds the variables that it needs.

use std::sync::Arc;

use tablog_analysis::NodeId;
use tablog_analysis::core::listing::Source;

use crate::code::listing::{Aim, Element, Job, Listing, Loop};
use crate::code::{Mode, Origin, ProcedureId};
use crate::compile::writer::Writer;
use crate::instruction::Operand;

impl Writer<'_> {
    pub(super) fn listing_procedure(&mut self, binder: NodeId, job: Job, aim: Aim) -> ProcedureId {
        // The procedure keeps the statement, so no other gets its address.
        let key = (Arc::as_ptr(self.statement).addr(), binder, job, aim);
        if let Some(&known) = self.compiler.listings.get(&key) {
            return known;
        }
        let (job, aim) = (key.2.clone(), key.3.clone());
        let variables = self.needed_by(binder, &job, &aim);
        let (arity, mode) = (variables.len(), if aim == Aim::Refute { Mode::Prove } else { Mode::Evaluate });
        let listing = Listing { statement: self.statement.clone(), binder, variables, job, aim };
        let id = self.compiler.add_procedure(Origin::Listing(Arc::new(listing)), arity, mode);
        *self.compiler.listings.entry(key).or_insert(id)
    }

    /// Each is the variable of this frame, unless it is among the `new` ones.
    pub(super) fn arguments_for(&mut self, procedure: ProcedureId, new: &[(u32, Operand)]) -> Vec<Operand> {
        let variables = self.variables_of(procedure).to_vec();
        let argument = |variable: u32| match new.iter().find(|(other, _)| *other == variable) {
            Some(&(_, operand)) => operand,
            None => self.variable(variable),
        };
        variables.into_iter().map(argument).collect()
    }

    /// A number that no variable of this frame has, nor any after it.
    pub(super) fn spare_variable(&self) -> u32 {
        self.variables.keys().map(|variable| variable + 1).fold(self.tree.variables().len() as u32, u32::max)
    }

    fn variables_of(&self, procedure: ProcedureId) -> &[u32] {
        self.compiler.code.procedure(procedure).listed_variables()
    }

    /// No more than it needs, or it would keep the front of a list that it has passed.
    fn needed_by(&self, binder: NodeId, job: &Job, aim: &Aim) -> Box<[u32]> {
        let tree = self.tree;
        let (mut needed, unlisted) = match job {
            Job::Witness => (tree.variables_in(binder), Vec::new()),
            Job::Start { conjunction, .. } | Job::Arbitrary(conjunction) => {
                (conjunction.inputs(tree), conjunction.unlisted.clone())
            }
            &Job::Both(first, second) => ([self.variables_of(first), self.variables_of(second)].concat(), Vec::new()),
            Job::Loop(Loop { source, listed, rest, cursor }) => {
                let own = match *source {
                    Source::Elements { pattern, .. } | Source::Match { pattern, .. } => tree.variables_in(pattern),
                    Source::Integers(..) => vec![cursor + 1],
                    Source::Answers(_) | Source::Candidates(_) | Source::Distinct(_) => Vec::new(),
                };
                ([rest.inputs(tree), own, vec![*cursor]].concat(), [&listed[..], &rest.unlisted].concat())
            }
        };
        if let Aim::Collect { element, then } = aim {
            needed.extend(then.iter().flat_map(|&then| self.variables_of(then)));
            match element {
                Element::Term(node) => needed.extend(tree.variables_in(*node)),
                Element::Tuple(variables) => needed.extend(variables),
            }
        }
        needed.retain(|variable| !unlisted.contains(variable));
        needed.sort_unstable();
        needed.dedup();
        needed.into()
    }
}
