use tablog_analysis::Code;

use crate::diagnostics::draw;
use crate::{findings, program, text};

#[test]
fn polarity_gaps() {
    let drawing = draw(&[
        "declare pred wed\nwed(a) ∧ wed(b).\np(x) ← ¬wed(x).",
        "declare pred ill\n¬ill(a).\n;? ill(b).",
        "declare pred has\nhas(x, y ∘ u) ≡ x = y ∨ has(x, u).\nf(u) = if has(a, u) then 1 else 0.",
        "declare pred has\nhas(x, x ∘ u).\nhas(x, y ∘ u) ← has(x, u).\n;? ¬has(a, []).",
        "declare pred mum dad parent\nmum(a, b).\ndad(b, a).\nparent(x, y) ≡ mum(x, y) ∨ dad(x, y).\n;? ¬parent(a, a).",
        "declare pred big\nbig(x) ← x > 9 ∧ odd(x).\n;? big(1) → p(a).",
        "declare pred linked\nlinked(x) ← p(f(x, y)).\n;? ¬linked(a).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn other_warnings() {
    let drawing = draw(&[
        "declare pred s\np(x) ← s(x).",
        "p(x) ← q(x, y, a).",
        "declare pred edge edges\nedge(a, b).\n;? edges(a, x).",
        "declare pred ∈ binary\n;? a ∈ [a].",
        "q(x) → p(x) <-> r(f(y)).",
        "f(x, u) = g(x, y).",
        "f(x ∘ u) = 1.\nf([a]) = 2 ← p(a).",
        "f(x, a) = 1.\nf(b, y) = 2.",
        "p(x) → q(x) → r(x).",
        "if p(x) then q(x) else r(x) ∧ r(a).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[track_caller]
fn quiet(assertions: &str) {
    let text = format!("declare var x y u\ndeclare const a b\ndeclare func f g\ndeclare pred p q r\n{assertions}");
    assert_eq!(findings(&program(&text)), [""; 0], "{assertions}");
}

#[test]
fn right_programs_raise_no_alarm() {
    // Conditions that a disjunctive head implies, and an equivalence that is only ever proved.
    quiet("p(x) ∨ q(x).\nr(x) ≡ p(x).\n;? r(a).");
    quiet("p(a).\n¬q(b).\n;? ¬(p(x) ∧ q(x)).");
    quiet("p(a) ∧ q(a).\n;? p(x) ≡ q(x).");
    quiet("¬p([]).\np(x ∘ u) ≡ x = a ∨ p(u).\nq(u) ≡ ¬p(u).\nf(u) = if q(u) then 1 else 2.");
    quiet("q(a, b).\nq(x, y) → (p(x) ≡ y = a).");
    quiet("p(a).\nf(x) = y ← p(y).\ng(x) = [_].");
    quiet("f(x, x) = 1 ← x > 0.\nf(x, y) = 2.\ng([], u) = u.\ng(u, []) = u.");
    quiet("f(g(x)) = 1.\nf(a) = 2.\ng(b) = a.");
    quiet("p(a).\nq(x) ← p(x) ← p(a).\np(x) → (p(a) → r(x)).\n;? x = if 1 < 2 then a else b ∧ p(x).");
    quiet("q(a).\np(x) :- ( q(x) ; this is why\n  ∧ q(a) ; q(b) ∧\n  ).\n;? p(a) ; see above.");
}

#[test]
fn a_broken_definition_brings_no_warning_at_its_uses() {
    let text = "declare var x\ndeclare pred p q r\np(1.\nq(1).\n¬q(x) ← x > 1, x < 9.\nr(x) ← p(x) ∧ ¬q(x).";
    assert_eq!(findings(&program(text)), ["syntax (", "syntax ,"]);
}

#[test]
fn a_comment_allows_a_warning_for_the_next_item_only() {
    let text = "declare pred p q\n; allow unused, undefined-predicate: it comes later\n; Why.\np ← q.\np ← ¬q.\n; allow syntax\np(.";
    let program = program(text);
    let lines = program
        .diagnostics()
        .into_iter()
        .map(|found| (found.code, text[..found.location.span.start as usize].matches('\n').count() + 1));
    assert_eq!(lines.collect::<Vec<_>>(), [(Code::UndefinedPredicate, 5), (Code::Syntax, 7)]);
}

#[test]
fn a_closed_predicate_can_be_refuted_and_must_not_be_denied() {
    let text = "declare pred p q\ndeclare closed p q\np(1).\n¬p(2).\n;? ¬p(3) ∧ ¬q.";
    assert_eq!(findings(&program(text)), ["category-clash ¬p(2)"]);
}

#[test]
fn left_recursion_needs_a_new_variable_and_nothing_smaller() {
    let found = |rules: &str| {
        let text = format!("declare var x y z u\ndeclare pred p q e\ndeclare func s\ne(1, 2).\n{rules}");
        findings(&program(&text)).into_iter().filter(|found| found.starts_with("left")).collect::<Vec<_>>()
    };
    assert_eq!(found("p(x, z) ← p(x, y) ∧ e(y, z)."), ["left-recursion p(x, y)"]);
    assert_eq!(found("p(x, z) ← e(x, z) ∨ p(x, y) ∧ e(y, z)."), ["left-recursion p(x, y)"]);
    assert_eq!(found("p(x) ← q(x).\nq(x) ← p(y) ∧ e(y, x).\nq(x) ← p(z)."), ["left-recursion p(y)"]);
    assert_eq!(found("¬p(x) ← ¬p(y) ∧ e(y, x)."), ["left-recursion p(y)"]);
    for harmless in [
        "p(x, z) ← e(x, y) ∧ p(y, z).",
        "p(x, y) ← p(y, x).",
        "p(x ∘ u, z) ← p(u, y) ∧ e(y, z).",
        "p(x, z) ← p(x - 1, y) ∧ e(y, z).",
        "p(x) ← ¬p(y) ∧ e(y, x).",
        "declare tabled p\np(x) ← q(x).\nq(x) ← p(y) ∧ e(y, x).",
    ] {
        assert_eq!(found(harmless), [""; 0], "{harmless}");
    }
}

#[test]
fn a_sort_counts_as_a_condition() {
    let text = "declare var x\ndeclare var n : p\ndeclare var m : q\ndeclare pred p\ndeclare func f g\np(1).\n";
    assert_eq!(findings(&program(&format!("{text}f(n) = 1.\nf(x) = 2.\ng = n."))), ["undefined-predicate q"]);
}

#[test]
fn a_declaration_that_can_have_no_effect_is_reported() {
    let text = "declare var x : p\ndeclare var x : q\ndeclare pred p q\ndeclare func f\np(1) ∧ q(1) ∧ f(1) = 1.\n";
    let found = findings(&program(&format!("{text}declare tabled p f x odd typo\ndeclare closed q f")));
    assert_eq!(found, ["x", "x", "odd", "typo", "f"].map(|name| format!("unsupported {name}")));
}

#[test]
fn an_unused_name_is_removed_cleanly() {
    for (declarations, expected) in [
        ("declare const a gone b\n", "declare const a b\n"),
        ("declare const (a, b, gone)\n", "declare const (a, b)\n"),
        ("declare func gone binary\r\ndeclare const a b\n", "declare const a b\n"),
        ("declare var gone ; why\ndeclare const a b\n", "; why\ndeclare const a b\n"),
    ] {
        let program = program(&format!("{declarations}a = b."));
        let [unused] = &program.diagnostics()[..] else { panic!("{declarations}") };
        assert_eq!(text(&program.edited(&program.fixes(unused)[0].edits)), format!("{expected}a = b."));
    }
    assert_eq!(program("declare var x\ndeclare pred p\np(x.").diagnostics().len(), 1);
    assert_eq!(program("declare var x").diagnostics(), []);
}

#[test]
fn traps_that_would_run_in_silence() {
    let declarations = "declare var x y u\ndeclare const c t\ndeclare func f\ndeclare pred p\n";
    for (assertion, finding) in [
        ("p(1-2).", "arithmetic-pattern 1-2"),
        ("p([2024/1/5]).", "arithmetic-pattern 2024/1/5"),
        ("f(x + y) = f(x) + f(y).", "arithmetic-pattern x + y"),
        ("p(x - _, x).", "arithmetic-pattern x - _"),
        ("f(x, (x-y) ∘ u) = y.", "arithmetic-pattern x-y"),
        ("p(c-30).", "not-a-number c"),
        ("p(x) ← \"a\" ≤ x.", "not-a-number \"a\""),
        ("p(x) ← x = [1] + 1.", "not-a-number [1]"),
        ("p(c, u, t).", "likely-constant u"),
        ("p([c, u, t]).", "likely-constant u"),
        ("f = 0 ∨ f = 1.", "circular-equation f"),
        ("f(x) = f(x) + 1.", "circular-equation f(x)"),
        ("p(x, y) :- (x < 10 -> y = x).", "likely-if-then ->"),
        ("declare func ** binary commutative\np(c ** t).", "unsupported commutative"),
    ] {
        assert_eq!(findings(&program(&format!("{declarations}{assertion}"))), [finding]);
    }
}

#[test]
fn what_only_looks_like_a_trap_raises_no_alarm() {
    quiet("f(0) = 1.\nf(x + 1) = 2 * f(x) ← x ≥ 0.");
    quiet("p([], 0).\np(x ∘ u, x + y) ← p(u, y).\nq(x, y, x + y).\nr(2 ^ 10 - 1, -1).");
    quiet("f(x ∘ u, min(x, y)) = f(u, y).");
    quiet("a = 3.\np(x) ← x < a + 1.\n;? x = b + 1.");
    quiet("p(a, x).\nq(a, b, x, x).\nr(a, b, _).\np(a, x, b).\np(100 - 1).");
    quiet("f = 1 ∘ f.\ng(x) = if x = 0 then 0 else g(x - 1).");
    quiet("q(a).\n¬q(b).\np(x) ← (q(x) -> q(a)).\nr(x) :- (q(x) → q(a)).");
    quiet("p(a, b) ∨ p(b, b).\n¬p(x, y) ← p(u, y) ∧ x ≠ u.");
}
