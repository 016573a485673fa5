//! Puts a failure into words.

use tablog_analysis::StatementId;
use tablog_analysis::integers::Requirement;

use super::form::{Form, FormId};
use super::nearest::NearMiss;
use super::render::{Renderer, WorkingOut};
use crate::code::listing::Gap;
use crate::code::{BuiltIn, Mode, Origin, ProcedureId};
use crate::machine::Failure;

/// Where a branch ended. `subject` and `verdict` make a sentence: "`1 / 0` has no value: …".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeadEnd {
    pub row: u64,
    /// The assertion whose use failed on a test at once, and so has no row.
    pub assertion: Option<StatementId>,
    pub subject: String,
    pub verdict: &'static str,
    /// If nothing fitted a call: the definitions that came nearest.
    pub nearest: Vec<NearMiss>,
}

#[derive(Clone)]
pub(super) struct Undefined {
    subject: String,
    verdict: &'static str,
    /// Whether its cause is that something inside it cannot be told.
    pub is_secondary: bool,
}

impl Renderer<'_> {
    /// For the call in the current frame. Without a gap, it is an atom.
    pub fn undefined(mut self, procedure: ProcedureId, gap: Option<Gap>) -> Undefined {
        self.working_out = WorkingOut::Arithmetic;
        let verdict = match gap {
            None => "is undefined: it rests on its own negation, or on a test that still waits",
            Some(Gap::NoRange) => {
                "is undefined: nothing lists the values of its variables. A list, a range or a closed predicate could"
            }
            Some(Gap::NoList) => "is undefined: what it ranges over is no list or range of integers",
            Some(Gap::NoValue) => "is undefined: a term in it has no value",
            Some(Gap::Answers) => {
                "is undefined: its atom has an answer that is undefined, holds a variable or waits, or needs this very listing"
            }
            Some(Gap::Undecided) => "is undefined: its condition is neither proved nor refuted",
        };
        let subject = self.current_call(procedure);
        let is_secondary = matches!(gap, Some(Gap::NoList | Gap::NoValue | Gap::Undecided));
        Undefined { subject: self.print(subject), verdict, is_secondary }
    }

    /// `undefined` is the last thing that was found to be so.
    pub fn dead_end(
        mut self,
        failure: Failure,
        row: u64,
        assertion: Option<StatementId>,
        undefined: Option<&Undefined>,
    ) -> Option<DeadEnd> {
        self.working_out = WorkingOut::Nothing;
        let called = match failure {
            Failure::NoFit(procedure) | Failure::NoAnswer(procedure) => Some(procedure),
            Failure::Mismatch(next) => {
                Some(self.code.clause(self.code.body(self.code.sites.get(&(next - 1))?).clause).procedure)
            }
            _ => None,
        };
        let (subject, verdict) = match failure {
            Failure::None => return None,
            Failure::Undefined => {
                (self.forms.add(Form::Unknown(undefined?.subject.as_str().into())), undefined?.verdict)
            }
            Failure::Loop { call, .. } => {
                (self.current_call(call), "goes round a loop: it repeats what it is needed for")
            }
            Failure::NoAnswer(call) => (self.current_call(call), "has no answer in its table, which is complete"),
            Failure::Provable(call) => {
                (self.current_call(call), "can be proved, so the closed world does not refute it")
            }
            Failure::False => (self.forms.add(Form::Truth(false)), "cannot hold"),
            Failure::NoFit(_) | Failure::Mismatch(_) => self.unmatched(called?),
            Failure::Test { test, wanted, a, b } => {
                let operands = [self.term(a), self.term(b)];
                let has_no_value =
                    test.needs_numbers() && [a, b].iter().any(|&cell| !self.machine.peek(cell).is_number());
                let test = self.forms.add(Form::Test(test, operands));
                match has_no_value {
                    true => (test, "has no value: this test is for numbers"),
                    false => (self.forms.with_sign(wanted, test), "is false"),
                }
            }
            Failure::NoValue { operation, a, b } => {
                let operands = [self.term(a), self.term(b)];
                let [_, requirement] = operation.requirements();
                let is_unmet = matches!(self.forms.get(operands[1]), Form::Integer(it) if !requirement.is_met_by(it));
                let verdict = match if is_unmet { requirement } else { Requirement::Number } {
                    Requirement::NonZero => "has no value: it divides by zero",
                    Requirement::NonNegative => "has no value: its exponent is negative",
                    Requirement::Number => "has no value: arithmetic is for numbers",
                };
                (self.arithmetic(operation, operands), verdict)
            }
        };
        let subject = self.print(subject);
        let nearest = called.map(|procedure| self.nearest(procedure)).unwrap_or_default();
        Some(DeadEnd { row, assertion, subject, verdict, nearest })
    }

    fn unmatched(&mut self, procedure: ProcedureId) -> (FormId, &'static str) {
        let (called, first) = (self.code.procedure(procedure), || self.machine.argument(0));
        let verdict = match called.mode {
            Mode::Prove if matches!(called.origin, Origin::BuiltIn(BuiltIn::Member)) => {
                return (self.term(first()), "is no element of the list that it is looked for in");
            }
            _ if matches!(called.origin, Origin::BuiltIn(BuiltIn::Range)) => "has no value: a range is of integers",
            Mode::Evaluate if matches!(called.origin, Origin::BuiltIn(_)) => {
                "has no value: it is not for such arguments"
            }
            Mode::Prove if matches!(called.origin, Origin::BuiltIn(_)) => "does not hold",
            Mode::Refute if matches!(called.origin, Origin::BuiltIn(_)) => "cannot be refuted",
            Mode::Evaluate => "has no value: no equation fits it",
            Mode::Prove => "is not proved by any assertion",
            Mode::Refute => "is not refuted by any assertion, and failing to prove it does not make it false",
            Mode::Decide => "is neither proved nor refuted by any assertion",
        };
        (self.current_call(procedure), verdict)
    }

    pub fn current_call(&mut self, procedure: ProcedureId) -> FormId {
        self.call_in_frame(procedure, self.machine.current_frame().base)
    }
}
