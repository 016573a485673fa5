//! What the machine can do.
//!
//! Instructions work on the slots of a stack frame. Once a clause is chosen, a slot is written once on any path through
//! it, so a frame that backtracking returns to is as it was left. In a frame that no choice point protects, a reference may
//! be replaced by what it stands for.

mod listing;

use tablog_analysis::{Arithmetic, Test};

pub(crate) use self::listing::{Operation, Request};
use crate::cell::Cell;
use crate::code::{ClauseId, Pc, Procedure, ProcedureId, Slot};
use crate::numbers::Outcomes;

/// The instructions that all code starts with, at the places named below.
pub(crate) const PRELUDE: [Instruction; 10] = {
    use Instruction::*;
    [
        Fail,
        Resume,
        EndSpeculation,
        StayLazy,
        ForgetAncestor,
        Looped,
        Finish,
        Answer,
        EndNegation(true),
        EndNegation(false),
    ]
};
pub(crate) const FAIL: Pc = 0;
pub(crate) const RESUME: Pc = 1;
pub(crate) const END_SPECULATION: Pc = 2;
pub(crate) const STAY_LAZY: Pc = 3;
pub(crate) const FORGET_ANCESTOR: Pc = 4;
pub(crate) const LOOPED: Pc = 5;
/// Where the search for a table's answers ends.
pub(crate) const PRODUCE: Pc = 6;
pub(crate) const NEGATION_PROVES: Pc = 8;
pub(crate) const NEGATION_FAILS: Pc = 9;
/// No frame that waits in the prelude is larger.
pub(crate) const PRELUDE_FRAME_SIZE: Slot = 6;

pub(crate) const MARK_SLOTS: Slot = 3;

/// A constant that fits in half a cell, or a slot in the form of a reference. Only a slot's lowest bit is 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Operand(i32);

impl Operand {
    pub const EMPTY_LIST: Operand = Operand(Cell::EMPTY_LIST.bits() as i32);

    pub fn slot(slot: Slot) -> Operand {
        Operand(Cell::reference(slot as usize).bits() as i32)
    }

    pub fn constant(cell: Cell) -> Option<Operand> {
        i32::try_from(cell.bits()).ok().filter(|_| cell.is_atomic()).map(Operand)
    }

    pub fn truth(truth: bool) -> Operand {
        Operand(if truth { Cell::TRUE } else { Cell::FALSE }.bits() as i32)
    }

    #[inline(always)]
    pub fn as_slot(self) -> Option<Slot> {
        (self.0 & 1 == 1).then_some(self.as_constant().address() as Slot)
    }

    #[inline(always)]
    pub fn as_constant(self) -> Cell {
        Cell::from_bits(self.0.into())
    }
}

/// A range of [`crate::code::Code::operands`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operands {
    pub start: u32,
    pub count: u32,
}

impl Operands {
    #[inline(always)]
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.count as usize
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(u8, align(32))]
pub(crate) enum Instruction {
    /// Backtracks.
    Fail,
    /// Fails on a `false` that the program has written.
    False,
    /// Goes on with the agenda in this frame, after a call that it needed has its value.
    Resume,
    /// Leaves the machine, to have the code that it stands for compiled.
    Stub,

    /// Fails, as no clause fits.
    NoFit(ProcedureId),
    Switch(Switch),
    /// Evaluates a call that a head needs.
    Evaluate {
        slot: Slot,
        frame_size: Slot,
        retry: Pc,
    },
    /// As `Quick`, for a clause that is not chosen yet. It goes on with the next instruction if it cannot tell.
    Guard {
        /// Whether a false test still counts as a step, because the head has matched.
        is_condition: bool,
        test: Comparison,
        on_true: Pc,
        on_false: Pc,
    },
    /// Finds the first clause, from this one on, that fits the arguments. It is slower than switches, but takes any case.
    Select(ClauseId),
    /// Binds the variables that `Select` has met.
    Bind(ClauseId),
    /// Sets the size of the frame.
    Reserve(Slot),
    /// Binds the variable in a slot to a term whose variables are all new.
    Instantiate {
        /// Woken tests run after the last of a head's.
        is_last: bool,
        slot: Slot,
        value: Operand,
    },
    /// Binds a variable that no term holds, and so needs no occurs check.
    BindFresh {
        slot: Slot,
        value: Operand,
    },
    /// Counts a matched head.
    Step {
        clause: ClauseId,
        frame_size: Slot,
    },

    NewVariable {
        to: Slot,
        name: u32,
    },
    Insert {
        to: Slot,
        head: Operand,
        tail: Operand,
    },
    Build {
        to: Slot,
        header: Cell,
        fields: Operands,
    },
    /// Makes an unevaluated call.
    Delay {
        to: Slot,
        header: Cell,
        arguments: Operands,
    },
    /// The two commonest operations are instructions of their own.
    Add(Calculation),
    Subtract(Calculation),
    Calculate(Calculation),
    /// An index into [`crate::code::Code::big_integers`].
    LoadBig {
        to: Slot,
        index: u32,
    },
    /// A constant that is too large for an operand.
    Load {
        to: Slot,
        value: Cell,
    },
    Move {
        to: Slot,
        from: Operand,
    },
    /// Now and then evaluates a call that a loop passes on, if it has become a long chain.
    Speculate {
        slot: Slot,
        counter: u32,
    },
    EndSpeculation,
    StayLazy,

    /// Whether a variable is bound, as a truth.
    IsBound {
        to: Slot,
        slot: Slot,
    },

    /// Returns from the frame that has remembered a call for the loop check.
    ForgetAncestor,
    /// Leaves the machine, as a predicate has been caught in a loop for the first time.
    Looped,
    /// Leaves the machine at the end of a sub-search, which has found a proof or not.
    EndNegation(bool),
    /// Evaluates so many arguments in full.
    EvaluateArguments(Slot),
    /// Leaves the machine, to use a table.
    Table {
        operation: TableOperation,
        procedure: ProcedureId,
    },

    /// Evaluates until the outermost constructor shows.
    Force(Operand),
    Call {
        entry: Pc,
        arguments: Operands,
    },
    TailCall {
        from: Tail,
        entry: Pc,
        arguments: Operands,
    },
    /// Keeps what the last call returned.
    Result(Slot),
    /// Jumps on the truth that the last call returned.
    Branch {
        on_true: Pc,
        on_false: Pc,
    },
    Return(Operand),
    /// `Force` and `Return` in one.
    ReturnEvaluated(Operand),
    ReturnInsert {
        head: Operand,
        tail: Operand,
    },

    /// Jumps if the test can be told without evaluating or binding anything, and otherwise goes on.
    Quick {
        test: Comparison,
        on_true: Pc,
        on_false: Pc,
    },
    /// Evaluates the operands, and jumps if they are small integers.
    Compare {
        test: Comparison,
        on_true: Pc,
        on_false: Pc,
    },
    /// Proves or refutes a test.
    Assume {
        wanted: bool,
        test: Comparison,
    },
    Unify(Operand, Operand),
    IfIdentical {
        a: Operand,
        b: Operand,
        to: Pc,
    },

    /// Jumps unless the slot holds an integer, known arithmetic with a value, or a constant. It also jumps
    /// where looking would shorten the life of a value.
    UnlessKnown {
        slot: Slot,
        to: Pc,
    },
    /// As `Quick`, but it also tells for big integers and known arithmetic.
    CompareKnown {
        test: Comparison,
        on_true: Pc,
        on_false: Pc,
    },
    /// Jumps if the slot holds known arithmetic that is not worked out.
    IfKnownCall {
        slot: Slot,
        to: Pc,
    },

    /// Begins an attempt, and keeps [`MARK_SLOTS`] slots about it. The alternative may be [`FAIL`], for none.
    Attempt {
        mark: Slot,
        alternative: Pc,
        frame_size: Slot,
    },
    /// Ends an attempt, and drops its alternatives if it is settled.
    Commit(Slot),
    /// The same for the attempt of an equation, whose alternative is the later equations.
    CommitEquation(Slot),
    Try {
        alternative: Pc,
        frame_size: Slot,
    },
    Jump(Pc),
    /// Puts the two fields of a list cell in the frame. It evaluates nothing.
    Uncons {
        list: Operand,
        first_field: Slot,
        on_empty: Pc,
        otherwise: Pc,
    },
    /// Goes on if two integers are in order. The second may be [`Cell::ENDLESS`]. It evaluates nothing.
    Bounds {
        low: Operand,
        high: Operand,
        on_empty: Pc,
        otherwise: Pc,
    },
    Listing(Operation),

    /// Evaluates the goal's variables and the waiting tests in full.
    Finish,
    /// Leaves the machine with an answer, or goes back to `Finish` if that left something to evaluate.
    Answer,
    /// Leaves the machine if the attempt is settled, and otherwise fails.
    Refuted(Slot),
}

#[derive(Clone, Copy)]
pub(crate) struct Calculation {
    pub operation: Arithmetic,
    pub need: Need,
    pub to: Slot,
    pub a: Operand,
    pub b: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// The operands are evaluated, if they are not yet.
    Now,
    /// The same, for arithmetic that was stuck. What it asks of its operands waits already.
    Again,
    /// It is done at once if that is cheap and cannot fail, and else left as a call.
    Maybe,
    /// The same, before a `Speculate`, which a value skips.
    PassedOn,
}

impl Need {
    #[inline(always)]
    pub fn is_lazy(self) -> bool {
        matches!(self, Need::Maybe | Need::PassedOn)
    }
}

impl From<Operation> for Instruction {
    fn from(operation: Operation) -> Instruction {
        Instruction::Listing(operation)
    }
}

impl From<Calculation> for Instruction {
    fn from(calculation: Calculation) -> Instruction {
        match calculation.operation {
            Arithmetic::Add => Instruction::Add(calculation),
            Arithmetic::Subtract => Instruction::Subtract(calculation),
            _ => Instruction::Calculate(calculation),
        }
    }
}

/// A built-in test. One that has a single operand has it twice.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub test: Test,
    outcomes: Outcomes,
    pub a: Operand,
    pub b: Operand,
}

impl Comparison {
    pub fn new(test: Test, a: Operand, b: Operand) -> Comparison {
        Comparison { test, outcomes: Outcomes::of(test), a, b }
    }

    #[inline(always)]
    pub fn holds_of_small(&self, a: Cell, b: Cell) -> bool {
        self.outcomes.hold_of_small(a, b)
    }
}

/// Jumps by what a slot holds, and puts the fields of a constructor term in the frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Switch {
    pub slot: Slot,
    /// For a list cell.
    pub first_field: Slot,
    pub on_insert: Pc,
    pub on_call: Pc,
    /// If it is not 0, the switch does the work of an `Evaluate` with this frame size, and `on_call` is the retry.
    pub evaluates: Slot,
    /// An index into [`crate::code::Code::cases`].
    pub cases: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableOperation {
    /// Finds the call's table, and fills the [`LookupSlots`].
    Ask,
    /// Takes the table's next answer. Backtracking comes back for the one after it.
    Next,
    /// Goes on if the call's table has no answer, or past the next instruction if the call is not ground and has to wait.
    Refute,
}

/// The slots of a frame that reads a table.
pub(crate) struct LookupSlots {
    pub table: Slot,
    /// A structure of the terms that an answer's values are unified with.
    pub template: Slot,
    pub next_answer: Slot,
    /// Whether the frame is the one that its machine was thawed at.
    pub is_thawed: Slot,
    /// The variable that gets a function's value.
    pub value: Slot,
}

impl LookupSlots {
    pub fn of(procedure: &Procedure) -> LookupSlots {
        let table = procedure.argument_slots().end;
        LookupSlots { table, template: table + 1, next_answer: table + 2, is_thawed: table + 3, value: table + 4 }
    }
}

/// Where a tail call stands. Derivations need to know, as the caller's frame is gone.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tail {
    /// In an `if` that is a procedure of its own.
    Conditional = 0,
    Conclusion = Tail::IN_ASSERTION,
    Condition = Tail::IN_ASSERTION | Tail::IN_CONDITION,
}

impl Tail {
    pub const IN_CONDITION: isize = 1;
    pub const IN_ASSERTION: isize = 2;
}

impl Instruction {
    /// For those in a body that give the frame the body's size.
    pub fn frame_size_mut(&mut self) -> Option<&mut Slot> {
        use Instruction::*;
        match self {
            Reserve(size)
            | Step { frame_size: size, .. }
            | Attempt { frame_size: size, .. }
            | Try { frame_size: size, .. } => Some(size),
            _ => None,
        }
    }

    /// Calls `visit` with each place that it can go to in the same frame, at once or on backtracking.
    pub fn visit_jumps(&mut self, mut visit: impl FnMut(&mut Pc)) {
        use Instruction::*;
        match self {
            Branch { on_true, on_false }
            | Quick { on_true, on_false, .. }
            | Compare { on_true, on_false, .. }
            | CompareKnown { on_true, on_false, .. }
            | Guard { on_true, on_false, .. } => {
                visit(on_true);
                visit(on_false);
            }
            Uncons { on_empty, otherwise, .. } | Bounds { on_empty, otherwise, .. } => {
                visit(on_empty);
                visit(otherwise);
            }
            Listing(operation) => operation.jump_mut().into_iter().for_each(visit),
            IfIdentical { to, .. }
            | UnlessKnown { to, .. }
            | IfKnownCall { to, .. }
            | Attempt { alternative: to, .. }
            | Try { alternative: to, .. }
            | Jump(to) => visit(to),
            _ => {}
        }
    }
}
