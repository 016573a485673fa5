use tablog_syntax::{ErrorKind, Operators, pinned_text};

use crate::{items, mistake, outlines, read};

#[test]
fn ranges_sets_and_comprehensions_are_read() {
    for (formula, expected) in [
        ("[1..n - 1]", "(.. 1 (- n 1))"),
        ("[-1 .. -3]", "(.. -1 -3)"),
        ("[(a)..]", "(.. a)"),
        ("[[1..2]]", "(∘ (.. 1 2) [])"),
        ("x + 1 ∈ a * 2..10 ^ 3 ∧ p", "(∧ (∈ (+ x 1) (.. (* a 2) (^ 10 3))) p)"),
        ("x in 1.. or x ∉ f(a, b)..(3)", "(∨ (∈ x (.. 1)) (∉ x (.. (f a b) 3)))"),
        ("[x ∈ 1..3]", "(∘ (∈ x (.. 1 3)) [])"),
        ("x ∈ 1..if a then b else c", "(∈ x (.. 1 (if a b c)))"),
        ("{} = {a, {b}}", "(= {} {a {b}})"),
        ("[x*x|x∈u∧x>0]", "[(* x x) | (∧ (∈ x u) (> x 0))]"),
        ("{[x, {y | p(y)}] | q(x)}", "{(∘ x (∘ {y | (p y)} [])) | (q x)}"),
        ("[if a then b else c | true]", "[(if a b c) | true]"),
        ("[x | f(u)]", "[x | (f u)]"),
        ("{1 | raining}", "{1 | raining}"),
    ] {
        assert_eq!(read(formula, &Operators::default()), expected, "{formula}");
    }
}

#[test]
fn a_range_spans_its_brackets() {
    let range = items("[ 1..2 ].").remove(0).1.formula.unwrap();
    assert_eq!((range.span.range(), range.outer.range()), (0..8, 0..8));
}

#[test]
fn only_the_dots_of_a_range_leave_a_goal_open() {
    for (goal, expected) in [
        ("p(1)... a remark", "(p 1)"),
        ("z = 1. ...", "(= z 1)"),
        ("z = 1..9", "(= z 1)"),
        ("x ∈ u... a remark", "(∈ x u)"),
        ("x ∈ [1].. a remark", "(∈ x (∘ 1 []))"),
        ("x ∈ u ∧ p.. a remark", "(∧ (∈ x u) p)"),
        ("x ∈ 1..9... a remark", "(∈ x (.. 1 9))"),
        ("x ∈ [1..].", "(∈ x (.. 1))"),
        ("x ∈ 1..n.", "(∈ x (.. 1 n))"),
        ("x ∈ 1...", "(∈ x (.. 1))"),
        ("x ∈\n;? 1..n.", "(∈ x (.. 1 n))"),
        ("[f(a,\n;? b)..n].", "(.. (f a b) n)"),
    ] {
        assert_eq!(outlines(&format!(";? {goal}\np.")), [expected, "p"], "{goal}");
    }
    assert_eq!(pinned_text(";= z = [1..3] provided x ∈ 1..9. why"), Some((3, "z = [1..3] provided x ∈ 1..9")));
}

#[test]
fn a_bar_before_a_term_is_still_prologs() {
    for (formula, repaired) in [
        ("[x | rest]", "x ∘ rest"),
        ("[H|T]", "H ∘ T"),
        ("[a, b | f(u)]", "a ∘ b ∘ f(u)"),
        ("[x | []]", "x ∘ []"),
        ("[x | [y]]", "x ∘ [y]"),
        ("[x | [y | u]]", "x ∘ [y | u]"),
        ("[x | _]", "x ∘ _"),
        ("[x | n + 1]", "x ∘ n + 1"),
    ] {
        let (error, after_repair) = mistake(formula);
        assert!(error.message.starts_with("`[x | u]` is Prolog"), "{formula}: {}", error.message);
        assert_eq!((error.kind, &*after_repair), (ErrorKind::Syntax, repaired));
    }
}

#[test]
fn mistakes_in_brackets_are_named_and_repaired() {
    for (formula, message, repaired) in [
        ("[x | x ∈ u, x > 0]", "a comma between conditions", "[x | x ∈ u ∧ x > 0]"),
        ("{x, y | p(x, y)}", "one term before its `|`", ""),
        ("{1..9}", "write `[a..b]`", "[1..9]"),
        ("x ∈ (1..9)", "write `[a..b]`", "x ∈ [1..9]"),
        ("sum(1..9)", "a range needs brackets", "sum([1..9])"),
        ("[1...9]", "two dots", "[1..9]"),
        ("[1..3..9]", "has no step", ""),
        ("[1, 3..9]", "has no step", ""),
        ("[..9]", "stands only in a range", ""),
        ("[1..9", "`[` is not closed", "[1..9]"),
        ("{x | p(x)", "`{` is not closed", "{x | p(x)}"),
        ("{a", "`{` is not closed", "{a}"),
        ("a}", "closes nothing", "a"),
        ("[x | ]", "missing after `|`", ""),
        ("[a || b]", "write `∨`", "[a ∨ b]"),
    ] {
        let (error, after_repair) = mistake(formula);
        assert!(error.message.contains(message), "{formula}: {}", error.message);
        assert_eq!(after_repair, repaired, "{formula}");
    }
}
