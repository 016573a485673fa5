//! The instruction loop.

use super::store::State;
use super::{Exit, Failure, Machine, unchecked};
use crate::cell::{Cell, Tag};
use crate::code::{Code, Pc};
use crate::instruction::{FAIL, Instruction, Operands};
use crate::numbers::compute_small;

impl Machine {
    /// Runs until the fuel is gone or something needs the caller.
    pub fn execute(&mut self, code: &Code) -> Exit {
        let (instructions, mut pc) = (&code.instructions[..], self.pc);
        loop {
            let next = pc + 1;
            pc = match *unchecked::fetch(instructions, pc) {
                Instruction::Fail => {
                    self.spend(1);
                    if self.fuel() <= 0 {
                        return self.exit_at(FAIL, Exit::Failed);
                    }
                    let Some(alternative) = self.backtrack() else { return self.exit_at(FAIL, Exit::Exhausted) };
                    alternative
                }
                Instruction::False => self.fail(Failure::False),
                Instruction::Resume => self.resume_agenda(code),
                Instruction::Stub => return self.exit_at(pc, Exit::NeedsCode),

                Instruction::NoFit(procedure) => self.fail(Failure::NoFit(procedure)),
                Instruction::Switch(ref switch) => self.switch(code, switch),
                Instruction::Evaluate { slot, frame_size, retry } => {
                    let call = self.resolve(self.slot(slot));
                    self.size_frame(frame_size);
                    self.force(code, call, retry)
                }
                Instruction::Guard { test, is_condition, a, b, on_true, on_false } => {
                    let (a, b) = self.resolved_pair(a, b);
                    match self.quick(test, a, b) {
                        Some(true) => on_true,
                        Some(false) => {
                            self.steps += u64::from(is_condition);
                            on_false
                        }
                        None => next,
                    }
                }
                Instruction::Select(clause) => match self.select(code, clause) {
                    Ok(body) => body,
                    Err(exit) => return exit,
                },
                Instruction::Bind(clause) => match self.bind_head(code, code.clause(clause)) {
                    true => self.run_woken_tests(code, next),
                    false => self.fail(Failure::Mismatch(next)),
                },
                Instruction::Reserve(frame_size) => {
                    self.size_frame(frame_size);
                    next
                }
                Instruction::Instantiate { is_last, slot, value } => {
                    let variable = self.resolve(self.slot(slot));
                    self.instantiate_variable(variable, self.operand(value));
                    if is_last { self.run_woken_tests(code, next) } else { next }
                }
                Instruction::BindFresh { slot, value } => {
                    let value = self.resolved(value);
                    self.bind_fresh(self.slot(slot), value);
                    next
                }
                Instruction::Step { clause, frame_size } => {
                    self.size_frame(frame_size);
                    self.steps += 1;
                    if self.fuel() <= 0 || self.heap.len() > self.collect_at {
                        return self.exit_at(next, Exit::Used(clause));
                    }
                    next
                }

                Instruction::NewVariable { to, name } => {
                    let variable = self.new_variable(name);
                    self.set_slot(to, variable);
                    next
                }
                Instruction::Insert { to, head, tail } => {
                    let list = self.allocate(Tag::Insert, [self.operand(head), self.operand(tail)]);
                    self.set_slot(to, list);
                    next
                }
                Instruction::Build { to, header, fields } => {
                    let built = self.build(code, header, fields);
                    self.set_slot(to, built);
                    next
                }
                Instruction::Speculate { operation, is_hastened, to, a, b } => {
                    let (a, b) = self.resolved_pair(a, b);
                    let (value, next) = match compute_small(operation, a, b) {
                        Some(value) => (value, next + Pc::from(is_hastened)),
                        None => (self.arithmetic_call(operation, a, b), next),
                    };
                    self.set_slot(to, value);
                    next
                }
                Instruction::Compute { operation, to, a, b } => {
                    let (a, b) = self.resolved_pair(a, b);
                    match compute_small(operation, a, b) {
                        Some(value) => {
                            self.set_slot(to, value);
                            next
                        }
                        None => match self.compute_slowly(operation, a, b, to, next) {
                            Ok(pc) => pc,
                            Err(exit) => return self.exit_at(next, exit),
                        },
                    }
                }
                Instruction::Load { to, value } => {
                    self.set_slot(to, value);
                    next
                }
                Instruction::LoadBig { to, index } => {
                    let value = self.big_integers.cell(code.big_integers[index as usize].clone());
                    self.set_slot(to, value);
                    next
                }
                Instruction::Move { to, from } => {
                    self.set_slot(to, self.operand(from));
                    next
                }
                Instruction::Hasten { slot, counter } => self.hasten(code, self.slot(slot), counter, next),
                Instruction::KeepEarlyValue => self.keep_early_value(code),
                Instruction::StayLazy => self.stay_lazy(),

                Instruction::IsBound { to, slot } => {
                    let term = self.resolve(self.slot(slot));
                    self.set_slot(to, if self.is_unbound(term) { Cell::FALSE } else { Cell::TRUE });
                    next
                }

                Instruction::Unwatch => self.pop_frame(),
                Instruction::Looped => return self.exit_at(FAIL, Exit::Looped),
                Instruction::EvaluateArguments(count) => self.evaluate_arguments(code, count, pc),
                Instruction::Table { operation, procedure } => {
                    return self.exit_at(pc, Exit::Table(operation, procedure));
                }

                Instruction::Force(operand) => {
                    let cell = self.resolved(operand);
                    if self.state(cell) == State::Unevaluated { self.force(code, cell, pc) } else { next }
                }
                Instruction::Call { entry, arguments } => {
                    self.call(code, arguments, next);
                    if self.schedule.is_on { self.watch_call(code, entry) } else { entry }
                }
                Instruction::TailCall { from, entry, arguments } => {
                    self.tail_call(code, arguments, from);
                    if self.schedule.is_on { self.watch_call(code, entry) } else { entry }
                }
                Instruction::Result(to) => {
                    self.set_slot(to, self.result);
                    next
                }
                Instruction::Branch { on_true, on_false } => match self.result {
                    Cell::TRUE => on_true,
                    _ => on_false,
                },
                Instruction::Return(operand) => {
                    let value = self.resolved(operand);
                    self.return_value(value)
                }
                Instruction::ReturnInsert { head, tail } => {
                    let list = self.allocate(Tag::Insert, [self.operand(head), self.operand(tail)]);
                    self.return_value(list)
                }

                Instruction::Quick { test, a, b, on_true, on_false } => {
                    let (a, b) = self.resolved_pair(a, b);
                    match self.quick(test, a, b) {
                        Some(true) => on_true,
                        Some(false) => on_false,
                        None => next,
                    }
                }
                Instruction::Assume { test, wanted, a, b } => {
                    let (a, b) = self.resolved_pair(a, b);
                    match self.quick(test, a, b) {
                        Some(truth) if truth == wanted => next,
                        Some(_) => self.fail(Failure::Test { test, wanted, a, b }),
                        None => self.assume(code, test, wanted, (a, b), pc),
                    }
                }
                Instruction::Unify(a, b) => self.unify(code, self.operand(a), self.operand(b), next),
                Instruction::IfIdentical { a, b, to } => {
                    if self.are_identical(self.operand(a), self.operand(b), u64::MAX).0 { to } else { next }
                }

                Instruction::Attempt { mark, alternative } => {
                    self.begin_attempt(mark, Some(alternative).filter(|&pc| pc != FAIL));
                    next
                }
                Instruction::Commit(mark) => {
                    self.end_attempt(code, mark);
                    next
                }
                Instruction::Try(alternative) => {
                    self.push_choice(alternative);
                    next
                }
                Instruction::Jump(to) => to,

                Instruction::Finish => self.finish_answer(code, next),
                Instruction::Answer => match self.answer_has_calls() {
                    true => pc - 1,
                    false => return self.succeed(),
                },
                Instruction::Refuted(mark) => match self.is_settled(mark) {
                    true => return self.succeed(),
                    false => self.fail(Failure::None),
                },
            };
        }
    }

    /// Takes up a run that paused at a failure. Returns false if there is no other way to try.
    pub fn recover(&mut self) -> bool {
        self.backtrack().map(|alternative| self.pc = alternative).is_some()
    }

    fn succeed(&mut self) -> Exit {
        self.failure = Failure::None;
        self.exit_at(FAIL, Exit::Success)
    }

    #[inline(always)]
    fn exit_at(&mut self, pc: Pc, exit: Exit) -> Exit {
        self.pc = pc;
        exit
    }

    #[inline(always)]
    pub(super) fn run_woken_tests(&mut self, code: &Code, next: Pc) -> Pc {
        if self.tasks.is_empty() { next } else { self.run_agenda(code, next) }
    }

    #[inline(always)]
    fn build(&mut self, code: &Code, header: Cell, fields: Operands) -> Cell {
        let tag = header.tag_of_pointer();
        match *unchecked::operands(code, fields) {
            [a] => self.allocate(tag, [header, self.operand(a)]),
            [a, b] => self.allocate(tag, [header, self.operand(a), self.operand(b)]),
            [a, b, c] => self.allocate(tag, [header, self.operand(a), self.operand(b), self.operand(c)]),
            ref operands => {
                let built = self.allocate(tag, [header]);
                for &operand in operands {
                    self.heap.push(self.operand(operand));
                }
                built
            }
        }
    }
}
