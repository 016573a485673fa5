//! Derivations. The tracer runs the very code that a search runs, pauses it at each step, and reads the row from the
//! machine's frames. The machine knows nothing of it.

mod counterexample;
mod dead_end;
mod failures;
mod form;
mod furthest;
mod listing;
mod names;
mod nearest;
mod proof;
mod recurrence;
mod reduced;
mod remainder;
mod render;
mod row;
pub(crate) mod stepper;
mod waiting_calls;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::core::Statement;
use tablog_analysis::{Effect, Goal, Program, StatementId};

pub use self::counterexample::Counterexample;
pub use self::dead_end::DeadEnd;
use self::dead_end::Undefined;
use self::furthest::Furthest;
use self::names::Names;
pub use self::nearest::{Difference, NearMiss};
use self::proof::Branch;
pub use self::proof::ProofStep;
pub use self::recurrence::Recurrence;
use self::reduced::ShownRow;
use self::remainder::Rendered;
use self::render::Renderer;
pub use self::row::{Inference, Row};
use crate::cell::Cell;
use crate::code::listing::Job;
use crate::code::{ClauseId, Mode, Origin};
use crate::run::{Event, Run};
use crate::search::SLICE;
use crate::{Limit, Limits};

#[derive(Clone, Debug)]
pub struct TraceOptions {
    /// Derive the goal's negation.
    pub refute: bool,
    /// Rows that are counted but not made, which is much faster.
    pub skipped_rows: Range<u64>,
    /// The rows before this one are skipped too, but for row 0.
    pub first_row: u64,
    /// Failures before this one are not put into words. See [`Tracer::furthest_failure`].
    pub first_explained_failure: u64,
    /// How many uses of definitions the proof tree may have. With 0 there is none.
    pub proof_steps: usize,
    /// Beyond so many pending calls, symbols for each of them, and elements in a list, the rest is `…`.
    pub most_frames: usize,
    pub row_size: usize,
    pub list_length: usize,
}

impl Default for TraceOptions {
    fn default() -> TraceOptions {
        TraceOptions {
            refute: false,
            skipped_rows: 0..0,
            first_row: 0,
            first_explained_failure: 0,
            proof_steps: 0,
            most_frames: 200,
            row_size: 2_000,
            list_length: 200,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TraceEvent {
    Row(Row),
    Working,
    /// The last row has closed the derivation.
    Proved,
    Exhausted,
    Stopped(Limit),
}

/// A row's number and how many rows it descends from, as the machine's choice points keep them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Position {
    number: u32,
    depth: u32,
}

impl Position {
    fn from_word(word: u64) -> Position {
        Position { number: word as u32, depth: (word >> 32) as u32 }
    }

    fn word(self) -> u64 {
        u64::from(self.depth) << 32 | u64::from(self.number)
    }
}

/// The newest row. It is held back, as a use that fails on a built-in test at once leaves no row.
#[derive(Clone)]
struct Pending {
    position: Position,
    from: u64,
    rule: Inference,
    assertion: Option<StatementId>,
    row: Option<Row>,
    /// How many more of the library's steps it stands for.
    folded: u64,
}

#[derive(Clone)]
pub struct Tracer {
    run: Run,
    options: TraceOptions,
    names: Names,
    rows: u32,
    pending: Option<Pending>,
    ready: VecDeque<Row>,
    end: Option<TraceEvent>,
    /// Whether the newest row that was made holds an `=`.
    has_equality: bool,
    failures: u64,
    furthest: Furthest,
    branch: Branch,
    abandoned: Vec<Range<u64>>,
    /// The last thing that was found to be so, and the row that the search was at.
    undefined: Option<(Undefined, Position)>,
    /// The last of this branch, and the number of choice points that there were then.
    counterexample: Option<(Counterexample, usize)>,
    folds_library: bool,
    /// The rows that are still to be opened, the next one last.
    to_open: Vec<u64>,
    /// The rows of this branch whose parts may be asked for, in order.
    shown: Vec<(u64, ShownRow)>,
    /// By the number of the row that reducing it has led to. `None` unless they are wanted.
    reduced_parts: Option<FxHashMap<u64, Range<usize>>>,
}

impl Tracer {
    /// `None` if the goal has an error.
    pub fn new(program: Arc<Program>, goal: &Goal, limits: Limits, options: TraceOptions) -> Option<Tracer> {
        goal.core(&program).map(|goal| Tracer::of_core(program, &goal, limits, options))
    }

    pub fn of_core(program: Arc<Program>, goal: &Arc<Statement>, limits: Limits, options: TraceOptions) -> Tracer {
        let mut run = Run::new(program, goal, if options.refute { Mode::Refute } else { Mode::Prove }, limits);
        run.machine.observer.is_on = true;
        let mut names = Names::default();
        let variables: Vec<Cell> = (0..run.variable_names.len()).map(|index| run.machine.argument(index)).collect();
        if let Some(value) = goal.value {
            run.machine.rename_variable(variables[value as usize], run.compiler.symbols.unique_variable_id("_".into()));
        }
        let first = Renderer::new(&mut run, &mut names, &options).goal(&variables, options.refute);
        run.variable_names = variables.iter().map(|&variable| run.machine.header(variable).id()).collect();
        Tracer {
            run,
            options,
            names,
            rows: 1,
            pending: None,
            ready: VecDeque::from([Row::first(first.goal)]),
            end: None,
            has_equality: first.has_equality,
            failures: 0,
            furthest: Furthest::default(),
            branch: Branch::default(),
            abandoned: Vec::new(),
            undefined: None,
            counterexample: None,
            folds_library: true,
            to_open: Vec::new(),
            shown: first.shown.into_iter().map(|shown| (0, shown)).collect(),
            reduced_parts: None,
        }
    }

    /// Derives the tabled answer of a row in place of the goal. Each later number is a row of the derivation that the one
    /// before it opens. If one is no [`Inference::Table`] row with a true answer, there are no rows.
    pub fn opening(mut self, rows: &[u64]) -> Tracer {
        self.to_open = rows.iter().rev().copied().collect();
        self.run.tables.keeps_premises = !rows.is_empty();
        self.ready.retain(|_| rows.is_empty());
        self
    }

    /// Has each step inside the library make a row of its own.
    pub fn unfolding_library(self) -> Tracer {
        Tracer { folds_library: false, ..self }
    }

    /// Once a negation is proved: the outermost `∀` that it has refuted, if there is one.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref().map(|(counterexample, _)| counterexample)
    }

    /// Has it keep what [`Tracer::reduced_part`] needs, for each row that it makes.
    pub fn finding_reduced_parts(self) -> Tracer {
        Tracer { reduced_parts: Some(FxHashMap::default()), ..self }
    }

    /// The bytes of its parent's goal that an assertion has reduced, to give this row.
    pub fn reduced_part(&self, row: u64) -> Option<Range<usize>> {
        self.reduced_parts.as_ref()?.get(&row).cloned()
    }

    /// Works until there is a row, for one slice at most.
    pub fn advance(&mut self) -> TraceEvent {
        let slice_end = self.run.work + SLICE;
        loop {
            if let Some(event) = self.ready.pop_front().map(TraceEvent::Row).or_else(|| self.end.clone()) {
                return event;
            }
            let event = self.next_event();
            self.take(event);
            if self.run.work >= slice_end {
                return TraceEvent::Working;
            }
        }
    }

    /// The rows so far, skipped ones included.
    pub fn row_count(&self) -> u64 {
        u64::from(self.rows)
    }

    /// The rows that the search has gone back from so far, in order.
    pub fn abandoned_rows(&self) -> &[Range<u64>] {
        &self.abandoned
    }

    pub fn steps(&self) -> u64 {
        self.run.steps()
    }

    pub fn bytes(&self) -> usize {
        self.run.bytes()
    }

    /// The number of the failure on the longest branch. A second run that explains from there on is spared the others.
    pub fn furthest_failure(&self) -> Option<u64> {
        self.furthest.failure.as_ref().map(|failure| failure.number)
    }

    /// What went wrong on the longest branch.
    pub fn dead_end(&self) -> Option<&DeadEnd> {
        self.furthest.failure.as_ref()?.dead_end.as_ref()
    }

    /// The values that the quantifiers around the dead end had come to, the outermost first.
    pub fn values_at_dead_end(&self) -> &[(String, String)] {
        self.furthest.failure.as_ref().map_or(&[], |failure| &failure.values)
    }

    /// Once the goal is proved: the uses of definitions that lead to it, each after the one that needed it, and how many
    /// more there are than the options allow.
    pub fn proof(&mut self) -> (Vec<ProofStep>, usize) {
        let steps = self.branch.steps(Renderer::new(&mut self.run, &mut self.names, &self.options));
        let left_out = self.position().depth as usize - self.branch.len();
        (steps, left_out)
    }

    /// One of those uses as a goal, with the values that its variables have come to. `None` unless it is of an equation, and no
    /// larger than a row.
    pub fn used_equation(&self, index: usize) -> Option<Arc<Statement>> {
        self.branch.equation(index, &self.run, self.options.row_size)
    }

    /// Once a limit has stopped the run: what it keeps doing.
    pub fn recurrence(&mut self) -> Option<Recurrence> {
        self.run.recurrence()
    }

    fn position(&self) -> Position {
        Position::from_word(self.run.machine.branch.row)
    }

    /// A step that makes no new row counts as a pause.
    fn next_event(&mut self) -> Event {
        let event = self.run.advance(1);
        let Event::Used(clause) = event else { return event };
        match self.rule_of(clause) {
            Some(Inference::Library) if self.is_in_folded_row() => self.fold(),
            Some(_) => return event,
            None if self.options.refute => self.note_counterexample(clause),
            None => {}
        }
        Event::Paused
    }

    fn is_in_folded_row(&self) -> bool {
        self.pending.as_ref().is_some_and(|row| row.rule == Inference::Library && row.position == self.position())
    }

    /// Brings the pending row up to date. Nothing tells which step is the last, so in a long fold it may stay behind.
    fn fold(&mut self) {
        const MOST_STEPS_FOLLOWED: u64 = 2_000;
        let Some(mut pending) = self.pending.take() else { return };
        pending.folded += 1;
        if let Some(row) = pending.row.as_mut().filter(|_| pending.folded <= MOST_STEPS_FOLLOWED) {
            let rendered = self.remainder();
            self.shown.pop_if(|(number, _)| *number == row.number);
            self.shown.extend(rendered.shown.map(|shown| (row.number, shown)));
            (row.goal, row.output) = (rendered.goal, rendered.output);
        }
        self.pending = Some(pending);
    }

    fn remainder(&mut self) -> Rendered {
        let mut renderer = Renderer::new(&mut self.run, &mut self.names, &self.options);
        renderer.keeps_forms = self.reduced_parts.is_some();
        let rendered = renderer.remainder();
        self.has_equality = rendered.has_equality;
        rendered
    }

    /// A goal that is not refuted as it stands may be with `∃` before it. Returns whether that is tried now.
    fn go_on_with_closure(&mut self) -> bool {
        let Some(run) = self.options.refute.then(|| self.run.of_existential_closure()).flatten() else { return false };
        self.release();
        (self.run, self.branch, self.counterexample) = (run, Branch::default(), None);
        self.run.machine.observer.is_on = true;
        self.names = Names::default();
        true
    }

    fn take(&mut self, event: Event) {
        match event {
            _ if self.rows == u32::MAX => self.finish(TraceEvent::Stopped(Limit::Steps)),
            Event::Used(clause) => self.used(clause),
            Event::Failed => self.failed(),
            Event::Paused | Event::Blocked { .. } => {}
            Event::Undefined(procedure, gap) => {
                self.note_undefined(procedure, Some(gap));
                if self.run.compiler.code.procedure(procedure).mode == Mode::Evaluate {
                    self.failed();
                }
            }
            Event::Exhausted | Event::Stopped(_) if self.go_on_with_closure() => {}
            Event::Looped => {
                self.release();
                self.branch = Branch::default();
            }
            Event::Success if !self.to_open.is_empty() => self.finish(TraceEvent::Exhausted),
            Event::Success => self.succeeded(),
            Event::Exhausted => self.finish(TraceEvent::Exhausted),
            Event::Stopped(limit) => self.finish(TraceEvent::Stopped(limit)),
        }
    }

    fn used(&mut self, clause: ClauseId) {
        self.release();
        let Some(rule) = self.rule_of(clause) else { return };
        let assertion = self.run.compiler.code.clause(clause).source.map(|source| source.assertion);
        if self.to_open.last() == Some(&self.row_count()) {
            return self.open(rule);
        }
        if matches!(rule, Inference::Table | Inference::ClosedWorld) && self.run.met_undefined {
            self.note_undefined(self.run.compiler.code.clause(clause).procedure, None);
        }
        let parent = self.position();
        let position = Position { number: self.rows, depth: parent.depth + 1 };
        let (number, from) = (u64::from(position.number), u64::from(parent.number));
        if rule == Inference::Instance {
            self.furthest.pass_instance(clause, position, parent, &self.abandoned);
        }
        let row = self.is_shown(number).then(|| {
            let rendered = self.remainder();
            if let Some(shown) = rendered.shown {
                self.note_reduced_part(from, number, clause);
                self.shown.push((number, shown));
            }
            Row { number, origin: Some((from, rule)), assertion, goal: rendered.goal, output: rendered.output }
        });
        if position.depth as usize <= self.options.proof_steps {
            self.branch.add(&mut self.run, clause, rule);
        }
        self.run.machine.branch.row = position.word();
        self.pending = Some(Pending { position, from, rule, assertion, row, folded: 0 });
    }

    fn note_reduced_part(&mut self, from: u64, number: u64, clause: ClauseId) {
        self.shown.truncate(self.shown.partition_point(|(row, _)| *row <= from));
        let (procedure, mut names) = (self.run.compiler.code.clause(clause).procedure, self.names.for_one_row());
        let mut renderer = Renderer::new(&mut self.run, &mut names, &self.options);
        let call = renderer.current_call(procedure);
        let part = self.shown.last().filter(|(row, _)| *row == from).and_then(|(_, it)| it.part(&renderer.forms, call));
        if let Some(parts) = &mut self.reduced_parts {
            // The number of a dropped row is used again.
            parts.remove(&number);
            parts.extend(part.map(|part| (number, part)));
        }
    }

    fn rule_of(&self, clause: ClauseId) -> Option<Inference> {
        let compiler = &self.run.compiler;
        let procedure = compiler.code.procedure_of(clause);
        let source = compiler.code.clause(clause).source;
        if self.folds_library && source.is_some_and(|source| compiler.program.is_library(source.assertion.file)) {
            return Some(Inference::Library);
        }
        Some(match (&procedure.origin, source.map(|source| source.definition.effect)) {
            (Origin::Listing(listing), _) if listing.job != Job::Witness => Inference::Instance,
            (Origin::Table { name, .. }, _) if compiler.is_absence(name, procedure.mode) => Inference::ClosedWorld,
            (Origin::Table { .. }, _) => Inference::Table,
            (_, effect) => match effect? {
                Effect::Holds(_) => Inference::Resolution,
                Effect::Rewrites { .. } => Inference::Equivalence,
                Effect::Equals(_) => Inference::Equality,
            },
        })
    }

    fn is_shown(&self, row: u64) -> bool {
        row >= self.options.first_row && !self.options.skipped_rows.contains(&row) && self.to_open.is_empty()
    }

    /// Starts over with the answer that has just been looked up.
    fn open(&mut self, rule: Inference) {
        let is_true_answer = rule == Inference::Table && !self.run.met_undefined;
        let Some(procedure) = is_true_answer.then(|| self.run.open_last_answer()).flatten() else {
            return self.finish(TraceEvent::Exhausted);
        };
        self.to_open.pop();
        (self.names, self.branch, self.abandoned) = Default::default();
        (self.rows, self.failures, self.furthest) = (1, 0, Furthest::default());
        self.names.name_outputs(&mut self.run, procedure);
        let first = Renderer::new(&mut self.run, &mut self.names, &self.options).opened_call(procedure);
        self.shown = first.shown.into_iter().map(|shown| (0, shown)).collect();
        self.ready.extend(self.to_open.is_empty().then(|| Row::first(first.goal)));
    }

    /// The pending row is here to stay.
    fn release(&mut self) {
        if let Some(pending) = self.pending.take() {
            self.count_row(pending.from);
            self.ready.extend(pending.row);
        }
    }

    /// The search is depth-first, so it has given up all the rows between a new one and its parent.
    fn count_row(&mut self, from: u64) {
        if from + 1 < self.row_count() {
            self.abandoned.truncate(self.abandoned.partition_point(|rows| rows.start <= from));
            self.abandoned.push(from + 1..self.row_count());
        }
        self.rows += 1;
    }

    fn succeeded(&mut self) {
        let answer = self.run.answer();
        let goal = if answer.provided.is_empty() { "true".to_owned() } else { answer.provided.join(" ∧ ") };
        let position = self.position();
        let newest = self.pending.as_mut().filter(|pending| pending.position == position).and_then(|pending| {
            // A row that was skipped has no text to compare. Without an equality or a test left, it was `true`.
            if pending.row.is_none() && !self.has_equality && answer.provided.is_empty() {
                let (number, origin) = (position.number.into(), Some((pending.from, pending.rule)));
                pending.row = Some(Row { number, origin, assertion: pending.assertion, ..Row::first(goal.clone()) });
            }
            pending.row.as_mut()
        });
        if let Some(row) = newest.filter(|row| row.goal == goal) {
            row.output = answer.bindings;
        } else {
            self.release();
            let rule = if self.has_equality { Inference::Unification } else { Inference::Simplification };
            let (number, origin) = (self.row_count(), Some((u64::from(position.number), rule)));
            self.ready.push_back(Row { number, origin, assertion: None, goal, output: answer.bindings });
            self.count_row(u64::from(position.number));
        }
        self.finish(TraceEvent::Proved);
    }

    fn finish(&mut self, end: TraceEvent) {
        self.release();
        self.end = Some(end);
    }
}
