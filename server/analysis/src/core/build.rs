//! Makes core from values, for the lowering and for those that have a goal but no text.

use std::sync::Arc;

use smol_str::SmolStr;
use tablog_syntax::{Name, Span};

use super::{Formula, Node, Primitive, Statement, Term, Tree};
use crate::{NodeId, Program};

/// A node comes right after its last child. Its children are in order, and have no other parent. The last node is the root.
pub struct Builder<'a> {
    pub(super) program: &'a Program,
    pub(super) tree: Tree,
    /// The next nodes come from here.
    pub(super) span: Span,
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a Program) -> Builder<'a> {
        Builder { program, tree: Tree::default(), span: Span::default() }
    }

    /// Returns the number for a [`Term::Variable`].
    pub fn new_variable(&mut self, name: SmolStr) -> u32 {
        self.tree.add_variable(name)
    }

    pub fn term(&mut self, term: Term, children: &[NodeId]) -> NodeId {
        self.tree.push(Node::Term(term), self.span, children)
    }

    pub fn formula(&mut self, formula: Formula, children: &[NodeId]) -> NodeId {
        self.tree.push(Node::Formula(formula), self.span, children)
    }

    /// A call if the function has equations, and otherwise a constructor.
    pub fn apply(&mut self, function: &Name, arguments: &[NodeId]) -> NodeId {
        if let Some(primitive) = Primitive::named(function) {
            return self.term(Term::Primitive(primitive), arguments);
        }
        match self.program.clauses(function, arguments.len()) {
            // It is the same in every module.
            [] => self.term(Term::Constructor(crate::unqualified(function)), arguments),
            _ => self.term(Term::Call(function.clone()), arguments),
        }
    }

    pub fn atom(&mut self, predicate: &Name, arguments: &[NodeId]) -> NodeId {
        match self.program.is_built_in_membership(predicate) {
            true => self.formula(Formula::Member, arguments),
            false => self.formula(Formula::Atom(predicate.clone()), arguments),
        }
    }

    /// Adds a subtree again, for a node that needs it twice or in another order. A call in it is then evaluated twice.
    pub fn copy(&mut self, node: NodeId) -> NodeId {
        let children: Vec<NodeId> = self.tree.children(node).to_vec().into_iter().map(|it| self.copy(it)).collect();
        self.tree.push(self.tree.kind(node).clone(), self.tree.span(node), &children)
    }

    /// Adds a subtree of a statement that has the same variables.
    pub(super) fn copy_from(&mut self, tree: &Tree, node: NodeId) -> NodeId {
        let children: Vec<NodeId> = tree.children(node).iter().map(|&child| self.copy_from(tree, child)).collect();
        self.tree.push(tree.kind(node).clone(), tree.span(node), &children)
    }

    /// Wraps a term that has a formula in it, and so takes a search to evaluate.
    pub fn local(&mut self, term: NodeId) -> NodeId {
        self.term(Term::Local { captured: self.tree.variables_in(term).into() }, &[term])
    }

    pub fn goal(self) -> Arc<Statement> {
        let (definitions, sorts, value, spellings) = Default::default();
        Arc::new(Statement { tree: self.tree, definitions, sorts, value, spellings })
    }
}
