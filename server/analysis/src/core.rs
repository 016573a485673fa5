//! The small language that the engine and the reasoning by cases read.
//!
//! People write more kinds of things than an interpreter should have to know. So each statement is *lowered* to core first,
//! as in GHC and rustc. With `declare var d : die` and an equation for `f`,
//!
//! ```text
//! big(d) ← f(if d > 4 then a else b) = 1.
//! ```
//!
//! keeps its shape, but `f(…)` is a [`Term::Call`] and `a` a [`Term::Constructor`], the `if` stands in a [`Term::Local`] that
//! captures `d`, and the statement has the extra condition `die(d)`. Each node has the span that it came from.
//!
//! Each piece of notation is lowered by one file in this folder. Core is made on demand, as a run uses few of a long
//! program's statements.

mod build;
mod collections;
mod conditionals;
pub mod listing;
mod lower;
mod quantifiers;
mod sorts;

use std::sync::Arc;

use dashu_int::IBig;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use tablog_syntax::{Connective, Name, Quantifier};

pub use self::build::Builder;
pub use crate::formula::primitives::Primitive;
use crate::{Arithmetic, Definition, Effect, NodeId, Program, Skeleton, Test};

pub type Tree = crate::Tree<Node>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Term(Term),
    Formula(Formula),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// An index into [`Tree::variables`].
    Variable(u32),
    Integer(IBig),
    /// The last child is the tail, if there is one, and otherwise the list ends in `[]`.
    List {
        has_tail: bool,
    },
    /// A function or constant without equations.
    Constructor(Name),
    Call(Name),
    Arithmetic(Arithmetic),
    /// A formula and two terms. It stands in a [`Term::Local`].
    If,
    /// Its one child takes a search to evaluate. Until it is needed, it is a call of a nameless function of these variables.
    Local {
        captured: Box<[u32]>,
    },
    /// The integers from the first child to the second, or without end if there is none.
    Range,
    /// A term, a formula, and the sorts. It stands in a [`Term::Local`].
    Comprehension(Bound),
    Primitive(Primitive),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Truth(bool),
    Atom(Name),
    Test(Test),
    Not,
    Connected(Connective),
    If,
    /// The built-in `∈`.
    Member,
    /// An atom `x ∈ t` for each variable that has a range, a formula, and the sorts.
    Quantified(Quantifier, Bound),
}

/// What a quantifier or a comprehension binds. These variables stand nowhere outside it, but for another's that binds them too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    pub variables: Box<[u32]>,
    /// So many of the last children are not written, but are the conditions of sorted variables.
    pub sorts: u32,
}

/// An assertion or a goal.
#[derive(Debug)]
pub struct Statement {
    pub tree: Tree,
    /// Empty for a goal.
    pub definitions: Box<[Definition]>,
    pub sorts: Box<[Sort]>,
    /// A goal that is written as a term `t` is `v = t`, and this is `v`.
    pub value: Option<u32>,
    /// For the names that only a goal has.
    spellings: Box<[(Name, SmolStr)]>,
}

/// A condition of each definition that has the variable. It is in the tree, but not under its root.
#[derive(Clone, Copy, Debug)]
pub struct Sort {
    pub variable: u32,
    pub condition: NodeId,
}

/// One definition of a statement.
#[derive(Clone, Debug)]
pub struct Clause {
    pub statement: Arc<Statement>,
    pub definition: Definition,
}

impl Statement {
    /// The variables of a goal that its answers show, in their order.
    pub fn shown_variables(&self) -> Vec<u32> {
        let free = self.tree.variables_in(self.tree.root()).into_iter();
        let named = free.filter(|&variable| self.tree.variables()[variable as usize] != "_");
        self.value.into_iter().chain(named).collect()
    }

    /// How to print a name in this goal's answers.
    pub fn spelling<'a>(&'a self, program: &'a Program, name: &'a Name) -> &'a str {
        let own = || self.spellings.iter().find(|(other, _)| other == name).map(|(_, spelling)| &**spelling);
        program.spelling(name).or_else(own).unwrap_or(name.as_str())
    }
}

impl Tree {
    /// For a node in the place of a term.
    pub fn term(&self, node: NodeId) -> &Term {
        let Node::Term(term) = self.kind(node) else { unreachable!("a formula stands where a term belongs") };
        term
    }

    /// For a node in the place of a formula.
    pub fn formula(&self, node: NodeId) -> &Formula {
        let Node::Formula(formula) = self.kind(node) else { unreachable!("a term stands where a formula belongs") };
        formula
    }

    pub fn variable(&self, node: NodeId) -> Option<u32> {
        if let Node::Term(Term::Variable(variable)) = self.kind(node) { Some(*variable) } else { None }
    }

    /// For a quantifier or a comprehension.
    pub fn bound(&self, node: NodeId) -> Option<&Bound> {
        match self.kind(node) {
            Node::Term(Term::Comprehension(bound)) | Node::Formula(Formula::Quantified(_, bound)) => Some(bound),
            Node::Term(_) | Node::Formula(_) => None,
        }
    }

    /// The children of a node that are written, and those that are the sorts of its variables.
    pub fn written_and_sorts(&self, node: NodeId) -> (&[NodeId], &[NodeId]) {
        let children = self.children(node);
        children.split_at(children.len() - self.bound(node).map_or(0, |bound| bound.sorts as usize))
    }

    /// Whether the right side of an equation has a variable that its head lacks, as in `next(x) = y ← edge(x, y)`.
    pub fn takes_value_from_conditions(&self, definition: Definition) -> bool {
        let Effect::Equals(value) = definition.effect else { return false };
        let given = self.variables_in(definition.head);
        self.variables_in(value).iter().any(|variable| given.binary_search(variable).is_err())
    }

    /// Those that nothing inside the node binds. Each comes once, in the order of their numbers.
    pub fn variables_in(&self, node: NodeId) -> Vec<u32> {
        let mut variables: Vec<u32> = self.subtree(node).filter_map(|inner| self.variable(inner)).collect();
        variables.sort_unstable();
        variables.dedup();
        let bound = self.subtree(node).filter_map(|inner| self.bound(inner)).flat_map(|bound| &bound.variables);
        let bound: FxHashSet<&u32> = bound.collect();
        variables.retain(|variable| !bound.contains(variable));
        variables
    }

    /// The functions, constructors and predicates that it has, each with its arity.
    pub fn symbols(&self) -> impl Iterator<Item = (&Name, usize)> {
        self.nodes().filter_map(|node| match self.kind(node) {
            Node::Term(Term::Constructor(name) | Term::Call(name)) | Node::Formula(Formula::Atom(name)) => {
                Some((name, self.children(node).len()))
            }
            Node::Term(_) | Node::Formula(_) => None,
        })
    }
}

impl Skeleton for Node {
    fn connective(&self) -> Option<Connective> {
        if let Node::Formula(Formula::Connected(connective)) = self { Some(*connective) } else { None }
    }

    fn is_negation(&self) -> bool {
        *self == Node::Formula(Formula::Not)
    }

    fn is_if_formula(&self) -> bool {
        *self == Node::Formula(Formula::If)
    }

    fn is_predicate(&self) -> bool {
        matches!(self, Node::Formula(Formula::Atom(_)))
    }
}
