use tablog_syntax::{Certainty, Repair, Source, on_one_line};

use crate::items;

/// The text after all its sure repairs, which must leave no error.
#[track_caller]
fn repaired(text: &str) -> String {
    let mut text = text.to_owned();
    while let Some((start, error)) = items(&text).into_iter().find_map(|(at, item)| Some((at, item.formula.err()?))) {
        let Some(Repair::Edit(edits, Certainty::Sure)) = error.repair else { panic!("{text}: {}", error.message) };
        edits.iter().rev().for_each(|(span, new)| text.replace_range(span.shifted(start).range(), new));
    }
    text
}

#[test]
fn symbols_are_repaired() {
    for (pasted, meant) in [
        ("f(x) = x − 1 ∗ −2 ⋅ 3 ∕ 4 — 5.", "f(x) = x - 1 * -2 * 3 / 4 - 5."),
        ("f(x) = xˆ2 ◦ [].", "f(x) = x^2 ∘ []."),
        ("p ⇒ q. p ⟶¬q. p =⇒ q. p −→ q. p –> q.", "p → q. p →¬q. p → q. p → q. p → q."),
        ("p ⇐= q. p ←− q. p <− q. p :−q.", "p ← q. p ← q. p ← q. p ←q."),
        ("p ⇐⇒ ∼q. p ←→ x ∊ u.", "p ≡ ¬q. p ≡ x ∈ u."),
        ("p ← x \u{338}= 1.", "p ← x ≠ 1."),
        ("p（x，1） ← x ＝ 2。", "p(x,1) ← x = 2."),
    ] {
        assert_eq!(repaired(pasted), meant);
    }
}

#[test]
fn a_minus_sign_does_not_become_part_of_an_arrow() {
    assert_eq!(repaired("p ← x<−1."), "p ← x< -1.");
    assert_eq!(repaired("p ←−1 = x."), "p ←-1 = x.");
}

#[test]
fn quotes_are_repaired_in_pairs() {
    for pasted in ["“a b”", "‘a b’", "'a b'", "„a b“", "«a b»", "”a b”", "“a b\"", "\"a b”"] {
        assert_eq!(repaired(&format!("p({pasted}).")), "p(\"a b\").");
    }
    assert_eq!(repaired("p(‘it’s’, “it’s. 1 − 2; ok”)."), "p(\"it’s\", \"it’s. 1 − 2; ok\").");
    assert_eq!(repaired("f(x’, y′′) = x’."), "f(x', y'') = x'.");
}

#[test]
fn names_are_repaired() {
    assert_eq!(repaired("p(x) iﬀ q(x)."), "p(x) iff q(x).");
    assert_eq!(repaired("not\u{ad}ice. p(a\u{200b}\u{200b}1)."), "notice. p(a1).");
}

#[test]
fn a_declared_name_is_checked_too() {
    for (name, cause) in [("ances\u{ad}tor", "U+00AD"), ("gr\u{fffd}n", "code page")] {
        let source = Source::new(&format!("declare pred {name}"));
        let [error] = source.blocks()[0].block.command_errors() else { panic!("{name}") };
        assert!(error.message.contains(cause), "{}", error.message);
    }
}

#[test]
fn what_an_editor_could_not_decode_is_named() {
    let error = items("p(gr\u{fffd}\u{fffd}e).").remove(0).1.formula.unwrap_err();
    assert!(error.message.contains("code page"), "{}", error.message);
}

#[test]
fn what_is_quoted_commented_or_declared_is_left_alone() {
    let kept = "declare func × binary\np(\"ﬁ − “a”\", a × b) ← ; ﬁ −\n x = ";
    assert_eq!(repaired(&format!("{kept}−1.")), format!("{kept}-1."));
}

#[test]
fn a_formula_is_quoted_with_plain_spaces() {
    let pasted = "p\u{200b}(x)\u{a0}∧\tx\u{200b}=\u{200b} \"\\\"\u{a0}\u{200b}\"\u{2009}";
    assert_eq!(on_one_line(pasted), "p(x) ∧ x = \"\\\"\u{a0}\u{200b}\"");
}
