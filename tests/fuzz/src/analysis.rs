//! Diagnostics and fixes point into their files, and an analysis that builds on an earlier one equals a fresh one.

use std::path::{Path, PathBuf};

use tablog_analysis::{Diagnostic, LoadError, Loader, Location, Program};
use tablog_syntax::Source;

use crate::edits::edit;
use crate::parser::check_span;

const EDITS: usize = 2;
/// Each takes an analysis or two.
const MOST_DIAGNOSTICS_FIXED: usize = 3;

/// What follows a form feed is a second file, which `read other` finds.
pub fn check(text: &str) {
    let (main, other) = text.split_once('\u{c}').unwrap_or((text, ""));
    let mut files = Files([main, other].map(Source::new));
    let mut program = files.open(None);
    // As in an editor, each version is asked for its diagnostics, which may be kept for the next.
    program.diagnostics();
    for round in 0..EDITS {
        edit(&mut files.0[if other.is_empty() { 0 } else { round % 2 }], round);
        program = files.open(Some(&program));
        assert_eq!(everything(&program), everything(&Files::of(&files.0).open(None)), "after edit {round}");
    }
    check_places(&program);
}

fn check_places(program: &Program) {
    let check = |location: Location| check_span(&program.file(location.file).source.rope().to_string(), location.span);
    let diagnostics = program.diagnostics();
    for diagnostic in &diagnostics {
        check(diagnostic.location);
        diagnostic.related.iter().for_each(|related| check(related.location));
    }
    let chosen = diagnostics.iter().step_by(diagnostics.len().div_ceil(MOST_DIAGNOSTICS_FIXED).max(1));
    for fix in chosen.flat_map(|diagnostic| program.fixes(diagnostic)) {
        fix.edits.iter().for_each(|edit| check(edit.location));
        program.edited(&fix.edits).diagnostics();
    }
    for pinned in program.goals().filter_map(|goal| program.pinned(goal.id?)) {
        check(pinned.location);
    }
}

fn everything(program: &Program) -> Vec<String> {
    let statements = program.statements().map(|(id, statement)| {
        format!("{:?} {statement:?} {}", program.locate(id, statement.span), program.logic(id).is_some())
    });
    let goals = program.goals().map(|goal| {
        let broken = program.dependencies(&goal).broken;
        format!("{:?}", broken.into_iter().map(|id| program.line(id)).collect::<Vec<_>>())
    });
    let mut procedures: Vec<String> = (program.procedures())
        .map(|(name, arity, clauses)| {
            format!("{:?}/{arity} {:?} {}", program.spelling(name), program.category(name), clauses.len())
        })
        .collect();
    procedures.sort_unstable();
    let diagnostics =
        program.diagnostics().into_iter().map(|Diagnostic { code, severity, location, message, related, .. }| {
            format!("{code:?} {severity:?} {location:?} {message} {related:?}")
        });
    statements.chain(goals).chain(procedures).chain(diagnostics).collect()
}

struct Files([Source; 2]);

impl Files {
    const NAMES: [&str; 2] = ["main", "other"];

    /// With the same texts, but nothing shared.
    fn of(sources: &[Source; 2]) -> Files {
        Files(sources.each_ref().map(|source| Source::new(&source.rope().to_string())))
    }

    fn open(&mut self, previous: Option<&Program>) -> Program {
        Program::new(Some(Files::NAMES[0].into()), self.0[0].clone(), self, previous)
    }
}

impl Loader for Files {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        let index = Files::NAMES.iter().position(|name| path == Path::new(name)).ok_or(LoadError::NotFound)?;
        Ok((Files::NAMES[index].into(), self.0[index].clone()))
    }
}
