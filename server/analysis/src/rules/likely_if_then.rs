use tablog_syntax::{Connective, Operators, Span, TokenKind, tokens};

use super::{Check, Rule, no_sure_fix};
use crate::formula::fault::Fault;
use crate::{Code, Diagnostic, Edit, Fix, Kind, Logic, NodeId, Program, Severity, Statement, Tree};

pub(super) const RULE: Rule = Rule {
    name: "likely-if-then",
    severity: Severity::Warning,
    check: Check::Statement(check),
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A clause that is written with `:-` has `->` in its condition.

```tablog
declare var x s
declare pred small
small(x, s) :- (x < 10 -> s = x).
```

In Prolog, `c -> a` fails when `c` does. Here it is an implication, which then holds, so `small(12, 7)` is true. The fixes write
`∧`, which is closest to Prolog, or `→` if you meant the implication.

```tablog
declare var x s
declare pred small
small(x, s) :- x < 10 ∧ s = x.
```
",
};

fn check(statement: &Statement, logic: &Logic, text: &str, faults: &mut Vec<Fault>) {
    let (tree, body) = (&logic.tree, statement.body.text(text));
    if !body.contains("->") || !body.contains(":-") {
        return;
    }
    let spelled = |node: NodeId, connective: Connective, spelling: &str| {
        let mark = (*tree.kind(node) == Kind::Connected(connective)).then(|| connective_span(tree, node, text))??;
        (mark.text(text) == spelling).then_some(mark)
    };
    let Some(clause) = tree.nodes().rfind(|&node| spelled(node, Connective::ImpliedBy, ":-").is_some()) else { return };
    // Whoever writes a quantifier or a comprehension is not writing Prolog.
    let binds = |(outer, _): (NodeId, usize)| matches!(tree.kind(outer), Kind::Quantified(_) | Kind::Comprehension(_));
    let is_implication = |&node: &NodeId| *tree.kind(node) == Kind::Connected(Connective::Implies);
    let implications = tree.subtree(tree.children(clause)[1]).filter(is_implication);
    for arrow in implications
        .filter(|&node| !tree.path_up(node).any(binds))
        .filter_map(|node| spelled(node, Connective::Implies, "->"))
    {
        let message = "`->` is an implication, which holds when its condition is false; write `∧` for Prolog's meaning, or \
                       `→` if you meant that";
        faults.push(Fault::new(Code::LikelyIfThen, arrow, message.to_owned()));
    }
}

fn connective_span(tree: &Tree, node: NodeId, text: &str) -> Option<Span> {
    let &[left, right] = tree.children(node) else { return None };
    let (between, operators) =
        (Span { start: tree.outer_span(left).end, end: tree.outer_span(right).start }, Operators::default());
    let connective = tokens(text, between, &operators).find(|token| matches!(token.kind, TokenKind::Connective(_)));
    connective.map(|token| token.span)
}

fn fixes(_: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let fix = |new: &str| Fix::guess(format!("Write `{new}` for `->`"), vec![Edit::new(diagnostic.location, new)]);
    vec![fix("∧"), fix("→")]
}
