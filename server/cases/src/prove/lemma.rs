//! An assertion that follows from the program, and with which the interpreter finds what the proof by cases has found.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_analysis::{Fix, Goal, StatementId};
use tablog_engine::{Limits, Status};
use tablog_syntax::Name;

use crate::ground::Instance;
use crate::interpreter::{FOR_AN_ATOM, run};
use crate::proof::minimal::solver;
use crate::proof::propagate::Propagator;
use crate::reasoner::{Reasoner, Theory};
use crate::rule::{InputClause, OpenLiteral, Pattern, Source};
use crate::sat::Leaning;
use crate::task::{Budget, Spent};
use crate::terms::{Arguments, Literal, Symbol, TermId};

const STEPS_TO_FIND: u64 = 1_000_000;
/// Of each kind. Each takes an analysis and a run.
const MOST_CANDIDATES: usize = 4;
const LONGEST_LEMMA: usize = 400;
const FOR_A_TRIAL: Limits = Limits { steps: Some(200_000), ..FOR_AN_ATOM };

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lemma {
    /// Without its period.
    pub formula: String,
    pub fix: Fix,
}

impl Reasoner {
    /// `None` too if the interpreter needs no help.
    pub(super) async fn lemma(
        &mut self,
        goal: &Goal,
        theory: &Theory,
        instances: &[&Instance],
        holds: bool,
        budget: &Budget,
    ) -> Option<Lemma> {
        let (budget, wanted) = (budget.extra(STEPS_TO_FIND), if holds { Status::True } else { Status::False });
        let last = instances
            .iter()
            .filter_map(|it| if let Source::Assertion(id) = it.source { Some(id) } else { None })
            .filter(|id| !self.program.is_in_module(id.file))
            .max()?;
        if run(&self.program, &goal.core(&self.program)?, FOR_A_TRIAL, &budget).await.ok()?.status == wanted {
            return None;
        }
        let mut candidates = self.reversals(theory, instances);
        candidates.retain(|(under, _)| !self.program.is_in_module(under.file));
        let facts = self.facts(instances, &budget).await.ok()?;
        let mut missing = Vec::new();
        for &fact in &facts {
            let ran = run(&self.program, &self.terms.goal(&self.program, fact)?, FOR_A_TRIAL, &budget).await.ok()?;
            missing.extend((ran.status != Status::True).then_some(fact));
        }
        // The interpreter may prove a fact, and yet not find it for a variable.
        let facts = if missing.is_empty() { facts } else { missing };
        let facts: Vec<String> = facts.into_iter().filter_map(|fact| self.source(fact)).collect();
        let all_facts = (facts.len() > 1).then(|| facts.join(" ∧ "));
        let denial = (!holds).then(|| self.denial(goal)).flatten();
        let others = facts.into_iter().take(MOST_CANDIDATES).chain(all_facts).chain(denial);
        candidates.extend(others.map(|formula| (last, formula)));

        for (under, formula) in candidates.into_iter().filter(|(_, formula)| formula.len() <= LONGEST_LEMMA) {
            let fix = self.program.add_assertion(under, &formula);
            let helped = Arc::new(self.program.edited(&fix.edits));
            let status = run(&helped, &goal.core(&helped)?, FOR_A_TRIAL, &budget).await.ok()?.status;
            if status == wanted && helped.error_count() == self.program.error_count() {
                // It follows from the program, but may still change what a closed atom or a call comes to.
                let review = Reasoner::new(helped, None).review(1, &budget.extra(STEPS_TO_FIND)).await;
                if !review.is_ok_and(|review| !review.contradictions.is_empty()) {
                    return Some(Lemma { formula, fix });
                }
            }
        }
        None
    }

    /// The assertions that the proof uses against their direction, turned round.
    fn reversals(&mut self, theory: &Theory, instances: &[&Instance]) -> Vec<(StatementId, String)> {
        let mut state = Propagator::new(instances);
        state.propagate();
        let mut found = Vec::new();
        for (fact, reason) in state.trail {
            let Some(instance) = reason.map(|index| instances[index]) else { continue };
            let Source::Assertion(id) = instance.source else { continue };
            if found.len() >= MOST_CANDIDATES || instance.heads().any(|head| head == fact) {
                continue;
            }
            let predicate = self.terms.head_id(fact.atom);
            for rule in theory.rules.iter().filter(|rule| rule.source == instance.source) {
                let is_fact = |it: &&OpenLiteral| it.atom.predicate == predicate && it.is_positive == fact.is_positive;
                for head in rule.clause.literals.iter().filter(is_fact).take(MOST_CANDIDATES) {
                    found.extend(self.reversal(id, rule, head).map(|formula| (id, formula)));
                }
            }
        }
        found.truncate(MOST_CANDIDATES);
        found
    }

    /// `None` if the head would leave a variable unbound, as that could send other goals into an endless search.
    fn reversal(&mut self, id: StatementId, rule: &InputClause, head: &OpenLiteral) -> Option<String> {
        let bound: FxHashSet<u32> = head.atom.variables().collect();
        if !rule.clause.conditions.is_empty() || rule.clause.variables().len() > bound.len() {
            return None;
        }
        let mut parts = vec![self.open_source(id, head, head.is_positive)?];
        for other in rule.clause.literals.iter().filter(|other| other.atom != head.atom) {
            parts.push(self.open_source(id, other, !other.is_positive)?);
        }
        let (head, conditions) = parts.split_first().filter(|_| !self.is_closed(head.atom.predicate))?;
        (!conditions.is_empty()).then(|| format!("{head} ← {}", conditions.join(" ∧ ")))
    }

    fn open_source(&mut self, id: StatementId, literal: &OpenLiteral, sign: bool) -> Option<String> {
        let atom = self.with_names(id, &Pattern::Apply(literal.atom.predicate, literal.atom.arguments.clone()))?;
        self.source(atom.with_sign(sign)).filter(|_| self.terms.is_written(atom))
    }

    /// A term that prints as the pattern is written.
    fn with_names(&mut self, id: StatementId, pattern: &Pattern) -> Option<TermId> {
        match pattern {
            Pattern::Value(term) => Some(*term),
            Pattern::Variable(variable) => {
                let name = self.program.logic(id)?.tree.variables().get(*variable as usize).filter(|it| *it != "_")?;
                Some(self.terms.leaf(Symbol::Constructor(Name::new(name))))
            }
            Pattern::Apply(symbol, arguments) => {
                let arguments: Option<Arguments> = arguments.iter().map(|it| self.with_names(id, it)).collect();
                Some(self.terms.apply(*symbol, arguments?))
            }
        }
    }

    /// The ground literals that follow from the program, and that bring the goal nearer to its verdict.
    async fn facts(&self, instances: &[&Instance], budget: &Budget) -> Result<Vec<Literal>, Spent> {
        let (of_goal, of_program): (Vec<&Instance>, Vec<&Instance>) =
            instances.iter().partition(|it| it.source == Source::Goal);
        let mut sat = solver(&of_program, Leaning::default(), budget).await?;
        let mut literals: Vec<Literal> = of_goal.iter().flat_map(|it| it.literals.iter().copied()).collect();
        literals.retain(|it| self.terms.is_written(it.atom) && !self.is_closed(self.terms.head_id(it.atom)));
        literals.sort_unstable();
        literals.dedup();
        let mut facts = Vec::new();
        for literal in literals {
            let assumed = [sat.assumption(literal)];
            if self.source(!literal).is_some() && !sat.is_satisfiable(&assumed, budget).await? {
                facts.push(!literal);
            }
        }
        Ok(facts)
    }

    /// The negation of a goal that is one literal.
    fn denial(&self, goal: &Goal) -> Option<String> {
        let tree = goal.tree()?;
        let (atom, sign) = tree.literal(tree.root())?;
        let text = tablog_syntax::on_one_line(tree.span(atom).text(goal.source()));
        let name = tree.kind(atom).name()?;
        // An assertion about one of these would take its place.
        let is_given = self.program.is_built_in_membership(name) || self.program.module_of(name).is_some();
        (!is_given && !self.program.is_closed(name)).then(|| if sign { format!("¬{text}") } else { text })
    }
}
