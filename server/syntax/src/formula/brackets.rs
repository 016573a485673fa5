//! Lowers what stands in square brackets and braces: lists, ranges, sets and comprehensions.

use tree_sitter::Node;

use super::{Lowered, Lowering};
use crate::operators::PREDICATE_POWER;
use crate::parser::Kind;
use crate::recovery::{causes, ranges};
use crate::{Certainty, Collection, Expr, ExprKind, Span, SyntaxError};

impl Lowering<'_> {
    pub(super) fn list(&self, node: Node, span: Span) -> Lowered {
        let mut elements = self.elements_or_range(node)?;
        match elements.pop_if(|only| is_bare_range(only)) {
            Some(range) => Expr::new(range.kind, span),
            None => Expr::new(ExprKind::List(elements, None), span),
        }
    }

    pub(super) fn set(&self, node: Node, span: Span) -> Lowered {
        let elements = self.elements_or_range(node)?;
        match elements.first().filter(|only| is_bare_range(only)) {
            Some(_) => Err(ranges::in_other_brackets(span)),
            None => Expr::new(ExprKind::Set(elements), span),
        }
    }

    /// The elements, or the `a..b` that is all there is between the brackets.
    pub(super) fn elements_or_range(&self, node: Node) -> Lowered<Vec<Expr>> {
        match self.parsed.children(node)[..] {
            [only] if self.parsed.kind(only) == Kind::Range => Ok(vec![self.chain_or_range(only)?]),
            [first, closer] if [first, closer].map(|it| self.parsed.kind(it)) == [Kind::Range, Kind::MissingCloser] => {
                Err(self.unclosed(node, closer))
            }
            _ => self.elements(node),
        }
    }

    pub(super) fn comprehension(&self, node: Node, span: Span) -> Lowered {
        let collection = if span.text(self.text).starts_with('[') { Collection::List } else { Collection::Set };
        let bar = self.parsed.marks(node, "|")[0];
        let children = self.parsed.children(node);
        let (terms, conditions) =
            children.split_at(children.partition_point(|&it| self.parsed.span(it).end <= bar.start));
        let is_list = collection == Collection::List;
        if terms.len() > 1 {
            let several = "a comprehension has one term before its `|`; write several as a list, `{[x, y] | …}`";
            return Err(if is_list { causes::prolog_list(self.text, bar) } else { SyntaxError::new(bar, several) });
        }
        // Of the bars in `[x | [y | u]]`, the first is reported.
        if is_list && self.parsed.kind(conditions[0]) == Kind::Comprehension {
            return Err(causes::prolog_list(self.text, bar));
        }
        let condition = self.lower(conditions[0]);
        if is_list && condition.as_ref().is_ok_and(|condition| self.is_plainly_term(condition)) {
            return Err(causes::prolog_list(self.text, bar));
        }
        let parts = [self.lower(terms[0])?, condition?];
        match conditions.get(1) {
            None => Expr::new(ExprKind::Comprehension(collection, Box::new(parts)), span),
            Some(&closer) if self.parsed.kind(closer) == Kind::MissingCloser => Err(self.unclosed(node, closer)),
            Some(_) => Err(causes::comma_for_and(self.text, self.parsed.marks(node, ",")[0], Certainty::Sure)),
        }
    }

    fn is_plainly_term(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Apply(word, arguments) if arguments.is_empty() => !matches!(word.name.as_str(), "true" | "false"),
            ExprKind::Apply(word, arguments) => {
                self.operators.for_arity(&word.name, arguments.len()).is_some_and(|it| it.power != PREDICATE_POWER)
            }
            // Square brackets may also group a formula.
            ExprKind::List(items, None) if items.len() == 1 => self.is_plainly_term(&items[0]),
            ExprKind::Integer(_)
            | ExprKind::List(..)
            | ExprKind::Range(..)
            | ExprKind::Comprehension(..)
            | ExprKind::Set(_) => true,
            ExprKind::Not(_) | ExprKind::Connected(..) | ExprKind::If(_) | ExprKind::Quantified(..) => false,
        }
    }
}

/// Whether this is `a..b` without brackets of its own.
pub(crate) fn is_bare_range(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Range(first, _) if first.outer.start == expr.span.start)
}
