mod blocks;
mod collections;
mod declarations;
mod formatting;
mod formulas;
mod lookalikes;
mod mistakes;
mod own_meanings;
mod printing;
mod quantifiers;
mod uses;

use proptest::test_runner::{Config, RngSeed};
use tablog_syntax::{Collection, Expr, ExprKind, Item, Operators, Repair, Source, SyntaxError, read_goal, read_items};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1986), failure_persistence: None, ..Config::default() }
}

fn operators(text: &str) -> Operators {
    let mut operators = Operators::default();
    for placed in Source::new(text).blocks() {
        for declaration in placed.block.declarations() {
            declaration.names.iter().for_each(|word| operators.declare(&word.name, declaration.operator));
        }
    }
    operators
}

/// Each item, with its spans counting from the start of the file.
fn items(text: &str) -> Vec<(u32, Item)> {
    let operators = operators(text);
    let in_block = |placed: &tablog_syntax::Placed| {
        let start = placed.start;
        read_items(&placed.block, &operators).into_iter().map(move |item| (start, item))
    };
    Source::new(text).blocks().iter().flat_map(in_block).collect()
}

/// The structure, fully bracketed.
fn outline(expr: &Expr) -> String {
    let parts: Vec<String> = expr.children().map(outline).collect();
    match &expr.kind {
        ExprKind::Integer(value) => value.to_string(),
        ExprKind::Apply(word, _) if parts.is_empty() => word.name.to_string(),
        ExprKind::Apply(word, _) => format!("({} {})", word.name, parts.join(" ")),
        ExprKind::List(_, tail) => {
            let (items, end) = if tail.is_some() { parts.split_at(parts.len() - 1) } else { (&parts[..], &[][..]) };
            let end = end.first().cloned().unwrap_or_else(|| "[]".to_owned());
            items.iter().rev().fold(end, |rest, item| format!("(∘ {item} {rest})"))
        }
        ExprKind::Not(_) => format!("(¬ {})", parts[0]),
        ExprKind::Connected(connective, _) => format!("({} {})", connective.symbol(), parts.join(" ")),
        ExprKind::If(_) => format!("(if {})", parts.join(" ")),
        ExprKind::Quantified(quantifier, _) => format!("({} {})", quantifier.symbol(), parts.join(" ")),
        ExprKind::Range(..) => format!("(.. {})", parts.join(" ")),
        ExprKind::Comprehension(Collection::List, _) => format!("[{}]", parts.join(" | ")),
        ExprKind::Comprehension(Collection::Set, _) => format!("{{{}}}", parts.join(" | ")),
        ExprKind::Set(_) => format!("{{{}}}", parts.join(" ")),
    }
}

fn read(formula: &str, operators: &Operators) -> String {
    read_goal(formula, operators).1.formula.map_or_else(|error| error.message, |expr| outline(&expr))
}

/// The outline of each item, or its error.
fn outlines(text: &str) -> Vec<String> {
    items(text)
        .into_iter()
        .map(|(_, item)| item.formula.map_or_else(|error| error.message, |it| outline(&it)))
        .collect()
}

/// The error of a goal, and the goal after its repair, which is empty if there is none.
fn mistake(formula: &str) -> (SyntaxError, String) {
    let (block, item) = read_goal(formula, &Operators::default());
    let error = item.formula.expect_err(formula);
    let Some(Repair::Edit(edits, _)) = &error.repair else { return (error, String::new()) };
    let mut text = block.text().to_owned();
    edits.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
    (error, text[";? ".len()..].to_owned())
}
