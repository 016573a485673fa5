//! Calls that wait for a variable, as functions do under residuation (Aït-Kaci, Lincoln and Nasr, 1987).
//!
//! `{y | parent(x, y)}` has no value while `x` is unbound. So the call returns a new variable, and is made again when `x` is
//! bound. A quantifier that waits counts as proved for now, as a test does.
//!
//! That variable is *pending*. A head that needs it does not guess its shape, as there would be no end of guesses in
//! `length({y | parent(x, y)}) = 2`. That call waits too.

use crate::cell::{Cell, Header};
use crate::code::{Clause, Code, Mode, Pc, ProcedureId};
use crate::instruction::Operand;
use crate::machine::Machine;
use crate::machine::solving::agenda::{Task, TaskKind};
use crate::machine::store::Headers;
use crate::symbols::Symbols;

impl Machine {
    /// For the call in the current frame. Its record has the arguments, and then the value or the blocker.
    pub(in crate::machine) fn suspend_call(
        &mut self,
        code: &Code,
        id: ProcedureId,
        variables: &[Cell],
        blocker: Operand,
    ) -> Pc {
        let procedure = code.procedure(id);
        let (kind, last, value) = if procedure.mode == Mode::Evaluate {
            let value = self.new_variable(Symbols::ANONYMOUS);
            self.mark_pending(value);
            (TaskKind::Evaluate, value, value)
        } else {
            (TaskKind::Call, self.operand_in(self.stack.frame, blocker), Cell::TRUE)
        };
        let fields: Vec<Cell> = (0..procedure.arity).map(|index| self.argument(index)).chain([last]).collect();
        let record = self.allocate_call(Cell::header(Header::Constructor, 0, fields.len() as u32), &fields);
        self.wait(Task::new(kind, record, Cell::count(id.into())), variables);
        self.processor().return_value(value)
    }

    /// Performs [`TaskKind::Pending`], which follows its variable when that is bound to another.
    pub(in crate::machine) fn mark_pending(&mut self, value: Cell) {
        let value = self.resolve(value);
        if self.is_unbound(value) && !self.is_pending(value) {
            self.clocks.has_pending = true;
            self.mark_variable(Task::new(TaskKind::Pending, value, Cell::EMPTY_LIST));
        }
    }

    /// For a resolved term.
    pub(in crate::machine) fn is_pending(&self, term: Cell) -> bool {
        self.clocks.has_pending && self.tasks_waiting_for(term).any(|task| task.kind == TaskKind::Pending)
    }

    /// Has a task run when its variable `a` is bound. It is no test, and no answer shows it.
    pub(in crate::machine) fn mark_variable(&mut self, task: Task) {
        let waiting = self.branch.waiting;
        self.wait(task, &[task.a]);
        self.branch.waiting = waiting;
    }

    /// For a head that `Select` has inspected. A call that decides cannot wait, as it would have no truth to go on with.
    #[cold]
    pub(in crate::machine) fn wait_for_pending(&mut self, code: &Code, clause: &Clause) -> Option<Pc> {
        let parts: Vec<Cell> = code.patterns(clause).iter().map(|pattern| self.peek(self.slot(pattern.slot))).collect();
        let pending = parts.into_iter().find(|&part| self.is_pending(part))?;
        let can_wait = code.procedure(clause.procedure).mode != Mode::Decide;
        can_wait.then(|| self.suspend_call(code, clause.procedure, &[pending], Operand::EMPTY_LIST))
    }

    /// Performs [`TaskKind::Call`] and [`TaskKind::Evaluate`].
    pub(in crate::machine) fn resume_call(&mut self, task: Task) {
        let mut arguments = self.fields(task.a).to_vec();
        let last = arguments.pop().expect("a record has a last field");
        let header = Cell::header(Header::Thunk, task.b.as_count() as ProcedureId, arguments.len() as u32);
        let call = self.allocate_call(header, &arguments);
        self.tasks.extend((task.kind == TaskKind::Evaluate).then(|| Task::unify(last, call)));
        self.tasks.push(Task::new(TaskKind::Force, call, Cell::EMPTY_LIST));
    }
}
