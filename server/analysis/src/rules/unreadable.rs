use std::path::Path;

use super::{Check, Rule, no_fixes, no_sure_fix};
use crate::{Code, Diagnostic, Location, Severity};

pub(super) const RULE: Rule = Rule {
    name: "unreadable",
    severity: Severity::Error,
    check: Check::Program(|program, found| found.extend(program.load_errors.iter().cloned())),
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "`read` finds no file, or one that is not text.

```tablog
read lsits
```

`read NAME` tries `NAME`, `NAME.tablog` and `NAME.tpl`, starting from the folder of the file that it stands in. The message
lists them. A folder, a device, a pipe and a file that is neither UTF-8 nor UTF-16 are refused.
",
};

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
