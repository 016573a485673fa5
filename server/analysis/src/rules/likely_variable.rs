use rustc_hash::FxHashMap;
use tablog_syntax::{ItemKind, Name};

use super::undeclared_symbol::{declare, declare_all};
use super::{Check, Rule};
use crate::inferred::{InferredSymbol, User};
use crate::{Category, Code, Diagnostic, Fix, Program, Severity};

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
capital that stands twice in the conditions of an assertion written with `:-`. A constant with an equation of its own is never
reported. The fixes declare the name as a variable, or as a constant if you meant that.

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
}

pub(crate) fn check(symbol: &InferredSymbol) -> Option<Diagnostic> {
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
    let Some(symbol) = diagnostic.subject.name.as_ref().and_then(|name| program.inferred.symbols.get(name)) else {
        return Vec::new();
    };
    let file = diagnostic.location.file;
    let [variable, constant] =
        [Category::Variable, Category::Constant].map(|category| declare(program, file, category, symbol));
    [variable.sure()].into_iter().chain(declare_all(program, file)).chain([constant]).collect()
}

pub(crate) fn is_likely_variable(symbol: &InferredSymbol) -> bool {
    let Evidence { is_passed_on, is_in_goal_or_fact, has_equation, .. } = symbol.evidence;
    let acts_like_one = is_passed_on && !is_in_goal_or_fact;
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
    let is_prolog = user.text.contains(":-");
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
        symbol.evidence.is_passed_on |=
            *count > 1 && (*in_head || (is_prolog && used.spelling.starts_with(char::is_uppercase)));
        symbol.evidence.is_in_assertion |= user.kind == ItemKind::Assertion;
        symbol.evidence.is_in_goal_or_fact |= is_goal_or_fact;
        symbol.evidence.has_equation |= head == Some(used.node);
    }
}
