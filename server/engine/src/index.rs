//! Finds the clauses of a long procedure that an evaluated argument, or a part of one, leaves possible.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::cell::Cell;
use crate::code::{ClauseId, Code, FIRST_ARGUMENT, Procedure, Slot};

/// So few clauses with one constructor are not told apart by its fields.
const MOST_UNDIVIDED: usize = 4;
const MOST_LEVELS: usize = 8;

/// Clauses by the arguments of their heads, or by the fields of a constructor that they all have in one place.
#[derive(Clone)]
pub(crate) struct Index {
    /// Each clause, and the slot in which it keeps the first of them.
    members: Vec<(ClauseId, Slot)>,
    /// One for each position, built when a call first has a value there.
    tables: Box<[OnceCell<Table>]>,
    level: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// A range of `keyed` for each key.
    ranges: FxHashMap<Cell, (u32, u32)>,
    keyed: Vec<ClauseId>,
    /// The clauses that take anything here.
    general: Vec<ClauseId>,
    inner: FxHashMap<Cell, Index>,
}

impl Index {
    pub fn of(procedure: &Procedure) -> Index {
        Index::new(procedure.clauses.clone().map(|clause| (clause, FIRST_ARGUMENT)).collect(), procedure.arity, 1)
    }

    fn new(members: Vec<(ClauseId, Slot)>, positions: usize, level: usize) -> Index {
        Index { members, tables: (0..positions).map(|_| OnceCell::new()).collect(), level }
    }

    pub fn positions(&self) -> usize {
        self.tables.len()
    }

    pub fn table(&self, code: &Code, position: usize) -> &Table {
        self.tables[position].get_or_init(|| self.new_table(code, position as Slot))
    }

    fn new_table(&self, code: &Code, position: Slot) -> Table {
        let (mut table, mut keyed) = (Table::default(), Vec::new());
        for &(clause, first) in &self.members {
            match code.patterns(code.clause(clause)).iter().find(|pattern| pattern.slot == first + position) {
                Some(pattern) => keyed.push((pattern, clause)),
                None => table.general.push(clause),
            }
        }
        keyed.sort_by_key(|(pattern, _)| pattern.key);
        for group in keyed.chunk_by(|(a, _), (b, _)| a.key == b.key) {
            let (pattern, start) = (group[0].0, table.keyed.len() as u32);
            table.keyed.extend(group.iter().map(|&(_, clause)| clause));
            table.ranges.insert(pattern.key, (start, table.keyed.len() as u32));
            if pattern.fields > 0 && group.len() > MOST_UNDIVIDED && self.level < MOST_LEVELS {
                let members = group.iter().map(|&(pattern, clause)| (clause, pattern.first_field)).collect();
                table.inner.insert(pattern.key, Index::new(members, pattern.fields as usize, self.level + 1));
            }
        }
        table
    }
}

impl Table {
    #[inline(always)]
    pub fn with_key(&self, key: Cell) -> &[ClauseId] {
        self.ranges.get(&key).map_or(&[], |&(start, end)| &self.keyed[start as usize..end as usize])
    }

    pub fn general(&self) -> &[ClauseId] {
        &self.general
    }

    /// The clauses that have this key here, if they are many.
    pub fn inner(&self, key: Cell) -> Option<&Index> {
        self.inner.get(&key)
    }
}

/// Leaves out the clauses before one.
#[inline(always)]
pub(crate) fn from_on(clauses: &[ClauseId], from: ClauseId) -> &[ClauseId] {
    match clauses.first() {
        Some(&first) if first < from => &clauses[clauses.partition_point(|&clause| clause < from)..],
        _ => clauses,
    }
}
