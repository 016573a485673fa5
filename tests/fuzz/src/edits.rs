//! Edits that follow from the text, so that an input stays a plain program.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use tablog_syntax::Source;

const LONGEST_EDIT: usize = 40;

/// Cuts a part out, or overwrites it with a copy of another. Each `round` makes another choice.
pub(crate) fn edit(source: &mut Source, round: usize) {
    let text = source.rope().to_string();
    let choose = |what: &str, count: usize| FxBuildHasher.hash_one((round, what, &text)) as usize % count;
    let part = |what: &str| {
        let start = choose(what, text.len() + 1);
        text.floor_char_boundary(start)..text.floor_char_boundary(start + choose(&what[1..], LONGEST_EDIT))
    };
    source.edit(part("target"), if choose("kind", 2) == 0 { "" } else { &text[part("origin")] });
}
