//! A formula as it is written.
#![warn(clippy::wildcard_enum_match_arm)]

use dashu_int::IBig;
use smol_str::SmolStr;
use tablog_syntax::{Collection, Connective, Name, Quantifier, Span};

use crate::{Arithmetic, Test};

/// One formula, with every name resolved. Nodes lie in one array, each after its children, so a subformula is a
/// slice of it and most questions need no recursion.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Tree<K = Kind> {
    nodes: Vec<Node<K>>,
    edges: Vec<NodeId>,
    variables: Vec<SmolStr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Node<K> {
    kind: K,
    span: Span,
    outer: Span,
    /// The root is its own parent.
    parent: NodeId,
    /// Where the node's children end in `edges`. They start where the previous node's end.
    edges_end: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An index into [`Tree::variables`].
    Variable(u32),
    Integer(IBig),
    /// A constant, a constructor or a defined function.
    Function(Name),
    Arithmetic(Arithmetic),
    /// The last child is the tail, if there is one, and otherwise the list ends in `[]`.
    List {
        has_tail: bool,
    },
    IfTerm,

    Truth(bool),
    Predicate(Name),
    Test(Test),
    Not,
    Connected(Connective),
    IfFormula,
    /// The binders, and then the formula. A binder is a variable, or the atom `variable ∈ term`.
    Quantified(Quantifier),
    /// The first integer, and the last if there is one.
    Range,
    /// A term and a formula.
    Comprehension(Collection),
    Set,
}

/// What the rules and the editor need to know of a kind of node, whichever it is.
#[derive(Default)]
struct Traits<'a> {
    is_formula: bool,
    is_atom: bool,
    name: Option<&'a Name>,
    built_in: Option<&'static str>,
    needs_numbers: bool,
}

impl Kind {
    #[inline]
    fn traits(&self) -> Traits<'_> {
        let term = Traits::default();
        let atom = Traits { is_formula: true, is_atom: true, ..Traits::default() };
        match self {
            Kind::Variable(_) | Kind::Integer(_) | Kind::List { .. } | Kind::IfTerm => term,
            Kind::Comprehension(_) | Kind::Set => term,
            Kind::Range => Traits { built_in: Some(".."), needs_numbers: true, ..term },
            Kind::Function(name) => Traits { name: Some(name), ..term },
            Kind::Arithmetic(operation) => Traits { built_in: Some(operation.spelling()), needs_numbers: true, ..term },
            Kind::Predicate(name) => Traits { name: Some(name), ..atom },
            Kind::Test(test) => Traits { built_in: Some(test.spelling()), needs_numbers: test.needs_numbers(), ..atom },
            Kind::Truth(_) | Kind::Not | Kind::Connected(_) | Kind::IfFormula | Kind::Quantified(_) => {
                Traits { is_formula: true, ..term }
            }
        }
    }

    #[inline]
    pub fn is_formula(&self) -> bool {
        self.traits().is_formula
    }

    #[inline]
    pub fn is_atom(&self) -> bool {
        self.traits().is_atom
    }

    /// The name of a function or predicate that is not built in.
    #[inline]
    pub fn name(&self) -> Option<&Name> {
        self.traits().name
    }

    /// The spelling of one that is. It evaluates its operands.
    pub(crate) fn built_in(&self) -> Option<&'static str> {
        self.traits().built_in
    }

    pub(crate) fn needs_numbers(&self) -> bool {
        self.traits().needs_numbers
    }
}

impl Tree {
    /// For a node that has a [name](Kind::name).
    pub(crate) fn set_name(&mut self, node: NodeId, new: Name) {
        if let Kind::Function(name) | Kind::Predicate(name) = &mut self.nodes[node.index()].kind {
            *name = new;
        }
    }
}

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<K> Default for Tree<K> {
    fn default() -> Tree<K> {
        Tree { nodes: Vec::new(), edges: Vec::new(), variables: Vec::new() }
    }
}

/// What is enough to know of a node to find the heads and conditions of an assertion, as it is written or in core.
pub trait Skeleton {
    fn connective(&self) -> Option<Connective>;
    fn is_negation(&self) -> bool;
    fn is_if_formula(&self) -> bool;
    /// One that is not built in.
    fn is_predicate(&self) -> bool;

    fn is_universal(&self) -> bool {
        false
    }
}

impl Skeleton for Kind {
    fn connective(&self) -> Option<Connective> {
        if let Kind::Connected(connective) = self { Some(*connective) } else { None }
    }

    fn is_negation(&self) -> bool {
        *self == Kind::Not
    }

    fn is_if_formula(&self) -> bool {
        *self == Kind::IfFormula
    }

    fn is_predicate(&self) -> bool {
        matches!(self, Kind::Predicate(_))
    }

    fn is_universal(&self) -> bool {
        *self == Kind::Quantified(Quantifier::All)
    }
}

impl<K: Skeleton> Tree<K> {
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn kind(&self, node: NodeId) -> &K {
        &self.nodes[node.index()].kind
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.nodes[node.index()].span
    }

    /// The span with any parentheses or grouping brackets around it.
    pub fn outer_span(&self, node: NodeId) -> Span {
        self.nodes[node.index()].outer
    }

    pub fn is_enclosed(&self, node: NodeId) -> bool {
        self.span(node) != self.outer_span(node)
    }

    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let start = node.index().checked_sub(1).map_or(0, |previous| self.nodes[previous].edges_end);
        &self.edges[start as usize..self.nodes[node.index()].edges_end as usize]
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        Some(self.nodes[node.index()].parent).filter(|&parent| parent != node)
    }

    /// Each step from `node` up to the root: a parent, and the position of the child that the step comes from.
    pub fn path_up(&self, mut node: NodeId) -> impl Iterator<Item = (NodeId, usize)> {
        std::iter::from_fn(move || {
            let child = node;
            node = self.parent(child)?;
            Some((node, self.children(node).partition_point(|&sibling| sibling < child)))
        })
    }

    /// All that is inside `node`, from left to right, and then `node` itself.
    pub fn subtree(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<K> {
        let mut first = node;
        while let Some(&child) = self.children(first).first() {
            first = child;
        }
        (first.0..node.0 + 1).map(NodeId)
    }

    /// Whether `inner` is `outer` or inside it.
    pub fn contains(&self, outer: NodeId, inner: NodeId) -> bool {
        inner <= outer && self.subtree(outer).next().is_some_and(|first| first <= inner)
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<K> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The variables' names in the order of their first occurrence. Each `_` is a variable of its own.
    pub fn variables(&self) -> &[SmolStr] {
        &self.variables
    }

    /// The antecedent and the consequent, whichever way the arrow points.
    pub fn implication(&self, node: NodeId) -> Option<(NodeId, NodeId)> {
        match (self.kind(node).connective()?, self.children(node)) {
            (Connective::Implies, &[antecedent, consequent]) | (Connective::ImpliedBy, &[consequent, antecedent]) => {
                Some((antecedent, consequent))
            }
            _ => None,
        }
    }

    /// The atom and sign of `p(…)` or `¬p(…)`, where `p` is not built in.
    pub fn literal(&self, node: NodeId) -> Option<(NodeId, bool)> {
        let (atom, sign) = if self.kind(node).is_negation() { (self.children(node)[0], false) } else { (node, true) };
        self.kind(atom).is_predicate().then_some((atom, sign))
    }

    pub(crate) fn push(&mut self, kind: K, span: Span, children: &[NodeId]) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        debug_assert!(children.is_sorted() && children.last().is_none_or(|last| last.0 + 1 == id.0), "out of order");
        for child in children {
            debug_assert!(self.parent(*child).is_none(), "a node has two parents");
            self.nodes[child.index()].parent = id;
        }
        self.edges.extend(children);
        self.nodes.push(Node { kind, span, outer: span, parent: id, edges_end: self.edges.len() as u32 });
        id
    }

    pub(crate) fn enclose(&mut self, node: NodeId, outer: Span) {
        self.nodes[node.index()].outer = outer;
    }

    pub(crate) fn add_variable(&mut self, name: SmolStr) -> u32 {
        self.variables.push(name);
        self.variables.len() as u32 - 1
    }

    pub(crate) fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve_exact(nodes);
        self.edges.reserve_exact(nodes);
    }

    pub(crate) fn shrink(&mut self) {
        self.nodes.shrink_to_fit();
        self.edges.shrink_to_fit();
        self.variables.shrink_to_fit();
    }
}
