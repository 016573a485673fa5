//! What all the questions about one program share.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use smol_str::SmolStr;
use tablog_analysis::{Goal, Program, StatementId};

use crate::clausify::{self, Clausified, TooLarge};
use crate::contested::Signatures;
use crate::interpreter::Memory;
use crate::rule::InputClause;
use crate::task::{Budget, Spent};
use crate::terms::{SymbolId, Terms};

pub(crate) struct Reasoner {
    pub program: Arc<Program>,
    pub goal: Option<Goal>,
    /// Those that no quantifier or comprehension binds, each with its name if an answer shows it.
    pub goal_variables: BTreeMap<u32, Option<SmolStr>>,
    pub terms: Terms,
    pub contested: Signatures,
    pub memory: Memory,
    /// Whether witnesses are shown as the variables that they stand for.
    pub speaks_generally: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Theory {
    pub rules: Vec<Arc<InputClause>>,
    /// Whether a statement was too large to take.
    pub lacks_a_statement: bool,
    /// Whether a quantifier is left to the interpreter, though its truth may differ from model to model.
    pub is_weakened: bool,
    /// The goal's variables that stand for some value, each with the predicate that says which.
    pub picks: BTreeMap<u32, SymbolId>,
    /// Whether some rule is not [plain](crate::rule::Clause::is_plain).
    pub computes: bool,
}

impl Theory {
    pub fn add(&mut self, statement: Result<Clausified, TooLarge>) {
        self.lacks_a_statement |= statement.is_err();
        let Clausified { rules, is_weakened, picks } = statement.unwrap_or_default();
        self.is_weakened |= is_weakened;
        self.picks.extend(picks);
        for rule in rules {
            self.computes |= !rule.clause.is_plain();
            self.rules.push(Arc::new(rule));
        }
    }
}

impl Reasoner {
    pub fn new(program: Arc<Program>, goal: Option<Goal>) -> Reasoner {
        let (terms, contested, memory) = Default::default();
        let mut goal_variables = BTreeMap::new();
        if let Some(core) = goal.as_ref().and_then(|goal| goal.core(&program)) {
            let name = |variable: u32| (variable, Some(core.tree.variables()[variable as usize].clone()));
            goal_variables.extend(core.tree.variables_in(core.tree.root()).into_iter().map(|it| (it, None)));
            goal_variables.extend(core.shown_variables().into_iter().map(name));
        }
        Reasoner { program, goal, goal_variables, terms, contested, memory, speaks_generally: false }
    }

    pub async fn theory(&mut self, assertions: &BTreeSet<StatementId>, budget: &Budget) -> Result<Theory, Spent> {
        let mut theory = Theory::default();
        for &assertion in assertions {
            let before = theory.rules.len();
            theory.add(clausify::assertion(&self.program, &mut self.terms, assertion));
            budget.spend(theory.rules[before..].iter().map(|rule| 4 * rule.clause.size()).sum()).await?;
        }
        Ok(theory)
    }

    pub fn is_closed(&self, predicate: SymbolId) -> bool {
        self.terms.signature(predicate).is_some_and(|(name, _)| self.program.is_closed(name))
    }
}
