//! The last resort: what the interpreter proves is entailed too, and it goes much deeper into a computation.

use tablog_analysis::{Goal, StatementId};
use tablog_engine::{Answer, Status};

use super::{Conclusion, Verdict};
use crate::interpreter::{FOR_AN_ATOM, assertion_of, run, trace};
use crate::overlap::{misuses_equation, reaches_overlapping_equations};
use crate::proof::{Reason, Step, StepKind};
use crate::reasoner::Reasoner;
use crate::task::Budget;

/// At most, for the run, and again for its trace.
const STEPS_TO_RUN: u64 = 3_000_000;

impl Reasoner {
    pub(super) async fn conclude_by_running(&self, goal: &Goal, budget: &Budget) -> Option<Conclusion> {
        let budget = &budget.extra(STEPS_TO_RUN.min(budget.limits.open_ended_steps));
        let (verdict, answer) = match run(&self.program, goal, FOR_AN_ATOM, budget).await.ok()? {
            (Some(answer), _) => (Verdict::Entailed(vec![answer.bindings.clone()]), Some(answer)),
            (None, Status::False) => (Verdict::Refuted, None),
            _ => return None,
        };
        if !self.holds_of_values(goal, answer.as_ref(), budget).await? {
            return None;
        }
        let uses = trace(&self.program, goal, answer.is_none(), &budget.extra(STEPS_TO_RUN)).await;
        if misuses_equation(&self.program, &uses, &budget.extra(STEPS_TO_RUN)).await {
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

    /// Where equations overlap, the goal is run again with its answer put in.
    async fn holds_of_values(&self, goal: &Goal, answer: Option<&Answer>, budget: &Budget) -> Option<bool> {
        let (program, variables) = (&self.program, goal.tree()?.variables().len());
        if variables == 0 || !reaches_overlapping_equations(program, goal.tree()?) {
            return Some(true);
        }
        let answer = answer.filter(|answer| answer.bindings.len() == variables && !answer.is_cut)?;
        let bindings: String = answer.bindings.iter().map(|(name, value)| format!("{name} = ({value}) ∧ ")).collect();
        let (instance, _) = program.read_goal(&format!("{bindings}({})", goal.text()));
        Some(run(program, &instance, FOR_AN_ATOM, &budget.extra(STEPS_TO_RUN)).await.ok()?.1 == Status::True)
    }
}
