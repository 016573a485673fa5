//! What follows from a whole program: which predicates can be refuted, what a goal depends on, where a search goes round.
//!
//! Each is worked out on first use, from the previous program's. This layer words no diagnostic and writes no edit.

pub(crate) mod abilities;
mod consequences;
pub(crate) mod dependencies;
pub(crate) mod equations;
pub(crate) mod first_calls;
mod generic;
mod listing;
pub(crate) mod unlisted;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_syntax::Name;

use crate::Program;
use crate::facts::abilities::Abilities;
use crate::facts::dependencies::{BrokenHeads, Summaries};
use crate::facts::first_calls::{LeftRecursion, left_recursions};
use crate::program::memo::{Changes, Derived};

#[derive(Debug, Default)]
pub(crate) struct Facts {
    broken_heads: Arc<BrokenHeads>,
    pub abilities: Abilities,
    pub summaries: Summaries,
    pub left_recursions: Vec<LeftRecursion>,
    /// The names that are something else to their callers than in the previous program.
    pub changed: Vec<Name>,
}

impl Program {
    pub(crate) fn facts(&self) -> &Facts {
        self.derived()
    }
}

impl Derived for Facts {
    const IS_INCREMENTAL: bool = true;

    fn derive(program: &Program, previous: Option<(&Facts, &Changes)>) -> Facts {
        match previous {
            Some((facts, changes)) => facts.followed(program, changes),
            None => Facts::default().followed(program, &Changes::of_everything(program)),
        }
    }
}

impl Facts {
    fn followed(&self, program: &Program, changes: &Changes) -> Facts {
        let broken_heads = program.broken_heads().clone();
        let mut changed: FxHashSet<&Name> = changes.redeclared.iter().collect();
        changed.extend(differently_broken(&self.broken_heads, program.broken_heads()));

        let summaries = self.summaries.without(outdated_summaries(program, changes, &changed));

        let mut abilities = self.abilities.clone();
        let with_other_abilities = abilities.follow(program, changed.iter().copied().chain(&changes.clauses.redefined));
        changed.extend(with_other_abilities.into_iter().chain(&changes.clauses.reshaped));

        let changed = changed.into_iter().cloned().collect();

        // Whether a name is closed, or has equations, changes what its callers ask first.
        let called = changes.redeclared.iter().chain(&changes.clauses.reshaped);
        let callers = called.flat_map(|name| defined_by_callers(program, name));
        // A fact closes no cycle, and there may be very many.
        let added = changes.added.iter().filter_map(|&id| program.logic(id));
        let ruled =
            added.filter(|logic| logic.tree.literal(logic.tree.root()).is_none()).flat_map(|logic| logic.heads());
        let edited = callers.chain(&changes.redeclared).chain(ruled);
        let left_recursions = left_recursions(program, edited, &self.left_recursions);
        Facts { broken_heads, abilities, summaries, left_recursions, changed }
    }
}

/// `changed` are the names whose declarations or broken definitions have changed.
fn outdated_summaries<'a>(
    program: &'a Program,
    changes: &'a Changes,
    changed: &FxHashSet<&'a Name>,
) -> impl Iterator<Item = &'a Name> {
    let called = changed.iter().copied().chain(&changes.clauses.reshaped);
    let callers = called.flat_map(|name| defined_by_callers(program, name));
    callers.chain(changed.iter().copied()).chain(&changes.clauses.redefined)
}

pub(crate) fn defined_by_callers<'a>(program: &'a Program, name: &'a Name) -> impl Iterator<Item = &'a Name> {
    program.mentions.callers(name).filter_map(|id| program.logic(id)).flat_map(|logic| logic.heads())
}

fn differently_broken<'a>(old: &'a BrokenHeads, new: &'a BrokenHeads) -> impl Iterator<Item = &'a Name> {
    let arities = |heads: &'a BrokenHeads, name: &Name| heads.get(name).into_iter().flatten().map(|(arity, _)| arity);
    old.keys().chain(new.keys()).filter(move |name| !arities(old, name).eq(arities(new, name)))
}
