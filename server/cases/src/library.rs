//! The library is taken as a set of built-ins: the interpreter is asked about its names, and its assertions never show.

use tablog_analysis::Program;

use crate::terms::Signature;

/// A program cannot add to the definitions of such a one, but only hide it.
pub(crate) fn is_library_predicate(program: &Program, (name, arity): &Signature) -> bool {
    program.clauses(name, *arity).first().is_some_and(|clause| program.is_library(clause.assertion.file))
}
