//! The instructions that only quantifiers, comprehensions, ranges and primitives need.

use tablog_analysis::core::Primitive;

use super::{MARK_SLOTS, Operand, Operands};
use crate::code::listing::Gap;
use crate::code::{BuiltIn, Code, FIRST_ARGUMENT, Pc, ProcedureId, Slot};
use crate::liveness::Uses;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    /// Puts the two arguments of a call of `range` that is not evaluated in the frame.
    IfRange {
        list: Operand,
        range: ProcedureId,
        first_field: Slot,
        otherwise: Pc,
    },
    /// Jumps for a number or a constructor term.
    IfValue {
        term: Operand,
        to: Pc,
    },
    /// Jumps unless the term is the value of a call that waits.
    UnlessPending {
        term: Operand,
        to: Pc,
    },
    /// Jumps if the term is seen at a glance to be evaluated in full.
    IfNormal {
        term: Operand,
        to: Pc,
    },
    /// Evaluates a term in full.
    Normalize(Operand),
    /// Notes that the newest choice point is for a later equation, though this one may fit too.
    Guess,
    /// Unless this attempt is settled, notes that each further proof of the equation's conditions is a guess at its value.
    GuessAgain(Slot),
    CountGuesses(Slot),
    /// Jumps if these terms hold no variable.
    IfGround {
        terms: Operands,
        to: Pc,
    },
    /// Ends an attempt that has an alternative. Unless it is settled, the machine goes straight to that.
    Settle {
        mark: Slot,
        allows_guesses: bool,
    },
    /// Jumps unless the last `Settle` has failed only for a guess.
    UnlessGuessed(Pc),
    /// Has any attempt to bind this new variable fail.
    MakeRigid(Slot),
    /// Fails as an attempt to bind the term would, if it is such a variable.
    RefuseRigid(Operand),
    /// Fails if the attempt has assumed anything of these variables, or let one into the outer terms.
    AssumesNothing {
        mark: Slot,
        variables: Operands,
        outer: Operands,
    },
    /// If these terms hold a variable, returns from the frame, and has its call made again when one is bound. `blocker` is a
    /// closed atom without whose answers the call holds, or else `[]`.
    Suspend {
        procedure: ProcedureId,
        on: Operands,
        blocker: Operand,
    },
    /// Leaves the machine.
    Ask(Request),
}

/// What the machine cannot do without the run's symbols or tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    /// For the frame's arguments. The next instruction is skipped, unless the primitive has to wait.
    Compute { primitive: Primitive, procedure: ProcedureId, to: Slot },
    /// The frame's call is undefined.
    Undefined { procedure: ProcedureId, gap: Gap },
    /// Lists the answers of a call, which is a structure whose symbol is the procedure.
    Answers { call: Slot, to: Slot, is_sorted: bool },
    /// Performs [`BuiltIn::MoreAnswers`].
    MoreAnswers(Slot),
    /// Lists the values for which such a call does not plainly succeed.
    Candidates { call: Slot, to: Slot, otherwise: Pc },
}

impl Operation {
    pub fn jump_mut(&mut self) -> Option<&mut Pc> {
        use Operation::*;
        match self {
            IfRange { otherwise: to, .. } | IfValue { to, .. } | IfNormal { to, .. } | UnlessGuessed(to) => Some(to),
            UnlessPending { to, .. } | Ask(Request::Candidates { otherwise: to, .. }) => Some(to),
            IfGround { to, .. } => Some(to),
            CountGuesses(_) | GuessAgain(_) => None,
            RefuseRigid(_)
            | Normalize(_)
            | Guess
            | Settle { .. }
            | MakeRigid(_)
            | AssumesNothing { .. }
            | Suspend { .. }
            | Ask(_) => None,
        }
    }

    pub fn add_slots(self, code: &Code, uses: &mut Uses) {
        use Operation::*;
        let mut read = |operands: &[Operand]| uses.read.extend(operands.iter().filter_map(|operand| operand.as_slot()));
        match self {
            IfRange { list, first_field, .. } => {
                read(&[list]);
                uses.written.extend([first_field, first_field + 1]);
            }
            IfValue { term, .. } | IfNormal { term, .. } | Normalize(term) | RefuseRigid(term) => read(&[term]),
            UnlessPending { term, .. } => read(&[term]),
            CountGuesses(to) => _ = uses.written.insert(to),
            Guess | UnlessGuessed(_) => {}
            IfGround { terms, .. } => read(code.operands(terms)),
            Settle { mark, .. } | GuessAgain(mark) => uses.read.extend(mark..mark + MARK_SLOTS),
            MakeRigid(slot) => read(&[Operand::slot(slot)]),
            AssumesNothing { mark, variables, outer } => {
                [variables, outer].into_iter().for_each(|operands| read(code.operands(operands)));
                uses.read.extend(mark..mark + MARK_SLOTS);
            }
            Suspend { procedure, on, blocker } => {
                read(code.operands(on));
                read(&[blocker]);
                uses.read.extend(code.procedure(procedure).argument_slots());
            }
            Ask(Request::Compute { primitive, to, .. }) => {
                uses.read.extend((FIRST_ARGUMENT..).take(primitive.arity()));
                uses.written.insert(to);
            }
            Ask(Request::Undefined { procedure, .. }) => uses.read.extend(code.procedure(procedure).argument_slots()),
            Ask(Request::Answers { call, to, .. } | Request::Candidates { call, to, .. }) => {
                read(&[Operand::slot(call)]);
                uses.written.insert(to);
            }
            Ask(Request::MoreAnswers(to)) => {
                uses.read.extend((FIRST_ARGUMENT..).take(BuiltIn::MoreAnswers.arity()));
                uses.written.insert(to);
            }
        }
    }
}
