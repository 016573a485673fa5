use rustc_hash::FxHashSet;
use tablog_syntax::{Name, Span, lines};

use super::{Check, Found, Rule, no_sure_fix};
use crate::{Category, Code, Diagnostic, Edit, FileId, Fix, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "unused",
    severity: Severity::Hint,
    check: Check::Names { is_suspect: Program::is_unused, report },
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A name is declared, and nothing uses it.

```tablog
declare const Ann Bob
declare pred tall
tall(Ann).
```

Editors show it faded, and the fix removes it. It is not reported in a file that has only declarations, or that takes its
declarations from a file that reads it.

```tablog
declare const Ann
declare pred tall
tall(Ann).
```
",
};

fn report(program: &Program, found: &mut Found) {
    let mut suspects = program.suspect_names(Code::Unused).peekable();
    let has_statements = program.statements().next().is_some_and(|(id, _)| !program.is_in_module(id.file));
    if program.record.reader.is_some() || !has_statements || suspects.peek().is_none() {
        return;
    }
    let declarations = program.declaring.iter().flat_map(|(_, placed)| placed.block.declarations());
    let sorts: FxHashSet<&Name> =
        declarations.flat_map(|declaration| &declaration.sort).map(|sort| &sort.name).collect();
    let mut unused: Vec<_> =
        suspects.filter(|name| !sorts.contains(name)).map(|name| (name, &program.declarations.symbols[name])).collect();
    unused.sort_unstable_by_key(|(_, declared)| (declared.block, declared.span));
    for (name, declared) in unused {
        if found.has_enough(FileId::ROOT, Code::Unused, RULE.severity) {
            break;
        }
        let message = format!("nothing uses the {} `{}`; remove it", declared.category.noun(), declared.spelling);
        found.push(Diagnostic::new(Code::Unused, program.locate_declaration(declared), message).about(name));
    }
}

/// Removes the name wherever this file gives it a category.
fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let mut edits = Vec::new();
    for (_, placed) in program.declaring.iter().filter(|(file, _)| *file == FileId::ROOT) {
        let text = placed.block.text();
        for declaration in
            placed.block.declarations().iter().filter(|declaration| Category::of_kind(declaration.kind).is_some())
        {
            let (names, whole) = (&declaration.names, declaration.span);
            let Some(at) = names.iter().position(|word| Some(&word.name) == diagnostic.subject.name.as_ref()) else {
                continue;
            };
            let is_plain = |between: &Span| !between.text(text).contains(['(', ')']);
            let with_next = names.get(at + 1).map(|next| names[at].span.to(next.span.before()));
            let with_previous = at.checked_sub(1).map(|previous| names[previous].span.after().to(names[at].span));
            let span = match whole.text(text).find(';') {
                _ if names.len() > 1 => {
                    with_next.filter(is_plain).or(with_previous.filter(is_plain)).unwrap_or(names[at].span)
                }
                Some(comment) => Span { end: whole.start + comment as u32, ..whole },
                None if !text[..whole.start as usize].ends_with([' ', '.']) => Span {
                    end: whole.end + lines(&text[whole.end as usize..]).next().map_or(0, |(_, rest)| rest.len() as u32),
                    ..whole
                },
                None => whole,
            };
            edits.push(Edit::new(Location { file: FileId::ROOT, span: span.shifted(placed.start) }, ""));
        }
    }
    vec![Fix::guess(format!("Remove `{}`", program.text(diagnostic.location)), edits)]
}
