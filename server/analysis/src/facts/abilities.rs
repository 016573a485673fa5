//! Which predicates can ever be proved, and which refuted, looking through equivalences.
//!
//! With only `wed(Ann).` and `single(x) ≡ ¬wed(x).`, nothing can refute `wed`, and so nothing can prove `single`. This is a least
//! fixed point, as in any dataflow analysis. It errs toward "can", so `polarity-gap` misses a case rather than raising a false
//! alarm. Each ability records when it was found. After an edit it stands if earlier ones still bear it out, so a change goes no
//! further than its effect.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use tablog_syntax::{Connective, Name, Quantifier};

use crate::program::index::SharedMap;
use crate::{Clause, Effect, Kind, NodeId, Program, Tree};

/// When an ability was found. It rests only on those found before it, so after an edit it can be confirmed without
/// going round in a circle.
type Time = u64;
const NEVER: Time = Time::MAX;

/// For each arity of a name, when it was found that it can be refuted, and that it can be proved.
type Times = Vec<(usize, [Time; 2])>;

/// A predicate that is not in it could always have either truth.
#[derive(Clone, Debug, Default)]
pub(crate) struct Abilities {
    found: SharedMap<Name, Times>,
    clock: Time,
}

impl Program {
    /// Whether a predicate has definitions, and none that can give it this truth.
    pub fn can_never_be(&self, name: &Name, arity: usize, truth: bool) -> bool {
        self.abilities().times(name, arity)[usize::from(truth)] == NEVER
    }

    pub(crate) fn abilities(&self) -> &Abilities {
        &self.facts().abilities
    }

    /// Whether definitions that the analysis cannot see may well exist.
    pub(crate) fn may_be_defined_elsewhere(&self, name: &Name, arity: usize) -> bool {
        self.broken_definitions(name, arity).next().is_some()
            || self.declaration(name).is_some_and(|at| self.file(at.file).is_context)
    }
}

impl Abilities {
    /// Takes in that these names' definitions have changed. Returns the names whose abilities now differ.
    pub fn follow<'a>(&mut self, program: &'a Program, changed: impl Iterator<Item = &'a Name>) -> Vec<&'a Name> {
        let old = self.clone();
        let doubted = spread(program, changed, |name| self.withdraw(program, name));
        let visited = spread(program, doubted.into_iter(), |name| self.grant(program, name));
        visited.into_iter().filter(|name| !old.lacking(name).eq(self.lacking(name))).collect()
    }

    /// Takes back each ability of a name that the earlier ones no longer bear out. Returns whether anything changed.
    fn withdraw(&mut self, program: &Program, name: &Name) -> bool {
        let old = self.found.get(name).map_or(&[][..], Vec::as_slice);
        let is_predicate = |clauses: &[Clause]| !matches!(clauses[0].definition.effect, Effect::Equals(_));
        let defined = program.arities(name).iter().filter(|(_, clauses)| is_predicate(clauses));
        // A predicate keeps its times while its only definition is being retyped.
        let broken = old.iter().map(|&(arity, _)| arity).filter(|&arity| program.may_be_defined_elsewhere(name, arity));
        let mut arities: Vec<usize> = defined.map(|&(arity, _)| arity).chain(broken).collect();
        arities.sort_unstable();
        arities.dedup();
        let confirmed = |arity: usize, truth: bool| {
            let time = self.times(name, arity)[usize::from(truth)];
            if time != NEVER && self.has_way(program, (name, arity), truth, time) { time } else { NEVER }
        };
        let new: Times = arities.into_iter().map(|arity| (arity, [false, true].map(|t| confirmed(arity, t)))).collect();
        let has_changed = new != old;
        match new.is_empty() {
            _ if !has_changed => {}
            true => _ = self.found.remove(name),
            false => _ = self.found.insert(name.clone(), new),
        }
        has_changed
    }

    /// Gives a name each ability that it lacks and that a definition shows a way to. Returns whether there was one.
    fn grant(&mut self, program: &Program, name: &Name) -> bool {
        let has_way = |&(arity, truth): &(usize, bool)| self.has_way(program, (name, arity), truth, NEVER);
        let granted: Vec<(usize, bool)> = self.lacking(name).filter(has_way).collect();
        for &(arity, truth) in &granted {
            self.clock += 1;
            for (_, times) in self.found.get_mut(name).into_iter().flatten().filter(|entry| entry.0 == arity) {
                times[usize::from(truth)] = self.clock;
            }
        }
        !granted.is_empty()
    }

    /// Whether a predicate can be given a truth by the abilities that were found before a time.
    fn has_way(&self, program: &Program, (name, arity): (&Name, usize), truth: bool, before: Time) -> bool {
        let gives_it = |clause: &Clause| match clause.definition.effect {
            Effect::Rewrites { to, negated } => {
                self.truths_before(program.tree(clause), to, before)[usize::from(truth != negated)]
            }
            effect => effect == Effect::Holds(truth),
        };
        program.may_be_defined_elsewhere(name, arity)
            || (!truth && program.declarations.closed.contains(name))
            || program.clauses(name, arity).iter().any(gives_it)
    }

    fn times(&self, name: &Name, arity: usize) -> [Time; 2] {
        self.found.get(name).into_iter().flatten().find(|entry| entry.0 == arity).map_or([0, 0], |entry| entry.1)
    }

    /// The arities of a name, with each truth that they can never have.
    fn lacking(&self, name: &Name) -> impl Iterator<Item = (usize, bool)> {
        self.found.get(name).into_iter().flatten().flat_map(|&(arity, times)| {
            [(arity, false), (arity, true)].into_iter().filter(move |&(_, truth)| times[usize::from(truth)] == NEVER)
        })
    }

    /// Whether a formula can be refuted, and whether it can be proved.
    pub fn truths(&self, tree: &Tree, node: NodeId) -> [bool; 2] {
        self.truths_before(tree, node, NEVER)
    }

    fn truths_before(&self, tree: &Tree, node: NodeId, before: Time) -> [bool; 2] {
        let children = tree.children(node);
        let of = |node: &NodeId| self.truths_before(tree, *node, before);
        let negated = |[no, yes]: [bool; 2]| [yes, no];
        let or = |[no, yes]: [bool; 2], [other_no, other_yes]: [bool; 2]| [no && other_no, yes || other_yes];
        let choose = |[no, yes]: [bool; 2], then: [bool; 2], otherwise: [bool; 2]| {
            [0, 1].map(|at| (yes && then[at]) || (no && otherwise[at]))
        };
        if let Some((antecedent, consequent)) = tree.implication(node) {
            return or(negated(of(&antecedent)), of(&consequent));
        }
        match tree.kind(node) {
            Kind::Predicate(name) => self.times(name, children.len()).map(|time| time < before),
            Kind::Not => negated(of(&children[0])),
            Kind::Connected(Connective::Or) => children.iter().map(of).fold([true, false], or),
            Kind::Connected(Connective::And) => negated(children.iter().map(of).map(negated).fold([true, false], or)),
            Kind::Connected(_) => {
                let right = of(&children[1]);
                choose(of(&children[0]), right, negated(right))
            }
            Kind::IfFormula => choose(of(&children[0]), of(&children[1]), of(&children[2])),
            Kind::Quantified(quantifier) => {
                // Where a range is empty, `∀` holds and `∃` does not, whatever follows.
                let (formula, binders) = children.split_last().expect("a quantifier has a formula");
                let outside = binders.iter().filter(|&&binder| tree.kind(binder).is_atom()).map(of).map(negated);
                match quantifier {
                    Quantifier::All => outside.fold(of(formula), or),
                    Quantifier::Some => negated(outside.fold(negated(of(formula)), or)),
                }
            }
            Kind::Truth(truth) => [!truth, *truth],
            _ => [true, true],
        }
    }
}

/// Visits names and, each time that a visit changes something, the names that use that one in an equivalence. Returns
/// all that it has visited.
fn spread<'a>(
    program: &'a Program,
    names: impl Iterator<Item = &'a Name>,
    mut visit: impl FnMut(&Name) -> bool,
) -> FxHashSet<&'a Name> {
    let mut waiting = FxHashSet::default();
    let mut queue: VecDeque<&Name> = names.filter(|&name| waiting.insert(name)).collect();
    let mut visited = FxHashSet::default();
    while let Some(name) = queue.pop_front() {
        waiting.remove(name);
        visited.insert(name);
        if visit(name) {
            let callers = program.mentions.get(name).iter().filter(|mention| mention.role.is_called_by_equivalence);
            let heads = callers.filter_map(|mention| program.logic(mention.statement)).flat_map(|logic| logic.heads());
            queue.extend(heads.filter(|&head| waiting.insert(head)));
        }
    }
    visited
}
