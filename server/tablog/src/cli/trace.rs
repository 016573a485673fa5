//! `tablog trace`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use tablog_analysis::{FileId, Goal};
use tablog_engine::{Counterexample, Limit, Row, Status, TraceEvent, TraceOptions, Tracer};
use tablog_ide::goal_result::Budget;
use tablog_ide::markup::{Format, Markup};
use tablog_ide::tableau::{Layout, Tableau, proof_lines};
use tablog_ide::text::counted;
use tablog_ide::why_not::{Quantified, WhyNot};

use super::input::Input;
use super::run::{bindings_as_json, search};
use super::supervisor::{Supervisor, describe_stop, interruption};
use super::{Ending, Error, RunOptions, output, parse_count, report};
use crate::project::Project;

/// For output that goes to no terminal.
const DEFAULT_WIDTH: usize = 100;
const MOST_LINES_OF_A_ROW: usize = 12;
const MOST_PROOF_STEPS: usize = 100_000;
/// A derivation of up to so many rows gets columns that fit it. A longer one is printed as it comes.
const ROWS_TO_FIT: usize = 100;

#[derive(Args)]
pub struct Options {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// The goal to derive
    #[arg(long, allow_hyphen_values = true)]
    goal: String,
    /// Stop after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value = "10,000", value_parser = parse_count)]
    steps: u64,
    /// Show the proof as a tree, without the dead ends
    #[arg(long)]
    tree: bool,
    /// Give each step inside the library a row of its own
    #[arg(long)]
    library: bool,
    /// Derive the tabled answer of this row; more numbers go on into that derivation
    #[arg(long, value_name = "ROW", value_delimiter = ',')]
    open: Vec<u64>,
    #[command(flatten)]
    run: RunOptions,
}

/// What is said of a derivation that reaches no answer.
struct NoAnswer {
    status: Status,
    limit: Option<Limit>,
    /// The status, or how the search was stopped.
    verdict: String,
    reason: String,
}

pub fn main(options: &Options) -> Result<Ending, Error> {
    let input = Input::open(&options.file, &mut Project::default())?;
    let program_ending = report::program_problems(&input)?;
    let (goal, goal_ending) = report::read_goal(&input, &options.goal)?;
    let budget = options.run.budget(options.steps, Some(1));
    let tree = TraceOptions { skipped_rows: 1..u64::MAX, proof_steps: MOST_PROOF_STEPS, ..TraceOptions::default() };
    if let Some(tracer) = Tracer::new(
        input.program.clone(),
        &goal,
        budget.limits,
        if options.tree { tree } else { TraceOptions::default() },
    ) {
        let tracer = if options.library { tracer.unfolding_library() } else { tracer };
        let (tracer, supervisor) = (tracer.opening(&options.open), Supervisor::start(&budget));
        let mut rows = Rows { tracer, supervisor, ahead: None, end: TraceEvent::Working };
        rows.ahead = rows.next();
        if rows.ahead.is_none() && rows.end == TraceEvent::Exhausted {
            return Err(Error::Call("--open needs the number of a `table` row whose answer is true".to_owned()));
        }
        let width =
            terminal_size::terminal_size_of(io::stdout()).map_or(DEFAULT_WIDTH, |(width, _)| usize::from(width.0));
        let mut printer = Printer {
            input: &input,
            goal,
            budget,
            rows,
            width: if options.run.json { usize::MAX } else { width },
            has_rows: !options.tree,
        };
        match (options.tree, options.run.json) {
            (true, json) => printer.tree(json)?,
            (false, true) => printer.rows_as_json()?,
            (false, false) => printer.rows_for_people()?,
        }
    }
    Ok(program_ending.max(goal_ending).max(interruption()))
}

struct Rows {
    tracer: Tracer,
    supervisor: Supervisor,
    ahead: Option<Row>,
    end: TraceEvent,
}

impl Iterator for Rows {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        let mut row = self.ahead.take();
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

struct Printer<'a> {
    input: &'a Input,
    goal: Goal,
    budget: Budget,
    rows: Rows,
    width: usize,
    has_rows: bool,
}

impl Printer<'_> {
    fn rows_for_people(&mut self) -> io::Result<()> {
        let mut out = output::results();
        let first: Vec<Row> = self.rows.by_ref().take(ROWS_TO_FIT).collect();
        let layout = match first.len() {
            ROWS_TO_FIT => Layout::filling(
                self.width,
                self.budget.limits.steps.map_or(7, |steps| steps.to_string().len()),
                MOST_LINES_OF_A_ROW,
            ),
            _ => Layout::fitting(&first, self.width, MOST_LINES_OF_A_ROW),
        };
        let mut tableau = Tableau::new(&self.input.program, layout);
        for row in first.into_iter().chain(&mut self.rows) {
            writeln!(out, "{}", tableau.lines(&row).join("\n"))?;
        }
        self.no_answer()?.map_or(Ok(()), |end| writeln!(out, "\n{}", end.for_people()))
    }

    /// Every line is a row, so the last one also says why there is no answer.
    fn rows_as_json(&mut self) -> io::Result<()> {
        let mut out = output::results();
        let mut last = Value::Null;
        for row in &mut self.rows {
            let previous = std::mem::replace(&mut last, row_as_json(self.input, row));
            if !previous.is_null() {
                writeln!(out, "{previous}")?;
            }
        }
        if let Some(end) = self.no_answer()? {
            end.add_to(&mut last);
        }
        writeln!(out, "{last}")
    }

    fn tree(&mut self, json: bool) -> io::Result<()> {
        let (mut out, program) = (output::results(), &self.input.program);
        self.rows.by_ref().for_each(drop);
        if let Some(end) = self.no_answer()? {
            let mut object = json!({});
            end.add_to(&mut object);
            return writeln!(out, "{}", if json { object.to_string() } else { end.for_people() });
        }
        let (steps, left_out) = self.rows.tracer.proof();
        if json {
            let mut objects = steps.iter().map(
                |step| json!({"depth": step.depth, "line": program.line(step.assertion), "instance": step.instance, "rule": step.rule.as_str()}),
            );
            return objects.try_for_each(|object| writeln!(out, "{object}"));
        }
        proof_lines(program, &steps, self.width).iter().try_for_each(|line| writeln!(out, "{line}"))?;
        match (steps.len(), left_out) {
            (0, _) => writeln!(out, "; it holds without any assertion"),
            (_, 0) => Ok(()),
            _ => writeln!(out, "; and {}", counted(left_out as u64, "more step")),
        }
    }

    /// It is found by deriving the negation.
    fn counterexample(&self) -> Option<Counterexample> {
        let (skipped_rows, first_explained_failure) = (1..u64::MAX, u64::MAX);
        let options = TraceOptions { refute: true, skipped_rows, first_explained_failure, ..TraceOptions::default() };
        let tracer = Tracer::new(self.input.program.clone(), &self.goal, self.budget.limits, options)?;
        let mut rows =
            Rows { tracer, supervisor: Supervisor::start(&self.budget), ahead: None, end: TraceEvent::Working };
        rows.by_ref().for_each(drop);
        rows.tracer.counterexample().filter(|_| rows.end == TraceEvent::Proved).cloned()
    }

    fn no_answer(&mut self) -> io::Result<Option<NoAnswer>> {
        let (status, limit, recurrence) = match self.rows.end {
            TraceEvent::Stopped(limit @ (Limit::Steps | Limit::Time | Limit::Memory)) => {
                (Status::Limit, Some(limit), self.rows.tracer.recurrence())
            }
            TraceEvent::Stopped(limit) => (Status::Limit, Some(limit), None),
            TraceEvent::Exhausted => {
                (search(self.input, &self.goal, &self.budget, |_| Ok(()))?.outcome().status, None, None)
            }
            _ => return Ok(None),
        };
        let counterexample = (status == Status::False).then(|| self.counterexample()).flatten();
        let quantified =
            Quantified { counterexample: counterexample.as_ref(), values: self.rows.tracer.values_at_dead_end() };
        let dead_end = self.rows.tracer.dead_end().filter(|_| limit.is_none());
        let mut reason = Markup::new(Format::Plain).with_width(self.width);
        WhyNot {
            program: &self.input.program,
            goal: &self.goal,
            dead_end,
            recurrence: recurrence.as_ref(),
            shows_its_rows: self.has_rows,
        }
        .explain_with(if limit.is_none() { quantified } else { Quantified::default() }, &mut reason);
        let verdict = limit.map_or_else(|| status.as_str().to_owned(), |limit| describe_stop(&self.budget, limit));
        Ok(Some(NoAnswer { status, limit, verdict, reason: reason.finish() }))
    }
}

impl NoAnswer {
    fn for_people(&self) -> String {
        format!("⇒ {}\n{}", self.verdict, self.reason).trim_end().to_owned()
    }

    fn add_to(&self, object: &mut Value) {
        object["status"] = self.status.as_str().into();
        object["why_not"] = if self.reason.is_empty() { &*self.verdict } else { &*self.reason }.into();
        if let Some(limit) = self.limit {
            object["limit"] = limit.as_str().into();
        }
    }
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
