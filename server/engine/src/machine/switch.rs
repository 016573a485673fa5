//! The instructions of a decision tree.

use super::processor::{self, Processor, unrolled};
use crate::cell::{Cell, Header, Tag};
use crate::code::{Cases, Code, Pc, Slot};
use crate::instruction::Switch;

impl Processor<'_> {
    #[inline(always)]
    pub fn switch(&mut self, code: &Code, switch: &Switch) -> Pc {
        let cases = || processor::cases(code, switch.cases);
        if self.is_protected() {
            return cases().select;
        }
        let mut cell = self.slot(switch.slot);
        while cell.is(Tag::Reference) {
            let content = self.header(cell);
            cell = match content {
                _ if !content.is(Tag::Header) => content,
                _ if content.is_header(Header::Thunk) && switch.evaluates == 0 => return switch.on_call,
                _ if content.is_header(Header::Thunk) => {
                    // The frame is not protected, and `top` is set by the callee and again when it returns.
                    let base = self.machine.stack.frame + switch.evaluates as usize;
                    return self.evaluate_call(code, base, cell, content, switch.on_call);
                }
                _ if content.is_header(Header::Unbound) => {
                    let may_be_pending = content.number() != 0 && self.machine.clocks.has_pending;
                    return if may_be_pending { cases().select } else { cases().on_unbound };
                }
                _ => match self.machine.read_behind(content) {
                    Some(value) => value,
                    None => return cases().select,
                },
            };
            self.set_slot(switch.slot, cell);
        }
        if !cell.is(Tag::Insert) {
            return self.switch_on_key(cases(), cell);
        }
        self.set_slot(switch.first_field, self.part(cell, Tag::Insert, 0));
        self.set_slot(switch.first_field + 1, self.part(cell, Tag::Insert, 1));
        switch.on_insert
    }

    #[inline(always)]
    fn switch_on_key(&mut self, cases: &Cases, value: Cell) -> Pc {
        let case_of = |key: Cell| cases.by_key.iter().find(|case| case.key == key);
        if !value.is(Tag::Structure) {
            return case_of(value.key_unless_structure()).map_or(cases.on_other_value, |case| case.to);
        }
        let key = self.part(value, Tag::Structure, 0);
        let Some(case) = case_of(key) else { return cases.on_other_value };
        let first_field = case.first_field;
        unrolled(key.number(), |field| {
            self.set_slot(first_field + field as Slot, self.part(value, Tag::Structure, 1 + field))
        });
        case.to
    }
}
