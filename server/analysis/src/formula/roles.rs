//! What each name is to one statement.

use tablog_syntax::{ItemKind, Name, Operators, Span, tokens};

use super::evidence::{self, Evidence};
use crate::formula::resolve::Undeclared;
use crate::{Category, Effect, Logic, NodeId};

/// What a name is to one statement.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Role {
    /// Whether it is a function or predicate that stands somewhere else than as the one name that is defined.
    pub is_called: bool,
    /// Whether it is called, in a statement that defines something by `≡`.
    pub is_called_by_equivalence: bool,
    pub is_defined: bool,
    pub undeclared: Option<Usage>,
    /// If it decides whether a goal is a term, what it was taken to say.
    pub makes_goal_a_term: Option<bool>,
}

/// How one statement uses an undeclared name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Usage {
    pub category: Category,
    /// Whether it stands both in a term and as a formula.
    pub is_mixed: bool,
    pub evidence: Evidence,
}

/// Each name once, with the variables and the built-ins that are spelled as words.
pub(crate) fn names_in_logic(kind: ItemKind, logic: &Logic, text: &str) -> Box<[(Name, Role)]> {
    let tree = &logic.tree;
    let has_equivalence =
        logic.definitions.iter().any(|definition| matches!(definition.effect, Effect::Rewrites { .. }));
    let has_several_heads = logic.heads().zip(logic.heads().skip(1)).any(|(a, b)| a != b);
    let built_in = |spelling: &str| {
        spelling.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| (Name::new(spelling), Role::default()))
    };
    let symbol = |node: NodeId| match tree.kind(node).built_in() {
        Some(spelling) => built_in(spelling),
        None => tree.kind(node).name().map(|name| {
            let is_called = has_several_heads || !logic.is_head(node);
            (
                name.clone(),
                Role { is_called, is_called_by_equivalence: is_called && has_equivalence, ..Role::default() },
            )
        }),
    };
    let variables = tree.variables().iter().map(|variable| (Name::new(variable), Role::default()));
    let sorts = logic.sorts.iter().map(|(_, sort)| (sort.clone(), Role { is_called: true, ..Role::default() }));
    let mut names = distinct(tree.nodes().filter_map(symbol).chain(variables).chain(sorts).collect());
    for head in logic.heads() {
        if let Ok(index) = names.binary_search_by_key(&head, |(name, _)| name) {
            names[index].1.is_defined = true;
        }
    }
    for (name, usage) in usages(kind, logic, text) {
        if let Ok(index) = names.binary_search_by_key(&name, |(name, _)| name) {
            names[index].1.undeclared = Some(usage);
        }
    }
    names
}

/// For a statement with an error.
pub(crate) fn names_in_text(text: &str, span: Span, operators: &Operators) -> Box<[(Name, Role)]> {
    distinct(tokens(text, span, operators).filter_map(|token| Some((token.name()?.clone(), Role::default()))).collect())
}

/// Sorted. Of a name's roles, one that calls it is kept.
fn distinct(mut names: Vec<(Name, Role)>) -> Box<[(Name, Role)]> {
    names.sort_unstable_by(|(a, a_role), (b, b_role)| a.cmp(b).then(b_role.is_called.cmp(&a_role.is_called)));
    names.dedup_by(|(a, _), (b, _)| a == b);
    names.into()
}

fn usages<'a>(kind: ItemKind, logic: &'a Logic, text: &str) -> Vec<(&'a Name, Usage)> {
    if logic.undeclared.is_empty() {
        return Vec::new();
    }
    let evidence = evidence::gatherer(kind, logic, text);
    let usage = |uses: &[&'a Undeclared]| {
        let first = uses[0].taken_for;
        let category = uses.iter().map(|used| used.taken_for).fold(first, Category::with_use);
        let is_mixed = uses.iter().any(|used| used.taken_for.is_formula() != first.is_formula());
        (&uses[0].name, Usage { category, is_mixed, evidence: evidence(uses) })
    };
    let mut uses: Vec<&Undeclared> = logic.undeclared.iter().collect();
    uses.sort_by_key(|&used| &used.name);
    uses.chunk_by(|a, b| a.name == b.name).map(usage).collect()
}

impl Category {
    /// A name that has arguments anywhere is no constant or proposition.
    pub(crate) fn with_use(self, taken_for: Category) -> Category {
        if matches!(taken_for, Category::Function | Category::Predicate) { taken_for } else { self }
    }
}
