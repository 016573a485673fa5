//! The conjuncts that can list values.

use tablog_syntax::Name;

use super::{Conjunct, Conjunction};
use crate::core::{Formula, Term, Tree};
use crate::{NodeId, Test};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// `pattern ∈ list`.
    Elements {
        pattern: NodeId,
        list: NodeId,
    },
    /// `pattern = term`.
    Match {
        pattern: NodeId,
        term: NodeId,
    },
    Integers(Limit, Option<Limit>),
    /// The answers of a closed atom.
    Answers(NodeId),
    /// The values for which the program does not plainly refute an open atom, if they are finitely many. The atom is still to
    /// be tested for each.
    Candidates(NodeId),
    /// The solutions of this, each once.
    Distinct(Conjunction),
}

#[derive(Clone, Copy)]
pub(crate) enum Openness {
    Open,
    Closed,
    /// It leads to equations that overlap. A call with a variable gets the values of them all, so each answer is tried again.
    ClosedWithOverlap,
}

/// A lower or upper bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    pub node: NodeId,
    pub is_included: bool,
}

impl Conjunction {
    /// How a literal lists its variables, and the conjuncts that are then left.
    pub(super) fn source(
        &self,
        tree: &Tree,
        predicates: &impl Fn(&Name) -> Openness,
        literal: Conjunct,
        later: &[Conjunct],
    ) -> Option<(Source, Vec<Conjunct>)> {
        let operands = tree.children(literal.node);
        let matches = |pattern: NodeId, term: NodeId| self.is_pattern(tree, pattern) && self.is_known(tree, term);
        let source = match (tree.formula(literal.node), literal.sign) {
            (Formula::Member, true) if matches(operands[0], operands[1]) => elements(tree, operands[0], operands[1]),
            (Formula::Test(Test::Equal), true) | (Formula::Test(Test::NotEqual), false) => {
                let sides = [(operands[0], operands[1]), (operands[1], operands[0])];
                let (pattern, term) = sides.into_iter().find(|&(pattern, term)| matches(pattern, term))?;
                Source::Match { pattern, term }
            }
            (Formula::Test(_), _) => return self.between(tree, literal, later),
            (Formula::Atom(name), true) if operands.iter().all(|&operand| self.is_pattern(tree, operand)) => {
                let again = [&[literal], later].concat();
                match predicates(name) {
                    Openness::Open => return Some((Source::Candidates(literal.node), again)),
                    Openness::ClosedWithOverlap => return Some((Source::Answers(literal.node), again)),
                    Openness::Closed => Source::Answers(literal.node),
                }
            }
            _ => return None,
        };
        Some((source, later.to_vec()))
    }

    fn is_known(&self, tree: &Tree, term: NodeId) -> bool {
        self.unlisted_in(tree, term).is_empty()
    }

    /// Whether only constructors stand above its unlisted variables, so that it matches a value in one way at most.
    fn is_pattern(&self, tree: &Tree, term: NodeId) -> bool {
        match tree.term(term) {
            Term::Variable(_) | Term::List { .. } | Term::Constructor(_) => {
                tree.children(term).iter().all(|&part| self.is_pattern(tree, part))
            }
            _ => self.is_known(tree, term),
        }
    }

    /// For a bound on a variable, if a later conjunct has the other one.
    fn between(&self, tree: &Tree, literal: Conjunct, later: &[Conjunct]) -> Option<(Source, Vec<Conjunct>)> {
        let variable = *self.unlisted_in(tree, literal.node).first()?;
        let known_limit = |it: Conjunct| limit(tree, it, variable).filter(|(_, limit)| self.is_known(tree, limit.node));
        let (is_lower, first) = known_limit(literal)?;
        let mut rest: Vec<Conjunct> = later.iter().flat_map(|conjunct| conjunct.flattened(tree)).collect();
        let place = rest.iter().position(|&it| known_limit(it).is_some_and(|(other, _)| other != is_lower))?;
        let (_, second) = known_limit(rest.remove(place))?;
        let (lower, upper) = if is_lower { (first, second) } else { (second, first) };
        Some((Source::Integers(lower, Some(upper)), rest))
    }

    /// The unlisted variables that have a lower and an upper bound among the conjuncts, and those.
    pub fn bounded_variables(&self, tree: &Tree) -> Vec<(u32, Limit, Limit)> {
        let conjuncts: Vec<Conjunct> = self.conjuncts.iter().flat_map(|conjunct| conjunct.flattened(tree)).collect();
        let mut open = self.clone();
        let mut bounded = Vec::new();
        loop {
            let limits = |&variable: &u32| {
                let all = || conjuncts.iter().filter_map(|&conjunct| limit(tree, conjunct, variable));
                let first = |is_lower: bool| all().find(|it| it.0 == is_lower && open.is_known(tree, it.1.node));
                Some((variable, first(true)?.1, first(false)?.1))
            };
            let Some(next) = open.unlisted.iter().find_map(limits) else { return bounded };
            open.unlisted.retain(|&variable| variable != next.0);
            bounded.push(next);
        }
    }
}

fn elements(tree: &Tree, pattern: NodeId, list: NodeId) -> Source {
    let mut limits = tree.children(list).iter().map(|&node| Limit { node, is_included: true });
    match (tree.term(pattern), tree.term(list), limits.next()) {
        (Term::Variable(_), Term::Range, Some(lower)) => Source::Integers(lower, limits.next()),
        _ => Source::Elements { pattern, list },
    }
}

/// The bound that a literal puts on a variable, and whether it is the lower one.
fn limit(tree: &Tree, literal: Conjunct, variable: u32) -> Option<(bool, Limit)> {
    let (&Formula::Test(test), &[left, right]) = (tree.formula(literal.node), tree.children(literal.node)) else {
        return None;
    };
    let (is_less, is_included) = match if literal.sign { test } else { test.opposite()? } {
        Test::Less => (true, false),
        Test::AtMost => (true, true),
        Test::Greater => (false, false),
        Test::AtLeast => (false, true),
        Test::Equal | Test::NotEqual | Test::Odd | Test::Even | Test::Atomp => return None,
    };
    match [left, right].map(|side| tree.variable(side) == Some(variable)) {
        [true, false] => Some((!is_less, Limit { node: right, is_included })),
        [false, true] => Some((is_less, Limit { node: left, is_included })),
        _ => None,
    }
}
