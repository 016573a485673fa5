//! Formulas to clauses.
//!
//! `p ← q ∨ r` becomes `p ∨ ¬q` and `p ∨ ¬r`. To multiply out `(a ∧ b) ∨ (c ∧ d) ∨ …` would take exponential room, so past a bound a
//! subformula gets a name, after Tseitin (1968) and Plaisted and Greenbaum (1986).
#![warn(clippy::wildcard_enum_match_arm)]

mod atoms;

use rustc_hash::FxHashMap;
use tablog_analysis::core::{Formula, Sort, Statement, Tree};
use tablog_analysis::{Goal, NodeId, Program, StatementId, Test};
use tablog_syntax::{Connective, on_one_line};

use crate::rule::{Clause, InputClause, OpenAtom, OpenLiteral, Pattern, Role, Source};
use crate::terms::{Symbol, Terms};

/// A disjunction is multiplied out into no more clauses than this. Past it, subformulas get names.
const MOST_MULTIPLIED: usize = 64;
/// The literals that may be copied for one statement.
const MOST_COPIED: usize = 2_000_000;

/// The statement is left out, so no model is known to be one.
pub(crate) struct TooLarge;

/// A conjunction.
type Clauses = Vec<Clause>;

/// What an assertion says about predicates. Its equations say how to evaluate, and are left to the interpreter.
pub(crate) fn assertion(program: &Program, terms: &mut Terms, id: StatementId) -> Result<Vec<InputClause>, TooLarge> {
    let Some(statement) = program.core(id) else { return Ok(Vec::new()) };
    let mut clausifier = Clausifier::new(program, terms, &statement, program.block(id).text());
    let clauses = clausifier.defining(statement.tree.root())?;
    Ok(clausifier.rules(clauses, Source::Assertion(id), false))
}

/// That the goal holds for the picked values of its variables, or else that it holds for none.
pub(crate) fn goal(
    program: &Program,
    terms: &mut Terms,
    goal: &Goal,
    holds: bool,
) -> Result<Vec<InputClause>, TooLarge> {
    let statement = goal.core(program).ok_or(TooLarge)?;
    let (tree, mut clausifier) = (&statement.tree, Clausifier::new(program, terms, &statement, goal.source()));
    let clauses = clausifier.formula(tree.root(), holds)?;
    let sorts = clausifier.sorts(tree.root(), holds)?;
    if !holds {
        let clauses = clausifier.with_each(clauses, Clause { literals: sorts, ..Clause::default() })?;
        return Ok(clausifier.rules(clauses, Source::Goal, false));
    }
    let mut clauses: Clauses = clauses.into_iter().chain(sorts.into_iter().map(Clause::from)).collect();
    for clause in &mut clauses {
        for variable in clause.variables() {
            let Some(name) = tree.variables().get(variable as usize).cloned() else { continue };
            let predicate = clausifier.terms.symbol_id(Symbol::Pick { variable, name });
            let atom = OpenAtom { predicate, arguments: vec![Pattern::Variable(variable)] };
            clause.literals.push(OpenLiteral { atom, is_positive: false, role: Role::default() });
        }
    }
    Ok(clausifier.rules(clauses, Source::Goal, true))
}

struct Clausifier<'a> {
    program: &'a Program,
    terms: &'a mut Terms,
    tree: &'a Tree,
    text: &'a str,
    /// The tree's, and after them those that stand for calls and conditional terms.
    variables: u32,
    sorts: &'a [Sort],
    /// What the named subformulas imply.
    named: Clauses,
    /// The subformulas that are needed with both signs. Nested ones would take exponential time.
    shared: FxHashMap<(NodeId, bool), Clauses>,
    copied: usize,
}

impl<'a> Clausifier<'a> {
    fn new(program: &'a Program, terms: &'a mut Terms, statement: &'a Statement, text: &'a str) -> Clausifier<'a> {
        let Statement { tree, sorts, .. } = statement;
        let (variables, (named, shared, copied)) = (tree.variables().len() as u32, Default::default());
        Clausifier { program, terms, tree, text, variables, sorts, named, shared, copied }
    }

    fn rules(self, clauses: Clauses, source: Source, is_supposed: bool) -> Vec<InputClause> {
        let named = self.named.into_iter().map(|clause| InputClause { source: Source::Logic, is_supposed, clause });
        clauses.into_iter().map(|clause| InputClause { source, is_supposed, clause }).chain(named).collect()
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
        let literals = self.sorts(sorted, false)?;
        self.with_each(clauses, Clause { literals, ..Clause::default() })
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
            let (mut parts, mut literals) = (vec![(defined, true, this.defining(defined)?)], Vec::new());
            for &other in children.iter().filter(|&&other| other != defined) {
                if parts[0].2.is_empty() {
                    break;
                }
                parts.push((other, true, this.shared(other, true)?));
                literals.extend(this.sorts(other, false)?);
            }
            let clauses = this.alternatives(parts)?;
            this.with_each(clauses, Clause { literals, ..Clause::default() })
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
            (Formula::Member | Formula::Quantified(..), _) => todo!(),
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
        let variables =
            numbers.iter().map_while(|&number| self.tree.variables().get(number as usize).cloned()).collect();
        let text: String = on_one_line(self.tree.span(node).text(self.text)).chars().take(LONGEST_NAME).collect();
        let text = if wanted { text } else { format!("¬({text})") }.into();
        let serial = self.terms.symbol_count();
        let predicate = self.terms.symbol_id(Symbol::Subformula { text, variables, serial });
        let atom = OpenAtom { predicate, arguments: numbers.into_iter().map(Pattern::Variable).collect() };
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
