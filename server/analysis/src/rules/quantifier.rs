//! The syntax crate finds these and says how to repair them.

use super::{Check, Rule};
use crate::Severity;
use crate::fixes::repair;

pub(super) const RULE: Rule = Rule {
    name: "quantifier",
    severity: Severity::Error,
    check: Check::Elsewhere,
    fixes: repair::fixes,
    sure_fix: repair::sure_fix,
    documentation: "A quantifier cannot be read.

```tablog
declare pred likes
;? ∃x y: likes(x, y).
```

Its variables are plain names with commas between them, and each may have a range, as in `∀x ∈ u, y ∈ v: F`. A range needs the
colon after it. A pattern, or a condition such as `x > 0`, belongs in the formula.

```tablog
declare pred likes
likes(1, 2).
;? ∃x, y: likes(x, y).
```
",
};
