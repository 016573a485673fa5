//! Withholds an edit that has no version if its text has changed while it was computed. The client could not tell.

use rustc_hash::FxHashMap;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Url, WorkspaceEdit};

use super::session::Session;

/// The versions that the open documents had when a request came.
pub struct Versions(FxHashMap<Url, i32>);

impl Versions {
    pub fn now(session: &Session) -> Versions {
        let snapshots = session.documents.lock().snapshots();
        Versions(snapshots.iter().map(|snapshot| (snapshot.uri.clone(), snapshot.version)).collect())
    }

    pub fn check(&self, session: &Session, uri: &Url) -> Result<()> {
        let current = session.documents.lock().snapshot(uri);
        let is_same = match current {
            Some(snapshot) => self.0.get(&snapshot.uri) == Some(&snapshot.version),
            None => !self.0.contains_key(uri),
        };
        if is_same { Ok(()) } else { Err(Error::content_modified()) }
    }

    pub fn check_edit(&self, session: &Session, edit: Option<&WorkspaceEdit>) -> Result<()> {
        let unversioned = edit.into_iter().flat_map(|edit| &edit.changes);
        unversioned.flatten().try_for_each(|(uri, _)| self.check(session, uri))
    }
}
