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
            (Flip::Negation | Flip::Antecedent, Polarity::Positive) => Polarity::Negative,
            (Flip::Negation | Flip::Antecedent, Polarity::Negative) => Polarity::Positive,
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
            (Kind::Quantified(Quantifier::All), _) if position + 1 < self.children(parent).len() => {
                Some(Flip::Antecedent)
            }
            _ => None,
        }
    }

    /// Every atom with its polarity, in the order in which they end.
    pub fn atom_polarities(&self, kind: ItemKind) -> Vec<(NodeId, Polarity)> {
        let mut polarities = vec![Polarity::of_item(kind); self.nodes().len()];
        for parent in self.nodes().rev() {
            let outer = polarities[parent.index()];
            for (position, child) in self.children(parent).iter().enumerate() {
                polarities[child.index()] = self.flip(parent, position).map_or(outer, |flip| outer.after(flip));
            }
        }
        self.nodes().filter(|&node| self.kind(node).is_atom()).map(|node| (node, polarities[node.index()])).collect()
    }
}

impl Logic {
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
