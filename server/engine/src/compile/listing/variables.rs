//! The two ways through a quantifier that list nothing, but give it new variables.

use tablog_analysis::core::listing::{Conjunct, Conjunction, Limit};
use tablog_analysis::core::{Node, Term};
use tablog_analysis::{NodeId, Test};

use super::DONE;
use crate::code::listing::{Gap, Listing};
use crate::code::{BuiltIn, Mode, Point};
use crate::compile::formula::Targets;
use crate::compile::writer::{Label, Writer};
use crate::instruction::{Comparison, Instruction, Operand, Operation};

impl Writer<'_> {
    /// The variables are made inside the attempt, so that one witness is enough.
    pub(super) fn witness(&mut self, listing: &Listing) {
        let conjunction = Conjunction::of(self.tree, listing.binder);
        let mark = self.begin_attempt(None);
        let variables = self.new_variables(&conjunction.unlisted);
        let guesses = self.count_guesses();
        let conjuncts: Vec<Conjunct> = conjunction.conjuncts.iter().flat_map(|it| it.flattened(self.tree)).collect();
        let bounded = conjunction.bounded_variables(self.tree);
        for &conjunct in &conjuncts {
            // A function would guess at the variable, and perhaps for ever.
            let is_call = |&node: &NodeId| matches!(self.tree.kind(node), Node::Term(Term::Call(_)));
            let passed: Vec<u32> =
                self.tree.subtree(conjunct.node).filter(is_call).flat_map(|it| self.tree.variables_in(it)).collect();
            let needed = bounded.iter().rposition(|(variable, ..)| passed.contains(variable));
            self.try_integers(&bounded[..needed.map_or(0, |last| last + 1)]);
            self.prove_all(&[conjunct]);
        }
        self.try_integers(&bounded);
        self.confirm(guesses, variables, &conjuncts);
        self.emit(Instruction::Commit(mark));
        self.emit_at(Point::End, Instruction::Step { clause: self.clause, frame_size: 0 });
        self.go(DONE);
    }

    fn prove_all(&mut self, conjuncts: &[Conjunct]) {
        for conjunct in conjuncts {
            self.then(|writer, next| writer.formula(conjunct.node, Targets::only(conjunct.sign, next)));
        }
    }

    fn count_guesses(&mut self) -> Operand {
        self.define(|to| Operation::CountGuesses(to).into())
    }

    /// A witness that has come through a later equation may have turned out to fit an earlier one. So it is tried again. If it is
    /// still unknown and needs a guess again, there may be no value that the earlier equations leave over.
    fn confirm(&mut self, guesses: Operand, variables: Vec<Operand>, conjuncts: &[Conjunct]) {
        let sure = self.new_label();
        self.jump_unless_guessed_since(guesses, sure);
        let guesses = self.count_guesses();
        self.prove_all(conjuncts);
        self.jump_unless_guessed_since(guesses, sure);
        let terms = self.operands(variables);
        self.emit(Operation::IfGround { terms, to: sure }.into());
        self.undefined(Gap::NoRange);
        self.place(sure);
    }

    fn jump_unless_guessed_since(&mut self, guesses: Operand, to: Label) {
        let (test, in_doubt) = (Comparison::new(Test::Equal, guesses, self.count_guesses()), self.new_label());
        self.emit(Instruction::Quick { test, on_true: to, on_false: in_doubt });
        self.place(in_doubt);
    }

    /// `∀d: 2 ≤ d ∧ d < n → …` is proved by listing the integers, so its counterexample is looked for among them too. Else the
    /// tests would only wait.
    fn try_integers(&mut self, bounded: &[(u32, Limit, Limit)]) {
        for &(variable, lower, upper) in bounded {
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
