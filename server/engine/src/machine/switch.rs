//! The instructions of a decision tree.

use super::Machine;
use crate::cell::{Cell, Header, Tag};
use crate::code::{Cases, Code, Pc, Slot};
use crate::instruction::Switch;

impl Machine {
    #[inline(always)]
    pub(super) fn switch(&mut self, code: &Code, switch: &Switch) -> Pc {
        let cases = || &code.cases[switch.cases as usize];
        if self.frame < self.protected {
            return cases().select;
        }
        let cell = self.resolve(self.slot(switch.slot));
        if cell.is(Tag::Insert) {
            let (tail, head) = (self.heap[cell.address() + 1], self.heap[cell.address()]);
            self.set_slot(switch.first_field, head);
            self.set_slot(switch.first_field + 1, tail);
            return switch.on_insert;
        }
        if !cell.is(Tag::Reference) {
            return self.switch_on_key(cases(), cell);
        }
        match self.header(cell) {
            header if header.is_header(Header::Unbound) => cases().on_unbound,
            header if !header.is_header(Header::Call) => cases().select,
            _ if switch.evaluates == 0 => switch.on_call,
            _ => {
                self.size_frame(switch.evaluates);
                self.force(code, cell, switch.on_call)
            }
        }
    }

    #[inline(always)]
    fn switch_on_key(&mut self, cases: &Cases, value: Cell) -> Pc {
        let key = self.key(value);
        let Some(case) = cases.by_key.iter().find(|case| case.key == key) else { return cases.on_other_value };
        if value.is(Tag::Structure) {
            for field in 0..key.number() {
                self.set_slot(case.first_field + field as Slot, self.heap[value.address() + 1 + field]);
            }
        }
        case.to
    }
}
