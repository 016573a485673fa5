//! The values for which a waiting test fails. A machine without frames works on a table's answer to find them.

use crate::cell::{Cell, Tag};
use crate::code::{BuiltIn, Code, Mode, Origin, ProcedureId};
use crate::instruction::{FAIL, RESUME};
use crate::machine::solving::agenda::{Task, TaskKind};
use crate::machine::{Flat, Machine, TooLarge};
use tablog_analysis::Test;

/// A test holds, unless this does.
pub(crate) enum Exception {
    Equal(Cell, Cell),
    /// The procedure has an answer for these arguments.
    Answer(ProcedureId, Vec<Cell>),
    Between(Cell, i64, i64),
}

impl Machine {
    /// For a test of a table's answer. `None` if its exceptions cannot be listed.
    pub fn exception_to(&self, code: &Code, test: Cell) -> Option<Exception> {
        let Task { kind, a, b, .. } = Task::from_cells(self.fields(test));
        if kind == TaskKind::Test(Test::Equal, false) {
            return Some(Exception::Equal(a, b));
        }
        let procedure =
            matches!(kind, TaskKind::Absent | TaskKind::Call).then(|| code.procedure(b.as_count() as u32))?;
        match (&procedure.origin, self.fields(a)) {
            (Origin::Table { clauses, .. }, arguments) => Some(Exception::Answer(*clauses, arguments.to_vec())),
            (Origin::BuiltIn(BuiltIn::Between), &[x, low, high, _])
                if procedure.mode == Mode::Refute && Cell::are_small(low, high) =>
            {
                Some(Exception::Between(x, low.as_small(), high.as_small()))
            }
            (Origin::Listing(_), &[.., blocker]) if blocker.is(Tag::Structure) => {
                let (procedure, arguments) = self.call_in(blocker);
                Some(Exception::Answer(procedure, arguments.to_vec()))
            }
            _ => None,
        }
    }

    /// For terms without calls.
    pub fn unify_all(&mut self, code: &Code, these: &[Cell], those: &[Cell]) -> bool {
        self.tasks.extend(these.iter().zip(those).map(|(&a, &b)| Task::unify(a, b)));
        self.run_agenda(code, RESUME) != FAIL
    }

    /// Flattens `terms` as they would be if these and those were unified. Returns false if they cannot be.
    pub fn flatten_if_unified(
        &mut self,
        code: &Code,
        (these, those): (&[Cell], &[Cell]),
        terms: &[Cell],
        flat: &mut Flat,
    ) -> Result<bool, TooLarge> {
        self.offer_retry();
        let unifies = self.unify_all(code, these, those);
        let flattened = if unifies { self.flatten_terms(None, terms, flat) } else { Ok(()) };
        self.recover();
        flattened.map(|()| unifies)
    }
}
