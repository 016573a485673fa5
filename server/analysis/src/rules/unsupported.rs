//! `unsupported`: a declaration that is read, but that the engine does not act on.

use tablog_syntax::DeclarationKind;

use crate::{Code, Diagnostic, Location, Program};

pub(crate) fn check(program: &Program) -> impl Iterator<Item = Diagnostic> {
    program.declaring.iter().flat_map(|(file, placed)| {
        placed.block.declarations().iter().filter_map(|declaration| {
            let (span, message) = match (declaration.kind, &declaration.sort) {
                (DeclarationKind::Tabled, _) => (
                    declaration.kind_span,
                    "this version has no tabling, so these calls run depth-first like any other",
                ),
                (DeclarationKind::Closed, _) => {
                    (declaration.kind_span, "this version has no closed world; refute with assertions such as `¬p(a).`")
                }
                (_, Some(sort)) => {
                    (sort.span, "this version ignores sorts; write the sort as a condition where it is needed")
                }
                _ => return None,
            };
            Some(Diagnostic::new(
                Code::Unsupported,
                Location { file: *file, span: span.shifted(placed.start) },
                message,
            ))
        })
    })
}
