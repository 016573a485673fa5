//! The work that follows each edit: diagnostics first, then goals, then what the goals and reasoning by cases show to be
//! wrong.

use std::sync::Arc;
use std::time::Duration;

use futures::stream::FuturesUnordered;
use futures::{FutureExt, StreamExt};
use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};
use tablog_analysis::Code;
use tokio::sync::{Mutex, watch};
use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use super::cases;
use super::convert::Converter;
use super::goals::RunningGoal;
use super::session::{Session, compute};
use super::snapshot::{SHORT_WAIT, Snapshot};

/// Starting a goal on a long procedure cannot be broken off, and takes a core from the client that is reading the diagnostics,
/// or from the next edit of a burst. So in a long file the goals wait for a moment.
const FEWEST_BLOCKS_TO_PAUSE_FOR: u32 = 2_000;
const PAUSE_PER_BLOCK: Duration = Duration::from_micros(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(15);

type Snapshots = watch::Receiver<Option<Arc<Snapshot>>>;

struct Follower {
    session: Arc<Session>,
    uri: Url,
    /// Locked while a snapshot's goals are being started.
    goals: Arc<Mutex<Arc<[RunningGoal]>>>,
    /// What the client has.
    published: Option<Arc<Published>>,
}

struct Published {
    snapshot: Arc<Snapshot>,
    /// As JSON.
    diagnostics: Box<RawValue>,
    has_wrong_answer: bool,
}

impl Published {
    fn new(converter: Converter) -> serde_json::Result<Published> {
        let later = converter.snapshot.later_diagnostics();
        let all = converter.snapshot.first_diagnostics().iter().chain(&later);
        Ok(Published {
            diagnostics: to_raw_value(&Streamed(all.map(|diagnostic| converter.diagnostic(diagnostic))))?,
            has_wrong_answer: later.iter().any(|found| found.code == Code::WrongAnswer),
            snapshot: converter.snapshot.clone(),
        })
    }
}

/// A list whose items are written as they are made. To make a thousand diagnostics first takes far longer.
struct Streamed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

#[derive(Serialize)]
struct Params<'a> {
    uri: &'a Url,
    diagnostics: &'a RawValue,
    version: i32,
}

/// Keeps one document's diagnostics and goals current until it is closed. Versions that are outdated before their turn
/// comes are passed over.
pub async fn follow(session: Arc<Session>, uri: Url, mut snapshots: Snapshots) {
    let mut follower = Follower { session, uri, goals: Arc::default(), published: None };
    while snapshots.changed().await.is_ok() {
        let snapshot = snapshots.borrow_and_update().clone();
        if let Some(snapshot) = snapshot {
            follower.take_up(snapshot, snapshots.clone()).await;
        }
    }
    let Follower { session, uri, goals, published } = follower;
    drop((goals, published, snapshots));
    let _turn = session.publishing.lock().await;
    if session.converter(&uri).is_none() {
        session.output.notify::<PublishDiagnostics>(&PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }
}

impl Follower {
    async fn take_up(&mut self, snapshot: Arc<Snapshot>, mut later: Snapshots) {
        // With the same version it is another file or a setting that has changed, which the client does not know.
        let is_unprompted = self.published.as_ref().is_some_and(|last| last.snapshot.version == snapshot.version);
        // A `wrong-answer` would flicker at each keystroke if it were taken away until its goal has run again.
        let shows_wrong_answer = self.published.as_ref().is_some_and(|last| last.has_wrong_answer);
        if !shows_wrong_answer {
            self.publish(&snapshot).await;
        }
        // The next edit's diagnostics must not wait while all that these goals reach is gone through.
        let goals = tokio::select! {
            goals = self.start_goals(&snapshot, later.clone()) => goals,
            _ = later.changed() => None,
        };
        let Some(goals) = goals else { return };
        if self.session.abilities().shows_progress && !goals.is_empty() {
            let mut later = later.clone();
            let outdated = async move { _ = later.changed().await };
            tokio::spawn(super::progress::report(self.session.clone(), goals.clone(), outdated));
        }
        if is_unprompted || !goals.is_empty() {
            self.session.runner.changed.notify_one();
        }
        if is_unprompted && self.session.abilities().refreshes_tokens {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.semantic_tokens_refresh().await });
        }

        let is_pinned =
            |running: &&RunningGoal| running.goal.id.is_some_and(|id| snapshot.program().pinned(id).is_some());
        let pinned = goals.iter().filter(is_pinned).map(|running| running.finished().boxed());
        let review = cases::review(&self.session.runner.scheduler, &snapshot).map(FutureExt::boxed);
        let mut unfinished: FuturesUnordered<_> = pinned.chain(review).collect();
        let mut has_news = shows_wrong_answer || !unfinished.is_empty();
        while has_news {
            let _ = tokio::time::timeout(SHORT_WAIT, async { while unfinished.next().await.is_some() {} }).await;
            self.publish(&snapshot).await;
            has_news = tokio::select! {
                _ = later.changed() => false,
                finished = unfinished.next() => finished.is_some(),
            };
        }
    }

    async fn publish(&mut self, snapshot: &Arc<Snapshot>) {
        let converter = Converter { snapshot: snapshot.clone(), abilities: self.session.abilities() };
        let earlier = self.published.clone();
        let convert = move || {
            if let Some(earlier) = earlier {
                cases::carry_over(&earlier.snapshot, &converter.snapshot);
            }
            Published::new(converter)
        };
        let Ok(Ok(new)) = compute(convert).await else { return };
        let _turn = self.session.publishing.lock().await;
        if self.session.converter(&self.uri).is_none_or(|current| !Arc::ptr_eq(&current.snapshot, snapshot)) {
            return;
        }
        let is_known = |last: &Arc<Published>| {
            last.snapshot.version == snapshot.version && last.diagnostics.get() == new.diagnostics.get()
        };
        if !self.published.as_ref().is_some_and(is_known) {
            let params = Params { uri: &self.uri, diagnostics: &new.diagnostics, version: snapshot.version };
            self.session.output.notify::<PublishDiagnostics>(&params);
        }
        // Freeing a long file's last version takes time, which the thread that sends the diagnostics does not have.
        let last = self.published.replace(Arc::new(new));
        tokio::task::spawn_blocking(move || drop(last));
    }

    async fn start_goals(&self, snapshot: &Arc<Snapshot>, later: Snapshots) -> Option<Arc<[RunningGoal]>> {
        let blocks = u32::try_from(snapshot.source.blocks().len()).unwrap_or(u32::MAX);
        if blocks >= FEWEST_BLOCKS_TO_PAUSE_FOR {
            tokio::time::sleep((PAUSE_PER_BLOCK * blocks).min(LONGEST_PAUSE)).await;
        }
        let (runner, snapshot) = (self.session.runner.clone(), snapshot.clone());
        let mut goals = self.goals.clone().lock_owned().await;
        let start = move || {
            let budget = |goal: &_| snapshot.runs(goal).then(|| snapshot.budget(goal));
            let is_outdated = || later.has_changed().unwrap_or(true);
            *goals = runner.run_all(snapshot.program(), budget, &goals, is_outdated)?.into();
            snapshot.goals.send_replace(Some(goals.clone()));
            Some(goals.clone())
        };
        compute(start).await.ok()?
    }
}
