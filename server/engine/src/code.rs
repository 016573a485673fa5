//! Compiled code.
//!
//! Instructions work on the slots of a stack frame. A slot is written once on any path through a clause, so a frame that
//! backtracking returns to is as it was left.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::{Arithmetic, Clause as SourceClause, NodeId, Statement, Test, Tree};
use tablog_syntax::Name;

use crate::cell::Cell;
use crate::index::Index;

/// An index into [`Code::instructions`].
pub(crate) type Pc = u32;
/// An offset in a frame.
pub(crate) type Slot = u32;
pub(crate) type ProcedureId = u32;
pub(crate) type ClauseId = u32;

/// Slot 0 links to the caller, and slot 1 holds the call that gets the frame's value, if there is one.
pub(crate) const FIRST_ARGUMENT: Slot = 2;

/// Where [`Instruction::Fail`] stands.
pub(crate) const FAIL: Pc = 0;
/// Where [`Instruction::Resume`] stands.
pub(crate) const RESUME: Pc = 1;

/// A slot, or if negative an index into [`Code::constants`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operand(pub i32);

impl Operand {
    pub fn slot(slot: Slot) -> Operand {
        Operand(slot as i32)
    }

    pub fn as_slot(self) -> Option<Slot> {
        Slot::try_from(self.0).ok()
    }
}

/// A range of [`Code::operands`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operands {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    /// Backtracks.
    Fail,
    /// Fails on a `false` that the program has written.
    False,
    /// Goes on with the agenda in this frame, after a call that it needed has its value.
    Resume,
    /// Leaves the machine, to have the procedure's heads compiled.
    Link(ProcedureId),
    /// Fails, as the procedure has no clause.
    Undefined(ProcedureId),
    /// Finds the first clause, from this one on, that fits the arguments.
    Select(ClauseId),
    /// Binds the variables that the clause's head has met.
    Bind(ClauseId),
    /// Counts a matched head.
    Step(ClauseId),

    NewVariable {
        to: Slot,
        name: u32,
    },
    Insert {
        to: Slot,
        head: Operand,
        tail: Operand,
    },
    /// Makes a structure or an unevaluated call.
    Build {
        to: Slot,
        header: Cell,
        fields: Operands,
    },
    /// Arithmetic whose value may not be needed: done at once if that is cheap and cannot fail, else left as a call.
    Speculate {
        operation: Arithmetic,
        to: Slot,
        a: Operand,
        b: Operand,
    },
    /// Arithmetic on evaluated operands.
    Compute {
        operation: Arithmetic,
        to: Slot,
        a: Operand,
        b: Operand,
    },
    Move {
        to: Slot,
        from: Operand,
    },

    /// Evaluates until the outermost constructor shows.
    Force(Operand),
    Call {
        procedure: ProcedureId,
        arguments: Operands,
    },

    TailCall {
        procedure: ProcedureId,
        arguments: Operands,
        from: Tail,
    },
    /// Keeps what the last call returned.
    Result(Slot),
    /// Jumps on the truth that the last call returned.
    Branch {
        on_true: Pc,
        on_false: Pc,
    },
    Return(Operand),

    /// Jumps if the test can be told without evaluating or binding anything, and otherwise goes on.
    Quick {
        test: Test,
        a: Operand,
        b: Operand,
        on_true: Pc,
        on_false: Pc,
    },
    /// Proves or refutes a test.
    Assume {
        test: Test,
        wanted: bool,
        a: Operand,
        b: Operand,
    },
    Unify(Operand, Operand),
    IfIdentical {
        a: Operand,
        b: Operand,
        to: Pc,
    },

    /// Begins an attempt, and keeps [`MARK_SLOTS`] slots about it. The alternative may be [`FAIL`], for none.
    Attempt {
        mark: Slot,
        alternative: Pc,
    },
    /// Ends an attempt, and drops its alternatives if it is settled.
    Commit(Slot),
    Try(Pc),
    Jump(Pc),

    /// Evaluates the goal's variables and the waiting tests in full.
    Finish,
    /// Leaves the machine with an answer, or goes back to `Finish` if that left something to evaluate.
    Answer,
    /// Leaves the machine if the attempt is settled, and otherwise fails.
    Refuted(Slot),
}

/// Where a tail call stands. Derivations need to know, as the caller's frame is gone.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tail {
    Condition,
    Conclusion,
    /// In an `if` that is a procedure of its own.
    Conditional,
}

pub(crate) const MARK_SLOTS: Slot = 3;

/// What a call asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    Prove,
    Refute,
    Decide,
    Evaluate,
}

impl Mode {
    pub fn accepts(self, truth: bool) -> bool {
        self == Mode::Decide || (self == Mode::Prove) == truth
    }
}

pub(crate) struct Procedure {
    pub entry: Pc,
    pub arity: usize,
    pub mode: Mode,
    pub origin: Origin,
    pub clauses: Range<ClauseId>,
    /// For procedures with many clauses.
    pub index: Option<Box<Index>>,
}

pub(crate) enum Origin {
    Arithmetic(Arithmetic),
    Defined(Name),
    /// An `if` in an argument, made a procedure of its variables so that it can wait to be evaluated.
    Conditional {
        statement: Arc<Statement>,
        node: NodeId,
        variables: Vec<u32>,
    },
    Goal(Arc<Statement>),
}

pub(crate) struct Clause {
    pub procedure: ProcedureId,
    pub source: Option<SourceClause>,
    /// Where its `Select` stands.
    pub entry: Pc,
    /// The instruction after its `Bind`, or [`FAIL`] until the body is compiled.
    pub body: Pc,
    pub frame_size: u32,
    /// A range of [`Code::patterns`].
    pub patterns: Range<u32>,
    pub guard: Option<Guard>,
    /// For each later clause, the arguments that rule it out if they matched this one without binding anything.
    pub rivals: Box<[u64]>,
    /// An equation with nothing to attempt but its patterns.
    pub is_plain_equation: bool,
    pub is_last: bool,
    pub is_indexed: bool,
    /// Where an equation keeps the mark of its attempt, if there is anything to attempt.
    pub mark: Option<Slot>,
}

/// The bit of [`Clause::rivals`] that stands for the guard having been true.
pub(crate) const GUARD_BIT: u64 = 1 << 63;

/// A constructor or integer in a head. They come outermost first, from left to right.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub key: Cell,
    pub slot: Slot,
    pub first_field: Slot,
    pub fields: u32,
    /// Where in [`Code::field_names`] the names start that new variables in its fields get.
    pub first_name: u32,
    /// The number of the bit that stands for the argument it is in.
    pub argument: u32,
}

/// A first condition that compares parts of the head, and so can be tried before any choice point is made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guard {
    pub test: Test,
    pub a: Operand,
    pub b: Operand,
}

/// What derivations need to know about a compiled body.
pub(crate) struct Body {
    pub statement: Arc<Statement>,
    pub variables: FxHashMap<u32, Slot>,
    /// Where each evaluated left operand of arithmetic is kept.
    pub values: FxHashMap<NodeId, Operand>,
}

impl Body {
    pub fn tree(&self) -> &Tree {
        tree_of(&self.statement)
    }
}

pub(crate) fn tree_of(statement: &Statement) -> &Tree {
    &statement.logic().expect("only statements without errors are compiled").tree
}

/// Where in its clause a frame is, while it waits at an instruction.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub clause: ClauseId,
    pub place: Place,
    /// What the way here has settled. For a `≡` around it, that is the truth of its left side. For another connective it
    /// is the only truth that it can still have, because an earlier part could not be decided.
    pub truths: Box<[(NodeId, bool)]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    /// Still matching.
    Head,
    /// Matched, with all the rest to do.
    Start,
    /// A call whose frame is above.
    Call(NodeId, Mode),
    /// A variable that is being evaluated.
    Variable(NodeId),
    Test(NodeId, Operand, Operand),
    /// The goal holds, and its answer is being evaluated.
    End,
}

#[derive(Default)]
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    pub constants: Vec<Cell>,
    pub operands: Vec<Operand>,
    pub patterns: Vec<Pattern>,
    pub field_names: Vec<u32>,
    pub procedures: Vec<Procedure>,
    pub clauses: Vec<Clause>,
    pub bodies: FxHashMap<ClauseId, Body>,
    pub sites: FxHashMap<Pc, Site>,
    /// The room that a caller needs above its frame, to put any callee's arguments there.
    pub headroom: usize,
}

impl Code {
    #[inline(always)]
    pub fn operands(&self, operands: Operands) -> &[Operand] {
        &self.operands[operands.start as usize..operands.end as usize]
    }

    #[inline(always)]
    pub fn patterns(&self, clause: &Clause) -> &[Pattern] {
        &self.patterns[clause.patterns.start as usize..clause.patterns.end as usize]
    }

    #[inline(always)]
    pub fn clause(&self, id: ClauseId) -> &Clause {
        &self.clauses[id as usize]
    }

    #[inline(always)]
    pub fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id as usize]
    }

    pub fn procedure_of(&self, clause: ClauseId) -> &Procedure {
        self.procedure(self.clause(clause).procedure)
    }

    pub fn next_pc(&self) -> Pc {
        self.instructions.len() as Pc
    }

    /// The procedure that a frame at `pc` is calling, if the frame has no more than its arguments yet.
    pub fn entered_at(&self, pc: Pc) -> Option<ProcedureId> {
        match self.instructions[pc as usize] {
            Instruction::Link(procedure) => Some(procedure),
            Instruction::Select(clause) => Some(self.clause(clause).procedure),
            _ => None,
        }
    }
}

impl Procedure {
    pub fn argument_slots(&self) -> Range<Slot> {
        FIRST_ARGUMENT..FIRST_ARGUMENT + self.arity as Slot
    }
}
