//! What reasoning about a program's consequences needs of it.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_syntax::Name;

use crate::{FileId, Program, StatementId, Tree};

impl Program {
    /// The functions and predicates in a formula that is in no module, and the sorts of its variables.
    pub fn names_in<'a>(&'a self, tree: &'a Tree) -> impl Iterator<Item = &'a Name> {
        let sorts = tree.variables().iter().filter_map(|variable| Some(self.resolved(self.sort_of(variable)?)));
        tree.nodes().filter_map(|node| tree.kind(node).name()).chain(sorts)
    }

    /// These names, and each that the definitions of the entered ones lead to, once.
    pub fn reached_from<'a>(
        &'a self,
        names: impl IntoIterator<Item = &'a Name>,
        is_entered: impl Fn(&Name) -> bool,
    ) -> impl Iterator<Item = &'a Name> {
        let mut seen = FxHashSet::default();
        let mut todo: Vec<&Name> = names.into_iter().filter(|&name| seen.insert(name)).collect();
        std::iter::from_fn(move || {
            let name = todo.pop()?;
            for (_, clauses) in self.arities(name).iter().filter(|_| is_entered(name)) {
                for same in clauses.chunk_by(|a, b| a.assertion == b.assertion) {
                    let Some(logic) = self.statement(same[0].assertion).logic() else { continue };
                    let names = logic.tree.nodes().filter_map(|node| logic.tree.kind(node).name());
                    let sorts = logic.sorts.iter().map(|(_, sort)| sort);
                    todo.extend(names.chain(sorts).filter(|&name| seen.insert(name)));
                }
            }
            Some(name)
        })
    }

    /// What an assertion defines, or the first such name that it also calls. `None` in the library, which cannot be changed.
    pub fn recursive_name(&self, assertion: StatementId) -> Option<&Name> {
        let logic = self.logic(assertion).filter(|_| !self.is_library(assertion.file))?;
        let calls = logic.tree.nodes().filter(|&node| !logic.is_head(node));
        let called: FxHashSet<&Name> = calls.filter_map(|node| logic.tree.kind(node).name()).collect();
        logic.heads().find(|name| called.contains(name)).or_else(|| logic.heads().next())
    }

    /// The assertions that can refute an atom. A program without any cannot contradict itself.
    pub fn denials(&self) -> impl Iterator<Item = StatementId> {
        self.clauses.denials.iter().copied()
    }

    /// Whether this program has the very statement that an earlier version has, with the same id.
    pub fn keeps(&self, earlier: &Program, id: StatementId) -> bool {
        self.statements.find(id).is_some_and(|statement| Arc::ptr_eq(statement, earlier.statement(id)))
    }

    /// Whether an assertion with an error seems meant to define this.
    pub fn has_broken_definition(&self, name: &Name, arity: usize) -> bool {
        self.broken_definitions(name, arity).next().is_some()
    }

    /// `lines 3 and 5`, or `line 3 and lists.tablog:7`. Of many, the later ones are only counted.
    pub fn places(&self, statements: &[StatementId]) -> String {
        const MOST_NAMED: usize = 12;
        let mut lines: Vec<(FileId, usize)> = statements.iter().map(|&id| (id.file, self.line(id))).collect();
        lines.sort_unstable();
        lines.dedup();
        let place = |&(file, line): &(FileId, usize)| match self.file(file).path.as_ref().and_then(|it| it.file_name())
        {
            Some(name) if file != FileId::ROOT => format!("{}:{line}", name.to_string_lossy()),
            _ => line.to_string(),
        };
        let mut places: Vec<String> = lines.iter().take(MOST_NAMED).map(place).collect();
        places.extend((lines.len() > MOST_NAMED).then(|| format!("{} more", lines.len() - MOST_NAMED)));
        let noun = match lines.iter().filter(|(file, _)| *file == FileId::ROOT).count() {
            0 => "",
            1 => "line ",
            _ => "lines ",
        };
        match places.pop().unwrap_or_default() {
            last if places.is_empty() => format!("{noun}{last}"),
            last => format!("{noun}{} and {last}", places.join(", ")),
        }
    }
}
