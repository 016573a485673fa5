//! Work whose outcome must hold whatever the variables come to be.
//!
//! Whether 3 is in `[x | x ∈ u ∧ x > y]` must not depend on a guess at `y`. So the test is made as an attempt, and only a
//! settled outcome counts. Failing that, the listing waits for the test's variables, and if there are none it is undefined.

use tablog_analysis::NodeId;
use tablog_analysis::core::Formula;

use crate::code::listing::Gap;
use crate::compile::formula::Targets;
use crate::compile::writer::{Next, Writer};
use crate::instruction::{Operand, Operation};

impl Writer<'_> {
    /// `inputs` hold all the variables that the work can meet.
    pub(super) fn for_good(
        &mut self,
        inputs: &[Operand],
        gap: Gap,
        targets: Targets,
        mut write: impl FnMut(&mut Self, Targets),
    ) {
        let [unsettled, undefined] = [(); 2].map(|()| self.new_label());
        // A branch of a table's search must not be put aside in here, as that looks like a failure.
        let outside = std::mem::replace(&mut self.is_choosing_equation, true);
        for (allows_guesses, alternative) in [(false, unsettled), (true, undefined)] {
            let mark = self.begin_attempt(Some(alternative));
            let mut end = |next: Next| if next == Next::Fail { next } else { Next::Goto(self.new_label()) };
            let ends = Targets { on_true: end(targets.on_true), on_false: end(targets.on_false) };
            write(self, ends);
            for truth in [false, true] {
                if let Next::Goto(label) = ends.on(truth) {
                    self.place(label);
                    self.emit(Operation::Settle { mark, allows_guesses }.into());
                    self.go(targets.on(truth));
                }
            }
            self.place(alternative);
            if !allows_guesses {
                self.suspend(inputs, None);
                // Without a variable from outside, a later equation can only have been taken for one of the work's own.
                self.emit(Operation::UnlessGuessed(undefined).into());
            }
        }
        self.is_choosing_equation = outside;
        self.undefined(gap);
    }

    pub(super) fn decide_for_good(&mut self, node: NodeId, targets: Targets) {
        let inputs: Vec<Operand> = self.tree.variables_in(node).into_iter().map(|it| self.variable(it)).collect();
        if let Formula::Test(test) = *self.tree.formula(node) {
            let built = self.build_test(node, test);
            self.quick(built, targets);
            return self.for_good(&inputs, Gap::Undecided, targets, |writer, ends| writer.test(built, ends, false));
        }
        self.for_good(&inputs, Gap::Undecided, targets, |writer, ends| writer.formula(node, ends));
    }

    /// Evaluates a term in full, and goes on.
    pub(super) fn normalize_for_good(&mut self, term: Operand) {
        let normal = self.new_label();
        self.emit(Operation::IfNormal { term, to: normal }.into());
        self.for_good(&[term], Gap::NoValue, Targets::only(true, Next::Goto(normal)), |writer, ends| {
            writer.emit_whole(Operation::Normalize(term));
            writer.go(ends.on_true);
        });
        self.place(normal);
    }
}
