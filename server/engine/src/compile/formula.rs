//! Compiles a formula to be proved, refuted or decided, as its targets say.

use tablog_analysis::core::Formula;
use tablog_analysis::{NodeId, Test};
use tablog_syntax::{Connective, Name};

use super::dispatch::Situation;
use super::writer::{Label, Next, Writer};
use crate::code::{BuiltIn, FIRST_ARGUMENT, Mode, Origin, Point, ProcedureId, Slot};
use crate::instruction::{Comparison, Instruction, Operand};
use crate::shortcuts::Shortcut;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Targets {
    pub on_true: Next,
    pub on_false: Next,
}

impl Targets {
    /// Only this truth leads anywhere.
    pub fn only(truth: bool, next: Next) -> Targets {
        Targets { on_true: next, on_false: Next::Fail }.swapped_if(!truth)
    }

    pub fn swapped_if(self, swap: bool) -> Targets {
        if swap { Targets { on_true: self.on_false, on_false: self.on_true } } else { self }
    }

    pub fn on(self, truth: bool) -> Next {
        if truth { self.on_true } else { self.on_false }
    }

    fn mode(self) -> Mode {
        match (self.on_true, self.on_false) {
            (_, Next::Fail) => Mode::Prove,
            (Next::Fail, _) => Mode::Refute,
            _ => Mode::Decide,
        }
    }
}

/// A part of a disjunction, and whether it stands there negated.
pub(super) type Disjunct = (NodeId, bool);

/// A built-in test whose operands are built.
#[derive(Clone, Copy)]
pub(super) struct BuiltTest {
    pub node: NodeId,
    pub comparison: Comparison,
}

impl Writer<'_> {
    pub fn formula(&mut self, node: NodeId, targets: Targets) {
        if self.is_too_long() {
            return;
        }
        let children = self.tree.children(node);
        let all = |negated: bool| children.iter().map(|&child| (child, negated)).collect::<Vec<Disjunct>>();
        match self.tree.formula(node) {
            Formula::Truth(truth) if targets.on(*truth) == Next::Fail => self.emit(Instruction::False),
            Formula::Truth(truth) => self.go(targets.on(*truth)),
            Formula::Not => self.formula(children[0], targets.swapped_if(true)),
            Formula::Atom(name) => self.call(node, name, targets),
            Formula::Member => self.in_turn(targets, |writer, truth, next| writer.member(node, truth, next)),
            Formula::Quantified(quantifier, _) => self.quantified(node, *quantifier, targets),
            Formula::Test(test) => match self.passed.iter().find(|(passed, _)| *passed == node) {
                Some(&(_, truth)) => self.go(targets.on(truth)),
                None => {
                    let built = self.build_test(node, *test);
                    self.test(built, targets, true);
                }
            },
            Formula::Connected(Connective::Or) => self.disjunction((node, true), &all(false), targets),
            Formula::Connected(Connective::And) => {
                self.disjunction((node, false), &all(true), targets.swapped_if(true))
            }
            Formula::Connected(arrow @ (Connective::Implies | Connective::ImpliedBy)) => {
                let antecedent = usize::from(*arrow == Connective::ImpliedBy);
                self.disjunction(
                    (node, true),
                    &[(children[antecedent], true), (children[1 - antecedent], false)],
                    targets,
                )
            }
            Formula::Connected(Connective::Iff) => self.choose(children[0], |writer, left_side| {
                writer.truths.push((node, left_side));
                writer.formula(children[1], targets.swapped_if(!left_side));
                writer.truths.pop();
            }),
            Formula::If => {
                self.choose(children[0], |writer, truth| writer.formula(children[if truth { 1 } else { 2 }], targets))
            }
        }
    }

    /// Decides `test`, and writes one branch for each outcome.
    pub fn choose(&mut self, test: NodeId, mut branch: impl FnMut(&mut Self, bool)) {
        let (on_true, on_false) = (self.new_label(), self.new_label());
        self.attempt(test, Targets { on_true: Next::Goto(on_true), on_false: Next::Goto(on_false) }, None);
        let before = self.fresh;
        self.place(on_true);
        branch(self, true);
        let after_true = std::mem::replace(&mut self.fresh, before);
        self.place(on_false);
        branch(self, false);
        self.fresh = self.fresh.shared_with(after_true);
    }

    /// `whole` is the node, and its truth when the disjunction is true.
    pub fn disjunction(&mut self, whole: (NodeId, bool), parts: &[Disjunct], targets: Targets) {
        let Targets { on_true, on_false } = targets;
        let (&(last, last_negated), others) = parts.split_last().expect("a disjunction has parts");
        if on_true == Next::Fail {
            for &(part, negated) in others {
                self.then(|writer, next| writer.formula(part, Targets::only(negated, next)));
            }
            return self.formula(last, targets.swapped_if(last_negated));
        }

        // Where backtracking goes on to prove each later part.
        let proofs: Vec<Label> = others.iter().map(|_| self.new_label()).collect();
        let (mut first_to_prove, outer_truths) = (0, self.truths.len());
        if on_false != Next::Fail {
            for (&(part, negated), &alternative) in others.iter().zip(&proofs) {
                self.then(|writer, next| {
                    writer.attempt(part, Targets { on_true, on_false: next }.swapped_if(negated), Some(alternative));
                });
            }
            self.formula(last, targets.swapped_if(last_negated));
            self.place(proofs[0]);
            first_to_prove = 1;
            self.truths.push(whole);
        }
        let (before, mut after) = (self.fresh, self.fresh);
        for (&(part, negated), &alternative) in others.iter().zip(&proofs).skip(first_to_prove) {
            self.attempt(part, Targets::only(!negated, on_true), Some(alternative));
            self.place(alternative);
            after = after.shared_with(std::mem::replace(&mut self.fresh, before));
        }
        self.formula(last, Targets::only(!last_negated, on_true));
        self.fresh = self.fresh.shared_with(after);
        self.truths.truncate(outer_truths);
    }

    /// Runs a formula at a place where a settled outcome drops the other ways through it, and `alternative` too.
    pub fn attempt(&mut self, node: NodeId, targets: Targets, alternative: Option<Label>) {
        let built = match *self.tree.formula(node) {
            Formula::Not => return self.attempt(self.tree.children(node)[0], targets.swapped_if(true), alternative),
            Formula::Test(test) => Some(self.build_test(node, test)),
            Formula::Truth(_) | Formula::Atom(_) | Formula::Connected(_) | Formula::If => None,
            Formula::Member | Formula::Quantified(..) => None,
        };
        let failure = alternative.map_or(Next::Fail, Next::Goto);
        if let Some(built) = built {
            let or_failure = |next: Next| if next == Next::Fail { failure } else { next };
            self.quick(built, Targets { on_true: or_failure(targets.on_true), on_false: or_failure(targets.on_false) });
        }

        let mark = self.begin_attempt(alternative);
        let mut commit = |next: Next| if next == Next::Fail { next } else { Next::Goto(self.new_label()) };
        let commits = Targets { on_true: commit(targets.on_true), on_false: commit(targets.on_false) };
        match built {
            Some(built) => self.test(built, commits, false),
            None => self.formula(node, commits),
        }
        for truth in [false, true] {
            if let Next::Goto(label) = commits.on(truth) {
                self.place(label);
                self.emit(Instruction::Commit(mark));
                self.go(targets.on(truth));
            }
        }
    }

    /// For what cannot be decided in one go: it is proved, and on backtracking refuted.
    pub fn in_turn(&mut self, targets: Targets, mut write: impl FnMut(&mut Self, bool, Next)) {
        let mode = targets.mode();
        if mode != Mode::Decide {
            return write(self, mode == Mode::Prove, targets.on(mode == Mode::Prove));
        }
        let (refutation, fresh) = (self.new_label(), self.fresh);
        self.offer(refutation);
        write(self, true, targets.on_true);
        self.place(refutation);
        self.fresh = fresh;
        write(self, false, targets.on_false);
    }

    /// Calls a procedure whose success gives a node this truth.
    pub fn call_for(
        &mut self,
        (node, truth): (NodeId, bool),
        procedure: ProcedureId,
        arguments: Vec<Operand>,
        next: Next,
    ) {
        if self.mode != Mode::Decide && matches!(next, Next::Return(_)) {
            return self.tail_call_of(procedure, arguments);
        }
        self.call_at(Point::Call(node, if truth { Mode::Prove } else { Mode::Refute }), procedure, arguments);
        self.go(next);
    }

    fn member(&mut self, node: NodeId, truth: bool, next: Next) {
        let procedure = self.compiler.built_in(BuiltIn::Member, if truth { Mode::Prove } else { Mode::Refute });
        let arguments = self.build_all(self.tree.children(node));
        self.call_for((node, truth), procedure, arguments, next);
    }

    fn call(&mut self, node: NodeId, name: &Name, targets: Targets) {
        let mode = targets.mode();
        if mode == Mode::Decide && self.compiler.has_tables(name) {
            return self.in_turn(targets, |writer, truth, next| writer.call(node, name, Targets::only(truth, next)));
        }
        let procedure = self.compiler.procedure(name, self.tree.children(node).len(), mode);
        let is_front = matches!(self.compiler.code.procedure(procedure).origin, Origin::Table { .. });
        let fresh = if is_front { Vec::new() } else { self.fresh_arguments(node) };
        let entry = self.compiler.place_of(Situation::call(procedure, &fresh));
        let only_target = targets.on(mode == Mode::Prove);
        // Only a call that decides looks at what is returned.
        let is_last = match mode {
            Mode::Decide => targets == Targets { on_true: Next::Return(true), on_false: Next::Return(false) },
            Mode::Prove | Mode::Refute | Mode::Evaluate => {
                self.mode != Mode::Decide && matches!(only_target, Next::Return(_))
            }
        };
        if is_last {
            return self.tail_call(entry, node);
        }
        let arguments = self.build_arguments(node);
        self.emit_at(Point::Call(node, mode), Instruction::Call { entry, arguments });
        if mode != Mode::Decide {
            return self.go(only_target);
        }
        let (on_true, on_false) = (self.label_of(targets.on_true), self.label_of(targets.on_false));
        self.emit(Instruction::Branch { on_true, on_false });
    }

    /// The callee's slots that get a fresh variable which no other argument has.
    fn fresh_arguments(&self, call: NodeId) -> Vec<Slot> {
        let is_alone = |argument: NodeId| {
            self.tree.subtree(call).all(|node| node == argument || self.tree.kind(node) != self.tree.kind(argument))
        };
        let arguments = (FIRST_ARGUMENT..).zip(self.tree.children(call));
        arguments.filter(|&(_, &it)| self.fresh_slot(it).is_some() && is_alone(it)).map(|(slot, _)| slot).collect()
    }

    pub fn build_test(&mut self, node: NodeId, test: Test) -> BuiltTest {
        let children = self.tree.children(node);
        let a = self.build(children[0]);
        let b = children.get(1).map_or(a, |&right| self.build(right));
        BuiltTest { node, comparison: Comparison::new(test, a, b) }
    }

    pub fn quick(&mut self, BuiltTest { comparison, .. }: BuiltTest, targets: Targets) {
        if Shortcut::QuickTests.is_taken() {
            let (on_true, on_false) = (self.label_of(targets.on_true), self.label_of(targets.on_false));
            self.emit(Instruction::Quick { test: comparison, on_true, on_false });
        }
    }

    pub fn test(&mut self, built: BuiltTest, targets: Targets, may_be_quick: bool) {
        let BuiltTest { node, comparison: comparison @ Comparison { test, a, b, .. } } = built;
        let point = Point::Test(node, a, b);
        let assume = |writer: &mut Self, wanted: bool| {
            writer.emit_at(point, Instruction::Assume { test: comparison, wanted });
            writer.go(targets.on(wanted));
        };
        if targets.mode() != Mode::Decide {
            return assume(self, targets.mode() == Mode::Prove);
        }
        // An equality evaluates only what it must, and only once it knows which way it is wanted.
        let evaluates_first = !matches!(test, Test::Equal | Test::NotEqual);
        if evaluates_first {
            let (on_true, on_false) = (self.label_of(targets.on_true), self.label_of(targets.on_false));
            self.emit_at(point, Instruction::Compare { test: comparison, on_true, on_false });
        }
        if may_be_quick || evaluates_first {
            self.quick(built, targets);
        }
        // `s ≠ t` is `¬(s = t)`, so it is first taken to be false.
        let first = test != Test::NotEqual;
        let second = self.new_label();
        self.offer(second);
        assume(self, first);
        self.place(second);
        assume(self, !first);
    }
}
