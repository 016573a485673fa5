//! Answers goals in the background.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;
use tablog_analysis::{Diagnostic, Goal, Program, StatementId};
use tablog_engine::{Driver, Limit, Outcome, Status};
use tablog_ide::diagnostics::wrong_answer;
use tablog_ide::goal_result::{Budget, GoalResult};
use tokio::sync::{Notify, watch};

use super::scheduler::{Job, Scheduler, Usage};

/// A goal of one snapshot. Its search stops when the last copy of `result` is dropped.
#[derive(Clone)]
pub struct RunningGoal {
    pub goal: Goal,
    pub broken: Vec<StatementId>,
    pub result: watch::Receiver<GoalResult>,
    /// It is set before the result is.
    is_false_by_listing: Arc<AtomicBool>,
    fingerprint: u64,
}

impl RunningGoal {
    pub fn wrong_answer(&self, program: &Program) -> Option<Diagnostic> {
        let (id, result) = (self.goal.id?, self.result.borrow());
        wrong_answer(
            program,
            id,
            &result.for_pin(&program.pinned(id)?, self.is_false_by_listing.load(Ordering::Acquire)),
        )
    }

    pub async fn finished(&self) {
        let _ = self.result.clone().wait_for(|result| result.outcome.is_some()).await;
    }
}

/// Starts searches, and says when one has something new to show.
#[derive(Clone)]
pub struct GoalRunner {
    pub scheduler: Scheduler,
    pub changed: Arc<Notify>,
}

impl GoalRunner {
    /// Runs the goals that `budget` gives one for, but takes over each earlier search that nothing it depends on has
    /// changed for. `None` if the program is outdated before they are all started.
    pub fn run_all(
        &self,
        program: &Arc<Program>,
        budget: impl Fn(&Goal) -> Option<Budget>,
        earlier: &[RunningGoal],
        is_outdated: impl Fn() -> bool,
    ) -> Option<Vec<RunningGoal>> {
        let reusable = earlier.iter().filter(|earlier| !earlier.result.borrow().has_given_way);
        let known: FxHashMap<u64, &RunningGoal> = reusable.map(|earlier| (earlier.fingerprint, earlier)).collect();
        let goals =
            program.goals().filter(|goal| goal.tree().is_some()).filter_map(|goal| Some((budget(&goal)?, goal)));
        goals.map(|(budget, goal)| (!is_outdated()).then(|| self.run_or_reuse(program, goal, budget, &known))).collect()
    }

    pub fn run(&self, program: &Arc<Program>, goal: Goal, budget: Budget) -> RunningGoal {
        self.run_or_reuse(program, goal, budget, &FxHashMap::default())
    }

    fn run_or_reuse(
        &self,
        program: &Arc<Program>,
        goal: Goal,
        budget: Budget,
        known: &FxHashMap<u64, &RunningGoal>,
    ) -> RunningGoal {
        let dependencies = program.dependencies(&goal);
        let start = || {
            let (sender, receiver) = watch::channel(GoalResult::pending(budget));
            let is_false_by_listing = Arc::<AtomicBool>::default();
            self.scheduler.add(GoalJob {
                driver: budget.driver(program.clone(), &goal),
                program: program.clone(),
                budget,
                result: sender,
                is_false_by_listing: is_false_by_listing.clone(),
                changed: self.changed.clone(),
            });
            (receiver, is_false_by_listing)
        };
        let (result, is_false_by_listing) = known
            .get(&dependencies.fingerprint)
            .filter(|earlier| earlier.result.borrow().budget == budget)
            .map_or_else(start, |earlier| (earlier.result.clone(), earlier.is_false_by_listing.clone()));
        RunningGoal {
            goal,
            broken: dependencies.broken,
            result,
            is_false_by_listing,
            fingerprint: dependencies.fingerprint,
        }
    }
}

struct GoalJob {
    driver: Driver,
    program: Arc<Program>,
    budget: Budget,
    result: watch::Sender<GoalResult>,
    is_false_by_listing: Arc<AtomicBool>,
    changed: Arc<Notify>,
}

impl GoalJob {
    fn publish(&self, change: impl FnOnce(&mut GoalResult)) {
        self.result.send_modify(change);
        self.changed.notify_one();
    }
}

impl Job for GoalJob {
    fn advance(&mut self, usage: Usage) -> bool {
        if self.budget.time.is_some_and(|time| usage.time >= time) {
            self.driver.stop(Limit::Time);
        } else if usage.must_give_way(self.budget.limits.memory_bytes) {
            self.driver.stop(Limit::Memory);
            self.result.send_modify(|result| result.has_given_way = true);
        }
        if let Some(answer) = self.driver.advance() {
            self.publish(|result| result.answers.push(answer));
        }
        let is_done = self.driver.is_over();
        if is_done {
            self.is_false_by_listing.store(self.driver.search().is_false_by_listing(), Ordering::Release);
            let recurrence = self.driver.search().recurrence().cloned();
            let recurring = recurrence.as_ref().and_then(|recurrence| self.program.anchor(recurrence.assertion));
            self.publish(|result| {
                (result.outcome, result.recurrence, result.recurring) =
                    (Some(self.driver.outcome()), recurrence, recurring)
            });
        }
        !is_done
    }

    fn bytes(&self) -> usize {
        self.driver.bytes()
    }

    fn is_abandoned(&self) -> bool {
        self.result.is_closed()
    }
}

impl Drop for GoalJob {
    /// A search that has panicked must not look as if it were still running.
    fn drop(&mut self) {
        if !self.result.is_closed() && self.result.borrow().outcome.is_none() {
            self.publish(|result| result.outcome = Some(Outcome { status: Status::Error, ..self.driver.outcome() }));
        }
    }
}
