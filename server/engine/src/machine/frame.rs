//! Frames: a link to the caller, the call that gets the value, the arguments, and the clause's other slots.

use super::{Machine, unchecked};
use crate::cell::{Cell, Tag};
use crate::code::{Code, FIRST_ARGUMENT, Pc, ProcedureId, Slot};
use crate::instruction::{FAIL, Operand, Operands, Tail};

/// What slot 1 holds in a frame whose value only goes to its caller.
const NO_CALL: Cell = Cell::count(0);
/// For the [`Tail`]s of the calls that have taken the frame over.
const FLAG_BITS: u32 = 2;
const PC_BITS: u32 = 27;

/// A frame, and the instruction that it goes on at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub base: usize,
    pub pc: Pc,
}

/// What a frame's first two slots say.
pub(crate) struct Link {
    /// `None` for the goal's frame.
    pub caller: Option<Frame>,
    /// The call whose value the frame computes. Its caller then tries its instruction again.
    pub call: Option<Cell>,
    /// Whether a last condition has taken the frame over.
    pub is_condition: bool,
    /// Whether any call in an assertion has.
    pub is_taken_over: bool,
}

impl Link {
    /// The instruction that the caller waits at.
    pub fn site_of(&self, caller: Frame) -> Pc {
        if self.call.is_some() { caller.pc } else { caller.pc - 1 }
    }
}

#[inline(always)]
fn caller_in(link: Cell) -> Frame {
    let word = link.as_count() >> FLAG_BITS;
    Frame { base: (word >> PC_BITS) as usize, pc: (word & ((1 << PC_BITS) - 1)) as Pc }
}

impl Machine {
    /// Calls the goal's procedure.
    pub fn start(&mut self, code: &Code, goal: ProcedureId, variables: &[Cell]) {
        self.stack = [Cell::count(0), NO_CALL].iter().chain(variables).copied().collect();
        self.top = self.stack.len();
        self.grow_stack(code);
        self.pc = code.procedure(goal).entry;
    }

    pub fn current_frame(&self) -> Frame {
        Frame { base: self.frame, pc: self.pc }
    }

    pub fn link(&self, base: usize) -> Link {
        let caller = Some(caller_in(self.stack[base])).filter(|caller| caller.pc != FAIL);
        let call = Some(self.stack[base + 1]).filter(|call| call.is(Tag::Reference));
        let has = |flag: isize| self.stack[base].as_count() & flag as u64 != 0;
        Link { caller, call, is_condition: has(Tail::IN_CONDITION), is_taken_over: has(Tail::IN_ASSERTION) }
    }

    pub fn operand_in(&self, base: usize, operand: Operand) -> Cell {
        operand.as_slot().map_or(operand.as_constant(), |slot| self.stack[base + slot as usize])
    }

    #[inline(always)]
    pub(super) fn operand(&self, operand: Operand) -> Cell {
        match operand.as_slot() {
            Some(slot) => self.slot(slot),
            None => operand.as_constant(),
        }
    }

    #[inline(always)]
    pub(super) fn resolved(&mut self, operand: Operand) -> Cell {
        self.resolve(self.operand(operand))
    }

    /// Two small integers, the commonest pair, take only one test.
    #[inline(always)]
    pub(super) fn resolved_pair(&mut self, a: Operand, b: Operand) -> (Cell, Cell) {
        let (a, b) = (self.operand(a), self.operand(b));
        if Cell::are_small(a, b) { (a, b) } else { (self.resolve(a), self.resolve(b)) }
    }

    #[inline(always)]
    pub(super) fn set_slot(&mut self, slot: Slot, cell: Cell) {
        self.set_slot_in(self.frame, slot, cell);
    }

    #[inline(always)]
    pub(super) fn set_slots<const N: usize>(&mut self, first: Slot, cells: [Cell; N]) {
        (first..).zip(cells).for_each(|(slot, cell)| self.set_slot(slot, cell));
    }

    #[inline(always)]
    pub(super) fn size_frame(&mut self, size: Slot) {
        self.top = self.frame + size as usize;
    }

    /// Where a new frame goes. There is room for the largest.
    #[inline(always)]
    fn new_base(&mut self, code: &Code) -> usize {
        let base = self.top.max(self.protected);
        if base + code.headroom > self.stack.len() {
            self.grow_stack(code);
        }
        base
    }

    /// Makes room for the largest frame, in place of the current one or above it.
    #[cold]
    pub fn grow_stack(&mut self, code: &Code) {
        let needed = self.frame.max(self.top).max(self.protected) + code.headroom;
        if needed > self.stack.len() {
            self.stack.resize(needed + (needed / 8).max(1024), Cell::ABSENT);
        }
    }

    /// Moves a frame that has only its arguments above the protected ones. A call that it has evaluated may have left a
    /// choice point, and with it a frame right where a larger clause would put its slots.
    #[cold]
    pub(super) fn move_frame(&mut self, code: &Code, arity: usize) {
        let size = FIRST_ARGUMENT + arity as Slot;
        self.grow_stack(code);
        self.stack.copy_within(self.frame..self.frame + size as usize, self.protected);
        self.frame = self.protected;
        self.size_frame(size);
    }

    /// Begins a frame that returns to `return_to` in the current one, and gives its base.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, code: &Code, return_to: Pc, call: Option<Cell>) -> usize {
        let base = self.new_base(code);
        let link = Cell::count(((self.frame as u64) << PC_BITS | u64::from(return_to)) << FLAG_BITS);
        self.set_slot_in(base, 0, link);
        self.set_slot_in(base, 1, call.unwrap_or(NO_CALL));
        base
    }

    #[inline(always)]
    fn enter(&mut self, code: &Code, base: usize, arguments: Operands) {
        for (slot, &operand) in (FIRST_ARGUMENT..).zip(unchecked::operands(code, arguments)) {
            self.set_slot_in(base, slot, self.operand(operand));
        }
        self.frame = base;
    }

    #[inline(always)]
    pub(super) fn call(&mut self, code: &Code, arguments: Operands, return_to: Pc) {
        let base = self.push_frame(code, return_to, None);
        self.enter(code, base, arguments)
    }

    #[inline(always)]
    pub(super) fn tail_call(&mut self, code: &Code, arguments: Operands, from: Tail) {
        let mut base = self.frame;
        if base < self.protected {
            base = self.new_base(code);
            self.set_slot_in(base, 1, self.slot(1));
        }
        self.set_slot_in(base, 0, Cell::from_bits(self.slot(0).bits() | Cell::count(from as u64).bits()));
        self.enter(code, base, arguments)
    }

    #[inline(always)]
    pub(super) fn return_value(&mut self, value: Cell) -> Pc {
        self.result = value;
        let call = self.slot(1);
        if call != NO_CALL {
            self.update(call.address(), value);
        }
        self.pop_frame()
    }

    #[inline(always)]
    pub(super) fn pop_frame(&mut self) -> Pc {
        let caller = caller_in(self.slot(0));
        self.top = std::mem::replace(&mut self.frame, caller.base);
        caller.pc
    }
}
