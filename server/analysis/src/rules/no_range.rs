use rustc_hash::FxHashSet;
use tablog_syntax::{Connective, Name, Quantifier, Span, TokenKind, tokens};

use super::{Check, Found, Rule, free_under_negation, no_sure_fix};
use crate::facts::unlisted::{Obstacle, may_have_obstacle, obstacles};
use crate::formula::fault::excerpt;
use crate::{Code, Diagnostic, Effect, Fix, Kind, Logic, NodeId, Program, Severity, StatementId, Tree};

pub(super) const RULE: Rule = Rule {
    name: "no-range",
    severity: Severity::Warning,
    check: Check::Calls { is_suspect: |program, _, logic| may_have_obstacle(program, logic), report },
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A quantifier or a comprehension has to list the values of a variable, and nothing can.

```tablog
declare pred die
die(1) ∧ die(6).
;? ∀k: die(k) → k < 7.
```

To prove `∀`, to refute `∃` and to build a comprehension, the values that matter must be known. So the first condition that has
the variable must list them: `k ∈ u`, `k = t`, a lower and an upper bound, or an atom that is false for all other values. Here
nothing says that `die(9)` is false, so the goal is `unknown`.

A quantifier in the test of an `if` or beside `≡` may have to go either way. If an equivalence is only meant to prove its left
side, write `←`. A `∀` that may be proved with nothing assumed of its variable, such as `∀k: k ∉ []`, is not reported.

The fixes declare the predicate [closed](closed-world.md), or move a later condition that can list the values to the front.

```tablog
declare pred die
declare closed die
die(1) ∧ die(6).
;? ∀k: die(k) → k < 7.
```
",
};

/// Each obstacle with the first place of its variable, which is where a quantifier names it.
fn placed_obstacles(program: &Program, logic: &Logic) -> Vec<(NodeId, Obstacle)> {
    let tree = &logic.tree;
    let reported = free_under_negation::reported_variables(program, logic);
    let mut seen: FxHashSet<Span> = reported.into_iter().map(|node| tree.span(node)).collect();
    let place = |obstacle: Obstacle| {
        let is_it = |&node: &NodeId| {
            *tree.kind(node) == Kind::Variable(obstacle.variable) && obstacle.binder.covers(tree.span(node))
        };
        let node = tree.nodes().find(is_it)?;
        seen.insert(tree.span(node)).then_some((node, obstacle))
    };
    obstacles(program, logic).into_iter().filter_map(place).collect()
}

fn report(program: &Program, found: &mut Found) {
    for (id, logic) in program.suspect_statements(Code::NoRange) {
        if found.has_enough(id.file, Code::NoRange, RULE.severity) {
            continue;
        }
        for (node, obstacle) in placed_obstacles(program, logic) {
            let message = message(program, program.block(id).text(), &logic.tree, node, &obstacle);
            found.push(Diagnostic::at_node(program, Code::NoRange, id, node, message));
        }
    }
}

fn message(program: &Program, text: &str, tree: &Tree, variable: NodeId, obstacle: &Obstacle) -> String {
    let name = tree.span(variable).text(text);
    let spelling = |predicate: &'_ Name| program.spelling(predicate).unwrap_or(predicate.as_str()).to_owned();
    let problem = match (&obstacle.open, obstacle.conjunct.map(|span| excerpt(text, span))) {
        (Some(open), _) => {
            format!(
                "nothing lists the values of `{name}`, as `{}` may hold of more than its assertions say",
                spelling(open)
            )
        }
        (None, Some(conjunct)) => format!("nothing lists the values of `{name}` before `{conjunct}` needs them"),
        (None, None) => format!("nothing lists the values of `{name}`"),
    };
    let closing = closable(program, obstacle).map(|open| format!("add `declare closed {}`", spelling(open)));
    let moving = lister(tree, obstacle).map(|lister| format!("put `{}` first", excerpt(text, tree.span(lister))));
    let advice = match (closing, moving) {
        (Some(closing), Some(moving)) => format!("{moving}, or {closing}"),
        (Some(only), None) | (None, Some(only)) => only,
        (None, None) if starts_universal_conjunction(tree, obstacle) => {
            "to say \"all … are …\", write `→` for the `∧` after the condition".to_owned()
        }
        (None, None) if name == "_" => "give it a name, and a condition such as `x ∈ …` before that".to_owned(),
        (None, None) => format!("give it a range first, as in `{name} ∈ …`"),
    };
    format!("{problem}; {advice}")
}

/// As in `∀s: student(s) ∧ takes(s, logic)`, which says that everything is a student.
fn starts_universal_conjunction(tree: &Tree, obstacle: &Obstacle) -> bool {
    let is_universal = |&node: &NodeId| *tree.kind(node) == Kind::Quantified(Quantifier::All);
    let quantifier = tree.nodes().filter(is_universal).find(|&node| tree.span(node) == obstacle.binder);
    let body = quantifier.and_then(|node| tree.children(node).last());
    body.filter(|&&body| *tree.kind(body) == Kind::Connected(Connective::And)).is_some_and(|&body| {
        let first = tree.children(body)[0];
        matches!(tree.kind(first), Kind::Predicate(_)) && obstacle.conjunct == Some(tree.span(first))
    })
}

/// With the `¬` that it is written with.
fn lister(tree: &Tree, obstacle: &Obstacle) -> Option<NodeId> {
    let span = obstacle.lister?;
    let formula = tree.nodes().find(|&node| tree.kind(node).is_formula() && tree.span(node) == span);
    std::iter::successors(formula, |&node| tree.parent(node).filter(|&parent| *tree.kind(parent) == Kind::Not)).last()
}

/// An assertion that refutes a closed predicate is an error, and a module is not the program's to change.
fn closable<'a>(program: &Program, obstacle: &'a Obstacle) -> Option<&'a Name> {
    obstacle.open.as_ref().filter(|name| {
        let mut clauses = program.arities(name).iter().flat_map(|(_, clauses)| clauses);
        program.module_of(name).is_none() && clauses.all(|clause| clause.definition.effect != Effect::Holds(false))
    })
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((id, logic, variable)) = program.subject_of(diagnostic) else { return Vec::new() };
    let Some((_, obstacle)) = placed_obstacles(program, logic).into_iter().find(|(node, _)| *node == variable) else {
        return Vec::new();
    };
    let closing = closable(program, &obstacle).map(|name| program.declare_as(id.file, "closed", name));
    move_forward(program, id, &logic.tree, &obstacle).into_iter().chain(closing).collect()
}

/// Only within one `∧` or `∨`, whose order does not change what it says.
fn move_forward(program: &Program, id: StatementId, tree: &Tree, obstacle: &Obstacle) -> Option<Fix> {
    let (text, stuck, lister) = (program.block(id).text(), obstacle.conjunct?, lister(tree, obstacle)?);
    let (junction, position) = tree.path_up(lister).next()?;
    if !matches!(tree.kind(junction), Kind::Connected(Connective::And | Connective::Or)) {
        return None;
    }
    let parts = tree.children(junction);
    let target = tree.outer_span(*parts[..position].iter().find(|&&part| tree.span(part).covers(stuck))?);
    let moved = tree.outer_span(lister);
    let removed = tree.outer_span(parts[position - 1]).after().to(moved);
    let sign = tokens(text, removed, program.operators()).find(|it| matches!(it.kind, TokenKind::Connective(_)))?;
    let written = match tree.is_open_ended(lister) && !tree.is_enclosed(lister) {
        true => format!("({})", moved.text(text)),
        false => moved.text(text).to_owned(),
    };
    let edits = vec![
        program.edit_in(id, target.before(), format!("{written} {} ", sign.span.text(text))),
        program.edit_in(id, removed, ""),
    ];
    // A comment would be lost.
    (!removed.text(text).contains(';')).then(|| Fix::guess(format!("Move `{}` forward", excerpt(text, moved)), edits))
}
