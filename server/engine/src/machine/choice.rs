//! Choice points, backtracking, and attempts that drop their alternatives.
//!
//! Given `f(0) = a.` and `f(n) = b.`, the call `f(0)` must not go on to `b`, but `f(x)` must, as the first equation had to guess
//! `x`. So an equation is tried as an *attempt*. One that bound no older variable and left no test waiting is *settled*, and its
//! alternatives are cut. That is Prolog's cut, taken only where it loses nothing, much as a guard commits in Haridi and Janson's
//! Andorra Kernel Language. To tell takes one register, which holds the oldest variable that has been bound.

use super::processor::Processor;
use super::state::Branch;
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
    pub branch: Branch,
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
        self.choices.iter().rev().map(|choice| (choice.branch.row, choice.pc))
    }

    /// The row that backtracking would go back to.
    pub fn row_of_next_alternative(&self) -> Option<u64> {
        self.choices.last().map(|choice| choice.branch.row)
    }

    /// For a choice point with later equations, which are tried though the one before them fits some values of the variables.
    #[inline(always)]
    pub(super) fn note_guess(&mut self, choice: usize) {
        let choice = &mut self.choices[choice];
        if choice.frame == self.stack.frame {
            choice.branch.guesses = choice.branch.guesses.wrapping_add(1);
        }
    }

    /// Performs [`crate::instruction::Operation::GuessAgain`].
    pub(super) fn note_further_proofs(&mut self, mark: Slot) {
        if !self.processor().is_settled(mark) {
            let first = (self.slot(mark).as_count() as usize).min(self.choices.len());
            for choice in &mut self.choices[first..] {
                choice.branch.guesses = choice.branch.guesses.wrapping_add(1);
            }
            self.spend((self.choices.len() - first) / 32);
        }
    }

    #[inline(always)]
    pub(super) fn push_choice(&mut self, alternative: Pc) {
        self.clocks.epoch += 1;
        self.stack.protected = self.stack.protected.max(self.stack.top);
        self.trail.below = self.heap.len();
        self.choices.push(Choice {
            pc: alternative,
            frame: self.stack.frame,
            top: self.stack.protected,
            heap: self.heap.len(),
            oldest_lasting: NO_ADDRESS,
            trail: self.trail.entries.len(),
            evaluations: self.evaluations.len(),
            epoch: self.clocks.epoch,
            branch: self.branch,
        });
    }

    #[inline(always)]
    fn pop_choice(&mut self) -> Option<Choice> {
        let popped = self.choices.pop()?;
        (self.trail.below, self.stack.protected) = match self.choices.last_mut() {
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
        for entry in self.trail.entries[start..].iter().rev().filter(|entry| !lasts(entry)) {
            self.heap[entry.address as usize] = entry.old;
        }
        self.trail.entries.extract_if(start.., |entry| !lasts(entry)).for_each(drop);
        self.drop_needless_entries(start);
    }

    fn drop_needless_entries(&mut self, start: usize) {
        let (trail_below, known) = (self.trail.below, self.trail.tidied);
        let highest = |entries: &[TrailEntry]| entries.iter().map(|entry| entry.address as usize).max().unwrap_or(0);
        let highest_before =
            self.trail.entries.get(start..known.start).map(highest).map(|before| before.max(known.highest));
        let (from, highest_before) = highest_before
            .filter(|&before| before < trail_below && known.start < known.end)
            .map_or((start, 0), |before| (known.end, before));
        self.tidy_trail(from, |entry| (entry.address as usize) < trail_below);
        self.trail.tidied = Tidied {
            start,
            end: self.trail.entries.len(),
            highest: highest_before.max(highest(&self.trail.entries[from..])),
        };
    }

    #[inline(never)]
    pub(super) fn cut(&mut self, choices: usize) {
        let trail = self.choices[choices].trail;
        while self.choices.len() > choices {
            self.pop_choice();
        }
        if self.trail.entries.len() > trail {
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
        (machine.stack.top, machine.branch) = (choice.top, choice.branch);
        machine.trail.tidied = Tidied::default();
        machine.tasks.clear();
        machine.clocks.bindings += 1;
        self.enter(frame);
        self.undo(&choice);
        self.machine.heap.truncate(choice.heap);
        self.machine.return_to_evaluations(&choice);
        self.machine.scanner.forget_since(choice.epoch, choice.heap);
        Some(choice.pc)
    }

    #[inline(always)]
    fn undo(&mut self, choice: &Choice) {
        while let Some(&TrailEntry { address, change, old, .. }) = self.machine.trail.entries.last()
            && self.machine.trail.entries.len() > choice.trail
        {
            if change == Change::LastingValue {
                return self
                    .outside(move |machine| machine.undo_all_but_lasting(choice.trail, choice.epoch, choice.heap));
            }
            self.set_cell_at(address as usize, old);
            self.machine.trail.entries.pop();
        }
    }

    #[inline(always)]
    pub fn begin_attempt(&mut self, mark: Slot, alternative: Option<Pc>) {
        self.set_slot(mark, Cell::count(self.machine.choices.len() as u64));
        // The alternative is outside the attempt, so it must keep what was bound before.
        if let Some(alternative) = alternative {
            self.machine.push_choice(alternative);
        }
        let outer_oldest = std::mem::replace(&mut self.machine.branch.oldest_bound, NO_ADDRESS);
        self.set_slot(mark + 1, Cell::pointer(Tag::Boundary, self.machine.heap.len()));
        self.set_slot(mark + 2, Cell::pointer(Tag::Boundary, outer_oldest));
    }

    /// Whether the attempt has bound no variable from before it, and left no test waiting.
    #[inline(always)]
    pub fn is_settled(&self, mark: Slot) -> bool {
        let start = self.slot(mark + 1).address();
        self.machine.branch.oldest_bound >= start && !self.machine.has_waited_since(start)
    }

    #[inline(always)]
    pub fn end_equation(&mut self, code: &Code, mark: Slot) {
        self.end_attempt(code, mark);
        let choices = self.slot(mark).as_count() as usize;
        if self.machine.choices.len() > choices {
            self.machine.note_guess(choices);
        }
    }

    #[inline(always)]
    pub fn end_attempt(&mut self, code: &Code, mark: Slot) {
        let choices = self.slot(mark).as_count() as usize;
        if self.machine.choices.len() > choices {
            if self.is_settled(mark) {
                self.outside(move |machine| machine.cut(choices));
            } else if self.machine.branch.delays != 0
                && self.machine.branch.delays != self.machine.choices[choices].branch.delays
            {
                self.machine.doubt_later_equations(code, choices);
            }
        }
        self.machine.branch.oldest_bound = self.machine.branch.oldest_bound.min(self.slot(mark + 2).address());
    }
}
