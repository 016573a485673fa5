//! Renames a name in every program that shares it, or a variable in its one statement or scope.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use tablog_analysis::{Category, Edit, FileId, Location, Program, StatementId, unqualified};
use tablog_syntax::{Name, Span, is_name, tokens};

use crate::bound_names::{Binder, BoundName, bound_in, unhidden};
use crate::editing::renamed::Renaming;
use crate::navigation::free_in_statement;
use crate::shared_name::SharedName;
use crate::words::{Place, Word, in_program, in_statement, statement_at};

/// The error says why this word has to stay.
pub fn check(program: &Program, word: &Word) -> Result<(), String> {
    let binder = word.bound(program).map(|bound| bound.binder);
    let written = unqualified(&word.name);
    let is_reserved = Category::of_built_in(&written).is_some() || written.as_str() == "∉";
    let is_built_in = is_reserved && binder.is_none() && program.declaration(&word.name).is_none();
    if let Some((module, _)) = program.module_of(&word.name).filter(|&(_, file)| program.is_library(file)) {
        return Err(format!("`{written}` belongs to the library's module `{module}`, which cannot be changed"));
    }
    match written.as_str() {
        "_" => Err("`_` is a new variable each time, and has no name to change".to_owned()),
        name if binder == Some(Binder::BrokenQuantifier) => {
            Err(format!("the scope of `{name}` is not clear until this item's error is mended"))
        }
        name if is_built_in => Err(format!("`{name}` is built in")),
        _ => Ok(()),
    }
}

/// `programs` starts with the one that the word is in. The error says why the new name would change a meaning.
pub fn rename(programs: &[Arc<Program>], word: &Word, spelling: &str) -> Result<Vec<(Place, String)>, String> {
    let (first, spelling) = (&programs[0], spelling.trim());
    check(first, word)?;
    let new = Name::new(spelling);
    let is_operator = new.is_symbolic()
        && !spelling.contains(|c: char| c.is_alphanumeric() || c.is_whitespace() || "()[],.;\"_".contains(c));
    let is_quoted = new.is_quoted()
        && spelling.len() > 1
        && spelling.ends_with('"')
        && !spelling.contains(['\n', '\r'])
        && tokens(spelling, Span::new(0, spelling.len()), first.operators()).count() == 1;
    if spelling.is_empty() || spelling == "_" || !(is_name(spelling) || is_operator || is_quoted) {
        return Err(format!("`{spelling}` is not a name"));
    }
    if Category::of_built_in(&new).is_some() && new != unqualified(&word.name) {
        return Err(format!("`{spelling}` is built in"));
    }

    if new.as_str() == "provided" {
        return Err("`provided` has a meaning of its own in pinned results".to_owned());
    }

    let bound = word.bound(first);
    let is_local = bound.is_some() || word.scope(first).is_some();
    // A quantifier declares its variable itself, but for the sort.
    let is_quantified = bound.as_ref().is_some_and(|bound| bound.binder == Binder::Quantifier);
    let has_sort = [word.name.as_str(), spelling].iter().any(|name| first.sort_of(name).is_some());
    let mut shared = SharedName::new(first, &word.name);
    let names: Vec<Vec<Name>> = programs.iter().map(|program| shared.names_in(program)).collect();
    let mut changes = BTreeMap::new();
    for (program, names) in if is_local { &programs[..1] } else { programs }.iter().zip(&names) {
        let locations = match (&bound, word.scope(first)) {
            (Some(bound), _) => bound_places(program, bound, spelling)?,
            (None, statement @ Some(_)) => free_places(program, &word.name, statement, spelling)?,
            (None, None) => {
                let each = names.iter().map(|name| free_places(program, name, None, spelling));
                each.collect::<Result<Vec<_>, _>>()?.concat()
            }
        };
        if locations.iter().any(|location| program.is_library(location.file)) {
            return Err("the library has this name too, and cannot be changed".to_owned());
        }
        let mut edits: Vec<Edit> =
            locations.into_iter().map(|at| Edit::new(at, apart(program, at, spelling))).collect();
        if is_local && (has_sort || !is_quantified) {
            edits.extend(variable_declaration(programs, &word.name, spelling)?);
        }
        let places = edits.into_iter().map(|edit| (Place::new(program, edit.location), edit.text));
        changes.extend(places.map(|(place, text)| (place.key(), (place, text))));
    }
    let changes: Vec<(Place, String)> = changes.into_values().collect();

    // A file may be edited for the sake of one program, and be read by another.
    for (index, (program, names)) in programs.iter().zip(&names).enumerate() {
        let after = program.edited(&edits_for(program, &changes));
        let names: Vec<(&Name, Name)> = names.iter().map(|old| (old, beside(program, old, &new))).collect();
        let meaning = |program: &Program, name: &Name| (program.category(name), program.declaration(name).is_some());
        let keeps_category = is_local
            || new.is_quoted()
            || word.name.is_quoted()
            || names.iter().all(|(old, new)| meaning(&after, new) == meaning(program, old));
        let names = if is_local { &[][..] } else { &names };
        if !keeps_category || !(Renaming { before: program, after: &after, names }).keeps_meaning() {
            let place = if index == 0 { "where this name stands" } else { "in a file that reads or uses this one" };
            return Err(format!("`{spelling}` would be read as something else {place}"));
        }
    }
    Ok(changes)
}

/// The name that a word has in the program or module that `name` belongs to.
fn beside(program: &Program, name: &Name, word: &Name) -> Name {
    program.own_name(program.module_of(name).map_or(FileId::ROOT, |(_, file)| file), word)
}

/// What a variable that is renamed in one statement needs, to stay a variable and keep its sort in every program.
fn variable_declaration(programs: &[Arc<Program>], old: &Name, spelling: &str) -> Result<Option<Edit>, String> {
    let (first, new) = (&programs[0], Name::new(spelling));
    let path = &first.file(FileId::ROOT).path;
    let reads_it = |program: &&Arc<Program>| {
        program.files().iter().zip(0..).any(|(file, id)| file.path == *path && !program.is_in_module(FileId(id)))
    };
    let programs: Vec<_> = programs.iter().filter(reads_it).collect();
    let sort = first.sort_of(old.as_str());
    if first.category(&new).is_some() && first.sort_of(spelling) != sort {
        let described = |sort: Option<&Name>| {
            sort.map_or("no sort".to_owned(), |sort| {
                format!("the sort `{}`", first.spelling(sort).unwrap_or(sort.as_str()))
            })
        };
        return Err(format!(
            "`{spelling}` has {}, and this variable has {}",
            described(first.sort_of(spelling)),
            described(sort)
        ));
    }
    if programs.iter().any(|program| program.category(&new).is_some_and(|category| category != Category::Variable)) {
        return Err(format!("`{spelling}` has another meaning in a file that reads this one"));
    }
    let is_missing = programs.iter().any(|program| program.category(&new).is_none());
    Ok(is_missing.then(|| first.declare_variable(FileId::ROOT, spelling, sort)))
}

fn edits_for(program: &Program, changes: &[(Place, String)]) -> Vec<Edit> {
    let edit = |(place, text): &(Place, String)| {
        let file = FileId(program.files().iter().position(|file| file.path == place.path)? as u32);
        Some(Edit::new(Location { file, span: place.span }, text))
    };
    changes.iter().filter_map(edit).collect()
}

/// With `statement`, only those in it.
fn free_places(
    program: &Program,
    name: &Name,
    statement: Option<StatementId>,
    spelling: &str,
) -> Result<Vec<Location>, String> {
    let new = beside(program, name, &Name::new(spelling));
    let is_taken = match (statement, program.category(&new)) {
        _ if new == *name => false,
        (Some(statement), Some(Category::Variable)) => !free_in_statement(program, statement, &new).is_empty(),
        _ => unhidden(program, &new, in_program(program, &new)).next().is_some(),
    };
    if is_taken {
        let noun = program.category(&new).map_or("name", Category::noun);
        return Err(format!("`{spelling}` is a {noun} here already, and the two would become one"));
    }
    let places: Vec<Location> = statement.map_or_else(
        || unhidden(program, name, in_program(program, name)).collect(),
        |statement| free_in_statement(program, statement, name),
    );
    if new != *name {
        check_quantifiers(program, name, &places, spelling)?;
    }
    Ok(places)
}

fn bound_places(program: &Program, bound: &BoundName, spelling: &str) -> Result<Vec<Location>, String> {
    let new = Name::new(spelling);
    if !is_name(spelling) {
        return Err(format!("`{spelling}` cannot be the name of a variable"));
    }
    let statement = statement_at(program, bound.scope.span.start).filter(|_| new != bound.name);
    let others = statement.map_or_else(Vec::new, |statement| in_statement(program, statement, &new));
    if others.iter().any(|other| bound.scope.span.covers(other.span)) {
        return Err(format!("`{spelling}` stands in this variable's scope already, and the two would become one"));
    }
    Ok(bound.places.clone())
}

/// Refuses a name that a quantifier binds around one of the places, or whose quantifiers would get a sort.
fn check_quantifiers(program: &Program, old: &Name, places: &[Location], spelling: &str) -> Result<(), String> {
    let new = Name::new(spelling);
    let statements: BTreeSet<_> =
        in_program(program, &new).flat_map(|place| program.statements_around(place)).map(|(id, _)| id).collect();
    let names = statements.into_iter().flat_map(|id| bound_in(program, id));
    let rivals: Vec<BoundName> = names.filter(|it| it.name == new && it.binder == Binder::Quantifier).collect();
    let is_inside = |scope: Location| places.iter().any(|at| at.file == scope.file && scope.span.covers(at.span));
    if rivals.iter().any(|rival| is_inside(rival.scope)) {
        return Err(format!("a quantifier binds `{spelling}` where this name stands, and would capture it"));
    }
    if !rivals.is_empty() && program.sort_of(old.as_str()).is_some() && program.category(&new).is_none() {
        return Err(format!("a quantifier binds `{spelling}` elsewhere, and it would get this variable's sort"));
    }
    Ok(())
}

/// The new name, with a space on each side where it would run into its neighbour: `a++b` becomes `a plus b`.
fn apart(program: &Program, Location { file, span }: Location, spelling: &str) -> String {
    let rope = program.file(file).source.rope();
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let space = |neighbour: Option<char>| {
        let merges = neighbour
            .is_some_and(|c| !c.is_whitespace() && !"()[],.;\"".contains(c) && is_letter(c) == is_name(spelling));
        if merges && !spelling.starts_with('"') { " " } else { "" }
    };
    let before = rope.byte_to_char(span.start as usize).checked_sub(1).and_then(|at| rope.get_char(at));
    [space(before), spelling, space(rope.get_char(rope.byte_to_char(span.end as usize)))].concat()
}
