//! Keeps what the layers above work out from a program, without knowing their types.
//!
//! Each value is made on first use. One that is costly starts from the previous program's, and from what has changed since.

use std::any::{Any, TypeId};
use std::sync::{Arc, OnceLock};

use tablog_syntax::Name;

use super::clauses::ClauseChanges;
use crate::{Program, StatementId};

type Value = Arc<dyn Any + Send + Sync>;

/// More than there are types to keep.
const SLOTS: usize = 12;

pub(crate) trait Derived: Any + Send + Sync {
    /// Whether the next program's is made from this one.
    const IS_INCREMENTAL: bool = false;

    fn derive(program: &Program, previous: Option<(&Self, &Changes)>) -> Self;
}

/// How a program differs from the one that it was made from.
#[derive(Debug, Default)]
pub(crate) struct Changes {
    pub removed: Vec<StatementId>,
    pub added: Vec<StatementId>,
    /// The names in those statements.
    pub mentioned: Vec<Name>,
    /// With the undeclared names whose first spelling is another.
    pub redeclared: Vec<Name>,
    pub clauses: ClauseChanges,
}

#[derive(Debug, Default)]
pub(super) struct Memo {
    slots: [OnceLock<Slot>; SLOTS],
    previous: Vec<Value>,
    changes: Changes,
}

#[derive(Debug)]
struct Slot {
    type_id: TypeId,
    is_incremental: bool,
    value: OnceLock<Value>,
}

impl Memo {
    pub fn successor(&self, changes: Changes) -> Memo {
        let finished = || {
            let slots = self.slots.iter().filter_map(OnceLock::get).filter(|slot| slot.is_incremental);
            slots.filter_map(|slot| slot.value.get().cloned()).collect::<Vec<Value>>()
        };
        // Another thread may be adding to them, and none may come without those that it was made from.
        let mut previous = finished();
        while let Some(more) = Some(finished()).filter(|now| now.len() > previous.len()) {
            previous = more;
        }
        let changes = if previous.is_empty() { Changes::default() } else { changes };
        Memo { slots: Default::default(), previous, changes }
    }
}

impl Program {
    pub(crate) fn derived<T: Derived>(&self) -> &T {
        let Memo { slots, previous, changes } = &self.memo;
        let new = || Slot { type_id: TypeId::of::<T>(), is_incremental: T::IS_INCREMENTAL, value: OnceLock::new() };
        let slot = slots.iter().map(|slot| slot.get_or_init(new)).find(|slot| slot.type_id == TypeId::of::<T>());
        let value = slot.expect("there is a slot for each type").value.get_or_init(|| {
            let previous = previous.iter().find_map(|value| value.downcast_ref());
            Arc::new(T::derive(self, previous.map(|previous| (previous, changes))))
        });
        value.downcast_ref().expect("a slot holds its own type")
    }
}

impl Changes {
    /// As from an empty program.
    pub fn of_everything(program: &Program) -> Changes {
        let defined: Vec<Name> = program.clauses.names().cloned().collect();
        Changes {
            added: program.statements().map(|(id, _)| id).collect(),
            mentioned: program.names().chain(&defined).cloned().collect(),
            clauses: ClauseChanges { redefined: defined, reshaped: Vec::new() },
            ..Changes::default()
        }
    }
}
