//! One row of a tableau.

use tablog_analysis::StatementId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub number: u64,
    /// The row that this one came from, and how. `None` for the goal.
    pub origin: Option<(u64, Inference)>,
    pub assertion: Option<StatementId>,
    /// All that remains to be proved.
    pub goal: String,
    /// The goal's variables that are bound.
    pub output: Vec<(String, String)>,
}

impl Row {
    pub(super) fn first(goal: String) -> Row {
        Row { number: 0, origin: None, assertion: None, goal, output: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    Resolution,
    Equality,
    Equivalence,
    Unification,
    /// Closes a derivation in which only tests other than `=` were left.
    Simplification,
    /// An answer from a table. [`super::Tracer::opening`] gives its own derivation.
    Table,
    /// A closed atom has no proof.
    ClosedWorld,
    /// A branch ends, as it repeats a call that it descends from.
    LoopCheck,
    /// A quantifier or a comprehension has come to one of its values.
    Instance,
    /// Steps inside the library, folded into one row. The assertion is that of the first.
    Library,
}

impl Inference {
    pub fn as_str(self) -> &'static str {
        match self {
            Inference::Resolution => "resolution",
            Inference::Equality => "equality",
            Inference::Equivalence => "equivalence",
            Inference::Unification => "unification",
            Inference::Simplification => "simplification",
            Inference::Table => "table",
            Inference::ClosedWorld => "closed-world",
            Inference::LoopCheck => "loop-check",
            Inference::Instance => "instance",
            Inference::Library => "library",
        }
    }
}
