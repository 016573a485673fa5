//! A tracer that gives one row at a time, and puts into words only those that are stopped at.

use std::collections::VecDeque;
use std::sync::Arc;

use tablog_analysis::{Goal, Program, StatementId};
use tablog_syntax::Name;

use super::Arrival;
use super::ancestry::Ancestry;
use super::stop::Stop;
use crate::Limits;
use crate::code::ClauseId;
use crate::machine::Failure;
use crate::run::Event;
use crate::trace::{Inference, Pending, Row, TraceEvent, TraceOptions, Tracer};

/// The tracer makes these rows on every pass, so their variables are named as in a whole derivation. Later rows are made
/// only when they are stopped at, and so each numbers its new variables on its own.
const NAMED_ROWS: u64 = 500;

/// Enough of a row to tell whether to stop at it.
#[derive(Clone)]
pub(super) struct Mark {
    pub row: u64,
    pub depth: u32,
    pub assertion: Option<StatementId>,
    pub name: Option<Name>,
    pub is_answer: bool,
    /// Whether it stands for steps inside the library.
    pub is_folded: bool,
}

/// A step that the user has failed. A row's number is not sure until later, so it goes by the count of steps before it.
#[derive(Clone, Copy)]
pub(super) struct Refusal {
    pub row: u64,
    pub serial: u64,
}

#[derive(Clone)]
pub(super) enum Next {
    Row(Mark, Option<Box<Stop>>),
    Working,
    End(Arrival),
}

#[derive(Clone)]
pub(super) struct Cursor {
    pub(super) tracer: Tracer,
    pub(super) ancestry: Ancestry,
    /// What the machine has stopped at, while the row before it is given out.
    deferred: Option<Event>,
    /// The tracer's pending row.
    candidate: Option<Next>,
    ready: VecDeque<Next>,
    /// Counts the uses of assertions, with those that leave no row.
    serial: u64,
}

impl Cursor {
    /// With row 0.
    pub fn new(program: Arc<Program>, goal: &Goal, limits: Limits, folds_library: bool) -> Option<(Cursor, Stop)> {
        let options = TraceOptions {
            skipped_rows: NAMED_ROWS..u64::MAX,
            first_explained_failure: u64::MAX,
            row_size: 300,
            list_length: 50,
            ..TraceOptions::default()
        };
        let mut tracer = Tracer::new(program, goal, limits, options)?;
        tracer.folds_library = folds_library;
        let first = Stop { serial: Some(0), ..Stop::of(tracer.ready.pop_front()?) };
        let (ancestry, deferred, candidate, ready) = Default::default();
        Some((Cursor { tracer, ancestry, deferred, candidate, ready, serial: 0 }, first))
    }

    /// The number of the next row, if it is between rows.
    pub fn rows(&self) -> u64 {
        self.tracer.row_count()
    }

    pub fn is_between_rows(&self) -> bool {
        self.candidate.is_none() && self.ready.is_empty() && self.tracer.end.is_none()
    }

    pub fn work(&self) -> u64 {
        self.tracer.run.work
    }

    pub fn bytes(&self) -> usize {
        self.tracer.bytes() + self.tracer.run.compiler.code.bytes()
    }

    /// A row comes with its stop if it was wanted when the machine was there. An answer always does.
    pub fn next(&mut self, refusals: &[Refusal], is_wanted: &dyn Fn(&Mark) -> bool) -> Next {
        if let Some(next) = self.ready.pop_front() {
            return next;
        }
        match self.tracer.end.clone() {
            Some(TraceEvent::Stopped(limit)) => return Next::End(Arrival::Stopped(limit)),
            None if refusals.first().is_none_or(|refusal| refusal.serial > 0) => {}
            _ => return Next::End(Arrival::Exhausted),
        }
        let event = self.deferred.take().unwrap_or_else(|| self.tracer.next_event());
        if let (Some(Next::Row(_, Some(stop))), Some(Pending { row: Some(row), folded: 1.., .. })) =
            (&mut self.candidate, &self.tracer.pending)
        {
            stop.row.clone_from(row);
        }
        let is_loop = event == Event::Failed && matches!(self.tracer.run.machine.failure, Failure::Loop { .. });
        if (is_loop || matches!(event, Event::Used(_))) && self.candidate.is_some() {
            // Whether the row after it is wanted depends on the next move, if this one ends here.
            self.tracer.release();
            self.deferred = Some(event);
            self.ready.extend(self.candidate.take());
        } else {
            self.take(event, is_loop, refusals, is_wanted);
        }
        self.tracer.ready.clear();
        self.ready.pop_front().unwrap_or(Next::Working)
    }

    fn take(&mut self, event: Event, is_loop: bool, refusals: &[Refusal], is_wanted: &dyn Fn(&Mark) -> bool) {
        let (rows, from) = (self.rows(), self.tracer.position());
        self.tracer.take(event);
        match event {
            Event::Used(clause) if self.tracer.pending.is_some() => {
                let depth = self.ancestry.add(&self.tracer.run, from, rows, clause);
                self.tracer.run.other_bytes = self.ancestry.bytes();
                self.use_assertion(clause, depth, is_wanted);
                if refusals.binary_search_by_key(&self.serial, |refusal| refusal.serial).is_ok() {
                    self.tracer.release();
                    self.tracer.run.machine.fail_with(Failure::None);
                    self.ready.extend(self.candidate.take());
                }
            }
            Event::Success => self.answer(rows),
            _ if is_loop => {
                let row = Row {
                    number: rows,
                    origin: Some((from.number.into(), Inference::LoopCheck)),
                    ..Row::first("false".into())
                };
                let depth = self.ancestry.at(from).map_or(1, |used| used.depth + 1);
                let mark = Mark { row: rows, depth, assertion: None, name: None, is_answer: false, is_folded: false };
                let stop = is_wanted(&mark).then(|| Box::new(self.stop_at_loop(row, from)));
                self.ready.push_back(Next::Row(mark, stop));
            }
            _ if self.tracer.pending.is_none() => {
                let is_kept = self.rows() > rows;
                self.ready.extend(self.candidate.take().filter(|_| is_kept));
            }
            _ => {}
        }
    }

    fn use_assertion(&mut self, clause: ClauseId, depth: u32, is_wanted: &dyn Fn(&Mark) -> bool) {
        let code = &self.tracer.run.compiler.code;
        let (assertion, name) = (code.clause(clause).source.map(|it| it.assertion), code.procedure_of(clause).name());
        let is_folded = self.tracer.rule_of(clause) == Some(Inference::Library);
        let mark = Mark { row: self.rows(), depth, assertion, name: name.cloned(), is_answer: false, is_folded };
        self.serial += 1;
        let stop = is_wanted(&mark).then(|| Box::new(Stop { serial: Some(self.serial), ..self.stop_at_use(clause) }));
        self.candidate = Some(Next::Row(mark, stop));
    }

    /// `rows` is their count before the answer.
    fn answer(&mut self, rows: u64) {
        self.tracer.end = None;
        let Some(row) = self.tracer.ready.pop_back() else { return };
        let mut mark =
            Mark { row: row.number, depth: 0, assertion: None, name: None, is_answer: true, is_folded: false };
        let mut serial = None;
        match self.candidate.take() {
            Some(Next::Row(last, _)) if row.number == rows => {
                (mark, serial) = (Mark { is_answer: true, ..last }, Some(self.serial))
            }
            last => self.ready.extend(last),
        }
        let stop = Box::new(Stop { serial, ..self.stop_at_answer(row) });
        self.ready.push_back(Next::Row(mark, Some(stop)));
    }
}
