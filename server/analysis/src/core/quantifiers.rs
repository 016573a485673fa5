//! Quantifiers. One that has a head inside it says only what every assertion does, and so is left out.

use std::sync::Arc;

use tablog_syntax::{Connective, Quantifier};

use super::{Bound, Builder, Formula, Statement, sorts};
use crate::{Logic, NodeId, Program};

/// `parts` are the ranges and the formula.
pub(super) fn lower(
    builder: &mut Builder,
    logic: &Logic,
    quantifier: Quantifier,
    variables: &[u32],
    parts: &[NodeId],
) -> NodeId {
    let (bound, children) = bind(builder, logic, variables, parts);
    builder.formula(Formula::Quantified(quantifier, bound), &children)
}

/// Adds the sorts of the variables to the children of what binds them.
pub(super) fn bind(builder: &mut Builder, logic: &Logic, variables: &[u32], parts: &[NodeId]) -> (Bound, Vec<NodeId>) {
    let sorts = sorts::lower(builder, logic, |variable| variables.contains(&variable));
    let children = parts.iter().copied().chain(sorts.iter().map(|sort| sort.condition)).collect();
    (Bound { variables: variables.into(), sorts: sorts.len() as u32 }, children)
}

/// `∀x ∈ t: D` is `x ∈ t → D`.
pub(super) fn lower_defining(builder: &mut Builder, parts: &[NodeId]) -> NodeId {
    let (&formula, ranges) = parts.split_last().expect("a quantifier has a formula");
    let implies = Formula::Connected(Connective::Implies);
    ranges.iter().rfold(formula, |consequent, &range| builder.formula(implies.clone(), &[range, consequent]))
}

impl Statement {
    /// The goal with `∃` before it for all its variables. `None` if it has none, or asks for a value.
    pub fn existential_closure(&self, program: &Program) -> Option<Arc<Statement>> {
        let variables = self.tree.variables_in(self.tree.root());
        if variables.is_empty() || self.value.is_some() {
            return None;
        }
        let mut builder = Builder::new(program);
        self.tree.variables().iter().for_each(|name| _ = builder.new_variable(name.clone()));
        let parts = [self.tree.root()].into_iter().chain(self.sorts.iter().map(|sort| sort.condition));
        let children: Vec<NodeId> = parts.map(|part| builder.copy_from(&self.tree, part)).collect();
        let bound = Bound { variables: variables.into(), sorts: self.sorts.len() as u32 };
        builder.span = self.tree.span(self.tree.root());
        builder.formula(Formula::Quantified(Quantifier::Some, bound), &children);
        let (definitions, sorts, value) = Default::default();
        Some(Arc::new(Statement { tree: builder.tree, definitions, sorts, value, spellings: self.spellings.clone() }))
    }
}
