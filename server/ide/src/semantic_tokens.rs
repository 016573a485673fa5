//! What each name is, for colouring. Only the declarations tell, so no grammar can.

use std::collections::HashMap;

use tablog_analysis::{Category, FileId, Location, Polarity, Program};
use tablog_syntax::{Placed, Span, TokenKind, tokens};

use crate::bound_names::{Binder, bound_in};
use crate::words::{meaning_at, name_of_node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub span: Span,
    pub class: Class,
    pub role: Role,
    /// Of the atom that it names.
    pub polarity: Option<Polarity>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name(Category),
    Operator,
    Keyword,
    Number,
    Quoted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Use,
    Declaration,
    Head,
    BuiltIn,
}

/// For the blocks of the first file that meet a range, in order.
pub fn semantic_tokens(program: &Program, range: Span) -> Vec<SemanticToken> {
    let source = &program.file(FileId::ROOT).source;
    let blocks = source
        .blocks()
        .get(source.block_at(range.start as usize)..=source.block_at(range.end as usize))
        .unwrap_or_default();
    let mut all: Vec<SemanticToken> = blocks.iter().flat_map(|placed| in_block(program, placed)).collect();
    all.retain(|token| range.start < token.span.end && token.span.start <= range.end);
    all.sort_by_key(|token| token.span);
    all
}

fn in_block(program: &Program, placed: &Placed) -> Vec<SemanticToken> {
    let text = placed.block.text();
    let (heads, polarities) = marks(program, placed);
    let quantified = quantified(program, placed);
    let declared = placed.block.declarations().iter().flat_map(|declaration| &declaration.names).filter_map(|word| {
        Some(SemanticToken {
            span: word.span.shifted(placed.start),
            class: Class::Name(program.category(program.resolved(&word.name))?),
            role: Role::Declaration,
            polarity: None,
        })
    });
    let in_code =
        placed.block.formula_spans().flat_map(|span| tokens(text, span, program.operators())).filter_map(|token| {
            let span = token.span.shifted(placed.start);
            let role = if heads.binary_search(&span.start).is_ok() { Role::Head } else { Role::Use };
            let (class, role) = match &token.kind {
                _ if quantified.contains_key(&span.start) => (Class::Name(Category::Variable), quantified[&span.start]),
                TokenKind::Word(name) if name.is_quoted() => (Class::Quoted, role),
                TokenKind::Word(name) if name.as_str() == "_" => (Class::Name(Category::Variable), role),
                TokenKind::Word(name) => {
                    match program.category(&meaning_at(program, Location { file: FileId::ROOT, span }, name)) {
                        Some(category) => (Class::Name(category), role),
                        None if program.operators().get(name).is_some() => (Class::Operator, role),
                        None => (Class::Name(Category::of_built_in(name)?), Role::BuiltIn),
                    }
                }
                TokenKind::Connective(_) | TokenKind::Keyword => (Class::Keyword, role),
                TokenKind::Integer => (Class::Number, role),
                TokenKind::Comment | TokenKind::Other(_) => return None,
            };
            Some(SemanticToken { span, class, role, polarity: polarities.get(&span.start).copied() })
        });
    declared.chain(in_code).collect()
}

/// Where the variables of the block's quantifiers start.
fn quantified(program: &Program, placed: &Placed) -> HashMap<u32, Role> {
    let statements = program.statements_near(Span { start: placed.start, end: placed.start });
    let names = statements.flat_map(|(id, _)| bound_in(program, id)).filter(|it| it.binder != Binder::Comprehension);
    let roles = || std::iter::once(Role::Declaration).chain(std::iter::repeat(Role::Use));
    names.flat_map(|bound| bound.places.into_iter().map(|place| place.span.start).zip(roles())).collect()
}

/// Where the names of the block's heads start, and those of its atoms with their polarities.
fn marks(program: &Program, placed: &Placed) -> (Vec<u32>, HashMap<u32, Polarity>) {
    let (mut heads, mut polarities) = (Vec::new(), HashMap::new());
    for (id, statement) in program.statements_near(Span { start: placed.start, end: placed.start }) {
        let Some(logic) = program.logic(id) else { continue };
        heads.extend(logic.definitions.iter().map(|definition| name_of_node(program, id, definition.head).span.start));
        polarities.extend(
            logic
                .tree
                .atom_polarities(statement.kind)
                .into_iter()
                .map(|(atom, polarity)| (name_of_node(program, id, atom).span.start, polarity)),
        );
    }
    heads.sort_unstable();
    (heads, polarities)
}
