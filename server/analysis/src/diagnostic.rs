use tablog_syntax::{Certainty, ErrorKind, Name, Repair, Span, SyntaxError};

use crate::{Clause, Code, NodeId, Program, StatementId, Tree};

/// An index into [`crate::Program::files`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    /// The file that the program was opened from.
    pub const ROOT: FileId = FileId(0);
}

/// A span that counts from the start of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
    pub(crate) subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

/// What a diagnostic is about, for its fixes.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Subject {
    pub statement: Option<StatementId>,
    pub node: Option<NodeId>,
    pub name: Option<Name>,
}

impl PartialEq for Subject {
    /// A statement's id depends on the edits that led to the text. The diagnostic's location says as much.
    fn eq(&self, other: &Subject) -> bool {
        (self.node, &self.name) == (other.node, &other.name)
    }
}

/// The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    pub const ALL: [Severity; 4] = [Severity::Error, Severity::Warning, Severity::Information, Severity::Hint];

    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
            Severity::Hint => "hint",
        }
    }
}

impl Diagnostic {
    pub(crate) fn new(code: Code, location: Location, message: impl Into<String>) -> Diagnostic {
        let (related, subject) = Default::default();
        Diagnostic { code, severity: code.severity(), location, message: message.into(), related, subject }
    }

    pub(crate) fn at_node(
        program: &Program,
        code: Code,
        statement: StatementId,
        node: NodeId,
        message: String,
    ) -> Diagnostic {
        let subject = Subject { statement: Some(statement), node: Some(node), name: None };
        Diagnostic { subject, ..Diagnostic::new(code, program.locate_node(statement, node), message) }
    }

    pub(crate) fn about(mut self, name: &Name) -> Diagnostic {
        self.subject.name = Some(name.clone());
        self
    }

    /// At one clause's head, with a note at another's.
    pub(crate) fn between_heads(
        program: &Program,
        code: Code,
        (clause, message): (&Clause, &str),
        (other, note): (&Clause, &str),
    ) -> Diagnostic {
        Diagnostic::at_node(program, code, clause.assertion, clause.definition.head, message.to_owned())
            .with_related(program.locate_node(other.assertion, other.definition.head), note)
    }

    pub(crate) fn with_related(mut self, location: Location, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { location, message: message.into() });
        self
    }
}

/// A diagnostic that a block has wherever it stands. Its spans count from the block's start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub node: Option<NodeId>,
    /// The name whose declaration explains it.
    pub declared: Option<Name>,
    pub repair: Option<Repair>,
}

impl Fault {
    pub fn new(code: Code, span: Span, message: String) -> Fault {
        Fault { code, span, message, node: None, declared: None, repair: None }
    }

    pub fn at_node(code: Code, tree: &Tree, node: NodeId, message: String) -> Fault {
        Fault { node: Some(node), ..Fault::new(code, tree.span(node), message) }
    }

    pub fn with_declaration(self, line: String) -> Fault {
        Fault { repair: Some(Repair::Declare(vec![line])), ..self }
    }

    pub fn with_edit(self, span: Span, text: String, certainty: Certainty) -> Fault {
        Fault { repair: Some(Repair::Edit(vec![(span, text)], certainty)), ..self }
    }
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Fault {
        let code = match error.kind {
            ErrorKind::Syntax => Code::Syntax,
            ErrorKind::Quantifier => Code::Quantifier,
            ErrorKind::TooLarge => Code::TooLarge,
        };
        Fault { repair: error.repair, ..Fault::new(code, error.span, error.message) }
    }
}

/// Source text to quote in a message: on one line, without comments, and cut if it is long.
pub(crate) fn excerpt(text: &str, span: Span) -> String {
    shortened(tablog_syntax::on_one_line(span.text(text)))
}

pub(crate) fn shortened(line: String) -> String {
    const LONGEST: usize = 60;
    match line.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
