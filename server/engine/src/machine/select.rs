//! Choosing a clause and matching its head by looking at each in turn: for long procedures, and for rare cases.

use super::processor::{Processor, unrolled};
use super::solving::agenda::Task;
use super::store::State;
use super::{Exit, Failure, Machine};
use crate::cell::{Address, Cell, Tag};
use crate::code::{Clause, ClauseId, Code, FIRST_ARGUMENT, Pattern, Pc, Procedure, Slot};
use crate::index::{Index, from_on};
use crate::machine::store::Headers;
use crate::shortcuts::Shortcut;

/// A head is looked at again after each call that it needs.
const PATTERNS_PER_STEP: usize = 16;

enum Fit {
    Clash,
    /// The first call that stands where the head has a constructor.
    Needs(Cell),
    /// With the bits of the arguments in which a variable must be bound.
    Fits(u64),
}

/// What a clause is looked for.
#[derive(Clone, Copy)]
enum Aim {
    /// To be tried, so that its other arguments need no look once it is the only one.
    Next,
    /// To be left as an alternative.
    Rival,
}

#[derive(Clone, Copy)]
struct Candidate {
    clause: ClauseId,
    /// Whether all the later clauses are known to be ruled out.
    is_last: bool,
}

impl Machine {
    #[inline(never)]
    pub(super) fn select(&mut self, code: &Code, mut id: ClauseId) -> Result<Pc, Exit> {
        if self.stack.frame < self.stack.protected {
            self.move_frame(code, code.procedure_of(id).arity);
        }
        loop {
            let mut is_last = code.clause(id).is_last;
            if code.clause(id).is_indexed {
                let Some(candidate) = self.candidate(code, id, Aim::Next) else { break };
                (id, is_last) = (candidate.clause, candidate.is_last || code.clause(candidate.clause).is_last);
            }
            let clause = code.clause(id);
            self.size_frame(clause.frame_size);
            let fit = match self.processor().inspect(code, code.patterns(clause)) {
                Fit::Needs(_) => self.inspect_known(code, clause)?,
                fit => fit,
            };
            match fit {
                Fit::Clash if is_last => break,
                Fit::Clash => id += 1,
                // This is outside the clause's attempt, so later clauses see the value too.
                Fit::Needs(call) => return Ok(self.force(code, call, clause.entry)),
                Fit::Fits(open) => {
                    if self.clocks.has_pending
                        && open != 0
                        && let Some(pc) = self.wait_for_pending(code, clause)
                    {
                        return Ok(pc);
                    }
                    let Some(body) = clause.body else {
                        self.pc = clause.entry;
                        return Err(Exit::NeedsBody(id));
                    };
                    let is_settled_already = clause.is_plain_equation && open == 0;
                    let rival =
                        if is_last || is_settled_already { None } else { self.candidate(code, id + 1, Aim::Rival) };
                    match (clause.mark, rival.map(|rival| code.clause(rival.clause).entry)) {
                        (Some(mark), alternative) => self.processor().begin_attempt(mark, alternative),
                        (None, Some(alternative)) => {
                            self.push_choice(alternative);
                            if clause.is_plain_equation {
                                self.note_guess(self.choices.len() - 1);
                            }
                        }
                        (None, None) => {}
                    }
                    self.registers.open_arguments = open;
                    return Ok(body - Pc::from(open != 0));
                }
            }
        }
        Ok(self.fail(Failure::NoFit(code.clause(id).procedure)))
    }

    /// Inspects a head that needs a call again, with the known arithmetic in the arguments worked out.
    #[inline(never)]
    fn inspect_known(&mut self, code: &Code, clause: &Clause) -> Result<Fit, Exit> {
        let patterns = code.patterns(clause);
        self.spend(patterns.len() / PATTERNS_PER_STEP);
        for pattern in patterns {
            self.work_out_in_turns(self.slot(pattern.slot)).inspect_err(|_| self.pc = clause.entry)?;
        }
        let fit = self.processor().inspect(code, patterns);
        let Fit::Needs(call) = fit else { return Ok(fit) };
        let mut others = patterns.iter().map(|pattern| self.peek(self.slot(pattern.slot))).filter(|&it| it != call);
        Ok(if others.any(|other| self.is_too_large(other)) { Fit::Clash } else { fit })
    }

    /// The first clause from `from` on that no constructor in the arguments is known to rule out.
    #[inline(always)]
    fn candidate(&mut self, code: &Code, from: ClauseId, aim: Aim) -> Option<Candidate> {
        let procedure = code.procedure_of(from);
        match procedure.index.as_ref().filter(|_| Shortcut::Index.is_taken()) {
            Some(index) => self.look_up(code, index, None, from, aim),
            None => self.first_that_may_fit(code, procedure, from).map(|clause| Candidate { clause, is_last: false }),
        }
    }

    #[inline(never)]
    fn first_that_may_fit(&mut self, code: &Code, procedure: &Procedure, from: ClauseId) -> Option<ClauseId> {
        let mut may_fit = |pattern: &Pattern| {
            let is_argument = pattern.slot < FIRST_ARGUMENT + procedure.arity as u32;
            !is_argument || self.argument_key(pattern.slot).is_none_or(|key| key == pattern.key)
        };
        (from..procedure.clauses.end).find(|&id| code.patterns(code.clause(id)).iter().all(&mut may_fit))
    }

    /// Each position in turn skips ahead, until all agree. They are the fields from an address on, or else the arguments.
    #[inline(never)]
    fn look_up(
        &mut self,
        code: &Code,
        index: &Index,
        fields: Option<Address>,
        from: ClauseId,
        aim: Aim,
    ) -> Option<Candidate> {
        let (mut candidate, mut position, mut agreeing) = (from, 0, 0);
        while agreeing < index.positions() {
            let term = fields.map_or_else(|| self.argument(position), |first| self.heap[first + position]);
            let term = self.resolve(term);
            if !term.is(Tag::Reference) {
                let (table, key) = (index.table(code, position), self.key(term));
                let (mut keyed, general) =
                    (from_on(table.with_key(key), candidate), from_on(table.general(), candidate));
                if let (Aim::Next, [only], []) | (Aim::Next, [], [only]) = (aim, keyed, general) {
                    return Some(Candidate { clause: *only, is_last: true });
                }
                if let Some((inner, &from)) = table.inner(key).zip(keyed.first()) {
                    let found = self.look_up(code, inner, Some(self.field_addresses(term).start), from, aim);
                    keyed = found.map_or(&[], |found| from_on(keyed, found.clause));
                    if let (Some(Candidate { is_last: true, .. }), []) = (found, general) {
                        return found;
                    }
                }
                let first = *keyed.first().into_iter().chain(general.first()).min()?;
                (agreeing, candidate) = (if first == candidate { agreeing } else { 0 }, first);
            }
            agreeing += 1;
            position = if position + 1 == index.positions() { 0 } else { position + 1 };
        }
        Some(Candidate { clause: candidate, is_last: false })
    }

    #[cold]
    fn is_big_pattern(&self, code: &Code, pattern: &Pattern, big: Cell) -> bool {
        pattern.key == Cell::BIG_KEY && code.big_integers[pattern.big_integer as usize] == *self.big_integers.value(big)
    }

    fn argument_key(&mut self, slot: u32) -> Option<Cell> {
        let cell = self.resolve(self.slot(slot));
        (!cell.is(Tag::Reference)).then(|| self.key(cell))
    }

    /// The second half of matching: binds each variable that `inspect` has met to its part of the head.
    #[inline(never)]
    pub(super) fn bind_head(&mut self, code: &Code, clause: ClauseId, next: Pc) -> Pc {
        let (open, clause) = (self.registers.open_arguments, code.clause(clause));
        let cpu = &mut self.processor();
        for pattern in code.patterns(clause).iter().filter(|pattern| open >> pattern.argument & 1 == 1) {
            let cell = cpu.resolve(cpu.slot(pattern.slot));
            match cpu.state(cell) {
                _ if pattern.key == Cell::BIG_KEY => {}
                State::Value if cpu.key(cell) == pattern.key => cpu.load_fields(pattern, cell),
                State::Unbound if pattern.fields == 0 => cpu.bind(cell, pattern.key),
                State::Unbound => {
                    let names = &code.field_names[pattern.first_name as usize..];
                    let value = cpu.outside(|machine| machine.instantiate(pattern, names));
                    cpu.bind(cell, value);
                }
                State::Stuck | State::Unevaluated if pattern.key.is(Tag::Small) => {
                    cpu.machine.tasks.push(Task::unify(cell, pattern.key))
                }
                _ => return self.fail(Failure::Mismatch(next)),
            }
        }
        self.run_agenda(code, next)
    }

    #[inline(always)]
    fn instantiate(&mut self, pattern: &Pattern, names: &[u32]) -> Cell {
        let slots = pattern.field_slots();
        for (slot, &name) in slots.clone().zip(names) {
            let variable = self.new_variable(name);
            self.set_slot(slot, variable);
        }
        let value = match pattern.key {
            Cell::INSERT_KEY => Cell::pointer(Tag::Insert, self.heap.len()),
            header => self.allocate(Tag::Structure, [header]),
        };
        for slot in slots {
            self.heap.push(self.slot(slot));
        }
        value
    }
}

impl Processor<'_> {
    /// Compares a head with the arguments as far as they are evaluated, and puts their parts in the frame.
    #[inline(always)]
    fn inspect(&mut self, code: &Code, patterns: &[Pattern]) -> Fit {
        let (mut open, mut needed) = (0, None);
        for pattern in patterns {
            let cell = self.resolve(self.slot(pattern.slot));
            match self.state(cell) {
                State::Value if cell.is(Tag::Big) && !self.machine.is_big_pattern(code, pattern, cell) => {
                    return Fit::Clash;
                }
                State::Value if self.key(cell) == pattern.key => {
                    self.load_fields(pattern, cell);
                    continue;
                }
                State::Unevaluated => needed = needed.or(Some(cell)),
                State::Stuck if !pattern.key.is_number() => return Fit::Clash,
                State::Unbound | State::Stuck => open |= 1 << pattern.argument,
                State::Value if cell == Cell::ABSENT => {}
                State::Value => return Fit::Clash,
            }
            unrolled(pattern.fields as usize, |field| self.set_slot(pattern.first_field + field as Slot, Cell::ABSENT));
        }
        needed.map_or(Fit::Fits(open), Fit::Needs)
    }

    #[inline(always)]
    fn load_fields(&mut self, pattern: &Pattern, value: Cell) {
        let first = value.address() + usize::from(value.is(Tag::Structure));
        unrolled(pattern.fields as usize, |field| {
            self.set_slot(pattern.first_field + field as Slot, self.cell_at(first + field))
        });
    }
}
