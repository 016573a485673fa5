//! The common cases of tests and of unification, which need no agenda.
//!
//! A shortcut does just what the agenda would do first. Where it cannot finish, the agenda takes the whole task, and finds
//! that part done.

use tablog_analysis::Test;

use super::agenda::{Task, TaskKind};
use super::processor::Processor;
use super::{Failure, Machine};
use crate::cell::{Cell, Header, Tag};
use crate::code::{Code, Pc};
use crate::instruction::Comparison;

/// The pairs of terms that a shortcut goes into, which also bounds its recursion.
const MOST_PAIRS: u32 = 48;
/// A larger term is left to the scanner, which remembers it.
const MOST_CHECKED_TERMS: u32 = 24;

enum Unified {
    Yes,
    Clash(Cell, Cell),
    Unfinished,
}

/// What two terms show without anything being evaluated or bound.
#[derive(PartialEq, Eq)]
enum Likeness {
    Same,
    /// The same, but for variables that face constants or other variables.
    Open,
    Different,
    Unknown,
}

impl Machine {
    /// Proves or refutes a test that [`Processor::assume_quickly`] cannot tell.
    #[inline(never)]
    pub(super) fn assume(&mut self, code: &Code, comparison: &Comparison, wanted: bool, pc: Pc) -> Pc {
        let (cpu, test) = (&mut self.processor(), comparison.test);
        let (a, b) = (cpu.resolved(comparison.a), cpu.resolved(comparison.b));
        let (test, wanted) = if test == Test::NotEqual { (Test::Equal, !wanted) } else { (test, wanted) };
        let is_call = |cell: Cell| cell.is(Tag::Reference) && !cpu.header(cell).is_header(Header::Unbound);
        // Two calls may be equal without being evaluated.
        if (test != Test::Equal || is_call(a) != is_call(b))
            && let Some(call) = cpu.first_unevaluated(a, b)
        {
            return cpu.force(code, call, pc);
        }
        if (test, wanted) == (Test::Equal, true) {
            match self.unify_quickly(a, b, &mut { MOST_PAIRS }) {
                Unified::Yes => return pc + 1,
                Unified::Clash(a, b) => return self.fail(Failure::Test { test, wanted, a, b }),
                Unified::Unfinished => {}
            }
        } else if test == Test::Equal {
            match self.are_equal(a, b) {
                Some(false) => return pc + 1,
                Some(true) => return self.fail(Failure::Test { test, wanted, a, b }),
                None => {}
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

    fn unify_quickly(&mut self, mut a: Cell, mut b: Cell, pairs_left: &mut u32) -> Unified {
        let cpu = &mut self.processor();
        loop {
            (a, b) = (cpu.resolve(a), cpu.resolve(b));
            if a == b {
                return Unified::Yes;
            }
            if a.is(Tag::Reference) || b.is(Tag::Reference) {
                return cpu.bind_quickly(a, b);
            }
            if cpu.key(a) != cpu.key(b) {
                return Unified::Clash(a, b);
            }
            if a.is(Tag::Big) || *pairs_left == 0 {
                return Unified::Unfinished;
            }
            *pairs_left -= 1;
            let (mut fields, mut other) = (cpu.field_addresses(a), cpu.field_addresses(b).start);
            fields.end -= 1;
            for field in fields.clone() {
                let (a, b) = (cpu.resolve(cpu.cell_at(field)), cpu.resolve(cpu.cell_at(other)));
                other += 1;
                if a == b || cpu.bind_to_constant(a, b) {
                    continue;
                }
                match cpu.outside(|machine| machine.unify_quickly(a, b, pairs_left)) {
                    Unified::Yes => {}
                    end => return end,
                }
            }
            (a, b) = (cpu.cell_at(fields.end), cpu.cell_at(other));
        }
    }

    /// For resolved terms, if they tell it as they are.
    #[inline(never)]
    fn are_equal(&mut self, a: Cell, b: Cell) -> Option<bool> {
        match self.likeness(a, b, &mut { MOST_PAIRS }) {
            Likeness::Same => Some(true),
            Likeness::Different => Some(false),
            Likeness::Open | Likeness::Unknown => None,
        }
    }

    fn likeness(&mut self, a: Cell, b: Cell, pairs_left: &mut u32) -> Likeness {
        let cpu = &mut self.processor();
        if a.is(Tag::Reference) || b.is(Tag::Reference) {
            return Likeness::Unknown;
        }
        if cpu.key(a) != cpu.key(b) {
            return Likeness::Different;
        }
        if a.is(Tag::Big) || *pairs_left == 0 {
            return Likeness::Unknown;
        }
        *pairs_left -= 1;
        let mut likeness = Likeness::Same;
        for (a, b) in cpu.field_addresses(a).zip(cpu.field_addresses(b)) {
            let (a, b) = (cpu.resolve(cpu.cell_at(a)), cpu.resolve(cpu.cell_at(b)));
            let is_flat = |term: Cell| term.is_atomic() || cpu.is_free(term);
            match (a, b) {
                _ if a == b => {}
                _ if a.is_atomic() && b.is_atomic() => return Likeness::Different,
                _ if is_flat(a) && is_flat(b) => likeness = Likeness::Open,
                _ => match cpu.outside(|machine| machine.likeness(a, b, pairs_left)) {
                    Likeness::Same => {}
                    Likeness::Open => likeness = Likeness::Open,
                    end => return end,
                },
            }
        }
        likeness
    }

    /// Whether a term is soon seen to hold no call and not the variable.
    fn is_plain(&mut self, term: Cell, variable: Cell, terms_left: &mut u32) -> bool {
        let cpu = &mut self.processor();
        let term = cpu.resolve(term);
        if term.is(Tag::Reference) {
            return term != variable && cpu.is_unbound(term);
        }
        if !term.points_into_heap() || cpu.machine.is_known_ground(term) {
            return true;
        }
        if *terms_left == 0 {
            return false;
        }
        *terms_left -= 1;
        cpu.field_addresses(term).all(|field| {
            let field = cpu.cell_at(field);
            field.is_atomic() || cpu.outside(|machine| machine.is_plain(field, variable, terms_left))
        })
    }
}

impl Processor<'_> {
    /// The truth of a test, if it can be told without evaluating or binding anything.
    #[inline(always)]
    pub fn quick(&mut self, comparison: &Comparison) -> Option<bool> {
        let (a, b) = match self.small_pair(comparison.a, comparison.b) {
            Ok((a, b)) => return Some(comparison.holds_of_small(a, b)),
            Err(others) => others,
        };
        match (self.by_constructors(comparison.test, a, b), comparison.test) {
            (None, test @ (Test::Equal | Test::NotEqual)) if !a.is(Tag::Reference) && !b.is(Tag::Reference) => {
                Some(self.outside(move |machine| machine.are_equal(a, b))? == (test == Test::Equal))
            }
            (truth, _) => truth,
        }
    }

    /// Whether the branch goes on, if that is simple.
    #[inline(always)]
    pub fn assume_quickly(&mut self, comparison: &Comparison, wanted: bool) -> Option<bool> {
        let (truth, (a, b)) = match self.small_pair(comparison.a, comparison.b) {
            Ok((a, b)) => (Some(comparison.holds_of_small(a, b)), (a, b)),
            Err((a, b)) => (self.by_constructors(comparison.test, a, b), (a, b)),
        };
        match (truth, comparison.test) {
            (Some(truth), _) if truth == wanted => Some(true),
            (Some(_), test) => {
                self.machine.failure = Failure::Test { test, wanted, a, b };
                Some(false)
            }
            (None, test) => (test == Test::Equal && wanted && self.bind_to_constant(a, b)).then_some(true),
        }
    }

    /// The truth of a test on resolved cells, if their outermost constructors tell.
    #[inline(always)]
    fn by_constructors(&self, test: Test, a: Cell, b: Cell) -> Option<bool> {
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

    /// Performs [`crate::instruction::Instruction::Instantiate`].
    #[inline(always)]
    pub fn instantiate_variable(&mut self, variable: Cell, value: Cell) {
        match self.is_unbound(variable) {
            true => self.bind(variable, value),
            // An earlier part of the head has bound it.
            false => self.machine.tasks.push(Task::unify(variable, value)),
        }
    }

    #[inline(always)]
    pub fn bind_fresh(&mut self, variable: Cell, value: Cell) {
        debug_assert!(self.is_free(variable));
        // The older variable stays, as in any unification.
        if value.is(Tag::Reference) && value > variable && self.is_free(value) {
            return self.outside(move |machine| machine.bind(value, variable));
        }
        self.bind_unwatched(variable, value)
    }

    /// Unifies resolved terms if one is a constant and the other a variable that no test waits for.
    #[inline(always)]
    pub fn bind_to_constant(&mut self, a: Cell, b: Cell) -> bool {
        let (variable, value) = if a.is_atomic() { (b, a) } else { (a, b) };
        let is_fit = value.is_atomic() && self.is_free(variable);
        if is_fit {
            self.bind_unwatched(variable, value);
        }
        is_fit
    }

    /// Whether it is an unbound variable that no test waits for.
    #[inline(always)]
    fn is_free(&self, resolved: Cell) -> bool {
        self.is_unbound(resolved) && self.header(resolved).number() == 0
    }

    #[inline(always)]
    fn bind_quickly(&mut self, a: Cell, b: Cell) -> Unified {
        let b_is_bound = !a.is(Tag::Reference) || (b.is(Tag::Reference) && a < b);
        let (variable, value) = if b_is_bound { (b, a) } else { (a, b) };
        let is_plain = |machine: &mut Machine| machine.is_plain(value, variable, &mut { MOST_CHECKED_TERMS });
        if !self.is_free(variable) || (value.points_into_heap() && !self.outside(is_plain)) {
            return Unified::Unfinished;
        }
        self.bind(variable, value);
        Unified::Yes
    }
}
