//! Names the likely cause of unreadable text, above all the habits that come from Prolog and other languages, and
//! says how to repair it.

use crate::chars::{SYMBOL_NAMES, is_one_of, lines, split_word, trim_end, trim_start};
use crate::limits::MAX_OPERATOR_CHARS;
use crate::recovery::certainty::{has_arrow, is_among_conditions, is_prolog, may_go_on, sure_if};
use crate::recovery::comments::{percent_comment, semicolon};
use crate::recovery::lookalikes::not_an_operator;
use crate::recovery::repairs::{spaced, without_bar};
use crate::{
    Certainty, DeclarationKind, Expr, ExprKind, Name, Operators, Repair, Span, SyntaxError, Token, TokenKind, tokens,
};

/// A run of symbols in the formula `body`, whose part `rest` starts with no known operator.
pub(crate) fn unknown_symbols(text: &str, body: Span, run: Span, rest: Span) -> SyntaxError {
    let first = rest.text(text).chars().next().unwrap_or(' ');
    let first_span = Span { start: rest.start, end: rest.start + first.len_utf8() as u32 };
    let (spelling, before) = (run.text(text), &text[..run.start as usize]);
    let after_operand =
        trim_end(before).ends_with(|c: char| c.is_alphanumeric() || c == ')') && !is_connective_word(before);
    let error = |message: &str| SyntaxError::new(run, message);
    match (spelling, foreign_spelling(spelling)) {
        (_, Some((ours, hint))) if has_other_meaning(spelling, body.text(text)) => {
            not_an_operator(text, run, ours, hint).with_edit(run, ours, Certainty::Guess)
        }
        (_, Some((ours, hint))) => not_an_operator(text, run, ours, hint),
        _ if spelling.starts_with("/*") || spelling.ends_with("*/") || spelling == "#" => {
            error(&format!("`{spelling}` does not mark a comment; start each comment line with `;`"))
        }
        _ if first == '|' && without_bar(text, first_span).is_some() => prolog_list(text, first_span),
        ("%", _) if is_remainder(text, run) => error(
            "`%` is not a TABLOG operator; write `mod`, or `;` to start a comment",
        )
        .with_edit(run, &spaced(text, run, "mod"), Certainty::Guess),
        _ if first == '%' => percent_comment(text, Span { end: rest.start, ..body }),
        ("\\+", _) => {
            let blank = usize::from(text[run.end as usize..].starts_with(' ')) as u32;
            let message =
                "`\\+` is Prolog's negation by failure; write `¬` (or `not`), which needs assertions that refute";
            error(message).with_edit(Span { end: run.end + blank, ..run }, "¬", Certainty::Guess)
        }
        ("!", _) if after_operand => {
            error("`!` is not declared; to write it after its operand, add `declare func ! postfix`")
                .with_repair(Some(declare_operator("!", "postfix")))
        }
        ("!", _) => cut(text, run),
        ("@<" | "@>" | "@=<" | "@>=", _) => {
            error("TABLOG has no order of terms; compare numbers with `<`, or define a predicate for other terms")
        }
        ("\\", _) => symbol_name(text, run).unwrap_or_else(|| undeclared_operator(text, run)),
        ("?-", _) => {
            let error = error("`?-` is Prolog's prompt; start a goal's line with `;?`");
            let starts_line = before.rsplit(['\n', '\r']).next().is_some_and(|line| trim_start(line).is_empty());
            if starts_line { error.spelled(";?") } else { error }
        }
        _ if first.is_control() => {
            SyntaxError::new(first_span, format!("U+{:04X} is a control character; remove it", u32::from(first)))
                .spelled("")
        }
        _ => undeclared_operator(text, run),
    }
}

/// `\and`, where its completion was not taken.
fn symbol_name(text: &str, backslash: Span) -> Option<SyntaxError> {
    let word = split_word(&text[backslash.end as usize..]).0;
    let (_, symbol) = SYMBOL_NAMES.iter().find(|(names, _)| names.contains(&word))?;
    let span = Span { end: backslash.end + word.len() as u32, ..backslash };
    Some(SyntaxError::new(span, format!("`\\{word}` is only a way to type a symbol; write `{symbol}`")).spelled(symbol))
}

fn is_connective_word(before: &str) -> bool {
    trim_end(before)
        .rsplit(|c: char| !c.is_alphanumeric())
        .next()
        .is_some_and(|word| is_one_of(word, &["and", "or", "not"]))
}

/// `n % 2 = 0`, as against a comment.
fn is_remainder(text: &str, percent: Span) -> bool {
    let (operand, after) = split_word(trim_start(&text[percent.end as usize..]));
    let (before, after) = (text[..percent.start as usize].trim_end_matches(' '), after.trim_start_matches(' '));
    let is_no_word = operand.chars().count() == 1 || operand.starts_with(|c: char| c.is_ascii_digit());
    let follows_term = before.ends_with(char::is_alphanumeric) || (is_no_word && before.ends_with(')'));
    let goes_on = after.starts_with(|c: char| "=≠<>)+-*,".contains(c)) || (is_no_word && after.starts_with('.'));
    follows_term && !operand.is_empty() && goes_on
}

fn undeclared_operator(text: &str, span: Span) -> SyntaxError {
    let name = span.text(text);
    if name.chars().count() > MAX_OPERATOR_CHARS {
        return SyntaxError::new(span, "this is not an operator; if it is a comment, start it with `;`");
    }
    SyntaxError::new(
        span,
        format!("`{name}` is not a declared operator; add `declare func {name} binary`, or `pred` for `func`"),
    )
    .with_repair(Some(declare_operator(name, "binary")))
}

fn declare_operator(name: &str, option: &str) -> Repair {
    Repair::Declare(["pred", "func"].map(|kind| format!("declare {kind} {name} {option}")).into())
}

/// Our spelling, and what else to say.
fn foreign_spelling(spelling: &str) -> Option<(&'static str, &'static str)> {
    Some(match spelling {
        "!=" | "<>" | "\\==" | "=\\=" | "=/=" => ("≠", " (or `/=`)"),
        "==" | "=:=" | ":=" => ("=", ""),
        "=>" => ("→", " (or `->`), or `≥` (or `>=`) to compare"),
        "<==" => ("←", " (or `<-`)"),
        "<=>" => ("≡", " (or `<->`)"),
        "||" | "\\/" => ("∨", " (or `or`)"),
        "/\\" => ("∧", " (or `and`)"),
        "**" => ("^", ""),
        "::" => ("∘", " (or `@`)"),
        _ => return None,
    })
}

/// Prolog's `==` asks whether two terms are one already, and its `/\` is for bits. Elsewhere `::` gives a type.
fn has_other_meaning(spelling: &str, formula: &str) -> bool {
    matches!(spelling, "\\==" | "=>" | "::") || (matches!(spelling, "==" | "/\\" | "\\/") && is_prolog(formula))
}

fn cut(text: &str, mark: Span) -> SyntaxError {
    let error = SyntaxError::new(
        mark,
        "TABLOG has no cut; remove the `!`, and give the later assertions the opposite condition, or choose with `if`",
    );
    let (before, after) = (trim_end(&text[..mark.start as usize]), trim_start(&text[mark.end as usize..]));
    match (before.strip_suffix(['∧', '&', ',']), after.strip_prefix(['∧', '&', ','])) {
        _ if !after.starts_with(['∧', '&', ',', '.', ')']) => {
            SyntaxError::new(mark, "`!` is not negation; write `¬` (or `not`)").with_edit(mark, "¬", Certainty::Guess)
        }
        (Some(before), _) if !before.ends_with(['\n', '\r']) => {
            error.with_edit(Span::new(before.trim_end_matches(' ').len(), mark.end as usize), "", Certainty::Guess)
        }
        (_, Some(after)) => error.with_edit(
            Span::new(mark.start as usize, text.len() - after.trim_start_matches(' ').len()),
            "",
            Certainty::Guess,
        ),
        _ => error.with_edit(mark, "true", Certainty::Guess),
    }
}

/// A comma, bracket, `then` or `else` that belongs to nothing.
pub(crate) fn stray(text: &str, body: Span, span: Span) -> SyntaxError {
    match span.text(text) {
        "," => comma(text, body, span),
        closer @ (")" | "]" | "}") => {
            SyntaxError::new(span, format!("this `{closer}` closes nothing; remove it, or add its opening bracket"))
                .with_edit(span, "", Certainty::Guess)
        }
        keyword => SyntaxError::new(span, format!("this `{keyword}` belongs to no `if`; write `if … then … else …`")),
    }
}

pub(crate) fn comma(text: &str, body: Span, span: Span) -> SyntaxError {
    comma_for_and(text, span, sure_if(is_among_conditions(text, body, span)))
}

pub(crate) fn comma_for_and(text: &str, span: Span, certainty: Certainty) -> SyntaxError {
    let error = SyntaxError::new(span, "a comma between conditions is Prolog; write `∧` (or `and`)");
    error.with_edit(span, &spaced(text, span, "∧"), certainty)
}

/// `use lists, text` or `import lists`.
pub(crate) fn unreadable_use(text: &str, body: Span, operators: &Operators) -> Option<SyntaxError> {
    let line = lines(body.text(text)).next()?.1;
    let (word, names) = line.split_once(' ').filter(|(word, _)| matches!(*word, "use" | "import"))?;
    let is_name = |name: &str| name.chars().all(char::is_alphanumeric) && operators.get(&Name::new(name)).is_none();
    let mut words = names.split([' ', ',']).filter(|name| !name.is_empty()).chain([word]);
    let span = Span::new(0, word.len()).shifted(body.start);
    words.all(is_name).then(|| SyntaxError::new(span, "write `use NAME`, with one module on each line"))
}

/// `group` has parentheses and a `comma`, in the place of a term.
pub(crate) fn tuple(group: Span, comma: Span) -> SyntaxError {
    let brackets = [(group.start, "["), (group.end - 1, "]")];
    let edits = brackets.map(|(at, bracket)| (Span::new(0, 1).shifted(at), bracket.to_owned()));
    SyntaxError::new(comma, "a comma separates only arguments and list elements; write a tuple as a list, `[a, b]`")
        .with_repair(Some(Repair::Edit(edits.into(), Certainty::Guess)))
}

pub(crate) fn no_operand(text: &str, operator: Span, side: &str) -> SyntaxError {
    SyntaxError::new(operator, format!("`{}` needs a term {side} it", operator.text(text)))
}

/// Nothing stands at offset `at` of the formula `body`, where something must.
pub(crate) fn missing_operand(text: &str, body: Span, at: u32) -> SyntaxError {
    let (at, operators) = (at.clamp(body.start, body.end), Operators::default());
    let code = |span: Span| tokens(text, span, &operators).filter(|token| token.kind != TokenKind::Comment);
    let (last, next) = (code(Span { end: at, ..body }).last(), code(Span { start: at, ..body }).next());
    let spelling = |token: &Option<Token>| token.as_ref().map_or("", |token| token.span.text(text));
    let span = last.as_ref().or(next.as_ref()).map_or(body, |token| token.span);
    let both = span.to(next.as_ref().map_or(span, |next| next.span));
    let error = |message: &str| SyntaxError::new(span, message);
    match (spelling(&last), spelling(&next)) {
        ("", "") => error("a formula is missing here"),
        ("", ":-") => error(
            "TABLOG has no directives; write `use NAME` or `read NAME` to load a file, `;? formula.` for a goal, and nothing for `dynamic`",
        ),
        ("", written) => {
            error(&format!("`{written}` needs a formula before it; if the line above goes on here, remove its period"))
        }
        ("(", ")") => error("nothing stands in these parentheses; a name with no arguments needs none").with_edit(
            both,
            "",
            Certainty::Sure,
        ),
        ("&", "&") => SyntaxError::new(both, "`&&` is not a TABLOG connective; write `∧` (or `&`)").spelled("∧"),
        (mark @ ("(" | "[" | "{" | ","), _) => error(&format!("something is missing after this `{mark}`")),
        (written, _) => error(&format!("something is missing after `{written}`; finish the formula")),
    }
}

/// In the formula `body`, `next` follows the whole expression `left` with no operator between them.
pub(crate) fn nothing_between(text: &str, body: Span, left: &Expr, next: Span) -> SyntaxError {
    let gap = Span { start: left.outer.end, end: next.start };
    let rest_of_line = lines(gap.text(text)).next().map_or("", |(_, line)| line);
    if trim_end(trim_start(rest_of_line)) == ";" {
        return semicolon(text, body.start, gap.start as usize + rest_of_line.len() - trim_start(rest_of_line).len());
    }
    let word = split_word(next.text(text)).0;
    if let Some(error) = foreign_word(text, body, next) {
        return error;
    }
    if gap.text(text).contains(['\n', '\r']) {
        let message = "nothing joins this line to the next; end it with a period, or with a connective such as `∧`";
        let sides = [Span { end: gap.start, ..body }, Span { start: gap.end, ..body }];
        let joint = if sides.iter().all(|side| has_arrow(side.text(text))) { "." } else { " ∧" };
        let error = SyntaxError::new(left.outer.last_char(text), message);
        return error.with_edit(left.outer.after(), joint, Certainty::Guess);
    }
    if let ExprKind::Apply(first, arguments) = &left.kind
        && arguments.is_empty()
        && first.name.as_str().len() >= 3
        && DeclarationKind::is_bare(first.name.as_str())
    {
        let message = format!("a declaration starts with `declare`; write `declare {} …`", first.name);
        let certainty = sure_if(is_one_of(first.name.as_str(), &["var", "const", "func", "pred"]));
        return SyntaxError::new(first.span, message).with_edit(first.span.before(), "declare ", certainty);
    }
    let following = trim_start(&text[next.end as usize..]);
    if word.starts_with(char::is_alphabetic)
        && following.starts_with(|c: char| c.is_alphanumeric() || "_[\"".contains(c))
    {
        return undeclared_operator(text, next);
    }
    if gap.start == gap.end && matches!(left.kind, ExprKind::Integer(_)) {
        if word.contains(|c: char| c.is_ascii_digit()) || (word.len() > 1 && left.span.text(text) == "0") {
            return SyntaxError::new(
                next,
                "an integer has decimal digits only; write it out, or put an operator before this",
            );
        }
        return SyntaxError::new(next, "an operator is missing before this; write `2 * x` for `2x`").with_edit(
            gap,
            " * ",
            Certainty::Guess,
        );
    }
    SyntaxError::new(
        next,
        "an operator, a comma or a connective is missing before this; arguments go in parentheses, as in `f(x, y)`",
    )
}

/// A word that joins the parts of a definition in Prolog, Haskell or a textbook.
fn foreign_word(text: &str, body: Span, word: Span) -> Option<SyntaxError> {
    let (spelling, before) = (split_word(word.text(text)).0, Span { end: word.start, ..body }.text(text));
    let error = |advice: &str| SyntaxError::new(word, format!("TABLOG has no `{spelling}`; {advice}"));
    let is_first = split_word(before).0.eq_ignore_ascii_case("let");
    Some(match spelling.to_lowercase().as_str() {
        "is" => SyntaxError::new(word, "`is` is Prolog; write `=`, which evaluates both sides").with_edit(
            word,
            "=",
            sure_if(is_among_conditions(text, body, word)),
        ),
        "where" | "when" | "whenever" | "provided" if has_arrow(before) => {
            error("join conditions with `∧` (or `and`)").with_edit(word, "∧", Certainty::Guess)
        }
        "where" | "when" | "whenever" | "provided" => {
            error("write `←` (or `<-`) before a condition").with_edit(word, "←", Certainty::Guess)
        }
        "unless" => error("write the condition with `¬`, after `←` or `∧`"),
        "otherwise" => error("write the condition out, or choose with `if … then … else …`"),
        _ if is_first || before.trim_end().ends_with(" let") => {
            SyntaxError::new(word, "TABLOG has no `let`; name a value in a condition, as in `f(x) = y + y ← y = x * x`")
        }
        _ => return None,
    })
}

pub(crate) fn missing_period(text: &str, item: Span) -> SyntaxError {
    let error = SyntaxError::new(item.last_char(text), "a period is missing after this; end the formula with `.`");
    error.with_edit(item.after(), ".", sure_if(!may_go_on(text, item)))
}

pub(crate) fn check_escapes(text: &str, quoted: Span) -> Result<(), SyntaxError> {
    let mut chars = quoted.text(text).char_indices();
    while let Some((at, c)) = chars.next() {
        if c == '\\'
            && let Some((_, escaped)) = chars.next()
            && !matches!(escaped, '"' | '\\')
        {
            let span = Span::new(at, at + 1 + escaped.len_utf8()).shifted(quoted.start);
            let error = SyntaxError::new(span, "the only escapes are `\\\"` and `\\\\`; write `\\\\` for a backslash");
            return Err(error.with_edit(span.before(), "\\", Certainty::Guess));
        }
    }
    Ok(())
}

/// The error for a `bar` that is meant as in Prolog's `[x | u]`.
pub fn prolog_list(text: &str, bar: Span) -> SyntaxError {
    SyntaxError::new(bar, "`[x | u]` is Prolog; write `x ∘ u` (or `x @ u`), without the brackets")
        .with_repair(without_bar(text, bar))
}
