//! Asks the interpreter for the value of a ground call, and for the truth of a closed atom.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::{Arithmetic, Category, FileId, Goal, Kind, Program, StatementId, Tree};
use tablog_engine::{Answer, Limits, Progress, ProofStep, Rule, Search, Status, TraceEvent, TraceOptions, Tracer};
use tablog_syntax::Name;

use crate::overlap::{misuses_equation, reaches_overlapping_equations};
use crate::reasoner::Reasoner;
use crate::task::{Budget, Spent};
use crate::terms::{Arguments, Symbol, SymbolId, TermId};

/// A call may well be an endless list, so it gets less than an atom.
const FOR_A_CALL: Limits =
    Limits { steps: Some(500_000), memory_bytes: 16 << 20, printed_bytes: 1 << 14, collects_always: false };
pub(crate) const FOR_AN_ATOM: Limits = Limits { steps: Some(10_000_000), memory_bytes: 128 << 20, ..FOR_A_CALL };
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
    /// The program, with a variable to take a value in.
    with_variable: Option<(Arc<Program>, String)>,
}

/// The first answer, and the status.
pub(crate) async fn run(
    program: &Arc<Program>,
    goal: &Goal,
    limits: Limits,
    budget: &Budget,
) -> Result<(Option<Answer>, Status), Spent> {
    let called = goal.tree().map_or(0, |tree| {
        let clauses = |node| Some(program.clauses(tree.kind(node).name()?, tree.children(node).len()).len());
        tree.nodes().filter_map(clauses).sum()
    });
    budget.spend(COST_OF_A_START + called).await?;
    let mut search = Search::new(program.clone(), goal, limits);
    for _ in 0..limits.steps.unwrap_or_default() / STEPS_FOR_EACH_SLICE {
        let before = search.outcome().steps;
        let progress = search.advance();
        budget
            .spend(COST_OF_A_SLICE + (search.outcome().steps.saturating_sub(before) / STEPS_TO_ONE_OF_OURS) as usize)
            .await?;
        match progress {
            Progress::Answer(answer) if answer.provided.is_empty() => return Ok((Some(answer), Status::True)),
            Progress::Done => return Ok((None, search.outcome().status)),
            Progress::Answer(_) | Progress::Working => {}
        }
    }
    Ok((None, Status::Limit))
}

/// The uses of assertions in the interpreter's proof, or refutation. Of a long one, only the first.
pub(crate) async fn trace(program: &Arc<Program>, goal: &Goal, refute: bool, budget: &Budget) -> Vec<ProofStep> {
    const MOST_USES: usize = 2_000;
    let options = TraceOptions { refute, skipped_rows: 1..u64::MAX, proof_steps: MOST_USES, ..TraceOptions::default() };
    let Some(mut tracer) = Tracer::new(program.clone(), goal, FOR_AN_ATOM, options) else { return Vec::new() };
    loop {
        let before = tracer.steps();
        let event = tracer.advance();
        let is_affordable =
            budget.spend(COST_OF_A_SLICE + tracer.steps().saturating_sub(before) as usize).await.is_ok();
        match event {
            TraceEvent::Proved => return tracer.proof().0,
            TraceEvent::Row(_) | TraceEvent::Working if is_affordable => {}
            _ => return Vec::new(),
        }
    }
}

/// A table's answer and a closed atom's failure rest on no one assertion.
pub(crate) fn assertion_of(step: &ProofStep) -> Option<StatementId> {
    (!matches!(step.rule, Rule::Table | Rule::ClosedWorld)).then_some(step.assertion)
}

impl Reasoner {
    /// Puts a call's value into [`Memory::values`].
    pub async fn evaluate(&mut self, call: TermId, budget: &Budget) -> Result<(), Spent> {
        let mut value = None;
        if let Some((program, goal)) = self.question(call)
            && let (Some(answer), _) = run(&program, &goal, FOR_A_CALL, budget).await?
            && let ([(variable, text)], false) = (&answer.bindings[..], answer.is_cut)
        {
            budget.spend(text.len()).await?;
            let (equation, _) = program.read_goal(&format!("({text}) = {variable}"));
            value = equation.tree().and_then(|tree| self.left_side(tree));
        }
        self.memory.values.insert(call, value.unwrap_or(call));
        Ok(())
    }

    pub async fn truth(&mut self, atom: TermId, budget: &Budget) -> Result<Truth, Spent> {
        if let Some(&known) = self.memory.truths.get(&atom) {
            return Ok(known);
        }
        let truth = match self.question(atom) {
            None => Truth::Unknown,
            Some((program, goal)) => match run(&program, &goal, FOR_AN_ATOM, budget).await?.1 {
                Status::True if self.is_misproved(atom, &program, &goal, budget).await => Truth::Unknown,
                Status::True => Truth::Known(true),
                Status::False => Truth::Known(false),
                Status::Unknown | Status::Conditional => Truth::Undefined,
                Status::Limit | Status::Error => Truth::Unknown,
            },
        };
        self.memory.truths.insert(atom, truth);
        Ok(truth)
    }

    async fn is_misproved(&mut self, atom: TermId, program: &Arc<Program>, goal: &Goal, budget: &Budget) -> bool {
        let reaches = || goal.tree().is_some_and(|tree| reaches_overlapping_equations(program, tree));
        *self.memory.reaches_overlap.entry(self.terms.head_id(atom)).or_insert_with(reaches)
            && misuses_equation(program, &trace(program, goal, false, budget).await, budget).await
    }

    /// The assertions by which a call has its value, or a closed atom is true.
    pub async fn grounds(&mut self, term: TermId, budget: &Budget) -> Vec<StatementId> {
        let Some((program, goal)) = self.question(term) else { return Vec::new() };
        let mut used: Vec<StatementId> =
            trace(&program, &goal, false, budget).await.iter().filter_map(assertion_of).collect();
        used.sort_unstable();
        used.dedup();
        used.into_iter().filter_map(|id| self.program.anchored(&program.anchor(id)?)).collect()
    }

    /// `None` if the answer could be wrong because an assertion or a file is missing.
    fn question(&mut self, term: TermId) -> Option<(Arc<Program>, Goal)> {
        let source = self.source(term.with_sign(true))?;
        let (program, text) = if self.terms.is_written(term) {
            (self.program.clone(), source)
        } else {
            let (program, variable) = self.memory.with_variable.get_or_insert_with(|| with_variable(&self.program));
            (program.clone(), format!("{variable} = ({source})"))
        };
        let (goal, _) = program.read_goal(&text);
        let reaches_an_error = || program.misses_a_file() || !program.dependencies(&goal).broken.is_empty();
        let is_spoilt = match self.terms.arguments(term).iter().any(|&it| self.terms.contents(it).has_call) {
            true => reaches_an_error(),
            false => *self.memory.reaches_an_error.entry(self.terms.head_id(term)).or_insert_with(reaches_an_error),
        };
        (!is_spoilt).then_some((program, goal))
    }

    /// `None` if it holds a variable.
    fn left_side(&mut self, equation: &Tree) -> Option<TermId> {
        let left = *equation.children(equation.root()).first()?;
        let mut done: FxHashMap<_, TermId> = FxHashMap::default();
        for node in equation.subtree(left) {
            let mut arguments: Arguments = equation.children(node).iter().map(|child| done[child]).collect();
            let term = match equation.kind(node) {
                Kind::Integer(value) => self.terms.leaf(Symbol::Integer(value.clone())),
                Kind::Arithmetic(Arithmetic::Negate) => {
                    let negated = -self.terms.integer(arguments[0])?;
                    self.terms.leaf(Symbol::Integer(negated))
                }
                Kind::Function(name) if !is_unbound_variable(name) => {
                    let symbol = Reasoner::stood_in_for(name).unwrap_or_else(|| Symbol::Constructor(name.clone()));
                    let symbol = self.terms.symbol_id(symbol);
                    self.terms.apply(symbol, arguments)
                }
                Kind::List { has_tail } => {
                    let tail = if *has_tail { arguments.pop()? } else { self.terms.leaf(Symbol::EmptyList) };
                    let insert = self.terms.symbol_id(Symbol::Insert);
                    arguments.into_iter().rfold(tail, |rest, item| self.terms.apply(insert, [item, rest][..].into()))
                }
                _ => return None,
            };
            done.insert(node, term);
        }
        done.get(&left).copied()
    }
}

/// Answers print these as `_1`, `_2`.
fn is_unbound_variable(name: &Name) -> bool {
    name.as_str().strip_prefix('_').is_some_and(|number| number.parse::<u64>().is_ok())
}

fn with_variable(program: &Arc<Program>) -> (Arc<Program>, String) {
    let is_usable =
        |name: &&Name| program.category(name) == Some(Category::Variable) && program.sort_of(name.as_str()).is_none();
    if let Some(name) = program.declared_words().map(|(name, _)| name).find(is_usable) {
        return (program.clone(), name.to_string());
    }
    let mut name = "the_value'".to_owned();
    while program.category(&Name::new(&name)).is_some() {
        name.push('\'');
    }
    (Arc::new(program.edited(&[program.declare(FileId::ROOT, Category::Variable, &[&name])])), name)
}
