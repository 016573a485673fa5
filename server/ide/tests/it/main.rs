//! Each fixture marks the cursor with `$`.

mod bound_names;
mod editing;
mod hovers;
mod meaning;
mod modules;
mod navigation;
mod prolog_users;

use std::sync::Arc;

use tablog_analysis::{FileId, Goal, NoFiles, Program};
use tablog_engine::{Limits, Progress, Search};
use tablog_ide::goal_result::{Budget, GoalResult};
use tablog_ide::markup::{Format, Markup};
use tablog_ide::polarity;
use tablog_syntax::{Source, Span};

fn open(fixture: &str) -> (Arc<Program>, u32) {
    let text = fixture.replace('$', "");
    (Arc::new(Program::new(None, Source::new(&text), &mut NoFiles, None)), fixture.find('$').unwrap_or(0) as u32)
}

fn answer(program: &Arc<Program>, goal: &Goal) -> GoalResult {
    let budget = Budget { limits: Limits { steps: Some(5_000), ..Limits::default() }, time: None, answers: Some(4) };
    let mut search = Search::new(program.clone(), goal, budget.limits);
    let mut result = GoalResult::pending(budget);
    while !search.is_done() && Some(result.answers.len()) != budget.answers {
        if let Progress::Answer(answer) = search.advance() {
            result.answers.push(answer);
        }
    }
    GoalResult { outcome: Some(search.outcome()), recurrence: search.recurrence().cloned(), ..result }
}

fn all(fixtures: &[&str], hover: impl Fn(&str) -> String) -> String {
    fixtures.iter().map(|fixture| format!("======== {fixture}\n{}\n", hover(fixture))).collect()
}

fn text(program: &Program) -> String {
    program.file(FileId::ROOT).source.rope().to_string()
}

/// The text with `‹` and `›` around each span. The spans must not overlap.
fn marked(program: &Program, spans: impl IntoIterator<Item = Span>) -> String {
    let (mut text, mut spans) = (text(program), spans.into_iter().collect::<Vec<_>>());
    spans.sort_unstable();
    for span in spans.into_iter().rev() {
        text.replace_range(span.range(), &format!("‹{}›", span.text(&text)));
    }
    text
}

fn polarity_hover(fixture: &str) -> String {
    let (program, offset) = open(fixture);
    let mut markup = Markup::new(Format::Plain);
    polarity::hover(&program, polarity::subformula_at(&program, offset).unwrap(), &mut markup);
    markup.finish().replace("\n\n", "\n")
}
