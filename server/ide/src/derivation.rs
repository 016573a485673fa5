//! The part of a derivation that fits a hover: its first and last rows.
//!
//! Runs are deterministic. So one run counts the rows without making them, and a second makes those that are shown.

use std::sync::Arc;

use tablog_analysis::{Goal, Program};
use tablog_engine::{DeadEnd, Limits, Row, Status, TraceEvent, TraceOptions, Tracer};

use crate::goal_result::GoalResult;

const FIRST_ROWS: u64 = 14;
const LAST_ROWS: u64 = 6;
/// Of a run that a limit has stopped, the start shows what goes round as well as the end does.
const STEPS_OF_STOPPED_RUN: u64 = 1_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    /// Their numbers show where rows are left out.
    pub rows: Vec<Row>,
    /// Whether the run goes on after the last of them.
    pub goes_on: bool,
    pub dead_end: Option<DeadEnd>,
}

pub struct DerivationBuilder {
    program: Arc<Program>,
    goal: Goal,
    limits: Limits,
    options: TraceOptions,
    tracer: Tracer,
    phase: Phase,
    derivation: Derivation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Counting,
    Showing,
    /// Only the first rows are wanted.
    Beginning,
}

impl DerivationBuilder {
    /// Derives the first answer, or for a false goal its negation. `None` if the goal has an error.
    pub fn new(program: Arc<Program>, goal: Goal, result: &GoalResult) -> Option<DerivationBuilder> {
        let has_end = !result.answers.is_empty() || matches!(result.status(), Some(Status::False | Status::Unknown));
        let mut limits = result.budget.limits;
        if !has_end {
            limits.steps = Some(limits.steps.unwrap_or(u64::MAX).min(STEPS_OF_STOPPED_RUN));
        }
        let options = TraceOptions {
            refute: result.status() == Some(Status::False),
            skipped_rows: FIRST_ROWS..u64::MAX,
            first_explained_failure: u64::MAX,
            most_frames: 5_000,
            row_size: 150,
            list_length: 12,
        };
        let tracer = Tracer::new(program.clone(), &goal, limits, options.clone())?;
        let phase = if has_end { Phase::Counting } else { Phase::Beginning };
        Some(DerivationBuilder { program, goal, limits, options, tracer, phase, derivation: Derivation::default() })
    }

    /// Works for one slice. Returns whether the derivation is complete.
    pub fn advance(&mut self) -> bool {
        match self.tracer.advance() {
            TraceEvent::Row(row) => self.derivation.rows.push(row),
            TraceEvent::Working => {}
            end @ (TraceEvent::Proved | TraceEvent::Exhausted) if self.phase == Phase::Counting => {
                return !self.show(&end);
            }
            TraceEvent::Proved | TraceEvent::Exhausted => {
                self.derivation.dead_end = self.tracer.dead_end().cloned();
                return true;
            }
            TraceEvent::Stopped(_) => {
                self.derivation.goes_on = true;
                return true;
            }
        }
        self.derivation.goes_on = self.phase == Phase::Beginning && self.derivation.rows.len() as u64 == FIRST_ROWS;
        self.derivation.goes_on
    }

    /// Starts the second run.
    fn show(&mut self, end: &TraceEvent) -> bool {
        // Leaving out a row or two would save nothing.
        let first_of_last = self.tracer.row_count().saturating_sub(LAST_ROWS);
        self.options.skipped_rows = if first_of_last > FIRST_ROWS + 2 { FIRST_ROWS..first_of_last } else { 0..0 };
        if *end == TraceEvent::Exhausted {
            self.options.first_explained_failure = self.tracer.furthest_failure().unwrap_or(u64::MAX);
        }
        let Some(tracer) = Tracer::new(self.program.clone(), &self.goal, self.limits, self.options.clone()) else {
            return false;
        };
        (self.tracer, self.phase) = (tracer, Phase::Showing);
        self.derivation.rows.clear();
        true
    }

    pub fn bytes(&self) -> usize {
        self.tracer.bytes()
    }

    /// What there is so far. Before [`Self::advance`] has returned true, that is only the beginning.
    pub fn finish(self, is_complete: bool) -> Derivation {
        if is_complete {
            return self.derivation;
        }
        Derivation { goes_on: true, ..self.derivation }
    }
}
