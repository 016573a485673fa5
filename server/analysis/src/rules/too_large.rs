use tablog_syntax::Span;
use tablog_syntax::limits::MAX_FILE_BYTES;

use super::{Check, Found, Rule, no_fixes, no_sure_fix};
use crate::{Code, Diagnostic, FileId, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "too-large",
    severity: Severity::Error,
    check: Check::Program(check_files),
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "A file, a number or the nesting of an item is past its limit.

A file may have 64 MiB, a number 1,000,000 digits, and an item 2,000 levels of nesting. Split the file and `read` the parts,
or give parts of the formula names of their own.
",
};

fn check_files(program: &Program, found: &mut Found) {
    for (_, index) in program.files().iter().zip(0..).filter(|(file, _)| file.source.is_too_large()) {
        let message = format!("this file is larger than {} MiB, and is not read; split it", MAX_FILE_BYTES >> 20);
        found.push(Diagnostic::new(Code::TooLarge, Location { file: FileId(index), span: Span::default() }, message));
    }
}
