//! Over closed relations, the engine gives what plain loops give.

use std::collections::BTreeSet;

use tablog_engine::Status;

use super::formula::{Formula, NUMBERS, listed};
use super::generator::{Generator, LOCALS};
use super::world::{Scope, World, extended};
use super::{Tally, seeds};
use crate::{Subject, with_steps};

const TABLES: [(&str, usize); 4] = [("p", 1), ("q", 1), ("e", 2), ("f", 2)];
const RULES: &str = "declare closed p q e f two path
declare tabled path
size([]) = 0.
size(x ∘ y) = 1 + size(y).
two(x, y) ← e(x, z) ∧ f(z, y).
path(x, y) ← path(x, z) ∧ e(z, y).
path(x, y) ← e(x, y).
";
const GOALS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    /// All the answers, or else `false`.
    Verdict,
    /// All the answers, unless the steps run out: each instance may leave a choice while a variable is unbound.
    Answers,
    /// No wrong answer, and no wrong `false`.
    Soundness,
}

/// A program, and its meaning.
struct Trial {
    generator: Generator,
    world: World,
    text: String,
}

impl Trial {
    fn new(seed: u64) -> Trial {
        let (mut generator, mut world, mut text) = (Generator::new(seed, &TABLES), World::default(), RULES.to_owned());
        for (name, arity) in TABLES {
            let rows = generator.random.usize(0..=4 * arity * arity);
            let rows: Vec<Vec<i64>> =
                (0..rows).map(|_| (0..arity).map(|_| generator.random.i64(0..NUMBERS)).collect()).collect();
            text.extend(rows.iter().map(|row| format!("{name}({}). ", listed(row))));
            text += "\n";
            world.relations.insert(name, rows.into_iter().collect());
        }
        let (e, f) = (&world.relations["e"], &world.relations["f"]);
        let path = (0..NUMBERS).fold(e.clone(), |path, _| &path | &composed(&path, e));
        world.relations.extend([("two", composed(e, f)), ("path", path)]);
        generator.relations.extend([("two", 2), ("path", 2)]);
        Trial { generator, world, text }
    }

    /// Adds a closed predicate and a rewriting that have quantifiers in them.
    fn with_predicates(mut self) -> Trial {
        let (formula, numbers) = self.property();
        self.text +=
            if self.generator.chance(2) { "declare closed c\n" } else { "declare closed c\ndeclare tabled c\n" };
        self.text += &format!("c(x) ← x ∈ 0..{} ∧ {formula}.\n", NUMBERS - 1);
        self.world.relations.insert("c", numbers);
        self.generator.relations.extend([("c", 1); 2]);

        let (formula, numbers) = self.property();
        self.text += &format!("d(x) ≡ {formula}.\n");
        self.world.relations.insert("d", numbers);
        self.generator.properties.push("d");
        self
    }

    /// Adds a function whose first equation has a quantifier for its condition.
    fn with_function(mut self) -> Trial {
        let (formula, numbers) = self.property();
        self.text += &format!("h(x) = 3 ← {formula}.\nh(x) = x.\n");
        self.world
            .functions
            .insert("h", (0..NUMBERS).map(|x| if numbers.contains(&vec![x]) { 3 } else { x }).collect());
        self.generator.functions.push("h");
        self
    }

    fn property(&mut self) -> (Formula, BTreeSet<Vec<i64>>) {
        let formula = self.generator.about(&["x"], 2);
        let holds = |&x: &i64| self.world.holds(&formula, &vec![("x".to_owned(), x)]);
        let numbers = (0..NUMBERS).filter(holds).map(|x| vec![x]).collect();
        (formula, numbers)
    }

    fn subject(&self) -> Subject {
        let locals: String = (0..LOCALS).map(|number| format!(" v{number}")).collect();
        Subject::new(&format!("declare var x y z{locals}\n{}", self.text))
    }

    /// Each goal is made from a number for its depth, and comes with its answers.
    fn run(mut self, demand: Demand, tally: &mut Tally, goal: impl Fn(&mut Trial, usize) -> (String, Vec<String>)) {
        let subject = self.subject();
        for number in 0..GOALS {
            let (goal, expected) = goal(&mut self, 1 + number % 3);
            tally.add(&self.text, &goal, || {
                let kind = compare(&subject, &goal, expected, demand)?;
                subject.check_observers(&goal);
                Ok(kind)
            });
        }
    }

    fn sentence(&mut self, depth: usize) -> (String, Vec<String>) {
        let formula = self.generator.about(&[], depth);
        (formula.to_string(), Vec::from_iter(self.world.holds(&formula, &Scope::new()).then(|| "true".to_owned())))
    }

    fn query(&mut self, depth: usize, binds_first: bool) -> (String, Vec<String>) {
        let names = &["x", "y"][..self.generator.pick(&[1, 1, 2])];
        let (formula, variables) =
            (self.generator.about(names, depth), Vec::from_iter(names.iter().map(|&it| it.to_owned())));
        self.generator.numbers.clear();
        let binding = self.generator.listing(&variables, 0, false);
        let mut scopes = extended(&Scope::new(), &variables, |_| (0..NUMBERS).collect());
        scopes.retain(|scope| self.world.holds(&binding, scope) && self.world.holds(&formula, scope));
        let answer =
            |scope: &Scope| listed(&Vec::from_iter(scope.iter().map(|(name, value)| format!("{name} = {value}"))));
        let goal = if binds_first { format!("{binding} ∧ {formula}") } else { format!("{formula} ∧ {binding}") };
        (goal, scopes.iter().map(answer).collect())
    }

    fn collection(&mut self, depth: usize) -> (String, Vec<String>) {
        let is_shared = self.generator.chance(3);
        self.generator.numbers = Vec::from_iter(is_shared.then(|| "x".to_owned()));
        let (term, x) = (self.generator.comprehension(depth - 1, true), self.generator.random.i64(0..NUMBERS));
        let list = self.world.value(&term, &vec![("x".to_owned(), x)]);
        match is_shared {
            true => (format!("z = {term} ∧ x = {x}"), vec![format!("x = {x}, z = {list}")]),
            false => (term.to_string(), vec![list.to_string()]),
        }
    }
}

fn composed(left: &BTreeSet<Vec<i64>>, right: &BTreeSet<Vec<i64>>) -> BTreeSet<Vec<i64>> {
    left.iter().flat_map(|a| right.iter().filter(|b| a[1] == b[0]).map(|b| vec![a[0], b[1]])).collect()
}

fn compare(subject: &Subject, goal: &str, expected: Vec<String>, demand: Demand) -> Result<&'static str, String> {
    let (answers, outcome) = subject.search(goal, with_steps(200_000));
    let sure = answers.iter().filter(|answer| answer.provided.is_empty()).cloned().map(|mut answer| {
        answer.bindings.sort();
        answer.to_string()
    });
    let (found, expected): (BTreeSet<String>, BTreeSet<String>) = (sure.collect(), expected.into_iter().collect());
    let is_whole = found == expected && outcome.exhausted && found.len() == answers.len();
    match outcome.status {
        Status::False if expected.is_empty() => Ok("false"),
        Status::True if is_whole => Ok(if found.iter().any(|it| it.ends_with("[]")) { "empty" } else { "true" }),
        Status::Unknown if is_whole && demand == Demand::Answers => Ok("no answer"),
        _ if outcome.limit.is_some() && demand != Demand::Verdict && found.is_subset(&expected) => Ok("limit"),
        Status::True | Status::Conditional | Status::Unknown
            if demand == Demand::Soundness && found.is_subset(&expected) =>
        {
            Ok("open")
        }
        status => Err(format!("it gives {} {answers:?}, but the answers are {expected:?}", status.as_str())),
    }
}

#[test]
fn sentences_with_ranges_are_decided() {
    let mut tally = Tally::default();
    seeds(100).for_each(|seed| Trial::new(seed).run(Demand::Verdict, &mut tally, Trial::sentence));
    tally.expect_at_least(&[("true", 200), ("false", 200)]);
}

#[test]
fn comprehensions_have_their_order_and_repeats() {
    let mut tally = Tally::default();
    seeds(100).for_each(|seed| Trial::new(seed).run(Demand::Verdict, &mut tally, Trial::collection));
    tally.expect_at_least(&[("true", 200), ("empty", 50)]);
}

#[test]
fn variables_may_be_bound_before_a_quantifier() {
    let mut tally = Tally::default();
    seeds(60)
        .for_each(|seed| Trial::new(seed).run(Demand::Verdict, &mut tally, |trial, depth| trial.query(depth, true)));
    tally.expect_at_least(&[("true", 100), ("false", 100)]);
}

#[test]
fn variables_may_be_bound_after_a_quantifier() {
    let mut tally = Tally::default();
    seeds(60)
        .for_each(|seed| Trial::new(seed).run(Demand::Answers, &mut tally, |trial, depth| trial.query(depth, false)));
    tally.expect_at_least(&[("true", 190), ("false", 150)]);
}

#[test]
fn definitions_may_have_quantifiers() {
    let mut tally = Tally::default();
    for seed in seeds(50) {
        // A variable that is still unbound would let in the function's later equation.
        match (Trial::new(seed).with_predicates(), seed % 4) {
            (trial, 0) => trial.with_function().run(Demand::Verdict, &mut tally, Trial::sentence),
            (trial, 1) => trial.with_function().run(Demand::Verdict, &mut tally, Trial::collection),
            (trial, 2) => {
                trial.with_function().run(Demand::Verdict, &mut tally, |trial, depth| trial.query(depth, true))
            }
            (trial, _) => trial.run(Demand::Answers, &mut tally, |trial, depth| trial.query(depth, false)),
        }
    }
    tally.expect_at_least(&[("true", 100), ("false", 50)]);
}

#[test]
fn without_ranges_no_result_is_wrong() {
    let mut tally = Tally::default();
    for seed in seeds(100) {
        let mut trial = Trial::new(seed);
        trial.generator.is_loose = true;
        match seed % 6 {
            0 => trial.run(Demand::Soundness, &mut tally, Trial::collection),
            1 => trial.run(Demand::Soundness, &mut tally, |trial, depth| trial.query(depth, depth == 2)),
            2 => trial.with_predicates().run(Demand::Soundness, &mut tally, Trial::sentence),
            _ => trial.run(Demand::Soundness, &mut tally, Trial::sentence),
        }
    }
    tally.expect_at_least(&[("true", 200), ("false", 150), ("open", 20)]);
}
