use super::{Check, Rule, is_allowed, no_fixes};
use crate::diagnostic::shortened;
use crate::pinned::{Found, Pinned};
use crate::{Code, Diagnostic, Program, Severity, StatementId};

pub(super) const RULE: Rule = Rule {
    name: "wrong-answer",
    severity: Severity::Warning,
    check: Check::Elsewhere,
    // It takes the run's result, which `Program::pin` turns into an edit.
    fixes: no_fixes,
    documentation: "A goal disagrees with the result that is pinned under it.

```
;? z = 6 * 7.
;= z = 41
```

Either the program has changed for the worse, or the pinned result is out of date. For the second, the fix and
`tablog test --bless` pin the new one.

The editor and `tablog test` report this. `tablog check` runs no goal. If a limit stops the goal before it can tell, the
test fails but the editor does not warn.
",
};

/// The diagnostic of a goal whose result is not the pinned one, unless a comment allows that.
pub fn disagreement(program: &Program, goal: StatementId, pinned: &Pinned, found: &Found) -> Option<Diagnostic> {
    const MOST_LINES: usize = 5;
    let list = |lines: &[String]| {
        let shown = lines.iter().take(MOST_LINES).map(|line| format!("`{}`", shortened(line.clone())));
        shown.chain((lines.len() > MOST_LINES).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
    };
    let message = format!(
        "the goal gives {}, but is pinned to {}; mend the program, or pin the new result",
        list(&found.lines()),
        list(&pinned.lines)
    );
    let diagnostic = Diagnostic::new(Code::WrongAnswer, program.locate(goal, program.statement(goal).span), message);
    (!is_allowed(program, &diagnostic)).then(|| diagnostic.with_related(pinned.location, "pinned here"))
}
