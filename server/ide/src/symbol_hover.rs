//! The hover of a name: what it is, and what the program says about it.

use tablog_analysis::{
    BuiltIn, Category, Clause, Effect, FileId, Location, Program, StatementId, Tabling, unqualified,
};
use tablog_syntax::{Fixity, Name, Operator, Span, lines, on_one_line};

use crate::bound_names::Binder;
use crate::markup::{Markup, WIDTH};
use crate::text::{counted, file_name, shortened};
use crate::words::word_at;

const MOST_ASSERTIONS: usize = 6;
const MOST_COMMENT_LINES: usize = 8;
const MOST_NAMES: usize = 40;

/// Adds nothing, and returns `None`, if there is no name that there is something to say about.
pub fn hover(program: &Program, offset: u32, markup: &mut Markup) -> Option<Span> {
    if let Some(span) = module(program, offset, markup) {
        return Some(span);
    }
    let word = word_at(program, offset).filter(|word| word.span.contains(offset))?;
    let (name, arity) = (&word.name, word.arity(program));
    if word.bound(program).is_some_and(|bound| bound.binder != Binder::Comprehension) {
        markup.paragraph().code(&program.text(Location { file: FileId::ROOT, span: word.span })).words(" · ");
        markup.strong(Category::Variable.noun()).words(". A quantifier binds it, and it needs no declaration.");
        sort(program, &unqualified(name), markup);
        return Some(word.span);
    }
    if name.as_str() == "∉" && program.category(name).is_none() {
        markup.paragraph().code("∉").words(" is built in: ").code("x ∉ u").words(" is ").code("¬(x ∈ u)").words(".");
        return Some(word.span);
    }
    let is_membership = unqualified(name).as_str() == "∈" && !program.is_built_in_membership(name);
    let Some(category) = program.category(name).or(is_membership.then_some(Category::Predicate)) else {
        let meaning = BuiltIn::named(name).map(|it| it.documentation).filter(|it| !it.is_empty())?;
        markup.paragraph().code(name.as_str()).words(" is built in: ").words(meaning);
        return Some(word.span);
    };

    let defined = program.arities(name).iter().filter(|(other, _)| arity.is_none_or(|arity| arity == *other));
    let mut groups: Vec<(Option<usize>, &[Clause])> =
        defined.map(|(arity, clauses)| (Some(*arity), &clauses[..])).collect();
    groups.extend(groups.is_empty().then_some((arity, &[][..])));
    for (arity, clauses) in groups {
        markup.paragraph().code(program.spelling(name).unwrap_or(name.as_str())).words(" · ").strong(category.noun());
        if let Some(arity) = arity.filter(|&arity| arity > 0) {
            markup.words(&format!(" of {}", counted(arity as u64, "argument")));
        }
        markup.words(&program.operators().get(name).map_or_else(String::new, |operator| form(operator, category)));
        match program.module_of(name) {
            Some((module, _)) => markup.words(", from the module ").code(module).words(". "),
            None if program.declaration(name).is_none() && !is_membership => markup.words(", not declared. "),
            None => markup.words(". "),
        };
        markup.words(nature(program, name, category, arity, clauses));
        strategy(program, name, markup);
        assertions(program, clauses, markup);
    }
    Some(word.span)
}

/// On the name after `use`: the module's opening comment, and what the program gets from it.
fn module(program: &Program, offset: u32, markup: &mut Markup) -> Option<Span> {
    let is_here = |used: &Location| used.file == FileId::ROOT && used.span.contains(offset);
    let &(used, file) = program.reads().iter().find(|(used, file)| is_here(used) && program.is_in_module(*file))?;
    markup.paragraph().code(&file_name(program, file)?).words(" · ").strong("module");
    markup.words(if program.is_library(file) { " of the library." } else { "." });
    let opening = program.file(file).source.blocks().first().into_iter().flat_map(|it| lines(it.block.text()));
    let comment =
        opening.map(|(_, line)| line.trim()).take_while(|line| line.starts_with(';') && !line.starts_with(";?"));
    comment.take(MOST_COMMENT_LINES).for_each(|line| _ = markup.words(" ").words(line.trim_start_matches([';', ' '])));

    let given = program.names().filter(|name| program.module_of(name).is_some_and(|(_, home)| home == file));
    let mut given: Vec<&str> = given.filter_map(|name| program.spelling(name)).collect();
    given.sort_unstable();
    for (index, name) in given.iter().take(MOST_NAMES).enumerate() {
        if index == 0 { markup.paragraph().words("It gives ") } else { markup.words(", ") }.code(name);
    }
    if !given.is_empty() {
        markup.words(if given.len() > MOST_NAMES { " and more." } else { "." });
    }
    Some(used.span)
}

fn strategy(program: &Program, name: &Name, markup: &mut Markup) {
    if let Some(Tabling { depth }) = program.tabling(name) {
        markup.words(" It is tabled: each call is searched once, and its answers are kept.");
        markup.words(&depth.map_or_else(String::new, |depth| format!(" Calls are generalised below depth {depth}.")));
    }
    sort(program, name, markup);
}

fn sort(program: &Program, name: &Name, markup: &mut Markup) {
    if let Some(sort) = program.sort_of(name.as_str()) {
        markup.words(" Its sort is ").code(program.spelling(sort).unwrap_or(sort.as_str()));
        markup.words(", which is a condition wherever it is used.");
    }
}

fn form(Operator { fixity, power }: Operator, category: Category) -> String {
    let place = match fixity {
        Fixity::Unary => "before its operand",
        Fixity::Postfix => "after its operand",
        Fixity::Left => "infix, grouping to the left",
        Fixity::Right => "infix, grouping to the right",
        Fixity::Relation => "infix",
    };
    if category.is_formula() { format!(", written {place}") } else { format!(", written {place}, with power {power}") }
}

fn nature(
    program: &Program,
    name: &Name,
    category: Category,
    arity: Option<usize>,
    clauses: &[Clause],
) -> &'static str {
    let can_be =
        |truth: bool| !clauses.is_empty() && arity.is_some_and(|arity| !program.can_never_be(name, arity, truth));
    match (category, clauses.first().map(|clause| clause.definition.effect)) {
        (Category::Variable, _) => "It stands for any term, and is a different one in each assertion and goal.",
        (_, Some(Effect::Equals(_))) => "It is defined by equations.",
        (Category::Constant | Category::Function, _) => {
            "It is a constructor: it has no equation, and stands for itself."
        }
        _ if program.is_closed(name) => "It is closed: it is false wherever it cannot be proved.",
        _ => match (can_be(true), can_be(false)) {
            (true, true) => "It can be proved and refuted.",
            (true, false) => "It can be proved, but never refuted.",
            (false, true) => "It can be refuted, but never proved.",
            (false, false) => "It can be neither proved nor refuted.",
        },
    }
}

fn assertions(program: &Program, clauses: &[Clause], markup: &mut Markup) {
    let mut ids: Vec<StatementId> = clauses.iter().map(|clause| clause.assertion).collect();
    ids.dedup();
    let Some(&first) = ids.first() else { return };
    let written = |&id: &StatementId| {
        shortened(&(on_one_line(program.statement(id).body.text(program.block(id).text())) + "."), WIDTH).into_owned()
    };
    let mut shown = comment_above(program, first);
    shown.extend(ids.iter().take(MOST_ASSERTIONS).map(written));
    shown.extend((ids.len() > MOST_ASSERTIONS).then(|| format!("; and {} more", ids.len() - MOST_ASSERTIONS)));
    markup.block("tablog", &shown);
}

/// The one above a name's first assertion.
pub(crate) fn comment_of(program: &Program, name: &Name) -> Vec<String> {
    program.arities(name).first().map_or_else(Vec::new, |(_, clauses)| comment_above(program, clauses[0].assertion))
}

/// The comment lines right above a statement, with their `;`.
pub(crate) fn comment_above(program: &Program, id: StatementId) -> Vec<String> {
    let before = &program.block(id).text()[..program.statement(id).span.start as usize];
    let above: Vec<&str> = lines(before.trim_end_matches([' ', '\t'])).map(|(_, line)| line.trim()).collect();
    let comments = above.iter().rev().take_while(|line| line.starts_with(';')).count();
    let words = above[above.len() - comments..].iter().filter(|line| !line.starts_with("; allow "));
    words.take(MOST_COMMENT_LINES).map(|&line| line.to_owned()).collect()
}
