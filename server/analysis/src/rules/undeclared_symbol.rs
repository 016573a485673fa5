use rustc_hash::FxHashSet;
use tablog_syntax::Name;

use super::in_library::{self, stands_in_a_head};
use super::{Check, Found, Rule, likely_variable, nearest};
use crate::formula::declarations::is_capitalised;
use crate::formula::evidence::may_name_a_question;
use crate::formula::linking::is_qualified;
use crate::formula::prolog;
use crate::program::inferred::InferredSymbol;
use crate::{Category, Code, Diagnostic, Edit, FileId, Fix, LibraryModule, Logic, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "undeclared-symbol",
    severity: Severity::Warning,
    check: Check::Program(check),
    fixes,
    sure_fix,
    documentation: "A name is used that no declaration gives a category.

```tablog
declare var x
twice(x) = x + x.
```

The program still runs, and takes the name for what its place makes it. But a slip of the pen would run too, as a new
constructor or a predicate that never holds. It is reported at the name's first use, and for a constant only as a hint.

If [the library](library.md) has the name, the first fix adds its `use` line. The other fixes write a declared name that is
spelled much the same, declare this name, or declare all of the file's.

```tablog
declare var x
declare func twice
twice(x) = x + x.
```
",
};

/// Thousands of undeclared names against thousands of declared ones must not slow down typing.
const MOST_COMPARISONS: usize = 20_000;

/// For the names of a goal that is in no file.
pub(crate) fn report_all(program: &Program, goal: &Logic, symbols: &[InferredSymbol]) -> Vec<Diagnostic> {
    let mut reporter = Reporter { goal: Some(goal), ..Reporter::new(program) };
    symbols.iter().filter_map(|symbol| reporter.report(symbol)).collect()
}

/// Whether a file's later plain constants still need a look.
enum Constants {
    Wanted,
    Enough,
}

fn check(program: &Program, found: &mut Found) {
    let mut reporter = Reporter::new(program);
    // These are not reported at the first use, so they would upset the order that the count relies on.
    let mut case_clashes = Vec::new();
    let mut take = |symbol: &InferredSymbol| {
        let (code, severity) = match symbol.is_likely_variable {
            true => (Code::LikelyVariable, Code::LikelyVariable.severity()),
            false => (Code::UndeclaredSymbol, severity(symbol)),
        };
        if symbol.case_clash().is_some() {
            case_clashes.extend(reporter.report(symbol));
        } else if !found.has_enough(symbol.first_use.statement.file, code, severity) {
            found.extend(reporter.report(symbol));
        } else if !reporter.take_search() && severity == Severity::Hint {
            return Constants::Enough;
        }
        Constants::Wanted
    };
    for file in (0..program.files().len() as u32).map(FileId).filter(|&file| !program.is_in_module(file)) {
        for symbol in program.inferred.in_file(file) {
            if let Constants::Enough = take(symbol) {
                program.inferred.notable_after(symbol).for_each(|symbol| _ = take(symbol));
                break;
            }
        }
    }
    found.extend(case_clashes);
}

/// Takes names in the order of their first uses, and looks for near names only for the first.
struct Reporter<'a> {
    program: &'a Program,
    /// One that is in no file.
    goal: Option<&'a Logic>,
    searches_left: usize,
}

impl<'a> Reporter<'a> {
    fn new(program: &'a Program) -> Reporter<'a> {
        let names = program.declarations.symbols.len() + program.inferred.symbols.len();
        Reporter { program, goal: None, searches_left: MOST_COMPARISONS / names.max(1) + 1 }
    }

    fn take_search(&mut self) -> bool {
        self.searches_left.checked_sub(1).map(|left| self.searches_left = left).is_some()
    }

    /// This diagnostic, or `likely-variable` in its place.
    fn report(&mut self, symbol: &InferredSymbol) -> Option<Diagnostic> {
        let (program, name) = (self.program, &symbol.name);
        // `undefined-predicate` has better advice for these.
        if symbol.category.is_formula() && program.arities(name).is_empty() && prolog::advice(name.as_str()).is_some() {
            return None;
        }
        let may_search = self.take_search();
        let near = || may_search.then(|| near_name(program, name, symbol.category)).flatten();
        let module = || match self.goal {
            _ if symbol.category == Category::Constant => None,
            Some(goal) => in_library::for_uses(program, name, [goal].into_iter()),
            None => program.wanted_module(name),
        };
        let diagnostic =
            likely_variable::check(program, symbol).unwrap_or_else(|| report(program, symbol, module(), near()));
        Some(diagnostic.about(name))
    }
}

fn report(
    program: &Program,
    symbol: &InferredSymbol,
    module: Option<&LibraryModule>,
    near: Option<&str>,
) -> Diagnostic {
    let InferredSymbol { spelling, category, .. } = symbol;
    let declaration = format!("`declare {} {spelling}`", category.keyword());
    let in_module = module.map(|module| program.advice_to_use(module));
    let in_module = in_module.or_else(|| in_library::hiding_advice(program, &symbol.name, *category));
    let advice = match (in_module, near, missing_function(program, symbol)) {
        (Some(advice), ..) => format!("{advice}; for your own, add {declaration}"),
        (_, Some(near), _) => format!("write `{near}` if you meant that, or add {declaration}"),
        (.., Some(advice)) => format!("{advice}, or add {declaration} for a constructor"),
        _ if may_be_asked_for(program, symbol) && may_name_a_question(&program.declarations, spelling) => {
            format!("add `declare var {spelling}` to ask for its value, or {declaration}")
        }
        _ => format!("add {declaration}"),
    };
    let message = format!("`{spelling}` is not declared, and is taken for a {}; {advice}", category.noun());
    let diagnostic = Diagnostic::new(Code::UndeclaredSymbol, symbol.first_use.locate(program), message);
    Diagnostic { severity: severity(symbol), ..diagnostic }
}

fn severity(symbol: &InferredSymbol) -> Severity {
    if symbol.category == Category::Constant { Severity::Hint } else { RULE.severity }
}

/// The advice for what seems meant as a call of a function that there is not.
fn missing_function(program: &Program, symbol: &InferredSymbol) -> Option<String> {
    let InferredSymbol { name, spelling, category, .. } = symbol;
    if *category != Category::Function || !program.arities(name).is_empty() {
        return None;
    }
    let other_form = program.imported(name).filter(|_| !stands_in_a_head(program, name));
    match other_form.and_then(|_| in_library::other_form(program, name)) {
        Some(form) => Some(format!("{form}: write it so")),
        None => Some(format!("TABLOG has no built-in `{spelling}`: {}", prolog::function_advice(name.as_str())?)),
    }
}

/// Whether a name that only goals have may be meant as a variable.
fn may_be_asked_for(program: &Program, symbol: &InferredSymbol) -> bool {
    // An author who writes variables as in Prolog means `a` as a constant.
    symbol.category == Category::Constant
        && !symbol.evidence.is_in_assertion
        && (is_capitalised(&symbol.spelling) || program.declarations.capitalises_variables != Some(true))
}

/// The declared or defined name that an undeclared one is a slip for.
pub(super) fn near_name<'a>(program: &'a Program, name: &Name, taken_for: Category) -> Option<&'a str> {
    if !program.arities(name).is_empty() {
        return None;
    }
    if (name.as_str(), taken_for) == ("fail", Category::Proposition) {
        return Some("false");
    }
    let fits = |other: &Name| match (program.declarations.category(other), taken_for) {
        (Some(Category::Variable), Category::Constant) => true,
        _ => program.category(other) == Some(taken_for),
    };
    let own = program.declarations.symbols.keys().chain(program.clauses.names().filter(|name| !is_qualified(name)));
    let candidates = own.chain(program.scope(FileId::ROOT).imports.keys());
    nearest(name, candidates, |word| program.spelling(Some(program.resolved(word)).filter(|other| fits(other))?))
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
    if may_be_asked_for(program, symbol) {
        fixes.push(declare(program, file, Category::Variable, symbol));
    }
    fixes.push(sure_fix(program, diagnostic).unwrap_or_else(|| declare(program, file, symbol.category, symbol)));
    fixes.extend(declare_all(program, file));
    fixes
}

fn sure_fix(program: &Program, diagnostic: &Diagnostic) -> Option<Fix> {
    let (name, symbol) = symbol_of(program, diagnostic)?;
    let is_sure = !may_be_asked_for(program, symbol)
        && near_name(program, name, symbol.category).is_none()
        && !hides_a_name(program, name)
        && (symbol.category != Category::Function || stands_in_a_head(program, name));
    is_sure.then(|| declare(program, diagnostic.location.file, symbol.category, symbol).sure())
}

/// Whether declaring it would take away a module's name, or one that the program seems to want from the library.
fn hides_a_name(program: &Program, name: &Name) -> bool {
    program.imported(name).is_some() || program.wanted_module(name).is_some()
}

pub(super) fn symbol_of<'a>(program: &'a Program, diagnostic: &Diagnostic) -> Option<(&'a Name, &'a InferredSymbol)> {
    program.inferred.symbols.get(diagnostic.subject.name.as_ref()?).map(|symbol| (&symbol.name, &**symbol))
}

/// Writes `new` for each use of an undeclared name whose spelling is wanted.
pub(super) fn rename(program: &Program, name: &Name, is_wanted: impl Fn(&str) -> bool, new: &str) -> Vec<Edit> {
    let logics = program
        .mentions
        .get(name)
        .iter()
        .map(|mention| mention.statement)
        .filter_map(|id| Some((id, program.logic(id)?)));
    let uses = logics.flat_map(|(id, logic)| logic.undeclared.iter().map(move |used| (id, used)));
    let uses = uses.filter(|(_, used)| used.name == *name && is_wanted(&used.spelling));
    // The range of `∀x, y ∈ u` is there once for each variable.
    let mut seen = FxHashSet::default();
    let places = uses.map(|(id, used)| (id, used.span)).filter(|&(id, span)| seen.insert((id, span.start)));
    places.map(|(id, span)| program.edit_in(id, span, new)).collect()
}

pub(super) fn declare(program: &Program, file: FileId, category: Category, symbol: &InferredSymbol) -> Fix {
    Fix::guess(
        format!("Declare `{}` as a {}", symbol.spelling, category.noun()),
        vec![program.declare(file, category, &[&symbol.spelling])],
    )
}

/// `None` if there is only one. A constant that only goals have is left for the author to decide.
pub(super) fn declare_all(program: &Program, file: FileId) -> Option<Fix> {
    let is_clear = |symbol: &&InferredSymbol| {
        symbol.case_clash().is_none()
            && (symbol.is_likely_variable || !may_be_asked_for(program, symbol))
            && !hides_a_name(program, &symbol.name)
    };
    let symbols: Vec<_> =
        program.inferred.in_order().filter(|symbol| symbol.first_use.statement.file == file).filter(is_clear).collect();
    let meant = |symbol: &InferredSymbol| {
        if symbol.is_likely_variable { Category::Variable } else { symbol.category }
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
