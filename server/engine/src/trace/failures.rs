//! What the tracer notes when a branch fails, so that it can say why a goal has no answer.

use super::render::Renderer;
use super::{Inference, Position, Row, Tracer, furthest};
use crate::code::listing::Gap;
use crate::code::{ClauseId, Origin, ProcedureId};
use crate::machine::Failure;

impl Tracer {
    pub(super) fn note_counterexample(&mut self, clause: ClauseId) {
        let choices = self.run.machine.alternatives().len();
        if let Origin::Listing(_) = self.run.compiler.code.procedure_of(clause).origin {
            let found = Renderer::new(&mut self.run, &mut self.names, &self.options).counterexample(clause);
            self.counterexample = found.map(|it| (it, choices)).or(self.counterexample.take());
        }
    }

    pub(super) fn note_undefined(&mut self, procedure: ProcedureId, gap: Option<Gap>) {
        let undefined = Renderer::new(&mut self.run, &mut self.names, &self.options).undefined(procedure, gap);
        let position = self.position();
        // What has just been found undefined inside it is the cause.
        if !undefined.is_secondary || self.undefined.as_ref().is_none_or(|(_, at)| at.number < position.number) {
            self.undefined = Some((undefined, position));
        }
    }

    /// Adds the row that ends a branch at a loop.
    fn cut_loop(&mut self, from: u64) {
        let (number, origin) = (self.row_count(), Some((from, Inference::LoopCheck)));
        let row = Row { number, origin, ..Row::first("false".to_owned()) };
        self.ready.extend(self.is_shown(number).then_some(row));
        self.count_row(from);
    }

    pub(super) fn failed(&mut self) {
        let (failure, position) = (self.run.machine.failure, self.position());
        let next = self.run.machine.row_of_next_alternative().map(Position::from_word);
        self.branch.cut_back(&mut self.run, next.map_or(0, |next| next.depth as usize));
        self.counterexample.take_if(|(_, choices)| self.run.machine.alternatives().len() <= *choices);
        let goes_on_here = next == Some(position);
        let dropped = match failure {
            Failure::Test { .. } | Failure::False if goes_on_here => None,
            Failure::Test { .. } | Failure::False => {
                self.pending.take_if(|pending| pending.position == position && pending.assertion.is_some())
            }
            _ => {
                self.release();
                None
            }
        };
        if let Failure::Loop { .. } = failure {
            self.cut_loop(position.number.into());
        }
        self.failures += 1;
        if failure == Failure::None || !self.furthest.is_passed_at(position) {
            return;
        }
        // The number of a dropped row is used again, but not for the same row.
        let unmatched = Position { number: u32::MAX, ..position };
        let (place, mut dead_end, mut values) =
            (if dropped.is_some() { unmatched } else { position }, None, Vec::new());
        if self.failures >= self.options.first_explained_failure {
            let row = dropped.as_ref().map_or(u64::from(position.number), |dropped| dropped.from);
            let mut renderer = Renderer::new(&mut self.run, &mut self.names, &self.options);
            values = renderer.listed_values();
            dead_end = renderer.dead_end(
                failure,
                row,
                dropped.and_then(|dropped| dropped.assertion),
                self.undefined.as_ref().map(|(undefined, _)| undefined),
            );
        }
        self.furthest.failure = Some(furthest::Failure { position: place, number: self.failures, dead_end, values });
    }
}
