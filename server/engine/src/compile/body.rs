//! Compiles what a clause does once it is selected.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::{
    Arithmetic, Clause as SourceClause, Condition, Definition, Effect, Kind, NodeId, Statement, Tree,
};

use super::formula::Targets;
use super::head::Head;
use super::{Compiler, TooMuchCode};
use crate::cell::Cell;
use crate::code::{
    Body, ClauseId, FAIL, FIRST_ARGUMENT, Instruction, MARK_SLOTS, Mode, Operand, Operands, Origin, Pc, Place, Site,
    Slot, Tail, tree_of,
};
use crate::limits::MAX_INSTRUCTIONS;
use crate::numbers::BigIntegers;

/// A place in the code that is being written. Label 0 is [`FAIL`].
pub(super) type Label = Pc;

/// What follows one outcome of a formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    Fail,
    Goto(Label),
    /// The clause is done, and its head has this truth.
    Return(bool),
}

pub(super) struct Writer<'a> {
    pub compiler: &'a mut Compiler,
    pub big_integers: &'a mut BigIntegers,
    pub statement: &'a Arc<Statement>,
    pub tree: &'a Tree,
    pub mode: Mode,
    pub part: Tail,
    pub variables: FxHashMap<u32, Slot>,
    pub values: FxHashMap<NodeId, Operand>,
    pub truths: Vec<(NodeId, bool)>,
    clause: ClauseId,
    next_slot: Slot,
    instructions: Vec<Instruction>,
    sites: Vec<(usize, Site)>,
    labels: Vec<usize>,
    /// The labels of `Return(false)` and `Return(true)`, once something jumps there.
    returns: [Option<Label>; 2],
    /// No label points past this instruction.
    last_labelled: usize,
}

pub(super) fn compile(
    compiler: &mut Compiler,
    id: ClauseId,
    big_integers: &mut BigIntegers,
) -> Result<(), TooMuchCode> {
    let (source, procedure) = (compiler.code.clause(id).source, compiler.code.procedure_of(id));
    let (mode, arity) = (procedure.mode, procedure.arity);
    let (statement, conditional) = match (&procedure.origin, source) {
        (&Origin::Arithmetic(operation), _) => {
            arithmetic(compiler, id, operation);
            return Ok(());
        }
        (Origin::Conditional { statement, node, variables }, _) => {
            (statement.clone(), Some((*node, variables.clone())))
        }
        (Origin::Goal(statement), _) => (statement.clone(), None),
        (Origin::Defined(_), source) => {
            let assertion = source.expect("a defined procedure's clauses come from assertions").assertion;
            (compiler.program.statement(assertion).clone(), None)
        }
    };
    let mut writer = Writer {
        compiler,
        big_integers,
        statement: &statement,
        tree: tree_of(&statement),
        mode,
        part: Tail::Conditional,
        variables: FxHashMap::default(),
        values: FxHashMap::default(),
        truths: Vec::new(),
        clause: id,
        next_slot: FIRST_ARGUMENT + arity as Slot,
        instructions: Vec::new(),
        sites: Vec::new(),
        labels: vec![0],
        returns: [None; 2],
        last_labelled: 0,
    };
    writer.emit_at(Place::Head, Instruction::Bind(id));
    match (source, conditional) {
        (Some(SourceClause { definition, .. }), _) => writer.definition(definition),
        (None, Some((node, variables))) => {
            writer.variables = variables.into_iter().zip(FIRST_ARGUMENT..).collect();
            writer.return_term(node);
        }
        (None, None) => writer.goal(),
    }
    writer.finish()
}

fn arithmetic(compiler: &mut Compiler, id: ClauseId, operation: Arithmetic) {
    let code = &mut compiler.code;
    let (a, b, to) = (Operand::slot(FIRST_ARGUMENT), Operand::slot(FIRST_ARGUMENT + 1), FIRST_ARGUMENT + 2);
    let start = code.next_pc();
    code.instructions.extend([
        Instruction::Force(a),
        Instruction::Force(b),
        Instruction::Compute { operation, to, a, b },
        Instruction::Return(Operand::slot(to)),
    ]);
    code.sites.extend([start, start + 1].map(|pc| (pc, Site { clause: id, place: Place::Head, truths: Box::new([]) })));
    let clause = &mut code.clauses[id as usize];
    (clause.body, clause.frame_size) = (start, to + 1);
}

impl Writer<'_> {
    fn definition(&mut self, definition: Definition) {
        let head = Head::new(self.compiler, self.tree, definition);
        let conditions: Vec<Condition> = definition.conditions(self.tree).collect();
        (self.variables, self.next_slot) = (head.variables, head.next_slot);
        let has_attempt = self.mode == Mode::Evaluate && !(conditions.is_empty() && head.equalities.is_empty());
        let mark = has_attempt.then(|| self.slots(MARK_SLOTS));
        let clause = &mut self.compiler.code.clauses[self.clause as usize];
        (clause.mark, clause.is_plain_equation) = (mark, self.mode == Mode::Evaluate && !has_attempt);

        for node in conditions.iter().map(|condition| condition.node).chain([definition.node]) {
            self.create_variables(node);
        }
        let (matched, in_order) = (self.new_label(), head.is_interleaved.then(|| self.new_label()));
        for (slot, part) in head.equalities {
            let term = self.build_part(part);
            self.emit_at(Place::Head, Instruction::Unify(term, Operand::slot(slot)));
        }
        if let Some(in_order) = in_order {
            self.instructions[0] = Instruction::Jump(in_order);
            self.go(Next::Goto(matched));
            self.place(in_order);
            self.unify_in_order(definition.head);
            self.place(matched);
        }
        self.emit_at(Place::Start, Instruction::Step(self.clause));

        self.part = Tail::Condition;
        for (position, &condition) in conditions.iter().enumerate() {
            match definition.effect {
                Effect::Holds(truth) if position + 1 == conditions.len() => {
                    return self.condition(definition, condition, Next::Return(truth));
                }
                _ => self.then(|writer, next| writer.condition(definition, condition, next)),
            }
        }
        self.part = Tail::Conclusion;
        self.instructions.extend(mark.map(Instruction::Commit));
        self.conclude(definition.effect);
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
            self.emit_at(Place::Head, Instruction::Unify(term, Operand::slot(slot)));
        }
    }

    fn new_variable(&mut self, variable: u32, to: Slot) {
        let name = self.compiler.symbols.variable_id(&self.tree.variables()[variable as usize]);
        self.variables.insert(variable, to);
        self.emit(Instruction::NewVariable { to, name });
    }

    fn condition(&mut self, definition: Definition, condition: Condition, next: Next) {
        let tree = self.tree;
        // `p(x, y) ∨ p(y, x).` proves `p(a, a)` outright.
        if let (true, Some((atom, sign))) = (condition.is_alternative, tree.literal(condition.node))
            && definition.effect == Effect::Holds(sign)
            && tree.kind(atom) == tree.kind(definition.head)
            && tree.children(atom).len() == tree.children(definition.head).len()
        {
            let (a, b) = (self.build_arguments_as_list(atom), self.build_arguments_as_list(definition.head));
            let to = self.label_of(next);
            self.emit(Instruction::IfIdentical { a, b, to });
        }
        self.formula(condition.node, Targets::only(condition.wanted, next));
    }

    fn conclude(&mut self, effect: Effect) {
        match effect {
            Effect::Holds(truth) => self.go(Next::Return(truth)),
            Effect::Equals(term) => self.return_term(term),
            Effect::Rewrites { to, negated } => {
                let next = |truth: bool| if self.mode.accepts(truth) { Next::Return(truth) } else { Next::Fail };
                self.formula(to, Targets { on_true: next(true), on_false: next(false) }.swapped_if(negated));
            }
        }
    }

    /// A goal's arguments are its variables.
    fn goal(&mut self) {
        let (root, names) = (self.tree.root(), self.tree.variables());
        self.variables = (0..names.len() as u32).zip(FIRST_ARGUMENT..).collect();
        if self.mode == Mode::Refute {
            let mark = self.begin_attempt(None);
            self.then(|writer, next| writer.formula(root, Targets::only(false, next)));
            return self.emit(Instruction::Refuted(mark));
        }
        self.then(|writer, next| writer.formula(root, Targets::only(true, next)));
        self.emit_at(Place::End, Instruction::Finish);
        self.emit(Instruction::Answer);
    }

    /// All of a clause's variables exist from its match on: that is what makes them old to the attempts inside it.
    fn create_variables(&mut self, node: NodeId) {
        for inner in self.tree.subtree(node) {
            if let Kind::Variable(variable) = *self.tree.kind(inner)
                && !self.variables.contains_key(&variable)
            {
                let slot = self.slots(1);
                self.new_variable(variable, slot);
            }
        }
    }

    pub fn slots(&mut self, count: Slot) -> Slot {
        self.next_slot += count;
        self.next_slot - count
    }

    /// Makes the frame at least this large.
    pub fn reserve_slots(&mut self, size: Slot) {
        self.next_slot = self.next_slot.max(size);
    }

    pub fn begin_attempt(&mut self, alternative: Option<Label>) -> Slot {
        let mark = self.slots(MARK_SLOTS);
        self.emit(Instruction::Attempt { mark, alternative: alternative.unwrap_or(FAIL) });
        mark
    }

    pub fn operands(&mut self, operands: Vec<Operand>) -> Operands {
        let pool = &mut self.compiler.code.operands;
        let start = pool.len() as u32;
        pool.extend(operands);
        Operands { start, end: pool.len() as u32 }
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// Emits an instruction that a frame can wait at.
    pub fn emit_at(&mut self, place: Place, instruction: Instruction) {
        let site = Site { clause: self.clause, place, truths: self.truths.as_slice().into() };
        self.sites.push((self.instructions.len(), site));
        self.emit(instruction);
    }

    pub fn is_too_long(&self) -> bool {
        self.compiler.code.instructions.len() + self.instructions.len() > MAX_INSTRUCTIONS
    }

    pub fn new_label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    pub fn place(&mut self, label: Label) {
        let is_needless = |last: &Instruction| matches!(last, Instruction::Jump(to) if *to == label);
        if self.last_labelled < self.instructions.len() && self.instructions.last().is_some_and(is_needless) {
            self.instructions.pop();
        }
        self.last_labelled = self.instructions.len();
        self.labels[label as usize] = self.last_labelled;
    }

    /// Writes code that goes on with whatever is written after it.
    pub fn then(&mut self, write: impl FnOnce(&mut Self, Next)) {
        let after = self.new_label();
        write(self, Next::Goto(after));
        self.place(after);
    }

    pub fn label_of(&mut self, next: Next) -> Label {
        match next {
            Next::Fail => FAIL,
            Next::Goto(label) => label,
            Next::Return(truth) => {
                let label = self.returns[usize::from(truth)].unwrap_or_else(|| self.new_label());
                *self.returns[usize::from(truth)].insert(label)
            }
        }
    }

    pub fn go(&mut self, next: Next) {
        let instruction = match next {
            Next::Fail => Instruction::Jump(FAIL),
            Next::Goto(label) => Instruction::Jump(label),
            Next::Return(truth) => {
                Instruction::Return(self.compiler.constant(if truth { Cell::TRUE } else { Cell::FALSE }))
            }
        };
        self.emit(instruction);
    }

    fn finish(mut self) -> Result<(), TooMuchCode> {
        for (label, truth) in self.returns.into_iter().zip([false, true]) {
            if let Some(label) = label {
                self.place(label);
                self.go(Next::Return(truth));
            }
        }
        if self.is_too_long() {
            return Err(TooMuchCode);
        }
        let code = &mut self.compiler.code;
        let start = code.next_pc();
        let resolve =
            |label: &mut Label| *label = if *label == FAIL { FAIL } else { start + self.labels[*label as usize] as Pc };
        for instruction in &mut self.instructions {
            match instruction {
                Instruction::Branch { on_true, on_false } | Instruction::Quick { on_true, on_false, .. } => {
                    resolve(on_true);
                    resolve(on_false);
                }
                Instruction::IfIdentical { to, .. }
                | Instruction::Attempt { alternative: to, .. }
                | Instruction::Try(to)
                | Instruction::Jump(to) => resolve(to),
                _ => {}
            }
        }
        code.instructions.extend(self.instructions);
        code.sites.extend(self.sites.into_iter().map(|(offset, site)| (start + offset as Pc, site)));
        let body = Body { statement: self.statement.clone(), variables: self.variables, values: self.values };
        code.bodies.insert(self.clause, body);
        let clause = &mut code.clauses[self.clause as usize];
        (clause.body, clause.frame_size) = (start + 1, self.next_slot);
        Ok(())
    }
}
