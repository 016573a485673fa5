//! The garbage collector's roots: all that the machine may still read, now or after backtracking.

use super::bitmap::Bitmap;
use super::compaction::{Marker, Moves};
use super::{Frame, Machine, NO_ADDRESS, watch};
use crate::cell::{Address, Cell, Tag};
use crate::code::{Code, Place, Slot};
use crate::instruction::UNWATCH;
use crate::liveness::Liveness;

impl Machine {
    pub fn collect(&mut self, code: &Code, liveness: &mut Liveness) {
        self.forget_done_tests();
        let slots = self.live_slots(code, liveness);
        let mut marker = Marker::new(std::mem::take(&mut self.heap), self.big_integers.len());
        for entry in &self.trail {
            marker.mark_changed(entry.address as usize, entry.old);
        }
        let boundaries = self.update_roots(&slots, |root| marker.mark(root));
        self.update_compared_addresses(&boundaries, |address| marker.pin(address));

        self.big_integers.retain(|index| marker.has_big_integer(index));
        let moves;
        (self.heap, moves) = marker.compact();
        self.update_roots(&slots, |root| moves.cell(root));
        self.update_compared_addresses(&boundaries, |address| moves.address(address));
        self.update_positions(&moves);
        (self.scanner, self.tidied) = Default::default();
        self.live_heap = self.heap.len();
        self.close_window_if_costly();
        if self.is_observed {
            self.clear_dead_slots(&slots);
        }
    }

    /// The slots that are still to be read, but for those with constants.
    fn live_slots(&self, code: &Code, liveness: &mut Liveness) -> Bitmap {
        let mut slots = Bitmap::with_capacity(self.top.max(self.protected));
        let alternatives = self.choices.iter().map(|choice| Frame { base: choice.frame, pc: choice.pc });
        for start in alternatives.chain([self.current_frame()]) {
            let mut next = Some((start, start.pc));
            while let Some((Frame { base, pc }, waits_at)) = next {
                let mut keep = |&slot: &Slot| {
                    if !self.stack[base + slot as usize].is_atomic() {
                        slots.insert(base + slot as usize);
                    }
                };
                liveness.at(code, pc).slots.iter().for_each(&mut keep);
                if pc == UNWATCH && self.is_remembered(code, base) {
                    keep(&watch::CALL);
                }
                if self.is_observed {
                    shown_slots(code, waits_at).iter().for_each(keep);
                }
                // Several choice points may share a frame's callers.
                let link = slots.insert(base + 1).then(|| self.actual_link(base));
                next = link.and_then(|link| link.caller.map(|caller| (caller, link.site_of(caller))));
            }
        }
        slots
    }

    /// Returns the slots that hold a boundary.
    fn update_roots(&mut self, slots: &Bitmap, mut update: impl FnMut(Cell) -> Cell) -> Vec<usize> {
        let mut boundaries = Vec::new();
        slots.for_each(|slot| match self.stack[slot] {
            root if root.is(Tag::Boundary) => boundaries.push(slot),
            root if root.is(Tag::Small) => {}
            root => self.stack[slot] = update(root),
        });
        let mut visit = |root: &mut Cell| *root = update(*root);
        self.outputs.iter_mut().chain(&mut self.kept).for_each(&mut visit);
        self.trail.iter_mut().for_each(|entry| visit(&mut entry.value));
        self.choices.iter_mut().for_each(|choice| visit(&mut choice.waiting));
        visit(&mut self.waiting);
        boundaries
    }

    /// The addresses whose order against others matters, even if nothing refers to their cells.
    fn update_compared_addresses(&mut self, boundaries: &[usize], mut update: impl FnMut(Address) -> Address) {
        let mut update = |address: Address| if address == NO_ADDRESS { address } else { update(address) };
        for &slot in boundaries {
            self.stack[slot] = Cell::pointer(Tag::Boundary, update(self.stack[slot].address()));
        }
        for choice in &mut self.choices {
            (choice.oldest_bound, choice.oldest_lasting) = (update(choice.oldest_bound), update(choice.oldest_lasting));
        }
        self.oldest_bound = update(self.oldest_bound);
    }

    fn update_positions(&mut self, moves: &Moves) {
        for entry in &mut self.trail {
            (entry.address, entry.old) = (moves.address(entry.address as usize) as u32, moves.cell(entry.old));
        }
        for choice in &mut self.choices {
            choice.heap = moves.address(choice.heap);
        }
        for start in self.evaluations.iter_mut().filter_map(|evaluation| evaluation.start.as_mut()) {
            (start.heap, start.own_from) = (moves.address(start.heap), moves.address(start.own_from));
        }
        self.trail_below = self.choices.last().map_or(0, |choice| choice.heap);
    }

    /// A derivation must never follow a pointer that was not moved.
    fn clear_dead_slots(&mut self, slots: &Bitmap) {
        for (index, slot) in self.stack.iter_mut().enumerate() {
            if !slot.is_atomic() && !slots.contains(index) {
                *slot = Cell::ABSENT;
            }
        }
    }
}

fn shown_slots(code: &Code, pc: u32) -> Vec<Slot> {
    let Some(site) = code.sites.get(&pc) else { return Vec::new() };
    match site.place {
        Place::Test(_, a, b) => [a, b].into_iter().filter_map(|operand| operand.as_slot()).collect(),
        Place::Table | Place::LookedUp(_) => code.procedure_of(code.body(site).clause).argument_slots().collect(),
        _ => Vec::new(),
    }
}
