//! Finds the variables that a quantifier or a comprehension has to list, and cannot.
//!
//! It walks the plan that the engine follows. Where that is stuck, `∀x F` may still be proved with nothing assumed of `x`.

use rustc_hash::FxHashSet;
use tablog_syntax::{Name, Quantifier, Span};

use super::generic::may_be_refuted;
use crate::core::listing::{Conjunct, Conjunction, Source, Step};
use crate::core::{self, Formula};
use crate::{Clause, Effect, Kind, Logic, NodeId, Polarity, Program};

/// In nodes looked at, for one statement. Each `∨` doubles a plan.
const MOST_WORK: usize = 200_000;
/// More clauses are not looked through after each edit.
const MOST_CLAUSES: usize = 10_000;
const MOST_LISTERS_TRIED: usize = 16;
const MOST_OBSTACLES: usize = 100;

pub(crate) struct Obstacle {
    pub variable: u32,
    /// The quantifier or the comprehension.
    pub binder: Span,
    /// The conjunct that needs the variable. Without one, it is a solution that does.
    pub conjunct: Option<Span>,
    /// The predicate of that conjunct, if it would list the variable once it is closed.
    pub open: Option<Name>,
    /// A later conjunct that would list the variable.
    pub lister: Option<Span>,
}

/// A place where a plan is stuck, or relies on an open predicate.
struct Stop {
    conjunction: Conjunction,
    variable: u32,
    literal: Option<Conjunct>,
    is_open: bool,
}

/// Whether [`obstacles`] may find one. It depends only on the declarations and arities of what the statement calls.
pub(crate) fn may_have_obstacle(program: &Program, logic: &Logic) -> bool {
    let listed = listed_binders(logic, |_| false);
    !listed.is_empty() && {
        let core = program.core_of(logic);
        let mut walk = Walk { program, tree: &core.tree, work_left: MOST_WORK };
        plans(&core.tree, &listed).any(|(_, plan)| !walk.stops(plan).is_empty())
    }
}

/// The first of each quantifier and comprehension, the outer ones first.
pub(crate) fn obstacles(program: &Program, logic: &Logic) -> Vec<Obstacle> {
    let (listed, core) = (listed_binders(logic, |name| program.is_closed(name)), program.core_of(logic));
    let tree = &core.tree;
    let mut walk = Walk { program, tree, work_left: MOST_WORK };
    let obstacle = |(binder, plan): (NodeId, Conjunction)| {
        let is_quantifier = matches!(tree.kind(binder), core::Node::Formula(_));
        let stop = walk.stops(plan).into_iter().find(|stop| {
            walk.is_blocked(stop) && !(is_quantifier && may_be_refuted(program, tree, &stop.conjunction))
        })?;
        let lister = walk.lister(&stop);
        let needed = stop.literal.map_or_else(Vec::new, |it| stop.conjunction.unlisted_in(tree, it.node));
        let given = lister.map_or_else(Vec::new, |it| tree.variables_in(it.node));
        Some(Obstacle {
            variable: needed.into_iter().find(|variable| given.contains(variable)).unwrap_or(stop.variable),
            binder: tree.span(binder),
            conjunct: stop.literal.map(|literal| tree.span(literal.node)),
            open: walk.open_predicate(&stop).cloned(),
            lister: lister.map(|lister| tree.span(lister.node)),
        })
    };
    plans(tree, &listed).filter_map(obstacle).take(MOST_OBSTACLES).collect()
}

fn plans<'a>(tree: &'a core::Tree, listed: &'a FxHashSet<Span>) -> impl Iterator<Item = (NodeId, Conjunction)> + 'a {
    let binders = tree.nodes().rev().filter(|&node| tree.bound(node).is_some() && listed.contains(&tree.span(node)));
    binders.map(|binder| (binder, Conjunction::of(tree, binder)))
}

/// The comprehensions, each `∀` that may have to be proved, and each `∃` that may have to be refuted.
fn listed_binders(logic: &Logic, is_closed: impl Fn(&Name) -> bool) -> FxHashSet<Span> {
    let tree = &logic.tree;
    let polarity = |node: NodeId| {
        // The right side of a closed predicate's `≡` is only ever used to prove that.
        let next = logic.definitions.partition_point(|definition| definition.node < node);
        let one_way = logic.definitions.get(next).and_then(|definition| match definition.effect {
            Effect::Rewrites { to, negated } if tree.contains(to, node) => {
                tree.kind(definition.head).name().is_some_and(&is_closed).then_some(negated)
            }
            _ => None,
        });
        let (start, skipped) = match one_way {
            Some(negated) => (if negated { Polarity::Positive } else { Polarity::Negative }, 1),
            None => (logic.polarity(), 0),
        };
        tree.flips(node).into_iter().skip(skipped).fold(start, Polarity::after)
    };
    let is_listed = |&node: &NodeId| match tree.kind(node) {
        Kind::Quantified(Quantifier::All) => polarity(node) != Polarity::Positive,
        Kind::Quantified(Quantifier::Some) => polarity(node) != Polarity::Negative,
        kind => matches!(kind, Kind::Comprehension(_)),
    };
    tree.nodes().filter(is_listed).map(|node| tree.span(node)).collect()
}

struct Walk<'a> {
    program: &'a Program,
    tree: &'a core::Tree,
    work_left: usize,
}

impl<'a> Walk<'a> {
    /// From left to right. It leaves out those that it has no time for.
    fn stops(&mut self, plan: Conjunction) -> Vec<Stop> {
        let (mut stops, mut todo) = (Vec::new(), vec![plan]);
        while let Some(conjunction) = todo.pop().filter(|next| self.pay_for(next)) {
            match conjunction.rough_step(self.program, self.tree) {
                Step::Done => {}
                Step::Test(_, rest) => todo.push(rest),
                Step::Split(sides) => todo.extend(sides.into_iter().rev()),
                Step::Stuck(variable, literal) => stops.push(Stop { conjunction, variable, literal, is_open: false }),
                Step::List { source: Source::Distinct(inner), rest, .. } => todo.extend([rest, inner]),
                Step::List { source: Source::Candidates(node), variables, rest } => {
                    let literal = Some(Conjunct { node, sign: true });
                    stops.push(Stop { conjunction, variable: variables[0], literal, is_open: true });
                    todo.push(rest);
                }
                Step::List { rest, .. } => todo.push(rest),
            }
        }
        stops
    }

    fn pay_for(&mut self, conjunction: &Conjunction) -> bool {
        let size: usize = conjunction.conjuncts.iter().map(|it| self.tree.subtree(it.node).len()).sum();
        self.work_left = self.work_left.saturating_sub(1 + size);
        self.work_left > 0
    }

    fn open_predicate(&self, stop: &Stop) -> Option<&'a Name> {
        let atom = stop.literal.filter(|_| stop.is_open)?.node;
        if let Formula::Atom(name) = self.tree.formula(atom) { Some(name) } else { None }
    }

    /// An open atom lists its answers only if the program refutes it for all other values.
    fn is_blocked(&self, stop: &Stop) -> bool {
        let Some((name, literal)) = self.open_predicate(stop).zip(stop.literal) else { return true };
        let (program, arguments) = (self.program, self.tree.children(literal.node));
        let refutes_few = |clause: &Clause| {
            let tree = program.tree(clause);
            let is_ground = |term: NodeId| !tree.subtree(term).any(|it| matches!(tree.kind(it), Kind::Variable(_)));
            let mut pairs = tree.children(clause.definition.head).iter().zip(arguments);
            !clause.definition.effect.can_refute()
                || pairs
                    .any(|(&own, &given)| is_ground(own) && !stop.conjunction.unlisted_in(self.tree, given).is_empty())
        };
        let clauses = program.clauses(name, arguments.len());
        // A predicate without clauses has another warning.
        !clauses.is_empty()
            && !program.may_be_defined_elsewhere(name, arguments.len())
            && (program.can_never_be(name, arguments.len(), false)
                || (clauses.len() <= MOST_CLAUSES && clauses.iter().all(refutes_few)))
    }

    /// A later conjunct that would clear the way if it came first.
    fn lister(&mut self, stop: &Stop) -> Option<Conjunct> {
        let (tree, stuck) = (self.tree, stop.literal.filter(|literal| !literal.is_sort(self.tree))?);
        let flat: Vec<Conjunct> = stop.conjunction.conjuncts.iter().flat_map(|it| it.flattened(tree)).collect();
        let helps = |&place: &usize| {
            let mut moved = stop.conjunction.clone();
            moved.conjuncts.clone_from(&flat);
            moved.conjuncts[..=place].rotate_right(1);
            let is_at_either =
                |stop: &&Stop| stop.literal.is_some_and(|it| it == stuck || tree.contains(flat[place].node, it.node));
            let stops = self.stops(moved);
            self.work_left > 0 && !stops.iter().filter(is_at_either).any(|stop| self.is_blocked(stop))
        };
        (1..flat.len())
            .take(MOST_LISTERS_TRIED)
            .filter(|&place| !flat[place].is_sort(tree))
            .find(helps)
            .map(|place| flat[place])
    }
}
