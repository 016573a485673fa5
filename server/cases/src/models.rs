//! What holds in every case, and the cases that the disjunctions leave open.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_analysis::{Definition, Effect, Program, StatementId};

use crate::contradiction::Contradiction;
use crate::decide::{Decision, Finding, Obstacle};
use crate::ground::{Direction, Instance, Picks, Reach, Setup};
use crate::proof::minimal::solver;
use crate::proof::propagate::Propagator;
use crate::reasoner::{Reasoner, Theory};
use crate::rule::{Pattern, Source};
use crate::sat::{Leaning, Sat};
use crate::task::{Budget, Limits, Spent, Task};
use crate::terms::Literal;

/// A program with no more instances than this gets them all, which also shows what follows only backward.
const FEW_INSTANCES: usize = 20_000;
/// Of a search without an end, only so many are looked at.
const MOST_UNFINISHED_INSTANCES: usize = 500;
/// A case found later may make an earlier one needless, so more are found than are wanted.
const LEAST_CASES_FOUND: usize = 500;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Models {
    Found(Overview),
    Inconsistent(Contradiction),
    Undecided(Obstacle),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overview {
    /// The literals that hold in every case, without the false closed atoms.
    pub always: Vec<String>,
    /// Empty if no disjunction is left open.
    pub cases: Vec<Case>,
    pub has_more_cases: bool,
    /// Whether the program is known to be consistent.
    pub has_model: bool,
    /// If not, more may follow, and a case may be impossible.
    pub is_complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// The alternatives taken, each with the assertion that offers it.
    pub choices: Vec<(String, Option<StatementId>)>,
    pub consequences: Vec<String>,
}

/// An alternative, and the instance that offers it.
type Choice = (Literal, usize);

pub fn models(program: Arc<Program>, most_cases: usize, limits: Limits) -> Task<Models> {
    Task::new(limits, async move |budget| {
        let found = Reasoner::new(program, None).models(most_cases, &budget).await;
        found.unwrap_or_else(|spent| Models::Undecided(spent.into()))
    })
}

impl Reasoner {
    async fn models(&mut self, most_cases: usize, budget: &Budget) -> Result<Models, Spent> {
        if let Some(found) = self.review(1, budget).await?.contradictions.pop() {
            return Ok(Models::Inconsistent(found));
        }
        let defines_a_predicate = |it: &Definition| !matches!(it.effect, Effect::Equals(_));
        let logics = self.program.logics().filter(|(_, logic)| logic.definitions.iter().any(defines_a_predicate));
        let assertions: BTreeSet<StatementId> =
            logics.map(|(id, _)| id).filter(|id| !self.program.is_library(id.file)).collect();
        let theory = self.theory(&assertions, budget).await?;

        let reach = if has_few_instances(&theory) { Reach::Everything } else { Reach::Refutable };
        let mut decision = self.chain(&theory, Direction::Forward, reach, budget).await;
        if theory.computes && matches!(decision.finding, Finding::Open(_)) {
            decision = self.chain(&theory, Direction::OnDemand, reach, budget).await;
        }
        let Decision { finding, ground } = &decision;
        let mut instances = ground.certain();
        match finding {
            Finding::Contradiction => {
                return Ok(Models::Inconsistent(self.contradiction(instances, ground.is_whole(), budget).await));
            }
            Finding::Open(obstacle) if !ground.is_saturated && !theory.computes => {
                return Ok(Models::Undecided(*obstacle));
            }
            _ if !ground.is_saturated => instances.truncate(theory.rules.len() + MOST_UNFINISHED_INSTANCES),
            _ => {}
        }

        let mut sat = solver(&instances, Leaning::default(), budget).await?;
        let always = always_true(&mut sat, &instances, budget).await?;
        let (cases, has_more_cases) = self.cases(&mut sat, &instances, &always, most_cases, budget).await?;
        let has_model = matches!(finding, Finding::Model(_));
        let is_complete = has_model && !ground.is_selection;
        Ok(Models::Found(Overview { always: self.listed(always), cases, has_more_cases, has_model, is_complete }))
    }

    async fn chain(&mut self, theory: &Theory, direction: Direction, reach: Reach, budget: &Budget) -> Decision {
        let setup = Setup { direction, reach, picks: Picks::None, skolem_constants: 1 };
        let allowance = theory.allowance(budget.limits.open_ended_steps / 2, &budget.at_most(budget.left() / 3));
        self.attempt(theory, setup, &Leaning::default(), &allowance).await
    }

    /// Also returns whether there are more.
    async fn cases(
        &self,
        sat: &mut Sat,
        instances: &[&Instance],
        always: &[Literal],
        most: usize,
        budget: &Budget,
    ) -> Result<(Vec<Case>, bool), Spent> {
        let mut state = Propagator::new(instances);
        always.iter().for_each(|&literal| state.assume(literal));
        state.propagate();
        let base = state.trail.len();
        let disjunctions: Vec<usize> = (0..instances.len()).filter(|&it| state.open_literals(it).is_some()).collect();

        let mut found: Vec<(Vec<Choice>, FxHashSet<Literal>)> = Vec::new();
        let mut path: Vec<Choice> = Vec::new();
        // Each is a choice, with the lengths of the path and the trail before it.
        let mut todo = Vec::new();
        let offer = |state: &mut Propagator, depth: usize, todo: &mut Vec<_>| {
            let (index, options) = disjunctions.iter().find_map(|&it| Some((it, self.options(state, it)?)))?;
            todo.extend(options.into_iter().rev().map(|option| ((option, index), depth, state.trail.len())));
            Some(())
        };
        offer(&mut state, 0, &mut todo);
        while found.len() <= most.max(LEAST_CASES_FOUND)
            && let Some((choice, depth, length)) = todo.pop()
        {
            path.truncate(depth);
            path.push(choice);
            state.undo(length);
            state.assume(choice.0);
            let assumed: Vec<_> = path.iter().map(|&(literal, _)| sat.assumption(literal)).collect();
            budget.spend(std::mem::take(&mut state.work) + found.len()).await?;
            if state.propagate().is_some()
                || found.iter().any(|(_, facts)| facts.iter().all(|&fact| state.holds(fact)))
                || !sat.is_satisfiable(&assumed, budget).await?
            {
                continue;
            }
            if offer(&mut state, path.len(), &mut todo).is_none() {
                let facts: FxHashSet<Literal> = state.trail[base..].iter().map(|&(fact, _)| fact).collect();
                found.retain(|(_, earlier)| !facts.is_subset(earlier));
                found.push((path.clone(), facts));
            }
        }

        let has_more = found.len() > most || !todo.is_empty();
        let case = |(path, mut facts): (Vec<Choice>, FxHashSet<Literal>)| {
            let choice = |(literal, index): Choice| {
                facts.remove(&literal);
                (self.show(literal), if let Source::Assertion(id) = instances[index].source { Some(id) } else { None })
            };
            Case { choices: path.into_iter().map(choice).collect(), consequences: self.listed(facts) }
        };
        Ok((found.into_iter().take(most).map(case).collect(), has_more))
    }

    /// The alternatives of a disjunction about named individuals whose conditions hold, if none is known to be true.
    fn options(&self, state: &mut Propagator, index: usize) -> Option<Vec<Literal>> {
        let (instance, open) = (state.instances[index], state.open_literals(index)?);
        let is_written_so =
            instance.literals.iter().zip(&instance.roles).all(|(it, role)| role.is_alternative || state.holds(!*it));
        // `p ← ¬q` is one too, but `p(x) ≡ ¬q(x)` would make cases of everybody.
        let is_implied = instance.is_restricted && open.iter().all(|literal| literal.is_positive);
        let mut arguments = open.iter().flat_map(|literal| self.terms.arguments(literal.atom));
        ((is_written_so || is_implied) && !arguments.any(|&it| self.terms.is_skolem_constant(it))).then_some(open)
    }

    /// By predicate, with the true atoms first.
    fn listed(&self, literals: impl IntoIterator<Item = Literal>) -> Vec<String> {
        let is_news = |it: &Literal| it.is_positive || !self.is_closed(self.terms.head_id(it.atom));
        let mut literals: Vec<Literal> =
            literals.into_iter().filter(|it| self.terms.is_written(it.atom) && is_news(it)).collect();
        literals.sort_by_key(|it| (self.terms.head_id(it.atom), !it.is_positive, self.terms.arguments(it.atom)));
        literals.into_iter().map(|literal| self.show(literal)).collect()
    }
}

fn has_few_instances(theory: &Theory) -> bool {
    let patterns = theory.rules.iter().flat_map(|rule| rule.clause.patterns());
    let values: FxHashSet<_> =
        patterns.filter_map(|it| if let Pattern::Value(term) = it { Some(term) } else { None }).collect();
    let instances = theory.rules.iter().map(|it| (values.len() + 1).saturating_pow(it.clause.variables().len() as u32));
    !theory.computes && instances.fold(0, usize::saturating_add) <= FEW_INSTANCES
}

/// `leaning_false` has the instances. Each model that is found rules out all the candidates that are false in it.
async fn always_true(leaning_false: &mut Sat, instances: &[&Instance], budget: &Budget) -> Result<Vec<Literal>, Spent> {
    let mut leaning_true = solver(instances, Leaning::True, budget).await?;
    let literals: BTreeSet<Literal> = instances.iter().flat_map(|it| it.literals.iter().copied()).collect();
    let mut always = Vec::new();
    for (sat, sign) in [(leaning_false, true), (&mut leaning_true, false)] {
        let mut candidates: Vec<Literal> = literals.iter().copied().filter(|it| it.is_positive == sign).collect();
        while let Some(candidate) = candidates.pop() {
            let denial = [sat.assumption(!candidate)];
            if sat.is_fixed(candidate) || !sat.is_satisfiable(&denial, budget).await? {
                always.push(candidate);
            } else {
                budget.spend(candidates.len()).await?;
                candidates.retain(|&other| sat.holds(other));
            }
        }
    }
    Ok(always)
}
