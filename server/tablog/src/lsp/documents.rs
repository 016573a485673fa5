//! The open documents.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use tablog_ide::position::Encoding;
use tablog_syntax::Source;
use tokio::sync::watch;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::convert;
use super::settings::Settings;
use super::snapshot::{Buffers, Cache, Snapshot};
use crate::files::identity;

#[derive(Default)]
pub struct Documents {
    open: FxHashMap<Key, Document>,
    settings: Settings,
    disk_changes: u64,
    pub workspace_folder: PathBuf,
}

struct Document {
    uri: Url,
    version: i32,
    path: Option<PathBuf>,
    source: Source,
    cache: Arc<Mutex<Cache>>,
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
        // `untitled:/a` would convert too.
        let Some(path) = (uri.scheme() == "file").then(|| uri.to_file_path().ok()).flatten() else {
            return Key::Other(uri.clone());
        };
        // Editors disagree on the case of a drive letter.
        let drive_end = path.to_str().and_then(|text| text.find(':')).filter(|&colon| colon <= 2);
        match (path.to_str(), drive_end) {
            (Some(text), Some(end)) => Key::File(PathBuf::from(text[..end].to_ascii_uppercase() + &text[end..])),
            _ => Key::File(path),
        }
    }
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
            Document { uri, version, path, source: Source::new(&text), cache: Arc::default(), snapshots },
        );
        self.renew_with_readers(&key);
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
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            match range {
                Some(range) => {
                    document.source.edit(convert::span(encoding, document.source.rope(), range).range(), &text)
                }
                None => document.source.replace(&text),
            }
        }
        self.renew_with_readers(&key);
    }

    pub fn close(&mut self, uri: &Url) {
        self.open.remove(&Key::of(uri));
        self.disk_has_changed();
    }

    pub fn disk_has_changed(&mut self) {
        self.disk_changes += 1;
        self.renew(|_, document| document.reads_files());
    }

    pub fn configure(&mut self, settings: Settings) {
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.renew(|_, _| true);
        }
    }

    pub fn snapshot(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        self.open.get(&Key::of(uri))?.snapshots.borrow().clone()
    }

    fn renew_with_readers(&self, changed: &Key) {
        self.renew(|key, document| key == changed || document.reads_files());
    }

    fn renew(&self, is_affected: impl Fn(&Key, &Document) -> bool) {
        for (_, document) in self.open.iter().filter(|(key, document)| is_affected(key, document)) {
            let sources =
                self.open.values().filter_map(|open| Some((open.path.clone()?, open.source.clone()))).collect();
            document.snapshots.send_replace(Some(Arc::new(Snapshot {
                uri: document.uri.clone(),
                version: document.version,
                path: document.path.clone(),
                source: document.source.clone(),
                settings: self.settings,
                buffers: Buffers {
                    sources,
                    workspace_folder: self.workspace_folder.clone(),
                    disk_changes: self.disk_changes,
                },
                cache: document.cache.clone(),
                program: OnceLock::new(),
                goals: watch::Sender::new(None),
            })));
        }
    }
}

impl Document {
    fn reads_files(&self) -> bool {
        self.source.blocks().iter().any(|placed| !placed.block.imports().is_empty())
    }
}
