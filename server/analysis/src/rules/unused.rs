use rustc_hash::FxHashSet;
use tablog_syntax::{Name, Span, Token, lines, tokens};

use super::{Check, Rule};
use crate::{Category, Code, Diagnostic, Edit, FileId, Fix, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "unused",
    severity: Severity::Hint,
    check: Check::Program(check),
    fixes,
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

fn check(program: &Program, found: &mut Vec<Diagnostic>) {
    if program.record.reader.is_some() || program.statements().next().is_none() {
        return;
    }
    let declared = || {
        program
            .declarations
            .symbols
            .iter()
            .filter(|(_, declared)| program.locate_declaration(declared).file == FileId::ROOT)
    };
    let mut unused: FxHashSet<&Name> = declared().map(|(name, _)| name).collect();
    let sorts = program
        .declaring
        .iter()
        .flat_map(|(_, placed)| placed.block.declarations())
        .flat_map(|declaration| &declaration.sort);
    sorts.for_each(|sort| _ = unused.remove(&sort.name));
    for (id, statement) in program.statements() {
        let mut note = |name: &Name| _ = unused.remove(name);
        match statement.logic() {
            Some(logic) => {
                logic.tree.nodes().filter_map(|node| logic.tree.kind(node).name()).for_each(&mut note);
                logic.tree.variables().iter().for_each(|variable| note(&Name::new(variable)));
            }
            None => tokens(program.block(id).text(), statement.span, program.operators())
                .for_each(|token| Token::name(&token).into_iter().for_each(&mut note)),
        }
        if unused.is_empty() {
            return;
        }
    }
    for (name, declared) in declared().filter(|(name, _)| unused.contains(name)) {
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
