//! The functions that the library cannot define in TABLOG, or not fast enough. Only the library can name them.

use tablog_syntax::Name;

/// Each waits until what it needs of its arguments has no variable. It has no value for arguments of another kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// A list in the standard order.
    Sort,
    /// The same, without repeats.
    Set,
    /// -1, 0 or 1, as the first term comes before the second in the standard order, is the same, or comes after it.
    Compare,
    /// 1 for an integer, and 0 for any other term.
    IsInteger,
    /// The characters of a constant or an integer, as quoted constants.
    Chars,
    /// The quoted constant that joins a list of constants and integers.
    Text,
    /// The code point of a constant of one character.
    Code,
    Char,
    Array,
    /// An array's element at a place, counted from 1.
    At,
}

/// No text reads as a name that starts with this.
const MARK: char = ' ';

impl Primitive {
    /// In the order of the enum.
    pub const ALL: [Primitive; 10] = {
        use Primitive::*;
        [Sort, Set, Compare, IsInteger, Chars, Text, Code, Char, Array, At]
    };

    /// How a derivation shows it. The library writes this after `_`.
    pub fn spelling(self) -> &'static str {
        match self {
            Primitive::Sort => "sort",
            Primitive::Set => "set",
            Primitive::Compare => "compare",
            Primitive::IsInteger => "is_integer",
            Primitive::Chars => "chars",
            Primitive::Text => "text",
            Primitive::Code => "code",
            Primitive::Char => "char",
            Primitive::Array => "array",
            Primitive::At => "at",
        }
    }

    pub fn arity(self) -> usize {
        if matches!(self, Primitive::Compare | Primitive::At) { 2 } else { 1 }
    }

    /// What a name such as `_sort` stands for in the library's own files.
    pub fn in_library(written: &Name) -> Option<Name> {
        let primitive = Primitive::spelled(written.as_str().strip_prefix('_')?)?;
        Some(Name::new(&format!("{MARK}{}", primitive.spelling())))
    }

    /// For a name that [`Primitive::in_library`] has given.
    pub fn named(name: &Name) -> Option<Primitive> {
        Primitive::spelled(name.as_str().strip_prefix(MARK)?)
    }

    fn spelled(spelling: &str) -> Option<Primitive> {
        Primitive::ALL.into_iter().find(|primitive| primitive.spelling() == spelling)
    }
}
