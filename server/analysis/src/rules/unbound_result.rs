use tablog_syntax::Name;

use super::{Check, Rule, no_sure_fix};
use crate::formula::fault::Fault;
use crate::{Code, Diagnostic, Edit, Effect, Fix, Kind, Logic, Program, Severity, Statement};

pub(super) const RULE: Rule = Rule {
    name: "unbound-result",
    severity: Severity::Warning,
    check: Check::Statement(check),
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A variable's only occurrence is on the right of an equation.

```tablog
declare var x y
declare func next
next(x) = y + 1.
```

Nothing gives the variable a value, so the function's result has a hole in it. It is usually a slip for another variable of
the equation, and the fixes write those. If a hole is what you want, write `_`.

```tablog
declare var x
declare func next
next(x) = x + 1.
```
",
};

fn check(_: &Statement, logic: &Logic, _: &str, faults: &mut Vec<Fault>) {
    let tree = &logic.tree;
    let (mut counts, mut bound) = (None, None);
    for definition in &logic.definitions {
        let Effect::Equals(right) = definition.effect else { continue };
        for node in tree.subtree(right) {
            let Kind::Variable(variable) = tree.kind(node) else { continue };
            let name = &tree.variables()[*variable as usize];
            if name != "_"
                && !logic.is_sorted(node)
                && counts.get_or_insert_with(|| logic.occurrences(tree.root()))[variable] == 1
                && !bound.get_or_insert_with(|| logic.bound_anywhere()).contains(variable)
            {
                let message = format!(
                    "nothing gives `{name}` a value; write a variable of the left side, or `_` to leave it open"
                );
                faults.push(Fault::at_node(Code::UnboundResult, tree, node, message));
            }
        }
    }
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    const MOST_SUGGESTED: usize = 3;
    let Some((_, logic, node)) = program.subject_of(diagnostic) else { return Vec::new() };
    let (tree, written) = (&logic.tree, Name::new(&program.text(diagnostic.location)));
    let Some(definition) = logic.definitions.iter().find(|definition| tree.contains(definition.node, node)) else {
        return Vec::new();
    };
    let given = definition.conditions(tree).map(|condition| condition.node).chain([definition.head]);
    let counts = logic.occurrences(tree.root());
    // One that is not used yet is the likeliest.
    let rank = |variable: u32| {
        let name = tree.variables()[variable as usize].as_str();
        (counts[&variable] > 1, strsim::osa_distance(Name::new(name).as_str(), written.as_str()), name)
    };
    let mut out_of_scope = tree.bound_variables();
    out_of_scope.retain(|&binder, _| !tree.contains(binder, node));
    let mut candidates: Vec<_> = given
        .flat_map(|node| logic.occurrences(node).into_keys())
        .filter(|variable| !out_of_scope.values().any(|bound| bound.contains(variable)))
        .map(rank)
        .filter(|(.., name)| *name != "_")
        .collect();
    candidates.sort_unstable();
    candidates.dedup();
    let names = candidates.into_iter().take(MOST_SUGGESTED).map(|(.., name)| name).chain(["_"]);
    names.map(|name| Fix::guess(format!("Write `{name}`"), vec![Edit::new(diagnostic.location, name)])).collect()
}
