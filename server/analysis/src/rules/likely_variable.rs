use rustc_hash::FxHashMap;
use tablog_syntax::{ItemKind, Name};

use super::undeclared_symbol::{declare, declare_all, rename, symbol_of};
use super::{Check, Rule};
use crate::inferred::{InferredSymbol, User};
use crate::{Category, Code, Diagnostic, Fix, Kind, Location, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "likely-variable",
    severity: Severity::Warning,
    // It takes the place of `undeclared-symbol`.
    check: Check::Elsewhere,
    fixes,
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
capital that stands twice in an assertion written as in Prolog: with `:-` or `_`, and with no variable in lower case. A constant
with an equation of its own is never reported.

The fixes declare the name as a variable, or as a constant if you meant that. Where `A` is meant as a variable and `a` as a
constant, they rename the variable.

```tablog
declare var X
declare pred same
same(X, X).
```
",
};

/// How a name is used across the program.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Evidence {
    /// In a head, and again in the same assertion.
    is_passed_on: bool,
    is_in_goal_or_fact: bool,
    pub is_in_assertion: bool,
    /// As in `n = 8.`
    has_equation: bool,
    /// With a capital, twice in an assertion that is written as in Prolog.
    as_prolog_variable: Option<Location>,
    has_lower_case: bool,
}

impl Evidence {
    /// Where it is a Prolog variable, if it is a Prolog constant too.
    pub fn case_clash(self) -> Option<Location> {
        self.as_prolog_variable.filter(|_| self.has_lower_case && !self.has_equation)
    }
}

pub(crate) fn check(program: &Program, symbol: &InferredSymbol) -> Option<Diagnostic> {
    if let Some(location) = symbol.evidence.case_clash().filter(|_| symbol.category == Category::Constant) {
        let name = program.text(location);
        let message = format!(
            "`{name}` and `{}` are one constant, as letter case does not matter; give the variable a name of its own",
            name.to_lowercase()
        );
        return Some(Diagnostic::new(Code::LikelyVariable, location, message));
    }
    let name = &symbol.spelling;
    is_likely_variable(symbol).then(|| {
        let reason = match name.starts_with(char::is_uppercase) {
            true => "a capital letter does not make a variable",
            false => "only a declaration makes a variable",
        };
        let message = format!("`{name}` is taken for a constant, as {reason}; add `declare var {name}`");
        Diagnostic::new(Code::LikelyVariable, symbol.first_use, message)
    })
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((name, symbol)) = symbol_of(program, diagnostic) else {
        return Vec::new();
    };
    let file = diagnostic.location.file;
    if symbol.evidence.case_clash().is_some() {
        return vec![
            rename_variable(program, name, diagnostic.location),
            declare(program, file, Category::Constant, symbol),
        ];
    }
    let [variable, constant] =
        [Category::Variable, Category::Constant].map(|category| declare(program, file, category, symbol));
    // `edge(i, j).` may well be about constants.
    let Evidence { is_passed_on, is_in_assertion, .. } = symbol.evidence;
    let is_sure = is_passed_on || !is_in_assertion || !symbol.spelling.starts_with(char::is_lowercase);
    [if is_sure { variable.sure() } else { variable }]
        .into_iter()
        .chain(declare_all(program, file))
        .chain([constant])
        .collect()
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

pub(crate) fn is_likely_variable(symbol: &InferredSymbol) -> bool {
    let Evidence { is_passed_on, is_in_goal_or_fact, has_equation, as_prolog_variable, .. } = symbol.evidence;
    let acts_like_one = (is_passed_on && !is_in_goal_or_fact) || as_prolog_variable.is_some();
    symbol.category == Category::Constant && !has_equation && (acts_like_one || looks_like_variable(&symbol.spelling))
}

/// Early letters name constants by custom, and `p1`, `q0` or `s2` often name places and states.
fn looks_like_variable(spelling: &str) -> bool {
    let stem = spelling.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    match stem.as_bytes() {
        [b'_', ..] => true,
        [letter] => matches!(letter, b'i'..=b'n' | b'u'..=b'z' | b'H'..=b'Z'),
        [letter, b's'] => matches!(letter, b'x'..=b'z' | b'A'..=b'Z'),
        _ => false,
    }
}

pub(crate) fn gather(user: &User, symbols: &mut FxHashMap<Name, InferredSymbol>) {
    let logic = user.logic;
    let is_goal_or_fact = user.kind == ItemKind::Goal || logic.is_plain_fact();
    let is_prolog = is_written_as_prolog(user);
    // For each name: how often it occurs, and whether in a head.
    let mut uses: FxHashMap<&Name, (usize, bool)> = FxHashMap::default();
    for used in &logic.undeclared {
        let Some(symbol) = symbols.get_mut(&used.name) else { continue };
        // Heads do not nest, and each comes right after what is inside it.
        let next_head =
            logic.definitions.get(logic.definitions.partition_point(|definition| definition.head < used.node));
        let head = next_head.map(|definition| definition.head);
        let (count, in_head) = uses.entry(&used.name).or_default();
        *count += 1;
        *in_head |= head.is_some_and(|head| logic.tree.span(head).contains(used.span.start));
        symbol.evidence.is_passed_on |= *count > 1 && *in_head;
        symbol.evidence.has_lower_case |= used.spelling.starts_with(char::is_lowercase);
        if *count > 1 && is_prolog && used.spelling.starts_with(char::is_uppercase) {
            symbol.evidence.as_prolog_variable.get_or_insert(user.locate(used));
        }
        symbol.evidence.is_in_assertion |= user.kind == ItemKind::Assertion;
        symbol.evidence.is_in_goal_or_fact |= is_goal_or_fact;
        symbol.evidence.has_equation |= head == Some(used.node);
    }
}

/// With `:-` or `_`, and with no variable in lower case.
fn is_written_as_prolog(user: &User) -> bool {
    let tree = &user.logic.tree;
    let variables = tree.nodes().filter(|&node| matches!(tree.kind(node), Kind::Variable(_)));
    let variables: Vec<&str> = variables.map(|node| tree.span(node).text(user.text)).collect();
    let has_sign = tree.span(tree.root()).text(user.text).contains(":-") || variables.contains(&"_");
    user.kind == ItemKind::Assertion && has_sign && !variables.iter().any(|name| name.starts_with(char::is_lowercase))
}
