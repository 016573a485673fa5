//! Each fixture marks the cursor with `$`.

use std::sync::Arc;

use tablog_analysis::{Goal, NoFiles, Program};
use tablog_engine::{Limits, Progress, Search};
use tablog_ide::derivation::DerivationBuilder;
use tablog_ide::goal_hover::{GoalHover, goal_at};
use tablog_ide::goal_result::{Budget, GoalResult};
use tablog_ide::markup::Format;
use tablog_ide::polarity;
use tablog_syntax::{Source, Span};
use unicode_width::UnicodeWidthStr;

const PROGRAM: &str = "declare var x y z n u
size([]) = 0.
size(x ∘ u) = 1 + size(u).
upto(n) = if n = 0 then [] else n ∘ upto(n - 1).
spin(n) = spin(n + 1).
pet(rex) ∧ pet(tom) ∧ pet(\"`[a](command:b)`\").
barks(rex) ∧ ¬barks(tom).
quiet(x) ← pet(x) ∧ ¬barks(x).
count(0).
count(n + 1) ← count(n).
once(1).
once(x) ← spin(0) = x.
torn(1.
";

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
    GoalResult { outcome: Some(search.outcome()), ..result }
}

fn hint(goal: &str) -> String {
    let (program, _) = open(&format!("{PROGRAM};? {goal}."));
    let goal = program.goals().next().unwrap();
    answer(&program, &goal).hint(&program, &program.dependencies(&goal).broken)
}

fn goal_hover(goal: &str) -> String {
    let (program, offset) = open(&format!("{PROGRAM}{goal}"));
    let (goal, _) = goal_at(&program, offset).unwrap();
    let (result, broken) = (answer(&program, &goal), program.dependencies(&goal).broken);
    let mut builder = DerivationBuilder::new(program.clone(), goal, &result).unwrap();
    while !builder.advance() {}
    let hover =
        GoalHover { program: &program, result: &result, derivation: &builder.finish(true), broken: &broken, offset }
            .render(Format::Markdown);
    assert!(hover.lines().filter(|line| line.contains('│')).all(|line| line.width() <= 80), "{hover}");
    hover
}

fn all(fixtures: &[&str], hover: impl Fn(&str) -> String) -> String {
    fixtures.iter().map(|fixture| format!("======== {fixture}\n{}\n", hover(fixture))).collect()
}

#[test]
fn a_hint_gives_the_first_answer_or_the_status() {
    assert_eq!(hint("z = upto(2)"), "⇒ z = [2, 1]");
    assert_eq!(hint("pet(x)"), "⇒ x = rex (+2 more)");
    assert_eq!(hint("count(n)"), "⇒ n = 0 (+3 more) …");
    assert_eq!(hint("x > 1"), "⇒ true provided x > 1");
    assert_eq!(hint("barks(tom)"), "⇒ false");
    assert_eq!(hint("pet(bob)"), "⇒ unknown");
    assert_eq!(hint("z = spin(0)"), "⇒ stopped after 5,000 steps");
    assert_eq!(hint("once(x)"), "⇒ x = 1 (then stopped after 5,000 steps)");
    assert_eq!(hint("torn(x)"), "⇒ unknown (without line 13, which has an error)");
    assert_eq!(hint("z = \"\u{1b}[2J\""), "⇒ z = \"\u{fffd}[2J\"");
    assert_eq!(hint("z = upto(900)").chars().count(), 102);
}

#[test]
fn goal_hovers() {
    let fixtures = [
        "$;? quiet(x).",
        ";? pet(x).$",
        ";? ¬bar$ks(rex).",
        "$;? quiet(rex) ∨ torn(1).",
        "$;? z = size(upto(500)).",
        "$;? z = spin(0).",
        "$;? z = 1 / 0.",
    ];
    let hovers = all(&fixtures, goal_hover);
    insta::assert_snapshot!(hovers);
}

#[test]
fn polarity_hovers() {
    let fixtures = [
        "$p ← q ∧ ¬r.",
        "p ← $q ∧ ¬r.",
        "p ← q $∧ ¬r.",
        "p ← q ∧ ¬$r.",
        "p $← q.",
        "¬$p ∨ q.",
        "¬$p ≡ q.",
        "p ≡ ¬$q.",
        "f($1) = if p then 1 else 2.",
        "f(1) = if $p then 1 else 2.",
        "p ← 1 $≠ 2.",
    ];
    let hover = |fixture: &str| {
        let (program, offset) = open(fixture);
        polarity::hover(&program, polarity::subformula_at(&program, offset).unwrap(), Format::Plain)
            .replace("\n\n", "\n")
    };
    let hovers = all(&fixtures, hover);
    insta::assert_snapshot!(hovers);
}

#[test]
fn comments_and_broken_items_have_no_hover() {
    for fixture in ["; $note\np.", "p($1.", "declare var $x", ";? p.\n;= $true"] {
        let (program, offset) = open(fixture);
        assert!(
            polarity::subformula_at(&program, offset).is_none() && goal_at(&program, offset).is_none(),
            "{fixture}"
        );
    }
}

#[test]
fn plain_facts_and_equations_get_no_polarity_hints() {
    let mut text = "p(1) ∧ ¬p(2).\nf(1) = 2.\nq ← ¬p(2).\ng(1) = if q then 1 else 2.\n;? q.\n".to_owned();
    let (program, _) = open(&text);
    for (offset, polarity) in polarity::hints(&program, Span::new(0, text.len())).into_iter().rev() {
        text.insert_str(offset as usize, polarity.mark());
    }
    assert_eq!(text, "p(1) ∧ ¬p(2).\nf(1) = 2.\nq⁺ ← ¬p(2)⁺.\ng(1) = if q± then 1 else 2⁺.\n;? q⁻.\n");
}
