//! A goal's verdict.

mod answers;
mod by_running;
mod lemma;
mod situations;

use std::sync::Arc;

use tablog_analysis::{Goal, Program, StatementId};

pub use self::answers::Bindings;
pub use self::lemma::Lemma;
pub use self::situations::Situations;
use crate::clausify;
use crate::contested::Signatures;
use crate::contradiction::Contradiction;
use crate::decide::{Decision, Finding, Obstacle};
use crate::ground::{Ground, Instance, Picks};
use crate::proof::Step;
use crate::proof::minimal::{core, is_contradictory};
use crate::reasoner::{Reasoner, Theory};
use crate::relevance::{Part, parts, predicates};
use crate::rule::Source;
use crate::sat::Leaning;
use crate::task::{Budget, Limits, Task};
use crate::terms::{Literal, Symbol};

/// To tell a contradiction in the program from one with the goal.
const STEPS_TO_BLAME: u64 = 3_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// In every model the goal holds with one of these answers.
    Entailed(Vec<Bindings>),
    /// In every model it fails for all values of its variables.
    Refuted,
    Independent(Situations),
    Inconsistent(Contradiction),
    Undecided(Obstacle),
}

impl Verdict {
    pub fn as_str(&self) -> &'static str {
        match self {
            Verdict::Entailed(_) => "entailed",
            Verdict::Refuted => "refuted",
            Verdict::Independent(_) => "independent",
            Verdict::Inconsistent(_) => "inconsistent",
            Verdict::Undecided(_) => "undecided",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conclusion {
    pub verdict: Verdict,
    /// Those that the proof uses, in order.
    pub assertions: Vec<StatementId>,
    /// Empty if there is none, or it is too long.
    pub proof: Vec<Step>,
    pub lemma: Option<Lemma>,
}

impl From<Verdict> for Conclusion {
    fn from(verdict: Verdict) -> Conclusion {
        let (assertions, proof) = match &verdict {
            Verdict::Inconsistent(found) => (found.assertions.clone(), found.proof.clone()),
            _ => Default::default(),
        };
        Conclusion { verdict, assertions, proof, lemma: None }
    }
}

/// `None` if the goal has an error.
pub fn prove(program: Arc<Program>, goal: &Goal, limits: Limits) -> Option<Task<Conclusion>> {
    let goal = goal.tree().map(|_| goal.clone())?;
    Some(Task::new(limits, async move |budget| {
        let mut reasoner = Reasoner::new(program, Some(goal.clone()));
        match reasoner.conclude(&goal, &budget).await {
            Ok(conclusion) => conclusion,
            Err(Obstacle::Consistency) => Verdict::Undecided(Obstacle::Consistency).into(),
            Err(obstacle) => reasoner
                .conclude_by_running(&goal, &budget)
                .await
                .unwrap_or_else(|| Verdict::Undecided(obstacle).into()),
        }
    }))
}

impl Reasoner {
    async fn conclude(&mut self, goal: &Goal, budget: &Budget) -> Result<Conclusion, Obstacle> {
        let tree = &goal.core(&self.program).ok_or(Obstacle::Values)?.tree;
        let mut review = self.review(1, &budget.at_most(budget.left() / 2)).await?;
        if let Some(found) = review.contradictions.pop() {
            return Ok(Verdict::Inconsistent(found).into());
        }
        let mut relevant = Part::default();
        let named: Signatures = predicates(tree).collect();
        parts(&self.program, &named, budget).await?.into_iter().for_each(|part| relevant.absorb(part));
        let (mut is_consistent, mut is_rest_consistent) = (true, true);
        for (part, obstacle) in review.parts {
            is_consistent &= obstacle.is_none();
            if part.predicates.is_disjoint(&relevant.predicates) {
                is_rest_consistent &= matches!(obstacle, None | Some(Obstacle::ClosedWorld));
            } else {
                relevant.absorb(part);
            }
        }
        let theory = self.theory(&relevant.assertions, budget).await?;

        let denied = self.with_goal(&theory, goal, false);
        let failing =
            self.decide_with_picks(&denied, false, &Leaning::default(), &budget.at_most(budget.left() / 2)).await;
        let leaning = match &failing.finding {
            Finding::Contradiction => {
                return Ok(self.proved(goal, &denied, &failing.ground, true, is_consistent, budget).await);
            }
            Finding::Model(model) => Leaning::Toward(model.true_atoms.clone()),
            Finding::Open(_) => Leaning::default(),
        };
        let failing = Decision { ground: Ground::default(), ..failing };

        let supposed = self.with_goal(&theory, goal, true);
        let holding = self.decide_with_picks(&supposed, true, &leaning, budget).await;
        match (&failing.finding, &holding.finding) {
            (_, Finding::Contradiction) => {
                Ok(self.proved(goal, &supposed, &holding.ground, false, is_consistent, budget).await)
            }
            (Finding::Open(obstacle), _) | (_, Finding::Open(obstacle)) => Err(*obstacle),
            (Finding::Model(fails), Finding::Model(holds)) if is_rest_consistent => {
                Ok(Verdict::Independent(self.situations(holds, fails)).into())
            }
            _ => Err(Obstacle::Consistency),
        }
    }

    /// Witnesses alone come first, as they take less work and give a proof without cases.
    async fn decide_with_picks(
        &mut self,
        theory: &Theory,
        holds: bool,
        leaning: &Leaning,
        budget: &Budget,
    ) -> Decision {
        let steps = budget.limits.open_ended_steps;
        if theory.picks.is_empty() {
            return self.decide(theory, if holds { Picks::All } else { Picks::None }, leaning, steps, budget).await;
        }
        let decision = self.decide(theory, Picks::Witnesses, leaning, steps, budget).await;
        if matches!(decision.finding, Finding::Model(_)) {
            return decision;
        }
        let Some(ground) = self.general_refutation(decision, budget).await else {
            return self.decide(theory, Picks::All, leaning, steps, budget).await;
        };
        self.speaks_generally = true;
        Decision { finding: Finding::Contradiction, ground }
    }

    /// Those instances that do not care which values the witnesses are, if they are contradictory on their own.
    async fn general_refutation(&self, decision: Decision, budget: &Budget) -> Option<Ground> {
        let Decision { finding: Finding::Contradiction, mut ground } = decision else { return None };
        ground.instances.retain(|instance| instance.is_certain && instance.is_general);
        let is_pick = |literal: &Literal| matches!(self.terms.head(literal.atom), Symbol::Pick { .. });
        for instance in ground.instances.iter_mut().filter(|instance| instance.source == Source::Goal) {
            let others = instance.literals.iter().copied().zip(instance.roles.clone()).filter(|(it, _)| !is_pick(it));
            let (literals, roles): (Vec<Literal>, _) = others.unzip();
            (instance.literals, instance.roles, instance.values) = (literals.into(), roles, Box::default());
        }
        (is_contradictory(&ground.certain(), budget).await == Ok(true)).then_some(ground)
    }

    fn with_goal(&mut self, theory: &Theory, goal: &Goal, holds: bool) -> Theory {
        let mut theory = theory.clone();
        theory.add(clausify::goal(&self.program, &mut self.terms, goal, holds));
        theory
    }

    /// `ground` is contradictory, and has the goal's negation if the goal `holds`.
    async fn proved(
        &mut self,
        goal: &Goal,
        theory: &Theory,
        ground: &Ground,
        holds: bool,
        is_consistent: bool,
        budget: &Budget,
    ) -> Conclusion {
        let mut instances = ground.certain();
        let of_program: Vec<&Instance> = instances.iter().copied().filter(|it| it.source != Source::Goal).collect();
        // The goal's terms may have led to a contradiction that the review did not reach.
        if !is_consistent && is_contradictory(&of_program, &budget.extra(STEPS_TO_BLAME)).await == Ok(true) {
            return Verdict::Inconsistent(self.contradiction(of_program, ground.is_whole(), budget).await).into();
        }
        if holds {
            answers::narrow(&mut instances, budget).await;
        }
        let instances = core(instances, budget).await.instances;
        let verdict = if holds { Verdict::Entailed(self.answers(&instances)) } else { Verdict::Refuted };
        let evaluations = self.evaluations(&instances, budget).await;
        let assertions = evaluations.assertions(&instances);
        let proof = self.proof(&instances, &evaluations, budget).await;
        let lemma = self.lemma(goal, theory, &instances, holds, budget).await;
        Conclusion { verdict, assertions, proof, lemma }
    }
}
