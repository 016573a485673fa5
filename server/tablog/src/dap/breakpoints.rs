//! The breakpoints that the editor has set, which it may do before there is a program.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tablog_analysis::{Program, StatementId};
use tablog_engine::Breakpoints;
use tablog_ide::stepping::breakable_name;

use super::client::Client;
use super::launch;
use crate::files::identity;

#[derive(Default)]
pub struct Wanted {
    /// Lines count from 1.
    lines: FxHashMap<PathBuf, Vec<usize>>,
    names: Vec<String>,
}

/// Counted from 1.
pub fn lines_of(program: &Program, id: StatementId) -> RangeInclusive<usize> {
    let end = program.locate(id, program.statement(id).span).span.end;
    program.line(id)..=program.file(id.file).source.rope().byte_to_line(end as usize) + 1
}

/// The statements on a line, or else on the next line that has any.
fn statements_at(program: &Program, path: &Path, line: usize) -> Vec<StatementId> {
    let ids = program.logics().map(|(id, _)| id).filter(|id| program.file(id.file).path.as_deref() == Some(path));
    let mut later = ids.skip_while(|&id| *lines_of(program, id).end() < line).peekable();
    let first = later.peek().map_or(line, |&id| program.line(id).max(line));
    later.take_while(|&id| program.line(id) <= first).collect()
}

impl Wanted {
    /// Answers `setBreakpoints`.
    pub fn set_lines(
        &mut self,
        arguments: &Value,
        client: &Client,
        program: Option<&Program>,
    ) -> Result<Value, String> {
        let written = arguments["source"]["path"].as_str().ok_or("the source has no path; save the file first")?;
        let path = identity(&client.own_path(written));
        let given = arguments["breakpoints"].as_array().into_iter().flatten().map(|breakpoint| &breakpoint["line"]);
        let lines: Vec<usize> = given.map(|line| client.own_line(line.as_u64().unwrap_or(0) as usize)).collect();
        let alone = program.is_none().then(|| launch::open(&path).ok()).flatten();
        let verdict = |&line: &usize| {
            let first =
                program.or(alone.as_ref()).and_then(|it| Some(it.line(*statements_at(it, &path, line).first()?)));
            match first {
                Some(line) => json!({"verified": true, "line": client.line(line)}),
                None => json!({"verified": false, "message": "this program has no assertion here or below"}),
            }
        };
        let verdicts: Vec<Value> = lines.iter().map(verdict).collect();
        self.lines.insert(path, lines);
        Ok(json!({"breakpoints": verdicts}))
    }

    /// Answers `setFunctionBreakpoints`.
    pub fn set_names(&mut self, arguments: &Value, program: Option<&Program>) -> Value {
        let given = arguments["breakpoints"].as_array().into_iter().flatten();
        self.names = given.map(|breakpoint| breakpoint["name"].as_str().unwrap_or_default().to_owned()).collect();
        let verdict = |name: &String| match program.map(|program| breakable_name(program, name)) {
            Some(Err(message)) => json!({"verified": false, "message": message}),
            _ => json!({"verified": true}),
        };
        json!({"breakpoints": self.names.iter().map(verdict).collect::<Vec<_>>()})
    }

    /// A goal that has one is among the assertions.
    pub fn resolved(&self, program: &Program) -> Breakpoints {
        let lines = self.lines.iter().flat_map(|(path, lines)| lines.iter().map(move |&line| (path, line)));
        Breakpoints {
            assertions: lines.flat_map(|(path, line)| statements_at(program, path, line)).collect(),
            names: self.names.iter().filter_map(|name| breakable_name(program, name).ok()).collect(),
        }
    }
}
