//! Shows the quantifiers, comprehensions and built-in calls that wait, in rows and in answers.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tablog_analysis::Test;
use tablog_analysis::core::Primitive;

use super::TraceOptions;
use super::form::{Form, FormId};
use super::names::Names;
use super::render::{Renderer, WorkingOut};
use crate::cell::{Cell, Tag};
use crate::code::{BuiltIn, Mode, Origin, ProcedureId};
use crate::machine::Waiting;
use crate::run::Run;

impl Run {
    /// Prints the calls among an answer's tests, each in its place. Returns whether one is cut.
    pub(crate) fn print_waiting_calls(
        &mut self,
        tests: &[Waiting],
        printed: &mut [Option<String>],
        names: FxHashMap<Cell, SmolStr>,
    ) -> bool {
        let (mut names, options) = (Names::of_answer(names, &self.output_names), TraceOptions::default());
        let mut renderer = Renderer::new(self, &mut names, &options);
        renderer.working_out = WorkingOut::Arithmetic;
        let mut is_cut = false;
        for (index, &test) in tests.iter().enumerate() {
            let Waiting::Call { procedure, record } = test else { continue };
            renderer.refill();
            let Some(form) = renderer.waiting_call(procedure, record, tests) else { continue };
            let inner = if let Form::Not(inner) = renderer.forms.get(form) { *inner } else { form };
            let takes_in_others = tests.len() > 1 && matches!(renderer.forms.get(inner), Form::Quantified(..));
            let text = renderer.print(form);
            is_cut |= text.contains('…');
            printed[index] = Some(if takes_in_others { format!("({text})") } else { text });
        }
        is_cut
    }
}

impl Renderer<'_> {
    /// `None` for a function whose value another of `all` waits for. That one then shows it, as `{x | …}` shows `[x | …]`.
    pub fn waiting_call(&mut self, procedure: ProcedureId, record: Cell, all: &[Waiting]) -> Option<FormId> {
        let mut arguments = self.machine.fields(record).to_vec();
        let value = self.machine.peek(arguments.pop()?);
        let origin = &self.code.procedure(procedure).origin;
        if value == Cell::TRUE && matches!(origin, Origin::BuiltIn(BuiltIn::Primitive(Primitive::IsInteger))) {
            let term = self.term(arguments[0]);
            return Some(self.forms.call("integer", vec![term]));
        }
        let call = self.call(procedure, arguments);
        match self.code.procedure(procedure).mode {
            Mode::Evaluate if self.is_only_passed_on(value, record, all) => {
                self.in_progress.insert(value, call);
                None
            }
            Mode::Evaluate => {
                let value = self.term(value);
                Some(self.forms.add(Form::Test(Test::Equal, [value, call])))
            }
            mode => Some(self.forms.with_sign(mode == Mode::Prove, call)),
        }
    }

    /// Whether the value is a variable that nothing has shown yet, and that a call after `own` has as an argument.
    fn is_only_passed_on(&self, value: Cell, own: Cell, all: &[Waiting]) -> bool {
        const MOST_LOOKED_AT: usize = 8;
        let records =
            all.iter().filter_map(|test| if let Waiting::Call { record, .. } = test { Some(*record) } else { None });
        let mut later = records.skip_while(|&record| record != own).skip(1).take(MOST_LOOKED_AT);
        let has_it =
            |record: Cell| self.machine.fields(record).iter().rev().skip(1).any(|&it| self.machine.peek(it) == value);
        value.is(Tag::Reference) && !self.is_named(value) && later.any(has_it)
    }
}
