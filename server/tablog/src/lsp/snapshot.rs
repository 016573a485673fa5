//! One version of a document, with all that is computed from it.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};
use tablog_analysis::{Diagnostic, FileId, Goal, LoadError, Loader, Program, StatementId};
use tablog_ide::diagnostics::{diagnostics, inconsistency};
use tablog_ide::goal_actions::Boost;
use tablog_ide::goal_result::{Budget, GoalResult};
use tablog_ide::shared_name::SharedName;
use tablog_syntax::{ItemKind, Name, Source, Span};
use tokio::sync::watch;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::cases::Cases;
use super::goals::RunningGoal;
use super::session::compute;
use super::settings::Settings;
use crate::project::{Buffers, Project};
use crate::spellings::Spellings;

/// Most goals finish within this, and so never flash `⇒ …`.
pub const SHORT_WAIT: Duration = Duration::from_millis(30);
/// A client that cannot be told of later results gets only this one chance.
const LONG_WAIT: Duration = Duration::from_millis(300);

/// A request works on the snapshot that was current when it came, so no result of another text can reach it.
pub struct Snapshot {
    /// As the client wrote it.
    pub uri: Url,
    pub version: i32,
    pub path: Option<PathBuf>,
    pub source: Source,
    pub settings: Settings,
    /// By the goal's text.
    pub boosts: FxHashMap<String, Boost>,
    pub buffers: Arc<Buffers>,
    /// The URI and version of each open file.
    pub open: Arc<FxHashMap<PathBuf, (Url, i32)>>,
    /// For the URIs of the other files.
    pub spellings: Arc<Spellings>,
    pub project: Arc<Mutex<Project>>,
    /// The document's last analysis, which the next one builds on.
    pub previous: Arc<Mutex<Option<Arc<Program>>>>,
    pub program: OnceLock<Arc<Program>>,
    pub diagnostics: OnceLock<Vec<Diagnostic>>,
    /// `None` until the goals are started.
    pub goals: watch::Sender<Option<Arc<[RunningGoal]>>>,
    pub cases: Cases,
}

impl Snapshot {
    /// Analyses the document on first use, so it must not be called on the thread that reads messages.
    pub fn program(&self) -> &Arc<Program> {
        self.program.get_or_init(|| {
            let mut previous = self.previous.lock();
            let program = Program::new(self.path.clone(), self.source.clone(), &mut self.loader(), previous.as_deref());
            previous.insert(Arc::new(program)).clone()
        })
    }

    fn loader(&self) -> SharedFiles<'_> {
        SharedFiles { project: &self.project, buffers: &self.buffers }
    }

    /// Has the workspace's files listed and read again when they are next needed.
    pub fn distrust_disk(&self) {
        self.project.lock().is_outdated.store(true, Ordering::Relaxed);
    }

    /// This program, and every other in the workspace that has a file in which the name means the same.
    pub fn programs_sharing(&self, name: &Name) -> Vec<Arc<Program>> {
        let mut programs = vec![self.program().clone()];
        let mut shared = SharedName::new(self.program(), name);
        let mut searched = FxHashSet::default();
        let mut next = 0;
        while let Some(program) = programs.get(next).cloned() {
            shared.names_in(&program);
            let library = (0..program.files().len() as u32).map(FileId).filter(|&file| program.is_library(file));
            searched.extend(library.filter_map(|file| program.file(file).path.clone()));
            for path in shared.homes().filter(|&path| searched.insert(path.clone())) {
                let dependents = self.project.lock().loader(&self.buffers).dependents_of(path);
                // A module is a program too, with goals of its own.
                for file in dependents.iter().chain([path]) {
                    if !programs.iter().any(|program| has_as_its_own(program, file)) {
                        programs.extend(self.loader().open(file).map(Arc::new));
                    }
                }
            }
            next += 1;
        }
        programs
    }

    /// Those that the text alone shows.
    pub fn first_diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| diagnostics(self.program(), &self.settings.levels))
    }

    /// The contradictions that are known, and those of the goals that have finished.
    pub fn later_diagnostics(&self) -> Vec<Diagnostic> {
        let (program, levels) = (self.program(), &self.settings.levels);
        let running = self.goals.borrow().clone().unwrap_or_default();
        let wrong = running.iter().filter_map(|running| levels.apply(running.wrong_answer(program)?));
        let contradictions = self.cases.contradictions();
        let inconsistent = contradictions.iter().filter_map(|found| levels.apply(inconsistency(program, found)?));
        inconsistent.chain(wrong).collect()
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        [self.first_diagnostics(), &self.later_diagnostics()].concat()
    }

    pub fn budget(&self, goal: &Goal) -> Budget {
        let budget = self.boosts.get(&goal.text()).copied().unwrap_or_default().apply(self.settings.budget);
        goal.id.map_or(budget, |id| budget.for_goal(self.program(), id))
    }

    /// Whether the goal runs on its own, or the user has asked for it.
    pub fn runs(&self, goal: &Goal) -> bool {
        self.settings.automatic_goals || self.boosts.contains_key(&goal.text())
    }

    /// The goals without errors whose blocks meet a range.
    pub fn goals_near(&self, range: Span) -> impl Iterator<Item = Goal> {
        let goals = self.program().statements_near(range).filter(|(_, statement)| statement.kind == ItemKind::Goal);
        goals.map(|(id, _)| self.program().goal(id)).filter(|goal| goal.tree().is_some())
    }

    /// What is known of a goal that runs, and the broken assertions that it depends on.
    pub fn result(&self, goal: &Goal) -> Option<(GoalResult, Vec<StatementId>)> {
        let running = self.goals.borrow().clone().unwrap_or_default();
        match running.binary_search_by_key(&goal.id, |running| running.goal.id) {
            Ok(index) => Some((running[index].result.borrow().clone(), running[index].broken.clone())),
            Err(_) => self.runs(goal).then(|| (GoalResult::pending(self.settings.budget), Vec::new())),
        }
    }

    /// Waits until the goals are started. For an outdated snapshot that may be never.
    pub async fn running_goals(&self) -> Arc<[RunningGoal]> {
        let mut goals = self.goals.subscribe();
        goals.wait_for(Option::is_some).await.ok().and_then(|goals| goals.clone()).unwrap_or_default()
    }

    /// Analyses the document, and gives the goals near a range a moment to finish.
    pub async fn settle(self: &Arc<Self>, range: Span, can_refresh: bool) -> Result<()> {
        let snapshot = self.clone();
        let wanted: Vec<_> = compute(move || snapshot.goals_near(range).map(|goal| goal.id).collect()).await?;
        let finish = async {
            for running in
                self.running_goals().await.iter().filter(|running| wanted.binary_search(&running.goal.id).is_ok())
            {
                running.finished().await;
            }
        };
        if !wanted.is_empty() {
            let _ = tokio::time::timeout(if can_refresh { SHORT_WAIT } else { LONG_WAIT }, finish).await;
        }
        Ok(())
    }
}

fn has_as_its_own(program: &Program, path: &Path) -> bool {
    let mut files = program.files().iter().zip((0..).map(FileId));
    files.any(|(file, id)| file.path.as_deref() == Some(path) && !file.is_context && !program.is_in_module(id))
}

/// Holds the project's lock only while it loads, so that one long analysis does not hold up the others.
pub struct SharedFiles<'a> {
    pub project: &'a Mutex<Project>,
    pub buffers: &'a Buffers,
}

impl SharedFiles<'_> {
    pub fn open(&mut self, path: &Path) -> Option<Program> {
        let (path, source) = self.load(path).ok()?;
        Some(Program::new(Some(path), source, self, None))
    }
}

impl Loader for SharedFiles<'_> {
    fn load(&mut self, path: &Path) -> std::result::Result<(PathBuf, Source), LoadError> {
        self.project.lock().loader(self.buffers).load(path)
    }

    fn reader_of(&mut self, path: &Path) -> Option<PathBuf> {
        self.project.lock().loader(self.buffers).reader_of(path)
    }

    fn default_folder(&self) -> PathBuf {
        self.project.lock().loader(self.buffers).default_folder()
    }

    fn library_folder(&self) -> PathBuf {
        self.project.lock().loader(self.buffers).library_folder()
    }
}
