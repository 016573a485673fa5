//! Quantifiers that cannot be read.

use crate::chars::{is_one_of, trim_start};
use crate::recovery::certainty::sure_if;
use crate::recovery::repairs::spaced;
use crate::tokens::is_quantifier;
use crate::{Certainty, ErrorKind, Fixity, Name, Operators, Repair, Span, SyntaxError, Token, TokenKind, tokens};

fn error(span: Span, message: impl Into<String>) -> SyntaxError {
    SyntaxError::new(span, message).with_kind(ErrorKind::Quantifier)
}

fn code<'a>(text: &'a str, span: Span, operators: &'a Operators) -> impl Iterator<Item = Token> + 'a {
    tokens(text, span, operators).filter(|token| token.kind != TokenKind::Comment)
}

/// The quantifier as it is written before a variable.
fn opening(text: &str, keyword: Span) -> String {
    let spelling = keyword.text(text);
    if spelling.is_ascii() { format!("{spelling} ") } else { spelling.to_owned() }
}

/// `rest` starts where a variable of the quantifier at `keyword` should.
pub(crate) fn no_variable(text: &str, keyword: Span, rest: Span) -> SyntaxError {
    let (spelling, opening) = (keyword.text(text), opening(text, keyword));
    match trim_start(rest.text(text)).chars().next() {
        Some('!') => {
            error(keyword, format!("TABLOG has no `{spelling}!`; count the values, as in `{{x | p(x)}} = [_]`"))
        }
        Some('(') => {
            let error =
                error(keyword, format!("a quantifier's variables have no parentheses; write `{opening}x, y: …`"));
            error.with_repair(without_parentheses(text, keyword, rest))
        }
        Some('[' | '{' | '"' | '0'..='9') => pattern(text, keyword),
        _ => error(keyword, format!("`{spelling}` lacks a variable; write `{opening}x: …` or `{opening}x, y: …`")),
    }
}

/// Turns `∀(x, y)` into `∀x, y`.
fn without_parentheses(text: &str, keyword: Span, rest: Span) -> Option<Repair> {
    let operators = Operators::default();
    let mut tokens = code(text, rest, &operators);
    let open = tokens.next()?.span;
    let is_name = |token: &Token| token.name().is_some_and(|name| !name.is_symbolic());
    let close = tokens.find(|token| !is_name(token) && token.kind != TokenKind::Other(','))?;
    let space = |is_needed: bool| if is_needed { " " } else { "" }.to_owned();
    let edits = vec![
        (open, space(keyword.text(text).is_ascii() && keyword.end == open.start)),
        (close.span, space(text[close.span.end as usize..].starts_with(char::is_alphanumeric))),
    ];
    (close.kind == TokenKind::Other(')')).then_some(Repair::Edit(edits, Certainty::Guess))
}

/// What joins a condition on the variables to the formula.
fn connective(text: &str, keyword: Span) -> &'static str {
    if is_one_of(keyword.text(text), &["∀", "forall"]) { "→" } else { "∧" }
}

fn pattern(text: &str, keyword: Span) -> SyntaxError {
    let example = format!("{}x, y: [x, y] ∈ u {} …", opening(text, keyword), connective(text, keyword));
    error(keyword, format!("a quantifier takes names, not a pattern; match it in the formula, as in `{example}`"))
}

pub(crate) fn anonymous(underscore: Span) -> SyntaxError {
    error(underscore, "`_` is another variable at each place; give this one a name")
}

pub(crate) fn repeated(text: &str, variable: Span) -> SyntaxError {
    error(variable, format!("this quantifier has `{}` twice; name each variable once", variable.text(text)))
}

/// The comma in `gap` stands before the formula.
pub(crate) fn comma_for_colon(text: &str, gap: Span) -> SyntaxError {
    let comma = code(text, gap, &Operators::default()).next().map_or(gap, |token| token.span);
    error(comma, "a comma separates a quantifier's variables; write `:` before its formula").with_edit(
        comma,
        ":",
        Certainty::Guess,
    )
}

pub(crate) fn colon_after_parenthesis(colon: Span) -> SyntaxError {
    error(colon, "the formula comes right after the parenthesis; write `(∀x)F` or `∀x: F`").with_edit(
        colon,
        "",
        Certainty::Guess,
    )
}

pub(crate) fn no_formula(text: &str, header: Span) -> SyntaxError {
    let keyword = code(text, header, &Operators::default()).next().map_or(header, |token| token.span);
    error(
        header,
        format!("this quantifier has no formula; write one after it, as in `{}x: p(x)`", opening(text, keyword)),
    )
}

/// `rest` follows the last range of the quantifier at `keyword`. `is_empty` says that no operand comes next.
pub(crate) fn no_colon(text: &str, keyword: Span, rest: Span, is_empty: bool) -> SyntaxError {
    let header = keyword.to(rest.before());
    let error = error(header, "a colon is missing after this range; write `:` before the quantifier's formula");
    match code(text, rest, &Operators::default()).next() {
        _ if !is_empty => error.with_edit(rest.before(), ":", Certainty::Guess),
        Some(Token { kind: TokenKind::Connective(_), span })
            if trim_start(rest.before().to(span.before()).text(text)).is_empty() =>
        {
            error.with_edit(rest.before().to(span), ":", Certainty::Guess)
        }
        _ => no_formula(text, header),
    }
}

/// The first quantifier in a formula that lacks commas, or has more than variables before its colon. The grammar reads
/// those parts as its formula, so their own errors would mislead.
pub(crate) fn in_formula(text: &str, body: Span, operators: &Operators) -> Option<SyntaxError> {
    /// No header is longer, and each of many quantifiers must not look at all the rest.
    const MOST_TOKENS: usize = 200;
    let mut is_enclosed = false;
    code(text, body, operators).find_map(|token| {
        let is_enclosed = std::mem::replace(&mut is_enclosed, token.kind == TokenKind::Other('('));
        is_quantifier(&token, text).then(|| {
            let after = code(text, Span { start: token.span.end, ..body }, operators).take(MOST_TOKENS).collect();
            let header = Header { text, keyword: token.span, after, is_enclosed, operators };
            header.missing_commas().or_else(|| header.more_than_variables())
        })?
    })
}

struct Header<'a> {
    text: &'a str,
    keyword: Span,
    after: Vec<Token>,
    is_enclosed: bool,
    operators: &'a Operators,
}

impl Header<'_> {
    fn is(&self, index: usize, mark: char) -> bool {
        self.after.get(index).is_some_and(|token| token.kind == TokenKind::Other(mark))
    }

    fn name(&self, index: usize) -> Option<&Name> {
        self.after.get(index)?.name()
    }

    fn is_variable(&self, index: usize) -> bool {
        self.name(index)
            .is_some_and(|name| !name.is_symbolic() && !name.is_quoted() && self.operators.get(name).is_none())
    }

    fn is_membership(&self, index: usize) -> bool {
        self.name(index).is_some_and(|name| name.as_str() == "∈")
    }

    /// How many tokens the variables take that are written with their commas.
    fn well_formed(&self) -> Option<usize> {
        let commas = (0..).take_while(|index| self.is(2 * index + 1, ',') && self.is_variable(2 * index + 2)).count();
        self.is_variable(0).then_some(2 * commas + 1)
    }

    /// The colon that follows, if no formula can start before it.
    fn colon(&self, from: usize) -> Option<usize> {
        let mut depth = 0;
        let ends = |&index: &usize| {
            depth += self.after[index].nesting();
            let is_logical = matches!(self.after[index].kind, TokenKind::Connective(_) | TokenKind::Keyword);
            depth < 0 || is_logical || self.is(index, ':')
        };
        (from..self.after.len()).find(ends).filter(|&index| self.is(index, ':'))
    }

    fn missing_commas(&self) -> Option<SyntaxError> {
        let first_gap = self.well_formed()?;
        let mut end = (first_gap..).find(|&index| !self.is_variable(index) && !self.is(index, ','))?;
        let is_delimited =
            self.is(end, ':') || self.is(end, '.') || (self.is_membership(end) && self.colon(end).is_some());
        if !is_delimited {
            end = (first_gap..).find(|&index| !self.is_variable(index))?;
            if self.is_enclosed && self.is(end, ')') {
                return None;
            }
            // The last name starts the formula, unless an operand follows it.
            let starts_operand = |token: &Token| match token.kind {
                TokenKind::Keyword => !is_one_of(token.span.text(self.text), &["then", "else"]),
                ref kind => matches!(kind, TokenKind::Integer | TokenKind::Other('[' | '{')),
            };
            end -= usize::from(!self.after.get(end).is_some_and(starts_operand));
        }
        let lacks_comma = |&index: &usize| self.is_variable(index - 1) && self.is_variable(index);
        let commas: Vec<(Span, String)> = (first_gap..end)
            .filter(lacks_comma)
            .map(|index| (self.after[index - 1].span.after(), ",".to_owned()))
            .collect();
        let message = format!("several variables need commas; write `{}x, y: …`", opening(self.text, self.keyword));
        // In `∀x p. q.` the period may end an item.
        let certainty = sure_if(is_delimited && !self.is(end, '.'));
        (!commas.is_empty()).then(|| {
            error(self.after[0].span.to(self.after[end - 1].span), message)
                .with_repair(Some(Repair::Edit(commas, certainty)))
        })
    }

    /// `∀x > 0: F` and `∀x ∘ v ∈ u: F`.
    fn more_than_variables(&self) -> Option<SyntaxError> {
        let end = self.well_formed()?;
        let colon = self.colon(end).filter(|&colon| colon > end && !self.is_membership(end) && !self.is(end, ','))?;
        let operator = self.name(end).and_then(|name| self.operators.get(name));
        if operator.is_none_or(|operator| operator.fixity != Fixity::Relation) {
            return Some(pattern(self.text, self.keyword));
        }
        let (variable, connective) = (self.after[end - 1].span, connective(self.text, self.keyword));
        let example = format!("{}x: x > 0 {connective} …", opening(self.text, self.keyword));
        let message = format!(
            "only `∈` can follow a quantifier's variable; put this condition in the formula, as in `{example}`"
        );
        let edits = vec![
            (variable.after(), format!(": {}", variable.text(self.text))),
            (self.after[colon].span, spaced(self.text, self.after[colon].span, connective)),
        ];
        let repair = (end == 1).then_some(Repair::Edit(edits, Certainty::Guess));
        Some(error(self.after[end].span.to(self.after[colon - 1].span), message).with_repair(repair))
    }
}
