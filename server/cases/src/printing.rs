//! Ground terms and literals to text.

use smol_str::{SmolStr, format_smolstr};
use tablog_syntax::print::{Printable, Shape, print};
use tablog_syntax::{Name, Operators};

use crate::reasoner::Reasoner;
use crate::terms::{Literal, Symbol, TermId};

const LONGEST_FOR_PEOPLE: usize = 400;

impl Reasoner {
    pub fn show_term(&self, term: TermId) -> String {
        self.show(term.with_sign(true))
    }

    pub fn show(&self, literal: Literal) -> String {
        let arguments = self.terms.arguments(literal.atom);
        match self.terms.head(literal.atom) {
            Symbol::Pick { name, .. } => {
                format!("{name} {} {}", if literal.is_positive { "=" } else { "≠" }, self.show_term(arguments[0]))
            }
            Symbol::Subformula { text, variables, .. } => {
                let values = variables.iter().zip(arguments);
                let values: String =
                    values.map(|(name, &value)| format!(", {name} = {}", self.show_term(value))).collect();
                format!("{}({text}{values})", if literal.is_positive { "" } else { "¬" })
            }
            Symbol::Excerpt(_) if !literal.is_positive => format!("¬({})", self.show_term(literal.atom)),
            _ => print(&mut Printer { reasoner: self }, literal, LONGEST_FOR_PEOPLE).text,
        }
    }

    /// Text that reads back as the same literal. `None` if that is too long, or has an unnamed individual, an excerpt or
    /// a module's predicate, which an assertion would hide.
    pub fn source(&self, literal: Literal) -> Option<String> {
        let printed = print(&mut Printer { reasoner: self }, literal, LONGEST_FOR_PEOPLE);
        let predicate = self.terms.signature(self.terms.head_id(literal.atom));
        if predicate.is_some_and(|(name, _)| self.program.module_of(name).is_some()) {
            return None;
        }
        let mut todo = vec![literal.atom];
        while let Some(term) = todo.pop().filter(|_| !printed.is_cut) {
            if matches!(self.terms.head(term), Symbol::Skolem(_) | Symbol::Witness(_) | Symbol::Excerpt(_)) {
                return None;
            }
            todo.extend(self.terms.arguments(term));
        }
        (!printed.is_cut).then_some(printed.text)
    }

    fn excerpt_text(&self, term: TermId) -> SmolStr {
        let argument = |&argument: &TermId| match self.show_term(argument) {
            operation if operation.contains(' ') && !operation.ends_with([')', ']', '"']) => format!("({operation})"),
            text => text,
        };
        let arguments: Vec<String> = self.terms.arguments(term).iter().map(argument).collect();
        self.terms.excerpt(term).map(|excerpt| excerpt.text_with(&arguments)).unwrap_or_default().into()
    }

    fn witness_name(&self, number: u32) -> SmolStr {
        let tree = self.goal.as_ref().and_then(|goal| goal.tree()).filter(|_| self.speaks_generally);
        let variable = tree.and_then(|tree| tree.variables().get(number as usize)).filter(|name| *name != "_");
        variable.cloned().unwrap_or_else(|| format_smolstr!("_other{}", number + 1))
    }

    fn spelling(&self, name: &Name) -> SmolStr {
        match &self.goal {
            Some(goal) => goal.spelling(&self.program, name).into(),
            None => self.program.spelling(name).unwrap_or(name.as_str()).into(),
        }
    }
}

struct Printer<'a> {
    reasoner: &'a Reasoner,
}

impl Printable for Printer<'_> {
    /// A term is a positive literal.
    type Node = Literal;

    fn shape(&mut self, node: Literal) -> Shape<Literal> {
        if !node.is_positive {
            return Shape::Not(!node);
        }
        let Reasoner { terms, program, .. } = self.reasoner;
        let arguments: Vec<Literal> = terms.arguments(node.atom).iter().map(|term| term.with_sign(true)).collect();
        match terms.head(node.atom) {
            Symbol::Integer(value) => Shape::Leaf(format_smolstr!("{value}")),
            Symbol::EmptyList => Shape::EmptyList,
            Symbol::Insert => Shape::Insert(arguments[0], arguments[1]),
            Symbol::Constructor(name) | Symbol::Function(name) | Symbol::Predicate((name, _)) => {
                let operator = program.operators().for_arity(name, arguments.len());
                Shape::Apply(self.reasoner.spelling(name), operator, arguments)
            }
            Symbol::Arithmetic(operation) => {
                let operator = Operators::default().for_arity(&Name::new(operation.spelling()), arguments.len());
                Shape::Apply(SmolStr::new_static(operation.spelling()), operator, arguments)
            }
            Symbol::Excerpt(_) => Shape::Leaf(self.reasoner.excerpt_text(node.atom)),
            Symbol::Skolem(number) => Shape::Leaf(format_smolstr!("_{}", number + 1)),
            Symbol::Witness(number) => Shape::Leaf(self.reasoner.witness_name(*number)),
            _ => Shape::Leaf(SmolStr::default()),
        }
    }
}
