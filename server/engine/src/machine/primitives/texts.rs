//! Constants as text, and text as quoted constants.

use std::borrow::Cow;

use tablog_analysis::Program;
use tablog_analysis::core::Statement;
use tablog_syntax::Name;

use super::{Lack, known};
use crate::cell::{Cell, Tag};
use crate::machine::Machine;
use crate::symbols::Symbols;

/// What it takes to spell constants, and to make new ones.
pub(crate) struct Texts<'a> {
    pub symbols: &'a mut Symbols,
    pub program: &'a Program,
    pub goal: &'a Statement,
    /// What the run has left.
    pub free_bytes: usize,
}

/// A constant's text, without the quotes and escapes that it is written with.
pub(super) fn unquoted(written: &str) -> Cow<'_, str> {
    let inside = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(written);
    if !inside.contains('\\') || inside.len() == written.len() {
        return inside.into();
    }
    let mut chars = inside.chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) })).collect()
}

impl Texts<'_> {
    fn constant(&mut self, text: &str) -> Result<Cell, Lack> {
        let quoted = format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        self.symbols.make(&Name::new(&quoted)).map(Cell::atom).ok_or(Lack::TooLarge)
    }
}

impl Machine {
    /// Of a resolved constant or integer, as an answer spells it.
    fn text_of(&self, term: Cell, texts: &Texts) -> Result<String, Lack> {
        match known(term)?.tag() {
            Tag::Small | Tag::Big => Ok(self.big_integers.value(term).to_string()),
            Tag::Atom if term != Cell::EMPTY_LIST && term != Cell::atom(Symbols::ARRAY) => {
                Ok(unquoted(texts.goal.spelling(texts.program, texts.symbols.name(term.address() as u32))).into())
            }
            _ => Err(Lack::Undefined),
        }
    }

    pub(super) fn characters(&mut self, term: Cell, texts: &mut Texts) -> Result<Cell, Lack> {
        let text = self.text_of(term, texts)?;
        if text.len() > texts.free_bytes / (3 * size_of::<Cell>()) {
            return Err(Lack::TooLarge);
        }
        let all: Result<Vec<Cell>, Lack> = text.chars().map(|c| texts.constant(c.encode_utf8(&mut [0; 4]))).collect();
        self.spend(text.len());
        Ok(self.new_list(&all?, Cell::EMPTY_LIST))
    }

    pub(super) fn joined(&mut self, list: Cell, texts: &mut Texts) -> Result<Cell, Lack> {
        /// It is copied on its way to a name.
        const COPIES: usize = 4;
        let mut text = String::new();
        for element in self.elements(list)? {
            text += &self.text_of(element, texts)?;
            if text.len() > texts.free_bytes / COPIES {
                return Err(Lack::TooLarge);
            }
        }
        self.spend(text.len() / 4);
        texts.constant(&text)
    }

    pub(super) fn code_point(&self, term: Cell, texts: &Texts) -> Result<Cell, Lack> {
        let character: char = self.text_of(term, texts)?.parse().map_err(|_| Lack::Undefined)?;
        if term.is_number() { Err(Lack::Undefined) } else { Ok(Cell::count(character.into())) }
    }
}

/// No constant can hold a line break.
pub(super) fn character(code_point: Cell, texts: &mut Texts) -> Result<Cell, Lack> {
    let number = u32::try_from(known(code_point)?.as_small()).ok().filter(|_| code_point.is(Tag::Small));
    let character = number.and_then(char::from_u32).filter(|c| !matches!(c, '\n' | '\r')).ok_or(Lack::Undefined)?;
    texts.constant(character.encode_utf8(&mut [0; 4]))
}
