//! Compiles a term: to be built with its calls left unevaluated, or to be evaluated at once.

use tablog_analysis::{Arithmetic, Kind, NodeId};
use tablog_syntax::Name;

use super::body::{Next, Writer};
use super::head::Part;
use crate::cell::{Cell, Header};
use crate::code::{FIRST_ARGUMENT, Instruction, Mode, Operand, Operands, Origin, Place, ProcedureId, Slot};

impl Writer<'_> {
    /// Evaluates a term as the clause's result.
    pub fn return_term(&mut self, node: NodeId) {
        let children = self.tree.children(node);
        if *self.tree.kind(node) == Kind::IfTerm {
            return self.choose(children[0], |writer, truth| writer.return_term(children[if truth { 1 } else { 2 }]));
        }
        if let Some(procedure) = self.defined_function(node) {
            return self.tail_call(procedure, node);
        }
        let value = self.evaluate(node);
        self.emit(Instruction::Return(value));
    }

    pub fn tail_call(&mut self, procedure: ProcedureId, call: NodeId) {
        let mut arguments = self.build_all(self.tree.children(call));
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
        self.emit(Instruction::TailCall { procedure, arguments, from: self.part });
    }

    /// Evaluates a term until its outermost constructor shows.
    fn evaluate(&mut self, node: NodeId) -> Operand {
        let children = self.tree.children(node);
        if let Some(procedure) = self.defined_function(node) {
            let arguments = self.build_arguments(node);
            self.emit_at(Place::Call(node, Mode::Evaluate), Instruction::Call { procedure, arguments });
            return self.define(Instruction::Result);
        }
        match *self.tree.kind(node) {
            Kind::Variable(_) => {
                let variable = self.build(node);
                self.emit_at(Place::Variable(node), Instruction::Force(variable));
                variable
            }
            Kind::Arithmetic(operation) => {
                let a = self.evaluate(children[0]);
                self.values.insert(children[0], a);
                let b = children.get(1).map_or(a, |&right| self.evaluate(right));
                self.define(|to| Instruction::Compute { operation, to, a, b })
            }
            Kind::IfTerm => {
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
            _ => self.build(node),
        }
    }

    pub fn build(&mut self, node: NodeId) -> Operand {
        if let Some(cell) = self.compiler.atomic(self.tree, node) {
            return self.compiler.constant(cell);
        }
        match self.tree.kind(node) {
            Kind::Variable(variable) => Operand::slot(self.variables[variable]),
            Kind::Integer(value) => self.compiler.constant(self.big_integers.cell(value.clone())),
            Kind::List { .. } => self.build_part(Part::whole(node)),
            Kind::Arithmetic(operation) => self.speculate(node, *operation),
            Kind::Function(name) => self.build_application(node, name),
            _ => self.build_conditional(node),
        }
    }

    pub fn build_part(&mut self, Part { node, skipped }: Part) -> Operand {
        let Kind::List { has_tail } = *self.tree.kind(node) else { return self.build(node) };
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

    fn build_all(&mut self, nodes: &[NodeId]) -> Vec<Operand> {
        nodes.iter().map(|&node| self.build(node)).collect()
    }

    fn insert_all(&mut self, elements: &[Operand], tail: Option<Operand>) -> Operand {
        let mut tail = tail.unwrap_or_else(|| self.compiler.constant(Cell::EMPTY_LIST));
        // One slot serves the whole list, as no frame waits or is collected between these instructions.
        let to = self.slots(1);
        for &head in elements.iter().rev() {
            self.emit(Instruction::Insert { to, head, tail });
            tail = Operand::slot(to);
        }
        tail
    }

    fn speculate(&mut self, node: NodeId, operation: Arithmetic) -> Operand {
        let operands = self.build_all(self.tree.children(node));
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        self.define(|to| Instruction::Speculate { operation, to, a, b })
    }

    fn build_application(&mut self, node: NodeId, name: &Name) -> Operand {
        let arity = self.tree.children(node).len() as u32;
        let header = match self.defined_function(node) {
            Some(procedure) => Cell::header(Header::Call, procedure, arity),
            None => Cell::header(Header::Constructor, self.compiler.symbols.id(name), arity),
        };
        let fields = self.build_arguments(node);
        self.define(|to| Instruction::Build { to, header, fields })
    }

    fn build_conditional(&mut self, node: NodeId) -> Operand {
        let variable =
            |inner: NodeId| if let Kind::Variable(variable) = *self.tree.kind(inner) { Some(variable) } else { None };
        let mut variables: Vec<u32> = self.tree.subtree(node).filter_map(variable).collect();
        variables.sort_unstable();
        variables.dedup();
        let arity = variables.len();
        let fields = self.operands(variables.iter().map(|variable| Operand::slot(self.variables[variable])).collect());
        let origin = Origin::Conditional { statement: self.statement.clone(), node, variables };
        let header =
            Cell::header(Header::Call, self.compiler.add_procedure(origin, arity, Mode::Evaluate), arity as u32);
        self.define(|to| Instruction::Build { to, header, fields })
    }

    fn defined_function(&mut self, node: NodeId) -> Option<ProcedureId> {
        let Kind::Function(name) = self.tree.kind(node) else { return None };
        let arity = self.tree.children(node).len();
        (!self.compiler.is_constructor(name, arity)).then(|| self.compiler.procedure(name, arity, Mode::Evaluate))
    }

    /// Emits an instruction that fills a new slot.
    fn define(&mut self, instruction: impl FnOnce(Slot) -> Instruction) -> Operand {
        let to = self.slots(1);
        self.emit(instruction(to));
        Operand::slot(to)
    }
}
