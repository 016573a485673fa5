//! Spaces declarations and the lines of `read` and `use`.

use crate::Block;
use crate::chars::{is_blank, split_word, trim_end, trim_start};
use crate::source::cutter::{Piece, PieceKind};

pub(super) fn respaced(block: &Block, piece: &Piece) -> String {
    let (code, comment) = split_comment(block, piece);
    let (command, rest) = split_word(code);
    let rest = trim_end(trim_start(rest));
    // The spaces inside a file's name are part of it.
    let rest = if piece.kind == PieceKind::Declaration { single_spaced(rest) } else { rest.to_owned() };
    if comment.is_empty() { format!("{command} {rest}") } else { format!("{command} {rest} {comment}") }
}

/// The command and its comment, which may be empty.
pub(super) fn split_comment<'a>(block: &'a Block, piece: &Piece) -> (&'a str, &'a str) {
    let line = piece.span.text(block.text());
    // A file's name may hold a quote that opens nothing.
    let path = block.imports().iter().chain(block.uses()).find(|import| piece.span.contains(import.span.start));
    let from = path.map_or(0, |path| (path.span.end - piece.span.start) as usize);
    let semicolon = characters(&line[from..]).find(|&(_, c, is_quoted)| c == ';' && !is_quoted);
    line.split_at(semicolon.map_or(line.len(), |(at, ..)| from + at))
}

fn single_spaced(words: &str) -> String {
    let mut spaced = String::with_capacity(words.len());
    let mut owes_space = false;
    for (_, c, is_quoted) in characters(words) {
        if is_blank(c) && !is_quoted {
            owes_space = true;
            continue;
        }
        if owes_space && !spaced.ends_with('(') && !matches!(c, ')' | ',' | '.') {
            spaced.push(' ');
        }
        spaced.push(c);
        owes_space = c == ',' && !is_quoted;
    }
    spaced
}

/// Each character with its offset, and whether a quote is open after it.
fn characters(text: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    text.char_indices().map(move |(at, c)| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = is_quoted && c == '\\' && !is_escaped;
        (at, c, is_quoted)
    })
}
