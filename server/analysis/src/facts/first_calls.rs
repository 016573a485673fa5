//! Finds left recursion: predicates whose first conditions lead back to them, with a new variable and nothing smaller.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use tablog_syntax::{Connective, Name, Quantifier};

use crate::{Clause, Effect, Kind, NodeId, Program, StatementId, Tree};

/// One for each set of predicates that lead to each other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LeftRecursion {
    pub assertion: StatementId,
    /// The atom with the new variable.
    pub call: NodeId,
    /// What that assertion defines.
    pub name: Name,
    /// All of the set. Any of them may be left in a cycle when another is edited.
    members: Vec<Name>,
}

/// A name, an arity, and the truth that is wanted.
type Wanted<'a> = (&'a Name, usize, bool);

struct Call {
    assertion: StatementId,
    atom: NodeId,
    has_new_variable: bool,
}

/// A cycle that is new goes through a name that has changed, so only those and the known ones are searched from.
pub(crate) fn left_recursions<'a>(
    program: &'a Program,
    changed: impl Iterator<Item = &'a Name>,
    known: &'a [LeftRecursion],
) -> Vec<LeftRecursion> {
    let mut graph = DiGraph::<Wanted, Call>::new();
    let mut nodes: FxHashMap<Wanted, NodeIndex> = FxHashMap::default();
    let mut node = |graph: &mut DiGraph<_, _>, wanted| *nodes.entry(wanted).or_insert_with(|| graph.add_node(wanted));
    for name in changed.chain(known.iter().flat_map(|recursion| &recursion.members)) {
        for (arity, truth) in program.arities(name).iter().flat_map(|(arity, _)| [(*arity, true), (*arity, false)]) {
            node(&mut graph, (name, arity, truth));
        }
    }
    let mut caller = NodeIndex::new(0);
    while let Some(&(name, arity, truth)) = graph.node_weight(caller) {
        for clause in program.clauses(name, arity).iter().filter(|_| program.tabling(name).is_none()) {
            for (callee, call) in calls(program, clause, truth) {
                let callee = node(&mut graph, callee);
                graph.add_edge(caller, callee, call);
            }
        }
        caller = NodeIndex::new(caller.index() + 1);
    }

    let mut found: Vec<LeftRecursion> =
        kosaraju_scc(&graph).iter().filter_map(|set| in_component(&graph, set)).collect();
    found.sort_unstable();
    found.dedup_by_key(|recursion| (recursion.assertion, recursion.call));
    found
}

fn in_component(graph: &DiGraph<Wanted, Call>, component: &[NodeIndex]) -> Option<LeftRecursion> {
    use petgraph::visit::EdgeRef;
    let inside: FxHashSet<NodeIndex> = component.iter().copied().collect();
    let edges = component.iter().flat_map(|&node| graph.edges(node));
    let cyclic = edges.filter(|edge| edge.weight().has_new_variable && inside.contains(&edge.target()));
    let first = cyclic.min_by_key(|edge| (edge.weight().assertion, edge.weight().atom, graph[edge.source()].0))?;
    let members = component.iter().map(|&node| graph[node].0.clone()).collect();
    let (name, Call { assertion, atom, .. }) = (graph[first.source()].0.clone(), first.weight());
    Some(LeftRecursion { assertion: *assertion, call: *atom, name, members })
}

/// What a clause may ask first, if it is used for this truth, but for the calls with a smaller argument.
fn calls<'a>(program: &'a Program, clause: &Clause, truth: bool) -> Vec<(Wanted<'a>, Call)> {
    let definition = clause.definition;
    let conclusion = match definition.effect {
        Effect::Holds(given) if given == truth => None,
        Effect::Rewrites { to, negated } => Some((to, truth != negated)),
        _ => return Vec::new(),
    };
    let tree = program.tree(clause);
    let condition = definition.conditions(tree).next().map(|condition| (condition.node, condition.wanted));
    let Some(first) = condition.or(conclusion) else { return Vec::new() };
    let variables =
        |node: NodeId| tree.subtree(node).map(|it| tree.kind(it)).filter(|it| matches!(it, Kind::Variable(_)));
    let given: FxHashSet<&Kind> = variables(definition.head).collect();
    let compound = tree.children(definition.head).iter().filter(|&&argument| !tree.children(argument).is_empty());
    let parts: FxHashSet<&Kind> = compound.flat_map(|&argument| variables(argument)).collect();
    let is_smaller = |&argument: &NodeId| match tree.kind(argument) {
        Kind::Variable(_) => parts.contains(tree.kind(argument)),
        // A call may well be, and so may arithmetic.
        _ => program.is_computed(tree, argument),
    };
    let call = |(atom, wanted): (NodeId, bool)| {
        let (name, arguments) = (tree.kind(atom).name()?, tree.children(atom));
        let has_new_variable = variables(atom).any(|variable| !given.contains(variable));
        let call = Call { assertion: clause.assertion, atom, has_new_variable };
        // The loop check cuts a call without variables when it comes again.
        let may_go_on = variables(atom).next().is_some() && !arguments.iter().any(is_smaller);
        may_go_on.then(|| ((name, arguments.len(), wanted || program.is_closed(name)), call))
    };
    first_atoms(tree, first).into_iter().filter_map(call).collect()
}

/// The atoms that a formula asks for before anything else has had to hold.
fn first_atoms(tree: &Tree, formula: (NodeId, bool)) -> Vec<(NodeId, bool)> {
    let (mut atoms, mut todo) = (Vec::new(), vec![formula]);
    while let Some((node, wanted)) = todo.pop() {
        let children = tree.children(node);
        match (tree.implication(node), tree.kind(node), wanted) {
            (Some((antecedent, consequent)), _, true) => todo.extend([(antecedent, false), (consequent, true)]),
            (Some((antecedent, _)), _, false) => todo.push((antecedent, true)),
            (_, Kind::Predicate(_), _) => atoms.push((node, wanted)),
            (_, Kind::Not, _) => todo.push((children[0], !wanted)),
            (_, Kind::Connected(Connective::And), true) | (_, Kind::Connected(Connective::Or), false) => {
                todo.push((children[0], wanted))
            }
            (_, Kind::Connected(Connective::And | Connective::Or), _) => {
                todo.extend(children.iter().map(|&child| (child, wanted)))
            }
            (_, Kind::Connected(_) | Kind::IfFormula, _) => todo.extend([(children[0], true), (children[0], false)]),
            // One that lists its values is undefined if it meets itself, and does not go on.
            (_, Kind::Quantified(quantifier), _) if (*quantifier == Quantifier::Some) == wanted => {
                let first = children.iter().copied().find(|&child| tree.kind(child).is_formula());
                todo.extend(first.map(|first| (first, wanted || tree.is_range_of_quantifier(first))))
            }
            _ => {}
        }
    }
    atoms
}
