//! Plans how a quantifier or a comprehension gets the values of its variables.
//!
//! To prove `∀x: person(x) ∧ x ≠ Ann → young(x)` is to refute `∃x: person(x) ∧ x ≠ Ann ∧ ¬young(x)`. That [`Conjunction`] is taken
//! from the left: `person(x)` *lists* the values of `x`, and for each of them the rest is refuted. Databases call such a formula
//! range-restricted (Nicolas, 1982). A comprehension goes the same way, and keeps the values for which the rest holds.
//!
//! The plan is made a [`Step`] at a time, as each `∨` doubles it. The engine compiles the steps that a run comes to, and the
//! warning `no-range` looks for one that is stuck.

mod conjuncts;
mod sources;

use tablog_syntax::{Name, Quantifier};

pub use self::conjuncts::Conjunct;
use self::conjuncts::Shape;
pub(crate) use self::sources::Openness;
pub use self::sources::{Limit, Source};
use super::{Formula, Node, Tree};
use crate::NodeId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conjunction {
    pub conjuncts: Vec<Conjunct>,
    /// The variables that have no value yet.
    pub unlisted: Vec<u32>,
    /// The variables that a solution gives values to. A quantifier has none.
    wanted: Vec<u32>,
    /// Whether a solution that is found twice shows twice.
    keeps_repeats: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// No conjunct needs an unlisted variable.
    Done,
    /// The first conjunct needs none, but the rest does.
    Test(Conjunct, Conjunction),
    /// It has the solutions of each of these.
    Split(Vec<Conjunction>),
    List {
        source: Source,
        /// In the order of the text.
        variables: Vec<u32>,
        rest: Conjunction,
    },
    /// Nothing lists this variable, which the conjunct needs. Without a conjunct, it is a solution that needs it.
    Stuck(u32, Option<Conjunct>),
}

impl Conjunction {
    /// What a counterexample of `∀`, a witness of `∃` or a solution of a comprehension satisfies.
    pub fn of(tree: &Tree, binder: NodeId) -> Conjunction {
        let unlisted = tree.bound(binder).map_or_else(Vec::new, |bound| bound.variables.to_vec());
        let (written, sorts) = tree.written_and_sorts(binder);
        let Node::Formula(Formula::Quantified(quantifier, _)) = tree.kind(binder) else {
            let conjuncts = written[1..].iter().chain(sorts).copied().map(Conjunct::positive).collect();
            return Conjunction { conjuncts, wanted: unlisted.clone(), unlisted, keeps_repeats: true };
        };
        let (&formula, ranges) = written.split_last().expect("a quantifier has a formula");
        let guards_of = |&variable: &u32| {
            ranges.iter().chain(sorts).filter(move |&&guard| tree.variable(tree.children(guard)[0]) == Some(variable))
        };
        let guards = unlisted.iter().flat_map(guards_of).copied().map(Conjunct::positive);
        let conjuncts = guards.chain([Conjunct { node: formula, sign: *quantifier == Quantifier::Some }]).collect();
        Conjunction { conjuncts, unlisted, wanted: Vec::new(), keeps_repeats: false }
    }

    /// The variables that it takes from outside, in the order of their numbers.
    pub fn inputs(&self, tree: &Tree) -> Vec<u32> {
        let mut inputs: Vec<u32> = self.conjuncts.iter().flat_map(|it| tree.variables_in(it.node)).collect();
        inputs.retain(|variable| !self.unlisted.contains(variable));
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    pub(crate) fn next(&self, tree: &Tree, predicates: &impl Fn(&Name) -> Openness) -> Step {
        if self.conjuncts.iter().all(|conjunct| self.unlisted_in(tree, conjunct.node).is_empty()) {
            let missing = self.unlisted.iter().find(|variable| self.wanted.contains(variable));
            return missing.map_or(Step::Done, |&variable| Step::Stuck(variable, None));
        }
        let (first, later) = (self.conjuncts[0], &self.conjuncts[1..]);
        let variables = self.unlisted_in(tree, first.node);
        if variables.is_empty() {
            return Step::Test(first, self.with(&[], later));
        }
        match first.shape(tree) {
            Shape::All(parts) => self.with(&parts, later).next(tree, predicates),
            Shape::Any(sides) => Step::Split(sides.iter().map(|side| self.with(side, later)).collect()),
            Shape::Exists(node) => self.open(tree, node, variables, later),
            Shape::Literal(literal) => {
                let listed = self.source(tree, predicates, literal, later);
                // An open atom may turn out to list nothing.
                let is_sure = listed.as_ref().is_some_and(|(source, _)| !matches!(source, Source::Candidates(_)));
                match (self.sort_of(tree, &variables).filter(|_| !is_sure), listed) {
                    (Some(sort), _) => self.led_by(sort).next(tree, predicates),
                    (None, Some((source, rest))) => self.list(source, variables, &rest),
                    (None, None) => Step::Stuck(variables[0], Some(literal)),
                }
            }
        }
    }

    /// For a first conjunct that is `∃y F`.
    fn open(&self, tree: &Tree, quantifier: NodeId, variables: Vec<u32>, later: &[Conjunct]) -> Step {
        let inner = Conjunction::of(tree, quantifier);
        if !self.keeps_repeats {
            let unlisted = [&self.unlisted[..], &inner.unlisted].concat();
            return Step::Split(vec![Conjunction { unlisted, ..self.with(&inner.conjuncts, later) }]);
        }
        // Two values of `y` make one solution.
        let unlisted = [&variables[..], &inner.unlisted].concat();
        self.list(Source::Distinct(Conjunction { unlisted, wanted: variables.clone(), ..inner }), variables, later)
    }

    fn list(&self, source: Source, variables: Vec<u32>, later: &[Conjunct]) -> Step {
        let mut rest = self.with(&[], later);
        rest.unlisted.retain(|variable| !variables.contains(variable));
        Step::List { source, variables, rest }
    }

    /// The place of the sort of one of these variables, unless a sort comes first already.
    fn sort_of(&self, tree: &Tree, variables: &[u32]) -> Option<usize> {
        let is_for_one = |it: &Conjunct| it.is_sort(tree) && variables.contains(&tree.variables_in(it.node)[0]);
        self.conjuncts.iter().position(is_for_one).filter(|&place| place > 0)
    }

    fn led_by(&self, place: usize) -> Conjunction {
        let mut moved = self.clone();
        moved.conjuncts[..=place].rotate_right(1);
        moved
    }

    fn with(&self, first: &[Conjunct], later: &[Conjunct]) -> Conjunction {
        let (unlisted, wanted) = (self.unlisted.clone(), self.wanted.clone());
        Conjunction { conjuncts: [first, later].concat(), unlisted, wanted, keeps_repeats: self.keeps_repeats }
    }

    /// Each once, in the order of the text.
    pub fn unlisted_in(&self, tree: &Tree, node: NodeId) -> Vec<u32> {
        let mut found = Vec::new();
        for variable in tree.subtree(node).filter_map(|inner| tree.variable(inner)) {
            found.extend((self.unlisted.contains(&variable) && !found.contains(&variable)).then_some(variable));
        }
        found
    }
}
