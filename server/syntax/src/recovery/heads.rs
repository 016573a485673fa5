use crate::tokens::is_quantifier;
use crate::{Connective, Name, Operators, Span, Token, TokenKind, tokens};

/// What a broken assertion seems meant to define: the names outside its conditions, arguments and right sides, each
/// with its arity if that can be told.
pub fn probable_heads(
    text: &str,
    assertion: Span,
    operators: &Operators,
    can_be_head: impl Fn(&Name) -> bool,
) -> Vec<(Name, Option<usize>)> {
    /// It may be broken because it is too large.
    const MOST_TOKENS: usize = 500_000;
    let code = tokens(text, assertion, operators).filter(|token| token.kind != TokenKind::Comment);
    let all: Vec<Token> = code.take(MOST_TOKENS).collect();
    // A Prolog comment, query or directive.
    if matches!(all.first().map(|token| &token.kind), Some(TokenKind::Other('%' | '?') | TokenKind::Connective(_))) {
        return Vec::new();
    }
    let mut heads = Vec::new();
    // Where the heads of the current literal or equation begin, and whether its left side is over.
    let (mut first_of_part, mut on_right_side) = (0, false);
    let mut rest = &all[..];
    while let [token, after @ ..] = rest {
        rest = after;
        match &token.kind {
            TokenKind::Connective(Connective::ImpliedBy) => break,
            TokenKind::Connective(Connective::Implies) => {
                heads.clear();
                (first_of_part, on_right_side) = (0, false);
            }
            // One literal on the left is the head. Anything else there may be meant as the right side.
            TokenKind::Connective(Connective::Iff) if heads.len() == 1 => break,
            TokenKind::Connective(_) => (first_of_part, on_right_side) = (heads.len(), false),
            TokenKind::Keyword if is_quantifier(token, text) => rest = after_binders(rest),
            TokenKind::Word(name) if name.as_str() == "=" => on_right_side = heads.len() > first_of_part,
            TokenKind::Word(name) => {
                let operator = operators.get(name);
                let (arity, length) =
                    operator.map_or_else(|| arguments(rest), |operator| (Some(operator.operands()), 0));
                rest = &rest[length..];
                heads.extend((!on_right_side && can_be_head(name)).then(|| (name.clone(), arity)));
            }
            _ => {}
        }
    }
    heads
}

/// What follows a quantifier's variables and their ranges.
fn after_binders(tokens: &[Token]) -> &[Token] {
    let is = |index: usize, mark: char| tokens.get(index).is_some_and(|token| token.kind == TokenKind::Other(mark));
    let is_logical = |token: &Token| matches!(token.kind, TokenKind::Connective(_) | TokenKind::Keyword);
    let colon = (0..tokens.len()).find(|&index| is(index, ':') || is_logical(&tokens[index]));
    let names = 1 + 2 * (0..).take_while(|index| is(2 * index + 1, ',')).count();
    tokens.get(colon.filter(|&index| is(index, ':')).unwrap_or(names)..).unwrap_or_default()
}

/// How many arguments the tokens start with, and how many tokens they take. An unclosed list ends at a connective.
fn arguments(tokens: &[Token]) -> (Option<usize>, usize) {
    if tokens.first().is_none_or(|token| token.kind != TokenKind::Other('(')) {
        return (Some(0), 0);
    }
    let (mut depth, mut commas, mut is_regular, mut has_bar) = (0, 0, true, false);
    for (index, token) in tokens.iter().enumerate() {
        depth += token.nesting();
        let is_comma = |token: &Token| token.kind == TokenKind::Other(',');
        commas += usize::from(depth == 1 && is_comma(token));
        is_regular &= !(index > 0 && is_comma(&tokens[index - 1]) && (is_comma(token) || depth == 0));
        match token.kind {
            _ if depth == 0 => return (is_regular.then_some(commas + 1), index + 1),
            // A comprehension has connectives of its own.
            TokenKind::Connective(_) if depth == 1 || !has_bar => return (None, index),
            TokenKind::Other('|') => has_bar = true,
            _ => {}
        }
    }
    (None, tokens.len())
}
