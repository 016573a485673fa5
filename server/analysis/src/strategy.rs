//! The declarations that change how a goal is searched: `tabled`, `closed` and sorts.

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_syntax::{Declaration, DeclarationKind, Name};

use crate::{FileId, Fix, Program, StatementId};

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
    pub fn sort_of(&self, variable: &str) -> Option<&Name> {
        if self.sorts.is_empty() { None } else { self.sorts.get(&Name::new(variable)) }
    }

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

    /// A function that the name leads to, and whose later equations rely on the earlier ones not applying. A call with a
    /// variable for an argument gets the values of all, so generalising a call could give a wrong answer.
    pub fn obstacle_to_depth<'a>(&'a self, name: &'a Name) -> Option<&'a Name> {
        let (mut seen, mut todo) = (FxHashSet::from_iter([name]), vec![name]);
        while let Some(name) = todo.pop() {
            if crate::equations::may_overlap(self, name) {
                return Some(name);
            }
            for clause in self.arities(name).iter().flat_map(|(_, clauses)| clauses.iter()) {
                let tree = self.tree(clause);
                let sorts = tree.variables().iter().filter_map(|variable| self.sort_of(variable));
                let called = tree.nodes().filter_map(|node| tree.kind(node).name());
                todo.extend(called.chain(sorts).filter(|&name| seen.insert(name)));
            }
        }
        None
    }

    pub fn is_closed(&self, name: &Name) -> bool {
        self.declarations.closed.contains(name)
    }

    /// The predicate that a variable's values must satisfy.
    pub fn sort_of(&self, variable: &str) -> Option<&Name> {
        self.declarations.strategy.sort_of(variable)
    }

    /// What an assertion defines, or the first such name that it also calls.
    pub fn recursive_name(&self, assertion: StatementId) -> Option<&Name> {
        let logic = self.logic(assertion)?;
        let calls = logic.tree.nodes().filter(|&node| !logic.is_head(node));
        let called: FxHashSet<&Name> = calls.filter_map(|node| logic.tree.kind(node).name()).collect();
        logic.heads().find(|name| called.contains(name)).or_else(|| logic.heads().next())
    }

    pub fn declare_tabled(&self, file: FileId, name: &Name) -> Fix {
        self.declare_as(file, "tabled", name)
    }

    pub(crate) fn declare_as(&self, file: FileId, kind: &str, name: &Name) -> Fix {
        let spelling = self.spelling(name).unwrap_or(name.as_str());
        let edit = self.new_declaration(file, &format!("declare {kind} {spelling}"));
        Fix::guess(format!("Declare `{spelling}` {kind}"), vec![edit])
    }
}
