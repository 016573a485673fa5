//! Refutes a closed predicate without a table, where making one would cost more than the search.
//!
//! A table copies the call's arguments, which for a look-up in a large term is far more than the look-up. So once a
//! predicate has had many tables, each call first gets a search in place, for about as long as the last table took to make.

use super::Tables;
use crate::cell::Cell;
use crate::code::ProcedureId;
use crate::machine::Exit;
use crate::run::Run;

/// Until then the tables may hold all the calls that are ever made.
const TABLES_BEFORE_PROBING: u64 = 256;
/// A table costs about so many steps, and one more for each cell of its call.
const STEPS_PER_TABLE: usize = 64;
/// A probe cannot be paused.
const MOST_STEPS: usize = 10_000;

/// The tables that have been made to refute one predicate.
#[derive(Clone, Copy, Default)]
pub(super) struct Refutations {
    tables: u64,
    cells_of_last: usize,
}

impl Tables {
    /// Counts the table of the call in `flat`, if it has none yet.
    pub(super) fn count_refutation(&mut self, procedure: ProcedureId) {
        let refutations = self.refutations.entry(procedure).or_default();
        refutations.tables += u64::from(!self.by_call.contains_key(&self.flat.cells[..]));
        refutations.cells_of_last = self.flat.cells.len();
    }
}

impl Run {
    /// Whether the procedure proves the atom in the current frame, if a probe can tell.
    pub(super) fn probe(&mut self, procedure: ProcedureId) -> Option<bool> {
        let refutations = *self.tables.refutations.get(&procedure)?;
        let (code, machine) = (&self.compiler.code, &mut self.machine);
        let arity = code.procedure(procedure).arity;
        if refutations.tables < TABLES_BEFORE_PROBING
            || !machine.may_take_extra_steps()
            || !machine.are_arguments_ground(arity)
        {
            return None;
        }
        let arguments = (0..arity).map(|index| machine.peek(machine.argument(index)));
        if arguments.clone().all(Cell::is_atomic) {
            let call = &mut self.tables.flat.cells;
            call.clear();
            call.extend([Cell::count(procedure.into())].into_iter().chain(arguments));
            if self.tables.by_call.contains_key(&call[..]) {
                return None;
            }
        }
        let fuel = (STEPS_PER_TABLE + refutations.cells_of_last).min(MOST_STEPS);
        let probe = machine.begin_probe(code, code.procedure(procedure), fuel as i64);
        let is_proved = match self.compile_and_execute() {
            Ok(Exit::Probed { is_proved }) => Some(is_proved),
            _ => None,
        };
        self.machine.end_probe(probe, is_proved)
    }
}
