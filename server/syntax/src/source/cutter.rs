//! Finds where items begin and end, a line at a time, without looking inside them.

use crate::chars::{
    abbreviates, continues_formula, is_blank, lines, pinned_text, split_word, trim_end, trim_start, without_comment,
};
use crate::declaration::DeclarationKind;
use crate::source::periods::Periods;
use crate::tokens::quoted_length;
use crate::{Operators, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PieceKind {
    Assertion,
    /// `goal F.`
    Goal,
    /// `;? F.`
    GoalComment,
    Declaration,
    Import,
    /// `use NAME`. With a period it may be an assertion after all, which depends on the operators.
    Use,
    /// A line that starts with `%`. Its periods end nothing, as it is most likely a Prolog comment.
    Percent,
}

impl PieceKind {
    pub fn is_command(self) -> bool {
        matches!(self, PieceKind::Declaration | PieceKind::Import | PieceKind::Use)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub kind: PieceKind,
    pub span: Span,
    /// What follows the command word or `;?`, without the period.
    pub body: Span,
    pub has_period: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Command {
    Declare,
    BareKind,
    Read,
    Use,
    Goal,
    Comment,
    New,
    End,
}

#[derive(Default)]
pub(crate) struct Cutter<'o> {
    /// Between `new` and `end`, where a declaration needs no `declare`.
    pub in_dialogue: bool,
    /// It may have a period already, as `∀x.` does at the end of a line.
    open: Option<Piece>,
    periods: Periods,
    /// Known only when a broken item is cut again.
    operators: Option<&'o Operators>,
    pieces: Vec<Piece>,
}

/// The pieces of the part of `text` that `span` covers.
pub(crate) fn cut(text: &str, span: Span, operators: &Operators) -> Vec<Piece> {
    let mut cutter = Cutter { operators: Some(operators), ..Cutter::default() };
    for (offset, line) in lines(span.text(text)) {
        cutter.feed(line, span.start as usize + offset);
    }
    cutter.take_pieces()
}

impl Cutter<'_> {
    pub fn new(in_dialogue: bool) -> Self {
        Cutter { in_dialogue, ..Cutter::default() }
    }

    /// Whether the lines so far hold an item, and `line` does not belong to it.
    pub fn is_complete_before(&self, line: &str) -> bool {
        let Some(last) = self.open.as_ref().or(self.pieces.last()) else { return false };
        let pins = matches!(last.kind, PieceKind::Goal | PieceKind::GoalComment) && pinned_text(line).is_some();
        !pins && !self.goes_on_in(line)
    }

    pub fn take_pieces(&mut self) -> Vec<Piece> {
        self.pieces.extend(self.open.take());
        std::mem::take(&mut self.pieces)
    }

    pub fn feed(&mut self, line: &str, offset: usize) {
        if !self.goes_on_in(line) {
            self.pieces.extend(self.open.take());
        } else if let Some(open) = self.open.as_mut().filter(|open| open.kind == PieceKind::Use) {
            (open.kind, open.body.start) = (PieceKind::Assertion, open.span.start);
            self.periods = Periods::default();
        }
        let end = offset + line.len();
        let mut rest = trim_start(line);
        if let Some(goal) = rest.strip_prefix(";?") {
            self.begin(PieceKind::GoalComment, end - rest.len(), end - goal.len());
            // After the period the line is a comment again.
            self.extend(goal, end);
            return;
        }
        while !rest.is_empty() {
            rest = trim_start(if self.open.is_some() { self.extend(rest, end) } else { self.start_item(rest, end) });
        }
    }

    fn goes_on_in(&self, line: &str) -> bool {
        let Some(open) = &self.open else { return false };
        let is_goal_line = trim_start(line).starts_with(";?");
        match open.kind {
            PieceKind::GoalComment => is_goal_line,
            _ if open.has_period => !is_goal_line && self.can_follow_quantifier(line),
            PieceKind::Use => continues_assertion(line),
            _ => !is_goal_line && !self.is_surely_command(line),
        }
    }

    fn can_follow_quantifier(&self, line: &str) -> bool {
        let code = trim_start(line);
        !code.is_empty() && pinned_text(line).is_none() && self.command(code).is_none()
    }

    /// A command that could not be read as more of a formula. Ending an unfinished item here keeps the declarations
    /// independent of the operators that they declare.
    fn is_surely_command(&self, line: &str) -> bool {
        let Some((command, rest)) = self.command(line) else { return false };
        let rest = trim_start(rest);
        let next_word = split_word(rest).0;
        let names_something = rest.starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '"');
        match command {
            Command::Read if rest.starts_with("./") || rest.starts_with("../") => true,
            Command::End => self.in_dialogue,
            Command::Goal | Command::Use => false,
            Command::New => names_something && trim_start(split_word(rest).1).chars().next().is_none_or(|c| c == ';'),
            _ => names_something && !continues_formula(next_word) && !next_word.eq_ignore_ascii_case("mod"),
        }
    }

    fn command<'a>(&self, text: &'a str) -> Option<(Command, &'a str)> {
        let (word, rest) = split_word(text);
        if !rest.chars().next().is_none_or(is_blank) {
            return None;
        }
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let command = match () {
            () if abbreviates(word, "declare", 3) => Command::Declare,
            () if is("read") => Command::Read,
            () if is("use") && names_one_file(rest) => Command::Use,
            () if is("goal") => Command::Goal,
            () if is("comment") => Command::Comment,
            () if is("new") => Command::New,
            () if (is("end") || is("exec")) && trim_start(rest).chars().next().is_none_or(|c| c == ';') => Command::End,
            () if self.in_dialogue && word.len() >= 3 && DeclarationKind::is_bare(word) => Command::BareKind,
            () => return None,
        };
        Some((command, rest))
    }

    /// Starts the item at the front of `text`, which ends at offset `end`. Returns what is left of the line.
    fn start_item<'a>(&mut self, text: &'a str, end: usize) -> &'a str {
        let start = end - text.len();
        match self.command(text) {
            Some((Command::Declare, rest)) => self.whole_line(PieceKind::Declaration, text, rest, end),
            Some((Command::BareKind, _)) => self.whole_line(PieceKind::Declaration, text, text, end),
            Some((Command::Read, rest)) => self.whole_line(PieceKind::Import, text, rest, end),
            Some((Command::Use, rest)) => {
                self.whole_line(PieceKind::Use, text, rest, end);
                // The next line may show that it is the start of an assertion.
                self.open = self.pieces.pop_if(|_| !without_comment(rest).ends_with('.'));
            }
            Some((Command::New, _)) => self.in_dialogue = true,
            Some((Command::End, _)) => self.in_dialogue = false,
            Some((Command::Comment, _)) => {}
            Some((Command::Goal, rest)) => {
                self.begin(PieceKind::Goal, start, end - rest.len());
                return rest;
            }
            None if text.starts_with(';') => {}
            None if text.starts_with('%') => self.whole_line(PieceKind::Percent, text, text, end),
            None => {
                self.begin(PieceKind::Assertion, start, start);
                return text;
            }
        }
        ""
    }

    fn whole_line(&mut self, kind: PieceKind, text: &str, body: &str, end: usize) {
        let start = end - text.len();
        let span = Span::new(start, start + trim_end(text).len());
        let body = Span { start: (end - body.len()) as u32, end: span.end };
        self.pieces.push(Piece { kind, span, body, has_period: false });
    }

    fn begin(&mut self, kind: PieceKind, start: usize, body: usize) {
        let piece = Piece { kind, span: Span::new(start, body), body: Span::new(body, body), has_period: false };
        if self.open.is_none() {
            (self.open, self.periods) = (Some(piece), Periods::default());
        }
    }

    /// Adds `text`, which ends at offset `end`, to the open item. Returns what follows the item's period.
    fn extend<'a>(&mut self, text: &'a str, end: usize) -> &'a str {
        let Some(open) = &mut self.open else { return "" };
        let start = end - text.len();
        if open.has_period && !without_comment(text).is_empty() {
            open.has_period = false;
            self.periods.end_header();
        }
        let code_end = self.periods.code_end(text, self.operators.unwrap_or(&Operators::default()));
        let (code, rest) = text.split_at(code_end.unwrap_or(text.len()));
        if !trim_end(code).is_empty() {
            open.body.end = (start + trim_end(code).len()) as u32;
            open.span.end = open.body.end;
        }
        let Some(rest) = rest.strip_prefix('.') else { return "" };
        open.span.end = (end - rest.len()) as u32;
        open.has_period = true;
        if self.periods.is_after_binder() {
            return "";
        }
        self.pieces.extend(self.open.take());
        rest
    }
}

/// Whether the rest of a `use` line is a path, rather than more of a formula as in `use in u.`
fn names_one_file(rest: &str) -> bool {
    let code = trim_start(without_comment(rest));
    let path = trim_end(code.strip_suffix('.').unwrap_or(code));
    let is_plain = |c: char| !is_blank(c) && !"()[],=<>∧∨→←≡⊃&≠≤≥∈".contains(c);
    let starts_well = path.starts_with(['.', '/', '_']) || path.starts_with(char::is_alphanumeric);
    let is_operator = continues_formula(path) || path.eq_ignore_ascii_case("mod");
    let is_quoted = quoted_length(path).is_some_and(|length| path.starts_with('"') && length == path.len());
    is_quoted || (starts_well && path.chars().all(is_plain) && !path.contains(":-") && !is_operator)
}

/// Whether the line after `use NAME` makes that the start of an assertion.
fn continues_assertion(whole_line: &str) -> bool {
    let line = trim_start(whole_line);
    let may_start_item = |c: char| c.is_alphanumeric() || "_([{\"¬~∀∃%;".contains(c);
    let is_indented_operator = line.len() < whole_line.len() && line.starts_with(|c| !may_start_item(c));
    let word = split_word(line).0;
    is_indented_operator
        || line.starts_with(['∧', '∨', '→', '←', '≡', '⊃', '&', '=', '<', '.'])
        || line.starts_with("->")
        || (continues_formula(word) && !line[word.len()..].starts_with('('))
}
