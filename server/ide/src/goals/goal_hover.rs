//! The hover of a goal: its answers, and its derivation or why it has none.

use tablog_analysis::{Goal, Program, StatementId};
use tablog_engine::{Outcome, Status};
use tablog_syntax::{ItemKind, Span};

use crate::cases::Reasoning;
use crate::derivation::Derivation;
use crate::goal_result::{GoalResult, option_for};
use crate::markup::{Format, Markup, WIDTH};
use crate::tableau::{Layout, Tableau, proof_lines};
use crate::text::{counted, place_of, shortened};
use crate::why_not::WhyNot;
use crate::{polarity, symbol_hover};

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
    pub goal: &'a Goal,
}

impl GoalHover<'_> {
    /// `offset` is where the cursor is.
    pub fn render(&self, format: Format, offset: u32) -> String {
        self.render_with(format, offset, None)
    }

    /// With what reasoning by cases makes of an `unknown` goal.
    pub fn render_with(&self, format: Format, offset: u32, reasoning: Option<&Reasoning>) -> String {
        let mut markup = Markup::new(format);
        self.summary(&mut markup);
        if let Some(reasoning) = reasoning {
            reasoning.explain(self.program, &mut markup);
        }
        self.tableau(WIDTH, MOST_LINES_OF_A_ROW, &mut markup);
        // Without a dead end, the rows are the proof already.
        if self.derivation.rows.iter().any(|row| row.origin.is_some_and(|(from, _)| from + 1 != row.number)) {
            self.proof(WIDTH, &mut markup);
        }
        if let Some(subformula) = polarity::subformula_at(self.program, offset) {
            polarity::explain_in_goal(self.program, subformula, &mut markup);
        }
        symbol_hover::hover(self.program, offset, &mut markup);
        markup.finish()
    }

    /// The same as a document of its own, with room for whole rows.
    pub fn document(&self) -> String {
        const DOCUMENT_WIDTH: usize = 100;
        const MOST_LINES: usize = 12;
        let mut markup = Markup::new(Format::Plain).with_width(DOCUMENT_WIDTH);
        markup.block("", &[format!(";? {}.", self.goal.text())]);
        self.summary(&mut markup);
        self.proof(DOCUMENT_WIDTH, &mut markup);
        self.tableau(DOCUMENT_WIDTH, MOST_LINES, &mut markup);
        markup.finish() + "\n"
    }

    /// What the rows are.
    pub fn title(&self) -> &'static str {
        match (self.result.answers.len(), self.result.status()) {
            (1, _) => "Derivation",
            (2.., _) => "Derivation of the first answer",
            (_, Some(Status::False)) => "Derivation of the negation",
            (_, Some(Status::Unknown)) => "What was tried",
            _ => "How the search begins",
        }
    }

    /// The answers, or why there are none.
    pub fn plain_summary(&self, width: usize) -> String {
        let mut markup = Markup::new(Format::Plain).with_width(width);
        self.summary(&mut markup);
        markup.finish()
    }

    fn summary(&self, markup: &mut Markup) {
        self.verdict(markup.paragraph());
        for &assertion in self.broken.iter().take(MOST_BROKEN) {
            markup.paragraph().words("The assertion at ").place(&place_of(self.program, assertion));
            markup.words(" has an error, so this goal runs without it.");
        }
        let dead_end = self.derivation.dead_end.as_ref();
        let shows_its_rows = self.result.status() != Some(Status::False);
        let recurrence = self.result.recurrence_in(self.program);
        let why_not = WhyNot {
            program: self.program,
            goal: self.goal,
            dead_end,
            recurrence: recurrence.as_ref(),
            shows_its_rows,
        };
        why_not.explain_with(self.derivation.quantified(), markup);
    }

    fn proof(&self, width: usize, markup: &mut Markup) {
        let Derivation { proof, proof_left_out, .. } = self.derivation;
        if !proof.is_empty() {
            let mut lines = proof_lines(self.program, proof, width);
            lines.extend(
                (*proof_left_out > 0).then(|| format!("; and {}", counted(*proof_left_out as u64, "more step"))),
            );
            markup.paragraph().strong("Proof").words(", without the dead ends").block("tablog", &lines);
        }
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
                markup
                    .words(" To go further, use the action \"Run longer\" or raise ")
                    .code(&format!("tablog.goals.{option}"))
                    .words(".");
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
            Some(Outcome { limit: None, .. }) => markup.words("; the action \"More answers\" looks for others"),
            Some(_) => markup,
        };
        let shown =
            answers.iter().take(MOST_ANSWERS).map(|answer| shortened(&answer.to_string(), LONGEST_ANSWER).into_owned());
        markup
            .block("tablog", &shown.chain((answers.len() > MOST_ANSWERS).then(|| "…".to_owned())).collect::<Vec<_>>());
    }

    fn tableau(&self, width: usize, most_lines: usize, markup: &mut Markup) {
        let Derivation { rows, goes_on, .. } = self.derivation;
        if rows.len() < 2 {
            return;
        }
        markup.paragraph().strong(self.title());
        let mut tableau = Tableau::new(self.program, Layout::fitting(rows, width, most_lines));
        let mut lines: Vec<String> = rows.iter().flat_map(|row| tableau.lines(row)).collect();
        lines.extend(goes_on.then(|| tableau.omission("and so on")));
        markup.block("text", &lines);
    }
}
