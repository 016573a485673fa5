//! The diagnostics that an editor shows for one document.

use tablog_analysis::{Diagnostic, FileId, Location, Program, Related, Severity};

use crate::text::file_name;

/// More than this would cost the editor time on every keystroke, and tell nobody anything.
pub const MOST_DIAGNOSTICS: usize = 1_000;

/// Those of the first file, the gravest if there are too many. A file that it reads shows its first error at the `read`.
pub fn diagnostics(program: &Program) -> Vec<Diagnostic> {
    let mut shown: Vec<Diagnostic> = Vec::new();
    let mut reported_reads: Vec<Location> = Vec::new();
    for diagnostic in program.diagnostics() {
        if diagnostic.location.file == FileId::ROOT {
            shown.push(diagnostic);
            continue;
        }
        let read = read_in_root(program, diagnostic.location);
        if diagnostic.severity == Severity::Error && !reported_reads.contains(&read) {
            reported_reads.push(read);
            shown.push(at_read(program, diagnostic, read));
        }
    }
    shown.sort_by_key(|diagnostic| diagnostic.severity);
    shown.truncate(MOST_DIAGNOSTICS);
    shown.sort_by_key(|diagnostic| diagnostic.location);
    shown
}

fn read_in_root(program: &Program, mut location: Location) -> Location {
    while let Some(read) = program.file(location.file).read_at {
        location = read;
    }
    location
}

fn at_read(program: &Program, diagnostic: Diagnostic, read: Location) -> Diagnostic {
    let Diagnostic { location, message, .. } = diagnostic;
    let line = program.file(location.file).source.rope().byte_to_line(location.span.start as usize) + 1;
    let file = file_name(program, location.file).unwrap_or_default();
    let summary = format!("{file}:{line}: {message}");
    Diagnostic { location: read, message: summary, related: vec![Related { location, message }], ..diagnostic }
}
