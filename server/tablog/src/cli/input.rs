//! Opens the programs that a command names.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tablog_analysis::{FileId, Program};
use tablog_syntax::Source;
use walkdir::WalkDir;

use super::Error;
use crate::files::{Disk, describe, identity, is_tablog_file, read_text};

pub struct Input {
    pub program: Arc<Program>,
    /// The first file, as the user has named it.
    name: String,
}

impl Input {
    pub fn open(path: &Path, disk: &mut Disk) -> Result<Input, Error> {
        let (name, identity, text) = if path == Path::new("-") {
            ("<stdin>".to_owned(), None, read_text(io::stdin()))
        } else {
            let text = File::open(path).map_err(|error| describe(&error)).and_then(read_text);
            (path.display().to_string(), path.is_file().then(|| identity(path)), text)
        };
        let text = text.map_err(|reason| Error::Call(format!("`{name}` cannot be read: {reason}")))?;
        Ok(Input { program: Arc::new(Program::new(identity, Source::new(&text), disk, None)), name })
    }

    /// A file that is read is named from the current folder, if it is below it.
    pub fn name_of(&self, file: FileId) -> String {
        let Some(path) = self.program.file(file).path.as_ref().filter(|_| file != FileId::ROOT) else {
            return self.name.clone();
        };
        path.strip_prefix(identity(Path::new("."))).unwrap_or(path).display().to_string()
    }
}

/// A folder stands for the TABLOG files below it, but for those in hidden folders.
pub fn expand(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let path = entry.map_err(|error| Error::Call(error.to_string()))?.into_path();
        files.extend((is_tablog_file(&path) && path.is_file()).then_some(path));
    }
    if files.is_empty() {
        return Err(Error::Call(format!("there is no `.tablog` or `.tpl` file below `{}`", path.display())));
    }
    Ok(files)
}
