//! What an assertion defines.

use tablog_syntax::{Connective, Quantifier};

use super::tree::Skeleton;
use crate::{Kind, NodeId, Test, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Definition {
    /// An atom or a call.
    pub head: NodeId,
    pub effect: Effect,
    /// The subformula that says so: the literal, the equivalence or the equation.
    pub node: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The head is true, or false.
    Holds(bool),
    /// The head is equivalent to this formula, or to its negation.
    Rewrites { to: NodeId, negated: bool },
    /// The head equals this term.
    Equals(NodeId),
}

impl Effect {
    pub fn can_refute(self) -> bool {
        matches!(self, Effect::Holds(false) | Effect::Rewrites { .. })
    }
}

/// A formula that must be proved, or refuted, before a definition applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub node: NodeId,
    pub wanted: bool,
    /// Whether it is another part of a disjunction that the definition stands in.
    pub is_alternative: bool,
}

impl Definition {
    /// Outer conditions come first. They are not stored, as `n` alternatives have `n²` of them.
    pub fn conditions<K: Skeleton>(self, tree: &Tree<K>) -> impl Iterator<Item = Condition> {
        let path: Vec<(NodeId, usize)> = tree.path_up(self.node).collect();
        path.into_iter().rev().flat_map(move |(parent, position)| {
            let children = tree.children(parent);
            let (before, after, wanted, is_alternative) = match tree.kind(parent).connective() {
                Some(Connective::Or) => (&children[..position], &children[position + 1..], false, true),
                Some(Connective::Implies) => (&children[..1], &[][..], true, false),
                Some(Connective::ImpliedBy) => (&children[1..], &[][..], true, false),
                None if tree.kind(parent).is_if_formula() => (&children[..1], &[][..], position == 1, false),
                None if tree.kind(parent).is_universal() => (&children[..position], &[][..], true, false),
                _ => (&[][..], &[][..], true, false),
            };
            // A binder without a range is no condition.
            let is_condition =
                move |&&node: &&NodeId| !tree.kind(parent).is_universal() || tree.kind(node).is_predicate();
            before.iter().chain(after).filter(is_condition).map(move |&node| Condition { node, wanted, is_alternative })
        })
    }
}

/// The definitions of an assertion from left to right, or the subformula that is not a defining formula.
pub(crate) fn definitions(tree: &Tree) -> Result<Vec<Definition>, NodeId> {
    definitions_in(tree, tree.root())
}

pub(crate) fn is_defining(tree: &Tree, formula: NodeId) -> bool {
    definitions_in(tree, formula).is_ok()
}

fn definitions_in(tree: &Tree, formula: NodeId) -> Result<Vec<Definition>, NodeId> {
    let mut found = Vec::with_capacity(1);
    let mut todo = vec![formula];
    while let Some(node) = todo.pop() {
        let children = tree.children(node);
        match tree.kind(node) {
            Kind::Connected(Connective::And | Connective::Or) => todo.extend(children.iter().rev()),
            Kind::IfFormula => todo.extend([children[2], children[1]]),
            Kind::Quantified(Quantifier::All) => todo.extend(children.last()),
            _ => match tree.implication(node) {
                Some((_, consequent)) => todo.push(consequent),
                None => found.push(definition(tree, node).ok_or(node)?),
            },
        }
    }
    Ok(found)
}

fn definition(tree: &Tree, node: NodeId) -> Option<Definition> {
    let (head, effect) = match (tree.kind(node), tree.children(node)) {
        (Kind::Test(Test::Equal), &[left, right]) if matches!(tree.kind(left), Kind::Function(_)) => {
            (left, Effect::Equals(right))
        }
        (Kind::Connected(Connective::Iff), &[left, to]) => {
            let (head, sign) = tree.literal(left)?;
            (head, Effect::Rewrites { to, negated: !sign })
        }
        _ => tree.literal(node).map(|(head, sign)| (head, Effect::Holds(sign)))?,
    };
    Some(Definition { head, effect, node })
}
