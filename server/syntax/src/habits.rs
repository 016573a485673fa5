//! Names the likely cause of unreadable text, above all the habits that come from Prolog and other languages.

use crate::chars::{is_one_of, lines, split_word, trim_end, trim_start};
use crate::{ErrorKind, Expr, ExprKind, Span, SyntaxError};

pub(crate) const PERCENT_COMMENT: &str = "`%` starts a comment in Prolog; in TABLOG write `;`";
const SEMICOLON: &str = "`;` starts a comment in TABLOG; write `∨` (or `or`) between alternatives";

/// A run of symbols whose part `rest` starts with no known operator.
pub(crate) fn unknown_symbols(text: &str, run: Span, rest: Span) -> SyntaxError {
    let first = rest.text(text).chars().next().unwrap_or(' ');
    let first_span = Span { start: rest.start, end: rest.start + first.len_utf8() as u32 };
    if let Some(error) = quantifier(first_span.text(text), first_span) {
        return error;
    }
    let spelling = run.text(text);
    let after_operand = trim_end(&text[..run.start as usize]).ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let message = match spelling {
        "|" => "`[x | u]` is Prolog; write `x ∘ u` (or `x @ u`), without brackets. For a `|` of your own, add \
                `declare pred | binary`"
            .to_owned(),
        "%" if after_operand => format!("{PERCENT_COMMENT}. For a remainder, write `mod`"),
        "\\+" => {
            "`\\+` is Prolog's negation by failure; write `¬` (or `not`), which needs assertions that refute".to_owned()
        }
        "!" if after_operand => {
            "`!` is not declared; to write it after its operand, add `declare func ! postfix`".to_owned()
        }
        "!" => {
            "TABLOG has no cut; remove the `!`, and choose with `if … then … else …`. For negation write `¬`".to_owned()
        }
        "?-" => "`?-` is Prolog's prompt; start a goal's line with `;?`".to_owned(),
        "/*" | "*/" | "#" => format!("`{spelling}` does not mark a comment; start each comment line with `;`"),
        _ if spelling.starts_with('%') => PERCENT_COMMENT.to_owned(),
        _ if spelling.starts_with('\'') => "single quotes do not make a constant; write \"double quotes\"".to_owned(),
        _ if first.is_control() => format!("U+{:04X} is a control character; remove it", u32::from(first)),
        _ => match foreign_spelling(spelling).or_else(|| foreign_spelling(first_span.text(text))) {
            Some(ours) => format!("`{spelling}` is not a TABLOG operator; write {ours}"),
            None => format!(
                "`{spelling}` is not a declared operator; add `declare func {spelling} binary`, or `pred` for `func`"
            ),
        },
    };
    SyntaxError::new(run, message)
}

fn foreign_spelling(spelling: &str) -> Option<&'static str> {
    Some(match spelling {
        "!=" | "<>" | "\\==" | "=\\=" | "=/=" => "`≠` (or `/=`)",
        "==" | "=:=" | ":=" => "`=`",
        "=>" => "`→` (or `->`), or `≥` (or `>=`) to compare",
        "⇒" | "⟹" | "⟶" => "`→` (or `->`)",
        "<==" | "⇐" | "⟸" | "⟵" => "`←` (or `<-`)",
        "<=>" | "⇔" | "↔" | "⟺" | "⟷" => "`≡` (or `<->`)",
        "||" | "\\/" | "⋁" => "`∨` (or `or`)",
        "/\\" | "⋀" => "`∧` (or `and`)",
        "**" => "`^`",
        "::" | "◦" | "○" | "°" => "`∘` (or `@`)",
        "−" | "–" => "`-`",
        "∗" | "×" | "·" => "`*`",
        "÷" => "`/`",
        "⩽" | "≦" => "`≤` (or `<=`)",
        "⩾" | "≧" => "`≥` (or `>=`)",
        "“" | "”" | "‘" | "’" => "a straight `\"`",
        _ => return None,
    })
}

pub(crate) fn quantifier(spelling: &str, span: Span) -> Option<SyntaxError> {
    let advice = if is_one_of(spelling, &["∀", "forall"]) {
        "leave it out, as an assertion already holds for all values of its variables. Inside a formula, define a \
         predicate that goes through a list"
    } else if is_one_of(spelling, &["∃", "forsome", "exist", "exists"]) {
        "leave it out, as a variable of a goal, or one that stands only in a condition, already means \"some\". To \
         assert that something exists, give it a name"
    } else {
        return None;
    };
    Some(SyntaxError::new(span, format!("TABLOG has no `{spelling}`; {advice}")).with_kind(ErrorKind::Quantifier))
}

/// A comma, bracket, `then` or `else` that belongs to nothing.
pub(crate) fn stray(text: &str, span: Span) -> SyntaxError {
    let message = match span.text(text) {
        "," => "a comma between conditions is Prolog; write `∧` (or `and`)".to_owned(),
        closer @ (")" | "]") => format!("this `{closer}` closes nothing; remove it, or add its opening bracket"),
        keyword => format!("this `{keyword}` belongs to no `if`; write `if … then … else …`"),
    };
    SyntaxError::new(span, message)
}

pub(crate) fn no_operand(text: &str, operator: Span, side: &str) -> SyntaxError {
    SyntaxError::new(operator, format!("`{}` needs a term {side} it", operator.text(text)))
}

/// Nothing stands at offset `at` of the formula `body`, where something must.
pub(crate) fn missing_operand(text: &str, body: Span, at: u32) -> SyntaxError {
    let at = at.clamp(body.start, body.end);
    let before = trim_end(Span { start: body.start, end: at }.text(text));
    let after = trim_start(Span { start: at, end: body.end }.text(text));
    let end = body.start as usize + before.len();
    let Some(last) = before.chars().next_back() else {
        let connective = Span::new(0, token_length(after.chars())).shifted(body.end - after.len() as u32);
        return match connective.text(text) {
            "" => SyntaxError::new(body, "a formula is missing here"),
            ":-" => {
                SyntaxError::new(connective, "a Prolog directive has no meaning here; write a goal as `;? formula.`")
            }
            written => SyntaxError::new(
                connective,
                format!("`{written}` needs a formula before it; if the line above goes on here, remove its period"),
            ),
        };
    };
    let span = Span::new(end - token_length(before.chars().rev()), end);
    let message = match last {
        '(' if after.starts_with(')') => {
            "nothing stands in these parentheses; a name with no arguments needs none".to_owned()
        }
        '&' if after.starts_with('&') => "`&&` is not a TABLOG connective; write `∧` (or `&`)".to_owned(),
        '(' | '[' | ',' => format!("something is missing after this `{last}`"),
        _ => format!("something is missing after `{}`; finish the formula", span.text(text)),
    };
    SyntaxError::new(span, message)
}

/// The length in bytes of the keyword, connective or bracket that `chars` start with.
fn token_length(chars: impl Iterator<Item = char> + Clone) -> usize {
    let run = |is_part: fn(&char) -> bool| chars.clone().take_while(is_part).count();
    let single = chars.clone().next().map_or(0, char::len_utf8);
    single.max(run(char::is_ascii_alphabetic)).max(run(|c| "<->:".contains(*c)))
}

/// `next` follows the whole expression `left` with no operator between them.
pub(crate) fn nothing_between(text: &str, left: &Expr, next: Span) -> SyntaxError {
    let gap = Span { start: left.outer.end, end: next.start };
    if let Some(comment) = gap.text(text).find(';').filter(|&at| !gap.text(text)[..at].contains(['\n', '\r']))
        && lines(&gap.text(text)[comment + 1..]).next().is_some_and(|(_, rest)| trim_end(rest).is_empty())
    {
        return SyntaxError::new(Span::new(comment, comment + 1).shifted(gap.start), SEMICOLON);
    }
    if gap.text(text).contains(['\n', '\r']) {
        let message = "nothing joins this line to the next; end it with a period, or with a connective such as `∧`";
        return SyntaxError::new(left.outer.last_char(text), message);
    }
    let word = split_word(next.text(text)).0;
    if word.eq_ignore_ascii_case("is") {
        return SyntaxError::new(next, "`is` is Prolog; write `=`, which evaluates both sides");
    }
    if let ExprKind::Apply(first, arguments) = &left.kind
        && arguments.is_empty()
        && crate::DeclarationKind::is_bare(first.name.as_str())
        && first.name.as_str().len() >= 3
    {
        return SyntaxError::new(
            first.span,
            format!("a declaration starts with `declare`; write `declare {} …`", first.name),
        );
    }
    let following = trim_start(&text[next.end as usize..]);
    let is_between_operands = following.starts_with(|c: char| c.is_alphanumeric() || "_[\"".contains(c));
    let message = if is_between_operands && word.starts_with(char::is_alphabetic) {
        format!("`{word}` is not a declared operator; add `declare func {word} binary`, or `pred` for `func`")
    } else if gap.start == gap.end && matches!(left.kind, ExprKind::Integer(_)) {
        "an operator is missing before this; write `2 * x` for `2x`".to_owned()
    } else {
        "an operator, a comma or a connective is missing before this; arguments go in parentheses, as in `f(x, y)`"
            .to_owned()
    };
    SyntaxError::new(next, message)
}

/// An item that is whole but for its period.
pub(crate) fn missing_period(text: &str, item: Span) -> SyntaxError {
    let rest_of_line = lines(&text[item.end as usize..]).next().map_or("", |(_, line)| trim_end(line));
    let comment = trim_start(rest_of_line);
    // `p ← q ; r.` has lost its period to the comment.
    let alternative = comment.strip_prefix(';').map(trim_start).and_then(|rest| rest.strip_suffix('.'));
    let is_code = |rest: &str| rest.ends_with([')', ']']) || rest.contains('=') || split_word(rest).1.is_empty();
    if alternative.is_some_and(is_code) {
        let start = item.end as usize + rest_of_line.len() - comment.len();
        return SyntaxError::new(Span::new(start, start + 1), SEMICOLON);
    }
    SyntaxError::new(item.last_char(text), "a period is missing after this; end the formula with `.`")
}

pub(crate) fn check_escapes(text: &str, quoted: Span) -> Result<(), SyntaxError> {
    let mut chars = quoted.text(text).char_indices();
    while let Some((at, c)) = chars.next() {
        if c == '\\'
            && let Some((_, escaped)) = chars.next()
            && !matches!(escaped, '"' | '\\')
        {
            let span = Span::new(at, at + 1 + escaped.len_utf8()).shifted(quoted.start);
            return Err(SyntaxError::new(span, "the only escapes are `\\\"` and `\\\\`; write `\\\\` for a backslash"));
        }
    }
    Ok(())
}
