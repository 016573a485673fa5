//! The statements and names that each rule has something to say about, so that it need not look at the others.

use std::collections::{BTreeMap, BTreeSet};

use imbl::OrdSet;
use rustc_hash::FxHashSet;
use tablog_syntax::Name;

use super::Check;
use crate::abilities::Abilities;
use crate::{Code, Logic, Program, StatementId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Suspects {
    statements: BTreeMap<Code, OrdSet<StatementId>>,
    names: BTreeMap<Code, OrdSet<Name>>,
}

impl Suspects {
    pub fn review_statements(
        &mut self,
        program: &Program,
        abilities: &Abilities,
        removed: &[StatementId],
        changed: &BTreeSet<StatementId>,
    ) {
        let logics: Vec<_> = changed.iter().filter_map(|&id| Some((id, program.logic(id)?))).collect();
        for code in Code::ALL {
            let Check::Calls { is_suspect, .. } = code.rule().check else { continue };
            let suspects = self.statements.entry(code).or_default();
            removed.iter().for_each(|id| mark(suspects, id, false));
            logics.iter().for_each(|(id, logic)| mark(suspects, id, is_suspect(program, abilities, logic)));
        }
    }

    pub fn review_names(&mut self, program: &Program, changed: &FxHashSet<&Name>) {
        for code in Code::ALL {
            let Check::Names { is_suspect, .. } = code.rule().check else { continue };
            let suspects = self.names.entry(code).or_default();
            changed.iter().for_each(|&name| mark(suspects, name, is_suspect(program, name)));
        }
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
    /// For a rule with [`Check::Calls`], in the order of the text.
    pub(super) fn suspect_statements(&self, code: Code) -> impl Iterator<Item = (StatementId, &Logic)> {
        self.survey().suspects.statements[&code].iter().filter_map(|&id| Some((id, self.logic(id)?)))
    }

    /// For a rule with [`Check::Names`].
    pub(super) fn suspect_names(&self, code: Code) -> impl Iterator<Item = &Name> {
        self.survey().suspects.names[&code].iter()
    }
}
