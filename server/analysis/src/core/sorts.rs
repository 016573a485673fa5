//! Sorts. After `declare var d : die`, a statement with `d` has the condition `die(d)`. If a quantifier or a comprehension binds
//! `d`, then that has it.

use tablog_syntax::Name;

use super::{Builder, Formula, Sort, Term};
use crate::{Kind, Logic};

/// Adds the conditions of some of the statement's variables.
pub(super) fn lower(builder: &mut Builder, logic: &Logic, is_wanted: impl Fn(u32) -> bool) -> Box<[Sort]> {
    let outside = builder.span;
    let sort = |&(variable, ref predicate): &(u32, Name)| {
        let first_use = logic.tree.nodes().find(|&node| *logic.tree.kind(node) == Kind::Variable(variable));
        builder.span = logic.tree.span(first_use.unwrap_or(logic.tree.root()));
        let argument = builder.term(Term::Variable(variable), &[]);
        Sort { variable, condition: builder.formula(Formula::Atom(predicate.clone()), &[argument]) }
    };
    let sorts = logic.sorts.iter().filter(|(variable, _)| is_wanted(*variable)).map(sort).collect();
    builder.span = outside;
    sorts
}
