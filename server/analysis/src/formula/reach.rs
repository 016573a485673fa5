//! How far a quantifier reaches in the text: `∀x F` as far as `¬` would, and `∀x: F` as far as it can.

use tablog_syntax::{Name, Span};

use crate::formula::fault::excerpt;
use crate::{Kind, NodeId, Tree};

/// Each of `n` quantifiers in one conjunction has up to `n` parts after it.
const MOST_PARTS: usize = 16;

/// A quantifier's name that is used again just outside its scope, as in `∀x p(x) → q(x)`.
pub(crate) struct Stray {
    /// Of several quantifiers in a row, the first.
    pub quantifier: NodeId,
    /// The first place outside.
    pub name: Span,
    /// Parentheses around this bring all those places into the scope.
    pub wider_scope: Span,
}

impl Stray {
    pub fn message(&self, tree: &Tree, text: &str) -> String {
        format!(
            "this `{}` is outside the scope of `{}`; to take it in, put parentheses around `{}`",
            self.name.text(text),
            excerpt(text, tree.span(self.quantifier)),
            excerpt(text, self.wider_scope)
        )
    }
}

impl Tree {
    /// Whether a quantifier at its end might take in what is written after it.
    pub(crate) fn is_open_ended(&self, formula: NodeId) -> bool {
        let last_part = |&node: &NodeId| self.children(node).last().copied().filter(|&last| !self.is_enclosed(last));
        let mut ends = std::iter::successors(Some(formula), last_part).take_while(|&node| !self.kind(node).is_atom());
        ends.any(|node| matches!(self.kind(node), Kind::Quantified(_)))
    }

    /// For the last quantifier of a row. Brackets around its formula say that the author knows where it ends.
    pub(crate) fn stray(&self, innermost: NodeId, text: &str) -> Option<Stray> {
        let is_quantifier = |node: NodeId| matches!(self.kind(node), Kind::Quantified(_));
        let &body = self.children(innermost).last().filter(|_| is_quantifier(innermost))?;
        if self.is_enclosed(body) || is_quantifier(body) {
            return None;
        }
        let name_at = |node: NodeId| Name::new(self.span(node).text(text));
        let names_of = |quantifier: NodeId| self.binders(quantifier).map(|(binder, _)| name_at(binder));
        let mut names: Vec<Name> = names_of(innermost).collect();
        let (mut quantifier, mut part, mut found) = (innermost, innermost, None::<(Span, Span)>);
        while let Some((parent, position)) = self.path_up(part).next().filter(|_| !self.is_enclosed(part)) {
            match self.kind(parent) {
                Kind::Quantified(_) if part == quantifier => {
                    names.extend(names_of(parent));
                    quantifier = parent;
                }
                Kind::Connected(_) => {
                    let later = self.children(parent)[position + 1..].iter().take(MOST_PARTS);
                    let mut leaves = later.flat_map(|&it| self.subtree(it)).filter(|&it| self.children(it).is_empty());
                    let is_stray = |&leaf: &NodeId| names.contains(&name_at(leaf)) && !self.is_quantified(leaf);
                    if let Some(leaf) = leaves.find(is_stray) {
                        found = Some((found.map_or(self.span(leaf), |(first, _)| first), self.span(parent)));
                    }
                }
                Kind::Not | Kind::Quantified(_) => {}
                Kind::IfFormula if position == 2 => {}
                _ => break,
            }
            part = parent;
        }
        found.map(|(name, end)| Stray { quantifier, name, wider_scope: self.span(body).to(end) })
    }

    fn is_quantified(&self, node: NodeId) -> bool {
        let binds_it = |(outer, _): (NodeId, usize)| {
            matches!(self.kind(outer), Kind::Quantified(_))
                && self.binders(outer).any(|(binder, _)| self.kind(binder) == self.kind(node))
        };
        self.path_up(node).any(binds_it)
    }
}
