use tablog_syntax::{Connective, ItemKind, Quantifier};

use crate::{Effect, Kind, Logic, NodeId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Positive,
    Negative,
    Both,
}

impl Polarity {
    pub fn mark(self) -> &'static str {
        match self {
            Polarity::Positive => "⁺",
            Polarity::Negative => "⁻",
            Polarity::Both => "±",
        }
    }

    /// The polarity of a whole assertion or goal.
    pub fn of_item(kind: ItemKind) -> Polarity {
        match kind {
            ItemKind::Assertion => Polarity::Positive,
            ItemKind::Goal => Polarity::Negative,
        }
    }

    pub fn after(self, flip: Flip) -> Polarity {
        match (flip, self) {
            (Flip::Negation | Flip::Antecedent | Flip::Range, Polarity::Positive) => Polarity::Negative,
            (Flip::Negation | Flip::Antecedent | Flip::Range, Polarity::Negative) => Polarity::Positive,
            _ => Polarity::Both,
        }
    }
}

/// Why a subformula's polarity differs from its parent's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flip {
    Negation,
    Antecedent,
    Equivalence,
    IfTest,
    /// The condition of a comprehension is decided.
    Comprehension,
    /// `∀x ∈ t: F` is `∀x: x ∈ t → F`.
    Range,
}

impl Tree {
    /// What changes the polarity on the way from the root down to `node`, outermost first.
    pub fn flips(&self, node: NodeId) -> Vec<Flip> {
        let mut flips: Vec<Flip> = self.path_up(node).filter_map(|(parent, at)| self.flip(parent, at)).collect();
        flips.reverse();
        flips
    }

    fn flip(&self, parent: NodeId, position: usize) -> Option<Flip> {
        match (self.kind(parent), position) {
            (Kind::Not, _) => Some(Flip::Negation),
            (Kind::Connected(Connective::Implies), 0) | (Kind::Connected(Connective::ImpliedBy), 1) => {
                Some(Flip::Antecedent)
            }
            (Kind::Connected(Connective::Iff), _) => Some(Flip::Equivalence),
            (Kind::IfFormula | Kind::IfTerm, 0) => Some(Flip::IfTest),
            (Kind::Comprehension(_), 1) => Some(Flip::Comprehension),
            (Kind::Quantified(Quantifier::All), _) if position + 1 < self.children(parent).len() => Some(Flip::Range),
            _ => None,
        }
    }

    /// Every atom with its polarity, children first. That of `x ∉ u` is the whole's, as for `≠`.
    pub fn atom_polarities(&self, kind: ItemKind) -> Vec<(NodeId, Polarity)> {
        let polarities = self.polarities(Polarity::of_item(kind));
        let atoms = self.nodes().filter(|&node| self.kind(node).is_atom());
        atoms.map(|atom| (atom, polarities[self.as_written(atom).index()])).collect()
    }

    /// For the atom inside `x ∉ u`, which has no text of its own, the negation. Any other node is itself.
    pub fn as_written(&self, node: NodeId) -> NodeId {
        let is_not_member = |&parent: &NodeId| *self.kind(parent) == Kind::Not && self.span(parent) == self.span(node);
        self.parent(node).filter(is_not_member).unwrap_or(node)
    }

    /// Whether it is the `x ∈ t` of `∀x ∈ t: F` or `∃x ∈ t: F`.
    pub fn is_range_of_quantifier(&self, node: NodeId) -> bool {
        let is_binder = |(parent, position): (NodeId, usize)| {
            matches!(self.kind(parent), Kind::Quantified(_)) && position + 1 < self.children(parent).len()
        };
        self.kind(node).is_atom() && self.path_up(node).next().is_some_and(is_binder)
    }

    /// That of each node, by its index.
    pub(crate) fn polarities(&self, of_root: Polarity) -> Vec<Polarity> {
        let mut polarities = vec![of_root; self.nodes().len()];
        for parent in self.nodes().rev() {
            let outer = polarities[parent.index()];
            for (position, child) in self.children(parent).iter().enumerate() {
                polarities[child.index()] = self.flip(parent, position).map_or(outer, |flip| outer.after(flip));
            }
        }
        polarities
    }
}

impl Logic {
    /// That of the whole. Only a goal has no definition.
    pub(crate) fn polarity(&self) -> Polarity {
        Polarity::of_item(if self.definitions.is_empty() { ItemKind::Goal } else { ItemKind::Assertion })
    }

    /// Whether this assertion is just facts and equations, with no condition and no test. Its polarities are obvious.
    pub fn is_unconditional(&self) -> bool {
        let has_condition = |node: NodeId| match self.tree.kind(node) {
            Kind::Connected(connective) => *connective != Connective::And,
            Kind::Quantified(_) => {
                self.tree.children(node).iter().rev().skip(1).any(|&it| self.tree.kind(it).is_atom())
            }
            kind => matches!(kind, Kind::IfFormula | Kind::IfTerm | Kind::Comprehension(_)),
        };
        !self.definitions.is_empty() && !self.tree.nodes().any(has_condition)
    }

    pub(crate) fn is_plain_fact(&self) -> bool {
        self.is_unconditional()
            && self.definitions.iter().all(|definition| matches!(definition.effect, Effect::Holds(_)))
    }
}
