use crate::Span;
use crate::limits::MAX_NESTING;

/// Why some text cannot be read. The message says what is wrong, then what to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
    pub repair: Option<Repair>,
}

/// A change to the text that takes a mistake away.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repair {
    Edit(Vec<(Span, String)>, Certainty),
    /// One of these lines is to be added to the declarations.
    Declare(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// The author must look at it.
    Guess,
    /// It says what the author meant.
    Sure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    Quantifier,
    TooLarge,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { kind: ErrorKind::Syntax, span, message: message.into(), repair: None }
    }

    pub(crate) fn with_repair(self, repair: Option<Repair>) -> SyntaxError {
        SyntaxError { repair, ..self }
    }

    pub(crate) fn with_edit(self, span: Span, text: &str, certainty: Certainty) -> SyntaxError {
        self.with_repair(Some(Repair::Edit(vec![(span, text.to_owned())], certainty)))
    }

    /// Repairs it by writing `text` for what it points at.
    pub(crate) fn spelled(self, text: &str) -> SyntaxError {
        let span = self.span;
        self.with_edit(span, text, Certainty::Sure)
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
