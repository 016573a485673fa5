use super::{Check, Found, Rule, no_sure_fix};
use crate::fixes::existential::{Existential, name_of, negations_with_lone_variables};
use crate::formula::fault::excerpt;
use crate::{Code, Diagnostic, Fix, Logic, NodeId, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "free-under-negation",
    severity: Severity::Warning,
    check: Check::Calls { is_suspect: |program, _, logic| !negations(program, logic).is_empty(), report },
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A closed predicate is negated with `_`, or with a variable that stands nowhere else.

```tablog
declare var x
declare pred person parent childless
declare closed parent
person(1) ∧ person(2) ∧ parent(1, 2).
childless(x) ← person(x) ∧ ¬parent(x, _).
```

In Prolog this says that `x` has no child. Here it says that there is someone who is not a child of `x`. Nothing gives the
variable a value, so the negation waits, and `childless(1)` comes out true with a `provided`. The fix puts `∃` inside the negation.

```tablog
declare var x
declare pred person parent childless
declare closed parent
person(1) ∧ person(2) ∧ parent(1, 2).
childless(x) ← person(x) ∧ ¬∃y parent(x, y).
```
",
};

/// Each message takes a look at all the statement's names.
const MOST_IN_STATEMENT: usize = 20;

fn negations(program: &Program, logic: &Logic) -> Vec<(NodeId, Vec<NodeId>)> {
    negations_with_lone_variables(logic, |name| program.is_closed(name))
}

/// The places of the variables that this rule speaks of. No other need do so.
pub(super) fn reported_variables(program: &Program, logic: &Logic) -> Vec<NodeId> {
    negations(program, logic).into_iter().flat_map(|(_, variables)| variables).collect()
}

fn report(program: &Program, found: &mut Found) {
    for (id, logic) in program.suspect_statements(Code::FreeUnderNegation) {
        if found.has_enough(id.file, Code::FreeUnderNegation, RULE.severity) {
            continue;
        }
        for (negation, variables) in negations(program, logic).into_iter().take(MOST_IN_STATEMENT) {
            let written = excerpt(program.block(id).text(), logic.tree.span(negation));
            let meant = Existential::new(program, id, logic, logic.tree.children(negation)[0], &variables).excerpt();
            let message = format!(
                "`{written}` waits for a value of `{}`, and does not say that there is none; write `{meant}`",
                name_of(logic, variables[0])
            );
            found.push(Diagnostic::at_node(program, Code::FreeUnderNegation, id, negation, message));
        }
    }
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let fix = || {
        let (id, logic, negation) = program.subject_of(diagnostic)?;
        let (_, variables) = negations(program, logic).into_iter().find(|(other, _)| *other == negation)?;
        Existential::new(program, id, logic, logic.tree.children(negation)[0], &variables).fix()
    };
    fix().into_iter().collect()
}
