//! The spellings of the built-in connectives and operators.

use crate::chars::is_one_of;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// Each one as the author wrote it.
    #[default]
    Keep,
    Unicode,
    Ascii,
}

/// Each row has the Unicode spelling, the ASCII one, and then any others.
const SPELLINGS: [&[&str]; 11] = [
    &["→", "->", "⊃", "implies"],
    &["←", "<-", ":-"],
    &["≡", "<->", "iff"],
    &["∨", "or"],
    &["∧", "and", "&"],
    &["¬", "not", "~"],
    &["≠", "/=", "\\=", "=\u{338}"],
    &["≤", "<=", "=<"],
    &["≥", ">="],
    &["∈", "in"],
    &["∘", "@", "⊗"],
];

impl Notation {
    pub(super) fn spell(self, written: &str) -> &str {
        let column = match self {
            Notation::Keep => return written,
            Notation::Unicode => 0,
            Notation::Ascii => 1,
        };
        let wanted = SPELLINGS.iter().find(|row| is_one_of(written, row)).map(|row| row[column]);
        wanted.filter(|wanted| !wanted.eq_ignore_ascii_case(written)).unwrap_or(written)
    }
}
