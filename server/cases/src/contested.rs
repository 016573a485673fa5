//! Which predicates have definitions that might contradict each other.
//!
//! Any other predicate can be given a meaning that satisfies its definitions, whatever the rest of the program means. So
//! its definitions matter only where it is used.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;
use tablog_analysis::core::{Clause, Formula, Node, Term, Tree};
use tablog_analysis::{Effect, NodeId, Program};

use crate::task::{Budget, Spent};
use crate::terms::Signature;

/// More heads than this are not compared in pairs.
const MOST_PAIRS: usize = 2_000;

pub(crate) type Signatures = IndexSet<Signature, FxBuildHasher>;

pub(crate) async fn contested(program: &Program, budget: &Budget) -> Result<Signatures, Spent> {
    let mut refutable = Signatures::default();
    let denials: Vec<_> = program.denials().filter(|id| !program.is_library(id.file)).collect();
    for statement in denials.into_iter().filter_map(|id| program.core(id)) {
        budget.spend(statement.definitions.len()).await?;
        let heads = statement.definitions.iter().filter(|definition| definition.effect.can_refute());
        let predicates = heads.filter_map(|definition| signature(&statement.tree, definition.head));
        refutable.extend(predicates.filter(|(name, _)| !program.is_closed(name)));
    }

    let mut is_contested = Vec::new();
    let mut rewrites_to = DiGraph::<(), ()>::new();
    refutable.iter().for_each(|_| _ = rewrites_to.add_node(()));
    for (index, predicate) in refutable.iter().enumerate() {
        let clauses = program.clauses(&predicate.0, predicate.1);
        budget.spend(clauses.len()).await?;
        let clauses: &Vec<Clause> = &clauses.iter().map(|clause| program.core_clause(clause)).collect();
        is_contested.push(may_overlap(clauses) || !rewrites_soundly(predicate, clauses));
        for (tree, _, to) in rewritings(clauses) {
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
    if let Node::Formula(Formula::Atom(name)) = tree.kind(node) {
        Some((name.clone(), tree.children(node).len()))
    } else {
        None
    }
}

/// Each with its head and its right side.
fn rewritings<'a>(clauses: &'a [Clause]) -> Vec<(&'a Tree, NodeId, NodeId)> {
    let rewriting = |clause: &'a Clause| match clause.definition.effect {
        Effect::Rewrites { to, .. } => Some((&clause.statement.tree, clause.definition.head, to)),
        _ => None,
    };
    clauses.iter().filter_map(rewriting).collect()
}

/// Whether two definitions might give one atom different truths.
fn may_overlap(clauses: &[Clause]) -> bool {
    if clauses.iter().all(|clause| clause.definition.effect == Effect::Holds(false)) {
        return false;
    }
    let refuting: Vec<&Clause> = clauses.iter().filter(|clause| clause.definition.effect.can_refute()).collect();
    let clash = |a: &Clause, b: &Clause| {
        let agree = [a, b].iter().all(|clause| clause.definition.effect == Effect::Holds(false));
        !std::ptr::eq(a, b)
            && !agree
            && may_be_equal((&a.statement.tree, a.definition.head), (&b.statement.tree, b.definition.head))
    };
    refuting.len() * clauses.len() > MOST_PAIRS || refuting.iter().any(|a| clauses.iter().any(|b| clash(a, b)))
}

fn may_be_equal((left, a): (&Tree, NodeId), (right, b): (&Tree, NodeId)) -> bool {
    let is_open = |tree: &Tree, node| tree.variable(node).is_some() || computes(tree, node);
    if is_open(left, a) || is_open(right, b) {
        return true;
    }
    let (xs, ys) = (left.children(a), right.children(b));
    let compared = match (left.kind(a), right.kind(b)) {
        (&Node::Term(Term::List { has_tail: x_tail }), &Node::Term(Term::List { has_tail: y_tail })) => {
            let (x_items, y_items) = (xs.len() - usize::from(x_tail), ys.len() - usize::from(y_tail));
            if (x_items < y_items && !x_tail) || (y_items < x_items && !y_tail) {
                return false;
            }
            x_items.min(y_items)
        }
        (x, y) if x == y && xs.len() == ys.len() => xs.len(),
        _ => return false,
    };
    xs.iter().zip(ys).take(compared).all(|(&x, &y)| may_be_equal((left, x), (right, y)))
}

/// Whether an atom fixes the right side of its rewriting, and one argument shrinks at each recursive call.
fn rewrites_soundly(predicate: &Signature, clauses: &[Clause]) -> bool {
    let mut shrinking: Vec<usize> = (0..predicate.1).collect();
    for (tree, head, to) in rewritings(clauses) {
        let given = tree.variables_in(head);
        if tree.subtree(head).any(|node| computes(tree, node))
            || tree.variables_in(to).iter().any(|variable| given.binary_search(variable).is_err())
        {
            return false;
        }
        for call in tree.subtree(to).filter(|&node| signature(tree, node).as_ref() == Some(predicate)) {
            shrinking.retain(|&position| {
                let (whole, part) = (tree.children(head)[position], tree.variable(tree.children(call)[position]));
                tree.variable(whole) != part && part.is_some_and(|part| tree.variables_in(whole).contains(&part))
            });
            if shrinking.is_empty() {
                return false;
            }
        }
    }
    true
}

pub(crate) fn computes(tree: &Tree, node: NodeId) -> bool {
    match tree.kind(node) {
        Node::Term(Term::Range | Term::Comprehension(_) | Term::Primitive(_)) => true,
        Node::Term(Term::Call(_) | Term::Arithmetic(_) | Term::If | Term::Local { .. }) => true,
        Node::Term(Term::Variable(_) | Term::Integer(_) | Term::List { .. } | Term::Constructor(_))
        | Node::Formula(_) => false,
    }
}
