//! The part of a derivation that is shown: its first and last rows, its proof, and why it fails.
//!
//! Runs are deterministic. So one run counts the rows without making them, and a second makes those that are shown.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use tablog_analysis::{Goal, Program};
use tablog_engine::{Counterexample, DeadEnd, Limits, ProofStep, Row, Status, TraceEvent, TraceOptions, Tracer};

use crate::goal_result::GoalResult;
use crate::why_not::Quantified;

/// How much of a derivation is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// If making the derivation takes longer, only its beginning is shown.
    pub time: Duration,
    /// Of the first rows, those before this one are left out.
    start: u64,
    first_rows: u64,
    last_rows: u64,
    proof_steps: usize,
    row_size: usize,
    list_length: usize,
}

impl Extent {
    pub const HOVER: Extent = Extent {
        time: Duration::from_secs(1),
        start: 0,
        first_rows: 14,
        last_rows: 6,
        proof_steps: 12,
        row_size: 150,
        list_length: 12,
    };
    pub const DOCUMENT: Extent = Extent {
        time: Duration::from_secs(5),
        start: 0,
        first_rows: 900,
        last_rows: 100,
        proof_steps: 1_000,
        row_size: 300,
        list_length: 50,
    };

    /// At least these rows.
    pub fn page(rows: Range<u64>) -> Extent {
        // Only the last rows tell whether a closing one follows them, and so how many there are.
        Extent { start: rows.start, first_rows: rows.end, last_rows: 2, ..Extent::DOCUMENT }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    /// Their numbers show where rows are left out.
    pub rows: Vec<Row>,
    /// Whether the run goes on after the last of them.
    pub goes_on: bool,
    pub proof: Vec<ProofStep>,
    pub proof_left_out: usize,
    /// Of the search for a proof, even if the rows are those of the negation.
    pub dead_end: Option<DeadEnd>,
    /// Of the whole derivation, if it is known to end.
    pub row_count: Option<u64>,
    counterexample: Option<Counterexample>,
    values_at_dead_end: Vec<(String, String)>,
    abandoned_rows: Vec<Range<u64>>,
    reduced_parts: BTreeMap<u64, Range<usize>>,
}

impl Derivation {
    /// The bytes of a row's goal that its last child reduces. `None` if no assertion gave that, or if the part is cut.
    pub fn reduced_part(&self, row: &Row) -> Option<Range<usize>> {
        let child = self.rows.iter().rfind(|child| child.origin.is_some_and(|(from, _)| from == row.number))?;
        let part = self.reduced_parts.get(&child.number).filter(|_| child.assertion.is_some())?;
        row.goal.get(part.clone()).map(|_| part.clone())
    }

    pub(crate) fn quantified(&self) -> Quantified<'_> {
        Quantified { counterexample: self.counterexample.as_ref(), values: &self.values_at_dead_end }
    }

    /// Whether the search has gone back from this row.
    pub fn is_dead_end(&self, row: u64) -> bool {
        self.abandoned_rows
            .get(self.abandoned_rows.partition_point(|rows| rows.end <= row))
            .is_some_and(|rows| rows.contains(&row))
    }
}

pub struct DerivationBuilder {
    shown: Passes,
    /// For a false goal, the failed search for a proof.
    failed: Option<Passes>,
}

impl DerivationBuilder {
    /// Derives the first answer, or for a false goal its negation. `None` if the goal has an error.
    pub fn new(program: Arc<Program>, goal: Goal, result: &GoalResult, extent: Extent) -> Option<DerivationBuilder> {
        let has_end = !result.answers.is_empty() || matches!(result.status(), Some(Status::False | Status::Unknown));
        let is_false = result.status() == Some(Status::False);
        let passes = |refute: bool, extent: Extent| {
            Passes::new(program.clone(), goal.clone(), result.budget.limits, extent, refute, has_end)
        };
        let failed =
            is_false.then(|| passes(false, Extent { start: 0, first_rows: 1, last_rows: 0, ..extent })).flatten();
        Some(DerivationBuilder { shown: passes(is_false, extent)?, failed })
    }

    /// Derives a tabled answer in place of the goal. See [`Tracer::opening`].
    pub fn opening(mut self, rows: &[u64]) -> DerivationBuilder {
        if !rows.is_empty() {
            self.shown.tracer = self.shown.tracer.opening(rows);
            (self.shown.opened, self.shown.phase, self.failed) = (rows.to_vec(), Phase::Counting, None);
        }
        self
    }

    /// Works for one slice. Returns whether the derivation is complete.
    pub fn advance(&mut self) -> bool {
        self.shown.advance() && self.failed.as_mut().is_none_or(Passes::advance)
    }

    pub fn bytes(&self) -> usize {
        self.failed.iter().chain([&self.shown]).map(|passes| passes.tracer.bytes()).sum()
    }

    /// What there is so far. Before [`Self::advance`] has returned true, that is only the beginning.
    pub fn finish(self) -> Derivation {
        let Passes { mut derivation, phase, tracer, .. } = self.shown;
        if derivation.row_count.is_none() {
            derivation.abandoned_rows = tracer.abandoned_rows().to_vec();
        }
        let parts = derivation.rows.iter().filter_map(|row| Some((row.number, tracer.reduced_part(row.number)?)));
        derivation.reduced_parts = parts.collect();
        derivation.goes_on |= phase != Phase::Done;
        if let Some(failed) = self.failed {
            derivation.dead_end = failed.derivation.dead_end;
            derivation.values_at_dead_end = failed.derivation.values_at_dead_end;
        }
        derivation
    }
}

struct Passes {
    program: Arc<Program>,
    goal: Goal,
    limits: Limits,
    extent: Extent,
    options: TraceOptions,
    opened: Vec<u64>,
    tracer: Tracer,
    phase: Phase,
    derivation: Derivation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Counting,
    Showing,
    /// The run has no end, so only its first rows are wanted.
    Beginning,
    Done,
}

impl Passes {
    fn new(
        program: Arc<Program>,
        goal: Goal,
        limits: Limits,
        extent: Extent,
        refute: bool,
        has_end: bool,
    ) -> Option<Passes> {
        let Extent { first_rows, row_size, list_length, .. } = extent;
        let options = TraceOptions {
            refute,
            skipped_rows: first_rows..u64::MAX,
            first_row: extent.start,
            first_explained_failure: u64::MAX,
            proof_steps: 0,
            most_frames: 5_000,
            row_size,
            list_length,
        };
        let tracer = Tracer::new(program.clone(), &goal, limits, options.clone())?.finding_reduced_parts();
        let phase = if has_end { Phase::Counting } else { Phase::Beginning };
        Some(Passes {
            program,
            goal,
            limits,
            extent,
            options,
            opened: Vec::new(),
            tracer,
            phase,
            derivation: Derivation::default(),
        })
    }

    fn advance(&mut self) -> bool {
        if self.phase == Phase::Done {
            return true;
        }
        match self.tracer.advance() {
            TraceEvent::Row(row) => self.derivation.rows.push(row),
            TraceEvent::Working => {}
            end @ (TraceEvent::Proved | TraceEvent::Exhausted) if self.phase == Phase::Counting => self.show(&end),
            TraceEvent::Proved => {
                self.derivation.row_count = Some(self.tracer.row_count());
                self.derivation.counterexample = self.tracer.counterexample().cloned();
                ((self.derivation.proof, self.derivation.proof_left_out), self.phase) =
                    (self.tracer.proof(), Phase::Done)
            }
            TraceEvent::Exhausted => {
                self.derivation.values_at_dead_end = self.tracer.values_at_dead_end().to_vec();
                (self.derivation.dead_end, self.phase) = (self.tracer.dead_end().cloned(), Phase::Done)
            }
            TraceEvent::Stopped(_) => (self.derivation.goes_on, self.phase) = (true, Phase::Done),
        }
        let has_first_rows = self.derivation.rows.last().is_some_and(|row| row.number + 1 >= self.extent.first_rows);
        if self.phase == Phase::Beginning && has_first_rows {
            (self.derivation.goes_on, self.phase) = (true, Phase::Done);
        }
        self.phase == Phase::Done
    }

    /// Starts the second run.
    fn show(&mut self, end: &TraceEvent) {
        let (first_rows, first_of_last) =
            (self.extent.first_rows, self.tracer.row_count().saturating_sub(self.extent.last_rows));
        self.derivation.row_count = Some(self.tracer.row_count());
        self.derivation.abandoned_rows = self.tracer.abandoned_rows().to_vec();
        // Leaving out a row or two would save nothing.
        self.options.skipped_rows = if first_of_last > first_rows + 2 { first_rows..first_of_last } else { 0..0 };
        match end {
            TraceEvent::Exhausted => {
                self.options.first_explained_failure = self.tracer.furthest_failure().unwrap_or(u64::MAX)
            }
            _ => self.options.proof_steps = self.extent.proof_steps,
        }
        self.phase = Phase::Done;
        if let Some(tracer) = Tracer::new(self.program.clone(), &self.goal, self.limits, self.options.clone()) {
            (self.tracer, self.phase) = (tracer.opening(&self.opened).finding_reduced_parts(), Phase::Showing);
            self.derivation.rows.clear();
        }
    }
}
