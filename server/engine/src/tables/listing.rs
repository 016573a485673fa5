//! Lists the answers of a closed atom, for a quantifier or a comprehension.
//!
//! The atom gets a table, whether or not it is tabled. That drops repeats, knows which answers are undefined, and notices a
//! listing that needs itself. A quantifier takes the answers as they come, so that a counterexample ends an endless table.

use super::answers::Truth;
use super::turns::Turn;
use super::{Literal, TableId};
use crate::Limit;
use crate::cell::Cell;
use crate::code::listing::Gap;
use crate::code::{Mode, ProcedureId, Slot};
use crate::instruction::Request;
use crate::machine::{Failure, TooLarge};
use crate::run::{Event, Run};

impl Run {
    /// Performs the instruction that the machine is at. Without a turn, the machine is the goal's own.
    pub(crate) fn list(&mut self, request: Request, turn: Option<&mut Turn>) -> Option<Event> {
        if self.machine.give_up_speculation() {
            return None;
        }
        let listed = match request {
            Request::Compute { .. } => unreachable!("it needs no table"),
            Request::Undefined { procedure, gap } => return Some(self.give_up(procedure, gap, turn)),
            Request::Answers { call, to, is_sorted } => self.flatten_call_in(call).map(|procedure| {
                let name = self.compiler.code.procedure(procedure).name();
                let is_tabled = name.is_some_and(|name| self.compiler.program.tabling(name).is_some());
                let (table, width) = (self.tables.table_of_call(true, !is_tabled), self.tables.flat.originals.len());
                self.answers(Reading { table, from: 0, width, is_sorted }, to, turn)
            }),
            Request::MoreAnswers(to) => {
                let [table, from, width] = [0, 1, 2].map(|index| self.machine.argument(index).as_count());
                let reading =
                    Reading { table: TableId(table), from: from as u32, width: width as usize, is_sorted: false };
                Ok(self.answers(reading, to, turn))
            }
            Request::Candidates { call, to, otherwise } => {
                self.flatten_call_in(call).and_then(|_| self.candidates(to, otherwise, turn))
            }
        };
        listed.unwrap_or(Some(Event::Stopped(Limit::Memory)))
    }

    fn flatten_call_in(&mut self, slot: Slot) -> Result<ProcedureId, TooLarge> {
        self.limit_flat_terms();
        let (procedure, arguments) = self.machine.call_in(self.machine.slot(slot));
        let arguments = arguments.to_vec();
        self.machine.flatten_terms(Some(Cell::count(procedure.into())), &arguments, &mut self.tables.flat)?;
        Ok(procedure)
    }

    /// An undefined formula goes on in doubt, as an undefined atom does. A list could be any, so its branch ends, and all that
    /// would take that for a failure is put in doubt.
    fn give_up(&mut self, procedure: ProcedureId, gap: Gap, turn: Option<&mut Turn>) -> Event {
        if self.compiler.code.procedure(procedure).mode != Mode::Evaluate {
            self.machine.rest_on(Literal::Undefined, true);
            self.machine.pc += 1;
            return Event::Undefined(procedure, gap);
        }
        self.machine.doubt_all_later_equations(&self.compiler.code, 0);
        self.machine.rest_on(Literal::Undefined, true);
        if let Some(turn) = turn {
            self.tables.flat.set_to_variables(self.machine.outputs.len());
            self.tables.add_answer(turn.owner, self.machine.outputs.len(), vec![Literal::Undefined], true);
        }
        self.machine.fail_with(Failure::Undefined);
        Event::Undefined(procedure, gap)
    }

    fn answers(&mut self, reading: Reading, to: Slot, turn: Option<&mut Turn>) -> Option<Event> {
        let Reading { table: id, from, width, is_sorted } = reading;
        let table = &self.tables.tables[&id];
        let (answers, is_open) = (&table.answers, table.search.is_some());
        let is_sure = |&number: &u32| !is_open || answers.truth(number) != Truth::Doubtful;
        let end =
            if is_open && is_sorted { from } else { from + (from..answers.len()).take_while(is_sure).count() as u32 };
        let is_released = turn.is_some_and(|turn| std::mem::take(&mut turn.is_released));
        if is_open && end == from && !is_released {
            return Some(Event::Blocked { table: id, wants_answer: !is_sorted && from == answers.len() });
        }

        let rows = (is_sorted && !is_open).then(|| answers.rows(width)).flatten();
        if let Some(list) = rows.and_then(|rows| self.machine.sorted_rows(rows, width, &self.compiler.symbols)) {
            self.give_list(&[], list, to);
            return None;
        }

        // A table that is released is waiting for this very listing.
        let (mut tuples, mut is_whole) = (Vec::with_capacity((end - from) as usize), !is_open || end > from);
        for number in from..end {
            match answers.truth(number) {
                Truth::False | Truth::Replaced => {}
                Truth::True => match self.machine.new_tuple(answers.get(number), width) {
                    Some(tuple) => tuples.push(tuple),
                    None => is_whole = false,
                },
                Truth::Doubtful | Truth::Undefined => is_whole = false,
            }
        }
        let tail = match (is_whole, is_open) {
            (false, _) => Cell::UNDEFINED,
            (true, false) => Cell::EMPTY_LIST,
            (true, true) => self.more_answers(Reading { from: end, ..reading }),
        };
        if is_sorted {
            tuples.truncate(if is_whole { tuples.len() } else { 0 });
            self.machine.sort(&mut tuples, &self.compiler.symbols);
            self.machine.drop_repeats(&mut tuples, &self.compiler.symbols);
        }
        self.give_list(&tuples, tail, to);
        None
    }

    /// The call that reads on.
    fn more_answers(&mut self, Reading { table, from, width, .. }: Reading) -> Cell {
        self.tables.table_mut(table).is_disposable = false;
        let header = self.compiler.more_answers();
        self.compiler.code.verify();
        self.machine.grow_stack(&self.compiler.code);
        self.machine.allocate_call(header, &[table.0, from.into(), width as u64].map(Cell::count))
    }

    pub(super) fn give_list(&mut self, elements: &[Cell], tail: Cell, to: Slot) {
        let list = self.machine.new_list(elements, tail);
        self.machine.set_slot(to, list);
        self.machine.pc += 1;
    }
}

#[derive(Clone, Copy)]
struct Reading {
    table: TableId,
    /// The first answer that is not read yet.
    from: u32,
    /// How many variables the call has.
    width: usize,
    /// Whether it takes all answers at once, in the standard order.
    is_sorted: bool,
}
