//! Where a tableau's modules come from. A `use` that is typed looks in the current folder, and one in a file beside that.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tablog_analysis::{LoadError, Loader, candidates};
use tablog_syntax::{Import, Source};

use crate::files::Disk;

#[derive(Default)]
pub struct ModuleFiles {
    disk: Disk,
    /// For each path that a `use` in a file tries, that file.
    users: FxHashMap<PathBuf, PathBuf>,
}

/// `None` unless the line is a `use`.
pub fn used_on(line: &str) -> Option<Import> {
    Source::new(line).blocks().first()?.block.uses().first().cloned()
}

impl ModuleFiles {
    pub fn note(&mut self, import: &Import, user: Option<&Path>) {
        for path in candidates(import).map(PathBuf::from) {
            match user {
                Some(user) => self.users.insert(path, user.to_owned()),
                None => self.users.remove(&path),
            };
        }
    }
}

impl Loader for ModuleFiles {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        let Some(user) = self.users.get(path) else { return self.disk.load(path) };
        let (found, source) = self.disk.load(&user.parent().unwrap_or(user).join(path))?;
        if found == *user { Err(LoadError::NotFound) } else { Ok((found, source)) }
    }
}
