//! Lays out quantifiers, comprehensions and ranges.

use super::{Doc, Layout, Role, Surroundings};
use crate::format::tokens::{Gap, starts_word};
use crate::{Expr, Quantifier};

impl<'a> Layout<'a> {
    pub(super) fn quantified(&mut self, quantifier: Quantifier, parts: &[Expr], level: usize) -> Doc<'a> {
        let [binders @ .., body] = parts else { unreachable!("a quantifier has a formula") };
        let inner = level + 1;
        let mut docs = Vec::new();
        if self.tokens.rest().starts_with('(') {
            docs.extend([self.punctuation(), self.tight(inner)]);
        }
        let keyword = self.tokens.quantifier(quantifier, binders[0].span.start);
        let is_word = starts_word(keyword);
        docs.extend([self.text(keyword), self.fixed(is_word, inner), self.binders(binders, level)]);

        let gap = self.tokens.gap();
        if !self.tokens.is_before(body.outer.start) {
            docs.extend([self.spacing.fixed(&gap, true, inner), self.expr(body, Surroundings::part(level))]);
            return self.spacing.join(docs);
        }
        let is_enclosed = self.tokens.rest().starts_with(')');
        docs.extend([self.spacing.fixed(&gap, self.keeps_apart(&gap), inner), self.punctuation()]);
        let gap = self.tokens.gap();
        if is_enclosed {
            let is_spaced = is_word && !self.tokens.rest().starts_with(['(', '[']);
            docs.extend([self.spacing.fixed(&gap, is_spaced, inner), self.expr(body, Surroundings::part(level))]);
        } else {
            docs.push(self.scope(&gap, body, inner).group());
        }
        self.spacing.join(docs)
    }

    /// Those of `(∃x v)` have no commas, and get none.
    fn binders(&mut self, binders: &[Expr], level: usize) -> Doc<'a> {
        let mut docs = vec![self.expr(&binders[0], Surroundings::part(level + 1))];
        for binder in &binders[1..] {
            let mut gap = self.tokens.gap();
            if self.tokens.is_before(binder.span.start) {
                docs.extend([self.spacing.fixed(&gap, false, level + 1), self.punctuation()]);
                gap = self.tokens.gap();
            }
            let binder = self.expr(binder, Surroundings::part(level + 1));
            docs.push(self.spacing.breakable(&gap, level + 1).append(binder).group());
        }
        self.spacing.join(docs)
    }

    /// The formula after a colon or a bar. It starts a line if it is wrapped, or if the author started one.
    fn scope(&mut self, gap: &Gap<'a>, formula: &Expr, level: usize) -> Doc<'a> {
        let before = match gap.has_line_break && !gap.has_comments() {
            true => self.spacing.new_line(level),
            false => self.spacing.breakable(gap, level),
        };
        before.append(self.expr(formula, Surroundings { level, role: Role::RightSide }))
    }

    pub(super) fn comprehension(&mut self, [term, condition]: &[Expr; 2], end: u32, level: usize) -> Doc<'a> {
        let opener = self.openers(term.outer.start, level + 1);
        let head = [opener, self.expr(term, Surroundings::part(level)), self.space(level + 1), self.punctuation()];
        let gap = self.tokens.gap();
        let rest = self.scope(&gap, condition, level + 1).append(self.closers(end, level + 1));
        self.spacing.join(head.into_iter().chain([rest.group()]))
    }

    pub(super) fn range(&mut self, range: &Expr, first: &Expr, last: Option<&Expr>, level: usize) -> Doc<'a> {
        let inside = Surroundings::part(level);
        let mut docs =
            vec![self.openers(first.outer.start, level + 1), self.expr(first, inside), self.tight(level + 1)];
        let dots = self.tokens.dots();
        docs.push(self.text(dots));
        if let Some(last) = last {
            docs.extend([self.tight(level + 1), self.expr(last, inside)]);
        }
        docs.push(self.closers(range.span.end, level + 1));
        self.spacing.join(docs)
    }
}
