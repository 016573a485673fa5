use proptest::prelude::*;
use tablog_engine::{Arrival, Limits, Move, Stepper, Stop, TraceOptions};
use tablog_syntax::Name;

use crate::{Subject, seeded, with_steps};

const PROGRAM: &str = "declare var x y z u v n
declare tabled way
declare closed edge
pick(x, x ∘ u, u).
pick(x, y ∘ u, y ∘ v) ← pick(x, u, v).
order([], []).
order(u, x ∘ z) ← pick(x, u, v) ∧ order(v, z).
upto(0) = [].
upto(n) = n ∘ upto(n - 1).
size([]) = 0.
size(x ∘ u) = 1 + size(u).
edge(1, 2) ∧ edge(2, 3) ∧ edge(3, 1).
way(x, z) ← edge(x, z) ∨ way(x, y) ∧ edge(y, z).
near(x, y) ← near(y, x).
near(1, 2).
count(n) ← n > 0 ∧ count(n - 1).
count(0).
";

/// Between them: backtracking, lazy calls, waiting tests, tables, the closed world and a cut loop.
const GOALS: [&str; 6] = [
    "order(upto(6), z) ∧ z = 1 ∘ u",
    "z = size(upto(3000))",
    "x ≠ y ∧ pick(x, [1, 2, 3], u) ∧ pick(y, [1, 2, 3], v)",
    "way(1, x) ∧ ¬edge(x, 1) ∧ count(1500)",
    "near(2, x) ∧ count(x)",
    "(count(2) ∨ count(3)) ∧ 1 = 2",
];

fn start(subject: &Subject, goal: &str) -> Stepper {
    Stepper::new(subject.0.clone(), &subject.goal(goal), with_steps(100_000)).unwrap()
}

fn go(stepper: &mut Stepper, wanted: Move) -> Arrival {
    stepper.begin(wanted);
    std::iter::repeat_with(|| stepper.advance()).flatten().next().unwrap()
}

fn stop_after(stepper: &mut Stepper, wanted: Move) -> Stop {
    go(stepper, wanted);
    stepper.current().clone()
}

fn goal_after(stepper: &mut Stepper, wanted: Move) -> String {
    stop_after(stepper, wanted).row.goal
}

#[test]
fn n_steps_forward_and_k_back_are_n_minus_k_forward() {
    let subject = Subject::new(PROGRAM);
    let counts = || prop_oneof![0..40_u64, 0..7_000_u64];
    proptest!(seeded(60), |(goal in 0..GOALS.len(), forward in counts(), back in counts())| {
        let (mut wandering, mut direct) = (start(&subject, GOALS[goal]), start(&subject, GOALS[goal]));
        let reached = stop_after(&mut wandering, Move::ToRow(forward));
        let target = reached.row.number.saturating_sub(back);
        prop_assert_eq!(stop_after(&mut wandering, Move::Back(back)), stop_after(&mut direct, Move::ToRow(target)));
        prop_assert_eq!(stop_after(&mut wandering, Move::ToRow(reached.row.number)), reached);
    });
}

#[test]
fn going_back_undoes_any_moves() {
    let subject = Subject::new(PROGRAM);
    let moves = [Move::Steps(1), Move::Steps(7), Move::Over, Move::Out, Move::Fail, Move::NextAnswer];
    let moves = prop::collection::vec(prop::sample::select(moves.to_vec()), 1..12);
    proptest!(seeded(60), |(goal in 0..GOALS.len(), moves in moves)| {
        let mut stepper = start(&subject, GOALS[goal]);
        let mut stops = vec![stepper.current().clone()];
        stops.extend(moves.iter().map(|&wanted| stop_after(&mut stepper, wanted)));
        for stop in stops.into_iter().rev() {
            prop_assert_eq!(stop_after(&mut stepper, Move::ToRow(stop.row.number)), stop);
        }
    });
}

#[test]
fn the_stops_are_the_rows_of_the_derivation() {
    let subject = Subject::new(PROGRAM);
    for goal in ["order([2, 1], z) ∧ z = 1 ∘ u", "z = size(upto(3))", GOALS[2], GOALS[4], GOALS[5]] {
        let (rows, ..) = subject.trace(goal, with_steps(1_000), TraceOptions::default());
        let mut stepper = start(&subject, goal);
        for row in &rows[1..] {
            assert_eq!(stop_after(&mut stepper, Move::Steps(1)).row, *row, "{goal}");
        }
    }
}

#[test]
fn over_and_out_pass_what_a_step_needs() {
    let subject = Subject::new(PROGRAM);
    let mut stepper = start(&subject, "count(3) ∧ count(8) ∧ count(5)");
    assert_eq!(goal_after(&mut stepper, Move::Steps(1)), "count(2) ∧ count(8) ∧ count(5)");
    assert_eq!(goal_after(&mut stepper, Move::Over), "count(7) ∧ count(5)");
    let inner = stop_after(&mut stepper, Move::Steps(1));
    assert_eq!((inner.depth, inner.ancestors.len()), (2, 2));
    assert_eq!(goal_after(&mut stepper, Move::Out), "count(4)");
}

#[test]
fn failing_a_step_tries_the_next_alternative() {
    let subject = Subject::new(PROGRAM);
    let mut stepper = start(&subject, "pick(x, [1, 2], u) ∧ count(x)");
    assert_eq!(goal_after(&mut stepper, Move::Steps(1)), "count(1)");
    go(&mut stepper, Move::Fail);
    assert_eq!(stop_after(&mut stepper, Move::NextAnswer).answer.unwrap().to_string(), "x = 2, u = [1]");
    assert_eq!(go(&mut stepper, Move::NextAnswer), Arrival::Exhausted);
    go(&mut stepper, Move::ToRow(1));
    assert_eq!(stop_after(&mut stepper, Move::NextAnswer).answer.unwrap().to_string(), "x = 1, u = [2]");
}

#[test]
fn a_waiting_test_is_shown() {
    let subject = Subject::new(PROGRAM);
    assert_eq!(stop_after(&mut start(&subject, GOALS[2]), Move::Steps(1)).waiting, ["1 ≠ y"]);
}

#[test]
fn breakpoints_hold_in_both_directions() {
    let subject = Subject::new(PROGRAM);
    let mut stepper = start(&subject, "near(1, 2) ∧ count(5000) ∧ edge(1, x) ∧ count(5000) ∧ edge(2, y)");
    stepper.breakpoints.names.insert(Name::new("edge"));
    assert_eq!(go(&mut stepper, Move::Continue), Arrival::Breakpoint);
    let first = stepper.current().clone();
    assert!(stop_after(&mut stepper, Move::Continue).row.number > first.row.number + 5000);
    assert_eq!(stop_after(&mut stepper, Move::ReverseContinue), first);
    assert_eq!(stop_after(&mut stepper, Move::ReverseContinue).row.number, 0);
}

#[test]
fn going_back_after_a_million_steps_takes_little_work_and_memory() {
    let (subject, memory_bytes) = (Subject::new(PROGRAM), 64 << 20);
    let limits = Limits { memory_bytes, ..Limits::default() };
    let mut stepper = Stepper::new(subject.0.clone(), &subject.goal("order(upto(10), z) ∧ 1 = 2"), limits).unwrap();
    let mut slices_of = |wanted| {
        stepper.begin(wanted);
        let slices = std::iter::repeat_with(|| stepper.advance()).take_while(Option::is_none).count() + 1;
        assert!(stepper.bytes() <= memory_bytes);
        (slices, stepper.current().row.number)
    };
    let (forward, _) = slices_of(Move::ToRow(1_000_000));
    let (back, row) = slices_of(Move::Back(1));
    assert!(row == 999_999 && back * 50 < forward, "{back} slices back to row {row}, and {forward} forward");
}

#[test]
fn a_long_run_ends_at_the_row_that_its_derivation_ends_at() {
    let subject = Subject::new(PROGRAM);
    let (rows, ..) = subject.trace("count(600)", with_steps(10_000), TraceOptions::default());
    assert_eq!(Some(&stop_after(&mut start(&subject, "count(600)"), Move::Continue).row), rows.last());
}

#[test]
fn the_step_that_gives_an_answer_can_be_failed() {
    let mut stepper = start(&Subject::new("p(1). p(2)."), "p(1) ∨ p(2)");
    go(&mut stepper, Move::Steps(1));
    assert_eq!((go(&mut stepper, Move::Fail), stepper.current().row.number), (Arrival::Moved, 2));
}
