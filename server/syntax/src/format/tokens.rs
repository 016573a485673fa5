//! Walks through an item's text for what its tree does not hold: brackets, spellings and comments.
//!
//! Only blanks and `;?` marks are ever passed over. All else comes back as a token or a comment.

use unicode_normalization::char::is_combining_mark;

use super::Notation;
use crate::chars::{is_blank, split_word, trim_end, trim_start};
use crate::source::cutter::Piece;
use crate::{Operators, Quantifier};

pub(super) struct Tokens<'a> {
    /// The block's text, up to the end of the item.
    text: &'a str,
    at: usize,
    last: &'a str,
    notation: Notation,
    operators: &'a Operators,
    /// Where no space may be put.
    pub glued_at: Option<u32>,
}

/// What the author put between two tokens.
#[derive(Default)]
pub(super) struct Gap<'a> {
    /// The comment on the first token's line.
    pub beside: Option<&'a str>,
    /// The comments on lines of their own.
    pub above: Vec<&'a str>,
    pub has_line_break: bool,
    pub is_empty: bool,
    pub is_glued: bool,
}

impl Gap<'_> {
    pub fn has_comments(&self) -> bool {
        self.beside.is_some() || !self.above.is_empty()
    }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, piece: &Piece, notation: Notation, operators: &'a Operators) -> Tokens<'a> {
        let (text, at) = (&text[..piece.span.end as usize], piece.span.start as usize);
        Tokens { text, at, last: "", notation, operators, glued_at: None }
    }

    pub fn is_before(&self, offset: u32) -> bool {
        self.at < offset as usize
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn gap(&mut self) -> Gap<'a> {
        let start = self.at;
        let mut gap = Gap { is_glued: self.glued_at == Some(start as u32), ..Gap::default() };
        loop {
            let mut rest = trim_start(self.rest());
            let starts_line = self.text[self.at..self.text.len() - rest.len()].contains(['\n', '\r']);
            gap.has_line_break |= starts_line;
            if starts_line && let Some(unmarked) = rest.strip_prefix(";?") {
                self.at = self.text.len() - unmarked.len();
                continue;
            }
            let comment = rest.starts_with(';').then(|| rest.split(['\n', '\r']).next()).flatten();
            rest = &rest[comment.map_or(0, str::len)..];
            self.at = self.text.len() - rest.len();
            match comment.map(trim_end) {
                Some(comment) if gap.has_line_break => gap.above.push(comment),
                Some(comment) => gap.beside = Some(comment),
                None => return Gap { is_empty: self.at == start, ..gap },
            }
        }
    }

    /// The text up to `end`, as written.
    pub fn take(&mut self, end: u32) -> &'a str {
        let end = self.at.max(end as usize);
        self.last = &self.text[self.at..end];
        self.at = end;
        self.last
    }

    /// A bracket, a sign or a run of digits.
    pub fn punctuation(&mut self) -> &'a str {
        let digits = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        let length = digits.max(self.rest().chars().next().map_or(0, char::len_utf8));
        self.take((self.at + length) as u32)
    }

    /// The one comma, keyword, connective or operator that stands before offset `limit`, in the wanted notation.
    pub fn mark(&mut self, limit: u32) -> &'a str {
        let is_verbatim = self.glued_at == Some(self.at as u32);
        let ahead = self.text.get(self.at..limit as usize).unwrap_or_default();
        let length = ahead.find(|c| is_blank(c) || c == ';').unwrap_or(ahead.len());
        let written = self.take((self.at + length) as u32);
        self.last = if is_verbatim { written } else { self.notation.spell(written) };
        self.last
    }

    /// The quantifier whose first variable is at offset `variable`, in the wanted notation.
    pub fn quantifier(&mut self, quantifier: Quantifier, variable: u32) -> &'a str {
        let length = if starts_word(self.rest()) { split_word(self.rest()).0 } else { quantifier.symbol() }.len();
        let written = self.take((self.at + length) as u32);
        let variable = split_word(&self.text[variable as usize..]).0;
        self.last = self.notation.spell_quantifier(quantifier, written, variable, self.operators);
        self.last
    }

    pub fn dots(&mut self) -> &'a str {
        self.take((self.at + "..".len()) as u32)
    }

    pub fn is_after_word(&self) -> bool {
        starts_word(self.last)
    }

    /// Whether the last token and the next might be read as one with nothing between them, like `- -` or `x '`.
    pub fn could_merge(&self) -> bool {
        if self.is_after_word() {
            self.rest().starts_with(|c: char| c == '\'' || c.is_alphanumeric() || is_combining_mark(c))
        } else {
            let joins = |c: char| is_run_symbol(c) && (!matches!(c, '{' | '}') || self.operators.has_symbol(c));
            (self.last.starts_with(joins) && self.rest().starts_with(joins))
                || (self.last == ".." && self.rest().starts_with('.'))
        }
    }
}

pub(super) fn starts_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// Whether `c` can be part of a longer operator.
fn is_run_symbol(c: char) -> bool {
    !(c.is_alphabetic() || c.is_ascii_digit() || "_()[],.;\"∧∨¬→←≡⊃~&".contains(c))
}
