//! The work that follows each edit: diagnostics first, then goals, then what the goals show to be wrong.

use std::sync::Arc;

use futures::StreamExt;
use futures::stream::FuturesUnordered;
use tablog_analysis::Code;
use tokio::sync::watch;
use tower_lsp::lsp_types::{Diagnostic, NumberOrString, Url};

use super::convert::Converter;
use super::goals::RunningGoal;
use super::session::{Session, compute};
use super::snapshot::{SHORT_WAIT, Snapshot};

type Snapshots = watch::Receiver<Option<Arc<Snapshot>>>;

struct Follower {
    session: Arc<Session>,
    uri: Url,
    goals: Arc<[RunningGoal]>,
    /// What the client has, and for which version.
    published: Option<(i32, Vec<Diagnostic>)>,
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
    let Follower { session, uri, goals, .. } = follower;
    drop((goals, snapshots));
    let _turn = session.publishing.lock().await;
    if session.converter(&uri).is_none() {
        session.client.publish_diagnostics(uri, Vec::new(), None).await;
    }
}

impl Follower {
    async fn take_up(&mut self, snapshot: Arc<Snapshot>, mut later: Snapshots) {
        // With the same version it is another file or a setting that has changed, which the client does not know.
        let is_unprompted = self.published.as_ref().is_some_and(|(version, _)| *version == snapshot.version);
        // A `wrong-answer` would flicker at each keystroke if it were taken away until its goal has run again.
        let wrong_answer = Some(NumberOrString::String(Code::WrongAnswer.as_str().to_owned()));
        let shows_wrong_answer =
            self.published.iter().flat_map(|(_, all)| all).any(|diagnostic| diagnostic.code == wrong_answer);
        if !shows_wrong_answer {
            self.publish(&snapshot).await;
        }
        let Some(goals) = self.start_goals(&snapshot, later.clone()).await else { return };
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
        let mut unfinished: FuturesUnordered<_> = goals.iter().filter(is_pinned).map(RunningGoal::finished).collect();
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
        let convert = move || {
            converter.snapshot.diagnostics().iter().map(|found| converter.diagnostic(found)).collect::<Vec<_>>()
        };
        let Ok(found) = compute(convert).await else { return };
        let news = Some((snapshot.version, found.clone()));
        let _turn = self.session.publishing.lock().await;
        let is_current =
            self.session.converter(&self.uri).is_some_and(|current| Arc::ptr_eq(&current.snapshot, snapshot));
        if is_current && self.published != news {
            self.published = news;
            self.session.client.publish_diagnostics(self.uri.clone(), found, Some(snapshot.version)).await;
        }
    }

    async fn start_goals(&mut self, snapshot: &Arc<Snapshot>, later: Snapshots) -> Option<Arc<[RunningGoal]>> {
        let (runner, current, earlier) = (self.session.runner.clone(), snapshot.clone(), self.goals.clone());
        let is_outdated = move || later.has_changed().unwrap_or(true);
        let start = move || {
            runner.run_all(
                current.program(),
                |goal| current.runs(goal).then(|| current.budget(goal)),
                &earlier,
                is_outdated,
            )
        };
        self.goals = compute(start).await.ok()??.into();
        snapshot.goals.send_replace(Some(self.goals.clone()));
        Some(self.goals.clone())
    }
}
