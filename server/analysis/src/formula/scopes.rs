//! Which variables each quantifier and comprehension binds.
//!
//! A quantifier names its own. In `[[x, {y | parent(x, y)}] | person(x)]` nothing is named, and the places decide: `y` belongs
//! to the inner comprehension, and `x` to the outer one. An `x` outside both would make it the whole statement's.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Kind, NodeId, Tree};

impl Tree {
    /// The variable nodes at which a quantifier names its variables.
    pub fn binders(&self, quantifier: NodeId) -> impl Iterator<Item = (NodeId, u32)> {
        let children = self.children(quantifier);
        children[..children.len() - 1].iter().filter_map(|&binder| {
            let name = self.children(binder).first().copied().unwrap_or(binder);
            if let Kind::Variable(variable) = self.kind(name) { Some((name, *variable)) } else { None }
        })
    }

    /// The variables of each quantifier, and of each comprehension that has any, in the order of the text.
    pub fn bound_variables(&self) -> FxHashMap<NodeId, Vec<u32>> {
        let quantifiers = self.nodes().filter(|&node| matches!(self.kind(node), Kind::Quantified(_)));
        let mut bound: FxHashMap<NodeId, Vec<u32>> =
            quantifiers.map(|node| (node, self.binders(node).map(|(_, variable)| variable).collect())).collect();
        if self.nodes().any(|node| matches!(self.kind(node), Kind::Comprehension(_))) {
            self.add_local_variables(&mut bound);
        }
        bound
    }

    fn add_local_variables(&self, bound: &mut FxHashMap<NodeId, Vec<u32>>) {
        // The innermost comprehension around each node.
        let mut around: Vec<Option<NodeId>> = vec![None; self.nodes().len()];
        for parent in self.nodes().rev() {
            let is_comprehension = matches!(self.kind(parent), Kind::Comprehension(_));
            let inside = if is_comprehension { Some(parent) } else { around[parent.index()] };
            self.children(parent).iter().for_each(|child| around[child.index()] = inside);
        }

        let quantified: FxHashSet<u32> = bound.values().flatten().copied().collect();
        let occurrence = |node: NodeId| match self.kind(node) {
            Kind::Variable(variable) if !quantified.contains(variable) => Some((*variable, around[node.index()])),
            _ => None,
        };
        let mut places = FxHashSet::default();
        let first_occurrences: Vec<_> = self.nodes().filter_map(occurrence).filter(|&it| places.insert(it)).collect();
        for (variable, comprehension) in first_occurrences {
            let Some(comprehension) = comprehension else { continue };
            let mut outer = std::iter::successors(Some(around[comprehension.index()]), |place| {
                place.map(|comprehension| around[comprehension.index()])
            });
            if !outer.any(|place| places.contains(&(variable, place))) {
                bound.entry(comprehension).or_default().push(variable);
            }
        }
    }
}
