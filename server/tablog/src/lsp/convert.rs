//! Between our types and the protocol's.

use ropey::Rope;
use tablog_analysis::{Diagnostic, FileId, Program, Related, Severity};
use tablog_ide::position::{Encoding, Position};
use tablog_ide::text::visible;
use tablog_syntax::Span;
use tower_lsp::lsp_types as lsp;

pub fn offset(encoding: Encoding, rope: &Rope, position: lsp::Position) -> usize {
    encoding.offset(rope, Position { line: position.line, column: position.character })
}

/// A range that is given backwards is turned round.
pub fn span(encoding: Encoding, rope: &Rope, range: lsp::Range) -> Span {
    let (start, end) = (offset(encoding, rope, range.start), offset(encoding, rope, range.end));
    Span::new(start.min(end), start.max(end))
}

pub fn position(encoding: Encoding, rope: &Rope, offset: u32) -> lsp::Position {
    let Position { line, column } = encoding.position(rope, offset as usize);
    lsp::Position::new(line, column)
}

pub fn range(encoding: Encoding, rope: &Rope, span: Span) -> lsp::Range {
    lsp::Range::new(position(encoding, rope, span.start), position(encoding, rope, span.end))
}

/// `uri` is the client's own for the program's first file.
pub fn diagnostic(encoding: Encoding, program: &Program, uri: &lsp::Url, diagnostic: Diagnostic) -> lsp::Diagnostic {
    let related = |Related { location, message }: Related| {
        let file = program.file(location.file);
        let uri = if location.file == FileId::ROOT {
            uri.clone()
        } else {
            lsp::Url::from_file_path(file.path.as_ref()?).ok()?
        };
        let location = lsp::Location::new(uri, range(encoding, file.source.rope(), location.span));
        Some(lsp::DiagnosticRelatedInformation { location, message: visible(&message).into_owned() })
    };
    let related: Vec<_> = diagnostic.related.into_iter().filter_map(related).collect();
    lsp::Diagnostic {
        range: range(encoding, program.file(FileId::ROOT).source.rope(), diagnostic.location.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.as_str().to_owned())),
        source: Some("tablog".to_owned()),
        message: visible(&diagnostic.message).into_owned(),
        related_information: (!related.is_empty()).then_some(related),
        ..lsp::Diagnostic::default()
    }
}
