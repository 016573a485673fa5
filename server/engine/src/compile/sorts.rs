//! Compiles the conditions that sorted variables add: right after the match for one that is bound by then, else last.

use tablog_analysis::{Test, Tree};

use super::Compiler;
use super::dispatch::Situation;
use super::writer::Writer;
use crate::code::{Mode, Place, Sort};
use crate::instruction::{Comparison, Instruction, Operand};

impl Compiler {
    pub(super) fn has_sorts(&self, tree: &Tree) -> bool {
        tree.variables().iter().any(|variable| self.program.sort_of(variable).is_some())
    }
}

impl Writer<'_> {
    /// Notes which of the clause's sorted variables are bound now.
    pub fn find_sorts(&mut self) {
        let program = self.compiler.program.clone();
        for (variable, name) in (0..).zip(self.tree.variables()) {
            if let Some((predicate, &slot)) = program.sort_of(name).zip(self.variables.get(&variable)) {
                let is_early = self.define(|to| Instruction::IsBound { to, slot });
                self.sorts.push(Sort { variable, predicate: predicate.clone(), is_early });
            }
        }
    }

    /// Proves the sorts of the variables that were bound at the match, or else those of the others.
    pub fn check_sorts(&mut self, early: bool) {
        for (index, Sort { variable, predicate, is_early }) in self.sorts.clone().into_iter().enumerate() {
            let (due, after) = (self.new_label(), self.new_label());
            let test = Comparison::new(Test::Equal, is_early, Operand::truth(early));
            self.emit(Instruction::Quick { test, on_true: due, on_false: after });
            self.place(due);
            if self.compiler.program.category(&predicate).is_some_and(|category| !category.is_formula()) {
                self.emit(Instruction::False);
                self.place(after);
                continue;
            }
            let procedure = self.compiler.procedure(&predicate, 1, Mode::Prove);
            let entry = self.compiler.place_of(Situation::call(procedure, &[]));
            let argument = self.variable(variable);
            let arguments = self.operands(vec![argument]);
            self.emit_at(Place::Sort { index, is_early: early }, Instruction::Call { entry, arguments });
            self.place(after);
        }
    }
}
