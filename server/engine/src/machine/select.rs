//! Choosing a clause and matching its head by looking at each in turn: for long procedures, and for rare cases.

use super::agenda::Task;
use super::store::State;
use super::{Exit, Failure, Machine};
use crate::cell::{Cell, Tag};
use crate::code::{Clause, ClauseId, Code, FIRST_ARGUMENT, Pattern, Pc};
use crate::index::Index;

enum Fit {
    Clash,
    /// The first call that stands where the head has a constructor.
    Needs(Cell),
    /// With the bits of the arguments in which a variable must be bound.
    Fits(u64),
}

impl Machine {
    #[inline(never)]
    pub(super) fn select(&mut self, code: &Code, mut id: ClauseId) -> Result<Pc, Exit> {
        if self.frame < self.protected {
            self.move_frame(code, code.procedure_of(id).arity);
        }
        loop {
            let mut clause = code.clause(id);
            if clause.is_indexed {
                let Some(candidate) = self.candidate(code, clause, id) else { break };
                (id, clause) = (candidate, code.clause(candidate));
            }
            self.size_frame(clause.frame_size);
            match self.inspect(code.patterns(clause)) {
                Fit::Clash => {}
                // This is outside the clause's attempt, so later clauses see the value too.
                Fit::Needs(call) => return Ok(self.force(code, call, clause.entry)),
                Fit::Fits(open) => {
                    let Some(body) = clause.body else {
                        self.pc = clause.entry;
                        return Err(Exit::NeedsBody(id));
                    };
                    self.begin_clause(code, id, clause, open);
                    return Ok(body - Pc::from(open != 0));
                }
            }
            if clause.is_last {
                break;
            }
            id += 1;
        }
        Ok(self.fail(Failure::NoFit(code.clause(id).procedure)))
    }

    #[inline(always)]
    fn begin_clause(&mut self, code: &Code, id: ClauseId, clause: &Clause, open: u64) {
        let is_settled_already = clause.is_plain_equation && open == 0;
        let has_rival = !is_settled_already && !clause.is_last;
        let alternative =
            if has_rival { self.candidate(code, clause, id + 1).map(|next| code.clause(next).entry) } else { None };
        match (clause.mark, alternative) {
            (Some(mark), _) => self.processor().begin_attempt(mark, alternative),
            (None, Some(alternative)) => self.push_choice(alternative),
            (None, None) => {}
        }
        self.open_arguments = open;
    }

    /// Compares a head with the arguments as far as they are evaluated, and puts their parts in the frame.
    #[inline(always)]
    fn inspect(&mut self, patterns: &[Pattern]) -> Fit {
        let (mut open, mut needed) = (0, None);
        for pattern in patterns {
            let cell = self.resolve(self.slot(pattern.slot));
            if self.key(cell) == pattern.key {
                self.load_fields(pattern, cell);
                continue;
            }
            match self.state(cell) {
                State::Unevaluated => needed = needed.or(Some(cell)),
                State::Stuck if !pattern.key.is_number() => return Fit::Clash,
                State::Unbound | State::Stuck => open |= 1 << pattern.argument,
                State::Value if cell == Cell::ABSENT => {}
                State::Value => return Fit::Clash,
            }
            for field in 0..pattern.fields {
                self.set_slot(pattern.first_field + field, Cell::ABSENT);
            }
        }
        needed.map_or(Fit::Fits(open), Fit::Needs)
    }

    #[inline(always)]
    fn load_fields(&mut self, pattern: &Pattern, value: Cell) {
        let to = self.frame + pattern.first_field as usize;
        if value.is(Tag::Insert) {
            self.stack[to..to + 2].copy_from_slice(&self.heap[value.address()..value.address() + 2]);
            return;
        }
        for offset in 0..pattern.fields as usize {
            self.stack[to + offset] = self.heap[value.address() + 1 + offset];
        }
    }

    /// The first clause from `from` on that no constructor in the arguments is known to rule out.
    #[inline(never)]
    fn candidate(&mut self, code: &Code, sibling: &Clause, from: ClauseId) -> Option<ClauseId> {
        let procedure = code.procedure(sibling.procedure);
        let Some(index) = &procedure.index else {
            let mut may_fit = |pattern: &Pattern| {
                let is_argument = pattern.slot < FIRST_ARGUMENT + procedure.arity as u32;
                !is_argument || self.argument_key(pattern.slot).is_none_or(|key| key == pattern.key)
            };
            return (from..procedure.clauses.end).find(|&id| code.patterns(code.clause(id)).iter().all(&mut may_fit));
        };
        let first = self.frame + FIRST_ARGUMENT as usize;
        let candidate = self.look_up(code, index, &|machine, position| machine.stack[first + position], from)?;
        procedure.clauses.contains(&candidate).then_some(candidate)
    }

    /// Each position in turn skips ahead, until all agree.
    fn look_up(
        &mut self,
        code: &Code,
        index: &Index,
        term_at: &dyn Fn(&Machine, usize) -> Cell,
        from: ClauseId,
    ) -> Option<ClauseId> {
        let (mut candidate, mut agreeing) = (from, 0);
        for position in (0..index.positions()).cycle() {
            let term = self.resolve(term_at(self, position));
            let mut first = candidate;
            if !term.is(Tag::Reference) {
                let (table, key, fields) = (index.table(code, position), self.key(term), self.field_addresses(term));
                let mut keyed = table.first_with(key, candidate);
                if let Some((inner, from)) = table.inner(key).zip(keyed) {
                    let found = self.look_up(code, inner, &|machine, field| machine.heap[fields.start + field], from);
                    keyed = found.and_then(|found| table.first_with(key, found));
                }
                first = keyed.into_iter().chain(table.first_general(candidate)).min()?;
            }
            agreeing = if first == candidate { agreeing + 1 } else { 1 };
            candidate = first;
            if agreeing == index.positions() {
                break;
            }
        }
        Some(candidate)
    }

    fn argument_key(&mut self, slot: u32) -> Option<Cell> {
        let cell = self.resolve(self.slot(slot));
        (!cell.is(Tag::Reference)).then(|| self.key(cell))
    }

    /// The second half of matching: binds each variable that `inspect` has met to its part of the head.
    #[inline(never)]
    pub(super) fn bind_head(&mut self, code: &Code, clause: ClauseId, next: Pc) -> Pc {
        let (open, clause) = (self.open_arguments, code.clause(clause));
        for pattern in code.patterns(clause).iter().filter(|pattern| open >> pattern.argument & 1 == 1) {
            let cell = self.resolve(self.slot(pattern.slot));
            match self.state(cell) {
                _ if pattern.key == Cell::BIG_KEY => {}
                State::Value if self.key(cell) == pattern.key => self.load_fields(pattern, cell),
                State::Unbound => {
                    let value = self.instantiate(pattern, &code.field_names[pattern.first_name as usize..]);
                    self.bind(cell, value);
                }
                State::Stuck | State::Unevaluated if pattern.key.is(Tag::Small) => {
                    self.tasks.push(Task::unify(cell, pattern.key))
                }
                _ => return self.fail(Failure::Mismatch(next)),
            }
        }
        self.run_woken_tests(code, next)
    }

    #[inline(always)]
    fn instantiate(&mut self, pattern: &Pattern, names: &[u32]) -> Cell {
        if pattern.fields == 0 {
            return pattern.key;
        }
        let slots = pattern.first_field..pattern.first_field + pattern.fields;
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
