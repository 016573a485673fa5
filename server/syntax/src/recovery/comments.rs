//! Comments as other languages write them, and Prolog's `;`, which starts a comment here.

use crate::chars::{is_one_of, lines, trim_end, trim_start};
use crate::recovery::certainty::{is_prolog, sure_if};
use crate::recovery::repairs::{as_conditional, spaced};
use crate::source::periods::code_end;
use crate::{Operators, Span, SyntaxError, Token, TokenKind, tokens};

/// A `%` follows `code`, which is what its formula has before it.
pub(crate) fn percent_comment(text: &str, code: Span) -> SyntaxError {
    // It must not turn into a goal, a pinned result, or what looks like the rest of a disjunction.
    let rest = lines(&text[code.end as usize + 1..]).next().map_or("", |(_, line)| line);
    let mark = match () {
        () if rest.starts_with(['?', '=']) => "; ",
        () if is_prolog_alternative(&format!(";{rest}")) => ";;",
        () => ";",
    };
    // After a term, other languages mean the remainder.
    let line = code.text(text).rsplit(['\n', '\r']).next().unwrap_or_default();
    let follows_term = trim_end(line).ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let percent = Span::new(0, 1).shifted(code.end);
    let error = SyntaxError::new(percent, "`%` starts a comment in Prolog; in TABLOG write `;`");
    error.with_edit(percent, mark, sure_if(!follows_term || is_prolog(code.text(text))))
}

/// What Prolog and C would skip as `/* … */`. TABLOG reads it as code.
pub fn block_comments(text: &str) -> Vec<Span> {
    let (mut comments, mut at) = (Vec::new(), 0);
    while let Some(start) = text[at..].find(['/', ';', '%', '"']).map(|offset| at + offset) {
        let rest = &text[start + 1..];
        let past = |ends: &[char]| rest.find(ends).map_or(text.len(), |end| start + end + 2);
        at = match text.as_bytes()[start] {
            b'/' if rest.starts_with('*') => {
                let Some(length) = rest[1..].find("*/") else { break };
                comments.push(Span::new(start, start + length + 4));
                start + length + 4
            }
            b'/' => start + 1,
            b'"' => past(&['"', '\n', '\r']),
            _ => past(&['\n', '\r']),
        };
    }
    comments
}

/// `p ← q ; r.` has lost its period to a comment, on its last line or an indented one below.
pub(crate) fn period_in_comment(text: &str, item: Span) -> Option<SyntaxError> {
    let after =
        lines(&text[item.end as usize..]).take_while(|&(offset, line)| offset == 0 || line.starts_with([' ', '\t']));
    let comments = after
        .map(|(offset, line)| (offset + line.len() - trim_start(line).len(), trim_start(line)))
        .filter(|(_, rest)| !rest.is_empty());
    let comments: Vec<(usize, &str)> = comments.take_while(|(_, comment)| is_prolog_alternative(comment)).collect();
    let has_period = comments.iter().any(|(_, comment)| trim_end(comment).ends_with('.'));
    comments.first().filter(|_| has_period).map(|(offset, _)| semicolon(text, item.start, item.end as usize + offset))
}

/// Whether a comment reads like the rest of a Prolog disjunction, rather than like words.
pub fn is_prolog_alternative(comment: &str) -> bool {
    let Some(code) = comment.strip_prefix(';').filter(|code| !code.starts_with([';', '?', '=', '!'])) else {
        return false;
    };
    let operators = Operators::default();
    let end = code_end(code).filter(|&end| code[end..].starts_with('.')).unwrap_or(code.len());
    let all: Vec<Token> = tokens(code, Span::new(0, end), &operators).collect();
    let is_plain = |token: &Token| {
        token.name().is_some_and(|name| !name.is_symbolic() && !is_one_of(name.as_str(), &["is", "mod"]))
    };
    let has_quotes = code.contains(" '") || code.contains("('");
    let has_prose = !has_quotes && all.windows(2).any(|pair| is_plain(&pair[0]) && is_plain(&pair[1]));
    let is_unfinished = all.last().is_none_or(|last| matches!(last.kind, TokenKind::Connective(_)));
    let has_code = all.iter().any(|token| token.nesting() != 0 || token.name().is_some_and(crate::Name::is_symbolic));
    !has_prose && !is_unfinished && (has_code || (all.len() == 1 && end < code.len()))
}

/// The semicolon at offset `at` is meant as in Prolog.
pub fn semicolon(text: &str, item_start: u32, at: usize) -> SyntaxError {
    let span = Span::new(at, at + 1);
    let error = |advice: &str| SyntaxError::new(span, format!("`;` starts a comment in TABLOG; write {advice}"));
    match as_conditional(text, Span { start: item_start.min(span.start), end: span.start }) {
        None => {
            let certainty = sure_if(is_prolog(Span { start: item_start.min(span.start), end: span.start }.text(text)));
            error("`∨` (or `or`) between alternatives").with_edit(span, &spaced(text, span, "∨"), certainty)
        }
        repair => error("`if c then a else b` for `c -> a ; b`").with_repair(repair),
    }
}
