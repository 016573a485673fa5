//! Formulas, and how they are written in TABLOG.

use std::fmt::{self, Display, Formatter};

/// Every relation and function keeps to the integers from 0 up to this, and without it.
pub const NUMBERS: i64 = 5;

#[derive(Clone)]
pub enum Term {
    Variable(String),
    Integer(i64),
    /// The next of the numbers, in a circle.
    Next(Box<Term>),
    /// The length of a list, brought into the numbers.
    Size(Box<Term>),
    Call(&'static str, Box<Term>),
    If(Box<Formula>, Box<[Term; 2]>),
    List(Vec<Term>),
    Set(Vec<Term>),
    Range(Box<[Term; 2]>),
    Comprehension {
        is_set: bool,
        element: Box<Term>,
        condition: Box<Formula>,
    },
}

#[derive(Clone)]
pub enum Formula {
    Atom(&'static str, Vec<Term>),
    Test(&'static str, Term, Term),
    /// Each bound is `<` or `≤`.
    Between(Term, &'static str, Term, &'static str, Term),
    Not(Box<Formula>),
    Connected(&'static str, Box<[Formula; 2]>),
    If(Box<[Formula; 3]>),
    Quantified(Box<Quantified>),
}

#[derive(Clone)]
pub struct Quantified {
    pub is_universal: bool,
    pub variables: Vec<String>,
    pub range: Option<Term>,
    pub body: Formula,
    /// Which way it is written.
    pub style: u8,
}

pub fn variable(name: &str) -> Term {
    Term::Variable(name.to_owned())
}

pub fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

pub fn connected(left: Formula, connective: &'static str, right: Formula) -> Formula {
    Formula::Connected(connective, Box::new([left, right]))
}

pub fn listed(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Term::Variable(name) => write!(out, "{name}"),
            Term::Integer(value) => write!(out, "{value}"),
            Term::Next(number) => write!(out, "(({number} + 1) mod {NUMBERS})"),
            Term::Size(list) => write!(out, "(size({list}) mod {NUMBERS})"),
            Term::Call(name, argument) => write!(out, "{name}({argument})"),
            Term::If(test, branches) => write!(out, "(if {test} then {} else {})", branches[0], branches[1]),
            Term::List(items) => write!(out, "[{}]", listed(items)),
            Term::Set(items) => write!(out, "{{{}}}", listed(items)),
            Term::Range(ends) => write!(out, "[{}..{}]", ends[0], ends[1]),
            Term::Comprehension { is_set: true, element, condition } => write!(out, "{{{element} | {condition}}}"),
            Term::Comprehension { element, condition, .. } => write!(out, "[{element} | {condition}]"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Formula::Atom(name, arguments) => write!(out, "{name}({})", listed(arguments)),
            Formula::Test("∈", sought, Term::Range(ends)) => write!(out, "{sought} ∈ {}..{}", ends[0], ends[1]),
            Formula::Test(test, left, right) => write!(out, "{left} {test} {right}"),
            Formula::Between(low, above, middle, below, high) => {
                write!(out, "({low} {above} {middle} ∧ {middle} {below} {high})")
            }
            Formula::Not(operand) => write!(out, "¬({operand})"),
            Formula::Connected(connective, sides) => write!(out, "({} {connective} {})", sides[0], sides[1]),
            Formula::If(parts) => write!(out, "(if {} then {} else {})", parts[0], parts[1], parts[2]),
            Formula::Quantified(quantified) => quantified.fmt(out),
        }
    }
}

impl Display for Quantified {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let (symbol, word) = if self.is_universal { ("∀", "forall") } else { ("∃", "exists") };
        let (names, body) = (listed(&self.variables), &self.body);
        match (&self.range, self.style % 6) {
            (Some(Term::Range(ends)), 0..3) => write!(out, "({symbol}{names} ∈ {}..{}: {body})", ends[0], ends[1]),
            (Some(range), 3) => write!(out, "({word} {names} in {range}: {body})"),
            (Some(range), _) => write!(out, "({symbol}{names} ∈ {range}: {body})"),
            (None, 0) => write!(out, "({symbol}{})[{body}]", self.variables.join(" ")),
            (None, 1) => write!(out, "({symbol}{names})({body})"),
            (None, 2) => write!(out, "({symbol}{names}. {body})"),
            (None, 3) => write!(out, "({word} {names}: {body})"),
            (None, 4) if matches!(body, Formula::Atom(..) | Formula::Not(_)) => write!(out, "{symbol}{names} {body}"),
            (None, _) => write!(out, "({symbol}{names}: {body})"),
        }
    }
}
