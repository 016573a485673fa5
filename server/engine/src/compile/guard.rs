//! The tests that a clause starts with. They can often be told before any choice point is made.

use std::cmp::Ordering;

use tablog_analysis::core::{self, Formula, Term, Tree};
use tablog_analysis::{Arithmetic, NodeId, Test};
use tablog_syntax::Connective;

use super::Compiler;
use super::head::{Head, Part};
use crate::cell::Cell;
use crate::code::{ClauseId, Pc, Slot};
use crate::instruction::{Calculation, Comparison, Instruction, Need, Operand};
use crate::numbers::Outcomes;

const MOST_GUARDS: usize = 8;
const MOST_NODES_IN_A_SIDE: usize = 16;

#[derive(Default)]
pub(super) struct Guards {
    pub all: Vec<Guard>,
    /// Whether the clause has no other equality in its head and no other condition.
    is_complete: bool,
}

pub(super) struct Guard {
    pub origin: GuardOrigin,
    /// What must hold, with any negation worked in.
    test: Test,
    sides: [Side; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GuardOrigin {
    /// The head has a variable again, in this slot.
    Repeat(Slot),
    /// A test in a condition, and the truth that is wanted of it.
    Condition(NodeId, bool),
}

#[derive(Clone, PartialEq, Eq)]
enum Side {
    Slot(Slot),
    Constant(Operand),
    Arithmetic(Arithmetic, Box<[Side; 2]>),
}

impl Guards {
    pub fn new(compiler: &mut Compiler, clause: ClauseId, head: &Head) -> Guards {
        let Some(source) = compiler.code.clause(clause).source else {
            return Guards { all: Vec::new(), is_complete: true };
        };
        let core::Clause { statement, definition } = compiler.program.core_clause(&source);
        let tree = &statement.tree;
        let repeat = |&(slot, Part { node, .. }): &(Slot, Part)| {
            let sides = [Side::Slot(head.variables[&tree.variable(node)?]), Side::Slot(slot)];
            Some(Guard { origin: GuardOrigin::Repeat(slot), test: Test::Equal, sides })
        };
        let mut all: Vec<Guard> = head.equalities.iter().map_while(repeat).take(MOST_GUARDS).collect();
        let has_all_equalities = all.len() == head.equalities.len();

        let mut todo: Vec<(NodeId, bool)> =
            definition.conditions(tree).take(MOST_GUARDS + 1).map(|it| (it.node, it.wanted)).collect();
        todo.reverse();
        while let Some((node, wanted)) = todo.pop() {
            let parts = tree.children(node).iter().rev();
            match (tree.formula(node), wanted) {
                (Formula::Not, _) => todo.extend(parts.map(|&part| (part, !wanted))),
                (Formula::Connected(Connective::And), true) | (Formula::Connected(Connective::Or), false) => {
                    todo.extend(parts.map(|&part| (part, wanted)))
                }
                _ => match Guard::of_test(compiler, tree, head, node, wanted).filter(|_| all.len() < MOST_GUARDS) {
                    Some(guard) => all.push(guard),
                    None => return Guards { all, is_complete: false },
                },
            }
        }
        Guards { all, is_complete: has_all_equalities && statement.sorts.is_empty() }
    }

    /// The guard to try after those with these outcomes.
    pub fn next(&self, passed: &[bool], has_rival: bool) -> Option<&Guard> {
        let guard = self.all.get(passed.len())?;
        let conditions = || self.all.iter().zip(passed).filter(|(guard, _)| guard.is_condition());
        let is_plain = guard.sides.iter().all(|side| !matches!(side, Side::Arithmetic(..)));
        // With no choice point to spare, the body is as fast, and tells a derivation more about a failure.
        let is_worthwhile = has_rival || (is_plain && conditions().next().is_none());
        (is_worthwhile && conditions().all(|(_, &has_passed)| has_passed)).then_some(guard)
    }

    /// Whether nothing is left to try after these outcomes.
    pub fn are_all_there_is(&self, passed: &[bool]) -> bool {
        self.is_complete && passed.len() == self.all.len() && !passed.contains(&false)
    }
}

impl Guard {
    fn of_test(compiler: &mut Compiler, tree: &Tree, head: &Head, node: NodeId, wanted: bool) -> Option<Guard> {
        let (&Formula::Test(test), operands) = (tree.formula(node), tree.children(node)) else { return None };
        let test = if wanted { test } else { test.opposite()? };
        let sides = Side::pair(compiler, tree, head, operands).filter(|_| test != Test::Atomp)?;
        Some(Guard { origin: GuardOrigin::Condition(node, wanted), test, sides })
    }

    fn is_condition(&self) -> bool {
        matches!(self.origin, GuardOrigin::Condition(..))
    }

    pub fn slots(&self) -> Vec<Slot> {
        let (mut slots, mut todo) = (Vec::new(), Vec::from_iter(&self.sides));
        while let Some(side) = todo.pop() {
            match side {
                Side::Slot(slot) => slots.push(*slot),
                Side::Constant(_) => {}
                Side::Arithmetic(_, operands) => todo.extend(&**operands),
            }
        }
        slots
    }

    /// Whether the other is sure to be false where this one holds.
    pub fn excludes(&self, other: &Guard) -> bool {
        if self.test.arity() == 1 || other.test.arity() == 1 {
            return self.sides == other.sides && self.test.arity() == other.test.arity() && self.test != other.test;
        }
        let is_swapped = self.sides.iter().rev().eq(&other.sides);
        let both_hold = |order: Ordering| {
            self.test.holds(order, false) && other.test.holds(if is_swapped { order.reverse() } else { order }, false)
        };
        (is_swapped || self.sides == other.sides)
            && ![Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter().any(both_hold)
    }

    /// Whether it is sure to be false, given the keys of some slots' values.
    pub fn fails_with(&self, key_of: impl Fn(Slot) -> Option<Cell>) -> bool {
        let constant = |side: &Side| match side {
            Side::Slot(slot) => key_of(*slot),
            Side::Constant(constant) => Some(constant.as_constant()),
            Side::Arithmetic(..) => None,
        };
        match (self.sides.each_ref().map(constant), self.test) {
            ([Some(a), Some(b)], test) if Cell::are_small(a, b) => !Outcomes::of(test).hold_of_small(a, b),
            ([Some(a), Some(b)], Test::NotEqual) => a.is_atomic() && a == b,
            _ => false,
        }
    }

    /// They use the slots from `scratch` up, and run past their end if they cannot tell.
    pub fn instructions(&self, compiler: &mut Compiler, scratch: Slot, on_true: Pc, on_false: Pc) -> Vec<Instruction> {
        let mut instructions = Vec::new();
        let [a, b] = self.sides.each_ref().map(|side| side.operand(scratch, &mut instructions));
        compiler.allow_frame(scratch + instructions.len() as Slot);
        let (test, is_condition) = (Comparison::new(self.test, a, b), self.is_condition());
        instructions.push(Instruction::Guard { test, is_condition, on_true, on_false });
        instructions
    }
}

impl Side {
    /// One operand stands twice.
    fn pair(compiler: &mut Compiler, tree: &Tree, head: &Head, operands: &[NodeId]) -> Option<[Side; 2]> {
        let first = Side::new(compiler, tree, head, operands[0])?;
        let second = operands.get(1).map_or(Some(first.clone()), |&node| Side::new(compiler, tree, head, node))?;
        Some([first, second])
    }

    fn new(compiler: &mut Compiler, tree: &Tree, head: &Head, node: NodeId) -> Option<Side> {
        match tree.term(node) {
            Term::Variable(variable) => head.variables.get(variable).map(|&slot| Side::Slot(slot)),
            Term::Arithmetic(Arithmetic::Negate) if tree.subtree(node).len() <= 2 => {
                let operands = Side::pair(compiler, tree, head, tree.children(node))?;
                Some(Side::Arithmetic(Arithmetic::Negate, Box::new(operands)))
            }
            &Term::Arithmetic(operation)
                if operation.arity() == 2 && tree.subtree(node).len() <= MOST_NODES_IN_A_SIDE =>
            {
                Some(Side::Arithmetic(operation, Box::new(Side::pair(compiler, tree, head, tree.children(node))?)))
            }
            Term::Arithmetic(_) | Term::Call(_) | Term::If | Term::Local { .. } => None,
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => None,
            Term::Integer(_) | Term::List { .. } | Term::Constructor(_) => {
                compiler.atomic(tree, node).and_then(Operand::constant).map(Side::Constant)
            }
        }
    }

    fn operand(&self, scratch: Slot, instructions: &mut Vec<Instruction>) -> Operand {
        match self {
            Side::Slot(slot) => Operand::slot(*slot),
            Side::Constant(constant) => *constant,
            Side::Arithmetic(operation, operands) => {
                let [a, b] = operands.each_ref().map(|side| side.operand(scratch, instructions));
                let to = scratch + instructions.len() as Slot;
                instructions.push(Calculation { operation: *operation, need: Need::Maybe, to, a, b }.into());
                Operand::slot(to)
            }
        }
    }
}
