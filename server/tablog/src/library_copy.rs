//! A copy of the library's source in the user's cache folder, so that any editor can open it by a plain path.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use tablog_analysis::LibraryModule;

/// It is written on first use. `None` if it cannot be.
pub fn folder() -> Option<&'static Path> {
    static FOLDER: OnceLock<Option<PathBuf>> = OnceLock::new();
    let written = || {
        let mut hasher = DefaultHasher::new();
        LibraryModule::all().iter().for_each(|module| module.text().hash(&mut hasher));
        let name = format!("library-{}-{:08x}", env!("CARGO_PKG_VERSION"), hasher.finish() as u32);
        let folder = cache_folder()?.join("tablog").join(name);
        write(&folder).ok()?;
        Some(crate::files::identity(&folder))
    };
    FOLDER.get_or_init(written).as_deref()
}

/// A cache may be emptied at any time. If this fails, the editor says that the file is not there.
pub fn restore() {
    let _ = folder().map(write);
}

fn cache_folder() -> Option<PathBuf> {
    let variable = |name: &str| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let usual = || if cfg!(windows) { variable("LOCALAPPDATA") } else { Some(variable("HOME")?.join(in_home)) };
    variable("XDG_CACHE_HOME").or_else(usual)
}

fn write(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for module in LibraryModule::all() {
        let path = folder.join(module.file_name());
        if fs::read(&path).is_ok_and(|old| old == module.text().as_bytes()) {
            continue;
        }
        // Another server may be writing it too, so it appears all at once.
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(module.text().as_bytes())?;
        let file = file.persist(&path)?;
        let mut permissions = file.metadata()?.permissions();
        permissions.set_readonly(true);
        file.set_permissions(permissions)?;
    }
    Ok(())
}
