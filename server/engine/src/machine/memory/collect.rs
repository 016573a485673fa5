//! The garbage collector's roots: all that the machine may still read, now or after backtracking.

use crate::cell::{Address, Cell, Tag};
use crate::code::listing::Job;
use crate::code::{Code, Origin, Point, Site, Slot};
use crate::instruction::{FORGET_ANCESTOR, Instruction};
use crate::liveness::Liveness;
use crate::machine::memory::bitmap::Bitmap;
use crate::machine::memory::compaction::{Marker, Moves};
use crate::machine::state::Branch;
use crate::machine::{Frame, Machine, NO_ADDRESS, loop_check};

impl Machine {
    pub fn collect(&mut self, code: &Code, liveness: &mut Liveness) {
        self.forget_done_tests();
        let slots = self.live_slots(code, liveness);
        let mut marker = Marker::new(std::mem::take(&mut self.heap), self.big_integers.len());
        for entry in &self.trail.entries {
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
        (self.scanner, self.trail.tidied) = Default::default();
        self.collection.live_heap = self.heap.len();
        self.close_window_if_costly();
        if self.observer.is_on {
            self.clear_dead_slots(&slots);
        }
    }

    /// The slots that are still to be read, but for those with constants.
    fn live_slots(&self, code: &Code, liveness: &mut Liveness) -> Bitmap {
        let mut slots = Bitmap::with_capacity(self.stack.top.max(self.stack.protected));
        let alternatives = self.choices.iter().map(|choice| Frame { base: choice.frame, pc: choice.pc });
        for start in alternatives.chain([self.current_frame()]) {
            let mut next = Some((start, start.pc));
            while let Some((Frame { base, pc }, waits_at)) = next {
                let mut keep = |&slot: &Slot| {
                    if !self.stack.cells[base + slot as usize].is_atomic() {
                        slots.insert(base + slot as usize);
                    }
                };
                liveness.at(code, pc).slots.iter().for_each(&mut keep);
                if pc == FORGET_ANCESTOR && self.is_remembered(code, base) {
                    keep(&loop_check::CALL);
                }
                if self.observer.is_on {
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
        slots.for_each(|slot| match self.stack.cells[slot] {
            root if root.is(Tag::Boundary) => boundaries.push(slot),
            root if root.is(Tag::Small) => {}
            root => self.stack.cells[slot] = update(root),
        });
        let mut visit = |root: &mut Cell| *root = update(*root);
        self.outputs.iter_mut().chain(&mut self.observer.kept).for_each(&mut visit);
        self.trail.entries.iter_mut().for_each(|entry| visit(&mut entry.value));
        self.branches().for_each(|branch| branch.update_roots(&mut update));
        boundaries
    }

    /// The addresses whose order against others matters, even if nothing refers to their cells.
    fn update_compared_addresses(&mut self, boundaries: &[usize], mut update: impl FnMut(Address) -> Address) {
        let mut update = |address: Address| if address == NO_ADDRESS { address } else { update(address) };
        for &slot in boundaries {
            self.stack.cells[slot] = Cell::pointer(Tag::Boundary, update(self.stack.cells[slot].address()));
        }
        self.choices.iter_mut().for_each(|choice| choice.oldest_lasting = update(choice.oldest_lasting));
        self.branches().for_each(|branch| branch.update_addresses(&mut update));
    }

    fn branches(&mut self) -> impl Iterator<Item = &mut Branch> {
        self.choices.iter_mut().map(|choice| &mut choice.branch).chain([&mut self.branch])
    }

    fn update_positions(&mut self, moves: &Moves) {
        for entry in &mut self.trail.entries {
            (entry.address, entry.old) = (moves.address(entry.address as usize) as u32, moves.cell(entry.old));
        }
        for choice in &mut self.choices {
            choice.heap = moves.address(choice.heap);
        }
        for start in self.evaluations.iter_mut().filter_map(|evaluation| evaluation.start.as_mut()) {
            (start.heap, start.own_from) = (moves.address(start.heap), moves.address(start.own_from));
        }
        self.trail.below = self.choices.last().map_or(0, |choice| choice.heap);
    }

    /// A derivation must never follow a pointer that was not moved.
    fn clear_dead_slots(&mut self, slots: &Bitmap) {
        for (index, slot) in self.stack.cells.iter_mut().enumerate() {
            if !slot.is_atomic() && !slots.contains(index) {
                *slot = Cell::ABSENT;
            }
        }
    }
}

fn shown_slots(code: &Code, pc: u32) -> Vec<Slot> {
    let Some(site) = code.sites.get(&pc) else { return Vec::new() };
    let body = code.body(site);
    let procedure = code.procedure_of(body.clause);
    match (&procedure.origin, site.point) {
        (Origin::Listing(listing), _) if listing.job == Job::Witness => {
            body.variables.values().copied().chain(operands(site)).collect()
        }
        (_, Point::Before(..)) => match code.instructions[pc as usize] {
            Instruction::Call { arguments, .. } => {
                code.operands(arguments).iter().filter_map(|it| it.as_slot()).collect()
            }
            _ => Vec::new(),
        },
        (Origin::Listing(_) | Origin::BuiltIn(_), _) => procedure.argument_slots().chain(operands(site)).collect(),
        (_, Point::Table | Point::LookedUp(_)) => procedure.argument_slots().collect(),
        _ => operands(site),
    }
}

fn operands(site: &Site) -> Vec<Slot> {
    match site.point {
        Point::Test(_, a, b) => [a, b].into_iter().filter_map(|operand| operand.as_slot()).collect(),
        _ => Vec::new(),
    }
}
