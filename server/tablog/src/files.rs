//! Reads programs from the disk, and writes them back.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rustc_hash::FxHashMap;
use tablog_analysis::{LoadError, Loader};
use tablog_syntax::Source;
use tablog_syntax::limits::MAX_FILE_BYTES;

pub fn is_tablog_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["tablog", "tpl"].iter().any(|ours| extension.eq_ignore_ascii_case(ours)))
}

/// The one path that a file has however it is named. A file that is not saved yet has one too.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let units = || "\u{feff}".encode_utf16().chain(text.encode_utf16());
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf8WithMark => ["\u{feff}", text].concat().into(),
            Encoding::Utf16Little => units().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => units().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// Reads UTF-8, or UTF-16 with a byte-order mark. The error is a reason to give after "cannot be read".
pub fn read_text(reader: impl Read) -> Result<(String, Encoding), String> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| describe(&error))?;
    Ok(match &bytes[..] {
        // The analysis reports its size, whatever it holds.
        _ if bytes.len() > MAX_FILE_BYTES => (String::from_utf8_lossy(&bytes).into_owned(), Encoding::Utf8),
        [0xff, 0xfe, rest @ ..] => (decode_utf16(rest, u16::from_le_bytes)?, Encoding::Utf16Little),
        [0xfe, 0xff, rest @ ..] => (decode_utf16(rest, u16::from_be_bytes)?, Encoding::Utf16Big),
        [0xef, 0xbb, 0xbf, rest @ ..] => (decode_utf8(rest)?, Encoding::Utf8WithMark),
        rest => (decode_utf8(rest)?, Encoding::Utf8),
    })
}

/// Replaces a file's content all at once, or else leaves it alone. `path` must not be a symbolic link.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let permissions = fs::metadata(path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    file.write_all(new)?;
    file.as_file().set_permissions(permissions)?;
    file.as_file().sync_all()?;
    if fs::read(path)? != old {
        return Err(io::Error::other("something else has changed it meanwhile"));
    }
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

fn decode_utf8(bytes: &[u8]) -> Result<String, String> {
    if bytes.iter().take(2).any(|&byte| byte == 0) {
        return Err("it looks like UTF-16 without a byte-order mark, or is not text; save it as UTF-8".to_owned());
    }
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let line = ropey::Rope::from_str(&String::from_utf8_lossy(&bytes[..error.valid_up_to()])).len_lines();
        format!("line {line} is not UTF-8, so the file may be in a legacy code page; save it as UTF-8")
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let text: Option<String> = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).map(Result::ok).collect();
    text.filter(|_| odd_byte.is_empty()).ok_or_else(|| "it starts like UTF-16 but is not; save it as UTF-8".to_owned())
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
    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|metadata| (metadata.modified().ok(), metadata.len()))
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
}

impl Loader for Disk {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        self.seen.entry(path.to_owned()).or_insert_with(|| stamp(path));
        let refused = |error: io::Error| LoadError::Refused(describe(&error));
        let metadata = fs::metadata(path).map_err(|error| match error.kind() {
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
            source.replace(&read_text(File::open(&path).map_err(refused)?).map_err(LoadError::Refused)?.0);
            (*modified, *length) = now;
        }
        Ok((path, source.clone()))
    }
}
