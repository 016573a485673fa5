//! Compiles what is left of matching a head once its clause is chosen: binding variables, and the equalities.

use rustc_hash::FxHashSet;
use tablog_analysis::{Definition, NodeId};

use super::body::Entry;
use super::dispatch::Known;
use super::guard::GuardOrigin;
use super::head::{Head, Part};
use super::writer::{Next, Writer};
use crate::cell::Cell;
use crate::code::{FIRST_ARGUMENT, Mode, Pattern, Point, Slot};
use crate::instruction::{Instruction, MARK_SLOTS, Operand, Operation};
use crate::shortcuts::Shortcut;

impl Writer<'_> {
    /// For `Select`, which makes the choice point itself. Returns the mark of the attempt, if there is one.
    pub fn match_selected(&mut self, head: &Head, definition: Definition, needs_attempt: bool) -> Option<Slot> {
        let mark = needs_attempt.then(|| self.slots(MARK_SLOTS));
        self.emit_at(Point::Head, Instruction::Bind(self.clause));
        self.create_variables(definition);
        let (matched, in_order) = (self.new_label(), (!head.late_patterns().is_empty()).then(|| self.new_label()));
        head.equalities.iter().for_each(|&(slot, part)| self.unify(slot, part));
        if let Some(in_order) = in_order {
            self.replace_first(Instruction::Jump(in_order));
            self.go(Next::Goto(matched));
            self.place(in_order);
            self.unify_in_order(definition.head);
            self.place(matched);
        }
        mark
    }

    /// Takes the place of `Bind` and the equalities: builds each argument of the head, and unifies it.
    fn unify_in_order(&mut self, head: NodeId) {
        let arguments = self.tree.children(head);
        let mut new: Vec<(Slot, u32)> = self.variables.iter().map(|(&variable, &slot)| (slot, variable)).collect();
        new.retain(|&(slot, _)| slot >= FIRST_ARGUMENT + arguments.len() as Slot);
        new.sort_unstable();
        new.into_iter().for_each(|(slot, variable)| self.new_variable(variable, slot));
        for (slot, &argument) in (FIRST_ARGUMENT..).zip(arguments) {
            let term = self.build(argument);
            self.emit_at(Point::Head, Instruction::Unify(term, Operand::slot(slot)));
        }
    }

    /// For a clause that switches have chosen. Returns the mark of the attempt, if there is one.
    pub fn match_known(&mut self, head: &Head, definition: Definition, entry: &Entry) -> Option<Slot> {
        let Entry { situation, guards, alternative, needs_attempt } = *entry;
        let mut equalities = head.equalities.clone();
        for (guard, _) in guards.all.iter().zip(&situation.passed).filter(|(_, has_passed)| **has_passed) {
            match guard.origin {
                GuardOrigin::Repeat(done) => equalities.retain(|&(slot, _)| slot != done),
                GuardOrigin::Condition(node, truth) => self.passed.push((node, truth)),
            }
        }
        let arguments = self.compiler.code.procedure_of(self.clause).argument_slots();
        arguments.filter(|&slot| situation.known(slot) == Some(Known::Fresh)).for_each(|slot| self.fresh.insert(slot));

        let is_matched = |pattern: &&Pattern| situation.known(pattern.slot) == Some(Known::Key(pattern.key));
        self.matched = head.patterns.iter().filter(is_matched).copied().collect();

        let alternative = alternative.map(|pc| self.label_at(pc));
        let mark = needs_attempt.then(|| self.begin_attempt(alternative));
        if !needs_attempt && let Some(alternative) = alternative {
            self.offer(alternative);
            self.note_guess();
        }

        let open = head.patterns.iter().filter(|it| situation.is_open(it.slot));
        let open: Vec<(&Pattern, bool)> = open.map(|pattern| (pattern, self.fresh.take(pattern.slot))).collect();
        for (index, &(pattern, is_fresh)) in open.iter().enumerate() {
            let (slot, value) = (pattern.slot, self.build_pattern(head, pattern, is_fresh, &mut equalities));
            if is_fresh {
                self.emit(Instruction::BindFresh { slot, value });
                continue;
            }
            let is_last = open[index + 1..].iter().all(|(_, is_fresh)| *is_fresh);
            self.emit_at(Point::Head, Instruction::Instantiate { is_last, slot, value });
        }
        self.create_variables(definition);
        equalities.into_iter().for_each(|(slot, part)| self.unify(slot, part));
        mark
    }

    /// The part of the arguments that has this key and these fields, and so need not be built again.
    pub fn matched_term(&self, key: Cell, fields: &[Operand]) -> Option<Operand> {
        let holds = |(slot, &field): (Slot, &Operand)| {
            field == Operand::slot(slot)
                || self.matched.iter().any(|it| it.slot == slot && Operand::constant(it.key) == Some(field))
        };
        let pattern = self.matched.iter().find(|it| it.key == key && it.field_slots().zip(fields).all(holds))?;
        Shortcut::ReusedTerms.is_taken().then(|| Operand::slot(pattern.slot))
    }

    /// The term that an unbound variable is bound to. A fresh one can take a repeated variable's value as it is.
    fn build_pattern(
        &mut self,
        head: &Head,
        pattern: &Pattern,
        is_fresh: bool,
        equalities: &mut Vec<(Slot, Part)>,
    ) -> Operand {
        let names = &head.field_names[pattern.first_name as usize..];
        let mut fields = Vec::new();
        for (slot, &name) in pattern.field_slots().zip(names) {
            let is_repeat = |&(other, part): &(Slot, Part)| other == slot && self.tree.variable(part.node).is_some();
            fields.push(match (head.pattern(slot), equalities.iter().position(is_repeat)) {
                (Some(inner), _) => self.build_pattern(head, inner, is_fresh, equalities),
                (_, Some(index)) if is_fresh => self.build(equalities.remove(index).1.node),
                _ => {
                    self.emit(Instruction::NewVariable { to: slot, name });
                    if is_fresh {
                        self.fresh.insert(slot);
                    }
                    Operand::slot(slot)
                }
            });
        }
        match (pattern.key, &fields[..]) {
            (key, []) => self.constant(key),
            (Cell::INSERT_KEY, &[head, tail]) => self.define(|to| Instruction::Insert { to, head, tail }),
            (header, _) => {
                let fields = self.operands(fields);
                self.define(|to| Instruction::Build { to, header, fields })
            }
        }
    }

    fn unify(&mut self, slot: Slot, part: Part) {
        let fresh_variable = self.fresh_slot(part.node);
        let term = self.build_part(part);
        match (self.fresh.take(slot), fresh_variable) {
            (true, _) => self.emit(Instruction::BindFresh { slot, value: term }),
            (_, Some(variable)) => self.emit(Instruction::BindFresh { slot: variable, value: Operand::slot(slot) }),
            _ => self.emit_at(Point::Head, Instruction::Unify(term, Operand::slot(slot))),
        }
    }

    /// All of a clause's variables exist from its match on: that is what makes them old to the attempts inside it.
    fn create_variables(&mut self, definition: Definition) {
        let parts = definition.conditions(self.tree).map(|condition| condition.node).chain([definition.node]);
        let nodes: Vec<NodeId> = parts.flat_map(|part| self.tree.subtree(part)).collect();
        let bound = nodes.iter().filter_map(|&node| self.tree.bound(node)).flat_map(|bound| &bound.variables);
        let bound: FxHashSet<&u32> = bound.collect();
        for &node in &nodes {
            if let Some(variable) = self.tree.variable(node)
                && !bound.contains(&variable)
                && !self.variables.contains_key(&variable)
            {
                let slot = self.slots(1);
                self.new_variable(variable, slot);
                self.fresh.insert(slot);
            }
        }
    }

    /// For an equation that is about to bind its arguments, and has left the later ones as an alternative.
    fn note_guess(&mut self) {
        let name = self.compiler.code.procedure_of(self.clause).name().filter(|_| self.mode == Mode::Evaluate);
        if name.is_some_and(|name| self.compiler.program.has_overlapping_equations(name)) {
            self.emit(Operation::Guess.into());
        }
    }

    pub fn new_variable(&mut self, variable: u32, to: Slot) {
        let name = self.compiler.symbols.variable_id(&self.tree.variables()[variable as usize]);
        self.variables.insert(variable, to);
        self.emit(Instruction::NewVariable { to, name });
    }
}
