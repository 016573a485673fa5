//! Reads a block's assertions and goals, and recovers from those that are broken.

use crate::chars::{continues_formula, lines, split_word, trim_end, trim_start, without_comment};
use crate::formula::read_formula;
use crate::recovery::{causes, comments};
use crate::source::cutter::{Piece, PieceKind, cut};
use crate::source::periods::code_end;
use crate::{Block, Expr, ExprKind, Fixity, Name, Operators, Span, SyntaxError};

/// An assertion or a goal.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub kind: ItemKind,
    /// From the first character, or the `;?`, to the period.
    pub span: Span,
    /// The formula's text, which may hold comments and further `;?` marks.
    pub body: Span,
    pub formula: Result<Expr, SyntaxError>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Assertion,
    Goal,
}

pub fn read_items(block: &Block, operators: &Operators) -> Vec<Item> {
    let text = block.text();
    let mut items = Vec::with_capacity(1);
    for piece in &block.pieces {
        let Some(whole) = read_piece(text, piece, operators) else { continue };
        if whole.formula.is_ok() {
            items.push(whole);
            continue;
        }
        // If `exists` is an operator, the period of `exists x.` has ended an item after all.
        let pieces = cut(text, piece.span, operators);
        if pieces.first().is_none_or(|first| first.span == piece.span) {
            items.extend(recovered(text, whole, piece.kind, operators));
            continue;
        }
        for piece in &pieces {
            items.extend(
                read_piece(text, piece, operators)
                    .into_iter()
                    .flat_map(|item| recovered(text, item, piece.kind, operators)),
            );
        }
    }
    items
}

/// The item, or if it is broken, those that its lines hold.
fn recovered(text: &str, whole: Item, kind: PieceKind, operators: &Operators) -> Vec<Item> {
    let parts = if whole.formula.is_err() { parts(text, whole.span, operators) } else { Vec::new() };
    if parts.len() < 2 { vec![whole] } else { read_parts(text, &parts, kind, operators) }
}

fn read_parts(text: &str, parts: &[Span], kind: PieceKind, operators: &Operators) -> Vec<Item> {
    /// Trying the rest after every part would be quadratic.
    const MOST_REJOINED: usize = 16;
    let read = |span: Span| {
        cut(text, span, operators).iter().filter_map(|piece| read_piece(text, piece, operators)).collect::<Vec<_>>()
    };
    let is_whole = |items: &[Item]| items.iter().all(|item| item.formula.is_ok());
    let mut items = Vec::new();
    for (index, &part) in parts.iter().enumerate() {
        let alone = read(part);
        // A goal needs no period, so one without may stand right above a goal of several lines.
        if kind == PieceKind::GoalComment && index > 0 && parts.len() - index <= MOST_REJOINED && !is_whole(&alone) {
            let rest = read(part.to(parts[parts.len() - 1]));
            if is_whole(&rest) {
                items.extend(rest);
                break;
            }
        }
        items.extend(alone);
    }
    items
}

/// Reads a goal that is given apart from any file. Its period is optional, and it may start with `;?`.
pub fn read_goal(goal: &str, operators: &Operators) -> (Block, Item) {
    let unmarked = |line: &'_ str| trim_end(trim_start(trim_start(line).trim_start_matches(";?"))).to_owned();
    let marked: Vec<String> = lines(goal).map(|(_, line)| format!(";? {}", unmarked(line))).collect();
    let block = Block::whole(if marked.is_empty() { ";?".to_owned() } else { marked.join("\n") }.as_str());
    let text = block.text();
    let piece = &block.pieces[0];
    let rest = trim_start(&text[piece.span.end as usize..]);
    let formula = if piece.has_period && (block.pieces.len() > 1 || !(rest.is_empty() || rest.starts_with(';'))) {
        let span = Span::new(text.len() - rest.len(), text.len());
        Err(SyntaxError::new(span, "a goal ends at its period; join formulas with `∧`"))
    } else {
        read_body(text, piece, operators)
    };
    let item = Item { kind: ItemKind::Goal, span: piece.span, body: piece.body, formula };
    (block, item)
}

fn read_piece(text: &str, piece: &Piece, operators: &Operators) -> Option<Item> {
    let kind = match piece.kind {
        PieceKind::Declaration | PieceKind::Import => return None,
        PieceKind::Use => return read_use(text, piece, operators),
        PieceKind::Assertion | PieceKind::Percent => ItemKind::Assertion,
        PieceKind::Goal | PieceKind::GoalComment => ItemKind::Goal,
    };
    Some(Item { kind, span: piece.span, body: piece.body, formula: read_body(text, piece, operators) })
}

/// The assertion that a line such as `use hammer.` is, if the program's operators make it one.
pub(crate) fn read_use(text: &str, line: &Piece, operators: &Operators) -> Option<Item> {
    let code = without_comment(line.span.text(text));
    let body = Span::new(0, trim_end(code.strip_suffix('.')?).len()).shifted(line.span.start);
    let formula = read_formula(text, body, operators).ok()?;
    // `use /lists.` would be a quotient.
    let is_built_in = matches!(&formula.kind, ExprKind::Apply(word, _) if !operators.is_declared(&word.name));
    let span = Span::new(0, code.len()).shifted(line.span.start);
    (!is_built_in).then_some(Item { kind: ItemKind::Assertion, span, body, formula: Ok(formula) })
}

fn read_body(text: &str, piece: &Piece, operators: &Operators) -> Result<Expr, SyntaxError> {
    if piece.kind == PieceKind::Percent {
        return read_percent_line(text, piece.span, operators);
    }
    if piece.body.start == piece.body.end {
        return Err(match piece.kind {
            PieceKind::Assertion => SyntaxError::new(piece.span, "this period ends nothing; remove it").spelled(""),
            _ => SyntaxError::new(piece.span, "this goal is empty; write a formula, as in `;? z = 1 + 2.`"),
        });
    }
    let formula = read_formula(text, piece.body, operators)
        .map_err(|error| causes::unreadable_use(text, piece.body, operators).unwrap_or(error));
    if piece.has_period || (piece.kind == PieceKind::GoalComment && formula.is_ok()) {
        return formula;
    }
    let unfinished = || formula.err().unwrap_or_else(|| causes::missing_period(text, piece.span));
    Err(comments::period_in_comment(text, piece.span).unwrap_or_else(unfinished))
}

/// An assertion if the program has an operator that starts with `%`, and otherwise a Prolog comment.
fn read_percent_line(text: &str, line: Span, operators: &Operators) -> Result<Expr, SyntaxError> {
    let period = code_end(line.text(text)).filter(|&at| line.text(text)[at..].starts_with('.'));
    let assertion = period.and_then(|at| read_formula(text, Span::new(0, at).shifted(line.start), operators).ok());
    assertion.ok_or_else(|| comments::percent_comment(text, line.before()))
}

/// Cuts an unreadable item before each later line that starts like an item.
fn parts(text: &str, item: Span, operators: &Operators) -> Vec<Span> {
    let cuts = lines(item.text(text)).skip(1).filter(|(_, line)| can_start_item(line, operators));
    let mut bounds = vec![item.start];
    bounds.extend(cuts.map(|(offset, _)| item.start + offset as u32));
    bounds.push(item.end);
    bounds.windows(2).map(|pair| Span { start: pair[0], end: pair[1] }).collect()
}

/// False for a line that starts with a connective, with an operator that follows an operand, or with a space.
pub fn can_start_item(line: &str, operators: &Operators) -> bool {
    if let Some(goal) = line.strip_prefix(";?") {
        // Cutting before a line that can only go on would report one mistake twice.
        return can_start_item(trim_start(goal), operators);
    }
    let word = split_word(line).0;
    let follows_operand = |name: &Name| operators.get(name).is_some_and(|operator| operator.fixity != Fixity::Unary);
    if !word.is_empty() {
        return !continues_formula(word) && !follows_operand(&Name::new(word));
    }
    line.starts_with(['(', '[', '{', '"', '¬', '~', '%', '∀', '∃'])
        || line.starts_with("?-")
        || operators.longest_prefix(line).is_some_and(|(name, _)| !follows_operand(&name))
}
