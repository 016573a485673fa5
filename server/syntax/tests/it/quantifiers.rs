use proptest::prelude::*;
use tablog_syntax::{ErrorKind, Operators, Source, Span, TokenKind, on_one_line, probable_heads, read_items, tokens};

use crate::{items, mistake, outlines, read, seeded};

fn assert_read(cases: &[(&str, &str)]) {
    for (formula, expected) in cases {
        assert_eq!(read(formula, &Operators::default()), *expected, "{formula}");
    }
}

#[test]
fn without_a_colon_a_quantifier_takes_what_a_negation_would() {
    assert_read(&[
        ("∀x p(x) ∧ q", "(∧ (∀ x (p x)) q)"),
        ("(∀x)p(x) ∧ q", "(∧ (∀ x (p x)) q)"),
        ("∀x x + 1 > x → q", "(→ (∀ x (> (+ x 1) x)) q)"),
        ("∃x (a ∧ b) ∨ c", "(∨ (∃ x (∧ a b)) c)"),
        ("∃x(p(x))", "(∃ x (p x))"),
        ("∃x, y(p(x, y))", "(∃ x y (p x y))"),
        ("¬∃y p(x, y)", "(¬ (∃ y (p x y)))"),
        ("(∀x)(∃y)¬p(x, y)", "(∀ x (∃ y (¬ (p x y))))"),
        ("(∀x)[p(x)]", "(∀ x (∘ (p x) []))"),
        ("(∀x ∈ u, y ∈ 1..3) x < y", "(∀ (∈ x u) (∈ y (.. 1 3)) (< x y))"),
        ("(forall x) exists y p(x, y)", "(∀ x (∃ y (p x y)))"),
        ("(∀x p(x)) ∧ q", "(∧ (∀ x (p x)) q)"),
    ]);
}

#[test]
fn after_a_colon_or_period_it_takes_all_that_it_can() {
    assert_read(&[
        ("a ∧ ∀x: b ∧ c ∨ d ≡ e → f", "(∧ a (∀ x (→ (≡ (∨ (∧ b c) d) e) f)))"),
        ("∀x. p(x) ← q", "(∀ x (← (p x) q))"),
        ("∀x ∃y: a ∧ b", "(∀ x (∃ y (∧ a b)))"),
        ("¬∃x, y: a ∧ b", "(¬ (∃ x y (∧ a b)))"),
        ("(∀x: a ∧ b) ∨ c", "(∨ (∀ x (∧ a b)) c)"),
        ("if ∃x: a ∧ b then c else d", "(if (∃ x (∧ a b)) c d)"),
        ("∀x:-x < 0", "(∀ x (< (- x) 0))"),
        ("FORALL x: exist y. Forsome z: exists é p", "(∀ x (∃ y (∃ z (∃ é p))))"),
        ("forall ; why\n x:\n p", "(∀ x p)"),
    ]);
}

#[test]
fn a_variable_may_have_a_range() {
    assert_read(&[
        ("∀x, y ∈ s, z in t: p", "(∀ x (∈ y s) (∈ z t) p)"),
        ("∀x ∈ 1..n - 1: p", "(∀ (∈ x (.. 1 (- n 1))) p)"),
        ("∃x ∈ 1..: p", "(∃ (∈ x (.. 1)) p)"),
        ("∀x ∈ f(u, v). p ∧ q", "(∀ (∈ x (f u v)) (∧ p q))"),
        ("∀x ∈ 1..9. p", "(∀ (∈ x (.. 1 9)) p)"),
        ("∀x ∈ u ∃y ∈ x: p", "(∀ (∈ x u) (∃ (∈ y x) p))"),
        ("∀x ∈ {y | ∃z: q}:-1 < x", "(∀ (∈ x {y | (∃ z q)}) (< -1 x))"),
        ("[y | ∀x ∈ u, z ∈ v: p]", "[y | (∀ (∈ x u) (∈ z v) p)]"),
    ]);
}

#[test]
fn variables_in_parentheses_need_no_commas_before_a_formula() {
    assert_read(&[
        ("(∃x v)p", "(∃ x v p)"),
        ("(exists x, u v) (p)", "(∃ x u v p)"),
        ("(∃x v) not p", "(∃ x v (¬ p))"),
        ("(∃x v)", "(∃ x v)"),
        ("(∃x v) ∧ p", "(∧ (∃ x v) p)"),
        ("(∃x v) or p", "(∨ (∃ x v) p)"),
        ("(∃x v) -> p", "(→ (∃ x v) p)"),
    ]);
}

#[test]
fn the_period_of_a_quantifier_ends_no_item() {
    let joined = ["(∀ x (→ (p x) q))", "r"];
    assert_eq!(outlines("∀x. p(x) → q. r."), joined);
    assert_eq!(outlines("∀x.\np(x) →\n  q.\nr."), joined);
    assert_eq!(outlines("forall x. ; why\n  ; and how\n  p(x) → q.\nr."), joined);
    assert_eq!(outlines(";? ∀x.\n;?   p(x) → q. a remark\n;? r."), joined);
    assert_eq!(outlines("∀x,\n  y ∈\n  u. p."), ["(∀ x (∈ y u) p)"]);
    assert_eq!(outlines("∀x p.\n∃x x ∈ u. q."), ["(∀ x p)", "(∃ x (∈ x u))", "q"]);
    assert_eq!(outlines("p ← ∀x.\n\nq.")[1], "q");
    assert_eq!(on_one_line("∀x. ; why\n  x ∈ 1.."), "∀x. x ∈ 1..");
}

#[test]
fn an_unreadable_quantifier_is_named_and_repaired() {
    for (formula, message, repaired) in [
        ("∀x y z: p", "several variables need commas", "∀x, y, z: p"),
        ("exists x y. p(x, y)", "write `exists x, y: …`", "exists x, y. p(x, y)"),
        ("∀x y, z ∈ u: p", "need commas", "∀x, y, z ∈ u: p"),
        ("∀x y p(x, y)", "need commas", "∀x, y p(x, y)"),
        ("∀x y x < y", "need commas", "∀x, y x < y"),
        ("(∀x y ¬p)", "need commas", "(∀x, y ¬p)"),
        ("∀x ∈ u p(x)", "a colon is missing", "∀x ∈ u: p(x)"),
        ("∀x ∈ 1..n x > 0", "a colon is missing", "∀x ∈ 1..n: x > 0"),
        ("∀x ∈ u ¬p(x)", "a colon is missing", "∀x ∈ u: ¬p(x)"),
        ("∀x ∈ u → p(x)", "a colon is missing", "∀x ∈ u: p(x)"),
        ("∀x, p(x)", "write `:` before", "∀x: p(x)"),
        ("∀x ∈ u, x > 0", "write `:` before", "∀x ∈ u: x > 0"),
        ("∀x > 0: p(x)", "only `∈` can follow", "∀x: x > 0 → p(x)"),
        ("∃x ∉ u: p(x)", "only `∈` can follow", "∃x: x ∉ u ∧ p(x)"),
        ("∀(x, y): p", "no parentheses", "∀x, y: p"),
        ("forall(x) p(x)", "no parentheses", "forall x p(x)"),
        ("(∀x): p", "after the parenthesis", "(∀x) p"),
        ("∀[x, y] ∈ u: p", "not a pattern", ""),
        ("∀x ∘ v ∈ u: p", "not a pattern", ""),
        ("∀f(x) ∈ u: p", "not a pattern", ""),
        ("exists [x] ∈ u: p", "not a pattern", ""),
        ("∃!x p(x)", "has no `∃!`", ""),
        ("∀x, x: p", "has `x` twice", ""),
        ("∃_ p(_)", "give this one a name", ""),
        ("∀", "lacks a variable", ""),
        ("∀: p", "lacks a variable", ""),
        ("∀x,: p", "lacks a variable", ""),
        ("∀ not p", "lacks a variable", ""),
        ("∀🙂 p", "lacks a variable", ""),
        ("forall x", "has no formula", ""),
        ("(∃x) ∧ p", "has no formula", ""),
        ("∀x:", "has no formula", ""),
        ("∀x ∈ u", "has no formula", ""),
    ] {
        let (error, after_repair) = mistake(formula);
        assert!(error.message.contains(message), "{formula}: {}", error.message);
        assert_eq!((error.kind, &*after_repair), (ErrorKind::Quantifier, repaired), "{formula}");
    }
}

#[test]
fn a_mistake_in_the_formula_is_not_blamed_on_its_quantifier() {
    for formula in ["∀x p(x), q", "∀x x < ", "(∃x v)[p(", "∀x, y ∈ : p", "∀x p ∧ a : b"] {
        assert_eq!(mistake(formula).0.kind, ErrorKind::Syntax, "{formula}");
    }
}

#[test]
fn a_quantifier_is_a_keyword_only_where_it_is_one() {
    let text = "∀ exists x exists in exists(x) forall and";
    let operators = Operators::default();
    let keywords = tokens(text, Span::new(0, text.len()), &operators).filter(|token| token.kind == TokenKind::Keyword);
    assert_eq!(keywords.map(|token| token.span.start).collect::<Vec<_>>(), [0, 4]);
}

#[test]
fn a_broken_assertion_defines_what_stands_under_its_quantifiers() {
    for text in ["∀x ∈ f(u), y: p(x, y) ←", "forall x, y p(x, y", "(∀x) p([y | q(y) ∧ r], x) ←"] {
        let heads = probable_heads(text, Span::new(0, text.len()), &Operators::default(), |_| true);
        assert_eq!(heads.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(), ["p"], "{text}");
    }
}

const PIECES: &str =
    "∀ ∃ forall exists x y p(x) 1 ∈ in ∉ : :- . .. , ( ) [ ] { } | ∧ → ¬ if then else - = ; ;? \n \" ℕ 🙂 use";

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn half_typed_text_is_read_or_explained(
        words in prop::collection::vec((prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()), 0..2_usize), 1..12),
    ) {
        let text: String = words.iter().flat_map(|&(word, spaces)| [word, &" "[..spaces]]).chain(["."]).collect();
        for placed in Source::new(&text).blocks() {
            for item in read_items(&placed.block, &Operators::default()) {
                match item.formula {
                    Ok(expr) => prop_assert_eq!(expr.outer.end, item.body.end, "{:?}", text),
                    Err(error) => {
                        prop_assert!(placed.block.text().get(error.span.range()).is_some());
                        prop_assert!(!error.message.contains("control characters"), "{text:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_long_header_takes_linear_time() {
    let names: String = (0..50_000).map(|index| format!(" x{index}")).collect();
    assert!(items(&format!("(∃{names})p.")).remove(0).1.formula.is_ok());
    assert!(items(&format!("∃{names}: p.")).remove(0).1.formula.is_err());
    assert!(items(&format!("{}.", "∀x y ∧ ".repeat(20_000))).remove(0).1.formula.is_err());
}
