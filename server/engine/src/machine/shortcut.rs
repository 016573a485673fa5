//! The common cases of tests and of unification, which need no agenda.
//!
//! A shortcut does just what the agenda would do first. Where it cannot finish, the agenda takes the whole task, and finds
//! that part done.

use tablog_analysis::Test;

use super::agenda::{Task, TaskKind};
use super::store::State;
use super::{Failure, Machine};
use crate::cell::{Cell, Header, Tag};
use crate::code::{Code, Pc};
use crate::numbers::holds_of_small;

/// The pairs of terms that a shortcut goes into, which also bounds its recursion.
const MOST_PAIRS: u32 = 48;
/// A larger term is left to the scanner, which remembers it.
const MOST_CHECKED_TERMS: u32 = 24;

enum Unified {
    Yes,
    Clash(Cell, Cell),
    Unfinished,
}

impl Machine {
    /// The truth of a test on resolved cells, if their outermost constructors tell.
    #[inline(always)]
    pub(super) fn quick(&self, test: Test, a: Cell, b: Cell) -> Option<bool> {
        if Cell::are_small(a, b) {
            return Some(holds_of_small(test, a.as_small(), b.as_small()));
        }
        if a.is(Tag::Reference) || b.is(Tag::Reference) {
            return None;
        }
        match test {
            Test::Equal | Test::NotEqual if a.is_atomic() || self.key(a) != self.key(b) => {
                Some((a == b) == (test == Test::Equal))
            }
            Test::Atomp => Some(!a.points_into_heap()),
            _ => None,
        }
    }

    /// Proves or refutes a test that [`Machine::quick`] cannot tell.
    #[inline(never)]
    pub(super) fn assume(&mut self, code: &Code, test: Test, wanted: bool, (a, b): (Cell, Cell), pc: Pc) -> Pc {
        let (test, wanted) = if test == Test::NotEqual { (Test::Equal, !wanted) } else { (test, wanted) };
        let is_call = |cell: Cell| cell.is(Tag::Reference) && !self.header(cell).is_header(Header::Unbound);
        // Two calls may be equal without being evaluated.
        if (test != Test::Equal || is_call(a) != is_call(b))
            && let Some(call) = [a, b].into_iter().find(|&side| self.state(side) == State::Unevaluated)
        {
            return self.force(code, call, pc);
        }
        if (test, wanted) == (Test::Equal, true) {
            match self.unify_quickly(a, b, &mut { MOST_PAIRS }) {
                Unified::Yes => return pc + 1,
                Unified::Clash(a, b) => return self.fail(Failure::Test { test, wanted, a, b }),
                Unified::Unfinished => {}
            }
        }
        self.tasks.push(Task::new(TaskKind::Test(test, wanted), a, b));
        self.run_agenda(code, pc + 1)
    }

    /// Matches a part of a head. Tests that the head has woken run after it.
    #[inline(never)]
    pub(super) fn unify(&mut self, code: &Code, a: Cell, b: Cell, next: Pc) -> Pc {
        match self.unify_quickly(a, b, &mut { MOST_PAIRS }) {
            Unified::Yes => next,
            Unified::Clash(..) => self.fail(Failure::Mismatch(next)),
            Unified::Unfinished => {
                self.tasks.push(Task::unify(a, b));
                self.run_agenda(code, next)
            }
        }
    }

    /// Performs [`crate::instruction::Instruction::Instantiate`].
    #[inline(always)]
    pub(super) fn instantiate_variable(&mut self, variable: Cell, value: Cell) {
        match self.is_unbound(variable) {
            true => self.bind(variable, value),
            // An earlier part of the head has bound it.
            false => self.tasks.push(Task::unify(variable, value)),
        }
    }

    #[inline(always)]
    pub(super) fn bind_fresh(&mut self, variable: Cell, value: Cell) {
        debug_assert!(self.is_free(variable));
        // The older variable stays, as in any unification.
        let is_newer = value.is(Tag::Reference) && value.address() > variable.address() && self.is_free(value);
        if is_newer { self.bind(value, variable) } else { self.bind_unwatched(variable, value) }
    }

    /// Whether it is an unbound variable that no test waits for.
    #[inline(always)]
    fn is_free(&self, resolved: Cell) -> bool {
        self.is_unbound(resolved) && self.header(resolved).number() == 0
    }

    fn unify_quickly(&mut self, mut a: Cell, mut b: Cell, pairs_left: &mut u32) -> Unified {
        loop {
            (a, b) = (self.resolve(a), self.resolve(b));
            if a == b {
                return Unified::Yes;
            }
            if a.is(Tag::Reference) || b.is(Tag::Reference) {
                return self.bind_quickly(a, b);
            }
            if self.key(a) != self.key(b) {
                return Unified::Clash(a, b);
            }
            if a.is(Tag::Big) || *pairs_left == 0 {
                return Unified::Unfinished;
            }
            *pairs_left -= 1;
            let (mut fields, mut other) = (self.field_addresses(a), self.field_addresses(b).start);
            fields.end -= 1;
            for field in fields.clone() {
                match self.unify_quickly(self.heap[field], self.heap[other], pairs_left) {
                    Unified::Yes => other += 1,
                    end => return end,
                }
            }
            (a, b) = (self.heap[fields.end], self.heap[other]);
        }
    }

    #[inline(always)]
    fn bind_quickly(&mut self, a: Cell, b: Cell) -> Unified {
        let b_is_bound = !a.is(Tag::Reference) || (b.is(Tag::Reference) && a.address() < b.address());
        let (variable, value) = if b_is_bound { (b, a) } else { (a, b) };
        let is_fit = self.is_free(variable)
            && (!value.points_into_heap() || self.is_plain(value, variable, &mut { MOST_CHECKED_TERMS }));
        if !is_fit {
            return Unified::Unfinished;
        }
        self.bind(variable, value);
        Unified::Yes
    }

    /// Whether a term is soon seen to hold no call and not the variable.
    fn is_plain(&mut self, term: Cell, variable: Cell, terms_left: &mut u32) -> bool {
        let term = self.resolve(term);
        if term.is(Tag::Reference) {
            return term != variable && self.is_unbound(term);
        }
        if !term.points_into_heap() || self.is_known_ground(term) {
            return true;
        }
        if *terms_left == 0 {
            return false;
        }
        *terms_left -= 1;
        self.field_addresses(term).all(|field| {
            let field = self.heap[field];
            field.is_atomic() || self.is_plain(field, variable, terms_left)
        })
    }
}
