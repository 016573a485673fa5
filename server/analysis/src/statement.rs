use tablog_syntax::{Item, ItemKind, Span};

use crate::declarations::Declarations;
use crate::definition::definitions;
use crate::diagnostic::Fault;
use crate::lower::{Undeclared, lower};
use crate::rules::non_defining;
use crate::{Definition, Tree};

/// An assertion or a goal. Its spans count from the start of its block.
#[derive(Debug, PartialEq)]
pub struct Statement {
    pub kind: ItemKind,
    pub span: Span,
    pub body: Span,
    pub(crate) logic: Result<Logic, Fault>,
}

/// What a statement without errors says.
#[derive(Debug, PartialEq)]
pub struct Logic {
    pub tree: Tree,
    /// Empty for a goal.
    pub definitions: Box<[Definition]>,
    pub(crate) undeclared: Box<[Undeclared]>,
}

impl Statement {
    pub(crate) fn new(item: Item, text: &str, declarations: &Declarations) -> Statement {
        let logic = item.formula.map_err(Fault::from).and_then(|formula| {
            let (tree, undeclared) = lower(&formula, text, declarations)?;
            let definitions = match item.kind {
                ItemKind::Assertion => definitions(&tree).map_err(|node| non_defining::explain(&tree, node, text))?,
                ItemKind::Goal => Vec::new(),
            };
            Ok(Logic { tree, definitions: definitions.into(), undeclared: undeclared.into() })
        });
        Statement { kind: item.kind, span: item.span, body: item.body, logic }
    }

    /// `None` if the statement has an error of its own.
    pub fn logic(&self) -> Option<&Logic> {
        self.logic.as_ref().ok()
    }
}
