use tablog_syntax::{Certainty, Name, TokenKind, has_ligature, tokens, without_ligatures};

use super::{Check, Found, Rule};
use crate::{Code, Diagnostic, Edit, FileId, Fix, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "ligature",
    severity: Severity::Warning,
    check: Check::Names { is_suspect, report },
    fixes,
    sure_fix,
    documentation: "A name has one character that looks like several letters.

```tablog
declare pred ﬂies
ﬂies.
```

Text that is copied from a PDF often has these. The name differs from the one that you would type. The fix writes the letters
wherever the name stands.

```tablog
declare pred flies
flies.
```
",
};

fn is_suspect(_: &Program, name: &Name) -> bool {
    !name.is_quoted() && has_ligature(name.as_str())
}

fn places<'a>(program: &'a Program, file: FileId, name: &'a Name) -> impl Iterator<Item = Location> + 'a {
    program.blocks_that_may_name(file, name).into_iter().flat_map(move |placed| {
        let text = placed.block.text();
        let declared = placed.block.declarations().iter().flat_map(|it| it.names.iter().chain(&it.sort));
        let declared = declared.filter(move |word| word.name == *name).map(|word| word.span);
        let used = placed.block.formula_spans().flat_map(move |span| tokens(text, span, program.operators()));
        let used = used.filter(move |token| matches!(&token.kind, TokenKind::Word(word) if word == name));
        declared
            .chain(used.map(|token| token.span))
            .map(move |span| Location { file, span: span.shifted(placed.start) })
    })
}

fn all_places<'a>(program: &'a Program, name: &'a Name) -> impl Iterator<Item = Location> + 'a {
    (0..program.files().len() as u32).flat_map(move |file| places(program, FileId(file), name))
}

fn report(program: &Program, found: &mut Found) {
    for name in program.suspect_names(Code::Ligature) {
        let Some(first) = all_places(program, name).next() else { continue };
        let plain = without_ligatures(&program.text(first));
        let message = format!("this name has a ligature, which is one character for several letters; write `{plain}`");
        found.push(Diagnostic::new(Code::Ligature, first, message).about(name));
    }
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some(name) = &diagnostic.subject.name else { return Vec::new() };
    let plain = |location| without_ligatures(&program.text(location));
    let edits: Vec<Edit> = all_places(program, name).map(|location| Edit::new(location, plain(location))).collect();
    let is_in_one_file = edits.iter().all(|edit| edit.location.file == diagnostic.location.file);
    let fix = Fix::guess(format!("Write `{}`", plain(diagnostic.location)), edits);
    vec![if is_in_one_file { fix.sure() } else { fix }]
}

fn sure_fix(program: &Program, diagnostic: &Diagnostic) -> Option<Fix> {
    fixes(program, diagnostic).pop().filter(|fix| fix.certainty == Certainty::Sure)
}
