//! The instruction loop.

use tablog_analysis::Arithmetic;

use super::frame::Pair;
use super::processor::{self, Cursor, Processor};
use super::solving::agenda::Task;
use super::store::State;
use super::{Exit, Failure, Machine};
use crate::cell::{Cell, Tag};
use crate::code::{Code, Pc, Slot};
use crate::instruction::{FAIL, Instruction, Need, PRODUCE, RESUME};
use crate::machine::store::Headers;

impl Machine {
    /// Runs until the fuel is gone or something needs the caller.
    pub fn execute(&mut self, code: &Code) -> Exit {
        let mut at = Cursor::new(code, self.pc);
        let cpu = &mut self.processor();
        // One jump for each operation, where a second one on the operation would be predicted less well.
        macro_rules! calculate {
            ($calculation:expr, $operation:expr) => {
                match cpu.calculate_small($calculation, $operation) {
                    true if $calculation.need == Need::PassedOn => at.next().next(),
                    true => at.next(),
                    false if $calculation.need.is_lazy() => {
                        cpu.delay_calculation($calculation);
                        at.next()
                    }
                    false => match cpu.outside(move |machine| machine.calculate(code, $calculation, at.pc())) {
                        Ok(pc) => at.to(pc),
                        Err(exit) => return cpu.exit_at(at.next().pc(), exit),
                    },
                }
            };
        }
        loop {
            at = match *at.instruction() {
                Instruction::Fail => {
                    cpu.machine.spend(1);
                    if cpu.machine.meter.fuel <= 0 {
                        return cpu.exit_at(FAIL, Exit::Failed);
                    }
                    let Some(alternative) = cpu.backtrack() else { return cpu.exit_at(FAIL, Exit::Exhausted) };
                    at.to(alternative)
                }
                Instruction::False => at.to(cpu.machine.fail(Failure::False)),
                Instruction::Resume => match cpu.next_call_in_list() {
                    Some(call) => at.to(cpu.force(code, call, RESUME)),
                    None => at.to(cpu.outside(move |machine| machine.resume_agenda(code))),
                },
                Instruction::Stub => return cpu.exit_at(at.pc(), Exit::NeedsCode),

                Instruction::NoFit(procedure) => at.to(cpu.machine.fail(Failure::NoFit(procedure))),
                Instruction::Switch(ref switch) => at.to(cpu.switch(code, switch)),
                Instruction::Evaluate { slot, frame_size, retry } => {
                    let call = cpu.resolve(cpu.slot(slot));
                    cpu.machine.size_frame(frame_size);
                    at.to(cpu.force(code, call, retry))
                }
                Instruction::Guard { ref test, is_condition, on_true, on_false } => match cpu.quick(test, is_condition)
                {
                    Some(true) => at.to(on_true),
                    Some(false) => {
                        cpu.machine.meter.fuel -= i64::from(is_condition);
                        at.to(on_false)
                    }
                    None => at.next(),
                },
                Instruction::Select(clause) => match cpu.outside(move |machine| machine.select(code, clause)) {
                    Ok(body) => at.to(body),
                    Err(exit) => return exit,
                },
                Instruction::Bind(clause) => {
                    at.to(cpu.outside(move |machine| machine.bind_head(code, clause, at.next().pc())))
                }
                Instruction::Reserve(frame_size) => {
                    cpu.machine.size_frame(frame_size);
                    at.next()
                }
                Instruction::Instantiate { is_last, slot, value } => {
                    let variable = cpu.resolve(cpu.slot(slot));
                    cpu.instantiate_variable(variable, cpu.operand(value));
                    match is_last && !cpu.machine.tasks.is_empty() {
                        true => at.to(cpu.outside(move |machine| machine.run_agenda(code, at.next().pc()))),
                        false => at.next(),
                    }
                }
                Instruction::BindFresh { slot, value } => {
                    let value = cpu.resolved(value);
                    cpu.bind_fresh(cpu.slot(slot), value);
                    at.next()
                }
                Instruction::Step { clause, frame_size } => {
                    let machine = &mut *cpu.machine;
                    machine.size_frame(frame_size);
                    machine.meter.fuel -= 1;
                    if machine.meter.fuel <= 0 || machine.heap.len() > machine.collection.at_cells {
                        return cpu.exit_at(at.next().pc(), Exit::Used(clause));
                    }
                    at.next()
                }

                Instruction::NewVariable { to, name } => {
                    let variable = cpu.new_variable(name);
                    cpu.define(to, variable, at)
                }
                Instruction::Insert { to, head, tail } => {
                    let list = cpu.allocate(Tag::Insert, cpu.operand(head), &[tail]);
                    cpu.define(to, list, at)
                }
                Instruction::Build { to, header, fields } => {
                    let built = cpu.allocate(Tag::Structure, header, processor::operands(code, fields));
                    cpu.define(to, built, at)
                }
                Instruction::Delay { to, header, arguments } => {
                    let call = cpu.allocate(Tag::Reference, header, processor::operands(code, arguments));
                    cpu.define(to, call, at)
                }
                Instruction::Add(ref sum) => calculate!(sum, Arithmetic::Add),
                Instruction::Subtract(ref difference) => calculate!(difference, Arithmetic::Subtract),
                Instruction::Calculate(ref calculation) => calculate!(calculation, calculation.operation),
                Instruction::Load { to, value } => cpu.define(to, value, at),
                Instruction::LoadBig { to, index } => {
                    let value = cpu.machine.big_integers.cell(code.big_integers[index as usize].clone());
                    cpu.define(to, value, at)
                }
                Instruction::Move { to, from } => cpu.define(to, cpu.operand(from), at),
                Instruction::Speculate { slot, counter } => match cpu.machine.speculation.is_due(counter) {
                    true => at.to(cpu.outside(move |machine| machine.speculate(code, slot, counter, at.next().pc()))),
                    false => at.next(),
                },
                Instruction::EndSpeculation => at.to(cpu.outside(move |machine| machine.end_speculation(code))),
                Instruction::StayLazy => at.to(cpu.outside(Machine::stay_lazy)),

                Instruction::IsBound { to, slot } => {
                    let term = cpu.resolve(cpu.slot(slot));
                    cpu.define(to, if cpu.is_unbound(term) { Cell::FALSE } else { Cell::TRUE }, at)
                }

                Instruction::ForgetAncestor => at.to(cpu.pop_frame()),
                Instruction::EndNegation(is_proved) => return cpu.exit_at(FAIL, Exit::EndNegation { is_proved }),
                Instruction::Looped => return cpu.exit_at(FAIL, Exit::Looped),
                Instruction::EvaluateArguments(count) => {
                    at.to(cpu.outside(move |machine| machine.evaluate_arguments(code, count, at.pc())))
                }
                Instruction::Table { operation, procedure } => {
                    return cpu.exit_at(at.pc(), Exit::Table(operation, procedure));
                }

                Instruction::Force(operand) => {
                    let cell = cpu.resolved(operand);
                    if cpu.state(cell) == State::Unevaluated {
                        at.to(cpu.force(code, cell, at.pc()))
                    } else {
                        at.next()
                    }
                }
                Instruction::Call { entry, arguments } => {
                    cpu.call(code, arguments, at.next().pc());
                    at.to(cpu.check_for_loop(code, entry))
                }
                Instruction::TailCall { from, entry, arguments } => {
                    cpu.tail_call(code, arguments, from);
                    at.to(cpu.check_for_loop(code, entry))
                }
                Instruction::Result(to) => cpu.define(to, cpu.machine.registers.result, at),
                Instruction::Branch { on_true, on_false } => match cpu.machine.registers.result {
                    Cell::TRUE => at.to(on_true),
                    _ => at.to(on_false),
                },
                Instruction::Return(operand) => {
                    let value = cpu.resolved(operand);
                    at.to(cpu.return_value(value))
                }
                Instruction::ReturnEvaluated(operand) => match cpu.resolved(operand) {
                    call if cpu.state(call) == State::Unevaluated => at.to(cpu.force(code, call, at.pc())),
                    value => at.to(cpu.return_value(value)),
                },
                Instruction::ReturnInsert { head, tail } => {
                    let list = cpu.allocate(Tag::Insert, cpu.operand(head), &[tail]);
                    at.to(cpu.return_value(list))
                }

                Instruction::Quick { ref test, on_true, on_false } => match cpu.quick(test, false) {
                    Some(true) => at.to(on_true),
                    Some(false) => at.to(on_false),
                    None => at.next(),
                },
                Instruction::Compare { ref test, on_true, on_false } => match cpu.resolved_pair(test.a, test.b) {
                    Pair::Small(a, b) if test.holds_of_small(a, b) => at.to(on_true),
                    Pair::Small(..) => at.to(on_false),
                    Pair::Other(a, b) => match cpu.first_unevaluated(a, b) {
                        Some(call) => at.to(cpu.force(code, call, at.pc())),
                        None => at.next(),
                    },
                },
                Instruction::Assume { ref test, wanted } => match cpu.assume(code, test, wanted, at) {
                    Some(pc) => at.to(pc),
                    None => at.next(),
                },
                Instruction::Unify(a, b) => {
                    let (a, b) = (cpu.resolved(a), cpu.resolved(b));
                    match a == b || cpu.bind_to_constant(a, b) {
                        true => at.next(),
                        false => at
                            .to(cpu
                                .outside(move |machine| machine.begin_agenda(code, Task::unify(a, b), at.next().pc()))),
                    }
                }
                Instruction::IfIdentical { a, b, to } => {
                    let (a, b) = (cpu.operand(a), cpu.operand(b));
                    if cpu.outside(move |machine| machine.are_identical(a, b, u64::MAX).0) {
                        at.to(to)
                    } else {
                        at.next()
                    }
                }

                Instruction::UnlessKnown { slot, to } => match cpu.slot(slot) {
                    term if term.is_atomic() || (term.is(Tag::Reference) && cpu.header(term).is_atomic()) => at.next(),
                    term => match cpu.outside(move |machine| machine.is_known(term)) {
                        Ok(true) => at.next(),
                        Ok(false) => at.to(to),
                        Err(exit) => return cpu.exit_at(at.pc(), exit),
                    },
                },
                Instruction::CompareKnown { ref test, on_true, on_false } => match cpu.resolved_pair(test.a, test.b) {
                    Pair::Small(a, b) if test.holds_of_small(a, b) => at.to(on_true),
                    Pair::Small(..) => at.to(on_false),
                    Pair::Other(..) => match cpu.outside(move |machine| machine.compare_known(test)) {
                        Ok(Some(truth)) => at.to(if truth { on_true } else { on_false }),
                        Ok(None) => at.next(),
                        Err(exit) => return cpu.exit_at(at.pc(), exit),
                    },
                },
                Instruction::IfKnownCall { slot, to } => {
                    let term = cpu.resolve(cpu.slot(slot));
                    if cpu.is_known_call(term) { at.to(to) } else { at.next() }
                }

                Instruction::Attempt { mark, alternative, frame_size } => {
                    cpu.machine.size_frame(frame_size);
                    cpu.begin_attempt(mark, Some(alternative).filter(|&pc| pc != FAIL));
                    at.next()
                }
                Instruction::Commit(mark) => {
                    cpu.end_attempt(code, mark);
                    at.next()
                }
                Instruction::CommitEquation(mark) => {
                    cpu.end_equation(code, mark);
                    at.next()
                }
                Instruction::Try { alternative, frame_size } => {
                    cpu.machine.size_frame(frame_size);
                    cpu.machine.push_choice(alternative);
                    at.next()
                }
                Instruction::Jump(to) => at.to(to),
                Instruction::Uncons { list, first_field, on_empty, otherwise } => match cpu.resolved(list) {
                    cell if cell.is(Tag::Insert) => {
                        cpu.set_slot(first_field, cpu.part(cell, Tag::Insert, 0));
                        cpu.define(first_field + 1, cpu.part(cell, Tag::Insert, 1), at)
                    }
                    Cell::EMPTY_LIST => at.to(on_empty),
                    _ => at.to(otherwise),
                },
                Instruction::Bounds { low, high, on_empty, otherwise } => match cpu.resolved_pair(low, high) {
                    Pair::Small(low, high) if low.bits() <= high.bits() => at.next(),
                    Pair::Small(..) => at.to(on_empty),
                    Pair::Other(low, high) => match cpu.machine.are_in_order(low, high) {
                        Some(true) => at.next(),
                        Some(false) => at.to(on_empty),
                        None => at.to(otherwise),
                    },
                },
                Instruction::Listing(ref operation) => {
                    match cpu.outside(move |machine| machine.perform_listing(code, operation, at.next().pc())) {
                        Ok(pc) => at.to(pc),
                        Err(exit) => return cpu.exit_at(at.pc(), exit),
                    }
                }

                Instruction::Finish if cpu.machine.gather_answer() => at.to(FAIL),
                Instruction::Finish => at.to(cpu.outside(move |machine| machine.finish_answer(code, at.next().pc()))),
                Instruction::Answer => {
                    match cpu.outside(move |machine| machine.answer_has_calls(at.pc() == PRODUCE + 1)) {
                        true => at.to(at.pc() - 1),
                        false => return cpu.succeed(),
                    }
                }
                Instruction::Refuted(mark) => match cpu.is_settled(mark) {
                    true => return cpu.succeed(),
                    false => at.to(cpu.machine.fail(Failure::None)),
                },
            };
        }
    }

    /// Takes up a run that paused at a failure. Returns false if there is no other way to try.
    pub fn recover(&mut self) -> bool {
        self.processor().backtrack().map(|alternative| self.pc = alternative).is_some()
    }
}

impl Processor<'_> {
    #[inline(always)]
    fn define<'a>(&mut self, to: Slot, value: Cell, at: Cursor<'a>) -> Cursor<'a> {
        self.set_slot(to, value);
        at.next()
    }

    #[inline(always)]
    fn check_for_loop(&mut self, code: &Code, entry: Pc) -> Pc {
        if self.machine.loop_check.schedule.is_on {
            self.outside(move |machine| machine.check_for_loop(code, entry))
        } else {
            entry
        }
    }

    #[inline(always)]
    fn succeed(&mut self) -> Exit {
        self.machine.failure = Failure::None;
        self.exit_at(FAIL, Exit::Success)
    }

    #[inline(always)]
    fn exit_at(&mut self, pc: Pc, exit: Exit) -> Exit {
        self.machine.pc = pc;
        exit
    }
}
