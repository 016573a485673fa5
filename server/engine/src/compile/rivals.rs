//! Works out when one clause's match rules out a later clause, so that no choice point is needed.

use tablog_analysis::Test;

use super::head::Head;
use crate::code::{GUARD_BIT, Operand, Slot};

/// [`crate::code::Clause::rivals`] for each of a procedure's heads.
pub(super) fn masks(heads: &[Head]) -> impl Iterator<Item = Box<[u64]>> {
    heads.iter().enumerate().map(|(position, head)| {
        let mut masks: Vec<u64> = heads[position + 1..].iter().map(|later| mask(head, later)).collect();
        masks.sort_unstable();
        masks.dedup();
        masks.into()
    })
}

fn mask(head: &Head, later: &Head) -> u64 {
    let mut mask = if guards_exclude(head, later) { GUARD_BIT } else { 0 };
    for pattern in &head.patterns {
        let twin = same_place(head, later, pattern.slot);
        if later.patterns.iter().any(|other| Some(other.slot) == twin && other.key != pattern.key) {
            mask |= 1 << pattern.argument;
        }
    }
    mask
}

/// The slot in which `other` keeps the part of the arguments that `head` keeps in `slot`.
fn same_place(head: &Head, other: &Head, slot: Slot) -> Option<Slot> {
    let owner = head
        .patterns
        .iter()
        .find(|pattern| (pattern.first_field..pattern.first_field + pattern.fields).contains(&slot));
    let Some(owner) = owner else { return Some(slot) };
    let owner_slot = same_place(head, other, owner.slot)?;
    let twin = other.patterns.iter().find(|pattern| pattern.slot == owner_slot && pattern.key == owner.key)?;
    Some(twin.first_field + slot - owner.first_field)
}

fn guards_exclude(head: &Head, later: &Head) -> bool {
    let (Some(first), Some(second)) = (head.guard, later.guard) else { return false };
    let in_later = |operand: Operand| match operand.as_slot() {
        Some(slot) => same_place(head, later, slot).map(Operand::slot),
        None => Some(operand),
    };
    let operands = (in_later(first.a), in_later(first.b));
    if operands == (Some(second.a), Some(second.b)) && first.test.arity() == 1 {
        return second.test.arity() == 1 && first.test != second.test;
    }
    let (Some(mut outcomes), Some(others)) = (outcomes(first.test), outcomes(second.test)) else { return false };
    if operands == (Some(second.b), Some(second.a)) {
        outcomes.reverse();
    } else if operands != (Some(second.a), Some(second.b)) {
        return false;
    }
    outcomes.iter().zip(others).all(|(&mine, theirs)| !(mine && theirs))
}

/// Whether a comparison holds when its left side is less, equal and greater.
fn outcomes(test: Test) -> Option<[bool; 3]> {
    use std::cmp::Ordering::{Equal, Greater, Less};
    (test.arity() == 2).then(|| [Less, Equal, Greater].map(|order| crate::numbers::holds(test, order, false)))
}
