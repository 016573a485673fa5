//! `tablog test`

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tablog_analysis::pinned::{Agreement, Found, Pinned, disagreement};
use tablog_analysis::{Edit, Goal, Program, StatementId};
use tablog_engine::Limit;
use tablog_ide::goal_result::GoalResult;
use tablog_ide::text::{counted, visible};

use super::input::Input;
use super::run::search;
use super::supervisor::{describe_stop, interruption, outlast_output};
use super::{Ending, Error, RunOptions, output, parse_count, report};

/// For a result that is pinned anew.
const ANSWERS_TO_PIN: usize = 10;

#[derive(Args)]
pub struct Options {
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Pin the result of each goal that has none pinned, or another
    #[arg(long)]
    bless: bool,
    /// Only name the goals that have a pinned result
    #[arg(long, conflicts_with = "bless")]
    list: bool,
    /// Stop a goal after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value = "100,000,000", value_parser = parse_count)]
    steps: u64,
    #[command(flatten)]
    run: RunOptions,
}

struct Tester<'a> {
    options: &'a Options,
    passed: u64,
    failed: u64,
    unpinned: u64,
    blessed: u64,
}

pub fn main(options: &Options) -> Result<Ending, Error> {
    if options.list {
        return Ok(Input::each(&options.paths, |input| list(&input, options.run.json)));
    }
    outlast_output();
    let mut tester = Tester { options, passed: 0, failed: 0, unpinned: 0, blessed: 0 };
    let ending = Input::each(&options.paths, |input| tester.test_file(input));
    let Tester { passed, failed, unpinned, blessed, .. } = tester;
    if !options.run.json {
        let notes =
            [(unpinned, "without a pinned result"), (blessed, "pinned")].into_iter().filter(|(count, _)| *count > 0);
        let notes: String = notes.map(|(count, what)| format!("; {} {what}", counted(count, "goal"))).collect();
        let mut out = output::results_or_errors(options.bless);
        writeln!(out, "{passed} passed, {failed} failed{notes}")?;
    }
    Ok(ending.max(if failed > 0 { Ending::ProgramHasErrors } else { Ending::Fine }).max(interruption()))
}

fn list(input: &Input, as_json: bool) -> Result<Ending, Error> {
    let program = &input.program;
    for goal in program.goals() {
        let Some(id) = goal.id.filter(|&id| program.pinned(id).is_some()) else { continue };
        let (line, text) = (program.line(id), goal.text());
        if as_json {
            writeln!(output::results(), "{}", json!({"file": input.name, "line": line, "goal": text}))?;
        } else {
            writeln!(output::results(), "{}:{line}: {}", visible(&input.name), visible(&text))?;
        }
    }
    Ok(Ending::Fine)
}

impl Tester<'_> {
    fn test_file(&mut self, mut input: Input) -> Result<Ending, Error> {
        let ending = report::program_problems(&input)?;
        let mut edits = Vec::new();
        for goal in input.program.goals().take_while(|_| interruption() == Ending::Fine) {
            edits.extend(self.test_goal(&input, &goal)?);
        }
        if self.options.bless && interruption() == Ending::Fine {
            input.save(input.program.edited(&edits))?;
            self.blessed += edits.len() as u64;
        }
        Ok(ending)
    }

    /// Returns the edit that blesses the goal, if it needs one.
    fn test_goal(&mut self, input: &Input, goal: &Goal) -> Result<Option<Edit>, Error> {
        let (program, Some(id)) = (&input.program, goal.id) else { return Ok(None) };
        let pinned = program.pinned(id);
        if pinned.is_none() && !self.options.bless {
            self.unpinned += 1;
            return Ok(None);
        }
        let needed = pinned.as_ref().map_or(0, |pinned| pinned.answers_needed());
        let result = match &pinned {
            Some(pinned) => self.run_until_decided(input, goal, pinned)?,
            None => self.run(input, goal, ANSWERS_TO_PIN)?,
        };
        let found = result.found();
        let agreement =
            pinned.as_ref().zip(found.as_ref()).map(|(pinned, found)| pinned.compare(found, program.operators()));
        let agrees = agreement == Some(Agreement::Agrees);
        // A pin is kept unless the result is known to differ.
        if self.options.bless && agreement.is_none_or(|agreement| agreement == Agreement::Differs) {
            let longer = agreement.map(|_| self.run(input, goal, needed.max(ANSWERS_TO_PIN))).transpose()?;
            let result = longer.as_ref().unwrap_or(&result);
            let worth_keeping = result.found().filter(|_| obstacle(program, goal, result).is_none());
            if let Some(edit) = worth_keeping.and_then(|found| program.pin(id, &found)) {
                return Ok(Some(edit));
            }
        }
        let expected = pinned.map(|pinned| pinned.lines).unwrap_or_default();
        let passes = agrees || !self.report_failure(input, id, &result)?;
        *if passes { &mut self.passed } else { &mut self.failed } += 1;
        if self.options.run.json {
            let found = found.as_ref().map(Found::lines);
            let object = json!({
                "file": input.name, "line": program.line(id), "goal": goal.text(),
                "passed": passes, "expected": expected, "found": found,
            });
            writeln!(output::results(), "{object}")?;
        }
        Ok(None)
    }

    /// Asks for few answers first, as the search for one more may never end.
    fn run_until_decided(&self, input: &Input, goal: &Goal, pinned: &Pinned) -> Result<GoalResult, Error> {
        let mut answers = pinned.answers_needed().max(1);
        loop {
            let result = self.run(input, goal, answers)?;
            let agreement = result.found().map(|found| pinned.compare(&found, input.program.operators()));
            let may_have_more = result.answers.len() == answers && answers < pinned.most_answers_needed();
            if agreement != Some(Agreement::Undecided) || !may_have_more {
                return Ok(result);
            }
            answers = (2 * answers).min(pinned.most_answers_needed());
        }
    }

    fn run(&self, input: &Input, goal: &Goal, answers: usize) -> Result<GoalResult, Error> {
        let budget = self.options.run.budget(self.options.steps, Some(answers));
        let mut result = GoalResult::pending(budget);
        let search = search(input, goal, &budget, |answer| {
            result.answers.push(answer);
            Ok(())
        })?;
        result.outcome = Some(search.outcome());
        Ok(match goal.id.and_then(|id| input.program.pinned(id)) {
            Some(pinned) => result.for_pin(&pinned, search.search().is_false_by_listing()).into_owned(),
            None => result,
        })
    }

    /// Returns false if a comment allows the difference.
    fn report_failure(&self, input: &Input, id: StatementId, result: &GoalResult) -> Result<bool, Error> {
        let (program, limit) = (&input.program, result.outcome.and_then(|outcome| outcome.limit));
        let place = format!("{}:{}", visible(&input.name), program.line(id));
        let text = match (program.pinned(id), result.found()) {
            (Some(pinned), Some(found)) => {
                let Some(diagnostic) = disagreement(program, id, &pinned, &found) else { return Ok(false) };
                report::for_people(input, &diagnostic)
                    + &limit.map_or_else(String::new, |limit| {
                        format!("\nThe search {}.", describe_stop(&result.budget, limit))
                    })
            }
            _ => {
                let reason =
                    obstacle(program, &program.goal(id), result).unwrap_or("another item follows it on its line");
                format!("{place}: this goal's result cannot be pinned, as {reason}")
            }
        };
        if !self.options.run.json {
            let mut out = output::results_or_errors(self.options.bless);
            writeln!(out, "{text}\n")?;
        }
        Ok(true)
    }
}

/// Why a result says nothing about what the program should give.
fn obstacle(program: &Program, goal: &Goal, result: &GoalResult) -> Option<&'static str> {
    let limit = result.outcome.and_then(|outcome| outcome.limit);
    Some(match () {
        () if result.answers.iter().any(|answer| answer.is_cut) => "an answer is too long",
        () if result.found().is_none() => "the goal has an error",
        () if limit == Some(Limit::Time) => "the time limit stopped it",
        () if limit == Some(Limit::Interrupt) => "it was interrupted",
        () if program.misses_a_file() => "a file cannot be read",
        () if !program.dependencies(goal).broken.is_empty() => "it would use an assertion that has an error",
        () => return None,
    })
}
