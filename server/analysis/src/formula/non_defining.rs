//! The error for an assertion that concludes what cannot be a head, with an equivalent one that can.

use tablog_syntax::{Certainty, Connective, Name, Quantifier, Repair, Span, on_one_line};

use crate::formula::builtins::can_be_replaced;
use crate::formula::definition::is_defining;
use crate::formula::fault::{Fault, excerpt, shortened};
use crate::{Code, Kind, NodeId, Test, Tree};

/// So many are searched for a quantifier whose scope is too short.
const MOST_NODES: usize = 1_000;

/// Says why `node` defines nothing, though its place in the assertion asks it to.
pub(crate) fn explain(tree: &Tree, node: NodeId, text: &str) -> Fault {
    let assertion = Assertion { tree, text };
    // Any other advice would keep a scope that is not meant.
    let stray = tree.nodes().take(MOST_NODES).find_map(|inner| tree.stray(inner, text));
    if let Some(stray) = stray.filter(|stray| stray.quantifier != node) {
        return enclosing(Fault::new(Code::NonDefining, stray.name, stray.message(tree, text)), stray.wider_scope);
    }
    let (culprit, problem, advice) = match (tree.kind(node), tree.children(node)) {
        (Kind::Test(Test::Equal), &[left, right]) => assertion.equation(node, left, right),
        (Kind::Connected(Connective::Iff), &[left, right]) => assertion.equivalence(node, left, right),
        (Kind::Not, &[operand]) if matches!(tree.kind(operand), Kind::Connected(_) | Kind::Not | Kind::IfFormula) => (
            node,
            "in a conclusion, `¬` can stand only before a predicate".to_owned(),
            assertion.push_inward(node, operand),
        ),
        (Kind::Not, &[operand]) if *tree.kind(operand) == Kind::Quantified(Quantifier::Some) => (
            node,
            "in a conclusion, `¬` can stand only before a predicate".to_owned(),
            assertion.deny_all(node, operand),
        ),
        (Kind::Not, &[operand]) if matches!(tree.kind(operand), Kind::Quantified(_)) => assertion.existence(node, "¬∀"),
        (Kind::Quantified(_), _) => assertion.existence(node, "∃"),
        _ => assertion.built_in(node),
    };
    let fault = |advice: &str| Fault::new(Code::NonDefining, tree.span(culprit), format!("{problem}; {advice}"));
    match advice {
        Advice::Words(words) => fault(words),
        Advice::EncloseCondition(condition) => {
            let written = excerpt(text, condition);
            enclosing(fault(&format!("its scope goes past the `→`, so for a condition write `({written})`")), condition)
        }
        Advice::TakeOver(line) => fault(&format!("add `{line}` to make it your own")).with_declaration(line),
        Advice::Rewrite { how, replaced, ref formula } | Advice::FirstStep { how, replaced, ref formula } => {
            let is_last_step = matches!(advice, Advice::Rewrite { .. });
            let fault =
                if is_last_step { fault(&format!("{how}: `{}`", shortened(formula.clone()))) } else { fault(how) };
            let span = tree.span(replaced);
            let is_safe_in_place = tree.is_enclosed(replaced)
                || tree.parent(replaced).is_none()
                || *tree.kind(replaced) == Kind::Test(Test::Equal);
            // To conclude `∈` would define it, in place of the built-in one.
            let mut atoms = tree.subtree(replaced).filter(|&inner| !tree.is_range_of_quantifier(inner));
            let certainty = if atoms.any(|it| is_membership(tree, it)) { Certainty::Guess } else { Certainty::Sure };
            match is_safe_in_place {
                // The new text would lose a comment inside the old.
                _ if span.text(text).contains(';') => fault,
                true => fault.with_edit(span, formula.clone(), certainty),
                false => fault.with_edit(span, format!("({formula})"), certainty),
            }
        }
    }
}

fn enclosing(fault: Fault, span: Span) -> Fault {
    let parentheses = vec![(span.before(), "(".to_owned()), (span.after(), ")".to_owned())];
    Fault { repair: Some(Repair::Edit(parentheses, Certainty::Guess)), ..fault }
}

fn is_membership(tree: &Tree, node: NodeId) -> bool {
    tree.literal(node).and_then(|(atom, _)| tree.kind(atom).name()).is_some_and(|name| name.as_str() == "∈")
}

/// The offending subformula, the rule that it breaks, and what to write.
type Explanation = (NodeId, String, Advice);

enum Advice {
    Words(&'static str),
    /// The declaration that makes a built-in name the program's own.
    TakeOver(String),
    /// An `∃` with its condition, which is meant as the antecedent of the implication in its scope.
    EncloseCondition(Span),
    /// An equivalent of the subformula `replaced`.
    Rewrite {
        how: &'static str,
        replaced: NodeId,
        formula: String,
    },
    /// The same, but the result is refused too. The fix goes on from there, and the message does not show it.
    FirstStep {
        how: &'static str,
        replaced: NodeId,
        formula: String,
    },
}

struct Assertion<'a> {
    tree: &'a Tree,
    text: &'a str,
}

impl Assertion<'_> {
    fn equation(&self, node: NodeId, left: NodeId, right: NodeId) -> Explanation {
        let what = match self.tree.kind(left) {
            Kind::Variable(_) => "a variable".to_owned(),
            Kind::Integer(_) => "a number".to_owned(),
            Kind::Arithmetic(operation) => format!("the built-in `{}`", operation.spelling()),
            Kind::List { .. } | Kind::Range | Kind::Comprehension(_) | Kind::Set => "a list".to_owned(),
            _ => "an `if`".to_owned(),
        };
        let problem = format!("an equation defines the function on its left, and {what} cannot be defined");
        let advice = match (self.tree.kind(left), self.tree.kind(right)) {
            (Kind::Arithmetic(operation), _) if can_be_replaced(&Name::new(operation.spelling())) => {
                Advice::TakeOver(format!("declare func {}", operation.spelling()))
            }
            (_, Kind::Function(_)) if self.tree.parent(node).is_none() || !self.tree.children(right).is_empty() => {
                Advice::Rewrite {
                    how: "swap the sides",
                    replaced: node,
                    formula: format!("{} = {}", self.term(right), self.term(left)),
                }
            }
            _ => self.as_condition(node).unwrap_or(Advice::Words("write `f(…) = …` for a function of your own")),
        };
        (left, problem, advice)
    }

    fn equivalence(&self, node: NodeId, left: NodeId, right: NodeId) -> Explanation {
        let problem = "`≡` defines the predicate on its left, which must be one `p(…)` or `¬p(…)` that is not built in";
        let advice = match (self.tree.kind(left), self.tree.literal(right)) {
            (Kind::Test(test), _) if test.arity() == 1 => take_over(*test),
            (_, Some(_)) if !is_membership(self.tree, right) => Advice::Rewrite {
                how: "swap the sides",
                replaced: node,
                formula: format!("{} ≡ {}", self.show(right), self.operand(left, Connective::Iff)),
            },
            _ => Advice::Words("write the direction you need with `←`, or give one side a name of its own"),
        };
        (left, problem.to_owned(), advice)
    }

    fn built_in(&self, node: NodeId) -> Explanation {
        let atom = if *self.tree.kind(node) == Kind::Not { self.tree.children(node)[0] } else { node };
        let problem = match self.tree.kind(atom) {
            Kind::Test(Test::Equal | Test::NotEqual) => "an assertion cannot conclude that two terms differ".to_owned(),
            Kind::Test(test) => format!("`{}` is built in, so an assertion cannot conclude it", test.spelling()),
            _ => format!("concluding `{}` defines nothing", self.show(node)),
        };
        let advice = match self.tree.kind(atom) {
            Kind::Test(test) if test.arity() == 1 => take_over(*test),
            kind => self.as_condition(node).unwrap_or(Advice::Words(match kind {
                Kind::Test(Test::Equal | Test::NotEqual) if self.has_call(atom) => {
                    "a function has only the values that its equations give, and constructors differ already, so remove it"
                }
                Kind::Test(Test::Equal | Test::NotEqual) => "different constructors differ already, so remove it",
                Kind::Test(_) => "to ask whether it holds, write a goal: `;? …`",
                _ => "remove it",
            })),
        };
        (node, problem, advice)
    }

    /// For `∃x F` and `¬∀x F`.
    fn existence(&self, node: NodeId, sign: &str) -> Explanation {
        let problem = format!("`{sign}` does not say which value is meant, so an assertion cannot conclude it");
        let words = match self.tree.parent(node) {
            Some(_) => "name the value with a constant or a function",
            None => "name the value with a constant, or to ask whether there is one, write a goal: `;? …`",
        };
        let advice = self.meant_as_condition(node).map(Advice::EncloseCondition).or_else(|| self.as_condition(node));
        (node, problem, advice.unwrap_or(Advice::Words(words)))
    }

    /// The `∃y: p(x, y)` of `∃y: p(x, y) → q(x)`.
    fn meant_as_condition(&self, quantifier: NodeId) -> Option<Span> {
        let tree = self.tree;
        let &body = tree.children(quantifier).last().filter(|&&body| !tree.is_enclosed(body))?;
        let (antecedent, consequent) =
            tree.implication(body).filter(|(antecedent, consequent)| antecedent < consequent)?;
        let is_bound = |node: NodeId| tree.binders(quantifier).any(|(binder, _)| tree.kind(binder) == tree.kind(node));
        (!tree.subtree(consequent).any(is_bound)).then(|| tree.span(quantifier).to(tree.outer_span(antecedent)))
    }

    /// Advice for `¬∃x F`, which is `∀x: ¬F`.
    fn deny_all(&self, node: NodeId, quantifier: NodeId) -> Advice {
        let tree = self.tree;
        let (&body, binders) = tree.children(quantifier).split_last().expect("a quantifier has a formula");
        if is_membership(tree, body) {
            return Advice::Words("to ask whether it holds, write a goal: `;? …`");
        }
        let range = |position: usize| Some(tree.outer_span(*tree.children(*binders.get(position)?).get(1)?));
        // In `∃x, y ∈ u`, the range is written once.
        let binder = |(position, (name, _)): (usize, (NodeId, u32))| match range(position) {
            Some(own) if range(position + 1) != Some(own) => {
                format!("{} ∈ {}", self.show(name), on_one_line(own.text(self.text)))
            }
            _ => self.show(name),
        };
        let formula =
            format!("∀{}: {}", join(tree.binders(quantifier).enumerate().map(binder), ", "), self.negated(body));
        match tree.literal(body) {
            Some(_) => Advice::Rewrite { how: "push it inward", replaced: node, formula },
            None => Advice::FirstStep { how: "push it inward", replaced: node, formula },
        }
    }

    fn has_call(&self, test: NodeId) -> bool {
        self.tree
            .children(test)
            .iter()
            .any(|&side| self.tree.kind(side).name().is_some() && !self.tree.children(side).is_empty())
    }

    /// Advice that turns the conclusion `node` into a condition of something that can be concluded.
    fn as_condition(&self, node: NodeId) -> Option<Advice> {
        let tree = self.tree;
        let (mut parent, mut condition) = (tree.parent(node)?, self.negated(node));
        if *tree.kind(parent) == Kind::Connected(Connective::Or) {
            let (kept, moved): (Vec<NodeId>, Vec<NodeId>) =
                tree.children(parent).iter().partition(|&&part| is_defining(tree, part));
            condition = join(moved.into_iter().map(|part| self.negated(part)), " ∧ ");
            if !kept.is_empty() {
                let kept = join(kept.into_iter().map(|part| self.operand(part, Connective::Or)), " ∨ ");
                let formula = format!("{kept} ← {condition}");
                return Some(Advice::Rewrite { how: "make it a condition", replaced: parent, formula });
            }
            parent = tree.parent(parent)?;
        }
        let (antecedent, _) = tree.implication(parent)?;
        let conjuncts = match tree.kind(antecedent) {
            Kind::Connected(Connective::And) => tree.children(antecedent),
            _ => std::slice::from_ref(&antecedent),
        };
        let &head = conjuncts.iter().find(|&&it| tree.literal(it).is_some() && !is_membership(tree, it))?;
        let others =
            conjuncts.iter().filter(|&&other| other != head).map(|&other| self.operand(other, Connective::And));
        let conditions = join(others.chain((condition != "true").then_some(condition)), " ∧ ");
        let arrow = if conditions.is_empty() { "" } else { " ← " };
        Some(Advice::Rewrite {
            how: "write the contrapositive",
            replaced: parent,
            formula: format!("{}{arrow}{conditions}", self.negated(head)),
        })
    }

    /// Advice for `¬operand`.
    fn push_inward(&self, node: NodeId, operand: NodeId) -> Advice {
        let children = self.tree.children(operand);
        if let Some(advice) = self.keep_memberships(node, operand) {
            return advice;
        }
        let all_negated = |separator: &str| join(children.iter().map(|&child| self.negated(child)), separator);
        let inward = match (self.tree.kind(operand), self.tree.implication(operand)) {
            (_, Some((antecedent, consequent))) => {
                format!("{} ∧ {}", self.operand(antecedent, Connective::And), self.negated(consequent))
            }
            (Kind::Connected(Connective::And), _) => all_negated(" ∨ "),
            (Kind::Connected(Connective::Or), _) => all_negated(" ∧ "),
            (Kind::Connected(_), _) => {
                format!("{} ≡ {}", self.negated(children[0]), self.operand(children[1], Connective::Iff))
            }
            (Kind::Not, _) => self.show(children[0]),
            _ => format!(
                "if {} then {} else {}",
                self.show(children[0]),
                self.negated(children[1]),
                self.negated(children[2])
            ),
        };
        let tree = self.tree;
        let is_literal = |&part: &NodeId| tree.literal(part).is_some();
        let is_accepted = match (tree.kind(operand), tree.implication(operand)) {
            (_, Some((antecedent, consequent))) => is_defining(tree, antecedent) && is_literal(&consequent),
            (Kind::Connected(Connective::Iff), _) => is_literal(&children[0]),
            (Kind::Not, _) => is_defining(tree, children[0]),
            (Kind::IfFormula, _) => children[1..].iter().all(is_literal),
            _ => children.iter().all(is_literal),
        };
        match is_accepted {
            true => Advice::Rewrite { how: "push it inward", replaced: node, formula: inward },
            false => Advice::FirstStep { how: "push it inward", replaced: node, formula: inward },
        }
    }

    /// Advice for `¬(x ∈ u ∧ p(x))`, whose `∈` stays a condition.
    fn keep_memberships(&self, node: NodeId, operand: NodeId) -> Option<Advice> {
        let tree = self.tree;
        let (memberships, others): (Vec<NodeId>, Vec<NodeId>) =
            tree.children(operand).iter().partition(|&&part| is_membership(tree, part));
        if *tree.kind(operand) != Kind::Connected(Connective::And) || memberships.is_empty() {
            return memberships
                .first()
                .map(|_| Advice::Words("make `∈` a condition, as to conclude it would define it"));
        }
        let Some(&head) = others.iter().find(|&&part| tree.literal(part).is_some()) else {
            return Some(Advice::Words("to ask whether it holds, write a goal: `;? …`"));
        };
        let conditions = tree.children(operand).iter().filter(|&&part| part != head);
        let conditions = join(conditions.map(|&part| self.operand(part, Connective::And)), " ∧ ");
        let formula = format!("{} ← {conditions}", self.negated(head));
        Some(Advice::Rewrite { how: "make the rest a condition", replaced: node, formula })
    }

    fn negated(&self, node: NodeId) -> String {
        match (self.tree.kind(node), self.tree.children(node)) {
            (Kind::Not, &[operand]) if self.tree.as_written(operand) == node => {
                join(self.tree.children(operand).iter().map(|&side| self.term(side)), " ∈ ")
            }
            (Kind::Not, &[operand]) => self.operand(operand, Connective::And),
            (Kind::Test(test), &[left, right]) => {
                let opposite = test.opposite().unwrap_or(*test).spelling();
                format!("{} {opposite} {}", self.term(left), self.term(right))
            }
            (Kind::Truth(value), _) => (!value).to_string(),
            (Kind::Predicate(_) | Kind::Test(_), _) if self.is_call_or_name(node) => format!("¬{}", self.show(node)),
            _ => format!("¬({})", self.show(node)),
        }
    }

    fn is_call_or_name(&self, atom: NodeId) -> bool {
        let written = on_one_line(self.tree.span(atom).text(self.text));
        let before_arguments = written.split('(').next().unwrap_or_default();
        self.tree.kind(atom).name().is_none_or(|name| Name::new(before_arguments.trim()) == *name)
    }

    /// `node` as an operand of `connective`.
    fn operand(&self, node: NodeId, connective: Connective) -> String {
        let binds_tighter = match self.tree.kind(node) {
            Kind::Connected(Connective::And) => true,
            Kind::Connected(Connective::Or) => connective != Connective::And,
            kind => !matches!(kind, Kind::Connected(_) | Kind::IfFormula),
        };
        if binds_tighter && !self.tree.is_open_ended(node) { self.show(node) } else { format!("({})", self.show(node)) }
    }

    fn show(&self, node: NodeId) -> String {
        on_one_line(self.tree.span(node).text(self.text))
    }

    /// A side of a test. An `if` in it must not reach over to the other side.
    fn term(&self, node: NodeId) -> String {
        let has_if = self.tree.subtree(node).any(|inner| *self.tree.kind(inner) == Kind::IfTerm);
        if has_if { format!("({})", self.show(node)) } else { self.show(node) }
    }
}

fn take_over(test: Test) -> Advice {
    Advice::TakeOver(format!("declare pred {}", test.spelling()))
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}
