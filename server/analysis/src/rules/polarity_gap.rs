use rustc_hash::FxHashSet;
use tablog_syntax::{Connective, Name, Quantifier};

use super::{Check, Found, Rule, no_sure_fix};
use crate::facts::abilities::Abilities;
use crate::fixes::completion::{complete, literal};
use crate::fixes::existential::name_of;
use crate::formula::fault::excerpt;
use crate::{Code, Diagnostic, Effect, Fix, Kind, Logic, NodeId, Program, Severity, Tree};

pub(super) const RULE: Rule = Rule {
    name: "polarity-gap",
    severity: Severity::Warning,
    check: Check::Calls { is_suspect: |_, abilities, logic| !gaps(abilities, logic).is_empty(), report },
    fixes,
    sure_fix: no_sure_fix,
    documentation: "A condition, test or goal needs a predicate refuted, or proved, and no assertion can ever do that.

```tablog
declare var x
declare const Ann
declare pred married single
married(Ann).
single(x) ← ¬married(x).
```

In Prolog, what cannot be proved is false. In TABLOG it is unknown: `¬married(x)` holds only if an assertion says so. The
test of an `if` or of a comprehension must be able to come out both ways. The check looks through `≡`, so it also finds a
recursive equivalence that lacks its base case.

Where it can, the fix writes the assertions that say \"and in no other case\". Otherwise it starts one for you to finish.
Another fix declares the predicate [closed](closed-world.md), which gives it Prolog's negation.

```tablog
declare var x
declare const Ann
declare pred married single
married(Ann).
¬married(x) ← x ≠ Ann.
single(x) ← ¬married(x).
```
",
};

fn report(program: &Program, found: &mut Found) {
    for (id, logic) in program.suspect_statements(Code::PolarityGap) {
        if found.has_enough(id.file, Code::PolarityGap, RULE.severity) {
            continue;
        }
        for (atom, truth) in gaps(program.abilities(), logic) {
            let (tree, text) = (&logic.tree, program.block(id).text());
            let Some(name) = tree.kind(atom).name() else { continue };
            let (written, spelling) = (excerpt(text, tree.span(atom)), program.spelling(name).unwrap_or(name.as_str()));
            let place = program.module_of(name).map(|(module, _)| format!(" in `{module}`")).unwrap_or_default();
            let message = match truth {
                false => format!(
                    "`{written}` must be refuted here, but nothing can refute `{spelling}`; failing to prove it is not \
                     enough, so add an assertion that says when it is false, or `declare closed {spelling}`{place}"
                ),
                true => format!(
                    "`{written}` must be proved here, but nothing can prove `{spelling}`; add an assertion that says when it is true"
                ),
            };
            let first = program.clauses(name, tree.children(atom).len())[0];
            let note = match (first.definition.effect, truth) {
                (Effect::Rewrites { .. }, _) => "this equivalence never ends in that",
                (_, false) => "this can only prove it",
                (_, true) => "this can only refute it",
            };
            let diagnostic = Diagnostic::at_node(program, Code::PolarityGap, id, atom, message);
            found.push(diagnostic.with_related(program.locate_node(first.assertion, first.definition.head), note));
        }
    }
}

/// The atoms that need a truth which they can never have.
fn gaps(abilities: &Abilities, logic: &Logic) -> Vec<(NodeId, bool)> {
    let tree = &logic.tree;
    let mut search = GapSearch::new(abilities, tree);
    // The parts of the assertion that conclude something. The other parts of their implications are conditions.
    let mut conclusions = if logic.definitions.is_empty() { Vec::new() } else { vec![tree.root()] };
    if conclusions.is_empty() {
        search.need(tree.root(), true);
    }
    while let Some(node) = conclusions.pop() {
        match (tree.implication(node), tree.kind(node)) {
            (Some((antecedent, consequent)), _) => {
                search.need(antecedent, true);
                conclusions.push(consequent);
            }
            (_, Kind::Connected(Connective::And | Connective::Or)) => conclusions.extend(tree.children(node)),
            (_, Kind::IfFormula) => conclusions.extend(&tree.children(node)[1..]),
            (_, Kind::Quantified(_)) => {
                search.need_ranges(node);
                conclusions.extend(tree.children(node).last());
            }
            _ => {}
        }
    }
    for node in tree.nodes().filter(|&node| matches!(tree.kind(node), Kind::IfFormula | Kind::IfTerm)) {
        search.need(tree.children(node)[0], false);
        search.need(tree.children(node)[0], true);
    }
    if tree.nodes().any(|node| matches!(tree.kind(node), Kind::Comprehension(_))) {
        let mut bound = tree.bound_variables();
        for node in tree.nodes().filter(|&node| matches!(tree.kind(node), Kind::Comprehension(_))) {
            search.unlisted = bound.remove(&node).unwrap_or_default();
            search.decide_conjuncts(tree.children(node)[1]);
        }
    }
    search.gaps.sort_unstable();
    search.gaps.dedup_by_key(|(atom, _)| *atom);
    search.gaps
}

struct GapSearch<'a> {
    abilities: &'a Abilities,
    tree: &'a Tree,
    gaps: Vec<(NodeId, bool)>,
    /// The first part that has one of these variables must list it. Whether it can is the business of `no-range`.
    unlisted: Vec<u32>,
}

impl<'a> GapSearch<'a> {
    fn new(abilities: &'a Abilities, tree: &'a Tree) -> GapSearch<'a> {
        GapSearch { abilities, tree, gaps: Vec::new(), unlisted: Vec::new() }
    }

    /// Whether a part has unlisted variables. They count as listed from here on.
    fn lists(&mut self, part: NodeId) -> bool {
        let (tree, before) = (self.tree, self.unlisted.len());
        self.unlisted.retain(|&variable| !tree.subtree(part).any(|node| *tree.kind(node) == Kind::Variable(variable)));
        self.unlisted.len() < before
    }

    /// Each of these parts has to list the variables by itself.
    fn need_apart(&mut self, parts: impl IntoIterator<Item = (NodeId, bool)>) {
        let before = self.unlisted.clone();
        for (part, truth) in parts {
            self.unlisted.clone_from(&before);
            self.need(part, truth);
        }
    }

    fn decide_conjuncts(&mut self, formula: NodeId) {
        match self.tree.kind(formula) {
            Kind::Connected(Connective::And) => {
                self.tree.children(formula).iter().for_each(|&part| self.decide_conjuncts(part))
            }
            _ if self.lists(formula) => {}
            _ => self.need_apart([(formula, false), (formula, true)]),
        }
    }

    fn need_ranges(&mut self, quantifier: NodeId) {
        let tree = self.tree;
        let ranges = tree.children(quantifier).iter().filter(|&&child| tree.is_range_of_quantifier(child));
        ranges.for_each(|&range| self.need(range, true));
    }

    fn need_quantified(&mut self, node: NodeId, quantifier: Quantifier, truth: bool) {
        let tree = self.tree;
        let (&formula, binders) = tree.children(node).split_last().expect("a quantifier has a formula");
        if (quantifier == Quantifier::All) == truth {
            let bare = tree.binders(node).filter(|(name, _)| binders.contains(name));
            self.unlisted.extend(bare.map(|(_, variable)| variable));
        } else {
            self.need_ranges(node);
        }
        self.need(formula, truth);
    }

    fn need(&mut self, node: NodeId, truth: bool) {
        let (abilities, tree, children) = (self.abilities, self.tree, self.tree.children(node));
        let is_impossible = |node: NodeId, truth: bool| !abilities.truths(tree, node)[usize::from(truth)];
        match tree.implication(node) {
            Some((antecedent, consequent)) if truth => {
                self.need(antecedent, false);
                return self.need(consequent, true);
            }
            Some((antecedent, consequent)) => return self.need_apart([(antecedent, true), (consequent, false)]),
            None => {}
        }
        match tree.kind(node) {
            Kind::Not => self.need(children[0], !truth),
            Kind::Quantified(quantifier) => self.need_quantified(node, *quantifier, truth),
            Kind::Connected(Connective::And) if !truth => {
                let tests: Vec<NodeId> = children.iter().copied().filter(|&part| !self.lists(part)).collect();
                // Any one part refutes a conjunction, and the author may know which.
                if tests.iter().all(|&test| is_impossible(test, false)) {
                    tests.into_iter().for_each(|test| self.need(test, false));
                }
            }
            Kind::Connected(Connective::Or) if truth => children.iter().for_each(|&child| self.need(child, truth)),
            Kind::Connected(Connective::And | Connective::Or) => {
                self.need_apart(children.iter().map(|&it| (it, truth)))
            }
            _ if self.lists(node) => {}
            Kind::Predicate(_) if is_impossible(node, truth) => self.gaps.push((node, truth)),
            Kind::Connected(_) if is_impossible(node, truth) => {
                let one_sided = children
                    .iter()
                    .flat_map(|&side| [(side, false), (side, true)])
                    .find(|&(side, truth)| is_impossible(side, truth));
                one_sided.into_iter().for_each(|(side, truth)| self.need(side, truth));
            }
            Kind::IfFormula => children[1..].iter().for_each(|&branch| self.need(branch, truth)),
            _ => {}
        }
    }
}

fn fixes(program: &Program, diagnostic: &Diagnostic) -> Vec<Fix> {
    let Some((_, logic, atom)) = program.subject_of(diagnostic) else { return Vec::new() };
    let (Some(name), arity) = (logic.tree.kind(atom).name(), logic.tree.children(atom).len()) else {
        return Vec::new();
    };
    let Some((_, truth)) = gaps(program.abilities(), logic).into_iter().find(|&(gap, _)| gap == atom) else {
        return Vec::new();
    };
    let mut clauses = program.arities(name).iter().flat_map(|(_, clauses)| clauses);
    let can_be_closed = !truth && clauses.all(|clause| clause.definition.effect != Effect::Holds(false));
    let closing = can_be_closed.then(|| program.declare_as(diagnostic.location.file, "closed", name));
    let mut fixes: Vec<Fix> = definition_fix(program, name, arity, truth).into_iter().chain(closing).collect();
    // `¬parent(x, _)` is Prolog's "has no child". Once the predicate is closed, `free-under-negation` leads on to that.
    if logic.tree.children(atom).iter().any(|&argument| name_of(logic, argument) == "_") {
        fixes.reverse();
    }
    fixes
}

fn definition_fix(program: &Program, name: &Name, arity: usize, truth: bool) -> Option<Fix> {
    let (spelling, verdict) = (program.spelling(name).unwrap_or(name.as_str()), if truth { "true" } else { "false" });
    if let Some(edits) = complete_all(program, name, arity, truth) {
        return Some(Fix::guess(format!("Say that `{spelling}` is {verdict} in all other cases"), edits));
    }
    let last = program.clauses(name, arity).last()?;
    let (variables, declaration) = program.spare_variables(last.assertion.file, arity);
    let line = format!(
        "{} ← false. ; Put the condition for that in place of `false`.",
        literal(program, name, variables, truth)
    );
    let edits = declaration.into_iter().chain([program.lines_after(last.assertion, &[line])]).collect();
    Some(Fix::guess(format!("Start an assertion that says when `{spelling}` is {verdict}"), edits))
}

/// Completes a predicate, and those that its equivalences and sorts lead to, until the gap is closed.
fn complete_all(program: &Program, name: &Name, arity: usize, truth: bool) -> Option<Vec<crate::Edit>> {
    const MOST_PREDICATES: usize = 20;
    let (mut edits, mut seen): (Vec<crate::Edit>, FxHashSet<_>) = Default::default();
    let mut todo = vec![(name, arity, truth)];
    while let Some((name, arity, truth)) = todo.pop().filter(|_| seen.len() < MOST_PREDICATES) {
        if !seen.insert((name, arity)) {
            continue;
        }
        for edit in complete(program, name, arity, truth).unwrap_or_default() {
            // Two predicates may declare the same new variables.
            edits.extend((!edits.contains(&edit)).then_some(edit));
        }
        for clause in program.clauses(name, arity) {
            let sorts = program.logic(clause.assertion).into_iter().flat_map(|logic| &logic.sorts);
            todo.extend(
                sorts.filter(|(_, sort)| program.can_never_be(sort, 1, false)).map(|(_, sort)| (sort, 1, false)),
            );
            let (Effect::Rewrites { to, negated }, tree) = (clause.definition.effect, program.tree(clause)) else {
                continue;
            };
            let mut search = GapSearch::new(program.abilities(), tree);
            search.need(to, truth != negated);
            todo.extend(
                search
                    .gaps
                    .into_iter()
                    .filter_map(|(atom, truth)| Some((tree.kind(atom).name()?, tree.children(atom).len(), truth))),
            );
        }
    }
    let result = program.edited(&edits);
    (!result.can_never_be(name, arity, truth) && result.error_count() <= program.error_count()).then_some(edits)
}
