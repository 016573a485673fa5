//! The files around a program: those that it reads, and those that read it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_analysis::{LoadError, Loader, candidates};
use tablog_syntax::Source;
use walkdir::{DirEntry, WalkDir};

use crate::files::{Disk, identity, is_tablog_file};

/// A workspace may be a home folder, so the search for readers has bounds.
pub const MOST_FILES: usize = 2_000;
const MOST_ENTRIES: usize = 50_000;
/// How long a folder's list of files is trusted.
const LISTING_LIFE: Duration = Duration::from_secs(2);

/// The open documents, which win over the disk.
#[derive(Default)]
pub struct Buffers(pub FxHashMap<PathBuf, Source>);

#[derive(Default)]
pub struct Project {
    pub disk: Disk,
    /// Set when files may have changed, come or gone. Whoever sets it need not wait for the project's lock.
    pub is_outdated: Arc<AtomicBool>,
    /// An editor's workspace.
    pub folders: Vec<PathBuf>,
    /// The files that a command names.
    named: Vec<PathBuf>,
    /// By folder and depth.
    listings: FxHashMap<(PathBuf, usize), (Instant, Vec<PathBuf>)>,
}

/// The TABLOG files below a folder, but for those in hidden folders and in what build tools make.
pub fn files_below(folder: &Path, depth: usize) -> impl Iterator<Item = Result<PathBuf, walkdir::Error>> + use<> {
    entries_below(folder, depth).filter_map(|entry| entry.map(tablog_file).transpose())
}

fn entries_below(folder: &Path, depth: usize) -> impl Iterator<Item = Result<DirEntry, walkdir::Error>> + use<> {
    let is_skipped = |entry: &DirEntry| {
        let name = entry.file_name();
        name.as_encoded_bytes().starts_with(b".")
            || name == "node_modules"
            || (entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists())
    };
    WalkDir::new(folder)
        .max_depth(depth)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(move |entry| entry.depth() == 0 || !is_skipped(entry))
}

fn tablog_file(entry: DirEntry) -> Option<PathBuf> {
    Some(entry.into_path()).filter(|path| is_tablog_file(path) && path.is_file())
}

impl Project {
    pub fn of_files(files: &[PathBuf]) -> Project {
        Project { named: files.iter().map(|file| identity(file)).collect(), ..Project::default() }
    }

    pub fn loader<'a>(&'a mut self, buffers: &'a Buffers) -> Files<'a> {
        if self.is_outdated.swap(false, Ordering::Relaxed) {
            self.disk.distrust();
            self.listings.clear();
        }
        Files { project: self, buffers }
    }

    fn listing(&mut self, folder: &Path, depth: usize) -> &[PathBuf] {
        let list = || {
            let files = entries_below(folder, depth).take(MOST_ENTRIES).flatten().filter_map(tablog_file);
            (Instant::now(), files.take(MOST_FILES).map(|file| identity(&file)).collect())
        };
        let listing = self.listings.entry((folder.to_owned(), depth)).or_insert_with(list);
        if listing.0.elapsed() > LISTING_LIFE {
            *listing = list();
        }
        &listing.1
    }
}

/// A project with buffers laid over it.
pub struct Files<'a> {
    project: &'a mut Project,
    buffers: &'a Buffers,
}

impl Files<'_> {
    /// The workspace's files and the open ones. With `near`, also those in that file's folder and the one above.
    pub fn all(&mut self, near: Option<&Path>) -> Vec<PathBuf> {
        let mut all: Vec<PathBuf> = self.buffers.0.keys().chain(&self.project.named).cloned().collect();
        let nearby =
            near.into_iter().flat_map(|file| file.ancestors().skip(1).take(2)).map(|folder| (folder.to_owned(), 1));
        for (folder, depth) in self.project.folders.clone().into_iter().map(|folder| (folder, usize::MAX)).chain(nearby)
        {
            all.extend_from_slice(self.project.listing(&folder, depth));
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The files that read this one, directly or not. Those that nothing reads in turn come first.
    pub fn readers_of(&mut self, path: &Path) -> Vec<PathBuf> {
        let mut readers: FxHashMap<PathBuf, Vec<PathBuf>> = FxHashMap::default();
        for file in self.all(Some(path)) {
            let (Ok((_, source)), Some(folder)) = (self.load(&file), file.parent()) else { continue };
            for import in source.blocks().iter().flat_map(|placed| placed.block.imports()) {
                if let Some((read, _)) = candidates(import).iter().find_map(|name| self.load(&folder.join(name)).ok()) {
                    readers.entry(read).or_default().push(file.clone());
                }
            }
        }
        let (mut found, mut todo) = (FxHashSet::from_iter([path]), vec![path]);
        while let Some(file) = todo.pop() {
            todo.extend(
                readers.get(file).into_iter().flatten().map(PathBuf::as_path).filter(|&reader| found.insert(reader)),
            );
        }
        let mut found: Vec<PathBuf> = found.into_iter().filter(|&file| file != path).map(Path::to_owned).collect();
        found.sort_by_cached_key(|file| (readers.contains_key(file), file.clone()));
        found
    }
}

impl Loader for Files<'_> {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        match self.buffers.0.get_key_value(path).or_else(|| self.buffers.0.get_key_value(&identity(path))) {
            Some((path, source)) => Ok((path.clone(), source.clone())),
            None => self.project.disk.load(path),
        }
    }

    fn reader_of(&mut self, path: &Path) -> Option<PathBuf> {
        self.readers_of(path).into_iter().next()
    }

    fn default_folder(&self) -> PathBuf {
        self.project.folders.first().cloned().unwrap_or_default()
    }
}
