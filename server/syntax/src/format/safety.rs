//! Reads a formatted block again, so that a fault in the formatter cannot damage a program.

use super::command::split_comment;
use crate::chars::{lines, trim_end, trim_start};
use crate::skim::code_lines;
use crate::source::cutter::Cutter;
use crate::{Block, Declaration, Expr, ExprKind, Item, Operators, Span, read_items};

pub(super) fn reads_the_same(old: &Block, old_items: &[Item], formatted: &str, operators: &Operators) -> bool {
    let mut cutter = Cutter::new(old.starts_in_dialogue);
    lines(formatted).for_each(|(offset, line)| cutter.feed(line, offset));
    let new = Block::new(formatted, old.starts_in_dialogue, cutter.take_pieces());
    let same_formula = |a: &Item, b: &Item| matches!((&a.formula, &b.formula), (Ok(a), Ok(b)) if same_structure(a, b));
    new.command_errors().is_empty()
        && all_alike(&old.pieces, &new.pieces, |a, b| (a.kind, a.has_period) == (b.kind, b.has_period))
        && all_alike(old.declarations(), new.declarations(), same_declaration)
        && all_alike(old.imports(), new.imports(), |a, b| a.path == b.path)
        && all_alike(old.uses(), new.uses(), |a, b| a.path == b.path)
        && all_alike(old_items, &read_items(&new, operators), same_formula)
        && comments(old) == comments(&new)
}

fn all_alike<T>(old: &[T], new: &[T], are_alike: impl Fn(&T, &T) -> bool) -> bool {
    old.len() == new.len() && old.iter().zip(new).all(|(a, b)| are_alike(a, b))
}

fn same_declaration(a: &Declaration, b: &Declaration) -> bool {
    (a.kind, a.operator, a.depth) == (b.kind, b.operator, b.depth)
        && all_alike(&a.names, &b.names, |a, b| a.name == b.name)
        && all_alike(a.sort.as_slice(), b.sort.as_slice(), |a, b| a.name == b.name)
}

fn same_structure(a: &Expr, b: &Expr) -> bool {
    let same_top = match (&a.kind, &b.kind) {
        (ExprKind::Integer(a), ExprKind::Integer(b)) => a == b,
        (ExprKind::Apply(a, _), ExprKind::Apply(b, _)) => a.name == b.name,
        (ExprKind::List(_, a), ExprKind::List(_, b)) => a.is_some() == b.is_some(),
        (ExprKind::Connected(a, _), ExprKind::Connected(b, _)) => a == b,
        (ExprKind::Quantified(a, _), ExprKind::Quantified(b, _)) => a == b,
        (ExprKind::Comprehension(a, _), ExprKind::Comprehension(b, _)) => a == b,
        (ExprKind::Range(..), ExprKind::Range(..)) | (ExprKind::Set(_), ExprKind::Set(_)) => true,
        (ExprKind::Not(_), ExprKind::Not(_)) | (ExprKind::If(_), ExprKind::If(_)) => true,
        _ => false,
    };
    same_top
        && a.children().count() == b.children().count()
        && a.children().zip(b.children()).all(|(a, b)| same_structure(a, b))
}

/// All that is not code, in order.
fn comments(block: &Block) -> Vec<&str> {
    let text = block.text();
    let mut found = Vec::new();
    let mut done = 0;
    for piece in &block.pieces {
        found.extend(lines(&text[done..piece.span.start as usize]).map(|(_, line)| line));
        if piece.kind.is_command() {
            found.push(split_comment(block, piece).1);
        } else {
            let body = Span { start: piece.body.start, end: piece.span.end }.text(text);
            let after_code = lines(body)
                .zip(code_lines(body))
                .map(|((start, line), (code_start, code))| &line[code_start + code.len() - start..]);
            found.extend(after_code);
        }
        done = piece.span.end as usize;
    }
    found.extend(lines(&text[done..]).map(|(_, line)| line));
    found.into_iter().map(|rest| trim_end(trim_start(rest))).filter(|rest| !rest.is_empty()).collect()
}
