//! The machine: a heap of terms, a stack of frames, a trail and choice points, after Warren's abstract machine (1983).
//!
//! To prove `p(x) ∧ q(x)`, it takes the first clause of `p` and leaves a *choice point* for the others. Each binding of `x` is
//! noted on the *trail*. If `q(x)` fails, it undoes the bindings back to the choice point, and takes the next clause. What
//! Warren's machine lacks is lazy functions: an argument `f(x)` is built as a *thunk*, and evaluated when something needs it.
//!
//! Nothing here recurses on the size of the data. Helpers return the `Pc` to go on at, which is `FAIL` if the branch is dead.

mod choice;
mod evaluation;
mod execute;
mod frame;
mod listing;
mod loop_check;
mod memory;
mod negation;
mod primitives;
mod processor;
mod select;
mod solving;
mod speculation;
mod state;
mod store;
mod sub_search;
mod switch;
mod tabling;

use tablog_analysis::{Arithmetic, Test};

use self::choice::Choice;
use self::evaluation::Evaluation;
pub(crate) use self::frame::Frame;
use self::loop_check::{Ancestors, Schedule};
use self::memory::scan::Scanner;
pub(crate) use self::primitives::Texts;
use self::solving::agenda::Task;
pub(crate) use self::solving::waiting::Waiting;
use self::speculation::Speculation;
use self::state::{Branch, Clocks, Collection, LoopCheck, Meter, Observer, Registers, Stack, Trail};
use self::sub_search::SubSearch;
use self::tabling::delays::DelayLists;
pub(crate) use self::tabling::exceptions::Exception;
pub(crate) use self::tabling::flat::{Flat, TooLarge};
pub(crate) use self::tabling::freeze::Frozen;
use crate::cell::{Address, Cell};
use crate::code::{ClauseId, Code, Pc, ProcedureId};
use crate::instruction::{FAIL, Request, TableOperation};
use crate::numbers::BigIntegers;

/// Greater than every address.
const NO_ADDRESS: Address = u32::MAX as Address;

#[derive(Clone)]
pub(crate) struct Machine {
    heap: Vec<Cell>,
    pub big_integers: BigIntegers,
    stack: Stack,
    trail: Trail,
    choices: Vec<Choice>,
    /// The calls being evaluated whose values may outlive a choice point.
    evaluations: Vec<Evaluation>,
    /// The innermost comes last.
    sub_searches: Vec<SubSearch>,

    pub pc: Pc,
    registers: Registers,
    pub branch: Branch,
    clocks: Clocks,
    delay_lists: DelayLists,
    /// The goal's named variables.
    pub outputs: Vec<Cell>,
    /// For a table that is only listed: the plain answers that the table has yet to be given, one after another.
    pub gathered: Option<Vec<Cell>>,
    pub failure: Failure,

    tasks: Vec<Task>,
    scanner: Scanner,
    spare_terms: Vec<Cell>,
    /// How many more cells may be compared to see whether two calls are identical.
    identity_credit: u64,

    speculation: Speculation,
    loop_check: LoopCheck,
    meter: Meter,
    collection: Collection,
    pub observer: Observer,
}

/// Why [`Machine::execute`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    /// Paused right after a step.
    Used(ClauseId),
    /// Paused before backtracking.
    Failed,
    /// Paused after arithmetic on big integers.
    Computed,
    /// It is at a stub.
    NeedsCode,
    NeedsBody(ClauseId),
    Table(TableOperation, ProcedureId),
    Ask(Request),
    /// Paused before backtracking, at a [`Failure::Loop`] of a predicate that had not looped before.
    Looped,
    EndNegation {
        is_proved: bool,
    },
    Success,
    Exhausted,
    IntegerTooLarge,
}

/// Why the last branch died. Its cells are good until the machine backtracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Nothing new went wrong: the search was only asked for more.
    None,
    /// No head fits the arguments in the current frame.
    NoFit(ProcedureId),
    /// A head does not unify. Its frame is the current one, and would have gone on at this instruction.
    Mismatch(Pc),
    Test {
        test: Test,
        wanted: bool,
        a: Cell,
        b: Cell,
    },
    False,
    /// The call in the current frame is cut, as it or a call that it descends from repeats one of `looping`.
    Loop {
        call: ProcedureId,
        looping: ProcedureId,
    },
    /// The table of the call in the current frame is complete and empty.
    NoAnswer(ProcedureId),
    /// The closed atom in the current frame can be proved.
    Provable(ProcedureId),
    /// The branch has reached its end, but rests on something undefined.
    Undefined,
    NoValue {
        operation: Arithmetic,
        a: Cell,
        b: Cell,
    },
}

impl Machine {
    pub fn new() -> Machine {
        Machine {
            // Address 0 stands for none.
            heap: vec![Cell::EMPTY_LIST],
            big_integers: BigIntegers::default(),
            stack: Stack::default(),
            trail: Trail::default(),
            choices: Vec::new(),
            evaluations: Vec::new(),
            sub_searches: Vec::new(),
            pc: FAIL,
            registers: Registers { result: Cell::ABSENT, open_arguments: 0, has_guessed: false },
            branch: Branch::FIRST,
            clocks: Clocks { epoch: 1, newest_read: 0, bindings: 0, waits_made: 0, has_pending: false },
            delay_lists: DelayLists::default(),
            outputs: Vec::new(),
            gathered: None,
            failure: Failure::None,
            tasks: Vec::new(),
            scanner: Scanner::default(),
            spare_terms: Vec::new(),
            identity_credit: solving::equality::INITIAL_IDENTITY_CREDIT,
            speculation: Speculation::default(),
            loop_check: LoopCheck { schedule: Schedule::new(false), ancestors: Ancestors::default() },
            meter: Meter::default(),
            collection: Collection::default(),
            observer: Observer::default(),
        }
    }

    /// For a run that starts over, to cut a loop where it begins.
    pub fn after_loop(&self) -> Machine {
        let mut new = Machine::new();
        (new.loop_check.schedule, new.observer.is_on) = (Schedule::new(true), self.observer.is_on);
        new
    }

    pub fn steps(&self) -> u64 {
        (self.meter.pause_at - self.meter.fuel) as u64
    }

    fn set_steps(&mut self, steps: u64) {
        self.meter.pause_at = steps as i64 + self.meter.fuel;
    }

    pub fn fuel(&self) -> i64 {
        self.meter.fuel
    }

    pub fn set_fuel(&mut self, fuel: i64) {
        (self.meter.pause_at, self.meter.fuel) = (self.steps() as i64 + fuel, fuel);
    }

    /// Counts work that takes about as long as so many steps.
    #[inline(always)]
    fn spend(&mut self, work: usize) {
        self.meter.pause_at -= work as i64;
        self.meter.fuel -= work as i64;
    }

    /// Makes it as new, but keeps its memory.
    pub fn reset(&mut self) {
        let old = std::mem::replace(self, Machine::new());
        Machine { heap: self.heap, choices: self.choices, .. } = old;
        (self.stack.cells, self.trail.entries) = (old.stack.cells, old.trail.entries);
        Machine { tasks: self.tasks, outputs: self.outputs, spare_terms: self.spare_terms, .. } = old;
        self.heap.truncate(1);
        self.trail.entries.clear();
        self.choices.clear();
        self.tasks.clear();
        self.outputs.clear();
    }

    /// Before this machine runs in the other's place.
    pub fn take_over_from(&mut self, other: &Machine, code: &Code) {
        self.set_steps(other.steps());
        (self.loop_check.schedule, self.speculation.kept_steps) =
            (other.loop_check.schedule, other.speculation.kept_steps);
        self.grow_stack(code);
    }

    /// Lets it use so many more bytes before its next collection.
    pub fn plan_collection(&mut self, room: usize) {
        (self.collection.at_cells, self.collection.at_bytes) =
            (self.heap.len() + room / size_of::<Cell>(), self.bytes() + room);
    }

    pub fn wants_collection(&self) -> bool {
        self.heap.len() > self.collection.at_cells || self.bytes() >= self.collection.at_bytes
    }

    /// With about the room that it has taken and does not use now.
    pub fn reserved_bytes(&self) -> usize {
        self.bytes() + size_of::<Cell>() * (self.heap.len() + self.stack.cells.len())
    }

    /// Before it waits for long.
    pub fn shrink(&mut self) {
        self.heap.shrink_to(2 * self.heap.len());
    }

    /// The bytes in use, garbage included.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.heap[..])
            + size_of::<Cell>() * self.stack.top.max(self.stack.protected)
            + size_of_val(&self.trail.entries[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.evaluations[..])
            + self.big_integers.bytes()
            + self.loop_check.ancestors.bytes()
            + self.delay_lists.bytes()
    }

    #[inline(always)]
    fn fail(&mut self, failure: Failure) -> Pc {
        self.failure = failure;
        FAIL
    }
}
