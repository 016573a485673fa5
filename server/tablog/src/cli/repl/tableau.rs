//! One program of the dialogue: its declarations, and its numbered entries.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_analysis::{Diagnostic, FileId, Program, StatementId};
use tablog_ide::text::place_of;
use tablog_syntax::{Source, Span};

use super::modules::ModuleFiles;

pub struct Tableau {
    pub name: String,
    pub entries: Vec<Entry>,
    /// Each with its `declare`, or its `use`.
    pub declarations: Vec<Entry>,
    /// The files whose items it has.
    pub files: FxHashSet<PathBuf>,
    pub modules: ModuleFiles,
    /// The messages of the warnings that have been shown.
    pub warned: FxHashSet<String>,
    /// The last that was made, and its text.
    made: Option<(Arc<Program>, String)>,
}

#[derive(Clone)]
pub struct Entry {
    /// On one line, and without its period.
    pub text: String,
    pub is_goal: bool,
    pub is_typed: bool,
}

/// `A3`, as entry 3 is line 3 of the program. In a module it is `lists.tablog:12`.
pub fn label_of(program: &Program, assertion: StatementId) -> String {
    match assertion.file {
        FileId::ROOT => format!("A{}", program.line(assertion)),
        _ => place_of(program, assertion),
    }
}

impl Tableau {
    pub fn new(name: &str) -> Tableau {
        let (entries, declarations, files, modules, warned, made) = Default::default();
        Tableau { name: name.to_owned(), entries, declarations, files, modules, warned, made }
    }

    /// Each entry is on the line of its number, and the declarations come after them.
    pub fn program(&mut self) -> Arc<Program> {
        let entries =
            self.entries.iter().flat_map(|entry| [if entry.is_goal { ";? " } else { "" }, &entry.text, ".\n"]);
        let text: String = entries.chain(self.declarations.iter().flat_map(|line| [&line.text, "\n"])).collect();
        let previous = match &self.made {
            Some((program, made_from)) if *made_from == text => return program.clone(),
            made => made.as_ref().map(|(program, _)| &**program),
        };
        let mut source = previous.map_or_else(Source::default, |program| program.file(FileId::ROOT).source.clone());
        source.replace(&text);
        let program = Arc::new(Program::new(None, source, &mut self.modules, previous));
        self.made.insert((program, text)).0.clone()
    }

    /// Whether it has a module that is a file of the user's.
    pub fn uses_a_file(&mut self) -> bool {
        let program = self.program();
        (1..program.files().len() as u32).any(|file| !program.is_library(FileId(file)))
    }

    /// Has its modules read again.
    pub fn forget_program(&mut self) {
        self.made = None;
    }

    /// `A3 p(1)`, for an index into the entries.
    pub fn listed(&self, index: usize) -> String {
        format!("{} {}", self.label(index), self.entries[index].text)
    }

    pub fn label(&self, index: usize) -> String {
        format!("{}{}", if self.entries[index].is_goal { 'G' } else { 'A' }, index + 1)
    }

    /// `None` if the entry has an error.
    pub fn statement(&mut self, index: usize) -> Option<StatementId> {
        let program = self.program();
        let start = program.file(FileId::ROOT).source.rope().line_to_byte(index);
        let mut near = program.statements_near(Span::new(start, start)).map(|(id, _)| id);
        near.find(|&id| program.line(id) == index + 1).filter(|&id| program.logic(id).is_some())
    }

    /// The entries that define something that one uses.
    pub fn used_by(&mut self, index: usize) -> Vec<usize> {
        let program = self.program();
        let Some(logic) = self.statement(index).and_then(|id| program.logic(id)) else { return Vec::new() };
        let calls = logic.tree.nodes().filter(|&node| !logic.is_head(node));
        let called: FxHashSet<_> =
            calls.filter_map(|node| Some((logic.tree.kind(node).name()?, logic.tree.children(node).len()))).collect();
        let clauses = called.into_iter().flat_map(|(name, arity)| program.clauses(name, arity));
        let clauses = clauses.filter(|clause| clause.assertion.file == FileId::ROOT);
        let mut used: Vec<usize> = clauses.map(|clause| program.line(clause.assertion) - 1).collect();
        used.sort_unstable();
        used.dedup();
        used
    }
}

/// Counted from 0, as the entries are. One in a module is on the line of the `use`.
pub fn line_of(program: &Program, diagnostic: &Diagnostic) -> usize {
    let places = std::iter::successors(Some(diagnostic.location), |place| program.file(place.file).read_at);
    let start = places.last().unwrap_or(diagnostic.location).span.start;
    program.file(FileId::ROOT).source.rope().byte_to_line(start as usize)
}
