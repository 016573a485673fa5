use super::{Check, Rule, no_fixes};
use crate::pattern::{PlainEquation, Unifier, each_with_earlier};
use crate::{Code, Diagnostic, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "overlapping-equations",
    severity: Severity::Information,
    check: Check::Program(check),
    fixes: no_fixes,
    documentation: "Two equations without conditions give one call different values, so their order matters.

```tablog
declare var n
declare func sign
sign(0) = 0.
sign(n) = 1.
```

It runs as you would expect, as the first equation that fits is taken. But read as logic it says that `0 = 1`, and a call on
an unbound variable gets both values. A condition on the later equation makes it true in any order.

```tablog
declare var n
declare func sign
sign(0) = 0.
sign(n) = 1 ← n ≠ 0.
```
",
};

fn check(program: &Program, found: &mut Vec<Diagnostic>) {
    each_with_earlier(program, |equation, is_unconditional, earlier| {
        let earlier: Vec<&PlainEquation> = earlier.filter(|_| is_unconditional).collect();
        let Some(other) = earlier
            .iter()
            .find(|earlier| disagree(program, earlier, equation) == Some(true))
            .map(|earlier| earlier.clause)
        else {
            return;
        };
        if earlier.iter().any(|earlier| earlier.head.covers(&equation.head)) {
            // That is `unreachable-equation`.
            return;
        }
        let message = "an earlier equation gives some of these calls another value, so the order matters; \
                       add a condition that excludes them";
        found.push(Diagnostic::between_heads(
            program,
            Code::OverlappingEquations,
            (equation.clause, message),
            (other, "this comes first"),
        ));
    });
}

/// Whether the left sides unify and the right sides then differ. `None` if they do not unify, or are too large to tell.
fn disagree<'a>(program: &'a Program, first: &PlainEquation<'a>, second: &PlainEquation<'a>) -> Option<bool> {
    let mut unifier = Unifier::of(&first.head, &second.head)?;
    let sides = (first.right_side(program)?, second.right_side(program)?);
    unifier.makes_same(&sides.0, &sides.1).map(|same| !same)
}
