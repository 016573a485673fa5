//! Finds the equations of a function that are worth comparing.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_syntax::Name;

use crate::formula::pattern::{Pattern, Unifier};
use crate::program::outline::{Constructors, Outline};
use crate::{Category, Clause, Effect, Kind, NodeId, Program, Tree};

/// Beyond so many, a long table would take quadratic time.
const MOST_COMPARED: usize = 64;

/// Calls `visit` with each of a name's equations that may overlap with unconditional ones before it: with the
/// equation, whether it is unconditional itself, and those.
pub(crate) fn each_with_earlier<'a>(
    program: &'a Program,
    name: &Name,
    mut visit: impl FnMut(&PlainEquation<'a>, bool, &[&PlainEquation<'a>]),
) {
    let outlines = program.clauses.equations.get(name);
    let equations: Vec<OnceCell<Option<Box<PlainEquation>>>> = outlines.iter().map(|_| OnceCell::new()).collect();
    let equation = |index: usize| {
        let build = || PlainEquation::of_head(program, &outlines[index].clause, index).map(Box::new);
        equations[index].get_or_init(build).as_deref()
    };
    for (arity, clauses) in program.arities(name).iter().filter(|(_, clauses)| clauses.len() > 1) {
        let (mut earlier, mut rivals) = (Earlier::default(), Vec::new());
        earlier.ground.reserve(clauses.len());
        for (index, outline) in outlines.iter().enumerate().filter(|(_, outline)| outline.arity as usize == *arity) {
            if earlier.add_if_alone(index, outline) {
                continue;
            }
            rivals.clear();
            rivals.extend(earlier.rivals(outline).filter_map(equation));
            if let Some(later) = (!rivals.is_empty()).then(|| equation(index)).flatten() {
                visit(later, outline.is_unconditional, &rivals);
            }
            if outline.is_unconditional {
                earlier.add(index, outline);
            }
        }
    }
}

/// The indexes of the unconditional equations so far.
#[derive(Default)]
struct Earlier {
    /// The first with each head.
    ground: FxHashMap<u64, usize>,
    first: Vec<(usize, Constructors)>,
    first_with_variables: Vec<(usize, Constructors)>,
}

impl Earlier {
    /// Takes the next row of a long table with one look-up.
    fn add_if_alone(&mut self, index: usize, outline: &Outline) -> bool {
        let is_table = self.first.len() == MOST_COMPARED && self.first_with_variables.is_empty();
        let head = outline.ground_head.filter(|_| is_table && outline.is_unconditional);
        head.is_some_and(|head| *self.ground.entry(head).or_insert(index) == index)
    }

    fn rivals(&self, outline: &Outline) -> impl Iterator<Item = usize> {
        let (same, others) = match outline.ground_head {
            Some(head) => (self.ground.get(&head).copied(), &self.first_with_variables),
            None => (None, &self.first),
        };
        let others = others.iter().filter(|(_, other)| other.may_overlap(outline.constructors));
        same.into_iter().chain(others.map(|&(index, _)| index))
    }

    fn add(&mut self, index: usize, outline: &Outline) {
        let note =
            |list: &mut Vec<_>| list.extend((list.len() < MOST_COMPARED).then_some((index, outline.constructors)));
        note(&mut self.first);
        match outline.ground_head {
            Some(head) => _ = self.ground.entry(head).or_insert(index),
            None => note(&mut self.first_with_variables),
        }
    }
}

/// Whether two of a name's equations may fit one call, conditions aside. In doubt, they may.
fn may_overlap(program: &Program, name: &Name) -> bool {
    let overlap = |clauses: &[Clause]| {
        let plain = clauses.iter().zip(0..).map(|(clause, number)| PlainEquation::of_head(program, clause, number));
        let Some(equations) = plain.collect::<Option<Vec<_>>>() else { return true };
        let (ground, open): (Vec<&Pattern>, Vec<&Pattern>) =
            equations.iter().map(|equation| &equation.head).partition(|head| head.is_ground());
        let meets_another = |(index, head): (usize, &&Pattern)| {
            open[..index].iter().chain(&ground).any(|other| Unifier::of(head, other).is_some())
        };
        ground.iter().collect::<FxHashSet<_>>().len() < ground.len()
            || open.len() > MOST_COMPARED
            || open.iter().enumerate().any(meets_another)
    };
    let is_function = !program.category(name).is_some_and(Category::is_formula);
    is_function && program.arities(name).iter().any(|(_, clauses)| clauses.len() > 1 && overlap(clauses))
}

/// An equation with no call in its head.
pub(crate) struct PlainEquation<'a> {
    pub clause: &'a Clause,
    pub head: Pattern<'a>,
    number: usize,
}

impl<'a> PlainEquation<'a> {
    /// `None` if the head is too large or has a call. The clause may have conditions.
    pub fn of_head(program: &'a Program, clause: &'a Clause, number: usize) -> Option<PlainEquation<'a>> {
        let (tree, head) = (program.tree(clause), clause.definition.head);
        let is_call = |node: NodeId| node != head && program.is_computed(tree, node);
        let pattern = Pattern::new(tree, head, number).filter(|_| !tree.subtree(head).any(is_call))?;
        Some(PlainEquation { clause, head: pattern, number })
    }

    pub fn right_side(&self, program: &'a Program) -> Option<Pattern<'a>> {
        let Effect::Equals(right) = self.clause.definition.effect else { return None };
        Pattern::new(program.tree(self.clause), right, self.number)
    }
}

impl Program {
    /// Whether a term is a call, or a built-in that stands for another term.
    pub(crate) fn is_computed(&self, tree: &Tree, term: NodeId) -> bool {
        match tree.kind(term) {
            Kind::Function(name) => !self.clauses(name, tree.children(term).len()).is_empty(),
            kind => kind.is_computed(),
        }
    }

    /// A function that the name leads to, and whose later equations rely on the earlier ones not applying. A call with a
    /// variable for an argument gets the values of all, so generalising a call could give a wrong answer.
    pub fn obstacle_to_depth<'a>(&'a self, name: &'a Name) -> Option<&'a Name> {
        self.overlapping_function([name])
    }

    /// Whether two of a function's equations may fit one call.
    pub fn has_overlapping_equations(&self, name: &Name) -> bool {
        may_overlap(self, name)
    }

    /// A function that these names lead to, and two of whose equations may fit one call.
    pub fn overlapping_function<'a>(&'a self, names: impl IntoIterator<Item = &'a Name>) -> Option<&'a Name> {
        self.reached_from(names, |_| true).find(|name| may_overlap(self, name))
    }
}
