use super::{Check, Rule};
use crate::Severity;
use crate::fixes::repair;

pub(super) const RULE: Rule = Rule {
    name: "non-defining",
    severity: Severity::Error,
    check: Check::Elsewhere,
    fixes: repair::fixes,
    sure_fix: repair::sure_fix,
    documentation: "An assertion concludes something that the engine cannot use as a head.

```tablog
declare var x
declare pred cat dog
¬(cat(x) ∧ dog(x)).
```

What an assertion concludes must be `p(…)`, `¬p(…)`, one of these `≡` a formula, or `f(…) = t`, where `p` and `f` are not built
in. Conclusions may be joined by `∧`, `∨` and `if`, may stand under `∀`, and may have any conditions. `∃` concludes nothing, as it
does not say which value is meant.

Where an equivalent assertion has that form, the fix writes it: it swaps the sides, pushes `¬` inward, or takes the
contrapositive. So `¬∃x p(x)` becomes `∀x: ¬p(x)`.

```tablog
declare var x
declare pred cat dog
¬cat(x) ∨ ¬dog(x).
```
",
};
