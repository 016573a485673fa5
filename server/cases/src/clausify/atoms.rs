//! Atoms and their terms to clauses.

use dashu_int::IBig;
use tablog_analysis::core::{Formula, Term};
use tablog_analysis::{Arithmetic, NodeId, Test};
use tablog_syntax::limits::MAX_NESTING;

use super::{Clauses, Clausifier, TooLarge};
use crate::contested::signature;
use crate::library::is_library_predicate;
use crate::rule::{Clause, Condition, OpenAtom, OpenLiteral, Pattern, Role};
use crate::terms::{Arguments, Excerpt, Symbol};

/// The clauses for each conditional term in an atom: that its variable does not have its value.
pub(super) type Conditionals = Vec<(NodeId, bool, Clauses)>;

impl Clausifier<'_> {
    pub(super) fn atom(&mut self, node: NodeId, wanted: bool, is_head: bool) -> Result<Clauses, TooLarge> {
        if signature(self.tree, node).is_some_and(|it| is_library_predicate(self.program, &it)) {
            return Ok(self.asked(node, wanted));
        }
        let mut conditionals = Conditionals::new();
        let mut arguments = self.patterns(self.tree.children(node), 0, &mut conditionals)?;
        let clause = match self.tree.formula(node) {
            Formula::Atom(name) => {
                let mut conditions = Vec::new();
                arguments.iter_mut().for_each(|argument| self.take_out_calls(argument, &mut conditions));
                let predicate = self.terms.symbol_id(Symbol::Predicate((name.clone(), arguments.len())));
                let role = Role { is_head, is_alternative: false };
                let literal = OpenLiteral { atom: OpenAtom { predicate, arguments }, is_positive: wanted, role };
                Clause { literals: vec![literal], conditions }
            }
            &Formula::Test(test) => {
                let (test, wanted) = if test == Test::NotEqual { (Test::Equal, wanted) } else { (test, !wanted) };
                let operands = [arguments[0].clone(), arguments[arguments.len() - 1].clone()];
                Condition { test, operands, wanted, is_argument: false }.into()
            }
            Formula::Truth(_) | Formula::Not | Formula::Connected(_) | Formula::If => unreachable!("it is no atom"),
            Formula::Member | Formula::Quantified(..) => unreachable!("it has clauses of its own"),
        };
        self.unless_conditionals_differ(clause, conditionals)
    }

    /// That the interpreter does not find the opposite.
    pub(super) fn asked(&mut self, formula: NodeId, wanted: bool) -> Clauses {
        let operands = [self.excerpt(formula), Pattern::Value(self.terms.leaf(Symbol::Truth(!wanted)))];
        vec![Condition { test: Test::Equal, operands, wanted: true, is_argument: false }.into()]
    }

    /// That some variable in a subformula is not of its sort.
    pub(super) fn unsorted(&mut self, node: NodeId) -> Result<Clause, TooLarge> {
        let mut whole = Clause::default();
        self.sorts(node, false)?.into_iter().for_each(|clause| whole.extend(clause));
        Ok(whole)
    }

    /// A clause for each sorted variable in a subformula.
    pub(super) fn sorts(&mut self, node: NodeId, wanted: bool) -> Result<Clauses, TooLarge> {
        let variables = if self.sorts.is_empty() { Vec::new() } else { self.tree.variables_in(node) };
        let mut clauses = Vec::new();
        for sort in self.sorts.iter().filter(|sort| variables.binary_search(&sort.variable).is_ok()) {
            clauses.extend(self.atom(sort.condition, wanted, false)?);
        }
        Ok(clauses)
    }

    pub(super) fn unless_conditionals_differ(
        &mut self,
        clause: Clause,
        conditionals: Conditionals,
    ) -> Result<Clauses, TooLarge> {
        if conditionals.is_empty() {
            return Ok(vec![clause]);
        }
        let clauses = self.any(conditionals)?;
        self.with_each(clauses, clause)
    }

    fn patterns(&mut self, nodes: &[NodeId], depth: usize, found: &mut Conditionals) -> Result<Vec<Pattern>, TooLarge> {
        nodes.iter().map(|&node| self.pattern(node, depth + 1, found)).collect()
    }

    pub(super) fn pattern(
        &mut self,
        node: NodeId,
        depth: usize,
        found: &mut Conditionals,
    ) -> Result<Pattern, TooLarge> {
        if let Some(value) = self.integer(node) {
            return Ok(Pattern::Value(self.terms.leaf(Symbol::Integer(value))));
        }
        let children = self.tree.children(node);
        let symbol = match self.tree.term(node) {
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => return Ok(self.excerpt(node)),
            Term::Variable(variable) => return Ok(self.variable(*variable)),
            Term::List { has_tail } => return self.list(children, *has_tail, depth, found),
            Term::Local { .. } => return self.pattern(children[0], depth, found),
            Term::If => return self.conditional_term(node, depth, found),
            Term::Integer(_) => unreachable!("it has been taken as a number"),
            Term::Arithmetic(operation) => Symbol::Arithmetic(*operation),
            Term::Constructor(name) if !self.program.has_broken_definition(name, children.len()) => {
                Symbol::Constructor(name.clone())
            }
            Term::Call(name) | Term::Constructor(name) => Symbol::Function(name.clone()),
        };
        let arguments = self.patterns(children, depth, found)?;
        Ok(self.apply(symbol, arguments))
    }

    /// One that is written in digits, perhaps after a minus sign.
    pub(super) fn integer(&self, node: NodeId) -> Option<IBig> {
        let is_negated = *self.tree.term(node) == Term::Arithmetic(Arithmetic::Negate);
        let digits = if is_negated { self.tree.children(node)[0] } else { node };
        let Term::Integer(value) = self.tree.term(digits) else { return None };
        Some(if is_negated { -value } else { value.clone() })
    }

    fn variable(&self, variable: u32) -> Pattern {
        let value = self.values.iter().rfind(|(other, _)| *other == variable);
        value.map_or(Pattern::Variable(variable), |(_, value)| value.clone())
    }

    fn excerpt(&mut self, node: NodeId) -> Pattern {
        let symbol =
            self.terms.add_excerpt((self.source, node), || Excerpt::new(self.statement.clone(), node, self.text));
        let arguments = self.tree.variables_in(node).into_iter().map(|variable| self.variable(variable)).collect();
        self.apply(symbol, arguments)
    }

    fn list(
        &mut self,
        items: &[NodeId],
        has_tail: bool,
        depth: usize,
        found: &mut Conditionals,
    ) -> Result<Pattern, TooLarge> {
        let depth = depth + items.len();
        let mut items = self.patterns(items, depth, found)?;
        // A list nests as deep as it is long, and patterns are walked by recursion.
        if depth > usize::from(MAX_NESTING) && !items.iter().all(|item| matches!(item, Pattern::Value(_))) {
            return Err(TooLarge);
        }
        let tail = has_tail.then(|| items.pop()).flatten().unwrap_or_else(|| self.apply(Symbol::EmptyList, Vec::new()));
        Ok(items.into_iter().rfold(tail, |rest, item| self.apply(Symbol::Insert, vec![item, rest])))
    }

    fn conditional_term(&mut self, node: NodeId, depth: usize, found: &mut Conditionals) -> Result<Pattern, TooLarge> {
        let variable = self.new_variable();
        let clauses = self.conditional(self.tree.children(node), |this, branch| {
            let mut inner = Conditionals::new();
            let value = this.pattern(branch, depth + 1, &mut inner)?;
            this.unless_conditionals_differ(naming(variable.clone(), value).into(), inner)
        })?;
        found.push((node, true, clauses));
        Ok(variable)
    }

    fn apply(&mut self, symbol: Symbol, arguments: Vec<Pattern>) -> Pattern {
        let symbol = self.terms.symbol_id(symbol);
        let value = |argument: &Pattern| if let Pattern::Value(term) = argument { Some(*term) } else { None };
        match arguments.iter().map(value).collect::<Option<Arguments>>() {
            Some(values) if !self.terms.is_computed(symbol) => Pattern::Value(self.terms.apply(symbol, values)),
            _ => Pattern::Apply(symbol, arguments),
        }
    }

    pub(super) fn take_out_calls(&mut self, pattern: &mut Pattern, conditions: &mut Vec<Condition>) {
        match pattern {
            Pattern::Apply(symbol, _) if self.terms.is_computed(*symbol) => {
                let variable = self.new_variable();
                conditions.push(naming(variable.clone(), std::mem::replace(pattern, variable)));
            }
            Pattern::Apply(_, arguments) => arguments.iter_mut().for_each(|it| self.take_out_calls(it, conditions)),
            Pattern::Variable(_) | Pattern::Value(_) => {}
        }
    }

    pub(super) fn new_variable(&mut self) -> Pattern {
        self.variables += 1;
        Pattern::Variable(self.variables - 1)
    }
}

fn naming(variable: Pattern, value: Pattern) -> Condition {
    Condition { test: Test::Equal, operands: [variable, value], wanted: true, is_argument: true }
}
