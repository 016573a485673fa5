//! Random goals over list functions, against the same functions in plain Rust.

use std::collections::BTreeSet;

use proptest::prelude::*;
use tablog_engine::Answer;

use crate::{Subject, seeded, with_steps};

const PROGRAM: &str = "
declare var x y z n u v w a b c
cat([], v) = v.
cat(a ∘ u, v) = a ∘ cat(u, v).
rev([]) = [].
rev(a ∘ u) = cat(rev(u), [a]).
inc([]) = [].
inc(a ∘ u) = a + 1 ∘ inc(u).
drop(b, []) = [].
drop(b, a ∘ u) = if a = b then drop(b, u) else a ∘ drop(b, u).
below(b, []) = [].
below(b, a ∘ u) = a ∘ below(b, u) ← a < b.
below(b, a ∘ u) = below(b, u) ← a ≥ b.
sort([]) = [].
sort(a ∘ u) = cat(sort(v), a ∘ sort(w)) ← split(a, u, v, w).
split(a, [], [], []).
split(a, b ∘ u, b ∘ v, w) ← b ≤ a ∧ split(a, u, v, w).
split(a, b ∘ u, v, b ∘ w) ← b > a ∧ split(a, u, v, w).
len([]) = 0.
len(a ∘ u) = 1 + len(u).
sum([]) = 0.
sum(a ∘ u) = a + sum(u).
¬has([], b).
has(a ∘ u, b) ≡ a = b ∨ has(u, b).
digit(0) ∧ digit(1) ∧ digit(2).
digits([]).
digits(a ∘ u) ← digit(a) ∧ digits(u).

; The lists are calls made before the choices, and evaluated between and after them.
early(x, y, u, v, z) ← digit(x) ∧ (len(u) > 1 ∨ len(u) ≤ 1) ∧ digit(y) ∧ z = cat(u, v).
late(x, y, u, v, z) ← digit(x) ∧ digit(y) ∧ (has(u, 1) ∨ ¬has(v, 2) ∨ true) ∧ z = cat(u, v).
first(x, y, u, v, z) ← z = cat(u, v) ∧ digit(x) ∧ digit(y).
";

#[derive(Clone, Debug)]
enum Number {
    Literal(i64),
    Variable(usize),
    Sum(Box<List>),
    Length(Box<List>),
}

#[derive(Clone, Debug)]
enum List {
    Of(Vec<Number>),
    Unknown,
    Cat(Box<List>, Box<List>),
    Map(&'static str, Box<List>),
    Filter(&'static str, Number, Box<List>),
}

/// The values of `x` and `y`, and of `u`.
type World = ([i64; 2], Vec<i64>);

impl Number {
    fn value(&self, world: &World) -> i64 {
        match self {
            Number::Literal(value) => *value,
            Number::Variable(index) => world.0[*index],
            Number::Sum(list) => list.value(world).iter().sum(),
            Number::Length(list) => list.value(world).len() as i64,
        }
    }

    fn text(&self) -> String {
        match self {
            Number::Literal(value) => value.to_string(),
            Number::Variable(index) => ["x", "y"][*index].to_owned(),
            Number::Sum(list) => format!("sum({})", list.text()),
            Number::Length(list) => format!("len({})", list.text()),
        }
    }
}

impl List {
    fn value(&self, world: &World) -> Vec<i64> {
        match self {
            List::Of(numbers) => numbers.iter().map(|number| number.value(world)).collect(),
            List::Unknown => world.1.clone(),
            List::Cat(left, right) => [left.value(world), right.value(world)].concat(),
            List::Map(function, list) => {
                let mut value = list.value(world);
                match *function {
                    "rev" => value.reverse(),
                    "sort" => value.sort_unstable(),
                    _ => value.iter_mut().for_each(|element| *element += 1),
                }
                value
            }
            List::Filter(function, number, list) => {
                let bound = number.value(world);
                list.value(world)
                    .into_iter()
                    .filter(|&element| if *function == "drop" { element != bound } else { element < bound })
                    .collect()
            }
        }
    }

    fn text(&self) -> String {
        match self {
            List::Of(numbers) => format!("[{}]", numbers.iter().map(Number::text).collect::<Vec<_>>().join(", ")),
            List::Unknown => "u".to_owned(),
            List::Cat(left, right) => format!("cat({}, {})", left.text(), right.text()),
            List::Map(function, list) => format!("{function}({})", list.text()),
            List::Filter(function, number, list) => format!("{function}({}, {})", number.text(), list.text()),
        }
    }
}

fn list(with_unknown: bool) -> impl Strategy<Value = List> {
    let simple = || prop_oneof![(0..3_i64).prop_map(Number::Literal), (0..2_usize).prop_map(Number::Variable)];
    let literal = prop::collection::vec(simple(), 0..3).prop_map(List::Of);
    (literal, any::<bool>()).prop_map(move |(list, unknown)| if unknown && with_unknown { List::Unknown } else { list }).prop_recursive(3, 6, 2, move |part| {
        let boxed = || part.clone().prop_map(Box::new);
        let number = || prop_oneof![3 => simple(), 1 => boxed().prop_map(Number::Sum), 1 => boxed().prop_map(Number::Length)];
        prop_oneof![
            (boxed(), boxed()).prop_map(|(left, right)| List::Cat(left, right)),
            (prop::sample::select(&["rev", "sort", "inc"][..]), boxed()).prop_map(|(function, list)| List::Map(function, list)),
            (prop::sample::select(&["drop", "below"][..]), number(), boxed()).prop_map(|(function, number, list)| List::Filter(function, number, list)),
            prop::collection::vec(number(), 1..3).prop_map(List::Of),
        ]
    })
}

fn worlds() -> impl Iterator<Item = World> {
    (0..9).map(|both| ([both / 3, both % 3], Vec::new()))
}

fn found(subject: &Subject, goal: &str) -> BTreeSet<World> {
    let (answers, outcome) = subject.search(goal, with_steps(2_000_000));
    assert!(
        outcome.exhausted && answers.iter().all(|answer| answer.provided.is_empty()),
        "{goal}: {outcome:?} {answers:?}"
    );
    subject.check_observers(goal);
    answers.iter().map(|answer| world_of(answer, "z").unwrap()).collect()
}

/// `None` if the answer is not ground. A variable that the goal does not have is 0 or empty.
fn world_of(answer: &Answer, list: &str) -> Option<World> {
    let value =
        |name: &str| answer.bindings.iter().find(|(variable, _)| variable == name).map(|(_, value)| value.as_str());
    let elements = value(list)
        .unwrap_or("[]")
        .strip_prefix('[')?
        .strip_suffix(']')?
        .split(", ")
        .filter(|element| !element.is_empty());
    Some((
        [value("x")?.parse().ok()?, value("y")?.parse().ok()?],
        elements.map(|element| element.parse().ok()).collect::<Option<_>>()?,
    ))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn shared_calls_have_the_right_value_on_every_branch(u in list(false), v in list(false), order in prop::sample::select(&["early", "late", "first"][..])) {
        let goal = format!("{order}(x, y, {}, {}, z)", u.text(), v.text());
        let expected: BTreeSet<World> = worlds().map(|world| (world.0, [u.value(&world), v.value(&world)].concat())).collect();
        prop_assert_eq!(found(&Subject::new(PROGRAM), &goal), expected, "{}", goal);
    }

    #[test]
    fn tests_on_unbound_variables_select_the_right_values(left in list(false), right in list(false), form in 0..4_usize) {
        let (a, b) = (left.text(), right.text());
        let tests = [format!("{a} = {b}"), format!("{a} ≠ {b}"), format!("sum({a}) < len({b})"), format!("(has({a}, x) ≡ ¬has({b}, y))")];
        let holds = |world: &World| {
            let (a, b) = (left.value(world), right.value(world));
            [a == b, a != b, a.iter().sum::<i64>() < b.len() as i64, a.contains(&world.0[0]) != b.contains(&world.0[1])][form]
        };
        let goal = format!("{} ∧ digit(x) ∧ digit(y)", tests[form]);
        prop_assert_eq!(found(&Subject::new(PROGRAM), &goal), worlds().filter(holds).collect::<BTreeSet<_>>(), "{}", goal);
    }
}

#[test]
fn answers_found_backwards_hold_when_put_back_in() {
    let (subject, checked) = (Subject::new(PROGRAM), std::cell::Cell::new(0));
    proptest!(seeded(200), |(term in list(true), numbers in [0..3_i64, 0..3_i64], unknown in prop::collection::vec(0..3_i64, 0..3))| {
        let target = term.value(&(numbers, unknown));
        let goal = format!("{} = {target:?} ∧ digits(u) ∧ digit(x) ∧ digit(y)", term.text());
        let (answers, _) = subject.search(&goal, with_steps(1_000));
        for answer in &answers {
            prop_assert!(answer.provided.is_empty(), "{}: {}", goal, answer);
            prop_assert_eq!(term.value(&world_of(answer, "u").unwrap()), target.clone(), "{}: {}", goal, answer);
        }
        checked.update(|count| count + answers.len());
    });
    assert!(checked.get() > 300, "too few answers were found: {}", checked.get());
}
