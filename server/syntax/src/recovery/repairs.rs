//! The repairs that need a look at the tokens around a mistake.

use crate::chars::is_one_of;
use crate::{Certainty, Connective, Operators, Repair, Span, Token, TokenKind, tokens};

/// A line with thousands of mistakes must not be searched for each of them.
const LONGEST_BLOCK: usize = 1 << 14;

/// Turns the `[a, b | u]` around this bar into `a ∘ b ∘ u`.
pub(crate) fn without_bar(text: &str, bar: Span) -> Option<Repair> {
    if text.len() > LONGEST_BLOCK {
        return None;
    }
    let operators = Operators::default();
    let all: Vec<Token> = tokens(text, Span::new(0, text.len()), &operators).collect();
    let at = all.iter().position(|token| token.span.start == bar.start)?;
    let mut depth = 0;
    let mut leaves = |index: &usize, direction: i32| {
        depth += direction * all[*index].nesting();
        (depth < 0).then(|| depth = 0).is_some()
    };
    let open = (0..at).rev().find(|index| leaves(index, -1)).filter(|&open| all[open].kind == TokenKind::Other('['))?;
    let close = (at..all.len()).find(|index| leaves(index, 1)).filter(|&close| close > at + 1 && at > open + 1)?;

    let separates =
        |token: Option<&Token>| token.is_none_or(|token| token.name().is_none_or(|name| name.as_str() == "="));
    let is_element_before_bar = all.get(close + 1).is_some_and(|token| token.kind == TokenKind::Other('|'));
    let stands_alone = separates(open.checked_sub(1).map(|index| &all[index])) && separates(all.get(close + 1));
    let is_in_list =
        is_element_before_bar || all[..open].last().is_some_and(|token| token.kind == TokenKind::Other('['));
    let (left, right) = if stands_alone && !is_in_list { ("", "") } else { ("(", ")") };
    let mut edits = vec![(all[open].span, left.to_owned())];
    let mut depth = 0;
    for index in open + 1..=at {
        depth += all[index].nesting();
        if depth == 0 && (index == at || all[index].kind == TokenKind::Other(',')) {
            edits.push((Span { start: all[index - 1].span.end, end: all[index + 1].span.start }, " ∘ ".to_owned()));
        }
    }
    edits.push((all[close].span, right.to_owned()));
    // A comment between the elements would be lost.
    all[open..close]
        .iter()
        .all(|token| token.kind != TokenKind::Comment)
        .then_some(Repair::Edit(edits, Certainty::Sure))
}

/// Turns `c -> a ; b` into `if c then a else b`. `before` is the item up to the semicolon.
pub(crate) fn as_conditional(text: &str, before: Span) -> Option<Repair> {
    if text.len() > LONGEST_BLOCK {
        return None;
    }
    let all: Vec<Token> = tokens(text, before, &Operators::default()).collect();
    let (mut depth, mut arrow, mut start) = (0, None, before.start);
    for token in all.iter().rev().filter(|token| token.kind != TokenKind::Comment) {
        depth -= token.nesting();
        let spelling = token.span.text(text);
        if depth < 0 || (depth == 0 && is_one_of(spelling, &[":-", "←", "<-", "else"])) {
            break;
        }
        if depth == 0 && token.kind == TokenKind::Connective(Connective::Implies) && spelling == "->" {
            arrow = arrow.or(Some(token.span));
        }
        start = token.span.start;
    }
    let semicolon = Span { start: before.end, end: before.end + 1 };
    let word = |span: Span, word: &str| (span, spaced(text, span, word));
    let edits = vec![(Span { start, end: start }, "if ".to_owned()), word(arrow?, "then"), word(semicolon, "else")];
    Some(Repair::Edit(edits, Certainty::Guess))
}

/// `word` with a space on each side of `span` that has none.
pub(crate) fn spaced(text: &str, span: Span, word: &str) -> String {
    let space = |is_there: bool| if is_there { "" } else { " " };
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    [space(before.ends_with(char::is_whitespace)), word, space(after.starts_with(char::is_whitespace))].concat()
}
