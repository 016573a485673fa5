//! Decides where an assertion or a goal has spaces, and where it may be wrapped.

mod binding;

use pretty::{Arena, DocAllocator};

use super::spacing::{Doc, Spacing};
use super::tokens::{Gap, Tokens, starts_word};
use crate::source::cutter::{Piece, PieceKind};
use crate::{Connective, Expr, ExprKind, Word};

const WIDTH: usize = 100;
/// An operand of `∧` or `∨` with more characters than this, not counting spaces, shares its line with no other.
const SHORT_OPERAND: usize = 40;

/// The item's text, with LF between its lines.
pub(super) fn lay_out(tokens: Tokens, piece: &Piece, formula: &Expr) -> String {
    let arena = Arena::new();
    let margin = if piece.kind == PieceKind::GoalComment { ";? " } else { "" };
    let mut layout = Layout { tokens, spacing: Spacing { arena: &arena, margin }, characters: 0 };
    let mut docs = Vec::new();
    if piece.kind != PieceKind::Assertion {
        docs.extend([layout.take(piece.body.start), layout.space(1)]);
    }
    docs.push(layout.expr(formula, Surroundings { level: 0, role: Role::Whole }));
    docs.push(layout.closers(piece.span.end, 1));
    layout.spacing.join(docs).pretty(WIDTH).to_string()
}

#[derive(Clone, Copy)]
struct Surroundings {
    /// The indentation of the line that the expression starts on, if all around it is wrapped.
    level: usize,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Whole,
    /// The right of two operands. If it is wrapped it starts a line, and its parts can line up under its first.
    RightSide,
    Part,
}

impl Surroundings {
    fn part(level: usize) -> Surroundings {
        Surroundings { level, role: Role::Part }
    }

    fn lined_up(self) -> usize {
        if self.role == Role::RightSide { self.level } else { self.level + 1 }
    }
}

/// What stands between the parts of a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Separator {
    Comma,
    Operator,
    AndOr,
    Arrow,
    /// The arrow or `≡` that a whole item consists of.
    MainArrow,
}

struct Part<'a> {
    before: Gap<'a>,
    /// With the separator after it.
    doc: Doc<'a>,
    is_short: bool,
}

struct Layout<'a> {
    tokens: Tokens<'a>,
    spacing: Spacing<'a>,
    /// In all tokens so far.
    characters: usize,
}

impl<'a> Layout<'a> {
    fn expr(&mut self, expr: &Expr, place: Surroundings) -> Doc<'a> {
        if expr.outer == expr.span {
            return self.bare(expr, place);
        }
        let inside = if place.role == Role::Whole { place } else { Surroundings::part(place.level) };
        let level = place.level + 1;
        let docs = [self.openers(expr.span.start, level), self.bare(expr, inside), self.closers(expr.outer.end, level)];
        self.spacing.join(docs)
    }

    /// An expression without the parentheses around it.
    fn bare(&mut self, expr: &Expr, place: Surroundings) -> Doc<'a> {
        match &expr.kind {
            // A negative number is one node, even when it is written `-(1)`.
            ExprKind::Integer(_) => self.closers(expr.span.end, place.level + 1),
            ExprKind::Apply(word, arguments) => self.application(expr, word, arguments, place),
            ExprKind::List(items, None) => self.bracketed(items, expr.span.end, place.level),
            ExprKind::List(..) => self.sequence(expr.children(), Separator::Operator, place),
            ExprKind::Not(operand) => {
                let not = self.mark(operand);
                let space = self.fixed(self.tokens.is_after_word(), place.level + 1);
                not.append(space.append(self.expr(operand, Surroundings::part(place.level))))
            }
            ExprKind::Connected(Connective::And | Connective::Or, parts) => {
                self.sequence(parts, Separator::AndOr, place)
            }
            ExprKind::Connected(_, parts) if place.role == Role::Whole => {
                self.sequence(parts, Separator::MainArrow, place)
            }
            ExprKind::Connected(_, parts) => self.sequence(parts, Separator::Arrow, place),
            ExprKind::If(parts) => self.conditional(parts, place.lined_up()).group(),
            ExprKind::Quantified(quantifier, parts) => self.quantified(*quantifier, parts, place.level),
            ExprKind::Range(first, last) => self.range(expr, first, last.as_deref(), place.level),
            ExprKind::Comprehension(_, parts) => self.comprehension(parts, expr.span.end, place.level),
            ExprKind::Set(items) => self.bracketed(items, expr.span.end, place.level),
        }
    }

    fn application(&mut self, expr: &Expr, word: &Word, arguments: &[Expr], place: Surroundings) -> Doc<'a> {
        let (inside, level) = (Surroundings::part(place.level), place.level + 1);
        let follows_operand = word.span.start > expr.span.start;
        let docs = match arguments {
            [] => return self.take(word.span.end),
            [_, _] if follows_operand => return self.sequence(operands(expr), Separator::Operator, place),
            [operand] if follows_operand => {
                let operand = self.expr(operand, inside);
                let gap = self.tokens.gap();
                let is_spaced = starts_word(self.tokens.rest()) || self.keeps_apart(&gap);
                [operand, self.spacing.fixed(&gap, is_spaced, level), self.take(word.span.end)]
            }
            [operand] if operand.outer.end == expr.span.end => {
                let operator = self.take(word.span.end);
                let gap = self.tokens.gap();
                let looks_like_call = gap.is_empty && self.tokens.rest().starts_with('(');
                let is_spaced = (self.tokens.is_after_word() && !looks_like_call) || self.keeps_apart(&gap);
                [operator, self.spacing.fixed(&gap, is_spaced, level), self.expr(operand, inside)]
            }
            _ => [self.take(word.span.end), self.tight(level), self.bracketed(arguments, expr.span.end, place.level)],
        };
        self.spacing.join(docs)
    }

    fn bracketed(&mut self, items: &[Expr], end: u32, level: usize) -> Doc<'a> {
        let Some(first) = items.first() else { return self.closers(end, level + 1) };
        let opener = self.openers(first.outer.start, level + 1);
        let docs =
            [opener, self.sequence(items, Separator::Comma, Surroundings::part(level)), self.closers(end, level + 1)];
        self.spacing.join(docs)
    }

    /// Not yet a group, so that all of an `else if` chain is wrapped together. Each `else` is at `level`.
    fn conditional(&mut self, [test, yes, no]: &[Expr; 3], level: usize) -> Doc<'a> {
        let test = [self.mark(test), self.space(level + 1), self.expr(test, Surroundings::part(level + 1))];
        let then = [
            self.line(level + 1),
            self.mark(yes),
            self.space(level + 2),
            self.expr(yes, Surroundings::part(level + 1)),
        ];
        let first_line = self.spacing.join(test.into_iter().chain(then)).group();
        let keyword = [first_line, self.line(level), self.mark(no), self.space(level + 1)];
        let branch = match &no.kind {
            ExprKind::If(parts) if no.outer == no.span => self.conditional(parts, level),
            _ => self.expr(no, Surroundings::part(level)),
        };
        self.spacing.join(keyword.into_iter().chain([branch]))
    }

    fn sequence<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        by: Separator,
        place: Surroundings,
    ) -> Doc<'a> {
        let level = if by == Separator::AndOr { place.lined_up() } else { place.level + 1 };
        let parts = self.parts(&exprs.into_iter().collect::<Vec<_>>(), by, place.level, level);
        // The author's lines group the conditions by meaning, and comments speak of those lines.
        let keeps_lines = matches!(by, Separator::MainArrow | Separator::AndOr)
            || parts.iter().any(|part| part.before.has_comments());
        let mut docs = Vec::with_capacity(parts.len());
        let mut follows_short = false;
        for Part { before, doc, is_short } in parts {
            let is_filled = match by {
                Separator::Comma | Separator::Operator => true,
                Separator::AndOr => follows_short && is_short,
                Separator::Arrow | Separator::MainArrow => false,
            };
            follows_short = is_short;
            docs.push(if docs.is_empty() {
                doc
            } else if keeps_lines && before.has_line_break && !before.has_comments() {
                self.spacing.new_line(level).append(doc)
            } else {
                let doc = self.spacing.breakable(&before, level).append(doc);
                if is_filled { doc.group() } else { doc }
            });
        }
        self.spacing.join(docs).group()
    }

    fn parts(&mut self, exprs: &[&Expr], by: Separator, first_level: usize, level: usize) -> Vec<Part<'a>> {
        let has_right_side = exprs.len() == 2 && !matches!(by, Separator::Comma | Separator::AndOr);
        let later = Surroundings { level, role: if has_right_side { Role::RightSide } else { Role::Part } };
        let mut parts = Vec::with_capacity(exprs.len());
        let mut after = Gap::default();
        for (index, expr) in exprs.iter().enumerate() {
            let (before, start) = (std::mem::take(&mut after), self.characters);
            let mut doc = self.expr(expr, if index == 0 { Surroundings::part(first_level) } else { later });
            let is_short = self.characters - start <= SHORT_OPERAND;
            if let Some(next) = exprs.get(index + 1) {
                let mut gap = self.tokens.gap();
                let mark = self.mark(next);
                after = self.tokens.gap();
                // A separator moves up to its left operand, past any comments, unless it has comments of its own.
                if gap.has_comments() && !gap.is_glued && !after.has_comments() {
                    after = std::mem::take(&mut gap);
                }
                after.has_line_break |= gap.has_line_break && by != Separator::MainArrow;
                doc = doc.append(self.spacing.fixed(&gap, by != Separator::Comma, level).append(mark));
            }
            parts.push(Part { before, doc, is_short });
        }
        parts
    }

    /// The brackets before offset `end`, each with the gap after it.
    fn openers(&mut self, end: u32, level: usize) -> Doc<'a> {
        let mut docs = Vec::new();
        while self.tokens.is_before(end) {
            docs.extend([self.punctuation(), self.tight(level)]);
        }
        self.spacing.join(docs)
    }

    /// The brackets, signs, digits or period before offset `end`, each with the gap before it.
    fn closers(&mut self, end: u32, level: usize) -> Doc<'a> {
        let mut docs = Vec::new();
        while self.tokens.is_before(end) {
            docs.extend([self.tight(level), self.punctuation()]);
        }
        self.spacing.join(docs)
    }

    fn keeps_apart(&self, gap: &Gap) -> bool {
        !gap.is_empty && self.tokens.could_merge()
    }

    fn tight(&mut self, level: usize) -> Doc<'a> {
        let gap = self.tokens.gap();
        self.spacing.fixed(&gap, self.keeps_apart(&gap), level)
    }

    fn space(&mut self, level: usize) -> Doc<'a> {
        self.fixed(true, level)
    }

    fn fixed(&mut self, is_spaced: bool, level: usize) -> Doc<'a> {
        self.spacing.fixed(&self.tokens.gap(), is_spaced, level)
    }

    fn line(&mut self, level: usize) -> Doc<'a> {
        self.spacing.breakable(&self.tokens.gap(), level)
    }

    fn take(&mut self, end: u32) -> Doc<'a> {
        let token = self.tokens.take(end);
        self.text(token)
    }

    fn punctuation(&mut self) -> Doc<'a> {
        let token = self.tokens.punctuation();
        self.text(token)
    }

    fn mark(&mut self, next: &Expr) -> Doc<'a> {
        let token = self.tokens.mark(next.outer.start);
        self.text(token)
    }

    fn text(&mut self, token: &'a str) -> Doc<'a> {
        self.characters += token.chars().count();
        self.spacing.arena.text(token)
    }
}

/// The operands of an infix operator. Those of `a ++ b ++ c` are one sequence, or each would be indented further.
fn operands(mut expr: &Expr) -> Vec<&Expr> {
    let mut operands = Vec::with_capacity(2);
    let mut operator = None;
    while let ExprKind::Apply(word, arguments) = &expr.kind
        && let [left, right] = &arguments[..]
        && word.span.start > expr.span.start
        && operator.is_none_or(|name| name == &word.name && expr.outer == expr.span)
    {
        operands.push(left);
        (operator, expr) = (Some(&word.name), right);
    }
    operands.push(expr);
    operands
}
