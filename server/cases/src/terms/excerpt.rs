//! The terms and formulas that only the interpreter can work out, such as a comprehension. Each is a function of its free
//! variables. The value of a formula is its truth.

use std::sync::Arc;

use tablog_analysis::NodeId;
use tablog_analysis::core::{Formula, Node, Statement};
use tablog_syntax::{Span, on_one_line};

pub(crate) struct Excerpt {
    pub statement: Arc<Statement>,
    pub node: NodeId,
    /// In the order of the arguments.
    pub variables: Vec<u32>,
    /// Its text as it is written, in pieces. Each is followed by this argument.
    pieces: Vec<(String, Option<usize>)>,
}

impl Excerpt {
    pub fn new(statement: Arc<Statement>, node: NodeId, text: &str) -> Excerpt {
        let (tree, variables) = (&statement.tree, statement.tree.variables_in(node));
        // The span of an `∈` may be that of an `∉`, or have other variables with the same range.
        let is_member = *tree.kind(node) == Node::Formula(Formula::Member);
        let parts = if is_member { tree.children(node) } else { &[node] };
        let mut pieces = Vec::new();
        for &part in parts {
            let argument = |inner| Some((tree.span(inner), variables.binary_search(&tree.variable(inner)?).ok()?));
            let mut places: Vec<(Span, usize)> = tree.subtree(part).filter_map(argument).collect();
            places.sort_unstable();
            places.dedup();
            pieces.extend((!pieces.is_empty()).then(|| (" ∈ ".to_owned(), None)));
            let mut rest = tree.span(part);
            for (place, argument) in places {
                pieces.push((Span { end: place.start, ..rest }.text(text).to_owned(), Some(argument)));
                rest.start = place.end;
            }
            pieces.push((rest.text(text).to_owned(), None));
        }
        Excerpt { statement, node, variables, pieces }
    }

    /// `None` for a term.
    pub fn formula(&self) -> Option<&Formula> {
        if let Node::Formula(formula) = self.statement.tree.kind(self.node) { Some(formula) } else { None }
    }

    pub fn text_with(&self, arguments: &[String]) -> String {
        let parts = self.pieces.iter().flat_map(|(text, argument)| [&**text, argument.map_or("", |it| &arguments[it])]);
        on_one_line(&parts.collect::<String>())
    }
}
