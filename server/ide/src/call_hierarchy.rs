//! Which definitions and goals use a function or predicate, and which it uses.

use std::collections::BTreeMap;

use tablog_analysis::{Category, Clause, Effect, Location, NodeId, Program, StatementId, Tree};
use tablog_syntax::{ItemKind, Name};

use crate::navigation::clauses_of;
use crate::words::{name_of_node, word_at};

/// A defined function or predicate, shown at its first head. Or a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caller {
    pub name: String,
    /// `None` for a goal.
    pub procedure: Option<(Name, usize, Category)>,
    pub location: Location,
    pub name_location: Location,
}

fn procedure(program: &Program, name: &Name, arity: usize) -> Option<Caller> {
    let first = program.clauses(name, arity).first()?;
    let category = program.category(name).unwrap_or(Category::Predicate);
    Some(Caller {
        name: program.spelling(name).unwrap_or(name.as_str()).to_owned(),
        procedure: Some((name.clone(), arity, category)),
        location: program.locate(first.assertion, program.statement(first.assertion).span),
        name_location: name_of_node(program, first.assertion, first.definition.head),
    })
}

fn head_of<'a>(program: &'a Program, clause: &Clause) -> Option<(&'a Name, usize)> {
    symbol(program.tree(clause), clause.definition.head)
}

fn symbol(tree: &Tree, node: NodeId) -> Option<(&Name, usize)> {
    Some((tree.kind(node).name()?, tree.children(node).len()))
}

pub fn at(program: &Program, offset: u32) -> Option<Caller> {
    let (name, arity) = head_of(program, clauses_of(program, &word_at(program, offset)?).next()?)?;
    procedure(program, name, arity)
}

/// The nodes that using a clause may evaluate or prove.
fn needs<'a>(program: &'a Program, clause: &'a Clause) -> impl Iterator<Item = NodeId> + 'a {
    let (tree, definition) = (program.tree(clause), clause.definition);
    let right_side = match definition.effect {
        Effect::Holds(_) => None,
        Effect::Rewrites { to: right, .. } | Effect::Equals(right) => Some(right),
    };
    let parts = tree
        .children(definition.head)
        .iter()
        .copied()
        .chain(definition.conditions(tree).map(|condition| condition.node))
        .chain(right_side);
    parts.flat_map(|part| tree.subtree(part))
}

/// Each caller in the order of the text, with the places of its calls.
#[derive(Default)]
struct Calls(BTreeMap<Location, (Caller, Vec<Location>)>);

impl Calls {
    fn add(&mut self, program: &Program, other: Option<Caller>, statement: StatementId, call: NodeId) {
        let Some(other) = other else { return };
        let (places, place) = (
            &mut self.0.entry(other.name_location).or_insert((other, Vec::new())).1,
            name_of_node(program, statement, call),
        );
        if let Err(position) = places.binary_search(&place) {
            places.insert(position, place);
        }
    }
}

pub fn outgoing(program: &Program, name: &Name, arity: usize) -> Vec<(Caller, Vec<Location>)> {
    let mut calls = Calls::default();
    for clause in program.clauses(name, arity) {
        for node in needs(program, clause) {
            let callee = symbol(program.tree(clause), node).and_then(|(name, arity)| procedure(program, name, arity));
            calls.add(program, callee, clause.assertion, node);
        }
    }
    calls.0.into_values().collect()
}

pub fn incoming(program: &Program, name: &Name, arity: usize) -> Vec<(Caller, Vec<Location>)> {
    let mut calls = Calls::default();
    for (caller, caller_arity, clauses) in program.procedures() {
        for clause in clauses {
            for node in needs(program, clause).filter(|&node| symbol(program.tree(clause), node) == Some((name, arity)))
            {
                calls.add(program, procedure(program, caller, caller_arity), clause.assertion, node);
            }
        }
    }
    for (id, logic) in program.logics().filter(|&(id, _)| program.statement(id).kind == ItemKind::Goal) {
        for node in logic.tree.nodes().filter(|&node| symbol(&logic.tree, node) == Some((name, arity))) {
            let location = program.locate(id, program.statement(id).span);
            calls.add(
                program,
                Some(Caller {
                    name: format!(";? {}", program.goal(id).text()),
                    procedure: None,
                    location,
                    name_location: location,
                }),
                id,
                node,
            );
        }
    }
    calls.0.into_values().collect()
}
