use rustc_hash::FxHashSet;
use tablog_syntax::{Connective, Span, TokenKind, tokens};

use super::{Check, Rule, no_sure_fix};
use crate::fixes::existential::{Existential, name_of, negations_with_lone_variables};
use crate::formula::fault::Fault;
use crate::{
    Code, Definition, Diagnostic, Effect, Fix, Kind, Logic, NodeId, Program, Severity, Statement, StatementId, Tree,
};

pub(super) const RULE: Rule = Rule {
    name: "equivalence-variable",
    severity: Severity::Warning,
    check: Check::Statement(check),
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A variable stands only on the right of `≡`.

```tablog
declare var x y
declare pred parent is_parent
parent(1, 2) ∧ ¬parent(1, 3).
is_parent(x) ≡ parent(x, y).
```

It reads like \"for some `y`\", but an assertion holds for all values of its variables. So this says that a parent is the
parent of everyone, and `¬parent(1, 3)` refutes `is_parent(1)`. One fix writes `←`, which says only when it is true. The other
writes `∃y parent(x, y)`, which can be refuted too if `parent` is [closed](closed-world.md).

```tablog
declare var x y
declare pred parent is_parent
parent(1, 2) ∧ ¬parent(1, 3).
is_parent(x) ← parent(x, y).
```
",
};

/// The places of the variables that only the right side of an equivalence has, and that nothing binds.
fn new_variables(tree: &Tree, definition: &Definition, bound: &FxHashSet<u32>) -> Vec<NodeId> {
    let Effect::Rewrites { to, .. } = definition.effect else { return Vec::new() };
    let variable = |node| if let Kind::Variable(variable) = tree.kind(node) { Some(*variable) } else { None };
    let mut known: FxHashSet<u32> = tree.subtree(definition.head).filter_map(variable).collect();
    let is_new =
        |known: &FxHashSet<u32>, node| variable(node).is_some_and(|it| !known.contains(&it) && !bound.contains(&it));
    if tree.subtree(to).any(|node| is_new(&known, node)) {
        known.extend(
            definition.conditions(tree).flat_map(|condition| tree.subtree(condition.node)).filter_map(variable),
        );
    }
    tree.subtree(to).filter(|&node| is_new(&known, node)).collect()
}

fn check(_: &Statement, logic: &Logic, _: &str, faults: &mut Vec<Fault>) {
    if !logic.definitions.iter().any(|definition| matches!(definition.effect, Effect::Rewrites { .. })) {
        return;
    }
    let (tree, bound) = (&logic.tree, logic.bound_anywhere());
    if let Some(node) = logic.definitions.iter().find_map(|it| new_variables(tree, it, &bound).first().copied()) {
        let name = name_of(logic, node);
        let quantifier =
            if name == "_" { "give it a name after `∃`".to_owned() } else { format!("write `∃{name}`") };
        let message = format!(
            "`{name}` stands only on the right of `≡`, where it means \"for all\"; for \"some {name}\", {quantifier}, or \
             write `←` in place of `≡`"
        );
        faults.push(Fault::at_node(Code::EquivalenceVariable, tree, node, message));
    }
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((id, logic, variable)) = program.subject_of(diagnostic) else { return Vec::new() };
    let Some(definition) = logic.definitions.iter().find(|it| logic.tree.contains(it.node, variable)) else {
        return Vec::new();
    };
    let fixes =
        [one_direction(program, id, &logic.tree, definition.node), quantify(program, id, logic, definition, variable)];
    fixes.into_iter().flatten().collect()
}

/// A variable that only `¬p(…)` has is meant as "there is none", so its `∃` goes inside the negation.
fn quantify(program: &Program, id: StatementId, logic: &Logic, definition: &Definition, first: NodeId) -> Option<Fix> {
    let (tree, negations) = (&logic.tree, negations_with_lone_variables(logic, |_| true));
    if let Some((negation, variables)) = negations.iter().find(|(_, variables)| variables.contains(&first)) {
        return Existential::new(program, id, logic, tree.children(*negation)[0], variables).fix();
    }
    let mut variables = new_variables(tree, definition, &logic.bound_anywhere());
    variables.retain(|variable| negations.iter().all(|(_, lone)| !lone.contains(variable)));
    Existential::new(program, id, logic, tree.children(definition.node)[1], &variables).fix()
}

fn one_direction(program: &Program, id: StatementId, tree: &Tree, equivalence: NodeId) -> Option<Fix> {
    let &[left, right] = tree.children(equivalence) else { return None };
    let between = Span { start: tree.outer_span(left).end, end: tree.outer_span(right).start };
    let text = program.block(id).text();
    let sign = tokens(text, between, program.operators())
        .find(|token| token.kind == TokenKind::Connective(Connective::Iff))?
        .span;
    let mut edits = vec![program.edit_in(id, sign, if sign.text(text).is_ascii() { "<-" } else { "←" })];
    if tree.parent(equivalence).is_some() && !tree.is_enclosed(equivalence) {
        edits.extend(program.parentheses(id, tree.span(equivalence)));
    }
    Some(Fix::guess("Write `←` for `≡`", edits))
}
