//! Definition, declaration, references and highlights.

use std::sync::Arc;

use tablog_analysis::{Clause, FileId, Location, Program, StatementId};
use tablog_syntax::{Name, Span};

use crate::bound_names::{Binder, BoundName, unhidden, unquantified};
use crate::shared_name::SharedName;
use crate::words::{Place, Word, in_file, in_program, in_statement, name_of_node, word_at};

/// The heads that define the name under the cursor, or else its declaration or first use. On a `read` or a `use`, the file.
pub fn definitions(program: &Program, offset: u32) -> Vec<Location> {
    let is_here = |read: &Location| read.file == FileId::ROOT && read.span.contains(offset);
    if let Some(&(_, file)) = program.reads().iter().find(|(read, _)| is_here(read)) {
        return vec![Location { file, span: Span::default() }];
    }
    let Some(word) = word_at(program, offset) else { return Vec::new() };
    let heads: Vec<Location> = clauses_of(program, &word)
        .map(|clause| name_of_node(program, clause.assertion, clause.definition.head))
        .collect();
    if heads.is_empty() { declaration_of(program, &word).into_iter().collect() } else { heads }
}

/// Those of the word's arity, or of every arity if that is not known or has none.
pub(crate) fn clauses_of<'a>(program: &'a Program, word: &Word) -> impl Iterator<Item = &'a Clause> + use<'a> {
    let is_negated_membership = word.name.as_str() == "∉" && program.declaration(&word.name).is_none();
    let membership = Name::new("∈");
    let name = if is_negated_membership { program.resolved(&membership) } else { &word.name };
    let arity = word.arity(program).filter(|&arity| !program.clauses(name, arity).is_empty());
    let arities = if word.bound(program).is_some() { &[] } else { program.arities(name) };
    let fitting = arities.iter().filter(move |(other, _)| arity.is_none_or(|arity| arity == *other));
    fitting.flat_map(|(_, clauses)| clauses)
}

pub fn declaration(program: &Program, offset: u32) -> Option<Location> {
    declaration_of(program, &word_at(program, offset)?)
}

fn declaration_of(program: &Program, word: &Word) -> Option<Location> {
    let name = &word.name;
    match word.bound(program) {
        Some(bound) => declaration_of_bound(program, &bound),
        None => program
            .declaration(name)
            .or_else(|| program.category(name).and_then(|_| unhidden(program, name, in_program(program, name)).next())),
    }
}

fn declaration_of_bound(program: &Program, bound: &BoundName) -> Option<Location> {
    match bound.binder {
        Binder::Comprehension => program.declaration(&bound.name),
        Binder::Quantifier | Binder::BrokenQuantifier => bound.places.first().copied(),
    }
}

/// The places of a variable that nothing binds.
pub(crate) fn free_in_statement(program: &Program, statement: StatementId, name: &Name) -> Vec<Location> {
    let mut is_free = unquantified(program, name);
    in_statement(program, statement, name).into_iter().filter(|&place| is_free(place)).collect()
}

/// `programs` starts with the one that the word is in, and has all those that share the name with it.
pub fn references(programs: &[Arc<Program>], word: &Word, with_declarations: bool) -> Vec<Place> {
    let first = &programs[0];
    if let Some(bound) = word.bound(first) {
        let declaration = declaration_of_bound(first, &bound);
        let uses = bound.places.into_iter().filter(|&place| Some(place) != declaration);
        let locations = declaration.filter(|_| with_declarations).into_iter().chain(uses);
        return locations.map(|location| Place::new(first, location)).collect();
    }
    if let Some(statement) = word.scope(first) {
        let declaration = first.declaration(&word.name).filter(|_| with_declarations);
        return declaration
            .into_iter()
            .chain(free_in_statement(first, statement, &word.name))
            .map(|location| Place::new(first, location))
            .collect();
    }
    let (mut places, mut shared) = (Vec::new(), SharedName::new(first, &word.name));
    for program in programs {
        for name in shared.names_in(program) {
            let declared = program.declared_words().filter(|(other, _)| **other == name).map(|(_, location)| location);
            let declarations: Vec<Location> = declared.chain(program.declaration(&name)).collect();
            let locations = unhidden(program, &name, in_program(program, &name))
                .filter(|location| with_declarations || !declarations.contains(location));
            places.extend(locations.map(|location| Place::new(program, location)));
        }
    }
    // Each file's places are in order already, which a stable sort makes use of.
    places.sort_by(|a, b| (&a.path, a.span).cmp(&(&b.path, b.span)));
    places.dedup_by(|a, b| a.span == b.span && a.path == b.path);
    places
}

/// Each place of the name in the first file, and whether it defines the name there.
pub fn highlights(program: &Program, offset: u32) -> Vec<(Span, bool)> {
    let Some(word) = word_at(program, offset).filter(|word| word.name.as_str() != "_") else { return Vec::new() };
    if let Some(bound) = word.bound(program) {
        let declaration = declaration_of_bound(program, &bound);
        return bound.places.into_iter().map(|place| (place.span, Some(place) == declaration)).collect();
    }
    let clauses = program.arities(&word.name).iter().flat_map(|(_, clauses)| clauses);
    let mut heads: Vec<Location> =
        clauses.map(|clause| name_of_node(program, clause.assertion, clause.definition.head)).collect();
    heads.sort_unstable();
    let locations = match word.scope(program) {
        Some(statement) => free_in_statement(program, statement, &word.name),
        None => unhidden(program, &word.name, in_file(program, FileId::ROOT, &word.name)).collect(),
    };
    locations.into_iter().map(|location| (location.span, heads.binary_search(&location).is_ok())).collect()
}
