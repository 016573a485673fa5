//! One version of a document, with all that is computed from it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tablog_analysis::{LoadError, Loader, Program};
use tablog_syntax::Source;
use tokio::sync::watch;
use tower_lsp::lsp_types::Url;

use super::goals::RunningGoal;
use super::settings::Settings;
use crate::files::{Disk, identity};

/// A request works on the snapshot that was current when it came, so no result of another text can reach it.
pub struct Snapshot {
    /// As the client wrote it.
    pub uri: Url,
    pub version: i32,
    pub path: Option<PathBuf>,
    pub source: Source,
    pub settings: Settings,
    pub buffers: Buffers,
    pub cache: Arc<Mutex<Cache>>,
    pub program: OnceLock<Arc<Program>>,
    /// `None` until the goals are started.
    pub goals: watch::Sender<Option<Arc<[RunningGoal]>>>,
}

/// The open documents, which win over the disk.
#[derive(Default)]
pub struct Buffers {
    pub sources: FxHashMap<PathBuf, Source>,
    /// What a document that is not saved yet reads from.
    pub workspace_folder: PathBuf,
    /// Counts the times that files on the disk were said to have changed.
    pub disk_changes: u64,
}

/// What one version of a document leaves for the next.
#[derive(Default)]
pub struct Cache {
    program: Option<Arc<Program>>,
    disk: Disk,
    disk_changes: u64,
}

impl Snapshot {
    /// Analyses the document on first use, so it must not be called on the thread that reads messages.
    pub fn program(&self) -> &Arc<Program> {
        self.program.get_or_init(|| {
            let cache = &mut *self.cache.lock();
            if std::mem::replace(&mut cache.disk_changes, self.buffers.disk_changes) != self.buffers.disk_changes {
                cache.disk.distrust();
            }
            let mut loader = Overlay { buffers: &self.buffers, disk: &mut cache.disk };
            let program = Program::new(self.path.clone(), self.source.clone(), &mut loader, cache.program.as_deref());
            cache.program.insert(Arc::new(program)).clone()
        })
    }

    /// Waits until the goals are started. For an outdated snapshot that may be never.
    pub async fn running_goals(&self) -> Arc<[RunningGoal]> {
        let mut goals = self.goals.subscribe();
        goals.wait_for(Option::is_some).await.ok().and_then(|goals| goals.clone()).unwrap_or_default()
    }
}

struct Overlay<'a> {
    buffers: &'a Buffers,
    disk: &'a mut Disk,
}

impl Loader for Overlay<'_> {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        match self.buffers.sources.get_key_value(&identity(path)) {
            Some((path, source)) => Ok((path.clone(), source.clone())),
            None => self.disk.load(path),
        }
    }

    fn default_folder(&self) -> PathBuf {
        self.buffers.workspace_folder.clone()
    }
}
