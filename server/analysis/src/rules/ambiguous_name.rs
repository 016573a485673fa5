use super::{Check, Rule, no_fixes, no_sure_fix};
use crate::Severity;

pub(super) const RULE: Rule = Rule {
    name: "ambiguous-name",
    severity: Severity::Error,
    check: Check::Elsewhere,
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "A name is used that two of the used modules define.

With a file `shapes.tablog` that defines `length` too:

```
use lists
use shapes
;? length([1, 2]).
```

The two may share names that the program does not use. Rename it in one of them, or define it in the program, which
[hides](modules.md#hiding) both.
",
};
