//! Finds the values for which an open atom may hold, by refuting it for all the others.
//!
//! Given `color(x) ≡ x = red ∨ x = green.`, the atom `color(x)` is refuted provided `x ≠ red ∧ x ≠ green`. So only the values at
//! which one of those tests fails are *candidates*. One that still has a variable is refuted in the same way. This is a simple
//! form of Chan's constructive negation (1988).

use rustc_hash::FxHashSet;

use super::answers::Truth;
use super::turns::Turn;
use super::{Flat, TableId, Tables};
use crate::cell::Cell;
use crate::code::{Code, Pc, Slot};
use crate::machine::{Exception, Machine, TooLarge};
use crate::run::{Event, Run};

/// Past these, the candidates are taken to have no end.
const MOST_LEVELS: u32 = 64;
const MOST_CANDIDATES: usize = 1 << 20;
/// Of an atom's refutations, the first so many are looked at.
const MOST_REFUTATIONS: u32 = 32;

/// The flat values of the call's variables.
type Values = Vec<Cell>;

#[derive(Clone)]
pub(super) struct Candidates {
    /// Those with a variable, each with how many others it has come from.
    open: Vec<(Values, u32)>,
    ground: Vec<Values>,
    seen: FxHashSet<Values>,
}

enum Stop {
    /// It needs this table's next answer, or else the whole table.
    Needs(TableId, bool),
    NoRefutation,
    TooLarge,
}

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Stop {
        Stop::TooLarge
    }
}

impl Run {
    /// For the call that is flattened. It works on one open candidate at a time, so that the run can pause.
    pub(super) fn candidates(
        &mut self,
        to: Slot,
        otherwise: Pc,
        turn: Option<&mut Turn>,
    ) -> Result<Option<Event>, TooLarge> {
        let (call, width) = (self.tables.flat.cells.clone(), self.tables.flat.originals.len());
        let mut search = self.tables.candidates.remove(&call).unwrap_or_else(|| {
            self.tables.flat.set_to_variables(width);
            let any = self.tables.flat.cells.clone();
            Candidates { open: vec![(any, 0)], ground: Vec::new(), seen: FxHashSet::default() }
        });
        let is_released = turn.is_some_and(|turn| std::mem::take(&mut turn.is_released));
        let event = match self.tables.refute_next(&self.compiler.code, &call, &mut search) {
            Ok(found) if search.open.is_empty() => {
                self.work += found as u64;
                let mut tuples: Vec<Cell> =
                    search.ground.iter().filter_map(|it| self.machine.new_tuple(it, width)).collect();
                self.machine.sort(&mut tuples, &self.compiler.symbols);
                self.give_list(&tuples, Cell::EMPTY_LIST, to);
                return Ok(None);
            }
            Ok(found) => {
                self.work += 1 + found as u64;
                Event::Paused
            }
            Err(Stop::Needs(table, wants_answer)) if !is_released => Event::Blocked { table, wants_answer },
            Err(Stop::Needs(..) | Stop::NoRefutation) => {
                self.machine.pc = otherwise;
                return Ok(None);
            }
            Err(Stop::TooLarge) => return Err(TooLarge),
        };
        self.tables.candidates.insert(call, search);
        Ok(Some(event))
    }
}

impl Tables {
    /// Replaces the last open candidate by the exceptions to a refutation of it. Returns how many those are.
    fn refute_next(&mut self, code: &Code, call: &[Cell], search: &mut Candidates) -> Result<usize, Stop> {
        let (own, level) = search.open.last().cloned().ok_or(Stop::NoRefutation)?;
        let mut machine = Machine::new();
        let [mut arguments, mut variables, mut values] = [(); 3].map(|()| Vec::new());
        machine.unflatten(&call[1..], &mut arguments, &mut variables);
        machine.unflatten(&own, &mut values, &mut Vec::new());
        machine.unify_all(code, &variables, &values);
        machine.flatten_terms(Some(call[0]), &arguments, &mut self.flat)?;
        let (table, unbound) = (self.table_of_call(true, false), self.flat.originals.clone());

        let mut finder = Finder { code, machine, values, found: Vec::new() };
        let count = self.tables[&table].answers.len().min(MOST_REFUTATIONS);
        for number in 0..count {
            match finder.exceptions_to(self, (table, number), &unbound) {
                Ok(()) if level < MOST_LEVELS && finder.found.iter().all(|(values, _)| *values != own) => {
                    return search.replace_last(finder.found, level + 1);
                }
                Ok(()) | Err(Stop::NoRefutation) => finder.found.clear(),
                Err(other) => return Err(other),
            }
        }
        Err(if self.is_open(table) && count < MOST_REFUTATIONS { Stop::Needs(table, true) } else { Stop::NoRefutation })
    }
}

impl Candidates {
    fn replace_last(&mut self, found: Vec<(Values, bool)>, level: u32) -> Result<usize, Stop> {
        let count = found.len();
        self.open.pop();
        for (values, is_ground) in found.into_iter().filter(|(values, _)| self.seen.insert(values.clone())) {
            if is_ground { self.ground.push(values) } else { self.open.push((values, level)) }
        }
        if self.seen.len() > MOST_CANDIDATES { Err(Stop::NoRefutation) } else { Ok(count) }
    }
}

struct Finder<'a> {
    code: &'a Code,
    machine: Machine,
    /// Those of the open candidate.
    values: Vec<Cell>,
    /// Each with whether it is ground.
    found: Vec<(Values, bool)>,
}

impl Finder<'_> {
    /// For an answer of the table that refutes the candidate, whose variables are `unbound`.
    fn exceptions_to(
        &mut self,
        tables: &mut Tables,
        (id, number): (TableId, u32),
        unbound: &[Cell],
    ) -> Result<(), Stop> {
        let (table, mut terms) = (&tables.tables[&id], Vec::new());
        let has_arithmetic = self.machine.unflatten(table.answers.get(number), &mut terms, &mut unbound.to_vec());
        let is_sure = table.answers.truth(number) == Truth::True && !table.has_guessed && !has_arithmetic;
        let tests = terms.strip_prefix(unbound).filter(|_| is_sure).ok_or(Stop::NoRefutation)?;
        let exceptions: Option<Vec<Exception>> =
            tests.iter().map(|&it| self.machine.exception_to(self.code, it)).collect();
        let mut needed = None;
        for exception in exceptions.ok_or(Stop::NoRefutation)? {
            match exception {
                Exception::Equal(a, b) => self.add(&[a], &[b], &mut tables.flat)?,
                Exception::Between(x, low, high) => {
                    let mut integers = (low..=high).filter_map(Cell::small);
                    integers.try_for_each(|integer| self.add(&[x], &[integer], &mut tables.flat))?;
                }
                Exception::Answer(procedure, arguments) => {
                    self.machine.flatten_terms(Some(Cell::count(procedure.into())), &arguments, &mut tables.flat)?;
                    // All are asked for before any is waited for.
                    match tables.table_of_call(true, false) {
                        table if tables.is_open(table) => needed = Some(table),
                        table => self.add_answers(tables, table)?,
                    }
                }
            }
        }
        needed.map_or(Ok(()), |table| Err(Stop::Needs(table, false)))
    }

    /// For the complete table of the call that is flattened. An answer's tests only narrow it, so they can be left out.
    fn add_answers(&mut self, Tables { tables, flat, .. }: &mut Tables, table: TableId) -> Result<(), Stop> {
        let (answers, variables) = (&tables[&table].answers, flat.originals.clone());
        for number in (0..answers.len()).filter(|&number| answers.truth(number) != Truth::False) {
            let mut values = Vec::new();
            if self.machine.unflatten(answers.get(number), &mut values, &mut Vec::new()) {
                return Err(Stop::NoRefutation);
            }
            self.add(&variables, &values, flat)?;
        }
        Ok(())
    }

    fn add(&mut self, these: &[Cell], those: &[Cell], flat: &mut Flat) -> Result<(), Stop> {
        if self.machine.flatten_if_unified(self.code, (these, those), &self.values, flat)? {
            self.found.push((flat.cells.clone(), flat.originals.is_empty()));
            // All the candidates together must fit where one could.
            flat.most_cells = flat.most_cells.saturating_sub(flat.cells.len());
        }
        if self.found.len() > MOST_CANDIDATES { Err(Stop::NoRefutation) } else { Ok(()) }
    }
}
