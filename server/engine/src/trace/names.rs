//! Gives each variable of a derivation a name of its own, when a row first shows it.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};
use tablog_analysis::{Category, Program};
use tablog_syntax::Name;

use crate::cell::Cell;
use crate::code::{Mode, ProcedureId};
use crate::run::Run;

#[derive(Clone, Default)]
pub(super) struct Names {
    taken: FxHashSet<SmolStr>,
    /// The last number that was put after each stem.
    counters: FxHashMap<SmolStr, u64>,
    /// If this is set, new names are kept here, and the run does not learn them.
    pub passing: Option<FxHashMap<Cell, SmolStr>>,
    /// Whether new ones are `_1`, `_2`, as in an answer.
    pub are_numbered: bool,
}

impl Names {
    /// To go on with an answer that has named these variables.
    pub fn of_answer(names: FxHashMap<Cell, SmolStr>, outputs: &[SmolStr]) -> Names {
        let taken = names.values().chain(outputs).cloned().collect();
        Names { taken, passing: Some(names), are_numbered: true, ..Names::default() }
    }

    pub fn for_one_row(&self) -> Names {
        Names { passing: Some(FxHashMap::default()), ..self.clone() }
    }

    /// Names the outputs of a machine that is about to search a tabled procedure.
    pub fn name_outputs(&mut self, run: &mut Run, procedure: ProcedureId) {
        let has_value = run.compiler.code.procedure(procedure).mode == Mode::Evaluate;
        run.output_names.clear();
        for index in 0..run.machine.outputs.len() - usize::from(has_value) {
            let name = self.fresh(&"x".into(), &run.compiler.program);
            run.machine
                .rename_variable(run.machine.outputs[index], run.compiler.symbols.unique_variable_id(name.clone()));
            run.output_names.push(name);
        }
        run.output_names.extend(has_value.then(|| "value".into()));
    }

    /// The variable's name in its assertion, with a number if that is taken.
    pub fn fresh(&mut self, wanted: &SmolStr, program: &Program) -> SmolStr {
        if wanted != "_" && self.taken.insert(wanted.clone()) {
            return wanted.clone();
        }
        let stem = wanted.trim_end_matches(|c: char| c.is_ascii_digit());
        let counter = self.counters.entry(stem.into()).or_default();
        loop {
            *counter += 1;
            let name = format_smolstr!("{stem}{counter}");
            let is_free = program.category(&Name::new(&name)).is_none_or(|category| category == Category::Variable);
            if is_free && self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
