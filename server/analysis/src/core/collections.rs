//! Comprehensions and sets. A comprehension is a local function, as it is lazy, and a set is a list that is sorted.

use tablog_syntax::Collection;

use super::{Builder, Primitive, Term, quantifiers};
use crate::{Logic, NodeId};

pub(super) fn comprehension(
    builder: &mut Builder,
    logic: &Logic,
    collection: Collection,
    variables: &[u32],
    parts: &[NodeId],
) -> NodeId {
    let (bound, children) = quantifiers::bind(builder, logic, variables, parts);
    let comprehension = builder.term(Term::Comprehension(bound), &children);
    let list = builder.local(comprehension);
    match collection {
        Collection::List => list,
        Collection::Set => builder.term(Term::Primitive(Primitive::Set), &[list]),
    }
}

pub(super) fn set(builder: &mut Builder, elements: &[NodeId]) -> NodeId {
    let list = builder.term(Term::List { has_tail: false }, elements);
    if elements.is_empty() { list } else { builder.term(Term::Primitive(Primitive::Set), &[list]) }
}
