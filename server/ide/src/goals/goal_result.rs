//! What is known of a goal so far, and the line that shows it.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use tablog_analysis::pinned::{Found, Pinned};
use tablog_analysis::{Anchor, Goal, Program, StatementId};
use tablog_engine::{Answer, Driver, Limit, Limits, MAX_INTEGER_BITS, Outcome, Quota, Recurrence, Search, Status};

use crate::text::{counted, place_of, shortened, thousands, visible};

/// The most characters of an answer that stand beside its goal.
const LONGEST_HINT: usize = 100;

/// All that may stop a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub limits: Limits,
    pub time: Option<Duration>,
    pub answers: Option<usize>,
}

impl Budget {
    /// With room for as many answers as it takes to check the goal's pinned result.
    pub fn for_goal(self, program: &Program, goal: StatementId) -> Budget {
        let needed = program.pinned(goal).map_or(0, |pinned| pinned.answers_needed());
        Budget { answers: self.answers.map(|answers| answers.max(needed)), ..self }
    }

    /// The time is left for its owner to watch.
    pub fn driver(&self, program: Arc<Program>, goal: &Goal) -> Driver {
        Driver::new(Search::new(program, goal, self.limits), Quota { answers: self.answers, slices: None })
    }

    /// `stopped after 10,000,000 steps`
    pub fn describe(&self, limit: Limit) -> String {
        match limit {
            Limit::Steps => {
                format!("stopped after {}", counted(self.limits.steps.unwrap_or(u64::from(u32::MAX)), "step"))
            }
            Limit::Time => format!("stopped after {} s", self.time.unwrap_or_default().as_secs_f64()),
            Limit::Memory => format!("stopped at {} MiB of memory", thousands(self.limits.memory_bytes as u64 >> 20)),
            Limit::IntegerSize => {
                format!("stopped at an integer of more than {} bits", thousands(MAX_INTEGER_BITS as u64))
            }
            Limit::CodeSize => "stopped at a formula whose tests are nested too deeply".to_owned(),
            Limit::Interrupt => "interrupted".to_owned(),
        }
    }
}

/// The last word of the flag or setting that raises a limit, if one does.
pub fn option_for(limit: Limit) -> Option<&'static str> {
    match limit {
        Limit::Steps => Some("steps"),
        Limit::Time => Some("timeout"),
        Limit::Memory => Some("memory"),
        Limit::IntegerSize | Limit::CodeSize | Limit::Interrupt => None,
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GoalResult {
    pub answers: Vec<Answer>,
    /// `None` while the search goes on.
    pub outcome: Option<Outcome>,
    pub recurrence: Option<Recurrence>,
    /// For the recurrence's assertion, as a later version of the program may take the result over.
    pub recurring: Option<Anchor>,
    pub budget: Budget,
    /// Whether it was stopped to leave memory to other goals, and so might finish another time.
    pub has_given_way: bool,
}

impl GoalResult {
    pub(crate) fn recurrence_in(&self, program: &Program) -> Option<Recurrence> {
        let recurrence = self.recurrence.clone()?;
        let Some(anchor) = &self.recurring else { return Some(recurrence) };
        Some(Recurrence { assertion: program.anchored(anchor)?, ..recurrence })
    }

    pub fn pending(budget: Budget) -> GoalResult {
        GoalResult {
            answers: Vec::new(),
            outcome: None,
            recurrence: None,
            recurring: None,
            budget,
            has_given_way: false,
        }
    }

    /// The inlay hint. `broken` are the assertions with errors that the goal depends on.
    pub fn hint(&self, program: &Program, broken: &[StatementId]) -> String {
        let stopped = self.outcome.and_then(|outcome| outcome.limit).map(|limit| self.budget.describe(limit));
        let mut hint = match (self.answers.first(), self.outcome) {
            (Some(first), _) => format!("⇒ {}", shortened(&first.to_string(), LONGEST_HINT)),
            (None, None) => "⇒ …".to_owned(),
            (None, Some(outcome)) => format!("⇒ {}", stopped.as_deref().unwrap_or(outcome.status.as_str())),
        };
        match (self.answers.len(), stopped) {
            (1, Some(stopped)) => hint += &format!(" (then {stopped})"),
            (0 | 1, _) => {}
            (count, _) => {
                let is_complete = self.outcome.is_some_and(|outcome| outcome.exhausted);
                hint += &format!(" (+{} more){}", thousands(count as u64 - 1), if is_complete { "" } else { " …" });
            }
        }
        if let Some(&first) = broken.first() {
            hint += &format!(" (without {}, which has an error)", place_of(program, first));
        }
        visible(&hint).into_owned()
    }

    /// The result as `;=` lines would pin it, once the search is over. An answer that is cut cannot be pinned.
    pub fn found(&self) -> Option<Found> {
        let Outcome { status, exhausted, .. } = self.outcome.filter(|outcome| outcome.status != Status::Error)?;
        let answers =
            self.answers.iter().map(|answer| (!answer.is_cut).then(|| answer.to_string())).collect::<Option<_>>()?;
        Some(Found { answers, status: status.as_str(), exhausted })
    }

    /// What a pin is compared with. A pinned `unknown` holds for a goal that is false only by listing its variables' values.
    pub fn for_pin(&self, pinned: &Pinned, is_false_by_listing: bool) -> Cow<'_, GoalResult> {
        if !(is_false_by_listing && pinned.is_unknown()) {
            return Cow::Borrowed(self);
        }
        let outcome = self.outcome.map(|outcome| Outcome { status: Status::Unknown, ..outcome });
        Cow::Owned(GoalResult { outcome, ..self.clone() })
    }

    pub fn status(&self) -> Option<Status> {
        self.outcome.map(|outcome| outcome.status)
    }
}
