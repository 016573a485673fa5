//! `tablog prove`

use std::io::{self, Write};
use std::path::PathBuf;

use anstyle::Style;
use clap::Args;
use serde_json::{Value, json};
use tablog_analysis::{FileId, Goal, StatementId};
use tablog_cases::{Conclusion, Contradiction, Limits, Obstacle, Step, Task, Verdict, prove};
use tablog_engine::Limit;
use tablog_ide::cases::{describe, proof_lines};
use tablog_ide::markup::{Format, Markup};
use tablog_ide::text::visible;

use super::input::Input;
use super::run::bindings_as_json;
use super::supervisor::{Supervisor, describe_stop, interruption, is_interrupted};
use super::{Ending, Error, RunOptions, output, parse_count, report};
use crate::project::Project;

const BOLD: Style = Style::new().bold();
pub const WIDTH: usize = 100;
/// Of each list in a situation. JSON has them all.
const MOST_ATOMS: usize = 100;

#[derive(Args)]
pub struct Options {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Judge this goal instead of the file's; may be repeated
    #[arg(long = "goal", value_name = "GOAL", allow_hyphen_values = true)]
    goals: Vec<String>,
    #[command(flatten)]
    effort: Effort,
}

/// What `prove` and `models` share.
#[derive(Args)]
pub struct Effort {
    /// Give up after about this many steps; 0 for no limit. Without it, only programs that compute have one
    #[arg(long, value_name = "N", value_parser = parse_count)]
    steps: Option<u64>,
    #[command(flatten)]
    pub(super) run: RunOptions,
}

impl Effort {
    pub fn limits(&self) -> Limits {
        let limits = Limits { memory_bytes: self.run.budget(0, None).limits.memory_bytes, ..Limits::default() };
        match self.steps {
            None => limits,
            Some(0) => Limits { open_ended_steps: u64::MAX, ..limits },
            Some(steps) => Limits { steps: Some(steps), open_ended_steps: steps / 2, ..limits },
        }
    }

    /// The error is the time limit or Ctrl-C.
    pub fn finish<T>(&self, mut task: Task<T>) -> Result<T, Limit> {
        let mut supervisor = Supervisor::start(&self.run.budget(0, None));
        loop {
            if let Some(result) = task.advance() {
                return Ok(result);
            }
            if let Some(limit) = supervisor.check(task.steps()) {
                return Err(limit);
            }
        }
    }

    pub fn describe_stop(&self, limit: Limit) -> String {
        describe_stop(&self.run.budget(0, None), limit)
    }
}

pub fn main(options: &Options) -> Result<Ending, Error> {
    let input = Input::open(&options.file, &mut Project::default())?;
    let (goals, ending) = report::goals_to_answer(&input, &options.goals)?;
    if goals.is_empty() {
        return Err(Error::Call("there is no goal; pass --goal, or write a line `;? formula.` in the file".to_owned()));
    }
    let (mut out, effort) = (output::results(), &options.effort);
    for (index, goal) in goals.iter().enumerate().take_while(|_| !is_interrupted()) {
        if !effort.run.json {
            writeln!(out, "{}{BOLD};? {}.{BOLD:#}", if index == 0 { "" } else { "\n" }, visible(&goal.text()))?;
        }
        let result = prove(input.program.clone(), goal, effort.limits()).map(|task| effort.finish(task));
        let undecided =
            |reason: &str| json!({"goal": goal.text(), "verdict": "undecided", "lines": [], "reason": reason});
        match (result, effort.run.json) {
            (Some(Ok(conclusion)), true) => writeln!(out, "{}", as_json(&input, goal, conclusion)),
            (Some(Ok(conclusion)), false) => print_for_people(&input, &conclusion, &mut out),
            (Some(Err(limit)), true) => writeln!(out, "{}", undecided(limit.as_str())),
            (Some(Err(limit)), false) => writeln!(out, "⇒ undecided: {}", effort.describe_stop(limit)),
            (None, true) => writeln!(out, "{}", undecided("error")),
            (None, false) => writeln!(out, "⇒ undecided: the goal has an error"),
        }?;
    }
    Ok(ending.max(interruption()))
}

fn print_for_people(input: &Input, conclusion: &Conclusion, out: &mut impl Write) -> io::Result<()> {
    let mut markup = Markup::new(Format::Plain).with_width(WIDTH);
    describe(&input.program, conclusion, MOST_ATOMS, &mut markup);
    writeln!(out, "⇒ {}\n{}", conclusion.verdict.as_str(), markup.finish())?;
    match conclusion.verdict {
        Verdict::Undecided(obstacle) => return print_advice(obstacle, out),
        Verdict::Independent(_) => return Ok(()),
        _ => print_proof(input, &conclusion.proof, conclusion.verdict == Verdict::Refuted, out)?,
    }
    match &conclusion.lemma {
        Some(lemma) => writeln!(out, "\n`tablog run` finds this too if you add `{}.`", visible(&lemma.formula)),
        None => Ok(()),
    }
}

pub fn print_advice(obstacle: Obstacle, out: &mut impl Write) -> io::Result<()> {
    match obstacle {
        Obstacle::Steps | Obstacle::Memory => writeln!(out, "Raise --{} to go further.", obstacle.as_str()),
        _ => Ok(()),
    }
}

pub fn print_proof(input: &Input, proof: &[Step], refutes: bool, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", if proof.is_empty() { "The proof is too long to show." } else { "" })?;
    proof_lines(&input.program, proof, refutes).iter().try_for_each(|line| writeln!(out, "  {}", visible(line)))
}

fn as_json(input: &Input, goal: &Goal, conclusion: Conclusion) -> Value {
    let mut result = json!({"goal": goal.text(), "verdict": conclusion.verdict.as_str()});
    add_places(input, &conclusion.assertions, &mut result);
    match conclusion.verdict {
        Verdict::Entailed(answers) => result["answers"] = answers.into_iter().map(bindings_as_json).collect(),
        Verdict::Refuted => {}
        Verdict::Independent(found) => {
            result["situations"] = json!({
                "holds": found.holds, "fails": found.fails, "both": found.in_both,
                "bindings": bindings_as_json(found.bindings),
            });
        }
        Verdict::Inconsistent(found) => result["contradiction"] = contradiction_as_json(input, &found),
        Verdict::Undecided(obstacle) => result["reason"] = obstacle.as_str().into(),
    }
    if !conclusion.proof.is_empty() {
        result["proof"] = proof_as_json(input, &conclusion.proof);
    }
    if let Some(lemma) = conclusion.lemma {
        result["add"] = format!("{}.", lemma.formula).into();
    }
    result
}

pub fn contradiction_as_json(input: &Input, contradiction: &Contradiction) -> Value {
    let claims = contradiction.claims.each_ref().map(|claim| {
        let mut result = json!({"literal": claim.literal});
        add_places(input, &claim.assertions, &mut result);
        result
    });
    json!({"claims": claims, "minimal": contradiction.is_minimal})
}

pub fn proof_as_json(input: &Input, proof: &[Step]) -> Value {
    let step = |step: &Step| {
        let mut result =
            json!({"depth": step.depth, "step": step.kind.as_str(), "formula": step.formula, "from": step.premises});
        add_places(input, &step.assertions, &mut result);
        result
    };
    proof.iter().map(step).collect()
}

/// `lines` are those of the first file. `elsewhere` is there only if other files have some.
pub fn add_places(input: &Input, assertions: &[StatementId], object: &mut Value) {
    let (own, read): (Vec<StatementId>, Vec<StatementId>) = assertions.iter().partition(|id| id.file == FileId::ROOT);
    let mut lines: Vec<usize> = own.into_iter().map(|id| input.program.line(id)).collect();
    lines.dedup();
    object["lines"] = lines.into();
    if !read.is_empty() {
        let place = |id: StatementId| json!({"file": input.name_of(id.file), "line": input.program.line(id)});
        object["elsewhere"] = read.into_iter().map(place).collect();
    }
}
