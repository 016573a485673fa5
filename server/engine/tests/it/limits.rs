use tablog_engine::{Limit, Limits, Progress, Search, Status};

use crate::{Subject, with_steps};

const PROGRAM: &str = "
declare var x y z n s u v
up(n) = n ∘ up(n + 1).
upto(n) = if n = 0 then [] else n ∘ upto(n - 1).
sum(n, x ∘ u, s) = if n = 0 then s else sum(n - 1, u, s + x).
down(n) ← n > 0 ∧ down(n - 1).
down(0).
waits(n) ← n = 0 ∨ (x > 0 ∧ x = 1 ∧ waits(n - 1)).
relay(0, 1).
relay(n, x) ← n > 0 ∧ y > 0 ∧ x = 1 ∧ relay(n - 1, y).
depth(n) = if n = 0 then 0 else 1 + depth(n - 1).
deeper(n) = 1 + deeper(n).
nest(n) = if n = 0 then zero else box(nest(n - 1)).
double(x) = x ∘ x.
tree(n) = if n = 0 then leaf else double(tree(n - 1)).
same(x, x).
";

fn small_memory() -> Limits {
    Limits { memory_bytes: 2 << 20, ..Limits::default() }
}

#[test]
fn each_limit_is_named() {
    let subject = Subject::new(PROGRAM);
    for (goal, limits, limit) in [
        ("down(1000)", with_steps(100), Limit::Steps),
        ("z = up(0)", small_memory(), Limit::Memory),
        ("z = deeper(0)", small_memory(), Limit::Memory),
        ("z = 9 ^ 9 ^ 9 ^ 9", Limits::default(), Limit::IntegerSize),
    ] {
        let outcome = subject.search(goal, limits).1;
        assert_eq!((outcome.status, outcome.limit, outcome.exhausted), (Status::Limit, Some(limit), false), "{goal}");
    }
}

#[test]
fn a_goal_may_take_exactly_its_steps() {
    let subject = Subject::new(PROGRAM);
    assert_eq!(subject.result("z = depth(9)", with_steps(10)), "z = 9");
    assert_eq!(subject.result("z = depth(10)", with_steps(10)), "limit");
}

#[test]
fn endless_duplicates_give_one_answer_and_meet_the_limit() {
    let (answers, outcome) = Subject::new("declare var x n\nalways(1, n).\nalways(x, n) ← always(x, n + 1).")
        .search("always(x, 0)", with_steps(1_000));
    assert_eq!((answers.len(), outcome.status, outcome.limit), (1, Status::True, Some(Limit::Steps)));
}

#[test]
fn an_endless_refutation_leaves_the_goal_unknown() {
    let subject = Subject::new("declare var x\n¬p(x) ← ¬p(x + 1).");
    assert_eq!(subject.result("p(0)", Limits { steps: None, ..Limits::default() }), "unknown");
}

#[test]
fn a_search_without_steps_still_pauses() {
    let subject = Subject::new("");
    let goal = subject.goal(&format!("{} ∧ false", vec!["(_ = 1 ∨ _ = 2)"; 60].join(" ∧ ")));
    let mut search = Search::new(subject.0.clone(), &goal, Limits::default());
    assert_eq!(search.advance(), Progress::Working);
    search.stop(Limit::Time);
    assert_eq!((search.outcome().status, search.outcome().limit), (Status::Limit, Some(Limit::Time)));
}

#[test]
fn loops_take_no_memory() {
    let subject = Subject::new(PROGRAM);
    assert_eq!(subject.result("z = sum(500000, up(1), 0)", small_memory()), "z = 125000250000");
    assert_eq!(subject.result("down(500000)", small_memory()), "true");
    assert_eq!(subject.result("waits(100000)", small_memory()), "true");
    assert_eq!(subject.result("relay(100000, _)", small_memory()), "true");
}

#[test]
fn depth_is_bounded_by_memory_alone() {
    let subject = Subject::new(PROGRAM);
    assert_eq!(subject.result("z = depth(300000)", Limits::default()), "z = 300000");
    assert_eq!(subject.result("z = nest(300000)", Limits::default()).len(), "z = zero".len() + 300_000 * "box()".len());
    assert!(subject.result("z = upto(300000)", Limits::default()).ends_with("3, 2, 1]"));
    assert_eq!(subject.result("same(nest(300000), box(nest(299999)))", Limits::default()), "true");
}

#[test]
fn a_shared_term_is_compared_in_linear_time_and_printed_up_to_the_limit() {
    let subject = Subject::new(PROGRAM);
    let (answers, _) = subject.search(
        "x = tree(90) ∧ y = double(tree(89)) ∧ x = y ∧ ¬(x ≠ y)",
        Limits { printed_bytes: 500, ..with_steps(1_000) },
    );
    assert!(answers[0].is_cut && answers[0].to_string().len() < 700);
}

#[test]
fn very_wide_formulas_run() {
    let list = format!("[{}]", vec!["1"; 30_000].join(", "));
    let subject = Subject::new(&format!("{PROGRAM}\ndata({list}).\nall ← {}.", vec!["down(0)"; 20_000].join(" ∧ ")));
    assert_eq!(subject.result("data(_) ∧ all", Limits::default()), "true");
    assert_eq!(subject.result(&format!("data({list})"), Limits::default()), "true");
}
