//! Finds the equations of a function that are worth comparing.

use std::cell::OnceCell;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use tablog_syntax::Name;

use crate::index::Entry;
use crate::pattern::{Pattern, PlainEquation, Unifier};
use crate::{Category, Clause, Kind, Logic, Program, StatementId};

/// Beyond so many, a long table would take quadratic time.
const MOST_COMPARED: usize = 64;

/// Enough of an equation to tell it apart from most others without a look at its tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    clause: Clause,
    arity: u32,
    is_unconditional: bool,
    constructors: Constructors,
    /// A hash of the head, if it has no variable.
    ground_head: Option<u64>,
}

/// A hash of the outermost constructor of each of the first arguments. A variable has 0.
#[derive(Clone, Copy, Debug, Default)]
struct Constructors([u32; 4]);

impl Constructors {
    fn may_overlap(self, other: Constructors) -> bool {
        self.0.into_iter().zip(other.0).fold(true, |all, (a, b)| all & ((a == b) | (a == 0) | (b == 0)))
    }
}

impl Outline {
    /// `None` if the head is too large to compare.
    pub fn new(clause: Clause, logic: &Logic) -> Option<Outline> {
        let (tree, head) = (&logic.tree, clause.definition.head);
        let pattern = Pattern::new(tree, head, 0)?;
        let Pattern::Apply(_, arguments) = &pattern else { return None };
        let mut constructors = Constructors::default();
        for (hash, argument) in constructors.0.iter_mut().zip(arguments) {
            if let Pattern::Apply(kind, parts) = argument {
                *hash = FxBuildHasher.hash_one((kind, parts.len())) as u32;
            }
        }
        let is_ground = !tree.subtree(head).any(|node| matches!(tree.kind(node), Kind::Variable(_)));
        Some(Outline {
            clause,
            arity: arguments.len() as u32,
            is_unconditional: logic.applies_always(clause.definition),
            constructors,
            ground_head: is_ground.then(|| FxBuildHasher.hash_one(&pattern)),
        })
    }
}

impl Entry for Outline {
    fn statement(&self) -> StatementId {
        self.clause.assertion
    }
}

/// Calls `visit` with each of a name's equations that may overlap with unconditional ones before it: with the
/// equation, whether it is unconditional itself, and those.
pub(crate) fn each_with_earlier<'a>(
    program: &'a Program,
    name: &Name,
    mut visit: impl FnMut(&PlainEquation<'a>, bool, &[&PlainEquation<'a>]),
) {
    let outlines = program.clauses.equations.get(name);
    if is_plain_table(outlines) {
        return;
    }
    let equations: Vec<OnceCell<Option<Box<PlainEquation>>>> = outlines.iter().map(|_| OnceCell::new()).collect();
    let equation = |index: usize| {
        let build = || PlainEquation::of_head(program, &outlines[index].clause, index).map(Box::new);
        equations[index].get_or_init(build).as_deref()
    };
    for (arity, clauses) in program.arities(name).iter().filter(|(_, clauses)| clauses.len() > 1) {
        let mut earlier = Earlier::default();
        earlier.ground.reserve(clauses.len());
        for (index, outline) in outlines.iter().enumerate().filter(|(_, outline)| outline.arity as usize == *arity) {
            let rivals: Vec<&PlainEquation> = earlier.rivals(outline).filter_map(equation).collect();
            if let Some(later) = (!rivals.is_empty()).then(|| equation(index)).flatten() {
                visit(later, outline.is_unconditional, &rivals);
            }
            if outline.is_unconditional {
                earlier.add(index, outline);
            }
        }
    }
}

/// Whether the heads are all ground and different, which is far quicker to tell than which of them overlap.
fn is_plain_table(outlines: &[Outline]) -> bool {
    let mut heads = FxHashSet::with_capacity_and_hasher(outlines.len(), FxBuildHasher);
    outlines.iter().all(|outline| outline.ground_head.is_some_and(|head| heads.insert(head)))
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
pub(crate) fn may_overlap(program: &Program, name: &Name) -> bool {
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
