//! The diagnostics, one file for each. `syntax`, `quantifier` and `too-large` come from the syntax crate.

pub(crate) mod category_clash;
pub(crate) mod likely_variable;
pub(crate) mod non_defining;
mod undeclared_symbol;
pub(crate) mod unreadable;
mod unsupported;

use tablog_syntax::Span;
use tablog_syntax::limits::MAX_FILE_BYTES;

pub(crate) use self::likely_variable::is_likely_variable;
use crate::diagnostic::Fault;
use crate::inferred::Inferred;
use crate::{Code, Diagnostic, FileId, Location, Program};

pub(crate) fn all(program: &Program) -> Vec<Diagnostic> {
    let mut found = program.load_errors.clone();
    found.extend(program.inferred.clashes.iter().cloned());
    found.extend(program.declarations.diagnostics(|declared| program.locate_declaration(declared)));
    found.extend(unsupported::check(program));
    found.extend(undeclared_names(program, &program.inferred));

    for (index, file) in program.files().iter().enumerate() {
        let at = |span: Span| Location { file: FileId(index as u32), span };
        if file.source.is_too_large() {
            let message = format!("this file is larger than {} MiB, and is not read; split it", MAX_FILE_BYTES >> 20);
            found.push(Diagnostic::new(Code::TooLarge, at(Span::default()), message));
        }
        for placed in file.source.blocks() {
            let faults = placed.block.command_errors().iter().map(|error| Fault::from(error.clone()));
            found.extend(faults.map(|fault| report(program, &fault, at(fault.span.shifted(placed.start)))));
        }
    }
    for (id, statement) in program.statements_in(|block| !block.is_quiet) {
        let fault = statement.logic.as_ref().err();
        found.extend(fault.map(|fault| report(program, fault, program.locate(id, fault.span))));
    }
    found.sort_by_key(|diagnostic| diagnostic.location);
    found
}

fn report(program: &Program, fault: &Fault, location: Location) -> Diagnostic {
    let diagnostic = Diagnostic::new(fault.code, location, &fault.message);
    match fault.declared.as_ref().and_then(|name| program.declarations.symbols.get(name)) {
        Some(declared) => {
            category_clash::with_declaration(diagnostic, declared.category, program.locate_declaration(declared))
        }
        None => diagnostic,
    }
}

/// One diagnostic for each name, at its first use.
pub(crate) fn undeclared_names(program: &Program, inferred: &Inferred) -> Vec<Diagnostic> {
    let mut symbols: Vec<_> = inferred.symbols.iter().collect();
    symbols.sort_by_key(|(_, symbol)| symbol.first_use);
    let mut near_names = undeclared_symbol::NearNames::new(program);
    let report = |(name, symbol)| {
        likely_variable::check(symbol)
            .unwrap_or_else(|| undeclared_symbol::report(symbol, near_names.find(name, symbol)))
    };
    symbols.into_iter().map(report).collect()
}
