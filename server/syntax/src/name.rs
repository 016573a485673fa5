use std::fmt;

use smol_str::{SmolStr, StrExt};
use unicode_normalization::UnicodeNormalization;

/// What a name or operator is compared by: the same for every letter case, normal form and built-in spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(SmolStr);

impl Name {
    pub fn new(spelling: &str) -> Name {
        let key: SmolStr = if spelling.starts_with('"') {
            spelling.nfc().collect()
        } else if spelling.is_ascii() {
            spelling.to_ascii_lowercase_smolstr()
        } else if spelling.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            // `Σ` has two lower cases.
            spelling.nfd().flat_map(char::to_lowercase).map(|c| if c == 'ς' { 'σ' } else { c }).nfc().collect()
        } else {
            spelling.nfc().collect()
        };
        Name(standard_spelling(&key).map_or(key, SmolStr::new_static))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_quoted(&self) -> bool {
        self.0.starts_with('"')
    }

    /// Whether this is a run of symbols, such as `++`.
    pub fn is_symbolic(&self) -> bool {
        !self.0.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '"')
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn standard_spelling(spelling: &str) -> Option<&'static str> {
    Some(match spelling {
        "/=" | "\\=" => "≠",
        "=<" | "<=" => "≤",
        ">=" => "≥",
        "in" => "∈",
        "⊗" | "@" => "∘",
        "//" | "div" => "/",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn case_and_normal_form_do_not_matter() {
        assert_eq!(Name::new("Mike"), Name::new("MIKE"));
        assert_eq!(Name::new("größe"), Name::new("GRO\u{308}ßE"));
        assert_eq!(Name::new("λόγος"), Name::new("ΛΌΓΟΣ"));
        assert_ne!(Name::new("maße"), Name::new("masse"));
    }

    #[test]
    fn quoted_constants_keep_their_case() {
        assert_ne!(Name::new("\"York\""), Name::new("\"york\""));
        assert_eq!(Name::new("\"é\""), Name::new("\"e\u{301}\""));
    }

    #[test]
    fn spellings_of_an_operator_are_one_name() {
        assert_eq!(Name::new("IN"), Name::new("∈"));
        assert_eq!(Name::new("=\u{338}"), Name::new("\\="));
    }
}
