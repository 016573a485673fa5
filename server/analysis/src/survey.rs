//! What the rules and goals need to know of the whole program. It is made on first use, from the previous program's.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_syntax::Name;

use crate::abilities::Abilities;
use crate::clauses::ClauseChanges;
use crate::dependencies::{BrokenHeads, Summaries};
use crate::first_calls::{LeftRecursion, left_recursions};
use crate::rules::Suspects;
use crate::{Program, StatementId};

/// How a program differs from the one that it was made from.
#[derive(Debug, Default)]
pub(crate) struct News {
    pub removed: Vec<StatementId>,
    pub added: Vec<StatementId>,
    /// The names in those statements.
    pub mentioned: Vec<Name>,
    /// With the undeclared names whose first spelling is another.
    pub redeclared: Vec<Name>,
    pub clauses: ClauseChanges,
}

#[derive(Debug, Default)]
pub(crate) struct Survey {
    broken_heads: Arc<BrokenHeads>,
    pub abilities: Abilities,
    pub suspects: Suspects,
    pub summaries: Summaries,
    pub left_recursions: Vec<LeftRecursion>,
}

impl Program {
    pub(crate) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            Arc::new(match &self.last_survey {
                Some((survey, news)) => survey.followed(self, news),
                None => Survey::default().followed(self, &News::of_everything(self)),
            })
        })
    }
}

impl News {
    fn of_everything(program: &Program) -> News {
        let defined: Vec<Name> = program.clauses.names().cloned().collect();
        News {
            added: program.statements().map(|(id, _)| id).collect(),
            mentioned: program.names().chain(&defined).cloned().collect(),
            clauses: ClauseChanges { redefined: defined, reshaped: Vec::new() },
            ..News::default()
        }
    }
}

impl Survey {
    fn followed(&self, program: &Program, news: &News) -> Survey {
        let broken_heads = program.broken_heads().clone();
        let mut changed: FxHashSet<&Name> = news.redeclared.iter().collect();
        changed.extend(differently_broken(&self.broken_heads, program.broken_heads()));

        let summaries = self.summaries.without(outdated_summaries(program, news, &changed));

        let mut abilities = self.abilities.clone();
        let with_other_abilities = abilities.follow(program, changed.iter().copied().chain(&news.clauses.redefined));
        changed.extend(with_other_abilities.into_iter().chain(&news.clauses.reshaped));

        let callers = changed.iter().flat_map(|name| program.mentions.callers(name));
        let statements: BTreeSet<StatementId> = callers.chain(news.added.iter().copied()).collect();
        let mut names: FxHashSet<&Name> = news.mentioned.iter().chain(&news.redeclared).collect();
        // A name that gains a definition turns the heads that it stands in into calls.
        names.extend(news.clauses.reshaped.iter().flat_map(|name| defined_by_callers(program, name)));

        let mut suspects = self.suspects.clone();
        suspects.review_statements(program, &abilities, &news.removed, &statements);
        suspects.review_names(program, &names);
        // Whether a name is closed, or has equations, changes what its callers ask first.
        let called = news.redeclared.iter().chain(&news.clauses.reshaped);
        let callers = called.flat_map(|name| defined_by_callers(program, name));
        // A fact closes no cycle, and there may be very many.
        let added = news.added.iter().filter_map(|&id| program.logic(id));
        let ruled =
            added.filter(|logic| logic.tree.literal(logic.tree.root()).is_none()).flat_map(|logic| logic.heads());
        let edited = callers.chain(&news.redeclared).chain(ruled);
        let left_recursions = left_recursions(program, edited, &self.left_recursions);
        Survey { broken_heads, abilities, suspects, summaries, left_recursions }
    }
}

/// `changed` are the names whose declarations or broken definitions have changed.
fn outdated_summaries<'a>(
    program: &'a Program,
    news: &'a News,
    changed: &FxHashSet<&'a Name>,
) -> impl Iterator<Item = &'a Name> {
    let called = changed.iter().copied().chain(&news.clauses.reshaped);
    let callers = called.flat_map(|name| defined_by_callers(program, name));
    callers.chain(changed.iter().copied()).chain(&news.clauses.redefined)
}

fn defined_by_callers<'a>(program: &'a Program, name: &'a Name) -> impl Iterator<Item = &'a Name> {
    program.mentions.callers(name).filter_map(|id| program.logic(id)).flat_map(|logic| logic.heads())
}

fn differently_broken<'a>(old: &'a BrokenHeads, new: &'a BrokenHeads) -> impl Iterator<Item = &'a Name> {
    let arities = |heads: &'a BrokenHeads, name: &Name| heads.get(name).into_iter().flatten().map(|(arity, _)| arity);
    old.keys().chain(new.keys()).filter(move |name| !arities(old, name).eq(arities(new, name)))
}
