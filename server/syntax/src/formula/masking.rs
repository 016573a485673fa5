//! Prepares a formula's text for the grammar, which knows neither where the item ends nor what the program declares.
//! Every offset stays as it is, and a tree holds no text.

use crate::chars::{QUANTIFIER_WORDS, is_quantifier_word};
use crate::skim::code_lines;
use crate::{Operators, Span, TokenKind, tokens};

/// The symbols that have a part in the grammar, unless they belong to an operator.
const MARKS: [char; 6] = ['|', '{', '}', ':', '∀', '∃'];

pub(super) fn for_grammar(text: &str, body: Span, operators: &Operators) -> String {
    let mut code = only_code(body.text(text));
    if code.contains(MARKS) || may_have_quantifier_word(&code) {
        mask_own_meanings(&mut code, operators);
    }
    code
}

/// Blanks out comments, `;?` marks and line breaks. The grammar guesses at line breaks where an item ends, for editors
/// that parse whole files; here that is already known.
fn only_code(body: &str) -> String {
    let mut result = String::with_capacity(body.len());
    for (offset, code) in code_lines(body).chain([(body.len(), "")]) {
        result.extend(std::iter::repeat_n(' ', offset - result.len()));
        result.push_str(code);
    }
    result
}

fn may_have_quantifier_word(code: &str) -> bool {
    let starts_one =
        |letters: &[u8]| QUANTIFIER_WORDS.iter().any(|word| word.as_bytes()[..5].eq_ignore_ascii_case(letters));
    code.as_bytes().windows(5).any(|letters| matches!(letters[0] | 0x20, b'e' | b'f') && starts_one(letters))
}

/// Puts plain symbols and letters for the marks and quantifier words that mean something else here.
fn mask_own_meanings(code: &mut String, operators: &Operators) {
    let mut masked = String::with_capacity(code.len());
    for token in tokens(code, Span::new(0, code.len()), operators) {
        let (before, spelling) = (&code[..token.span.start as usize], token.span.text(code));
        masked.push_str(&before[masked.len()..]);
        match token.kind {
            TokenKind::Word(_) if is_quantifier_word(spelling) => masked.extend(spelling.chars().map(|_| 'a')),
            // The grammar sees a colon only after a quantifier's variables, where no operator was ever read.
            TokenKind::Word(name) if name.is_symbolic() && spelling != ":" => {
                masked.extend(spelling.chars().map(plain))
            }
            // `||` is the "or" of other languages.
            TokenKind::Other('|') if before.ends_with('|') || code[before.len()..].starts_with("||") => {
                masked.push('$')
            }
            _ => masked.push_str(spelling),
        }
    }
    masked.push_str(&code[masked.len()..]);
    *code = masked;
}

/// A symbol of the same length in bytes that the grammar gives no part.
fn plain(symbol: char) -> char {
    match symbol {
        _ if !MARKS.contains(&symbol) => symbol,
        _ if symbol.is_ascii() => '$',
        _ => '⊕',
    }
}
