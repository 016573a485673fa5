//! The syntax crate finds these and says how to repair them.

use super::{Check, Found, Rule};
use crate::{Code, Diagnostic, FileId, Location, Program, Severity, mend};

pub(super) const RULE: Rule = Rule {
    name: "syntax",
    severity: Severity::Error,
    check: Check::Program(check_commands),
    fixes: mend::fixes,
    sure_fix: mend::sure_fix,
    documentation: r#"The text cannot be read.

```tablog
declare var x u
declare pred has
has(x, [x | u]).
```

The message names the likely cause. Where there is a TABLOG spelling, the fix writes it, for the whole item at once.

```tablog
declare var x u
declare pred has
has(x, x ∘ u).
```

| Prolog | TABLOG |
|---|---|
| `a, b` and `a ; b` | `a ∧ b` and `a ∨ b` |
| `c -> a ; b`, and the cut | `if c then a else b` |
| `[H\|T]` | `h ∘ t` or `h @ t`, with no brackets |
| `% comment` | `; comment` |
| `\+ p` | `¬p`, with assertions that refute `p` |
| `X is E`, `=:=`, `==` | `=` |
| `=\=`, `\==` | `≠` |
| `fail` | `false` |
| `?- goal.` | `;? goal.` |
| `:- consult(file).` | `read file` |
| `'New York'` | `"New York"` |
"#,
};

fn check_commands(program: &Program, found: &mut Found) {
    for (file, index) in program.files().iter().zip(0..) {
        for placed in file.source.blocks().iter().filter(|placed| placed.has_command_errors()) {
            for error in placed.block.command_errors() {
                let location = Location { file: FileId(index), span: error.span.shifted(placed.start) };
                found.push(Diagnostic::new(Code::Syntax, location, &error.message));
            }
        }
    }
}
