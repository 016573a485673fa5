use super::{Check, Rule, no_fixes, no_sure_fix};
use crate::Severity;

pub(super) const RULE: Rule = Rule {
    name: "unreadable",
    severity: Severity::Error,
    check: Check::Elsewhere,
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "`read` or `use` finds no file, or one that is not text.

```tablog
read lsits
```

`read NAME` tries `NAME`, `NAME.tablog` and `NAME.tpl`, starting from the folder of the file that it stands in. The message
lists them. A folder, a device, a pipe and a file that is neither UTF-8 nor UTF-16 are refused. `use NAME` tries the same, and
then [the library](library.md).
",
};
