//! Ground terms to core and back, for the interpreter.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};
use tablog_analysis::core::{Bound, Builder, Formula, Node, Statement, Term, Tree};
use tablog_analysis::{NodeId, Program, Test};
use tablog_syntax::Name;
use tablog_syntax::limits::MAX_NESTING;

use super::{Arguments, Excerpt, Literal, Symbol, TermId, Terms};

/// Shared subterms are written out.
const MOST_NODES: u32 = 1 << 15;

impl Terms {
    /// A literal as a goal, or for a term the goal `value = term`. `None` if it is too large.
    pub fn goal(&self, program: &Program, literal: Literal) -> Option<Arc<Statement>> {
        let (term, mut builder) = (literal.atom, Builder::new(program));
        if self.contents(term).size > MOST_NODES {
            return None;
        }
        if !self.is_written(term) && !self.is_formula(term) {
            let variable = builder.new_variable("value".into());
            let sides = [builder.term(Term::Variable(variable), &[]), self.build(&mut builder, term, 0)?];
            builder.formula(Formula::Test(Test::Equal), &sides);
            return Some(builder.goal());
        }
        let atom = self.build(&mut builder, term, 0)?;
        if !literal.is_positive {
            builder.formula(Formula::Not, &[atom]);
        }
        Some(builder.goal())
    }

    fn build(&self, builder: &mut Builder, term: TermId, depth: u16) -> Option<NodeId> {
        if let Some(excerpt) = self.excerpt(term) {
            let (arguments, bound) = (self.arguments(term), FxHashMap::default());
            return Copier { terms: self, builder, excerpt, arguments, bound }.copy(excerpt.node, depth);
        }
        let mut parts = self.arguments(term).to_vec();
        // A list is one node, however long it is.
        while *self.head(term) == Symbol::Insert
            && let Some(rest) = parts.pop_if(|rest| *self.head(*rest) == Symbol::Insert)
        {
            parts.extend(self.arguments(rest));
        }
        let depth = Some(depth + 1).filter(|&depth| depth < MAX_NESTING)?;
        let children: Vec<NodeId> =
            parts.into_iter().map(|part| self.build(builder, part, depth)).collect::<Option<_>>()?;
        Some(match self.head(term) {
            Symbol::Integer(value) => builder.term(Term::Integer(value.clone()), &[]),
            Symbol::EmptyList => builder.term(Term::List { has_tail: false }, &[]),
            Symbol::Insert => builder.term(Term::List { has_tail: true }, &children),
            Symbol::Constructor(name) | Symbol::Function(name) => builder.apply(name, &children),
            Symbol::Arithmetic(operation) => builder.term(Term::Arithmetic(*operation), &children),
            Symbol::Predicate((name, _)) => builder.formula(Formula::Atom(name.clone()), &children),
            other => builder.term(Term::Constructor(Name::new(&stand_in(other)?)), &[]),
        })
    }

    /// `None` if it holds a variable, or anything else that is no plain value.
    pub fn left_side(&mut self, equation: &Tree) -> Option<TermId> {
        let left = *equation.children(equation.root()).first()?;
        let mut done: FxHashMap<_, TermId> = FxHashMap::default();
        for node in equation.subtree(left) {
            let mut arguments: Arguments = equation.children(node).iter().map(|child| done[child]).collect();
            let term = match equation.term(node) {
                Term::Range | Term::Comprehension(_) | Term::Primitive(_) => return None,
                Term::Integer(value) => self.leaf(Symbol::Integer(value.clone())),
                Term::Constructor(name) => {
                    let symbol =
                        self.symbol_id(stood_in_for(name).unwrap_or_else(|| Symbol::Constructor(name.clone())));
                    self.apply(symbol, arguments)
                }
                Term::List { has_tail } => {
                    let tail = if *has_tail { arguments.pop()? } else { self.leaf(Symbol::EmptyList) };
                    let insert = self.symbol_id(Symbol::Insert);
                    arguments.into_iter().rfold(tail, |rest, item| self.apply(insert, [item, rest][..].into()))
                }
                Term::Variable(_) | Term::Call(_) | Term::Arithmetic(_) | Term::If | Term::Local { .. } => return None,
            };
            done.insert(node, term);
        }
        done.get(&left).copied()
    }
}

/// Writes an excerpt with its arguments in the places of its variables.
struct Copier<'a, 'b> {
    terms: &'a Terms,
    builder: &'a mut Builder<'b>,
    excerpt: &'a Excerpt,
    arguments: &'a [TermId],
    /// The new numbers of the variables that are bound inside it.
    bound: FxHashMap<u32, u32>,
}

impl Copier<'_, '_> {
    fn copy(&mut self, node: NodeId, depth: u16) -> Option<NodeId> {
        let (tree, depth) = (&self.excerpt.statement.tree, Some(depth + 1).filter(|&depth| depth < MAX_NESTING)?);
        let children: Vec<NodeId> =
            tree.children(node).iter().map(|&it| self.copy(it, depth)).collect::<Option<_>>()?;
        Some(match tree.kind(node) {
            &Node::Term(Term::Variable(variable)) => match self.excerpt.variables.binary_search(&variable) {
                Ok(position) => self.terms.build(self.builder, self.arguments[position], depth)?,
                Err(_) => {
                    let variable = self.renumbered(variable);
                    self.builder.term(Term::Variable(variable), &[])
                }
            },
            // The comprehension inside has made its own, as it may be the whole excerpt.
            Node::Term(Term::Local { .. }) if tree.bound(tree.children(node)[0]).is_some() => children[0],
            Node::Term(Term::Local { .. }) => self.builder.local(children[0]),
            Node::Term(Term::Comprehension(bound)) => {
                let bound = self.rebound(bound);
                let comprehension = self.builder.term(Term::Comprehension(bound), &children);
                self.builder.local(comprehension)
            }
            Node::Formula(Formula::Quantified(quantifier, bound)) => {
                let bound = self.rebound(bound);
                self.builder.formula(Formula::Quantified(*quantifier, bound), &children)
            }
            Node::Term(term) => self.builder.term(term.clone(), &children),
            Node::Formula(formula) => self.builder.formula(formula.clone(), &children),
        })
    }

    fn rebound(&mut self, bound: &Bound) -> Bound {
        Bound { variables: bound.variables.iter().map(|&it| self.renumbered(it)).collect(), sorts: bound.sorts }
    }

    fn renumbered(&mut self, variable: u32) -> u32 {
        let name = &self.excerpt.statement.tree.variables()[variable as usize];
        *self.bound.entry(variable).or_insert_with(|| self.builder.new_variable(name.clone()))
    }
}

/// The constant that the interpreter gets for an unnamed individual. No program is likely to have it.
fn stand_in(symbol: &Symbol) -> Option<SmolStr> {
    match symbol {
        Symbol::Skolem(number) => Some(format_smolstr!("\"\u{e000}s{number}\"")),
        Symbol::Witness(number) => Some(format_smolstr!("\"\u{e000}w{number}\"")),
        _ => None,
    }
}

fn stood_in_for(name: &Name) -> Option<Symbol> {
    let (kind, number) = name.as_str().strip_prefix("\"\u{e000}")?.strip_suffix('"')?.split_at_checked(1)?;
    let number = number.parse().ok()?;
    Some(if kind == "s" { Symbol::Skolem(number) } else { Symbol::Witness(number) })
}
