//! The values that are tried for a variable which nothing binds.
//!
//! They are the values that have come up, and some that stand for all others: a Skolem constant, and where numbers are compared,
//! an odd and an even sample from each gap between the program's integers. Whatever would tell apart the values that one
//! of these stands for leaves a gap in the instances.

use dashu_int::IBig;
use rustc_hash::FxHashSet;

use super::{Grounder, Instance};
use crate::reasoner::Theory;
use crate::rule::{Pattern, Source};
use crate::task::{Budget, Spent};
use crate::terms::{Arguments, Literal, Symbol, TermId};

/// The values to try for a goal's variables that stand for some value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Picks {
    None,
    /// Only a witness for each. That may give a model, but a refutation only from general instances.
    Witnesses,
    All,
}

#[derive(Default)]
pub(super) struct Domain {
    known: FxHashSet<TermId>,
    /// Those that no rule has been tried with yet.
    waiting: Vec<TermId>,
    /// The integers that the samples lie between.
    landmarks: FxHashSet<TermId>,
    samples: FxHashSet<TermId>,
    picked: FxHashSet<TermId>,
}

impl Domain {
    pub fn is_sample(&self, term: TermId) -> bool {
        self.samples.contains(&term)
    }

    pub fn is_picked(&self, term: TermId) -> bool {
        self.picked.contains(&term)
    }

    /// Whether all the integers that these stand for are in the same order.
    pub fn is_typical_order(&self, a: TermId, b: TermId) -> bool {
        [(a, b), (b, a)].iter().all(|(one, other)| !self.is_sample(*one) || self.landmarks.contains(other))
    }
}

impl Grounder<'_> {
    pub(super) async fn fill_domain(&mut self, theory: &Theory, budget: &Budget) -> Result<(), Spent> {
        let mut has_numbers = false;
        for rule in &theory.rules {
            budget.spend(rule.clause.size()).await?;
            has_numbers |= rule.clause.conditions.iter().any(|it| it.test.needs_numbers());
            for pattern in rule.clause.patterns() {
                pattern.walk(&mut |part| match part {
                    Pattern::Value(term) => self.notice(*term),
                    Pattern::Apply(symbol, _) => {
                        has_numbers |= matches!(self.reasoner.terms.symbol(*symbol), Symbol::Arithmetic(_));
                    }
                    Pattern::Variable(_) => {}
                });
                let is_ground_call = pattern.computes(&self.reasoner.terms) && pattern.variables().is_empty();
                if is_ground_call && let Some(value) = self.value(pattern, budget).await? {
                    self.notice(value);
                }
            }
        }
        let individual = self.reasoner.terms.symbol_id(Symbol::Individual);
        let enumerates = self.matchers.generating.contains(&individual);
        if has_numbers && (enumerates || self.setup.picks == Picks::All) {
            self.take_samples(enumerates);
        }
        self.pick(theory, budget).await?;
        for number in 0..self.setup.skolem_constants {
            let skolem_constant = self.reasoner.terms.leaf(Symbol::Skolem(number));
            self.notice(skolem_constant);
        }
        Ok(())
    }

    pub fn individuals(&self) -> &FxHashSet<TermId> {
        &self.domain.known
    }

    /// A value that the pattern matches, with a Skolem constant for each variable.
    pub(super) fn example_of(&mut self, pattern: &Pattern) -> Option<TermId> {
        match pattern {
            Pattern::Variable(_) => Some(self.reasoner.terms.leaf(Symbol::Skolem(0))),
            Pattern::Value(term) => Some(*term),
            Pattern::Apply(symbol, _) if self.reasoner.terms.is_computed(*symbol) => None,
            Pattern::Apply(symbol, arguments) => {
                let arguments: Option<Arguments> = arguments.iter().map(|it| self.example_of(it)).collect();
                Some(self.reasoner.terms.apply(*symbol, arguments?))
            }
        }
    }

    pub(super) fn notice(&mut self, term: TermId) {
        if self.domain.known.contains(&term) || self.reasoner.terms.is_formula(term) {
            return;
        }
        let mut todo = vec![term];
        while let Some(term) = todo.pop() {
            if self.domain.known.insert(term) {
                self.domain.waiting.push(term);
                let terms = &self.reasoner.terms;
                todo.extend(terms.arguments(term).iter().filter(|_| !terms.is_computed(terms.head_id(term))));
            }
        }
    }

    pub(super) fn admit_individuals(&mut self) {
        let individual = self.reasoner.terms.symbol_id(Symbol::Individual);
        let waiting = std::mem::take(&mut self.domain.waiting);
        if self.matchers.generating.contains(&individual) {
            for term in waiting {
                let atom = self.reasoner.terms.apply(individual, [term][..].into());
                self.make_possible(atom);
            }
        }
    }

    fn take_samples(&mut self, stand_for_others: bool) {
        let terms = &self.reasoner.terms;
        self.domain.landmarks = self.domain.waiting.iter().copied().filter(|&it| terms.integer(it).is_some()).collect();
        let mut landmarks: Vec<IBig> =
            self.domain.landmarks.iter().filter_map(|&it| terms.integer(it).cloned()).collect();
        landmarks.sort_unstable();
        let lowest = landmarks.first().cloned().unwrap_or(IBig::from(2));
        let above = landmarks.iter().flat_map(|landmark| [landmark + 1, landmark + 2]);
        for value in above.chain([&lowest - 1, &lowest - 2]) {
            let sample = self.reasoner.terms.leaf(Symbol::Integer(value));
            if stand_for_others && !self.domain.landmarks.contains(&sample) {
                self.domain.samples.insert(sample);
            }
            self.notice(sample);
        }
        self.ground.is_selection |= stand_for_others;
    }

    /// Each variable of the goal is one of the known values, an earlier variable's witness, or its own.
    async fn pick(&mut self, theory: &Theory, budget: &Budget) -> Result<(), Spent> {
        if self.setup.picks == Picks::None {
            return Ok(());
        }
        let terms = &self.reasoner.terms;
        let mut values: Vec<TermId> =
            self.domain.waiting.iter().copied().filter(|&it| !terms.contents(it).has_call).collect();
        self.domain.picked.extend(&values);
        for (&variable, &predicate) in &theory.picks {
            let terms = &mut self.reasoner.terms;
            let witness = terms.leaf(Symbol::Witness(variable));
            if self.setup.picks == Picks::Witnesses {
                values.clear();
            }
            values.push(witness);
            let picks: Vec<Literal> =
                values.iter().map(|&it| terms.apply(predicate, [it][..].into()).with_sign(true)).collect();
            self.domain.picked.insert(witness);
            self.notice(witness);
            picks.iter().for_each(|pick| self.make_possible(pick.atom));
            self.keep(Instance::new(Source::Logic, picks), budget).await?;
        }
        Ok(())
    }

    /// Says that an atom's truth depends only on the order of the Skolem constants in it. By Ramsey's theorem a model with
    /// infinitely many Skolem constants has such a part, and such a model extends to any number of them.
    pub async fn make_skolem_constants_alike(&mut self, budget: &Budget) -> Result<(), Spent> {
        let mut atoms: Vec<TermId> = self.mentioned.keys().copied().collect();
        atoms.sort_unstable();
        for atom in atoms {
            budget.spend(1).await?;
            let terms = &mut self.reasoner.terms;
            let mut arguments = Arguments::from(terms.arguments(atom));
            let number = |it: &TermId| if let Symbol::Skolem(number) = terms.head(*it) { Some(*number) } else { None };
            let numbers: Vec<Option<u32>> = arguments.iter().map(number).collect();
            for (argument, number) in arguments.iter_mut().zip(&numbers) {
                let Some(number) = *number else { continue };
                let rank = (0..number).filter(|&lower| numbers.contains(&Some(lower))).count();
                *argument = terms.leaf(Symbol::Skolem(rank as u32));
            }
            let (first, uneven) = (terms.apply(terms.head_id(atom), arguments), terms.leaf(Symbol::Uneven));
            for sign in [true, false].into_iter().filter(|_| first != atom) {
                let literals = vec![atom.with_sign(sign), first.with_sign(!sign), uneven.with_sign(true)];
                self.keep(Instance { is_certain: false, ..Instance::new(Source::Logic, literals) }, budget).await?;
            }
        }
        Ok(())
    }
}
