//! Quantifiers and the built-in `∈` to clauses.
//!
//! What a clause says of *all* values needs only a variable. What it says of *some* value is written out if the values are
//! written down. A goal may pick the value instead. The rest is asked of the interpreter.

use dashu_int::IBig;
use tablog_analysis::core::{Bound, Formula, Primitive, Term};
use tablog_analysis::{NodeId, Test};
use tablog_syntax::{Connective, Quantifier};

use super::atoms::Conditionals;
use super::{Clauses, Clausifier, TooLarge};
use crate::contested::{computes, signature};
use crate::library::is_library_predicate;
use crate::rule::{Clause, Condition, Pattern};
use crate::terms::Symbol;

/// A longer range is not written out.
const LONGEST_RANGE: usize = 256;
/// Of a formula, under all the quantifiers around it.
const MOST_COPIES: usize = 4_096;

/// A formula, and the truth that it is to have.
type Signed = (NodeId, bool);

#[derive(Clone)]
enum Element {
    Written(NodeId),
    Integer(IBig),
}

/// A conjunct that gives a variable each of some values.
struct Listing {
    conjunct: NodeId,
    variable: u32,
    elements: Vec<Element>,
}

impl Clausifier<'_> {
    pub(super) fn quantified(
        &mut self,
        node: NodeId,
        quantifier: Quantifier,
        bound: &Bound,
        wanted: bool,
    ) -> Result<Clauses, TooLarge> {
        // Under `∃` these all hold, and under `∀` they make a counterexample.
        let (written, sorts) = self.tree.written_and_sorts(node);
        let (&formula, ranges) = written.split_last().expect("a quantifier has a formula");
        let mut conjuncts: Vec<Signed> = ranges.iter().chain(sorts).map(|&it| (it, true)).collect();
        let last = (formula, quantifier == Quantifier::Some);
        if (quantifier == Quantifier::All) == wanted {
            conjuncts.push(last);
            return self.for_no_values(&bound.variables, &conjuncts);
        }
        self.add_conjuncts(last, &mut conjuncts);
        if let Some(listings) = self.listings(&bound.variables, &conjuncts) {
            conjuncts.retain(|(conjunct, _)| listings.iter().all(|it| it.conjunct != *conjunct));
            return self.for_a_listed_value(&listings, formula, last.1, &conjuncts);
        }
        if self.has_open_predicate(node) {
            let free = self.tree.variables_in(node);
            if let Some(picked) = self.picked.as_mut().filter(|picked| free.iter().all(|it| picked.contains(it))) {
                picked.extend(&bound.variables);
                return self.all(&conjuncts, |this, (conjunct, sign)| this.formula(conjunct, sign));
            }
            self.is_weakened = true;
        }
        Ok(self.asked(node, wanted))
    }

    pub(super) fn member(&mut self, node: NodeId, wanted: bool) -> Result<Clauses, TooLarge> {
        let children = self.tree.children(node);
        let Some(elements) = self.elements(children[1]) else { return Ok(self.asked(node, wanted)) };
        let mut conditionals = Conditionals::new();
        let sought = self.pattern(children[0], 0, &mut conditionals)?;
        let mut equalities = Vec::new();
        for element in &elements {
            let mut inner = Conditionals::new();
            let operands = [sought.clone(), self.element(element, &mut inner)?];
            let condition = Condition { test: Test::Equal, operands, wanted: !wanted, is_argument: false };
            equalities.push((node, wanted, self.unless_conditionals_differ(condition.into(), inner)?));
        }
        self.count(equalities.len())?;
        let clauses = match wanted {
            true => self.any(equalities)?,
            false => equalities.into_iter().flat_map(|(_, _, clauses)| clauses).collect(),
        };
        conditionals.push((node, wanted, clauses));
        self.any(conditionals)
    }

    /// The variables are renamed, as two copies of a quantifier may meet in one clause.
    fn for_no_values(&mut self, variables: &[u32], conjuncts: &[Signed]) -> Result<Clauses, TooLarge> {
        let values = variables.iter().map(|&variable| (variable, self.new_variable())).collect();
        self.with_values(values, |this| {
            let parts = conjuncts.iter().map(|&(node, sign)| Ok((node, !sign, this.formula(node, !sign)?)));
            let parts = parts.collect::<Result<_, _>>()?;
            this.any(parts)
        })
    }

    /// `formula` and `sign` give the name of a copy.
    fn for_a_listed_value(
        &mut self,
        listings: &[Listing],
        formula: NodeId,
        sign: bool,
        conjuncts: &[Signed],
    ) -> Result<Clauses, TooLarge> {
        let Some((Listing { variable, elements, .. }, later)) = listings.split_first() else {
            return self.all(conjuncts, |this, (conjunct, sign)| this.formula(conjunct, sign));
        };
        let (outside, mut copies) = (self.copies, Vec::new());
        self.copies *= elements.len();
        for element in elements {
            self.count(1)?;
            let (mut parts, mut conditions) = (Conditionals::new(), Vec::new());
            let mut value = self.element(element, &mut parts)?;
            self.take_out_calls(&mut value, &mut conditions);
            let clauses = self.with_values(vec![(*variable, value)], |this| {
                // It is named here, where the name can show the value.
                Ok(match this.for_a_listed_value(later, formula, sign, conjuncts)? {
                    several if several.len() > 1 && elements.len() > 1 => vec![this.name(formula, sign, several)],
                    few => few,
                })
            })?;
            parts.push((formula, sign, self.with_each(clauses, Clause { conditions, ..Clause::default() })?));
            copies.push((formula, sign, self.any(parts)?));
        }
        self.copies = outside;
        self.alternatives(copies)
    }

    fn with_values(
        &mut self,
        values: Vec<(u32, Pattern)>,
        convert: impl FnOnce(&mut Self) -> Result<Clauses, TooLarge>,
    ) -> Result<Clauses, TooLarge> {
        let (outside, shared) = (self.values.len(), std::mem::take(&mut self.shared));
        self.values.extend(values);
        let clauses = convert(self);
        self.values.truncate(outside);
        self.shared = shared;
        clauses
    }

    fn add_conjuncts(&self, (node, sign): Signed, conjuncts: &mut Vec<Signed>) {
        let (children, both) = (self.tree.children(node), if sign { Connective::And } else { Connective::Or });
        match (self.tree.formula(node), self.tree.implication(node)) {
            (Formula::Not, _) => self.add_conjuncts((children[0], !sign), conjuncts),
            (kind, _) if *kind == Formula::Connected(both) => {
                children.iter().for_each(|&child| self.add_conjuncts((child, sign), conjuncts));
            }
            (_, Some((antecedent, consequent))) if !sign => {
                self.add_conjuncts((antecedent, true), conjuncts);
                self.add_conjuncts((consequent, false), conjuncts);
            }
            _ => conjuncts.push((node, sign)),
        }
    }

    /// `None` unless each variable has one, and they make few copies.
    fn listings(&self, variables: &[u32], conjuncts: &[Signed]) -> Option<Vec<Listing>> {
        let (mut unlisted, mut listings, mut copies) = (variables.to_vec(), Vec::new(), self.copies);
        for &(conjunct, sign) in conjuncts {
            let &[left, right] = self.tree.children(conjunct) else { continue };
            let elements = match (self.tree.formula(conjunct), sign) {
                (Formula::Member, true) => self.elements(right),
                (Formula::Test(Test::Equal), true) | (Formula::Test(Test::NotEqual), false) => {
                    Some(vec![Element::Written(right)])
                }
                _ => None,
            };
            if let Some((elements, variable)) = elements.zip(self.tree.variable(left))
                && unlisted.contains(&variable)
                && !self.tree.variables_in(right).iter().any(|it| unlisted.contains(it))
            {
                unlisted.retain(|&other| other != variable);
                copies = copies.saturating_mul(elements.len());
                listings.push(Listing { conjunct, variable, elements });
            }
        }
        (unlisted.is_empty() && copies <= MOST_COPIES).then_some(listings)
    }

    /// Those of a list, set or short range that is written out.
    fn elements(&self, node: NodeId) -> Option<Vec<Element>> {
        let (tree, children) = (self.tree, self.tree.children(node));
        match (tree.term(node), children) {
            (Term::List { has_tail: false }, _) => Some(children.iter().map(|&it| Element::Written(it)).collect()),
            // An element without a value would leave the whole set without one.
            (Term::Primitive(Primitive::Set), &[list]) if !tree.subtree(list).any(|it| computes(tree, it)) => {
                self.elements(list)
            }
            (Term::Range, &[first, last]) => {
                let (first, last) = self.integer(first).zip(self.integer(last))?;
                let integers = std::iter::successors(Some(first), |it| Some(it + 1)).take_while(|it| *it <= last);
                let elements: Vec<Element> = integers.take(LONGEST_RANGE + 1).map(Element::Integer).collect();
                (elements.len() <= LONGEST_RANGE).then_some(elements)
            }
            _ => None,
        }
    }

    fn element(&mut self, element: &Element, found: &mut Conditionals) -> Result<Pattern, TooLarge> {
        match element {
            Element::Written(node) => self.pattern(*node, 0, found),
            Element::Integer(value) => Ok(Pattern::Value(self.terms.leaf(Symbol::Integer(value.clone())))),
        }
    }

    /// If it has none, its truth is the same in all models.
    fn has_open_predicate(&self, node: NodeId) -> bool {
        let mut predicates = self.tree.subtree(node).filter_map(|inner| signature(self.tree, inner));
        predicates.any(|it| !self.program.is_closed(&it.0) && !is_library_predicate(self.program, &it))
    }
}
