//! Formulas to clauses.
//!
//! `p ← q ∨ r` becomes `p ∨ ¬q` and `p ∨ ¬r`. To multiply out `(a ∧ b) ∨ (c ∧ d) ∨ …` would take exponential room, so past a bound a
//! subformula gets a name, after Tseitin (1968) and Plaisted and Greenbaum (1986).
#![warn(clippy::wildcard_enum_match_arm)]

mod atoms;
mod quantifiers;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tablog_analysis::core::{Formula, Sort, Statement, Tree};
use tablog_analysis::{Goal, NodeId, Program, StatementId, Test};
use tablog_syntax::{Connective, on_one_line};

use crate::rule::{Clause, InputClause, OpenAtom, OpenLiteral, Pattern, Role, Source};
use crate::terms::{Symbol, SymbolId, Terms};

/// A disjunction is multiplied out into no more clauses than this. Past it, subformulas get names.
const MOST_MULTIPLIED: usize = 64;
/// The literals that may be copied for one statement.
const MOST_COPIED: usize = 2_000_000;

/// The statement is left out, so no model is known to be one.
pub(crate) struct TooLarge;

/// A conjunction.
type Clauses = Vec<Clause>;

/// What an assertion says about predicates. Its equations say how to evaluate, and are left to the interpreter.
pub(crate) fn assertion(program: &Program, terms: &mut Terms, id: StatementId) -> Result<Clausified, TooLarge> {
    let Some(statement) = program.core(id) else { return Ok(Clausified::default()) };
    let mut clausifier = Clausifier::new(program, terms, &statement, Source::Assertion(id), program.block(id).text());
    let clauses = clausifier.defining(statement.tree.root())?;
    Ok(clausifier.finish(clauses, false))
}

/// That the goal holds for the picked values of its variables, or else that it holds for none.
pub(crate) fn goal(program: &Program, terms: &mut Terms, goal: &Goal, holds: bool) -> Result<Clausified, TooLarge> {
    let statement = goal.core(program).ok_or(TooLarge)?;
    let (tree, free) = (&statement.tree, statement.tree.variables_in(statement.tree.root()));
    let mut clausifier = Clausifier::new(program, terms, &statement, Source::Goal, goal.source());
    // Otherwise an answer could be a picked value, which differs from model to model.
    clausifier.picked = (holds || free.is_empty()).then(|| free.into_iter().collect());
    let mut clauses = clausifier.formula(tree.root(), holds)?;
    if holds {
        clauses.extend(clausifier.sorts(tree.root(), true)?);
    } else {
        let unsorted = clausifier.unsorted(tree.root())?;
        clauses = clausifier.with_each(clauses, unsorted)?;
    }
    let picked = clausifier.picked.take().unwrap_or_default();
    let pick = |variable: u32| {
        let name = tree.variables()[variable as usize].clone();
        (variable, clausifier.terms.symbol_id(Symbol::Pick { variable, name }))
    };
    let picks: BTreeMap<u32, SymbolId> = picked.into_iter().map(pick).collect();
    for clause in &mut clauses {
        for variable in clause.variables() {
            let Some(&predicate) = picks.get(&variable) else { continue };
            let atom = OpenAtom { predicate, arguments: vec![Pattern::Variable(variable)] };
            clause.literals.push(OpenLiteral { atom, is_positive: false, role: Role::default() });
        }
    }
    let is_supposed = holds || !picks.is_empty();
    Ok(Clausified { picks, ..clausifier.finish(clauses, is_supposed) })
}

#[derive(Default)]
pub(crate) struct Clausified {
    pub rules: Vec<InputClause>,
    /// Whether they say less than the statement, as a quantifier in it is left to the interpreter.
    pub is_weakened: bool,
    /// The variables of a goal that stand for some value, each with the predicate that says which.
    pub picks: BTreeMap<u32, SymbolId>,
}

struct Clausifier<'a> {
    program: &'a Program,
    terms: &'a mut Terms,
    statement: &'a Arc<Statement>,
    tree: &'a Tree,
    source: Source,
    text: &'a str,
    /// The tree's, and after them those that stand for calls, conditional terms and quantified variables.
    variables: u32,
    sorts: &'a [Sort],
    /// What stands for the variables of the quantifiers around the current part.
    values: Vec<(u32, Pattern)>,
    /// How often those write it out.
    copies: usize,
    /// `None` where no value can be picked.
    picked: Option<BTreeSet<u32>>,
    is_weakened: bool,
    /// What the named subformulas imply.
    named: Clauses,
    /// The subformulas that are needed with both signs. Nested ones would take exponential time.
    shared: FxHashMap<(NodeId, bool), Clauses>,
    copied: usize,
}

impl<'a> Clausifier<'a> {
    fn new(
        program: &'a Program,
        terms: &'a mut Terms,
        statement: &'a Arc<Statement>,
        source: Source,
        text: &'a str,
    ) -> Clausifier<'a> {
        Clausifier {
            program,
            terms,
            statement,
            tree: &statement.tree,
            source,
            text,
            variables: statement.tree.variables().len() as u32,
            sorts: &statement.sorts,
            values: Vec::new(),
            copies: 1,
            picked: None,
            is_weakened: false,
            named: Vec::new(),
            shared: FxHashMap::default(),
            copied: 0,
        }
    }

    fn finish(self, clauses: Clauses, is_supposed: bool) -> Clausified {
        let own = clauses.into_iter().map(|clause| InputClause { source: self.source, is_supposed, clause });
        let named = self.named.into_iter().map(|clause| InputClause { source: Source::Logic, is_supposed, clause });
        Clausified { rules: own.chain(named).collect(), is_weakened: self.is_weakened, picks: BTreeMap::new() }
    }

    fn defining(&mut self, node: NodeId) -> Result<Clauses, TooLarge> {
        let (tree, children) = (self.tree, self.tree.children(node));
        let (clauses, sorted) = match (tree.formula(node), tree.implication(node)) {
            (Formula::Test(_), _) => return Ok(Vec::new()),
            (Formula::Connected(Connective::And), _) => return self.all(children, |this, child| this.defining(child)),
            (Formula::Connected(Connective::Or), _) => return self.defining_disjunction(node),
            (Formula::If, _) => (self.conditional(children, |this, branch| this.defining(branch))?, children[0]),
            (_, Some((antecedent, consequent))) => match self.defining(consequent)? {
                nothing if nothing.is_empty() => return Ok(nothing),
                clauses => {
                    let parts =
                        vec![(consequent, true, clauses), (antecedent, false, self.formula(antecedent, false)?)];
                    (self.any(parts)?, antecedent)
                }
            },
            (kind, None) => {
                let head = if *kind == Formula::Connected(Connective::Iff) { children[0] } else { node };
                let head = tree.literal(head).map(|(atom, _)| atom);
                (self.formula_with_head(node, true, head)?, node)
            }
        };
        let unsorted = self.unsorted(sorted)?;
        self.with_each(clauses, unsorted)
    }

    /// An equation among the alternatives is a test for the others, and itself asserts nothing. A definition has the sorts of
    /// its own head and of the other alternatives.
    fn defining_disjunction(&mut self, node: NodeId) -> Result<Clauses, TooLarge> {
        let children = self.tree.children(node);
        if !self.has_equation(node) && self.sorts.is_empty() {
            let parts = children.iter().map(|&child| Ok((child, true, self.defining(child)?)));
            let parts = parts.collect::<Result<_, _>>()?;
            return self.alternatives(parts);
        }
        self.all(children, |this, defined| {
            let (mut parts, mut unsorted) = (vec![(defined, true, this.defining(defined)?)], Clause::default());
            for &other in children.iter().filter(|&&other| other != defined) {
                if parts[0].2.is_empty() {
                    break;
                }
                parts.push((other, true, this.shared(other, true)?));
                unsorted.extend(this.unsorted(other)?);
            }
            let clauses = this.alternatives(parts)?;
            this.with_each(clauses, unsorted)
        })
    }

    fn has_equation(&self, node: NodeId) -> bool {
        let children = self.tree.children(node);
        match (self.tree.formula(node), self.tree.implication(node)) {
            (Formula::Connected(Connective::And | Connective::Or), _) => {
                children.iter().any(|&it| self.has_equation(it))
            }
            (Formula::If, _) => children[1..].iter().any(|&branch| self.has_equation(branch)),
            (_, Some((_, consequent))) => self.has_equation(consequent),
            (kind, None) => *kind == Formula::Test(Test::Equal),
        }
    }

    fn formula(&mut self, node: NodeId, wanted: bool) -> Result<Clauses, TooLarge> {
        self.formula_with_head(node, wanted, None)
    }

    fn formula_with_head(&mut self, node: NodeId, wanted: bool, head: Option<NodeId>) -> Result<Clauses, TooLarge> {
        let children = self.tree.children(node);
        let signed: Vec<(NodeId, bool)> = match (self.tree.formula(node), self.tree.implication(node)) {
            (Formula::Member, _) => return self.member(node, wanted),
            (Formula::Quantified(quantifier, bound), _) => return self.quantified(node, *quantifier, bound, wanted),
            (Formula::Truth(truth), _) => {
                return Ok(if *truth == wanted { Vec::new() } else { vec![Clause::default()] });
            }
            (Formula::Not, _) => return self.formula_with_head(children[0], !wanted, head),
            (Formula::If, _) => return self.conditional(children, |this, branch| this.formula(branch, wanted)),
            (Formula::Connected(Connective::Iff), _) => {
                let (left, right) = (children[0], children[1]);
                return self.all(&[false, true], |this, sign| {
                    let first = match head {
                        Some(_) => this.formula_with_head(left, sign, head)?,
                        None => this.shared(left, sign)?,
                    };
                    let parts = vec![(left, sign, first), (right, sign != wanted, this.shared(right, sign != wanted)?)];
                    this.any(parts)
                });
            }
            (_, Some((antecedent, consequent))) => vec![(antecedent, !wanted), (consequent, wanted)],
            (Formula::Connected(_), _) => children.iter().map(|&child| (child, wanted)).collect(),
            (Formula::Atom(_) | Formula::Test(_), _) => return self.atom(node, wanted, head == Some(node)),
        };
        if (*self.tree.formula(node) == Formula::Connected(Connective::And)) == wanted {
            return self.all(&signed, |this, (child, sign)| this.formula(child, sign));
        }
        let parts = signed.into_iter().map(|(child, sign)| Ok((child, sign, self.formula(child, sign)?)));
        let parts = parts.collect::<Result<_, _>>()?;
        if *self.tree.formula(node) == Formula::Connected(Connective::Or) {
            self.alternatives(parts)
        } else {
            self.any(parts)
        }
    }

    /// `children` are a test and two branches.
    fn conditional(
        &mut self,
        children: &[NodeId],
        mut branch: impl FnMut(&mut Self, NodeId) -> Result<Clauses, TooLarge>,
    ) -> Result<Clauses, TooLarge> {
        self.all(&[(children[1], false), (children[2], true)], |this, (taken, unless)| {
            let parts =
                vec![(taken, true, branch(this, taken)?), (children[0], unless, this.shared(children[0], unless)?)];
            this.any(parts)
        })
    }

    fn shared(&mut self, node: NodeId, wanted: bool) -> Result<Clauses, TooLarge> {
        let clauses = match self.shared.remove(&(node, wanted)) {
            Some(known) => known,
            None => match self.formula(node, wanted)? {
                many if many.len() > MOST_MULTIPLIED => vec![self.name(node, wanted, many)],
                few => few,
            },
        };
        self.count(clauses.iter().map(Clause::size).sum())?;
        self.shared.insert((node, wanted), clauses.clone());
        Ok(clauses)
    }

    fn all<T: Copy>(
        &mut self,
        parts: &[T],
        mut convert: impl FnMut(&mut Self, T) -> Result<Clauses, TooLarge>,
    ) -> Result<Clauses, TooLarge> {
        parts.iter().try_fold(Vec::new(), |mut clauses, &part| {
            clauses.extend(convert(self, part)?);
            Ok(clauses)
        })
    }

    fn alternatives(&mut self, mut parts: Vec<(NodeId, bool, Clauses)>) -> Result<Clauses, TooLarge> {
        for clause in parts.iter_mut().flat_map(|(_, _, clauses)| clauses) {
            let has_head = clause.heads().next().is_some();
            clause.literals.iter_mut().for_each(|it| it.role.is_alternative |= it.role.is_head || !has_head);
        }
        self.any(parts)
    }

    /// The disjunction of some subformulas, each with its sign and clauses.
    fn any(&mut self, parts: Vec<(NodeId, bool, Clauses)>) -> Result<Clauses, TooLarge> {
        let mut product = vec![Clause::default()];
        for (node, wanted, mut clauses) in parts {
            if product.len().min(clauses.len()) > 1 && product.len() * clauses.len() > MOST_MULTIPLIED {
                clauses = vec![self.name(node, wanted, clauses)];
            }
            let Some(last) = clauses.pop() else { return Ok(Vec::new()) };
            let mut next = self.all(&Vec::from_iter(&clauses), |this, clause| {
                this.count(product.iter().map(Clause::size).sum())?;
                this.with_each(product.clone(), clause.clone())
            })?;
            next.extend(self.with_each(product, last)?);
            product = next;
        }
        Ok(product)
    }

    fn with_each(&mut self, mut clauses: Clauses, more: Clause) -> Result<Clauses, TooLarge> {
        self.count(clauses.len() * (more.size() - 1))?;
        clauses.iter_mut().for_each(|clause| clause.extend(more.clone()));
        Ok(clauses)
    }

    /// Returns an atom that implies the clauses.
    fn name(&mut self, node: NodeId, wanted: bool, clauses: Clauses) -> Clause {
        const LONGEST_NAME: usize = 200;
        let mut numbers: Vec<u32> = clauses.iter().flat_map(Clause::variables).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let (names, inside) = (self.tree.variables(), self.tree.variables_in(node));
        let (mut variables, mut arguments) = (Vec::new(), Vec::new());
        for (variable, value) in self.values.iter().filter(|(variable, _)| inside.binary_search(variable).is_ok()) {
            numbers.retain(|&number| *value != Pattern::Variable(number));
            variables.push(names[*variable as usize].clone());
            arguments.push(value.clone());
        }
        variables.extend(numbers.iter().map_while(|&number| names.get(number as usize).cloned()));
        arguments.extend(numbers.into_iter().map(Pattern::Variable));
        let text: String = on_one_line(self.tree.span(node).text(self.text)).chars().take(LONGEST_NAME).collect();
        let text = if wanted { text } else { format!("¬({text})") }.into();
        let serial = self.terms.symbol_count();
        let predicate = self.terms.symbol_id(Symbol::Subformula { text, variables, serial });
        let atom = OpenAtom { predicate, arguments };
        let is_alternative = clauses.iter().flat_map(|clause| &clause.literals).any(|it| it.role.is_alternative);
        for mut clause in clauses {
            clause.literals.push(OpenLiteral { atom: atom.clone(), is_positive: false, role: Role::default() });
            self.named.push(clause);
        }
        OpenLiteral { atom, is_positive: true, role: Role { is_head: false, is_alternative } }.into()
    }

    fn count(&mut self, literals: usize) -> Result<(), TooLarge> {
        self.copied += literals;
        if self.copied > MOST_COPIED { Err(TooLarge) } else { Ok(()) }
    }
}
