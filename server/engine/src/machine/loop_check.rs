//! The loop check: a call that is identical to one that it descends from fails.
//!
//! Given `married(x, y) ← married(y, x).`, the goal `married(a, b)` asks for `married(b, a)`, and that for `married(a, b)` again.
//! A proof of the inner call would be a shorter proof of the outer one, so nothing is lost by failing there. Bol, Apt and Klop
//! (1991) compare such checks.
//!
//! Checking takes a frame for each call, and so costs time and last-call optimisation. It is therefore done for all predicates
//! only at the start of a run, and then in short windows that lie ever further apart. A predicate that is caught in a loop is
//! checked from then on.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::{Failure, Frame, Machine};
use crate::cell::{Cell, Header, Tag};
use crate::code::{Code, FIRST_ARGUMENT, Mode, Origin, Pc, ProcedureId, Slot};
use crate::instruction::{FAIL, FORGET_ANCESTOR, LOOPED};
use crate::machine::store::Headers;

/// The slots of an ancestor frame, which stands under the frame of the call that it remembers.
pub(super) const CALL: Slot = FIRST_ARGUMENT;
const SERIAL: Slot = FIRST_ARGUMENT + 1;
/// The link that the call's frame would have without any ancestor frames.
pub(super) const OWN_LINK: Slot = FIRST_ARGUMENT + 2;
const PROCEDURE: Slot = FIRST_ARGUMENT + 3;

const FIRST_WINDOW_STEPS: u64 = 2_000;
/// A later window takes this part of the steps so far, and the next opens when they have doubled.
const WINDOW_SHARE: u64 = 512;
/// It remembers so many calls at once. A loop comes back to them, however long it is.
const MOST_REMEMBERED: usize = 256;
/// The terms that a short window may look at for each of its steps, and a long one.
const TERMS_PER_STEP: u64 = 64;
const LEAST_TERMS_PER_STEP: u64 = 24;
const MOST_HASHED_TERMS: u64 = 4_096;
/// For the known arithmetic in one call, outside a window.
const MOST_WORK_ON_ARITHMETIC: u64 = 1 << 20;
/// Of the ancestors with one hash, the nearest are compared.
const MOST_COMPARED: usize = 16;
/// A window keeps its calls' arguments alive, and closes if the heap grows by more than this and doubles.
const MOST_HEAP_GROWTH: usize = 1 << 15;

/// When calls are checked. It passes from machine to machine with the steps.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    /// Whether any call is checked.
    pub(super) is_on: bool,
    has_looped: bool,
    window: Option<Window>,
    next_window: u64,
    serial: u64,
    /// The ancestor frames with a lower serial belong to a window that has closed.
    first_serial: u64,
}

#[derive(Clone, Copy)]
struct Window {
    end: u64,
    terms_left: u64,
    hashed_terms: u64,
    most_heap: usize,
}

#[derive(Clone, Default)]
pub(super) struct Ancestors {
    in_window: Frames,
    /// Those of the predicates that have looped.
    for_good: Frames,
}

/// Ancestor frames, by the hash of their calls. Some may be gone, or belong to another branch.
#[derive(Clone, Default)]
struct Frames {
    by_hash: FxHashMap<u64, Vec<Ancestor>>,
    count: usize,
    /// The calls that are left until the frames that are gone are taken out.
    until_sweep: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Ancestor {
    base: usize,
    serial: Cell,
}

impl Schedule {
    pub fn new(has_looped: bool) -> Schedule {
        let window = Some(Window::new(0, FIRST_WINDOW_STEPS, usize::MAX));
        Schedule { is_on: true, has_looped, window, next_window: 4 * FIRST_WINDOW_STEPS, serial: 1, first_serial: 0 }
    }
}

impl Window {
    fn new(start: u64, steps: u64, most_heap: usize) -> Window {
        let hashed_terms = steps.isqrt().clamp(TERMS_PER_STEP / 2, MOST_HASHED_TERMS);
        let terms_left = (steps.min(FIRST_WINDOW_STEPS) * TERMS_PER_STEP).max(steps * LEAST_TERMS_PER_STEP);
        Window { end: start + steps, terms_left, hashed_terms, most_heap }
    }
}

impl Ancestors {
    pub fn bytes(&self) -> usize {
        const BYTES_PER_ENTRY: usize = 128;
        (self.in_window.count + self.for_good.count) * BYTES_PER_ENTRY
    }

    fn of(&mut self, has_looped: bool) -> &mut Frames {
        if has_looped { &mut self.for_good } else { &mut self.in_window }
    }
}

impl Frames {
    fn is_newest(&self, hash: u64, ancestor: Ancestor) -> bool {
        self.by_hash.get(&hash).is_some_and(|alike| alike.last() == Some(&ancestor))
    }

    fn add(&mut self, hash: u64, ancestor: Ancestor) {
        if !self.is_newest(hash, ancestor) {
            self.by_hash.entry(hash).or_default().push(ancestor);
            self.count += 1;
        }
    }

    /// Now and then takes out the frames that are no longer in the stack.
    fn sweep(&mut self, stack: &[Cell]) {
        if self.until_sweep == 0 {
            self.by_hash.retain(|_, alike| {
                alike.retain(|ancestor| stack.get(ancestor.base + SERIAL as usize) == Some(&ancestor.serial));
                !alike.is_empty()
            });
            self.count = self.by_hash.values().map(Vec::len).sum();
            self.until_sweep = self.count.max(MOST_REMEMBERED / 4);
        }
        self.until_sweep -= 1;
    }
}

impl Machine {
    /// Opens or closes a window, if that is due. It is called between slices.
    pub fn schedule_loop_check(&mut self) {
        if self.loop_check.schedule.window.is_some_and(|window| self.steps() >= window.end) {
            self.close_window();
        }
        if self.steps() >= self.loop_check.schedule.next_window {
            let steps = (self.steps() / WINDOW_SHARE).max(MOST_REMEMBERED as u64);
            self.loop_check.schedule.window =
                Some(Window::new(self.steps(), steps, 2 * self.collection.live_heap + MOST_HEAP_GROWTH));
            (self.loop_check.schedule.is_on, self.loop_check.schedule.next_window) = (true, 2 * self.steps());
        }
    }

    pub(super) fn close_window_if_costly(&mut self) {
        if self.loop_check.schedule.window.is_some_and(|window| self.collection.live_heap > window.most_heap) {
            self.close_window();
        }
    }

    fn close_window(&mut self) {
        let schedule = &mut self.loop_check.schedule;
        (schedule.window, schedule.is_on, schedule.first_serial) = (None, schedule.has_looped, schedule.serial);
        self.loop_check.ancestors.in_window = Frames::default();
    }

    /// Notes that a predicate is checked from now on. Returns whether all calls so far have been checked.
    pub fn note_loop(&mut self, code: &Code) -> bool {
        self.loop_check.schedule.has_looped = true;
        let is_complete = self.loop_check.schedule.first_serial == 0;
        if is_complete {
            // Its calls are now hashed further down.
            self.recall_ancestors(code);
        }
        is_complete
    }

    /// Takes note of the ancestor frames under the current frame, which a thawed branch has brought along.
    pub fn recall_ancestors(&mut self, code: &Code) {
        if !self.loop_check.schedule.is_on {
            return;
        }
        let watches =
            self.callers(self.stack.frame).filter(|it| it.pc == FORGET_ANCESTOR && self.is_remembered(code, it.base));
        let frames: Vec<usize> = watches.map(|it| it.base).collect();
        for &base in frames.iter().rev() {
            let (call, serial) = (self.stack.cells[base + CALL as usize], self.stack.cells[base + SERIAL as usize]);
            let (hash, ancestor) = (self.hash_call(code, call), Ancestor { base, serial });
            self.frames_like(code, call).add(hash, ancestor);
        }
    }

    /// Whether the ancestor frame at `base` still stands for its call.
    pub(super) fn is_remembered(&self, code: &Code, base: usize) -> bool {
        let serial = self.stack.cells[base + SERIAL as usize].as_count();
        let procedure = code.procedure(self.stack.cells[base + PROCEDURE as usize].as_count() as ProcedureId);
        serial >= self.loop_check.schedule.first_serial || procedure.has_looped
    }

    /// Takes a call whose arguments are in the current frame, and returns where to go on.
    #[inline(never)]
    pub(super) fn check_for_loop(&mut self, code: &Code, entry: Pc) -> Pc {
        if self.loop_check.schedule.window.is_some_and(|window| self.steps() >= window.end || window.terms_left == 0) {
            self.close_window();
        }
        let Some(id) = code.entered_at(entry) else { return entry };
        let procedure = code.procedure(id);
        let is_checked = procedure.has_looped || self.loop_check.schedule.window.is_some();
        if !is_checked || procedure.mode == Mode::Evaluate || !matches!(procedure.origin, Origin::Defined(_)) {
            return entry;
        }

        self.size_frame(procedure.argument_slots().end);
        let call = self.allocate(Tag::Structure, [Cell::header(Header::Constructor, id, procedure.arity as u32)]);
        self.heap.extend_from_slice(&self.stack.cells[self.stack.frame + FIRST_ARGUMENT as usize..self.stack.top]);
        let hash = self.hash_call(code, call);
        if let Some(ancestor) =
            self.repeated(code, call, hash, self.stack.frame).or_else(|| self.repeated_by_parent(code))
        {
            let looping = self.stack.cells[ancestor + PROCEDURE as usize].as_count() as ProcedureId;
            // The ancestor may yet be proved, so an equation that needs it is not known to fail.
            self.doubt_all_later_equations(code, ancestor);
            self.keep_evaluations_from_lasting();
            self.failure = Failure::Loop { call: id, looping };
            return if code.procedure(looping).has_looped { FAIL } else { LOOPED };
        }
        let frames = self.loop_check.ancestors.of(procedure.has_looped);
        frames.sweep(&self.stack.cells[..self.stack.top]);
        if procedure.has_looped || self.loop_check.schedule.first_serial == 0 || frames.count < MOST_REMEMBERED {
            self.push_ancestor_frame(code, call, hash);
        }
        entry
    }

    fn push_ancestor_frame(&mut self, code: &Code, call: Cell, hash: u64) {
        let ancestor = Ancestor { base: self.stack.frame, serial: Cell::count(self.loop_check.schedule.serial) };
        self.loop_check.schedule.serial += 1;
        let (link, procedure) = (self.own_link(self.stack.frame), Cell::count(self.header(call).id().into()));
        self.set_slots(CALL, [call, ancestor.serial, link, procedure]);
        self.size_frame(PROCEDURE + 1);
        self.begin_frame(code, FORGET_ANCESTOR);
        for (slot, field) in (FIRST_ARGUMENT..).zip(self.field_addresses(call)) {
            self.set_slot(slot, self.heap[field]);
        }
        self.frames_like(code, call).add(hash, ancestor);
    }

    /// Adds the ancestor frame at `base` to the stack of a frozen branch, where it has this call and caller.
    pub(super) fn copy_ancestor_frame(&self, base: usize, call: Cell, caller: Option<Frame>, stack: &mut Vec<Cell>) {
        let (start, link) = (stack.len(), Frame::link_to(caller));
        let watching = caller.filter(|caller| caller.pc == FORGET_ANCESTOR);
        let own_link = watching.map_or(link, |caller| stack[caller.base + OWN_LINK as usize]);
        stack.extend_from_slice(&self.stack.cells[base..=base + PROCEDURE as usize]);
        (stack[start], stack[start + CALL as usize], stack[start + OWN_LINK as usize]) = (link, call, own_link);
    }

    /// The arguments of the nearest ancestor may have been bound or evaluated since it was checked.
    fn repeated_by_parent(&mut self, code: &Code) -> Option<usize> {
        const MOST_FRAMES_BETWEEN: usize = 4;
        let base =
            self.callers(self.stack.frame).take(MOST_FRAMES_BETWEEN).find(|caller| caller.pc == FORGET_ANCESTOR)?.base;
        let call = Some(self.stack.cells[base + CALL as usize]).filter(|_| self.is_remembered(code, base))?;
        let hash = self.hash_call(code, call);
        let ancestor = Ancestor { base, serial: self.stack.cells[base + SERIAL as usize] };
        if self.frames_like(code, call).is_newest(hash, ancestor) {
            return None;
        }
        let repeated = self.repeated(code, call, hash, base);
        if repeated.is_none() {
            self.frames_like(code, call).add(hash, ancestor);
        }
        repeated
    }

    /// The ancestor frame under the frame at `base` that has the same call.
    fn repeated(&mut self, code: &Code, call: Cell, hash: u64, base: usize) -> Option<usize> {
        let mut alike = self.frames_like(code, call).by_hash.remove(&hash)?;
        let (mut index, mut compared, mut above) = (alike.len(), 0, base);
        let mut is_found = false;
        while index > 0 && compared < MOST_COMPARED && !is_found {
            index -= 1;
            let ancestor = alike[index];
            if !self.is_ancestor(ancestor, above) || !self.is_remembered(code, ancestor.base) {
                // Backtracking may bring it back. A loop through it is then cut one round later.
                self.frames_like(code, call).count -= 1;
                alike.remove(index);
                continue;
            }
            let most = self.budget_for(code, call).map_or(u64::MAX, |window| window.terms_left);
            let (are_identical, cost) = self.are_identical(call, self.stack.cells[ancestor.base + CALL as usize], most);
            self.charge_window(code, call, cost);
            (is_found, compared, above) = (are_identical, compared + 1, ancestor.base);
        }
        self.frames_like(code, call).by_hash.extend((!alike.is_empty()).then_some((hash, alike)));
        is_found.then_some(above)
    }

    fn is_ancestor(&mut self, ancestor: Ancestor, of: usize) -> bool {
        if ancestor.base >= of || self.stack.cells[ancestor.base + SERIAL as usize] != ancestor.serial {
            return false;
        }
        let mut between = 0;
        // A woken call runs on top of the call that woke it, but does not descend from it.
        let callers = self.callers(of).take_while(|&caller| !self.has_woken_call(caller));
        let reached = callers.inspect(|_| between += 1).find(|caller| caller.base <= ancestor.base);
        self.spend(between / 16);
        reached.is_some_and(|caller| caller.base == ancestor.base && caller.pc == FORGET_ANCESTOR)
    }

    fn frames_like(&mut self, code: &Code, call: Cell) -> &mut Frames {
        self.loop_check.ancestors.of(code.procedure(self.header(call).id()).has_looped)
    }

    /// The window that pays for a call. One that has looped is checked at any cost.
    fn budget_for(&mut self, code: &Code, call: Cell) -> Option<&mut Window> {
        let has_looped = code.procedure(self.header(call).id()).has_looped;
        self.loop_check.schedule.window.as_mut().filter(|_| !has_looped)
    }

    fn charge_window(&mut self, code: &Code, call: Cell, terms: u64) {
        if let Some(window) = self.budget_for(code, call) {
            window.terms_left = window.terms_left.saturating_sub(terms);
        }
    }

    /// Of the terms nearest the top. All variables count alike, as the collector moves them.
    fn hash_call(&mut self, code: &Code, call: Cell) -> u64 {
        let most = self.budget_for(code, call).map_or(MOST_HASHED_TERMS, |window| window.hashed_terms) as usize;
        let allowed = self.budget_for(code, call).map_or(MOST_WORK_ON_ARITHMETIC, |window| window.terms_left);
        let mut credit = allowed;
        let (mut hasher, mut terms, mut next) = (FxHasher::default(), vec![call], 0);
        while let Some(&term) = terms.get(next) {
            let term = self.peek(term);
            let term = if self.is_known_call(term) { self.work_out(term, &mut credit) } else { term };
            match term.tag() {
                Tag::Reference if self.is_unbound(term) => Cell::ABSENT.hash(&mut hasher),
                Tag::Reference => self.header(term).id().hash(&mut hasher),
                _ => self.key(term).hash(&mut hasher),
            }
            terms.extend(self.fields(term).iter().take(most - terms.len()));
            next += 1;
        }
        self.charge_window(code, call, next as u64 + (allowed - credit));
        self.spend(next / 16);
        hasher.finish()
    }
}
