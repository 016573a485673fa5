use rustc_hash::FxHashMap;
use tablog_syntax::{Name, TokenKind, tokens};

use super::{Check, Found, Rule, in_library, nearest, no_sure_fix, undeclared_symbol};
use crate::fixes::completion::literal;
use crate::formula::linking::is_qualified;
use crate::formula::prolog;
use crate::{Category, Code, Diagnostic, FileId, Fix, Kind, Location, Logic, NodeId, Program, Severity};

pub(super) const RULE: Rule = Rule {
    name: "undefined-predicate",
    severity: Severity::Warning,
    check: Check::Calls { is_suspect: |program, _, logic| undefined(program, logic).next().is_some(), report },
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A condition or goal uses a predicate that nothing defines with that many arguments.

```tablog
declare var x y
declare pred parent child
parent(1, 2).
child(x) ← parent(x).
```

Such an atom can be neither proved nor refuted, so whatever needs it is `unknown`. `∈` is one of these if the program
declares it and does not define it.

The fixes write a defined name that is spelled much the same, add or drop arguments at the end, or start a definition.

```tablog
declare var x
declare pred parent child
parent(1, 2).
child(x) ← parent(_, x).
```
",
};

/// Finding a near name takes a look at every predicate.
const MOST_NEAR_NAMES: usize = 20;

/// The atoms that nothing defines, with their names and arities.
fn undefined<'a>(program: &Program, logic: &'a Logic) -> impl Iterator<Item = (NodeId, &'a Name, usize)> {
    let atoms = logic.tree.nodes().filter_map(|node| match logic.tree.kind(node) {
        Kind::Predicate(name) if !logic.is_head(node) => Some((node, name, logic.tree.children(node).len())),
        _ => None,
    });
    atoms.filter(|&(_, name, arity)| is_undefined(program, name, arity))
}

fn is_undefined(program: &Program, name: &Name, arity: usize) -> bool {
    program.clauses(name, arity).is_empty()
        && !program.is_built_in_membership(name)
        && !program.is_closed(name)
        && !program.may_be_defined_elsewhere(name, arity)
}

fn report_sorts(program: &Program, found: &mut Found) {
    for (file, placed) in &program.declaring {
        for sort in placed.block.declarations().iter().flat_map(|declaration| &declaration.sort) {
            if is_undefined(program, program.resolved(&sort.name), 1) {
                let written = sort.span.text(placed.block.text());
                let module = in_library::for_sort(program, &sort.name);
                let advice = module.map_or("add an assertion".to_owned(), |module| program.advice_to_use(module));
                let message =
                    format!("nothing defines `{written}` with 1 argument, so no value has this sort; {advice}");
                let location = Location { file: *file, span: sort.span.shifted(placed.start) };
                found.push(Diagnostic::new(Code::UndefinedPredicate, location, message));
            }
        }
    }
}

fn report(program: &Program, found: &mut Found) {
    report_sorts(program, found);
    let mut count = 0;
    // Thousands of statements may have the same slip.
    let mut slips: FxHashMap<&Name, bool> = FxHashMap::default();
    for (id, logic) in program.suspect_statements(Code::UndefinedPredicate) {
        if found.has_enough(id.file, Code::UndefinedPredicate, RULE.severity) {
            continue;
        }
        for (node, name, arity) in undefined(program, logic) {
            let looks_for_near_name = count < MOST_NEAR_NAMES && prolog::advice(name.as_str()).is_none();
            let taken_for =
                program.inferred.symbols.get(name).map(|symbol| symbol.category).filter(|_| looks_for_near_name);
            // A slip of the pen, or a missing `use`, has its `undeclared-symbol` already.
            let is_slip = |category| {
                undeclared_symbol::near_name(program, name, category).is_some() || program.wanted_module(name).is_some()
            };
            if taken_for.is_some_and(|category| *slips.entry(name).or_insert_with(|| is_slip(category))) {
                continue;
            }
            count += 1;
            let near = looks_for_near_name.then(|| near_name(program, name, arity)).flatten();
            let diagnostic =
                Diagnostic::at_node(program, Code::UndefinedPredicate, id, node, message(program, name, arity, near));
            found.push(program.arities(name).iter().fold(diagnostic, |diagnostic, (other, clauses)| {
                diagnostic.with_related(
                    program.locate_node(clauses[0].assertion, clauses[0].definition.head),
                    format!("defined with {} here", arguments(*other)),
                )
            }));
        }
    }
}

fn message(program: &Program, name: &Name, arity: usize, near: Option<&str>) -> String {
    let spelling = program.spelling(name).unwrap_or(name.as_str());
    match (program.arities(name).first(), near) {
        (Some((other, _)), _) => {
            format!(
                "nothing defines `{spelling}` with {}; give it {}, as its assertions do, or define it for this many",
                arguments(arity),
                arguments(*other)
            )
        }
        (None, Some(near)) => {
            format!("nothing defines `{spelling}`; write `{near}` if you meant that, or add an assertion")
        }
        (None, None) => prolog::message(spelling).unwrap_or_else(|| {
            let other_form = program.declaration(name).is_none().then(|| in_library::other_form(program, name));
            let advice = other_form.flatten().map(|form| format!("{form}: use that, or ")).unwrap_or_default();
            format!("nothing defines `{spelling}`, so it is never proved or refuted; {advice}add an assertion")
        }),
    }
}

fn arguments(count: usize) -> String {
    if count == 1 { "1 argument".to_owned() } else { format!("{count} arguments") }
}

fn near_name<'a>(program: &'a Program, name: &Name, arity: usize) -> Option<&'a str> {
    let fits = |other: &Name| {
        program.category(other).is_some_and(Category::is_formula)
            && program.operators().get(other) == program.operators().get(name)
    };
    let others = program.procedures().filter_map(|(other, other_arity, _)| (other_arity == arity).then_some(other));
    let imported = program.scope(FileId::ROOT).imports.keys();
    let imported = imported.filter(|word| !program.clauses(program.resolved(word), arity).is_empty());
    let words = others.filter(|other| !is_qualified(other)).chain(imported);
    nearest(name, words, |word| program.spelling(Some(program.resolved(word)).filter(|other| fits(other))?))
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((id, logic, node)) = program.subject_of(diagnostic) else { return Vec::new() };
    let (tree, children) = (&logic.tree, logic.tree.children(node));
    let Some(name) = tree.kind(node).name() else { return Vec::new() };
    let mut fixes = Vec::new();
    let word = tokens(program.block(id).text(), tree.span(node), program.operators())
        .find(|token| token.kind == TokenKind::Word(name.clone()));
    if let Some((near, word)) = near_name(program, name, children.len()).zip(word) {
        fixes.push(Fix::guess(format!("Write `{near}`"), vec![program.edit_in(id, word.span, near)]));
    }
    let is_call = program.operators().get(name).is_none() && !children.is_empty();
    for &(arity, _) in program.arities(name).iter().filter(|&&(arity, _)| is_call && arity > 0) {
        let kept = tree.outer_span(children[arity.min(children.len()) - 1]).after();
        let edit = program.edit_in(
            id,
            kept.to(tree.outer_span(children[children.len() - 1])),
            ", _".repeat(arity.saturating_sub(children.len())),
        );
        fixes.push(Fix::guess(format!("Give it {}", arguments(arity)), vec![edit]));
    }

    let (variables, declaration) =
        program.spare_variables(id.file, if name.as_str() == "∈" { 3 } else { children.len() });
    let (title, lines) = match &variables[..] {
        [x, y, u] if name.as_str() == "∈" => {
            ("Define `∈` for lists", vec![format!("¬({x} ∈ [])."), format!("{x} ∈ {y} ∘ {u} ≡ {x} = {y} ∨ {x} ∈ {u}.")])
        }
        _ => (
            "Start a definition",
            vec![format!(
                "{} ← false. ; Put its condition in place of `false`.",
                literal(program, name, variables, true)
            )],
        ),
    };
    fixes.push(Fix::guess(title, declaration.into_iter().chain([program.lines_after(id, &lines)]).collect()));
    fixes
}
