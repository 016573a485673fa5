//! The statements and names that each rule has something to say about, so that it need not look at the others.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use imbl::{OrdMap, OrdSet};
use rustc_hash::FxHashSet;
use tablog_syntax::Name;

use super::{Check, check_statement};
use crate::facts::defined_by_callers;
use crate::formula::linking::is_qualified;
use crate::program::memo::{Changes, Derived};
use crate::program::parallel;
use crate::rules::Fault;
use crate::{Code, Logic, Program, StatementId};

#[derive(Clone, Debug, Default)]
struct Suspects {
    /// What the rules with [`Check::Statement`] have found.
    warnings: OrdMap<StatementId, Arc<[Fault]>>,
    statements: BTreeMap<Code, OrdSet<StatementId>>,
    names: BTreeMap<Code, OrdSet<Name>>,
}

impl Derived for Suspects {
    const IS_INCREMENTAL: bool = true;

    fn derive(program: &Program, previous: Option<(&Suspects, &Changes)>) -> Suspects {
        match previous {
            Some((suspects, changes)) => suspects.clone().reviewed(program, changes),
            None => Suspects::default().reviewed(program, &Changes::of_everything(program)),
        }
    }
}

impl Suspects {
    fn reviewed(mut self, program: &Program, changes: &Changes) -> Suspects {
        changes.removed.iter().for_each(|id| _ = self.warnings.remove(id));
        // A module has its warnings where it is opened.
        let is_own = |id: &StatementId| !program.is_in_module(id.file);
        let added: Vec<StatementId> = changes.added.iter().copied().filter(is_own).collect();
        let warnings = parallel::map(&added, |&id| (id, check_statement(program, id))).into_iter();
        self.warnings
            .extend(warnings.filter(|(_, faults)| !faults.is_empty()).map(|(id, faults)| (id, Arc::from(faults))));

        let callers = program.facts().changed.iter().flat_map(|name| program.mentions.callers(name));
        let statements: BTreeSet<StatementId> = callers.filter(is_own).chain(added).collect();
        let logics: Vec<_> = statements.into_iter().filter_map(|id| Some((id, program.logic(id)?))).collect();
        let mut names: FxHashSet<&Name> = changes.mentioned.iter().chain(&changes.redeclared).collect();
        // A name that gains a definition turns the heads that it stands in into calls.
        names.extend(changes.clauses.reshaped.iter().flat_map(|name| defined_by_callers(program, name)));
        names.retain(|name| !is_qualified(name));

        let abilities = program.abilities();
        for code in Code::ALL {
            match code.rule().check {
                Check::Calls { is_suspect, .. } => {
                    let suspects = self.statements.entry(code).or_default();
                    changes.removed.iter().for_each(|id| mark(suspects, id, false));
                    logics.iter().for_each(|(id, logic)| mark(suspects, id, is_suspect(program, abilities, logic)));
                }
                Check::Names { is_suspect, .. } => {
                    let suspects = self.names.entry(code).or_default();
                    names.iter().for_each(|&name| mark(suspects, name, is_suspect(program, name)));
                }
                Check::Elsewhere | Check::Statement(_) | Check::Program(_) => {}
            }
        }
        self
    }
}

fn mark<T: Clone + Ord>(suspects: &mut OrdSet<T>, item: &T, is_suspect: bool) {
    match (suspects.contains(item), is_suspect) {
        (false, true) => _ = suspects.insert(item.clone()),
        (true, false) => _ = suspects.remove(item),
        _ => {}
    }
}

impl Program {
    pub(super) fn statement_warnings(&self) -> impl Iterator<Item = (StatementId, &Fault)> {
        self.derived::<Suspects>().warnings.iter().flat_map(|(&id, faults)| faults.iter().map(move |fault| (id, fault)))
    }

    /// For a rule with [`Check::Calls`], in the order of the text.
    pub(super) fn suspect_statements(&self, code: Code) -> impl Iterator<Item = (StatementId, &Logic)> {
        self.derived::<Suspects>().statements[&code].iter().filter_map(|&id| Some((id, self.logic(id)?)))
    }

    pub(super) fn is_suspect_statement(&self, code: Code, id: StatementId) -> bool {
        self.derived::<Suspects>().statements[&code].contains(&id)
    }

    /// For a rule with [`Check::Names`].
    pub(super) fn suspect_names(&self, code: Code) -> impl Iterator<Item = &Name> {
        self.derived::<Suspects>().names[&code].iter()
    }
}
