//! From a statement as it is written to core.
#![warn(clippy::wildcard_enum_match_arm)]

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Builder, Clause, Formula, Statement, Term, collections, conditionals, quantifiers, sorts};
use crate::program::memo::{Changes, Derived};
use crate::{Definition, Effect, Goal, Kind, Logic, NodeId, Program, StatementId, Test};

/// The statements with several definitions, each of which asks for the whole.
struct Shared(Mutex<FxHashMap<StatementId, Arc<Statement>>>);

impl Derived for Shared {
    fn derive(_: &Program, _: Option<(&Self, &Changes)>) -> Self {
        Shared(Mutex::default())
    }
}

impl Program {
    /// `None` if the statement has an error.
    pub fn core(&self, id: StatementId) -> Option<Arc<Statement>> {
        self.logic(id).map(|logic| self.lowered(id, logic))
    }

    /// For a rule, which is not told which statement it looks at.
    pub(crate) fn core_of(&self, logic: &Logic) -> Statement {
        lower(self, logic)
    }

    fn lowered(&self, id: StatementId, logic: &Logic) -> Arc<Statement> {
        if logic.definitions.len() <= 1 {
            return Arc::new(lower(self, logic));
        }
        let mut shared = self.derived::<Shared>().0.lock().unwrap_or_else(PoisonError::into_inner);
        shared.entry(id).or_insert_with(|| Arc::new(lower(self, logic))).clone()
    }

    pub fn core_clause(&self, clause: &crate::Clause) -> Clause {
        let logic = self.statement(clause.assertion).logic().expect("a clause's assertion has no error");
        let statement = self.lowered(clause.assertion, logic);
        let index = logic.definitions.partition_point(|earlier| earlier.head < clause.definition.head);
        Clause { definition: statement.definitions[index], statement }
    }
}

impl Goal {
    /// `None` if the goal has an error.
    pub fn core(&self, program: &Program) -> Option<Arc<Statement>> {
        let logic = self.tree().and(self.statement().logic())?;
        let own = logic.undeclared.iter().filter(|used| program.spelling(&used.name).is_none());
        let spellings = own.map(|used| (used.name.clone(), used.spelling.clone())).collect();
        Some(Arc::new(Statement { spellings, ..lower(program, logic) }))
    }
}

fn lower(program: &Program, logic: &Logic) -> Statement {
    let (tree, mut builder) = (&logic.tree, Builder::new(program));
    builder.tree.reserve(tree.nodes().len());
    tree.variables().iter().for_each(|name| _ = builder.new_variable(name.clone()));
    let is_defining = |node: NodeId| logic.definitions.iter().any(|definition| tree.contains(node, definition.node));
    let mut bound = tree.bound_variables();
    bound.retain(|&node, _| !is_defining(node));
    let is_bound: FxHashSet<u32> = bound.values().flatten().copied().collect();
    let sorts = sorts::lower(&mut builder, logic, |variable| !is_bound.contains(&variable));

    builder.span = tree.span(tree.root());
    let value = (!tree.kind(tree.root()).is_formula()).then(|| builder.new_variable("_".into()));
    let left_side = value.map(|variable| builder.term(Term::Variable(variable), &[]));

    // What each node has become. Children come before their parent.
    let mut lowered: SmallVec<[NodeId; 16]> = SmallVec::with_capacity(tree.nodes().len());
    for node in tree.nodes() {
        if is_bare_binder(tree, node) {
            // Nothing refers to it.
            lowered.push(node);
            continue;
        }
        let children = tree.children(node).iter().filter(|&&child| !is_bare_binder(tree, child));
        let children: SmallVec<[NodeId; 4]> = children.map(|it| lowered[it.index()]).collect();
        let variables = || bound.get(&node).map_or(&[][..], Vec::as_slice);
        builder.span = tree.span(node);
        lowered.push(match tree.kind(node) {
            Kind::Variable(variable) => builder.term(Term::Variable(*variable), &children),
            Kind::Integer(value) => builder.term(Term::Integer(value.clone()), &children),
            Kind::Function(name) => builder.apply(name, &children),
            Kind::Arithmetic(operation) => builder.term(Term::Arithmetic(*operation), &children),
            &Kind::List { has_tail } => builder.term(Term::List { has_tail }, &children),
            Kind::IfTerm => conditionals::lower(&mut builder, &children),
            Kind::Truth(truth) => builder.formula(Formula::Truth(*truth), &children),
            Kind::Predicate(name) => builder.atom(name, &children),
            Kind::Test(test) => builder.formula(Formula::Test(*test), &children),
            Kind::Not => builder.formula(Formula::Not, &children),
            Kind::Connected(connective) => builder.formula(Formula::Connected(*connective), &children),
            Kind::IfFormula => builder.formula(Formula::If, &children),
            Kind::Quantified(_) if !bound.contains_key(&node) => quantifiers::lower_defining(&mut builder, &children),
            &Kind::Quantified(it) => quantifiers::lower(&mut builder, logic, it, variables(), &children),
            Kind::Range => builder.term(Term::Range, &children),
            &Kind::Comprehension(it) => collections::comprehension(&mut builder, logic, it, variables(), &children),
            Kind::Set => collections::set(&mut builder, &children),
        });
    }
    if let Some(variable) = left_side {
        builder.formula(Formula::Test(Test::Equal), &[variable, lowered[tree.root().index()]]);
    }

    let moved = |node: NodeId| lowered[node.index()];
    let definition = |&Definition { head, effect, node }: &Definition| {
        let effect = match effect {
            Effect::Holds(truth) => Effect::Holds(truth),
            Effect::Rewrites { to, negated } => Effect::Rewrites { to: moved(to), negated },
            Effect::Equals(term) => Effect::Equals(moved(term)),
        };
        Definition { head: moved(head), effect, node: moved(node) }
    };
    let definitions = logic.definitions.iter().map(definition).collect();
    Statement { tree: builder.tree, definitions, sorts, value, spellings: Box::default() }
}

/// Whether it is where a quantifier names a variable that has no range.
fn is_bare_binder(tree: &crate::Tree, node: NodeId) -> bool {
    matches!(tree.kind(node), Kind::Variable(_))
        && tree.parent(node).is_some_and(|parent| matches!(tree.kind(parent), Kind::Quantified(_)))
}
