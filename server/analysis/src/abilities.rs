//! Which predicates can ever be proved, and which refuted, looking through equivalences.

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_syntax::{Connective, Name};

use crate::{Clause, Effect, Kind, NodeId, Program, Tree};

/// The defined predicates, by name and arity, with each truth that they can never be given.
#[derive(Debug, Default)]
pub(crate) struct Abilities(FxHashSet<(Name, usize, bool)>);

impl Program {
    /// Whether a predicate has definitions, and none that can give it this truth.
    pub fn can_never_be(&self, name: &Name, arity: usize, truth: bool) -> bool {
        self.abilities().0.contains(&(name.clone(), arity, truth))
    }

    pub(crate) fn abilities(&self) -> &Abilities {
        self.abilities.get_or_init(|| Abilities::new(self))
    }

    /// Whether definitions that the analysis cannot see may well exist.
    pub(crate) fn may_be_defined_elsewhere(&self, name: &Name, arity: usize) -> bool {
        self.broken_definitions(name, arity).next().is_some()
            || self.declaration(name).is_some_and(|at| self.file(at.file).is_context)
    }
}

impl Abilities {
    /// Starts from "never", and takes that back wherever a definition shows a way.
    fn new(program: &Program) -> Abilities {
        let mut abilities = Abilities::default();
        let mut todo: Vec<(&Name, usize, &Clause)> = Vec::new();
        let mut users: FxHashMap<&Name, Vec<(&Name, usize, &Clause)>> = FxHashMap::default();
        for (name, arity, clauses) in program.procedures() {
            if matches!(clauses[0].definition.effect, Effect::Equals(_))
                || program.may_be_defined_elsewhere(name, arity)
            {
                continue;
            }
            let is_given = |truth: bool| clauses.iter().any(|clause| clause.definition.effect == Effect::Holds(truth));
            let is_possible = |truth: bool| is_given(truth) || (!truth && program.declarations.closed.contains(name));
            abilities.0.extend(
                [true, false]
                    .into_iter()
                    .filter(|&truth| !is_possible(truth))
                    .map(|truth| (name.clone(), arity, truth)),
            );
            for clause in clauses {
                let (Effect::Rewrites { to, .. }, tree) = (clause.definition.effect, program.tree(clause)) else {
                    continue;
                };
                todo.push((name, arity, clause));
                let used: FxHashSet<&Name> = tree.subtree(to).filter_map(|node| tree.kind(node).name()).collect();
                used.into_iter().for_each(|used| users.entry(used).or_default().push((name, arity, clause)));
            }
        }
        while let Some((name, arity, clause)) = todo.pop() {
            let Effect::Rewrites { to, negated } = clause.definition.effect else { continue };
            let possible = abilities.truths(program.tree(clause), to);
            for truth in [true, false].into_iter().filter(|&truth| possible[usize::from(truth != negated)]) {
                if abilities.0.remove(&(name.clone(), arity, truth)) {
                    todo.extend(users.get(name).into_iter().flatten());
                }
            }
        }
        abilities
    }

    /// Whether a formula can be refuted, and whether it can be proved.
    pub fn truths(&self, tree: &Tree, node: NodeId) -> [bool; 2] {
        let children = tree.children(node);
        let of = |node: &NodeId| self.truths(tree, *node);
        let negated = |[no, yes]: [bool; 2]| [yes, no];
        let or = |[no, yes]: [bool; 2], [other_no, other_yes]: [bool; 2]| [no && other_no, yes || other_yes];
        let choose = |[no, yes]: [bool; 2], then: [bool; 2], otherwise: [bool; 2]| {
            [0, 1].map(|at| (yes && then[at]) || (no && otherwise[at]))
        };
        if let Some((antecedent, consequent)) = tree.implication(node) {
            return or(negated(of(&antecedent)), of(&consequent));
        }
        match tree.kind(node) {
            Kind::Predicate(name) => {
                [false, true].map(|truth| !self.0.contains(&(name.clone(), children.len(), truth)))
            }
            Kind::Not => negated(of(&children[0])),
            Kind::Connected(Connective::Or) => children.iter().map(of).fold([true, false], or),
            Kind::Connected(Connective::And) => negated(children.iter().map(of).map(negated).fold([true, false], or)),
            Kind::Connected(_) => {
                let right = of(&children[1]);
                choose(of(&children[0]), right, negated(right))
            }
            Kind::IfFormula => choose(of(&children[0]), of(&children[1]), of(&children[2])),
            Kind::Truth(truth) => [!truth, *truth],
            _ => [true, true],
        }
    }
}
