//! Tells the period that ends an item from those of `3.14`, `1..9` and `∀x. F`.

use crate::Operators;
use crate::chars::{is_blank, is_reserved, split_word, trim_start};
use crate::tokens::{can_be_bound, may_quantify, quoted_length};

/// What an item's text so far means for the next period.
#[derive(Clone, Copy, Default)]
pub(crate) struct Periods {
    open_brackets: u32,
    /// Outside brackets, `..` is a range's only after `∈`. Elsewhere it may end a goal, and start a remark.
    expects_range: bool,
    header: Header,
}

/// How far the variables of a quantifier have come.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Header {
    #[default]
    Outside,
    /// After `forall` or the like, which may still be a plain name.
    AfterWord,
    BeforeName,
    AfterName,
    /// After `∀x y`, where `y` is the formula or lacks its comma.
    AfterNames,
    BeforeRange,
    /// After `∀x ∈ u`, where this many brackets were open.
    InRange(u32),
}

/// Where the code on a line of its own stops.
pub(crate) fn code_end(line: &str) -> Option<usize> {
    Periods::default().code_end(line, &Operators::default())
}

impl Periods {
    /// Where the code on the item's next line stops: at a comment, or at a period that may end the item.
    pub fn code_end(&mut self, line: &str, operators: &Operators) -> Option<usize> {
        let mut at = 0;
        while let Some(first) = line[at..].chars().next() {
            if self.header == Header::BeforeRange && !is_blank(first) && !matches!(first, ';' | '.') {
                self.header = Header::InRange(self.open_brackets);
            }
            at += match first {
                ';' => return Some(at),
                '.' => match self.inner_periods(&line[..at], &line[at..]) {
                    0 => return Some(at),
                    length => length,
                },
                '"' => {
                    self.end_names();
                    quoted_length(&line[at..])?
                }
                _ if first.is_alphabetic() || first == '_' => {
                    let word = split_word(&line[at..]).0;
                    self.pass_word(word, operators);
                    word.len()
                }
                _ if is_blank(first) => first.len_utf8(),
                _ => {
                    self.pass_symbol(first, operators);
                    first.len_utf8()
                }
            };
        }
        None
    }

    /// Whether a period here is a quantifier's, provided that a formula follows.
    pub fn is_after_binder(&self) -> bool {
        self.header == Header::AfterName || self.header == Header::InRange(self.open_brackets)
    }

    pub fn end_header(&mut self) {
        (self.header, self.expects_range) = (Header::Outside, false);
    }

    /// How many of the periods that `rest` starts with belong to the formula.
    fn inner_periods(&mut self, before: &str, rest: &str) -> usize {
        let after = rest.trim_start_matches('.');
        let count = rest.len() - after.len();
        let code_follows = || trim_start(after).starts_with(|c| c != ';');
        if count == 1 {
            // `3.14` is one mistake, not two items.
            if after.starts_with(|c: char| c.is_ascii_digit()) && ends_in_number(before) {
                return 1;
            }
            // Otherwise `∃x y. p(x, y).` would assert `p` of everything.
            let is_in_header = self.is_after_binder() || matches!(self.header, Header::BeforeName | Header::AfterNames);
            if is_in_header && code_follows() {
                self.end_header();
                return 1;
            }
            return 0;
        }
        if self.open_brackets > 0 {
            return count;
        }
        let is_range = std::mem::take(&mut self.expects_range)
            && !before.trim_end_matches(is_blank).ends_with([']', '}', '"'])
            && (count == 2 || (count == 3 && ends_in_number(before) && !code_follows()));
        if !is_range || count == 3 {
            self.end_header();
        }
        if is_range { 2 } else { 0 }
    }

    fn pass_word(&mut self, word: &str, operators: &Operators) {
        if word.eq_ignore_ascii_case("in") {
            return self.pass_symbol('∈', operators);
        }
        if is_reserved(word) {
            return self.end_term();
        }
        self.header = match self.header {
            Header::BeforeName => Header::AfterName,
            Header::AfterWord if can_be_bound(word, operators) => Header::AfterName,
            _ if may_quantify(word, operators) => Header::AfterWord,
            Header::AfterName | Header::AfterNames => Header::AfterNames,
            Header::InRange(brackets) => Header::InRange(brackets),
            Header::AfterWord | Header::BeforeRange | Header::Outside => Header::Outside,
        };
    }

    fn pass_symbol(&mut self, symbol: char, operators: &Operators) {
        match symbol {
            '∀' | '∃' if !operators.has_symbol(symbol) => {
                self.header = Header::BeforeName;
            }
            ',' if self.is_after_binder() => self.header = Header::BeforeName,
            '∈' | '∉' => {
                let starts_range = symbol == '∈' && self.header == Header::AfterName;
                self.header = if starts_range { Header::BeforeRange } else { Header::Outside };
                self.expects_range |= self.open_brackets == 0;
            }
            '{' | '}' if operators.has_symbol(symbol) => self.end_names(),
            '(' | '[' | '{' => {
                self.end_names();
                self.open_brackets += 1;
            }
            ')' | ']' | '}' => {
                self.end_term();
                self.open_brackets = self.open_brackets.saturating_sub(1);
            }
            ',' | ':' | '=' | '<' | '>' | '≠' | '≤' | '≥' | '∧' | '∨' | '¬' | '→' | '←' | '≡' | '⊃' | '~' | '&' =>
            {
                self.end_term();
            }
            _ => self.end_names(),
        }
    }

    fn end_names(&mut self) {
        if !matches!(self.header, Header::InRange(_)) {
            self.header = Header::Outside;
        }
    }

    fn end_term(&mut self) {
        self.expects_range &= self.open_brackets > 0;
        if !matches!(self.header, Header::InRange(brackets) if brackets < self.open_brackets) {
            self.header = Header::Outside;
        }
    }
}

fn ends_in_number(text: &str) -> bool {
    let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
    before.len() < text.len() && !before.ends_with(|c: char| c.is_alphabetic() || c == '_' || c == '\'')
}
