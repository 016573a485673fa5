//! Calls that wait for a variable, as functions do under residuation (Aït-Kaci, Lincoln and Nasr, 1987).
//!
//! `{y | parent(x, y)}` has no value while `x` is unbound. So the call returns a new variable, and is made again when `x` is
//! bound. A quantifier that waits counts as proved for now, as a test does.

use crate::cell::{Cell, Header};
use crate::code::{Code, Mode, Pc, ProcedureId};
use crate::instruction::Operand;
use crate::machine::Machine;
use crate::machine::solving::agenda::{Task, TaskKind};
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
            (TaskKind::Evaluate, value, value)
        } else {
            (TaskKind::Call, self.operand_in(self.stack.frame, blocker), Cell::TRUE)
        };
        let fields: Vec<Cell> = (0..procedure.arity).map(|index| self.argument(index)).chain([last]).collect();
        let record = self.allocate_call(Cell::header(Header::Constructor, 0, fields.len() as u32), &fields);
        self.wait(Task::new(kind, record, Cell::count(id.into())), variables);
        self.processor().return_value(value)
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
