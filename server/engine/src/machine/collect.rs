//! The garbage collector. It marks what is reachable and slides it down, so that addresses keep telling age.

use super::bitmap::Bitmap;

use super::{Frame, Machine, NO_ADDRESS, watch};
use crate::cell::{Address, Cell, Header, Tag};
use crate::code::{Code, Place, Slot};
use crate::instruction::UNWATCH;
use crate::liveness::Liveness;

impl Machine {
    pub fn collect(&mut self, code: &Code, liveness: &mut Liveness) {
        self.forget_done_tests();
        let slots = self.live_slots(code, liveness);
        let mut marker = Marker {
            cells: Bitmap::with_capacity(self.heap.len()),
            big_integers: Bitmap::with_capacity(self.big_integers.len()),
            heap: std::mem::take(&mut self.heap),
            todo: Vec::new(),
        };
        marker.cells.insert(0);

        for entry in &self.trail {
            marker.mark_changed(entry.address as usize, entry.old);
        }
        let boundaries = self.update_roots(&slots, |root| marker.mark(root));
        self.update_compared_addresses(&boundaries, |address| marker.pin(address));

        let Marker { mut heap, cells, big_integers, .. } = marker;
        let moves = Moves::new(cells);
        moves.compact(&mut heap);
        self.heap = heap;
        self.big_integers.retain(|index| big_integers.contains(index));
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

    fn live_slots(&self, code: &Code, liveness: &mut Liveness) -> Bitmap {
        let mut slots = Bitmap::with_capacity(self.top.max(self.protected));
        let alternatives = self.choices.iter().map(|choice| Frame { base: choice.frame, pc: choice.pc });
        for start in alternatives.chain([self.current_frame()]) {
            let mut next = Some((start, start.pc));
            while let Some((Frame { base, pc }, waits_at)) = next {
                let mut keep = |slot: &Slot| _ = slots.insert(base + *slot as usize);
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

struct Marker {
    heap: Vec<Cell>,
    cells: Bitmap,
    big_integers: Bitmap,
    /// Marked cells whose content is still to be followed.
    todo: Vec<Address>,
}

impl Marker {
    /// Marks all that a root reaches. Returns the root without the references that have become needless.
    #[inline(always)]
    fn mark(&mut self, root: Cell) -> Cell {
        let root = self.reach(root);
        if !self.todo.is_empty() {
            self.drain();
        }
        root
    }

    /// Marks a cell that backtracking would restore, with all that it would then hold.
    fn mark_changed(&mut self, address: Address, old: Cell) {
        self.reach(Cell::reference(address));
        self.add_contents(address, old);
        self.drain();
    }

    fn drain(&mut self) {
        while let Some(address) = self.todo.pop() {
            self.heap[address] = self.reach(self.heap[address]);
        }
    }

    #[inline(always)]
    fn reach(&mut self, mut cell: Cell) -> Cell {
        while cell.is(Tag::Reference) && !self.heap[cell.address()].is(Tag::Header) {
            cell = self.heap[cell.address()];
        }
        let address = cell.address();
        match cell.tag() {
            Tag::Insert => self.add_fields(address..address + 2),
            Tag::Reference | Tag::Structure if self.cells.insert(address) => {
                self.add_contents(address, self.heap[address])
            }
            Tag::Big => _ = self.big_integers.insert(address),
            _ => {}
        }
        cell
    }

    #[inline(always)]
    fn add_contents(&mut self, address: Address, header: Cell) {
        match header.number() {
            watchers @ 1.. if header.is_header(Header::Unbound) => self.add_fields(watchers..watchers + 2),
            _ => self.add_fields(address + 1..address + 1 + header.fields()),
        }
    }

    #[inline(always)]
    fn add_fields(&mut self, fields: std::ops::Range<Address>) {
        // The last field is followed last, so a list takes no room here.
        for field in fields.rev() {
            if self.cells.insert(field) && !self.heap[field].is_atomic() {
                self.todo.push(field);
            }
        }
    }

    /// Keeps a cell's place, though not its content.
    fn pin(&mut self, address: Address) -> Address {
        if address < self.heap.len() && self.cells.insert(address) {
            self.heap[address] = Cell::EMPTY_LIST;
        }
        address
    }
}

/// Where each cell goes: down by the number of unmarked cells below it.
struct Moves {
    marked: Bitmap,
    marked_before_word: Vec<u32>,
    /// The cells below this are all marked, and stay where they are.
    first_moved: Address,
}

impl Moves {
    fn new(marked: Bitmap) -> Moves {
        let counts =
            marked.words().iter().scan(0, |total, word| Some(std::mem::replace(total, *total + word.count_ones())));
        let first_moved = 64 * marked.words().iter().take_while(|&&word| word == u64::MAX).count();
        Moves { marked_before_word: counts.collect(), first_moved, marked }
    }

    #[inline(always)]
    fn address(&self, old: Address) -> Address {
        if old < self.first_moved {
            return old;
        }
        let below_in_word = self.marked.words()[old / 64] & ((1 << (old % 64)) - 1);
        (self.marked_before_word[old / 64] + below_in_word.count_ones()) as Address
    }

    #[inline(always)]
    fn cell(&self, cell: Cell) -> Cell {
        if cell.points_into_heap() {
            Cell::pointer(cell.tag(), self.address(cell.address()))
        } else if cell.is_header(Header::Unbound) {
            Cell::header(Header::Unbound, cell.id(), self.address(cell.number()) as u32)
        } else {
            cell
        }
    }

    fn compact(&self, heap: &mut Vec<Cell>) {
        let mut length = self.first_moved;
        heap[..length].iter_mut().for_each(|cell| *cell = self.cell(*cell));
        self.marked.for_each_from(length, |address| {
            heap[length] = self.cell(heap[address]);
            length += 1;
        });
        heap.truncate(length);
    }
}
