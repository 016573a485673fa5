//! All that is shown at one row.

use std::sync::Arc;

use tablog_analysis::StatementId;
use tablog_syntax::Name;

use super::ancestry::Use;
use super::cursor::Cursor;
use crate::Answer;
use crate::code::ClauseId;
use crate::trace::render::Renderer;
use crate::trace::{Position, Row};

const MOST_ANCESTORS: usize = 200;
const MOST_ALTERNATIVES: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop {
    pub row: Row,
    /// 0 for the goal, 1 for what it needs, and so on.
    pub depth: u32,
    pub answer: Option<Answer>,
    /// The variables of the row's assertion, with their values.
    pub variables: Vec<(String, String)>,
    pub waiting: Vec<String>,
    /// The uses of assertions that are under way, the row's own first. Far ones are left out.
    pub ancestors: Vec<Ancestor>,
    /// The next to be tried comes first. Far ones are left out.
    pub alternatives: Vec<Alternative>,
    pub alternative_count: usize,
    /// What tells its step from all others, if it has one that can be failed.
    pub(super) serial: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ancestor {
    pub row: u64,
    pub name: Name,
    /// `None` for a look-up in a table.
    pub assertion: Option<StatementId>,
}

/// A place that backtracking would go back to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub row: u64,
    /// The next assertion to try. Without one it is a table's next answer, or another case of a `∨`, an `if` or a test.
    pub assertion: Option<StatementId>,
    pub is_table: bool,
}

impl Stop {
    pub(super) fn of(row: Row) -> Stop {
        let (answer, variables, waiting, ancestors, alternatives) = Default::default();
        Stop { row, depth: 0, answer, variables, waiting, ancestors, alternatives, alternative_count: 0, serial: None }
    }
}

impl Cursor {
    /// For the step that the machine has just taken. It changes nothing that a later row shows.
    pub(super) fn stop_at_use(&mut self, clause: ClauseId) -> Stop {
        let tracer = &mut self.tracer;
        let origin = tracer.pending.as_ref().map(|pending| pending.from).zip(tracer.rule_of(clause));
        let (number, assertion) = (tracer.row_count(), tracer.pending.as_ref().and_then(|pending| pending.assertion));
        let mut names = tracer.names.for_one_row();
        let rendered = Renderer::new(&mut tracer.run, &mut names, &tracer.options).remainder();
        let mut renderer = Renderer::new(&mut tracer.run, &mut names, &tracer.options);
        let (variables, waiting) = (renderer.clause_variables(), renderer.printed_waiting_tests());
        let row = Row { number, origin, assertion, goal: rendered.goal, output: rendered.output };
        Stop { variables, waiting, ..self.stop_under(row, self.ancestry.newest()) }
    }

    pub(super) fn stop_at_loop(&self, row: Row, from: Position) -> Stop {
        let stop = self.stop_under(row, self.ancestry.at(from));
        Stop { depth: stop.depth + 1, ..stop }
    }

    pub(super) fn stop_at_answer(&mut self, row: Row) -> Stop {
        let (answer, used) = (self.tracer.run.answer(), self.ancestry.newest().filter(|used| used.row == row.number));
        Stop { waiting: answer.provided.clone(), answer: Some(answer), ..self.stop_under(row, used) }
    }

    fn stop_under(&self, row: Row, used: Option<&Arc<Use>>) -> Stop {
        let (compiler, machine) = (&self.tracer.run.compiler, &self.tracer.run.machine);
        let assertion_of = |clause: ClauseId| compiler.code.clause(clause).source.map(|source| source.assertion);
        let ancestor = |used: &Arc<Use>| {
            let name = compiler.code.procedure_of(used.clause).name()?.clone();
            Some(Ancestor { row: used.row, name, assertion: assertion_of(used.clause) })
        };
        let alternatives = machine.alternatives().take(MOST_ALTERNATIVES).map(|(row, pc)| Alternative {
            row: Position::from_word(row).number.into(),
            assertion: compiler.clause_at(pc).and_then(assertion_of),
            is_table: compiler.code.is_at_table(pc),
        });
        Stop {
            depth: used.map_or(0, |used| used.depth),
            ancestors: used.into_iter().flat_map(Use::line).take(MOST_ANCESTORS).filter_map(ancestor).collect(),
            alternatives: alternatives.collect(),
            alternative_count: machine.alternatives().len(),
            ..Stop::of(row)
        }
    }
}
