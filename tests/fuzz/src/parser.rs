//! Every span lies in its text, and an edited source is the same as one that is read anew.

use tablog_syntax::{Block, Expr, Operators, Repair, Source, Span, SyntaxError, read_goal, read_items, tokens};

use crate::edits::edit;

const EDITS: usize = 3;

pub fn check(text: &str) {
    let mut source = Source::new(text);
    let operators = operators(&source);
    assert_eq!(source.blocks().iter().map(|placed| placed.block.text()).collect::<String>(), text);
    for placed in source.blocks() {
        check_block(&placed.block, &operators);
    }
    let (block, goal) = read_goal(text, &operators);
    check_formula(block.text(), &goal.formula, whole(block.text()));

    for round in 0..EDITS {
        edit(&mut source, round);
        assert_eq!(source.blocks(), Source::new(&source.rope().to_string()).blocks(), "after edit {round}");
    }
}

pub(crate) fn operators(source: &Source) -> Operators {
    let mut operators = Operators::default();
    for declaration in source.blocks().iter().flat_map(|placed| placed.block.declarations()) {
        declaration.names.iter().for_each(|word| operators.declare(&word.name, declaration.operator));
    }
    operators
}

pub(crate) fn whole(text: &str) -> Span {
    Span::new(0, text.len())
}

fn check_block(block: &Block, operators: &Operators) {
    let text = block.text();
    block.command_errors().iter().for_each(|error| check_error(text, error));
    check_in_order(text, tokens(text, whole(text), operators).map(|token| token.span));
    let items = read_items(block, operators);
    check_in_order(text, items.iter().map(|item| item.span));
    for item in &items {
        check_span(text, item.body);
        check_formula(text, &item.formula, item.span);
    }
}

fn check_formula(text: &str, formula: &Result<Expr, SyntaxError>, item: Span) {
    match formula {
        Ok(expr) => check_expr(text, expr, item),
        Err(error) => check_error(text, error),
    }
}

fn check_expr(text: &str, expr: &Expr, parent: Span) {
    check_span(text, expr.span);
    assert!(parent.covers(expr.outer) && expr.outer.covers(expr.span), "{expr:?} is outside {parent:?}");
    check_in_order(text, expr.children().map(|child| child.outer));
    expr.children().for_each(|child| check_expr(text, child, expr.span));
}

fn check_error(text: &str, error: &SyntaxError) {
    check_span(text, error.span);
    if let Some(Repair::Edit(edits, _)) = &error.repair {
        check_in_order(text, edits.iter().map(|(span, _)| *span));
    }
}

fn check_in_order(text: &str, spans: impl Iterator<Item = Span>) {
    let mut end = 0;
    for span in spans {
        check_span(text, span);
        assert!(end <= span.start, "{span:?} overlaps what ends at {end} in {text:?}");
        end = span.end;
    }
}

pub(crate) fn check_span(text: &str, span: Span) {
    assert!(text.get(span.range()).is_some(), "{span:?} is no part of {text:?}");
}
