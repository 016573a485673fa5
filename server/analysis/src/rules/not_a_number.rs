use super::{Check, Found, Rule, no_fixes, no_sure_fix};
use crate::core::Primitive;
use crate::facts::abilities::Abilities;
use crate::formula::fault::excerpt;
use crate::{Category, Code, Diagnostic, Kind, Logic, NodeId, Program, Severity, Tree};

pub(super) const RULE: Rule = Rule {
    name: "not-a-number",
    severity: Severity::Warning,
    check: Check::Calls { is_suspect, report },
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "An assertion has arithmetic, a comparison or a range on something that is never a number.

```tablog
declare const ann
declare pred age
age(ann-30).
```

Arithmetic on a constant, a constructor or a list has no value. Such terms have no order either, so `\"a\" ≤ x` is neither
proved nor refuted. To keep two things together, use two arguments or a list. To order other terms, define a predicate.

```tablog
declare const ann
declare pred age
age(ann, 30).
```
",
};

fn is_suspect(program: &Program, _: &Abilities, logic: &Logic) -> bool {
    non_numbers(program, logic).next().is_some()
}

/// The operands that should be numbers and cannot be. A goal has none, as its result says so.
fn non_numbers<'a>(program: &'a Program, logic: &'a Logic) -> impl Iterator<Item = NodeId> + 'a {
    let tree: &Tree = &logic.tree;
    let operations = tree.nodes().filter(|&node| !logic.definitions.is_empty() && tree.kind(node).needs_numbers());
    operations.flat_map(|node| tree.children(node)).copied().filter(|&operand| match tree.kind(operand) {
        Kind::Function(name) if Primitive::named(name).is_some() => false,
        Kind::Function(name) => program.arities(name).is_empty() && !program.broken_heads().contains_key(name),
        kind => is_list(kind),
    })
}

fn is_list(kind: &Kind) -> bool {
    matches!(kind, Kind::List { .. }) || kind.is_computed_list()
}

fn report(program: &Program, found: &mut Found) {
    // The equations may be in the file that is missing.
    for (id, logic) in program.suspect_statements(Code::NotANumber).filter(|_| !program.misses_a_file()) {
        let (tree, text) = (&logic.tree, program.block(id).text());
        // Other diagnostics speak of these.
        let is_in_doubt = |operand: &NodeId| {
            let symbol = tree.kind(*operand).name().and_then(|name| program.inferred.symbols.get(name));
            symbol.is_some_and(|it| {
                it.is_likely_variable || it.case_clash().is_some() || it.category != Category::Constant
            })
        };
        let Some(operand) = non_numbers(program, logic).find(|operand| !is_in_doubt(operand)) else { continue };
        let Some(operation) = tree.parent(operand) else { continue };
        let (effect, advice) = match (tree.kind(operation), tree.kind(operand)) {
            (kind, _) if kind.is_formula() => ("never holds", "define a predicate of your own for other terms"),
            (Kind::Range, _) => ("has no value", "a range holds integers, so write out any other list"),
            (_, kind) if is_list(kind) => ("has no value", "write a function that goes through the list"),
            _ => ("has no value", "give it an equation, or keep the parts together in a list"),
        };
        let [part, whole] = [operand, operation].map(|node| excerpt(text, tree.span(node)));
        let message = format!("`{part}` is not a number, so `{whole}` {effect}; {advice}");
        found.push(Diagnostic::at_node(program, Code::NotANumber, id, operand, message));
    }
}
