//! Compiles a local term in an argument, such as an `if`, which waits to be evaluated as a call of a procedure of its own.

use tablog_analysis::core::{Formula, Node, Term};
use tablog_analysis::{NodeId, Test};

use super::writer::{Next, Writer};
use crate::code::{Mode, Origin};
use crate::instruction::{Instruction, Operand};

impl Writer<'_> {
    /// `node` is the term inside.
    pub fn build_local(&mut self, node: NodeId, captured: &[u32]) -> Operand {
        let tree = self.tree;
        let is_cheap = |inner: NodeId| {
            use Term::*;
            matches!(
                tree.kind(inner),
                Node::Term(Variable(_) | Integer(_) | Arithmetic(_) | If | Local { .. })
                    | Node::Formula(Formula::Test(_))
            )
        };
        if let Term::Comprehension(_) = tree.term(node) {
            return self.build(node);
        }
        if *tree.term(node) == Term::If
            && let Formula::Test(test) = *tree.formula(tree.children(node)[0])
            && tree.subtree(node).all(is_cheap)
        {
            return self.decide_if_known(node, captured, test);
        }
        self.delay_local(node, captured)
    }

    /// An `if` of arithmetic and tests stands for its branch from the start, if all its variables are integers or constants.
    fn decide_if_known(&mut self, node: NodeId, captured: &[u32], test: Test) -> Operand {
        let children = self.tree.children(node);
        let (to, is_passed_on) = (self.slots(1), std::mem::take(&mut self.is_passed_on));
        let [on_true, on_false, lazy, after] = [(); 4].map(|()| self.new_label());
        for variable in captured {
            self.emit(Instruction::UnlessKnown { slot: self.variables[variable], to: lazy });
        }
        let test = self.build_test(children[0], test).comparison;
        self.emit(Instruction::CompareKnown { test, on_true, on_false });
        self.go(Next::Goto(lazy));
        for (label, &branch) in [on_true, on_false].into_iter().zip(&children[1..]) {
            self.place(label);
            let from = self.build(branch);
            self.emit(Instruction::Move { to, from });
            self.go(Next::Goto(after));
        }
        self.place(lazy);
        self.is_passed_on = is_passed_on;
        let from = self.delay_local(node, captured);
        self.emit(Instruction::Move { to, from });
        self.place(after);
        Operand::slot(to)
    }

    fn delay_local(&mut self, node: NodeId, captured: &[u32]) -> Operand {
        let (variables, arity) = (Box::<[u32]>::from(captured), captured.len());
        let arguments = variables.iter().map(|&variable| self.variable(variable)).collect();
        let origin = Origin::Local { statement: self.statement.clone(), node, variables };
        let procedure = self.compiler.add_procedure(origin, arity, Mode::Evaluate);
        let call = self.delay(procedure, arguments);
        self.speculate(call, self.is_passed_on)
    }
}
