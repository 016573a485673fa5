//! Definitions to code. Each piece is compiled when the machine first gets to it, so a run pays only for the part of the
//! program that it uses, and for the kinds of arguments that it has.
#![warn(clippy::wildcard_enum_match_arm)]

mod body;
mod built_in;
mod dispatch;
mod formula;
mod fresh;
mod front;
mod guard;
mod head;
mod listing;
mod local;
mod matching;
mod sorts;
mod term;
mod writer;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::core::{self, Node, Term};
use tablog_analysis::{Arithmetic, Clause as SourceClause, Effect, NodeId, Program, Tabling};
use tablog_syntax::Name;

use self::dispatch::{Dispatcher, Situation};
use self::head::{Head, Layout};
use crate::cell::{Cell, Header};
use crate::code::listing::{Aim, Job};
use crate::code::{
    BuiltIn, Clause, ClauseId, Code, FIRST_ARGUMENT, Mode, Origin, Pattern, Pc, Procedure, ProcedureId, Slot,
};
use crate::index::Index;
use crate::instruction::{Instruction, PRELUDE_FRAME_SIZE};
use crate::numbers::small_integer;
use crate::shortcuts::Shortcut;
use crate::symbols::Symbols;

/// A procedure with more clauses gets an index in place of switches.
const MOST_SWITCHED_CLAUSES: usize = 48;
/// So does one with a larger head.
const MOST_SWITCHED_NODES: usize = 256;

#[derive(Clone)]
pub(crate) struct Compiler {
    pub program: Arc<Program>,
    pub code: Code,
    pub symbols: Symbols,
    /// By name, arity, mode, and whether it is the front of a table.
    procedures: FxHashMap<(Name, usize, Mode, bool), ProcedureId>,

    built_ins: FxHashMap<(BuiltIn, Mode), ProcedureId>,
    /// By the address of the statement, and the binder.
    listings: FxHashMap<(usize, NodeId, Job, Aim), ProcedureId>,
    dispatchers: FxHashMap<ProcedureId, Dispatcher>,
    /// Where the code for each situation is, or its stub.
    places: FxHashMap<Situation, Pc>,
    stubs: FxHashMap<Pc, Stub>,
    speculation_sites: u32,
}

#[derive(Clone)]
struct Stub {
    situation: Situation,
    /// The instructions that lead here.
    referrers: Vec<Pc>,
}

/// A body grew past [`crate::limits::MAX_INSTRUCTIONS`].
pub(crate) struct TooMuchCode;

impl Compiler {
    pub fn new(program: Arc<Program>) -> Compiler {
        let code = Code::new();
        let (procedures, built_ins, listings, dispatchers, places, stubs) = Default::default();
        let symbols = Symbols::new();
        let mut compiler = Compiler {
            program,
            code,
            symbols,
            procedures,
            built_ins,
            listings,
            dispatchers,
            places,
            stubs,
            speculation_sites: 0,
        };
        // The machine makes frames of its own.
        compiler.allow_frame(PRELUDE_FRAME_SIZE);
        // Each has two procedures: see `STUCK_ARITHMETIC`. Negation ignores its second operand.
        for operation in Arithmetic::ALL.repeat(2) {
            compiler.add_procedure(Origin::Arithmetic(operation), 2, Mode::Evaluate);
        }
        compiler
    }

    pub fn add_procedure(&mut self, origin: Origin, arity: usize, mode: Mode) -> ProcedureId {
        let id = self.code.procedures.len() as ProcedureId;
        let entry = self.place_of(Situation::call(id, &[]));
        self.code.procedures.push(Procedure {
            entry,
            arity,
            mode,
            origin,
            clauses: 0..0,
            index: None,
            has_looped: false,
        });
        self.allow_frame(FIRST_ARGUMENT + arity as Slot);
        id
    }

    /// What a call of this name goes to. One that [`Self::has_tables`] is not decided, but proved and then refuted.
    fn procedure(&mut self, name: &Name, arity: usize, mode: Mode) -> ProcedureId {
        let (tabling, is_absence) = (self.program.tabling(name), self.is_absence(name, mode));
        let clauses = self.searched_procedure(name, arity, if is_absence { Mode::Prove } else { mode });
        if tabling.is_none() && !is_absence {
            return clauses;
        }
        let program = self.program.clone();
        self.named_procedure((name.clone(), arity, mode, true), || {
            let depth = tabling.and_then(|it| it.depth).filter(|_| program.obstacle_to_depth(name).is_none());
            Origin::Table { name: name.clone(), clauses, tabling: tabling.map(|_| Tabling { depth }) }
        })
    }

    /// The procedure with a name's clauses, whatever stands in front of it.
    fn searched_procedure(&mut self, name: &Name, arity: usize, mode: Mode) -> ProcedureId {
        self.named_procedure((name.clone(), arity, mode, false), || Origin::Defined(name.clone()))
    }

    fn built_in(&mut self, built_in: BuiltIn, mode: Mode) -> ProcedureId {
        let known = self.built_ins.get(&(built_in, mode)).copied();
        let id = known.unwrap_or_else(|| self.add_procedure(Origin::BuiltIn(built_in), built_in.arity(), mode));
        *self.built_ins.entry((built_in, mode)).or_insert(id)
    }

    /// The header of a call of [`BuiltIn::MoreAnswers`].
    pub fn more_answers(&mut self) -> Cell {
        let procedure = self.built_in(BuiltIn::MoreAnswers, Mode::Evaluate);
        self.thunk_header(procedure)
    }

    fn thunk_header(&self, procedure: ProcedureId) -> Cell {
        Cell::header(Header::Thunk, procedure, self.code.procedure(procedure).arity as u32)
    }

    fn named_procedure(&mut self, key: (Name, usize, Mode, bool), origin: impl FnOnce() -> Origin) -> ProcedureId {
        let id = self.procedures.get(&key).copied().unwrap_or_else(|| self.add_procedure(origin(), key.1, key.2));
        *self.procedures.entry(key).or_insert(id)
    }

    fn has_tables(&self, name: &Name) -> bool {
        self.program.tabling(name).is_some() || self.program.is_closed(name)
    }

    /// Whether such a call asks that there be no proof.
    pub fn is_absence(&self, name: &Name, mode: Mode) -> bool {
        mode == Mode::Refute && self.program.is_closed(name)
    }

    fn allow_frame(&mut self, size: Slot) {
        self.code.headroom = self.code.headroom.max(size as usize);
    }

    /// Where to go in a situation. It may add a stub to the code.
    fn place_of(&mut self, situation: Situation) -> Pc {
        *self.places.entry(situation).or_insert_with_key(|situation| {
            let pc = self.code.next_pc();
            self.code.instructions.push(Instruction::Stub);
            self.code.entries.extend(situation.is_entry().then_some((pc, situation.procedure)));
            self.stubs.insert(pc, Stub { situation: situation.clone(), referrers: Vec::new() });
            pc
        })
    }

    /// Adds instructions whose jumps are final, and returns where they start.
    fn append(&mut self, instructions: Vec<Instruction>) -> Pc {
        let start = self.code.next_pc();
        self.code.instructions.extend(instructions);
        for pc in start..self.code.next_pc() {
            self.code.visit_targets(pc, |target| {
                self.stubs.get_mut(target).into_iter().for_each(|stub| stub.referrers.push(pc));
            });
        }
        start
    }

    /// Compiles what a stub stands for, and has all that led to the stub go straight there.
    pub fn compile_stub(&mut self, stub: Pc) -> Result<(), TooMuchCode> {
        let situation = self.stubs[&stub].situation.clone();
        let procedure = situation.procedure;
        if !self.dispatchers.contains_key(&procedure) {
            self.link(procedure);
        }
        let start = self.dispatch(situation.clone())?;
        self.code.instructions[stub as usize] = Instruction::Jump(start);
        let redirect = |target: &mut Pc| *target = if *target == stub { start } else { *target };
        for referrer in self.stubs.remove(&stub).into_iter().flat_map(|stub| stub.referrers) {
            self.code.visit_targets(referrer, redirect);
        }
        redirect(&mut self.code.procedures[procedure as usize].entry);
        self.code.entries.extend(situation.is_entry().then_some((start, procedure)));
        self.places.insert(situation, start);
        Ok(())
    }

    /// Compiles the body that `Select` goes on with.
    pub fn compile_body(&mut self, id: ClauseId) -> Result<(), TooMuchCode> {
        let Clause { procedure, source, .. } = *self.code.clause(id);
        let (heads, owner) = (self.dispatchers[&procedure].heads.clone(), self.code.procedure(procedure));
        let start = match heads.get((id - owner.clauses.start) as usize) {
            Some(head) => body::compile(self, id, head, None)?,
            None => {
                let head = self.head(source, &mut Layout::new(owner.arity));
                body::compile(self, id, &head, None)?
            }
        };
        self.code.clauses[id as usize].body = Some(start + 1);
        Ok(())
    }

    /// Compiles the procedure's heads.
    fn link(&mut self, id: ProcedureId) {
        let Procedure { origin, arity, mode, .. } = self.code.procedure(id);
        let arity = *arity;
        let applies = |clause: &&SourceClause| match clause.definition.effect {
            Effect::Holds(truth) => mode.accepts(truth),
            Effect::Rewrites { .. } | Effect::Equals(_) => true,
        };
        let sources: Vec<Option<SourceClause>> = match origin {
            Origin::Defined(name) => {
                self.program.clauses(name, arity).iter().filter(applies).map(|&clause| Some(clause)).collect()
            }
            Origin::Arithmetic(_) | Origin::Table { .. } | Origin::Local { .. } | Origin::Goal(_) => vec![None],
            Origin::BuiltIn(_) | Origin::Listing(_) => vec![None],
        };

        let is_indexed = sources.len() > MOST_SWITCHED_CLAUSES
            || !sources.iter().flatten().all(|source| self.can_be_switched_to(source))
            || (sources.iter().all(Option::is_some) && !sources.is_empty() && !Shortcut::Switches.is_taken());
        let first = self.code.clauses.len() as ClauseId;
        let (mut heads, mut layout) = (Vec::new(), Layout::new(arity));
        for (position, &source) in sources.iter().enumerate() {
            if is_indexed {
                layout = Layout::new(arity);
            }
            let head = self.head(source, &mut layout);
            self.add_clause(id, source, &head, position + 1 == sources.len(), is_indexed);
            heads.extend((!is_indexed).then_some(head));
        }

        let procedure = &mut self.code.procedures[id as usize];
        procedure.clauses = first..first + sources.len() as ClauseId;
        procedure.index = is_indexed.then(|| Index::of(procedure));
        let dispatcher = Dispatcher::new(self, id, heads, &layout);
        self.dispatchers.insert(id, dispatcher);
    }

    /// A switch takes all big integers for one.
    fn can_be_switched_to(&self, source: &SourceClause) -> bool {
        let core::Clause { statement, definition } = self.program.core_clause(source);
        let is_big = |node: NodeId| matches!(statement.tree.kind(node), Node::Term(Term::Integer(value)) if small_integer(value).is_none());
        let mut nodes = statement.tree.subtree(definition.head);
        nodes.len() <= MOST_SWITCHED_NODES && !nodes.any(is_big)
    }

    fn head(&mut self, source: Option<SourceClause>, layout: &mut Layout) -> Head {
        let Some(source) = source else { return Head::of_variables(layout) };
        let core::Clause { statement, definition } = self.program.core_clause(&source);
        Head::new(self, &statement.tree, definition, layout)
    }

    fn add_clause(
        &mut self,
        procedure: ProcedureId,
        source: Option<SourceClause>,
        head: &Head,
        is_last: bool,
        is_indexed: bool,
    ) {
        self.allow_frame(head.next_slot);
        let code = &mut self.code;
        let first_pattern = code.patterns.len() as u32;
        let names = code.field_names.len() as u32;
        code.patterns
            .extend(head.patterns.iter().map(|&pattern| Pattern { first_name: names + pattern.first_name, ..pattern }));
        code.field_names.extend(&head.field_names);
        let clause = Clause {
            procedure,
            source,
            entry: code.next_pc(),
            body: None,
            frame_size: head.next_slot,
            patterns: first_pattern..code.patterns.len() as u32,
            is_plain_equation: false,
            is_last,
            is_indexed,
            mark: None,
        };
        code.instructions.push(Instruction::Select(code.clauses.len() as ClauseId));
        code.clauses.push(clause);
    }
}
