use crate::chars::{lines, trim_end, trim_start};
use crate::declaration::read_declaration;
use crate::item::read_use;
use crate::parser::{Kind, Parsed};
use crate::source::cutter::{Cutter, Piece, PieceKind};
use crate::{Declaration, Operators, Span, SyntaxError};

/// Whole lines that can be read without their neighbours: usually one item, the comments above it and its pinned result.
#[derive(Debug, PartialEq)]
pub struct Block {
    text: Box<str>,
    pub(crate) starts_in_dialogue: bool,
    pub(crate) pieces: Box<[Piece]>,
    /// Most blocks have none, and pay one word for it.
    commands: Option<Box<Commands>>,
}

#[derive(Debug, Default, PartialEq)]
struct Commands {
    declarations: Vec<Declaration>,
    imports: Vec<Import>,
    uses: Vec<Import>,
    errors: Vec<SyntaxError>,
}

/// `read NAME` or `use NAME`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub path: String,
    pub span: Span,
}

impl Block {
    pub(crate) fn new(text: &str, starts_in_dialogue: bool, pieces: Vec<Piece>) -> Block {
        let mut commands = Commands::default();
        for piece in &pieces {
            match piece.kind {
                PieceKind::Declaration => {
                    commands.declarations.extend(read_declaration(text, piece, &mut commands.errors));
                }
                PieceKind::Import => match read_import(text, piece) {
                    Ok(import) => commands.imports.push(import),
                    Err(error) => commands.errors.push(error),
                },
                PieceKind::Use => match read_import(text, piece) {
                    Ok(import) => commands.uses.push(import),
                    Err(error) => commands.errors.push(error),
                },
                _ => {}
            }
        }
        let commands = (commands != Commands::default()).then(|| Box::new(commands));
        Block { text: text.into(), starts_in_dialogue, pieces: pieces.into(), commands }
    }

    /// A block that holds just `text`, whatever is in it.
    pub(crate) fn whole(text: &str) -> Block {
        let mut cutter = Cutter::default();
        lines(text).for_each(|(offset, line)| cutter.feed(line, offset));
        Block::new(text, false, cutter.take_pieces())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of its assertions and goals, whether or not they can be read.
    pub fn formula_spans(&self) -> impl Iterator<Item = Span> {
        let is_formula =
            |piece: &&Piece| matches!(piece.kind, PieceKind::Assertion | PieceKind::Goal | PieceKind::GoalComment);
        self.pieces.iter().filter(is_formula).map(|piece| piece.body)
    }

    pub fn has_goal(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece.kind, PieceKind::Goal | PieceKind::GoalComment))
    }

    pub fn declarations(&self) -> &[Declaration] {
        self.commands.as_ref().map_or(&[], |commands| &commands.declarations)
    }

    pub fn imports(&self) -> &[Import] {
        self.commands.as_ref().map_or(&[], |commands| &commands.imports)
    }

    /// Its lines of the form `use NAME`. See [`Block::asserts`] for those that are no commands.
    pub fn uses(&self) -> &[Import] {
        self.commands.as_ref().map_or(&[], |commands| &commands.uses)
    }

    /// Whether one of its `uses` is an assertion, as `use hammer.` is in a program that declares `use` as an operator.
    pub fn asserts(&self, line: &Import, operators: &Operators) -> bool {
        let piece = self.pieces.iter().find(|piece| piece.span.covers(line.span));
        piece.is_some_and(|piece| read_use(&self.text, piece, operators).is_some())
    }

    /// Mistakes in the block's declarations and imports.
    pub fn command_errors(&self) -> &[SyntaxError] {
        self.commands.as_ref().map_or(&[], |commands| &commands.errors)
    }
}

fn read_import(text: &str, piece: &Piece) -> Result<Import, SyntaxError> {
    let parsed = Parsed::new("read ", piece.body.text(text), piece.body.start);
    let parts = parsed.children(parsed.item(piece.span)?);
    let Some((&path, rest)) = parts.split_first() else {
        return Err(SyntaxError::new(piece.span, "`read` needs the name of a file, as in `read lists`"));
    };
    let span = parsed.span(path);
    if let Some(&extra) = rest.first() {
        return Err(SyntaxError::new(parsed.span(extra), "`read` takes one file; put the next on a line of its own"));
    }
    let written = span.text(text);
    let path = match parsed.kind(path) {
        Kind::Quoted => written[1..written.len() - 1].replace("\\\"", "\"").replace("\\\\", "\\"),
        Kind::UnclosedQuote => return Err(SyntaxError::unclosed_quote(span)),
        _ => trim_end(trim_start(written.strip_suffix('.').unwrap_or(written))).to_owned(),
    };
    Ok(Import { path, span })
}
