//! The open documents.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tablog_analysis::Program;
use tablog_ide::goal_actions::{Action, Boost};
use tablog_ide::position::Encoding;
use tablog_syntax::{Placed, Source};
use tokio::sync::watch;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::cases::Cases;
use super::convert;
use super::settings::Settings;
use super::snapshot::Snapshot;
use crate::files::identity;
use crate::project::{Buffers, Project};
use crate::spellings::Spellings;

pub struct Documents {
    open: FxHashMap<Key, Document>,
    settings: Settings,
    pub project: Arc<Mutex<Project>>,
    project_is_outdated: Arc<AtomicBool>,
    /// Of the workspace's folders.
    spellings: Spellings,
}

impl Default for Documents {
    fn default() -> Documents {
        let (project, (open, settings, spellings)) = (Project::of_editor(), Default::default());
        Documents {
            open,
            settings,
            spellings,
            project_is_outdated: project.is_outdated.clone(),
            project: Arc::new(Mutex::new(project)),
        }
    }
}

struct Document {
    uri: Url,
    version: i32,
    path: Option<PathBuf>,
    spellings: Arc<Spellings>,
    source: Source,
    boosts: FxHashMap<String, Boost>,
    previous: Arc<Mutex<Option<Arc<Program>>>>,
    snapshots: watch::Sender<Option<Arc<Snapshot>>>,
}

/// The same for every way in which a client may write one URI.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    File(PathBuf),
    Other(Url),
}

impl Key {
    fn of(uri: &Url) -> Key {
        let Some(path) = path_of(uri) else { return Key::Other(uri.clone()) };
        // Editors disagree on the case of a drive letter.
        let drive_end = path.to_str().and_then(|text| text.find(':')).filter(|&colon| colon <= 2);
        match (path.to_str(), drive_end) {
            (Some(text), Some(end)) => Key::File(PathBuf::from(text[..end].to_ascii_uppercase() + &text[end..])),
            _ => Key::File(path),
        }
    }
}

fn path_of(uri: &Url) -> Option<PathBuf> {
    // `untitled:/a` would convert too.
    (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten()
}

impl Documents {
    /// Returns the document's snapshots as they come. They end when it is closed.
    pub fn open(
        &mut self,
        TextDocumentItem { uri, version, text, .. }: TextDocumentItem,
    ) -> watch::Receiver<Option<Arc<Snapshot>>> {
        let key = Key::of(&uri);
        let path = if let Key::File(path) = &key { Some(identity(path)) } else { None };
        let (snapshots, receiver) = watch::channel(None);
        self.open.insert(
            key.clone(),
            Document {
                spellings: Arc::new(with_documents(&self.spellings, [&uri])),
                uri,
                version,
                path,
                source: Source::new(&text),
                boosts: FxHashMap::default(),
                previous: Arc::default(),
                snapshots,
            },
        );
        self.renew_after_edit(&key, false);
        receiver
    }

    pub fn change(
        &mut self,
        uri: &Url,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        encoding: Encoding,
    ) {
        let key = Key::of(uri);
        let Some(document) = self.open.get_mut(&key) else { return };
        document.version = version;
        let did_read_files = document.reads_files();
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            match range {
                Some(range) => {
                    document.source.edit(convert::span(encoding, document.source.rope(), range).range(), &text)
                }
                None => document.source.replace(&text),
            }
        }
        self.renew_after_edit(&key, did_read_files);
    }

    pub fn close(&mut self, uri: &Url) {
        self.open.remove(&Key::of(uri));
        self.disk_has_changed();
    }

    /// `goal` is the goal's text.
    pub fn boost(&mut self, uri: &Url, goal: String, action: Action) {
        let key = Key::of(uri);
        if let Some(document) = self.open.get_mut(&key) {
            document.boosts.entry(goal).or_default().add(action);
            self.renew(|other, _| *other == key);
        }
    }

    pub fn configure(&mut self, settings: Settings) {
        if self.settings != settings {
            self.settings = settings;
            self.renew_all();
        }
    }

    pub fn change_folders(&mut self, added: &[Url], removed: &[Url]) {
        let mut project = self.project.lock();
        project.folders.retain(|folder| !removed.iter().filter_map(path_of).any(|removed| removed == *folder));
        for folder in added.iter().filter_map(path_of) {
            if !project.folders.contains(&folder) {
                project.folders.push(folder);
            }
        }
        self.spellings = Spellings::default();
        project.folders.iter().for_each(|folder| self.spellings.note(folder));
        drop(project);
        for document in self.open.values_mut() {
            document.spellings = Arc::new(with_documents(&self.spellings, [&document.uri]));
        }
        self.disk_has_changed();
    }

    /// For a request that is about no one document.
    pub fn spellings(&self) -> Spellings {
        with_documents(&self.spellings, self.open.values().map(|document| &document.uri))
    }

    pub fn snapshot(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        self.open.get(&Key::of(uri))?.snapshots.borrow().clone()
    }

    pub fn snapshots(&self) -> Vec<Arc<Snapshot>> {
        self.open.values().filter_map(|document| document.snapshots.borrow().clone()).collect()
    }

    pub fn disk_has_changed(&self) {
        self.project_is_outdated.store(true, Ordering::Relaxed);
        self.renew_all();
    }

    fn renew_all(&self) {
        self.renew(|_, _| true);
    }

    /// A document affects those that read it, and lends its declarations to those that it reads.
    fn renew_after_edit(&self, edited: &Key, did_read_files: bool) {
        let lends = self.open.len() > 1 && (did_read_files || self.open.get(edited).is_some_and(Document::reads_files));
        self.renew(|key, document| key == edited || lends || document.reads_files());
    }

    pub fn buffers(&self) -> Buffers {
        Buffers(self.open.values().filter_map(|open| Some((open.path.clone()?, open.source.clone()))).collect())
    }

    fn renew(&self, is_affected: impl Fn(&Key, &Document) -> bool) {
        let buffers = Arc::new(self.buffers());
        let others = self.open.values().filter_map(|open| Some((open.path.clone()?, (open.uri.clone(), open.version))));
        let open: Arc<FxHashMap<_, _>> = Arc::new(others.collect());
        for (_, document) in self.open.iter().filter(|(key, document)| is_affected(key, document)) {
            document.snapshots.send_replace(Some(Arc::new(Snapshot {
                uri: document.uri.clone(),
                version: document.version,
                path: document.path.clone(),
                source: document.source.clone(),
                settings: self.settings.clone(),
                boosts: document.boosts.clone(),
                buffers: buffers.clone(),
                open: open.clone(),
                spellings: document.spellings.clone(),
                project: self.project.clone(),
                previous: document.previous.clone(),
                program: OnceLock::new(),
                diagnostics: OnceLock::new(),
                goals: watch::Sender::new(None),
                cases: Cases::default(),
            })));
        }
    }
}

fn with_documents<'a>(workspace: &Spellings, uris: impl IntoIterator<Item = &'a Url>) -> Spellings {
    let mut spellings = workspace.clone();
    uris.into_iter().filter_map(path_of).for_each(|path| spellings.note(&path));
    spellings
}

impl Document {
    fn reads_files(&self) -> bool {
        self.source.blocks().iter().any(Placed::has_imports)
    }
}
