//! Tests that wait for a variable, as goals do under `freeze` in Colmerauer's Prolog II.
//!
//! In `x < 3 ∧ p(x)` the test cannot be told yet. It becomes a record on the heap, in the machine's list and among the
//! *suspensions* of `x`. Binding `x` marks the record as done and runs the test again, which may make a new one. What still waits
//! at the end stands after `provided` in the answer.

use tablog_analysis::Test;

use crate::cell::{Address, Cell, Header, Tag};
use crate::code::ProcedureId;
use crate::machine::Machine;
use crate::machine::memory::scan::Sought;
use crate::machine::solving::agenda::{Task, TaskKind};
use crate::machine::store::Headers;
use crate::symbols::Symbols;

/// A record's fields after the three of its task.
const DONE: usize = 3;
const EPOCH: usize = 4;
const RECORD: Cell = Cell::header(Header::Constructor, 0, 5);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Waiting {
    Test {
        test: Test,
        wanted: bool,
        a: Cell,
        b: Cell,
    },
    /// The negation of a closed atom, which is here as a term.
    Absent(Cell),
    /// Arithmetic that has to have a value, and that nothing else shows.
    Arithmetic(Cell),
    /// A call. The record has its arguments, and one more field, which for a function is the value.
    Call {
        procedure: ProcedureId,
        record: Cell,
    },
}

impl Machine {
    /// Makes a test wait for the variables in these terms.
    pub(in crate::machine) fn wait(&mut self, mut task: Task, terms: &[Cell]) {
        if task.rank == 0 {
            self.clocks.waits_made += 1;
            task.rank = self.clocks.waits_made;
        }
        // A variable of its own makes "done" something that backtracking undoes.
        let done = self.allocate(Tag::Reference, [Cell::header(Header::Unbound, Symbols::ANONYMOUS, 0)]);
        let [word, a, b] = task.cells();
        let record = self.allocate(Tag::Structure, [RECORD, word, a, b, done, Cell::count(self.clocks.epoch)]);
        self.branch.waiting = self.allocate(Tag::Insert, [record, self.without_done_front(self.branch.waiting)]);

        for &term in terms.iter().filter(|term| term.points_into_heap()) {
            let found = self.scan(term, false, Sought::All);
            for &(variable, _) in &found.variables {
                let header = self.header(variable);
                let others =
                    if header.number() == 0 { Cell::EMPTY_LIST } else { Cell::pointer(Tag::Insert, header.number()) };
                let suspensions = self.allocate(Tag::Insert, [record, self.without_done_front(others)]);
                self.set_header(
                    variable.address(),
                    Cell::header(Header::Unbound, header.id(), suspensions.address() as u32),
                );
            }
            self.scanner.recycle(found);
        }
    }

    /// Keeps a loop that waits and wakes from growing its lists.
    fn without_done_front(&self, mut list: Cell) -> Cell {
        while let &[record, rest] = self.fields(list)
            && self.is_done(record)
        {
            list = rest;
        }
        list
    }

    /// Takes the records that no backtracking can revive out of the machine's list.
    pub(in crate::machine) fn forget_done_tests(&mut self) {
        let mut list = self.branch.waiting;
        while let &[_, rest] = self.fields(list) {
            match *self.fields(rest) {
                [record, after] if self.is_done_for_good(record) => self.heap[list.address() + 1] = after,
                _ => list = rest,
            }
        }
    }

    fn is_done_for_good(&self, record: Cell) -> bool {
        let done = self.fields(record)[DONE];
        !done.is(Tag::Reference) || !self.header(done).is(Tag::Header)
    }

    fn is_done(&self, record: Cell) -> bool {
        !self.peek(self.fields(record)[DONE]).is(Tag::Reference)
    }

    fn records(&self, mut list: Cell) -> impl Iterator<Item = Cell> {
        std::iter::from_fn(move || {
            let &[record, rest] = self.fields(list) else { return None };
            list = rest;
            Some(record)
        })
    }

    /// Puts the tests of a list on the agenda, so that the oldest runs first.
    #[inline(never)]
    pub(in crate::machine) fn wake(&mut self, mut list: Cell) {
        while let &[record, rest] = self.fields(list) {
            list = rest;
            if !self.is_done(record) {
                let fields = self.fields(record);
                let (task, done, epoch) = (Task::from_cells(fields), fields[DONE], fields[EPOCH]);
                // If the test fails this branch, then what is found instead rests on it as on a binding.
                self.note_read(epoch.as_count());
                self.processor().set_value(done.address(), Cell::TRUE);
                self.tasks.push(task);
            }
        }
    }

    /// Has every waiting test evaluated in full and run again, as that may settle it. A call that waits keeps its arguments as they
    /// are, for they may have no end, unless a table has to hold it.
    pub(in crate::machine) fn retry_waiting_tests(&mut self, is_for_table: bool) {
        let shown = self.waiting_tasks(false);
        self.wake(self.branch.waiting);
        for task in std::mem::take(&mut self.tasks) {
            self.tasks.push(task);
            if !matches!(task.kind, TaskKind::Operand(_)) && (is_for_table || !task.kind.is_suspended_call()) {
                self.tasks.extend([task.b, task.a].map(Task::normalize));
            }
        }
        // Last, as the tests may yet bind their variables.
        self.tasks.splice(..0, shown.into_iter().filter(|task| task.kind == TaskKind::Normalize));
    }

    /// Whether a test that was made at or above this address still waits.
    #[inline(always)]
    pub(in crate::machine) fn has_waited_since(&self, start: Address) -> bool {
        self.branch.waiting != Cell::EMPTY_LIST && self.has_waiting_record_since(start)
    }

    #[inline(never)]
    fn has_waiting_record_since(&self, start: Address) -> bool {
        self.records(self.branch.waiting)
            .take_while(|record| record.address() >= start)
            .any(|record| !self.is_done(record))
    }

    /// For a resolved term. Only a variable has any.
    pub(in crate::machine) fn tasks_waiting_for(&self, term: Cell) -> impl Iterator<Item = Task> {
        let first = if self.is_unbound(term) { self.header(term).number() } else { 0 };
        let list = if first == 0 { Cell::EMPTY_LIST } else { Cell::pointer(Tag::Insert, first) };
        self.records(list).filter(|&record| !self.is_done(record)).map(|record| Task::from_cells(self.fields(record)))
    }

    pub(in crate::machine) fn tasks_waiting_since(&self, start: Address) -> impl Iterator<Item = Task> {
        let records = self.records(self.branch.waiting).take_while(move |record| record.address() >= start);
        records.filter(|&record| !self.is_done(record)).map(|record| Task::from_cells(self.fields(record)))
    }

    /// Those that an answer shows, in the order in which they first had to wait.
    pub(in crate::machine) fn waiting_tasks(&self, is_at_end: bool) -> Vec<Task> {
        let records = self.records(self.branch.waiting).filter(|&record| !self.is_done(record));
        let mut tasks: Vec<Task> = records.map(|record| Task::from_cells(self.fields(record))).collect();
        tasks.sort_by_key(|task| task.rank);
        if is_at_end {
            self.drop_free_requirements(&mut tasks);
        }
        self.summarize_operands(&mut tasks);
        tasks
    }

    pub fn waiting_tests(&self, is_at_end: bool) -> Vec<Waiting> {
        let waiting = |Task { kind, a, b, .. }| match kind {
            TaskKind::Test(test, wanted) => Some(Waiting::Test { test, wanted, a, b }),
            TaskKind::Absent => Some(Waiting::Absent(a)),
            TaskKind::Normalize => Some(Waiting::Arithmetic(a)),
            TaskKind::Call | TaskKind::Evaluate => {
                Some(Waiting::Call { procedure: b.as_count() as ProcedureId, record: a })
            }
            _ => None,
        };
        self.waiting_tasks(is_at_end).into_iter().filter_map(waiting).collect()
    }
}
