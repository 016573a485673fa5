//! Prints diagnostics.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Element, Level, Origin, Renderer, Snippet};
use ropey::Rope;
use serde_json::{Value, json};
use tablog_analysis::{Diagnostic, Goal, Location, Severity};
use tablog_ide::position::Encoding;
use tablog_ide::text::visible;

use super::input::Input;
use super::{Ending, Error};

/// The name and text of the file that a location is in.
type Files<'a> = &'a dyn Fn(Location) -> (String, Rope);

fn in_program(input: &Input, location: Location) -> (String, Rope) {
    (input.name_of(location.file), input.program.file(location.file).source.rope().clone())
}

pub fn for_people(input: &Input, diagnostic: &Diagnostic) -> String {
    render(diagnostic, &|location| in_program(input, location))
}

pub fn as_json(input: &Input, diagnostic: &Diagnostic) -> Value {
    let start = |location: Location| line_and_column(input, location, location.span.start);
    let Diagnostic { location, severity, code, message, related, .. } = diagnostic;
    let ((line, column), (end_line, end_column)) =
        (start(*location), line_and_column(input, *location, location.span.end));
    let related = related.iter().map(|related| {
        let (line, column) = start(related.location);
        json!({"file": input.name_of(related.location.file), "line": line, "column": column, "message": related.message})
    });
    json!({
        "file": input.name_of(location.file), "line": line, "column": column,
        "severity": severity.as_str(), "code": code.as_str(), "message": message,
        "end_line": end_line, "end_column": end_column, "related": related.collect::<Vec<_>>(),
    })
}

fn line_and_column(input: &Input, location: Location, offset: u32) -> (u32, u32) {
    let position = Encoding::Characters.position(input.program.file(location.file).source.rope(), offset as usize);
    (position.line + 1, position.column + 1)
}

/// Prints a program's errors and warnings on standard error, before its goals run.
pub fn program_problems(input: &Input) -> io::Result<Ending> {
    problems(&input.program.diagnostics(), &|location| in_program(input, location))
}

/// Reads a `--goal`, and prints what is wrong with it on standard error.
pub fn read_goal(input: &Input, text: &str) -> Result<(Goal, Ending), Error> {
    let (goal, diagnostics) = input.program.read_goal(text);
    let ending = problems(&diagnostics, &|_| ("--goal".to_owned(), Rope::from_str(goal.source())))?;
    Ok((goal, ending))
}

fn problems(diagnostics: &[Diagnostic], files: Files) -> io::Result<Ending> {
    for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.severity <= Severity::Warning) {
        writeln!(anstream::stderr(), "{}\n", render(diagnostic, files))?;
    }
    let has_errors = diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    Ok(if has_errors { Ending::ProgramHasErrors } else { Ending::Fine })
}

fn render(diagnostic: &Diagnostic, files: Files) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO.with_name("information"),
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    // Every message is what is wrong, then `; ` and what to write.
    let message = visible(&diagnostic.message);
    let (problem, advice) = split_advice(&message);
    let related =
        diagnostic.related.iter().flat_map(|related| excerpt(related.location, Some(&related.message), files));
    let group = (level.primary_title(problem).id(diagnostic.code.as_str()))
        .elements(excerpt(diagnostic.location, None, files))
        .elements(related)
        .elements(advice.map(|advice| Level::HELP.message(advice)));
    Renderer::styled().render(&[group])
}

/// Splits at the first `; ` that is not in quoted code.
fn split_advice(message: &str) -> (&str, Option<&str>) {
    let outside_code = |&(at, _): &(usize, &str)| message[..at].matches('`').count().is_multiple_of(2);
    match message.match_indices("; ").find(outside_code) {
        Some((at, separator)) => (&message[..at], Some(&message[at + separator.len()..])),
        None => (message, None),
    }
}

fn excerpt<'a>(location: Location, label: Option<&'a str>, files: Files) -> Vec<Element<'a>> {
    /// Of a longer line only so much is shown on each side, as it may have thousands of diagnostics.
    const MOST_AROUND: usize = 400;
    let ((name, rope), span) = (files(location), location.span.range());
    let [first, last] = [span.start, span.end].map(|offset| rope.byte_to_line(offset));
    let boundary = |offset: usize| rope.char_to_byte(rope.byte_to_char(offset));
    let start = boundary(rope.line_to_byte(first).max(span.start.saturating_sub(MOST_AROUND)));
    let lines = rope.byte_slice(start..boundary(rope.line_to_byte(last + 1).min(span.end + MOST_AROUND))).to_string();
    // The renderer knows LF and CRLF, but not CR alone.
    let lines = if lines.contains("\r\n") { lines } else { lines.replace('\r', "\n") };
    // It shows only ASCII's control characters harmlessly. The stand-in for the others has the same length.
    let lines = lines.replace(|c: char| c.is_control() && !c.is_ascii(), "¿");
    let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
    let snippet = Snippet::source(lines)
        .line_start(first + 1)
        .annotation(kind.span(span.start - start..span.end - start).label(label));
    let name = visible(&name).into_owned();
    if start == rope.line_to_byte(first) {
        return vec![snippet.path(name).into()];
    }
    let column = Encoding::Characters.position(&rope, span.start).column as usize + 1;
    vec![Origin::path(name).line(first + 1).char_column(column).into(), snippet.into()]
}

/// The goals that are given, or else the file's, after reporting what is wrong with the program and with them.
pub fn goals_to_answer(input: &Input, given: &[String]) -> Result<(Vec<Goal>, Ending), super::Error> {
    let mut ending = program_problems(input)?;
    let mut goals: Vec<Goal> = if given.is_empty() { input.program.goals().collect() } else { Vec::new() };
    for text in given {
        let (goal, goal_ending) = read_goal(input, text)?;
        goals.push(goal);
        ending = ending.max(goal_ending);
    }
    Ok((goals, ending))
}
