//! Mistakes in ranges.

use crate::{Certainty, Repair, Span, SyntaxError};

/// `brackets` has braces or parentheses around `a..b`.
pub(crate) fn in_other_brackets(brackets: Span) -> SyntaxError {
    let ends = [(brackets.start, "["), (brackets.end - 1, "]")];
    let edits = ends.map(|(at, bracket)| (Span::new(0, 1).shifted(at), bracket.to_owned()));
    SyntaxError::new(brackets, "a range has square brackets; write `[a..b]`")
        .with_repair(Some(Repair::Edit(edits.into(), Certainty::Sure)))
}

pub(crate) fn without_brackets(range: Span) -> SyntaxError {
    let edits = vec![(range.before(), "[".to_owned()), (range.after(), "]".to_owned())];
    SyntaxError::new(range, "a range needs brackets, except after `∈`; write `[a..b]`")
        .with_repair(Some(Repair::Edit(edits, Certainty::Sure)))
}

/// These `dots` follow neither `[a` nor `∈ a`.
pub(crate) fn misplaced(dots: Span) -> SyntaxError {
    SyntaxError::new(dots, "`..` stands only in a range, which has no step; write `[a..b]`, `[a..]` or `x ∈ a..b`")
}

pub(crate) fn too_many_dots(dots: Span) -> SyntaxError {
    SyntaxError::new(dots, "a range has two dots; write `[a..b]`").with_edit(dots, "..", Certainty::Guess)
}
