//! The procedures that a quantifier or a comprehension is compiled to.
//!
//! `∀x ∈ u: p(x)` becomes three: one starts on the conjunction, one loops over `u`, and one refutes the rest, `¬p(x)`, for a
//! value. Each takes the variables that it needs as arguments. So any can be put off as a call until a variable is bound, and a
//! derivation can show any as the quantifier that is left.

use std::sync::Arc;

use tablog_analysis::NodeId;
use tablog_analysis::core::Statement;
use tablog_analysis::core::listing::{Conjunction, Source};

use super::ProcedureId;

pub(crate) struct Listing {
    pub statement: Arc<Statement>,
    /// The quantifier or the comprehension.
    pub binder: NodeId,
    /// What each argument stands for. The numbers past the statement's variables are the cursors of loops.
    pub variables: Box<[u32]>,
    pub job: Job,
    pub aim: Aim,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Job {
    /// Proves `∃` or refutes `∀`, with new variables.
    Witness,
    /// Takes the conjunction's next step.
    Start {
        conjunction: Conjunction,
        is_instance: bool,
    },
    Loop(Loop),
    /// Refutes the two sides of a disjunction.
    Both(ProcedureId, ProcedureId),
    /// Refutes the conjunction for values of which nothing is assumed.
    Arbitrary(Conjunction),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Loop {
    pub source: Source,
    /// The variables that it gives values to.
    pub listed: Vec<u32>,
    pub rest: Conjunction,
    /// The list that is left, or the next integer. In that case the variable after it is the last one.
    pub cursor: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Aim {
    /// That the conjunction has no solution.
    Refute,
    /// A lazy list with an element for each solution. The list of `then` follows it, so that a loop takes no stack.
    Collect { element: Element, then: Option<ProcedureId> },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Element {
    Term(NodeId),
    /// The value of one variable, or the list of those of several.
    Tuple(Vec<u32>),
}

/// Why a quantifier or a comprehension is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    NoRange,
    NoList,
    NoValue,
    Answers,
    Undecided,
}

impl Aim {
    /// The same, with the list of another procedure after its own.
    pub fn before(&self, then: ProcedureId) -> Aim {
        match self {
            Aim::Refute => Aim::Refute,
            Aim::Collect { element, .. } => Aim::Collect { element: element.clone(), then: Some(then) },
        }
    }
}
