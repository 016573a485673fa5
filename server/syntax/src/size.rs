//! Refuses a formula that is far past a limit before it is parsed, as a tree takes hundreds of bytes for each token.

use crate::limits::{MAX_NESTING, MAX_TOKENS};
use crate::{Connective, ErrorKind, Operators, Span, SyntaxError, Token, TokenKind, tokens};

/// Tokens only tell the depth roughly, so the exact limit is left to lowering.
const SURELY_TOO_DEEP: usize = 5 * MAX_NESTING as usize;

pub(crate) fn check(text: &str, body: Span, operators: &Operators) -> Result<(), SyntaxError> {
    if body.range().len() <= SURELY_TOO_DEEP {
        return Ok(());
    }
    let mut depth = 0;
    // The depth just inside each bracket that is open.
    let mut brackets = Vec::new();
    for (index, Token { kind, span }) in tokens(text, body, operators).enumerate() {
        let inside_bracket = brackets.last().copied().unwrap_or(0);
        depth = match kind {
            TokenKind::Other('(' | '[' | '{') => {
                brackets.push(depth + 1);
                depth + 1
            }
            TokenKind::Other(')' | ']' | '}') => brackets.pop().map_or(depth, |inside| inside - 1),
            TokenKind::Other(',') | TokenKind::Connective(Connective::And | Connective::Or) => inside_bracket,
            TokenKind::Word(name) if name.as_str() == "∘" => inside_bracket,
            TokenKind::Word(name) => depth + usize::from(operators.get(&name).is_some()),
            TokenKind::Keyword | TokenKind::Connective(_) => depth + 1,
            TokenKind::Integer | TokenKind::Comment | TokenKind::Other(_) => depth,
        };
        if depth > SURELY_TOO_DEEP {
            return Err(SyntaxError::too_deep(span));
        }
        if index == MAX_TOKENS {
            let message = format!("this item has more than {MAX_TOKENS} tokens; split it into several");
            return Err(SyntaxError::new(span, message).with_kind(ErrorKind::TooLarge));
        }
    }
    Ok(())
}
