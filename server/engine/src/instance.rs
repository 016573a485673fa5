//! Reads terms off the heap as core, so that another crate gets values and need not parse an answer.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::format_smolstr;
use tablog_analysis::NodeId;
use tablog_analysis::core::{Bound, Builder, Formula, Node, Statement, Term};
use tablog_syntax::Connective;
use tablog_syntax::limits::MAX_NESTING;

use crate::cell::{Cell, Header, Tag};
use crate::code::{BuiltIn, Origin};
use crate::run::Run;

/// Shared subterms are written out, which could take exponential room.
const MOST_NODES_OF_AN_ANSWER: usize = 1 << 16;

type Cells = FxHashMap<u32, Cell>;

impl Run {
    /// The goal and its sorts, with the answer that the machine has stopped at put in.
    pub fn answered_goal(&self) -> Option<Arc<Statement>> {
        let named = self.goal.shown_variables().into_iter();
        let sorts = self.goal.sorts.iter().map(|sort| sort.condition);
        let parts: Vec<NodeId> = [self.goal.tree.root()].into_iter().chain(sorts).collect();
        self.instance(
            &self.goal,
            &parts,
            &named.zip(self.machine.outputs.iter().copied()).collect(),
            MOST_NODES_OF_AN_ANSWER,
        )
    }

    /// The conjunction of some formulas of a statement as a goal, with cells for variables. `None` if it is too large.
    pub fn instance(
        &self,
        statement: &Statement,
        parts: &[NodeId],
        cells: &Cells,
        most_nodes: usize,
    ) -> Option<Arc<Statement>> {
        let (builder, variables) = (Builder::new(&self.compiler.program), FxHashMap::default());
        let mut reader = Reader { run: self, builder, variables, bound: Vec::new(), nodes_left: most_nodes };
        let parts: Vec<NodeId> =
            parts.iter().map(|&part| reader.copy(statement, part, cells, 0)).collect::<Option<_>>()?;
        if parts.len() > 1 {
            reader.builder.formula(Formula::Connected(Connective::And), &parts);
        }
        Some(reader.builder.goal())
    }
}

struct Reader<'a> {
    run: &'a Run,
    builder: Builder<'a>,
    /// The number of each unbound variable.
    variables: FxHashMap<Cell, u32>,
    /// The variables of the quantifiers and comprehensions around the current node, each with its new number.
    bound: Vec<(u32, u32)>,
    nodes_left: usize,
}

impl Reader<'_> {
    fn copy(&mut self, statement: &Statement, node: NodeId, cells: &Cells, depth: u16) -> Option<NodeId> {
        self.nodes_left = self.nodes_left.checked_sub(1).filter(|_| depth < MAX_NESTING)?;
        let outside = self.bound.len();
        for &variable in statement.tree.bound(node).iter().flat_map(|bound| &bound.variables) {
            self.bound
                .push((variable, self.builder.new_variable(statement.tree.variables()[variable as usize].clone())));
        }
        let children = statement.tree.children(node).iter().map(|&child| self.copy(statement, child, cells, depth + 1));
        let children: Vec<NodeId> = children.collect::<Option<_>>()?;
        let variables: Box<[u32]> = self.bound.drain(outside..).map(|(_, new)| new).collect();
        let renamed = |variable: u32| self.bound.iter().rfind(|(old, _)| *old == variable).map(|&(_, new)| new);
        Some(match statement.tree.kind(node) {
            Node::Term(Term::Variable(variable)) => match (renamed(*variable), cells.get(variable)) {
                (Some(new), _) => self.builder.term(Term::Variable(new), &[]),
                (None, Some(&cell)) => self.term(cell, depth)?,
                (None, None) => {
                    let anonymous = self.builder.new_variable("_".into());
                    self.builder.term(Term::Variable(anonymous), &[])
                }
            },
            Node::Term(Term::Local { .. }) => self.builder.local(children[0]),
            Node::Term(Term::Comprehension(bound)) => {
                self.builder.term(Term::Comprehension(Bound { variables, ..*bound }), &children)
            }
            Node::Formula(Formula::Quantified(quantifier, bound)) => {
                self.builder.formula(Formula::Quantified(*quantifier, Bound { variables, ..*bound }), &children)
            }
            Node::Term(term) => self.builder.term(term.clone(), &children),
            Node::Formula(formula) => self.builder.formula(formula.clone(), &children),
        })
    }

    fn terms(&mut self, cells: &[Cell], depth: u16) -> Option<Vec<NodeId>> {
        cells.iter().map(|&cell| self.term(cell, depth + 1)).collect()
    }

    fn term(&mut self, cell: Cell, depth: u16) -> Option<NodeId> {
        self.nodes_left = self.nodes_left.checked_sub(1).filter(|_| depth < MAX_NESTING)?;
        let Run { machine, compiler, .. } = self.run;
        let cell = machine.peek(cell);
        let constructor = |symbol: u32| Term::Constructor(compiler.symbols.name(symbol).clone());
        let (term, children) = match cell.tag() {
            Tag::Small | Tag::Big => (Term::Integer(machine.big_integers.value(cell).into_owned()), Vec::new()),
            Tag::Atom if cell == Cell::EMPTY_LIST => (Term::List { has_tail: false }, Vec::new()),
            Tag::Atom => (constructor(cell.address() as u32), Vec::new()),
            Tag::Structure => (constructor(machine.header(cell).id()), self.terms(machine.fields(cell), depth)?),
            Tag::Insert => {
                let (mut items, mut rest) = (Vec::new(), cell);
                while rest.is(Tag::Insert) {
                    items.push(self.term(machine.fields(rest)[0], depth + 1)?);
                    rest = machine.peek(machine.fields(rest)[1]);
                }
                let has_tail = rest != Cell::EMPTY_LIST;
                items.extend(self.terms(&[rest][..usize::from(has_tail)], depth)?);
                (Term::List { has_tail }, items)
            }
            Tag::Reference if machine.header(cell).is_header(Header::Unbound) => {
                let name = format_smolstr!("_{}", self.variables.len() + 1);
                (
                    Term::Variable(*self.variables.entry(cell).or_insert_with(|| self.builder.new_variable(name))),
                    Vec::new(),
                )
            }
            Tag::Reference if !machine.header(cell).is_header(Header::Blackhole) => return self.call(cell, depth),
            Tag::Reference | Tag::Boundary | Tag::Header => return None,
        };
        Some(self.builder.term(term, &children))
    }

    fn call(&mut self, call: Cell, depth: u16) -> Option<NodeId> {
        let Run { machine, compiler, .. } = self.run;
        let fields = machine.fields(call);
        let (term, arguments) = match &compiler.code.procedure(machine.header(call).id()).origin {
            Origin::Defined(name) | Origin::Table { name, .. } => (Term::Call(name.clone()), fields),
            Origin::Arithmetic(operation) => (Term::Arithmetic(*operation), &fields[..operation.arity()]),
            Origin::Local { statement, node, variables } => {
                let cells = variables.iter().copied().zip(fields.iter().copied()).collect();
                let outside = std::mem::take(&mut self.bound);
                let term = self.copy(statement, *node, &cells, depth + 1)?;
                self.bound = outside;
                return Some(self.builder.local(term));
            }
            Origin::BuiltIn(BuiltIn::Range) => (Term::Range, fields.strip_suffix(&[Cell::ENDLESS]).unwrap_or(fields)),
            Origin::BuiltIn(BuiltIn::Primitive(primitive)) => (Term::Primitive(*primitive), fields),
            Origin::Goal(_) | Origin::BuiltIn(_) | Origin::Listing(_) => return None,
        };
        let arguments = self.terms(arguments, depth)?;
        Some(self.builder.term(term, &arguments))
    }
}
