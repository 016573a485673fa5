//! The errors for a term where a formula belongs, and the reverse.

use tablog_syntax::{Certainty, Expr, ExprKind, Operators, Span, Token, Word, tokens};

use super::prolog;
use crate::formula::builtins::can_be_replaced;
use crate::formula::fault::{Fault, excerpt};
use crate::formula::resolve::Expected;
use crate::{Category, Code};

/// A number or list where a formula belongs, or a connective where a term belongs.
pub(crate) fn misplaced(text: &str, expr: &Expr, place: Expected) -> Fault {
    let written = excerpt(text, expr.span);
    let message = match place {
        Expected::Formula => format!("`{written}` is a term, but a formula belongs here; {}", compare_it(&written)),
        Expected::Term => higher_order(text, expr.span).unwrap_or_else(|| {
            format!("`{written}` is a formula, but a term belongs here; {}", make_a_value(&written))
        }),
    };
    Fault::new(Code::CategoryClash, expr.span, message)
}

/// A name of `category` that stands where one of `taken_for` belongs.
pub(crate) fn misused(
    text: &str,
    expr: &Expr,
    word: &Word,
    category: Category,
    taken_for: Category,
    is_built_in: bool,
) -> Fault {
    let (name, written) = (excerpt(text, word.span), excerpt(text, expr.span));
    let is = format!("`{name}` is a {}{}", if is_built_in { "built-in " } else { "" }, category.noun());
    let has_arguments = matches!(&expr.kind, ExprKind::Apply(_, arguments) if !arguments.is_empty());
    let take_over = format!("to have a `{name}` of your own, add `declare {} {name}`", taken_for.keyword());
    let redeclare = format!("declare it with `declare {} {name}` instead", taken_for.keyword());
    let message = match category {
        _ if is_built_in && can_be_replaced(&word.name) => format!("{is}, not a {}; {take_over}", taken_for.noun()),
        Category::Variable if has_arguments => format!(
            "{is}, and takes no arguments: variables stand for terms, never for a {}; write the name of one",
            taken_for.noun()
        ),
        Category::Constant | Category::Proposition if has_arguments && !is_built_in && !word.name.is_quoted() => {
            format!("{is}, and takes no arguments; {redeclare}")
        }
        Category::Constant | Category::Proposition if has_arguments => {
            format!("{is}, and takes no arguments; remove them")
        }
        Category::Proposition if is_built_in => format!(
            "`{name}` is a formula, but a term belongs here; use constants such as `yes` and `no`, or define a \
             predicate with `≡`"
        ),
        Category::Predicate if !has_arguments => {
            format!("{is}, whatever its letter case; give a variable or a constant another name")
        }
        Category::Predicate | Category::Proposition => higher_order(text, expr.span).unwrap_or_else(|| {
            let before = text[..expr.outer.start as usize].trim_end();
            let is_argument = before.ends_with(['(', '[', ',']) && !is_built_in;
            let advice = match is_argument {
                true if before.contains(&format!("{name}(")) => "give the constructor another name".to_owned(),
                true => format!("give the constructor another name, or {}", make_a_value(&written)),
                false => make_a_value(&written),
            };
            format!("{is}, but a term belongs here; {advice}")
        }),
        Category::Function if !is_built_in => {
            format!("{is}, but a formula belongs here; {}, or {redeclare}", compare_it(&written))
        }
        _ => format!("{is}, but a formula belongs here; {}", compare_it(&written)),
    };
    let fault = Fault { declared: Some(word.name.clone()), ..Fault::new(Code::CategoryClash, word.span, message) };
    if is_built_in && can_be_replaced(&word.name) {
        fault.with_declaration(format!("declare {} {name}", taken_for.keyword()))
    } else {
        fault
    }
}

/// For an assertion that is a term, and may be meant to ask for its value.
pub(crate) fn term_as_assertion(fault: Fault) -> Fault {
    Fault { message: format!("{}, or put `;?` before it to see its value", fault.message), ..fault }
}

/// A quantifier's variable that stands as a formula, or has arguments.
pub(crate) fn quantified_name(text: &str, word: &Word) -> Fault {
    let name = excerpt(text, word.span);
    let message = format!(
        "the quantifier makes `{name}` a variable here, which stands for a term; give the variable another name"
    );
    Fault::new(Code::CategoryClash, word.span, message)
}

pub(crate) fn arrow_for_comparison(arrow: Span) -> Fault {
    let message = "`<-` is an implication, but a term follows it; to compare, put in a space, as in `x < -1`";
    Fault::new(Code::CategoryClash, arrow, message.to_owned()).with_edit(arrow, " < -".to_owned(), Certainty::Sure)
}

/// `=` or `<=` between two atoms.
pub(crate) fn test_for_connective(text: &str, test: &Word) -> Fault {
    let (written, meant) = if test.span.text(text) == "=" { ("=", "≡") } else { ("<=", "<-") };
    let message = format!("`{written}` compares terms, but these are formulas; write `{meant}`");
    Fault::new(Code::CategoryClash, test.span, message).with_edit(test.span, meant.to_owned(), Certainty::Guess)
}

/// For a formula that is the argument of a Prolog built-in, such as `findall`.
pub(crate) fn higher_order(text: &str, formula: Span) -> Option<String> {
    // A line with thousands of items must not be searched for each of them.
    const LONGEST_SEARCH: u32 = 1 << 12;
    if formula.start > LONGEST_SEARCH {
        return None;
    }
    let before: Vec<Token> = tokens(text, Span { start: 0, end: formula.start }, &Operators::default()).collect();
    let mut depth = 0;
    let opener = before.iter().rposition(|token| {
        depth += token.nesting();
        depth > 0
    })?;
    prolog::message(before[..opener].last()?.span.text(text))
}

fn compare_it(term: &str) -> String {
    format!("compare it, as in `{term} = …`")
}

fn make_a_value(formula: &str) -> String {
    format!("for a value write `if {formula} then … else …`, and between formulas write `≡` for `=`")
}

pub(crate) fn built_in_arity(text: &str, word: &Word, expected: usize) -> Fault {
    let name = word.span.text(text);
    let count = if expected == 1 { "one argument" } else { "two arguments" };
    let advice =
        if can_be_replaced(&word.name) { format!("; declare `{name}` to make it your own") } else { String::new() };
    Fault::new(Code::CategoryClash, word.span, format!("the built-in `{name}` takes {count}{advice}"))
}

/// Haskell's `x <- [1..5]`. `gap` is the arrow with the spaces around it.
pub(crate) fn arrow_for_membership(text: &str, element: &Expr, gap: Span) -> Fault {
    let arrow = gap.text(text).trim();
    let start = gap.start + gap.text(text).find(arrow).unwrap_or(0) as u32;
    let message =
        format!("`{arrow}` means \"if\"; to take each element of a list, write `{} ∈ …`", excerpt(text, element.span));
    Fault::new(Code::CategoryClash, Span::new(0, arrow.len()).shifted(start), message)
}
