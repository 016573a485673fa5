//! Finds a goal's answers and its status.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_analysis::core::Statement;
use tablog_analysis::{Goal, Program};

use crate::code::Mode;
use crate::run::{Event, Run};
use crate::{Answer, Limit, Limits, Recurrence};

/// Steps and failures in one slice: well under a millisecond.
pub(crate) const SLICE: u64 = 10_000;
/// The work that a refutation may take, unless the search for a proof took more than a quarter of it.
const LEAST_REFUTATION_BUDGET: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    True,
    Conditional,
    False,
    Unknown,
    Limit,
    Error,
}

impl Status {
    pub fn as_str(self) -> &'static str {
        match self {
            Status::True => "true",
            Status::Conditional => "conditional",
            Status::False => "false",
            Status::Unknown => "unknown",
            Status::Limit => "limit",
            Status::Error => "error",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub status: Status,
    /// Whether there are no more answers.
    pub exhausted: bool,
    /// The steps of the search for answers, without those of the refutation.
    pub steps: u64,
    pub limit: Option<Limit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Progress {
    Answer(Answer),
    Working,
    Done,
}

pub struct Search {
    phase: Phase,
    seen: FxHashSet<Answer>,
    outcome: Outcome,
    recurrence: Option<Recurrence>,
    keeps_instance: bool,
    /// Whether the refutation is that of `∃`.
    is_by_listing: bool,
    instance: Option<Arc<Statement>>,
}

enum Phase {
    Proving(Run),
    Refuting { run: Run, budget: u64 },
    Done,
}

impl Search {
    pub fn new(program: Arc<Program>, goal: &Goal, limits: Limits) -> Search {
        match goal.core(&program) {
            Some(goal) => {
                Search::starting(Phase::Proving(Run::new(program, &goal, Mode::Prove, limits)), Status::Unknown)
            }
            None => Search::starting(Phase::Done, Status::Error),
        }
    }

    /// For a caller that has values and wants values: see [`Search::instance`].
    pub fn of_core(program: Arc<Program>, goal: &Arc<Statement>, limits: Limits) -> Search {
        let run = Run::new(program, goal, Mode::Prove, limits);
        Search { keeps_instance: true, ..Search::starting(Phase::Proving(run), Status::Unknown) }
    }

    /// After [`Search::of_core`], the goal with the last answer put in. `None` if that is too large.
    pub fn instance(&self) -> Option<&Arc<Statement>> {
        self.instance.as_ref()
    }

    fn starting(phase: Phase, status: Status) -> Search {
        Search {
            phase,
            recurrence: None,
            keeps_instance: false,
            is_by_listing: false,
            instance: None,
            seen: FxHashSet::default(),
            outcome: Outcome { status, exhausted: false, steps: 0, limit: None },
        }
    }

    /// Works for one slice at most.
    pub fn advance(&mut self) -> Progress {
        match &mut self.phase {
            Phase::Proving(run) => {
                let event = run.advance(SLICE);
                self.outcome.steps = run.steps();
                match event {
                    Event::Success => return self.take_answer(),
                    Event::Exhausted => self.exhaust(),
                    Event::Stopped(limit) => self.stop(limit),
                    Event::Used(_) | Event::Failed | Event::Paused | Event::Blocked { .. } | Event::Looped => {}
                    Event::Undefined(..) => {}
                }
            }
            Phase::Refuting { run, budget } => match run.advance(SLICE) {
                Event::Success => (self.outcome.status, self.phase) = (Status::False, Phase::Done),
                Event::Used(_) | Event::Failed | Event::Paused | Event::Looped | Event::Undefined(..)
                    if run.work < *budget => {}
                // A goal is false too if no values of its variables make it true.
                _ => {
                    let closure = run.of_existential_closure();
                    self.is_by_listing |= closure.is_some();
                    self.phase = closure.map_or(Phase::Done, |run| Phase::Refuting { run, budget: *budget });
                }
            },
            Phase::Done => {}
        }
        if self.is_done() { Progress::Done } else { Progress::Working }
    }

    /// Ends the search for a reason that the engine does not know itself.
    pub fn stop(&mut self, limit: Limit) {
        if let Phase::Proving(mut run) = std::mem::replace(&mut self.phase, Phase::Done) {
            self.recurrence =
                matches!(limit, Limit::Steps | Limit::Time | Limit::Memory).then(|| run.recurrence()).flatten();
            self.outcome.limit = Some(limit);
            if self.outcome.status == Status::Unknown {
                self.outcome.status = Status::Limit;
            }
        }
    }

    /// What the search kept doing, if a limit has stopped it.
    pub fn recurrence(&self) -> Option<&Recurrence> {
        self.recurrence.as_ref()
    }

    /// Whether the goal is false, but only because `¬∃` of it is proved.
    pub fn is_false_by_listing(&self) -> bool {
        self.is_by_listing && self.outcome.status == Status::False
    }

    pub fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done)
    }

    /// Final once the search is done, and good for the answers so far as soon as there is one.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    pub fn bytes(&self) -> usize {
        self.run().map_or(0, Run::bytes)
    }

    /// `None` once it is done.
    pub(crate) fn limits(&self) -> Option<Limits> {
        self.run().map(|run| run.limits)
    }

    fn run(&self) -> Option<&Run> {
        match &self.phase {
            Phase::Proving(run) | Phase::Refuting { run, .. } => Some(run),
            Phase::Done => None,
        }
    }

    fn take_answer(&mut self) -> Progress {
        let Phase::Proving(run) = &mut self.phase else { return Progress::Done };
        let answer = run.answer();
        self.instance = self.keeps_instance.then(|| run.answered_goal()).flatten();
        if answer.provided.is_empty() {
            self.outcome.status = Status::True;
        } else if self.outcome.status != Status::True {
            self.outcome.status = Status::Conditional;
        }
        let is_last = answer == Answer::default() || !run.machine.has_alternatives();
        // Two answers that are cut may differ where they are not shown.
        let mut key = if answer.is_cut { Answer::default() } else { answer.clone() };
        key.provided.sort_unstable();
        let is_new = answer.is_cut || !self.seen.contains(&key);
        if is_last {
            self.exhaust();
        } else if is_new && !answer.is_cut {
            run.other_bytes += answer.bytes();
            self.seen.insert(key);
        }
        if is_new { Progress::Answer(answer) } else { Progress::Working }
    }

    fn exhaust(&mut self) {
        self.outcome.exhausted = true;
        if let (Phase::Proving(proof), Status::Unknown) =
            (std::mem::replace(&mut self.phase, Phase::Done), self.outcome.status)
        {
            let run = Run::new(proof.compiler.program.clone(), &proof.goal, Mode::Refute, proof.limits);
            self.phase = Phase::Refuting { run, budget: LEAST_REFUTATION_BUDGET.max(4 * proof.work) };
        }
    }
}

/// The code that is compiled for a goal on the way to its first answer. It is for people, and has no fixed format.
pub fn disassemble(program: Arc<Program>, goal: &Goal, limits: Limits) -> Option<String> {
    let mut run = Run::new(program.clone(), &goal.core(&program)?, Mode::Prove, limits);
    let has_work_left = |run: &Run| limits.steps.is_none_or(|steps| run.work < steps);
    while has_work_left(&run) && !matches!(run.advance(SLICE), Event::Success | Event::Exhausted | Event::Stopped(_)) {}
    Some(run.compiler.code.listing(&run.compiler.symbols))
}
