//! Polarity: as a mark after each atom, and explained on hover.

use tablog_analysis::{Definition, Effect, Flip, Kind, Logic, NodeId, Polarity, Program, StatementId, Test, Tree};
use tablog_syntax::{ItemKind, Quantifier, Span, on_one_line};

use crate::markup::Markup;
use crate::text::shortened;

const LONGEST_QUOTE: usize = 72;

/// Where each mark goes, for the statements near a range. Plain facts and equations have none.
pub fn hints(program: &Program, range: Span) -> Vec<(u32, Polarity)> {
    let mut hints = Vec::new();
    for (id, statement) in program.statements_near(range) {
        let Some(logic) = program.logic(id).filter(|logic| !logic.is_unconditional()) else { continue };
        let marks = marks(&logic.tree, statement.kind).into_iter();
        hints.extend(marks.map(|(atom, polarity)| (program.locate(id, atom).span.end, polarity)));
    }
    hints.retain(|&(offset, _)| range.start <= offset && offset <= range.end);
    hints
}

/// The atoms that get a mark, in the order in which they end. A quantifier's range gets none, which would part it from its colon.
fn marks(tree: &Tree, kind: ItemKind) -> Vec<(Span, Polarity)> {
    let atoms = tree.atom_polarities(kind).into_iter().filter(|&(atom, _)| !tree.is_range_of_quantifier(atom));
    let mut marks: Vec<(Span, Polarity)> = atoms.map(|(atom, polarity)| (tree.span(atom), polarity)).collect();
    // What is inside the range of `∀x, y ∈ u` comes twice.
    marks.sort_by_key(|(span, _)| (span.end, std::cmp::Reverse(span.start)));
    marks.dedup();
    marks
}

/// An assertion's text with a mark after each atom.
pub fn marked(program: &Program, id: StatementId) -> Option<String> {
    let (statement, tree) = (program.statement(id), &program.logic(id)?.tree);
    let text = program.block(id).text();
    let (mut result, mut start) = (String::new(), statement.span.start);
    for (Span { end, .. }, polarity) in marks(tree, statement.kind) {
        result.extend([Span { start, end }.text(text), polarity.mark()]);
        start = end;
    }
    result.push_str(Span { start, end: statement.span.end }.text(text));
    Some(result)
}

/// The smallest subformula around a place in the first file.
#[derive(Clone, Copy, Debug)]
pub struct Subformula {
    pub statement: StatementId,
    node: NodeId,
    pub span: Span,
}

pub fn subformula_at(program: &Program, offset: u32) -> Option<Subformula> {
    program.statements_near(Span { start: offset, end: offset }).find_map(|(statement, _)| {
        let tree = &program.logic(statement)?.tree;
        let span = |node: NodeId| program.locate(statement, tree.span(node)).span;
        // Inner nodes come first.
        let node = tree.nodes().find(|&node| tree.kind(node).is_formula() && span(node).contains(offset))?;
        Some(Subformula { statement, node: tree.as_written(node), span: span(node) })
    })
}

/// Its polarity and why, and what it defines or needs.
pub fn hover(program: &Program, subformula: Subformula, markup: &mut Markup) {
    markup.block("tablog", &[quote(program, subformula.statement, subformula.node)]);
    let polarity = explain(program, subformula, markup.paragraph());
    if let Some(logic) = program.logic(subformula.statement) {
        describe_role(program, subformula, logic, polarity, markup.paragraph());
    }
}

fn quote(program: &Program, statement: StatementId, node: NodeId) -> String {
    let span = program.logic(statement).map_or_else(Span::default, |logic| logic.tree.span(node));
    shortened(&on_one_line(span.text(program.block(statement).text())), LONGEST_QUOTE).into_owned()
}

/// Says what the polarity is and why, and returns it.
fn explain(program: &Program, Subformula { statement, node, .. }: Subformula, markup: &mut Markup) -> Polarity {
    let kind = program.statement(statement).kind;
    let flips = program.logic(statement).map(|logic| logic.tree.flips(node)).unwrap_or_default();
    let polarity = flips.iter().fold(Polarity::of_item(kind), |polarity, &flip| polarity.after(flip));
    let name = match polarity {
        Polarity::Positive => "Positive polarity (+)",
        Polarity::Negative => "Negative polarity (−)",
        Polarity::Both => "Both polarities (±)",
    };
    let start = if kind == ItemKind::Assertion { "an assertion is positive" } else { "a goal is negative" };
    let flipper = |flip: &Flip| match flip {
        Flip::Negation => "`¬`",
        Flip::Range => "being the range of `∀`",
        _ => "being the condition of an implication",
    };
    let gives_both = |flip: &&Flip| Polarity::Positive.after(**flip) == Polarity::Both;
    let reason = match (flips.iter().find(gives_both), &flips[..]) {
        (Some(Flip::Comprehension), _) => "it is in the condition of a comprehension, which is decided".to_owned(),
        (Some(Flip::Equivalence), _) => "it is on a side of `≡`, which works in both directions".to_owned(),
        (Some(_), _) => "it is in the test of an `if`, which may come out either way".to_owned(),
        (None, []) => format!("{start}, and nothing flips it"),
        (None, [only]) => format!("{start}, and {} flips it", flipper(only)),
        (None, [first, second]) => {
            format!("{start}, {} flips it, and {} flips it back", flipper(first), flipper(second))
        }
        (None, many) => format!("{start}, and `¬` and implications flip it {} times", many.len()),
    };
    markup.strong(name).words(": ").words(&reason).words(".");
    polarity
}

fn describe_role(
    program: &Program,
    Subformula { statement, node, .. }: Subformula,
    logic: &Logic,
    polarity: Polarity,
    markup: &mut Markup,
) {
    let tree = &logic.tree;
    let is_part_of_head =
        |definition: &&Definition| tree.contains(node, definition.head) && tree.contains(definition.node, node);
    if let Some(definition) = logic.definitions.iter().find(is_part_of_head) {
        return describe_definition(program, statement, tree, *definition, markup);
    }
    let defined = logic.definitions.iter().filter(|definition| tree.contains(node, definition.node)).count();
    let is_rewritten_to =
        |definition: &Definition| matches!(definition.effect, Effect::Rewrites { to, .. } if tree.contains(to, node));
    let is_collected = tree.flips(node).contains(&Flip::Comprehension);
    markup.words(match polarity {
        _ if defined == 1 => "It yields one definition.",
        _ if defined > 1 => "It yields several definitions, which are tried from left to right.",
        _ if tree.is_range_of_quantifier(node) => "It gives the quantifier its values.",
        _ if is_collected => {
            "It lists values, or is tested for each. If a test can go neither way, the list is undefined."
        }
        Polarity::Negative => "Using this assertion needs it to be proved.",
        Polarity::Positive => "Using this assertion needs it to be refuted. Failing to prove it is not enough.",
        Polarity::Both if logic.definitions.iter().any(is_rewritten_to) && tree.flips(node).len() == 1 => {
            "It is proved or refuted, whichever the left side of `≡` is wanted to be."
        }
        Polarity::Both => "It may have to be proved or refuted. If it can be neither, that branch fails.",
    });
    if *tree.kind(node) == Kind::Test(Test::NotEqual) {
        markup.words(" `s ≠ t` is `¬(s = t)`, so the equality in it has the opposite polarity.");
    }
    markup.words(match (tree.kind(node), polarity) {
        (Kind::Not, _) if tree.as_written(tree.children(node)[0]) == node => {
            " `x ∉ u` is `¬(x ∈ u)`, so the membership in it has the opposite polarity."
        }
        _ if defined > 0 => "",
        (Kind::Quantified(Quantifier::All), Polarity::Positive) => " One counterexample refutes it.",
        (Kind::Quantified(Quantifier::Some), Polarity::Negative) => " One example proves it.",
        (Kind::Quantified(Quantifier::All), _) => " To prove it, the values that matter are listed.",
        (Kind::Quantified(Quantifier::Some), _) => " To refute it, the values that matter are listed.",
        _ => "",
    });
}

fn describe_definition(
    program: &Program,
    statement: StatementId,
    tree: &Tree,
    definition: Definition,
    markup: &mut Markup,
) {
    const MOST_CONDITIONS: usize = 4;
    let quote = |node: NodeId| quote(program, statement, node);
    match definition.effect {
        Effect::Holds(true) => markup.words("It gives a way to prove ").code(&quote(definition.head)),
        Effect::Holds(false) => markup.words("It gives a way to refute ").code(&quote(definition.head)),
        Effect::Equals(_) => markup.words("It gives the value of ").code(&quote(definition.head)),
        Effect::Rewrites { to, negated } => {
            markup.words("It rewrites ").code(&quote(definition.head));
            markup.words(if negated { " to the negation of " } else { " to " }).code(&quote(to))
        }
    };
    for (index, condition) in definition.conditions(tree).take(MOST_CONDITIONS + 1).enumerate() {
        markup.words(if index == 0 { ", once " } else { " and " });
        if index == MOST_CONDITIONS {
            markup.words("so on");
        } else {
            markup.code(&quote(condition.node)).words(if condition.wanted { " is proved" } else { " is refuted" });
        }
    }
    markup.words(".");
}

/// A paragraph on the polarity, for a goal's hover, which is mostly about its answers.
pub(crate) fn explain_in_goal(program: &Program, subformula: Subformula, markup: &mut Markup) {
    markup.paragraph().code(&quote(program, subformula.statement, subformula.node)).words(" · ");
    explain(program, subformula, markup);
}
