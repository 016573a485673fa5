//! Every claim about a random program without functions is put to Z3.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use tablog_analysis::StatementId;
use tablog_cases::{Bindings, Contradiction, Limits, Models, Situations, Verdict};

use crate::Subject;
use crate::formulas::{CONSTANTS, Formula, Generator, PREDICATES, atom, joined, text_of};

/// There are infinitely many individuals. For formulas this small, these are as good.
const UNNAMED: [&str; 12] =
    ["_1", "_2", "_3", "_4", "_5", "_6", "_other1", "_other2", "_other3", "_other4", "_other5", "_other6"];
const SMALL: Limits = Limits { open_ended_steps: 30_000, ..Limits::BACKGROUND };
const VARIABLES: &str = "((x U) (y U) (z U))";

struct Z3 {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Z3 {
    fn start() -> Z3 {
        let process = Command::new("z3").arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = process.expect("this test needs `z3`, which `tests/run` installs");
        let mut z3 = Z3 { output: BufReader::new(process.stdout.take().unwrap()), process };
        let constants = [&CONSTANTS[..], &UNNAMED].concat();
        z3.send("(declare-sort U 0)");
        constants.iter().for_each(|name| z3.send(&format!("(declare-const {name} U)")));
        z3.send(&format!("(assert (distinct {}))", constants.join(" ")));
        PREDICATES
            .iter()
            .for_each(|(name, arity)| z3.send(&format!("(declare-fun {name} ({}) Bool)", "U ".repeat(*arity))));
        z3
    }

    fn send(&mut self, command: &str) {
        self.process.stdin.as_ref().unwrap().write_all(format!("{command}\n").as_bytes()).unwrap();
    }

    fn is_satisfiable(&mut self, assertions: &[Formula], more: &str) -> bool {
        let all: String = assertions.iter().map(|it| format!("(assert (forall {VARIABLES} {}))", it.smt)).collect();
        self.send(&format!("(push) {all} (assert {more}) (check-sat) (pop)"));
        let mut reply = String::new();
        self.output.read_line(&mut reply).unwrap();
        assert!(matches!(reply.trim(), "sat" | "unsat"), "{reply} for {all} {more}");
        reply.trim() == "sat"
    }

    fn entails(&mut self, assertions: &[Formula], formula: &str) -> bool {
        !self.is_satisfiable(assertions, &format!("(not {formula})"))
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

struct Trial<'a> {
    z3: &'a mut Z3,
    subject: Subject,
    assertions: Vec<Formula>,
    context: String,
    /// Whether there must be a verdict, and a contradiction must be minimal.
    is_decidable: bool,
}

impl Trial<'_> {
    fn new<'a>(z3: &'a mut Z3, seed: u64, assertions: Vec<Formula>) -> Trial<'a> {
        let text = text_of(&assertions);
        let is_decidable = !text.contains(['∀', '∃']);
        Trial { z3, subject: Subject::new(&text), assertions, context: format!("seed {seed}:\n{text}"), is_decidable }
    }

    fn only(&self, used: &[StatementId]) -> Vec<Formula> {
        self.subject.lines(used).iter().map(|line| self.assertions[line - 2].clone()).collect()
    }

    fn check_goal(&mut self, goal: &Formula) -> &'static str {
        let (z3, context) = (&mut *self.z3, format!("{};? {}", self.context, goal.tablog));
        let some = format!("(exists {VARIABLES} {})", goal.smt);
        let expected = match (z3.is_satisfiable(&self.assertions, &some), !z3.entails(&self.assertions, &some)) {
            (true, true) => "independent",
            (true, false) => "entailed",
            (false, true) => "refuted",
            (false, false) => "inconsistent",
        };
        let is_decidable = self.is_decidable && !goal.tablog.contains(['∀', '∃']);
        let conclusion = self.subject.prove_within(&goal.tablog, if is_decidable { Limits::default() } else { SMALL });
        match conclusion.verdict {
            Verdict::Undecided(_) if !is_decidable => return "undecided",
            // All follows from a contradiction that was not found.
            Verdict::Entailed(_) | Verdict::Refuted if !is_decidable && expected == "inconsistent" => {
                return "undecided";
            }
            _ => assert_eq!(conclusion.verdict.as_str(), expected, "{context}"),
        }
        let used = self.only(&conclusion.assertions);
        match &conclusion.verdict {
            Verdict::Entailed(answers) => {
                let holding: String = answers.iter().map(|answer| holds_with(goal, answer)).collect();
                assert!(self.z3.entails(&used, &format!("(or false {holding})")), "{context}\n{answers:?}");
                if answers.len() > 1 && is_decidable {
                    self.check_that_no_answer_will_do(goal, &context);
                    return "disjunctive";
                }
            }
            Verdict::Refuted => assert!(!self.z3.is_satisfiable(&used, &some), "{context}"),
            Verdict::Independent(Situations { in_both, holds, fails, bindings }) => {
                for (own, outcome) in [(holds, holds_with(goal, bindings)), (fails, format!("(not {some})"))] {
                    let situation = format!("(and {} {} {outcome})", all_of(in_both), all_of(own));
                    assert!(self.z3.is_satisfiable(&self.assertions, &situation), "{context}\n{situation}");
                }
            }
            Verdict::Inconsistent(found) => self.check_contradiction(found),
            Verdict::Undecided(_) => unreachable!(),
        }
        expected
    }

    fn check_that_no_answer_will_do(&mut self, goal: &Formula, context: &str) {
        let values = ["a", "b", "c", "_1"];
        for index in 0..values.len().pow(3) {
            let [x, y, z] = [1, 4, 16].map(|step| values[index / step % 4]);
            let instance = format!("(let ((x {x}) (y {y}) (z {z})) {})", goal.smt);
            assert!(!self.z3.entails(&self.assertions, &instance), "{context}\n{instance}");
        }
    }

    fn check_contradiction(&mut self, found: &Contradiction) {
        let set = self.only(&found.assertions);
        assert!(!self.z3.is_satisfiable(&set, "true"), "{}", self.context);
        assert!(found.is_minimal || !self.is_decidable, "{}", self.context);
        for spared in (0..set.len()).filter(|_| found.is_minimal) {
            let rest = [&set[..spared], &set[spared + 1..]].concat();
            assert!(self.z3.is_satisfiable(&rest, "true"), "{}\nnot minimal: {found:?}", self.context);
        }
        for claim in found.claims.iter().filter(|claim| !claim.literal.trim_start_matches('¬').starts_with('(')) {
            let used = self.only(&claim.assertions);
            assert!(self.z3.entails(&used, &literal(&claim.literal)), "{}\n{claim:?}", self.context);
        }
    }

    fn check_models(&mut self) -> usize {
        let (z3, assertions, context) = (&mut *self.z3, &self.assertions, &self.context);
        let survey = match self.subject.models(usize::MAX) {
            Models::Found(survey) => survey,
            other => {
                assert!(
                    matches!(other, Models::Inconsistent(_)) && !z3.is_satisfiable(assertions, "true"),
                    "{context}"
                );
                return 0;
            }
        };
        assert!(survey.is_complete && z3.entails(assertions, &all_of(&survey.always)), "{context}");
        for name in ["s", "t", "¬s", "¬t"] {
            assert_eq!(z3.entails(assertions, &literal(name)), survey.always.iter().any(|it| it == name), "{context}");
        }
        let mut some_case = String::new();
        for case in &survey.cases {
            let choices = all_of(&case.choices.iter().map(|(choice, _)| choice.clone()).collect::<Vec<_>>());
            assert!(z3.is_satisfiable(assertions, &choices), "{context}\n{case:?}");
            assert!(z3.entails(assertions, &format!("(=> {choices} {})", all_of(&case.consequences))), "{context}");
            some_case += &choices;
        }
        assert!(some_case.is_empty() || z3.entails(assertions, &format!("(or false {some_case})")), "{context}");
        survey.cases.len()
    }
}

fn literal(text: &str) -> String {
    if let Some(atom) = text.strip_prefix('¬') {
        return format!("(not {})", literal(atom));
    }
    let words: Vec<&str> = text.split(['(', ')', ',', ' ']).filter(|word| !word.is_empty()).collect();
    atom(words[0], &words[1..]).smt
}

fn all_of(literals: &[String]) -> String {
    format!("(and true {})", literals.iter().map(|it| literal(it)).collect::<Vec<_>>().join(" "))
}

/// For all values of the variables that the answer leaves out.
fn holds_with(goal: &Formula, answer: &Bindings) -> String {
    let bound =
        answer.iter().fold(goal.smt.clone(), |inner, (name, value)| format!("(let (({name} {value})) {inner})"));
    format!("(forall {VARIABLES} {bound})")
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TABLOG_RANDOM_PROGRAMS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn verdicts_answers_situations_and_contradictions() {
    let (mut z3, mut counts) = (Z3::start(), BTreeMap::<&str, usize>::new());
    for seed in seeds(300) {
        let mut generator = Generator::new(seed);
        let assertions = (0..generator.random.usize(1..9)).map(|_| generator.assertion()).collect();
        let mut trial = Trial::new(&mut z3, seed, assertions);
        let found = trial.subject.contradictions();
        assert_eq!(found.is_empty(), trial.z3.is_satisfiable(&trial.assertions, "true"), "{}", trial.context);
        found.iter().for_each(|found| trial.check_contradiction(found));
        for depth in 0..if found.is_empty() { 3 } else { 1 } {
            *counts.entry(trial.check_goal(&generator.formula(depth))).or_default() += 1;
        }
    }
    println!("{counts:?}");
    assert!(counts.len() == 5 && counts.values().all(|&count| count >= 2), "{counts:?}");
}

#[test]
fn with_quantifiers_no_claim_is_wrong() {
    let (mut z3, mut counts) = (Z3::start(), BTreeMap::<&str, usize>::new());
    for seed in seeds(200) {
        let mut generator = Generator { has_quantifiers: true, ..Generator::new(seed) };
        let assertions = (0..generator.random.usize(1..6)).map(|_| generator.assertion()).collect();
        let mut trial = Trial::new(&mut z3, seed, assertions);
        for found in trial.subject.contradictions() {
            trial.check_contradiction(&found);
        }
        if let Models::Found(survey) = trial.subject.models(0) {
            let is_consistent = trial.z3.is_satisfiable(&trial.assertions, "true");
            assert!(is_consistent || !survey.has_model, "{}", trial.context);
            assert!(trial.z3.entails(&trial.assertions, &all_of(&survey.always)), "{}", trial.context);
        }
        for depth in [1, 2, 2] {
            let goal = generator.formula(depth);
            let verdict = trial.check_goal(&goal);
            *counts.entry(verdict).or_default() += usize::from(goal.tablog.contains(['∀', '∃']));
        }
    }
    println!("{counts:?}");
    let verdicts = ["entailed", "refuted", "independent", "inconsistent", "undecided"];
    assert!(verdicts.iter().all(|verdict| counts[verdict] >= 10) && counts["undecided"] < counts["independent"]);
}

#[test]
fn formulas_too_large_to_multiply_out() {
    let mut z3 = Z3::start();
    for seed in seeds(300).step_by(6) {
        let mut generator = Generator::new(seed);
        generator.terms.truncate(3);
        let assertions = (0..3).map(|_| joined(("→", "=>"), generator.formula(5), generator.assertion())).collect();
        Trial::new(&mut z3, seed, assertions).check_goal(&generator.formula(5));
    }
}

#[test]
fn facts_and_cases() {
    let (mut z3, mut with_cases) = (Z3::start(), 0);
    for seed in seeds(300).step_by(3) {
        let mut generator = Generator::new(seed);
        generator.terms.truncate(3);
        let assertions = (0..generator.random.usize(1..5)).map(|_| generator.assertion()).collect();
        with_cases += usize::from(Trial::new(&mut z3, seed, assertions).check_models() > 1);
    }
    assert!(with_cases > 10, "{with_cases}");
}
