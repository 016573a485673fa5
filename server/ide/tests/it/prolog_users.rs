//! Programs as a Prolog user would write them. Taking the first fix that the editor offers, again and again, must lead
//! each to the result that is pinned in it.

use std::sync::Arc;

use tablog_analysis::pinned::Agreement;
use tablog_analysis::{Program, Severity};

use crate::{answer, open, text};

const MOST_FIXES: usize = 40;

/// The gravest problem comes first. Hints are looked at only while a goal is not right.
fn first_fix(program: &Arc<Program>) -> Option<Program> {
    let mut diagnostics = program.diagnostics();
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    let asks_for_variable = |message: &str| message.contains("to ask for its value");
    let problem =
        diagnostics.iter().find(|found| found.severity <= Severity::Warning || asks_for_variable(&found.message))?;
    let fix = program
        .fixes(problem)
        .into_iter()
        .next()
        .unwrap_or_else(|| panic!("no fix for: {}\n{}", problem.message, text(program)));
    Some(program.edited(&fix.edits))
}

#[test]
fn following_the_editor_leads_to_a_working_program() {
    let mut paths: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/prolog_users"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    assert!(paths.len() >= 10);
    let mut results = String::new();
    for path in paths {
        let (mut program, _) = open(&std::fs::read_to_string(&path).unwrap());
        for _ in 0..MOST_FIXES {
            program = first_fix(&program).map_or(program, Arc::new);
        }
        assert!(first_fix(&program).is_none(), "{}", text(&program));
        let goal = program.goals().next().unwrap();
        let found = answer(&program, &goal).found().unwrap();
        assert_eq!(
            program.pinned(goal.id.unwrap()).unwrap().compare(&found, program.operators()),
            Agreement::Agrees,
            "{found:?}\n{}",
            text(&program)
        );
        results += &format!("======== {}\n{}", path.file_name().unwrap().display(), text(&program));
    }
    insta::assert_snapshot!(results);
}
