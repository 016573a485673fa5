//! Forward chaining: makes the instances of clauses that a model could violate, as Manthey and Bry's SATCHMO does (1988).
//!
//! A SAT solver knows no variables. Given `ring(Ada)` and `married(x) ∨ engaged(x) ← ring(x)`, only the instance for `Ada` matters.
//! An atom is *possible* once it is positive in some instance. A clause is instantiated for each way to match its negative
//! literals with possible atoms. When nothing new comes, a model of the instances is one of the clauses, with every other atom
//! false.

mod conditions;
mod domain;
mod instance;
mod join;
mod matchers;
mod plan;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::domain::Domain;
pub(crate) use self::domain::Picks;
pub(crate) use self::instance::Instance;
use self::join::{Match, Tables};
use self::matchers::Matchers;
pub(crate) use self::matchers::{Direction, Reach};
use self::plan::Move;
use crate::interpreter::Truth;
use crate::reasoner::{Reasoner, Theory};
use crate::task::{Budget, Spent};
use crate::terms::{Symbol, TermId};

#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub direction: Direction,
    pub reach: Reach,
    pub picks: Picks,
    pub skolem_constants: u32,
}

/// The instances so far, and what they are good for.
#[derive(Default)]
pub(crate) struct Ground {
    pub instances: Vec<Instance>,
    pub possible: FxHashSet<TermId>,
    /// Whether no more instances can come.
    pub is_saturated: bool,
    /// Whether an instance that a model might violate could not be made.
    pub has_gaps: bool,
    /// Whether a quantifier's truth was needed and is not known.
    pub lacks_a_quantifier: bool,
    /// Whether it has mattered if two Skolem constants are the same one.
    pub tells_skolem_constants_apart: bool,
    /// Whether some atoms are left out, or stand for many, beyond what a Skolem constant stands for.
    pub is_selection: bool,
}

pub(crate) struct Grounder<'a> {
    pub reasoner: &'a mut Reasoner,
    pub ground: Ground,
    setup: Setup,
    computes: bool,
    /// Whether the interpreter has assertions that the rules lack, or lacks some itself.
    is_partial: bool,
    matchers: Arc<Matchers>,
    plans: FxHashMap<(usize, Option<usize>), Arc<[Move]>>,
    /// The possible atoms that no rule has met yet.
    queue: VecDeque<TermId>,
    /// How many of those are of the current generation.
    generation_left: usize,
    generation: u32,
    tables: Tables,
    domain: Domain,
    /// The atoms in the instances, with the truth of those that are closed.
    mentioned: FxHashMap<TermId, Option<Truth>>,
    found: Match,
    doubt: TermId,
    bytes: usize,
}

impl<'a> Grounder<'a> {
    pub async fn new(
        reasoner: &'a mut Reasoner,
        theory: &Theory,
        setup: Setup,
        budget: &Budget,
    ) -> Result<Self, Spent> {
        let matchers = Arc::new(Matchers::new(reasoner, theory, setup, budget).await?);
        let is_selection = setup.direction == Direction::OnDemand;
        Ok(Grounder {
            ground: Ground {
                has_gaps: theory.lacks_a_statement || theory.is_weakened,
                lacks_a_quantifier: theory.is_weakened,
                is_selection,
                ..Ground::default()
            },
            doubt: reasoner.terms.leaf(Symbol::Selector),
            is_partial: theory.lacks_a_statement || reasoner.program.misses_a_file(),
            reasoner,
            setup,
            computes: theory.computes,
            matchers,
            plans: FxHashMap::default(),
            queue: VecDeque::new(),
            generation_left: 0,
            generation: 0,
            tables: Tables::default(),
            domain: Domain::default(),
            mentioned: FxHashMap::default(),
            found: Match::default(),
            bytes: 0,
        })
    }

    /// Makes the instances that wait for no atom.
    pub async fn start(&mut self, theory: &Theory, budget: &Budget) -> Result<(), Spent> {
        self.fill_domain(theory, budget).await?;
        let matchers = self.matchers.clone();
        for &matcher in &matchers.unprompted {
            self.join(&matchers, matcher, None, budget).await?;
        }
        self.admit_individuals();
        Ok(())
    }

    /// Goes on until there are so many instances, or no more.
    pub async fn grow(&mut self, instances: usize, budget: &Budget) -> Result<(), Spent> {
        let matchers = self.matchers.clone();
        while self.ground.instances.len() < instances {
            if self.generation_left == 0 {
                self.generation += 1;
                // New values multiply the instances, so they wait while the known ones lead somewhere.
                if self.queue.is_empty() || self.generation.is_power_of_two() {
                    self.admit_individuals();
                }
                self.generation_left = self.queue.len();
            }
            let Some(atom) = self.queue.pop_front() else {
                self.ground.is_saturated = true;
                break;
            };
            self.generation_left -= 1;
            budget.spend(1).await?;
            self.tables.insert(atom, &self.reasoner.terms, &matchers);
            for (matcher, generator) in matchers.prompted_by(atom, &self.reasoner.terms) {
                self.join(&matchers, matcher, Some((generator, atom)), budget).await?;
            }
        }
        Ok(())
    }

    fn make_possible(&mut self, atom: TermId) {
        const BYTES_OF_AN_ATOM: usize = 250;
        if self.ground.possible.insert(atom) {
            self.bytes += BYTES_OF_AN_ATOM;
            self.queue.push_back(atom);
        }
    }
}
