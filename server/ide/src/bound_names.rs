//! The names that a quantifier or a comprehension binds. Each is a variable of its own there, whatever it is elsewhere.

use std::collections::{BTreeMap, HashSet};

use tablog_analysis::{FileId, Kind, Location, NodeId, Program, StatementId, Tree, unqualified};
use tablog_syntax::{Name, Span, Token, TokenKind, is_quantifier, tokens};

use crate::words::{Word, statement_at};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoundName {
    pub name: Name,
    pub binder: Binder,
    /// The quantifier or the comprehension.
    pub scope: Location,
    /// In the order of the text. A quantifier names its variable at the first.
    pub places: Vec<Location>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Quantifier,
    /// A quantifier in a statement that has an error, whose scope is taken to be all the rest.
    BrokenQuantifier,
    /// Its variables are declared like any other.
    Comprehension,
}

impl Word {
    pub fn bound(&self, program: &Program) -> Option<BoundName> {
        let here = Location { file: FileId::ROOT, span: self.span };
        let names = bound_in(program, statement_at(program, self.span.start)?);
        names.into_iter().find(|bound| bound.places.contains(&here))
    }
}

pub(crate) fn bound_in(program: &Program, id: StatementId) -> Vec<BoundName> {
    let Some(logic) = program.statement(id).logic() else { return bound_in_broken(program, id) };
    let tree = &logic.tree;
    let mut names: BTreeMap<(NodeId, u32), BoundName> = BTreeMap::new();
    for (node, variable, binder) in occurrences(tree) {
        let Some(binder) = binder else { continue };
        let new = || BoundName {
            name: Name::new(&tree.variables()[variable as usize]),
            binder: if tree.kind(binder).is_formula() { Binder::Quantifier } else { Binder::Comprehension },
            scope: program.locate_node(id, binder),
            places: Vec::new(),
        };
        names.entry((binder, variable)).or_insert_with(new).places.push(program.locate_node(id, node));
    }
    // The range of `∀x, y ∈ u` is in the tree twice.
    for bound in names.values_mut() {
        bound.places.sort_unstable();
        bound.places.dedup();
    }
    names.into_values().collect()
}

/// Each node that is a variable, with that, and with the quantifier or comprehension that binds it there.
pub(crate) fn occurrences(tree: &Tree) -> impl Iterator<Item = (NodeId, u32, Option<NodeId>)> {
    let bound = tree.bound_variables().into_iter();
    let bound: HashSet<(NodeId, u32)> =
        bound.flat_map(|(binder, variables)| variables.into_iter().map(move |it| (binder, it))).collect();
    tree.nodes().filter_map(move |node| {
        let &Kind::Variable(variable) = tree.kind(node) else { return None };
        let mut around = tree.path_up(node).take_while(|_| !bound.is_empty()).map(|(parent, _)| parent);
        Some((node, variable, around.find(|&parent| bound.contains(&(parent, variable)))))
    })
}

/// Goes by the names right after each quantifier, as in `∀x, y`.
fn bound_in_broken(program: &Program, id: StatementId) -> Vec<BoundName> {
    let (text, body) = (program.block(id).text(), program.statement(id).body);
    let mut names: BTreeMap<Name, BoundName> = BTreeMap::new();
    let (mut quantifier, mut expects_name): (Option<Span>, bool) = (None, false);
    for token in tokens(text, body, program.operators()) {
        match &token {
            _ if is_quantifier(&token, text) => (quantifier, expects_name) = (Some(token.span), true),
            Token { kind: TokenKind::Other(','), .. } if !expects_name => expects_name = true,
            Token { kind: TokenKind::Word(name), .. } => {
                quantifier = quantifier.filter(|_| std::mem::take(&mut expects_name));
                if let Some(start) = quantifier {
                    let (binder, scope) = (Binder::BrokenQuantifier, program.locate(id, start.to(body)));
                    let bound = BoundName { name: name.clone(), binder, scope, places: Vec::new() };
                    names.entry(name.clone()).or_insert(bound);
                }
                names.get_mut(name).into_iter().for_each(|bound| bound.places.push(program.locate(id, token.span)));
            }
            _ => quantifier = None,
        }
    }
    names.into_values().collect()
}

/// Those of a name's places where no quantifier hides it. A quantifier's variable takes its sort from the declaration of its
/// name, so a name with a sort is never hidden.
pub(crate) fn unhidden<'a>(
    program: &'a Program,
    name: &'a Name,
    places: impl IntoIterator<Item = Location> + 'a,
) -> impl Iterator<Item = Location> + 'a {
    let has_sort = program.sort_of(name.as_str()).is_some();
    let mut unquantified = unquantified(program, name);
    places.into_iter().filter(move |&place| has_sort || unquantified(place))
}

/// Tells whether no quantifier binds a name at a place. Where that is in doubt, none does.
pub(crate) fn unquantified<'a>(program: &'a Program, name: &'a Name) -> impl FnMut(Location) -> bool + 'a {
    let (mut seen, mut quantified) = (HashSet::new(), HashSet::new());
    move |place| {
        for (id, _) in program.statements_around(place).filter(|&(id, _)| seen.insert(id)) {
            let names = bound_in(program, id).into_iter();
            let named = names.filter(|bound| bound.binder == Binder::Quantifier && bound.name == unqualified(name));
            quantified.extend(named.flat_map(|bound| bound.places));
        }
        !quantified.contains(&place)
    }
}
