//! Stepping through a derivation with typed commands, for the dialogue, the debugger's console and Neovim.

mod command;
mod reach;

use std::sync::Arc;

use tablog_analysis::{Goal, Program, StatementId};
use tablog_engine::{Alternative, Ancestor, Arrival, Driver, Limits, Move, Quota, Search, Stepper};
use tablog_syntax::{ItemKind, Name};

pub use self::command::{COMMANDS, Command, Wanted, complete};
pub use self::reach::Reach;
use crate::goal_result::Budget;
use crate::tableau::{Layout, Placer, Tableau};
use crate::text::{counted, place_of, shortened, visible};

const MOST_LINES_OF_A_ROW: usize = 12;
const MOST_LISTED: usize = 8;
const LONGEST_HEAD: usize = 60;
/// A side goal is answered at once, so it gets little time.
const SIDE_GOAL_SLICES: u64 = 300;
const SIDE_GOAL_ANSWERS: usize = 10;
const SIDE_GOAL_LIMITS: Limits =
    Limits { steps: Some(1_000_000), memory_bytes: 128 << 20, printed_bytes: 2_000, collects_always: false };

pub struct Walk {
    pub stepper: Stepper,
    pub program: Arc<Program>,
    pub goal: Goal,
    pub place: Placer,
    budget: Budget,
    enters_library: bool,
}

pub enum Reply {
    /// The stepper has begun a move.
    Moving(Move),
    Lines(Vec<String>),
    Quit,
}

impl Walk {
    /// `None` if the goal has an error.
    pub fn new(program: Arc<Program>, goal: Goal, budget: Budget) -> Option<Walk> {
        let stepper = Stepper::new(program.clone(), &goal, budget.limits)?;
        Some(Walk { stepper, program, goal, place: place_of, budget, enters_library: false })
    }

    /// The error says what is wrong with the line.
    pub fn obey(&mut self, line: &str) -> Result<Reply, String> {
        let variable = |error| self.value_of(line.trim()).map(|_| Command::Evaluate(line)).ok_or(error);
        Ok(match Command::parse(line).or_else(variable)? {
            Command::Move(wanted) => {
                self.stepper.begin(wanted);
                Reply::Moving(wanted)
            }
            Command::Library => {
                self.toggle_library();
                self.stepper.begin(Move::ToRow(0));
                Reply::Moving(Move::ToRow(0))
            }
            Command::Show => Reply::Lines(self.details()),
            Command::Break(wanted) => Reply::Lines(vec![self.add_breakpoint(wanted)?]),
            Command::Clear => {
                self.stepper.breakpoints = Default::default();
                Reply::Lines(vec!["there are no breakpoints now".to_owned()])
            }
            Command::Evaluate(goal) => Reply::Lines(self.side_goal(goal)?),
            Command::Help => Reply::Lines(COMMANDS.iter().map(|(form, what)| format!("{form:<14}{what}")).collect()),
            Command::Quit => Reply::Quit,
        })
    }

    /// Has steps stop inside the library, or pass over it again. That changes the rows, so the walk starts over.
    pub fn toggle_library(&mut self) {
        self.enters_library ^= true;
        let start = if self.enters_library { Stepper::entering_library } else { Stepper::new };
        if let Some(mut stepper) = start(self.program.clone(), &self.goal, self.budget.limits) {
            stepper.breakpoints = std::mem::take(&mut self.stepper.breakpoints);
            self.stepper = stepper;
        }
    }

    fn add_breakpoint(&mut self, wanted: Wanted) -> Result<String, String> {
        match wanted {
            Wanted::Line(line) => {
                let mut assertions = self.program.statements().filter(|(_, it)| it.kind == ItemKind::Assertion);
                let found = assertions.find(|&(id, _)| id.file.0 == 0 && self.program.line(id) == line);
                let (id, _) = found.ok_or("no assertion starts there; give the number of one, or a name")?;
                Reach::of(&self.program, &self.goal).check_statement(id)?;
                self.stepper.breakpoints.assertions.insert(id);
                Ok(format!("it stops at each row of {}", (self.place)(&self.program, id)))
            }
            Wanted::Name(written) => {
                let name = breakable_name(&self.program, written)?;
                Reach::of(&self.program, &self.goal).check_name(&name)?;
                self.stepper.breakpoints.names.insert(name);
                Ok(format!("it stops at each row of `{written}`"))
            }
        }
    }

    /// The current row, as in a tableau of so many columns.
    pub fn row(&self, width: usize) -> Vec<String> {
        let row = &self.stepper.current().row;
        let layout = Layout::filling(width, row.number.to_string().len().max(3), MOST_LINES_OF_A_ROW);
        Tableau::starting_at(&self.program, layout, row.number).with_places(self.place).lines(row)
    }

    /// What there is to say about a move, besides the row that it has ended at.
    pub fn news(&self, arrival: Arrival) -> Option<String> {
        let answer = self.stepper.current().answer.as_ref().map(|answer| visible(&answer.to_string()).into_owned());
        match arrival {
            Arrival::Exhausted => Some("this is the last row: nothing is left to try, but to go back".to_owned()),
            Arrival::Stopped(limit) => {
                Some(format!("this is the last row: the search {}", self.budget.describe(limit)))
            }
            _ if answer.is_some() => answer.map(|answer| format!("an answer: {answer}")),
            Arrival::Breakpoint => Some("a breakpoint".to_owned()),
            Arrival::Paused => Some("paused".to_owned()),
            Arrival::Moved => None,
        }
    }

    /// The assertion's variables, the waiting tests, the ancestors and the alternatives.
    pub fn details(&self) -> Vec<String> {
        let stop = self.stepper.current();
        let ancestors: Vec<&Ancestor> = stop.ancestors.iter().filter(|it| it.row != stop.row.number).collect();
        let ancestor_count = (stop.depth as usize).saturating_sub(1);
        let describe = |it: &&Ancestor| format!("row {}: {}", it.row, self.ancestor(it));
        let variables = stop.variables.iter().map(|(name, value)| format!("{name} = {value}"));
        let lists: [(&str, Vec<String>, usize); 4] = [
            ("The assertion's variables", variables.collect(), stop.variables.len()),
            ("Waiting", stop.waiting.clone(), stop.waiting.len()),
            ("Needed for", ancestors.iter().map(describe).collect(), ancestor_count),
            ("Alternatives", stop.alternatives.iter().map(|it| self.alternative(it)).collect(), stop.alternative_count),
        ];
        let mut lines = Vec::new();
        for (title, items, count) in lists.into_iter().filter(|(_, items, _)| !items.is_empty()) {
            lines.push(title.to_owned());
            lines.extend(items.iter().take(MOST_LISTED).map(|item| format!("  {}", visible(item))));
            lines.extend((count > MOST_LISTED).then(|| format!("  and {} more", count - MOST_LISTED)));
        }
        lines.extend((stop.alternative_count == 0).then(|| "No alternative is open".to_owned()));
        lines
    }

    pub fn ancestor(&self, Ancestor { name, assertion, .. }: &Ancestor) -> String {
        let spelling = self.program.spelling(name).unwrap_or(name.as_str());
        assertion.map_or_else(|| format!("{spelling}, from a table"), |id| self.assertion(id))
    }

    pub fn alternative(&self, Alternative { row, assertion, is_table }: &Alternative) -> String {
        let what = match assertion {
            Some(id) => self.assertion(*id),
            None if *is_table => "the next answer of a table".to_owned(),
            None => "another case of a `∨`, an `if` or a test".to_owned(),
        };
        format!("from row {row}: {what}")
    }

    fn assertion(&self, id: StatementId) -> String {
        let text = tablog_syntax::on_one_line(&shortened(
            self.program.statement(id).body.text(self.program.block(id).text()),
            8 * LONGEST_HEAD,
        ));
        format!("{} ({})", shortened(&text, LONGEST_HEAD), (self.place)(&self.program, id))
    }

    /// Answers a goal of its own, or gives the value of a variable of the current row.
    pub fn side_goal(&self, text: &str) -> Result<Vec<String>, String> {
        if let Some(value) = self.value_of(text.trim().trim_end_matches('.')) {
            return Ok(vec![visible(value).into_owned()]);
        }
        let (goal, diagnostics) = self.program.read_goal(text);
        if goal.tree().is_none() {
            return Err(diagnostics.into_iter().next().map(|error| error.message).unwrap_or_default());
        }
        let quota = Quota { answers: Some(SIDE_GOAL_ANSWERS), slices: Some(SIDE_GOAL_SLICES) };
        let mut driver = Driver::new(Search::new(self.program.clone(), &goal, SIDE_GOAL_LIMITS), quota);
        let mut lines: Vec<_> = driver.by_ref().map(|answer| format!("⇒ {}", visible(&answer.to_string()))).collect();
        let outcome = driver.outcome();
        match (outcome.exhausted, lines.len()) {
            (true, 0) => lines.push(format!("⇒ {}", outcome.status.as_str())),
            (true, _) => {}
            (false, SIDE_GOAL_ANSWERS) => lines.push("there may be more".to_owned()),
            (false, _) => {
                lines.push(format!("stopped after {}; a side goal gets no more", counted(outcome.steps, "step")))
            }
        }
        Ok(lines)
    }

    /// Of the assertion's variable, or else of the goal's.
    pub fn value_of(&self, variable: &str) -> Option<&str> {
        let (stop, wanted) = (self.stepper.current(), Name::new(variable));
        stop.variables.iter().chain(&stop.row.output).find(|(name, _)| Name::new(name) == wanted).map(|(_, it)| &**it)
    }
}

/// The error says why no step can have this name.
pub fn breakable_name(program: &Program, written: &str) -> Result<Name, String> {
    let name = program.resolved(&Name::new(written.trim())).clone();
    match program.arities(&name).is_empty() && !program.is_closed(&name) {
        true => Err(format!("no assertion defines `{written}`; give the name of a function or a predicate")),
        false => Ok(name),
    }
}
