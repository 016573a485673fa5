//! Atoms and their terms to clauses.

use tablog_analysis::core::{Formula, Term};
use tablog_analysis::{Arithmetic, NodeId, Test};
use tablog_syntax::limits::MAX_NESTING;

use super::{Clauses, Clausifier, TooLarge};
use crate::rule::{Clause, Condition, OpenAtom, OpenLiteral, Pattern, Role};
use crate::terms::{Arguments, Symbol};

/// The clauses for each conditional term in an atom: that its variable does not have its value.
type Conditionals = Vec<(NodeId, bool, Clauses)>;

impl Clausifier<'_> {
    pub(super) fn atom(&mut self, node: NodeId, wanted: bool, is_head: bool) -> Result<Clauses, TooLarge> {
        let mut conditionals = Conditionals::new();
        let mut arguments = self.patterns(self.tree.children(node), 0, &mut conditionals)?;
        let clause = match self.tree.formula(node) {
            Formula::Member | Formula::Quantified(..) => todo!(),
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
        };
        self.unless_conditionals_differ(clause, conditionals)
    }

    /// The sort of each sorted variable in a subformula.
    pub(super) fn sorts(&mut self, node: NodeId, is_positive: bool) -> Result<Vec<OpenLiteral>, TooLarge> {
        let variables = if self.sorts.is_empty() { Vec::new() } else { self.tree.variables_in(node) };
        let mut literals = Vec::new();
        for sort in self.sorts.iter().filter(|sort| variables.binary_search(&sort.variable).is_ok()) {
            literals
                .extend(self.atom(sort.condition, is_positive, false)?.into_iter().flat_map(|clause| clause.literals));
        }
        Ok(literals)
    }

    fn unless_conditionals_differ(&mut self, clause: Clause, conditionals: Conditionals) -> Result<Clauses, TooLarge> {
        if conditionals.is_empty() {
            return Ok(vec![clause]);
        }
        let clauses = self.any(conditionals)?;
        self.with_each(clauses, clause)
    }

    fn patterns(&mut self, nodes: &[NodeId], depth: usize, found: &mut Conditionals) -> Result<Vec<Pattern>, TooLarge> {
        nodes.iter().map(|&node| self.pattern(node, depth + 1, found)).collect()
    }

    fn pattern(&mut self, node: NodeId, depth: usize, found: &mut Conditionals) -> Result<Pattern, TooLarge> {
        let children = self.tree.children(node);
        let symbol = match self.tree.term(node) {
            Term::Range | Term::Comprehension(_) | Term::Primitive(_) => todo!(),
            Term::Variable(variable) => return Ok(Pattern::Variable(*variable)),
            Term::List { has_tail } => return self.list(children, *has_tail, depth, found),
            Term::Local { .. } => return self.pattern(children[0], depth, found),
            Term::If => return self.conditional_term(node, depth, found),
            Term::Integer(value) => Symbol::Integer(value.clone()),
            Term::Arithmetic(operation) => match (operation, self.tree.term(children[0])) {
                (Arithmetic::Negate, Term::Integer(value)) => {
                    return Ok(Pattern::Value(self.terms.leaf(Symbol::Integer(-value))));
                }
                _ => Symbol::Arithmetic(*operation),
            },
            Term::Constructor(name) if !self.program.has_broken_definition(name, children.len()) => {
                Symbol::Constructor(name.clone())
            }
            Term::Call(name) | Term::Constructor(name) => Symbol::Function(name.clone()),
        };
        let arguments = self.patterns(children, depth, found)?;
        Ok(self.apply(symbol, arguments))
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

    fn take_out_calls(&mut self, pattern: &mut Pattern, conditions: &mut Vec<Condition>) {
        match pattern {
            Pattern::Apply(symbol, _) if self.terms.is_computed(*symbol) => {
                let variable = self.new_variable();
                conditions.push(naming(variable.clone(), std::mem::replace(pattern, variable)));
            }
            Pattern::Apply(_, arguments) => arguments.iter_mut().for_each(|it| self.take_out_calls(it, conditions)),
            Pattern::Variable(_) | Pattern::Value(_) => {}
        }
    }

    fn new_variable(&mut self) -> Pattern {
        self.variables += 1;
        Pattern::Variable(self.variables - 1)
    }
}

fn naming(variable: Pattern, value: Pattern) -> Condition {
    Condition { test: Test::Equal, operands: [variable, value], wanted: true, is_argument: true }
}
