use tablog_syntax::Name;

use crate::{Files, findings, program};

#[test]
fn a_file_is_spliced_in_once_where_it_is_first_read() {
    let mut files = Files::new(&[
        ("d/main.tablog", "p(1).\nread one\np(4).\nread one.tablog\nread two\n;? p(x)."),
        ("d/one.tablog", "p(2).\nread main\nread two\n;? broken(."),
        ("d/two.tpl", "declare var x\ndeclare pred p\np(3)."),
    ]);
    let program = files.open("d/main.tablog", None);
    let clauses = program.clauses(&Name::new("p"), 1).iter();
    let texts: Vec<_> = clauses
        .map(|clause| program.statement(clause.assertion).span.text(program.block(clause.assertion).text()))
        .collect();
    assert_eq!(texts, ["p(1).", "p(2).", "p(3).", "p(4)."]);
    assert_eq!(program.goals().map(|goal| goal.text()).collect::<Vec<_>>(), ["p(x)"]);
    assert_eq!(findings(&program), [""; 0]);
}

#[test]
fn operators_hold_for_the_whole_program() {
    let mut files = Files::new(&[("a", "read b\ndeclare func ++ binary"), ("b", "1 ++ 2 = 3.")]);
    assert_eq!(findings(&files.open("a", None)), [""; 0]);
}

fn dependencies(text: &str) -> (u64, Vec<usize>) {
    let program = program(&format!("declare var x\n{text}\n;? p(f(1))."));
    let found = program.dependencies(&program.goals().next().unwrap());
    (found.fingerprint, found.broken.iter().map(|&id| program.line(id)).collect())
}

#[test]
fn a_goals_fingerprint_changes_with_what_it_reaches_and_nothing_else() {
    let base = dependencies("p(x) ← q(x).\nq(1).\nq(2).").0;
    assert_eq!(dependencies("other(3).\np(x) ←  q(x). ; why\nq(1).\nq(2).").0, base);
    for changed in [
        "p(x) ← q(x).\nq(2).\nq(1).",
        "p(x) ← ¬q(x).\nq(1).\nq(2).",
        "p(x) ← q(x).\nq(1).\nq(2).\nf(1) = 2.",
        "p(x) ← Q(x).\nq(1).\nq(2).",
    ] {
        assert_ne!(dependencies(changed).0, base, "{changed}");
    }
}

#[test]
fn a_goal_knows_the_broken_assertions_that_it_would_use() {
    let broken = |assertion: &str| dependencies(&format!("p(x) ← q(x).\n{assertion}")).1 == [3];
    for used in [
        "q(1",
        "q(x) ← a, b.",
        "a, b → ¬q(x).",
        "f(x) = [x|x].",
        "x = f(x).",
        "q(1) ∧ q(2)",
        "a ∧ b ≡ q(x).",
        "g(x,,) = 1 ∧ f(x) = 2.",
    ] {
        assert!(broken(used), "{used}");
    }
    for unused in [
        "r(1",
        "r(x) ← q(x), b.",
        "q(x), b → r(x).",
        "g(f(x)) = f([x|x]).",
        "r(x) <-> q(x), b.",
        "% q is a predicate",
        "?- q(x).",
        "x = f(x, x).",
    ] {
        assert!(!broken(unused), "{unused}");
    }
}

#[test]
fn a_part_takes_the_declarations_of_the_program_that_reads_it() {
    let main = "declare var x\ndeclare func ++ binary\ndeclare pred p q\nread part-of-main\nq(1).\nbroken(";
    let part = Files::new(&[("main", main), ("part-of-main", "p(x ++ x) ← ¬q(x).")]).open("part-of-main", None);
    assert_eq!(part.diagnostics(), []);
    assert!(part.clauses(&Name::new("q"), 1).is_empty());

    let whole = "declare pred p\np(x).\n;? p(1).";
    assert_eq!(
        findings(&Files::new(&[("main", main), ("part-of-main", whole)]).open("part-of-main", None)),
        ["likely-variable x"]
    );
}

#[test]
fn an_undeclared_name_is_reported_in_the_open_file_if_that_uses_it() {
    let program = Files::new(&[("a", "read b\np(2, x)."), ("b", "declare pred p\np(1, x).")]).open("a", None);
    assert_eq!(
        program.diagnostics().iter().map(|found| found.location.file).collect::<Vec<_>>(),
        [tablog_analysis::FileId::ROOT]
    );
}
