//! What a formula means where every relation is known, by plain loops.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

use super::formula::{Formula, NUMBERS, Quantified, Term, listed};

/// The order of these is the standard order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Integer(i64),
    List(Vec<Value>),
}

/// The innermost variable comes last.
pub type Scope = Vec<(String, i64)>;

#[derive(Default)]
pub struct World {
    pub relations: BTreeMap<&'static str, BTreeSet<Vec<i64>>>,
    /// For each of the numbers.
    pub functions: BTreeMap<&'static str, Vec<i64>>,
}

impl World {
    pub fn holds(&self, formula: &Formula, scope: &Scope) -> bool {
        match formula {
            Formula::Atom(name, arguments) => {
                self.relations[name].contains(&arguments.iter().map(|it| self.number(it, scope)).collect::<Vec<_>>())
            }
            Formula::Test(test, left, right) => compare(test, &self.value(left, scope), &self.value(right, scope)),
            Formula::Between(low, above, middle, below, high) => {
                let [low, middle, high] = [low, middle, high].map(|it| self.value(it, scope));
                compare(above, &low, &middle) && compare(below, &middle, &high)
            }
            Formula::Not(operand) => !self.holds(operand, scope),
            Formula::Connected(connective, sides) => {
                let side = |index: usize| self.holds(&sides[index], scope);
                match *connective {
                    "∧" => side(0) && side(1),
                    "∨" => side(0) || side(1),
                    "→" => !side(0) || side(1),
                    "←" => !side(1) || side(0),
                    _ => side(0) == side(1),
                }
            }
            Formula::If(parts) => self.holds(&parts[if self.holds(&parts[0], scope) { 1 } else { 2 }], scope),
            Formula::Quantified(quantified) => {
                let Quantified { is_universal, variables, range, body, .. } = &**quantified;
                let range = range.as_ref().map(|range| self.value(range, scope).numbers());
                let scopes = extended(scope, variables, |scope| range.clone().unwrap_or_else(|| typical_values(scope)));
                scopes.iter().any(|scope| self.holds(body, scope) != *is_universal) != *is_universal
            }
        }
    }

    pub fn value(&self, term: &Term, scope: &Scope) -> Value {
        let values = |items: &[Term]| items.iter().map(|item| self.value(item, scope)).collect();
        match term {
            Term::Variable(name) => Value::Integer(scope.iter().rfind(|(other, _)| other == name).unwrap().1),
            Term::Integer(value) => Value::Integer(*value),
            Term::Next(number) => Value::Integer((self.number(number, scope) + 1) % NUMBERS),
            Term::Size(list) => Value::Integer(self.value(list, scope).elements().len() as i64 % NUMBERS),
            Term::Call(name, argument) => Value::Integer(self.functions[name][self.number(argument, scope) as usize]),
            Term::If(test, branches) => self.value(&branches[usize::from(!self.holds(test, scope))], scope),
            Term::List(items) => Value::List(values(items)),
            Term::Set(items) => set(values(items)),
            Term::Range(ends) => {
                Value::List((self.number(&ends[0], scope)..=self.number(&ends[1], scope)).map(Value::Integer).collect())
            }
            Term::Comprehension { is_set, element, condition } => {
                let elements =
                    self.solutions(condition, scope).into_iter().map(|it| self.value(element, &it)).collect();
                if *is_set { set(elements) } else { Value::List(elements) }
            }
        }
    }

    fn number(&self, term: &Term, scope: &Scope) -> i64 {
        self.value(term, scope).number()
    }

    /// In the order in which a comprehension has them, and as often.
    fn solutions(&self, condition: &Formula, scope: &Scope) -> Vec<Scope> {
        let mut unlisted = to_list(condition);
        let mut seen: BTreeSet<String> = scope.iter().map(|(name, _)| name.clone()).collect();
        unlisted.retain(|name| seen.insert(name.clone()));
        let mut candidates = extended(scope, &unlisted, |_| (0..NUMBERS).collect());
        match condition {
            Formula::Connected("∧", sides) => {
                self.solutions(&sides[0], scope).iter().flat_map(|scope| self.solutions(&sides[1], scope)).collect()
            }
            Formula::Connected("∨", sides) if !unlisted.is_empty() => {
                sides.iter().flat_map(|side| self.solutions(side, scope)).collect()
            }
            Formula::Test("∈", pattern, list) if !unlisted.is_empty() => {
                let fitting = |element| candidates.iter().find(|it| self.value(pattern, it) == element).cloned();
                self.value(list, scope).elements().iter().cloned().filter_map(fitting).collect()
            }
            _ => {
                candidates.retain(|scope| self.holds(condition, scope));
                candidates
            }
        }
    }
}

/// The variables that stand where the generator puts those that are to be listed, in their order.
fn to_list(condition: &Formula) -> Vec<String> {
    let terms = match condition {
        Formula::Atom(_, terms) | Formula::Test("∈", Term::List(terms), _) => &terms[..],
        Formula::Test("∈" | "=", term, _) | Formula::Between(_, _, term, ..) => std::slice::from_ref(term),
        Formula::Connected("∧" | "∨", sides) => return sides.iter().flat_map(to_list).collect(),
        Formula::Quantified(it) => {
            return to_list(&it.body).into_iter().filter(|name| !it.variables.contains(name)).collect();
        }
        _ => &[],
    };
    terms.iter().filter_map(|it| if let Term::Variable(name) = it { Some(name.clone()) } else { None }).collect()
}

/// The scope with each choice of values for more variables.
pub fn extended(scope: &Scope, variables: &[String], values: impl Fn(&Scope) -> Vec<i64>) -> Vec<Scope> {
    variables.iter().fold(vec![scope.clone()], |scopes, name| {
        let with = |scope: &Scope, value| [&scope[..], &[(name.clone(), value)]].concat();
        scopes.iter().flat_map(|scope| values(scope).into_iter().map(move |value| with(scope, value))).collect()
    })
}

/// No formula tells apart the integers below the numbers, or those above, except by `=` with a variable.
fn typical_values(scope: &Scope) -> Vec<i64> {
    let stranger = 100 + scope.len() as i64;
    let values: BTreeSet<i64> = (0..NUMBERS).chain(scope.iter().map(|it| it.1)).chain([stranger, -stranger]).collect();
    values.into_iter().collect()
}

fn compare(test: &str, left: &Value, right: &Value) -> bool {
    match test {
        "=" => left == right,
        "≠" => left != right,
        "<" => left < right,
        "≤" => left <= right,
        ">" => left > right,
        "≥" => left >= right,
        _ => right.elements().contains(left) == (test == "∈"),
    }
}

fn set(elements: Vec<Value>) -> Value {
    Value::List(BTreeSet::from_iter(elements).into_iter().collect())
}

impl Value {
    fn number(&self) -> i64 {
        let Value::Integer(value) = self else { panic!("{self} is no number") };
        *value
    }

    fn numbers(&self) -> Vec<i64> {
        self.elements().iter().map(Value::number).collect()
    }

    pub fn elements(&self) -> &[Value] {
        let Value::List(elements) = self else { panic!("{self} is no list") };
        elements
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Value::Integer(value) => write!(out, "{value}"),
            Value::List(elements) => write!(out, "[{}]", listed(elements)),
        }
    }
}
