use tablog_syntax::Connective;

use super::{Check, Rule, no_sure_fix};
use crate::formula::fault::Fault;
use crate::{Code, Diagnostic, Fix, Kind, Logic, NodeId, Program, Severity, Statement, Tree};

pub(super) const RULE: Rule = Rule {
    name: "ambiguous-grouping",
    severity: Severity::Warning,
    check: Check::Statement(check),
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A formula groups differently from how most people would read it.

```tablog
declare var x
declare pred digit
x ≥ 0 → x ≤ 9 → digit(x).
```

`a → b → c` is `(a → b) → c` in TABLOG, though most books group it to the right. And an `else` branch stops at the next
connective, so `if c then a else b ∧ d` is `(if c then a else b) ∧ d`. A quantifier without a colon takes no more than `¬` would,
so the last `x` of `∀x p(x) → q(x)` is outside its scope. The fixes add parentheses, either way.

```tablog
declare var x
declare pred digit
x ≥ 0 → (x ≤ 9 → digit(x)).
```
",
};

fn check(_: &Statement, logic: &Logic, text: &str, faults: &mut Vec<Fault>) {
    let tree = &logic.tree;
    for node in tree.nodes().filter(|&node| !tree.is_enclosed(node)) {
        if let Some(stray) = tree.stray(node, text) {
            let message = stray.message(tree, text);
            faults.push(Fault { span: stray.name, ..Fault::at_node(Code::AmbiguousGrouping, tree, node, message) });
        }
        let message = match tree.path_up(node).next() {
            Some((parent, 0))
                if *tree.kind(parent) == Kind::Connected(Connective::Implies) && tree.implication(node).is_some() =>
            {
                "this implication is the condition of the `→` after it; add parentheses to say which grouping you mean"
            }
            _ if *tree.kind(node) == Kind::IfFormula && junction_after(tree, node).is_some() => {
                "the `else` branch ends here, so what follows belongs to both branches; add parentheses to say what you mean"
            }
            _ => continue,
        };
        faults.push(Fault::at_node(Code::AmbiguousGrouping, tree, node, message.to_owned()));
    }
}

/// The `∧` or `∨` whose sign stands right after an `if`. A chain of `else if` counts once.
fn junction_after(tree: &Tree, conditional: NodeId) -> Option<NodeId> {
    for (parent, position) in tree.path_up(conditional) {
        match tree.kind(parent) {
            Kind::Connected(Connective::And | Connective::Or) if position + 1 < tree.children(parent).len() => {
                return Some(parent);
            }
            Kind::Connected(Connective::And) | Kind::Not | Kind::Quantified(_) if !tree.is_enclosed(parent) => {}
            _ => break,
        }
    }
    None
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((id, Logic { tree, .. }, node)) = program.subject_of(diagnostic) else { return Vec::new() };
    if let Some(stray) = tree.stray(node, program.block(id).text()) {
        return vec![
            Fix::guess("Put what follows into the quantifier's scope", program.parentheses(id, stray.wider_scope)),
            Fix::guess(
                "Enclose the quantifier, as it is read now",
                program.parentheses(id, tree.span(stray.quantifier)),
            ),
        ];
    }
    let (whole, titles) = match tree.kind(node) {
        Kind::IfFormula => (
            junction_after(tree, node),
            ["Enclose the `if`, as it is read now", "Put what follows into the `else` branch"],
        ),
        _ => (tree.parent(node), ["Group to the left, as it is read now", "Group to the right"]),
    };
    let mut last = node;
    while let Some(&inner) = tree
        .children(last)
        .last()
        .filter(|_| last == node || (*tree.kind(last) == Kind::IfFormula && !tree.is_enclosed(last)))
    {
        last = inner;
    }
    let other_way =
        whole.map(|whole| Fix::guess(titles[1], program.parentheses(id, tree.outer_span(last).to(tree.span(whole)))));
    let other_way = other_way.filter(|fix| program.edited(&fix.edits).error_count() <= program.error_count());
    [Fix::guess(titles[0], program.parentheses(id, tree.span(node)))].into_iter().chain(other_way).collect()
}
