//! Choice points, backtracking, and attempts that drop their alternatives.

use super::store::Change;
use super::{Machine, NO_ADDRESS};
use crate::cell::{Address, Cell, Tag};
use crate::code::{Code, Pc, Slot};

#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub pc: Pc,
    pub frame: usize,
    pub top: usize,
    /// Where the heap is cut back to. It rises when a call from before the choice gets a value that outlives it.
    pub heap: Address,
    /// The oldest such call.
    pub oldest_lasting: Address,
    pub trail: usize,
    pub evaluations: usize,
    pub epoch: u64,
    pub oldest_bound: Address,
    pub unbound: i64,
    pub waiting: Cell,
    pub support: u32,
    pub row: u64,
}

/// The entries that the last cut has kept. Without it, cuts inside cuts would look at them again and again.
#[derive(Clone, Copy, Default)]
pub(super) struct Tidied {
    start: usize,
    end: usize,
    highest: Address,
}

impl Machine {
    pub fn has_alternatives(&self) -> bool {
        !self.choices.is_empty()
    }

    /// The row and the instruction of each choice point, the newest first.
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = (u64, Pc)> {
        self.choices.iter().rev().map(|choice| (choice.row, choice.pc))
    }

    /// The row that backtracking would go back to.
    pub fn row_of_next_alternative(&self) -> Option<u64> {
        self.choices.last().map(|choice| choice.row)
    }

    #[inline(never)]
    pub(super) fn push_choice(&mut self, alternative: Pc) {
        self.epoch += 1;
        self.protected = self.protected.max(self.top);
        self.trail_below = self.heap.len();
        self.choices.push(Choice {
            pc: alternative,
            frame: self.frame,
            top: self.protected,
            heap: self.heap.len(),
            oldest_lasting: NO_ADDRESS,
            trail: self.trail.len(),
            evaluations: self.evaluations.len(),
            epoch: self.epoch,
            oldest_bound: self.oldest_bound,
            unbound: self.unbound,
            waiting: self.waiting,
            support: self.support,
            row: self.row,
        });
    }

    #[inline(always)]
    fn pop_choice(&mut self) -> Option<Choice> {
        let popped = self.choices.pop()?;
        (self.trail_below, self.protected) = match self.choices.last_mut() {
            Some(below) => {
                if popped.oldest_lasting < below.heap {
                    below.heap = popped.heap;
                    below.oldest_lasting = below.oldest_lasting.min(popped.oldest_lasting);
                }
                (below.heap, below.top)
            }
            None => (0, 0),
        };
        Some(popped)
    }

    /// Goes back to the newest choice point, if there is one.
    #[inline(never)]
    pub(super) fn backtrack(&mut self) -> Option<Pc> {
        let choice = self.pop_choice()?;
        self.tidied = Tidied::default();
        self.undo(&choice);
        self.heap.truncate(choice.heap);
        self.return_to_evaluations(&choice);
        self.scanner.forget_since(choice.epoch, choice.heap);
        self.tasks.clear();
        self.bindings += 1;
        Choice { frame: self.frame, top: self.top, oldest_bound: self.oldest_bound, unbound: self.unbound, .. } =
            choice;
        Choice { waiting: self.waiting, support: self.support, row: self.row, .. } = choice;
        Some(choice.pc)
    }

    #[inline(always)]
    fn undo(&mut self, choice: &Choice) {
        let lasts = |entry: &super::TrailEntry| {
            entry.change == Change::LastingValue && entry.stamp < choice.epoch && (entry.address as usize) < choice.heap
        };
        let mut any_lasts = false;
        for entry in self.trail[choice.trail..].iter().rev() {
            if lasts(entry) {
                any_lasts = true;
            } else {
                self.heap[entry.address as usize] = entry.old;
            }
        }
        if !any_lasts {
            return self.trail.truncate(choice.trail);
        }
        let lasting: Vec<_> = self.trail.drain(choice.trail..).filter(lasts).collect();
        self.trail.extend(lasting);
        self.drop_needless_entries(choice.trail);
    }

    fn drop_needless_entries(&mut self, start: usize) {
        let (trail_below, known) = (self.trail_below, self.tidied);
        let highest =
            |entries: &[super::TrailEntry]| entries.iter().map(|entry| entry.address as usize).max().unwrap_or(0);
        let highest_before = self.trail.get(start..known.start).map(highest).map(|before| before.max(known.highest));
        let (from, highest_before) = highest_before
            .filter(|&before| before < trail_below && known.start < known.end)
            .map_or((start, 0), |before| (known.end, before));
        self.tidy_trail(from, |entry| (entry.address as usize) < trail_below);
        self.tidied =
            Tidied { start, end: self.trail.len(), highest: highest_before.max(highest(&self.trail[from..])) };
    }

    #[inline(always)]
    pub(super) fn begin_attempt(&mut self, mark: Slot, alternative: Option<Pc>) {
        let choices = self.choices.len();
        // The alternative is outside the attempt, so it must keep what was bound before.
        if let Some(alternative) = alternative {
            self.push_choice(alternative);
        }
        let outer_oldest = std::mem::replace(&mut self.oldest_bound, NO_ADDRESS);
        self.set_slots(
            mark,
            [
                Cell::count(choices as u64),
                Cell::pointer(Tag::Boundary, self.heap.len()),
                Cell::pointer(Tag::Boundary, outer_oldest),
            ],
        );
    }

    /// Whether the attempt has bound no variable from before it, and left no test waiting.
    #[inline(always)]
    pub(super) fn is_settled(&self, mark: Slot) -> bool {
        let start = self.slot(mark + 1).address();
        self.oldest_bound >= start && !self.has_waited_since(start)
    }

    #[inline(always)]
    pub(super) fn end_attempt(&mut self, code: &Code, mark: Slot) {
        let choices = self.slot(mark).as_count() as usize;
        if self.choices.len() > choices {
            if self.is_settled(mark) {
                self.cut(choices);
            } else if self.support != 0 && self.support != self.choices[choices].support {
                self.doubt_later_equations(code, choices);
            }
        }
        self.oldest_bound = self.oldest_bound.min(self.slot(mark + 2).address());
    }

    #[inline(never)]
    pub(super) fn cut(&mut self, choices: usize) {
        let trail = self.choices[choices].trail;
        while self.choices.len() > choices {
            self.pop_choice();
        }
        if self.trail.len() > trail {
            self.drop_needless_entries(trail);
        }
    }
}
