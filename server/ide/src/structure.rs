//! Folding and selection ranges.

use tablog_analysis::{FileId, Program};
use tablog_syntax::{Span, lines, tokens};

use crate::outline::outline;
use crate::words::{statement_at, word_at};

/// Lines count from 0, and the last is folded too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fold {
    pub first_line: u32,
    pub last_line: u32,
    pub is_comment: bool,
}

/// Runs of assertions about one name, items of several lines, goals with their pinned results, and runs of comments.
pub fn folds(program: &Program) -> Vec<Fold> {
    let source = &program.file(FileId::ROOT).source;
    let line = |offset: u32| source.rope().byte_to_line(offset as usize) as u32;
    let statements = program.statements().filter(|(id, _)| id.file == FileId::ROOT).map(|(id, statement)| {
        let span = program.locate(id, statement.span).span;
        program.pinned(id).map_or(span, |pinned| span.to(pinned.location.span))
    });
    let code = outline(program).into_iter().map(|entry| entry.span).chain(statements);
    let mut folds: Vec<Fold> =
        code.map(|span| Fold { first_line: line(span.start), last_line: line(span.end), is_comment: false }).collect();

    for placed in source.blocks() {
        let is_comment =
            |text: &str| text.trim_start().strip_prefix(';').is_some_and(|rest| !rest.starts_with(['?', '=']));
        for (number, _) in
            (line(placed.start)..).zip(lines(placed.block.text())).filter(|(_, (_, text))| is_comment(text))
        {
            match folds.last_mut().filter(|last| last.is_comment && last.last_line + 1 == number) {
                Some(run) => run.last_line = number,
                None => folds.push(Fold { first_line: number, last_line: number, is_comment: true }),
            }
        }
    }
    folds.retain(|fold| fold.first_line < fold.last_line);
    // Editors take one fold for each first line, so it is the longest.
    folds.sort_by_key(|fold| (fold.first_line, u32::MAX - fold.last_line));
    folds.dedup_by_key(|fold| fold.first_line);
    folds
}

/// Ever larger parts of the first file around an offset.
pub fn selections(program: &Program, offset: u32) -> Vec<Span> {
    let mut spans: Vec<Span> = word_at(program, offset).map(|word| word.span).into_iter().collect();
    if let Some(id) = statement_at(program, offset) {
        let statement = program.statement(id);
        let mut parts = Vec::new();
        match statement.logic() {
            Some(logic) => {
                parts.extend(logic.tree.nodes().flat_map(|node| [logic.tree.span(node), logic.tree.outer_span(node)]))
            }
            // Only the brackets are left to go by.
            None => {
                let mut open = Vec::new();
                for token in tokens(program.block(id).text(), statement.body, program.operators()) {
                    match token.nesting() {
                        1 => open.push(token.span),
                        -1 => parts.extend(open.pop().map(|open| open.to(token.span))),
                        _ => {}
                    }
                }
            }
        }
        spans.extend(parts.into_iter().chain([statement.span]).map(|span| program.locate(id, span).span));
    }
    spans.push(Span::new(0, program.file(FileId::ROOT).source.rope().len_bytes()));
    let mut inner = Span { start: offset, end: offset };
    spans.retain(|&span| span.covers(inner) && std::mem::replace(&mut inner, span) != span);
    spans
}
