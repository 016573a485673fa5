//! Evaluates terms and built-in tests.

use dashu_int::IBig;
use tablog_analysis::core::Formula;
use tablog_analysis::integers::bits;
use tablog_analysis::{Arithmetic, Test};

use super::Grounder;
use crate::rule::{Condition, InputClause, Pattern};
use crate::task::{Budget, Spent};
use crate::terms::{Arguments, Symbol, SymbolId, TermId};

enum NoTerm {
    /// As for `1 / 0` and `a + 1`.
    Undefined,
    /// The interpreter must evaluate this first.
    Needs(TermId),
}

impl Grounder<'_> {
    /// Whether the instance is to be made. A test without a value is neither true nor false, so an assertion says
    /// nothing then, and a goal does not hold.
    pub(super) async fn test(
        &mut self,
        rule: &InputClause,
        condition: &Condition,
        budget: &Budget,
    ) -> Result<bool, Spent> {
        let [left, right] = &condition.operands;
        let values = self.value(left, budget).await?.zip(self.value(right, budget).await?);
        let Some((a, b)) = values else {
            self.ground.has_gaps |= condition.is_argument;
            self.found.is_doubtful = true;
            return Ok(rule.is_supposed);
        };
        if [a, b].iter().any(|&value| self.reasoner.terms.contents(value).has_call) {
            self.found.is_doubtful |= !(condition.is_argument && a == b);
            return Ok(true);
        }
        let truth = match condition.test {
            Test::Equal | Test::NotEqual => Some(self.are_equal(a, b, condition.wanted)),
            test => self.truth_of(test, a, b),
        };
        self.found.is_doubtful |= truth.is_none();
        Ok(truth.map_or(rule.is_supposed, |truth| truth == condition.wanted))
    }

    /// Meets an equation by matching against its `known` side.
    pub(super) async fn solve(
        &mut self,
        rule: &InputClause,
        equation: &Condition,
        known: usize,
        budget: &Budget,
    ) -> Result<bool, Spent> {
        let Some(value) = self.value(&equation.operands[known], budget).await? else {
            self.ground.has_gaps |= equation.is_argument || rule.is_supposed;
            return Ok(false);
        };
        // An atom may have an argument without a value, but `=` binds only to values.
        let has_call = self.reasoner.terms.contents(value).has_call;
        self.ground.has_gaps |= has_call;
        self.notice(value);
        Ok((equation.is_argument || !has_call) && self.matches(&equation.operands[1 - known], value))
    }

    fn are_equal(&mut self, a: TermId, b: TermId, wanted: bool) -> bool {
        let terms = &self.reasoner.terms;
        if a == b && !wanted {
            self.ground.tells_skolem_constants_apart |= terms.is_skolem_constant(a);
            self.ground.has_gaps |= self.domain.is_sample(a);
        }
        // A witness is known to differ only from the values that were tried in its place.
        if a != b && (terms.contents(a).has_witness || terms.contents(b).has_witness) {
            self.found.is_doubtful |=
                ![a, b].iter().all(|&it| terms.is_skolem_constant(it) || self.domain.is_picked(it));
        }
        a == b
    }

    fn truth_of(&mut self, test: Test, a: TermId, b: TermId) -> Option<bool> {
        let terms = &self.reasoner.terms;
        if test == Test::Atomp {
            self.ground.has_gaps |= terms.is_skolem_constant(a);
            self.found.is_doubtful |= matches!(terms.head(a), Symbol::Witness(_));
            return Some(terms.arguments(a).is_empty());
        }
        let (x, y) = terms.integer(a).zip(terms.integer(b))?;
        self.ground.has_gaps |= test.arity() == 2 && !self.domain.is_typical_order(a, b);
        Some(test.holds_of(x, y))
    }

    /// A call that the interpreter gives no value stays in the term.
    pub(super) async fn value(&mut self, pattern: &Pattern, budget: &Budget) -> Result<Option<TermId>, Spent> {
        loop {
            match self.term(pattern, true) {
                Ok(term) => return Ok(Some(term)),
                Err(NoTerm::Undefined) => return Ok(None),
                Err(NoTerm::Needs(call)) => self.reasoner.evaluate(call, budget).await?,
            }
        }
    }

    /// For a pattern without calls.
    pub(super) fn build(&mut self, pattern: &Pattern) -> Option<TermId> {
        self.term(pattern, false).ok()
    }

    /// The arguments of a call are not `needed`, as the interpreter is lazy.
    fn term(&mut self, pattern: &Pattern, is_needed: bool) -> Result<TermId, NoTerm> {
        let (symbol, patterns) = match pattern {
            Pattern::Variable(variable) => return self.found.value(*variable).ok_or(NoTerm::Undefined),
            Pattern::Value(term) => return Ok(*term),
            Pattern::Apply(symbol, patterns) => (*symbol, patterns),
        };
        let is_function = matches!(self.reasoner.terms.symbol(symbol), Symbol::Function(_) | Symbol::Excerpt(_));
        let arguments = patterns.iter().map(|pattern| self.term(pattern, is_needed && !is_function));
        let arguments: Arguments = arguments.collect::<Result<_, _>>()?;
        let terms = &self.reasoner.terms;
        // What is so for one of the values that these stand for need not be so for the others.
        let is_arithmetic = matches!(terms.symbol(symbol), Symbol::Arithmetic(_));
        let is_typical = |it: TermId| self.domain.is_sample(it) || (terms.is_skolem_constant(it) && !is_arithmetic);
        self.ground.has_gaps |= arguments.iter().copied().any(is_typical);
        match terms.symbol(symbol) {
            &Symbol::Arithmetic(operation) if is_needed => self.arithmetic(symbol, operation, arguments),
            _ if is_needed && is_function => self.call(symbol, arguments),
            _ => Ok(self.reasoner.terms.apply(symbol, arguments)),
        }
    }

    fn arithmetic(&mut self, symbol: SymbolId, operation: Arithmetic, operands: Arguments) -> Result<TermId, NoTerm> {
        let terms = &mut self.reasoner.terms;
        if operands.iter().any(|&operand| terms.contents(operand).has_call) {
            return Ok(terms.apply(symbol, operands));
        }
        let numbers = terms.integer(operands[0]).zip(terms.integer(operands[operands.len() - 1]));
        let (a, b) = numbers.ok_or(NoTerm::Undefined)?;
        // Larger work is the interpreter's, which counts it.
        let is_small = |value: &IBig| i64::try_from(value).is_ok();
        let is_cheap = is_small(a) && is_small(b) && (operation != Arithmetic::Power || bits(a) <= 1 || *b < 64.into());
        match is_cheap.then(|| operation.compute(a, b).ok()).flatten().filter(is_small) {
            _ if !operation.requirements()[1].is_met_by(b) => Err(NoTerm::Undefined),
            Some(result) => Ok(terms.leaf(Symbol::Integer(result))),
            None => self.call(symbol, operands),
        }
    }

    fn call(&mut self, symbol: SymbolId, arguments: Arguments) -> Result<TermId, NoTerm> {
        let call = self.reasoner.terms.apply(symbol, arguments);
        let value = *self.reasoner.memory.values.get(&call).ok_or(NoTerm::Needs(call))?;
        if value != call {
            self.found.is_doubtful |= self.reasoner.terms.contents(call).has_witness;
            self.found.calls.push(call);
        } else if let Some(excerpt) = self.reasoner.terms.excerpt(call) {
            self.ground.lacks_a_quantifier |= matches!(excerpt.formula(), Some(Formula::Quantified(..)));
        }
        Ok(value)
    }
}
