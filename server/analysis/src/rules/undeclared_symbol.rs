use tablog_syntax::Name;

use super::{Check, Rule, likely_variable, nearest};
use crate::inferred::{Inferred, InferredSymbol};
use crate::{Category, Code, Diagnostic, Edit, FileId, Fix, Program, Severity, prolog};

pub(super) const RULE: Rule = Rule {
    name: "undeclared-symbol",
    severity: Severity::Warning,
    check: Check::Program(|program, found| found.extend(report_all(program, &program.inferred))),
    fixes,
    documentation: "A name is used that no declaration gives a category.

```tablog
declare var x
twice(x) = x + x.
```

The program still runs, and takes the name for what its place makes it. But a slip of the pen would run too, as a new
constructor or a predicate that never holds. It is reported at the name's first use, and for a constant only as a hint.

The fixes write a declared name that is spelled much the same, declare this name, or declare all of the file's.

```tablog
declare var x
declare func twice
twice(x) = x + x.
```
",
};

/// Thousands of undeclared names against thousands of declared ones must not slow down typing.
const MOST_COMPARISONS: usize = 20_000;

/// One diagnostic for each name: this one, or `likely-variable` in its place.
pub(crate) fn report_all(program: &Program, inferred: &Inferred) -> Vec<Diagnostic> {
    // `undefined-predicate` has better advice for these.
    let is_from_prolog = |(name, symbol): &(&Name, &InferredSymbol)| {
        symbol.category.is_formula() && program.arities(name).is_empty() && prolog::advice(name.as_str()).is_some()
    };
    let mut symbols: Vec<_> = inferred.symbols.iter().filter(|entry| !is_from_prolog(entry)).collect();
    symbols.sort_by_key(|(_, symbol)| symbol.first_use);
    let with_near_names = MOST_COMPARISONS / program.names().count().max(1) + 1;
    let may_be_asked_for = asked_for(program);
    let report = |(index, (name, symbol)): (usize, (&Name, &InferredSymbol))| {
        let near = || (index < with_near_names).then(|| near_name(program, name, symbol.category)).flatten();
        likely_variable::check(program, symbol)
            .unwrap_or_else(|| report(symbol, near(), may_be_asked_for(symbol)))
            .about(name)
    };
    symbols.into_iter().enumerate().map(report).collect()
}

fn report(symbol: &InferredSymbol, near: Option<&str>, may_be_asked_for: bool) -> Diagnostic {
    let InferredSymbol { spelling, category, .. } = symbol;
    let declaration = format!("`declare {} {spelling}`", category.keyword());
    let advice = match near {
        Some(near) => format!("write `{near}` if you meant that, or add {declaration}"),
        None if may_be_asked_for => {
            format!("add `declare var {spelling}` to ask for its value, or {declaration}")
        }
        None => format!("add {declaration}"),
    };
    let message = format!("`{spelling}` is not declared, and is taken for a {}; {advice}", category.noun());
    let diagnostic = Diagnostic::new(Code::UndeclaredSymbol, symbol.first_use, message);
    if *category == Category::Constant { Diagnostic { severity: Severity::Hint, ..diagnostic } } else { diagnostic }
}

/// Whether a name that only goals have may be meant as a variable.
fn asked_for(program: &Program) -> impl Fn(&InferredSymbol) -> bool {
    let is_capitalised = |spelling: &str| spelling.starts_with(|c: char| c.is_uppercase() || c == '_');
    let variables = program.names().filter(|name| program.declarations.category(name) == Some(Category::Variable));
    let mut spellings = variables.filter_map(|name| program.spelling(name)).peekable();
    // An author who writes variables as in Prolog means `a` as a constant.
    let needs_capital = spellings.peek().is_some() && spellings.all(is_capitalised);
    move |symbol| {
        symbol.category == Category::Constant
            && !symbol.evidence.is_in_assertion
            && (!needs_capital || is_capitalised(&symbol.spelling))
    }
}

/// The declared or defined name that an undeclared one is a slip for.
pub(super) fn near_name<'a>(program: &'a Program, name: &Name, taken_for: Category) -> Option<&'a str> {
    if !program.arities(name).is_empty() {
        return None;
    }
    if (name.as_str(), taken_for) == ("fail", Category::Proposition) {
        return Some("false");
    }
    let fits = |other: &&Name| match (program.declarations.category(other), taken_for) {
        (Some(Category::Variable), Category::Constant) => true,
        (None, _) if program.arities(other).is_empty() => false,
        _ => program.category(other) == Some(taken_for),
    };
    nearest(name, program.names().filter(fits).filter_map(|other| Some((other, program.spelling(other)?))))
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((name, symbol)) = symbol_of(program, diagnostic) else {
        return Vec::new();
    };
    let file = diagnostic.location.file;
    let near = near_name(program, name, symbol.category);
    let mut fixes: Vec<Fix> = near
        .map(|near| Fix::guess(format!("Write `{near}`"), rename(program, name, |_| true, near)))
        .into_iter()
        .collect();
    if asked_for(program)(symbol) {
        fixes.push(declare(program, file, Category::Variable, symbol));
    }
    let declaration = declare(program, file, symbol.category, symbol);
    fixes.push(if fixes.is_empty() { declaration.sure() } else { declaration });
    fixes.extend(declare_all(program, file));
    fixes
}

pub(super) fn symbol_of<'a>(program: &'a Program, diagnostic: &Diagnostic) -> Option<(&'a Name, &'a InferredSymbol)> {
    program.inferred.symbols.get_key_value(diagnostic.subject.name.as_ref()?)
}

/// Writes `new` for each use of an undeclared name whose spelling is wanted.
pub(super) fn rename(program: &Program, name: &Name, is_wanted: impl Fn(&str) -> bool, new: &str) -> Vec<Edit> {
    let uses = program.logics().flat_map(|(id, logic)| logic.undeclared.iter().map(move |used| (id, used)));
    let uses = uses.filter(|(_, used)| used.name == *name && is_wanted(&used.spelling));
    uses.map(|(id, used)| program.edit_in(id, used.span, new)).collect()
}

pub(super) fn declare(program: &Program, file: FileId, category: Category, symbol: &InferredSymbol) -> Fix {
    Fix::guess(
        format!("Declare `{}` as a {}", symbol.spelling, category.noun()),
        vec![program.declare(file, category, &[&symbol.spelling])],
    )
}

/// `None` if there is only one. A constant that only goals have is left for the author to decide.
pub(super) fn declare_all(program: &Program, file: FileId) -> Option<Fix> {
    let may_be_asked_for = asked_for(program);
    let is_clear = |symbol: &&InferredSymbol| {
        symbol.evidence.case_clash().is_none()
            && (likely_variable::is_likely_variable(symbol) || !may_be_asked_for(symbol))
    };
    let mut symbols: Vec<_> =
        program.inferred.symbols.values().filter(|symbol| symbol.first_use.file == file).filter(is_clear).collect();
    symbols.sort_by_key(|symbol| symbol.first_use);
    let meant = |symbol: &InferredSymbol| {
        if likely_variable::is_likely_variable(symbol) { Category::Variable } else { symbol.category }
    };
    let declare = |category: Category| {
        let names: Vec<&str> =
            symbols.iter().filter(|symbol| meant(symbol) == category).map(|symbol| &*symbol.spelling).collect();
        (!names.is_empty()).then(|| program.declare(file, category, &names))
    };
    let categories =
        [Category::Variable, Category::Constant, Category::Function, Category::Predicate, Category::Proposition];
    (symbols.len() > 1).then(|| {
        Fix::guess("Declare all of this file's undeclared names", categories.into_iter().filter_map(declare).collect())
    })
}
