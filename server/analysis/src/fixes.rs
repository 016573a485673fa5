//! Edits to a program's text, and trying them out. This layer does not know which rule asks.

mod block_comments;
pub(crate) mod completion;
pub(crate) mod existential;
pub(crate) mod repair;

use std::path::{Path, PathBuf};

use tablog_syntax::{Certainty, Declaration, Name, Placed, Source, Span, lines};

use crate::pinned::Found;
use crate::{Category, Diagnostic, FileId, LoadError, Loader, Location, Logic, NoFiles, NodeId, Program, StatementId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// They do not overlap.
    pub edits: Vec<Edit>,
    /// `tablog check --fix` applies only what is sure.
    pub certainty: Certainty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub location: Location,
    pub text: String,
}

impl Fix {
    pub(crate) fn guess(title: impl Into<String>, edits: Vec<Edit>) -> Fix {
        Fix { title: title.into(), edits, certainty: Certainty::Guess }
    }

    pub(crate) fn sure(self) -> Fix {
        Fix { certainty: Certainty::Sure, ..self }
    }
}

impl Edit {
    pub fn new(location: Location, text: impl Into<String>) -> Edit {
        Edit { location, text: text.into() }
    }
}

impl Program {
    /// This program after some edits. Insertions at one place keep their order.
    pub fn edited(&self, edits: &[Edit]) -> Program {
        let mut sources: Vec<Source> = self.files().iter().map(|file| file.source.clone()).collect();
        let file = |edit: &Edit| self.first_copy(edit.location.file);
        let mut edits: Vec<&Edit> = edits.iter().collect();
        edits.sort_by_cached_key(|edit| (file(edit), edit.location.span));
        for edits in edits.chunk_by(|a, b| file(a) == file(b)) {
            apply(&mut sources[file(edits[0])], edits);
        }
        let (path, source) = (self.file(FileId::ROOT).path.clone(), sources[0].clone());
        Program::new(path, source, &mut Replay { program: self, sources }, Some(self))
    }

    /// A file that is both read and used is in the program twice.
    fn first_copy(&self, file: FileId) -> usize {
        self.files().iter().position(|other| other.path == self.file(file).path).unwrap_or(file.0 as usize)
    }

    /// The statement and node that a diagnostic is about.
    pub(crate) fn subject_of(&self, diagnostic: &Diagnostic) -> Option<(StatementId, &Logic, NodeId)> {
        let id = diagnostic.subject.statement?;
        Some((id, self.logic(id)?, diagnostic.subject.node?))
    }

    pub(crate) fn edit_in(&self, id: StatementId, span: Span, text: impl Into<String>) -> Edit {
        Edit::new(self.locate(id, span), text)
    }

    pub(crate) fn parentheses(&self, id: StatementId, span: Span) -> Vec<Edit> {
        vec![self.edit_in(id, span.before(), "("), self.edit_in(id, span.after(), ")")]
    }

    /// Adds names to the file's last plain declaration of their category, or else on a new line.
    pub fn declare(&self, file: FileId, category: Category, names: &[&str]) -> Edit {
        let is_plain = |declaration: &&Declaration| {
            Category::of_kind(declaration.kind) == Some(category)
                && declaration.operator.is_none()
                && declaration.sort.is_none()
        };
        let blocks =
            self.declaring.iter().filter(|(other, placed)| *other == file && placed.block.command_errors().is_empty());
        let last_name = blocks.rev().find_map(|(_, placed)| {
            Some(placed.block.declarations().iter().rfind(is_plain)?.names.last()?.span.shifted(placed.start))
        });
        let (keyword, list) = (category.keyword(), names.join(" "));
        let has_option_word = matches!(category, Category::Function | Category::Predicate)
            && names.iter().any(|name| Declaration::is_option(name));
        match last_name {
            _ if has_option_word => self.new_declaration(file, &format!("declare {keyword} ({list})")),
            Some(span) => Edit::new(Location { file, span: span.after() }, format!(" {list}")),
            None => self.new_declaration(file, &format!("declare {keyword} {list}")),
        }
    }

    pub fn declare_variable(&self, file: FileId, name: &str, sort: Option<&Name>) -> Edit {
        match sort.map(|sort| self.spelling(sort).unwrap_or(sort.as_str())) {
            Some(sort) => self.new_declaration(file, &format!("declare var {name} : {sort}")),
            None => self.declare(file, Category::Variable, &[name]),
        }
    }

    /// Puts a line under the declarations and imports at the top of a file, or else under its opening comment.
    pub(crate) fn new_declaration(&self, file: FileId, line: &str) -> Edit {
        let source = &self.file(file).source;
        let is_command = |placed: &&Placed| placed.has_declarations() || placed.has_imports();
        let heading = || {
            let text = source.blocks().first()?.block.text();
            let mut comments = lines(text)
                .take_while(|(_, line)| line.trim().is_empty() || (line.starts_with(';') && !line.starts_with(";?")));
            comments.find(|(_, line)| line.trim().is_empty()).map(|(offset, line)| offset + line.len())
        };
        let commands = source.blocks().iter().take_while(is_command).last();
        let offset =
            commands.map(|placed| placed.start as usize + placed.block.text().len()).or_else(heading).unwrap_or(0);
        self.insert_lines(file, offset, &[line.to_owned()])
    }

    /// Puts a `use` under the last one at the top of a file, or else above its declarations.
    pub fn use_module(&self, file: FileId, module: &str) -> Edit {
        let (source, line) = (&self.file(file).source, format!("use {module}"));
        let commands = || source.blocks().iter().take_while(|placed| placed.has_declarations() || placed.has_imports());
        let line_at = |placed: &Placed, span: Span| source.rope().byte_to_line((placed.start + span.start) as usize);
        let under_uses = commands().filter_map(|placed| Some(line_at(placed, placed.block.uses().last()?.span) + 1));
        let first =
            commands().next().and_then(|placed| Some(line_at(placed, placed.block.declarations().first()?.span)));
        match under_uses.last().or(first) {
            Some(number) => self.insert_lines(file, source.rope().line_to_byte(number), &[line]),
            None => self.new_declaration(file, &line),
        }
    }

    /// Puts lines under the last line of a statement, and under its pinned result if it has one.
    pub(crate) fn lines_after(&self, id: StatementId, lines: &[String]) -> Edit {
        let block_end = self.locate(id, Span::new(0, self.block(id).text().len())).span.end;
        self.insert_lines(id.file, block_end as usize, lines)
    }

    /// `offset` is the start of a line, or the end of the file.
    pub(crate) fn insert_lines(&self, file: FileId, offset: usize, lines: &[String]) -> Edit {
        let source = &self.file(file).source;
        let is_line_open = offset > 0 && !matches!(source.rope().byte(offset - 1), b'\n' | b'\r');
        let lines = is_line_open.then_some("").into_iter().chain(lines.iter().map(String::as_str));
        Edit::new(
            Location { file, span: Span::new(offset, offset) },
            lines.flat_map(|line| [line, source.line_break()]).collect::<String>(),
        )
    }

    /// Up to `count` variables for a new assertion, and the edit that declares those that are new.
    pub(crate) fn spare_variables(&self, file: FileId, count: usize) -> (Vec<String>, Option<Edit>) {
        let usual = ["x", "y", "z", "u", "v", "w"]
            .map(str::to_owned)
            .into_iter()
            .chain((1..).map(|number| format!("x{number}")));
        let is_free = |name: &String| {
            self.category(self.resolved(&Name::new(name))).is_none_or(|category| category == Category::Variable)
                && self.sort_of(name).is_none()
        };
        let chosen: Vec<String> = usual.filter(is_free).take(count).collect();
        let spelled = |name: &String| {
            let name = Name::new(name);
            self.category(&name).and(self.spelling(&name)).map(str::to_owned)
        };
        let new: Vec<&str> = chosen.iter().filter(|name| spelled(name).is_none()).map(String::as_str).collect();
        let declaration = (!new.is_empty()).then(|| self.declare(file, Category::Variable, &new));
        (chosen.iter().map(|name| spelled(name).unwrap_or_else(|| name.clone())).collect(), declaration)
    }
}

/// `edits` are in order. Each edit of a source cuts its blocks again, so many are made as one.
fn apply(source: &mut Source, edits: &[&Edit]) {
    const MOST_SEPARATE_EDITS: usize = 16;
    if edits.len() <= MOST_SEPARATE_EDITS {
        return edits.iter().rev().for_each(|edit| source.edit(edit.location.span.range(), &edit.text));
    }
    let (old, mut new, mut done) = (source.rope().to_string(), String::new(), 0);
    for Edit { location, text } in edits {
        new.extend([&old[done..location.span.start as usize], text]);
        done = location.span.end as usize;
    }
    source.replace(&(new + &old[done..]));
}

/// Gives a program's own files again.
struct Replay<'a> {
    program: &'a Program,
    sources: Vec<Source>,
}

impl Loader for Replay<'_> {
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        let file = *self.program.record.found.get(path).ok_or(LoadError::NotFound)?;
        let source = self.sources[self.program.first_copy(file)].clone();
        Ok((self.program.file(file).path.clone().unwrap_or_default(), source))
    }

    fn reader_of(&mut self, _: &Path) -> Option<PathBuf> {
        self.program.record.reader.clone()
    }

    fn default_folder(&self) -> PathBuf {
        self.program.record.default_folder.clone()
    }

    fn library_folder(&self) -> PathBuf {
        self.program.record.library_folder.clone().unwrap_or_else(|| NoFiles.library_folder())
    }
}

impl Program {
    pub fn declare_tabled(&self, file: FileId, name: &Name) -> Fix {
        self.declare_as(file, "tabled", name)
    }

    /// For a name of a module, the edit is in that module.
    pub(crate) fn declare_as(&self, file: FileId, kind: &str, name: &Name) -> Fix {
        let spelling = self.spelling(name).unwrap_or(name.as_str());
        let file = self.module_of(name).map_or(file, |(_, module)| module);
        let edit = self.new_declaration(file, &format!("declare {kind} {spelling}"));
        Fix::guess(format!("Declare `{spelling}` {kind}"), vec![edit])
    }

    /// Writes an assertion, given without its period, under another.
    pub fn add_assertion(&self, under: StatementId, formula: &str) -> Fix {
        Fix::guess(format!("Add `{formula}.`"), vec![self.lines_after(under, &[format!("{formula}.")])])
    }

    /// The edit that pins a result to a goal, in place of any that it has.
    pub fn pin(&self, goal: StatementId, found: &Found) -> Option<Edit> {
        let lines: Vec<String> = found.lines().iter().map(|line| format!(";= {line}")).collect();
        if let Some(pinned) = self.pinned(goal) {
            return Some(Edit::new(pinned.location, lines.join(self.file(goal.file).source.line_break())));
        }
        let place = self.place_for_pins(goal)?;
        Some(self.insert_lines(goal.file, self.locate(goal, Span::new(place, place)).span.start as usize, &lines))
    }
}
