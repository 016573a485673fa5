use dashu_int::IBig;

use crate::limits::MAX_NESTING;
use crate::{Span, SyntaxError, Word};

/// A formula or a term, with its operators resolved. Which of the two it is depends on where it stands.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The span with any parentheses around it.
    pub outer: Span,
    depth: u16,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Integer(IBig),
    /// A name or an operator, with any number of arguments.
    Apply(Word, Vec<Expr>),
    /// `[a, b]`, or with a tail `a ∘ b ∘ tail`.
    List(Vec<Expr>, Option<Box<Expr>>),
    Not(Box<Expr>),
    /// `∧` and `∨` have two or more operands, the others two, in the order written.
    Connected(Connective, Vec<Expr>),
    /// The test and the two branches.
    If(Box<[Expr; 3]>),
    /// The binders, and then the formula. A binder is a name, or `name ∈ term`.
    Quantified(Quantifier, Vec<Expr>),
    /// `[a..b]` or `[a..]`.
    Range(Box<Expr>, Option<Box<Expr>>),
    /// `[t | R]` or `{t | R}`.
    Comprehension(Collection, Box<[Expr; 2]>),
    /// `{a, b}`.
    Set(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Some,
}

impl Quantifier {
    pub fn symbol(self) -> &'static str {
        match self {
            Quantifier::All => "∀",
            Quantifier::Some => "∃",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    List,
    /// A list that is sorted, and has no repeats.
    Set,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    Implies,
    ImpliedBy,
    Iff,
    Or,
    And,
}

impl Connective {
    pub fn symbol(self) -> &'static str {
        match self {
            Connective::Implies => "→",
            Connective::ImpliedBy => "←",
            Connective::Iff => "≡",
            Connective::Or => "∨",
            Connective::And => "∧",
        }
    }
}

impl Expr {
    pub(crate) fn new(kind: ExprKind, span: Span) -> Result<Expr, SyntaxError> {
        let mut expr = Expr { kind, span, outer: span, depth: 0 };
        expr.depth = 1 + expr.children().map(|child| child.depth).max().unwrap_or(0);
        if expr.depth > MAX_NESTING { Err(SyntaxError::too_deep(span)) } else { Ok(expr) }
    }

    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        let (many, last): (&[Expr], Option<&Expr>) = match &self.kind {
            ExprKind::Integer(_) => (&[], None),
            ExprKind::Apply(_, parts) | ExprKind::Connected(_, parts) => (parts, None),
            ExprKind::List(items, tail) => (items, tail.as_deref()),
            ExprKind::Not(operand) => (&[], Some(operand)),
            ExprKind::If(parts) => (&parts[..], None),
            ExprKind::Quantified(_, parts) | ExprKind::Set(parts) => (parts, None),
            ExprKind::Range(first, last) => (std::slice::from_ref(&**first), last.as_deref()),
            ExprKind::Comprehension(_, parts) => (&parts[..], None),
        };
        many.iter().chain(last)
    }
}
