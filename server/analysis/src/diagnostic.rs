use tablog_syntax::{ErrorKind, Name, Span, SyntaxError};

/// An index into [`crate::Program::files`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    /// The file that the program was opened from.
    pub const ROOT: FileId = FileId(0);
}

/// A span that counts from the start of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub location: Location,
    pub message: String,
    pub related: Vec<Related>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Hint => "hint",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Syntax,
    Quantifier,
    NonDefining,
    CategoryClash,
    Unreadable,
    TooLarge,
    UndeclaredSymbol,
    LikelyVariable,
    Unsupported,
}

impl Code {
    pub fn as_str(self) -> &'static str {
        match self {
            Code::Syntax => "syntax",
            Code::Quantifier => "quantifier",
            Code::NonDefining => "non-defining",
            Code::CategoryClash => "category-clash",
            Code::Unreadable => "unreadable",
            Code::TooLarge => "too-large",
            Code::UndeclaredSymbol => "undeclared-symbol",
            Code::LikelyVariable => "likely-variable",
            Code::Unsupported => "unsupported",
        }
    }

    fn severity(self) -> Severity {
        match self {
            Code::Syntax
            | Code::Quantifier
            | Code::NonDefining
            | Code::CategoryClash
            | Code::Unreadable
            | Code::TooLarge => Severity::Error,
            Code::UndeclaredSymbol | Code::LikelyVariable | Code::Unsupported => Severity::Warning,
        }
    }
}

impl Diagnostic {
    pub(crate) fn new(code: Code, location: Location, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, severity: code.severity(), location, message: message.into(), related: Vec::new() }
    }

    pub(crate) fn with_related(mut self, location: Location, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { location, message: message.into() });
        self
    }
}

/// An error that a block has wherever it stands. Its span counts from the block's start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// The name whose declaration explains it.
    pub declared: Option<Name>,
}

impl Fault {
    pub fn new(code: Code, span: Span, message: String) -> Fault {
        Fault { code, span, message, declared: None }
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Fault {
        let code = match error.kind {
            ErrorKind::Syntax => Code::Syntax,
            ErrorKind::Quantifier => Code::Quantifier,
            ErrorKind::TooLarge => Code::TooLarge,
        };
        Fault::new(code, error.span, error.message)
    }
}

/// Source text to quote in a message: on one line, without comments, and cut if it is long.
pub(crate) fn excerpt(text: &str, span: Span) -> String {
    const LONGEST: usize = 60;
    let line = tablog_syntax::on_one_line(span.text(text));
    match line.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
