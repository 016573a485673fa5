//! Splits a head into patterns, which need no evaluation inside the attempt, and equalities, which may.

use rustc_hash::FxHashMap;
use tablog_analysis::core::{Term, Tree};
use tablog_analysis::{Definition, NodeId};

use super::Compiler;
use crate::cell::{Cell, Header};
use crate::code::{FIRST_ARGUMENT, Pattern, Slot};
use crate::numbers::small_integer;
use crate::symbols::Symbols;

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
    /// The patterns before the first equality. To bind a later one first would not be from left to right.
    leading: usize,
    /// The first slot above all that it uses.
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

/// Gives each part of the arguments one slot, whichever head names it.
pub(super) struct Layout {
    arguments_end: Slot,
    /// Where the fields start, by the slot of a term and the number of its fields.
    blocks: FxHashMap<(Slot, usize), Slot>,
    end: Slot,
}

impl Layout {
    pub fn new(arity: usize) -> Layout {
        let end = FIRST_ARGUMENT + arity as Slot;
        Layout { arguments_end: end, blocks: FxHashMap::default(), end }
    }

    pub fn end(&self) -> Slot {
        self.end
    }

    fn first_field(&mut self, slot: Slot, fields: usize) -> Slot {
        if fields == 0 {
            return self.arguments_end;
        }
        *self.blocks.entry((slot, fields)).or_insert_with(|| {
            self.end += fields as Slot;
            self.end - fields as Slot
        })
    }
}

impl Head {
    pub fn of_variables(layout: &Layout) -> Head {
        Head { next_slot: layout.arguments_end, ..Head::default() }
    }

    pub fn new(compiler: &mut Compiler, tree: &Tree, definition: Definition, layout: &mut Layout) -> Head {
        let mut head = Head::of_variables(layout);
        for (argument, &node) in (0..).zip(tree.children(definition.head)) {
            let mut todo = vec![(FIRST_ARGUMENT + argument, Part::whole(node))];
            while let Some((slot, part)) = todo.pop() {
                todo.extend(head.add(compiler, tree, layout, part, slot, argument).into_iter().rev());
            }
        }
        head
    }

    /// Those that come after an equality.
    pub fn late_patterns(&self) -> &[Pattern] {
        &self.patterns[self.leading..]
    }

    pub fn pattern(&self, slot: Slot) -> Option<&Pattern> {
        self.patterns.iter().find(|pattern| pattern.slot == slot)
    }

    /// The pattern that a slot is a field of. An argument has none.
    pub fn owner(&self, slot: Slot) -> Option<&Pattern> {
        self.patterns.iter().find(|pattern| pattern.field_slots().contains(&slot))
    }

    /// Returns the fields that are still to be added.
    fn add(
        &mut self,
        compiler: &mut Compiler,
        tree: &Tree,
        layout: &mut Layout,
        part: Part,
        slot: Slot,
        argument: u32,
    ) -> Vec<(Slot, Part)> {
        let big_integer = compiler.code.big_integers.len() as u32;
        let children = &tree.children(part.node)[part.skipped..];
        let (key, fields) = match *tree.term(part.node) {
            Term::Variable(variable) if !self.variables.contains_key(&variable) => {
                self.variables.insert(variable, slot);
                return Vec::new();
            }
            Term::List { has_tail: true } if children.len() == 2 => {
                (Some(Cell::INSERT_KEY), vec![Part::whole(children[0]), Part::whole(children[1])])
            }
            Term::List { .. } if !children.is_empty() => {
                (Some(Cell::INSERT_KEY), vec![Part::whole(children[0]), Part { skipped: part.skipped + 1, ..part }])
            }
            Term::List { .. } => (Some(Cell::EMPTY_LIST), Vec::new()),
            Term::Constructor(ref name) if !children.is_empty() => {
                let key = Cell::header(Header::Constructor, compiler.symbols.id(name), children.len() as u32);
                (Some(key), children.iter().map(|&child| Part::whole(child)).collect())
            }
            Term::Integer(ref value) if small_integer(value).is_none() => {
                compiler.code.big_integers.push(value.clone());
                (Some(Cell::BIG_KEY), Vec::new())
            }
            Term::Integer(_) | Term::Constructor(_) => (compiler.atomic(tree, part.node), Vec::new()),
            Term::Variable(_) | Term::Call(_) | Term::Arithmetic(_) | Term::If | Term::Local { .. } => {
                (None, Vec::new())
            }
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => (None, Vec::new()),
        };
        let Some(key) = key else {
            self.equalities.push((slot, part));
            return Vec::new();
        };

        self.leading += usize::from(self.equalities.is_empty());
        self.equalities.extend((key == Cell::BIG_KEY).then_some((slot, part)));
        let first_field = layout.first_field(slot, fields.len());
        self.next_slot = self.next_slot.max(first_field + fields.len() as Slot);
        let (first_name, argument) = (self.field_names.len() as u32, argument.min(LAST_ARGUMENT_BIT));
        let pattern =
            Pattern { key, slot, first_field, fields: fields.len() as u32, first_name, argument, big_integer };
        self.patterns.push(pattern);
        self.field_names.extend(fields.iter().map(|field| match tree.variable(field.node) {
            Some(variable) => compiler.symbols.variable_id(&tree.variables()[variable as usize]),
            None => Symbols::ANONYMOUS,
        }));
        pattern.field_slots().zip(fields).collect()
    }
}

impl Compiler {
    /// The cell of a term that is a small integer, `[]` or a constant with no equation.
    pub(super) fn atomic(&mut self, tree: &Tree, node: NodeId) -> Option<Cell> {
        match tree.term(node) {
            _ if !tree.children(node).is_empty() => None,
            Term::Integer(value) => small_integer(value),
            Term::List { .. } => Some(Cell::EMPTY_LIST),
            Term::Constructor(name) => Some(Cell::atom(self.symbols.id(name))),
            Term::Variable(_) | Term::Call(_) | Term::Arithmetic(_) | Term::If | Term::Local { .. } => None,
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => None,
        }
    }
}
