//! A proof as lines.

pub(crate) mod minimal;
pub(crate) mod propagate;
pub(crate) mod split;

use std::collections::BTreeMap;

use tablog_analysis::StatementId;

use crate::ground::Instance;
use crate::proof::split::{Branch, End, MOST_WORK, by_cases};
use crate::reasoner::Reasoner;
use crate::rule::Source;
use crate::task::Budget;
use crate::terms::{Literal, Symbol, TermId};

/// For finding the assertions behind all the values that a proof uses.
const STEPS_TO_TRACE: u64 = 2_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// How many cases it stands in.
    pub depth: usize,
    pub kind: StepKind,
    pub formula: String,
    pub reason: Reason,
    pub assertions: Vec<StatementId>,
    /// The earlier facts and cases that it rests on.
    pub premises: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Fact,
    /// A disjunction, whose cases follow.
    Split,
    /// The deeper steps after it assume its formula.
    Case,
    /// Ends a case that cannot be. Its formula is what the step before it contradicts.
    Contradiction,
    /// Ends a case in which the goal holds, or for a refutation fails. Its formula is the answer, if there is one.
    Goal,
}

impl StepKind {
    pub fn as_str(self) -> &'static str {
        match self {
            StepKind::Fact => "fact",
            StepKind::Split => "split",
            StepKind::Case => "case",
            StepKind::Contradiction => "contradiction",
            StepKind::Goal => "goal",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Assertion,
    /// The interpreter finds it so.
    Evaluation,
    ClosedWorld,
    /// It must be so if the goal holds, or in the proof of an entailed goal, if that fails.
    Supposition,
    Logic,
}

impl Step {
    pub(crate) fn new(depth: usize, kind: StepKind, formula: String) -> Step {
        Step { depth, kind, formula, reason: Reason::Logic, assertions: Vec::new(), premises: Vec::new() }
    }
}

/// The assertions behind each call and each true closed atom in some instances.
pub(crate) struct Evaluations(BTreeMap<TermId, Vec<StatementId>>);

impl Evaluations {
    /// All that these instances rest on, in order.
    pub fn assertions(&self, instances: &[&Instance]) -> Vec<StatementId> {
        let own = instances.iter().filter_map(|it| if let Source::Assertion(id) = it.source { Some(id) } else { None });
        let evaluated = instances.iter().flat_map(|it| evaluated(it)).filter_map(|term| self.0.get(&term));
        let mut all: Vec<StatementId> = own.chain(evaluated.flatten().copied()).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

fn evaluated(instance: &Instance) -> impl Iterator<Item = TermId> {
    let closed = instance.literals.first().filter(|it| instance.source == Source::Closed && it.is_positive);
    instance.calls.iter().copied().chain(closed.map(|literal| literal.atom))
}

impl Reasoner {
    pub async fn evaluations(&mut self, instances: &[&Instance], budget: &Budget) -> Evaluations {
        let budget = budget.extra(STEPS_TO_TRACE);
        let terms = instances.iter().flat_map(|instance| evaluated(instance));
        let mut found: BTreeMap<TermId, Vec<StatementId>> = terms.map(|term| (term, Vec::new())).collect();
        for (&term, assertions) in &mut found {
            if budget.left() > 0 {
                *assertions = self.grounds(term, &budget).await;
            }
        }
        Evaluations(found)
    }

    /// Empty if it would be too long.
    pub async fn proof(&self, instances: &[&Instance], evaluations: &Evaluations, budget: &Budget) -> Vec<Step> {
        let _ = budget.spend(MOST_WORK.min(10 * instances.len())).await;
        let Some(branch) = by_cases(instances) else { return Vec::new() };
        let value = |(&call, assertions): (&TermId, &Vec<StatementId>)| {
            let value = *self.memory.values.get(&call)?;
            let formula = match self.terms.head(value) {
                Symbol::Truth(truth) => self.show(call.with_sign(*truth)),
                _ => format!("{} = {}", self.show_term(call), self.show_term(value)),
            };
            Some(Step {
                reason: Reason::Evaluation,
                assertions: assertions.clone(),
                ..Step::new(0, StepKind::Fact, formula)
            })
        };
        let steps = evaluations.0.iter().filter_map(value).collect();
        let mut writer = Writer { reasoner: self, instances, evaluations, steps };
        writer.branch(&branch, 0);
        writer.steps
    }
}

struct Writer<'a> {
    reasoner: &'a Reasoner,
    instances: &'a [&'a Instance],
    evaluations: &'a Evaluations,
    steps: Vec<Step>,
}

impl Writer<'_> {
    fn branch(&mut self, branch: &Branch, depth: usize) {
        for &(fact, reason) in &branch.facts {
            self.conclude(depth, StepKind::Fact, &[fact], Some(reason));
        }
        match &branch.end {
            End::Clash(index) => self.clash(*index, depth),
            End::Cases(reason, cases) => {
                let options: Vec<Literal> = cases.iter().map(|(option, _)| *option).collect();
                self.conclude(depth, StepKind::Split, &options, *reason);
                for (option, case) in cases {
                    self.steps.push(Step::new(depth, StepKind::Case, self.reasoner.show(*option)));
                    self.branch(case, depth + 1);
                }
            }
        }
    }

    fn clash(&mut self, index: usize, depth: usize) {
        let instance = self.instances[index];
        match instance.heads().next().or(instance.literals.first().copied()) {
            Some(last) if instance.source != Source::Goal => {
                self.conclude(depth, StepKind::Fact, &[last], Some(index));
                self.steps.push(Step::new(depth, StepKind::Contradiction, self.reasoner.show(!last)));
            }
            _ => {
                let values = self.reasoner.bindings(&instance.values);
                let answer: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                let mut premises = self.premises(instance, &[]);
                premises.retain(|premise| !answer.contains(premise));
                self.steps.push(Step { premises, ..Step::new(depth, StepKind::Goal, answer.join(", ")) });
            }
        }
    }

    fn conclude(&mut self, depth: usize, kind: StepKind, literals: &[Literal], reason: Option<usize>) {
        let shown: Vec<String> = literals.iter().map(|&literal| self.reasoner.show(literal)).collect();
        let mut step = Step::new(depth, kind, shown.join(" ∨ "));
        if let Some(instance) = reason.map(|index| self.instances[index]) {
            step.premises = self.premises(instance, literals);
            (step.reason, step.assertions) = match instance.source {
                Source::Assertion(id) => (Reason::Assertion, vec![id]),
                Source::Closed if literals[0].is_positive => {
                    (Reason::Evaluation, self.evaluations.assertions(&[instance]))
                }
                Source::Closed => (Reason::ClosedWorld, Vec::new()),
                Source::Goal => (Reason::Supposition, Vec::new()),
                Source::Logic => (Reason::Logic, Vec::new()),
            };
        }
        self.steps.push(step);
    }

    fn premises(&self, instance: &Instance, concluded: &[Literal]) -> Vec<String> {
        let others = instance.literals.iter().filter(|literal| !concluded.contains(literal));
        others.map(|&literal| self.reasoner.show(!literal)).collect()
    }
}
