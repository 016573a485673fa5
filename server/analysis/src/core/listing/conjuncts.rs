//! Pushes `¬` inward, one connective at a time.

use tablog_syntax::{Connective, Quantifier};

use crate::NodeId;
use crate::core::{Formula, Tree};

/// A subformula, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Conjunct {
    pub node: NodeId,
    pub sign: bool,
}

pub(super) enum Shape {
    All(Vec<Conjunct>),
    /// A disjunction of conjunctions.
    Any(Vec<Vec<Conjunct>>),
    /// This `∃` holds, or this `∀` does not.
    Exists(NodeId),
    Literal(Conjunct),
}

impl Conjunct {
    pub(super) fn positive(node: NodeId) -> Conjunct {
        Conjunct { node, sign: true }
    }

    /// Whether it is not written, but comes from the declaration of a variable.
    pub fn is_sort(self, tree: &Tree) -> bool {
        tree.parent(self.node).is_some_and(|binder| tree.written_and_sorts(binder).1.contains(&self.node))
    }

    /// Its parts that are no conjunctions.
    pub fn flattened(self, tree: &Tree) -> Vec<Conjunct> {
        match self.shape(tree) {
            Shape::All(parts) => parts.into_iter().flat_map(|part| part.flattened(tree)).collect(),
            Shape::Literal(literal) => vec![literal],
            Shape::Any(_) | Shape::Exists(_) => vec![self],
        }
    }

    pub(super) fn shape(self, tree: &Tree) -> Shape {
        let (children, sign) = (tree.children(self.node), self.sign);
        let child = |position: usize, sign: bool| Conjunct { node: children[position], sign };
        let junction = |is_conjunction: bool, parts: Vec<Conjunct>| match is_conjunction {
            true => Shape::All(parts),
            false => Shape::Any(parts.into_iter().map(|part| vec![part]).collect()),
        };
        if let Some((antecedent, consequent)) = tree.implication(self.node) {
            let parts = vec![Conjunct { node: antecedent, sign: !sign }, Conjunct { node: consequent, sign }];
            return junction(!sign, parts);
        }
        match tree.formula(self.node) {
            Formula::Not => child(0, !sign).shape(tree),
            // The side that holds comes first, as only that can list.
            Formula::Connected(Connective::Iff) if !sign => {
                Shape::Any(vec![vec![child(0, true), child(1, false)], vec![child(1, true), child(0, false)]])
            }
            Formula::Connected(Connective::Iff) => {
                Shape::Any([true, false].map(|truth| vec![child(0, truth), child(1, truth)]).into())
            }
            Formula::Connected(connective) => {
                let parts = (0..children.len()).map(|position| child(position, sign)).collect();
                junction((*connective == Connective::And) == sign, parts)
            }
            Formula::If => {
                Shape::Any(vec![vec![child(0, true), child(1, sign)], vec![child(0, false), child(2, sign)]])
            }
            Formula::Quantified(quantifier, _) if (*quantifier == Quantifier::Some) == sign => Shape::Exists(self.node),
            Formula::Quantified(..) | Formula::Truth(_) | Formula::Atom(_) | Formula::Member | Formula::Test(_) => {
                Shape::Literal(self)
            }
        }
    }
}
