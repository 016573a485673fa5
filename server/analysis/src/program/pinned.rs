//! The `;=` lines under a goal: reading them, comparing them with a result, and writing them.

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_syntax::{
    Connective, Expr, ExprKind, Name, Operators, Span, TokenKind, lines, pinned_text, read_goal, tokens,
};

use crate::{Location, Program, StatementId, Test};

const NO_MORE: &str = "no more";
/// A lone `true` is looked for among so many.
const MOST_ANSWERS_BEFORE_TRUE: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pinned {
    /// From the first `;=` to the end of the last line's text.
    pub location: Location,
    pub lines: Vec<String>,
}

/// What a run has found, in the terms of `;=` lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub answers: Vec<String>,
    pub status: &'static str,
    pub exhausted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Agrees,
    Differs,
    /// A limit stopped the run before it could tell.
    Undecided,
}

impl Found {
    pub fn lines(&self) -> Vec<String> {
        match &self.answers[..] {
            [] => vec![self.status.to_owned()],
            [only] if only == "true" => self.answers.clone(),
            answers => answers.iter().cloned().chain(self.exhausted.then(|| NO_MORE.to_owned())).collect(),
        }
    }
}

impl Program {
    pub fn pinned(&self, goal: StatementId) -> Option<Pinned> {
        let (text, start) = (self.block(goal).text(), self.place_for_pins(goal)?);
        let pins = lines(&text[start..]).map_while(|(offset, line)| {
            let (_, pin) = pinned_text(line)?;
            Some((
                Span::new(offset + line.len() - line.trim_start().len(), offset + line.trim_end().len()),
                pin.to_owned(),
            ))
        });
        let (spans, lines): (Vec<Span>, Vec<String>) = pins.unzip();
        Some(Pinned { location: self.locate(goal, spans.first()?.to(*spans.last()?).shifted(start as u32)), lines })
    }

    /// The start of the line under a goal. `None` if another item follows the goal on its line.
    pub(crate) fn place_for_pins(&self, goal: StatementId) -> Option<usize> {
        let (text, end) = (self.block(goal).text(), self.statement(goal).span.end as usize);
        let rest = lines(&text[end..]).next().map_or("", |(_, line)| line);
        let is_comment = self.statement(goal).span.text(text).starts_with(';');
        (is_comment || rest.trim().is_empty() || rest.trim_start().starts_with(';')).then_some(end + rest.len())
    }
}

impl Pinned {
    fn answers(&self) -> (&[String], bool) {
        match self.lines.split_last() {
            Some((last, answers)) if last.eq_ignore_ascii_case(NO_MORE) => (answers, true),
            _ => (&self.lines, false),
        }
    }

    fn status(&self) -> Option<&'static str> {
        ["false", "unknown", "limit"]
            .into_iter()
            .find(|status| matches!(&self.lines[..], [only] if only.eq_ignore_ascii_case(status)))
    }

    pub fn is_unknown(&self) -> bool {
        self.status() == Some("unknown")
    }

    /// How many answers a run must look for, to tell whether it agrees.
    pub fn answers_needed(&self) -> usize {
        let (answers, says_no_more) = self.answers();
        answers.len() + usize::from(says_no_more)
    }

    /// How many it must look for, if those leave it undecided.
    pub fn most_answers_needed(&self) -> usize {
        if self.is_lone_true() { MOST_ANSWERS_BEFORE_TRUE } else { self.answers_needed() }
    }

    fn is_lone_true(&self) -> bool {
        matches!(&self.lines[..], [only] if only.eq_ignore_ascii_case("true"))
    }

    /// The first line that is found and not pinned, and the first that is pinned and not found.
    pub(crate) fn first_differences(&self, found: &Found, operators: &Operators) -> (Option<String>, Option<String>) {
        let (found, pinned) = (found.lines(), self.answers().0);
        let found = found.strip_suffix(&[NO_MORE.to_owned()]).unwrap_or(&found);
        let only_in = |these: &[String], those: &[String]| {
            let those: FxHashSet<String> = those.iter().map(|line| canonical(line, operators)).collect();
            these.iter().find(|line| !those.contains(&canonical(line, operators))).cloned()
        };
        let found = &found[..found.len().min(self.answers_needed().max(1))];
        (only_in(found, pinned), only_in(pinned, found))
    }

    pub fn compare(&self, found: &Found, operators: &Operators) -> Agreement {
        let verdict = |agrees: bool| if agrees { Agreement::Agrees } else { Agreement::Differs };
        if let Some(status) = self.status() {
            return if found.status == "limit" && status != "limit" {
                Agreement::Undecided
            } else {
                verdict(found.status == status)
            };
        }
        if self.is_lone_true() {
            let has_it = found.answers.iter().take(MOST_ANSWERS_BEFORE_TRUE).any(|answer| answer == "true");
            let is_decided = has_it || found.exhausted || found.answers.len() >= MOST_ANSWERS_BEFORE_TRUE;
            return if is_decided { verdict(has_it) } else { Agreement::Undecided };
        }
        let (answers, says_no_more) = self.answers();
        let mut expected: Vec<String> = answers.iter().map(|answer| canonical(answer, operators)).collect();
        for answer in found.answers.iter().take(self.answers_needed()).map(|answer| canonical(answer, operators)) {
            let Some(position) = expected.iter().position(|expected| *expected == answer) else {
                return Agreement::Differs;
            };
            expected.swap_remove(position);
        }
        match (expected.is_empty(), found.exhausted) {
            (is_complete, true) => verdict(is_complete),
            (true, false) if !says_no_more => Agreement::Agrees,
            _ => Agreement::Undecided,
        }
    }
}

/// The same for two ways to write one answer. What cannot be read stays as it is.
fn canonical(answer: &str, operators: &Operators) -> String {
    let keyword = TokenKind::Word(Name::new("provided"));
    let provided = tokens(answer, Span::new(0, answer.len()), operators)
        .filter(|token| token.kind == keyword)
        .last()
        .map(|token| token.span);
    let (bindings, tests) =
        provided.map_or((answer, "true"), |span| (&answer[..span.start as usize], &answer[span.end as usize..]));
    let read = |text: &str| read_goal(text, operators).1.formula.ok();
    let (Some(bindings), Some(tests)) = (read(&format!("[{bindings}]")), read(tests)) else { return answer.to_owned() };

    let mut bindings: Vec<&Expr> = bindings.children().map(without_blank).collect();
    bindings.sort_by_cached_key(|binding| Outline::default().of(binding));
    let mut outline = Outline::default();
    let bindings: Vec<String> = bindings.into_iter().map(|binding| outline.of(binding)).collect();
    let conjuncts: Vec<&Expr> = if matches!(tests.kind, ExprKind::Connected(Connective::And, _)) {
        tests.children().collect()
    } else {
        vec![&tests]
    };
    let mut tests: Vec<String> = conjuncts.into_iter().map(|test| outline.of(test)).collect();
    tests.sort_unstable();
    format!("{bindings:?} {tests:?}")
}

/// The value of a goal that is a term may have `_ =` before it.
fn without_blank(binding: &Expr) -> &Expr {
    let is_named =
        |expr: &Expr, name: &str| matches!(&expr.kind, ExprKind::Apply(word, _) if word.name.as_str() == name);
    match binding.children().collect::<Vec<_>>()[..] {
        [left, value] if is_named(binding, "=") && is_named(left, "_") => value,
        _ => binding,
    }
}

/// Writes out a term's structure, with `_1`, `_2` numbered in the order in which they come.
#[derive(Default)]
struct Outline(FxHashMap<Name, usize>);

impl Outline {
    fn of(&mut self, expr: &Expr) -> String {
        if let ExprKind::Not(operand) = &expr.kind
            && let ExprKind::Apply(word, sides) = &operand.kind
            && let Some(opposite) = Test::named(&word.name).and_then(Test::opposite)
        {
            return format!("{}({})", opposite.spelling(), self.all(sides.iter()).join(","));
        }
        if let ExprKind::Apply(word, sides) = &expr.kind
            && word.name.as_str() == "∉"
        {
            return format!("(∈({}))", self.all(sides.iter()).join(","));
        }
        let mut parts = self.all(expr.children());
        match &expr.kind {
            ExprKind::Integer(value) => value.to_string(),
            ExprKind::Apply(word, _)
                if word
                    .name
                    .as_str()
                    .strip_prefix('_')
                    .is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit())) =>
            {
                let next = self.0.len();
                let name = if word.name.as_str() == "_" { Name::new(&format!("_ {next}")) } else { word.name.clone() };
                format!("_{}", self.0.entry(name).or_insert(next))
            }
            ExprKind::Apply(word, _) => {
                // `x = y` and `y = x` are one answer.
                let is_name = |side: &Expr| matches!(&side.kind, ExprKind::Apply(_, arguments) if arguments.is_empty());
                if word.name.as_str() == "=" && expr.children().all(is_name) {
                    parts.sort_unstable();
                }
                format!("{}({})", word.name, parts.join(","))
            }
            ExprKind::List(_, tail) => {
                // A tail that is a list itself joins this one.
                let tail = parts.pop_if(|_| tail.is_some()).unwrap_or_else(|| "[|nil]".to_owned());
                let rest = tail.strip_prefix('[').map_or_else(|| format!("|{tail}]"), str::to_owned);
                format!("[{}{rest}", parts.iter().flat_map(|part| [part, ","]).collect::<String>())
            }
            ExprKind::Connected(connective, _) => format!("{}({})", connective.symbol(), parts.join(",")),
            ExprKind::Quantified(quantifier, _) => format!("{}({})", quantifier.symbol(), parts.join(",")),
            ExprKind::Range(..) => format!("..({})", parts.join(",")),
            ExprKind::Comprehension(collection, _) => format!("{collection:?}({})", parts.join("|")),
            ExprKind::Set(_) => format!("{{{}}}", parts.join(",")),
            ExprKind::Not(_) | ExprKind::If(_) => format!("({})", parts.join(",")),
        }
    }

    fn all<'a>(&mut self, parts: impl Iterator<Item = &'a Expr>) -> Vec<String> {
        parts.map(|part| self.of(part)).collect()
    }
}
