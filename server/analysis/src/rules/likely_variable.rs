use tablog_syntax::Name;

use super::undeclared_symbol::{declare, declare_all, rename, symbol_of};
use super::{Check, Rule};
use crate::formula::evidence::Evidence;
use crate::program::inferred::InferredSymbol;
use crate::program::mentions::Mention;
use crate::rules::misread::is_misread_prolog;
use crate::{Category, Code, Diagnostic, Fix, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "likely-variable",
    severity: Severity::Warning,
    // It takes the place of `undeclared-symbol`.
    check: Check::Elsewhere,
    fixes,
    sure_fix,
    documentation: "An undeclared constant looks or acts like a variable.

```tablog
declare pred same
same(X, X).
```

Only a declaration makes a variable, whatever the letter case. A name looks like one if it starts with `_`, or if, apart from
digits and primes at its end, it is

- one of the letters `i` to `n`, `u` to `z`, or `H` to `Z`, or
- `xs`, `ys`, `zs`, or a capital followed by `s`.

It acts like one if it stands in a head and again in the same assertion, but in no goal and no plain fact. So does a name with a
capital that stands twice in an assertion written as in Prolog: with `:-` or `_`, and with no variable in lower case. So does the `c` of
`[c | c ∈ u]`, and any name that a statement repeats and that stands only in comprehensions. A constant with an equation of its
own is never reported.

The fixes declare the name as a variable, or as a constant if you meant that. Where `A` is meant as a variable and `a` as a
constant, they rename the variable.

```tablog
declare var X
declare pred same
same(X, X).
```
",
};

pub(crate) fn check(program: &Program, symbol: &InferredSymbol) -> Option<Diagnostic> {
    if let Some(site) = symbol.case_clash().filter(|_| symbol.category == Category::Constant) {
        let location = site.locate(program);
        let name = program.text(location);
        let message = format!(
            "`{name}` and `{}` are one constant, as letter case does not matter; give the variable a name of its own",
            name.to_lowercase()
        );
        return Some(Diagnostic::new(Code::LikelyVariable, location, message));
    }
    let name = &symbol.spelling;
    symbol.is_likely_variable.then(|| {
        let reason = match name.starts_with(char::is_uppercase) {
            _ if symbol.evidence.is_local() => "a comprehension does not declare its variables",
            true => "a capital letter does not make a variable",
            false => "only a declaration makes a variable",
        };
        let message = format!("`{name}` is taken for a constant, as {reason}; add `declare var {name}`");
        Diagnostic::new(Code::LikelyVariable, symbol.first_use.locate(program), message)
    })
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((name, symbol)) = symbol_of(program, diagnostic) else {
        return Vec::new();
    };
    let file = diagnostic.location.file;
    if symbol.case_clash().is_some() {
        return vec![
            rename_variable(program, name, diagnostic.location),
            declare(program, file, Category::Constant, symbol),
        ];
    }
    let [variable, constant] =
        [Category::Variable, Category::Constant].map(|category| declare(program, file, category, symbol));
    let variable = sure_fix(program, diagnostic).unwrap_or(variable);
    [variable].into_iter().chain(declare_all(program, file)).chain([constant]).collect()
}

fn sure_fix(program: &Program, diagnostic: &Diagnostic) -> Option<Fix> {
    let (name, symbol) = symbol_of(program, diagnostic).filter(|(_, symbol)| symbol.case_clash().is_none())?;
    // `row([x, x, x]).` may well be about constants, and so may `knight(K).` where variables are in lower case.
    let Evidence { is_passed_on, is_in_assertion, is_prolog_variable, .. } = symbol.evidence;
    let is_used_as_one = is_prolog_variable || is_passed_on || !is_in_assertion;
    let may_have_capitals = is_prolog_variable || program.declarations.capitalises_variables != Some(false);
    let is_variable = symbol.spelling.starts_with('_')
        || (symbol.spelling.starts_with(char::is_uppercase) && may_have_capitals && is_used_as_one);
    let is_misread = |mention: &Mention| is_misread_prolog(program, mention.statement);
    let is_sure = is_variable && !program.mentions.get(name).iter().any(is_misread);
    is_sure.then(|| declare(program, diagnostic.location.file, Category::Variable, symbol).sure())
}

/// Gives the uses with a capital a new name, and declares it.
fn rename_variable(program: &Program, name: &Name, first: Location) -> Fix {
    let old = program.text(first);
    let mut candidates = (1..).map(|number| format!("{old}{number}"));
    let new = candidates.find(|new| program.category(&Name::new(new)).is_none()).unwrap_or_default();
    let edits = rename(program, name, |spelling| spelling.starts_with(char::is_uppercase), &new);
    let declaration = program.declare(first.file, Category::Variable, &[&new]);
    Fix::guess(format!("Make `{old}` the variable `{new}`"), [declaration].into_iter().chain(edits).collect())
}
