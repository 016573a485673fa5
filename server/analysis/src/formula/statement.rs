use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tablog_syntax::{Item, ItemKind, Name, Span};

use super::non_defining;
use crate::formula::declarations::Declarations;
use crate::formula::definition::definitions;
use crate::formula::fault::Fault;
use crate::formula::resolve::{IsTerm, Undeclared, resolve};
use crate::formula::roles::{Role, names_in_logic, names_in_text};
use crate::{Definition, Kind, NodeId, Tree};

/// An assertion or a goal. Its spans count from the start of its block.
#[derive(Debug, PartialEq)]
pub struct Statement {
    pub kind: ItemKind,
    pub span: Span,
    pub body: Span,
    pub(crate) logic: Result<Logic, Box<Fault>>,
    pub(crate) names: Box<[(Name, Role)]>,
}

/// What a statement without errors says.
#[derive(Debug, PartialEq)]
pub struct Logic {
    pub tree: Tree,
    /// Empty for a goal.
    pub definitions: Box<[Definition]>,
    pub(crate) undeclared: Box<[Undeclared]>,
    /// Each sorted variable, with its predicate.
    pub(crate) sorts: Box<[(u32, Name)]>,
}

impl Logic {
    pub fn is_head(&self, node: NodeId) -> bool {
        self.definitions.binary_search_by_key(&node, |definition| definition.head).is_ok()
    }

    /// The name that each definition defines.
    pub(crate) fn heads(&self) -> impl Iterator<Item = &Name> {
        self.definitions.iter().filter_map(|definition| self.tree.kind(definition.head).name())
    }

    pub(crate) fn is_sorted(&self, node: NodeId) -> bool {
        self.sorts.iter().any(|&(variable, _)| *self.tree.kind(node) == Kind::Variable(variable))
    }

    /// Whether a definition has neither a written condition nor that of a sorted variable.
    pub(crate) fn applies_always(&self, definition: Definition) -> bool {
        definition.conditions(&self.tree).next().is_none()
            && (self.sorts.is_empty() || !self.tree.subtree(definition.node).any(|node| self.is_sorted(node)))
    }

    /// The variables that a quantifier or a comprehension binds.
    pub(crate) fn bound_anywhere(&self) -> FxHashSet<u32> {
        self.tree.bound_variables().into_values().flatten().collect()
    }

    /// How often each variable occurs in a subformula or term.
    pub(crate) fn occurrences(&self, node: NodeId) -> FxHashMap<u32, usize> {
        let mut counts = FxHashMap::default();
        for inner in self.tree.subtree(node) {
            if let Kind::Variable(variable) = self.tree.kind(inner) {
                *counts.entry(*variable).or_default() += 1;
            }
        }
        counts
    }
}

impl Statement {
    /// With its names as they are written.
    pub(crate) fn new(item: Item, text: &str, declarations: &Declarations, is_term: IsTerm) -> Statement {
        let formula = item.formula.map_err(Fault::from);
        let resolved = formula.and_then(|formula| resolve(&formula, item.kind, text, declarations, is_term));
        Statement::of_tree(item.kind, [item.span, item.body], resolved, text, declarations)
    }

    pub(crate) fn of_tree(
        kind: ItemKind,
        [span, body]: [Span; 2],
        resolved: Result<(Tree, Vec<Undeclared>), Fault>,
        text: &str,
        declarations: &Declarations,
    ) -> Statement {
        let logic = resolved.and_then(|(tree, undeclared)| {
            let definitions = match kind {
                ItemKind::Assertion => definitions(&tree).map_err(|node| non_defining::explain(&tree, node, text))?,
                ItemKind::Goal => Vec::new(),
            };
            let sort =
                |(variable, name): (u32, &SmolStr)| Some((variable, declarations.strategy.sort_of(name)?.clone()));
            let sorts = (0..).zip(tree.variables()).filter_map(sort).collect();
            Ok(Logic { tree, definitions: definitions.into(), undeclared: undeclared.into(), sorts })
        });
        let logic = logic.map_err(Box::new);
        let names = match &logic {
            Ok(logic) => names_in_logic(kind, logic, text),
            Err(_) => names_in_text(text, span, &declarations.operators),
        };
        Statement { kind, span, body, logic, names }
    }

    /// `None` if the statement has an error of its own.
    pub fn logic(&self) -> Option<&Logic> {
        self.logic.as_ref().ok()
    }
}
