//! The instructions of a decision tree.

use super::Machine;
use crate::cell::{Cell, Header, Tag};
use crate::code::{Cases, Code, Pc, Slot};

impl Machine {
    /// Performs [`crate::instruction::Instruction::Switch`].
    #[inline(always)]
    pub(super) fn switch(
        &mut self,
        code: &Code,
        slot: Slot,
        (first_field, on_insert): (Slot, Pc),
        on_call: Pc,
        cases: u32,
    ) -> Pc {
        if self.frame < self.protected {
            return code.cases[cases as usize].select;
        }
        let cell = self.resolve(self.slot(slot));
        if cell.is(Tag::Insert) {
            let (head, tail) = (self.heap[cell.address()], self.heap[cell.address() + 1]);
            self.set_slot(first_field + 1, tail);
            self.set_slot(first_field, head);
            return on_insert;
        }
        if !cell.is(Tag::Reference) {
            return self.switch_on_key(&code.cases[cases as usize], cell);
        }
        match self.header(cell) {
            header if header.is_header(Header::Call) => on_call,
            header if header.is_header(Header::Unbound) => code.cases[cases as usize].on_unbound,
            _ => code.cases[cases as usize].select,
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
