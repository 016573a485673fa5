//! Classes of characters and words, for deciding where items begin and end.

use unicode_normalization::char::is_combining_mark;

use crate::source::periods::code_end;

/// White space, and the invisible characters that pasted text brings along.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

/// Soft hyphens, zero-width spaces, marks of direction and the like.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{206f}' | '\u{feff}')
}

pub(crate) fn trim_start(text: &str) -> &str {
    text.trim_start_matches(is_blank)
}

pub(crate) fn trim_end(text: &str) -> &str {
    text.trim_end_matches(is_blank)
}

/// Splits off the name that `text` starts with, which may be empty.
pub(crate) fn split_word(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\'' || is_combining_mark(c)))
            .unwrap_or(text.len()),
    )
}

/// Whether `word` is `full`, or `full` cut down to no fewer than `shortest` letters.
pub(crate) fn abbreviates(word: &str, full: &str, shortest: usize) -> bool {
    word.len() >= shortest && full.get(..word.len()).is_some_and(|prefix| prefix.eq_ignore_ascii_case(word))
}

pub(crate) fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|candidate| candidate.eq_ignore_ascii_case(word))
}

/// Words that can only go on with a formula, never start one.
pub(crate) fn continues_formula(word: &str) -> bool {
    is_one_of(word, &["and", "or", "iff", "implies", "then", "else", "in", "div"])
}

pub(crate) fn is_reserved(word: &str) -> bool {
    is_one_of(word, &["and", "or", "not", "iff", "implies", "if", "then", "else"])
}

pub(crate) const QUANTIFIER_WORDS: [&str; 4] = ["forall", "exists", "exist", "forsome"];

pub(crate) fn is_quantifier_word(word: &str) -> bool {
    is_one_of(word, &QUANTIFIER_WORDS)
}

/// Whether a program may use this text as a name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && split_word(text).1.is_empty() && !is_reserved(text)
}

/// Each line with its offset and its line break, which is LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let length = match rest.bytes().position(|byte| byte == b'\n' || byte == b'\r') {
            Some(at) if rest[at..].starts_with("\r\n") => at + 2,
            Some(at) => at + 1,
            None => rest.len(),
        };
        start += length;
        Some((start - length, &rest[..length]))
    })
}

/// A line up to its comment, without the blanks before that.
pub(crate) fn without_comment(line: &str) -> &str {
    let (mut quoted, mut escaped) = (false, false);
    let starts_comment = |byte: u8| {
        quoted ^= byte == b'"' && !escaped;
        escaped = quoted && byte == b'\\' && !escaped;
        byte == b';' && !quoted
    };
    trim_end(&line[..line.bytes().position(starts_comment).unwrap_or(line.len())])
}

/// What to type after a backslash for each symbol.
pub const SYMBOL_NAMES: [(&[&str], &str); 17] = [
    (&["and", "wedge", "land"], "∧"),
    (&["or", "vee", "lor"], "∨"),
    (&["not", "neg", "lnot"], "¬"),
    (&["if", "gets", "leftarrow"], "←"),
    (&["implies", "to", "rightarrow"], "→"),
    (&["iff", "equiv"], "≡"),
    (&["ne", "neq"], "≠"),
    (&["le", "leq"], "≤"),
    (&["ge", "geq"], "≥"),
    (&["in"], "∈"),
    (&["notin"], "∉"),
    (&["cons", "circ", "o"], "∘"),
    (&["forall"], "∀"),
    (&["exists"], "∃"),
    (&["sum"], "∑"),
    (&["prod"], "∏"),
    (&["subseteq"], "⊆"),
];

/// What a `;=` line pins, without its period and comment, and where that starts. A line such as `;=====` is a comment.
pub fn pinned_text(line: &str) -> Option<(usize, &str)> {
    let rest = trim_start(trim_start(line).strip_prefix(";=").filter(|rest| !rest.starts_with('='))?);
    Some((line.len() - rest.len(), trim_end(&rest[..code_end(rest).unwrap_or(rest.len())])))
}
