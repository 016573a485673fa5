use tablog_analysis::{FileId, LibraryModule, Program, unqualified};
use tablog_syntax::Name;

use crate::{Files, findings, program};

fn open(files: &[(&str, &str)]) -> Program {
    Files::new(files).open(files[0].0, None)
}

/// The functions and predicates of the last goal. One of a module comes after that module's name.
fn names_in_goal(program: &Program) -> Vec<String> {
    let goal = program.goals().last().unwrap();
    let describe = |name: &Name| match program.module_of(name) {
        Some((module, _)) => format!("{module} {}", unqualified(name)),
        None => name.to_string(),
    };
    program.names_in(goal.tree().unwrap()).map(describe).collect()
}

fn asks_for_a_value(program: &Program) -> bool {
    let goal = program.goals().last().unwrap();
    let tree = goal.tree().unwrap();
    !tree.kind(tree.root()).is_formula()
}

#[test]
fn a_module_keeps_its_variables_and_passes_on_its_operators() {
    let program = open(&[
        ("main", "use m\ndeclare const x\ndeclare var y\n;? y = x <+> x."),
        ("m", "declare var x\ndeclare const y\ndeclare func <+> binary\nx <+> _ = [x, y].\n;? broken(."),
    ]);
    assert_eq!(findings(&program), [""; 0]);
    assert_eq!(names_in_goal(&program), ["x", "x", "m <+>"]);
}

#[test]
fn a_definition_or_a_declaration_hides_a_name() {
    let goal = |rest: &str| names_in_goal(&program(&format!("use lists\n;? 1 = length([]).\n{rest}")));
    assert_eq!(goal(""), ["lists length"]);
    assert_eq!(goal("declare tabled length"), ["lists length"]);
    for hiding in ["length(1, 2) = 3.", "declare func length", "length([]) = length([1])."] {
        assert_eq!(goal(hiding), ["length"], "{hiding}");
    }
    assert_eq!(findings(&program("use lists\ndeclare func ++\n;? [] = [] ++ [].")).len(), 1);
}

#[test]
fn with_another_arity_a_name_is_the_programs_own() {
    let program = program("use lists\n;? [sum, head(1, 2)] = head([sum([])]).");
    assert_eq!(program.error_count(), 0);
    assert_eq!(names_in_goal(&program), ["sum", "head", "lists sum", "lists head"]);
}

#[test]
fn private_names_and_what_a_module_uses_are_not_passed_on() {
    let program = open(&[("main", "use m\n;? f(_g) = length([])."), ("m", "use lists\nf(_) = _g.\n_g = length([]).")]);
    assert_eq!(names_in_goal(&program), ["_g", "m f", "length"]);
}

#[test]
fn a_name_of_two_modules_is_an_error_only_where_it_is_used() {
    let with = |rest: &str| {
        let main = format!("use a\nuse b\nuse a\n;? g = red.\n{rest}");
        open(&[("main", &main), ("a", "declare const red\nf = 1.\ng = 2."), ("b", "declare const red\nf = 3.")])
            .errors()
    };
    assert_eq!(with(""), []);
    assert_eq!(with(";? f = 1.\nf = 4 ← f = 4."), []);
    let errors = with(";? f = 1.");
    assert!(errors.len() == 1 && errors[0].message.contains("`a` and `b` both define `f`"), "{errors:?}");
}

#[test]
fn modules_may_use_each_other_and_read_files() {
    let program = open(&[
        ("main", "use a\nread part\n;? f(1) = h."),
        ("a", "use b\nuse main\nread part\nf(x) = x ! ."),
        ("b", "use a\ndeclare var y\ndeclare func ! postfix\ny ! = f(y)."),
        ("part", "declare var x\ndeclare func h\nh = 1."),
    ]);
    assert_eq!(program.errors(), []);
    assert_eq!(names_in_goal(&program), ["a f", "h"]);
    assert_eq!(program.clauses(&Name::new("h"), 0).len(), 1);
}

#[test]
fn a_file_with_a_library_modules_name_gets_that_module_and_passes_it_on() {
    let own = ("lists.tablog", "use lists\nreverse(_) = 0.\n;? length(reverse([])) = 0.");
    assert_eq!(names_in_goal(&open(&[own])), ["reverse", "lists length"]);

    let user = open(&[("main", "use lists\n;? length(reverse([])) = 0."), own]);
    let is_built_in = |word: &str| user.is_library(user.module_of(user.resolved(&Name::new(word))).unwrap().1);
    assert_eq!(["length", "reverse"].map(is_built_in), [true, false]);
    assert_eq!(findings(&open(&[("me", "use me\nuse lsits")])), ["unreadable me", "unreadable lsits"]);
}

#[test]
fn a_module_shows_its_errors_and_keeps_its_warnings() {
    let program = open(&[("main", "use m"), ("m", "declare var x\ndeclare const x\np(1) ← undefined.\nq(1")]);
    let found: Vec<_> = program.diagnostics().iter().map(|it| (it.code.as_str(), it.location.file)).collect();
    assert_eq!(found, [("category-clash", FileId(1)), ("syntax", FileId(1))]);
}

#[test]
fn sorts_and_strategies_belong_to_their_module() {
    let program = open(&[
        ("main", "use m\nuse numbers\ndeclare var x\ndeclare var n : integer\ndeclare closed q\n;? p(x) ∧ q(n)."),
        ("m", "declare var x : _small\ndeclare closed p\ndeclare tabled p\n_small(1).\np(x).\nq(1)."),
    ]);
    let [p, q] = ["p", "q"].map(|word| program.resolved(&Name::new(word)).clone());
    assert!(program.is_closed(&p) && program.tabling(&p).is_some() && !program.is_closed(&q));
    assert_eq!(names_in_goal(&program), ["m p", "m q", "numbers integer"]);
    let reached: Vec<String> = program.reached_from([&p], |_| true).map(|it| unqualified(it).to_string()).collect();
    assert_eq!(reached, ["p", "_small"]);
    assert_eq!(findings(&program), ["unsupported q"]);
}

#[test]
fn each_module_has_its_own_membership() {
    let program = open(&[("main", "use m\n1 ∈ 2."), ("m", "p ← 1 ∈ [1].")]);
    assert!(!program.is_built_in_membership(&Name::new("∈")));
    assert!(program.is_built_in_membership(&program.resolved_in(FileId(1), &Name::new("∈"))));
    assert_eq!(names_in_goal(&open(&[("main", "use m\n;? 1 ∈ 2."), ("m", "1 ∈ 2.")])), ["m ∈"]);
}

#[test]
fn a_part_has_the_modules_of_the_program_that_reads_it() {
    let part = open(&[("part-of-main", ";? [] = [] ++ []."), ("main", "use lists\nread part-of-main")]);
    assert_eq!(names_in_goal(&part), ["lists ++"]);
}

#[test]
fn a_goals_fingerprint_notices_hiding_and_how_a_constant_is_spelled() {
    let fingerprint = |rest: &str| {
        let program = open(&[("main", &format!("use m\n;? f = 1.\n{rest}")), ("m", "f = red.")]);
        program.dependencies(&program.goals().next().unwrap()).fingerprint
    };
    assert_eq!(fingerprint(""), fingerprint("g = 2."));
    assert_ne!(fingerprint(""), fingerprint("f = red."));
    assert_ne!(fingerprint(""), fingerprint("declare const Red"));
}

#[test]
fn a_goal_knows_the_broken_assertions_on_both_sides_of_a_use() {
    let broken_files = |goal: &str| {
        let program = open(&[("main", &format!("use m\n;? {goal}.\nf(1) = [.")), ("m", "f(1) = 2.\ng(1) = [.")]);
        let broken = program.dependencies(&program.goals().next().unwrap()).broken;
        broken.iter().map(|id| id.file.0).collect::<Vec<_>>()
    };
    assert_eq!([broken_files("f(1) = 2"), broken_files("g(1) = 2")], [[0], [1]]);
}

#[test]
fn the_library_has_no_diagnostic_and_only_it_has_primitives() {
    for module in LibraryModule::all() {
        assert_eq!(module.user().diagnostics(), []);
        assert_eq!(findings(&open(&[(&module.file_name(), module.text())])), [""; 0]);
        for name in module.user().names() {
            let found = LibraryModule::with(&unqualified(name)).map(|(found, _)| found.name());
            assert_eq!(found, Some(module.name()), "{name}");
        }
    }
    assert_eq!(findings(&open(&[("lists.tablog", ";? [] = _sort([]).")])), ["undeclared-symbol _sort"]);
}

#[test]
fn a_goal_is_a_term_if_an_assertion_or_a_module_makes_it_one() {
    for term in ["f(1)", "[f(1)]", "if p(1) then f(1) else g(2)", "c", "reverse([1])"] {
        let text = format!("use lists\n;? {term}.\nf(1) = c.\np(1).");
        assert!(asks_for_a_value(&program(&text)), "{term}");
        let (apart, _) = program(&text).read_goal(term);
        assert!(apart.tree().is_some_and(|tree| !tree.kind(tree.root()).is_formula()), "{term}");
    }
    for formula in ["p(1)", "[p(1)]", "[unknown(1)]", "distinct([1])", "reverse([1], [1])"] {
        assert!(!asks_for_a_value(&program(&format!("use lists\n;? {formula}.\np(distinct)."))), "{formula}");
    }
}

#[test]
fn use_is_no_command_where_it_is_a_declared_operator() {
    let main = "read words\nuse hammer.\nuse text.\n;? chars(a) = hammer.";
    let program = open(&[("main", main), ("words", "declare pred use unary")]);
    assert_eq!(program.error_count(), 0);
    assert_eq!(program.clauses(&Name::new("use"), 1).len(), 2);
    assert_eq!(names_in_goal(&program), ["a", "chars", "hammer"]);
}
