//! The part of a program that a goal can reach.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_syntax::{ItemKind, Name, probable_heads};

use crate::{Category, Goal, Program, StatementId, Tree};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependencies {
    /// Equal for two versions of a goal and its program whose runs must give the same result.
    pub fingerprint: u64,
    /// The assertions with errors that seem meant to define something that the goal reaches.
    pub broken: Vec<StatementId>,
}

impl Program {
    pub fn dependencies(&self, goal: &Goal) -> Dependencies {
        let mut walk =
            Walk { program: self, goal, hasher: DefaultHasher::new(), seen: FxHashSet::default(), todo: Vec::new() };
        let mut assertions: FxHashMap<StatementId, usize> = FxHashMap::default();
        if let Some(tree) = goal.tree() {
            walk.visit(tree);
        }
        while let Some((name, arity)) = walk.todo.pop() {
            let clauses = self.clauses(name, arity);
            clauses.len().hash(&mut walk.hasher);
            for clause in clauses {
                let Some(logic) = self.logic(clause.assertion) else { continue };
                // Numbered as they are met, since their places in the file change with every new item above them.
                let unmet = assertions.len();
                let number = *assertions.entry(clause.assertion).or_insert(unmet);
                (number, clause.definition.head).hash(&mut walk.hasher);
                if number == unmet {
                    walk.visit(&logic.tree);
                }
            }
        }
        let reached: FxHashSet<&Name> = walk.seen.iter().map(|&(name, _)| name).collect();
        Dependencies { fingerprint: walk.hasher.finish(), broken: self.broken_assertions_about(&reached) }
    }

    fn broken_assertions_about(&self, names: &FxHashSet<&Name>) -> Vec<StatementId> {
        let broken = (self.statements_in(|block| !block.is_quiet))
            .filter(|&(id, statement)| statement.kind == ItemKind::Assertion && self.logic(id).is_none());
        let can_be_head = |name: &Name| self.category(name) != Some(Category::Variable);
        let about = broken.filter(|&(id, statement)| {
            let text = statement.body.text(self.block(id).text());
            probable_heads(text, self.operators(), can_be_head).iter().any(|name| names.contains(name))
        });
        about.map(|(id, _)| id).collect()
    }
}

struct Walk<'a> {
    program: &'a Program,
    goal: &'a Goal,
    hasher: DefaultHasher,
    seen: FxHashSet<(&'a Name, usize)>,
    todo: Vec<(&'a Name, usize)>,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, tree: &'a Tree) {
        tree.variables().hash(&mut self.hasher);
        for node in tree.nodes() {
            let arity = tree.children(node).len();
            (tree.kind(node), arity).hash(&mut self.hasher);
            if let Some(name) = tree.kind(node).name()
                && self.seen.insert((name, arity))
            {
                (self.goal.spelling(self.program, name), self.program.operators().get(name)).hash(&mut self.hasher);
                self.todo.push((name, arity));
            }
        }
    }
}
