//! What is wrong with one statement, wherever it stands.

use tablog_syntax::{Certainty, ErrorKind, Name, Repair, Span, SyntaxError};

use crate::{NodeId, Tree};

/// The kind of a diagnostic. Its file in `rules` has its name, level and documentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Code {
    Syntax,
    Quantifier,
    NonDefining,
    CategoryClash,
    Unreadable,
    TooLarge,
    UndeclaredSymbol,
    LikelyVariable,
    LikelyAlternative,
    UndefinedPredicate,
    PolarityGap,
    EquivalenceVariable,
    UnboundResult,
    UnreachableEquation,
    OverlappingEquations,
    AmbiguousGrouping,
    WrongAnswer,
    Unused,
    Unsupported,
    LeftRecursion,
    Ligature,
    Inconsistent,
    ArithmeticPattern,
    NotANumber,
    LikelyConstant,
    CircularEquation,
    LikelyIfThen,
    AmbiguousName,
    NoRange,
    FreeUnderNegation,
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
