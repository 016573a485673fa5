//! Clauses with variables.

use tablog_analysis::{StatementId, Test};

use crate::terms::{SymbolId, TermId, Terms};

/// For all values of its variables: if the conditions hold, so does one of the literals.
#[derive(Clone, Debug)]
pub(crate) struct InputClause {
    pub source: Source,
    /// Whether it comes from a goal that is supposed to hold, or to fail for picked values. A test without a value then counts against it.
    pub is_supposed: bool,
    pub clause: Clause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Assertion(StatementId),
    /// The goal, or its negation.
    Goal,
    /// It is true whatever the program says.
    Logic,
    /// The interpreter's word on a closed atom.
    Closed,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Clause {
    pub literals: Vec<OpenLiteral>,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OpenLiteral {
    /// Its arguments hold no call: a condition binds a variable to each.
    pub atom: OpenAtom,
    pub is_positive: bool,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OpenAtom {
    pub predicate: SymbolId,
    pub arguments: Vec<Pattern>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Role {
    /// Whether the assertion defines it.
    pub is_head: bool,
    /// Whether it is one of the ways in which a disjunction can hold.
    pub is_alternative: bool,
}

/// A built-in test. One that takes one operand has it twice, and `≠` is an `=` that is wanted false.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub test: Test,
    pub operands: [Pattern; 2],
    pub wanted: bool,
    /// Whether it only gives a name to an argument.
    pub is_argument: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    Variable(u32),
    Value(TermId),
    Apply(SymbolId, Vec<Pattern>),
}

impl Pattern {
    /// Calls `visit` on the pattern and all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        if let Pattern::Apply(_, arguments) = self {
            arguments.iter().for_each(|argument| argument.walk(visit));
        }
    }

    pub fn variables(&self) -> Vec<u32> {
        let mut found = Vec::new();
        self.walk(&mut |part| found.extend(if let Pattern::Variable(variable) = part { Some(variable) } else { None }));
        found
    }

    pub fn computes(&self, terms: &Terms) -> bool {
        matches!(self, Pattern::Apply(symbol, arguments)
            if terms.is_computed(*symbol) || arguments.iter().any(|argument| argument.computes(terms)))
    }

    pub fn is_flat(&self) -> bool {
        !matches!(self, Pattern::Apply(..))
    }
}

impl OpenAtom {
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.arguments.iter().flat_map(Pattern::variables)
    }
}

impl Condition {
    /// Whether matching one side against the other's value meets it.
    pub fn is_equation(&self) -> bool {
        self.test == Test::Equal && self.wanted
    }

    pub fn is_plain(&self) -> bool {
        self.test == Test::Equal && self.operands.iter().all(Pattern::is_flat)
    }
}

impl Clause {
    pub fn size(&self) -> usize {
        1 + self.literals.len() + self.conditions.len()
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        let arguments = self.literals.iter().flat_map(|literal| &literal.atom.arguments);
        arguments.chain(self.conditions.iter().flat_map(|condition| &condition.operands))
    }

    /// Sorted, and each once.
    pub fn variables(&self) -> Vec<u32> {
        let mut variables: Vec<u32> = self.patterns().flat_map(Pattern::variables).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub fn heads(&self) -> impl Iterator<Item = &OpenLiteral> {
        self.literals.iter().filter(|literal| literal.role.is_head)
    }

    /// Whether it neither computes nor builds or takes apart a term. Such clauses can be decided.
    pub fn is_plain(&self) -> bool {
        self.patterns().all(Pattern::is_flat) && self.conditions.iter().all(Condition::is_plain)
    }

    pub fn extend(&mut self, other: Clause) {
        self.literals.extend(other.literals);
        self.conditions.extend(other.conditions);
    }
}

impl From<OpenLiteral> for Clause {
    fn from(literal: OpenLiteral) -> Clause {
        Clause { literals: vec![literal], conditions: Vec::new() }
    }
}

impl From<Condition> for Clause {
    fn from(condition: Condition) -> Clause {
        Clause { literals: Vec::new(), conditions: vec![condition] }
    }
}
