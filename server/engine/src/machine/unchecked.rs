//! The machine's hottest reads and writes, without bounds checks. Builds with debug assertions still make them.
//!
//! They rest on the code alone, never on what the heap holds:
//!
//! 1. Each slot that the code or the machine names is below [`Code::headroom`], and the stack has that many cells from the
//!    base of any frame on. A new frame checks that, the stack grows after each compilation, and it never shrinks.
//! 2. Each jump, return address and alternative is the place of an instruction, and no code runs past its end.
//!    Instructions are never taken away.
//! 3. Each [`Operands`] is a range of [`Code::operands`], which only grows.
#![allow(unsafe_code)]

use super::Machine;
use crate::cell::Cell;
use crate::code::{Code, Pc, Slot};
use crate::instruction::{Instruction, Operand, Operands};

impl Machine {
    #[inline(always)]
    pub(super) fn slot(&self, slot: Slot) -> Cell {
        // SAFETY: invariant 1.
        unsafe { *self.stack.get_unchecked(self.frame + slot as usize) }
    }

    /// `base` is that of a frame.
    #[inline(always)]
    pub(super) fn set_slot_in(&mut self, base: usize, slot: Slot, cell: Cell) {
        // SAFETY: invariant 1.
        unsafe { *self.stack.get_unchecked_mut(base + slot as usize) = cell }
    }
}

#[inline(always)]
pub(super) fn fetch(instructions: &[Instruction], pc: Pc) -> &Instruction {
    // SAFETY: invariant 2.
    unsafe { instructions.get_unchecked(pc as usize) }
}

#[inline(always)]
pub(super) fn operands(code: &Code, operands: Operands) -> &[Operand] {
    // SAFETY: invariant 3.
    unsafe { code.operands.get_unchecked(operands.range()) }
}
