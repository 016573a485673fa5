//! Compares a program with its renamed copy. If only the name differs, every goal has the same result.

use std::collections::{HashMap, HashSet};

use tablog_analysis::{FileId, Kind, NodeId, Program, Tree, unqualified};
use tablog_syntax::Name;

use crate::bound_names::occurrences;

pub(crate) struct Renaming<'a> {
    pub before: &'a Program,
    pub after: &'a Program,
    /// Each old name, and its new one.
    pub names: &'a [(&'a Name, Name)],
}

impl Renaming<'_> {
    pub fn keeps_meaning(&self) -> bool {
        let (before, after) = (self.before, self.after);
        let mut pairs = before.statements().zip(after.statements());
        after.error_count() <= before.error_count()
            && after.statements().count() == before.statements().count()
            && self.keeps_constructors()
            && pairs.all(|((id, old), (_, new))| match (old.logic(), new.logic()) {
                (Some(old), Some(new)) => self.keeps_tree(id.file, &old.tree, &new.tree),
                (old, new) => old.is_none() && new.is_none(),
            })
    }

    fn renamed<'n>(&'n self, name: &'n Name) -> &'n Name {
        self.names.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| new)
    }

    /// A constructor is the same in every module, so two must not become one, nor one two.
    fn keeps_constructors(&self) -> bool {
        let program = self.before;
        if !(1..program.files().len() as u32).any(|file| program.is_in_module(FileId(file))) {
            return true;
        }
        let trees = program.logics().map(|(_, logic)| &logic.tree);
        let calls = trees.flat_map(|tree| {
            tree.nodes().filter_map(|node| match tree.kind(node) {
                Kind::Function(name) => Some((name, tree.children(node).len())),
                _ => None,
            })
        });
        let constructors: HashSet<_> = calls.filter(|&(name, arity)| program.clauses(name, arity).is_empty()).collect();
        let (mut forward, mut back) = (HashMap::new(), HashMap::new());
        constructors.into_iter().all(|(name, arity)| {
            let (old, new) = (unqualified(name), unqualified(self.renamed(name)));
            *forward.entry((old.clone(), arity)).or_insert(new.clone()) == new
                && *back.entry((new, arity)).or_insert(old.clone()) == old
        })
    }

    fn keeps_tree(&self, file: FileId, old: &Tree, new: &Tree) -> bool {
        let keeps_node = |(a, b)| old.children(a) == new.children(b) && self.keeps_kind(old.kind(a), new.kind(b));
        let old_variables = variables(self.before, file, old)
            .map(|(first, binder, sort)| (first, binder, sort.map(|it| self.renamed(it))));
        old.nodes().len() == new.nodes().len()
            && old.nodes().zip(new.nodes()).all(keeps_node)
            && old_variables.eq(variables(self.after, file, new))
    }

    fn keeps_kind(&self, old: &Kind, new: &Kind) -> bool {
        let (before, after) = (self.before, self.after);
        match (old, new) {
            (Kind::Function(old), Kind::Function(new)) | (Kind::Predicate(old), Kind::Predicate(new)) => {
                self.renamed(old) == new
                    && before.is_closed(old) == after.is_closed(new)
                    && before.tabling(old) == after.tabling(new)
            }
            (Kind::Variable(_), Kind::Variable(_)) => true,
            _ => old == new,
        }
    }
}

/// What each occurrence of a variable means, whatever its name: where that variable first stands, what binds it, and its sort.
fn variables<'a>(
    program: &'a Program,
    file: FileId,
    tree: &'a Tree,
) -> impl Iterator<Item = (NodeId, Option<NodeId>, Option<&'a Name>)> {
    let mut first = HashMap::new();
    occurrences(tree).map(move |(node, variable, binder)| {
        // A module's sorts are compared in the program that starts with it.
        let sort = program.sort_of(&tree.variables()[variable as usize]).filter(|_| !program.is_in_module(file));
        let sort = sort.map(|sort| program.resolved(sort));
        (*first.entry((variable, binder)).or_insert(node), binder, sort)
    })
}
