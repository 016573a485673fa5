use tablog_syntax::Name;

use super::{Check, Found, Rule, no_fixes, no_sure_fix};
use crate::facts::equations::{PlainEquation, each_with_earlier};
use crate::formula::pattern::Unifier;
use crate::{Clause, Code, Diagnostic, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "overlapping-equations",
    severity: Severity::Information,
    check: Check::Names { is_suspect: |program, name| !overlaps(program, name).is_empty(), report },
    fixes: no_fixes,
    sure_fix: no_sure_fix,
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

fn report(program: &Program, found: &mut Found) {
    let message = "an earlier equation gives some of these calls another value, so the order matters; \
                   add a condition that excludes them";
    for (later, other) in program.suspect_names(Code::OverlappingEquations).flat_map(|name| overlaps(program, name)) {
        let note = (other, "this comes first");
        found.push(Diagnostic::between_heads(program, Code::OverlappingEquations, (later, message), note));
    }
}

/// Each equation that disagrees with an earlier one, and that one.
fn overlaps<'a>(program: &'a Program, name: &Name) -> Vec<(&'a Clause, &'a Clause)> {
    let mut pairs = Vec::new();
    each_with_earlier(program, name, |equation, is_unconditional, earlier| {
        // One that is covered has its `unreachable-equation`.
        if is_unconditional && !earlier.iter().any(|earlier| earlier.head.covers(&equation.head)) {
            let other = earlier.iter().find(|earlier| disagree(program, earlier, equation) == Some(true));
            pairs.extend(other.map(|other| (equation.clause, other.clause)));
        }
    });
    pairs
}

/// Whether the left sides unify and the right sides then differ. `None` if they do not unify, or it is hard to tell.
fn disagree<'a>(program: &'a Program, first: &PlainEquation<'a>, second: &PlainEquation<'a>) -> Option<bool> {
    let mut unifier = Unifier::of(&first.head, &second.head)?;
    let sides = (first.right_side(program)?, second.right_side(program)?);
    unifier.makes_same(&sides.0, &sides.1).filter(|_| !(sides.0.has_binder() && sides.1.has_binder())).map(|same| !same)
}
