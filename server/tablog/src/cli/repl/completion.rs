//! What Tab offers.

use std::sync::Arc;

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::{Context, Helper};
use tablog_analysis::{LibraryModule, Program};
use tablog_ide::stepping;
use tablog_syntax::SYMBOL_NAMES;

use super::command::{self, Command, Line};

#[derive(Default)]
pub struct Completions {
    pub program: Option<Arc<Program>>,
    pub is_stepping: bool,
    files: FilenameCompleter,
}

impl Completer for Completions {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..position].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'');
        let word = line[before.len()..position].to_lowercase();
        if let Some(before) = before.strip_suffix('\\') {
            let symbols = SYMBOL_NAMES.iter().filter(|(names, _)| names.iter().any(|name| name.starts_with(&word)));
            let exact = SYMBOL_NAMES.iter().filter(|(names, _)| names.contains(&word.as_str()));
            let found: Vec<_> = if exact.clone().next().is_some() { exact.collect() } else { symbols.collect() };
            return Ok((before.len(), found.into_iter().map(|(_, symbol)| (*symbol).to_owned()).collect()));
        }
        if command::split(before).0.eq_ignore_ascii_case("use") && !self.is_stepping {
            let (start, files) = self.files.complete_path(line, position)?;
            let in_library = LibraryModule::all().iter().map(|module| module.name().to_owned());
            let in_library = in_library.filter(|name| name.starts_with(&line[start..position]));
            return Ok((start, in_library.chain(files.into_iter().map(|file| file.replacement)).collect()));
        }
        let takes_file =
            matches!(Line::parse(before), Ok(Line::Command(Command::Read | Command::Write | Command::Echo, _)));
        if takes_file && !self.is_stepping {
            let (start, files) = self.files.complete_path(line, position)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        let mut all: Vec<&str> = match (before.trim().is_empty(), self.is_stepping) {
            (true, true) => stepping::complete("").collect(),
            (true, false) => command::words().collect(),
            (false, _) => Vec::new(),
        };
        all.extend(self.program.iter().flat_map(|program| program.names().filter_map(|name| program.spelling(name))));
        all.retain(|candidate| candidate.to_lowercase().starts_with(&word));
        all.sort_unstable();
        all.dedup();
        Ok((before.len(), all.into_iter().map(str::to_owned).collect()))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}
impl Helper for Completions {}
