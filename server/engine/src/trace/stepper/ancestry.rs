//! Which use of an assertion has needed which, for the rows that the search can still be at.

use std::sync::Arc;

use crate::code::ClauseId;
use crate::machine::Frame;
use crate::run::Run;
use crate::trace::Position;
use crate::trace::proof::enclosing_caller;

pub(super) struct Use {
    pub row: u64,
    pub clause: ClauseId,
    /// 1 for what the goal itself has needed.
    pub depth: u32,
    /// Where its frame returns to, which no other active frame does.
    caller: Option<Frame>,
    parent: Option<Arc<Use>>,
}

/// The newest use, and that of each row which has a choice point, with the length of the row's branch.
#[derive(Clone, Default)]
pub(super) struct Ancestry(Vec<(u32, Arc<Use>)>);

impl Use {
    /// Itself first.
    pub fn line(self: &Arc<Use>) -> impl Iterator<Item = &Arc<Use>> {
        std::iter::successors(Some(self), |used| used.parent.as_ref())
    }
}

impl Drop for Use {
    /// A line may be millions long, so it must not be dropped by recursion.
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut used) = next.and_then(Arc::into_inner) {
            next = used.parent.take();
        }
    }
}

impl Ancestry {
    /// Records the step that the machine has just taken from a row.
    pub fn add(&mut self, run: &Run, from: Position, row: u64, clause: ClauseId) -> u32 {
        self.0.truncate(self.0.partition_point(|&(length, _)| length <= from.depth));
        let base = run.machine.current_frame().base;
        let parent = enclosing_caller(run, base)
            .and_then(|caller| self.newest()?.line().find(|used| used.caller == caller).cloned());
        let needed = run.machine.row_of_next_alternative().map_or(0, |word| Position::from_word(word).depth);
        self.0.truncate(self.0.partition_point(|&(length, _)| length <= needed));

        let depth = parent.as_ref().map_or(1, |parent| parent.depth + 1);
        let used = Use { row, clause, depth, caller: run.machine.link(base).caller, parent };
        self.0.push((from.depth + 1, Arc::new(used)));
        depth
    }

    pub fn newest(&self) -> Option<&Arc<Use>> {
        self.0.last().map(|(_, used)| used)
    }

    /// The use that has made a row of the current branch, if that is the newest or has a choice point.
    pub fn at(&self, position: Position) -> Option<&Arc<Use>> {
        let index = self.0.binary_search_by_key(&position.depth, |&(length, _)| length).ok()?;
        Some(&self.0[index].1)
    }

    pub fn bytes(&self) -> usize {
        const BYTES_PER_USE: usize = size_of::<Use>() + 32;
        (self.0.len() + self.newest().map_or(0, |used| used.depth as usize)) * BYTES_PER_USE
    }
}
