//! The terms and formulas of one row. They are simplified as they are made.

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};
use tablog_analysis::core::Primitive;
use tablog_analysis::integers::bits;
use tablog_analysis::{Arithmetic, Test};
use tablog_syntax::print::{Printable, Shape};
use tablog_syntax::{Collection, Connective, Fixity, Name, Operator, Operators, Quantifier};

use crate::answer::{arithmetic_shape, test_shape};

/// Arithmetic on more bits than this is left for the machine.
const MOST_BITS_WORKED_OUT: usize = 256;
/// A longer integer is shown by its size.
const MOST_BITS_SHOWN: usize = 4096;

/// An older form has a lower one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct FormId(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// A variable, or `…`.
    Unknown(SmolStr),
    Integer(IBig),
    EmptyList,
    Insert(FormId, FormId),
    Apply {
        name: SmolStr,
        operator: Option<Operator>,
        arguments: Vec<FormId>,
        is_constructor: bool,
    },
    Arithmetic(Arithmetic, [FormId; 2]),
    Truth(bool),
    Test(Test, [FormId; 2]),
    Not(FormId),
    Connected(Connective, Vec<FormId>),
    If([FormId; 3]),
    /// The built-in `∈`, or `∉`.
    Member(bool, [FormId; 2]),
    /// The binders, and then the formula.
    Quantified(Quantifier, Vec<FormId>),
    Range(FormId, Option<FormId>),
    Comprehension(Collection, [FormId; 2]),
    /// Of a list that ends in `[]`.
    Set(FormId),
}

/// Equal forms have one id.
#[derive(Default)]
pub(super) struct Forms {
    /// Each with whether it is made of nothing but constructors and integers.
    forms: Vec<(Form, bool)>,
    ids: FxHashMap<Form, FormId>,
}

impl Forms {
    pub fn add(&mut self, form: Form) -> FormId {
        if let Some(&id) = self.ids.get(&form) {
            return id;
        }
        let is_data = match &form {
            Form::Integer(_) | Form::EmptyList => true,
            Form::Insert(head, tail) => self.is_data(*head) && self.is_data(*tail),
            Form::Apply { arguments, is_constructor, .. } => {
                *is_constructor && arguments.iter().all(|&id| self.is_data(id))
            }
            _ => false,
        };
        let id = self.next_id();
        self.forms.push((form.clone(), is_data));
        self.ids.insert(form, id);
        id
    }

    pub fn next_id(&self) -> FormId {
        FormId(self.forms.len() as u32)
    }

    pub fn get(&self, id: FormId) -> &Form {
        &self.forms[id.0 as usize].0
    }

    pub fn is_data(&self, id: FormId) -> bool {
        self.forms[id.0 as usize].1
    }

    pub fn has_equality(&self) -> bool {
        self.forms.iter().any(|(form, _)| matches!(form, Form::Test(Test::Equal, _)))
    }

    pub fn omission(&mut self) -> FormId {
        self.add(Form::Unknown("…".into()))
    }

    pub fn integer(&mut self, value: &IBig) -> FormId {
        match bits(value) {
            ..=MOST_BITS_SHOWN => self.add(Form::Integer(value.clone())),
            bits => self.add(Form::Unknown(format_smolstr!("‹about {} digits›", bits * 30_103 / 100_000))),
        }
    }

    pub fn truth(&self, id: FormId) -> Option<bool> {
        if let Form::Truth(truth) = self.get(id) { Some(*truth) } else { None }
    }

    pub fn arithmetic(&mut self, operation: Arithmetic, operands: [FormId; 2]) -> FormId {
        let is_small = |value: &IBig| bits(value) <= MOST_BITS_WORKED_OUT;
        let value = match operands.map(|id| self.get(id)) {
            [_, Form::Integer(exponent)] if operation == Arithmetic::Power && bits(exponent) > 8 => None,
            [Form::Integer(a), Form::Integer(b)] if is_small(a) && is_small(b) => {
                operation.compute(a, b).ok().filter(is_small)
            }
            _ => None,
        };
        self.add(value.map_or(Form::Arithmetic(operation, operands), Form::Integer))
    }

    /// The truth of a test whose operands have no variable and no call.
    pub fn value_of_test(&self, test: Test, [a, b]: [FormId; 2]) -> Option<bool> {
        match (test, self.get(a), self.get(b)) {
            _ if !self.is_data(a) || !self.is_data(b) => None,
            (_, Form::Integer(a), Form::Integer(b)) => Some(test.holds_of(a, b)),
            (Test::Equal | Test::NotEqual, ..) => Some((a == b) == (test == Test::Equal)),
            (Test::Atomp, Form::Apply { arguments, .. }, _) => Some(arguments.is_empty()),
            (Test::Atomp, form, _) => Some(*form == Form::EmptyList),
            _ => None,
        }
    }

    pub fn not(&mut self, operand: FormId) -> FormId {
        let form = match *self.get(operand) {
            Form::Not(inner) => return inner,
            Form::Truth(truth) => Form::Truth(!truth),
            Form::Member(sign, operands) => Form::Member(!sign, operands),
            Form::Test(test, operands) => {
                test.opposite().map_or(Form::Not(operand), |opposite| Form::Test(opposite, operands))
            }
            _ => Form::Not(operand),
        };
        self.add(form)
    }

    pub fn with_sign(&mut self, sign: bool, formula: FormId) -> FormId {
        if sign { formula } else { self.not(formula) }
    }

    /// `∧` or `∨`.
    pub fn junction(&mut self, connective: Connective, parts: Vec<FormId>) -> FormId {
        let neutral = connective == Connective::And;
        let mut kept = Vec::with_capacity(parts.len());
        for part in parts {
            match self.get(part) {
                Form::Truth(truth) if *truth == neutral => {}
                Form::Truth(_) => return part,
                Form::Connected(inner, parts) if *inner == connective => kept.extend(parts),
                _ => kept.push(part),
            }
        }
        match kept[..] {
            [] => self.add(Form::Truth(neutral)),
            [only] => only,
            _ => self.add(Form::Connected(connective, kept)),
        }
    }

    /// `arrow` says which way round it is written.
    pub fn implication(&mut self, arrow: Connective, antecedent: FormId, consequent: FormId) -> FormId {
        match (self.truth(antecedent), self.truth(consequent)) {
            (Some(false), _) | (_, Some(true)) => self.add(Form::Truth(true)),
            (Some(true), _) => consequent,
            (_, Some(false)) => self.not(antecedent),
            _ if arrow == Connective::Implies => self.add(Form::Connected(arrow, vec![antecedent, consequent])),
            _ => self.add(Form::Connected(arrow, vec![consequent, antecedent])),
        }
    }

    pub fn equivalence(&mut self, left: FormId, right: FormId) -> FormId {
        match (self.truth(left), self.truth(right)) {
            (Some(sign), _) => self.with_sign(sign, right),
            (_, Some(sign)) => self.with_sign(sign, left),
            _ => self.add(Form::Connected(Connective::Iff, vec![left, right])),
        }
    }

    /// The sorted list without repeats, in braces where it can be.
    pub fn set(&mut self, list: FormId) -> FormId {
        let tail = |&id: &FormId| if let Form::Insert(_, tail) = self.get(id) { Some(*tail) } else { None };
        let end = std::iter::successors(Some(list), tail).last().unwrap_or(list);
        match (self.get(list), self.get(end)) {
            (&Form::Comprehension(_, parts), _) => self.add(Form::Comprehension(Collection::Set, parts)),
            (_, Form::EmptyList) => self.add(Form::Set(list)),
            _ => self.call(Primitive::Set.spelling(), vec![list]),
        }
    }

    pub fn call(&mut self, name: &str, arguments: Vec<FormId>) -> FormId {
        self.add(Form::Apply { name: name.into(), operator: None, arguments, is_constructor: false })
    }

    /// One list after another, written as the library writes it.
    pub fn joined(&mut self, first: FormId, second: FormId) -> FormId {
        match (self.get(first), self.get(second)) {
            (_, Form::EmptyList) => first,
            (Form::EmptyList, _) => second,
            _ => {
                let operator = Some(Operator { fixity: Fixity::Right, power: 500 });
                self.add(Form::Apply {
                    name: "++".into(),
                    operator,
                    arguments: vec![first, second],
                    is_constructor: false,
                })
            }
        }
    }

    /// An `if` whose test is not worked out.
    pub fn conditional(&mut self, [test, then, otherwise]: [FormId; 3]) -> FormId {
        let (connective, sign, branch) = match (self.truth(then), self.truth(otherwise)) {
            (Some(true), Some(true)) => (Connective::Or, false, test),
            (Some(false), Some(false)) => (Connective::And, false, test),
            (Some(true), _) => (Connective::Or, true, otherwise),
            (Some(false), _) => (Connective::And, false, otherwise),
            (_, Some(true)) => (Connective::Or, false, then),
            (_, Some(false)) => (Connective::And, true, then),
            (None, None) => return self.add(Form::If([test, then, otherwise])),
        };
        let test = self.with_sign(sign, test);
        self.junction(connective, vec![test, branch])
    }
}

impl Printable for Forms {
    type Node = FormId;

    fn shape(&mut self, id: FormId) -> Shape<FormId> {
        self.get(id).shape()
    }
}

impl Form {
    pub fn shape(&self) -> Shape<FormId> {
        match self.clone() {
            Form::Unknown(text) => Shape::Leaf(text),
            Form::Integer(value) => Shape::Leaf(format_smolstr!("{value}")),
            Form::Truth(truth) => Shape::Leaf(format_smolstr!("{truth}")),
            Form::EmptyList => Shape::EmptyList,
            Form::Insert(head, tail) => Shape::Insert(head, tail),
            Form::Apply { name, operator, arguments, .. } => Shape::Apply(name, operator, arguments),
            Form::Arithmetic(operation, operands) => arithmetic_shape(operation, operands),
            Form::Test(test, operands) => test_shape(test, operands),
            Form::Not(operand) => Shape::Not(operand),
            Form::Connected(connective, parts) => Shape::Connected(connective, parts),
            Form::If(parts) => Shape::If(parts),
            Form::Member(sign, operands) => {
                let operator = Operators::default().get(&Name::new("∈"));
                Shape::Apply(if sign { "∈" } else { "∉" }.into(), operator, operands.into())
            }
            Form::Quantified(quantifier, parts) => Shape::Quantified(quantifier, parts),
            Form::Range(low, high) => Shape::Range(low, high),
            Form::Comprehension(collection, parts) => Shape::Comprehension(collection, parts),
            Form::Set(list) => Shape::Set(list),
        }
    }
}
