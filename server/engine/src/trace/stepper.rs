//! Walks through a derivation, forwards and backwards.
//!
//! Runs are deterministic, so going back is going forward again from a copy of the run that was taken earlier.

mod ancestry;
mod checkpoints;
mod cursor;
mod stop;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_analysis::{Goal, Program, StatementId};
use tablog_syntax::Name;

use self::checkpoints::Checkpoints;
use self::cursor::{Cursor, Mark, Next, Refusal};
pub use self::stop::{Alternative, Ancestor, Stop};
use crate::search::SLICE;
use crate::{Limit, Limits};

/// How long a pause waits for a row to stop at.
const MOST_WORK_BEFORE_PAUSE: u64 = 100_000;

/// Every move forward but `ToRow` also ends at an answer, and all but that and `NextAnswer` at a breakpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Steps(u64),
    /// To the next row that this one's assertion does not need.
    Over,
    /// To the next row that the assertion which needed this one does not need.
    Out,
    Continue,
    NextAnswer,
    /// Fails this row's step, and goes to the next alternative. Going back to the row undoes that.
    Fail,
    Back(u64),
    ToRow(u64),
    /// Back to the last breakpoint, or to row 0.
    ReverseContinue,
}

/// Why a move has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    Moved,
    Breakpoint,
    Paused,
    /// There is no later row. The stepper is at the last.
    Exhausted,
    Stopped(Limit),
}

#[derive(Clone, Debug, Default)]
pub struct Breakpoints {
    pub assertions: FxHashSet<StatementId>,
    /// Of functions and predicates.
    pub names: FxHashSet<Name>,
}

pub struct Stepper {
    pub breakpoints: Breakpoints,
    /// `None` only while it is being replaced, so that two are never held at once.
    cursor: Option<Cursor>,
    /// Whether the cursor has passed rows after the current one.
    is_ahead: bool,
    checkpoints: Checkpoints,
    /// The steps that the user has failed, in order.
    refusals: Vec<Refusal>,
    first: Stop,
    current: Stop,
    plan: Option<Plan>,
}

#[derive(Clone, Copy)]
struct Plan {
    /// The rows up to this one are passed.
    after: u64,
    until: Until,
    stops_at_breakpoints: bool,
    stops_at_answers: bool,
    arrival: Arrival,
    /// The work that is left until it ends where it began.
    patience: Option<u64>,
}

#[derive(Clone, Copy)]
enum Until {
    Row(u64),
    Depth(u32),
    End,
    /// Looks for the last breakpoint before a row, from a checkpoint on.
    LastBreakpoint {
        before: u64,
        found: Option<u64>,
    },
}

impl Breakpoints {
    fn hold_at(&self, mark: &Mark) -> bool {
        mark.assertion.is_some_and(|assertion| self.assertions.contains(&assertion))
            || mark.name.as_ref().is_some_and(|name| self.names.contains(name))
    }
}

impl Plan {
    fn after(after: u64, until: Until) -> Plan {
        let arrival = Arrival::Moved;
        Plan { after, until, stops_at_breakpoints: false, stops_at_answers: false, arrival, patience: None }
    }

    fn ends_at(&self, mark: &Mark, breakpoints: &Breakpoints) -> Option<Arrival> {
        let is_reached = match self.until {
            Until::Row(row) => mark.row >= row,
            Until::Depth(depth) => mark.depth <= depth,
            Until::End | Until::LastBreakpoint { .. } => false,
        };
        match mark.row > self.after {
            true if is_reached && !(mark.is_folded && self.stops_at_answers && self.patience.is_none()) => {
                Some(self.arrival)
            }
            true if self.stops_at_breakpoints && breakpoints.hold_at(mark) => Some(Arrival::Breakpoint),
            true if self.stops_at_answers && mark.is_answer => Some(Arrival::Moved),
            _ => None,
        }
    }
}

impl Stepper {
    /// It starts at row 0, and steps over the library. `None` if the goal has an error.
    pub fn new(program: Arc<Program>, goal: &Goal, limits: Limits) -> Option<Stepper> {
        Stepper::starting(Cursor::new(program, goal, limits, true)?, limits)
    }

    /// The same, but each step inside the library is a row to stop at.
    pub fn entering_library(program: Arc<Program>, goal: &Goal, limits: Limits) -> Option<Stepper> {
        Stepper::starting(Cursor::new(program, goal, limits, false)?, limits)
    }

    fn starting((cursor, first): (Cursor, Stop), limits: Limits) -> Option<Stepper> {
        Some(Stepper {
            breakpoints: Breakpoints::default(),
            checkpoints: Checkpoints::new(&cursor, limits.memory_bytes),
            cursor: Some(cursor),
            is_ahead: false,
            refusals: Vec::new(),
            current: first.clone(),
            first,
            plan: None,
        })
    }

    pub fn current(&self) -> &Stop {
        &self.current
    }

    pub fn steps(&self) -> u64 {
        self.cursor.as_ref().map_or(0, |cursor| cursor.tracer.steps())
    }

    /// That of the run and of its copies.
    pub fn bytes(&self) -> usize {
        self.checkpoints.bytes() + self.cursor.as_ref().map_or(0, Cursor::bytes)
    }

    /// Starts a move, which [`Stepper::advance`] then makes.
    pub fn begin(&mut self, wanted: Move) {
        let (row, depth) = (self.current.row.number, self.current.depth);
        let until = match wanted {
            Move::Back(count) => return self.begin(Move::ToRow(row.saturating_sub(count))),
            Move::ToRow(target) if target <= row => {
                self.forget_refusals_from(target);
                return self.return_to(target, Arrival::Moved);
            }
            Move::ReverseContinue => return self.search_back(row),
            Move::ToRow(target) => Until::Row(target),
            Move::Steps(count) => Until::Row(row.saturating_add(count)),
            // All is part of the goal, so stepping over that would be the end.
            Move::Over if row == 0 => Until::Row(1),
            Move::Over => Until::Depth(depth),
            Move::Out => Until::Depth(depth.saturating_sub(1)),
            Move::Continue | Move::NextAnswer => Until::End,
            Move::Fail => {
                self.refuse_current();
                Until::Row(row + 1)
            }
        };
        if self.is_ahead {
            self.restore(row + 1);
        }
        let stops_at_answers = !matches!(wanted, Move::ToRow(_));
        let stops_at_breakpoints = stops_at_answers && wanted != Move::NextAnswer;
        self.plan = Some(Plan { stops_at_answers, stops_at_breakpoints, ..Plan::after(row, until) });
    }

    /// Has the move end soon: at the next row if it goes forward, or else where it began.
    pub fn pause(&mut self) {
        if let Some(plan) = self.plan.as_mut().filter(|plan| plan.patience.is_none()) {
            let is_forward = plan.after >= self.current.row.number;
            (plan.arrival, plan.patience) =
                (Arrival::Paused, Some(if is_forward { MOST_WORK_BEFORE_PAUSE } else { 0 }));
            plan.until = if is_forward { Until::Row(0) } else { plan.until };
        }
    }

    /// Works for one slice at most. Returns why the move has ended, if it has.
    pub fn advance(&mut self) -> Option<Arrival> {
        for _ in 0..SLICE {
            let (Some(plan), Some(cursor)) = (&mut self.plan, &mut self.cursor) else { return Some(Arrival::Moved) };
            if matches!(plan.until, Until::Row(0)) && plan.patience.is_none() {
                let arrival = plan.arrival;
                return Some(self.arrive(self.first.clone(), arrival));
            }
            self.checkpoints.offer(cursor);
            let work = cursor.work();
            let next = cursor.next(&self.refusals, &|mark| plan.ends_at(mark, &self.breakpoints).is_some());
            let spent = cursor.work() - work;
            plan.patience = plan.patience.map(|left| left.saturating_sub(spent));
            let (plan, rows) = (*plan, cursor.rows());
            match next {
                Next::Row(mark, stop) => match plan.ends_at(&mark, &self.breakpoints).zip(stop) {
                    Some((arrival, stop)) => return Some(self.arrive(*stop, arrival)),
                    None => self.pass(&mark),
                },
                Next::End(arrival) => self.return_to(rows - 1, arrival),
                Next::Working if plan.patience == Some(0) => {
                    (self.plan, self.is_ahead) = (None, true);
                    return Some(Arrival::Paused);
                }
                // A turn of a table's search is a slice of its own.
                Next::Working if spent > SLICE / 100 => break,
                Next::Working => {}
            }
        }
        None
    }

    fn arrive(&mut self, stop: Stop, arrival: Arrival) -> Arrival {
        (self.current, self.plan, self.is_ahead) = (stop, None, false);
        arrival
    }

    fn pass(&mut self, mark: &Mark) {
        let Some(Plan { after, until: Until::LastBreakpoint { before, found }, .. }) = &mut self.plan else { return };
        if mark.row < *before && self.breakpoints.hold_at(mark) {
            *found = Some(mark.row);
        }
        match (mark.row + 1 >= *before, *found, *after) {
            (false, ..) => {}
            (true, Some(row), _) => {
                self.forget_refusals_from(row);
                self.return_to(row, Arrival::Breakpoint);
            }
            (true, None, searched_after) => self.search_back(searched_after + 1),
        }
    }

    fn search_back(&mut self, before: u64) {
        if before <= 1 || (self.breakpoints.assertions.is_empty() && self.breakpoints.names.is_empty()) {
            return self.begin(Move::ToRow(0));
        }
        let first = self.restore(before - 1);
        self.plan = Some(Plan::after(first - 1, Until::LastBreakpoint { before, found: None }));
    }

    fn return_to(&mut self, row: u64, arrival: Arrival) {
        self.restore(row);
        self.plan = Some(Plan { arrival, ..Plan::after(row.saturating_sub(1), Until::Row(row)) });
    }

    /// Puts the cursor before a row. Returns the first row that it will give.
    fn restore(&mut self, row: u64) -> u64 {
        self.cursor = None;
        self.cursor.insert(self.checkpoints.before(row)).rows()
    }

    fn refuse_current(&mut self) {
        let Some(serial) = self.current.serial else { return };
        let row = self.current.row.number;
        self.forget_refusals_from(row);
        self.refusals.push(Refusal { row, serial });
        self.checkpoints.forget_after(row);
        self.is_ahead = true;
    }

    fn forget_refusals_from(&mut self, row: u64) {
        let kept = self.refusals.partition_point(|refusal| refusal.row < row);
        if let Some(first) = self.refusals.drain(kept..).next() {
            self.checkpoints.forget_after(first.row);
        }
    }
}
