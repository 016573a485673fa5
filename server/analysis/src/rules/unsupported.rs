use tablog_syntax::DeclarationKind;

use super::{Check, Found, Rule, no_fixes, no_sure_fix};
use crate::{Code, Diagnostic, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "unsupported",
    severity: Severity::Warning,
    check: Check::Program(check),
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "A declaration is read, but has no effect.

```tablog
declare pred path
declare tabled path
path.
```

This version has no tabling, no closed world and no sorted variables. It is also reported for an operator form that a name
cannot have, because the name is built in or has another form already.

```tablog
declare pred path
path.
```
",
};

fn check(program: &Program, found: &mut Found) {
    for (file, placed) in &program.declaring {
        for declaration in placed.block.declarations() {
            let (span, message) = match (declaration.kind, &declaration.sort) {
                (DeclarationKind::Tabled, _) => (
                    declaration.kind_span,
                    "this version has no tabling, so these calls run depth-first like any other",
                ),
                (DeclarationKind::Closed, _) => {
                    (declaration.kind_span, "this version has no closed world; refute with assertions such as `¬p(a).`")
                }
                (_, Some(sort)) => {
                    (sort.span, "this version ignores sorts; write the sort as a condition where it is needed")
                }
                _ => continue,
            };
            found.push(Diagnostic::new(
                Code::Unsupported,
                Location { file: *file, span: span.shifted(placed.start) },
                message,
            ));
        }
    }
    for declared in &program.declarations.ignored_forms {
        let message =
            format!("`{}` is another operator already, and stays that; choose another name", declared.spelling);
        found.push(Diagnostic::new(Code::Unsupported, program.locate_declaration(declared), message));
    }
}
