//! Compiles the procedures that no assertion defines: ranges, `∈` and the primitives.

use tablog_analysis::core::Primitive;
use tablog_analysis::{Arithmetic, Test};

use super::writer::{Label, Next, Writer};
use crate::cell::Cell;
use crate::code::{BuiltIn, FIRST_ARGUMENT, Mode, Slot};
use crate::instruction::{Calculation, Comparison, FAIL, Instruction, Need, Operand, Operation, Request};
use crate::symbols::Symbols;

fn arguments<const N: usize>() -> [Operand; N] {
    std::array::from_fn(|index| Operand::slot(FIRST_ARGUMENT + index as Slot))
}

impl Writer<'_> {
    pub fn built_in(&mut self, built_in: BuiltIn) {
        self.emit_whole(Instruction::Step { clause: self.clause, frame_size: 0 });
        match built_in {
            BuiltIn::Range => self.range(),
            BuiltIn::Member => self.member_of_list(),
            BuiltIn::Between => self.member_of_range(),
            BuiltIn::Primitive(primitive) => self.primitive(primitive),
            BuiltIn::MoreAnswers => {
                let answers = self.define(|to| Operation::Ask(Request::MoreAnswers(to)).into());
                self.emit(Instruction::Return(answers));
            }
        }
    }

    /// Has the frame's call wait if these terms hold a variable, and otherwise goes on.
    pub fn suspend(&mut self, on: &[Operand], blocker: Option<Operand>) {
        let (on, blocker) = (self.operands(on.to_vec()), blocker.unwrap_or(Operand::EMPTY_LIST));
        self.emit(Operation::Suspend { procedure: self.procedure(), on, blocker }.into());
    }

    /// For an integer, or else the term that it will be.
    pub fn plus(&mut self, a: Operand, amount: i64, need: Need) -> Operand {
        let b = self.constant(Cell::small(amount).expect("the amount is small"));
        self.define(|to| Calculation { operation: Arithmetic::Add, need, to, a, b }.into())
    }

    /// Evaluates the limits of a range, and goes on if they are integers and in order.
    fn limits(&mut self, low: Operand, high: Operand, on_empty: Label) {
        let (open, known) = (self.new_label(), self.new_label());
        self.emit_whole(Instruction::Force(low));
        self.emit_whole(Instruction::Force(high));
        self.emit(Instruction::Bounds { low, high, on_empty, otherwise: open });
        self.go(Next::Goto(known));
        self.place(open);
        self.suspend(&[low, high], None);
        self.no_fit();
        self.place(known);
    }

    fn no_fit(&mut self) {
        self.emit(Instruction::NoFit(self.procedure()));
    }

    /// Ends the call, which has found that `∈` has this truth.
    fn conclude_membership(&mut self, truth: bool) {
        if self.mode.accepts(truth) { self.go(Next::Return(truth)) } else { self.no_fit() }
    }

    fn range(&mut self) {
        let ([low, high], empty) = (arguments(), self.new_label());
        self.limits(low, high, empty);
        let next = self.plus(low, 1, Need::Now);
        let tail = self.delay(self.procedure(), vec![next, high]);
        self.emit(Instruction::ReturnInsert { head: low, tail });
        self.place(empty);
        self.emit(Instruction::Return(Operand::EMPTY_LIST));
    }

    /// As by `¬(x ∈ [])` and `x ∈ y ∘ u ≡ x = y ∨ x ∈ u`.
    fn member_of_list(&mut self) {
        let [x, list] = arguments();
        let [no_range, cell, empty, open, rest] = [(); 5].map(|()| self.new_label());
        let (range, limits) = (self.compiler.built_in(BuiltIn::Range, Mode::Evaluate), self.slots(2));
        self.emit(Operation::IfRange { list, range, first_field: limits, otherwise: no_range }.into());
        let between = self.compiler.built_in(BuiltIn::Between, self.mode);
        self.tail_call_of(between, vec![x, Operand::slot(limits), Operand::slot(limits + 1)]);

        self.place(no_range);
        let first_field = self.slots(2);
        let [head, tail] = [first_field, first_field + 1].map(Operand::slot);
        self.emit_whole(Instruction::Force(list));
        self.emit(Instruction::Uncons { list, first_field, on_empty: empty, otherwise: open });
        self.place(cell);
        let test = Comparison::new(Test::Equal, x, head);
        if self.mode == Mode::Prove {
            let found = self.label_of(Next::Return(true));
            self.emit(Instruction::Quick { test, on_true: found, on_false: rest });
            let mark = self.begin_attempt(Some(rest));
            self.emit_whole(Instruction::Assume { wanted: true, test });
            self.emit(Instruction::Commit(mark));
            self.go(Next::Goto(found));
        } else {
            self.emit_whole(Instruction::Assume { wanted: false, test });
        }
        self.place(rest);
        self.tail_call_of(self.procedure(), vec![x, tail]);

        self.place(open);
        let unknown = self.new_label();
        self.emit(Operation::UnlessPending { term: list, to: unknown }.into());
        self.suspend(&[list], None);
        self.place(unknown);
        if self.mode == Mode::Refute {
            let longer = self.new_label();
            self.offer(longer);
            self.emit_whole(Instruction::Unify(list, Operand::EMPTY_LIST));
            self.go(Next::Goto(empty));
            self.place(longer);
        }
        for to in [first_field, first_field + 1] {
            self.emit(Instruction::NewVariable { to, name: Symbols::ANONYMOUS });
        }
        let guess = self.define(|to| Instruction::Insert { to, head, tail });
        self.emit_whole(Instruction::Unify(list, guess));
        self.go(Next::Goto(cell));
        self.place(empty);
        self.conclude_membership(false);
    }

    fn member_of_range(&mut self) {
        let [x, low, high] = arguments();
        let [outside, no_integer] = [(); 2].map(|()| self.new_label());
        self.limits(low, high, outside);
        self.emit_whole(Instruction::Force(x));
        self.emit(Instruction::Bounds { low: x, high, on_empty: outside, otherwise: no_integer });
        self.emit(Instruction::Bounds { low, high: x, on_empty: outside, otherwise: FAIL });
        self.conclude_membership(true);

        self.place(no_integer);
        self.emit(Operation::IfValue { term: x, to: outside }.into());
        if self.mode == Mode::Prove {
            self.each_integer(x, low, high);
        } else {
            self.suspend(&[x], None);
            self.no_fit();
        }
        self.place(outside);
        self.conclude_membership(false);
    }

    /// Makes `x` equal to each in turn. The last leaves no choice point.
    fn each_integer(&mut self, x: Operand, low: Operand, high: Operand) {
        let [has_more, last, later] = [(); 3].map(|()| self.new_label());
        // Else it would fail for each of them, and they may have no end.
        self.emit(Operation::RefuseRigid(x).into());
        self.emit(Instruction::Quick {
            test: Comparison::new(Test::Equal, low, high),
            on_true: last,
            on_false: has_more,
        });
        self.place(has_more);
        self.offer(later);
        self.place(last);
        self.emit_whole(Instruction::Assume { wanted: true, test: Comparison::new(Test::Equal, x, low) });
        self.go(Next::Return(true));
        self.place(later);
        let next = self.plus(low, 1, Need::Now);
        self.tail_call_of(self.procedure(), vec![x, next, high]);
    }

    fn primitive(&mut self, primitive: Primitive) {
        let all = &arguments::<2>()[..primitive.arity()];
        match primitive {
            // To look through an array would take time for each element.
            Primitive::At | Primitive::IsInteger => all.iter().for_each(|&it| self.emit_whole(Instruction::Force(it))),
            Primitive::Sort
            | Primitive::Set
            | Primitive::Compare
            | Primitive::Chars
            | Primitive::Text
            | Primitive::Code
            | Primitive::Char
            | Primitive::Array => self.emit_whole(Instruction::EvaluateArguments(all.len() as Slot)),
        }
        let procedure = self.procedure();
        let value = self.define(|to| Operation::Ask(Request::Compute { primitive, procedure, to }).into());
        self.suspend(all, None);
        self.emit(Instruction::Return(value));
    }
}
