//! Gives a file regular spacing and line breaks, a block at a time. `docs/formatting.md` has the rules.

mod command;
mod layout;
mod notation;
mod page;
mod safety;
mod spacing;
mod tokens;

use std::borrow::Cow;

pub use notation::Notation;
use page::Page;
use tokens::Tokens;

use crate::chars::{lines, split_word, trim_start};
use crate::source::cutter::{Cutter, Piece, PieceKind};
use crate::{Block, Expr, Item, Operators, Source, Span, read_items};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Replacements for the blocks that meet `range`, in order. Their spans count from the start of the file. They do not
/// overlap, and each changes something.
pub fn format(source: &Source, operators: &Operators, notation: Notation, range: Span) -> Vec<(Span, String)> {
    let blocks = source.blocks();
    if blocks.is_empty() {
        return Vec::new();
    }
    let first_line = Cow::from(source.rope().line(0));
    let usual_line_end = line_end(&first_line).unwrap_or("\n");
    let last_byte = range.end.saturating_sub(1).max(range.start);
    let replacement = |index: usize| {
        let block = &*blocks[index].block;
        let previous = index.checked_sub(1).map(|index| &*blocks[index].block);
        let text = format_block(block, previous, operators, notation, usual_line_end)?;
        Some((Span::new(0, block.text().len()).shifted(blocks[index].start), text))
    };
    (source.block_at(range.start as usize)..=source.block_at(last_byte as usize)).filter_map(replacement).collect()
}

/// The block's new text, unless it stays as it is.
fn format_block(
    block: &Block,
    previous: Option<&Block>,
    operators: &Operators,
    notation: Notation,
    usual_line_end: &'static str,
) -> Option<String> {
    let text = block.text();
    let items = read_items(block, operators);
    let mut formulas = unbroken_formulas(block, &items)?.into_iter();
    let in_dialogue = has_items_in_dialogue(block);
    let own_line_end = line_end(text).unwrap_or(usual_line_end);
    let mut page = Page::new(own_line_end, previous.and_then(|previous| line_end(previous.text())));
    let mut done = 0;
    for piece in &block.pieces {
        page.add_comments(&text[done..piece.span.start as usize]);
        page.add_item(&match piece.kind {
            PieceKind::Declaration | PieceKind::Import | PieceKind::Use => command::respaced(block, piece),
            // The cutter takes such a line whole, so it cannot be wrapped.
            PieceKind::Percent => formulas.next().map(|_| piece.span.text(text).to_owned())?,
            PieceKind::Assertion | PieceKind::Goal | PieceKind::GoalComment => {
                let formula = formulas.next()?;
                let mut tokens = Tokens::new(text, piece, notation, operators);
                tokens.glued_at = end_of_command_word(text, piece, in_dialogue);
                layout::lay_out(tokens, piece, formula)
            }
        });
        done = piece.span.end as usize;
    }
    page.add_comments(&text[done..]);
    let mut formatted = page.finish();
    if previous.is_none() && text.starts_with(BYTE_ORDER_MARK) {
        formatted.insert_str(0, BYTE_ORDER_MARK);
    }
    (formatted != text && safety::reads_the_same(block, &items, &formatted, operators)).then_some(formatted)
}

/// The formula of each assertion and goal, if nothing in the block is broken or was read only by cutting it up.
fn unbroken_formulas<'a>(block: &Block, items: &'a [Item]) -> Option<Vec<&'a Expr>> {
    let pieces = block.pieces.iter().filter(|piece| !piece.kind.is_command());
    let is_uncut = pieces.map(|piece| piece.span).eq(items.iter().map(|item| item.span));
    if !is_uncut || !block.command_errors().is_empty() {
        return None;
    }
    items.iter().map(|item| item.formula.as_ref().ok()).collect()
}

/// A `new` or `end` may stand above a block's items, but not between them.
fn has_items_in_dialogue(block: &Block) -> bool {
    let above = block.pieces.first().map_or("", |first| &block.text()[..first.span.start as usize]);
    let mut cutter = Cutter::new(block.starts_in_dialogue);
    lines(above).for_each(|(offset, line)| cutter.feed(line, offset));
    cutter.in_dialogue
}

/// Where a space would turn an assertion into a command, as after the `read` of `read∈u`.
fn end_of_command_word(text: &str, piece: &Piece, in_dialogue: bool) -> Option<u32> {
    let (word, rest) = split_word(piece.span.text(text));
    if piece.kind != PieceKind::Assertion || word.is_empty() || trim_start(rest).len() < rest.len() {
        return None;
    }
    let mut cutter = Cutter::new(in_dialogue);
    cutter.feed(&format!("{word} {}", rest.chars().next()?), 0);
    let is_still_assertion = cutter.take_pieces().first().is_some_and(|piece| piece.kind == PieceKind::Assertion);
    (!is_still_assertion).then_some(piece.span.start + word.len() as u32)
}

fn line_end(text: &str) -> Option<&'static str> {
    ["\r\n", "\n", "\r"].into_iter().find(|end| text.ends_with(end))
}
