use tablog_syntax::{Certainty, Operators, Span, TokenKind, is_prolog_alternative, lines, tokens};

use super::{Check, Rule};
use crate::diagnostic::Fault;
use crate::{Code, Logic, Severity, Statement, mend};

pub(super) const RULE: Rule = Rule {
    name: "likely-alternative",
    severity: Severity::Warning,
    check: Check::Statement(check),
    fixes: mend::fixes,
    documentation: "A comment looks like the other half of a Prolog disjunction.

```tablog
declare pred wet rain hose
rain ∧ hose.
wet :- ( rain
       ; hose(1)
       ).
```

`;` always starts a comment, so what follows it is no part of the formula. This is reported inside the parentheses of an
assertion that is written with `:-`, and where such a comment has taken a goal's period. The fix writes `∨`.

```tablog
declare pred wet rain hose
rain ∧ hose(1).
wet ← rain ∨ hose(1).
```
",
};

fn check(statement: &Statement, _: &Logic, text: &str, faults: &mut Vec<Fault>) {
    let mut report = |comment: Span| {
        let message =
            "`;` starts a comment, so the rest of this line is left out; write `∨` (or `or`) between alternatives";
        let mark = Span { end: comment.start + 1, ..comment };
        faults.push(Fault::new(Code::LikelyAlternative, mark, message.to_owned()).with_edit(
            mark,
            "∨".to_owned(),
            Certainty::Sure,
        ));
    };
    let body = statement.body.text(text);
    if body.contains(';') && body.contains(":-") {
        let (operators, mut depth) = (Operators::default(), 0);
        for token in tokens(text, statement.body, &operators) {
            depth += token.nesting();
            if token.kind == TokenKind::Comment && depth > 0 && is_prolog_alternative(token.span.text(text)) {
                report(token.span);
            }
        }
    }
    if statement.span.end == statement.body.end {
        let rest = lines(&text[statement.span.end as usize..]).next().map_or("", |(_, line)| line.trim_end());
        if rest.ends_with('.') && is_prolog_alternative(rest.trim_start()) {
            report(Span::new(rest.len() - rest.trim_start().len(), rest.len()).shifted(statement.span.end));
        }
    }
}
