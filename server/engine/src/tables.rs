//! Tables, after Tamaki and Sato (1986): each call of a tabled procedure is searched once, and its answers are kept.
//!
//! With `path(x, z) ← path(x, y) ∧ edge(y, z).`, the call `path(a, z)` meets itself. Rather than search again, that branch takes the
//! answers that the table has so far, and is then put aside until there are more.
//!
//! The search for a table's answers is cut into pieces of [`Work`], which take turns on machines of their own. So an infinite
//! table holds up no other. A closed predicate is refuted by finding its call's table complete and empty.

mod answers;
mod candidates;
mod completion;
mod listing;
mod lookup;
mod negation;
mod turns;
mod well_founded;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::answers::Answers;
use self::candidates::Candidates;
pub(crate) use self::lookup::Opened;
use self::negation::Refutations;
pub(crate) use self::turns::Turn;
use self::turns::{Task, Work};
use crate::cell::Cell;
use crate::code::ProcedureId;
use crate::machine::Flat;

/// What a table takes besides its call and its answers.
const TABLE_BYTES: usize = size_of::<Table>() + 320;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TableId(u64);

/// What a derivation rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Literal {
    Answer(TableId, u32),
    /// The table, whose call is ground, has no answer.
    Absent(TableId),
    Undefined,
}

#[derive(Clone, Default)]
pub(crate) struct Tables {
    /// One that is not here was complete.
    tables: FxHashMap<TableId, Box<Table>>,
    by_call: FxHashMap<Arc<[Cell]>, TableId>,
    made: u64,
    queue: VecDeque<Work>,
    /// Complete tables that only served to refute a closed predicate, oldest first, and their size.
    disposable: VecDeque<TableId>,
    disposable_bytes: usize,
    refutations: FxHashMap<ProcedureId, Refutations>,
    /// The searches for candidates that are under way, by their calls.
    candidates: FxHashMap<Vec<Cell>, Candidates>,
    /// The table that was worked on last, and the work at which to look for complete ones again.
    latest: Option<TableId>,
    next_sweep: u64,
    /// Machines that have ended, for their memory.
    #[expect(clippy::vec_box, reason = "a task is large, and is boxed wherever else it goes")]
    spare: Vec<Box<Task>>,
    flat: Flat,
    bytes: usize,
    /// Whether each answer keeps the answers that it was first derived from.
    pub keeps_premises: bool,
}

#[derive(Clone)]
struct Table {
    /// The procedure, and its flat arguments.
    call: Arc<[Cell]>,
    answers: Answers,
    /// Whether it is a ground atom's, so that one answer says all.
    is_ground_atom: bool,
    is_disposable: bool,
    /// Whether an answer has come through a later equation, where an earlier one might fit.
    has_guessed: bool,
    /// `None` once it is complete.
    search: Option<Box<Search>>,
}

#[derive(Clone, Default)]
struct Search {
    /// Its pieces of work that are in the queue, or running.
    runnable: usize,
    /// The open tables that its other pieces wait for, each with their number.
    awaited: FxHashMap<TableId, u32>,
    /// The tables that have waited for this one.
    dependents: Vec<TableId>,
    until_answer: Vec<Work>,
    until_complete: Vec<Work>,
}

impl Table {
    fn procedure(&self) -> ProcedureId {
        self.call[0].as_count() as ProcedureId
    }

    fn bytes(&self) -> usize {
        TABLE_BYTES + size_of_val(&*self.call) + self.answers.bytes()
    }
}

impl Tables {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The newest tables that are open, each as its procedure and flat arguments, the oldest first.
    pub fn newest_calls(&self, most: u64) -> impl Iterator<Item = (ProcedureId, &[Cell])> {
        let newest = (self.made.saturating_sub(most)..self.made).filter_map(|id| self.tables.get(&TableId(id)));
        newest.filter(|table| table.search.is_some()).map(|table| (table.procedure(), &table.call[1..]))
    }

    fn is_open(&self, id: TableId) -> bool {
        self.tables.get(&id).is_some_and(|table| table.search.is_some())
    }

    fn table_mut(&mut self, id: TableId) -> &mut Table {
        self.tables.get_mut(&id).expect("a table is kept while it is in use")
    }

    fn search_mut(&mut self, id: TableId) -> Option<&mut Search> {
        self.tables.get_mut(&id)?.search.as_deref_mut()
    }

    /// The table of the call in `flat`. A new one's search is put in the queue.
    fn table_of_call(&mut self, is_atom: bool, is_disposable: bool) -> TableId {
        if let Some(&id) = self.by_call.get(&self.flat.cells[..]) {
            return id;
        }
        let (id, call) = (TableId(self.made), Arc::<[Cell]>::from(&self.flat.cells[..]));
        let is_ground_atom = is_atom && self.flat.originals.is_empty();
        let (answers, search) = (Answers::default(), Some(Box::default()));
        let table = Table { call: call.clone(), answers, is_ground_atom, is_disposable, has_guessed: false, search };
        self.made += 1;
        self.bytes += table.bytes() + size_of::<Search>();
        self.tables.insert(id, Box::new(table));
        self.by_call.insert(call, id);
        self.wake(Work::Start(id));
        id
    }

    /// Adds the answer in `flat`, whose waiting tests start at `tests_start`.
    fn add_answer(&mut self, id: TableId, tests_start: usize, delays: Vec<Literal>, is_doubtful: bool) {
        let Some(table) = self.tables.get_mut(&id).filter(|table| table.search.is_some()) else { return };
        let before = table.answers.bytes();
        let is_new = table.answers.add(&self.flat.cells, tests_start, delays, is_doubtful);
        self.bytes += table.answers.bytes() - before;
        if table.is_ground_atom && !is_doubtful && self.flat.cells.is_empty() {
            table.answers.drop_doubtful();
            self.wake_consumers(id);
            self.complete(vec![id]);
        } else if is_new {
            self.wake_consumers(id);
        }
    }

    /// Adds true answers of so many cells each.
    fn add_gathered(&mut self, id: TableId, cells: &[Cell], width: usize) {
        let Some(table) = self.tables.get_mut(&id).filter(|table| table.search.is_some()) else { return };
        let before = table.answers.bytes();
        cells.chunks_exact(width).for_each(|answer| table.answers.gather(answer));
        self.bytes += table.answers.bytes() - before;
        self.wake_consumers(id);
    }

    fn wake_consumers(&mut self, id: TableId) {
        for work in self.search_mut(id).map(|search| std::mem::take(&mut search.until_answer)).unwrap_or_default() {
            self.stop_waiting(work, id);
        }
    }

    /// Puts work in the queue, unless its table needs no more.
    fn wake(&mut self, work: Work) {
        match self.search_mut(work.owner()) {
            Some(search) => {
                search.runnable += 1;
                self.bytes += work.bytes();
                self.queue.push_back(work);
            }
            None => drop(work),
        }
    }

    /// Has work wait for an open table's next answer, or else for its completion.
    fn put_to_sleep(&mut self, work: Work, id: TableId, wants_answer: bool) {
        let owner = work.owner();
        let Some(search) = self.search_mut(owner) else { return };
        let is_new = !search.awaited.contains_key(&id);
        *search.awaited.entry(id).or_default() += 1;
        self.bytes += work.bytes();
        let search = self.search_mut(id).expect("only an open table is waited for");
        search.dependents.extend(is_new.then_some(owner));
        if wants_answer { search.until_answer.push(work) } else { search.until_complete.push(work) }
    }

    fn stop_waiting(&mut self, work: Work, id: TableId) {
        if let Some(count) = self.search_mut(work.owner()).and_then(|search| search.awaited.get_mut(&id)) {
            *count -= 1;
        }
        self.bytes -= work.bytes();
        self.wake(work);
    }
}
