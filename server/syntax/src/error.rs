use crate::Span;
use crate::limits::MAX_NESTING;

/// Why some text cannot be read. The message says what is wrong, then what to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    Quantifier,
    TooLarge,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { kind: ErrorKind::Syntax, span, message: message.into() }
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> SyntaxError {
        SyntaxError { kind, ..self }
    }

    pub(crate) fn unclosed_quote(span: Span) -> SyntaxError {
        SyntaxError::new(span, "this quote is not closed; add a `\"` on the same line")
    }

    pub(crate) fn too_deep(span: Span) -> SyntaxError {
        let message = format!("this is nested more than {MAX_NESTING} levels deep; give its parts names of their own");
        SyntaxError::new(span, message).with_kind(ErrorKind::TooLarge)
    }
}
