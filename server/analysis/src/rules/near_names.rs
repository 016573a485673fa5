//! Finds the name that was meant.

use std::ops::RangeInclusive;

use tablog_syntax::Name;

const LENGTHS: RangeInclusive<usize> = 3..=64;

/// The spelling of the candidate that a name is most likely a slip for. `spelling` is asked only about those that are
/// near, and rules one out with `None`.
pub(super) fn nearest<'a>(
    name: &Name,
    candidates: impl Iterator<Item = &'a Name>,
    spelling: impl Fn(&'a Name) -> Option<&'a str>,
) -> Option<&'a str> {
    let length = Some(name.as_str().len()).filter(|length| LENGTHS.contains(length))?;
    let slips_allowed = if length < 8 { 1 } else { 2 };
    let own = characters(name);
    // A slip takes away one character at most, and brings in one at most.
    let has_like_characters =
        |other: u64| (own & !other).count_ones().max((other & !own).count_ones()) <= slips_allowed;
    let may_be_near = |other: &&Name| {
        let other_length = other.as_str().len();
        other_length.abs_diff(length) <= slips_allowed as usize
            && LENGTHS.contains(&other_length)
            && has_like_characters(characters(other))
            && *other != name
            && !(other.is_symbolic() && other.as_str().chars().count() == 1)
    };
    let near = candidates.filter(may_be_near).filter_map(|other| {
        let spelling = spelling(other)?;
        let distance = strsim::osa_distance(name.as_str(), other.as_str());
        (distance <= slips_allowed as usize).then_some((distance, spelling))
    });
    near.min().map(|(_, spelling)| spelling)
}

/// A bit for each character. Some characters share one.
fn characters(name: &Name) -> u64 {
    name.as_str().chars().fold(0, |all, c| all | 1 << (u32::from(c) % 64))
}
