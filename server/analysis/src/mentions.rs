//! Which statements mention each name, and how.

use rustc_hash::FxHashMap;
use tablog_syntax::{ItemKind, Name, Operators, Span, tokens};

use crate::index::{Change, Delta, Entry, Lists};
use crate::inferred::{Usage, usages};
use crate::{Effect, Kind, Logic, NodeId, StatementId};

pub(crate) type Mentions = Lists<Name, Mention>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    pub statement: StatementId,
    pub role: Role,
}

/// What a name is to one statement.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Role {
    /// Whether it is a function or predicate that stands somewhere else than as the one name that is defined.
    pub is_called: bool,
    /// Whether it is called, in a statement that defines something by `≡`.
    pub is_called_by_equivalence: bool,
    pub undeclared: Option<Usage>,
}

impl Entry for Mention {
    fn statement(&self) -> StatementId {
        self.statement
    }
}

impl Mentions {
    /// Returns the names whose mentions have changed.
    pub fn follow(&mut self, delta: &Delta) -> Vec<Name> {
        let mut changes: FxHashMap<&Name, Change<Mention>> = FxHashMap::default();
        for &(id, statement) in &delta.removed {
            statement.names.iter().for_each(|(name, _)| changes.entry(name).or_default().removed.push(id));
        }
        for &(id, statement) in &delta.added {
            for (name, role) in &statement.names {
                changes.entry(name).or_default().added.push(Mention { statement: id, role: *role });
            }
        }
        let names = changes.keys().map(|&name| name.clone()).collect();
        self.update(changes);
        names
    }

    pub fn callers(&self, name: &Name) -> impl Iterator<Item = StatementId> {
        self.get(name).iter().filter(|mention| mention.role.is_called).map(|mention| mention.statement)
    }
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
    let symbol = |node: NodeId| match tree.kind(node) {
        Kind::Arithmetic(operation) => built_in(operation.spelling()),
        Kind::Test(test) => built_in(test.spelling()),
        kind => kind.name().map(|name| {
            let is_called = has_several_heads || !logic.is_head(node);
            (name.clone(), Role { is_called, is_called_by_equivalence: is_called && has_equivalence, undeclared: None })
        }),
    };
    let variables = tree.variables().iter().map(|variable| (Name::new(variable), Role::default()));
    let sorts = logic.sorts.iter().map(|(_, sort)| (sort.clone(), Role { is_called: true, ..Role::default() }));
    let mut names = distinct(tree.nodes().filter_map(symbol).chain(variables).chain(sorts).collect());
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
