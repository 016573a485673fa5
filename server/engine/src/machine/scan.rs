//! Walks a term for its variables and calls, and remembers which parts have neither.

use super::Machine;
use super::bitmap::Bitmap;
use super::store::State;
use crate::cell::{Address, Cell, Header, Tag};

/// What a walk has met. Shared parts are met once.
#[derive(Default)]
pub(super) struct Found {
    /// The calls that no other call holds, from left to right.
    pub calls: Vec<Cell>,
    pub variables: Vec<(Cell, Within)>,
    /// A call that is being evaluated no longer shows its arguments.
    pub has_busy_call: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Within {
    Constructors,
    /// Inside a call or arithmetic, whose value need not contain it.
    Call,
}

#[derive(Default)]
pub(super) struct Scanner {
    /// Constructor terms that are evaluated and hold no variable.
    ground: Bitmap,
    batches: Vec<Batch>,
    /// No part of `ground` rests on a newer binding than this.
    newest_stamp: u64,
    visited: Bitmap,
    visited_list: Vec<Address>,
    todo: Vec<Visit>,
    spare: Found,
}

/// What was found ground in one epoch.
struct Batch {
    epoch: u64,
    newest_stamp: u64,
    highest: Address,
    addresses: Vec<u32>,
}

#[derive(Clone, Copy)]
enum Visit {
    Enter(Cell, Within),
    /// With the count of flaws when the term was entered.
    Leave(Address, usize),
}

impl Scanner {
    /// Forgets what backtracking to a choice point makes untrue.
    #[inline(always)]
    pub fn forget_since(&mut self, epoch: u64, heap: Address) {
        if self.batches.last().is_some_and(|batch| batch.epoch >= epoch) {
            self.forget_batches(epoch, heap);
        }
    }

    fn forget_batches(&mut self, epoch: u64, heap: Address) {
        let first = self.batches.partition_point(|batch| batch.epoch < epoch);
        for mut batch in self.batches.split_off(first) {
            if batch.newest_stamp < epoch && batch.highest < heap {
                batch.epoch = epoch - 1;
                self.add(batch);
            } else {
                batch.addresses.iter().for_each(|&address| self.ground.remove(address as usize));
            }
        }
    }

    fn add(&mut self, mut batch: Batch) {
        self.newest_stamp = self.newest_stamp.max(batch.newest_stamp);
        let Some(last) = self.batches.last_mut().filter(|last| last.epoch == batch.epoch) else {
            return self.batches.push(batch);
        };
        if last.addresses.len() < batch.addresses.len() {
            std::mem::swap(&mut last.addresses, &mut batch.addresses);
        }
        last.addresses.extend(batch.addresses);
        last.newest_stamp = last.newest_stamp.max(batch.newest_stamp);
        last.highest = last.highest.max(batch.highest);
    }

    /// Gives back a walk's result, so that the next one need not allocate.
    pub fn recycle(&mut self, found: Found) {
        self.spare = found;
    }
}

impl Machine {
    /// The walk goes into the arguments of calls only if `through_calls` is set.
    pub(super) fn scan(&mut self, term: Cell, through_calls: bool) -> Found {
        /// Walking so few cells again is cheaper than remembering them.
        const FEWEST_WORTH_REMEMBERING: usize = 8;
        let mut found = std::mem::take(&mut self.scanner.spare);
        found.calls.clear();
        found.variables.clear();
        found.has_busy_call = false;
        self.newest_read = 0;
        // Variables and calls, counted again wherever they are shared.
        let mut flaws = 0;
        let mut ground_from_here = Vec::new();

        self.scanner.todo.push(Visit::Enter(term, Within::Constructors));
        while let Some(visit) = self.scanner.todo.pop() {
            let (cell, within) = match visit {
                Visit::Enter(cell, within) => (self.resolve(cell), within),
                Visit::Leave(address, flaws_before) => {
                    if flaws == flaws_before {
                        self.scanner.ground.insert(address);
                        ground_from_here.push(address as u32);
                    }
                    continue;
                }
            };
            if !cell.points_into_heap() {
                continue;
            }
            let address = cell.address();
            if self.scanner.ground.contains(address) {
                if self.scanner.newest_stamp > 0 {
                    self.note_read(self.scanner.newest_stamp);
                }
                continue;
            }
            let is_new = self.scanner.visited.insert(address);
            flaws += usize::from(!is_new || cell.is(Tag::Reference));
            if !is_new {
                continue;
            }
            self.scanner.visited_list.push(address);
            let mut inside = Within::Call;
            match self.state(cell) {
                State::Value => {
                    self.scanner.todo.push(Visit::Leave(address, flaws));
                    inside = within;
                }
                State::Unbound => found.variables.push((cell, within)),
                State::Stuck => {}
                State::Unevaluated => {
                    found.has_busy_call |= self.header(cell).is_header(Header::Busy);
                    found.calls.push(cell);
                    if !through_calls {
                        continue;
                    }
                }
            }
            let fields = self.field_addresses(cell).rev().map(|field| self.heap[field]);
            self.scanner
                .todo
                .extend(fields.filter(|field| field.points_into_heap()).map(|field| Visit::Enter(field, inside)));
        }

        let scanner = &mut self.scanner;
        self.fuel -= (scanner.visited_list.len() / 8) as i64;
        scanner.visited_list.drain(..).for_each(|address| scanner.visited.remove(address));
        if ground_from_here.len() < FEWEST_WORTH_REMEMBERING {
            ground_from_here.iter().for_each(|&address| scanner.ground.remove(address as usize));
        } else {
            let highest = ground_from_here.iter().max().map_or(0, |&address| address as usize);
            scanner.add(Batch {
                epoch: self.epoch,
                newest_stamp: self.newest_read,
                highest,
                addresses: ground_from_here,
            });
        }
        found
    }
}
