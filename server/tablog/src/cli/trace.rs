//! `tablog trace`

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};
use tablog_analysis::{FileId, Goal};
use tablog_engine::{Limit, Row, Status, TraceEvent, TraceOptions, Tracer};
use tablog_ide::goal_hover::explain_dead_end;
use tablog_ide::goal_result::Budget;
use tablog_ide::markup::{Format, Markup};
use tablog_ide::tableau::{Layout, Tableau};

use super::input::Input;
use super::run::{bindings_as_json, search};
use super::supervisor::{Supervisor, describe_stop, is_interrupted};
use super::{Ending, Error, RunOptions, parse_count, report};
use crate::files::Disk;

/// With the other columns, a line has about 100.
const GOAL_WIDTH: usize = 68;
/// A derivation of up to so many rows gets columns that fit it. A longer one is printed as it comes.
const ROWS_TO_FIT: usize = 100;

#[derive(Args)]
pub struct Options {
    /// The goal to derive
    #[arg(long, allow_hyphen_values = true)]
    goal: String,
    /// Stop after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value = "100,000", value_parser = parse_count)]
    steps: u64,
    #[command(flatten)]
    run: RunOptions,
}

/// What is said of a derivation that reaches no answer.
struct WhyNot {
    status: Status,
    limit: Option<Limit>,
    reason: String,
}

pub fn main(options: &Options) -> Result<Ending, Error> {
    let input = Input::open(&options.run.file, &mut Disk::default())?;
    let program_ending = report::program_problems(&input)?;
    let (goal, goal_ending) = report::read_goal(&input, &options.goal)?;
    let budget = options.run.budget(options.steps, Some(1));
    if let Some(tracer) = Tracer::new(input.program.clone(), &goal, budget.limits, TraceOptions::default()) {
        let mut rows = Rows { tracer, supervisor: Supervisor::start(&budget), end: TraceEvent::Working };
        let why_not = |rows: &Rows| rows.why_not(&input, &goal, &budget);
        if options.run.json {
            print_json(&input, &mut rows, why_not)?
        } else {
            print_for_people(&input, &mut rows, why_not)?
        }
    }
    Ok(if is_interrupted() { Ending::Interrupted } else { program_ending.max(goal_ending) })
}

struct Rows {
    tracer: Tracer,
    supervisor: Supervisor,
    end: TraceEvent,
}

impl Iterator for Rows {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        let mut row = None;
        while row.is_none() && self.end == TraceEvent::Working {
            match self.tracer.advance() {
                TraceEvent::Row(next) => row = Some(next),
                event => self.end = event,
            }
            if let (TraceEvent::Working, Some(limit)) = (&self.end, self.supervisor.check(self.tracer.steps())) {
                self.end = TraceEvent::Stopped(limit);
            }
        }
        self.supervisor.clear();
        row
    }
}

impl Rows {
    fn why_not(&self, input: &Input, goal: &Goal, budget: &Budget) -> io::Result<Option<WhyNot>> {
        Ok(match self.end {
            TraceEvent::Stopped(limit) => {
                Some(WhyNot { status: Status::Limit, limit: Some(limit), reason: describe_stop(budget, limit) })
            }
            TraceEvent::Exhausted => {
                let mut reason = Markup::new(Format::Plain);
                if let Some(dead_end) = self.tracer.dead_end() {
                    explain_dead_end(&input.program, dead_end, &mut reason);
                }
                let status = search(input, goal, budget, |_| Ok(()))?.status;
                Some(WhyNot { status, limit: None, reason: reason.finish() })
            }
            _ => None,
        })
    }
}

fn print_for_people(
    input: &Input,
    rows: &mut Rows,
    why_not: impl Fn(&Rows) -> io::Result<Option<WhyNot>>,
) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    let first: Vec<Row> = rows.take(ROWS_TO_FIT).collect();
    let layout = match first.len() {
        ROWS_TO_FIT => Layout { number_width: 6, goal_width: GOAL_WIDTH, most_lines: usize::MAX },
        _ => Layout::fitting(&first, GOAL_WIDTH, usize::MAX),
    };
    let mut tableau = Tableau::new(&input.program, layout);
    for row in first.into_iter().chain(&mut *rows) {
        writeln!(out, "{}", tableau.lines(&row).join("\n"))?;
    }
    match why_not(rows)? {
        None => Ok(()),
        Some(WhyNot { limit: Some(_), reason, .. }) => writeln!(out, "\n⇒ {reason}"),
        Some(WhyNot { status, reason, .. }) => writeln!(out, "\n⇒ {}\nNo proof: {reason}", status.as_str()),
    }
}

/// Every line is a row, so the last one also says why there is no answer.
fn print_json(input: &Input, rows: &mut Rows, why_not: impl Fn(&Rows) -> io::Result<Option<WhyNot>>) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let mut last = Value::Null;
    for row in &mut *rows {
        let previous = std::mem::replace(&mut last, row_as_json(input, row));
        if !previous.is_null() {
            writeln!(out, "{previous}")?;
        }
    }
    if let Some(WhyNot { status, limit, reason }) = why_not(rows)? {
        last["status"] = status.as_str().into();
        last["why_not"] = reason.into();
        if let Some(limit) = limit {
            last["limit"] = limit.as_str().into();
        }
    }
    writeln!(out, "{last}")
}

fn row_as_json(input: &Input, Row { number, origin, assertion, goal, output }: Row) -> Value {
    let mut row = json!({
        "row": number, "from": origin.map(|(from, _)| from), "rule": origin.map(|(_, rule)| rule.as_str()),
        "line": assertion.map(|assertion| input.program.line(assertion)), "goal": goal, "output": bindings_as_json(output),
    });
    if let Some(assertion) = assertion.filter(|assertion| assertion.file != FileId::ROOT) {
        row["file"] = input.name_of(assertion.file).into();
    }
    row
}
