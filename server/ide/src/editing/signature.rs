//! Signature help. A function or predicate has no parameter names, so its comment or its most general head gives them.

use std::ops::Range;

use tablog_analysis::{BuiltIn, Clause, FileId, Kind, LibraryModule, NodeId, Program, StatementId};
use tablog_syntax::{Name, Span, Token, TokenKind, is_name, on_one_line, tokens};

use crate::symbol_hover::comment_above;
use crate::text::shortened;

const MOST_HEADS_COMPARED: usize = 20;
const LONGEST_PARAMETER: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    /// Ranges of bytes in the label.
    pub parameters: Vec<Range<usize>>,
    pub comment: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Help {
    pub signatures: Vec<Signature>,
    pub active_signature: usize,
    pub active_parameter: usize,
}

pub fn help(program: &Program, offset: u32) -> Option<Help> {
    let source = &program.file(FileId::ROOT).source;
    let placed = source.blocks().get(source.block_at(offset as usize))?;
    let (text, end) = (placed.block.text(), offset - placed.start);
    let statements =
        program.statements_near(Span { start: offset, end: offset }).map(|(_, statement)| statement.body.start);
    let start = statements.filter(|&start| start <= end).last()?;

    // The brackets that are open, each with the name before it and the commas in it so far.
    let mut open: Vec<(Option<Name>, usize)> = Vec::new();
    let mut previous: Option<Token> = None;
    for token in tokens(text, Span { start, end }, program.operators()) {
        match (&token.kind, open.last_mut()) {
            (TokenKind::Other('('), _) => open.push((
                previous.as_ref().and_then(Token::name).filter(|name| program.operators().get(name).is_none()).cloned(),
                0,
            )),
            (TokenKind::Other('['), _) => open.push((None, 0)),
            (TokenKind::Other(')' | ']'), _) => _ = open.pop(),
            (TokenKind::Other(','), Some((_, commas))) => *commas += 1,
            (TokenKind::Other('.'), _) => open.clear(),
            _ => {}
        }
        previous = Some(token);
    }
    let (signatures, commas) = open
        .into_iter()
        .rev()
        .find_map(|(name, commas)| Some((signatures_at(program, &name?), commas)).filter(|(all, _)| !all.is_empty()))?;
    let active_signature =
        signatures.iter().position(|signature| signature.parameters.len() > commas).unwrap_or(signatures.len() - 1);
    Some(Help { signatures, active_signature, active_parameter: commas })
}

/// A name of the library has its signature before its `use` is there.
fn signatures_at(program: &Program, word: &Name) -> Vec<Signature> {
    let in_library = LibraryModule::with(word).filter(|_| program.declaration(word).is_none());
    match (signatures_of(program, program.resolved(word)), in_library) {
        (own, Some((module, name))) if own.is_empty() => signatures_of(module.user(), name),
        (own, _) => own,
    }
}

/// One for each arity, the least first.
pub(crate) fn signatures_of(program: &Program, name: &Name) -> Vec<Signature> {
    let built_in = BuiltIn::named(name).filter(|it| it.is_call() && program.category(name).is_none());
    let built_in = built_in.map(|it| it.parameters.iter().map(|&parameter| parameter.to_owned()).collect());
    let spelling = program.spelling(name).unwrap_or(name.as_str());
    let defined = program.arities(name).iter().map(|(arity, clauses)| {
        let mut comment = comment_above(program, clauses[0].assertion);
        let named = parameters_in(&comment, spelling).filter(|named| named.len() == *arity);
        comment.extend(program.module_of(name).map(|(module, _)| format!("; From the module `{module}`.")));
        Signature { comment, ..signature(spelling, named.unwrap_or_else(|| parameters(program, clauses))) }
    });
    let mut all: Vec<Signature> = defined.chain(built_in.map(|parameters| signature(spelling, parameters))).collect();
    all.sort_by_key(|signature| signature.parameters.len());
    all
}

/// Those of a comment that starts with a call in backquotes.
fn parameters_in(comment: &[String], spelling: &str) -> Option<Vec<String>> {
    let call = comment.first()?.trim_start_matches([';', ' ']).strip_prefix('`')?.strip_prefix(spelling)?;
    let (parameters, _) = call.strip_prefix('(')?.split_once(")`")?;
    parameters.split(',').map(|it| is_name(it.trim()).then(|| it.trim().to_owned())).collect()
}

fn parameters(program: &Program, clauses: &[Clause]) -> Vec<String> {
    let has_variable = |clause: &Clause, argument: NodeId| {
        program.tree(clause).subtree(argument).any(|node| matches!(program.tree(clause).kind(node), Kind::Variable(_)))
    };
    let arguments = |clause: &Clause| program.tree(clause).children(clause.definition.head);
    let generality =
        |clause: &&Clause| arguments(clause).iter().filter(|&&argument| has_variable(clause, argument)).count();
    let best = clauses.iter().take(MOST_HEADS_COMPARED).rev().max_by_key(generality);
    let written = |id: StatementId, node: NodeId| {
        shortened(&on_one_line(&program.text(program.locate_node(id, node))), LONGEST_PARAMETER).into_owned()
    };
    best.map(|clause| arguments(clause).iter().map(|&argument| written(clause.assertion, argument)).collect())
        .unwrap_or_default()
}

fn signature(name: &str, parameters: Vec<String>) -> Signature {
    let (mut label, mut ranges) = (name.to_owned(), Vec::new());
    for parameter in &parameters {
        label.push_str(if ranges.is_empty() { "(" } else { ", " });
        ranges.push(label.len()..label.len() + parameter.len());
        label.push_str(parameter);
    }
    label.extend((!parameters.is_empty()).then_some(')'));
    Signature { label, parameters: ranges, comment: Vec::new() }
}
