//! Finds the clauses of a long procedure that an evaluated argument leaves possible.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::cell::Cell;
use crate::code::{ClauseId, Code, FIRST_ARGUMENT, Procedure, Slot};

/// One table for each argument, built when a call first has that argument evaluated.
pub(crate) struct Index(Box<[OnceCell<ArgumentIndex>]>);

#[derive(Default)]
struct ArgumentIndex {
    by_key: FxHashMap<Cell, Vec<ClauseId>>,
    /// The clauses that take anything here.
    general: Vec<ClauseId>,
}

impl Index {
    /// Up to this many clauses, looking at each is faster.
    pub const MOST_WITHOUT: usize = 8;

    pub fn new(arity: usize) -> Index {
        Index((0..arity).map(|_| OnceCell::new()).collect())
    }

    /// The first clause from `from` on whose head can have `key` as this argument.
    pub fn first(
        &self,
        code: &Code,
        procedure: &Procedure,
        argument: usize,
        key: Cell,
        from: ClauseId,
    ) -> Option<ClauseId> {
        let table =
            self.0[argument].get_or_init(|| ArgumentIndex::new(code, procedure, FIRST_ARGUMENT + argument as Slot));
        let first_in = |clauses: &Vec<ClauseId>| clauses.get(clauses.partition_point(|&clause| clause < from)).copied();
        table.by_key.get(&key).and_then(first_in).into_iter().chain(first_in(&table.general)).min()
    }
}

impl ArgumentIndex {
    fn new(code: &Code, procedure: &Procedure, slot: Slot) -> ArgumentIndex {
        let mut index = ArgumentIndex::default();
        for clause in procedure.clauses.clone() {
            match code.patterns(code.clause(clause)).iter().find(|pattern| pattern.slot == slot) {
                Some(pattern) => index.by_key.entry(pattern.key).or_default().push(clause),
                None => index.general.push(clause),
            }
        }
        index
    }
}
