//! The files around a program: those that it reads or uses, and those that read or use it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_analysis::{LoadError, Loader, NoFiles, candidates};
use tablog_syntax::Source;
use walkdir::{DirEntry, WalkDir};

use crate::files::{Disk, identity, is_tablog_file};
use crate::library_copy;

/// A workspace may be a home folder, so the search for readers has bounds.
pub const MOST_FILES: usize = 2_000;
const MOST_ENTRIES: usize = 50_000;
/// How long a list of files is trusted before its folders' time stamps are looked at. No file system's are coarser.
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
    /// Whether the library's source must be on the disk, for an editor to open.
    shows_library: bool,
    /// The files that a command names.
    named: Vec<PathBuf>,
    listings: FxHashMap<Scope, Listing>,
    /// The files that were open when the listings' readers were found.
    open: FxHashSet<PathBuf>,
}

/// Where to look for files.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Scope {
    Named,
    Folder { path: PathBuf, depth: usize },
}

struct Listing {
    files: Vec<PathBuf>,
    /// When each folder was last changed. `None` if it may have changed again since, within the same tick.
    folders: Vec<(PathBuf, Option<SystemTime>)>,
    /// Whether the search has met one of its bounds.
    is_cut_short: bool,
    checked: Instant,
    /// What those of the files that are not open read. Opening or closing one outdates it.
    readers: Option<Arc<Readers>>,
}

/// For each file, those that name it, and how.
type Readers = FxHashMap<PathBuf, Vec<(PathBuf, Link)>>;

#[derive(Clone, Copy, PartialEq)]
enum Link {
    Read,
    Use,
}

/// The TABLOG files below a folder, but for those in hidden folders and in what build tools make.
pub fn files_below(folder: &Path, depth: usize) -> impl Iterator<Item = Result<PathBuf, walkdir::Error>> + use<> {
    entries_below(folder, depth).filter_map(|entry| entry.map(tablog_file).transpose())
}

/// The names of a folder's TABLOG files, and those of its folders with a `/` after each.
pub fn entries_of(folder: &Path) -> Vec<String> {
    let name = |entry: DirEntry| match entry.path().is_dir() {
        true => Some(format!("{}/", entry.file_name().to_str()?)),
        false => Some(tablog_file(entry)?.file_name()?.to_str()?.to_owned()),
    };
    entries_below(folder, 1).flatten().skip(1).take(MOST_ENTRIES).filter_map(name).collect()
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
    let is_file = || entry.file_type().is_file() || entry.path().is_file();
    (is_tablog_file(entry.path()) && is_file()).then(|| entry.into_path())
}

impl Project {
    pub fn of_files(files: &[PathBuf]) -> Project {
        Project { named: files.iter().map(|file| identity(file)).collect(), ..Project::default() }
    }

    pub fn of_editor() -> Project {
        Project { shows_library: true, ..Project::default() }
    }

    pub fn loader<'a>(&'a mut self, buffers: &'a Buffers) -> Files<'a> {
        if self.is_outdated.swap(false, Ordering::Relaxed) {
            self.disk.distrust();
            self.listings.clear();
        }
        if self.open.len() != buffers.0.len() || !self.open.iter().all(|path| buffers.0.contains_key(path)) {
            self.open = buffers.0.keys().cloned().collect();
            self.listings.values_mut().for_each(|listing| listing.readers = None);
        }
        Files { project: self, buffers }
    }

    /// A folder in which the search for this file's readers has stopped early.
    pub fn half_searched_folder(&self, file: &Path) -> Option<PathBuf> {
        let is_cut_short = |scope: &Scope| self.listings.get(scope).is_some_and(|listing| listing.is_cut_short);
        self.scopes(Some(file)).into_iter().filter(is_cut_short).find_map(|scope| match scope {
            Scope::Folder { path, .. } => Some(path),
            Scope::Named => None,
        })
    }

    /// The workspace. With `near`, also that file's folder and the one above.
    fn scopes(&self, near: Option<&Path>) -> Vec<Scope> {
        let workspace = self.folders.iter().map(|folder| (folder.as_path(), usize::MAX));
        let nearby = near.into_iter().flat_map(|file| file.ancestors().skip(1).take(2)).map(|folder| (folder, 1));
        let folders = workspace.chain(nearby).map(|(path, depth)| Scope::Folder { path: path.to_owned(), depth });
        folders.chain([Scope::Named]).collect()
    }

    fn listing(&mut self, scope: &Scope) -> &mut Listing {
        let list = || match scope {
            Scope::Named => Listing::new(self.named.clone(), Vec::new()),
            Scope::Folder { path, depth } => Listing::of_folder(path, *depth),
        };
        let listing = self.listings.entry(scope.clone()).or_insert_with(list);
        if listing.checked.elapsed() > LISTING_LIFE {
            if listing.folders.iter().any(|(folder, stamp)| *stamp != modified(folder)) {
                let new = list();
                *listing = Listing { readers: listing.readers.take().filter(|_| new.files == listing.files), ..new };
            }
            listing.checked = Instant::now();
        }
        listing
    }
}

impl Listing {
    fn new(files: Vec<PathBuf>, folders: Vec<(PathBuf, Option<SystemTime>)>) -> Listing {
        Listing { files, folders, is_cut_short: false, checked: Instant::now(), readers: None }
    }

    fn of_folder(root: &Path, depth: usize) -> Listing {
        let settled = SystemTime::now() - LISTING_LIFE;
        let stamped = |folder: &Path| (folder.to_owned(), modified(folder).filter(|&time| time < settled));
        let (mut files, mut folders) = (Vec::new(), vec![stamped(root)]);
        // The walk follows no link below its root, so only a file that is one has another path.
        let mut entries = entries_below(&identity(root), depth);
        for entry in entries.by_ref().take(MOST_ENTRIES).flatten() {
            if entry.file_type().is_dir() {
                folders.extend((1..depth).contains(&entry.depth()).then(|| stamped(entry.path())));
            } else if files.len() < MOST_FILES {
                let is_link = entry.path_is_symlink();
                files.extend(tablog_file(entry).map(|file| if is_link { identity(&file) } else { file }));
            } else if tablog_file(entry).is_some() {
                return Listing { is_cut_short: true, ..Listing::new(files, folders) };
            }
        }
        Listing { is_cut_short: entries.next().is_some(), ..Listing::new(files, folders) }
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// A project with buffers laid over it.
pub struct Files<'a> {
    project: &'a mut Project,
    buffers: &'a Buffers,
}

impl Files<'_> {
    /// The workspace's files and the open ones. With `near`, also those in that file's folder and the one above.
    pub fn all(&mut self, near: Option<&Path>) -> Vec<PathBuf> {
        let mut all: Vec<PathBuf> = self.buffers.0.keys().cloned().collect();
        for scope in self.project.scopes(near) {
            all.extend_from_slice(&self.project.listing(&scope).files);
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The files that read this one, directly or not. Those that nothing reads in turn come first.
    pub fn readers_of(&mut self, path: &Path) -> Vec<PathBuf> {
        self.leading_to(path, &[Link::Read])
    }

    /// The same, with those that use it.
    pub fn dependents_of(&mut self, path: &Path) -> Vec<PathBuf> {
        self.leading_to(path, &[Link::Read, Link::Use])
    }

    fn leading_to(&mut self, path: &Path, links: &[Link]) -> Vec<PathBuf> {
        let mut graphs = vec![Arc::new(self.find_readers(self.buffers.0.keys()))];
        graphs.extend(self.project.scopes(Some(path)).iter().map(|scope| self.closed_readers(scope)));
        let readers_of = |file: &Path| {
            let all = graphs.iter().filter_map(|graph| graph.get(file)).flatten();
            all.filter(|(_, link)| links.contains(link)).map(|(reader, _)| reader.as_path()).collect::<Vec<_>>()
        };
        let (mut found, mut todo) = (FxHashSet::from_iter([path]), vec![path]);
        while let Some(file) = todo.pop() {
            todo.extend(readers_of(file).into_iter().filter(|&reader| found.insert(reader)));
        }
        let mut found: Vec<PathBuf> = found.into_iter().filter(|&file| file != path).map(Path::to_owned).collect();
        found.sort_by_cached_key(|file| (!readers_of(file).is_empty(), file.clone()));
        found
    }

    /// Kept until the project is outdated, as each edit may ask.
    fn closed_readers(&mut self, scope: &Scope) -> Arc<Readers> {
        let listing = self.project.listing(scope);
        if let Some(readers) = &listing.readers {
            return readers.clone();
        }
        let closed: Vec<PathBuf> =
            listing.files.iter().filter(|&file| !self.buffers.0.contains_key(file)).cloned().collect();
        let readers = Arc::new(self.find_readers(closed.iter()));
        self.project.listings.entry(scope.clone()).and_modify(|listing| listing.readers = Some(readers.clone()));
        readers
    }

    /// Each of the files is given by its identity.
    fn find_readers<'a>(&mut self, files: impl Iterator<Item = &'a PathBuf>) -> Readers {
        let files: Vec<&Path> = files.map(PathBuf::as_path).collect();
        let (known, mut readers) = (files.iter().copied().collect(), Readers::default());
        for file in files {
            let saved = || self.project.disk.possible_reader(file);
            let Some((source, folder)) = self.buffers.0.get(file).cloned().or_else(saved).zip(file.parent()) else {
                continue;
            };
            let importing = source.blocks().iter().filter(|placed| placed.has_imports());
            let links = importing.flat_map(|placed| {
                let reads = placed.block.imports().iter().map(|import| (import, Link::Read));
                reads.chain(placed.block.uses().iter().map(|import| (import, Link::Use)))
            });
            for (import, link) in links {
                if let Some(read) = self.first_file(&candidates(import).map(|name| folder.join(name)), &known) {
                    readers.entry(read).or_default().push((file.to_owned(), link));
                }
            }
        }
        readers
    }

    /// The identity of the first path that can be read. Those that are `known` are identities.
    fn first_file(&mut self, paths: &[PathBuf], known: &FxHashSet<&Path>) -> Option<PathBuf> {
        let plainly = |path: &PathBuf| match known.contains(path.as_path()) || self.buffers.0.contains_key(path) {
            true => Some(path.clone()),
            false => self.project.disk.load(path).ok().map(|(identity, _)| identity),
        };
        // What is left is an unsaved file that is named in a roundabout way.
        paths.iter().find_map(plainly).or_else(|| paths.iter().find_map(|path| Some(self.load(path).ok()?.0)))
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

    fn library_folder(&self) -> PathBuf {
        let copy = self.project.shows_library.then(library_copy::folder).flatten();
        copy.map_or_else(|| NoFiles.library_folder(), Path::to_owned)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_reader_reads_the_first_of_its_candidates() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = identity(scratch.path()).join("workspace");
        fs::create_dir_all(folder.join("lists")).unwrap();
        for name in ["plain", "plain.tablog", "lists.tablog"] {
            fs::write(folder.join(name), "p(1).").unwrap();
        }
        fs::write(folder.join("main.tablog"), "READ plain\nRead lists").unwrap();
        let (mut project, closed) = (Project::default(), Buffers::default());
        let mut readers = |name: &str| project.loader(&closed).readers_of(&folder.join(name)).len();
        assert_eq!([readers("plain"), readers("plain.tablog"), readers("lists.tablog")], [1, 0, 1]);
    }

    #[test]
    fn remembered_readers_follow_the_buffers_and_the_disk() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = identity(scratch.path()).join("workspace");
        fs::create_dir(&folder).unwrap();
        let [part, main, late] = ["part", "main", "late"].map(|name| folder.join(name).with_extension("tablog"));
        fs::write(&part, "p(1).").unwrap();
        fs::write(&main, "read part").unwrap();
        let (mut project, closed) = (Project::default(), Buffers::default());
        assert_eq!(project.loader(&closed).readers_of(&part), [main.as_path()]);

        let edited = Buffers(FxHashMap::from_iter([(main.clone(), Source::new("p(2)."))]));
        assert!(project.loader(&edited).readers_of(&part).is_empty());
        assert_eq!(project.loader(&closed).readers_of(&part), [main.as_path()]);

        fs::write(&late, "read main").unwrap();
        project.listings.values_mut().for_each(|listing| listing.checked -= 2 * LISTING_LIFE);
        assert_eq!(project.loader(&closed).readers_of(&part), [late, main.clone()]);

        fs::write(&main, "p(3).").unwrap();
        project.is_outdated.store(true, Ordering::Relaxed);
        assert!(project.loader(&closed).readers_of(&part).is_empty());
    }
}
