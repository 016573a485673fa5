//! Collects the instructions of one body, with labels for the places that are not known yet.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::core::{Statement, Tree};
use tablog_analysis::{Definition, NodeId};

use super::fresh::Fresh;
use super::{Compiler, TooMuchCode};
use crate::cell::Cell;
use crate::code::{Body, ClauseId, Mode, Pattern, Pc, Point, ProcedureId, Site, Slot, Sort};
use crate::instruction::{FAIL, Instruction, MARK_SLOTS, Operand, Operands, Tail};
use crate::limits::MAX_INSTRUCTIONS;

/// A place in the code that is being written. Label 0 is [`FAIL`].
pub(super) type Label = Pc;

/// What follows one outcome of a formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    Fail,
    Goto(Label),
    /// The clause is done, and its head has this truth.
    Return(bool),
}

#[derive(Clone, Copy)]
enum Target {
    /// Counted from the body's start.
    Inside(usize),
    Outside(Pc),
}

pub(super) struct Writer<'a> {
    pub compiler: &'a mut Compiler,
    pub statement: &'a Arc<Statement>,
    pub tree: &'a Tree,
    pub mode: Mode,
    pub part: Tail,
    pub variables: FxHashMap<u32, Slot>,
    pub values: FxHashMap<NodeId, Operand>,
    pub truths: Vec<(NodeId, bool)>,
    /// The tests that are known to have this truth.
    pub passed: Vec<(NodeId, bool)>,
    /// The patterns of the head that the arguments are known to have.
    pub matched: Vec<Pattern>,
    pub fresh: Fresh,
    pub sorts: Vec<Sort>,
    pub is_choosing_equation: bool,
    /// Whether the term that is being built may be passed round a loop.
    pub is_passed_on: bool,
    /// Whether a derivation shows the frame as its call, wherever it waits.
    pub shows_whole: bool,
    /// The terms that are built already.
    pub built: FxHashMap<NodeId, Operand>,
    pub clause: ClauseId,
    next_slot: Slot,
    instructions: Vec<Instruction>,
    sites: Vec<(usize, Site)>,
    labels: Vec<Target>,
    /// The labels of `Return(false)` and `Return(true)`, once something jumps there.
    returns: [Option<Label>; 2],
    /// No label points past this instruction.
    last_labelled: usize,
}

impl<'a> Writer<'a> {
    pub fn new(
        compiler: &'a mut Compiler,
        statement: &'a Arc<Statement>,
        clause: ClauseId,
        first_slot: Slot,
    ) -> Writer<'a> {
        Writer {
            mode: compiler.code.procedure_of(clause).mode,
            compiler,
            statement,
            tree: &statement.tree,
            part: Tail::Conditional,
            variables: FxHashMap::default(),
            values: FxHashMap::default(),
            truths: Vec::new(),
            passed: Vec::new(),
            matched: Vec::new(),
            fresh: Fresh::default(),
            sorts: Vec::new(),
            is_choosing_equation: false,
            is_passed_on: false,
            shows_whole: false,
            built: FxHashMap::default(),
            clause,
            next_slot: first_slot,
            instructions: Vec::new(),
            sites: Vec::new(),
            labels: vec![Target::Outside(FAIL)],
            returns: [None; 2],
            last_labelled: 0,
        }
    }

    /// The slot of a term that is a fresh variable.
    pub fn fresh_slot(&self, node: NodeId) -> Option<Slot> {
        Some(self.variables[&self.tree.variable(node)?]).filter(|&slot| self.fresh.contains(slot))
    }

    pub fn slots(&mut self, count: Slot) -> Slot {
        self.next_slot += count;
        self.next_slot - count
    }

    /// Makes the frame at least this large.
    pub fn reserve_slots(&mut self, size: Slot) {
        self.next_slot = self.next_slot.max(size);
    }

    pub fn begin_attempt(&mut self, alternative: Option<Label>) -> Slot {
        let mark = self.slots(MARK_SLOTS);
        self.emit(Instruction::Attempt { mark, alternative: alternative.unwrap_or(FAIL), frame_size: 0 });
        mark
    }

    /// Has backtracking go on at a label.
    pub fn offer(&mut self, alternative: Label) {
        self.emit(Instruction::Try { alternative, frame_size: 0 });
    }

    pub fn operands(&mut self, operands: Vec<Operand>) -> Operands {
        let pool = &mut self.compiler.code.operands;
        let range = Operands { start: pool.len() as u32, count: operands.len() as u32 };
        pool.extend(operands);
        range
    }

    pub fn constant(&mut self, value: Cell) -> Operand {
        Operand::constant(value).unwrap_or_else(|| self.define(|to| Instruction::Load { to, value }))
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// Emits an instruction that fills a new slot.
    pub fn define(&mut self, instruction: impl FnOnce(Slot) -> Instruction) -> Operand {
        let to = self.slots(1);
        self.emit(instruction(to));
        Operand::slot(to)
    }

    pub fn replace_first(&mut self, instruction: Instruction) {
        self.instructions[0] = instruction;
    }

    /// Takes back the last instruction, if it is wanted and all that comes here has run it.
    pub fn take_last(&mut self, is_wanted: impl FnOnce(&mut Instruction) -> bool) -> Option<Instruction> {
        let is_only_way = self.last_labelled < self.instructions.len();
        self.instructions.pop_if(|last| is_only_way && is_wanted(last))
    }

    /// Emits an instruction that a frame can wait at.
    pub fn emit_at(&mut self, point: Point, instruction: Instruction) {
        let point = if self.shows_whole { Point::Whole } else { point };
        let (truths, is_choosing_equation) = (self.truths.as_slice().into(), self.is_choosing_equation);
        let site = Site { truths, is_choosing_equation, ..Site::plain(self.compiler.code.bodies.len(), point) };
        self.sites.push((self.instructions.len(), site));
        self.emit(instruction);
    }

    /// Emits one at which the frame is shown as its call.
    pub fn emit_whole(&mut self, instruction: impl Into<Instruction>) {
        self.emit_at(Point::Whole, instruction.into());
    }

    pub fn procedure(&self) -> ProcedureId {
        self.compiler.code.clause(self.clause).procedure
    }

    pub fn is_too_long(&self) -> bool {
        self.compiler.code.instructions.len() + self.instructions.len() > MAX_INSTRUCTIONS
    }

    pub fn new_label(&mut self) -> Label {
        self.label_at(FAIL)
    }

    pub fn label_at(&mut self, pc: Pc) -> Label {
        self.labels.push(Target::Outside(pc));
        self.labels.len() as Label - 1
    }

    pub fn place(&mut self, label: Label) {
        self.take_last(|last| matches!(last, Instruction::Jump(to) if *to == label));
        self.last_labelled = self.instructions.len();
        self.labels[label as usize] = Target::Inside(self.last_labelled);
    }

    /// Writes code that goes on with whatever is written after it.
    pub fn then(&mut self, write: impl FnOnce(&mut Self, Next)) {
        let after = self.new_label();
        write(self, Next::Goto(after));
        self.place(after);
    }

    pub fn label_of(&mut self, next: Next) -> Label {
        match next {
            Next::Fail => FAIL,
            Next::Goto(label) => label,
            Next::Return(truth) => {
                let label = self.returns[usize::from(truth)].unwrap_or_else(|| self.new_label());
                *self.returns[usize::from(truth)].insert(label)
            }
        }
    }

    pub fn go(&mut self, next: Next) {
        let instruction = match next {
            Next::Fail => Instruction::Jump(FAIL),
            Next::Goto(label) => Instruction::Jump(label),
            Next::Return(truth) => Instruction::Return(Operand::truth(truth)),
        };
        self.emit(instruction);
    }

    /// Adds the body to the code. Returns where it starts, and the size of its frame.
    pub fn finish(mut self, definition: Option<Definition>) -> Result<(Pc, Slot), TooMuchCode> {
        for (label, truth) in self.returns.into_iter().zip([false, true]) {
            if let Some(label) = label {
                self.place(label);
                self.go(Next::Return(truth));
            }
        }
        if self.is_too_long() {
            return Err(TooMuchCode);
        }
        let start = self.compiler.code.next_pc();
        for instruction in &mut self.instructions {
            instruction.visit_jumps(|label| {
                *label = match self.labels[*label as usize] {
                    Target::Inside(offset) => start + offset as Pc,
                    Target::Outside(pc) => pc,
                }
            });
            if let Some(frame_size) = instruction.frame_size_mut() {
                *frame_size = self.next_slot;
            }
        }
        let skipped = Pc::from(self.reserves_in_vain());
        self.compiler.allow_frame(self.next_slot);
        self.compiler.append(self.instructions);
        let Writer { compiler, clause, statement, variables, values, sorts, .. } = self;
        compiler.code.sites.extend(self.sites.into_iter().map(|(offset, site)| (start + offset as Pc, site)));
        compiler.code.bodies.push(Body {
            clause,
            statement: Some(statement.clone()),
            definition,
            variables,
            values,
            sorts,
        });
        Ok((start + skipped, self.next_slot))
    }

    /// Whether the body starts with a `Reserve` that nothing needs, as another instruction sets the frame's size in time.
    fn reserves_in_vain(&self) -> bool {
        use Instruction::*;
        let [Reserve(_), rest @ ..] = &self.instructions[..] else { return false };
        let only_builds = |it: &&Instruction| {
            matches!(it, NewVariable { .. } | Insert { .. } | Build { .. } | Delay { .. } | BindFresh { .. })
        };
        matches!(rest.iter().find(|it| !only_builds(it)), Some(Step { .. } | Attempt { .. } | Try { .. }))
    }
}
