//! Splits text into tokens without reading it, for the features that must work in broken items too.

use crate::chars::{is_quantifier_word, is_reserved, split_word, trim_start};
use crate::{Connective, Fixity, Name, Operators, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name, a quoted constant or a known operator.
    Word(Name),
    Connective(Connective),
    /// `¬`, `if`, `then`, `else` or a quantifier.
    Keyword,
    Integer,
    Comment,
    /// A bracket, a comma, a period, the `..` of a range, or a symbol that is no operator.
    Other(char),
}

const CONNECTIVES: [(Connective, &[&str]); 5] = [
    (Connective::Iff, &["≡", "<->", "iff"]),
    (Connective::Implies, &["→", "⊃", "->", "implies"]),
    (Connective::ImpliedBy, &["←", "<-", ":-"]),
    (Connective::Or, &["∨", "or"]),
    (Connective::And, &["∧", "&", "and"]),
];

/// The tokens of a part of `text`. The `;?` at the start of a line is none.
pub fn tokens<'a>(text: &'a str, span: Span, operators: &'a Operators) -> impl Iterator<Item = Token> + 'a {
    let (end, mut rest) = (span.end as usize, span.text(text));
    std::iter::from_fn(move || {
        rest = trim_start(rest);
        while rest.starts_with(";?") && starts_line(&text[..end - rest.len()]) {
            rest = trim_start(&rest[2..]);
        }
        let (kind, length) = first_token(rest, operators)?;
        let start = end - rest.len();
        rest = &rest[length..];
        Some(Token { kind, span: Span::new(start, start + length) })
    })
}

fn starts_line(before: &str) -> bool {
    before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| c == '\n' || c == '\r')
}

fn first_token(text: &str, operators: &Operators) -> Option<(TokenKind, usize)> {
    let first = text.chars().next()?;
    let line = || &text[..text.find(['\n', '\r']).unwrap_or(text.len())];
    let word = if first.is_alphabetic() || first == '_' { split_word(text).0 } else { "" };
    let spells = |spelling: &&&str| match word {
        "" => text.starts_with(**spelling),
        _ => word.eq_ignore_ascii_case(spelling),
    };
    let connective = CONNECTIVES
        .iter()
        .find_map(|(connective, spellings)| Some((*connective, spellings.iter().find(spells)?.len())));
    Some(match (first, connective) {
        (_, Some((connective, length))) => (TokenKind::Connective(connective), length),
        (';', _) => (TokenKind::Comment, line().len()),
        ('¬' | '~', _) => (TokenKind::Keyword, first.len_utf8()),
        ('0'..='9', _) => (TokenKind::Integer, text.bytes().take_while(u8::is_ascii_digit).count()),
        ('"', _) => match quoted_length(text) {
            Some(length) => (TokenKind::Word(Name::new(&text[..length])), length),
            None => (TokenKind::Other('"'), line().len()),
        },
        _ if is_reserved(word) => (TokenKind::Keyword, word.len()),
        _ if may_quantify(word, operators) && can_be_bound(next_word(&text[word.len()..]), operators) => {
            (TokenKind::Keyword, word.len())
        }
        _ if !word.is_empty() => (TokenKind::Word(Name::new(word)), word.len()),
        _ => match operators.longest_prefix(text) {
            Some((name, length)) => (TokenKind::Word(name), length),
            None if matches!(first, '∀' | '∃') => (TokenKind::Keyword, first.len_utf8()),
            None if text.starts_with("..") => (TokenKind::Other('.'), 2),
            None => (TokenKind::Other(first), first.len_utf8()),
        },
    })
}

/// Whether this is `forall` or the like, and not the program's own operator.
pub(crate) fn may_quantify(word: &str, operators: &Operators) -> bool {
    is_quantifier_word(word) && !operators.is_declared(&Name::new(word))
}

/// Whether this word makes a quantifier of the `forall` before it, as the `in` of `forall in u` does not.
pub(crate) fn can_be_bound(word: &str, operators: &Operators) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && !is_reserved(word)
        && !word.eq_ignore_ascii_case("mod")
        && operators.get(&Name::new(word)).is_none_or(|operator| operator.fixity == Fixity::Unary)
}

pub fn is_quantifier(token: &Token, text: &str) -> bool {
    let spelling = token.span.text(text);
    token.kind == TokenKind::Keyword && (is_quantifier_word(spelling) || matches!(spelling, "∀" | "∃"))
}

/// The name that comes next, past comments and `;?` marks. It is empty if something else does.
fn next_word(text: &str) -> &str {
    let mut rest = trim_start(text);
    while rest.starts_with(';') {
        rest =
            trim_start(rest.strip_prefix(";?").unwrap_or_else(|| rest.trim_start_matches(|c| c != '\n' && c != '\r')));
    }
    split_word(rest).0
}

pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let mut on_line = text.bytes().take_while(|byte| !matches!(byte, b'\n' | b'\r')).enumerate().skip(1);
    let closes = |&(_, byte): &(usize, u8)| {
        let was_escaped = escaped;
        escaped = !was_escaped && byte == b'\\';
        !was_escaped && byte == b'"'
    };
    on_line.find(closes).map(|(at, _)| at + 1)
}

impl Token {
    pub fn name(&self) -> Option<&Name> {
        if let TokenKind::Word(name) = &self.kind { Some(name) } else { None }
    }

    /// 1 for an opening bracket, -1 for a closing one, and otherwise 0.
    pub fn nesting(&self) -> i32 {
        match self.kind {
            TokenKind::Other('(' | '[' | '{') => 1,
            TokenKind::Other(')' | ']' | '}') => -1,
            _ => 0,
        }
    }
}
