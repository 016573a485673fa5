//! Small terms that can be matched and unified, for the rules that compare equations.

use rustc_hash::FxHashMap;

use crate::{Kind, NodeId, Tree};

/// Larger sides are not compared, which also bounds the recursion here.
const MOST_NODES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pattern<'a> {
    /// With the number of its equation, so that two equations share none.
    Variable(usize, u32),
    /// `None` is a list cell or `[]`.
    Apply(Option<&'a Kind>, Vec<Pattern<'a>>),
}

impl<'a> Pattern<'a> {
    pub fn new(tree: &'a Tree, node: NodeId, equation: usize) -> Option<Pattern<'a>> {
        (tree.subtree(node).len() <= MOST_NODES).then(|| Pattern::build(tree, node, equation))
    }

    fn build(tree: &'a Tree, node: NodeId, equation: usize) -> Pattern<'a> {
        let mut parts: Vec<Pattern> =
            tree.children(node).iter().map(|&child| Pattern::build(tree, child, equation)).collect();
        match tree.kind(node) {
            Kind::Variable(variable) => Pattern::Variable(equation, *variable),
            Kind::List { has_tail } => {
                let tail = parts.pop_if(|_| *has_tail).unwrap_or(Pattern::Apply(None, Vec::new()));
                parts.into_iter().rev().fold(tail, |tail, head| Pattern::Apply(None, vec![head, tail]))
            }
            kind => Pattern::Apply(Some(kind), parts),
        }
    }

    pub fn is_ground(&self) -> bool {
        matches!(self, Pattern::Apply(_, parts) if parts.iter().all(Pattern::is_ground))
    }

    /// Whether a variable in it may be its own, and so says nothing by its number.
    pub fn has_binder(&self) -> bool {
        match self {
            Pattern::Apply(Some(Kind::Comprehension(_) | Kind::Quantified(_)), _) => true,
            Pattern::Apply(_, parts) => parts.iter().any(Pattern::has_binder),
            Pattern::Variable(..) => false,
        }
    }

    /// Whether this matches all that `other` does.
    pub fn covers(&self, other: &Pattern<'a>) -> bool {
        self.matches(other, &mut Vec::new())
    }

    fn matches<'p>(&'p self, other: &'p Pattern<'a>, bound: &mut Vec<(&'p Pattern<'a>, &'p Pattern<'a>)>) -> bool {
        match (self, other) {
            (Pattern::Variable(..), _) => {
                bound.push((self, other));
                bound.iter().find(|(variable, _)| *variable == self).is_some_and(|(_, value)| *value == other)
            }
            (Pattern::Apply(kind, parts), Pattern::Apply(other_kind, others)) => {
                kind == other_kind
                    && parts.len() == others.len()
                    && parts.iter().zip(others).all(|(part, other)| part.matches(other, bound))
            }
            (Pattern::Apply(..), Pattern::Variable(..)) => false,
        }
    }
}

impl Kind {
    /// Whether it is a built-in term that stands for another, and so is no pattern.
    pub(crate) fn is_computed(&self) -> bool {
        matches!(self, Kind::Arithmetic(_) | Kind::IfTerm) || self.is_computed_list()
    }

    pub(crate) fn is_computed_list(&self) -> bool {
        matches!(self, Kind::Range | Kind::Comprehension(_) | Kind::Set)
    }
}

pub(crate) struct Unifier<'p, 'a> {
    bindings: FxHashMap<&'p Pattern<'a>, &'p Pattern<'a>>,
    /// Shared bindings can make the terms exponentially large.
    work_left: usize,
}

impl<'p, 'a> Unifier<'p, 'a> {
    pub fn of(a: &'p Pattern<'a>, b: &'p Pattern<'a>) -> Option<Unifier<'p, 'a>> {
        let mut unifier = Unifier { bindings: FxHashMap::default(), work_left: 10 * MOST_NODES };
        unifier.compare(a, b, true)?.then_some(unifier)
    }

    /// Whether two patterns are the same under the bindings. `None` if that takes too long to tell.
    pub fn makes_same(&mut self, a: &'p Pattern<'a>, b: &'p Pattern<'a>) -> Option<bool> {
        self.compare(a, b, false)
    }

    fn resolve(&mut self, mut pattern: &'p Pattern<'a>) -> Option<&'p Pattern<'a>> {
        while let Some(&value) = matches!(pattern, Pattern::Variable(..)).then(|| self.bindings.get(pattern)).flatten()
        {
            pattern = value;
        }
        self.work_left = self.work_left.checked_sub(1)?;
        Some(pattern)
    }

    fn compare(&mut self, a: &'p Pattern<'a>, b: &'p Pattern<'a>, may_bind: bool) -> Option<bool> {
        match (self.resolve(a)?, self.resolve(b)?) {
            (Pattern::Apply(kind, parts), Pattern::Apply(other_kind, others)) => {
                let is_alike = kind == other_kind && parts.len() == others.len();
                parts
                    .iter()
                    .zip(others)
                    .try_fold(is_alike, |same, (part, other)| Some(same && self.compare(part, other, may_bind)?))
            }
            (a, b) if a == b => Some(true),
            (variable @ Pattern::Variable(..), value) | (value, variable) => {
                let binds = may_bind && !self.occurs(variable, value)?;
                self.bindings.extend(binds.then_some((variable, value)));
                Some(binds)
            }
        }
    }

    fn occurs(&mut self, variable: &Pattern<'a>, pattern: &'p Pattern<'a>) -> Option<bool> {
        match self.resolve(pattern)? {
            Pattern::Apply(_, parts) => {
                parts.iter().try_fold(false, |found, part| Some(found || self.occurs(variable, part)?))
            }
            other => Some(other == variable),
        }
    }
}
