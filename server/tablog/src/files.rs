//! Reads programs from the disk.

use std::fs::{self, File};
use std::io::{self, Read};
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

/// Reads UTF-8, or UTF-16 with a byte-order mark. The error is a reason to give after "cannot be read".
pub fn read_text(reader: impl Read) -> Result<String, String> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| describe(&error))?;
    if bytes.len() > MAX_FILE_BYTES {
        // The analysis reports its size, whatever it holds.
        return Ok(String::from_utf8_lossy(&bytes).into_owned());
    }
    match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => decode_utf8(rest),
    }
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
}

impl Disk {
    /// For when a file may have changed within the resolution of its time stamp.
    pub fn distrust(&mut self) {
        self.known.values_mut().for_each(|(modified, ..)| *modified = None);
    }
}

impl Loader for Disk {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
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
            source.replace(&read_text(File::open(&path).map_err(refused)?).map_err(LoadError::Refused)?);
            (*modified, *length) = now;
        }
        Ok((path, source.clone()))
    }
}
