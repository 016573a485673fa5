//! Navigation, renaming, colours and marks where a quantifier or a comprehension binds a name.

use std::sync::Arc;

use tablog_analysis::{Category, Polarity, Program};
use tablog_ide::navigation::{definitions, highlights, references};
use tablog_ide::semantic_tokens::{Class, Role, SemanticToken, semantic_tokens};
use tablog_ide::structure::selections;
use tablog_ide::words::word_at;
use tablog_ide::{call_hierarchy, polarity};
use tablog_syntax::Span;

use crate::editing::rename_in;
use crate::navigation::{check, spans};
use crate::{all, open, polarity_hover, text};

fn referring(program: &Arc<Program>, offset: u32) -> Vec<Span> {
    let places = references(std::slice::from_ref(program), &word_at(program, offset).unwrap(), true);
    places.into_iter().map(|place| place.span).collect()
}

#[test]
fn references_keep_to_a_scope() {
    for fixture in [
        "declare var x\np(x) ← (∀‹x›: q(‹$x›)) ∧ ∃x r(x).",
        "declare var ‹x›\np(‹$x›) ← (∀x: q(x)) ∧ r(‹x›).",
        "declare var ‹$x›\np(‹x›) ← ∀x ∈ ‹x›: q(x).\n;? [‹x› | p(‹x›)].",
        "declare var ‹$d› : die\n;? ∀‹d›: ‹d› > 0.",
        "declare const ‹a›\np(‹$a›).\n;? ∃a: p(a).",
        ";? ∀‹$u›: ∀x, y ∈ ‹u›: x = y.",
        ";? ∀‹k›: p(‹$k›) ∧ (∃k: q(k)) ∧ r(‹K›).",
        "declare var ‹x›\n;? [‹$x› | p(‹x›)] = [x | q(x)].",
        "p(k).\nq ← ∀j, ‹k›: p(‹$k›) ∧ ∧",
    ] {
        check(fixture, referring);
    }
}

#[test]
fn a_quantifier_is_the_definition_of_its_variable() {
    for fixture in [
        "p(1).\n;? ∀‹p›: q($p).",
        "declare var x\n;? (∃v ‹x›)[q(v, $x)].",
        "declare var ‹x›\n;? [$x | p(x)].",
        ";? ∃a: p(a).\np(‹a›).\nq($a).",
        "declare var x\n¬(x ‹∈› []).\n;? 1 $∉ [].",
    ] {
        check(fixture, |program, offset| spans(definitions(program, offset)));
    }
    check("p(1).\n;? ∀‹p›: q($p).", |program, offset| {
        highlights(program, offset).into_iter().filter(|found| found.1).map(|found| found.0).collect()
    });
    let (program, offset) = open("p(1).\n;? ∀p: q($p).");
    assert_eq!(call_hierarchy::at(&program, offset), None);
}

#[test]
fn a_rename_keeps_to_a_scope() {
    for (fixture, name, expected) in [
        ("declare var x\np(x) ← ∀$x ∈ x: q(x).", "k", "declare var x\np(x) ← ∀k ∈ x: q(k)."),
        ("declare var x\np($x) ← ∀x ∈ x: q(x).", "y", "declare var x y\np(y) ← ∀x ∈ y: q(x)."),
        ("declare var x y\np($x) ← ∃y q(y).", "y", "declare var x y\np(y) ← ∃y q(y)."),
        ("p($a).\n;? ∃a: p(a).\n;? ∃b: p(b).", "b", "p(b).\n;? ∃a: p(a).\n;? ∃b: p(b)."),
        ("p(a).\n;? ∀$u: ∀x, y ∈ u: x = y.", "a", "p(a).\n;? ∀a: ∀x, y ∈ a: x = y."),
        (";? ∀$min: min > 0.", "Least", ";? ∀Least: Least > 0."),
        ("declare var x\n;? [$x | p(x)] = [x | q(x)].", "y", "declare var x y\n;? [y | p(y)] = [x | q(x)]."),
        ("declare var d : die\n;? ∀$d: d > 0.", "e", "declare var d : die\ndeclare var e : die\n;? ∀e: e > 0."),
        ("declare var $d : die\n;? ∀d: d > 0.", "e", "declare var e : die\n;? ∀e: e > 0."),
    ] {
        assert_eq!(rename_in(fixture, name), expected);
    }
}

#[test]
fn a_rename_that_would_capture_a_name_or_change_a_sort_is_refused() {
    for (fixture, name, reason) in [
        (";? ∀$k: p(k, a).", "a", "`a` stands in this variable's scope already"),
        (";? ∀$k: ∃j: p(k, j).", "j", "`j` stands in this variable's scope already"),
        (";? ∀k: ∃$j: p(k, j).", "K", "`K` stands in this variable's scope already"),
        ("p($a).\n;? ∀k: p(k) → p(a).", "k", "a quantifier binds `k` where this name stands"),
        ("declare var x y\np($x) ← ∃y q(x, y).", "y", "a quantifier binds `y` where this name stands"),
        ("declare var x y\np(y, [$x | q(x)]).", "y", "`y` would be read as something else"),
        ("declare var x\n;? ∃y: p(y, [$x | q(x)]).", "y", "`y` would be read as something else"),
        ("declare var d : die\n;? ∀$k: k > 0.", "d", "`d` has the sort `die`, and this variable has no sort"),
        ("declare var $d : die\np(d).\n;? ∀k: k > 0.", "k", "a quantifier binds `k` elsewhere"),
        ("declare var d : die\np($d).\n;? ∀k: k > 0.", "k", "a quantifier binds `k` elsewhere"),
        ("declare var d : die\n;? ∃$d p(d).\n;? ∀k: k > 0.", "k", "`k` would be read as something else"),
        (";? ∀$k: p(k).", "\"k\"", "`\"k\"` cannot be the name of a variable"),
        ("p ← ∀$k: q(k) ∧ ∧", "j", "the scope of `k` is not clear"),
        (";? 1 $∉ [].", "lacks", "`∉` is built in"),
    ] {
        let result = rename_in(fixture, name);
        assert!(result.starts_with(reason), "{fixture}: {result}");
    }
}

#[test]
fn a_quantifier_is_a_keyword_and_its_name_a_variable() {
    let source = "p(1).\nq ← forall p, r ∈ [1]: ∃k p ∉ k.\nexists(1) ← p(1) ∧ ∀p: q(p";
    let (program, _) = open(source);
    let tokens = semantic_tokens(&program, Span::new(0, source.len()));
    let such_as = |is_wanted: &dyn Fn(&SemanticToken) -> bool| {
        tokens
            .iter()
            .filter(|token| is_wanted(token))
            .map(|token| token.span.text(source))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(such_as(&|token| token.class == Class::Keyword), "← forall ∃ ← ∧ ∀");
    assert_eq!(such_as(&|token| token.class == Class::Name(Category::Variable)), "p r k p k p p");
    assert_eq!(such_as(&|token| token.role == Role::Declaration), "p r k p");
    assert_eq!(such_as(&|token| token.polarity == Some(Polarity::Positive)), "p q ∈");
    assert_eq!(such_as(&|token| token.polarity == Some(Polarity::Negative)), "∉");
}

#[test]
fn a_quantifier_keeps_the_polarity_and_a_comprehension_has_both() {
    for expected in [
        "p⁺ ← ∀k: q(k)⁺ → ∃j r(k, j)⁻.",
        "p⁺ ← ∀k ∈ 1..3: k ∉ [2]⁻ ∧ ¬(k ∈ [4]⁺).",
        "p⁺ ← ∀j, k ∈ [x | q(x)± ∧ r(x)±]: j = k⁻.",
        "∀k ∈ [1]: p(k)⁺.",
        ";? {x | q(x)± ∧ x > 1±}.",
    ] {
        let mut written = format!("{}\ndeclare var x", expected.replace(['⁺', '⁻', '±'], ""));
        let (program, _) = open(&written);
        for (offset, polarity) in polarity::hints(&program, Span::new(0, written.len())).into_iter().rev() {
            written.insert_str(offset as usize, polarity.mark());
        }
        assert_eq!(written.lines().next(), Some(expected));
        let marked = polarity::marked(&program, program.statements().next().unwrap().0);
        assert_eq!(marked.as_deref(), Some(expected));
    }
}

#[test]
fn polarity_hovers_under_quantifiers() {
    let fixtures = [
        "p ← $∀k ∈ [1]: q(k).",
        "p ← ∀k $∈ [1]: q(k).",
        "p ← $∃k q(k).",
        "p ≡ $∃k q(k).",
        "p ← 1 $∉ [].",
        "$∀k ∈ [1]: p(k).",
        "∀k ∈ [1]: $p(k).",
        "declare var x\nf = [x | $q(x)].",
    ];
    let hovers = all(&fixtures, polarity_hover);
    insta::assert_snapshot!(hovers);
}

#[test]
fn a_selection_grows_through_a_range_and_a_comprehension() {
    let grow = |fixture: &str| {
        let (program, offset) = open(fixture);
        let spans = selections(&program, offset).into_iter();
        spans.map(|span| span.text(&text(&program)).to_owned()).collect::<Vec<_>>().join(" | ")
    };
    assert_eq!(grow(";? ∀j, k ∈ 1..$n: p"), "n | 1..n | j, k ∈ 1..n | ∀j, k ∈ 1..n: p | ;? ∀j, k ∈ 1..n: p");
    assert_eq!(grow(";? {1, $a}"), "a | {1, a} | ;? {1, a}");
}
