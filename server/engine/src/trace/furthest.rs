//! Keeps the failure on the longest branch, which "why not" explains.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{DeadEnd, Position};
use crate::code::ClauseId;

#[derive(Clone, Default)]
pub(super) struct Furthest {
    pub failure: Option<Failure>,
    /// For each quantifier or comprehension, the row of its last value, and the failure that was furthest before it.
    instances: FxHashMap<ClauseId, (Position, Option<Failure>)>,
}

#[derive(Clone)]
pub(super) struct Failure {
    pub position: Position,
    /// Its place among all failures.
    pub number: u64,
    /// `None` unless it is to be explained.
    pub dead_end: Option<DeadEnd>,
    /// The values that the quantifiers around it had come to.
    pub values: Vec<(String, String)>,
}

impl Furthest {
    /// Within one row the last failure counts, as the earlier ones only chose among its parts.
    pub fn is_passed_at(&self, position: Position) -> bool {
        self.failure.as_ref().is_none_or(|best| position.depth > best.position.depth || position == best.position)
    }

    /// A listing has come to its next value. So whatever failed for the one before has not stopped it.
    pub fn pass_instance(&mut self, clause: ClauseId, position: Position, parent: Position, abandoned: &[Range<u64>]) {
        let is_on_branch = |row: Position| {
            let number = u64::from(row.number);
            let next = abandoned.get(abandoned.partition_point(|rows| rows.end <= number));
            row.number <= parent.number && next.is_none_or(|rows| !rows.contains(&number))
        };
        if let Some((_, before)) = self.instances.remove(&clause).filter(|(row, _)| is_on_branch(*row)) {
            self.failure = before;
        }
        self.instances.insert(clause, (position, self.failure.clone()));
    }
}
