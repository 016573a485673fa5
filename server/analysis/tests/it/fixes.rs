use std::cell::RefCell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use tablog_analysis::{Code, Diagnostic, Fix, Kind, NodeId, Program, Test, Tree};
use tablog_syntax::{Certainty, Connective, Quantifier};

use crate::{program, seeded, text};

const PRELUDE: &str =
    "declare var x y u spare\ndeclare const a\ndeclare func f\ndeclare pred p q r edge\np(a) ∧ edge(a, a).\n¬q(a).\n";

fn term() -> impl Strategy<Value = String> {
    prop::sample::select(
        &[
            "x",
            "y",
            "a",
            "1",
            "_",
            "Xs",
            "Bob",
            "f(x)",
            "g(y)",
            "[x|u]",
            "[a, x | [y]]",
            "x ∘ u",
            "'b c'",
            "x ** 2",
            "x ++ y",
        ][..],
    )
    .prop_map(str::to_owned)
}

fn atom() -> impl Strategy<Value = String> {
    let names = prop::sample::select(&["p", "q", "r", "edge", "edgy", "s"][..]);
    let tests = prop::sample::select(&["=", "<", "!=", "is", "∈"][..]);
    prop_oneof![
        4 => (names, prop::collection::vec(term(), 1..3)).prop_map(|(name, arguments)| format!("{name}({})", arguments.join(", "))),
        1 => (term(), tests, term()).prop_map(|(left, test, right)| format!("{left} {test} {right}")),
    ]
}

/// Mostly well-formed, with the habits and slips that the rules are about.
fn item() -> impl Strategy<Value = String> {
    let formula = atom().prop_recursive(2, 5, 2, |part| {
        let connectives = prop::sample::select(&[" ∧ ", " ∨ ", " → ", " ← ", " ≡ ", ", ", " :- "][..]);
        prop_oneof![
            4 => (part.clone(), connectives, part.clone())
                .prop_map(|(left, connective, right)| [left.as_str(), connective, &right].concat()),
            2 => (prop::sample::select(&["¬", "\\+ "][..]), part.clone()).prop_map(|(not, operand)| format!("{not}({operand})")),
            1 => (part.clone(), part.clone(), part)
                .prop_map(|(test, then, otherwise)| format!("if {test} then {then} else {otherwise}")),
        ]
    });
    let equation = (term(), term()).prop_map(|(left, right)| format!("f({left}) = {right}"));
    let lone_atom = || {
        (prop::sample::select(&["p", "q", "r"][..]), prop::sample::select(&["x", "y", "a"][..]))
            .prop_map(|(name, term)| format!("{name}({term})"))
    };
    let shapes = prop::sample::select(
        &[
            "A ≡ B",
            "A → B ≡ C",
            "A → B → C",
            "if A then B else C ∨ A",
            "A = B",
            "A :- (B\n  ; C, A\n  )",
            "f(x) = 1.\nf(a) = 2",
        ][..],
    );
    let shaped = (shapes, lone_atom(), lone_atom(), lone_atom())
        .prop_map(|(shape, a, b, c)| shape.replace('A', &a).replace('B', &b).replace('C', &c));
    let start = prop::sample::select(&["", "", "", "", ";? ", "?- ", "∀x ", "% "][..]);
    (start, prop_oneof![4 => formula, 1 => equation, 2 => shaped], prop::sample::select(&[".", ".", ".", ".", ""][..]))
        .prop_map(|(start, body, end)| format!("{start}{body}{end}\n"))
}

fn check_fix(before: &Program, diagnostic: &Diagnostic, fix: &Fix) -> Result<(), TestCaseError> {
    let after = before.edited(&fix.edits);
    let context = format!("{}\n{}\n{}", diagnostic.message, fix.title, text(&after));
    prop_assert_eq!(after.diagnostics(), program(&text(&after)).diagnostics());
    prop_assert!(after.error_count() <= before.error_count(), "{}", context);

    let is_alike = |other: &&Diagnostic| (other.code, &other.message) == (diagnostic.code, &diagnostic.message);
    let count = |program: &Program| program.diagnostics().iter().filter(is_alike).count();
    // These are reported once for an item, so the next of its kind may take the place of the first.
    let may_recur = matches!(
        diagnostic.code,
        Code::EquivalenceVariable
            | Code::AmbiguousGrouping
            | Code::NonDefining
            | Code::Syntax
            | Code::LikelyAlternative
    );
    let is_still_there = after
        .diagnostics()
        .iter()
        .any(|other| (other.location, &other.message) == (diagnostic.location, &diagnostic.message));
    prop_assert!(count(&after) < count(before) || (may_recur && !is_still_there), "{}", context);
    Ok(())
}

#[test]
fn each_fix_removes_its_diagnostic_and_adds_no_error() {
    let fixed_codes = RefCell::new(BTreeSet::new());
    proptest!(seeded(500), |(items in prop::collection::vec(item(), 1..3))| {
        let before = program(&format!("{PRELUDE}{}", items.concat()));
        let diagnostics = before.diagnostics();
        for diagnostic in &diagnostics {
            let fixes = before.fixes(diagnostic);
            let sure = fixes.iter().find(|fix| fix.certainty == Certainty::Sure);
            prop_assert_eq!(before.sure_fix(diagnostic), sure.cloned());
            for fix in fixes {
                check_fix(&before, diagnostic, &fix)?;
                fixed_codes.borrow_mut().insert(diagnostic.code);
            }
        }
    });
    assert!(fixed_codes.borrow().len() >= 14, "only {fixed_codes:?} were fixed");
}

#[test]
fn each_fix_under_a_quantifier_removes_its_diagnostic_and_adds_no_error() {
    let atoms = ["p(x)", "p(k)", "q(y)", "edge(x, k)", "edge(y, _)", "¬shut(x, _)", "not shut(k, y)", "shut(k, x)"];
    let tests = ["k > 0", "k ∈ u", "y ∉ [k]", "k = x", "u = [y | p(y)]", "u = {k | k ∈ u}"];
    let leaf = prop::sample::select([&atoms[..], &tests].concat()).prop_map(str::to_owned);
    let formula = leaf.prop_recursive(3, 8, 2, |part| {
        let connected = ["A ∧ B", "A ∧ B", "A ∨ B", "A → B", "¬(A)", "if A then B else B"];
        let binding = ["∀k: A", "∃k: A", "∀k A", "¬∃y, k ∈ u: A", "(∃x k)[A]", "u = [x | A]"];
        (prop::sample::select([connected, binding].concat()), part.clone(), part)
            .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    });
    let start = prop::sample::select(&["", ";? ", "r(x) ← ", "r(x) ≡ "][..]);
    let fixed_codes = RefCell::new(BTreeSet::new());
    proptest!(seeded(500), |(start in start, formula in formula)| {
        let before = program(&format!("{PRELUDE}declare pred shut\ndeclare closed shut\n{start}{formula}.\n"));
        for diagnostic in before.diagnostics().iter().filter(|diagnostic| diagnostic.code != Code::Unused) {
            for fix in before.fixes(diagnostic) {
                check_fix(&before, diagnostic, &fix)?;
                fixed_codes.borrow_mut().insert(diagnostic.code);
            }
        }
    });
    let wanted =
        [Code::NoRange, Code::FreeUnderNegation, Code::NonDefining, Code::AmbiguousGrouping, Code::EquivalenceVariable];
    assert!(fixed_codes.borrow().is_superset(&wanted.into()), "only {fixed_codes:?} were fixed");
}

/// Over the propositions `p0` to `p3` and the values 0 and 1 of `x`.
fn holds(tree: &Tree, node: NodeId, world: u32) -> bool {
    if let (Kind::Quantified(quantifier), &[_, formula]) = (tree.kind(node), tree.children(node)) {
        let truths = [0, 1 << 4].map(|x| holds(tree, formula, world & !(1 << 4) | x));
        return if *quantifier == Quantifier::All { truths == [true; 2] } else { truths != [false; 2] };
    }
    let parts: Vec<bool> = tree.children(node).iter().map(|&child| holds(tree, child, world)).collect();
    match (tree.kind(node), &parts[..]) {
        (Kind::Predicate(name), _) => world >> name.as_str()[1..].parse::<u32>().unwrap() & 1 == 1,
        (Kind::Variable(_), _) => world >> 4 & 1 == 1,
        (Kind::Function(_), _) => world >> 5 & 1 == 1,
        (Kind::Integer(value), _) => !value.is_zero(),
        (Kind::Truth(truth), _) => *truth,
        (Kind::Not, [operand]) => !operand,
        (Kind::Test(Test::Equal) | Kind::Connected(Connective::Iff), [left, right]) => left == right,
        (Kind::Test(Test::NotEqual), [left, right]) => left != right,
        (Kind::Test(Test::Less), [left, right]) => left < right,
        (Kind::Test(Test::AtLeast) | Kind::Connected(Connective::ImpliedBy), [left, right]) => left >= right,
        (Kind::Connected(Connective::Implies), [left, right]) => left <= right,
        (Kind::Connected(Connective::And), _) => parts.iter().all(|&part| part),
        (Kind::Connected(Connective::Or), _) => parts.contains(&true),
        (Kind::IfFormula, [test, then, otherwise]) => *if *test { then } else { otherwise },
        other => panic!("{other:?}"),
    }
}

fn truth_table(assertion: &str) -> Vec<bool> {
    let (goal, _) = program("declare var x").read_goal(assertion);
    let tree = goal.tree().unwrap();
    (0..64).map(|world| holds(tree, tree.root(), world)).collect()
}

#[test]
fn a_sure_fix_for_non_defining_is_logically_equivalent() {
    let leaf = prop::sample::select(&["p0", "p1", "p2", "p3", "p0", "p1", "false", "x < 1", "x = c", "1 ≠ c"][..])
        .prop_map(str::to_owned);
    let formula = leaf.prop_recursive(3, 6, 2, |part| {
        let enclosed = (part, any::<bool>())
            .prop_map(|(part, encloses)| if encloses { format!("({part})") } else { part })
            .boxed();
        prop_oneof![
            4 => (enclosed.clone(), prop::sample::select(&["∧", "∨", "→", "←", "≡"][..]), enclosed.clone())
                .prop_map(|(left, sign, right)| format!("{left} {sign} {right}")),
            2 => enclosed.clone().prop_map(|operand| format!("¬{operand}")),
            2 => (prop::sample::select(&["∀x: ", "∃x: ", "¬∃x: ", "∃x "][..]), enclosed.clone())
                .prop_map(|(quantifier, formula)| format!("{quantifier}{formula}")),
            1 => (enclosed.clone(), enclosed.clone(), enclosed)
                .prop_map(|(test, then, otherwise)| format!("if {test} then {then} else {otherwise}")),
        ]
    });
    let fixed = std::cell::Cell::new(0);
    proptest!(seeded(1500), |(formula in formula)| {
        let before = program(&format!("{formula}.\ndeclare var x"));
        for diagnostic in before.diagnostics().iter().filter(|diagnostic| diagnostic.code == Code::NonDefining) {
            for fix in before.fixes(diagnostic).into_iter().filter(|fix| fix.certainty == Certainty::Sure) {
                let after = text(&before.edited(&fix.edits));
                prop_assert_eq!(truth_table(after.lines().next().unwrap()), truth_table(&formula), "{}", after);
                fixed.update(|count| count + 1);
            }
        }
    });
    assert!(fixed.get() > 200, "only {} were fixed", fixed.get());
}

#[test]
fn new_declarations_join_old_ones_and_keep_the_line_ends() {
    let declared = |before: &str| {
        let program = program(before);
        let fixes = program.fixes(&program.diagnostics()[0]);
        text(&program.edited(&fixes.iter().find(|fix| fix.title.starts_with("Declare all")).unwrap().edits))
    };
    assert_eq!(
        declared("; Title\r\n\r\n; About p\r\np(x, Bob)."),
        "; Title\r\n\r\ndeclare var x\r\ndeclare const Bob\r\ndeclare pred p\r\n; About p\r\np(x, Bob)."
    );
    assert_eq!(
        declared("declare pred (p) ; why\np(left(1)) ∧ q."),
        "declare pred (p) ; why\ndeclare func (left)\ndeclare proposition q\np(left(1)) ∧ q."
    );
    assert_eq!(declared("declare pred (p)\np(1) ∧ q(1) ∧ r(1)."), "declare pred (p q r)\np(1) ∧ q(1) ∧ r(1).");
}

#[test]
fn an_equation_moves_with_its_comment() {
    let before = program("declare var n\ndeclare func f\n; f\nf(n) = 1.\n\n; base\nf(0) = 2.\n");
    let fix = before.fixes(&before.diagnostics()[0]).remove(0);
    assert_eq!(
        text(&before.edited(&fix.edits)),
        "declare var n\ndeclare func f\n; f\n; base\nf(0) = 2.\nf(n) = 1.\n\n"
    );
}

/// The whole declarations and formulas that a message's advice has in backticks.
fn proposals(message: &str) -> impl Iterator<Item = &str> {
    let advice = message.split_once("; ").map_or("", |(_, advice)| advice);
    let is_whole =
        |code: &&str| code.starts_with("declare ") || [" ← ", " ≡ ", " ∨ "].iter().any(|it| code.contains(it));
    advice.split('`').skip(1).step_by(2).filter(is_whole).filter(|code| !code.contains('…'))
}

/// Returns how many there are.
#[track_caller]
fn check_proposals(source: &str) -> usize {
    let (before, mut count) = (program(source), 0);
    for diagnostic in before.diagnostics() {
        for code in proposals(&diagnostic.message) {
            let is_declaration = code.starts_with("declare ");
            let after = program(&format!("{source}\n\n{code}{}", if is_declaration { "" } else { "." }));
            let is_refusal = |found: &Diagnostic| {
                found.location.span.start as usize > source.len()
                    && matches!(found.code, Code::Syntax | Code::NonDefining | Code::Unsupported)
            };
            let refusal = after.diagnostics().into_iter().find(is_refusal).map(|found| found.message);
            assert_eq!(refusal, None, "{source}\n{}", diagnostic.message);
            count += 1;
        }
    }
    count
}

#[test]
fn the_code_that_a_message_proposes_is_accepted() {
    let examples =
        Code::ALL.iter().filter_map(|code| code.documentation().split("```tablog\n").nth(1)?.split("```").next());
    assert!(examples.map(check_proposals).sum::<usize>() > 2);
    for item in [
        "p(x) → x = a ∨ x = 1.",
        "¬(x > 1 ∧ p(x)).",
        "p(x) ∨ x = 1 ∨ x < 0.",
        "f(x) = y + y where y = x * x.",
        "p --> q, r.",
        "p(x) ← x =.. y.",
        "p(x) ← x in y.",
        "p(x) ← x left y.",
        "left(x) ← right(x).",
        "p(x) if q(x).",
        "/** p */",
    ] {
        check_proposals(&format!("{PRELUDE}{item}\n"));
    }
    let count = std::cell::Cell::new(0);
    proptest!(seeded(500), |(item in item())| count.set(count.get() + check_proposals(&format!("{PRELUDE}{item}.\n"))));
    assert!(count.get() > 50, "{count:?}");
}
