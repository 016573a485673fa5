//! `unreadable`: `read` names a file that cannot be had.

use std::path::Path;

use crate::{Code, Diagnostic, Location};

pub(crate) fn not_found(location: Location, folder: &Path, [plain, modern, old]: &[String; 3]) -> Diagnostic {
    let place = match folder.to_string_lossy() {
        _ if Path::new(plain).is_absolute() => String::new(),
        folder if folder.is_empty() => " in the current folder".to_owned(),
        folder => format!(" in `{folder}`"),
    };
    let message = format!("there is no `{plain}`, `{modern}` or `{old}`{place}; correct the name, or create the file");
    Diagnostic::new(Code::Unreadable, location, message)
}

pub(crate) fn refused(location: Location, name: &str, reason: &str) -> Diagnostic {
    Diagnostic::new(Code::Unreadable, location, format!("`{name}` cannot be read: {reason}"))
}
