use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;

use tablog_analysis::Program;

use crate::{Files, seeded};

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

fn everything(program: &Program) -> String {
    let statements: Vec<_> =
        program.statements().map(|(id, statement)| (id, statement, program.logic(id).is_some())).collect();
    let goals: Vec<_> = program.goals().map(|goal| program.dependencies(&goal)).collect();
    format!("{statements:?} {goals:?} {:?}", program.diagnostics())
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

            let text = |path: &str| files.0[Path::new(path)].rope().to_string();
            let fresh = Files::new(&[("main", &text("main")), ("other", &text("other"))]).open("main", None);
            prop_assert_eq!(everything(&program), everything(&fresh));
        }
    }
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
