//! The definitions that come nearest to fitting a call, and where each differs from it.

use rustc_hash::FxHashMap;
use tablog_analysis::core::{self, Term};
use tablog_analysis::{Clause as SourceClause, Definition, Effect, NodeId, StatementId};

use super::form::{Form, FormId};
use super::render::{Renderer, Scope, WorkingOut};
use crate::cell::{Cell, Header, Tag};
use crate::code::{Mode, Origin, ProcedureId};

const MOST_SHOWN: usize = 3;
const MOST_COMPARED: usize = 200;
/// Longer lists in a head are taken to fit.
const MOST_ELEMENTS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NearMiss {
    pub assertion: StatementId,
    /// The head as it is written.
    pub head: String,
    pub difference: Difference,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Difference {
    /// It fits, but gives this truth, and the other was wanted.
    Sign(bool),
    /// It fits, but this condition is false.
    Condition(String),
    /// In this argument, counted from 1, the head has `expected` where the call has `found`.
    Argument { position: usize, expected: String, found: String },
}

impl Renderer<'_> {
    /// For the call in the current frame.
    pub fn nearest(&mut self, procedure: ProcedureId) -> Vec<NearMiss> {
        let (Origin::Defined(name) | Origin::Table { name, .. }, mode) =
            (&self.code.procedure(procedure).origin, self.code.procedure(procedure).mode)
        else {
            return Vec::new();
        };
        let arguments = self.arguments_in_frame(procedure, self.machine.current_frame().base);
        let clauses = self.program.clauses(name, arguments.len()).iter().take(MOST_COMPARED);
        let mut misses: Vec<(usize, NearMiss)> =
            clauses.filter_map(|clause| self.compare(clause, &arguments, mode)).collect();
        misses.sort_by_key(|(distance, _)| *distance);
        misses.into_iter().take(MOST_SHOWN).map(|(_, miss)| miss).collect()
    }

    /// With how far it is from fitting. `None` if it does fit, and so must have failed further on.
    fn compare(&mut self, clause: &SourceClause, arguments: &[Cell], mode: Mode) -> Option<(usize, NearMiss)> {
        self.refill();
        let core::Clause { statement, definition } = self.program.core_clause(clause);
        let tree = &statement.tree;
        let mut scope = Scope { tree, variables: FxHashMap::default() };
        let parts = tree.children(definition.head).iter().zip(arguments).enumerate();
        let clashes: Vec<(usize, FormId, Cell)> = parts
            .filter_map(|(index, (&node, &cell))| {
                self.clash(&mut scope, node, cell).map(|(form, cell)| (index + 1, form, cell))
            })
            .collect();
        let wrong_sign = if let Effect::Holds(truth) = definition.effect {
            Some(truth).filter(|&truth| !mode.accepts(truth))
        } else {
            None
        };

        let difference = match (clashes.first(), wrong_sign) {
            (Some(&(position, expected, found)), None) => {
                let found = self.term(found);
                Difference::Argument { position, expected: self.print(expected), found: self.print(found) }
            }
            (Some(_), Some(_)) => return None,
            (None, Some(truth)) => Difference::Sign(truth),
            (None, None) => Difference::Condition(self.false_guard(&scope, definition)?),
        };
        let head = self.source(&Scope { tree, variables: FxHashMap::default() }, definition.head);
        Some((clashes.len(), NearMiss { assertion: clause.assertion, head: self.print(head), difference }))
    }

    /// The first part of a head's argument that cannot be what the call has there.
    fn clash(&mut self, scope: &mut Scope, node: NodeId, cell: Cell) -> Option<(FormId, Cell)> {
        let (cell, children) = (self.machine.peek(cell), scope.tree.children(node));
        let fits = match scope.tree.term(node) {
            Term::Variable(variable) => {
                let earlier = *scope.variables.entry(*variable).or_insert(cell);
                let [earlier, this] =
                    if earlier == cell { return None } else { [earlier, cell].map(|cell| self.term(cell)) };
                return (earlier != this && self.forms.is_data(earlier) && self.forms.is_data(this))
                    .then_some((earlier, cell));
            }
            _ if cell.is(Tag::Reference) => true,
            Term::Integer(value) => cell.is_number() && *self.machine.big_integers.value(cell) == *value,
            Term::List { has_tail } => match self.clash_in_list(scope, children, *has_tail, cell) {
                Ok(inner) => return inner,
                Err(WrongLength) => false,
            },
            Term::Constructor(name) => {
                let symbol = match cell.tag() {
                    Tag::Atom => Some(cell.address() as u32),
                    Tag::Structure if self.machine.header(cell).is_header(Header::Constructor) => {
                        Some(self.machine.header(cell).id())
                    }
                    _ => None,
                };
                let fields = self.machine.fields(cell).to_vec();
                if symbol.is_some_and(|symbol| self.name_of(symbol) == name) && fields.len() == children.len() {
                    return children.iter().zip(fields).find_map(|(&child, field)| self.clash(scope, child, field));
                }
                false
            }
            Term::Call(_) | Term::Arithmetic(_) | Term::If | Term::Local { .. } => true,
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => true,
        };
        (!fits).then(|| (self.source(&Scope { tree: scope.tree, variables: FxHashMap::default() }, node), cell))
    }

    fn clash_in_list(
        &mut self,
        scope: &mut Scope,
        children: &[NodeId],
        has_tail: bool,
        mut rest: Cell,
    ) -> Result<Option<(FormId, Cell)>, WrongLength> {
        let (elements, tail) = children.split_at(children.len() - usize::from(has_tail));
        for (index, &element) in elements.iter().enumerate() {
            if rest.is(Tag::Reference) || index == MOST_ELEMENTS {
                return Ok(None);
            }
            let (true, &[head, after]) = (rest.is(Tag::Insert), self.machine.fields(rest)) else {
                return Err(WrongLength);
            };
            if let Some(clash) = self.clash(scope, element, head) {
                return Ok(Some(clash));
            }
            rest = self.machine.peek(after);
        }
        match tail {
            &[tail] => Ok(self.clash(scope, tail, rest)),
            _ if rest.is(Tag::Reference) || rest == Cell::EMPTY_LIST => Ok(None),
            _ => Err(WrongLength),
        }
    }

    /// The clause's first test, if that is plainly false.
    fn false_guard(&mut self, scope: &Scope, definition: Definition) -> Option<String> {
        let condition = definition.conditions(scope.tree).next()?;
        self.working_out = WorkingOut::Nothing;
        let written = self.literal(scope, condition.node, condition.wanted, false);
        let first = match self.forms.get(written) {
            Form::Connected(tablog_syntax::Connective::And, parts) => parts[0],
            _ => written,
        };
        let (test, truth) = if let Form::Not(test) = *self.forms.get(first) { (test, false) } else { (first, true) };
        let Form::Test(test, operands) = *self.forms.get(test) else { return None };
        (self.forms.value_of_test(test, operands)? != truth).then(|| self.print(first))
    }
}

struct WrongLength;
