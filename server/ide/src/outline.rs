//! The symbols of a document.

use tablog_analysis::{Category, FileId, Program, StatementId};
use tablog_syntax::{ItemKind, Name, Span};

use crate::text::{counted, shortened};
use crate::words::name_of_node;

const LONGEST_GOAL: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    pub detail: String,
    /// `None` for a goal.
    pub category: Option<Category>,
    pub span: Span,
    pub name_span: Span,
}

/// A run of assertions that define one function or predicate.
struct Group<'a> {
    name: &'a Name,
    arity: usize,
    last: StatementId,
    assertions: u64,
    entry: usize,
}

/// In the order of the first file: its goals, what it defines, and what it declares but does not define.
pub fn outline(program: &Program) -> Vec<Entry> {
    let mut entries = Vec::new();
    // The groups that the previous assertion belongs to.
    let mut open: Vec<Group> = Vec::new();
    for (id, statement) in program.statements().filter(|(id, _)| id.file == FileId::ROOT) {
        let span = program.locate(id, statement.span).span;
        if statement.kind == ItemKind::Goal {
            let name = format!(";? {}", shortened(&program.goal(id).text(), LONGEST_GOAL)).trim_end().to_owned();
            entries.push(Entry { name, detail: String::new(), category: None, span, name_span: span });
        }
        // A broken assertion does not split the group that it stands in.
        let Some(logic) = program.logic(id) else { continue };
        for definition in &logic.definitions {
            let (Some(name), arity) =
                (logic.tree.kind(definition.head).name(), logic.tree.children(definition.head).len())
            else {
                continue;
            };
            let position =
                open.iter().position(|group| group.name == name && group.arity == arity).unwrap_or_else(|| {
                    open.push(Group { name, arity, last: id, assertions: 1, entry: entries.len() });
                    let name_span = name_of_node(program, id, definition.head).span;
                    entries.push(Entry {
                        name: spelling(program, name),
                        detail: String::new(),
                        category: program.category(name),
                        span,
                        name_span,
                    });
                    open.len() - 1
                });
            let group = &mut open[position];
            group.assertions += u64::from(std::mem::replace(&mut group.last, id) != id);
            let entry = &mut entries[group.entry];
            (entry.span.end, entry.detail) = (
                span.end,
                format!("{}, {}", counted(arity as u64, "argument"), counted(group.assertions, "assertion")),
            );
        }
        open.retain(|group| group.last == id);
    }

    let is_undefined =
        |name: &Name| program.arities(name).is_empty() && program.category(name) != Some(Category::Variable);
    for (name, location) in program
        .declared_words()
        .filter(|&(name, at)| at.file == FileId::ROOT && program.declaration(name) == Some(at) && is_undefined(name))
    {
        let (category, span) = (program.category(name), location.span);
        entries.push(Entry {
            name: spelling(program, name),
            detail: category.map_or("", Category::noun).to_owned(),
            category,
            span,
            name_span: span,
        });
    }
    entries.sort_by_key(|entry| entry.span.start);
    entries
}

fn spelling(program: &Program, name: &Name) -> String {
    program.spelling(name).unwrap_or(name.as_str()).to_owned()
}

/// Whether the letters of a query come in a name in this order, in any case.
pub fn matches(query: &str, name: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}
