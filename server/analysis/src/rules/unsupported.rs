use tablog_syntax::{Declaration, DeclarationKind, Name, Word};

use super::{Check, Found, Rule, no_fixes, no_sure_fix};
use crate::{Category, Code, Diagnostic, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "unsupported",
    severity: Severity::Warning,
    check: Check::Program(check),
    fixes: no_fixes,
    sure_fix: no_sure_fix,
    documentation: "A declaration is read, but has no effect.

```tablog
declare pred path
declare tabled pth
path.
```

Only a predicate or a function of the program can be tabled, only a predicate can be closed, and a variable has one sort,
which is a predicate of the program. `depth` has [a limit](tabling.md#calls-that-keep-growing) too. It is also reported for
an operator form that a name cannot have, because the name is built in or has another form already, and for the options
`commutative`, `symmetric` and `idempotent`.

```tablog
declare pred path
declare tabled path
path.
```
",
};

fn check(program: &Program, found: &mut Found) {
    for (file, placed) in &program.declaring {
        for declaration in placed.block.declarations() {
            let has_strategy = Category::of_kind(declaration.kind).is_none() || declaration.sort.is_some();
            for word in declaration.names.iter().filter(|_| has_strategy) {
                let location = Location { file: *file, span: word.span.shifted(placed.start) };
                let message = objection(program, declaration, &word.name, word.span.text(placed.block.text()));
                found.extend(message.map(|message| Diagnostic::new(Code::Unsupported, location, message)));
            }
            // Programs of 1986 declare the built-in operators, which do have these properties.
            let is_own = |word: &Word| Category::of_built_in(&word.name).is_none();
            let options = declaration.options_without_effect(placed.block.text());
            if !options.is_empty() && declaration.names.iter().all(is_own) {
                for option in options {
                    let location = Location { file: *file, span: option.shifted(placed.start) };
                    let written = option.text(placed.block.text());
                    let message =
                        format!("`{written}` has no effect, as terms match only as they are written; remove it");
                    found.push(Diagnostic::new(Code::Unsupported, location, message));
                }
            }
        }
    }
    for declared in &program.declarations.ignored_forms {
        let message =
            format!("`{}` is another operator already, and stays that; choose another name", declared.spelling);
        found.push(Diagnostic::new(Code::Unsupported, program.locate_declaration(declared), message));
    }
}

fn objection(program: &Program, declaration: &Declaration, name: &Name, written: &str) -> Option<String> {
    // A file that others read may leave the rest to them.
    let is_whole = program.record.reader.is_none() && !program.misses_a_file();
    let category = program.category(name).or_else(|| Category::of_built_in(name));
    let is_own = program.category(name).is_some() || name.as_str() == "∈";
    let is_no_predicate = declaration.sort.as_ref().is_some_and(|sort| match program.category(&sort.name) {
        Some(category) => !category.is_formula(),
        None => Category::of_built_in(&sort.name).is_some(),
    });
    Some(match (declaration.kind, category) {
        (DeclarationKind::Variable, _) if is_no_predicate => {
            format!("a sort must be a predicate of the program, so nothing has the sort of `{written}`; define one")
        }
        (DeclarationKind::Variable, _) => {
            let first =
                program.sort_of(written).filter(|&it| declaration.sort.as_ref().is_some_and(|own| own.name != *it))?;
            format!(
                "`{written}` has the sort `{}` already, and keeps that",
                program.spelling(first).unwrap_or(first.as_str())
            )
        }
        (_, None) if program.imported(name).is_some() => {
            let (module, file) = program.module_of(program.resolved(name))?;
            let advice = if program.is_library(file) { "call it from a name of your own" } else { "declare it there" };
            format!(
                "`{written}` belongs to the module `{module}`, which is read by its own declarations only; {advice}"
            )
        }
        (_, None) if is_whole && program.is_unknown(name) => {
            format!("nothing is called `{written}`; write the name of a predicate or a function")
        }
        (_, Some(_)) if !is_own => format!("`{written}` is built in, so this has no effect; remove it"),
        (DeclarationKind::Closed, Some(category)) if !category.is_formula() => {
            format!("`{written}` is a {}, and only a predicate can be closed; remove it", category.noun())
        }
        (_, Some(Category::Variable)) => format!("`{written}` is a variable, and cannot be tabled; remove it"),
        _ => {
            let function = declaration.depth.and_then(|_| program.obstacle_to_depth(name))?;
            format!(
                "`depth` has no effect on `{written}`, as equations of `{}` overlap, and a generalised call would get the \
                 values of all; write one equation with `if`",
                program.spelling(function).unwrap_or(function.as_str())
            )
        }
    })
}
