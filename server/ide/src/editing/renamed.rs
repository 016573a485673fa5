//! Compares a program with its renamed copy. If only the name differs, every goal has the same result.

use std::collections::HashMap;

use tablog_analysis::{Kind, NodeId, Program, Tree};
use tablog_syntax::Name;

use crate::bound_names::occurrences;

pub(crate) struct Renaming<'a> {
    pub before: &'a Program,
    pub after: &'a Program,
    pub old: &'a Name,
    pub new: &'a Name,
}

impl Renaming<'_> {
    pub fn keeps_meaning(&self) -> bool {
        let (before, after) = (self.before, self.after);
        let mut pairs = before.statements().zip(after.statements());
        after.error_count() <= before.error_count()
            && after.statements().count() == before.statements().count()
            && pairs.all(|((_, old), (_, new))| match (old.logic(), new.logic()) {
                (Some(old), Some(new)) => self.keeps_tree(&old.tree, &new.tree),
                (old, new) => old.is_none() && new.is_none(),
            })
    }

    fn renamed<'n>(&'n self, name: &'n Name) -> &'n Name {
        if name == self.old { self.new } else { name }
    }

    fn keeps_tree(&self, old: &Tree, new: &Tree) -> bool {
        let keeps_node = |(a, b)| old.children(a) == new.children(b) && self.keeps_kind(old.kind(a), new.kind(b));
        let old_variables =
            variables(self.before, old).map(|(first, binder, sort)| (first, binder, sort.map(|it| self.renamed(it))));
        old.nodes().len() == new.nodes().len()
            && old.nodes().zip(new.nodes()).all(keeps_node)
            && old_variables.eq(variables(self.after, new))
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
    tree: &'a Tree,
) -> impl Iterator<Item = (NodeId, Option<NodeId>, Option<&'a Name>)> {
    let mut first = HashMap::new();
    occurrences(tree).map(move |(node, variable, binder)| {
        let sort = program.sort_of(&tree.variables()[variable as usize]);
        (*first.entry((variable, binder)).or_insert(node), binder, sort)
    })
}
