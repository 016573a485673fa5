use std::sync::Arc;

use tablog_analysis::{Edit, FileId, Location};
use tablog_syntax::Span;

use crate::Subject;

const TWEETY: &str = "flies(x) ← bird(x).\n¬flies(x) ← penguin(x).\nbird(Tweety).\npenguin(Tweety).\nbird(Jay).\n";

fn sets(text: &str) -> Vec<Vec<usize>> {
    let subject = Subject::new(text);
    subject.contradictions().iter().map(|found| subject.lines(&found.assertions)).collect()
}

#[test]
fn the_warning_names_the_atom_and_both_sides() {
    let subject = Subject::new(TWEETY);
    let warning = subject.0.inconsistency(&subject.contradictions()[0].claims).unwrap();
    assert!(
        warning.message.contains("`flies(Tweety)` by lines 2 and 4, `¬flies(Tweety)` by lines 3 and 5"),
        "{warning:?}"
    );
    assert_eq!((subject.0.text(warning.location).as_str(), warning.related.len()), ("penguin(Tweety).", 3));

    let allowed = Subject::new(&format!("; allow inconsistent\n{TWEETY}"));
    assert_eq!(allowed.0.inconsistency(&allowed.contradictions()[0].claims), None);
}

#[test]
fn one_mistake_is_one_set() {
    assert_eq!(sets(&format!("{TWEETY}penguin(Jay).\n")).len(), 1);
    assert_eq!(sets(&format!("{TWEETY}swims(x) ← bird(x).\n¬swims(Jay).\np.\n¬p.\n")).len(), 3);
}

#[test]
fn contradictions_that_take_computing() {
    assert_eq!(sets("f(a) = 1.\nf(x) = 2.\np(f(a)).\n¬p(1).\n"), [[2, 4, 5]]);
    assert_eq!(sets("big(x) ← x > 5.\n¬big(x) ← x < 7.\n"), [[2, 3]]);
    assert_eq!(sets("up(0).\nup(n + 3) ← up(n).\n¬up(300).\n"), [[2, 3, 4]]);
    assert_eq!(sets("has(x, x ∘ u).\nhas(x, y ∘ u) ← has(x, u).\n¬has(c, [a, b, c]).\n"), [[2, 3, 4]]);
    assert_eq!(sets("p(x) ∨ q(x).\n¬p(f(x)).\n¬q(f(g(x))).\n"), [[2, 3, 4]]);
    assert_eq!(sets("declare closed c\nc(a).\np ← ¬c(b) ∧ c(a).\n¬p.\n"), [[3, 4, 5]]);
    assert_eq!(sets("f(a) = 0.\nf(a) = 1 ∨ p.\n¬p.\n"), [[2, 3, 4]]);
}

#[test]
fn a_set_is_minimal_for_any_number_of_strangers() {
    assert_eq!(sets("p(a).\n¬p(x) ∨ ¬p(y) ← x ≠ y.\np(x) ← x ≠ a.\n"), [[3, 4]]);
}

#[test]
fn no_false_alarm() {
    let harmless = [
        "f(a) = 1.\nf(a) = 2.\nf(x) = 3.\np(f(a)).\n¬p(2) ∧ ¬p(3).\n",
        "f(x) = 1 ← p(x).\nf(x) = 2.\nq(f(a)).\n¬q(1).\np(b).\n",
        "f(a) = 1 ∨ g(a) = 2.\np.\n¬p ← f(a) = 3.\n",
        "p(x) ← x > 0.\n¬p(x) ← ¬(x > 0).\np(a) ∧ ¬p(b).\n",
        "p(x) ← x ≥ 0 ∨ x < 0.\n¬p(a).\n",
        "p ← y = 1 / 0.\np ← y = f(b).\nf(a) = 1.\n¬p.\n",
        "p ← f(b) ≠ 1.\nf(a) = 1.\n¬p.\n",
        "p ← f(a) ≠ b.\nf(x) = y.\n¬p.\n",
        "p ← loop(0) ≠ 1.\nloop(n) = loop(n + 1).\n¬p.\n",
        "declare closed c\nc(a) ∨ c(b).\nq ← c(a).\n¬q ← c(a).\n",
        "declare closed c\np ∨ q.\nc ← p.\nc ← q.\nr ← c.\n¬r.\n",
        "declare closed liar\nliar ← ¬liar.\np ← liar.\n¬p.\n",
        "declare var d : day\nday(mon).\nwork(d).\n¬work(sun).\n",
    ];
    for text in harmless {
        assert_eq!(sets(text), [[0; 0]; 0], "{text}");
    }
}

#[test]
fn a_broken_assertion_causes_no_alarm() {
    for text in ["declare closed c\nc(a.\np ← ¬c(a).\n¬p.\n", "f(a) = 1 +.\np ← f(a) ≠ 1.\n¬p.\n"] {
        assert_eq!(Subject::with_errors(text).contradictions(), [], "{text}");
    }
}

#[test]
fn a_contradiction_outlasts_only_the_edits_that_cannot_touch_it() {
    let outlasts = |text: &str, added: &str| {
        let before = Subject::new(text);
        let end = before.0.file(FileId::ROOT).source.rope().len_bytes();
        let after =
            Arc::new(before.0.edited(&[Edit::new(Location { file: FileId::ROOT, span: Span::new(end, end) }, added)]));
        before.contradictions()[0].outlasts_edit(&before.0, &after)
    };
    assert!(outlasts(TWEETY, "bird(Tit).\n"));
    assert!(!outlasts("p ← a ≠ b.\n¬p.\nq.\n", "a = b.\n"));
    assert!(!outlasts("declare closed c\np ← ¬c.\n¬p.\nq.\n", "c.\n"));
    assert!(!outlasts("p(x).\n¬p(a).\nq.\n", "declare var x : thing\n"));
}
