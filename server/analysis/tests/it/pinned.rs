use tablog_analysis::pinned::Agreement::{self, Agrees, Differs, Undecided};
use tablog_analysis::pinned::Found;

use crate::{program, text};

fn found(answers: &[&str], status: &'static str, exhausted: bool) -> Found {
    Found { answers: answers.iter().map(|&answer| answer.to_owned()).collect(), status, exhausted }
}

fn compare(pins: &[&str], found: &Found) -> Agreement {
    let program = program(&format!(";? p.\n{}", pins.iter().map(|pin| format!("  ;= {pin}\r\n")).collect::<String>()));
    program.pinned(program.goals().next().unwrap().id.unwrap()).unwrap().compare(found, program.operators())
}

#[test]
fn values_are_compared_as_terms() {
    for (pinned, answer, agreement) in [
        ("y=Mike,x=1@2@[]", "x = [1, 2], y = MIKE", Agrees),
        ("x = f(_7, _, _7)", "x = f(_1, _2, _1)", Agrees),
        ("true provided not(y < 1) & x /= a", "true provided x ≠ a ∧ y ≥ 1", Agrees),
        ("x = f(_1, _1)", "x = f(_1, _2)", Differs),
        ("x = [1, [2]]", "x = [1, 2]", Differs),
        ("x = \"a\"", "x = \"A\"", Differs),
        ("x = 1", "x = 1 provided y > 0", Differs),
        ("x = (", "x = 1", Differs),
    ] {
        assert_eq!(compare(&[pinned], &found(&[answer], "true", true)), agreement, "{pinned}");
    }
}

#[test]
fn pinned_answers_are_the_first_in_any_order() {
    let three = found(&["x = 1", "x = 2", "x = 3"], "true", true);
    assert_eq!(compare(&["x = 2", "x = 1"], &three), Agrees);
    assert_eq!(compare(&["x = 3"], &three), Differs);
    assert_eq!(compare(&["x = 1", "x = 2", "no more"], &three), Differs);
    assert_eq!(compare(&["x = 3", "x = 2", "x = 1", "no more"], &three), Agrees);
    assert_eq!(compare(&["x = 1", "x = 2", "x = 3", "x = 4"], &three), Differs);
}

#[test]
fn a_limit_leaves_the_comparison_undecided_unless_it_is_pinned() {
    assert_eq!(compare(&["x = 1", "no more"], &found(&["x = 1"], "true", false)), Undecided);
    assert_eq!(compare(&["false"], &found(&[], "limit", false)), Undecided);
    assert_eq!(compare(&["limit"], &found(&[], "limit", false)), Agrees);
    assert_eq!(compare(&["false"], &found(&[], "unknown", true)), Differs);
    assert_eq!(compare(&["true"], &found(&[], "false", true)), Differs);
}

#[test]
fn a_result_is_pinned_on_lines_of_its_own() {
    let pin = |before: &str| {
        let program = program(before);
        let edit = program.pin(program.goals().next().unwrap().id.unwrap(), &found(&["x = 1"], "true", true));
        edit.map(|edit| text(&program.edited(&[edit])))
    };
    assert_eq!(pin(";? p. ; why").unwrap(), ";? p. ; why\n;= x = 1\n;= no more\n");
    assert_eq!(pin("goal p.\r\n;= false\r\nq.").unwrap(), "goal p.\r\n;= x = 1\r\n;= no more\r\nq.");
    assert_eq!(pin(";? p\n;? q\n;= true\n").unwrap(), ";? p\n;= x = 1\n;= no more\n;? q\n;= true\n");
    assert_eq!(pin("goal p. goal q."), None);
}

#[test]
fn two_equal_variables_may_stand_in_either_order() {
    assert_eq!(compare(&["x = y, z = 1"], &found(&["z = 1, y = x"], "true", true)), Agreement::Agrees);
}
