//! Arithmetic: small integers, big ones, unbound variables, and terms with no value.

use dashu_int::IBig;
use tablog_analysis::Arithmetic;

use super::frame::Pair;
use super::processor::Processor;
use super::{Exit, Failure, Machine};
use crate::cell::{Address, Cell, Header, Tag};
use crate::code::{Code, Pc, Slot};
use crate::instruction::Calculation;
use crate::numbers::{NoResult, bits, compute, compute_small};

/// So many bits of a big result take about as long as a step.
const BITS_PER_STEP: usize = 512;
/// Deeper stuck arithmetic is evaluated again, rather than looked through.
const STUCK_DEPTH: usize = 6;

impl Processor<'_> {
    /// Returns whether the operands and the result are small integers.
    #[inline(always)]
    pub fn calculate_small(&mut self, calculation: &Calculation, operation: Arithmetic) -> bool {
        let Pair::Small(a, b) = self.resolved_pair(calculation.a, calculation.b) else { return false };
        compute_small(operation, a, b).map(|value| self.set_slot(calculation.to, value)).is_some()
    }

    #[inline(always)]
    pub fn delay_calculation(&mut self, &Calculation { operation, to, a, b, .. }: &Calculation) {
        let call = self.allocate(Tag::Reference, Cell::header(Header::Call, operation as u32, 2), &[a, b]);
        self.set_slot(to, call);
    }
}

impl Machine {
    /// Performs a needed calculation whose operands or result are not all small integers.
    #[inline(never)]
    pub(super) fn calculate(&mut self, code: &Code, calculation: &Calculation, pc: Pc) -> Result<Pc, Exit> {
        let (&Calculation { operation, to, a, b, .. }, next) = (calculation, pc + 1);
        let cpu = &mut self.processor();
        let (a, b) = (cpu.resolved(a), cpu.resolved(b));
        match cpu.first_unevaluated(a, b) {
            Some(call) => Ok(cpu.force(code, call, pc)),
            None => self.calculate_evaluated(operation, a, b, to, next),
        }
    }

    #[inline(never)]
    fn calculate_evaluated(&mut self, operation: Arithmetic, a: Cell, b: Cell, to: Slot, next: Pc) -> Result<Pc, Exit> {
        let no_value = Failure::NoValue { operation, a, b };
        if [a, b].iter().any(|operand| !operand.is(Tag::Reference) && !operand.is_number()) {
            return Ok(self.fail(no_value));
        }
        if !a.is_number() || !b.is_number() {
            let header = Cell::header(Header::Stuck, operation as u32, 3);
            let stuck = self.allocate(Tag::Reference, [header, a, b, Cell::count(self.bindings)]);
            self.set_slot(to, stuck);
            return Ok(next);
        }

        let (a, b) = (self.big_integers.value(a), self.big_integers.value(b));
        let value = match compute(operation, &a, &b) {
            Ok(value) => value,
            Err(NoResult::Undefined) => return Ok(self.fail(no_value)),
            Err(NoResult::TooLarge) => return Err(Exit::IntegerTooLarge),
        };
        self.spend(1 + bits(&a).max(bits(&value)) / BITS_PER_STEP);
        let value = self.big_integers.cell(value);
        self.set_slot(to, value);
        if self.fuel() <= 0 { Err(Exit::Computed) } else { Ok(next) }
    }

    /// Whether evaluating this stuck arithmetic again is sure to change nothing.
    #[inline(never)]
    pub(super) fn is_still_stuck(&mut self, address: Address) -> bool {
        self.is_stuck_within(address, STUCK_DEPTH)
    }

    fn is_stuck_within(&mut self, address: Address, depth: usize) -> bool {
        let now = Cell::count(self.bindings);
        if self.heap[address + 3] == now {
            return true;
        }
        let operands = [self.resolve(self.heap[address + 1]), self.resolve(self.heap[address + 2])];
        let mut is_unchanged = |operand: &Cell| match operand.tag() {
            Tag::Reference if self.header(*operand).is_header(Header::Stuck) => {
                depth > 0 && self.is_stuck_within(operand.address(), depth - 1)
            }
            Tag::Reference => self.header(*operand).is_header(Header::Unbound),
            _ => operand.is_number(),
        };
        let is_stuck = operands.iter().all(&mut is_unchanged) && !operands.iter().all(|operand| operand.is_number());
        if is_stuck {
            self.heap[address + 3] = now;
        }
        is_stuck
    }

    /// If stuck arithmetic is sums and differences around one variable: that variable, and what makes it equal `total`.
    pub(super) fn solve(&mut self, mut term: Cell, total: Cell) -> Option<(Cell, Cell)> {
        let mut total: IBig = self.big_integers.value(total).into_owned();
        while self.header(term).is_header(Header::Stuck) {
            let address = term.address();
            let (a, b) = (self.resolve(self.heap[address + 1]), self.resolve(self.heap[address + 2]));
            let value = |cell: Cell| self.big_integers.value(cell);
            (term, total) = match (Arithmetic::ALL[self.header(term).id() as usize], a.is_number(), b.is_number()) {
                (Arithmetic::Negate, ..) => (a, -total),
                (Arithmetic::Add, false, true) => (a, total - &*value(b)),
                (Arithmetic::Add, true, false) => (b, total - &*value(a)),
                (Arithmetic::Subtract, false, true) => (a, total + &*value(b)),
                (Arithmetic::Subtract, true, false) => (b, &*value(a) - total),
                _ => return None,
            };
        }
        Some((term, self.big_integers.cell(total)))
    }
}
