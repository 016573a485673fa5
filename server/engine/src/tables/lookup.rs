//! What a machine does at a table: the [`TableOperation`]s.

use super::answers::Truth;
use super::turns::{Branch, Turn, Work};
use super::{Literal, TableId};
use crate::Limit;
use crate::cell::{Cell, Header};
use crate::code::{Code, Mode, Origin, ProcedureId};
use crate::instruction::{Instruction, LookupSlots, TableOperation};
use crate::machine::{Failure, Machine};
use crate::run::{Event, Run};
use crate::symbols::Symbols;

/// The goal's machine derives one tabled answer again, from the answers that it was first derived from.
#[derive(Clone)]
pub(crate) struct Opened {
    answer: Vec<Cell>,
    /// In order.
    premises: Vec<Literal>,
}

/// Has a thawed branch go on with this answer, and know that it is the one that was thawed.
pub(super) fn resume_at(code: &Code, machine: &mut Machine, next_answer: u32) {
    if let Instruction::Table { procedure, .. } = code.instructions[machine.pc as usize] {
        let slots = LookupSlots::of(code.procedure(procedure));
        machine.set_slot(slots.next_answer, Cell::count(next_answer.into()));
        machine.set_slot(slots.is_thawed, Cell::TRUE);
    }
}

impl Run {
    /// Performs the instruction that the machine is at. Without a turn, the machine is the goal's own.
    pub(crate) fn use_table(
        &mut self,
        operation: TableOperation,
        procedure: ProcedureId,
        turn: Option<&mut Turn>,
    ) -> Option<Event> {
        if self.machine.give_up_speculation() {
            return None;
        }
        if operation == TableOperation::Next {
            return self.next_answer(procedure, turn);
        }
        let front = self.compiler.code.procedure(procedure);
        let Origin::Table { ref name, clauses, tabling } = front.origin else {
            unreachable!("only a front has tables")
        };
        let (name, arity, is_function) = (name.clone(), front.arity, front.mode == Mode::Evaluate);
        let depth = tabling.and_then(|it| it.depth).filter(|_| operation == TableOperation::Ask).unwrap_or(u32::MAX);
        let is_released = turn.as_ref().is_some_and(|turn| turn.is_released);
        if operation == TableOperation::Refute
            && !is_released
            && let Some(is_proved) = self.negate_by_failure(clauses)
        {
            if turn.is_none() {
                self.met_undefined = false;
            }
            match is_proved {
                true => self.machine.fail_with(Failure::Provable(procedure)),
                false => self.machine.pc += 1,
            }
            return None;
        }
        self.limit_flat_terms();
        if self.machine.flatten_call(Cell::count(clauses.into()), arity, depth, &mut self.tables.flat).is_err() {
            return Some(Event::Stopped(Limit::Memory));
        }
        if operation == TableOperation::Ask {
            let made = self.tables.made;
            let table = self.tables.table_of_call(!is_function, false);
            self.begin_lookup(procedure, table);
            // A new table goes first. A small one is then complete, and answers come much as they would without tables.
            if let Some(turn) = turn.filter(|_| self.tables.made > made) {
                turn.yields = true;
                return Some(Event::Paused);
            }
        } else if self.tables.flat.originals.is_empty() {
            if tabling.is_none() {
                self.tables.count_refutation(clauses);
            }
            let table = self.tables.table_of_call(true, tabling.is_none());
            return self.refute(procedure, table, turn);
        } else {
            self.machine.wait_until_ground(&self.compiler.code, procedure, self.compiler.symbols.id(&name));
            // There is no step yet.
            self.machine.pc += 2;
        }
        None
    }

    pub(super) fn limit_flat_terms(&mut self) {
        // They are copied into the table, and a vector may be half empty.
        self.tables.flat.most_cells = self.limits.memory_bytes.saturating_sub(self.bytes()) / size_of::<Cell>() / 3;
    }

    fn begin_lookup(&mut self, procedure: ProcedureId, table: TableId) {
        let (front, machine) = (self.compiler.code.procedure(procedure), &mut self.machine);
        let (slots, wanted) = (LookupSlots::of(front), &mut self.tables.flat.originals);
        if front.mode == Mode::Evaluate {
            wanted.push(machine.new_variable(Symbols::ANONYMOUS));
            machine.set_slot(slots.value, wanted[wanted.len() - 1]);
        }
        let template = machine.allocate_call(Cell::header(Header::Constructor, 0, wanted.len() as u32), wanted);
        machine.set_slot(slots.table, Cell::count(table.0));
        machine.set_slot(slots.template, template);
        machine.set_slot(slots.next_answer, Cell::count(0));
        machine.set_slot(slots.is_thawed, Cell::FALSE);
        machine.pc += 1;
    }

    fn next_answer(&mut self, procedure: ProcedureId, turn: Option<&mut Turn>) -> Option<Event> {
        let slots = LookupSlots::of(self.compiler.code.procedure(procedure));
        let id = TableId(self.machine.slot(slots.table).as_count());
        let from = self.machine.slot(slots.next_answer).as_count() as u32;
        let (table, opened) = (&self.tables.tables[&id], self.opened.as_ref().filter(|_| turn.is_none()));
        let (answers, is_open) = (&table.answers, table.search.is_some() && opened.is_none());
        let is_usable = |&number: &u32| match (answers.truth(number), opened) {
            (Truth::False, _) => false,
            (_, Some(opened)) => opened.premises.binary_search(&Literal::Answer(id, number)).is_ok(),
            (Truth::Replaced, _) => false,
            // The goal has no use for it, unless it may turn out undefined and so leave later equations in doubt.
            (Truth::Doubtful, _) => turn.is_some() || self.machine.is_choosing_equation(&self.compiler.code),
            (Truth::True | Truth::Undefined, _) => true,
        };
        let Some(number) = (from..answers.len()).find(is_usable) else {
            if is_open {
                return self.await_answer(&slots, id, answers.len(), turn);
            }
            self.machine.fail_with(if from == 0 { Failure::NoAnswer(procedure) } else { Failure::None });
            return None;
        };

        if turn.is_none() && answers.truth(number) == Truth::Doubtful {
            return Some(Event::Blocked { table: id, wants_answer: false });
        }
        self.machine.set_slot(slots.next_answer, Cell::count(u64::from(number) + 1));
        if is_open || number + 1 < answers.len() {
            self.machine.offer_retry();
        }
        if turn.is_none() {
            self.met_undefined = answers.truth(number) == Truth::Undefined;
        }
        match answers.truth(number) {
            Truth::Undefined => self.machine.rest_on(Literal::Undefined, true),
            Truth::Doubtful => self.machine.rest_on(Literal::Answer(id, number), true),
            _ if turn.is_none() => self.last_answer = Some((id, number)),
            _ if self.tables.keeps_premises => self.machine.rest_on(Literal::Answer(id, number), false),
            _ => {}
        }
        self.machine.branch.guesses = self.machine.branch.guesses.wrapping_add(table.has_guessed.into());
        self.machine.take_answer(&self.compiler.code, self.machine.slot(slots.template), answers.get(number));
        None
    }

    fn await_answer(
        &mut self,
        slots: &LookupSlots,
        table: TableId,
        next: u32,
        turn: Option<&mut Turn>,
    ) -> Option<Event> {
        self.machine.set_slot(slots.next_answer, Cell::count(next.into()));
        let blocked = Some(Event::Blocked { table, wants_answer: true });
        let Some(turn) = turn else { return blocked };
        let is_thawed = self.machine.slot(slots.is_thawed) == Cell::TRUE;
        let frozen = match turn.origin.take_if(|_| is_thawed) {
            Some(origin) => origin.frozen,
            None => {
                // Whether later equations apply depends on this branch, so they wait with it if they can.
                if self.machine.is_choosing_equation(&self.compiler.code) {
                    if !std::mem::take(&mut turn.is_released) {
                        return blocked;
                    }
                    self.machine.doubt_all_later_equations(&self.compiler.code, 0);
                }
                Box::new(self.machine.freeze(&self.compiler.code, &mut self.liveness))
            }
        };
        let branch = Branch { owner: turn.owner, frozen, next_answer: Some(next), is_released: false };
        self.tables.put_to_sleep(Work::Resume(branch), table, true);
        self.machine.fail_with(Failure::None);
        None
    }

    fn refute(&mut self, procedure: ProcedureId, table: TableId, mut turn: Option<&mut Turn>) -> Option<Event> {
        let is_released = turn.as_mut().is_some_and(|turn| std::mem::take(&mut turn.is_released));
        let absence = if self.tables.is_open(table) { Truth::Doubtful } else { self.tables.absence(table) };
        if turn.is_none() {
            self.met_undefined = absence == Truth::Undefined;
        }
        match (absence, turn) {
            (Truth::Doubtful, _) if is_released => {
                self.tables.table_mut(table).is_disposable = false;
                self.machine.rest_on(Literal::Absent(table), true);
            }
            (Truth::Doubtful, Some(turn)) if !self.machine.is_choosing_equation(&self.compiler.code) => {
                let frozen = Box::new(self.machine.freeze(&self.compiler.code, &mut self.liveness));
                let branch = Branch { owner: turn.owner, frozen, next_answer: None, is_released: false };
                self.tables.put_to_sleep(Work::Resume(branch), table, false);
                self.machine.fail_with(Failure::None);
                return None;
            }
            (Truth::Doubtful, _) => return Some(Event::Blocked { table, wants_answer: false }),
            (Truth::Undefined, _) => self.machine.rest_on(Literal::Undefined, true),
            (Truth::True, _) => {}
            _ => {
                self.machine.fail_with(Failure::Provable(procedure));
                return None;
            }
        }
        self.machine.pc += 1;
        None
    }

    /// Starts over, to derive the answer that the goal's machine has just taken. Returns the procedure that is searched.
    pub(crate) fn open_last_answer(&mut self) -> Option<ProcedureId> {
        let (id, number) = self.last_answer.take()?;
        let table = &self.tables.tables[&id];
        let mut premises = table.answers.delay_lists(number).concat();
        premises.sort_unstable();
        self.opened = Some(Opened { answer: table.answers.get(number).to_vec(), premises });
        let mut machine = Machine::new();
        machine.take_over_from(&self.machine, &self.compiler.code);
        machine.observer.is_on = self.machine.observer.is_on;
        machine.start_table(&self.compiler.code, table.procedure(), &table.call[1..]);
        self.machine = machine;
        Some(table.procedure())
    }

    /// Whether the goal's machine has stopped at another answer than the one that is opened.
    pub(crate) fn misses_opened_answer(&mut self) -> bool {
        self.opened.is_some()
            && (self.flatten_answer().is_err()
                || self.opened.as_ref().is_some_and(|it| it.answer != self.tables.flat.cells))
    }
}
