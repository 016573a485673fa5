use rustc_hash::FxHashSet;

use super::{Check, Rule, no_fixes, no_sure_fix};
use crate::formula::fault::{Fault, excerpt};
use crate::{Arithmetic, Code, Definition, Effect, Kind, Logic, NodeId, Severity, Statement, Tree};

pub(super) const RULE: Rule = Rule {
    name: "arithmetic-pattern",
    severity: Severity::Warning,
    check: Check::Statement(check),
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "Arithmetic in a head is written as if it built a term.

```tablog
declare pred edge
edge(1-2).
```

Arithmetic always stands for its value. This says `edge(-1)`, so `edge(5-6)` is true as well. In the same way, `slope(u + v)`
matches every number, and does not take a sum apart. Write a list, or a constructor of your own.

It is reported for `-` and `/` between integers with no spaces, and for variables that get no value from the rest of the head or
from a condition: two of them, `_`, or one side of `k-v`. `f(n + 1)` is not reported.

```tablog
declare pred edge
edge([1, 2]).
```
",
};

/// Each of `n` alternatives has `n` conditions.
const MOST_CONDITIONS: usize = 16;

fn check(_: &Statement, logic: &Logic, text: &str, faults: &mut Vec<Fault>) {
    let tree = &logic.tree;
    let found = logic.definitions.iter().find_map(|definition| {
        let mut patterns = tree.subtree(definition.head).filter(|&node| is_outermost_arithmetic(tree, node)).peekable();
        patterns.peek().filter(|_| definition.conditions(tree).nth(MOST_CONDITIONS).is_none())?;
        let given = given_variables(tree, definition);
        patterns.find_map(|node| Some((node, objection(tree, node, &given, text)?)))
    });
    faults.extend(found.map(|(node, objection)| {
        let written = excerpt(text, tree.span(node));
        let message = format!("`{written}` {objection}; write a list, or a constructor of your own");
        Fault::at_node(Code::ArithmeticPattern, tree, node, message)
    }));
}

fn is_arithmetic(tree: &Tree, node: NodeId) -> bool {
    matches!(tree.kind(node), Kind::Arithmetic(_))
}

fn is_outermost_arithmetic(tree: &Tree, node: NodeId) -> bool {
    // Nobody takes the arithmetic of `[1..n - 1]` or `[x - y | …]` for a pattern.
    let computes = |(outer, _): (NodeId, usize)| matches!(tree.kind(outer), Kind::Range | Kind::Comprehension(_));
    is_arithmetic(tree, node)
        && tree.parent(node).is_some_and(|parent| !is_arithmetic(tree, parent))
        && !tree.path_up(node).any(computes)
}

fn variable(tree: &Tree, node: NodeId) -> Option<u32> {
    if let Kind::Variable(variable) = tree.kind(node) { Some(*variable) } else { None }
}

/// Those that the head has outside arithmetic, and those that proving the definition may bind.
fn given_variables(tree: &Tree, definition: &Definition) -> FxHashSet<u32> {
    let is_plain = |&node: &NodeId| tree.parent(node).is_some_and(|parent| !is_arithmetic(tree, parent));
    let is_taken_apart = |&argument: &NodeId| !is_arithmetic(tree, argument) && !tree.children(argument).is_empty();
    let is_call = |&node: &NodeId| matches!(tree.kind(node), Kind::Function(_));
    let body: Vec<NodeId> = match definition.effect {
        Effect::Rewrites { to, .. } => vec![to],
        // An equation that recurs on another argument may give a result in this one.
        Effect::Equals(right) if tree.children(definition.head).iter().any(is_taken_apart) => {
            tree.subtree(right).filter(is_call).collect()
        }
        _ => Vec::new(),
    };
    let proved = definition.conditions(tree).map(|condition| condition.node).chain(body);
    let nodes = tree.subtree(definition.head).filter(is_plain).chain(proved.flat_map(|node| tree.subtree(node)));
    nodes.filter_map(|node| variable(tree, node)).collect()
}

fn objection(tree: &Tree, node: NodeId, given: &FxHashSet<u32>, text: &str) -> Option<&'static str> {
    let is_part_of_pair = |part: NodeId| {
        matches!(tree.kind(part), Kind::Integer(_) | Kind::Arithmetic(Arithmetic::Subtract | Arithmetic::Divide))
    };
    if tree.subtree(node).all(is_part_of_pair) && !tree.span(node).text(text).contains(' ') {
        return Some("is one number, and not a pair");
    }
    let variables = tree.subtree(node).filter_map(|part| variable(tree, part));
    let open: FxHashSet<u32> = variables.filter(|variable| !given.contains(variable)).collect();
    let is_key_and_value = *tree.kind(node) == Kind::Arithmetic(Arithmetic::Subtract)
        && tree.children(node).iter().all(|&side| variable(tree, side).is_some());
    let is_pattern = open.len() > usize::from(!is_key_and_value)
        || open.iter().any(|&variable| tree.variables()[variable as usize] == "_");
    is_pattern.then_some("matches any number, and takes nothing apart")
}
