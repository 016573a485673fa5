//! The SAT solver, in slices.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::task::{Budget, Spent};
use crate::terms::{Literal, TermId};

/// Each pause is also a restart.
const CONFLICTS_IN_A_SLICE: usize = 300;
const COST_OF_A_CONFLICT: usize = 50;
/// The solver would raise its own limit over time, but starts afresh after each pause.
const LEARNT_CLAUSES_KEPT: i32 = 10_000;

#[derive(Default)]
struct Conflicts(usize);

impl Callbacks for Conflicts {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 += usize::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.0 >= CONFLICTS_IN_A_SLICE
    }
}

/// A literal to assume. One from [`Sat::switch`] turns clauses on.
pub(crate) type Assumption = Lit;

/// What the solver makes of an atom that is left to it.
#[derive(Clone)]
pub(crate) enum Leaning {
    /// All others are false. With none, a model has no true atom to spare.
    Toward(FxHashSet<TermId>),
    True,
}

impl Default for Leaning {
    fn default() -> Leaning {
        Leaning::Toward(FxHashSet::default())
    }
}

pub(crate) struct Sat {
    solver: Solver<Conflicts>,
    variables: FxHashMap<TermId, Var>,
    leaning: Leaning,
    /// The solver goes through a clause again each time that one of its literals fails, which it does not count.
    squared_lengths: usize,
}

impl Sat {
    pub fn new(leaning: Leaning) -> Sat {
        let options = SolverOpts { min_learnts_lim: LEARNT_CLAUSES_KEPT, ..SolverOpts::default() };
        Sat {
            solver: Solver::new(options, Conflicts::default()),
            variables: FxHashMap::default(),
            leaning,
            squared_lengths: 0,
        }
    }

    pub fn switch(&mut self) -> Assumption {
        Lit::new(self.solver.new_var(lbool::FALSE, true), true)
    }

    pub fn assumption(&mut self, literal: Literal) -> Assumption {
        let variable = self.variables.entry(literal.atom).or_insert_with(|| {
            let leans_true = match &self.leaning {
                Leaning::Toward(atoms) => atoms.contains(&literal.atom),
                Leaning::True => true,
            };
            self.solver.new_var(lbool::new(leans_true), true)
        });
        Lit::new(*variable, literal.is_positive)
    }

    pub async fn add(
        &mut self,
        literals: &[Literal],
        switch: Option<Assumption>,
        budget: &Budget,
    ) -> Result<(), Spent> {
        let mut clause: Vec<Lit> = literals.iter().map(|&literal| self.assumption(literal)).collect();
        clause.extend(switch.map(|switch| !switch));
        self.squared_lengths += clause.len().pow(2);
        self.solver.add_clause_reuse(&mut clause);
        budget.spend(1 + literals.len()).await
    }

    pub async fn is_satisfiable(&mut self, assumed: &[Assumption], budget: &Budget) -> Result<bool, Spent> {
        loop {
            let before = self.solver.num_propagations();
            let result = self.solver.solve_limited(assumed);
            let conflicts = std::mem::take(&mut self.solver.cb_mut().0);
            let propagations = (self.solver.num_propagations() - before) as usize;
            let overhead = self.solver.num_vars() as usize / 16 + self.squared_lengths / 256;
            budget.spend(1 + propagations + conflicts * COST_OF_A_CONFLICT + overhead).await?;
            if result != lbool::UNDEF {
                return Ok(result == lbool::TRUE);
            }
        }
    }

    /// In the model that was last found.
    pub fn holds(&self, literal: Literal) -> bool {
        let is_true = |&variable: &Var| self.solver.value_var(variable) == lbool::TRUE;
        self.variables.get(&literal.atom).is_some_and(is_true) == literal.is_positive
    }

    /// Whether the solver knows without any search that it holds in every model.
    pub fn is_fixed(&mut self, literal: Literal) -> bool {
        let literal = self.assumption(literal);
        self.solver.value_lvl_0(literal) == lbool::TRUE
    }

    /// Whether the last failure rested on this assumption.
    pub fn has_used(&self, assumption: Assumption) -> bool {
        self.solver.unsat_core_contains_var(assumption.var())
    }
}
