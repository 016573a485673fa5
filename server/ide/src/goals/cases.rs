//! Puts the results of reasoning by cases into words, for a hover and for the command line.

use std::sync::Arc;

use tablog_analysis::{Program, StatementId};
use tablog_cases::{Bindings, Conclusion, Contradiction, Obstacle, Reason, Situations, Step, StepKind, Verdict};
use unicode_width::UnicodeWidthStr;

use crate::markup::{Markup, WIDTH};
use crate::text::{counted, shortened};

const MOST_LINES_IN_A_HOVER: usize = 16;
const MOST_ATOMS_IN_A_HOVER: usize = 12;
const MOST_PREMISES: usize = 6;
/// Past it, a formula no longer pushes the other lines' reasons to the right.
const WIDEST_ALIGNED: usize = 44;

/// What is known of an `unknown` goal.
pub enum Reasoning {
    Working,
    Done(Arc<Conclusion>),
}

impl Reasoning {
    pub(crate) fn explain(&self, program: &Program, markup: &mut Markup) {
        markup.paragraph().words("By cases: ");
        let Reasoning::Done(conclusion) = self else {
            markup.words("no verdict yet; hover again, or run ").code("tablog prove").words(".");
            return;
        };
        markup.strong(conclusion.verdict.as_str()).words(". ");
        describe(program, conclusion, MOST_ATOMS_IN_A_HOVER, markup);
        let mut lines = proof_lines(program, &conclusion.proof, conclusion.verdict == Verdict::Refuted);
        if lines.len() > MOST_LINES_IN_A_HOVER {
            let left_out = counted((lines.len() - MOST_LINES_IN_A_HOVER) as u64, "more line");
            lines.splice(MOST_LINES_IN_A_HOVER.., [format!("; and {left_out}, which `tablog prove` prints")]);
        }
        if !lines.is_empty() {
            markup.block("text", &lines.iter().map(|line| shortened(line, WIDTH).into_owned()).collect::<Vec<_>>());
        }
        if let Some(lemma) = &conclusion.lemma {
            markup.paragraph().words("The interpreter finds this too once a quick fix adds ");
            markup.code(&format!("{}.", lemma.formula));
        }
    }
}

/// What a verdict means and rests on, without its proof.
pub fn describe(program: &Program, conclusion: &Conclusion, most_atoms: usize, markup: &mut Markup) {
    match &conclusion.verdict {
        Verdict::Entailed(answers) => {
            markup.words("It follows from ");
            grounds(program, &conclusion.assertions, markup);
            let answers: Vec<String> = answers.iter().filter(|it| !it.is_empty()).map(answer).collect();
            for (index, answer) in answers.iter().take(most_atoms).enumerate() {
                markup.words(if index == 0 { ", with " } else { " or " }).code(answer);
            }
            markup.words(if answers.len() > most_atoms { " or others" } else { "" });
            markup.words(if answers.len() > 1 { ", depending on the case." } else { "." });
        }
        Verdict::Refuted => {
            markup.words("Its negation follows from ");
            grounds(program, &conclusion.assertions, markup);
            markup.words(".");
        }
        Verdict::Independent(situations) => both_situations(situations, most_atoms, markup),
        Verdict::Inconsistent(found) => contradiction(program, found, markup),
        Verdict::Undecided(found) => _ = markup.words(obstacle(*found)),
    }
}

pub fn contradiction(program: &Program, contradiction: &Contradiction, markup: &mut Markup) {
    markup.words("The assertions contradict each other: ");
    for (claim, end) in contradiction.claims.iter().zip([", ", "."]) {
        markup.code(&claim.literal).words(" by ");
        grounds(program, &claim.assertions, markup);
        markup.words(end);
    }
}

pub fn obstacle(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Steps => "The steps ran out before there was a proof either way, or a model.",
        Obstacle::Memory => "The memory ran out before there was a proof either way, or a model.",
        Obstacle::Values => "No proof was found, but numbers, terms or calls that were not tried might give one.",
        Obstacle::ClosedWorld => {
            "It turns on a closed atom that is undefined, or that is false though its definitions could make it true."
        }
        Obstacle::Consistency => {
            "It is independent, unless the rest of the program is contradictory, which is not known."
        }
        Obstacle::Quantifier => {
            "It turns on a quantifier whose values cannot be listed. Give its variable a written list after `∈`, or declare \
             its predicates closed."
        }
    }
}

/// `x = 1, y = a`
pub fn answer(bindings: &Bindings) -> String {
    bindings.iter().map(|(variable, value)| format!("{variable} = {value}")).collect::<Vec<_>>().join(", ")
}

/// Each line has a formula, and its reason in a comment.
pub fn proof_lines(program: &Program, proof: &[Step], refutes: bool) -> Vec<String> {
    let statement = |step: &Step| {
        let text = match (step.kind, step.formula.as_str(), refutes) {
            (StepKind::Fact | StepKind::Split, formula, _) => formula.to_owned(),
            (StepKind::Case, formula, _) => format!("case {formula}:"),
            (StepKind::Contradiction, formula, _) => format!("which contradicts {formula}"),
            (StepKind::Goal, _, true) => "so the goal fails".to_owned(),
            (StepKind::Goal, "", false) => "so the goal holds".to_owned(),
            (StepKind::Goal, answer, false) => format!("so the goal holds, with {answer}"),
        };
        "  ".repeat(step.depth) + &text
    };
    let lines: Vec<(String, String)> =
        proof.iter().map(|step| (statement(step), reason(program, step, refutes))).collect();
    let widths = lines.iter().filter(|(_, reason)| !reason.is_empty()).map(|(statement, _)| statement.width());
    let column = widths.filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);
    let line = |(statement, reason): (String, String)| match reason.is_empty() {
        true => statement,
        false => format!("{statement}{}  ; {reason}", " ".repeat(column.saturating_sub(statement.width()))),
    };
    lines.into_iter().map(line).collect()
}

fn reason(program: &Program, step: &Step, refutes: bool) -> String {
    let places = program.places(&step.assertions);
    let rule = match step.reason {
        Reason::Assertion => places,
        Reason::Evaluation if places.is_empty() => "by the interpreter".to_owned(),
        Reason::Evaluation => format!("by the interpreter, {places}"),
        Reason::ClosedWorld => "closed, and has no proof".to_owned(),
        Reason::Supposition => if refutes { "if the goal holds" } else { "if the goal fails" }.to_owned(),
        Reason::Logic => String::new(),
    };
    let more = (step.premises.len() > MOST_PREMISES).then_some("…");
    let premises: Vec<&str> = step.premises.iter().take(MOST_PREMISES).map(String::as_str).chain(more).collect();
    match (rule.is_empty(), premises.join(", ")) {
        (_, premises) if premises.is_empty() => rule,
        (true, premises) => format!("from {premises}"),
        (false, premises) => format!("{rule}, from {premises}"),
    }
}

fn grounds(program: &Program, assertions: &[StatementId], markup: &mut Markup) {
    match assertions {
        [] => markup.words("logic and the closed world alone"),
        _ => markup.place(&program.places(assertions)),
    };
}

fn both_situations(situations: &Situations, most_atoms: usize, markup: &mut Markup) {
    let Situations { in_both, holds, fails, bindings } = situations;
    markup.words("The assertions allow both of these situations.");
    markup.item().words("It holds");
    if !bindings.is_empty() {
        markup.words(", with ").code(&answer(bindings)).words(",");
    }
    list(markup.words(" where "), holds, most_atoms);
    list(markup.item().words("It fails where "), fails, most_atoms);
    if !in_both.is_empty() {
        list(markup.item().words("In both: "), in_both, most_atoms);
    }
    markup.item().words("For the values in each, all other atoms that bear on it are false.");
}

fn list(markup: &mut Markup, literals: &[String], most: usize) {
    for (index, literal) in literals.iter().take(most).enumerate() {
        markup.words(if index == 0 { "" } else { ", " }).code(literal);
    }
    match literals.len().saturating_sub(most) {
        _ if literals.is_empty() => markup.words("nothing more is true."),
        0 => markup.words("."),
        more => markup.words(&format!(" and {more} more.")),
    };
}
