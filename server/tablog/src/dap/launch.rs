//! Opens the program and the goal that `launch` names.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use tablog_analysis::{Goal, Program};
use tablog_engine::Limits;
use tablog_ide::goal_result::Budget;
use tablog_ide::stepping::Walk;

use super::client::Client;
use crate::files::load_named;
use crate::project::{Buffers, Project};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    pub program: String,
    goal: Option<String>,
    /// Without `goal`: the goal on this line or the next after it, or else the last.
    line: Option<usize>,
    #[serde(default)]
    pub stop_on_entry: bool,
    #[serde(default)]
    pub no_debug: bool,
    /// Whether Step Into stops inside the library.
    #[serde(default)]
    library: bool,
    steps: Option<u64>,
    /// In MiB.
    memory: Option<usize>,
}

pub fn open(path: &Path) -> Result<Program, String> {
    let (mut project, buffers) = (Project::of_editor(), Buffers::default());
    let mut loader = project.loader(&buffers);
    let (identity, source) = load_named(&mut loader, path)?;
    Ok(Program::new(Some(identity), source, &mut loader, None))
}

impl Launch {
    /// The program's errors are printed, and it runs without their items.
    pub fn start(&self, client: &mut Client) -> Result<Walk, String> {
        let program = Arc::new(open(&client.note_path(&self.program))?);
        for error in program.errors() {
            let file = tablog_ide::text::file_name(&program, error.location.file).unwrap_or_default();
            let line = program.file(error.location.file).source.rope().byte_to_line(error.location.span.start as usize);
            client.print("stderr", &format!("{file}:{}: error: {}", line + 1, error.message));
        }
        let goal = self.goal(&program, client)?;
        let usual = Limits::default();
        let limits = Limits {
            steps: self.steps.map_or(usual.steps, |steps| (steps > 0).then_some(steps)),
            memory_bytes: self.memory.map_or(usual.memory_bytes, |memory| memory.max(1).saturating_mul(1 << 20)),
            printed_bytes: 1 << 16,
            ..usual
        };
        let text = goal.text();
        let mut walk = Walk::new(program, goal, Budget { limits, time: None, answers: None })
            .ok_or_else(|| format!("the goal `{text}` has an error; mend it first"))?;
        if self.library {
            walk.toggle_library();
        }
        Ok(walk)
    }

    fn goal(&self, program: &Program, client: &Client) -> Result<Goal, String> {
        if let Some(text) = self.goal.as_ref().filter(|text| !text.trim().is_empty()) {
            let (goal, diagnostics) = program.read_goal(text);
            if let (None, Some(error)) = (goal.tree(), diagnostics.first()) {
                return Err(format!("the goal cannot be read: {}", error.message));
            }
            // One of the file's has a place to show.
            return Ok(program.goals().find(|written| written.text() == goal.text()).unwrap_or(goal));
        }
        let line = client.own_line(self.line.unwrap_or(0));
        let ends_before =
            |goal: &Goal| goal.id.is_some_and(|id| super::breakpoints::lines_of(program, id).end() < &line);
        let goal = program.goals().find(|goal| !ends_before(goal)).or_else(|| program.goals().last());
        goal.ok_or_else(|| "there is no goal; write a line `;? formula.` in the file, or give `goal`".to_owned())
    }
}
