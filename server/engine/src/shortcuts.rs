//! The optimisations, none of which may change an answer. The tests turn each off, to see that it does not.

#[cfg(test)]
mod tests;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shortcut {
    /// Small arithmetic is done before it is needed.
    ArithmeticAtOnce,
    /// A long chain of calls is evaluated before it is needed.
    Speculation,
    /// A decision tree chooses the clause.
    Switches,
    /// A hash index skips clauses.
    Index,
    /// A clause's first tests are made before any choice point.
    Guards,
    /// A variable that is sure to be new is bound without a check.
    FreshVariables,
    /// A term that the head has matched is not built again.
    ReusedTerms,
    /// A test on values is decided without a choice point.
    QuickTests,
    /// Small terms are compared without the agenda.
    Likeness,
    /// A variable is bound to a small term without the agenda.
    QuickBinding,
    /// A term that is known to be evaluated is not walked again.
    RememberedScans,
    /// Stuck arithmetic is looked through, and not evaluated again.
    StillStuck,
    /// A closed atom is refuted without a table.
    NegationAsFailure,
    /// A listing's answers are gathered without leaving the machine, and looked at for repeats later.
    GatheredAnswers,
    /// Answers of integers and constants are sorted as words.
    PackedRows,
}

impl Shortcut {
    /// To be asked where the shortcut is about to be taken.
    #[cfg(not(test))]
    #[inline(always)]
    pub fn is_taken(self) -> bool {
        true
    }
}
