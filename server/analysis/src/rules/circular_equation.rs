use super::{Check, Found, Rule, no_fixes, no_sure_fix};
use crate::facts::abilities::Abilities;
use crate::formula::fault::excerpt;
use crate::formula::pattern::Pattern;
use crate::{Code, Definition, Diagnostic, Effect, Kind, Logic, NodeId, Program, Severity, Tree};

pub(super) const RULE: Rule = Rule {
    name: "circular-equation",
    severity: Severity::Warning,
    check: Check::Calls { is_suspect, report },
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "An equation needs the very value that it is to give.

```tablog
declare func coin
coin = 0 ∨ coin = 1.
```

This gives `coin` the value 0 once `coin = 1` is refuted, which asks for the value of `coin` again, so `z = coin` runs until a
limit. `count = count + 1` does the same. A call inside a list or a constructor, as in `ones = 1 ∘ ones`, is lazy and is not
reported. Nor is a tabled function.

An equation says what a value is, and cannot change it or leave it open. For a choice, define a predicate.

```tablog
declare pred coin
coin(0) ∧ coin(1).
```
",
};

/// Each of `n` alternatives has `n` conditions.
const MOST_CONDITIONS: usize = 16;

fn is_suspect(program: &Program, _: &Abilities, logic: &Logic) -> bool {
    circular_call(program, logic).is_some()
}

fn circular_call(program: &Program, logic: &Logic) -> Option<NodeId> {
    let is_tabled = |head: NodeId| logic.tree.kind(head).name().is_some_and(|name| program.tabling(name).is_some());
    logic.definitions.iter().find_map(|it| needed_head(program, &logic.tree, it).filter(|_| !is_tabled(it.head)))
}

/// A copy of an equation's head whose value is asked for before the equation can give one.
fn needed_head(program: &Program, tree: &Tree, definition: &Definition) -> Option<NodeId> {
    let (Effect::Equals(right), head) = (definition.effect, definition.head) else { return None };
    let conditions = definition.conditions(tree).take(MOST_CONDITIONS).map(|condition| condition.node);
    let mut needed: Vec<NodeId> = conditions.chain([right]).collect();
    while let Some(node) = needed.pop() {
        let children = tree.children(node);
        match tree.kind(node) {
            kind if kind.built_in().is_some() || matches!(kind, Kind::Not | Kind::Set) => needed.extend(children),
            Kind::Predicate(name) if program.is_built_in_membership(name) => needed.push(children[1]),
            Kind::Comprehension(_) => needed.push(children[1]),
            Kind::Quantified(_) => needed.extend(children.iter().find(|&&child| tree.kind(child).is_formula())),
            Kind::Connected(_) | Kind::IfTerm | Kind::IfFormula => needed.push(children[0]),
            kind if kind == tree.kind(head) => {
                let [call, head] = [node, head].map(|term| Pattern::new(tree, term, 0));
                if call.is_some() && call == head {
                    return Some(node);
                }
            }
            _ => {}
        }
    }
    None
}

fn report(program: &Program, found: &mut Found) {
    for (id, logic) in program.suspect_statements(Code::CircularEquation) {
        let Some(call) = circular_call(program, logic) else { continue };
        let written = excerpt(program.block(id).text(), logic.tree.span(call));
        let message = format!(
            "the value of `{written}` is needed to find the value of `{written}`, so the search may never end; give it by \
             other values, or define a predicate for a choice"
        );
        found.push(Diagnostic::at_node(program, Code::CircularEquation, id, call, message));
    }
}
