//! The values for which a `∀` is false.

use tablog_analysis::core::{Formula, Node};
use tablog_syntax::Quantifier;

use super::remainder::Frame;
use super::render::{Renderer, WorkingOut};
use crate::code::listing::Job;
use crate::code::{ClauseId, Origin};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// The quantifier, with its formula.
    pub formula: String,
    /// Its variables, and their values.
    pub bindings: Vec<(String, String)>,
}

impl Renderer<'_> {
    /// `None` unless the step that the machine has just taken is the end of the refutation of a `∀`.
    pub fn counterexample(mut self, clause: ClauseId) -> Option<Counterexample> {
        let (code, current) = (self.code, self.machine.current_frame());
        let Origin::Listing(listing) = &code.procedure_of(clause).origin else { return None };
        let binder = listing.statement.tree.kind(listing.binder);
        if listing.job != Job::Witness || !matches!(binder, Node::Formula(Formula::Quantified(Quantifier::All, _))) {
            return None;
        }
        self.working_out = WorkingOut::Arithmetic;
        let (negation, site) = (self.current_call(code.clause(clause).procedure), &code.sites[&(current.pc - 1)]);
        let formula = self.forms.not(negation);
        let bindings = self.witness(listing, Frame { base: current.base, body: code.body(site), site });
        Some(Counterexample { formula: self.print(formula), bindings })
    }
}
