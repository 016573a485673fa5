//! The values for which a `∀` is false.

use tablog_analysis::core::{Formula, Node};
use tablog_syntax::Quantifier;

use super::remainder::Frame;
use super::render::{Renderer, WorkingOut};
use crate::code::listing::{Job, Listing};
use crate::code::{ClauseId, Origin};
use crate::instruction::Instruction;
use crate::machine;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// The quantifier, with its formula.
    pub formula: String,
    /// Its variables, and their values.
    pub bindings: Vec<(String, String)>,
}

/// Of the frames under the current one, so many are looked at.
const MOST_CALLERS: usize = 1_000;

impl<'a> Renderer<'a> {
    /// The values that the quantifiers around the current frame have come to, the outermost first.
    pub fn listed_values(&mut self) -> Vec<(String, String)> {
        let mut values = Vec::new();
        for (listing, frame) in self.callers().collect::<Vec<_>>().into_iter().rev() {
            let (Job::Loop(each), Instruction::Call { entry, arguments }) =
                (&listing.job, self.code.instructions[frame.pc as usize])
            else {
                continue;
            };
            let variables =
                self.code.entered_at(entry).map_or(&[][..], |body| self.code.procedure(body).listed_variables());
            for (variable, &operand) in variables.iter().zip(self.code.operands(arguments)) {
                let name = listing.statement.tree.variables().get(*variable as usize).filter(|&name| name != "_");
                if let Some(name) = name.filter(|_| each.listed.contains(variable)) {
                    let value = self.term(self.machine.operand_in(frame.base, operand));
                    values.push((name.to_string(), self.print(value)));
                }
            }
        }
        values
    }

    /// The frames of listings under the current one, each with the instruction that it waits at.
    fn callers(&self) -> impl Iterator<Item = (&'a Listing, machine::Frame)> {
        let (code, machine) = (self.code, &*self.machine);
        let caller = move |frame: &machine::Frame| {
            let link = machine.link(frame.base);
            link.caller.map(|caller| machine::Frame { pc: link.site_of(caller), ..caller })
        };
        std::iter::successors(caller(&machine.current_frame()), caller).take(MOST_CALLERS).filter_map(move |frame| {
            let origin = &code.procedure_of(code.body(code.sites.get(&frame.pc)?).clause).origin;
            if let Origin::Listing(listing) = origin { Some((&**listing, frame)) } else { None }
        })
    }

    /// `None` unless the step that the machine has just taken is the end of the refutation of a `∀`.
    pub fn counterexample(mut self, clause: ClauseId) -> Option<Counterexample> {
        let (code, current) = (self.code, self.machine.current_frame());
        let Origin::Listing(listing) = &code.procedure_of(clause).origin else { return None };
        let binder = listing.statement.tree.kind(listing.binder);
        if listing.job != Job::Witness || !matches!(binder, Node::Formula(Formula::Quantified(Quantifier::All, _))) {
            return None;
        }
        // In a listing, it is only one of many.
        if self.callers().any(|(listing, _)| listing.job != Job::Witness) {
            return None;
        }
        self.working_out = WorkingOut::Arithmetic;
        let (negation, site) = (self.current_call(code.clause(clause).procedure), &code.sites[&(current.pc - 1)]);
        let formula = self.forms.not(negation);
        let bindings = self.witness(listing, Frame { base: current.base, body: code.body(site), site });
        Some(Counterexample { formula: self.print(formula), bindings })
    }
}
