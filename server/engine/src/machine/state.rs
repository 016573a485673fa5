//! The parts of the machine's state. Each says what becomes of it at a choice point, in a frozen branch and in a collection.

use super::NO_ADDRESS;
use super::choice::Tidied;
use super::loop_check::{Ancestors, Schedule};
use super::store::TrailEntry;
use crate::cell::{Address, Cell};

/// The frames. A choice point protects those that it needs, a frozen branch copies its own, and their live slots are roots.
#[derive(Clone, Default)]
pub(super) struct Stack {
    pub cells: Vec<Cell>,
    pub frame: usize,
    /// No slot of the current frame lies at or above this.
    pub top: usize,
    /// A frame whose base is below this has room for all its slots.
    pub bases_end: usize,
    /// The newest choice point needs the frames below this.
    pub protected: usize,
}

/// The changes that backtracking undoes. A choice point keeps its length. A frozen branch needs none, as it never goes back.
#[derive(Clone, Default)]
pub(super) struct Trail {
    pub entries: Vec<TrailEntry>,
    /// Changes to cells below this address are trailed.
    pub below: Address,
    pub tidied: Tidied,
}

/// What differs from one branch of the search to the next. A choice point copies it whole, so a new field needs only to be
/// named in the methods below.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    /// The oldest variable that the innermost attempt has bound.
    pub(super) oldest_bound: Address,
    /// Variables made less variables bound.
    pub(super) unbound: i64,
    /// A list of the tests that have been made to wait, newest first.
    pub(super) waiting: Cell,
    /// The number of its newest delayed literal.
    pub(super) delays: u32,
    /// How often it has taken an equation though an earlier one might fit, for some values of the variables.
    pub guesses: u32,
    /// The derivation's current row. Nothing in the machine looks at it.
    pub row: u64,
}

impl Branch {
    pub(super) const FIRST: Branch =
        Branch { oldest_bound: NO_ADDRESS, unbound: 0, waiting: Cell::EMPTY_LIST, delays: 0, guesses: 0, row: 0 };

    /// The terms that it keeps alive.
    pub(super) fn update_roots(&mut self, update: impl FnOnce(Cell) -> Cell) {
        self.waiting = update(self.waiting);
    }

    /// The addresses that are only compared.
    pub(super) fn update_addresses(&mut self, update: impl FnOnce(Address) -> Address) {
        self.oldest_bound = update(self.oldest_bound);
    }

    /// For another machine, into whose heap `copy` puts a term. Its delay list is copied apart.
    pub(super) fn frozen(self, copy: impl FnOnce(Cell) -> Cell) -> Branch {
        // The attempts under way lose their alternatives, and so must never count as settled.
        Branch { oldest_bound: 0, waiting: copy(self.waiting), guesses: self.guesses, ..Branch::FIRST }
    }
}

/// Counters that backtracking does not turn back. A frozen branch takes them along, as its terms are stamped with them.
#[derive(Clone, Copy)]
pub(super) struct Clocks {
    /// Counts choice points and evaluations. A trailed value is stamped with it.
    pub epoch: u64,
    /// The newest stamp that has been read since this was last reset.
    pub newest_read: u64,
    /// Counts the times that a variable was bound or the machine backtracked.
    pub bindings: u64,
    pub waits_made: u64,
    /// Whether a function has ever had to wait.
    pub has_pending: bool,
}

/// Passed from one instruction to the next, and so never saved.
#[derive(Clone)]
pub(super) struct Registers {
    /// What the last call returned.
    pub result: Cell,
    /// The arguments in which the selected head has met an unbound variable.
    pub open_arguments: u64,
    /// Whether the last attempt that had to be settled would have been, but for a guess.
    pub has_guessed: bool,
}

/// Counts steps. It passes from machine to machine, and only a sub-search turns it back.
#[derive(Clone, Default)]
pub(super) struct Meter {
    /// The steps and failures that are left until the machine pauses.
    pub fuel: i64,
    /// The steps that there will be when the fuel is gone. Failures and other work lower it.
    pub pause_at: i64,
}

/// When the garbage is next collected.
#[derive(Clone, Default)]
pub(super) struct Collection {
    /// The machine pauses when the heap passes this.
    pub at_cells: usize,
    pub at_bytes: usize,
    /// The size of the heap after the last collection.
    pub live_heap: usize,
}

/// The schedule passes from machine to machine. The ancestors are found again on the stack of a thawed branch.
#[derive(Clone)]
pub(super) struct LoopCheck {
    pub schedule: Schedule,
    pub ancestors: Ancestors,
}

/// For a run that a derivation is read from. It then keeps more, and does not speculate.
#[derive(Clone, Default)]
pub(crate) struct Observer {
    pub is_on: bool,
    /// More roots.
    pub kept: Vec<Cell>,
}
