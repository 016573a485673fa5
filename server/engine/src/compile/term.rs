//! Compiles a term: to be built with its calls left unevaluated, or to be evaluated at once.

use tablog_analysis::core::Term;
use tablog_analysis::{Arithmetic, NodeId};
use tablog_syntax::Name;

use super::head::Part;
use super::writer::{Next, Writer};
use crate::cell::{Cell, Header};
use crate::code::{BuiltIn, FIRST_ARGUMENT, Mode, Pc, Point, ProcedureId, Slot};
use crate::instruction::{Calculation, Instruction, Need, Operand, Operands};

impl Writer<'_> {
    /// Evaluates a term as the clause's result.
    pub fn return_term(&mut self, node: NodeId) {
        let children = self.tree.children(node);
        match self.tree.term(node) {
            Term::Local { .. } => self.return_term(children[0]),
            Term::If => {
                self.choose(children[0], |writer, truth| writer.return_term(children[if truth { 1 } else { 2 }]))
            }
            Term::Call(name) => {
                let procedure = self.compiler.procedure(name, children.len(), Mode::Evaluate);
                self.tail_call(self.compiler.code.procedure(procedure).entry, node)
            }
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => {
                let (procedure, arguments) = self.built_in_call(node);
                self.tail_call_of(procedure, arguments)
            }
            Term::Variable(variable) => {
                let variable = self.variable(*variable);
                self.emit_at(Point::Variable(node), Instruction::ReturnEvaluated(variable))
            }
            Term::Integer(_) | Term::List { .. } | Term::Constructor(_) | Term::Arithmetic(_) => {
                self.return_value(node)
            }
        }
    }

    fn return_value(&mut self, node: NodeId) {
        let value = self.evaluate(node);
        match self.take_last(|last| matches!(last, Instruction::Insert { to, .. } if value == Operand::slot(*to))) {
            Some(Instruction::Insert { head, tail, .. }) => self.emit(Instruction::ReturnInsert { head, tail }),
            _ => self.emit(Instruction::Return(value)),
        }
    }

    pub fn tail_call(&mut self, entry: Pc, call: NodeId) {
        let arguments = self.build_passed_on(call, true);
        self.tail_call_with(entry, arguments);
    }

    pub fn tail_call_of(&mut self, procedure: ProcedureId, arguments: Vec<Operand>) {
        self.tail_call_with(self.compiler.code.procedure(procedure).entry, arguments);
    }

    pub fn call_at(&mut self, point: Point, procedure: ProcedureId, arguments: Vec<Operand>) {
        let (entry, arguments) = (self.compiler.code.procedure(procedure).entry, self.operands(arguments));
        self.emit_at(point, Instruction::Call { entry, arguments });
    }

    pub fn delay(&mut self, procedure: ProcedureId, arguments: Vec<Operand>) -> Operand {
        let (header, arguments) = (self.compiler.thunk_header(procedure), self.operands(arguments));
        self.define(|to| Instruction::Delay { to, header, arguments })
    }

    /// The procedure of a range, a comprehension or a primitive, and its arguments.
    pub fn built_in_call(&mut self, node: NodeId) -> (ProcedureId, Vec<Operand>) {
        let term = self.tree.term(node);
        if let Term::Comprehension(_) = term {
            return self.comprehension(node);
        }
        let built_in =
            if let Term::Primitive(primitive) = term { BuiltIn::Primitive(*primitive) } else { BuiltIn::Range };
        let mut arguments = self.build_passed_on(node, false);
        arguments.resize(built_in.arity(), self.constant(Cell::ENDLESS));
        (self.compiler.built_in(built_in, Mode::Evaluate), arguments)
    }

    fn tail_call_with(&mut self, entry: Pc, mut arguments: Vec<Operand>) {
        // The arguments overwrite this frame in order, so one whose slot is gone by then is put out of the way first.
        self.reserve_slots(FIRST_ARGUMENT + arguments.len() as Slot);
        for position in 0..arguments.len() {
            let from = arguments[position];
            let overwriter =
                from.as_slot().map(|slot| (slot - FIRST_ARGUMENT) as usize).filter(|&earlier| earlier < position);
            if overwriter.is_some_and(|earlier| arguments[earlier] != from) {
                arguments[position] = self.define(|to| Instruction::Move { to, from });
            }
        }
        let arguments = self.operands(arguments);
        self.emit(Instruction::TailCall { entry, arguments, from: self.part });
    }

    /// Evaluates a term until its outermost constructor shows.
    fn evaluate(&mut self, node: NodeId) -> Operand {
        let children = self.tree.children(node);
        match *self.tree.term(node) {
            Term::Local { .. } => self.evaluate(children[0]),
            Term::Call(ref name) => {
                let procedure = self.compiler.procedure(name, children.len(), Mode::Evaluate);
                let arguments = self.build_arguments(node);
                let entry = self.compiler.code.procedure(procedure).entry;
                self.emit_at(Point::Call(node, Mode::Evaluate), Instruction::Call { entry, arguments });
                self.define(Instruction::Result)
            }
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => {
                let (procedure, arguments) = self.built_in_call(node);
                self.call_at(Point::Call(node, Mode::Evaluate), procedure, arguments);
                self.define(Instruction::Result)
            }
            Term::Variable(_) => {
                let variable = self.build(node);
                self.emit_at(Point::Variable(node), Instruction::Force(variable));
                variable
            }
            Term::Arithmetic(operation) => self.calculate(node, operation),
            Term::If => {
                let to = self.slots(1);
                self.then(|writer, after: Next| {
                    writer.choose(children[0], |writer, truth| {
                        let from = writer.evaluate(children[if truth { 1 } else { 2 }]);
                        writer.emit(Instruction::Move { to, from });
                        writer.go(after);
                    });
                });
                Operand::slot(to)
            }
            Term::Integer(_) | Term::List { .. } | Term::Constructor(_) => self.build(node),
        }
    }

    /// The instruction evaluates its own operands, but for a left one that must come before a call on the right.
    fn calculate(&mut self, node: NodeId, operation: Arithmetic) -> Operand {
        let (tree, children) = (self.tree, self.tree.children(node));
        let (left, right) = (children[0], children[children.len() - 1]);
        let is_leaf = |node: NodeId| matches!(tree.term(node), Term::Variable(_) | Term::Integer(_));
        let are_leaves = is_leaf(left) && is_leaf(right);
        let a = if are_leaves { self.build(left) } else { self.evaluate(left) };
        self.values.insert(left, a);
        let b = match right {
            _ if right == left => a,
            _ if is_leaf(right) => self.build(right),
            _ => self.evaluate(right),
        };
        let (to, waits_at) = (self.slots(1), if !are_leaves && is_leaf(right) { right } else { node });
        self.emit_at(Point::Variable(waits_at), Calculation { operation, need: Need::Now, to, a, b }.into());
        Operand::slot(to)
    }

    pub fn build(&mut self, node: NodeId) -> Operand {
        if let Some(&built) = self.built.get(&node) {
            return built;
        }
        if let Some(cell) = self.compiler.atomic(self.tree, node) {
            return self.constant(cell);
        }
        match self.tree.term(node) {
            Term::Variable(variable) => self.variable(*variable),
            Term::Integer(value) => {
                let index = self.compiler.code.big_integers.len() as u32;
                self.compiler.code.big_integers.push(value.clone());
                self.define(|to| Instruction::LoadBig { to, index })
            }
            Term::List { .. } => self.build_part(Part::whole(node)),
            Term::Arithmetic(operation) => self.delay_arithmetic(node, *operation),
            Term::Constructor(name) => self.build_structure(node, name),
            Term::Call(name) => self.delay_call(node, name),
            Term::Local { captured } => self.build_local(self.tree.children(node)[0], captured),
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => {
                let (procedure, arguments) = self.built_in_call(node);
                let call = self.delay(procedure, arguments);
                self.speculate(call, self.is_passed_on)
            }
            Term::If => unreachable!("it stands in a local term"),
        }
    }

    pub fn build_part(&mut self, Part { node, skipped }: Part) -> Operand {
        let Term::List { has_tail } = *self.tree.term(node) else { return self.build(node) };
        let mut elements = self.build_all(&self.tree.children(node)[skipped..]);
        let tail = elements.pop_if(|_| has_tail);
        self.insert_all(&elements, tail)
    }

    pub fn build_arguments(&mut self, node: NodeId) -> Operands {
        let arguments = self.build_all(self.tree.children(node));
        self.operands(arguments)
    }

    pub fn build_arguments_as_list(&mut self, node: NodeId) -> Operand {
        let arguments = self.build_all(self.tree.children(node));
        self.insert_all(&arguments, None)
    }

    pub fn build_all(&mut self, nodes: &[NodeId]) -> Vec<Operand> {
        nodes.iter().map(|&node| self.build(node)).collect()
    }

    pub fn insert_all(&mut self, elements: &[Operand], tail: Option<Operand>) -> Operand {
        let mut tail = tail.unwrap_or(Operand::EMPTY_LIST);
        // One slot serves the whole list, as no frame waits or is collected between these instructions.
        let to = self.slots(1);
        for &head in elements.iter().rev() {
            tail = self.matched_term(Cell::INSERT_KEY, &[head, tail]).unwrap_or_else(|| {
                self.emit(Instruction::Insert { to, head, tail });
                Operand::slot(to)
            });
        }
        tail
    }

    pub fn variable(&mut self, variable: u32) -> Operand {
        let slot = self.variables[&variable];
        self.fresh.take(slot);
        Operand::slot(slot)
    }

    /// Builds the arguments of a call, which may or may not go round a loop.
    fn build_passed_on(&mut self, call: NodeId, is_passed_on: bool) -> Vec<Operand> {
        let outside = std::mem::replace(&mut self.is_passed_on, is_passed_on);
        let arguments = self.build_all(self.tree.children(call));
        self.is_passed_on = outside;
        arguments
    }

    pub fn speculate(&mut self, call: Operand, is_speculated: bool) -> Operand {
        if let Some(slot) = call.as_slot().filter(|_| is_speculated) {
            self.emit(Instruction::Speculate { slot, counter: self.compiler.speculation_sites });
            self.compiler.speculation_sites += 1;
        }
        call
    }

    fn delay_arithmetic(&mut self, node: NodeId, operation: Arithmetic) -> Operand {
        let operands = self.build_passed_on(node, false);
        let (a, b, is_speculated) = (operands[0], operands[operands.len() - 1], self.is_passed_on);
        let need = if is_speculated { Need::PassedOn } else { Need::Maybe };
        let value = self.define(|to| Calculation { operation, need, to, a, b }.into());
        self.speculate(value, is_speculated)
    }

    fn build_structure(&mut self, node: NodeId, name: &Name) -> Operand {
        let header =
            Cell::header(Header::Constructor, self.compiler.symbols.id(name), self.tree.children(node).len() as u32);
        let fields = self.build_all(self.tree.children(node));
        self.matched_term(header, &fields).unwrap_or_else(|| {
            let fields = self.operands(fields);
            self.define(|to| Instruction::Build { to, header, fields })
        })
    }

    fn delay_call(&mut self, node: NodeId, name: &Name) -> Operand {
        let arity = self.tree.children(node).len();
        let procedure = self.compiler.procedure(name, arity, Mode::Evaluate);
        let is_recursive = procedure == self.compiler.code.clause(self.clause).procedure;
        let fields = self.build_passed_on(node, is_recursive);
        let (header, arguments) = (Cell::header(Header::Thunk, procedure, arity as u32), self.operands(fields));
        let call = self.define(|to| Instruction::Delay { to, header, arguments });
        self.speculate(call, self.is_passed_on)
    }
}
