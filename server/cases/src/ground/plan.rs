//! The order in which a rule's generators and conditions are met.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use tablog_analysis::Arithmetic;

use super::matchers::Matcher;
use crate::rule::{Clause, Condition, OpenAtom, Pattern};
use crate::terms::{Symbol, Terms};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    /// Try each possible atom for a generator.
    Scan(usize),
    /// Test a condition whose variables are all bound.
    Test(usize),
    /// Match one side of an equation against the value of the other, which is `known`.
    Bind { condition: usize, known: usize },
}

/// `prompt` is the generator that has met its atom already.
pub(super) fn plan(matcher: &Matcher, prompt: Option<usize>, terms: &Terms) -> Vec<Move> {
    let generators = &matcher.generators;
    let is_enumerated = |index: usize| *terms.symbol(generators[index].predicate) == Symbol::Individual;
    let mut planner = Planner::new(&matcher.rule.clause, terms);
    planner.bound.extend(prompt.into_iter().flat_map(|prompt| generators[prompt].variables()));
    let mut left: Vec<usize> = (0..generators.len()).filter(|&index| Some(index) != prompt).collect();
    loop {
        // Computing with every individual would make ever more of them, even if no atom ever fits the rule.
        let may_compute = !prompt.is_some_and(is_enumerated) || left.iter().all(|&index| is_enumerated(index));
        planner.take_conditions(may_compute);
        let promise = |&position: &usize| {
            let arguments = &generators[left[position]].arguments;
            let known = arguments.iter().filter(|argument| planner.is_known(argument)).count();
            (known == arguments.len(), !is_enumerated(left[position]), known, Reverse(position))
        };
        let Some(position) = (0..left.len()).max_by_key(promise) else { return planner.moves };
        let next = left.remove(position);
        planner.moves.push(Move::Scan(next));
        planner.bound.extend(generators[next].variables());
    }
}

/// The variables that must be tried with every individual, as neither these generators nor an equation binds them.
pub(super) fn loose_variables(clause: &Clause, generators: &[OpenAtom], terms: &Terms) -> Vec<u32> {
    let mut planner = Planner::new(clause, terms);
    planner.bound.extend(generators.iter().flat_map(OpenAtom::variables));
    // One that is a whole side of an equation may yet get its value from the other side.
    let sides = clause.conditions.iter().filter(|it| it.is_equation()).flat_map(|it| &it.operands);
    let sides: FxHashSet<u32> = sides.filter(|side| side.is_flat()).flat_map(Pattern::variables).collect();
    let mut variables = clause.variables();
    variables.sort_by_key(|variable| sides.contains(variable));
    planner.take_conditions(true);
    variables.retain(|&variable| {
        let is_loose = planner.bound.insert(variable);
        if is_loose {
            planner.take_conditions(true);
        }
        is_loose
    });
    variables
}

struct Planner<'a> {
    conditions: Vec<(usize, &'a Condition)>,
    terms: &'a Terms,
    bound: FxHashSet<u32>,
    moves: Vec<Move>,
}

impl<'a> Planner<'a> {
    fn new(clause: &'a Clause, terms: &'a Terms) -> Planner<'a> {
        let conditions = clause.conditions.iter().enumerate().collect();
        Planner { conditions, terms, bound: FxHashSet::default(), moves: Vec::new() }
    }

    fn take_conditions(&mut self, may_compute: bool) {
        loop {
            let waiting = std::mem::take(&mut self.conditions);
            let count = waiting.len();
            for (index, condition) in waiting {
                match self.move_for(index, condition).filter(|_| may_compute || condition.is_plain()) {
                    Some(next) => {
                        self.moves.push(next);
                        self.bound.extend(condition.operands.iter().flat_map(Pattern::variables));
                    }
                    None => self.conditions.push((index, condition)),
                }
            }
            if self.conditions.len() == count {
                return;
            }
        }
    }

    fn move_for(&self, index: usize, condition: &Condition) -> Option<Move> {
        let known = match condition.operands.each_ref().map(|operand| self.is_known(operand)) {
            [true, true] => return Some(Move::Test(index)),
            [false, false] => return None,
            [_, is_second] => usize::from(is_second),
        };
        (condition.is_equation() && self.can_match(&condition.operands[1 - known]))
            .then_some(Move::Bind { condition: index, known })
    }

    fn is_known(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Variable(variable) => self.bound.contains(variable),
            Pattern::Value(_) => true,
            Pattern::Apply(_, arguments) => arguments.iter().all(|argument| self.is_known(argument)),
        }
    }

    /// Data can be matched, and so can `n + 1` and `n - 1`.
    fn can_match(&self, pattern: &Pattern) -> bool {
        let Pattern::Apply(symbol, arguments) = pattern else { return true };
        match (self.terms.symbol(*symbol), &arguments[..]) {
            (
                Symbol::Arithmetic(Arithmetic::Add | Arithmetic::Subtract),
                [Pattern::Variable(_), Pattern::Value(step)],
            ) => self.terms.integer(*step).is_some(),
            _ => !self.terms.is_computed(*symbol) && arguments.iter().all(|argument| self.can_match(argument)),
        }
    }
}
