//! Cuts a program into parts that cannot bear on each other.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use tablog_analysis::core::Tree;
use tablog_analysis::{Program, StatementId};

use crate::contested::{Signatures, signature};
use crate::library::is_library_predicate;
use crate::task::{Budget, Spent};
use crate::terms::Signature;

/// Some predicates, with all the assertions that define them. These use no other predicate.
#[derive(Clone, Default)]
pub(crate) struct Part {
    pub predicates: FxHashSet<Signature>,
    pub assertions: BTreeSet<StatementId>,
}

impl Part {
    pub fn absorb(&mut self, other: Part) {
        self.predicates.extend(other.predicates);
        self.assertions.extend(other.assertions);
    }
}

/// The least parts that hold these predicates and share none.
pub(crate) async fn parts(program: &Program, seeds: &Signatures, budget: &Budget) -> Result<Vec<Part>, Spent> {
    let mut owners: FxHashMap<Signature, usize> = FxHashMap::default();
    let mut merged = UnionFind::<usize>::new(seeds.len());
    let mut pieces = Vec::new();
    for (index, seed) in seeds.iter().enumerate() {
        let (mut piece, mut todo) = (Part::default(), vec![seed.clone()]);
        while let Some(predicate) = todo.pop() {
            if is_library_predicate(program, &predicate) {
                continue;
            }
            if let Some(&owner) = owners.get(&predicate) {
                merged.union(owner, index);
                continue;
            }
            for clause in program.clauses(&predicate.0, predicate.1) {
                if piece.assertions.insert(clause.assertion) {
                    let tree = &program.core_clause(clause).statement.tree;
                    budget.spend(tree.nodes().len()).await?;
                    todo.extend(predicates(tree).filter(|used| *used != predicate));
                }
            }
            owners.insert(predicate.clone(), index);
            piece.predicates.insert(predicate);
        }
        pieces.push(piece);
    }
    let mut parts: BTreeMap<usize, Part> = BTreeMap::new();
    for (index, piece) in pieces.into_iter().enumerate() {
        parts.entry(merged.find_mut(index)).or_default().absorb(piece);
    }
    Ok(parts.into_values().collect())
}

/// With the sorts of its variables, which come last.
pub(crate) fn predicates(tree: &Tree) -> impl Iterator<Item = Signature> {
    let sorts = tree.nodes().take(tree.nodes().len() - tree.subtree(tree.root()).len());
    tree.subtree(tree.root()).chain(sorts).filter_map(|node| signature(tree, node))
}
