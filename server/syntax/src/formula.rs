//! Lowers the tree of a formula to an [`Expr`], or to its first mistake.

pub(crate) mod brackets;
mod masking;
mod quantification;

use std::cell::Cell;

use tree_sitter::Node;

use crate::limits::{MAX_DIGITS, MAX_NESTING};
use crate::parser::{Kind, Parsed};
use crate::recovery::{causes, lookalikes, quantifiers, ranges};
use crate::{Certainty, Connective, ErrorKind, Expr, ExprKind, Operators, Span, SyntaxError, size};

pub(crate) type Lowered<T = Expr> = Result<T, SyntaxError>;

/// Reads the part of a block's text that `body` covers.
pub(crate) fn read_formula(text: &str, body: Span, operators: &Operators) -> Lowered {
    size::check(text, body, operators)?;
    let formula = parse_and_lower(text, body, operators);
    // A look-alike is the cause of whatever else seems wrong.
    let is_suspect = formula.is_err() || lookalikes::has_false_letter(body.text(text));
    if let Some(lookalike) = is_suspect.then(|| lookalikes::in_formula(text, body, operators)).flatten() {
        return Err(lookalike);
    }
    formula.map_err(|error| match error.kind {
        ErrorKind::TooLarge => error,
        _ => quantifiers::in_formula(text, body, operators).unwrap_or(error),
    })
}

fn parse_and_lower(text: &str, body: Span, operators: &Operators) -> Lowered {
    let parsed = Parsed::new("goal ", &masking::for_grammar(text, body, operators), body.start);
    let item = parsed.item(body)?;
    let formula = item.named_child(0).ok_or_else(|| SyntaxError::new(body, "a formula is missing"))?;
    let formula = Lowering { parsed: &parsed, text, body, operators, depth: Cell::new(0) }.lower(formula)?;
    // The cutter has taken it for a quantifier's, and the grammar has not.
    match item.child(2).filter(|end| !end.is_named()).map(|period| parsed.span(period)) {
        Some(period) => Err(SyntaxError::new(period, "this period stands inside a formula; start a new line after it")),
        None => Ok(formula),
    }
}

pub(crate) struct Lowering<'a> {
    pub parsed: &'a Parsed,
    pub text: &'a str,
    pub body: Span,
    pub operators: &'a Operators,
    depth: Cell<u16>,
}

impl Lowering<'_> {
    pub fn lower(&self, node: Node) -> Lowered {
        let span = self.parsed.span(node);
        self.nested(span, || match self.parsed.kind(node) {
            Kind::Connected => self.connected(node),
            Kind::Negation => {
                let operand = self.lower(self.parsed.children(node)[1])?;
                Expr::new(ExprKind::Not(Box::new(operand)), span)
            }
            Kind::Conditional => self.conditional(node, span),
            Kind::Group => self.group(node, span),
            Kind::Quantification => self.quantification(node, span),
            Kind::List => self.list(node, span),
            Kind::Set => self.set(node, span),
            Kind::Comprehension => self.comprehension(node, span),
            Kind::Integer => self.integer(span),
            Kind::MissingOperand => Err(causes::missing_operand(self.text, self.body, span.start)),
            Kind::Range => match self.chain_or_range(node)? {
                range if brackets::is_bare_range(&range) => Err(ranges::without_brackets(span)),
                expr => Ok(expr),
            },
            Kind::Chain => self.chain(&self.parsed.children(node)),
            _ => self.chain(&[node]),
        })
    }

    /// Bounds the recursion on the way down. `Expr::new` bounds what loops build.
    pub fn nested(&self, span: Span, lower: impl FnOnce() -> Lowered) -> Lowered {
        // A level of nesting takes up to five of these.
        if self.depth.get() > 5 * MAX_NESTING {
            return Err(SyntaxError::too_deep(span));
        }
        self.depth.set(self.depth.get() + 1);
        let result = lower();
        self.depth.set(self.depth.get() - 1);
        result
    }

    /// What stands between the brackets of a group, a list or a set.
    pub fn elements(&self, node: Node) -> Lowered<Vec<Expr>> {
        let children = self.parsed.children(node);
        let mut elements = Vec::with_capacity(children.len());
        for child in children {
            if self.parsed.kind(child) == Kind::MissingCloser {
                return Err(self.unclosed(node, child));
            }
            // As in `[1, 3..9]`.
            let has_step = self.parsed.kind(child) == Kind::Range && self.parsed.kind(node) == Kind::List;
            elements.push(if has_step { self.chain(&self.parsed.children(child)) } else { self.lower(child) }?);
        }
        Ok(elements)
    }

    fn unclosed(&self, brackets: Node, missing: Node) -> SyntaxError {
        let opener = Span::new(0, 1).shifted(self.parsed.span(brackets).start);
        let (open, close) = match opener.text(self.text) {
            "[" => ("[", "]"),
            "{" => ("{", "}"),
            _ => ("(", ")"),
        };
        let error = SyntaxError::new(opener, format!("this `{open}` is not closed; add its `{close}`"));
        error.with_edit(self.parsed.span(missing), close, Certainty::Guess)
    }

    fn connected(&self, node: Node) -> Lowered {
        let children = self.parsed.children(node);
        let mut operands = vec![self.lower(children[0])?];
        for (index, pair) in children[1..].chunks_exact(2).enumerate() {
            let connective = match self.parsed.kind(pair[0]) {
                Kind::Implies => Connective::Implies,
                Kind::ImpliedBy => Connective::ImpliedBy,
                Kind::Iff => Connective::Iff,
                Kind::Or => Connective::Or,
                _ => Connective::And,
            };
            operands.push(self.lower(pair[1])?);
            let is_last = 2 * index + 3 == children.len();
            if is_last || !matches!(connective, Connective::And | Connective::Or) {
                let span = operands[0].outer.to(operands[operands.len() - 1].outer);
                operands = vec![Expr::new(ExprKind::Connected(connective, operands), span)?];
            }
        }
        Ok(operands.swap_remove(0))
    }

    fn conditional(&self, node: Node, span: Span) -> Lowered {
        let keyword = Span { start: span.start, end: span.start + 2 };
        let lower = |child: Node| match self.parsed.kind(child) {
            Kind::MissingThen => Err(SyntaxError::new(keyword, "this `if` has no `then`; write `if … then … else …`")),
            Kind::MissingElse => Err(SyntaxError::new(
                keyword,
                "this `if` has no `else`; add one, or write `test → formula` for a condition alone",
            )),
            _ => self.lower(child),
        };
        let children = self.parsed.children(node);
        let parts = [lower(children[0])?, lower(children[1])?, lower(children[2])?];
        Expr::new(ExprKind::If(Box::new(parts)), span)
    }

    fn group(&self, node: Node, span: Span) -> Lowered {
        let mut elements = self.elements_or_range(node)?;
        if brackets::is_bare_range(&elements[0]) {
            return Err(ranges::in_other_brackets(span));
        }
        if let [first, second, ..] = &elements[..] {
            let between = Span { start: first.outer.end, end: second.outer.start };
            let comma = Span::new(0, 1).shifted(between.start + between.text(self.text).find(',').unwrap_or(0) as u32);
            return Err(match self.is_term(node) {
                true => causes::tuple(span, comma),
                false => causes::comma(self.text, self.body, comma),
            });
        }
        let mut inner = elements.swap_remove(0);
        inner.outer = span;
        Ok(inner)
    }

    /// Whether the place of a group is that of a term.
    fn is_term(&self, group: Node) -> bool {
        let is_piece = |node: Node| !matches!(self.parsed.kind(node), Kind::Stray | Kind::Comment);
        group.parent().is_some_and(|parent| match self.parsed.kind(parent) {
            Kind::Call | Kind::List | Kind::Set | Kind::Binder | Kind::Range => true,
            Kind::Comprehension => group.prev_named_sibling().is_none(),
            Kind::Group => self.is_term(parent),
            Kind::Chain => [group.prev_sibling(), group.next_sibling()].into_iter().flatten().any(is_piece),
            _ => false,
        })
    }

    fn integer(&self, span: Span) -> Lowered {
        let digits = span.text(self.text);
        let value = (digits.len() <= MAX_DIGITS).then(|| digits.parse().ok()).flatten();
        let message = || format!("this number has more than {MAX_DIGITS} digits");
        let value = value.ok_or_else(|| SyntaxError::new(span, message()).with_kind(ErrorKind::TooLarge))?;
        Expr::new(ExprKind::Integer(value), span)
    }
}
