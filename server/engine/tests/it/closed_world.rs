use tablog_engine::Limits;

use crate::Subject;

const CLUB: &str = "
    declare var x y u n
    declare closed member guest unsure banned
    member(ann) ∧ member(bo).
    person(ann) ∧ person(bo) ∧ person(cy).
    guest(x) ← person(x) ∧ ¬member(x).
    unsure(x) ← y > x.
    name(n) = if n = 1 then ann else cy.
";

#[test]
fn what_cannot_be_proved_is_false() {
    Subject::new(CLUB).check(&[
        ("guest(x)", "x = cy"),
        ("guest(ann)", "false"),
        ("banned(ann)", "false"),
        ("¬member(name(1))", "false"),
        ("u = [if member(name(1)) then 1 else 2, if guest(bo) then 1 else 2]", "u = [1, 2]"),
    ]);
}

#[test]
fn negation_waits_until_the_atom_is_ground() {
    Subject::new(CLUB).check(&[
        ("¬member(x)", "true provided ¬member(x)"),
        ("¬member(x) ∧ person(x)", "x = cy"),
        ("¬member(f(x, y)) ∧ x = 1", "x = 1 provided ¬member(f(1, y))"),
        ("¬guest(x) ∧ x = name(n) ∧ n = 1", "x = ann, n = 1"),
        ("u = (if member(x) then 1 else 2) ∧ person(x)", "u = 1, x = ann | u = 1, x = bo | u = 2, x = cy"),
    ]);
}

#[test]
fn a_proof_that_leaves_a_test_waiting_refutes_nothing() {
    Subject::new(CLUB).check(&[("¬unsure(1)", "unknown")]);
}

const PARADOX: &str = "
    declare var u x
    declare closed liar follows opposes spins self
    liar ← ¬liar.
    follows ← liar.
    opposes ← ¬follows.
    spins ← spins.
    verdict = guilty ← liar.
    verdict = free.
    sure = yes ← liar ∨ ¬spins.
    sure = no.
    level = high ← verdict = guilty.
    level = low.
    self ← mirror = 0.
    mirror = 1 ← self.
    mirror = 0.
";

#[test]
fn an_undefined_atom_never_becomes_true_or_false() {
    for tabled in ["", "declare tabled liar follows opposes spins self verdict"] {
        let paradox = Subject::new(&format!("{PARADOX}\n{tabled}"));
        let goals =
            ["liar", "¬liar", "¬¬liar", "follows", "¬follows", "opposes", "¬opposes", "liar ∨ ¬liar", "liar ≡ liar"];
        paradox.check(&goals.map(|goal| (goal, "unknown")));
        paradox.check(&["u = if opposes then 1 else 2", "u = verdict", "u = level"].map(|goal| (goal, "unknown")));
        paradox.check(&[
            ("spins", "false"),
            ("u = sure", "u = yes"),
            ("liar ∧ spins", "false"),
            ("liar ∨ ¬spins", "true"),
        ]);
    }
    Subject::new(&format!("{PARADOX}\ndeclare tabled self")).check(&[("self", "unknown"), ("¬self", "unknown")]);
}

#[test]
fn long_chains_and_rings_of_negations_are_decided() {
    let game = Subject::new(
        "declare var x y n
        declare closed wins
        declare tabled wins
        wins(n, x) ← move(n, x, y) ∧ ¬wins(n, y).
        move(line, x, x - 1) ← x > 0.
        move(ring, x, (x + 1) mod 5000).
        move(leaky, x, (x + 1) mod 5000) ← x ≥ 0.
        move(leaky, 0, -1).",
    );
    for (goal, status) in [("line, 5001", "true"), ("ring, 0", "unknown"), ("leaky, 1", "false"), ("leaky, 2", "true")]
    {
        assert_eq!(game.result(&format!("wins({goal})"), Limits::default()), status, "{goal}");
    }
}

#[test]
fn many_refutations_take_little_memory() {
    let program = "declare var n\ndeclare closed p\np(-1).\nall(0).\nall(n) ← n > 0 ∧ ¬p(n) ∧ all(n - 1).";
    let limits = Limits { memory_bytes: 12 << 20, ..Limits::default() };
    assert_eq!(Subject::new(program).result("all(100000)", limits), "true");
}

#[test]
fn a_derivation_shows_the_closed_world() {
    let rows = Subject::new(CLUB).rows("¬member(cy) ∧ member(bo)", &[]);
    assert_eq!(rows[1..], ["closed-world: member(bo)", "resolution: true"]);
    assert_eq!(Subject::new(PARADOX).rows("¬liar", &[]), ["goal: ¬liar", "closed-world: undefined"]);
}

/// `warm` refutes `p` so often that later refutations are tried without a table.
const OFTEN_REFUTED: &str = "
    declare var n x y u
    declare closed p liar
    declare tabled reach
    warm(0).
    warm(n) ← n > 0 ∧ ¬p(n) ∧ warm(n - 1).
    down(0) ∧ (down(n) ← n > 0 ∧ down(n - 1)).
    reach(x) ← reach(x) ∨ x = 1.
    liar ← ¬liar.
    p(fact(a)).
    p(slow(n)) ← down(n).
    p(slowly_false(n)) ← down(n) ∧ n < 0.
    p(loop) ← p(loop).
    p(waits) ← y > 1.
    p(undefined) ← liar.
    p(tabled(x)) ← reach(x).
    p(nested(x)) ← ¬p(x).
    p(choice(x)) ← (y = 1 ∨ y = 2) ∧ x = y.
";

#[test]
fn refuting_without_a_table_gives_the_same_truths() {
    let subject = Subject::new(OFTEN_REFUTED);
    for (goal, expected) in [
        ("¬p(fact(a))", "false"),
        ("¬p(fact(b))", "true"),
        ("¬p(fact(x))", "true provided ¬p(fact(x))"),
        ("¬p(slow(500))", "false"),
        ("¬p(slowly_false(500))", "true"),
        ("¬p(loop)", "true"),
        ("¬p(waits)", "unknown"),
        ("¬p(undefined)", "unknown"),
        ("¬p(tabled(1))", "false"),
        ("¬p(tabled(2))", "true"),
        ("¬p(nested(fact(a)))", "true"),
        ("¬p(nested(fact(b)))", "false"),
        ("(x = 2 ∨ x = 3) ∧ ¬p(choice(x))", "x = 3"),
    ] {
        subject.check(&[(goal, expected), (&format!("warm(300) ∧ ({goal})"), expected)]);
    }
}

#[test]
fn a_refutation_that_is_repeated_goes_back_to_its_table() {
    let again = "again(0, x).\nagain(n, x) ← n > 0 ∧ ¬p(slowly_false(x)) ∧ again(n - 1, x).
        upto(n) = if n = 0 then [] else n ∘ upto(n - 1).
        ¬repeats ← warm(300) ∧ again(50000, 25).";
    let subject = Subject::new(&format!("{OFTEN_REFUTED}{again}"));
    assert_eq!(subject.result("warm(300) ∧ again(10000, 20)", crate::with_steps(25_000)), "true");
    assert_eq!(subject.result("repeats", Limits::default()), "false");
    let [short, long] =
        [20, 2_000].map(|n| subject.slices(&format!("warm(255) ∧ ¬p(upto(5000)) ∧ again(100000, {n})")));
    assert!(long <= 2 * short, "{short} and {long}");
}
