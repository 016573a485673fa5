use tablog_analysis::{Code, Program};

use crate::{Files, findings, program, text, without_noise};

/// The text after the first fix of the first diagnostic, whose message must name the library.
#[track_caller]
fn mended(before: &str) -> String {
    let program = program(before);
    let diagnostic = &without_noise(&program)[0];
    assert!(diagnostic.message.contains("the library has it"), "{}", diagnostic.message);
    assert_eq!(program.sure_fix(diagnostic), None);
    let after = program.edited(&program.fixes(diagnostic)[0].edits);
    assert_eq!(findings(&after), [""; 0]);
    text(&after)
}

fn messages(program: &Program) -> String {
    without_noise(program).into_iter().map(|found| found.message + "\n").collect()
}

#[test]
fn the_first_fix_for_a_name_of_the_library_adds_its_module() {
    for goal in ["3 = length([1])", "length([1, 2])", "distinct([1])", "[1] ++ [2]", "[1] ⊆ [2]", "1 = ∑[1]"] {
        assert_eq!(mended(&format!(";? {goal}.")), format!("use lists\n;? {goal}."));
    }
    assert_eq!(mended("declare var n : integer\n;? n = 1."), "use numbers\ndeclare var n : integer\n;? n = 1.");
}

#[test]
fn the_line_goes_under_the_comment_and_the_other_modules() {
    assert_eq!(
        mended("; A\r\ndeclare var z\r\n;? z = abs(1)."),
        "; A\r\nuse numbers\r\ndeclare var z\r\n;? z = abs(1)."
    );
    assert_eq!(mended("use lists\n\n;? 1 = abs(1)."), "use lists\nuse numbers\n\n;? 1 = abs(1).");
}

#[test]
fn a_name_of_the_programs_own_gets_no_such_advice() {
    let own = [
        "p(text(1)).\n;? p(text(2)).",
        "declare func map\n;? map(1) = 2.",
        "length(1) = 2.\n;? length(1) = 2.",
        ";? sum = head(1, 2).",
    ];
    for text in own {
        let program = program(text);
        assert!(program.diagnostics().iter().all(|found| program.missing_module(found).is_none()), "{text}");
        assert!(!messages(&program).contains("library"), "{text}");
    }
}

#[test]
fn a_goal_apart_from_the_file_gets_it_too() {
    let (_, found) = program("").read_goal("length([1])");
    assert!(found[0].message.contains("add `use lists`"), "{found:?}");
    assert!(program("").read_goal("[1] ++ [2]").1[0].message.contains("add `use lists`"));
}

#[test]
fn a_file_that_stands_in_the_way_is_named() {
    let program = Files::new(&[("main", "use lists\n;? length([])."), ("lists.tablog", "")]).open("main", None);
    assert!(messages(&program).contains("finds your own file first"), "{}", messages(&program));
    assert!(program.fixes(&program.diagnostics()[0]).iter().all(|fix| !fix.title.contains("use")));
}

#[test]
fn a_slip_or_another_arity_leads_to_the_modules_name() {
    let said = |goal: &str| messages(&program(&format!("use lists\n;? {goal}.")));
    assert!(said("1 = lenght([])").contains("write `length` if you meant that"));
    assert!(said("1 = nth([])").contains("the `nth` of `lists` is a function of 2 arguments"));
    assert!(said("length([], 0)").contains("the `length` of `lists` is a function of 1 argument"));
}

#[test]
fn membership_needs_no_module_and_no_definition() {
    assert_eq!(findings(&program("use lists\n;? 1 ∈ [1].")), [""; 0]);
    assert_eq!(findings(&program("declare pred ∈ binary\n;? 1 ∈ [1].")), ["undefined-predicate 1 ∈ [1]"]);
}

#[test]
fn no_sure_fix_hides_a_modules_name() {
    let program = program("use lists\ndeclare pred p\np(sum).\n;? p(sum([])).");
    let found = &program.diagnostics()[0];
    assert_eq!((found.code, program.sure_fix(found)), (Code::UndeclaredSymbol, None));
}

#[test]
fn an_undeclared_definition_is_told_what_it_hides() {
    let says = |text: &str, words: &str| crate::program(text).diagnostics().iter().any(|it| it.message.contains(words));
    assert!(says("use lists\nreverse([1, 2]).", "start the line with `;?`"));
    assert!(says("use lists\ndistinct([1, 1]).", "it hides the predicate of `lists`"));
    assert!(!says("use lists\nreverse([], []).", "hides"));
}
