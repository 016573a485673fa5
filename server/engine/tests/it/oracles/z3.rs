//! Over open predicates, Z3 confirms that each answer and each `false` follows from the program. Its domain is the integers.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use tablog_engine::{Answer, Status};

use super::formula::{Formula, NUMBERS, Quantified, Term, connected, not, variable};
use super::generator::{Generator, LOCALS};
use super::{Tally, seeds};
use crate::{Subject, with_steps};

const OPEN: [(&str, usize); 5] = [("p", 1), ("q", 1), ("e", 2), ("r", 1), ("f", 2)];
/// The two functions take the first equation that fits.
const GIVEN: &str = "declare closed c\nc(1). c(3).\ng(0) = 1. g(x) = 2.\nh(x) = 0 ← x = 2. h(3) = 1. h(x) = x.\n";
const GIVEN_IN_SMT: &str = "(define-fun c ((x Int)) Bool (or (= x 1) (= x 3)))
    (define-fun g ((x Int)) Int (ite (= x 0) 1 2))
    (define-fun h ((x Int)) Int (ite (= x 2) 0 (ite (= x 3) 1 x)))";

struct Z3 {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Z3 {
    fn start() -> Z3 {
        let process = Command::new("z3").arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = process.expect("this test needs `z3`, which `tests/run` installs");
        let mut z3 = Z3 { output: BufReader::new(process.stdout.take().unwrap()), process };
        z3.send(GIVEN_IN_SMT);
        ["x", "y", "_1", "_2"].iter().for_each(|name| z3.send(&format!("(declare-const {name} Int)")));
        OPEN.iter()
            .for_each(|(name, arity)| z3.send(&format!("(declare-fun {name} ({}) Bool)", "Int ".repeat(*arity))));
        z3
    }

    fn send(&mut self, command: &str) {
        self.process.stdin.as_ref().unwrap().write_all(format!("{command}\n").as_bytes()).unwrap();
    }

    /// `None` if Z3 gives up, which it does after the same work on every machine.
    fn is_satisfiable(&mut self, formula: &str) -> Option<bool> {
        self.send(&format!(
            "(push) (assert {formula}) (set-option :rlimit 200000) (check-sat) (set-option :rlimit 0) (pop)"
        ));
        let mut reply = String::new();
        self.output.read_line(&mut reply).unwrap();
        assert!(matches!(reply.trim(), "sat" | "unsat" | "unknown"), "{reply} for {formula}");
        (reply.trim() != "unknown").then_some(reply.trim() == "sat")
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn term_in_smt(term: &Term) -> String {
    match term {
        Term::Variable(_) | Term::Integer(_) => term.to_string(),
        Term::Next(number) => format!("(mod (+ {} 1) {NUMBERS})", term_in_smt(number)),
        Term::Call(name, argument) => format!("({name} {})", term_in_smt(argument)),
        Term::If(test, it) => format!("(ite {} {} {})", in_smt(test), term_in_smt(&it[0]), term_in_smt(&it[1])),
        _ => panic!("{term} is no number"),
    }
}

fn member_in_smt(sought: &str, list: &Term) -> String {
    match list {
        Term::Range(ends) => format!("(<= {} {sought} {})", term_in_smt(&ends[0]), term_in_smt(&ends[1])),
        Term::List(items) | Term::Set(items) => {
            format!(
                "(or false {})",
                String::from_iter(items.iter().map(|it| format!("(= {sought} {})", term_in_smt(it))))
            )
        }
        _ => panic!("{list} is no written list"),
    }
}

fn test_in_smt(test: &str, left: &Term, right: &Term) -> String {
    let operator = match test {
        "∈" => return member_in_smt(&term_in_smt(left), right),
        "∉" => return format!("(not {})", test_in_smt("∈", left, right)),
        "≠" => "distinct",
        "≤" => "<=",
        "≥" => ">=",
        same => same,
    };
    format!("({operator} {} {})", term_in_smt(left), term_in_smt(right))
}

fn in_smt(formula: &Formula) -> String {
    match formula {
        Formula::Atom(name, arguments) => {
            format!("({name} {})", Vec::from_iter(arguments.iter().map(term_in_smt)).join(" "))
        }
        Formula::Test(test, left, right) => test_in_smt(test, left, right),
        Formula::Between(low, above, middle, below, high) => {
            format!("(and {} {})", test_in_smt(above, low, middle), test_in_smt(below, middle, high))
        }
        Formula::Not(operand) => format!("(not {})", in_smt(operand)),
        Formula::Connected(connective, sides) => match (*connective, in_smt(&sides[0]), in_smt(&sides[1])) {
            ("∧", left, right) => format!("(and {left} {right})"),
            ("∨", left, right) => format!("(or {left} {right})"),
            ("→", antecedent, consequent) | ("←", consequent, antecedent) => {
                format!("(=> {antecedent} {consequent})")
            }
            (_, left, right) => format!("(= {left} {right})"),
        },
        Formula::If(parts) => format!("(ite {} {} {})", in_smt(&parts[0]), in_smt(&parts[1]), in_smt(&parts[2])),
        Formula::Quantified(quantified) => {
            let Quantified { is_universal, variables, range, body, .. } = &**quantified;
            let (word, connective) = if *is_universal { ("forall", "=>") } else { ("exists", "and") };
            // The range does not see the variables, so they get their names only after it.
            let each = |part: &dyn Fn(&String) -> String| String::from_iter(variables.iter().map(part));
            let ranges = each(&|name| range.iter().map(|range| member_in_smt(&format!("{name}!"), range)).collect());
            let (binders, names) = (each(&|name| format!("({name}! Int)")), each(&|name| format!("({name} {name}!)")));
            format!("({word} ({binders}) ({connective} (and true {ranges}) (let ({names}) {})))", in_smt(body))
        }
    }
}

/// A predicate's definitions use only those before it, and now and then itself.
fn assertions(generator: &mut Generator) -> Vec<Formula> {
    let mut assertions = Vec::new();
    for (name, arity) in OPEN {
        let variables = Vec::from_iter(["x", "y"][..arity].iter().map(|&it| it.to_owned()));
        let head = Formula::Atom(name, variables.iter().map(|it| variable(it)).collect());
        let is_recursive = generator.chance(8);
        generator.relations.extend(is_recursive.then_some((name, arity)));
        let body = |generator: &mut Generator| {
            (generator.numbers, generator.others) = (Vec::new(), variables.clone());
            let depth = generator.random.usize(0..=2);
            generator.formula(depth)
        };
        match generator.random.u8(0..5) {
            0 => assertions.push(connected(head, "≡", body(generator))),
            1 | 2 => {
                (generator.numbers, generator.others) = Default::default();
                assertions.push(connected(head, "≡", generator.listing(&variables, 0, false)));
            }
            _ => {
                for _ in 0..generator.random.usize(1..=2 * arity) {
                    let argument =
                        |name: &String| if generator.chance(6) { variable(name) } else { generator.integer() };
                    let fact = Formula::Atom(name, variables.iter().map(argument).collect());
                    assertions.push(if generator.chance(2) { not(fact) } else { fact });
                }
                if generator.chance(2) {
                    let head = if generator.chance(2) { not(head) } else { head };
                    assertions.push(connected(head, "←", body(generator)));
                }
            }
        }
        generator.relations.extend((!is_recursive).then_some((name, arity)));
    }
    (generator.numbers, generator.others) = Default::default();
    assertions
}

/// A program that Z3 has found a model of.
struct Trial<'a> {
    z3: &'a mut Z3,
    subject: Subject,
    text: String,
    smt: String,
}

impl Trial<'_> {
    fn new<'a>(z3: &'a mut Z3, generator: &mut Generator) -> Option<Trial<'a>> {
        let assertions = assertions(generator);
        let text = assertions.iter().fold(GIVEN.to_owned(), |text, it| text + &format!("{it}.\n"));
        let smt = String::from_iter(assertions.iter().map(|it| format!("(forall ((x Int) (y Int)) {})", in_smt(it))));
        let locals: String = (0..LOCALS).map(|number| format!(" v{number}")).collect();
        let subject = Subject::new(&format!("declare var x y{locals}\n{text}"));
        z3.is_satisfiable(&format!("(and {smt})"))?.then_some(Trial { z3, subject, text, smt })
    }

    fn confirm(&mut self, claim: &str, kind: &'static str) -> Result<&'static str, String> {
        match self.z3.is_satisfiable(&format!("(and {} (not {claim}))", self.smt)) {
            Some(true) => Err(format!("its {kind} does not follow: {claim}")),
            Some(false) => Ok(kind),
            None => Ok("too hard for Z3"),
        }
    }

    fn check(&mut self, goal: &Formula, tally: &mut Tally) {
        let text = goal.to_string();
        tally.add(&self.text.clone(), &text, || {
            let (answers, outcome) = self.subject.search(&text, with_steps(3_000));
            self.subject.check_observers(&text);
            let answers: String = answers.iter().filter_map(answer_in_smt).collect();
            match outcome.status {
                Status::Error => Err("it cannot be read".to_owned()),
                Status::False => self.confirm(&format!("(not {})", in_smt(goal)), "false"),
                _ if answers.is_empty() => Ok("open"),
                _ => self.confirm(&format!("(=> (or false {answers}) {})", in_smt(goal)), "answer"),
            }
        });
    }

    /// `v0` is the variable of `condition`.
    fn check_set(&mut self, condition: &Formula, tally: &mut Tally) {
        let goal = format!("{{v0 | {condition}}}");
        tally.add(&self.text.clone(), &goal, || {
            let (answers, _) = self.subject.search(&goal, with_steps(3_000));
            self.subject.check_observers(&goal);
            let Some(answer) = answers.iter().find(|answer| answer.provided.is_empty()) else { return Ok("open") };
            let elements = answer.bindings[0].1.split(['[', ']', ',', ' ']).filter(|it| !it.is_empty());
            let is_element: String = elements.map(|element| format!("(= v0 {element})")).collect();
            self.confirm(&format!("(forall ((v0 Int)) (= {} (or false {is_element})))", in_smt(condition)), "set")
        });
    }
}

/// `None` if more waits than comparisons of variables and numbers.
fn answer_in_smt(answer: &Answer) -> Option<String> {
    let bindings = answer.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
    let is_plain = |term: &str| ["x", "y", "_1", "_2"].contains(&term) || term.parse::<u32>().is_ok();
    let part = |text: String| match text.split(' ').collect::<Vec<_>>()[..] {
        [left, test, right] if is_plain(left) && is_plain(right) => {
            Some(test_in_smt(test, &variable(left), &variable(right)))
        }
        _ => None,
    };
    Some(format!("(and true {})", bindings.chain(answer.provided.clone()).map(part).collect::<Option<String>>()?))
}

fn generator(seed: u64) -> Generator {
    let mut generator = Generator::new(seed, &[("c", 1), OPEN[2]]);
    (generator.is_loose, generator.has_comprehensions) = (true, false);
    generator
}

#[test]
fn answers_and_refutations_follow_from_the_program() {
    let (mut z3, mut tally) = (Z3::start(), Tally::default());
    for mut generator in seeds(100).map(generator) {
        let Some(mut trial) = Trial::new(&mut z3, &mut generator) else { continue };
        for number in 0..8 {
            generator.others = ["x", "y"][..number / 3].iter().map(|&it| it.to_owned()).collect();
            trial.check(&generator.about(&[], 1 + number % 3), &mut tally);
        }
        generator.others.clear();
        for depth in [0, 1] {
            generator.numbers.clear();
            let listing = generator.listing(&["v0".to_owned()], 0, true);
            trial.check_set(&connected(listing, "∧", generator.formula(depth)), &mut tally);
        }
    }
    tally.expect_at_least(&[("answer", 100), ("false", 70), ("set", 30)]);
}

#[test]
fn nothing_is_proved_of_all_values_by_a_later_equation() {
    let (mut z3, mut tally) = (Z3::start(), Tally::default());
    for mut generator in seeds(100).map(generator) {
        generator.functions = vec!["g", "h"];
        let Some(mut trial) = Trial::new(&mut z3, &mut generator) else { continue };
        for number in 0..8 {
            generator.others = vec!["k".to_owned()];
            let call = Term::Call(generator.pick(&["g", "h"]), Box::new(variable("k")));
            let test = Formula::Test(generator.pick(&["=", "≠"]), call, generator.integer());
            let first = if generator.chance(2) { test } else { generator.formula(0) };
            let body = connected(first, generator.pick(&["∨", "→", "←"]), generator.formula(number % 2));
            let all = Quantified {
                is_universal: true,
                variables: generator.others.split_off(0),
                range: None,
                body,
                style: 5,
            };
            trial.check(&Formula::Quantified(Box::new(all)), &mut tally);
        }
    }
    tally.expect_at_least(&[("answer", 30), ("false", 30)]);
}

/// The goals have no free variable, as that gets a value from each equation that fits.
#[test]
fn no_quantifier_gets_a_value_from_a_later_equation() {
    let (mut z3, mut tally) = (Z3::start(), Tally::default());
    for mut generator in seeds(100).map(generator) {
        generator.functions = vec!["g", "h"];
        let Some(mut trial) = Trial::new(&mut z3, &mut generator) else { continue };
        for number in 0..8 {
            trial.check(&generator.about(&[], 1 + number % 2), &mut tally);
        }
    }
    tally.expect_at_least(&[("answer", 100), ("false", 100)]);
}
