//! What a run that a limit has stopped keeps doing, from a sample of its next steps.

use rustc_hash::FxHashMap;
use tablog_analysis::StatementId;

use super::TraceOptions;
use super::names::Names;
use super::render::Renderer;
use crate::cell::Cell;
use crate::code::ClauseId;
use crate::run::{Event, Run};

const SAMPLED_WORK: u64 = 500;
const CALLS_SHOWN: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recurrence {
    /// The assertion that is used most.
    pub assertion: StatementId,
    /// Calls that it was used for, one after the other.
    pub calls: Vec<String>,
}

impl Run {
    pub(crate) fn recurrence(&mut self) -> Option<Recurrence> {
        self.lift_limits();
        let options = TraceOptions { row_size: 16, list_length: 4, ..TraceOptions::default() };
        let mut names = Names::default();
        if let Some(recurrence) = self.recurring_table(&mut names, &options) {
            return Some(recurrence);
        }
        let mut uses: FxHashMap<ClauseId, (usize, Vec<String>)> = FxHashMap::default();
        let end = self.work + SAMPLED_WORK;
        while self.work < end {
            let clause = match self.advance(1) {
                Event::Used(clause) => clause,
                Event::Failed | Event::Paused | Event::Blocked { .. } | Event::Looped | Event::Success => continue,
                Event::Undefined(..) => continue,
                Event::Exhausted | Event::Stopped(_) => break,
            };
            if self.compiler.code.clause(clause).source.is_none() {
                continue;
            }
            let (count, calls) = uses.entry(clause).or_default();
            *count += 1;
            if calls.len() < CALLS_SHOWN {
                let procedure = self.compiler.code.clause(clause).procedure;
                let mut renderer = Renderer::new(self, &mut names, &options);
                let call = renderer.current_call(procedure);
                calls.push(renderer.print(call));
            }
        }
        // Of those that are used about as often, a recursive one is the most telling.
        let most = uses.values().map(|(count, _)| *count).max()?;
        let frequent = uses.into_iter().filter(|(_, (count, _))| *count >= CALLS_SHOWN && 2 * count >= most);
        let (clause, (_, calls)) =
            frequent.max_by_key(|&(clause, (count, _))| (self.is_recursive(clause), count, clause))?;
        Some(Recurrence { assertion: self.compiler.code.clause(clause).source?.assertion, calls })
    }

    /// Ever new calls of a tabled procedure, while the goal waits for one of them.
    fn recurring_table(&mut self, names: &mut Names, options: &TraceOptions) -> Option<Recurrence> {
        const NEWEST_TABLES: u64 = 4 * CALLS_SHOWN as u64;
        let is_waiting = self.compiler.code.is_at_table(self.machine.pc);
        let (procedure, _) = self.tables.newest_calls(NEWEST_TABLES).last().filter(|_| is_waiting)?;
        let alike = self.tables.newest_calls(NEWEST_TABLES).filter(|&(other, _)| other == procedure);
        let flat_calls: Vec<Vec<Cell>> = alike.map(|(_, arguments)| arguments.to_vec()).take(CALLS_SHOWN).collect();
        let clauses = self.compiler.code.procedure(procedure).clauses.clone();
        let clause = clauses.rev().max_by_key(|&clause| self.is_recursive(clause))?;
        let assertion = self.compiler.code.clause(clause).source?.assertion;
        let print = |flat: &Vec<Cell>| {
            let mut arguments = Vec::new();
            self.machine.unflatten(flat, &mut arguments, &mut Vec::new());
            let mut renderer = Renderer::new(self, names, options);
            let call = renderer.call(procedure, arguments);
            renderer.print(call)
        };
        (flat_calls.len() == CALLS_SHOWN)
            .then(|| Recurrence { assertion, calls: flat_calls.iter().map(print).collect() })
    }

    /// Whether the clause's assertion has its head's name in it again.
    fn is_recursive(&self, clause: ClauseId) -> bool {
        self.compiler.code.clause(clause).source.is_some_and(|source| {
            let clause = self.compiler.program.core_clause(&source);
            let (tree, head) = (&clause.statement.tree, clause.definition.head);
            tree.nodes().any(|node| node != head && tree.kind(node) == tree.kind(head))
        })
    }
}
