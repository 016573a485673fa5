//! The spellings of the built-in connectives and operators.

use crate::chars::is_one_of;
use crate::tokens::{can_be_bound, may_quantify};
use crate::{Operators, Quantifier};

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

    /// A spelling that would mean something else in this program, or before this variable, is not used.
    pub(super) fn spell_quantifier<'a>(
        self,
        quantifier: Quantifier,
        written: &'a str,
        variable: &str,
        operators: &Operators,
    ) -> &'a str {
        let (symbol, word) = (quantifier.symbol(), if quantifier == Quantifier::All { "forall" } else { "exists" });
        let word_fits = || may_quantify(word, operators) && can_be_bound(variable, operators);
        match self {
            Notation::Unicode if !symbol.contains(|c| operators.has_symbol(c)) => symbol,
            Notation::Ascii if !written.eq_ignore_ascii_case(word) && word_fits() => word,
            _ => written,
        }
    }
}
