//! Computes the [primitives](Primitive), whose arguments are evaluated as far as each needs.

mod order;
mod rows;
mod texts;

use tablog_analysis::core::Primitive;

pub(crate) use self::texts::Texts;
use super::{Failure, Machine, TooLarge};
use crate::cell::{Cell, Header, Tag};
use crate::code::{ProcedureId, Slot};
use crate::symbols::Symbols;

/// Why a primitive gives no value.
enum Lack {
    /// It has met a variable.
    Waits,
    Undefined,
    TooLarge,
}

impl Machine {
    /// Performs [`crate::instruction::Request::Compute`].
    pub fn compute_primitive(
        &mut self,
        (primitive, procedure): (Primitive, ProcedureId),
        to: Slot,
        texts: &mut Texts,
    ) -> Result<(), TooLarge> {
        let (value, skips_suspend) = match self.primitive(primitive, texts) {
            Ok(value) => (value, true),
            Err(Lack::Waits) => (Cell::EMPTY_LIST, false),
            Err(Lack::Undefined) => {
                self.fail_with(Failure::NoFit(procedure));
                return Ok(());
            }
            Err(Lack::TooLarge) => return Err(TooLarge),
        };
        self.set_slot(to, value);
        self.pc += 1 + u32::from(skips_suspend);
        Ok(())
    }

    fn primitive(&mut self, primitive: Primitive, texts: &mut Texts) -> Result<Cell, Lack> {
        let first = self.resolve(self.argument(0));
        match primitive {
            Primitive::Sort | Primitive::Set => {
                let mut elements = self.elements(first)?;
                if !self.variables_in(&elements).is_empty() {
                    return Err(Lack::Waits);
                }
                self.sort(&mut elements, texts.symbols);
                if primitive == Primitive::Set {
                    self.drop_repeats(&mut elements, texts.symbols);
                }
                Ok(self.new_list(&elements, Cell::EMPTY_LIST))
            }
            Primitive::Compare => {
                let order = self.standard_order(first, self.argument(1), texts.symbols).ok_or(Lack::Waits)?;
                Cell::small(order as i64).ok_or(Lack::Undefined)
            }
            Primitive::IsInteger => Ok(Cell::count(known(first)?.is_number().into())),
            Primitive::Chars => self.characters(first, texts),
            Primitive::Text => self.joined(first, texts),
            Primitive::Code => self.code_point(first, texts),
            Primitive::Char => texts::character(first, texts),
            Primitive::Array => Ok(match self.elements(first)?[..] {
                [] => Cell::atom(Symbols::ARRAY),
                ref all => self.allocate_call(Cell::header(Header::Constructor, Symbols::ARRAY, all.len() as u32), all),
            }),
            Primitive::At => {
                let (array, place) = (known(first)?, known(self.resolve(self.argument(1)))?);
                let is_array = self.is_array(array);
                let index = usize::try_from(place.as_small() - 1).ok().filter(|_| is_array && place.is(Tag::Small));
                let element = *index.and_then(|index| self.fields(array).get(index)).ok_or(Lack::Undefined)?;
                Ok(self.resolve(element))
            }
        }
    }

    /// For a resolved term.
    pub fn is_array(&self, term: Cell) -> bool {
        term == Cell::atom(Symbols::ARRAY) || (term.is(Tag::Structure) && self.header(term).id() == Symbols::ARRAY)
    }

    /// Those of a resolved list, resolved.
    fn elements(&mut self, mut list: Cell) -> Result<Vec<Cell>, Lack> {
        let mut elements = Vec::new();
        while let (true, &[head, tail]) = (list.is(Tag::Insert), self.fields(list)) {
            elements.push(self.resolve(head));
            list = self.resolve(tail);
        }
        self.spend(elements.len() / 32);
        if known(list)? == Cell::EMPTY_LIST { Ok(elements) } else { Err(Lack::Undefined) }
    }
}

/// For a term that is resolved and evaluated.
fn known(term: Cell) -> Result<Cell, Lack> {
    if term.is(Tag::Reference) { Err(Lack::Waits) } else { Ok(term) }
}
