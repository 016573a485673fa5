//! The diagnostics that an editor shows for one document.

use std::collections::BTreeMap;

use tablog_analysis::pinned::{Agreement, disagreement};
use tablog_analysis::{Code, Diagnostic, FileId, Location, Program, Related, Severity, StatementId};
use tablog_cases::Contradiction;

use crate::goal_result::GoalResult;
use crate::text::file_name;

/// More than this would cost the editor time on every keystroke, and tell nobody anything.
pub const MOST_DIAGNOSTICS: usize = 1_000;

/// The codes whose level the user has changed. `None` turns one off.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Levels(BTreeMap<Code, Option<Severity>>);

impl Levels {
    /// The error says what is wrong with the code or the level.
    pub fn set(&mut self, code: &str, level: &str) -> Result<(), &'static str> {
        let code = Code::named(code).ok_or("there is no such code")?;
        let is_level =
            |severity: &Severity| severity.as_str() == level || (level, *severity) == ("info", Severity::Information);
        match Severity::ALL.into_iter().find(is_level) {
            None if level != "off" => return Err("a level is error, warning, information, hint or off"),
            severity => self.0.insert(code, severity),
        };
        Ok(())
    }

    pub fn is_off(&self, code: Code) -> bool {
        self.0.get(&code) == Some(&None)
    }

    pub fn apply(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        diagnostic.severity = self.0.get(&diagnostic.code).copied().unwrap_or(Some(diagnostic.severity))?;
        Some(diagnostic)
    }
}

/// Those of the first file, the gravest if there are too many. A file that it reads shows its first error at the `read`.
pub fn diagnostics(program: &Program, levels: &Levels) -> Vec<Diagnostic> {
    let mut shown: Vec<Diagnostic> = Vec::new();
    let mut reported_reads: Vec<Location> = Vec::new();
    for diagnostic in
        program.first_diagnostics(MOST_DIAGNOSTICS).into_iter().filter_map(|diagnostic| levels.apply(diagnostic))
    {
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

/// The `inconsistent` warning. If all its assertions are in files that are read, it stands at the `read`.
pub fn inconsistency(program: &Program, contradiction: &Contradiction) -> Option<Diagnostic> {
    let diagnostic = program.inconsistency(&contradiction.claims)?;
    let read = read_in_root(program, diagnostic.location);
    Some(if read == diagnostic.location { diagnostic } else { at_read(program, diagnostic, read) })
}

fn read_in_root(program: &Program, mut location: Location) -> Location {
    while let Some(read) = program.file(location.file).read_at {
        location = read;
    }
    location
}

fn at_read(program: &Program, mut diagnostic: Diagnostic, read: Location) -> Diagnostic {
    let location = std::mem::replace(&mut diagnostic.location, read);
    let line = program.file(location.file).source.rope().byte_to_line(location.span.start as usize) + 1;
    let summary = format!("{}:{line}: {}", file_name(program, location.file).unwrap_or_default(), diagnostic.message);
    diagnostic.related = vec![Related { location, message: std::mem::replace(&mut diagnostic.message, summary) }];
    diagnostic
}

/// The `wrong-answer` of a goal whose search is over.
pub fn wrong_answer(program: &Program, goal: StatementId, result: &GoalResult) -> Option<Diagnostic> {
    let (pinned, found) = (program.pinned(goal)?, result.found()?);
    (pinned.compare(&found, program.operators()) == Agreement::Differs)
        .then(|| disagreement(program, goal, &pinned, &found))?
}
