//! Whether a formula may be proved with nothing assumed of some of its variables, which are then *generic*.
//!
//! `p(x)` may, with the fact `p(x).`, and `x > 0` may not, as the test would wait. Like the abilities, this errs toward "may".

use tablog_syntax::{Connective, Name, Quantifier};

use crate::core::listing::Conjunction;
use crate::core::{Formula, Term, Tree};
use crate::{Clause, Effect, Kind, NodeId, Program, Test};

/// In formulas and clauses looked at. Beyond it, all may be proved.
const MOST_WORK: usize = 10_000;
const DEEPEST_CALL: usize = 8;

/// With its unlisted variables as the generic ones.
pub(super) fn may_be_refuted(program: &Program, tree: &Tree, conjunction: &Conjunction) -> bool {
    let context = Context { tree, generic: conjunction.unlisted.clone(), older: conjunction.inputs(tree) };
    let mut search = Search { program, calls: Vec::new(), work_left: MOST_WORK };
    conjunction.conjuncts.iter().any(|conjunct| search.may_be(&context, conjunct.node, !conjunct.sign))
}

struct Context<'a> {
    tree: &'a Tree,
    generic: Vec<u32>,
    /// The variables whose values can have no generic one in them.
    older: Vec<u32>,
}

impl Context<'_> {
    /// Whether nothing can be found out about a term's value.
    fn is_opaque(&self, term: NodeId) -> bool {
        match self.tree.term(term) {
            Term::Variable(variable) => self.generic.contains(variable),
            Term::Arithmetic(_) => self.tree.children(term).iter().any(|&operand| self.is_opaque(operand)),
            _ => false,
        }
    }

    fn is_older(&self, term: NodeId) -> bool {
        self.tree.variables_in(term).iter().all(|variable| self.older.contains(variable))
    }

    fn may_be_compared(&self, left: NodeId, right: NodeId) -> bool {
        let kinds = |term: NodeId| self.tree.subtree(term).map(|node| self.tree.kind(node));
        match (self.is_opaque(left), self.is_opaque(right)) {
            (true, true) => kinds(left).eq(kinds(right)),
            (true, false) => !self.is_older(right),
            (false, true) => !self.is_older(left),
            (false, false) => true,
        }
    }

    fn may_be_member(&self, element: NodeId, list: NodeId, truth: bool) -> bool {
        let is_empty = matches!(self.tree.term(list), Term::List { .. }) && self.tree.children(list).is_empty();
        !self.is_opaque(list) && (!self.is_opaque(element) || !self.is_older(list) || (is_empty && !truth))
    }
}

/// A predicate, which of its arguments are opaque, and the truth that is wanted.
type Call = (Name, Vec<bool>, bool);

struct Search<'a> {
    program: &'a Program,
    /// Those that the current one is part of. No proof needs to go through one again.
    calls: Vec<Call>,
    work_left: usize,
}

impl Search<'_> {
    fn is_exhausted(&mut self) -> bool {
        self.work_left = self.work_left.saturating_sub(1);
        self.work_left == 0
    }

    fn may_be(&mut self, context: &Context, node: NodeId, truth: bool) -> bool {
        let (tree, children) = (context.tree, context.tree.children(node));
        if self.is_exhausted() {
            return true;
        }
        let mut may_be = |node: NodeId, truth: bool| self.may_be(context, node, truth);
        match (tree.implication(node), tree.formula(node)) {
            (Some((antecedent, consequent)), _) if truth => may_be(antecedent, false) || may_be(consequent, true),
            (Some((antecedent, consequent)), _) => may_be(antecedent, true) && may_be(consequent, false),
            (_, Formula::Truth(value)) => *value == truth,
            (_, Formula::Not) => may_be(children[0], !truth),
            (_, Formula::Connected(Connective::Iff)) => {
                [true, false].into_iter().any(|left| may_be(children[0], left) && may_be(children[1], left == truth))
            }
            (_, Formula::Connected(connective)) if (*connective == Connective::And) == truth => {
                children.iter().all(|&child| may_be(child, truth))
            }
            (_, Formula::Connected(_)) => children.iter().any(|&child| may_be(child, truth)),
            (_, Formula::If) => [(true, 1), (false, 2)]
                .into_iter()
                .any(|(test, at)| may_be(children[0], test) && may_be(children[at], truth)),
            (_, Formula::Quantified(quantifier, _)) => {
                let mut conjuncts = Conjunction::of(tree, node).conjuncts.into_iter();
                match (*quantifier == Quantifier::Some) == truth {
                    true => conjuncts.all(|conjunct| may_be(conjunct.node, conjunct.sign)),
                    false => conjuncts.any(|conjunct| may_be(conjunct.node, !conjunct.sign)),
                }
            }
            (_, Formula::Test(Test::Equal | Test::NotEqual)) => context.may_be_compared(children[0], children[1]),
            (_, Formula::Test(_)) => !children.iter().any(|&operand| context.is_opaque(operand)),
            (_, Formula::Member) => context.may_be_member(children[0], children[1], truth),
            (_, Formula::Atom(name)) => {
                self.may_call((name.clone(), children.iter().map(|&it| context.is_opaque(it)).collect(), truth))
            }
        }
    }

    fn may_call(&mut self, call: Call) -> bool {
        let (program, (name, opaque, truth)) = (self.program, &call);
        let clauses = program.clauses(name, opaque.len());
        let is_undefined = clauses.is_empty() && !program.is_closed(name);
        if is_undefined || program.may_be_defined_elsewhere(name, opaque.len()) {
            return true;
        }
        if !opaque.contains(&true) || self.calls.len() == DEEPEST_CALL {
            return !program.can_never_be(name, opaque.len(), *truth);
        }
        if self.calls.contains(&call) {
            return false;
        }
        self.calls.push(call.clone());
        let may = clauses.iter().any(|clause| self.is_exhausted() || self.may_use(clause, opaque, *truth));
        self.calls.pop();
        may
    }

    fn may_use(&mut self, clause: &Clause, opaque: &[bool], truth: bool) -> bool {
        let written = self.program.tree(clause);
        let parameters =
            written.children(clause.definition.head).iter().zip(opaque).filter(|(_, is_opaque)| **is_opaque);
        let mut generic = Vec::new();
        for (&parameter, _) in parameters {
            match written.kind(parameter) {
                Kind::Variable(variable) => generic.push(*variable),
                _ if self.program.is_computed(written, parameter) => {}
                _ => return false,
            }
        }
        if clause.definition.effect == Effect::Holds(!truth) {
            return false;
        }
        let clause = self.program.core_clause(clause);
        let (tree, definition) = (&clause.statement.tree, clause.definition);
        let context = Context { tree, generic, older: Vec::new() };
        let sorts = clause.statement.sorts.iter().filter(|sort| context.generic.contains(&sort.variable));
        // An alternative holds at once if it is the literal that is being proved.
        let conditions = definition.conditions(tree).filter(|condition| !condition.is_alternative);
        let body = match definition.effect {
            Effect::Rewrites { to, negated } => Some((to, truth != negated)),
            Effect::Holds(_) | Effect::Equals(_) => None,
        };
        let mut parts =
            sorts.map(|it| (it.condition, true)).chain(conditions.map(|it| (it.node, it.wanted))).chain(body);
        parts.all(|(node, truth)| self.may_be(&context, node, truth))
    }
}
