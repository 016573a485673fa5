//! Work on terms that may need thunks evaluated on the way: equalities, tests, and full evaluation.
//!
//! To prove `[f(1), x] = [2, 3]`, the machine unifies pair by pair, as in Martelli and Montanari's algorithm (1982). But in the
//! middle it must run `f`, which is program code and may leave choice points. So the pairs are *tasks* on an agenda, and not
//! frames of a recursive function.
//!
//! The tasks lie in a vector while they need nothing. When one needs a thunk, it moves to a frame, and the others to a list on
//! the heap which that frame holds. So backtracking into that call finds the agenda as it was.

use tablog_analysis::Test;
use tablog_analysis::integers::Requirement;

use crate::cell::{Cell, Header, Tag};
use crate::code::{Code, FIRST_ARGUMENT, Pc, Slot};
use crate::instruction::{PRODUCE, RESUME};
use crate::machine::memory::scan::Sought;
use crate::machine::processor::Processor;
use crate::machine::solving::equality::Pairs;
use crate::machine::store::{Headers, State};
use crate::machine::{Failure, Frame, Machine};

/// The slots of a frame that waits at [`RESUME`]: the later tasks, and the cells of the first.
const REST: Slot = FIRST_ARGUMENT;
const FIRST_TASK: Slot = REST + 1;
/// The last of these, which [`TaskKind::Normalize`] has no use for: how far a list has been evaluated.
const LIST: Slot = FIRST_TASK + 2;

#[derive(Clone, Copy, Debug)]
pub(in crate::machine) struct Task {
    pub kind: TaskKind,
    pub a: Cell,
    pub b: Cell,
    /// For a test that has waited: its place among the waiting tests. Otherwise 0.
    pub rank: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum TaskKind {
    /// Matches part of a head. A variable may be bound to an unevaluated term.
    Unify,
    /// Proves or refutes a test. `≠` does not occur.
    Test(Test, bool),
    /// Evaluates `a` in full.
    Normalize,
    /// Looks for a difference between two parts of the sides that the next `Undecided` holds.
    Differ,
    /// The list `a` has the pairs of parts that have kept `Differ` from telling so far.
    Open,
    /// No difference has been found between the two sides.
    Undecided,
    /// Refutes the closed atom `a` once it is ground, with the procedure `b`.
    Absent,
    /// Checks the operand `a` of the stuck arithmetic `b`.
    Operand(Requirement),
    /// Evaluates `a` until its outermost constructor shows.
    Force,
    /// Makes the call of procedure `b` that waits in the record `a`.
    Call,
    /// The same for a function, whose value is the record's last field.
    Evaluate,
    /// Fails, as the variable `a`, from the epoch `b`, must stay unbound.
    Rigid,
    /// Marks `a` as the value of a call that waits.
    Pending,
}

impl TaskKind {
    pub const EQUATE: TaskKind = TaskKind::Test(Test::Equal, true);
    const SIMPLE: [TaskKind; 14] = {
        use Requirement::*;
        use TaskKind::*;
        [
            Unify,
            Normalize,
            Differ,
            Open,
            Undecided,
            Absent,
            Operand(Number),
            Operand(NonZero),
            Operand(NonNegative),
            Force,
            Call,
            Evaluate,
            Rigid,
            Pending,
        ]
    };

    pub fn is_suspended_call(self) -> bool {
        matches!(self, TaskKind::Call | TaskKind::Evaluate)
    }

    #[inline(always)]
    fn number(self) -> usize {
        match self {
            TaskKind::Test(test, wanted) => TaskKind::SIMPLE.len() + 2 * test as usize + usize::from(wanted),
            _ => TaskKind::SIMPLE.iter().take_while(|&&kind| kind != self).count(),
        }
    }

    fn from_number(number: usize) -> TaskKind {
        match number.checked_sub(TaskKind::SIMPLE.len()) {
            Some(test) => TaskKind::Test(Test::ALL[test / 2], test % 2 == 1),
            None => TaskKind::SIMPLE[number],
        }
    }
}

impl Task {
    pub fn new(kind: TaskKind, a: Cell, b: Cell) -> Task {
        Task { kind, a, b, rank: 0 }
    }

    pub fn unify(a: Cell, b: Cell) -> Task {
        Task::new(TaskKind::Unify, a, b)
    }

    pub fn normalize(term: Cell) -> Task {
        Task::new(TaskKind::Normalize, term, Cell::EMPTY_LIST)
    }

    /// The three cells that stand for it on the heap.
    #[inline(always)]
    pub fn cells(self) -> [Cell; 3] {
        [Cell::count(self.rank << 8 | self.kind.number() as u64), self.a, self.b]
    }

    pub fn from_cells(cells: &[Cell]) -> Task {
        let word = cells[0].as_count();
        Task { kind: TaskKind::from_number(word as usize & 0xff), a: cells[1], b: cells[2], rank: word >> 8 }
    }
}

/// Why a task did not finish.
pub(in crate::machine) enum Stop {
    Fail,
    /// The task is to run again once this call is evaluated.
    Needs(Cell),
}

/// What the agenda keeps while it runs without a break.
pub(in crate::machine) struct Agenda {
    /// The tasks that are on the heap, which come after those in the vector.
    rest: Cell,
    /// See [`TaskKind::Open`].
    pub open: Cell,
    pub pairs: Pairs,
}

impl Machine {
    #[inline(never)]
    pub(in crate::machine) fn finish_answer(&mut self, code: &Code, next: Pc) -> Pc {
        if self.has_flat_answer() {
            return next;
        }
        self.retry_waiting_tests(next == PRODUCE + 1);
        self.tasks.extend(self.outputs.iter().rev().map(|&output| Task::normalize(output)));
        self.run_agenda(code, next)
    }

    /// Whether nothing waits, and no output has parts.
    fn has_flat_answer(&self) -> bool {
        let is_flat = |output: Cell| !output.points_into_heap() || self.is_unbound(output);
        self.branch.waiting == Cell::EMPTY_LIST && self.outputs.iter().all(|&output| is_flat(self.peek(output)))
    }

    /// Evaluating one part of an answer can bind a variable in another to a call.
    #[inline(never)]
    pub(in crate::machine) fn answer_has_calls(&mut self, is_for_table: bool) -> bool {
        if self.has_flat_answer() {
            return false;
        }
        let mut parts = self.outputs.clone();
        let tasks = self.waiting_tasks(false);
        parts.extend(
            tasks
                .iter()
                .filter(|task| is_for_table || !task.kind.is_suspended_call())
                .flat_map(|test| [test.a, test.b]),
        );
        parts.into_iter().any(|part| !self.scan(part, false, Sought::None).calls.is_empty())
    }

    pub(in crate::machine) fn run_agenda(&mut self, code: &Code, next: Pc) -> Pc {
        self.tasks.pop().map_or(next, |task| self.begin_agenda(code, task, next))
    }

    #[inline(always)]
    pub(in crate::machine) fn begin_agenda(&mut self, code: &Code, task: Task, next: Pc) -> Pc {
        self.work(code, task, Cell::EMPTY_LIST, next)
    }

    #[inline(always)]
    pub(in crate::machine) fn resume_agenda(&mut self, code: &Code) -> Pc {
        let cpu = &mut self.processor();
        let (rest, task) = (cpu.slot(REST), [0, 1, 2].map(|index| cpu.slot(FIRST_TASK + index)));
        let next = cpu.pop_frame();
        self.work(code, Task::from_cells(&task), rest, next)
    }

    #[inline(never)]
    fn work(&mut self, code: &Code, mut task: Task, rest: Cell, next: Pc) -> Pc {
        let mut agenda = Agenda { rest, open: Cell::EMPTY_LIST, pairs: Pairs::default() };
        loop {
            let outcome = match task.kind {
                TaskKind::Unify | TaskKind::EQUATE => self.equate(&mut task, &mut agenda),
                _ => self.perform(code, task, &mut agenda),
            };
            match outcome {
                Ok(()) => {}
                Err(Stop::Fail) => return self.fail(self.failure_of(task, next)),
                Err(Stop::Needs(call)) => return self.suspend(code, &agenda, task, call, next),
            }
            let Some(later) = self.next_task(&mut agenda) else { return next };
            task = later;
        }
    }

    /// `next` is where the agenda would have gone on.
    #[inline(always)]
    fn failure_of(&self, task: Task, next: Pc) -> Failure {
        let Task { kind, a, b, .. } = task;
        match kind {
            TaskKind::Test(test, wanted) => Failure::Test { test, wanted, a, b },
            TaskKind::Undecided => Failure::Test { test: Test::Equal, wanted: false, a, b },
            TaskKind::Operand(_) => self.operand_failure(task),
            TaskKind::Rigid => Failure::None,
            _ => Failure::Mismatch(next),
        }
    }

    /// Any task that does not make two terms equal.
    #[inline(never)]
    fn perform(&mut self, code: &Code, task: Task, agenda: &mut Agenda) -> Result<(), Stop> {
        match task.kind {
            TaskKind::Unify | TaskKind::EQUATE => unreachable!("the agenda equates by itself"),
            TaskKind::Differ => return self.differ(task, agenda),
            TaskKind::Undecided => return self.leave_undecided(task, agenda),
            TaskKind::Test(Test::Equal, _) => {
                agenda.pairs = Pairs::default();
                self.tasks
                    .extend([Task { kind: TaskKind::Undecided, ..task }, Task { kind: TaskKind::Differ, ..task }]);
            }
            TaskKind::Test(test, wanted) => return self.compare(task, test, wanted),
            TaskKind::Operand(requirement) => return self.check_operand(task, requirement),
            TaskKind::Open => agenda.open = task.a,
            TaskKind::Absent => self.refute_if_ground(task),
            TaskKind::Normalize => self.normalize(task.a)?,
            TaskKind::Force => _ = self.evaluated(task.a)?,
            TaskKind::Call | TaskKind::Evaluate => self.resume_call(task),
            TaskKind::Pending => self.mark_pending(task.a),
            TaskKind::Rigid => {
                self.refuse_to_bind(code, task);
                return Err(Stop::Fail);
            }
        }
        Ok(())
    }

    /// Whether a frame waits for a call that a binding has woken.
    pub(in crate::machine) fn has_woken_call(&self, frame: Frame) -> bool {
        let forcing = Task::new(TaskKind::Force, Cell::EMPTY_LIST, Cell::EMPTY_LIST).cells()[0];
        frame.pc == RESUME && self.stack.cells[frame.base + FIRST_TASK as usize] == forcing
    }

    /// Adds a task for each call in a term.
    fn normalize(&mut self, term: Cell) -> Result<(), Stop> {
        let (term, _) = self.evaluated(term)?;
        let before = self.tasks.len();
        // A call's value is mostly one constructor around new calls, which is not worth a scan.
        let is_shell = self.field_addresses(term).rev().all(|field| {
            let field = self.resolve(self.heap[field]);
            let is_call = field.is(Tag::Reference) && self.header(field).is_header(Header::Thunk);
            self.tasks.extend(is_call.then(|| Task::normalize(field)));
            is_call || !field.points_into_heap()
        });
        if !is_shell {
            self.tasks.truncate(before);
            let found = self.scan(term, false, Sought::None);
            self.tasks.extend(found.calls.iter().rev().map(|&call| Task::normalize(call)));
            self.scanner.recycle(found);
        }
        Ok(())
    }

    /// The resolved cell, if it is not a call.
    pub(in crate::machine) fn evaluated(&mut self, cell: Cell) -> Result<(Cell, State), Stop> {
        let cell = self.resolve(cell);
        match self.state(cell) {
            State::Unevaluated => Err(Stop::Needs(cell)),
            state => Ok((cell, state)),
        }
    }

    /// Any test but `=`.
    fn compare(&mut self, task: Task, test: Test, wanted: bool) -> Result<(), Stop> {
        let sides = [self.evaluated(task.a)?, self.evaluated(task.b)?];
        let [(a, a_state), (b, b_state)] = sides;
        let truth = match test {
            Test::Atomp if a_state == State::Value => !matches!(a.tag(), Tag::Insert | Tag::Structure),
            _ if sides.iter().any(|&(side, state)| state == State::Value && !side.is_number()) => {
                return Err(Stop::Fail);
            }
            _ if (a_state, b_state) == (State::Value, State::Value) => {
                test.holds_of(&self.big_integers.value(a), &self.big_integers.value(b))
            }
            _ => {
                self.wait(task, &[a, b]);
                wanted
            }
        };
        if truth == wanted { Ok(()) } else { Err(Stop::Fail) }
    }

    #[inline(always)]
    pub(in crate::machine) fn next_task(&mut self, agenda: &mut Agenda) -> Option<Task> {
        self.tasks.pop().or_else(|| {
            let fields = Some(agenda.rest).filter(|rest| rest.is(Tag::Structure)).map(|rest| self.fields(rest))?;
            agenda.rest = fields[3];
            Some(Task::from_cells(fields))
        })
    }

    #[inline(always)]
    fn suspend(&mut self, code: &Code, agenda: &Agenda, mut task: Task, call: Cell, next: Pc) -> Pc {
        if agenda.open != Cell::EMPTY_LIST {
            self.tasks.push(task);
            task = Task::new(TaskKind::Open, agenda.open, Cell::EMPTY_LIST);
        } else if task.kind == TaskKind::Normalize {
            task.b = call;
        }
        let mut rest = agenda.rest;
        for index in 0..self.tasks.len() {
            let [word, a, b] = self.tasks[index].cells();
            rest = self.allocate(Tag::Structure, [Cell::header(Header::Constructor, 0, 4), word, a, b, rest]);
        }
        self.tasks.clear();
        self.begin_frame(code, next);
        self.size_frame(LIST + 1);
        let cpu = &mut self.processor();
        cpu.set_slot(REST, rest);
        (FIRST_TASK..).zip(task.cells()).for_each(|(slot, cell)| cpu.set_slot(slot, cell));
        cpu.force(code, call, RESUME)
    }
}

impl Processor<'_> {
    /// A list that is to be evaluated in full is followed here for as long as it is plain, which takes no tasks.
    #[inline(always)]
    pub fn next_call_in_list(&mut self) -> Option<Cell> {
        // Backtracking into a protected frame must find it as it was.
        if self.slot(FIRST_TASK) != Task::normalize(Cell::EMPTY_LIST).cells()[0] || self.is_protected() {
            return None;
        }
        loop {
            let list = self.resolve(self.slot(LIST));
            let next = if list.is(Tag::Insert) { self.resolve(self.part(list, Tag::Insert, 0)) } else { list };
            if self.is_call(next) {
                return Some(next);
            }
            if !list.is(Tag::Insert) || next.points_into_heap() {
                return None;
            }
            self.set_slot(LIST, self.part(list, Tag::Insert, 1));
        }
    }
}
