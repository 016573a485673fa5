//! Reading and changing the heap, and the trail that lets changes be undone.
//!
//! A value that backtracking may take away is not put in its cell. It stays in its trail entry, with a stamp that says
//! when it goes. So reading it is noticed, while reading any other value costs nothing extra.

use super::Machine;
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
    /// Follows references to a value, an unbound variable or a call.
    #[inline(always)]
    pub(super) fn resolve(&mut self, cell: Cell) -> Cell {
        if !cell.is(Tag::Reference) {
            return cell;
        }
        match self.heap[cell.address()] {
            content if content.is_header(Header::Trailed) || content.is(Tag::Reference) => self.follow(content),
            content if content.is(Tag::Header) => cell,
            content => content,
        }
    }

    /// Goes on from what a reference points to. It is apart, as a loop in each instruction would slow them all.
    #[inline(never)]
    fn follow(&mut self, mut content: Cell) -> Cell {
        loop {
            if content.is_header(Header::Trailed) {
                let TrailEntry { value, stamp, .. } = self.trail[content.number()];
                self.note_read(stamp);
                content = value;
            }
            if !content.is(Tag::Reference) {
                return content;
            }
            let cell = content;
            content = self.heap[cell.address()];
            if content.is(Tag::Header) && !content.is_header(Header::Trailed) {
                return cell;
            }
        }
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
        if !resolved.is(Tag::Reference) {
            return State::Value;
        }
        match self.header(resolved) {
            header if header.is_header(Header::Unbound) => State::Unbound,
            header if header.is_header(Header::Stuck) && self.is_still_stuck(resolved.address()) => State::Stuck,
            _ => State::Unevaluated,
        }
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
        match value.tag() {
            Tag::Insert => Cell::INSERT_KEY,
            Tag::Big => Cell::BIG_KEY,
            Tag::Structure => self.heap[value.address()],
            _ => value,
        }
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

    /// Binds an unbound variable, and adds the tests that wait for it to the agenda.
    #[inline(always)]
    pub(super) fn bind(&mut self, variable: Cell, value: Cell) {
        let watchers = self.header(variable).number();
        self.bind_unwatched(variable, value);
        if self.scanner.is_in_marked_term(variable.address()) && value.points_into_heap() {
            self.extend_marked_term(value);
        }
        if watchers != 0 {
            self.wake(Cell::pointer(Tag::Insert, watchers));
        }
    }

    /// Binds a variable that neither a test nor the scanner knows of.
    #[inline(always)]
    pub(super) fn bind_unwatched(&mut self, variable: Cell, value: Cell) {
        self.set_value(variable.address(), value);
        self.oldest_bound = self.oldest_bound.min(variable.address());
        self.bindings += 1;
        self.unbound -= 1;
    }

    /// Gives a variable or a call its value on this branch.
    #[inline(always)]
    pub(super) fn set_value(&mut self, address: Address, value: Cell) {
        if address >= self.trail_below {
            self.heap[address] = value;
        } else {
            self.set_trailed_value(address, value);
        }
    }

    #[inline(never)]
    fn set_trailed_value(&mut self, address: Address, value: Cell) {
        let old = self.heap[address];
        self.push_entry(TrailEntry { address: address as u32, change: Change::Value, old, value, stamp: self.epoch });
    }

    pub(super) fn set_header(&mut self, address: Address, header: Cell) {
        let old = std::mem::replace(&mut self.heap[address], header);
        if address < self.trail_below {
            let (change, value) = (Change::Header, Cell::ABSENT);
            self.trail.push(TrailEntry { address: address as u32, change, old, value, stamp: self.epoch });
        }
    }

    #[inline(always)]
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
