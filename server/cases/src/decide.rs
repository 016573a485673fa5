//! Whether some rules have a model.

use rustc_hash::FxHashSet;

use crate::ground::{Direction, Ground, Grounder, Instance, Picks, Reach, Setup};
use crate::reasoner::{Reasoner, Theory};
use crate::sat::{Leaning, Sat};
use crate::task::{Budget, Spent};
use crate::terms::{Symbol, TermId, Terms};

/// The instances at which the solver is first asked. It is asked again whenever they have doubled.
const FIRST_LOOK: usize = 200;
/// A large table is no sign of an endless search.
const STEPS_FOR_EACH_RULE: u64 = 200;
/// For the instances that are still missing when a contradiction shows. A set is known to be minimal only with them.
const STEPS_TO_SATURATE: u64 = 10_000_000;

/// Why a question is left open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Steps,
    Memory,
    /// It turns on infinitely many numbers or terms, or on a call without a known value.
    Values,
    /// It turns on a closed atom that is undefined, or false though its definitions could make it true.
    ClosedWorld,
    /// The goal is open, unless the rest of the program is contradictory.
    Consistency,
    /// It turns on a quantifier whose values are not written down, and that the interpreter cannot decide.
    Quantifier,
}

impl Obstacle {
    pub fn as_str(self) -> &'static str {
        match self {
            Obstacle::Steps => "steps",
            Obstacle::Memory => "memory",
            Obstacle::Values => "values",
            Obstacle::ClosedWorld => "closed-world",
            Obstacle::Consistency => "consistency",
            Obstacle::Quantifier => "quantifier",
        }
    }
}

impl From<Spent> for Obstacle {
    fn from(spent: Spent) -> Obstacle {
        if spent == Spent::Steps { Obstacle::Steps } else { Obstacle::Memory }
    }
}

pub(crate) enum Finding {
    Contradiction,
    Model(Model),
    Open(Obstacle),
}

pub(crate) struct Model {
    pub true_atoms: FxHashSet<TermId>,
    false_atoms: FxHashSet<TermId>,
    /// Any other atom about these is false too. `None` where definitions are used on demand.
    individuals: Option<FxHashSet<TermId>>,
}

impl Model {
    /// `None` if the model has had no reason to look at the atom.
    pub fn truth(&self, atom: TermId, terms: &Terms) -> Option<bool> {
        let is_covered = |known: &FxHashSet<TermId>| terms.arguments(atom).iter().all(|it| known.contains(it));
        let is_true = self.true_atoms.contains(&atom);
        (is_true || self.false_atoms.contains(&atom) || self.individuals.as_ref().is_some_and(is_covered))
            .then_some(is_true)
    }
}

pub(crate) struct Decision {
    pub finding: Finding,
    pub ground: Ground,
}

impl Ground {
    /// Whether the rules have no instance that matters beyond these.
    pub fn is_whole(&self) -> bool {
        self.is_saturated && !self.has_gaps
    }

    /// Those that a proof may use.
    pub fn certain(&self) -> Vec<&Instance> {
        self.instances.iter().filter(|instance| instance.is_certain).collect()
    }
}

impl Theory {
    /// What one attempt may take.
    pub fn allowance(&self, open_ended_steps: u64, budget: &Budget) -> Budget {
        let steps = open_ended_steps.saturating_add(STEPS_FOR_EACH_RULE * self.rules.len() as u64);
        if self.computes { budget.at_most(steps) } else { budget.clone() }
    }
}

impl Reasoner {
    /// `steps` are for rules that compute.
    pub async fn decide(
        &mut self,
        theory: &Theory,
        picks: Picks,
        leaning: &Leaning,
        steps: u64,
        budget: &Budget,
    ) -> Decision {
        let setup = Setup { direction: Direction::Forward, reach: Reach::Needed, picks, skolem_constants: 1 };
        if theory.computes {
            let on_demand = Setup { direction: Direction::OnDemand, ..setup };
            let decision = self.attempt(theory, on_demand, leaning, &theory.allowance(steps / 2, budget)).await;
            if !matches!(decision.finding, Finding::Open(_)) {
                return decision;
            }
        }
        self.attempt(theory, setup, leaning, &theory.allowance(steps / 2, budget)).await
    }

    /// Takes in more Skolem constants for as long as their number matters.
    pub async fn attempt(&mut self, theory: &Theory, mut setup: Setup, leaning: &Leaning, budget: &Budget) -> Decision {
        loop {
            let (finding, ground) = self.ground(theory, setup, leaning, budget).await;
            let is_first_guess = setup.skolem_constants == 1 && ground.tells_skolem_constants_apart;
            if finding.is_none() || is_first_guess {
                let most_variables = theory.rules.iter().map(|rule| rule.clause.variables().len()).max().unwrap_or(0);
                setup.skolem_constants = (setup.skolem_constants + 1).max(most_variables as u32);
            }
            match finding {
                None => {}
                // With more Skolem constants, fewer assertions might do.
                Some(Finding::Contradiction) if is_first_guess && !theory.computes => {
                    let ground = match self.ground(theory, setup, leaning, &budget.at_most(STEPS_TO_SATURATE)).await {
                        (Some(Finding::Contradiction), wider) if wider.is_saturated => wider,
                        _ => Ground { is_saturated: false, ..ground },
                    };
                    return Decision { finding: Finding::Contradiction, ground };
                }
                Some(finding) => return Decision { finding, ground },
            }
        }
    }

    async fn ground(
        &mut self,
        theory: &Theory,
        setup: Setup,
        leaning: &Leaning,
        budget: &Budget,
    ) -> (Option<Finding>, Ground) {
        let mut grounder = match Grounder::new(self, theory, setup, budget).await {
            Ok(grounder) => grounder,
            Err(spent) => return (Some(Finding::Open(spent.into())), Ground::default()),
        };
        let mut solver = Solver { sat: Sat::new(leaning.clone()), added: 0 };
        let finding = solver.search(&mut grounder, theory, setup, budget).await;
        (finding.unwrap_or_else(|spent| Some(Finding::Open(spent.into()))), grounder.ground)
    }
}

struct Solver {
    sat: Sat,
    /// How many of the instances it has.
    added: usize,
}

impl Solver {
    /// `None` if there are too few Skolem constants to tell.
    async fn search(
        &mut self,
        grounder: &mut Grounder<'_>,
        theory: &Theory,
        setup: Setup,
        budget: &Budget,
    ) -> Result<Option<Finding>, Spent> {
        let start = budget.used();
        let mut growth = grounder.start(theory, budget).await;
        loop {
            if growth.is_ok() {
                growth = grounder.grow(FIRST_LOOK.max(2 * grounder.ground.instances.len()), budget).await;
            }
            // The instances that the budget has paid for get their look too.
            let last_look = budget.extra((budget.used() - start) / 2);
            if !self.is_satisfiable(&grounder.ground, if growth.is_ok() { budget } else { &last_look }).await? {
                if growth.is_ok() {
                    let steps = if theory.computes { budget.used() - start } else { STEPS_TO_SATURATE };
                    let _ = grounder.grow(usize::MAX, &budget.at_most(steps)).await;
                }
                return Ok(Some(Finding::Contradiction));
            }
            growth?;
            if grounder.ground.is_saturated {
                return self.model(grounder, theory, setup, budget).await;
            }
        }
    }

    async fn is_satisfiable(&mut self, ground: &Ground, budget: &Budget) -> Result<bool, Spent> {
        for instance in &ground.instances[self.added..] {
            self.sat.add(&instance.literals, None, budget).await?;
        }
        self.added = ground.instances.len();
        self.sat.is_satisfiable(&[], budget).await
    }

    async fn model(
        &mut self,
        grounder: &mut Grounder<'_>,
        theory: &Theory,
        setup: Setup,
        budget: &Budget,
    ) -> Result<Option<Finding>, Spent> {
        let ground = &grounder.ground;
        let untried = if ground.lacks_a_quantifier { Obstacle::Quantifier } else { Obstacle::Values };
        if ground.has_gaps {
            return Ok(Some(Finding::Open(untried)));
        }
        if ground.tells_skolem_constants_apart && setup.skolem_constants == 1 {
            return Ok(None);
        }
        let switches = [Symbol::Selector, Symbol::Uneven].map(|symbol| grounder.reasoner.terms.leaf(symbol));
        let [sure, even] = switches.map(|switch| self.sat.assumption(switch.with_sign(false)));
        if !self.sat.is_satisfiable(&[sure], budget).await? {
            return Ok(Some(Finding::Open(if theory.computes { untried } else { Obstacle::ClosedWorld })));
        }
        if setup.skolem_constants > 1 {
            grounder.make_skolem_constants_alike(budget).await?;
            self.is_satisfiable(&grounder.ground, budget).await?;
            if !self.sat.is_satisfiable(&[sure, even], budget).await? {
                return Ok(None);
            }
        }
        let possible = grounder.ground.possible.iter().copied();
        let (true_atoms, false_atoms) = possible.partition(|atom| self.sat.holds(atom.with_sign(true)));
        let individuals = (setup.direction == Direction::Forward).then(|| grounder.individuals().clone());
        Ok(Some(Finding::Model(Model { true_atoms, false_atoms, individuals })))
    }
}
