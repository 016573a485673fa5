//! Compiles quantifiers and comprehensions, by the steps of their [plan](tablog_analysis::core::listing).

mod loops;
mod procedures;
mod settled;
mod variables;

use tablog_analysis::NodeId;
use tablog_analysis::core::listing::{Conjunct, Conjunction, Step};
use tablog_syntax::Quantifier;

use super::formula::{Disjunct, Targets};
use super::writer::{Next, Writer};
use crate::code::listing::{Aim, Element, Gap, Job, Listing};
use crate::code::{FIRST_ARGUMENT, Point, ProcedureId};
use crate::instruction::{Instruction, Operand, Operation, Request};

/// Each of these procedures that is no function proves something, so this is how it ends.
const DONE: Next = Next::Return(true);

impl Writer<'_> {
    /// To decide one, a witness or a counterexample is looked for first, as that may end an endless listing.
    pub fn quantified(&mut self, node: NodeId, quantifier: Quantifier, targets: Targets) {
        let is_universal = quantifier == Quantifier::All;
        self.in_turn(targets.swapped_if(is_universal), |writer, has_witness, next| {
            let conjunction = Conjunction::of(writer.tree, node);
            let job = if has_witness { Job::Witness } else { Job::Start { conjunction, is_instance: false } };
            let procedure = writer.listing_procedure(node, job, Aim::Refute);
            let arguments = writer.arguments_for(procedure, &[]);
            writer.call_for((node, has_witness != is_universal), procedure, arguments, next);
        });
    }

    /// Its procedure and arguments.
    pub fn comprehension(&mut self, node: NodeId) -> (ProcedureId, Vec<Operand>) {
        let job = Job::Start { conjunction: Conjunction::of(self.tree, node), is_instance: false };
        let aim = Aim::Collect { element: Element::Term(self.tree.children(node)[0]), then: None };
        let procedure = self.listing_procedure(node, job, aim);
        (procedure, self.arguments_for(procedure, &[]))
    }

    pub fn listing(&mut self, listing: &Listing) {
        self.variables = listing.variables.iter().copied().zip(FIRST_ARGUMENT..).collect();
        match &listing.job {
            Job::Witness => self.witness(listing),
            Job::Start { conjunction, is_instance } => {
                if *is_instance {
                    self.emit_at(Point::Start, Instruction::Step { clause: self.clause, frame_size: 0 });
                }
                self.start(listing, conjunction.clone());
            }
            Job::Loop(each) => self.list_values(listing, each),
            &Job::Both(first, second) => {
                let (arguments, later) = (self.arguments_for(first, &[]), self.arguments_for(second, &[]));
                self.call_before((first, arguments), (second, later));
            }
            Job::Arbitrary(conjunction) => self.arbitrary(listing, conjunction),
        }
    }

    fn start(&mut self, listing: &Listing, mut conjunction: Conjunction) {
        let program = self.compiler.program.clone();
        let mut has_tested = false;
        loop {
            match conjunction.step(&program, self.tree) {
                Step::Test(conjunct, rest) => {
                    self.pass_test(listing, conjunct);
                    (conjunction, has_tested) = (rest, true);
                }
                Step::Done => return self.conclude_listing(listing, &conjunction),
                // What is left may have to wait, and is then shown without the tests.
                _ if has_tested => return self.go_on_with(listing, Job::Start { conjunction, is_instance: false }),
                Step::Split(sides) => return self.split(listing, sides),
                Step::List { source, variables, rest } => {
                    return self.begin_loop(listing, &conjunction, source, variables, rest);
                }
                Step::Stuck(..) => return self.without_range(listing, &conjunction),
            }
        }
    }

    /// Goes on if the conjunct may hold.
    fn pass_test(&mut self, listing: &Listing, Conjunct { node, sign }: Conjunct) {
        let (passed, failed) = (self.new_label(), self.new_label());
        if listing.aim == Aim::Refute {
            self.attempt(node, Targets::only(!sign, DONE), Some(passed));
        } else {
            let targets = Targets { on_true: Next::Goto(passed), on_false: Next::Goto(failed) };
            self.decide_for_good(node, targets.swapped_if(!sign));
            self.place(failed);
            self.end_listing(listing);
        }
        self.place(passed);
    }

    /// For when all variables have their values.
    fn conclude_listing(&mut self, listing: &Listing, conjunction: &Conjunction) {
        let Aim::Collect { element, then } = &listing.aim else { return self.refute_one(listing, conjunction, DONE) };
        for conjunct in conjunction.conjuncts.iter().flat_map(|conjunct| conjunct.flattened(self.tree)) {
            self.pass_test(listing, conjunct);
        }
        let head = match element {
            Element::Term(node) => self.build(*node),
            Element::Tuple(variables) => {
                let values: Vec<Operand> = variables.iter().map(|&variable| self.variable(variable)).collect();
                if let [only] = values[..] { only } else { self.insert_all(&values, None) }
            }
        };
        let tail = then.map_or(Operand::EMPTY_LIST, |then| {
            let arguments = self.arguments_for(then, &[]);
            self.delay(then, arguments)
        });
        self.emit(Instruction::ReturnInsert { head, tail });
    }

    /// Refutes one of the conjuncts.
    fn refute_one(&mut self, listing: &Listing, conjunction: &Conjunction, next: Next) {
        let parts: Vec<Disjunct> = conjunction.conjuncts.iter().map(|it| (it.node, it.sign)).collect();
        match parts.is_empty() {
            true => self.emit(Instruction::False),
            false => self.disjunction((listing.binder, true), &parts, Targets::only(true, next)),
        }
    }

    /// For when there is no further solution.
    fn end_listing(&mut self, listing: &Listing) {
        match listing.aim {
            Aim::Refute => self.go(DONE),
            Aim::Collect { then: None, .. } => self.emit(Instruction::Return(Operand::EMPTY_LIST)),
            Aim::Collect { then: Some(then), .. } => {
                let arguments = self.arguments_for(then, &[]);
                self.tail_call_of(then, arguments);
            }
        }
    }

    fn split(&mut self, listing: &Listing, sides: Vec<Conjunction>) {
        let mut later: Option<ProcedureId> = None;
        for conjunction in sides.into_iter().rev() {
            let job = Job::Start { conjunction, is_instance: false };
            later = Some(match (&listing.aim, later) {
                (Aim::Refute, Some(later)) => {
                    let first = self.listing_procedure(listing.binder, job, Aim::Refute);
                    self.listing_procedure(listing.binder, Job::Both(first, later), Aim::Refute)
                }
                (aim, _) => self.listing_procedure(listing.binder, job, later.map_or(aim.clone(), |it| aim.before(it))),
            });
        }
        let first = later.expect("a disjunction has sides");
        let arguments = self.arguments_for(first, &[]);
        self.tail_call_of(first, arguments);
    }

    fn without_range(&mut self, listing: &Listing, conjunction: &Conjunction) {
        match listing.aim {
            Aim::Refute => self.go_on_with(listing, Job::Arbitrary(conjunction.clone())),
            Aim::Collect { .. } => self.undefined(Gap::NoRange),
        }
    }

    fn undefined(&mut self, gap: Gap) {
        self.emit_whole(Operation::Ask(Request::Undefined { procedure: self.procedure(), gap }));
        // Only a formula comes back.
        self.go(DONE);
    }

    fn go_on_with(&mut self, listing: &Listing, job: Job) {
        let procedure = self.listing_procedure(listing.binder, job, listing.aim.clone());
        let arguments = self.arguments_for(procedure, &[]);
        self.tail_call_of(procedure, arguments);
    }

    /// Makes the first call once, and then the second.
    fn call_before(&mut self, first: (ProcedureId, Vec<Operand>), second: (ProcedureId, Vec<Operand>)) {
        let (mark, later) = (self.begin_attempt(None), self.operands(second.1.clone()));
        self.call_at(Point::Before(second.0, later), first.0, first.1);
        self.emit(Instruction::Commit(mark));
        self.tail_call_of(second.0, second.1);
    }
}
