//! Definitions to code. A procedure's heads are compiled at its first call, and a body at its clause's first match, so a
//! run pays only for the part of the program that it uses.

mod body;
mod formula;
mod head;
mod rivals;
mod term;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::{Arithmetic, Clause as SourceClause, Effect, Program};
use tablog_syntax::Name;

use self::head::Head;
use crate::cell::Cell;
use crate::code::{
    Clause, ClauseId, Code, FAIL, FIRST_ARGUMENT, Instruction, Mode, Operand, Origin, Pattern, Procedure, ProcedureId,
    tree_of,
};
use crate::index::Index;
use crate::numbers::BigIntegers;
use crate::symbols::Symbols;

pub(crate) struct Compiler {
    pub program: Arc<Program>,
    pub code: Code,
    pub symbols: Symbols,
    procedures: FxHashMap<(Name, usize, Mode), ProcedureId>,
    constants: FxHashMap<Cell, Operand>,
}

/// A body grew past [`crate::limits::MAX_INSTRUCTIONS`].
pub(crate) struct TooMuchCode;

impl Compiler {
    pub fn new(program: Arc<Program>) -> Compiler {
        let code = Code { instructions: vec![Instruction::Fail, Instruction::Resume], ..Code::default() };
        let (procedures, constants) = Default::default();
        let mut compiler = Compiler { program, code, symbols: Symbols::new(), procedures, constants };
        // An operation's number is that of its procedure. Negation ignores its second operand.
        for operation in Arithmetic::ALL {
            compiler.add_procedure(Origin::Arithmetic(operation), 2, Mode::Evaluate);
        }
        compiler
    }

    pub fn add_procedure(&mut self, origin: Origin, arity: usize, mode: Mode) -> ProcedureId {
        let code = &mut self.code;
        let id = code.procedures.len() as ProcedureId;
        code.procedures.push(Procedure { entry: code.next_pc(), arity, mode, origin, clauses: 0..0, index: None });
        code.instructions.push(Instruction::Link(id));
        code.headroom = code.headroom.max(FIRST_ARGUMENT as usize + arity);
        id
    }

    fn procedure(&mut self, name: &Name, arity: usize, mode: Mode) -> ProcedureId {
        let key = (name.clone(), arity, mode);
        if let Some(&id) = self.procedures.get(&key) {
            return id;
        }
        let id = self.add_procedure(Origin::Defined(name.clone()), arity, mode);
        self.procedures.insert(key, id);
        id
    }

    fn constant(&mut self, cell: Cell) -> Operand {
        *self.constants.entry(cell).or_insert_with(|| {
            self.code.constants.push(cell);
            Operand(!(self.code.constants.len() as i32 - 1))
        })
    }

    fn is_constructor(&self, name: &Name, arity: usize) -> bool {
        self.program.clauses(name, arity).is_empty()
    }

    /// Compiles the procedure's heads, and moves its entry to them.
    pub fn link(&mut self, id: ProcedureId) {
        let program = self.program.clone();
        let Procedure { origin, arity, mode, .. } = self.code.procedure(id);
        let arity = *arity;
        let applies = |clause: &&SourceClause| match clause.definition.effect {
            Effect::Holds(truth) => mode.accepts(truth),
            Effect::Rewrites { .. } | Effect::Equals(_) => true,
        };
        let sources: Vec<Option<SourceClause>> = match origin {
            Origin::Defined(name) => {
                program.clauses(name, arity).iter().filter(applies).map(|&clause| Some(clause)).collect()
            }
            _ => vec![None],
        };

        let is_indexed = sources.len() > Index::MOST_WITHOUT;
        let (first, entry) = (self.code.clauses.len() as ClauseId, self.code.next_pc());
        let mut outlines = Vec::new();
        for (position, &source) in sources.iter().enumerate() {
            let head = match source {
                Some(source) => Head::new(self, tree_of(program.statement(source.assertion)), source.definition),
                None => Head::of_variables(arity),
            };
            self.add_clause(id, source, &head, position + 1 == sources.len(), is_indexed);
            outlines.extend((!is_indexed).then_some(head));
        }
        for (clause, rivals) in self.code.clauses[first as usize..].iter_mut().zip(rivals::masks(&outlines)) {
            clause.rivals = rivals;
        }

        let procedure = &mut self.code.procedures[id as usize];
        procedure.clauses = first..first + sources.len() as ClauseId;
        procedure.index = is_indexed.then(|| Box::new(Index::new(arity)));
        if sources.is_empty() {
            self.code.instructions[procedure.entry as usize] = Instruction::Undefined(id);
        } else {
            procedure.entry = entry;
        }
    }

    fn add_clause(
        &mut self,
        procedure: ProcedureId,
        source: Option<SourceClause>,
        head: &Head,
        is_last: bool,
        is_indexed: bool,
    ) {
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
            body: FAIL,
            frame_size: head.next_slot,
            patterns: first_pattern..code.patterns.len() as u32,
            guard: head.guard,
            // Until more is known, one rival that nothing rules out.
            rivals: if is_last { Box::new([]) } else { Box::new([0]) },
            is_plain_equation: false,
            is_last,
            is_indexed,
            mark: None,
        };
        code.instructions.push(Instruction::Select(code.clauses.len() as ClauseId));
        code.clauses.push(clause);
    }

    pub fn compile_body(&mut self, clause: ClauseId, big_integers: &mut BigIntegers) -> Result<(), TooMuchCode> {
        body::compile(self, clause, big_integers)
    }
}
