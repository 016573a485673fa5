//! What the plan of a quantifier needs to know of the whole program.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use tablog_syntax::Name;

use crate::core::Tree;
use crate::core::listing::{Conjunction, Openness, Step};
use crate::program::memo::{Changes, Derived};
use crate::{Effect, Program};

/// For the closed predicates that have been asked for. To find out takes a walk through all that one leads to.
#[derive(Default)]
struct Known(Mutex<FxHashMap<Name, Openness>>);

impl Derived for Known {
    fn derive(_: &Program, _: Option<(&Self, &Changes)>) -> Self {
        Known::default()
    }
}

impl Conjunction {
    pub fn step(&self, program: &Program, tree: &Tree) -> Step {
        self.next(tree, &|name| openness(program, name))
    }

    /// The same, but it may leave out that an answer is tried again. That spares a rule the walk.
    pub(crate) fn rough_step(&self, program: &Program, tree: &Tree) -> Step {
        self.next(tree, &|name| if program.is_closed(name) { Openness::Closed } else { Openness::Open })
    }
}

fn openness(program: &Program, name: &Name) -> Openness {
    if !program.is_closed(name) {
        return Openness::Open;
    }
    let mut known = program.derived::<Known>().0.lock().unwrap_or_else(PoisonError::into_inner);
    let find = || match program.reached_from([name], |_| true).any(|function| may_have_two_values(program, function)) {
        true => Openness::ClosedWithOverlap,
        false => Openness::Closed,
    };
    *known.entry(name.clone()).or_insert_with(find)
}

/// Whether a call with a variable may give a value that it does not have once the variable is bound.
fn may_have_two_values(program: &Program, name: &Name) -> bool {
    let clauses = program.arities(name).iter().flat_map(|(_, clauses)| clauses);
    let mut equations =
        clauses.filter(|it| matches!(it.definition.effect, Effect::Equals(_))).map(|it| program.core_clause(it));
    program.has_overlapping_equations(name)
        || equations.any(|it| it.statement.tree.takes_value_from_conditions(it.definition))
}
