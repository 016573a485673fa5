//! Choice points, backtracking, and attempts that drop their alternatives.

use super::processor::Processor;
use super::store::{Change, TrailEntry};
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

    #[inline(always)]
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

    /// Undoes the changes from `start` on, but for the values that outlive a choice point with this epoch and heap.
    #[inline(never)]
    fn undo_all_but_lasting(&mut self, start: usize, epoch: u64, heap: Address) {
        let lasts = |entry: &TrailEntry| {
            entry.change == Change::LastingValue && entry.stamp < epoch && (entry.address as usize) < heap
        };
        for entry in self.trail[start..].iter().rev().filter(|entry| !lasts(entry)) {
            self.heap[entry.address as usize] = entry.old;
        }
        self.trail.extract_if(start.., |entry| !lasts(entry)).for_each(drop);
        self.drop_needless_entries(start);
    }

    fn drop_needless_entries(&mut self, start: usize) {
        let (trail_below, known) = (self.trail_below, self.tidied);
        let highest = |entries: &[TrailEntry]| entries.iter().map(|entry| entry.address as usize).max().unwrap_or(0);
        let highest_before = self.trail.get(start..known.start).map(highest).map(|before| before.max(known.highest));
        let (from, highest_before) = highest_before
            .filter(|&before| before < trail_below && known.start < known.end)
            .map_or((start, 0), |before| (known.end, before));
        self.tidy_trail(from, |entry| (entry.address as usize) < trail_below);
        self.tidied =
            Tidied { start, end: self.trail.len(), highest: highest_before.max(highest(&self.trail[from..])) };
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

impl Processor<'_> {
    /// Goes back to the newest choice point, if there is one.
    #[inline(always)]
    pub fn backtrack(&mut self) -> Option<Pc> {
        let choice = self.machine.pop_choice()?;
        let (frame, machine) = (self.frame_at(choice.frame), &mut *self.machine);
        Choice { top: machine.top, oldest_bound: machine.oldest_bound, unbound: machine.unbound, .. } = choice;
        Choice { waiting: machine.waiting, support: machine.support, row: machine.row, .. } = choice;
        machine.tidied = Tidied::default();
        machine.tasks.clear();
        machine.bindings += 1;
        self.enter(frame);
        self.undo(&choice);
        self.machine.heap.truncate(choice.heap);
        self.machine.return_to_evaluations(&choice);
        self.machine.scanner.forget_since(choice.epoch, choice.heap);
        Some(choice.pc)
    }

    #[inline(always)]
    fn undo(&mut self, choice: &Choice) {
        while let Some(&TrailEntry { address, change, old, .. }) = self.machine.trail.last()
            && self.machine.trail.len() > choice.trail
        {
            if change == Change::LastingValue {
                return self
                    .outside(move |machine| machine.undo_all_but_lasting(choice.trail, choice.epoch, choice.heap));
            }
            self.set_cell_at(address as usize, old);
            self.machine.trail.pop();
        }
    }

    #[inline(always)]
    pub fn begin_attempt(&mut self, mark: Slot, alternative: Option<Pc>) {
        self.set_slot(mark, Cell::count(self.machine.choices.len() as u64));
        // The alternative is outside the attempt, so it must keep what was bound before.
        if let Some(alternative) = alternative {
            self.machine.push_choice(alternative);
        }
        let outer_oldest = std::mem::replace(&mut self.machine.oldest_bound, NO_ADDRESS);
        self.set_slot(mark + 1, Cell::pointer(Tag::Boundary, self.machine.heap.len()));
        self.set_slot(mark + 2, Cell::pointer(Tag::Boundary, outer_oldest));
    }

    /// Whether the attempt has bound no variable from before it, and left no test waiting.
    #[inline(always)]
    pub fn is_settled(&self, mark: Slot) -> bool {
        let start = self.slot(mark + 1).address();
        self.machine.oldest_bound >= start && !self.machine.has_waited_since(start)
    }

    #[inline(always)]
    pub fn end_attempt(&mut self, code: &Code, mark: Slot) {
        let choices = self.slot(mark).as_count() as usize;
        if self.machine.choices.len() > choices {
            if self.is_settled(mark) {
                self.outside(move |machine| machine.cut(choices));
            } else if self.machine.support != 0 && self.machine.support != self.machine.choices[choices].support {
                self.machine.doubt_later_equations(code, choices);
            }
        }
        self.machine.oldest_bound = self.machine.oldest_bound.min(self.slot(mark + 2).address());
    }
}
