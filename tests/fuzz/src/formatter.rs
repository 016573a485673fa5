//! Formatting keeps the trees, the declarations and every visible character, and a second time it changes nothing.

use tablog_syntax::format::{Notation, format};
use tablog_syntax::{Expr, ExprKind, Source, read_items};

use crate::parser::{operators, whole};

pub fn check(text: &str) {
    let before = meaning(text);
    for notation in [Notation::Keep, Notation::Unicode, Notation::Ascii] {
        let once = formatted(text, notation);
        assert_eq!(meaning(&once), before, "{notation:?} has changed the meaning: {once:?}");
        assert_eq!(formatted(&once, notation), once, "{notation:?} is not stable");
        if notation == Notation::Keep {
            assert_eq!(visible_characters(&once), visible_characters(text), "{once:?}");
        }
    }
}

fn formatted(text: &str, notation: Notation) -> String {
    let (source, mut result) = (Source::new(text), text.to_owned());
    for (span, replacement) in format(&source, &operators(&source), notation, whole(text)).iter().rev() {
        result.replace_range(span.range(), replacement);
    }
    result
}

/// What is declared and read, and the tree of each item or, if it is broken, its text.
fn meaning(text: &str) -> Vec<String> {
    let source = Source::new(text);
    let operators = operators(&source);
    let blocks = || source.blocks().iter().map(|placed| &*placed.block);
    let declared = blocks().flat_map(|block| block.declarations()).flat_map(|declaration| {
        declaration.names.iter().map(|word| format!("{} {:?} {:?}", word.name, declaration.kind, declaration.operator))
    });
    let read = blocks().flat_map(|block| block.imports().iter().chain(block.uses())).map(|import| import.path.clone());
    let items = blocks().flat_map(|block| {
        read_items(block, &operators).into_iter().map(|item| {
            let written = || item.span.text(block.text()).to_owned();
            format!("{:?} {}", item.kind, item.formula.as_ref().map_or_else(|_| written(), outline))
        })
    });
    declared.chain(read).chain(items).collect()
}

fn outline(expr: &Expr) -> String {
    let top = match &expr.kind {
        ExprKind::Quantified(quantifier, _) => format!("{quantifier:?}"),
        ExprKind::Range(..) => "..".to_owned(),
        ExprKind::Comprehension(collection, _) => format!("{collection:?}"),
        ExprKind::Set(_) => "{}".to_owned(),
        ExprKind::Integer(value) => value.to_string(),
        ExprKind::Apply(word, _) => word.name.to_string(),
        ExprKind::List(_, tail) => if tail.is_some() { "∘" } else { "[]" }.to_owned(),
        ExprKind::Not(_) => "¬".to_owned(),
        ExprKind::Connected(connective, _) => connective.symbol().to_owned(),
        ExprKind::If(_) => "if".to_owned(),
    };
    format!("{top}({})", expr.children().map(outline).collect::<Vec<_>>().join(" "))
}

/// Sorted, as a comment may move. A goal has as many `;?` as lines.
fn visible_characters(text: &str) -> Vec<char> {
    let is_kept = |c: &char| (c.is_alphanumeric() || c.is_ascii_punctuation()) && !matches!(c, ';' | '?');
    let mut characters: Vec<char> = text.chars().filter(is_kept).collect();
    characters.sort_unstable();
    characters
}
