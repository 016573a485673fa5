use tablog_ide::derivation::{DerivationBuilder, Extent};
use tablog_ide::goal_hover::{GoalHover, goal_at};
use tablog_ide::markup::{Format, Markup, WIDTH};
use tablog_ide::{polarity, symbol_hover};
use tablog_syntax::Span;
use unicode_width::UnicodeWidthStr;

use crate::{all, answer, open, polarity_hover};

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
half(n) = n / 2 ← even(n).
twin(x, x).
route(x, y) ← route(x, y).
";

fn hint(goal: &str) -> String {
    let (program, _) = open(&format!("{PROGRAM};? {goal}."));
    let goal = program.goals().next().unwrap();
    answer(&program, &goal).hint(&program, &program.dependencies(&goal).broken)
}

fn explain(goal: &str, extent: Extent, render: impl Fn(GoalHover, u32) -> String) -> String {
    let (program, offset) = open(&format!("{PROGRAM}{goal}"));
    let (goal, _) = goal_at(&program, offset).unwrap();
    let (result, broken) = (answer(&program, &goal), program.dependencies(&goal).broken);
    let mut builder = DerivationBuilder::new(program.clone(), goal.clone(), &result, extent).unwrap();
    while !builder.advance() {}
    render(
        GoalHover { program: &program, result: &result, derivation: &builder.finish(), broken: &broken, goal: &goal },
        offset,
    )
}

fn goal_hover(goal: &str) -> String {
    let hover = explain(goal, Extent::HOVER, |hover, offset| hover.render(Format::Markdown, offset));
    assert!(hover.lines().all(|line| line.width() <= WIDTH), "{hover}");
    hover
}

#[test]
fn why_not() {
    let fixtures = [
        "$;? barks(tom).",
        "$;? z = size(3).",
        "$;? pet(Who).",
        "$;? z = half(3).",
        "$;? twin([1, 2], [1, 3]).",
        "$;? route(rex, x).",
        "$;? once(2).",
    ];
    let reasons = all(&fixtures, |goal| goal_hover(goal).split("\n\n```text").next().unwrap().to_owned());
    insta::assert_snapshot!(reasons);
}

#[test]
fn the_opened_derivation_has_the_proof_as_a_tree() {
    let fixtures = ["$;? quiet(x) ∧ count(n) ∧ n > 1.", "$;? z = half(size(upto(2)))."];
    let documents = all(&fixtures, |goal| explain(goal, Extent::DOCUMENT, |hover, _| hover.document()));
    insta::assert_snapshot!(documents);
}

#[test]
fn a_quoted_constant_adds_nothing_to_a_hover() {
    let (mut markup, (program, offset)) = (Markup::new(Format::Markdown), open("p($\"a\")."));
    assert_eq!((symbol_hover::hover(&program, offset, &mut markup), markup.finish()), (None, String::new()));
}

#[test]
fn symbol_hovers() {
    let fixtures = [
        "declare func f\n; Doubles.\n; allow unused\nf(0) = 0.\nf(1) = 2.\nf(0, 0) = 0.\ng(1) = $f(1).",
        "declare func $f\nf(0) = 0.\nf(0, 0) = 0.",
        "declare func ++ binary right 500\np(1 $++ 2).",
        "p(1).\nq ← $p(1",
        "p(1) ∧ ¬p(2).\nq(1) ≡ p(1).\n;? $q(1).",
        "declare var x\np($x).",
        "p(7 $mod 2).",
    ];
    let hover = |fixture: &str| {
        let ((program, offset), mut markup) = (open(fixture), Markup::new(Format::Plain));
        symbol_hover::hover(&program, offset, &mut markup).unwrap();
        markup.finish()
    };
    let hovers = all(&fixtures, hover);
    insta::assert_snapshot!(hovers);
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
    let hovers = all(&fixtures, polarity_hover);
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
