//! Lowers a quantifier with its variables and its formula.

use rustc_hash::FxHashSet;
use tree_sitter::Node;

use super::{Lowered, Lowering};
use crate::chars::{is_one_of, is_reserved};
use crate::parser::Kind;
use crate::recovery::quantifiers;
use crate::{Expr, ExprKind, Name, Quantifier, Span, Word};

/// The parts of a quantification's node.
struct Written<'tree> {
    keyword: Span,
    binders: Vec<Node<'tree>>,
    body: Node<'tree>,
    /// Whether a colon, a period or a parenthesis stands between the binders and the body.
    is_delimited: bool,
    is_enclosed: bool,
}

impl Lowering<'_> {
    pub(super) fn quantification(&self, node: Node, span: Span) -> Lowered {
        let children = self.parsed.children(node);
        let [keyword, ref binders @ .., body] = children[..] else {
            unreachable!("the grammar supplies what is missing")
        };
        let has = |mark: &str| !self.parsed.marks(node, mark).is_empty();
        let is_enclosed = has(")");
        let is_delimited = is_enclosed || has(":") || has(".");
        let written =
            Written { keyword: self.parsed.span(keyword), binders: binders.to_vec(), body, is_delimited, is_enclosed };
        let variables = self.variables(&written)?;
        self.check_start_of_body(&written, &variables)?;
        let mut parts = Vec::with_capacity(children.len() - 1);
        for (&binder, variable) in binders.iter().zip(variables) {
            parts.push(self.binder(binder, variable)?);
        }
        parts.push(self.lower(body)?);
        let is_universal = is_one_of(written.keyword.text(self.text), &["∀", "forall"]);
        Expr::new(ExprKind::Quantified(if is_universal { Quantifier::All } else { Quantifier::Some }, parts), span)
    }

    fn variables(&self, written: &Written) -> Lowered<Vec<Word>> {
        let mut seen = FxHashSet::default();
        let variable = |(index, &binder): (usize, &Node)| {
            let first = self.parsed.children(binder)[0];
            let span = self.parsed.span(first);
            if self.parsed.kind(first) != Kind::Name || is_reserved(span.text(self.text)) {
                let rest = Span { start: span.start, end: self.body.end };
                return Err(quantifiers::no_variable(self.text, written.keyword, rest));
            }
            let name = Name::new(span.text(self.text));
            if name.as_str() == "_" {
                return Err(quantifiers::anonymous(span));
            }
            if !seen.insert(name.clone()) {
                let gap = self.before_binder(written, index);
                let starts_formula = !written.is_delimited && index + 1 == written.binders.len();
                return Err(match starts_formula {
                    true => quantifiers::comma_for_colon(self.text, gap),
                    false => quantifiers::repeated(self.text, span),
                });
            }
            Ok(Word { name, span })
        };
        written.binders.iter().enumerate().map(variable).collect()
    }

    fn before_binder(&self, written: &Written, index: usize) -> Span {
        let [previous, binder] = [index - 1, index].map(|index| self.parsed.span(written.binders[index]));
        Span { start: previous.end, end: binder.start }
    }

    fn check_start_of_body(&self, written: &Written, variables: &[Word]) -> Lowered<()> {
        let last = written.binders.len() - 1;
        let (binder, body) = (self.parsed.span(written.binders[last]), self.parsed.span(written.body));
        let range = self.parsed.children(written.binders[last]).get(2).copied();
        let body_kind = self.parsed.kind(written.body);
        let is_missing = body_kind == Kind::MissingOperand;
        if let Some(range) = range.filter(|_| !written.is_delimited && body_kind != Kind::Quantification) {
            let end = self.end_of_range(range)?;
            let rest = Span { start: end, end: self.body.end };
            return Err(quantifiers::no_colon(self.text, written.keyword, rest, is_missing && end == binder.end));
        }
        if is_missing {
            return Err(quantifiers::no_formula(self.text, written.keyword.to(binder)));
        }
        let colon = Span::new(0, 1).shifted(body.start);
        if written.is_enclosed && body.text(self.text).starts_with(':') && !self.operators.has_symbol(':') {
            return Err(quantifiers::colon_after_parenthesis(colon));
        }
        if last > 0 && !written.is_delimited && binder.end == body.start && self.is_arguments(written.body, variables) {
            return Err(quantifiers::comma_for_colon(self.text, self.before_binder(written, last)));
        }
        Ok(())
    }

    /// Whether the body starts like the `(x)` of `∀x, p(x)`.
    fn is_arguments(&self, body: Node, variables: &[Word]) -> bool {
        let first = if self.parsed.kind(body) == Kind::Chain { self.parsed.children(body)[0] } else { body };
        let is_variable = |node: Node| {
            let spelling = self.parsed.span(node).text(self.text);
            self.parsed.kind(node) == Kind::Name && variables.iter().any(|word| word.name == Name::new(spelling))
        };
        self.parsed.kind(first) == Kind::Group
            && (is_variable(self.parsed.children(first)[0]) || !self.parsed.marks(first, ",").is_empty())
    }

    fn binder(&self, node: Node, variable: Word) -> Lowered {
        let span = variable.span;
        let variable = Expr::new(ExprKind::Apply(variable, Vec::new()), span)?;
        let [_, sign, range] = self.parsed.children(node)[..] else { return Ok(variable) };
        let sign = Word { name: Name::new("∈"), span: self.parsed.span(sign) };
        Expr::new(ExprKind::Apply(sign, vec![variable, self.binder_range(range)?]), self.parsed.span(node))
    }
}
