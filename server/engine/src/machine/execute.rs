//! The instruction loop.

use tablog_analysis::Test;

use super::agenda::Task;
use super::store::State;
use super::{Exit, Failure, Machine};
use crate::cell::{Cell, Header, Tag};
use crate::code::{Code, FAIL, Instruction, Operand, Operands, Pc};
use crate::numbers::{compute_small, holds};

impl Machine {
    /// Runs until the fuel is gone or something needs the caller.
    pub fn execute(&mut self, code: &Code) -> Exit {
        let mut pc = self.pc;
        loop {
            let next = pc + 1;
            pc = match code.instructions[pc as usize] {
                Instruction::Fail => {
                    self.fuel -= 1;
                    if self.fuel <= 0 {
                        return self.exit_at(FAIL, Exit::Failed);
                    }
                    let Some(alternative) = self.backtrack() else { return self.exit_at(FAIL, Exit::Exhausted) };
                    alternative
                }
                Instruction::False => self.fail(Failure::False),
                Instruction::Resume => self.resume_agenda(code),
                Instruction::Link(procedure) => return self.exit_at(pc, Exit::NeedsHeads(procedure)),
                Instruction::Undefined(procedure) => self.fail(Failure::NoFit(procedure)),
                Instruction::Select(clause) => match self.select(code, clause) {
                    Ok(body) => body,
                    Err(exit) => return exit,
                },
                Instruction::Bind(clause) => match self.bind_head(code, code.clause(clause)) {
                    true if self.tasks.is_empty() => next,
                    true => self.run_agenda(code, next),
                    false => self.fail(Failure::Mismatch(next)),
                },
                Instruction::Step(clause) => {
                    self.steps += 1;
                    self.fuel -= 1;
                    if self.fuel <= 0 || self.heap.len() > self.collect_at {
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
                    let list = self.allocate(Tag::Insert, [self.operand(code, head), self.operand(code, tail)]);
                    self.set_slot(to, list);
                    next
                }
                Instruction::Build { to, header, fields } => {
                    let built = self.build(code, header, fields);
                    self.set_slot(to, built);
                    next
                }
                Instruction::Speculate { operation, to, a, b } => {
                    let (a, b) = (self.resolved(code, a), self.resolved(code, b));
                    let value = small_pair(a, b).and_then(|(a, b)| compute_small(operation, a, b));
                    let value = value.unwrap_or_else(|| self.arithmetic_call(operation, a, b));
                    self.set_slot(to, value);
                    next
                }
                Instruction::Compute { operation, to, a, b } => {
                    let (a, b) = (self.resolved(code, a), self.resolved(code, b));
                    match small_pair(a, b).and_then(|(a, b)| compute_small(operation, a, b)) {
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
                Instruction::Move { to, from } => {
                    self.set_slot(to, self.operand(code, from));
                    next
                }

                Instruction::Force(operand) => {
                    let cell = self.resolved(code, operand);
                    if self.state(cell) == State::Unevaluated { self.force(code, cell, pc) } else { next }
                }
                Instruction::Call { procedure, arguments } => self.call(code, procedure, arguments, next),
                Instruction::TailCall { procedure, arguments, from } => {
                    self.tail_call(code, procedure, arguments, from)
                }
                Instruction::Result(to) => {
                    self.set_slot(to, self.result);
                    next
                }
                Instruction::Branch { on_true, .. } if self.result == Cell::TRUE => on_true,
                Instruction::Branch { on_false, .. } => on_false,
                Instruction::Return(operand) => {
                    let value = self.resolved(code, operand);
                    self.return_value(value)
                }

                Instruction::Quick { test, a, b, on_true, on_false } => match self.quick(code, test, a, b) {
                    Some(true) => on_true,
                    Some(false) => on_false,
                    None => next,
                },
                Instruction::Assume { test, wanted, a, b } => match self.quick(code, test, a, b) {
                    Some(truth) if truth == wanted => next,
                    truth => self.assume(
                        code,
                        test,
                        wanted,
                        (self.operand(code, a), self.operand(code, b)),
                        truth.is_some(),
                        next,
                    ),
                },
                Instruction::Unify(a, b) => {
                    let (a, b) = (self.resolved(code, a), self.resolved(code, b));
                    if !self.bind_if_simple(a, b) {
                        self.tasks.push(Task::unify(a, b));
                    }
                    if self.tasks.is_empty() { next } else { self.run_agenda(code, next) }
                }
                Instruction::IfIdentical { a, b, to } => {
                    if self.are_identical(self.operand(code, a), self.operand(code, b), u64::MAX).0 { to } else { next }
                }

                Instruction::Attempt { mark, alternative } => {
                    self.begin_attempt(mark, Some(alternative).filter(|&pc| pc != FAIL));
                    next
                }
                Instruction::Commit(mark) => {
                    self.end_attempt(mark);
                    next
                }
                Instruction::Try(alternative) => {
                    self.push_choice(alternative);
                    next
                }
                Instruction::Jump(to) => to,

                Instruction::Finish => self.finish_answer(code, next),
                Instruction::Answer if self.answer_has_calls() => pc - 1,
                Instruction::Refuted(mark) if !self.is_settled(mark) => self.fail(Failure::None),
                Instruction::Answer | Instruction::Refuted(_) => {
                    self.failure = Failure::None;
                    return self.exit_at(FAIL, Exit::Success);
                }
            };
        }
    }

    /// Takes up a run that paused at a failure. Returns false if there is no other way to try.
    pub fn recover(&mut self) -> bool {
        self.backtrack().map(|alternative| self.pc = alternative).is_some()
    }

    #[inline(always)]
    fn exit_at(&mut self, pc: Pc, exit: Exit) -> Exit {
        self.pc = pc;
        exit
    }

    #[inline(always)]
    fn build(&mut self, code: &Code, header: Cell, fields: Operands) -> Cell {
        let tag = if header.is_header(Header::Call) { Tag::Reference } else { Tag::Structure };
        let built = self.allocate(tag, [header]);
        for &operand in code.operands(fields) {
            self.heap.push(self.operand(code, operand));
        }
        built
    }

    /// The truth of a test on small integers or constants.
    #[inline(always)]
    pub(super) fn quick(&mut self, code: &Code, test: Test, a: Operand, b: Operand) -> Option<bool> {
        let (a, b) = (self.resolved(code, a), self.resolved(code, b));
        if let Some((a, b)) = small_pair(a, b) {
            return Some(holds(test, a.cmp(&b), a & 1 == 1));
        }
        match test {
            Test::Equal | Test::NotEqual if a.is_atomic() && b.is_atomic() => Some((a == b) == (test == Test::Equal)),
            Test::Atomp if a.is_atomic() => Some(true),
            _ => None,
        }
    }
}

#[inline(always)]
fn small_pair(a: Cell, b: Cell) -> Option<(i64, i64)> {
    (a.is(Tag::Small) && b.is(Tag::Small)).then(|| (a.as_small(), b.as_small()))
}
