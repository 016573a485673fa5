use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;
use tablog_analysis::{Code, Diagnostic, Edit, FileId, Location, Program, StatementId};
use tablog_syntax::{Name, Source, Span};

use crate::{Files, program, seeded, text};

const MAIN: &str = "declare var x y\nread other\ndeclare pred p\np(x) ← q(x) ∧ x mod 2 = y.\nf(x) = x ++ y plus z.\nmin(x, y) = odd(z).\n;? p(f(z)).\n";
const OTHER: &str = "declare func ++ binary\nq(1) ∧ q(Z).\nx plus\ny = x + y.\n";
const FRAGMENTS: &[&str] = &[
    "",
    "x",
    "z",
    "q",
    ".",
    "\n",
    " ",
    "(",
    ")",
    "←",
    "+",
    "\"",
    ";",
    "\ndeclare var z\n",
    "\ndeclare var Z q\n",
    "\ndeclare func plus binary 700\n",
    "\ndeclare func plus binary\n",
    "\ndeclare func mod min odd\n",
    "\ndeclare func + +++ unary\n",
    "\ndeclare pred f\n",
    "\nread main\n",
    "\nq(f).\n",
];

/// Lines that bear on each other in every way that the rules over the whole program look for.
const LINES: &[&str] = &[
    "",
    "",
    "p(1).",
    "¬p(2).",
    "p(x) ≡ q(x).",
    "q(x) ≡ r(x).",
    "q(x) ≡ ¬r(x) ∧ p(x).",
    "r(x) ≡ p(x).",
    "r(x) ≡ x > 0.",
    "r(x) ≡ x > .",
    "r(a).",
    "r(ﬂy).",
    "¬q(b).",
    "q(1, 2). p(3).",
    "q(x, y",
    "s(x) ← ¬p(x) ∧ q(x, x).",
    "s(x) ← ¬q(x) ∨ r(x).",
    "f(0) = 1.",
    "f(0) = 2.",
    "f(x) = 3.",
    "f(a) = if r(a) then 1 else 2.",
    "f(g(x)) = 4.",
    "g(x) = x.",
    "a = 1.",
    "a ← p(f(b)).",
    "s(r).",
    "s(A) :- p(A, _).",
    "s(colour).",
    "s(color).",
    "s(Colour) ∧ f(B) = 5.",
    "; allow polarity-gap",
    ";? ¬p(a) ∧ s(f(1)).",
    ";? b ∧ ¬r(g(y)).",
    "declare const a color",
    "declare pred p q r",
    "declare func f g",
    "declare var b",
    "declare closed p",
    "declare tabled t",
    "declare var y : q",
    "t(x) ← t(y) ∧ p(x).",
    "t(x) ← u(x, y).",
    "u(x, g(y)) ← ¬p(x).",
    "u(x, y) ← t(f(x)).",
    "p(x) ← t(x).",
    "f(y) = 6.",
    "read other",
    "read third",
    ";? ∀k: q(k) → p(k).",
    "s(x) ≡ ∃k: k > x ∧ p(k).",
    "s(x) ← ¬p(_) ∧ x ∉ [1].",
    "f(x) = [y | g(y) ∈ x ∧ r(y)].",
    "g(x) = {c | c ∈ x}.",
    "p(x).",
    "1 ∈ [].",
    "declare pred ∈",
    "declare closed q ∈",
];

/// Lines that hide a module's names, bring them back, and turn goals into terms.
const LINES_WITH_MODULES: &[&str] = &[
    "",
    "",
    "use other",
    "use third",
    "use main",
    "use numbers",
    "read other",
    "declare var x",
    "declare var y : p",
    "declare func f",
    "declare pred g ∈",
    "declare const Red abs",
    "declare func ++ binary",
    "declare closed p",
    "f(x) = red.",
    "f(x) = g(x).",
    "g(x) = f(x).",
    "g(x, x) = abs(x).",
    "abs(1) = 1 ++ 2.",
    "1 ++ 2 = RED.",
    "f(1",
    "p(f).",
    "p(y) ≡ g(y).",
    "1 ∈ 2.",
    "q ← ¬p(1) ∧ 1 ∈ [1].",
    ";? f(1).",
    ";? [g(1)].",
    ";? if q then red else abs(1).",
    ";? p(y) ∧ red = 1 ++ f(2).",
];

/// All that a program says, with places for ids, as those depend on the edits so far.
fn everything(program: &Program) -> String {
    let place = |id: StatementId| program.locate(id, program.statement(id).span);
    let statements: Vec<_> =
        program.statements().map(|(id, statement)| (place(id), statement, program.logic(id).is_some())).collect();
    let goals = program.goals().map(|goal| program.dependencies(&goal));
    let goals: Vec<(_, Vec<_>)> =
        goals.map(|goal| (goal.fingerprint, goal.broken.into_iter().map(place).collect())).collect();
    let describe = |name: &Name| {
        let arities = program.arities(name).iter().map(|(arity, clauses)| {
            let clauses: Vec<_> = clauses.iter().map(|clause| (place(clause.assertion), clause.definition)).collect();
            (arity, clauses, [false, true].map(|truth| program.can_never_be(name, *arity, truth)))
        });
        format!("{name} {:?} {:?} {:?}", program.category(name), program.spelling(name), arities.collect::<Vec<_>>())
    };
    let names: BTreeSet<String> = program.names().map(describe).collect();
    format!("{statements:?} {goals:?} {names:?} {}", program.error_count())
}

fn check_against_fresh(program: &Program, files: &Files, path: &str) -> Result<(), TestCaseError> {
    let texts = files.0.iter().map(|(path, source)| (path.clone(), Source::new(&source.rope().to_string())));
    let fresh = Files(texts.collect()).open(path, None);
    prop_assert_eq!(program.diagnostics(), fresh.diagnostics());
    prop_assert_eq!(everything(program), everything(&fresh));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn after_any_edits_the_analysis_equals_a_fresh_one(
        edits in prop::collection::vec((any::<bool>(), any::<prop::sample::Index>(), 0..6_usize, prop::sample::select(FRAGMENTS)), 1..15),
    ) {
        let mut files = Files::new(&[("main", MAIN), ("other", OTHER)]);
        let mut program = files.open("main", None);
        for (in_main, place, length, insertion) in edits {
            let source = files.0.get_mut(Path::new(if in_main { "main" } else { "other" })).unwrap();
            let rope = source.rope().clone();
            let start = place.index(rope.len_chars() + 1);
            source.edit(rope.char_to_byte(start)..rope.char_to_byte(rope.len_chars().min(start + length)), insertion);
            program = files.open("main", Some(&program));
            check_against_fresh(&program, &files, "main")?;
        }
    }
}

/// Returns the codes that came up.
fn check_as_lines_come_and_go(lines: &'static [&'static str], start: &str) -> BTreeSet<Code> {
    const PATHS: [&str; 5] = ["part-of-main", "part-of-main", "other", "third", "main"];
    let edit =
        (prop::sample::select(&PATHS[..]), any::<prop::sample::Index>(), 0..2_usize, prop::sample::select(lines));
    let versions = prop::collection::vec((prop::collection::vec(edit, 1..4), prop::bool::weighted(0.9)), 1..40);
    let codes = RefCell::new(BTreeSet::new());
    proptest!(seeded(300), |(versions in versions, root in prop::sample::select(&["part-of-main", "main"][..]))| {
        let mut files = Files::new(&[
            ("main", "declare var x y\nread part-of-main\n"),
            ("part-of-main", start),
            ("other", ""),
            ("third", ""),
        ]);
        let mut program = files.open(root, None);
        for (edits, is_looked_at) in versions {
            for (path, place, replaced, line) in edits {
                let source = files.0.get_mut(Path::new(path)).unwrap();
                let rope = source.rope().clone();
                let first = place.index(rope.len_lines());
                source.edit(rope.line_to_byte(first)..rope.line_to_byte(first + replaced), &format!("{line}\n"));
            }
            program = files.open(root, Some(&program));
            if is_looked_at {
                check_against_fresh(&program, &files, root)?;
                codes.borrow_mut().extend(program.diagnostics().iter().map(|found| found.code));
            }
        }
    });
    codes.into_inner()
}

#[test]
fn after_lines_come_and_go_in_and_beside_modules_the_analysis_equals_a_fresh_one() {
    let codes = check_as_lines_come_and_go(LINES_WITH_MODULES, "use other\nuse third\nuse numbers\n");
    assert!(codes.contains(&Code::AmbiguousName), "only {codes:?} came up");
}

#[test]
fn after_lines_come_and_go_every_rule_says_what_it_would_afresh() {
    let codes = check_as_lines_come_and_go(LINES, "read other\n");
    let wanted = [
        Code::CategoryClash,
        Code::UndeclaredSymbol,
        Code::LikelyVariable,
        Code::UndefinedPredicate,
        Code::PolarityGap,
        Code::NoRange,
        Code::FreeUnderNegation,
        Code::UnreachableEquation,
        Code::OverlappingEquations,
        Code::Unused,
    ];
    assert!(codes.is_superset(&wanted.into()), "only {codes:?} came up");
}

fn with_line(program: &Program, line: usize, text: &str) -> Program {
    let offset = program.file(FileId::ROOT).source.rope().line_to_byte(line);
    program.edited(&[Edit::new(Location { file: FileId::ROOT, span: Span::new(offset, offset) }, text)])
}

#[test]
fn hundreds_of_lines_added_at_one_place_keep_their_order() {
    for line_of in [|_| 0, |_| 150, |added| 150 + added, |added| 150 + added / 2] as [fn(usize) -> usize; 4] {
        let mut edited = program(&"p(0).\n".repeat(300));
        for added in 0..200 {
            edited = with_line(&edited, line_of(added), &format!("p({added}).\n"));
        }
        let lines = edited.clauses(&Name::new("p"), 1).iter().map(|clause| edited.line(clause.assertion));
        assert!(lines.eq(1..=500));
        assert_eq!(everything(&edited), everything(&program(&text(&edited))));
    }
}

#[test]
fn an_anchor_finds_its_assertion_in_a_later_version() {
    let before = program("p(1).\np(2).\n");
    let anchor = before.anchor(before.statements().last().unwrap().0).unwrap();
    let after = with_line(&before, 1, "q(1).\n; The second.\n");
    assert_eq!(after.anchored(&anchor).map(|id| after.line(id)), Some(4));
}

#[test]
fn the_first_diagnostics_of_each_kind_are_never_left_out() {
    let group = |n: usize| format!("declare const spare{n}\np(c{n}, X{n}) ← q{n}(1) ∧ ¬p(1, 1).\np(1,, {n}).\n");
    let program =
        program(&("; allow undeclared-symbol\nr(hidden).\n".to_owned() + &(0..9).map(group).collect::<String>()));
    let (all, first) = (program.diagnostics(), program.first_diagnostics(3));
    assert!(first.len() < all.len() / 2);
    for kind in all.iter().map(|found| (found.code, found.severity)) {
        let of_kind = |list: &[Diagnostic]| -> Vec<Diagnostic> {
            list.iter().filter(|found| (found.code, found.severity) == kind).take(3).cloned().collect()
        };
        assert_eq!(of_kind(&first), of_kind(&all));
    }
}

#[test]
fn names_after_very_many_constants_are_still_reported() {
    let constants: String = (0..400).map(|n| format!("p(c{n}).\n")).collect();
    let program = program(&format!("declare pred p\n{constants}p(late(last)).\nq(X) ← p(X).\n"));
    let warnings = |list: Vec<Diagnostic>| -> Vec<Diagnostic> {
        list.into_iter().filter(|found| found.severity == tablog_analysis::Severity::Warning).collect()
    };
    let first = warnings(program.first_diagnostics(100));
    assert_eq!((first.len(), first), (3, warnings(program.diagnostics())));
}

#[test]
fn an_edit_is_analysed_without_the_statements_that_it_cannot_affect() {
    let redone = |insertion: &str| {
        let mut files = Files::new(&[("main", &format!("declare pred p\n{}p(z).\n", "p(1).\n".repeat(50)))]);
        let before = files.open("main", None);
        files.0.get_mut(Path::new("main")).unwrap().edit(15..15, insertion);
        let after = files.open("main", Some(&before));
        after.statements().filter(|(_, new)| !before.statements().any(|(_, old)| Arc::ptr_eq(old, new))).count()
    };
    assert_eq!(redone("p(2).\n"), 1);
    assert_eq!(redone("declare var z\n"), 1);
}

#[test]
fn an_edit_leaves_the_modules_alone() {
    let before = program("use lists\ndeclare var z\n;? z = length([]).\n");
    let after = with_line(&before, 2, "declare func <+> binary\nlength(1) = 2.\n");
    let mut in_library = after.statements().filter(|(id, _)| after.is_library(id.file)).peekable();
    assert!(in_library.peek().is_some() && in_library.all(|(id, _)| after.keeps(&before, id)));
}
