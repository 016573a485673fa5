//! Finds sets of assertions that contradict each other.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_analysis::core::{Formula, Node, Statement, Term};
use tablog_analysis::{Claim, Program, StatementId};

use crate::contested::contested;
use crate::decide::{Finding, Obstacle};
use crate::ground::{Instance, Picks};
use crate::library::is_library_predicate;
use crate::proof::Step;
use crate::proof::minimal::{Core, core, is_contradictory, tidy};
use crate::reasoner::Reasoner;
use crate::relevance::{Part, parts, predicates};
use crate::rule::Source;
use crate::sat::Leaning;
use crate::task::{Budget, Limits, Spent, Task};
use crate::terms::{Literal, Signature, TermId};

const MOST_CONTRADICTIONS: usize = 10;
/// The open-ended steps of all parts together are those of so many.
const OPEN_ENDED_PARTS: u64 = 4;
const MOST_OPEN_ENDED_STEPS: u64 = 20_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contradiction {
    /// In order.
    pub assertions: Vec<StatementId>,
    /// An atom and its negation.
    pub claims: [Claim; 2],
    /// Whether it is known that no assertion can be spared, with each call and closed atom taken as it is.
    pub is_minimal: bool,
    /// Empty if it is too long.
    pub proof: Vec<Step>,
}

impl Contradiction {
    /// Whether it is sure to be one in a later version of its program too. What the interpreter finds may change with any
    /// assertion, but plain logic only with its own.
    pub fn outlasts_edit(&self, before: &Program, after: &Program) -> bool {
        let is_logic = |statement: Arc<Statement>| {
            let tree = &statement.tree;
            let is_constructor = |name, arity| {
                [before, after].iter().all(|it| it.arities(name).is_empty() && !it.has_broken_definition(name, arity))
            };
            let is_open = |it: Signature| {
                [before, after].iter().all(|program| !program.is_closed(&it.0) && !is_library_predicate(program, &it))
            };
            predicates(tree).all(is_open)
                && tree.nodes().all(|node| match tree.kind(node) {
                    Node::Term(Term::Constructor(name) | Term::Call(name)) => {
                        is_constructor(name, tree.children(node).len())
                    }
                    Node::Term(Term::Comprehension(_)) | Node::Formula(Formula::Member | Formula::Quantified(..)) => {
                        false
                    }
                    Node::Term(_) | Node::Formula(_) => true,
                })
        };
        // An edit elsewhere may define `∈`, or leave it to be built in.
        let stays_logic = |id| [before, after].iter().all(|program| program.core(id).is_some_and(is_logic));
        !after.misses_a_file() && self.assertions.iter().all(|&id| after.keeps(before, id) && stays_logic(id))
    }
}

/// Sets that share no assertion. If there are none, the program may still be contradictory beyond the limits.
pub fn contradictions(program: Arc<Program>, limits: Limits) -> Task<Vec<Contradiction>> {
    Task::new(limits, async move |budget| {
        // A file that is missing may hold the equations of what now looks like a constructor.
        if program.misses_a_file() {
            return Vec::new();
        }
        let mut reasoner = Reasoner::new(program, None);
        let review = reasoner.review(MOST_CONTRADICTIONS, &budget).await;
        review.map(|review| review.contradictions).unwrap_or_default()
    })
}

#[derive(Default)]
pub(crate) struct Review {
    pub contradictions: Vec<Contradiction>,
    /// The parts that could be contradictory, each with what keeps us from knowing that it is not.
    pub parts: Vec<(Part, Option<Obstacle>)>,
}

impl Reasoner {
    /// Stops at the `most` contradictions.
    pub async fn review(&mut self, most: usize, budget: &Budget) -> Result<Review, Spent> {
        self.contested = contested(&self.program, budget).await?;
        let mut theories = Vec::new();
        for part in parts(&self.program, &self.contested, budget).await? {
            theories.push((self.theory(&part.assertions, budget).await?, part));
        }
        // A part that takes all that it is given must not starve the easy ones.
        theories.sort_by_key(|(theory, _)| (theory.computes, theory.rules.len()));
        // Most of what the user has granted is for the goal.
        let granted = budget.limits.open_ended_steps;
        let steps = (granted / 10).clamp(granted.min(Limits::BACKGROUND.open_ended_steps), MOST_OPEN_ENDED_STEPS);
        let (mut review, mut open_ended_left) = (Review::default(), steps * OPEN_ENDED_PARTS);
        let mut theories = theories.into_iter();
        while let Some((theory, part)) = theories.next() {
            let share = if theories.len() == 0 { budget.clone() } else { budget.at_most(budget.left() / 2) };
            let (before, allowed) = (budget.used(), steps.min(open_ended_left / 2));
            let decision = self.decide(&theory, Picks::None, &Leaning::default(), allowed, &share).await;
            if theory.computes {
                open_ended_left = open_ended_left.saturating_sub(budget.used() - before);
            }
            let mut instances = decision.ground.certain();
            let mut is_contradictory_still = matches!(decision.finding, Finding::Contradiction);
            while is_contradictory_still {
                let found = self.contradiction(instances.clone(), decision.ground.is_whole(), budget).await;
                instances.retain(
                    |it| !matches!(it.source, Source::Assertion(id) if found.assertions.binary_search(&id).is_ok()),
                );
                review.contradictions.push(found);
                if review.contradictions.len() == most {
                    return Ok(review);
                }
                is_contradictory_still = is_contradictory(&instances, &share).await == Ok(true);
            }
            review
                .parts
                .push((part, if let Finding::Open(obstacle) = decision.finding { Some(obstacle) } else { None }));
        }
        Ok(review)
    }

    /// `are_all` says whether the assertions have no other instances.
    pub async fn contradiction(&mut self, instances: Vec<&Instance>, are_all: bool, budget: &Budget) -> Contradiction {
        let Core { instances, is_minimal } = core(instances, budget).await;
        let evaluations = self.evaluations(&instances, budget).await;
        let assertions = evaluations.assertions(&instances);
        let mut claims = [(); 2].map(|()| Claim { literal: "false".to_owned(), assertions: assertions.clone() });
        if let Some(atom) = self.point_of_dispute(&instances) {
            for (claim, literal) in claims.iter_mut().zip([atom.with_sign(true), atom.with_sign(false)]) {
                let used = support(&instances, literal, budget).await;
                *claim = Claim { literal: self.show(literal), assertions: evaluations.assertions(&used) };
            }
        }
        let proof = self.proof(&instances, &evaluations, budget).await;
        Contradiction { assertions, claims, is_minimal: is_minimal && are_all, proof }
    }

    /// Any atom would do, but the user looks for one that assertions define both ways.
    fn point_of_dispute(&self, instances: &[&Instance]) -> Option<TermId> {
        let heads: FxHashSet<Literal> = instances.iter().flat_map(|instance| instance.heads()).collect();
        let signs = |atom: TermId| [true, false].iter().filter(|&&sign| heads.contains(&atom.with_sign(sign))).count();
        let atoms = instances.iter().flat_map(|instance| &instance.literals).map(|literal| literal.atom);
        atoms.max_by_key(|&atom| (signs(atom), self.terms.is_written(atom)))
    }
}

/// Those of some contradictory instances that imply a literal, without the help of its negation.
async fn support<'a>(instances: &[&'a Instance], literal: Literal, budget: &Budget) -> Vec<&'a Instance> {
    let denial = Instance::new(Source::Goal, vec![!literal]);
    let mut needed: Vec<&Instance> = instances.iter().copied().filter(|it| !it.literals.contains(&!literal)).collect();
    needed.push(&denial);
    tidy(&mut needed, budget).await;
    let needed: FxHashSet<*const Instance> = needed.into_iter().map(std::ptr::from_ref).collect();
    instances.iter().copied().filter(|&instance| needed.contains(&std::ptr::from_ref(instance))).collect()
}
