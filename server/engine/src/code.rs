//! Compiled code: the instructions, and the tables that they and derivations refer to.

mod disassembly;
pub(crate) mod listing;
mod verify;

use std::ops::Range;
use std::sync::Arc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use tablog_analysis::core::{Primitive, Statement};
use tablog_analysis::{Arithmetic, Clause as SourceClause, Definition, NodeId, Tabling};
use tablog_syntax::Name;

use self::listing::Listing;
use crate::cell::Cell;
use crate::index::Index;
use crate::instruction::{Instruction, Operand, Operands, PRELUDE, Switch};

/// An index into [`Code::instructions`].
pub(crate) type Pc = u32;
/// An offset in a frame.
pub(crate) type Slot = u32;
pub(crate) type ProcedureId = u32;
pub(crate) type ClauseId = u32;

/// Slot 0 links to the caller, and slot 1 holds the call that gets the frame's value, if there is one.
pub(crate) const FIRST_ARGUMENT: Slot = 2;

/// An operation's procedure has the operation's number. Those that take up stuck arithmetic follow, from this one on.
pub(crate) const STUCK_ARITHMETIC: ProcedureId = Arithmetic::ALL.len() as ProcedureId;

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

#[derive(Clone)]
pub(crate) struct Procedure {
    /// Where a call starts if nothing is known of its arguments.
    pub entry: Pc,
    pub arity: usize,
    pub mode: Mode,
    pub origin: Origin,
    pub clauses: Range<ClauseId>,
    /// For procedures with many clauses.
    pub index: Option<Index>,
    /// Whether it has been caught in a loop, so that all its calls are checked.
    pub has_looped: bool,
}

#[derive(Clone)]
pub(crate) enum Origin {
    Arithmetic(Arithmetic),
    Defined(Name),
    /// Stands in front of the procedure with the clauses, and answers from its tables. For a closed predicate that is
    /// to be refuted, that procedure is the one that proves.
    Table {
        name: Name,
        clauses: ProcedureId,
        tabling: Option<Tabling>,
    },
    /// A [`Term::Local`](tablog_analysis::core::Term::Local), as a procedure of the variables that it captures.
    Local {
        statement: Arc<Statement>,
        node: NodeId,
        variables: Box<[u32]>,
    },
    Goal(Arc<Statement>),
    BuiltIn(BuiltIn),
    Listing(Arc<Listing>),
}

/// A procedure that no assertion defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BuiltIn {
    /// Of the first integer and the last, which may be [`Cell::ENDLESS`].
    Range,
    Member,
    /// `∈` for a range: of the element, and the range's two arguments.
    Between,
    Primitive(Primitive),
    /// The rest of an open table's answers: of the table, the number of the next, and how many values each has.
    MoreAnswers,
}

impl BuiltIn {
    pub fn arity(self) -> usize {
        match self {
            BuiltIn::Range | BuiltIn::Member => 2,
            BuiltIn::Between | BuiltIn::MoreAnswers => 3,
            BuiltIn::Primitive(primitive) => primitive.arity(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Clause {
    pub procedure: ProcedureId,
    /// Its nodes are not those of core: see [`tablog_analysis::Program::core_clause`].
    pub source: Option<SourceClause>,
    /// Where its `Select` stands.
    pub entry: Pc,
    /// The instruction after the `Bind` of the body that `Select` uses, once that is compiled.
    pub body: Option<Pc>,
    pub frame_size: u32,
    /// A range of [`Code::patterns`].
    pub patterns: Range<u32>,
    /// An equation with nothing to attempt but its patterns.
    pub is_plain_equation: bool,
    pub is_last: bool,
    pub is_indexed: bool,
    /// Where an equation keeps the mark of its attempt, if there is anything to attempt.
    pub mark: Option<Slot>,
}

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
    /// For [`Cell::BIG_KEY`], an index into [`Code::big_integers`].
    pub big_integer: u32,
}

impl Pattern {
    pub fn field_slots(&self) -> Range<Slot> {
        self.first_field..self.first_field + self.fields
    }
}

/// Where an [`Instruction::Switch`] goes with anything but a list cell or a call.
#[derive(Clone)]
pub(crate) struct Cases {
    pub by_key: Box<[Case]>,
    pub on_other_value: Pc,
    pub on_unbound: Pc,
    /// The `Select` that takes over in the rare cases.
    pub select: Pc,
}

#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub key: Cell,
    pub first_field: Slot,
    pub to: Pc,
}

/// What derivations need to know about a compiled body. A clause has one for each way in which it is matched.
#[derive(Clone)]
pub(crate) struct Body {
    pub clause: ClauseId,
    /// `None` for arithmetic and for tables.
    pub statement: Option<Arc<Statement>>,
    pub definition: Option<Definition>,
    pub variables: FxHashMap<u32, Slot>,
    /// Where each evaluated left operand of arithmetic is kept.
    pub values: FxHashMap<NodeId, Operand>,
    pub sorts: Vec<Sort>,
}

/// The condition that a sorted variable adds to a clause.
#[derive(Clone, Copy)]
pub(crate) struct Sort {
    pub condition: NodeId,
    /// Whether the variable was bound by the match.
    pub is_early: Operand,
}

/// Where in its clause a frame is, while it waits at an instruction.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    /// An index into [`Code::bodies`].
    pub body: u32,
    pub point: Point,
    /// What the way here has settled. For a `≡` around it, that is the truth of its left side. For another connective it
    /// is the only truth that it can still have, because an earlier part could not be decided.
    pub truths: Box<[(NodeId, bool)]>,
    /// Whether it is in the attempt of an equation.
    pub is_choosing_equation: bool,
}

impl Site {
    pub fn plain(body: usize, point: Point) -> Site {
        Site { body: body as u32, point, truths: Box::new([]), is_choosing_equation: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Point {
    /// Still matching.
    Head,
    /// Matched, with all the rest to do.
    Start,
    /// A call whose frame is above.
    Call(NodeId, Mode),
    /// A variable that is being evaluated, or arithmetic on variables.
    Variable(NodeId),
    Test(NodeId, Operand, Operand),
    /// The call that proves one of [`Body::sorts`].
    Sort {
        index: usize,
        is_early: bool,
    },
    /// Not yet answered from a table.
    Table,
    /// Answered from a table, with this result.
    LookedUp(Operand),
    /// Anywhere in a procedure that is shown as its call.
    Whole,
    /// A call whose frame is above, and after which this call comes.
    Before(ProcedureId, Operands),
    /// The goal holds, and its answer is being evaluated.
    End,
}

#[derive(Clone, Default)]
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    /// The big integers that instructions and patterns hold.
    pub big_integers: Vec<IBig>,
    pub operands: Vec<Operand>,
    pub patterns: Vec<Pattern>,
    pub field_names: Vec<u32>,
    pub procedures: Vec<Procedure>,
    pub clauses: Vec<Clause>,
    pub cases: Vec<Cases>,
    pub bodies: Vec<Body>,
    /// Where a frame may be that has no more than its arguments yet.
    pub entries: FxHashMap<Pc, ProcedureId>,
    pub sites: FxHashMap<Pc, Site>,
    /// The size of the largest frame.
    pub headroom: usize,
    /// The instructions before this one are verified.
    verified: usize,
}

impl Code {
    pub fn new() -> Code {
        Code { instructions: PRELUDE.into(), ..Code::default() }
    }

    #[inline(always)]
    pub fn operands(&self, operands: Operands) -> &[Operand] {
        &self.operands[operands.range()]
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
            Instruction::Select(clause) => Some(self.clause(clause).procedure),
            _ => self.entries.get(&pc).copied(),
        }
    }

    pub fn is_at_table(&self, pc: Pc) -> bool {
        matches!(self.instructions[pc as usize], Instruction::Table { .. })
    }

    /// Roughly.
    pub fn bytes(&self) -> usize {
        const BYTES_PER_BODY: usize = 512;
        size_of_val(&self.instructions[..])
            + size_of_val(&self.clauses[..])
            + size_of_val(&self.patterns[..])
            + self.bodies.len() * BYTES_PER_BODY
    }

    pub fn body(&self, site: &Site) -> &Body {
        &self.bodies[site.body as usize]
    }

    /// Calls `visit` with each place that the instruction can go to, but for the next one.
    pub fn visit_targets(&mut self, pc: Pc, mut visit: impl FnMut(&mut Pc)) {
        let instruction = &mut self.instructions[pc as usize];
        instruction.visit_jumps(&mut visit);
        match instruction {
            Instruction::Call { entry, .. } | Instruction::TailCall { entry, .. } => visit(entry),
            Instruction::Evaluate { retry, .. } => visit(retry),
            Instruction::Switch(Switch { on_insert, on_call, cases, .. }) => {
                let Cases { by_key, on_other_value, on_unbound, .. } = &mut self.cases[*cases as usize];
                by_key.iter_mut().for_each(|case| visit(&mut case.to));
                [on_insert, on_call, on_other_value, on_unbound].into_iter().for_each(visit);
            }
            _ => {}
        }
    }
}

impl Procedure {
    pub fn name(&self) -> Option<&Name> {
        match &self.origin {
            Origin::Defined(name) | Origin::Table { name, .. } => Some(name),
            _ => None,
        }
    }
    /// What the arguments of a listing stand for.
    pub fn listed_variables(&self) -> &[u32] {
        if let Origin::Listing(listing) = &self.origin { &listing.variables } else { &[] }
    }

    pub fn argument_slots(&self) -> Range<Slot> {
        FIRST_ARGUMENT..FIRST_ARGUMENT + self.arity as Slot
    }
}
