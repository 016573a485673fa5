//! What the machine does for quantifiers and comprehensions, beyond calls and attempts.
//!
//! `∀x: p(x)` may be proved by proving `p(x)` of a new variable, if that assumes nothing of it. So the variable is *rigid*: to
//! bind it fails, as it would for a Skolem constant. But unlike a constant it differs from no other term, so an equation that is
//! passed over for it still might fit.

mod answers;

use super::memory::scan::Sought;
use super::solving::agenda::{Task, TaskKind};
use super::store::Headers;
use super::{Exit, Failure, Machine};
use crate::cell::{Cell, Tag};
use crate::code::{Code, Mode, Pc, Slot};
use crate::instruction::{Operand, Operands, Operation};

impl Machine {
    /// Returns where to go on, which is `next` unless it jumps.
    #[inline(never)]
    pub(super) fn perform_listing(&mut self, code: &Code, operation: &Operation, next: Pc) -> Result<Pc, Exit> {
        let jump_if = |condition: bool, to: Pc| if condition { to } else { next };
        Ok(match *operation {
            Operation::IfRange { list, range, first_field, otherwise } => {
                let list = self.resolved(list);
                let is_range = self.is_call(list) && self.header(list).id() == range;
                if let (true, &[low, high]) = (is_range, self.fields(list)) {
                    self.set_slots(first_field, [low, high]);
                }
                jump_if(!is_range, otherwise)
            }
            Operation::IfValue { term, to } => jump_if(!self.resolved(term).is(Tag::Reference), to),
            Operation::UnlessPending { term, to } => {
                let term = self.resolved(term);
                jump_if(!self.is_pending(term), to)
            }
            Operation::CountGuesses(to) => {
                self.set_slot(to, Cell::count(self.branch.guesses.into()));
                next
            }
            Operation::IfNormal { term, to } => {
                let term = self.resolved(term);
                jump_if(!term.points_into_heap() || self.is_plain(term, Cell::EMPTY_LIST), to)
            }
            Operation::Normalize(term) => {
                let term = self.resolved(term);
                self.begin_agenda(code, Task::normalize(term), next)
            }
            Operation::Guess => {
                self.note_guess(self.choices.len() - 1);
                next
            }
            Operation::GuessAgain(mark) => {
                self.note_further_proofs(mark);
                next
            }
            Operation::IfGround { terms, to } => jump_if(self.variables_in(&self.cells_of(code, terms)).is_empty(), to),
            Operation::Settle { mark, allows_guesses } => self.settle(code, mark, allows_guesses, next),
            Operation::UnlessGuessed(to) => jump_if(!std::mem::take(&mut self.registers.has_guessed), to),
            Operation::MakeRigid(slot) => {
                self.mark_variable(Task::new(TaskKind::Rigid, self.slot(slot), Cell::count(self.clocks.epoch)));
                next
            }
            Operation::RefuseRigid(term) => {
                let term = self.resolved(term);
                let rigid = self.tasks_waiting_for(term).find(|task| task.kind == TaskKind::Rigid);
                rigid.map_or(next, |task| self.begin_agenda(code, task, next))
            }
            Operation::AssumesNothing { mark, variables, outer } => {
                match self.assumes_nothing(code, mark, variables, outer) {
                    true => next,
                    false => self.fail(Failure::None),
                }
            }
            Operation::Suspend { procedure, on, blocker } => {
                let variables = self.variables_in(&self.cells_of(code, on));
                if variables.is_empty() { next } else { self.suspend_call(code, procedure, &variables, blocker) }
            }
            Operation::Ask(request) => return Err(Exit::Ask(request)),
        })
    }

    fn resolved(&mut self, operand: Operand) -> Cell {
        self.resolve(self.operand_in(self.stack.frame, operand))
    }

    fn cells_of(&self, code: &Code, operands: Operands) -> Vec<Cell> {
        code.operands(operands).iter().map(|&operand| self.operand_in(self.stack.frame, operand)).collect()
    }

    /// With those in calls that are not evaluated.
    pub(super) fn variables_in(&mut self, terms: &[Cell]) -> Vec<Cell> {
        let mut variables = Vec::new();
        for &term in terms.iter().filter(|term| term.points_into_heap()) {
            let found = self.scan(term, true, Sought::All);
            variables.extend(found.variables.iter().map(|&(variable, _)| variable));
            self.scanner.recycle(found);
        }
        variables
    }

    /// For the resolved limits of a range. `None` unless they are integers.
    #[inline(never)]
    pub(super) fn are_in_order(&self, low: Cell, high: Cell) -> Option<bool> {
        let integers = &self.big_integers;
        (low.is_number() && (high.is_number() || high == Cell::ENDLESS))
            .then(|| high == Cell::ENDLESS || integers.value(low) <= integers.value(high))
    }

    fn settle(&mut self, code: &Code, mark: Slot, allows_guesses: bool, next: Pc) -> Pc {
        let is_settled = self.processor().is_settled(mark);
        if is_settled && (allows_guesses || self.is_without_guesses(mark)) {
            self.processor().end_attempt(code, mark);
            return next;
        }
        self.registers.has_guessed = is_settled;
        // There may be no end of other ways, and each would bind something too.
        let own = self.slot(mark).as_count() as usize + 1;
        if self.choices.len() > own {
            self.cut(own);
        }
        self.fail(Failure::None)
    }

    /// For an attempt with an alternative, whose choice point has the count from before.
    fn is_without_guesses(&self, mark: Slot) -> bool {
        let own = self.choices.get(self.slot(mark).as_count() as usize);
        own.is_some_and(|own| own.frame == self.stack.frame && own.branch.guesses == self.branch.guesses)
    }

    fn assumes_nothing(&mut self, code: &Code, mark: Slot, variables: Operands, outer: Operands) -> bool {
        let mut outside = self.cells_of(code, outer);
        outside.extend(self.tasks_waiting_since(self.slot(mark + 1).address()).flat_map(|task| [task.a, task.b]));
        let (variables, met) = (self.cells_of(code, variables), self.variables_in(&outside));
        self.is_without_guesses(mark) && variables.into_iter().all(|variable| !met.contains(&self.peek(variable)))
    }

    /// Performs [`TaskKind::Rigid`]. The equations that are being chosen may yet fit, so to take a later one is a guess.
    pub(super) fn refuse_to_bind(&mut self, code: &Code, task: Task) {
        self.keep_evaluations_from_lasting();
        for choice in self.choices.iter_mut().rev().take_while(|choice| choice.epoch > task.b.as_count()) {
            if code.entered_at(choice.pc).is_some_and(|procedure| code.procedure(procedure).mode == Mode::Evaluate) {
                // No attempt is settled by it either, so that the other side of a `∨` is still tried.
                (choice.branch.guesses, choice.branch.oldest_bound) = (choice.branch.guesses.wrapping_add(1), 0);
            }
        }
    }
}
