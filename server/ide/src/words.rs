//! Where names stand. It goes by tokens rather than trees, so it works in broken items too.

use std::path::PathBuf;

use tablog_analysis::{Category, FileId, Location, NodeId, Program, StatementId, unqualified};
use tablog_syntax::{Block, Name, Operators, Source, Span, TokenKind, lines, pinned_text, tokens};

/// A name at a place in the first file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    pub name: Name,
    pub span: Span,
}

/// A place that can be told apart from those of other programs.
#[derive(Clone, Debug)]
pub struct Place {
    /// `None` is the document that a request is about, if that has no file.
    pub path: Option<PathBuf>,
    pub source: Source,
    pub span: Span,
}

impl Place {
    pub fn new(program: &Program, Location { file, span }: Location) -> Place {
        let file = program.file(file);
        Place { path: file.path.clone(), source: file.source.clone(), span }
    }

    pub fn key(&self) -> (Option<PathBuf>, Span) {
        (self.path.clone(), self.span)
    }
}

/// The names in a block's declarations, formulas and pinned answers, as they are written. Their spans count from its start.
pub fn in_block<'a>(program: &'a Program, block: &'a Block) -> impl Iterator<Item = Word> + 'a {
    written_in_block(program.operators(), block)
}

fn written_in_block<'a>(operators: &'a Operators, block: &'a Block) -> impl Iterator<Item = Word> + 'a {
    let declared =
        block.declarations().iter().flat_map(|declaration| declaration.names.iter().chain(&declaration.sort));
    let in_code = block.formula_spans().flat_map(|span| written_in_span(operators, block.text(), span));
    let in_pins = pinned_answers(block)
        .flat_map(|span| written_in_span(operators, block.text(), span))
        .filter(|word| word.name.as_str() != "provided");
    declared.map(|word| Word { name: word.name.clone(), span: word.span }).chain(in_code).chain(in_pins)
}

pub fn in_span<'a>(program: &'a Program, text: &'a str, span: Span) -> impl Iterator<Item = Word> + 'a {
    written_in_span(program.operators(), text, span)
}

fn written_in_span<'a>(operators: &'a Operators, text: &'a str, span: Span) -> impl Iterator<Item = Word> + 'a {
    tokens(text, span, operators).filter_map(|token| match token.kind {
        TokenKind::Word(name) => Some(Word { name, span: token.span }),
        _ => None,
    })
}

fn pinned_answers(block: &Block) -> impl Iterator<Item = Span> {
    lines(if block.has_goal() { block.text() } else { "" }).filter_map(|(offset, line)| {
        let (start, answer) = pinned_text(line)?;
        let is_status =
            answer.split_whitespace().all(|word| ["no", "more", "false", "unknown", "limit"].contains(&word));
        (!is_status).then(|| Span::new(offset + start, offset + start + answer.len()))
    })
}

/// The name that a word stands for at its place. That is a module's, unless its arguments or a quantifier say otherwise.
pub(crate) fn meaning_at(program: &Program, place: Location, written: &Name) -> Name {
    let (own, usual) = (program.own_name(place.file, written), program.resolved_in(place.file, written));
    if own == usual {
        return own;
    }
    let mut around =
        program.statements_around(place).filter(|(id, it)| program.locate(*id, it.body).span.covers(place.span));
    let Some((id, logic)) = around.find_map(|(id, statement)| Some((id, statement.logic()?))) else { return usual };
    let mut named = logic.tree.nodes().filter_map(|node| Some((node, logic.tree.kind(node).name()?)));
    let is_here = |node: NodeId| {
        program.locate_node(id, node).span.covers(place.span) && name_of_node(program, id, node) == place
    };
    named.find(|&(node, name)| is_here(node) && unqualified(name) == *written).map_or(own, |(_, name)| name.clone())
}

/// The name under the cursor, or else the one that ends there. It is the name that the trees have.
pub fn word_at(program: &Program, offset: u32) -> Option<Word> {
    let source = &program.file(FileId::ROOT).source;
    let placed = source.blocks().get(source.block_at(offset as usize))?;
    let words = in_block(program, &placed.block).map(|word| Word { span: word.span.shifted(placed.start), ..word });
    let is_ours =
        |word: &Word| word.name.is_quoted() || program.category(&word.name).is_some() || !word.name.is_symbolic();
    words
        .filter(|word| word.span.start <= offset && offset <= word.span.end)
        .map(|Word { name, span }| Word {
            name: meaning_at(program, Location { file: FileId::ROOT, span }, &name),
            span,
        })
        .max_by_key(|word| (is_ours(word), word.span.contains(offset)))
}

/// The statement that an offset of the first file is in, or whose pinned result it is in.
pub fn statement_at(program: &Program, offset: u32) -> Option<StatementId> {
    let is_in = |location: Location| location.span.start <= offset && offset <= location.span.end;
    let near = program.statements_near(Span { start: offset, end: offset });
    let around = near.filter(|(id, statement)| {
        is_in(program.locate(*id, statement.span)) || program.pinned(*id).is_some_and(|pinned| is_in(pinned.location))
    });
    around.map(|(id, _)| id).last()
}

impl Word {
    /// The call or atom that this word names, if its statement can be read.
    pub fn node(&self, program: &Program) -> Option<(StatementId, NodeId)> {
        let id = statement_at(program, self.span.start)?;
        let tree = &program.statement(id).logic()?.tree;
        let is_named = |&node: &NodeId| {
            tree.kind(node).name() == Some(&self.name) && program.locate_node(id, node).span.covers(self.span)
        };
        Some((id, tree.nodes().find(is_named)?))
    }

    pub fn arity(&self, program: &Program) -> Option<usize> {
        let (id, node) = self.node(program)?;
        Some(program.statement(id).logic()?.tree.children(node).len())
    }

    /// A declared variable is a different one in each statement. This is its statement, unless the word is its declaration.
    pub fn scope(&self, program: &Program) -> Option<StatementId> {
        statement_at(program, self.span.start).filter(|_| program.category(&self.name) == Some(Category::Variable))
    }
}

/// Every place of a name in one file, also where a quantifier hides it.
pub fn in_file<'a>(program: &'a Program, file: FileId, name: &'a Name) -> impl Iterator<Item = Location> + 'a {
    let written = unqualified(name);
    let own = program.own_name(file, &written);
    let is_imported = program.resolved_in(file, &written) != own;
    let blocks = if is_imported || own == *name { program.blocks_that_may_name(file, name) } else { Vec::new() };
    let words = blocks.into_iter().flat_map(move |placed| {
        let words = written_in_block(program.operators_in(file), &placed.block);
        words.map(move |word| (word.name, Location { file, span: word.span.shifted(placed.start) }))
    });
    let is_it = move |(word, place): &(Name, Location)| {
        *word == written && (!is_imported || meaning_at(program, *place, word) == *name)
    };
    words.filter(is_it).map(|(_, place)| place)
}

pub fn in_program<'a>(program: &'a Program, name: &'a Name) -> impl Iterator<Item = Location> + 'a {
    (0..program.files().len() as u32).flat_map(move |file| in_file(program, FileId(file), name))
}

/// Every place of a name in one statement of the first file and its pinned result.
pub fn in_statement(program: &Program, id: StatementId, name: &Name) -> Vec<Location> {
    let parts: Vec<Location> = [program.locate(id, program.statement(id).span)]
        .into_iter()
        .chain(program.pinned(id).map(|pinned| pinned.location))
        .collect();
    let named = in_block(program, program.block(id))
        .filter(|word| word.name == *name)
        .map(|word| program.locate(id, word.span));
    named.filter(|location| parts.iter().any(|part| part.span.covers(location.span))).collect()
}

/// Where the name or operator of a call or atom stands.
pub fn name_of_node(program: &Program, id: StatementId, node: NodeId) -> Location {
    let word = || {
        let tree = &program.statement(id).logic()?.tree;
        let (whole, children) = (tree.span(node), tree.children(node));
        // The name stands before the operands, or after the first.
        let first = children.first().map(|&first| tree.outer_span(first)).filter(|first| first.start == whole.start);
        let words = |span: Span| written_in_span(program.operators_in(id.file), program.block(id).text(), span);
        match (first, children.get(1)) {
            // In `∀x, y ∈ u`, other names stand between `x` and its `∈`.
            (Some(first), Some(&second)) => words(first.after().to(tree.outer_span(second).before())).last(),
            _ => words(Span { start: first.map_or(whole.start, |first| first.end), ..whole }).next(),
        }
    };
    word().map_or_else(|| program.locate_node(id, node), |word| program.locate(id, word.span))
}
