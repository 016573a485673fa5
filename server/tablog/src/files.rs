//! Reads programs from the disk, and writes them back.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use tablog_analysis::{LoadError, Loader};
use tablog_syntax::Source;
use tablog_syntax::limits::MAX_FILE_BYTES;
use unicode_normalization::UnicodeNormalization;

use crate::encoding::Encoding;

pub fn is_tablog_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["tablog", "tpl"].iter().any(|ours| extension.eq_ignore_ascii_case(ours)))
}

/// The one path that a file has however it is named. A file that is not saved yet has one too.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    as_saved(path).canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

/// The path itself, or else a file that differs only in how its accents are composed, or in an extension in capitals.
fn as_saved(path: &Path) -> PathBuf {
    let Some(text) = path.to_str().filter(|_| !path.exists()) else { return path.to_owned() };
    let mut spellings = vec![path.to_owned()];
    if !text.is_ascii() {
        spellings.extend([text.nfc().collect::<String>().into(), text.nfd().collect::<String>().into()]);
    }
    if let Some(extension) = path.extension().filter(|_| is_tablog_file(path)).map(OsStr::to_ascii_uppercase) {
        spellings.extend(spellings.clone().iter().map(|spelling| spelling.with_extension(&extension)));
    }
    spellings.into_iter().skip(1).find(|spelling| spelling.exists()).unwrap_or_else(|| path.to_owned())
}

/// Loads a file that the user has named. The error is a whole sentence.
pub fn load_named(loader: &mut dyn Loader, path: &Path) -> Result<(PathBuf, Source), String> {
    loader.load(path).map_err(|error| {
        let reason = if let LoadError::Refused(reason) = error { reason } else { "there is no such file".to_owned() };
        format!("`{}` cannot be read: {reason}", path.display())
    })
}

/// Gives `source` the reader's text. The error is a reason to give after "cannot be read".
pub fn read_into(source: &mut Source, reader: impl Read) -> Result<Encoding, String> {
    /// Stands for all such files, as the analysis reports their size whatever they hold.
    static TOO_LARGE: LazyLock<Source> = LazyLock::new(|| Source::new(&" ".repeat(MAX_FILE_BYTES + 1)));
    let Some((text, encoding)) = read_text(reader)? else {
        *source = TOO_LARGE.clone();
        return Ok(Encoding::default());
    };
    source.replace(&text);
    Ok(encoding)
}

/// `None` if it is too large.
fn read_text(reader: impl Read) -> Result<Option<(String, Encoding)>, String> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| describe(&error))?;
    (bytes.len() <= MAX_FILE_BYTES).then(|| Encoding::decode(&bytes)).transpose()
}

/// Replaces a file's content all at once, or else leaves it alone. `path` must not be a symbolic link.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let metadata = fs::metadata(path)?;
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    file.as_file_mut().write_all(new)?;
    #[cfg(unix)]
    keep_owner(file.as_file(), &metadata);
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    if fs::read(path)? != old {
        return Err(io::Error::other("something else has changed it meanwhile"));
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

/// As far as the user may: anyone can keep a group that they are in, but only root another's ownership.
#[cfg(unix)]
fn keep_owner(file: &File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

pub fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        io::ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    }
}

/// Loads the files that `read` names. It keeps them, so that one that has not changed is not analysed again.
#[derive(Default)]
pub struct Disk {
    known: FxHashMap<PathBuf, (Option<SystemTime>, u64, Source)>,
    /// What the paths that were asked for were like then, for [`Disk::has_changed`].
    seen: FxHashMap<PathBuf, Option<Stamp>>,
}

type Stamp = (Option<SystemTime>, u64);

fn stamp(path: &Path) -> Option<Stamp> {
    stamp_of(&metadata(path))
}

fn stamp_of(metadata: &io::Result<fs::Metadata>) -> Option<Stamp> {
    metadata.as_ref().ok().filter(|it| it.is_file()).map(|it| (it.modified().ok(), it.len()))
}

fn metadata(path: &Path) -> io::Result<fs::Metadata> {
    fs::metadata(path).or_else(|_| fs::metadata(as_saved(path)))
}

impl Disk {
    /// Whether a file that was asked for has changed, come or gone since. It says so once.
    pub fn has_changed(&mut self) -> bool {
        // Typing a `read` line asks for many files that are not there.
        const MOST_SEEN: usize = 4 * crate::project::MOST_FILES;
        let has_changed = self.seen.len() > MOST_SEEN || self.seen.iter().any(|(path, seen)| stamp(path) != *seen);
        if has_changed {
            self.seen.clear();
            self.known.retain(|path, _| path.exists());
        }
        has_changed
    }

    /// For when a file may have changed within the resolution of its time stamp.
    pub fn distrust(&mut self) {
        self.known.values_mut().for_each(|(modified, ..)| *modified = None);
    }

    /// The text of a file, if it may have a `read` or a `use`. To tell that takes far less than to cut the text into items.
    pub fn possible_reader(&mut self, path: &Path) -> Option<Source> {
        stamp_of(&self.look_at(path)).filter(|&(_, length)| length <= MAX_FILE_BYTES as u64)?;
        let (text, _) = read_text(fs::File::open(path).ok()?).ok()??;
        let mut words = text.split(|c: char| !c.is_ascii_alphabetic());
        let is_use = |line: &str| line.trim_start().get(..3).is_some_and(|start| start.eq_ignore_ascii_case("use"));
        let may_link = words.any(|word| word.eq_ignore_ascii_case("read")) || text.split(['\n', '\r']).any(is_use);
        may_link.then(|| Source::new(&text))
    }

    /// A file's metadata, noted for [`Disk::has_changed`] the first time that it is asked for.
    fn look_at(&mut self, path: &Path) -> io::Result<fs::Metadata> {
        let metadata = metadata(path);
        self.seen.entry(path.to_owned()).or_insert_with(|| stamp_of(&metadata));
        metadata
    }
}

impl Loader for Disk {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        let metadata = self.look_at(path);
        let refused = |error: io::Error| LoadError::Refused(describe(&error));
        let metadata = metadata.map_err(|error| match error.kind() {
            io::ErrorKind::PermissionDenied => refused(error),
            _ => LoadError::NotFound,
        })?;
        // Opening a pipe or a device could wait for ever.
        if !metadata.is_file() {
            let reason = if metadata.is_dir() { "it is a folder" } else { "it is a device or a pipe" };
            return Err(LoadError::Refused(format!("{reason}; name a file")));
        }
        let (path, now) = (identity(path), (metadata.modified().ok(), metadata.len()));
        let (modified, length, source) = self.known.entry(path.clone()).or_default();
        if modified.is_none() || (*modified, *length) != now {
            read_into(source, File::open(&path).map_err(refused)?).map_err(LoadError::Refused)?;
            (*modified, *length) = now;
        }
        Ok((path, source.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_has_changed_meanwhile_is_not_replaced() {
        let folder = tempfile::TempDir::new().unwrap();
        let path = folder.path().join("a.tablog");
        fs::write(&path, "saved meanwhile").unwrap();
        assert!(replace(&path, b"as it was read", b"formatted").is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "saved meanwhile");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
