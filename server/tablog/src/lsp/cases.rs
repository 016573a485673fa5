//! Reasons by cases in the background: for the `inconsistent` warning, and for the verdict on an `unknown` goal.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tablog_analysis::{Code, Fix, Goal, StatementId};
use tablog_cases::{Conclusion, Contradiction, Limits, Task, contradictions, prove};
use tablog_engine::Status;
use tablog_ide::cases::Reasoning;
use tablog_ide::goal_result::GoalResult;
use tokio::sync::watch;
use tokio::time::timeout;

use super::scheduler::{Job, Scheduler, Usage};
use super::snapshot::Snapshot;

/// An editor asks for code actions at each move of the cursor.
const WAIT_FOR_LEMMA: Duration = Duration::from_millis(300);

/// The work stops when the last copy is dropped.
type Pending<T> = watch::Receiver<Option<Arc<T>>>;

/// What is known of one snapshot.
#[derive(Default)]
pub struct Cases {
    contradictions: Mutex<Option<Arc<Vec<Contradiction>>>>,
    /// A hover and the code actions share them.
    conclusions: Mutex<FxHashMap<StatementId, Pending<Conclusion>>>,
}

impl Cases {
    pub fn contradictions(&self) -> Arc<Vec<Contradiction>> {
        self.contradictions.lock().clone().unwrap_or_default()
    }
}

/// Looks for contradictions, until it is dropped. `None` if there is no need. The snapshot must be analysed.
pub fn review(scheduler: &Scheduler, snapshot: &Arc<Snapshot>) -> Option<impl Future<Output = ()> + use<>> {
    let program = snapshot.program();
    if program.denials().all(|id| program.is_library(id.file)) || snapshot.settings.levels.is_off(Code::Inconsistent) {
        return None;
    }
    let (pending, snapshot) = (start(scheduler, contradictions(program.clone(), Limits::BACKGROUND)), snapshot.clone());
    Some(async move {
        let found = result(pending).await;
        *snapshot.cases.contradictions.lock() = Some(found.unwrap_or_default());
    })
}

/// Without this the warning would flicker at each keystroke, as nothing waits for it to be found again.
pub fn carry_over(earlier: &Snapshot, later: &Snapshot) {
    if later.cases.contradictions.lock().is_none() {
        let known = earlier.cases.contradictions();
        let lasting = known.iter().filter(|found| found.outlasts_edit(earlier.program(), later.program()));
        let lasting = Arc::new(lasting.cloned().collect());
        later.cases.contradictions.lock().get_or_insert(lasting);
    }
}

/// `None` unless the goal is `unknown`. The work goes on after `patience`, so a later hover may have the verdict.
pub async fn reasoning(
    scheduler: &Scheduler,
    snapshot: &Snapshot,
    goal: &Goal,
    found: &GoalResult,
    patience: Duration,
) -> Option<Reasoning> {
    let id = goal.id.filter(|_| found.status() == Some(Status::Unknown))?;
    let task = prove(snapshot.program().clone(), goal, Limits::BACKGROUND)?;
    let pending = snapshot.cases.conclusions.lock().entry(id).or_insert_with(|| start(scheduler, task)).clone();
    match timeout(patience, result(pending)).await {
        Ok(conclusion) => conclusion.map(Reasoning::Done),
        Err(_) => Some(Reasoning::Working),
    }
}

pub async fn lemma(scheduler: &Scheduler, snapshot: &Snapshot, goal: &Goal) -> Option<Fix> {
    match reasoning(scheduler, snapshot, goal, &snapshot.result(goal)?.0, WAIT_FOR_LEMMA).await? {
        Reasoning::Done(conclusion) => Some(conclusion.lemma.as_ref()?.fix.clone()),
        Reasoning::Working => None,
    }
}

fn start<T: Send + Sync + 'static>(scheduler: &Scheduler, task: Task<T>) -> Pending<T> {
    let (result, pending) = watch::channel(None);
    scheduler.add(TaskJob { task, result });
    pending
}

/// `None` if the work has panicked.
async fn result<T>(mut pending: Pending<T>) -> Option<Arc<T>> {
    pending.wait_for(Option::is_some).await.ok()?.clone()
}

struct TaskJob<T> {
    task: Task<T>,
    result: watch::Sender<Option<Arc<T>>>,
}

impl<T: Send + Sync> Job for TaskJob<T> {
    fn advance(&mut self, _: Usage) -> bool {
        let Some(result) = self.task.advance() else { return true };
        self.result.send_replace(Some(Arc::new(result)));
        false
    }

    fn bytes(&self) -> usize {
        self.task.bytes()
    }

    fn is_abandoned(&self) -> bool {
        self.result.is_closed()
    }
}
