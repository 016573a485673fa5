//! Follows `read`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use tablog_syntax::{Import, Source};

use crate::rules::unreadable;
use crate::{Diagnostic, FileId, Location};

/// Where the analysis gets files from: the disk, with an editor's buffers laid over it.
pub trait Loader {
    /// The file's text, and the one path that it has however it is named.
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError>;

    /// The folder that a text with no path of its own reads from.
    fn default_folder(&self) -> PathBuf {
        PathBuf::new()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadError {
    NotFound,
    /// Something is there that cannot be read, for this reason.
    Refused(String),
}

/// For a program that is one text.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _: &Path) -> Result<(PathBuf, Source), LoadError> {
        Err(LoadError::NotFound)
    }
}

pub(crate) struct Loaded {
    pub files: Vec<LoadedFile>,
    /// All blocks in program order, with each file spliced in where it is first read.
    pub order: Vec<(FileId, Range<usize>)>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct LoadedFile {
    pub path: Option<PathBuf>,
    pub source: Source,
    pub read_at: Option<Location>,
}

/// How far the walk has come in one file.
struct Position {
    file: FileId,
    /// The first block that is not in the order yet.
    block: usize,
    /// The imports of the block before it that are still to follow, last first.
    imports: Vec<(Import, Location)>,
}

pub(crate) fn load(path: Option<PathBuf>, source: Source, loader: &mut dyn Loader) -> Loaded {
    let root = LoadedFile { path, source, read_at: None };
    let mut loaded = Loaded { files: vec![root], order: Vec::new(), diagnostics: Vec::new() };
    let mut stack = vec![Position { file: FileId::ROOT, block: 0, imports: Vec::new() }];
    while let Some(position) = stack.last_mut() {
        let file = position.file;
        if let Some((import, location)) = position.imports.pop() {
            let next = loaded.follow(&import, location, loader);
            stack.extend(next.map(|file| Position { file, block: 0, imports: Vec::new() }));
            continue;
        }
        let blocks = loaded.files[file.0 as usize].source.blocks();
        let reader = (position.block..blocks.len()).find(|&index| !blocks[index].block.imports().is_empty());
        let end = reader.map_or(blocks.len(), |index| index + 1);
        loaded.order.push((file, std::mem::replace(&mut position.block, end)..end));
        let Some(placed) = reader.map(|index| &blocks[index]) else {
            stack.pop();
            continue;
        };
        let locate = |import: &Import| (import.clone(), Location { file, span: import.span.shifted(placed.start) });
        position.imports = placed.block.imports().iter().rev().map(locate).collect();
    }
    loaded
}

impl Loaded {
    /// The file that `import` names, unless it cannot be read or is in the program already.
    fn follow(&mut self, import: &Import, location: Location, loader: &mut dyn Loader) -> Option<FileId> {
        let reader = self.files[location.file.0 as usize].path.as_deref();
        let folder = reader.and_then(Path::parent).map_or_else(|| loader.default_folder(), Path::to_owned);
        let names = ["", ".tablog", ".tpl"].map(|extension| format!("{}{extension}", import.path));
        let mut refusal = None;
        for name in &names {
            match loader.load(&folder.join(name)) {
                Ok((path, _)) if self.files.iter().any(|file| file.path.as_ref() == Some(&path)) => return None,
                Ok((path, source)) => {
                    self.files.push(LoadedFile { path: Some(path), source, read_at: Some(location) });
                    return Some(FileId(self.files.len() as u32 - 1));
                }
                // A folder `lists` must not hide `lists.tablog`.
                Err(LoadError::Refused(reason)) => refusal = Some((name, reason)),
                Err(LoadError::NotFound) => {}
            }
        }
        self.diagnostics.push(match refusal {
            Some((name, reason)) => unreadable::refused(location, name, &reason),
            None => unreadable::not_found(location, &folder, &names),
        });
        None
    }
}
