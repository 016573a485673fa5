//! Asks the interpreter for the value of a ground call or excerpt, and for the truth of a closed atom.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::core::Statement;
use tablog_analysis::{Program, StatementId};
use tablog_engine::{
    Answer, Driver, Inference, Limits, ProofStep, Quota, Search, Status, TraceEvent, TraceOptions, Tracer,
};

use crate::overlap::{misuses_equation, reaches_overlapping_equations};
use crate::reasoner::Reasoner;
use crate::task::{Budget, Spent};
use crate::terms::{Symbol, SymbolId, TermId};

/// A call may well be an endless list, so it gets less than an atom.
const FOR_A_CALL: Limits =
    Limits { steps: Some(500_000), memory_bytes: 16 << 20, printed_bytes: 1 << 14, collects_always: false };
pub(crate) const FOR_AN_ATOM: Limits = Limits { steps: Some(10_000_000), memory_bytes: 128 << 20, ..FOR_A_CALL };
/// Of a proof that is traced.
pub(crate) const MOST_USES: usize = 2_000;
/// A search that only fails or goes round in circles takes no steps, so its slices are limited too.
const STEPS_FOR_EACH_SLICE: u64 = 5_000;
/// What the interpreter's work counts for in our steps.
const COST_OF_A_START: usize = 400;
const COST_OF_A_SLICE: usize = 100;
const STEPS_TO_ONE_OF_OURS: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Truth {
    Known(bool),
    /// The closed world gives it neither.
    Undefined,
    /// A limit or a broken assertion is in the way.
    Unknown,
}

#[derive(Default)]
pub(crate) struct Memory {
    /// A call whose value is not known stands for itself.
    pub values: FxHashMap<TermId, TermId>,
    truths: FxHashMap<TermId, Truth>,
    reaches_an_error: FxHashMap<SymbolId, bool>,
    reaches_overlap: FxHashMap<SymbolId, bool>,
}

pub(crate) struct Ran {
    pub status: Status,
    /// The first answer that holds outright, and the goal with that put in.
    pub answer: Option<(Answer, Option<Arc<Statement>>)>,
}

pub(crate) async fn run(
    program: &Arc<Program>,
    goal: &Arc<Statement>,
    limits: Limits,
    budget: &Budget,
) -> Result<Ran, Spent> {
    let called: usize = goal.tree.symbols().map(|(name, arity)| program.clauses(name, arity).len()).sum();
    budget.spend(COST_OF_A_START + called).await?;
    let quota = Quota { slices: limits.steps.map(|steps| steps / STEPS_FOR_EACH_SLICE), ..Quota::default() };
    let mut driver = Driver::new(Search::of_core(program.clone(), goal, limits), quota);
    while !driver.is_over() {
        let before = driver.outcome().steps;
        let answer = driver.advance();
        let steps = driver.outcome().steps.saturating_sub(before);
        budget.spend(COST_OF_A_SLICE + (steps / STEPS_TO_ONE_OF_OURS) as usize).await?;
        if let Some(answer) = answer.filter(|answer| answer.provided.is_empty()) {
            return Ok(Ran { status: Status::True, answer: Some((answer, driver.search().instance().cloned())) });
        }
    }
    Ok(Ran { status: if driver.search().is_done() { driver.outcome().status } else { Status::Limit }, answer: None })
}

#[derive(Default)]
pub(crate) struct Trace {
    /// The uses of assertions in the interpreter's proof, or refutation. Of a long one, only the first, and none of the library's.
    pub uses: Vec<ProofStep>,
    /// At the end of that proof.
    pub tracer: Option<Tracer>,
}

pub(crate) async fn trace(program: &Arc<Program>, goal: &Arc<Statement>, refute: bool, budget: &Budget) -> Trace {
    let options = TraceOptions { refute, skipped_rows: 1..u64::MAX, proof_steps: MOST_USES, ..TraceOptions::default() };
    let mut tracer = Tracer::of_core(program.clone(), goal, FOR_AN_ATOM, options);
    loop {
        let before = tracer.steps();
        let event = tracer.advance();
        let is_affordable =
            budget.spend(COST_OF_A_SLICE + tracer.steps().saturating_sub(before) as usize).await.is_ok();
        match event {
            TraceEvent::Proved => {
                let mut uses = tracer.proof().0;
                uses.retain(|step| assertion_of(step).is_none_or(|id| !program.is_library(id.file)));
                return Trace { uses, tracer: Some(tracer) };
            }
            TraceEvent::Row(_) | TraceEvent::Working if is_affordable => {}
            _ => return Trace::default(),
        }
    }
}

/// A table's answer and a closed atom's failure rest on no one assertion.
pub(crate) fn assertion_of(step: &ProofStep) -> Option<StatementId> {
    (!matches!(step.rule, Inference::Table | Inference::ClosedWorld)).then_some(step.assertion)
}

impl Reasoner {
    /// Puts a call's value into [`Memory::values`].
    pub async fn evaluate(&mut self, call: TermId, budget: &Budget) -> Result<(), Spent> {
        let mut value = None;
        if self.terms.is_formula(call) {
            if let Truth::Known(truth) = self.truth(call, budget).await? {
                value = Some(self.terms.leaf(Symbol::Truth(truth)));
            }
        } else if let Some(goal) = self.question(call)
            && let Some((answer, Some(equation))) = run(&self.program, &goal, FOR_A_CALL, budget).await?.answer
            && !answer.is_cut
        {
            budget.spend(answer.bindings.iter().map(|(_, text)| text.len()).sum()).await?;
            value = self.terms.left_side(&equation.tree);
        }
        self.memory.values.insert(call, value.unwrap_or(call));
        Ok(())
    }

    pub async fn truth(&mut self, atom: TermId, budget: &Budget) -> Result<Truth, Spent> {
        if let Some(&known) = self.memory.truths.get(&atom) {
            return Ok(known);
        }
        // The refutation of a closed atom is a failure, but that of an excerpt is a proof like any other.
        let is_excerpt = self.terms.is_formula(atom);
        let limits = if is_excerpt { FOR_A_CALL } else { FOR_AN_ATOM };
        let truth = match self.question(atom) {
            None => Truth::Unknown,
            Some(goal) => match run(&self.program, &goal, limits, budget).await?.status {
                Status::True if self.is_misproved(atom, &goal, false, budget).await => Truth::Unknown,
                Status::False if is_excerpt && self.is_misproved(atom, &goal, true, budget).await => Truth::Unknown,
                Status::True => Truth::Known(true),
                Status::False => Truth::Known(false),
                Status::Unknown | Status::Conditional => Truth::Undefined,
                Status::Limit | Status::Error => Truth::Unknown,
            },
        };
        self.memory.truths.insert(atom, truth);
        Ok(truth)
    }

    async fn is_misproved(&mut self, atom: TermId, goal: &Arc<Statement>, refute: bool, budget: &Budget) -> bool {
        let (program, head) = (&self.program, self.terms.head_id(atom));
        *self.memory.reaches_overlap.entry(head).or_insert_with(|| reaches_overlapping_equations(program, goal))
            && misuses_equation(program, trace(program, goal, refute, budget).await.tracer, budget).await
    }

    /// The assertions by which a call has its value, or a closed atom is true.
    pub async fn grounds(&mut self, term: TermId, budget: &Budget) -> Vec<StatementId> {
        let Some(goal) = self.question(term) else { return Vec::new() };
        let refute = self.memory.truths.get(&term) == Some(&Truth::Known(false));
        let mut used: Vec<StatementId> =
            trace(&self.program, &goal, refute, budget).await.uses.iter().filter_map(assertion_of).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    /// `None` if the answer could be wrong because an assertion or a file is missing.
    fn question(&mut self, term: TermId) -> Option<Arc<Statement>> {
        let (program, goal) = (&self.program, self.terms.goal(&self.program, term.with_sign(true))?);
        let reaches_an_error = || program.misses_a_file() || program.reaches_an_error(&goal);
        let is_spoilt = match self.terms.arguments(term).iter().any(|&it| self.terms.contents(it).has_call) {
            true => reaches_an_error(),
            false => *self.memory.reaches_an_error.entry(self.terms.head_id(term)).or_insert_with(reaches_an_error),
        };
        (!is_spoilt).then_some(goal)
    }
}
