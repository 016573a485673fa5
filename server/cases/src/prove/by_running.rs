//! The last resort: what the interpreter proves is entailed too, and it goes much deeper into a computation.

use tablog_analysis::{Goal, StatementId};
use tablog_engine::Status;

use super::{Conclusion, Verdict};
use crate::interpreter::{FOR_AN_ATOM, Ran, Trace, assertion_of, run, trace};
use crate::overlap::{misuses_equation, reaches_overlapping_equations};
use crate::proof::{Reason, Step, StepKind};
use crate::reasoner::Reasoner;
use crate::task::Budget;

/// At most, for the run, and again for its trace.
const STEPS_TO_RUN: u64 = 3_000_000;

impl Reasoner {
    pub(super) async fn conclude_by_running(&self, goal: &Goal, budget: &Budget) -> Option<Conclusion> {
        let budget = &budget.extra(STEPS_TO_RUN.min(budget.limits.open_ended_steps));
        let (program, goal) = (&self.program, &goal.core(&self.program)?);
        let Ran { status, answer } = run(program, goal, FOR_AN_ATOM, budget).await.ok()?;
        let verdict = match &answer {
            Some((answer, _)) => Verdict::Entailed(vec![answer.bindings.clone()]),
            None if status == Status::False => Verdict::Refuted,
            None => return None,
        };
        // Where equations overlap, the goal is run again with its answer put in.
        let (variables, may_overlap) = (self.goal_variables.len(), reaches_overlapping_equations(program, goal));
        if variables > usize::from(goal.value.is_some()) && may_overlap {
            let (_, instance) = answer.as_ref().filter(|(it, _)| it.bindings.len() == variables && !it.is_cut)?;
            let again = run(program, instance.as_ref()?, FOR_AN_ATOM, &budget.extra(STEPS_TO_RUN)).await;
            again.ok().filter(|ran| ran.status == Status::True)?;
        }
        let answer = answer.map(|(answer, _)| answer);
        let Trace { uses, tracer } = trace(program, goal, answer.is_none(), &budget.extra(STEPS_TO_RUN)).await;
        if may_overlap && misuses_equation(program, tracer, &budget.extra(STEPS_TO_RUN)).await {
            return None;
        }
        let mut assertions: Vec<StatementId> = uses.iter().filter_map(assertion_of).collect();
        assertions.sort_unstable();
        assertions.dedup();
        let facts = uses.iter().rev().map(|used| Step {
            reason: Reason::Evaluation,
            assertions: assertion_of(used).into_iter().collect(),
            ..Step::new(0, StepKind::Fact, used.instance.clone())
        });
        let answer = answer.filter(|it| !it.bindings.is_empty()).map(|it| it.to_string()).unwrap_or_default();
        let reason = if uses.is_empty() { Reason::Evaluation } else { Reason::Logic };
        let proof = facts.chain([Step { reason, ..Step::new(0, StepKind::Goal, answer) }]).collect();
        Some(Conclusion { verdict, assertions, proof, lemma: None })
    }
}
