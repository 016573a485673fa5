//! Which slots of a frame the code after an instruction still reads. The collector keeps no others, which is what lets
//! a loop over a lazy list forget the list's front.

use rustc_hash::FxHashSet;

use crate::code::{Code, FIRST_ARGUMENT, Pc, Procedure, Slot};
use crate::instruction::{Instruction, LookupSlots, MARK_SLOTS, Operand, PRELUDE_FRAME_SIZE, TableOperation};

/// By instruction, once it has been asked for.
#[derive(Clone, Default)]
pub(crate) struct Liveness(Vec<Option<Live>>);

#[derive(Clone)]
pub(crate) struct Live {
    pub slots: Box<[Slot]>,
    /// Enough for all that is still read or written.
    pub frame_size: Slot,
}

impl Liveness {
    #[inline(always)]
    pub fn at(&mut self, code: &Code, pc: Pc) -> &Live {
        if self.0.len() <= pc as usize {
            self.0.resize(code.instructions.len(), None);
        }
        self.0[pc as usize].get_or_insert_with(|| live_slots(code, pc))
    }
}

/// As no path writes a slot twice, a slot that is still to be written holds nothing yet.
#[cold]
fn live_slots(code: &Code, start: Pc) -> Live {
    if let Some(procedure) = code.entered_at(start) {
        let slots = code.procedure(procedure).argument_slots();
        return Live { frame_size: slots.end, slots: slots.collect() };
    }
    let mut uses = Uses::default();
    let mut seen = FxHashSet::default();
    let mut todo = vec![start];
    while let Some(pc) = todo.pop() {
        if seen.insert(pc) && uses.add(code, code.instructions[pc as usize], &mut todo) {
            todo.push(pc + 1);
        }
    }
    let mut slots: Box<[Slot]> = uses.read.difference(&uses.written).copied().collect();
    slots.sort_unstable();
    Live { slots, frame_size: uses.read.union(&uses.written).max().map_or(FIRST_ARGUMENT, |last| last + 1) }
}

#[derive(Default)]
pub(crate) struct Uses {
    pub read: FxHashSet<Slot>,
    pub written: FxHashSet<Slot>,
}

impl Uses {
    fn add_table(&mut self, operation: TableOperation, procedure: &Procedure) {
        let slots = LookupSlots::of(procedure);
        match operation {
            TableOperation::Next => self.read.extend(slots.table..slots.value),
            _ => {
                self.read.extend(procedure.argument_slots());
                self.written.extend(slots.table..=slots.value);
            }
        }
    }

    /// Notes the instruction's slots and jumps. Returns whether the next instruction can follow it.
    pub fn add(&mut self, code: &Code, mut instruction: Instruction, jumps: &mut Vec<Pc>) -> bool {
        use Instruction::*;
        let mut read = |operands: &[Operand]| self.read.extend(operands.iter().filter_map(|operand| operand.as_slot()));
        match instruction {
            Resume => self.read.extend(FIRST_ARGUMENT..PRELUDE_FRAME_SIZE),
            Uncons { list: a, .. } | Force(a) | Return(a) | ReturnEvaluated(a) | Move { from: a, .. } => read(&[a]),
            Speculate { slot, .. } | IsBound { slot, .. } | UnlessKnown { slot, .. } => read(&[Operand::slot(slot)]),
            Instantiate { slot, value, .. } | BindFresh { slot, value } => read(&[Operand::slot(slot), value]),
            Insert { head: a, tail: b, .. }
            | ReturnInsert { head: a, tail: b }
            | IfIdentical { a, b, .. }
            | Bounds { low: a, high: b, .. }
            | Unify(a, b) => read(&[a, b]),
            Add(it) | Subtract(it) | Calculate(it) => read(&[it.a, it.b]),
            Quick { test, .. } | Compare { test, .. } | CompareKnown { test, .. } | Assume { test, .. } => {
                read(&[test.a, test.b])
            }
            Build { fields: all, .. }
            | Delay { arguments: all, .. }
            | Call { arguments: all, .. }
            | TailCall { arguments: all, .. } => read(code.operands(all)),
            // So that a paused run can always say which call it has just matched.
            Step { clause, .. } if code.clause(clause).source.is_some() => {
                self.read.extend(code.procedure_of(clause).argument_slots())
            }
            EvaluateArguments(count) => self.read.extend(FIRST_ARGUMENT..FIRST_ARGUMENT + count),
            Table { operation, procedure } => self.add_table(operation, code.procedure(procedure)),
            Listing(operation) => operation.add_slots(code, self),
            Commit(mark) | CommitEquation(mark) | Refuted(mark) => self.read.extend(mark..mark + MARK_SLOTS),
            EndSpeculation => self.read.extend(FIRST_ARGUMENT..FIRST_ARGUMENT + MARK_SLOTS),
            // No frame waits while its clause is being chosen, but where it starts over.
            Stub | NoFit(_) | Switch(_) | IfKnownCall { .. } | Evaluate { .. } | Guard { .. } => {}
            Select(_) | Bind(_) | Reserve(_) => {}
            Fail | False | NewVariable { .. } | Load { .. } | LoadBig { .. } | Result(_) | Step { .. } => {}
            StayLazy | ForgetAncestor | Looped | EndNegation(_) => {}
            Branch { .. } | Attempt { .. } | Try { .. } | Jump(_) | Finish | Answer => {}
        }
        match instruction {
            NewVariable { to, .. }
            | Insert { to, .. }
            | Build { to, .. }
            | Delay { to, .. }
            | Load { to, .. }
            | LoadBig { to, .. }
            | IsBound { to, .. }
            | Move { to, .. }
            | Result(to) => self.written.extend([to]),
            Add(it) | Subtract(it) | Calculate(it) => self.written.extend([it.to]),
            Uncons { first_field, .. } => self.written.extend([first_field, first_field + 1]),
            Attempt { mark, .. } => self.written.extend(mark..mark + MARK_SLOTS),
            _ => {}
        }
        instruction.visit_jumps(|to| jumps.push(*to));
        let leaves = matches!(
            instruction,
            Resume
                | EndSpeculation
                | StayLazy
                | ForgetAncestor
                | Looped
                | EndNegation(_)
                | Return(_)
                | ReturnEvaluated(_)
                | ReturnInsert { .. }
        );
        !leaves
            && !matches!(
                instruction,
                Fail | False | NoFit(_) | TailCall { .. } | Branch { .. } | Jump(_) | Answer | Refuted(_)
            )
    }
}
