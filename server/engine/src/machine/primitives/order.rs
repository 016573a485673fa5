//! The standard order: integers, then constants, then lists, and then other terms.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use tablog_syntax::Name;

use super::texts::unquoted;
use crate::cell::{Cell, Tag};
use crate::machine::Machine;
use crate::symbols::Symbols;

/// Past so many pairs, a comparison remembers them. Shared terms would otherwise take exponential time.
const MOST_UNREMEMBERED: usize = 1 << 12;

impl Machine {
    /// For resolved terms without variables or calls.
    pub fn sort(&mut self, terms: &mut [Cell], symbols: &Symbols) {
        if terms.iter().all(|term| term.is(Tag::Small)) {
            terms.sort_unstable_by_key(|term| term.bits());
        } else {
            terms.sort_by(|&a, &b| self.standard_order(a, b, symbols).unwrap_or(Ordering::Equal));
        }
        self.spend(terms.len() / 4);
    }

    /// For terms that are sorted.
    pub fn drop_repeats(&mut self, terms: &mut Vec<Cell>, symbols: &Symbols) {
        terms.dedup_by(|a, b| self.standard_order(*a, *b, symbols) == Some(Ordering::Equal));
    }

    /// For evaluated terms. `None` if it depends on a variable.
    pub(super) fn standard_order(&mut self, a: Cell, b: Cell, symbols: &Symbols) -> Option<Ordering> {
        let (mut next, mut later) = (Some((a, b)), Vec::new());
        let (mut pairs, mut seen) = (0, FxHashSet::default());
        while let Some((a, b)) = next.take().or_else(|| later.pop()) {
            let (a, b) = (self.resolve(a), self.resolve(b));
            pairs += 1;
            if a == b || (pairs > MOST_UNREMEMBERED && !seen.insert((a, b))) {
                continue;
            }
            let order = self.order_of_tops(a, b, symbols)?;
            if order.is_ne() {
                self.spend(pairs / 8);
                return Some(order);
            }
            // Most fields are equal, or tell at once. So nothing is put aside for them.
            let mut fields =
                self.fields(a).iter().copied().zip(self.fields(b).iter().copied()).skip_while(|(a, b)| a == b);
            next = fields.next();
            if next.is_some_and(|(a, b)| !(a.is_atomic() && b.is_atomic())) {
                let start = later.len();
                later.extend(fields);
                later[start..].reverse();
            }
        }
        self.spend(pairs / 8);
        Some(Ordering::Equal)
    }

    pub(in crate::machine) fn order_of_tops(&self, a: Cell, b: Cell, symbols: &Symbols) -> Option<Ordering> {
        let rank = |term: Cell| match term.tag() {
            Tag::Small | Tag::Big => Some(0),
            Tag::Atom if term == Cell::EMPTY_LIST => Some(2),
            Tag::Atom => Some(1),
            Tag::Insert => Some(3),
            Tag::Structure => Some(4),
            Tag::Reference | Tag::Boundary | Tag::Header => None,
        };
        Some(rank(a)?.cmp(&rank(b)?).then_with(|| match a.tag() {
            Tag::Small | Tag::Big => self.big_integers.value(a).cmp(&self.big_integers.value(b)),
            Tag::Atom => by_text(symbols.name(a.address() as u32), symbols.name(b.address() as u32)),
            Tag::Structure if self.header(a) != self.header(b) => {
                let (a, b) = (self.header(a), self.header(b));
                by_text(symbols.name(a.id()), symbols.name(b.id())).then(a.fields().cmp(&b.fields()))
            }
            _ => Ordering::Equal,
        }))
    }
}

/// UTF-8 has the order of the code points.
fn by_text(a: &Name, b: &Name) -> Ordering {
    unquoted(a.as_str()).cmp(&unquoted(b.as_str())).then(a.is_quoted().cmp(&b.is_quoted()))
}
