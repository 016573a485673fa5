//! The declarations that change how a goal is searched: `tabled`, `closed` and sorts.

use rustc_hash::FxHashMap;
use tablog_syntax::{Declaration, DeclarationKind, Name};

use crate::Program;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tabling {
    /// A call's subterms that lie deeper than this are generalised.
    pub depth: Option<u32>,
}

/// Of two declarations that disagree, the first holds.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Strategy {
    tabled: FxHashMap<Name, Tabling>,
    sorts: FxHashMap<Name, Name>,
}

impl Strategy {
    pub fn add(&mut self, declaration: &Declaration) {
        for name in declaration.names.iter().map(|word| word.name.clone()) {
            match (declaration.kind, &declaration.sort) {
                (DeclarationKind::Tabled, _) => {
                    let tabling = self.tabled.entry(name).or_default();
                    tabling.depth = tabling.depth.or(declaration.depth);
                }
                (DeclarationKind::Variable, Some(sort)) => _ = self.sorts.entry(name).or_insert(sort.name.clone()),
                _ => {}
            }
        }
    }
}

impl Program {
    /// `None` unless the name is declared tabled.
    pub fn tabling(&self, name: &Name) -> Option<Tabling> {
        self.declarations.strategy.tabled.get(name).copied()
    }

    pub fn is_closed(&self, name: &Name) -> bool {
        self.declarations.closed.contains(name)
    }

    /// The predicate that a variable's values must satisfy.
    pub fn sort_of(&self, variable: &str) -> Option<&Name> {
        let sorts = &self.declarations.strategy.sorts;
        if sorts.is_empty() { None } else { sorts.get(&Name::new(variable)) }
    }
}
