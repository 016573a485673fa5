use crate::Subject;

const SORTS: &str = "
    declare var x y u
    declare var d e : digit
    declare var c : colour
    digit(1) ∧ digit(2) ∧ digit(3).
    colour(red) ∧ colour(blue).
    size(d) = small.
    size(c) = none.
    size(x) = large.
    next(d, e) ← e = d + 1.
    painted(c).
    ¬round(c).
    any = c.
    shade(x) ≡ x = c.
";

#[test]
fn a_sort_is_a_condition() {
    Subject::new(SORTS).check(&[
        ("u = [size(2), size(red), size(1 + 6)]", "u = [small, none, large]"),
        ("next(x, y)", "x = 1, y = 2 | x = 2, y = 3"),
        ("next(3, y)", "unknown"),
        ("painted(x)", "x = red | x = blue"),
        ("round(red)", "false"),
        ("round(1)", "unknown"),
        ("u = any", "u = red"),
        ("shade(blue)", "true"),
    ]);
}

#[test]
fn a_goal_checks_its_sorts_last() {
    Subject::new(SORTS).check(&[("d + e = 5", "d = 2, e = 3 | d = 3, e = 2"), ("c ≠ red", "c = blue")]);
}

#[test]
fn a_derivation_shows_sorts_where_they_are_checked() {
    assert_eq!(
        Subject::new(SORTS).rows("next(1, y)", &[])[1..],
        ["resolution: digit(1) ∧ y = 2 ∧ digit(y)", "resolution: y = 2 ∧ digit(y)", "resolution: true"]
    );
}

#[test]
fn nothing_has_a_function_for_its_sort() {
    Subject::new("declare var k : f\ndeclare func f\nf(1) = 0. r(k).").check(&[("r(1)", "unknown")]);
}
