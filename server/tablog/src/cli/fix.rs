//! `tablog check --fix`

use std::io::Write;

use tablog_analysis::{Edit, FileId, Program, Severity};
use tablog_ide::diagnostics::Levels;
use tablog_ide::text::{counted, visible};
use tablog_syntax::Certainty;

use super::Error;
use super::input::Input;

/// One fix may uncover the need for another.
const MOST_ROUNDS: usize = 50;

pub fn apply_sure_fixes(input: &mut Input, levels: &Levels) -> Result<(), Error> {
    let (mut program, mut count) = (input.program.edited(&[]), 0);
    for _ in 0..MOST_ROUNDS {
        // What a name is taken for can be trusted only once the items around it are read.
        let mut rounds =
            [Severity::Error, Severity::Warning].into_iter().map(|severity| sure_fixes(&program, levels, severity));
        let Some(fixes) = rounds.find(|fixes| !fixes.is_empty()) else { break };
        count += fixes.len() as u64;
        program = program.edited(&fixes.concat());
    }
    input.save(program)?;
    if count > 0 {
        writeln!(anstream::stderr(), "{}: mended {}", visible(&input.name), counted(count, "problem"))?;
    }
    Ok(())
}

/// The edits of fixes that do not get in each other's way.
fn sure_fixes(program: &Program, levels: &Levels, severity: Severity) -> Vec<Vec<Edit>> {
    let diagnostics = program
        .diagnostics()
        .into_iter()
        .filter(|found| found.location.file == FileId::ROOT && found.severity == severity);
    let mut chosen: Vec<Vec<Edit>> = Vec::new();
    for diagnostic in diagnostics.filter_map(|found| levels.apply(found)) {
        let Some(fix) = program.fixes(&diagnostic).into_iter().find(|fix| fix.certainty == Certainty::Sure) else {
            continue;
        };
        let is_free = |edit: &Edit| {
            edit.location.file == FileId::ROOT && !chosen.iter().flatten().any(|other| collide(edit, other))
        };
        if fix.edits.iter().all(is_free) {
            chosen.push(fix.edits);
        }
    }
    chosen
}

/// Names may be added to one declaration together. A new line waits for the next round, which can add to it.
fn collide(a: &Edit, b: &Edit) -> bool {
    let adds_name = |edit: &Edit| edit.location.span.range().is_empty() && !edit.text.contains(['\n', '\r']);
    let (first, second) = (a.location.span, b.location.span);
    first.start <= second.end && second.start <= first.end && !(adds_name(a) && adds_name(b))
}
