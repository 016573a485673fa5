//! Gives the pieces of the tables' searches their turns, while the goal's own machine waits.

use super::{TableId, Tables};
use crate::Limit;
use crate::machine::{Frozen, Machine, TooLarge};
use crate::run::{Event, Run};
use crate::shortcuts::Shortcut;

/// The work of one turn, and the least that is done before the goal's machine looks at its table again.
const TURN: u64 = 1_000;
const MOST_SPARE: usize = 4;

#[derive(Clone)]
pub(super) enum Work {
    Start(TableId),
    Resume(Branch),
    /// A whole machine, with its alternatives.
    Continue(Box<Task>),
}

/// A branch that was put aside at a table.
#[derive(Clone)]
pub(super) struct Branch {
    pub owner: TableId,
    pub frozen: Box<Frozen>,
    /// The next answer that it has not seen. `None` if it waits to refute the table's atom.
    pub next_answer: Option<u32>,
    pub is_released: bool,
}

#[derive(Clone)]
pub(super) struct Task {
    machine: Machine,
    turn: Turn,
}

/// What the running machine is doing for a table.
#[derive(Clone)]
pub(crate) struct Turn {
    pub(super) owner: TableId,
    /// The branch that the machine was thawed from, while that may have to go back to sleep.
    pub(super) origin: Option<Branch>,
    /// Whether it must go on though the table that it stands at is open, as that one waits for it.
    pub(super) is_released: bool,
    /// Whether its turn ends early.
    pub(super) yields: bool,
}

impl Work {
    pub fn owner(&self) -> TableId {
        match self {
            Work::Start(owner) | Work::Resume(Branch { owner, .. }) => *owner,
            Work::Continue(task) => task.turn.owner,
        }
    }

    pub fn bytes(&self) -> usize {
        let branch_bytes = |branch: &Branch| size_of::<Frozen>() + branch.frozen.bytes();
        size_of::<Work>()
            + match self {
                Work::Start(_) => 0,
                Work::Resume(branch) => branch_bytes(branch),
                Work::Continue(task) => {
                    size_of::<Task>()
                        + task.machine.reserved_bytes()
                        + task.turn.origin.as_ref().map_or(0, branch_bytes)
                }
            }
    }

    pub fn release(&mut self) {
        match self {
            Work::Start(_) => {}
            Work::Resume(branch) => branch.is_released = true,
            Work::Continue(task) => task.turn.is_released = true,
        }
    }

    /// Once the table that it waits for is complete, with so many answers.
    pub fn has_more_to_do(&self, answers: u32) -> bool {
        !matches!(self, Work::Resume(Branch { next_answer: Some(next), .. }) if *next == answers)
    }
}

impl Tables {
    fn next_work(&mut self) -> Option<Work> {
        let work = self.queue.pop_front()?;
        self.bytes -= work.bytes();
        Some(work).filter(|work| self.is_open(work.owner()))
    }
}

impl Run {
    /// Works for a while toward more answers of a table, or its completion.
    pub(crate) fn work_on_table(&mut self, wanted: TableId) -> Event {
        let end = self.work + TURN;
        self.tables.dispose();
        while self.work < end && self.tables.is_open(wanted) {
            self.tables.find_work(wanted, self.work);
            self.work += 1;
            if let Some(work) = self.tables.next_work()
                && let Some(event) = self.take_turn(work)
            {
                return event;
            }
        }
        Event::Paused
    }

    /// Returns an event that concerns the whole run.
    fn take_turn(&mut self, work: Work) -> Option<Event> {
        let is_thawed = matches!(work, Work::Resume(_));
        let mut task = self.task_for(work);
        let owner = task.turn.owner;
        self.switch_to(&mut task.machine);
        if is_thawed {
            self.machine.recall_ancestors(&self.compiler.code);
        }
        self.waiting_bytes = task.machine.bytes();
        let end = self.run_task(&mut task.turn);
        self.switch_to(&mut task.machine);
        self.waiting_bytes = 0;
        match end {
            Some(Event::Exhausted) if self.tables.spare.len() < MOST_SPARE => self.tables.spare.push(task),
            Some(Event::Exhausted) => {}
            Some(Event::Blocked { table, wants_answer }) => {
                task.machine.shrink();
                self.tables.put_to_sleep(Work::Continue(task), table, wants_answer)
            }
            _ => self.tables.wake(Work::Continue(task)),
        }
        self.tables.end_turn(owner);
        end.filter(|event| matches!(event, Event::Stopped(_) | Event::Looped))
    }

    /// `None` if the turn is over before the task.
    fn run_task(&mut self, turn: &mut Turn) -> Option<Event> {
        let end = self.work + TURN;
        while self.work < end && !std::mem::take(&mut turn.yields) {
            let event = self.advance_machine(end - self.work, Some(turn));
            if let Some(gathered) = self.machine.gathered.as_mut().filter(|gathered| !gathered.is_empty()) {
                self.tables.add_gathered(turn.owner, gathered, self.machine.outputs.len());
                gathered.clear();
            }
            match event {
                Event::Used(_) | Event::Failed | Event::Paused | Event::Undefined(..) => {}
                Event::Success => {
                    let Ok(tests_start) = self.flatten_answer() else { return Some(Event::Stopped(Limit::Memory)) };
                    if self.machine.branch.guesses != 0 {
                        self.tables.table_mut(turn.owner).has_guessed = true;
                    }
                    self.tables.add_answer(
                        turn.owner,
                        tests_start,
                        self.machine.literals(),
                        self.machine.is_doubtful(),
                    );
                    if !self.machine.has_alternatives() || !self.tables.is_open(turn.owner) {
                        return Some(Event::Exhausted);
                    }
                }
                event => return Some(event),
            }
        }
        None
    }

    pub(super) fn flatten_answer(&mut self) -> Result<usize, TooLarge> {
        self.limit_flat_terms();
        let fuel = self.machine.fuel();
        let tests_start = self.machine.flatten_answer(&mut self.tables.flat);
        self.work += (fuel - self.machine.fuel()) as u64;
        tests_start
    }

    fn task_for(&mut self, work: Work) -> Box<Task> {
        let turn = Turn { owner: work.owner(), origin: None, is_released: false, yields: false };
        let branch = match work {
            Work::Continue(task) => return task,
            Work::Resume(branch) => Some(branch),
            Work::Start(_) => None,
        };
        let mut task = match self.tables.spare.pop() {
            Some(mut task) => {
                task.machine.reset();
                task.turn = turn;
                task
            }
            None => Box::new(Task { machine: Machine::new(), turn }),
        };
        match &branch {
            Some(branch) => task.machine.thaw(&branch.frozen),
            None => {
                let table = &self.tables.tables[&task.turn.owner];
                task.machine.start_table(&self.compiler.code, table.procedure(), &table.call[1..]);
                let is_only_listed = table.is_disposable && !table.is_ground_atom;
                task.machine.gathered = (is_only_listed && Shortcut::GatheredAnswers.is_taken()).then(Vec::new);
            }
        }
        self.work += task.machine.fuel().unsigned_abs();
        task.machine.plan_collection(self.room_for(task.machine.bytes()));
        task.turn.is_released = branch.as_ref().is_some_and(|branch| branch.is_released);
        task.turn.origin = branch.filter(|branch| branch.next_answer.is_some());
        if let Some(Branch { next_answer: Some(next), .. }) = task.turn.origin {
            super::lookup::resume_at(&self.compiler.code, &mut task.machine, next);
        }
        task
    }

    /// Swaps the running machine with another.
    fn switch_to(&mut self, other: &mut Machine) {
        other.take_over_from(&self.machine, &self.compiler.code);
        std::mem::swap(&mut self.machine, other);
    }
}
