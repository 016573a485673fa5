//! The two ways through a quantifier that list nothing, but give it new variables.

use tablog_analysis::core::listing::Conjunction;

use super::DONE;
use crate::code::listing::{Gap, Listing};
use crate::code::{BuiltIn, Mode, Point};
use crate::compile::formula::Targets;
use crate::compile::writer::Writer;
use crate::instruction::{Instruction, Operand, Operation};

impl Writer<'_> {
    /// The variables are made inside the attempt, so that one witness is enough.
    pub(super) fn witness(&mut self, listing: &Listing) {
        let conjunction = Conjunction::of(self.tree, listing.binder);
        let mark = self.begin_attempt(None);
        self.new_variables(&conjunction.unlisted);
        for conjunct in &conjunction.conjuncts {
            self.then(|writer, next| writer.formula(conjunct.node, Targets::only(conjunct.sign, next)));
        }
        self.try_bounded_variables(&conjunction);
        self.emit(Instruction::Commit(mark));
        self.emit_at(Point::End, Instruction::Step { clause: self.clause, frame_size: 0 });
        self.go(DONE);
    }

    /// `∀d: 2 ≤ d ∧ d < n → …` is proved by listing the integers, so its counterexample is looked for among them too. Else the
    /// tests would only wait.
    fn try_bounded_variables(&mut self, conjunction: &Conjunction) {
        for (variable, lower, upper) in conjunction.bounded_variables(self.tree) {
            let (term, done) = (self.variable(variable), self.new_label());
            self.emit(Operation::IfValue { term, to: done }.into());
            let [low, high] = self.build_limits(lower, Some(upper));
            [low, high].into_iter().for_each(|limit| self.emit_whole(Instruction::Force(limit)));
            let known = self.new_label();
            self.emit(Instruction::Bounds { low, high, on_empty: known, otherwise: done });
            self.place(known);
            let between = self.compiler.built_in(BuiltIn::Between, Mode::Prove);
            self.call_at(Point::Whole, between, vec![term, low, high]);
            self.place(done);
        }
    }

    pub(super) fn arbitrary(&mut self, listing: &Listing, conjunction: &Conjunction) {
        let outer: Vec<Operand> = listing.variables.iter().map(|&variable| self.variable(variable)).collect();
        let undefined = self.new_label();
        let mark = self.begin_attempt(Some(undefined));
        // The check needs the attempt's choice point, which a branch that is put aside would lose.
        self.is_choosing_equation = true;
        let variables = self.new_variables(&conjunction.unlisted);
        variables.iter().filter_map(|it| it.as_slot()).for_each(|slot| self.emit(Operation::MakeRigid(slot).into()));
        self.emit_at(Point::Start, Instruction::Step { clause: self.clause, frame_size: 0 });
        self.then(|writer, next| writer.refute_one(listing, conjunction, next));
        let (variables, outer) = (self.operands(variables), self.operands(outer));
        self.emit(Operation::AssumesNothing { mark, variables, outer }.into());
        self.emit(Instruction::Commit(mark));
        self.go(DONE);

        self.place(undefined);
        self.undefined(Gap::NoRange);
    }

    pub(super) fn new_variables(&mut self, variables: &[u32]) -> Vec<Operand> {
        let new = |&variable: &u32| {
            let slot = self.slots(1);
            self.new_variable(variable, slot);
            Operand::slot(slot)
        };
        variables.iter().map(new).collect()
    }
}
