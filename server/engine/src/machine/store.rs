//! Reading and changing the heap, and the trail that lets changes be undone.
//!
//! A value that backtracking may take away is not put in its cell. It stays in its trail entry, with a stamp that says
//! when it goes. So reading it is noticed, while reading any other value costs nothing extra.

use super::Machine;
use super::processor::Processor;
use crate::cell::{Address, Cell, Header, Tag};

#[derive(Clone, Copy, Debug)]
pub(super) struct TrailEntry {
    pub address: u32,
    pub change: Change,
    pub old: Cell,
    /// Absent for [`Change::Header`].
    pub value: Cell,
    /// Backtracking to a choice point of this epoch or an earlier one undoes it.
    pub stamp: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    /// One header was put for another.
    Header,
    Value,
    /// A call's value that holds as long as the bindings it read, wherever in the trail it is.
    LastingValue,
}

/// What a resolved cell is, as far as it is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// A number or a constructor term.
    Value,
    Unbound,
    /// Arithmetic that waits for a variable.
    Stuck,
    Unevaluated,
}

impl Machine {
    #[inline(always)]
    pub(super) fn resolve(&mut self, cell: Cell) -> Cell {
        self.processor().resolve(cell)
    }

    /// Takes a [`Header::Trailed`].
    #[inline(always)]
    pub(super) fn trailed_value(&mut self, header: Cell) -> Cell {
        let TrailEntry { value, stamp, .. } = self.trail[header.number()];
        self.note_read(stamp);
        value
    }

    /// Resolves a reference. It is apart, as a loop in each instruction would slow them all.
    #[inline(never)]
    fn follow(&mut self, mut cell: Cell) -> Cell {
        while cell.is(Tag::Reference) {
            cell = match self.heap[cell.address()] {
                content if content.is_header(Header::Trailed) => self.trailed_value(content),
                content if content.is(Tag::Header) => break,
                content => content,
            };
        }
        cell
    }

    /// As `resolve`, for onlookers: it leaves no trace in the run.
    pub fn peek(&self, mut cell: Cell) -> Cell {
        while cell.is(Tag::Reference) {
            cell = match self.heap[cell.address()] {
                content if content.is_header(Header::Trailed) => self.trail[content.number()].value,
                content if content.is(Tag::Header) => break,
                content => content,
            };
        }
        cell
    }

    #[inline(always)]
    pub(super) fn state(&mut self, resolved: Cell) -> State {
        self.processor().state(resolved)
    }

    /// The first cell of a structure, or of what a resolved reference points to.
    #[inline(always)]
    pub fn header(&self, cell: Cell) -> Cell {
        self.heap[cell.address()]
    }

    /// The addresses of the parts of a resolved cell: a list cell's two, or the arguments of a structure or a call.
    #[inline(always)]
    pub(super) fn field_addresses(&self, cell: Cell) -> std::ops::Range<Address> {
        let address = cell.address();
        match cell.tag() {
            Tag::Insert => address..address + 2,
            Tag::Reference if self.heap[address].is_header(Header::Stuck) => address + 1..address + 3,
            Tag::Structure | Tag::Reference => address + 1..address + 1 + self.heap[address].fields(),
            _ => 0..0,
        }
    }

    pub fn fields(&self, cell: Cell) -> &[Cell] {
        &self.heap[self.field_addresses(cell)]
    }

    /// What a value's outermost constructor is compared by.
    #[inline(always)]
    pub(super) fn key(&self, value: Cell) -> Cell {
        if value.is(Tag::Structure) { self.header(value) } else { value.key_unless_structure() }
    }

    pub(super) fn have_same_constructor(&self, a: Cell, b: Cell) -> bool {
        if a.is(Tag::Big) && b.is(Tag::Big) {
            return self.big_integers.value(a) == self.big_integers.value(b);
        }
        self.key(a) == self.key(b)
    }

    #[inline(always)]
    pub(super) fn allocate<const N: usize>(&mut self, tag: Tag, cells: [Cell; N]) -> Cell {
        let address = self.heap.len();
        self.heap.extend_from_slice(&cells);
        Cell::pointer(tag, address)
    }

    #[cold]
    pub(super) fn grow_heap(&mut self, cells: usize) {
        self.heap.reserve(cells);
    }

    #[inline(always)]
    pub fn new_variable(&mut self, name: u32) -> Cell {
        self.unbound += 1;
        self.allocate(Tag::Reference, [Cell::header(Header::Unbound, name, 0)])
    }

    /// Changes what an unbound variable is printed as.
    pub fn rename_variable(&mut self, variable: Cell, name: u32) {
        let watchers = self.header(variable).number() as u32;
        self.heap[variable.address()] = Cell::header(Header::Unbound, name, watchers);
    }

    #[inline(always)]
    pub(super) fn is_unbound(&self, resolved: Cell) -> bool {
        resolved.is(Tag::Reference) && self.header(resolved).is_header(Header::Unbound)
    }

    pub(super) fn bind(&mut self, variable: Cell, value: Cell) {
        self.processor().bind(variable, value);
    }

    pub(super) fn set_header(&mut self, address: Address, header: Cell) {
        let old = std::mem::replace(&mut self.heap[address], header);
        if address < self.trail_below {
            let (change, value) = (Change::Header, Cell::ABSENT);
            self.trail.push(TrailEntry { address: address as u32, change, old, value, stamp: self.epoch });
        }
    }

    pub(super) fn push_entry(&mut self, entry: TrailEntry) {
        self.heap[entry.address as usize] = Cell::header(Header::Trailed, 0, self.trail.len() as u32);
        self.trail.push(entry);
    }

    /// Makes the changes from `start` on permanent, but for those that `keep` chooses.
    pub(super) fn tidy_trail(&mut self, start: usize, keep: impl Fn(&TrailEntry) -> bool) {
        self.tidied = Default::default();
        let mut kept = start;
        for index in start..self.trail.len() {
            let entry = self.trail[index];
            let is_kept = keep(&entry);
            if entry.change != Change::Header {
                let content = if is_kept { Cell::header(Header::Trailed, 0, kept as u32) } else { entry.value };
                self.heap[entry.address as usize] = content;
            }
            if is_kept {
                self.trail[kept] = entry;
                kept += 1;
            }
        }
        self.trail.truncate(kept);
    }
}

impl Processor<'_> {
    /// Follows references to a value, an unbound variable or a call.
    #[inline(always)]
    pub fn resolve(&mut self, cell: Cell) -> Cell {
        if cell.is(Tag::Reference) { self.value_behind(cell).unwrap_or(cell) } else { cell }
    }

    /// `None` if the reference is resolved as it is.
    #[inline(always)]
    pub fn value_behind(&mut self, reference: Cell) -> Option<Cell> {
        let mut content = self.header(reference);
        if content.is(Tag::Header) {
            if !content.is_header(Header::Trailed) {
                return None;
            }
            content = self.machine.trailed_value(content);
        }
        Some(if content.is(Tag::Reference) { self.outside(move |machine| machine.follow(content)) } else { content })
    }

    #[inline(always)]
    pub fn header(&self, reference: Cell) -> Cell {
        self.part(reference, Tag::Reference, 0)
    }

    #[inline(always)]
    pub fn state(&mut self, resolved: Cell) -> State {
        if !resolved.is(Tag::Reference) {
            return State::Value;
        }
        let is_still_stuck = |machine: &mut Machine| machine.is_still_stuck(resolved.address());
        match self.header(resolved) {
            header if header.is_header(Header::Call) => State::Unevaluated,
            header if header.is_header(Header::Unbound) => State::Unbound,
            header if header.is_header(Header::Stuck) && self.outside(is_still_stuck) => State::Stuck,
            _ => State::Unevaluated,
        }
    }

    #[inline(always)]
    pub fn is_unbound(&self, resolved: Cell) -> bool {
        resolved.is(Tag::Reference) && self.header(resolved).is_header(Header::Unbound)
    }

    #[inline(always)]
    pub fn is_call(&self, resolved: Cell) -> bool {
        resolved.is(Tag::Reference) && self.header(resolved).is_header(Header::Call)
    }

    #[inline(always)]
    pub fn key(&self, value: Cell) -> Cell {
        if value.is(Tag::Structure) { self.part(value, Tag::Structure, 0) } else { value.key_unless_structure() }
    }

    /// For a list cell or a structure.
    #[inline(always)]
    pub fn field_addresses(&self, value: Cell) -> std::ops::Range<Address> {
        let address = value.address();
        if value.is(Tag::Insert) {
            address..address + 2
        } else {
            address + 1..address + 1 + self.cell_at(address).number()
        }
    }

    /// Binds an unbound variable, and adds the tests that wait for it to the agenda.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        let watchers = self.header(variable).number();
        self.bind_unwatched(variable, value);
        if self.machine.scanner.is_in_marked_term(variable.address()) && value.points_into_heap() {
            self.outside(move |machine| machine.extend_marked_term(value));
        }
        if watchers != 0 {
            self.outside(move |machine| machine.wake(Cell::pointer(Tag::Insert, watchers)));
        }
    }

    /// Binds a variable that neither a test nor the scanner need hear of.
    #[inline(always)]
    pub fn bind_unwatched(&mut self, variable: Cell, value: Cell) {
        let machine = &mut *self.machine;
        machine.oldest_bound = machine.oldest_bound.min(variable.address());
        machine.bindings += 1;
        machine.unbound -= 1;
        self.set_value(variable.address(), value);
    }

    /// Gives a variable or a call its value on this branch.
    #[inline(always)]
    pub fn set_value(&mut self, address: Address, value: Cell) {
        if address >= self.machine.trail_below {
            return self.set_cell_at(address, value);
        }
        let (old, stamp) = (self.cell_at(address), self.machine.epoch);
        self.set_cell_at(address, Cell::header(Header::Trailed, 0, self.machine.trail.len() as u32));
        self.machine.trail.push(TrailEntry { address: address as u32, change: Change::Value, old, value, stamp });
    }
}
