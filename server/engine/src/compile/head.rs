//! Splits a head into patterns, which need no evaluation inside the attempt, and equalities, which may.

use rustc_hash::FxHashMap;
use tablog_analysis::{Definition, Kind, NodeId, Test, Tree};
use tablog_syntax::Connective;

use super::Compiler;
use crate::cell::{Cell, Header};
use crate::code::{FIRST_ARGUMENT, Guard, Operand, Pattern, Slot};
use crate::symbols::Symbols;

/// A head is looked at again after each call that it needs, so the rest of a very large one is left to unification.
const MOST_NESTED_PATTERNS: usize = 256;
/// Later arguments share the last bit, which only makes more clauses look possible.
const LAST_ARGUMENT_BIT: u32 = 62;

#[derive(Default)]
pub(super) struct Head {
    pub patterns: Vec<Pattern>,
    pub field_names: Vec<u32>,
    /// The slot of each variable's first occurrence.
    pub variables: FxHashMap<u32, Slot>,
    /// What must be unified with a slot: a repeated variable, a call, a big integer.
    pub equalities: Vec<(Slot, Part)>,
    /// Whether a pattern comes after an equality, so that binding it first would not be from left to right.
    pub is_interleaved: bool,
    pub guard: Option<Guard>,
    pub next_slot: Slot,
}

/// A term, or what is left of a list after some of its elements.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub node: NodeId,
    pub skipped: usize,
}

impl Part {
    pub fn whole(node: NodeId) -> Part {
        Part { node, skipped: 0 }
    }
}

impl Head {
    pub fn of_variables(arity: usize) -> Head {
        let next_slot = FIRST_ARGUMENT + arity as Slot;
        Head { next_slot, ..Head::default() }
    }

    pub fn new(compiler: &mut Compiler, tree: &Tree, definition: Definition) -> Head {
        let arguments = tree.children(definition.head);
        let mut head = Head::of_variables(arguments.len());
        for (argument, &node) in (0..).zip(arguments) {
            head.add(compiler, tree, Part::whole(node), FIRST_ARGUMENT + argument, argument);
        }
        head.guard = head.find_guard(compiler, tree, definition);
        head
    }

    fn add(&mut self, compiler: &mut Compiler, tree: &Tree, part: Part, slot: Slot, argument: u32) {
        let children = &tree.children(part.node)[part.skipped..];
        let (key, fields) = match *tree.kind(part.node) {
            Kind::Variable(variable) if !self.variables.contains_key(&variable) => {
                self.variables.insert(variable, slot);
                return;
            }
            Kind::List { has_tail: true } if children.len() == 2 => {
                (Some(Cell::INSERT_KEY), vec![Part::whole(children[0]), Part::whole(children[1])])
            }
            Kind::List { .. } if !children.is_empty() => {
                (Some(Cell::INSERT_KEY), vec![Part::whole(children[0]), Part { skipped: part.skipped + 1, ..part }])
            }
            Kind::List { .. } => (Some(Cell::EMPTY_LIST), Vec::new()),
            Kind::Function(ref name) if !children.is_empty() && compiler.is_constructor(name, children.len()) => {
                let key = Cell::header(Header::Constructor, compiler.symbols.id(name), children.len() as u32);
                (Some(key), children.iter().map(|&child| Part::whole(child)).collect())
            }
            Kind::Integer(_) => (compiler.atomic(tree, part.node).or(Some(Cell::BIG_KEY)), Vec::new()),
            _ => (compiler.atomic(tree, part.node), Vec::new()),
        };
        let has_room = slot == FIRST_ARGUMENT + argument || self.patterns.len() < MOST_NESTED_PATTERNS;
        let Some(key) = key.filter(|_| has_room) else { return self.equalities.push((slot, part)) };

        self.is_interleaved |= !self.equalities.is_empty();
        self.equalities.extend((key == Cell::BIG_KEY).then_some((slot, part)));
        let first_field = self.next_slot;
        self.next_slot += fields.len() as Slot;
        let (first_name, bit) = (self.field_names.len() as u32, argument.min(LAST_ARGUMENT_BIT));
        self.patterns.push(Pattern { key, slot, first_field, fields: fields.len() as u32, first_name, argument: bit });
        self.field_names.extend(fields.iter().map(|field| match tree.kind(field.node) {
            Kind::Variable(variable) => compiler.symbols.variable_id(&tree.variables()[*variable as usize]),
            _ => Symbols::ANONYMOUS,
        }));
        for (field_slot, field) in (first_field..).zip(fields) {
            self.add(compiler, tree, field, field_slot, argument);
        }
    }

    fn find_guard(&self, compiler: &mut Compiler, tree: &Tree, definition: Definition) -> Option<Guard> {
        let first = definition.conditions(tree).next()?;
        let (mut node, mut wanted) = (first.node, first.wanted);
        let test = loop {
            match tree.kind(node) {
                Kind::Not => wanted = !wanted,
                Kind::Connected(Connective::And) if wanted => {}
                Kind::Connected(Connective::Or) if !wanted => {}
                Kind::Test(test) => break if wanted { *test } else { test.opposite()? },
                _ => return None,
            }
            node = tree.children(node)[0];
        };
        let mut operand = |node: NodeId| match tree.kind(node) {
            Kind::Variable(variable) => self.variables.get(variable).map(|&slot| Operand::slot(slot)),
            _ => compiler.atomic(tree, node).map(|cell| compiler.constant(cell)),
        };
        let operands = tree.children(node);
        let (a, b) = (operand(operands[0])?, operand(operands[operands.len() - 1])?);
        (test != Test::Atomp).then_some(Guard { test, a, b })
    }
}

impl Compiler {
    /// The cell of a term that is a small integer, `[]` or a constant with no equation.
    pub(super) fn atomic(&mut self, tree: &Tree, node: NodeId) -> Option<Cell> {
        match tree.kind(node) {
            _ if !tree.children(node).is_empty() => None,
            Kind::Integer(value) => i64::try_from(value).ok().and_then(Cell::small),
            Kind::List { .. } => Some(Cell::EMPTY_LIST),
            Kind::Function(name) if self.is_constructor(name, 0) => Some(Cell::atom(self.symbols.id(name))),
            _ => None,
        }
    }
}
