//! Which predicates have definitions that might contradict each other.
//!
//! Any other predicate can be given a meaning that satisfies its definitions, whatever the rest of the program means. So
//! its definitions matter only where it is used.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashSet};
use tablog_analysis::{Clause, Effect, Kind, NodeId, Program, Tree};

use crate::task::{Budget, Spent};
use crate::terms::Signature;

/// More heads than this are not compared in pairs.
const MOST_PAIRS: usize = 2_000;

pub(crate) type Signatures = IndexSet<Signature, FxBuildHasher>;

pub(crate) async fn contested(program: &Program, budget: &Budget) -> Result<Signatures, Spent> {
    let mut refutable = Signatures::default();
    let denials: Vec<_> = program.denials().collect();
    for logic in denials.into_iter().filter_map(|id| program.logic(id)) {
        budget.spend(logic.definitions.len()).await?;
        let heads = logic.definitions.iter().filter(|definition| definition.effect.can_refute());
        let predicates = heads.filter_map(|definition| signature(&logic.tree, definition.head));
        refutable.extend(predicates.filter(|(name, _)| !program.is_closed(name)));
    }

    let mut is_contested = Vec::new();
    let mut rewrites_to = DiGraph::<(), ()>::new();
    refutable.iter().for_each(|_| _ = rewrites_to.add_node(()));
    for (index, predicate) in refutable.iter().enumerate() {
        let clauses = program.clauses(&predicate.0, predicate.1);
        budget.spend(clauses.len()).await?;
        is_contested.push(may_overlap(program, clauses) || !rewrites_soundly(program, predicate, clauses));
        for (tree, _, to) in rewritings(program, clauses) {
            let used = tree.subtree(to).filter_map(|node| refutable.get_index_of(&signature(tree, node)?));
            for other in used.filter(|&other| other != index) {
                rewrites_to.add_edge(NodeIndex::new(index), NodeIndex::new(other), ());
            }
        }
    }
    for member in kosaraju_scc(&rewrites_to).into_iter().filter(|cycle| cycle.len() > 1).flatten() {
        is_contested[member.index()] = true;
    }
    Ok(refutable.into_iter().zip(is_contested).filter_map(|(predicate, is)| is.then_some(predicate)).collect())
}

pub(crate) fn signature(tree: &Tree, node: NodeId) -> Option<Signature> {
    if let Kind::Predicate(name) = tree.kind(node) { Some((name.clone(), tree.children(node).len())) } else { None }
}

/// Each with its head and its right side.
fn rewritings<'a>(program: &'a Program, clauses: &[Clause]) -> Vec<(&'a Tree, NodeId, NodeId)> {
    let rewriting = |clause: &Clause| match clause.definition.effect {
        Effect::Rewrites { to, .. } => Some((program.tree(clause), clause.definition.head, to)),
        _ => None,
    };
    clauses.iter().filter_map(rewriting).collect()
}

/// Whether two definitions might give one atom different truths.
fn may_overlap(program: &Program, clauses: &[Clause]) -> bool {
    if clauses.iter().all(|clause| clause.definition.effect == Effect::Holds(false)) {
        return false;
    }
    let refuting: Vec<&Clause> = clauses.iter().filter(|clause| clause.definition.effect.can_refute()).collect();
    let head = |clause: &Clause| (program.tree(clause), clause.definition.head);
    let clash = |a: &Clause, b: &Clause| {
        let agree = [a, b].iter().all(|clause| clause.definition.effect == Effect::Holds(false));
        a != b && !agree && may_be_equal(program, head(a), head(b))
    };
    refuting.len() * clauses.len() > MOST_PAIRS || refuting.iter().any(|a| clauses.iter().any(|b| clash(a, b)))
}

/// Whether two of a function's equations might fit one call.
pub(crate) fn equations_may_overlap(program: &Program, clauses: &[Clause]) -> bool {
    let fit_one_call = |a: &Clause, b: &Clause| {
        let (left, right) = (program.tree(a), program.tree(b));
        let mut pairs = left.children(a.definition.head).iter().zip(right.children(b.definition.head));
        pairs.all(|(&x, &y)| may_be_equal(program, (left, x), (right, y)))
    };
    clauses.first().is_some_and(|clause| matches!(clause.definition.effect, Effect::Equals(_)))
        && (clauses.len().pow(2) > MOST_PAIRS
            || clauses.iter().enumerate().any(|(index, a)| clauses[..index].iter().any(|b| fit_one_call(a, b))))
}

fn may_be_equal(program: &Program, (left, a): (&Tree, NodeId), (right, b): (&Tree, NodeId)) -> bool {
    let is_open = |tree: &Tree, node| matches!(tree.kind(node), Kind::Variable(_)) || computes(program, tree, node);
    if is_open(left, a) || is_open(right, b) {
        return true;
    }
    let (xs, ys) = (left.children(a), right.children(b));
    let compared = match (left.kind(a), right.kind(b)) {
        (&Kind::List { has_tail: x_tail }, &Kind::List { has_tail: y_tail }) => {
            let (x_items, y_items) = (xs.len() - usize::from(x_tail), ys.len() - usize::from(y_tail));
            if (x_items < y_items && !x_tail) || (y_items < x_items && !y_tail) {
                return false;
            }
            x_items.min(y_items)
        }
        (x, y) if x == y && xs.len() == ys.len() => xs.len(),
        _ => return false,
    };
    xs.iter().zip(ys).take(compared).all(|(&x, &y)| may_be_equal(program, (left, x), (right, y)))
}

fn computes(program: &Program, tree: &Tree, node: NodeId) -> bool {
    match tree.kind(node) {
        Kind::Function(name) => !program.clauses(name, tree.children(node).len()).is_empty(),
        kind => matches!(kind, Kind::Arithmetic(_) | Kind::IfTerm),
    }
}

/// Whether an atom fixes the right side of its rewriting, and one argument shrinks at each recursive call.
fn rewrites_soundly(program: &Program, predicate: &Signature, clauses: &[Clause]) -> bool {
    let variables = |tree: &Tree, node| -> FxHashSet<Kind> {
        tree.subtree(node).map(|inner| tree.kind(inner)).filter(|it| matches!(it, Kind::Variable(_))).cloned().collect()
    };
    let mut shrinking: Vec<usize> = (0..predicate.1).collect();
    for (tree, head, to) in rewritings(program, clauses) {
        if tree.subtree(head).any(|node| computes(program, tree, node))
            || !variables(tree, to).is_subset(&variables(tree, head))
        {
            return false;
        }
        for call in tree.subtree(to).filter(|&node| signature(tree, node).as_ref() == Some(predicate)) {
            shrinking.retain(|&position| {
                let (whole, part) = (tree.children(head)[position], tree.kind(tree.children(call)[position]));
                tree.kind(whole) != part && variables(tree, whole).contains(part)
            });
            if shrinking.is_empty() {
                return false;
            }
        }
    }
    true
}
