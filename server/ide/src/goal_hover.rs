//! The hover of a goal: its answers, and its derivation or why it has none.

use tablog_analysis::{Goal, Program, StatementId};
use tablog_engine::{DeadEnd, Outcome, Status};
use tablog_syntax::{ItemKind, Span};

use crate::derivation::Derivation;
use crate::goal_result::{GoalResult, option_for};
use crate::markup::{Format, Markup};
use crate::polarity;
use crate::tableau::{Layout, Tableau};
use crate::text::{counted, place_of, shortened};

/// With the other columns, this fits the hover of either editor without wrapping.
const GOAL_WIDTH: usize = 48;
const MOST_LINES_OF_A_ROW: usize = 3;
const MOST_ANSWERS: usize = 10;
const LONGEST_ANSWER: usize = 600;
const MOST_BROKEN: usize = 3;

/// The goal whose text, from its `;?` on, has this offset in it or just before it.
pub fn goal_at(program: &Program, offset: u32) -> Option<(Goal, Span)> {
    program.statements_near(Span { start: offset, end: offset }).find_map(|(id, statement)| {
        let span = program.locate(id, statement.span).span;
        (statement.kind == ItemKind::Goal && (span.contains(offset) || offset == span.end))
            .then(|| (program.goal(id), span))
    })
}

pub struct GoalHover<'a> {
    pub program: &'a Program,
    pub result: &'a GoalResult,
    pub derivation: &'a Derivation,
    pub broken: &'a [StatementId],
    /// Where the cursor is.
    pub offset: u32,
}

impl GoalHover<'_> {
    pub fn render(&self, format: Format) -> String {
        let mut markup = Markup::new(format);
        self.verdict(&mut markup);
        for &assertion in self.broken.iter().take(MOST_BROKEN) {
            markup.paragraph().words("The assertion at ").place(&place_of(self.program, assertion));
            markup.words(" has an error, so this goal runs without it.");
        }
        if let (Some(Status::Unknown), Some(dead_end)) = (self.result.status(), &self.derivation.dead_end) {
            markup.paragraph().strong("Why not").words(": ");
            explain_dead_end(self.program, dead_end, &mut markup);
        }
        self.tableau(&mut markup);
        if let Some(subformula) = polarity::subformula_at(self.program, self.offset) {
            polarity::explain_in_goal(self.program, subformula, &mut markup);
        }
        markup.finish()
    }

    fn verdict(&self, markup: &mut Markup) {
        let GoalResult { answers, outcome, budget, .. } = self.result;
        match outcome {
            _ if !answers.is_empty() => self.answers(markup),
            None => _ = markup.strong("Still searching"),
            Some(Outcome { status: Status::False, .. }) => {
                _ = markup.strong("false").words(": its negation is proved.")
            }
            Some(Outcome { status: Status::Unknown, .. }) => {
                markup.strong("unknown").words(": it is neither proved nor refuted.");
            }
            Some(_) => _ = markup.strong("No answer yet"),
        }
        if let Some(limit) = outcome.and_then(|outcome| outcome.limit) {
            markup.paragraph().words(&format!("The search {}.", budget.describe(limit)));
            if let Some(option) = option_for(limit) {
                markup.words(" To go further, raise ").code(&format!("tablog.goals.{option}")).words(".");
            }
        }
    }

    fn answers(&self, markup: &mut Markup) {
        let GoalResult { answers, outcome, .. } = self.result;
        markup.strong(&counted(answers.len() as u64, "answer"));
        match outcome {
            None => markup.words(" so far"),
            Some(Outcome { exhausted: true, steps, .. }) => {
                markup.words(&format!(", and no more ({})", counted(*steps, "step")))
            }
            Some(Outcome { limit: None, .. }) => {
                markup.words("; to look for more, raise ").code("tablog.goals.answers")
            }
            Some(_) => markup,
        };
        let shown =
            answers.iter().take(MOST_ANSWERS).map(|answer| shortened(&answer.to_string(), LONGEST_ANSWER).into_owned());
        markup
            .block("tablog", &shown.chain((answers.len() > MOST_ANSWERS).then(|| "…".to_owned())).collect::<Vec<_>>());
    }

    fn tableau(&self, markup: &mut Markup) {
        let Derivation { rows, goes_on, .. } = self.derivation;
        if rows.len() < 2 {
            return;
        }
        markup.paragraph().strong(match (self.result.answers.len(), self.result.status()) {
            (1, _) => "Derivation",
            (2.., _) => "Derivation of the first answer",
            (_, Some(Status::False)) => "Derivation of the negation",
            (_, Some(Status::Unknown)) => "What was tried",
            _ => "How the search begins",
        });
        let mut tableau = Tableau::new(self.program, Layout::fitting(rows, GOAL_WIDTH, MOST_LINES_OF_A_ROW));
        let mut lines: Vec<String> = rows.iter().flat_map(|row| tableau.lines(row)).collect();
        lines.extend(goes_on.then(|| tableau.omission("and so on")));
        markup.block("text", &lines);
    }
}

/// One sentence, which starts in lower case.
pub fn explain_dead_end(program: &Program, dead_end: &DeadEnd, markup: &mut Markup) {
    if dead_end.row > 0 {
        markup.words(&format!("the search got furthest at row {}, where ", dead_end.row));
    }
    if let Some(assertion) = dead_end.assertion {
        markup.words("the assertion at ").place(&place_of(program, assertion)).words(" fits, but then ");
    }
    markup.code(&shortened(&dead_end.subject, LONGEST_ANSWER)).words(" ").words(dead_end.verdict).words(".");
}
