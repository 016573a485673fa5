//! The conditions of sorted variables, in a row.

use super::form::FormId;
use super::render::{Renderer, Scope};
use crate::cell::Cell;
use crate::code::{Body, Place};

impl Renderer<'_> {
    /// Those that a frame has still to prove: the ones before its other conditions, or else the ones after them.
    pub fn sorts_left(&mut self, scope: &Scope, base: usize, body: &Body, place: Place, early: bool) -> Vec<FormId> {
        let first = match place {
            Place::Sort { index, is_early } if is_early == early => index + 1,
            Place::Start | Place::Sort { is_early: true, .. } => 0,
            _ if early => return Vec::new(),
            _ => 0,
        };
        let mut forms = Vec::new();
        for sort in &body.sorts[first..] {
            if (self.machine.operand_in(base, sort.is_early) == Cell::TRUE) == early {
                let argument = self.term(scope.variables[&sort.variable]);
                forms.push(self.atom(&sort.predicate, vec![argument]));
            }
        }
        forms
    }
}
