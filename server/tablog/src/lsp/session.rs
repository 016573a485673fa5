//! What the handlers share, and the work that follows each edit: diagnostics first, then goals.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::Value;
use tablog_ide::diagnostics::diagnostics;
use tablog_ide::markup::Format;
use tablog_ide::position::Encoding;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ClientCapabilities, Diagnostic, MarkupKind, MessageType, PositionEncodingKind, Url};

use super::convert;
use super::documents::Documents;
use super::goals::{GoalRunner, RunningGoal};
use super::scheduler::Scheduler;
use super::settings::Settings;
use super::snapshot::Snapshot;

/// The least time between two requests that the client fetch its hints again.
const REFRESH_INTERVAL: Duration = Duration::from_millis(50);

pub struct Session {
    pub client: Client,
    pub documents: Mutex<Documents>,
    pub runner: GoalRunner,
    pub abilities: OnceLock<Abilities>,
    /// Held from checking that diagnostics are current until they are sent.
    publishing: tokio::sync::Mutex<()>,
}

/// What the client can do.
#[derive(Clone, Copy)]
pub struct Abilities {
    pub encoding: Encoding,
    pub hover_format: Format,
    pub refreshes_hints: bool,
    pub gives_settings: bool,
    pub watches_files: bool,
}

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Abilities {
        let ClientCapabilities { general, text_document, workspace, .. } = capabilities;
        let encodings = general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let formats = text_document.as_ref().and_then(|text| text.hover.as_ref()?.content_format.as_ref());
        let workspace = workspace.clone().unwrap_or_default();
        Abilities {
            encoding: if encodings.is_some_and(|all| all.contains(&PositionEncodingKind::UTF8)) {
                Encoding::Utf8
            } else {
                Encoding::Utf16
            },
            hover_format: if formats.is_some_and(|all| all.contains(&MarkupKind::Markdown)) {
                Format::Markdown
            } else {
                Format::Plain
            },
            refreshes_hints: workspace.inlay_hint.and_then(|hints| hints.refresh_support) == Some(true),
            gives_settings: workspace.configuration == Some(true),
            watches_files: workspace.did_change_watched_files.and_then(|files| files.dynamic_registration)
                == Some(true),
        }
    }
}

/// Runs work that takes time on another thread. If it panics, the request fails.
pub async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| Error::internal_error())
}

impl Session {
    pub fn new(client: Client) -> Session {
        let runner = GoalRunner { scheduler: Scheduler::start(), changed: Arc::default() };
        Session {
            client,
            documents: Mutex::default(),
            runner,
            abilities: OnceLock::new(),
            publishing: tokio::sync::Mutex::new(()),
        }
    }

    pub fn abilities(&self) -> Abilities {
        *self.abilities.get_or_init(|| Abilities::new(&ClientCapabilities::default()))
    }

    pub fn configure(&self, value: &Value) {
        let (settings, complaints) = Settings::read(value);
        self.documents.lock().configure(settings);
        for complaint in complaints {
            let client = self.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::WARNING, complaint).await });
        }
    }

    /// Keeps one document's diagnostics and goals current until it is closed. Versions that are outdated before their
    /// turn comes are passed over.
    pub async fn follow(self: Arc<Self>, uri: Url, mut snapshots: watch::Receiver<Option<Arc<Snapshot>>>) {
        let mut goals: Arc<[RunningGoal]> = Arc::default();
        while snapshots.changed().await.is_ok() {
            let Some(snapshot) = snapshots.borrow_and_update().clone() else { continue };
            if let Ok(found) = self.diagnose(snapshot.clone()).await {
                self.publish(&uri, Some(&snapshot), found).await;
            }
            if let Ok(Some(started)) = self.start_goals(snapshot.clone(), goals.clone(), snapshots.clone()).await {
                goals = started.into();
                snapshot.goals.send_replace(Some(goals.clone()));
                self.runner.changed.notify_one();
            }
        }
        drop((goals, snapshots));
        self.publish(&uri, None, Vec::new()).await;
    }

    async fn diagnose(&self, snapshot: Arc<Snapshot>) -> Result<Vec<Diagnostic>> {
        let encoding = self.abilities().encoding;
        compute(move || {
            let program = snapshot.program();
            diagnostics(program)
                .into_iter()
                .map(|found| convert::diagnostic(encoding, program, &snapshot.uri, found))
                .collect()
        })
        .await
    }

    /// `snapshot` is `None` for a document that is closed.
    async fn publish(&self, uri: &Url, snapshot: Option<&Arc<Snapshot>>, found: Vec<Diagnostic>) {
        let _turn = self.publishing.lock().await;
        let current = self.documents.lock().snapshot(uri);
        if current.as_ref().map(Arc::as_ptr) == snapshot.map(Arc::as_ptr) {
            self.client.publish_diagnostics(uri.clone(), found, snapshot.map(|snapshot| snapshot.version)).await;
        }
    }

    async fn start_goals(
        &self,
        snapshot: Arc<Snapshot>,
        earlier: Arc<[RunningGoal]>,
        later: watch::Receiver<Option<Arc<Snapshot>>>,
    ) -> Result<Option<Vec<RunningGoal>>> {
        if !snapshot.settings.automatic_goals {
            return Ok(Some(Vec::new()));
        }
        let runner = self.runner.clone();
        let is_outdated = move || later.has_changed().unwrap_or(true);
        compute(move || runner.run_all(snapshot.program(), snapshot.settings.budget, &earlier, is_outdated)).await
    }

    /// Asks the client to fetch its hints again whenever a goal has news.
    pub async fn refresh_hints(self: Arc<Self>) {
        loop {
            self.runner.changed.notified().await;
            let client = self.client.clone();
            // tower-lsp panics on a reply that nobody waits for, so each request gets a task that is never cancelled.
            tokio::spawn(async move { client.inlay_hint_refresh().await });
            tokio::time::sleep(REFRESH_INTERVAL).await;
        }
    }
}
