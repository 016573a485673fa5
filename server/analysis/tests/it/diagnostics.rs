use std::fmt::Write;

use tablog_analysis::{Location, Severity};

use crate::{findings, program, without_noise};

const PRELUDE: &str = "declare var x y u\ndeclare const a b\ndeclare func (f g append)\ndeclare pred (p q r)\n\
    p(a) ∧ ¬p(b) ∧ q(a) ∧ ¬q(b) ∧ r(a) ∧ ¬r(b).\n";

/// Each case with its one diagnostic drawn under it, and the lines that each fix writes.
pub fn draw(cases: &[&str]) -> String {
    let mut drawing = String::new();
    for case in cases {
        let text = format!("{PRELUDE}{case}\n");
        let underline = |Location { span, .. }: Location| {
            let line_start = text[..span.start as usize].rfind('\n').map_or(0, |at| at + 1);
            let line = text[line_start..].lines().next().unwrap();
            let indent = " ".repeat(text[line_start..span.start as usize].chars().count());
            format!("{line}\n{indent}{}", "^".repeat(span.text(&text).chars().count()))
        };
        let program = program(&text);
        let diagnostics = without_noise(&program);
        let [diagnostic] = &diagnostics[..] else {
            panic!("one mistake must give one diagnostic: {case}\n{diagnostics:#?}")
        };
        let (severity, code) = (diagnostic.severity.as_str(), diagnostic.code.as_str());
        writeln!(drawing, "{} {severity}[{code}]: {}", underline(diagnostic.location), diagnostic.message).unwrap();
        for related in &diagnostic.related {
            writeln!(drawing, "{} {}", underline(related.location).replace('^', "-"), related.message).unwrap();
        }
        for fix in program.fixes(diagnostic) {
            let fixed = crate::text(&program.edited(&fix.edits));
            let new: Vec<&str> = fixed.lines().filter(|line| !text.lines().any(|old| old == *line)).collect();
            writeln!(drawing, "  {:?}: {}\n      {}", fix.certainty, fix.title, new.join("\n      ")).unwrap();
        }
        drawing.push('\n');
    }
    drawing
}

#[test]
fn prolog_habits() {
    let drawing = draw(&[
        "p(x) :- q(x), r(x).",
        "p(x) :- (q(x), r(x)).",
        "p(x) :- q(x) ; r(x).",
        "p(x) :- q(x) ;\n    r(x).",
        "p(x) :-\n    ( q(x)\n    ; r(x)\n    ).",
        "p(x) :- q(x)\n    ; r(x).",
        "p(x) :- ( q(x) -> r(x) ; p(x) ).",
        ";? q(x) ; r(x).",
        "p([x|u]).",
        "p([[a, x|u]|[y|_]]) :- \\+ q(x), y is x + 1, y \\== 2.",
        "p(x) :- fail.",
        "p(x) <= q(x).",
        "% Is this a comment. Yes",
        "p(x) :- q(x). % why",
        "/* block */ p(a).",
        "p(x) :- \\+ q(x).",
        "p(x) :- q(x) & ! & r(x).",
        "p(x) :- x is 1 + 2.",
        "p(x) :- x =:= 1.",
        "p(x) :- x \\== 1.",
        "?- p(x).",
        ":- p(x).",
        "p('New York').",
        "p(x) :-\n    ( q(x) -> r(x)\n    ; p(x)\n    ).",
        "p(x) :- q(x), !.",
        "p(x) :- q(x) \\and r(x).",
        "p(x) :- x @< 3.",
        "p(u) :- findall(x, q(x), u).",
        "p(x) :- write(x).",
        "p(Q) :- q(Q).",
        "p(k). p(K) :- q(K).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn other_syntax() {
    let drawing = draw(&[
        "p(a)",
        "p(a) ←\n  q(a)\n  r(a).",
        "p(f(a).",
        "p([a, b).",
        "p(a)).",
        "p(\"a).",
        "p(\"a\\n\").",
        "p(a,).",
        "p().",
        "p(a) ← .",
        "∧ p(a).",
        "p(a)..",
        "p(x) ← x != 1.",
        "p(x) ← x == 1.",
        "p(x) ← x => 1.",
        "p(x) ← q(x) && r(x).",
        "p(x) ← x<-1.",
        "p(x) ← 1 < x < 9.",
        "p(x) ← x + = 1.",
        "p(x) ← x likes a.",
        "p(x ++ y).",
        "p(x − 1).",
        "p(2x).",
        "p(3.14).",
        "p x.",
        "f(x) = if x > 0 then 1.",
        "f(x) = if x > 0 else 1.",
        "p(a) else q(a).",
        "var z.",
        ";?",
        "∀x ∈ [1] p(x).",
        "∀x y: p(f(x, y)).",
        "∃x y. p(x).",
        "p(x) ← x % 2 = 0.",
        "forall x, p(x).",
        ";? exist [x] p(x).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn declarations() {
    let drawing = draw(&[
        "declare p z",
        "declare things z",
        "declare var",
        "declare var z 1",
        "declare var if",
        "declare func (h",
        "declare func h/2",
        "declare func h binary 50",
        "declare func --> binary",
        "declare const X",
        "declare var true",
        "declare tabled pth",
        "declare func + binary 900",
        "read",
        "read nowhere",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn non_defining() {
    let drawing = draw(&[
        "x = f(x).",
        "x + 0 = x.",
        "x ∘ u = u.",
        "x = y ← p(f(x, y)).",
        "max(x, y) = x.",
        "p(x) ∧ q(x) ≡ r(x).",
        "p(x) ∨ q(x) ≡ r(x) ∧ r(a).",
        "x < y ← p(x) ∧ q(y).",
        "even(0).",
        "f(a) ≠ b.",
        "p(x) ∨ x > 3.",
        "false ← p(a).",
        "true.",
        "¬(p(x) ∧ ¬q(x)).",
        "¬(p(x) → q(x)).",
        "¬¬p(x).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn category_clashes() {
    let drawing = draw(&[
        "f(p(x)) = 1.",
        "p(x) = q(x).",
        "p(x) ← f(x).",
        "p(x) ← x.",
        "p(x) ← x + 1.",
        "p(x) ← [a, b].",
        "f(x) = true.",
        "f(x) = (p(x) ∧ q(x)).",
        "p(x(1)).",
        "p(a(1)).",
        "p(min(1, 2, 3)).",
        "max(x, y, x).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn undeclared_names() {
    let drawing = draw(&[
        "double(x) = x + x.",
        "f(u) = apend(u, u).",
        "likes(a, b).",
        "raining ← p(a).",
        ";? p(Who).",
        "p(Bob).",
        "p(Xs).",
        ";? p(z).",
        "f(list) = g(list).",
    ]);
    insta::assert_snapshot!(drawing);
}

#[test]
fn a_constant_is_a_likely_variable_only_with_reason() {
    let likely = |text: &str| {
        let found = findings(&program(&format!("declare pred p q\ndeclare func f\n{text}")));
        found
            .iter()
            .filter_map(|finding| finding.strip_prefix("likely-variable ").map(str::to_owned))
            .collect::<Vec<_>>()
    };
    assert_eq!(likely("p(x, u2, Xs, H, y', a, b, c1, Bob, us)."), ["x", "u2", "Xs", "H", "y'"]);
    assert_eq!(likely("p(Who) ← q(Who)."), ["Who"]);
    assert!(likely("p(Bob) ← q(Bob).\nq(Bob).").is_empty());
    assert!(likely("p(Bob) ← q(Bob).\n;? p(Bob).").is_empty());
    assert!(likely("p(1) ← q(Bob) ∧ p(Bob).").is_empty());
    assert_eq!(likely("p(1) :- q(Mid) ∧ p(Mid)."), ["Mid"]);
    assert!(likely("n = 8.\np(n) ← q(n).").is_empty());
}

#[test]
fn an_undeclared_name_is_reported_once_and_keeps_its_first_category() {
    let program = program(";? ¬thing.\ndeclare pred p\np(thing(1)).\np(thing).\nthing(2).");
    assert_eq!(findings(&program), ["category-clash thing", "undeclared-symbol thing", "category-clash thing"]);
    assert_eq!(
        program.statements().map(|(id, _)| program.logic(id).is_some()).collect::<Vec<_>>(),
        [false, true, true, false]
    );
}

#[test]
fn declaring_a_built_in_name_makes_it_the_programs_own() {
    let text = "declare var x max\ndeclare func min mod\ndeclare pred even\nmin(x, x, max) = mod(x).\neven(0).";
    assert_eq!(findings(&program(text)), [""; 0]);
}

#[test]
fn a_goal_apart_from_the_file_is_checked_too() {
    let program = program("declare pred p\np(thing).");
    let codes = |goal: &str| {
        program.read_goal(goal).1.iter().map(|found| (found.code.as_str(), found.severity)).collect::<Vec<_>>()
    };
    assert_eq!(codes(";? p(thing)."), []);
    assert_eq!(codes("p(z)"), [("likely-variable", Severity::Warning)]);
    assert_eq!(codes("¬thing"), [("category-clash", Severity::Error)]);
    assert_eq!(codes("p(1). p(2)"), [("syntax", Severity::Error)]);
    assert_eq!(codes(""), [("syntax", Severity::Error)]);
}
