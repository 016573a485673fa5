//! Random Datalog programs with negation through cycles, against SWI-Prolog's tabling.

use std::io::Write;
use std::process::{Command, Stdio};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use tablog_engine::Limits;

use crate::{Subject, seeded};

const PROGRAMS: usize = 400;
const ARITIES: [usize; 6] = [0, 0, 1, 1, 1, 2];
const TERMS: [&str; 6] = ["X", "Y", "Z", "a", "b", "c"];
const CONSTANTS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Debug)]
struct Atom(usize, [&'static str; 2]);

/// A head, and literals with their signs.
type Rule = (Atom, Vec<(bool, Atom)>);

impl Atom {
    fn arguments(&self) -> &[&'static str] {
        &self.1[..ARITIES[self.0]]
    }

    fn text(&self, program: usize) -> String {
        let name = format!("p{program}_{}", self.0);
        if self.arguments().is_empty() { name } else { format!("{name}({})", self.arguments().join(", ")) }
    }
}

fn rules() -> impl Strategy<Value = Vec<Rule>> {
    let term = || prop::sample::select(&TERMS[..]);
    let atom = move || (0..ARITIES.len(), [term(), term()]).prop_map(|(predicate, terms)| Atom(predicate, terms));
    vec((atom(), vec((any::<bool>(), atom()), 0..4)), 4..16)
}

/// Each variable that no positive literal binds in time ranges over the constants.
fn rule_text((head, body): &Rule, program: usize, (and, not): (&str, &str)) -> String {
    let (mut bound, mut parts) = (Vec::from(CONSTANTS), Vec::new());
    for (sign, atom) in body.iter().map(|(sign, atom)| (Some(*sign), atom)).chain([(None, head)]) {
        for &term in atom.arguments() {
            parts.extend((!bound.contains(&term) && sign != Some(true)).then(|| format!("domain({term})")));
            bound.push(term);
        }
        parts.extend(sign.map(|sign| format!("{}({})", if sign { "" } else { not }, atom.text(program))));
    }
    parts.push("true".to_owned());
    format!("{} :- {}.\n", head.text(program), parts.join(and))
}

fn ground_atoms() -> impl Iterator<Item = Atom> {
    let pairs = || CONSTANTS.into_iter().flat_map(|a| CONSTANTS.map(|b| [a, b]));
    let all = (0..ARITIES.len()).flat_map(move |predicate| pairs().map(move |pair| Atom(predicate, pair)));
    all.filter(|atom| atom.1[ARITIES[atom.0]..].iter().all(|&unused| unused == "a"))
}

/// `true`, `false` or `unknown`, for each ground atom of each program.
fn well_founded_models(programs: &[Vec<Rule>]) -> Vec<String> {
    let mut text = ":- style_check(-singleton), style_check(-discontiguous).\ndomain(a). domain(b). domain(c).
        show(A) :- abolish_all_tables, ( call_delays(A, D) -> ( D == true -> T = true ; T = unknown ) ; T = false ), writeln(T).\n"
        .to_owned();
    for (number, rules) in programs.iter().enumerate() {
        for (predicate, arity) in ARITIES.iter().enumerate() {
            text += &format!(
                ":- table p{number}_{predicate}/{arity}.\n{} :- fail.\n",
                Atom(predicate, ["_"; 2]).text(number)
            );
        }
        text.extend(rules.iter().map(|rule| rule_text(rule, number, (", ", "tnot"))));
        text.extend(ground_atoms().map(|atom| format!("asked({}).\n", atom.text(number))));
    }
    let mut swipl = Command::new("swipl")
        .args(["-q", "-g", "load_files(input, [stream(user_input)]), forall(asked(A), show(A))", "-t", "halt"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("SWI-Prolog is installed; `tests/run rust` gets it");
    swipl.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = String::from_utf8(swipl.wait_with_output().unwrap().stdout).unwrap();
    output.lines().map(|line| line.trim_start_matches(['|', ':', ' ']).to_owned()).collect()
}

#[test]
fn the_well_founded_model_is_that_of_swi_prolog() {
    let mut runner = TestRunner::new(seeded(0));
    let programs: Vec<Vec<Rule>> = (0..PROGRAMS).map(|_| rules().new_tree(&mut runner).unwrap().current()).collect();
    let models = well_founded_models(&programs);
    assert_eq!(models.len(), PROGRAMS * ground_atoms().count());
    for truth in ["true", "false", "unknown"] {
        assert!(models.iter().filter(|found| *found == truth).count() > PROGRAMS, "too few are {truth}");
    }

    for (number, (rules, model)) in programs.iter().zip(models.chunks(ground_atoms().count())).enumerate() {
        let names: Vec<String> = (0..ARITIES.len()).map(|predicate| format!("p{number}_{predicate}")).collect();
        let mut text = format!("declare var X Y Z\ndeclare closed {0}\ndeclare tabled {0}\n", names.join(" "));
        text += "domain(a) ∧ domain(b) ∧ domain(c).\n";
        text.extend(rules.iter().map(|rule| rule_text(rule, number, (" ∧ ", "¬"))));
        let subject = Subject::new(&text);
        let mut true_pairs = Vec::new();
        for (atom, expected) in ground_atoms().zip(model) {
            assert_eq!(
                subject.result(&atom.text(number), Limits::default()),
                *expected,
                "{}\n{text}",
                atom.text(number)
            );
            let is_true_pair = ARITIES[atom.0] == 2 && expected == "true";
            true_pairs.extend(is_true_pair.then(|| format!("X = {}, Y = {}", atom.1[0], atom.1[1])));
        }
        let goal = Atom(ARITIES.len() - 1, ["X", "Y"]).text(number);
        let mut answers: Vec<String> =
            subject.search(&goal, Limits::default()).0.iter().map(ToString::to_string).collect();
        answers.sort_unstable();
        assert_eq!(answers, true_pairs, "{text}");
        if number % 8 == 0 {
            subject.check_observers(&goal);
        }
    }
}
