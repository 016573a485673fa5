//! Checks a goal that is given apart from any file.

use tablog_syntax::{Name, read_goal};

use super::undeclared_symbol;
use crate::program::clashes;
use crate::program::inferred::InferredSymbol;
use crate::{Diagnostic, FileId, Goal, Location, Logic, Program, Statement, StatementId};

impl Program {
    /// Reads a goal with this program's declarations. The diagnostics' spans count in [`Goal::source`].
    pub fn read_goal(&self, text: &str) -> (Goal, Vec<Diagnostic>) {
        let (block, item) = read_goal(text, self.operators());
        let statement = self.read_statement(item, block.text());
        let (is_sound, mut diagnostics) = match &statement.logic {
            Err(fault) => {
                let location = Location { file: FileId::ROOT, span: fault.span };
                (false, vec![Diagnostic::error(fault.code, location, &fault.message)])
            }
            Ok(logic) => self.check_names(&statement, logic, block.text()),
        };
        // They would point into the file.
        diagnostics.iter_mut().for_each(|diagnostic| diagnostic.related.clear());
        (Goal::apart(block, statement, is_sound), diagnostics)
    }

    fn check_names(&self, goal: &Statement, logic: &Logic, text: &str) -> (bool, Vec<Diagnostic>) {
        let known = |name: &Name| {
            self.inferred.symbols.get(name).map(|symbol| (symbol.category, symbol.first_use.locate(self)))
        };
        if let Some(clash) = clashes::find(logic, text, |span| Location { file: FileId::ROOT, span }, known) {
            return (false, vec![clash]);
        }
        let own = goal.names.iter().filter_map(|(name, role)| {
            InferredSymbol::new(name, std::iter::once((StatementId::APART, role.undeclared?)), |_| goal)
        });
        // The program's own warning covers its names, but one that the goal means as a variable needs saying again.
        let is_news =
            |symbol: &InferredSymbol| !self.inferred.symbols.contains_key(&symbol.name) || symbol.is_likely_variable;
        let mut own: Vec<InferredSymbol> = own.filter(is_news).collect();
        own.sort_by_key(|symbol| symbol.first_use);
        (true, undeclared_symbol::report_all(self, logic, &own))
    }
}
