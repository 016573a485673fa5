//! The errors of a program: what it has to leave out. Warnings are the business of `rules`.

use rustc_hash::FxHashMap;
use tablog_syntax::limits::MAX_FILE_BYTES;
use tablog_syntax::{Name, Span};

use crate::formula::fault::Fault;
use crate::program::Declared;
use crate::program::diagnostic::Subject;
use crate::{Category, Code, Diagnostic, Effect, FileId, Location, Program, Severity, StatementId};

impl Program {
    /// The diagnostics of the codes that are errors, without the time that the others take.
    pub fn errors(&self) -> Vec<Diagnostic> {
        self.in_order(self.first_errors(usize::MAX))
    }

    pub fn error_count(&self) -> usize {
        self.statements.broken.len() + self.errors_outside_statements().len()
    }

    /// It may leave out any that come after `most` others of the same file and code.
    pub(crate) fn first_errors(&self, most: usize) -> Vec<Diagnostic> {
        let (mut errors, mut counts) = (Vec::new(), FxHashMap::<_, usize>::default());
        for &id in &self.statements.broken {
            let Err(fault) = &self.statement(id).logic else { continue };
            let count = counts.entry((id.file, fault.code)).or_default();
            errors.extend((*count < most).then(|| self.report(id, fault, Severity::Error)));
            *count += 1;
        }
        errors.extend(self.errors_outside_statements());
        errors
    }

    fn errors_outside_statements(&self) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        check_commands(self, &mut errors);
        check_categories(self, &mut errors);
        errors.extend(self.load_errors.iter().cloned());
        check_files(self, &mut errors);
        errors
    }

    pub(crate) fn report(&self, id: StatementId, fault: &Fault, severity: Severity) -> Diagnostic {
        let subject = Subject { statement: Some(id), node: fault.node, name: None, repair: fault.repair.clone() };
        let diagnostic = Diagnostic {
            severity,
            subject,
            ..Diagnostic::error(fault.code, self.locate(id, fault.span), &fault.message)
        };
        match fault.declared.as_ref().and_then(|name| self.category(name).zip(self.declaration(name))) {
            Some((category, declaration)) => with_declaration(diagnostic, category, declaration),
            None => diagnostic,
        }
    }

    /// In the order of the text, without those of a file that only lends its declarations. A module has its warnings where it is
    /// opened.
    pub(crate) fn in_order(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.retain(|Diagnostic { location, severity, .. }| {
            !self.file(location.file).is_context && (*severity == Severity::Error || !self.is_in_module(location.file))
        });
        diagnostics.sort_by_key(|diagnostic| (diagnostic.location, diagnostic.code));
        diagnostics
    }
}

fn check_commands(program: &Program, found: &mut Vec<Diagnostic>) {
    for (file, index) in program.files().iter().zip(0..) {
        for placed in file.source.blocks().iter().filter(|placed| placed.has_command_errors()) {
            for error in placed.block.command_errors() {
                let location = Location { file: FileId(index), span: error.span.shifted(placed.start) };
                found.push(Diagnostic::error(Code::Syntax, location, &error.message));
            }
        }
    }
}

fn check_files(program: &Program, found: &mut Vec<Diagnostic>) {
    for (_, index) in program.files().iter().zip(0..).filter(|(file, _)| file.source.is_too_large()) {
        let message = format!("this file is larger than {} MiB, and is not read; split it", MAX_FILE_BYTES >> 20);
        found.push(Diagnostic::error(Code::TooLarge, Location { file: FileId(index), span: Span::default() }, message));
    }
}

fn check_categories(program: &Program, found: &mut Vec<Diagnostic>) {
    found.extend(program.clashes.diagnostics.iter().cloned());
    for (name, later) in &program.declarations.rejected {
        let earlier = program.declarations.category(name).zip(program.declaration(name));
        found.push(redeclared(name, later, program.locate_declaration(later), earlier));
    }
    for module in &program.modules.all {
        for (name, later) in &module.declarations.rejected {
            let earlier = module.declarations.symbols.get(name).map(|it| (it.category, module.locate(it)));
            found.push(redeclared(name, later, module.locate(later), earlier));
        }
    }
    let closed =
        program.declarations.closed.iter().flat_map(|name| program.arities(name)).flat_map(|(_, clauses)| clauses);
    for clause in closed.filter(|clause| clause.definition.effect == Effect::Holds(false)) {
        let message = "a closed predicate is false wherever it cannot be proved; remove this, or its `declare closed`";
        found.push(Diagnostic::error(
            Code::CategoryClash,
            program.locate_node(clause.assertion, clause.definition.node),
            message,
        ));
    }
}

/// A declaration against an earlier one, or else against a built-in meaning.
fn redeclared(name: &Name, later: &Declared, at: Location, earlier: Option<(Category, Location)>) -> Diagnostic {
    let spelling = &later.spelling;
    let Some((category, declaration)) = earlier else {
        let noun = Category::of_built_in(name).map_or("name", Category::noun);
        return Diagnostic::error(
            Code::CategoryClash,
            at,
            format!("`{spelling}` is a built-in {noun}; choose another name"),
        );
    };
    let message = format!(
        "`{spelling}` is already a {}; a name has one category, whatever its letter case, so rename one of them",
        category.noun()
    );
    with_declaration(Diagnostic::error(Code::CategoryClash, at, message), category, declaration)
}

fn with_declaration(diagnostic: Diagnostic, category: Category, declaration: Location) -> Diagnostic {
    diagnostic.with_related(declaration, format!("declared as a {} here", category.noun()))
}
