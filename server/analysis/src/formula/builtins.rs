//! The functions and predicates that no program defines.
//!
//! Each is one row of a table here. Name resolution, completion, hovers, signature help, the manual, the engine and the
//! reasoning by cases all read it.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use tablog_syntax::Name;

use super::integers::{MAX_INTEGER_BITS, NoResult, Requirement, bits, modulo, power, product};
use crate::Category;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BuiltIn {
    pub spelling: &'static str,
    pub category: Category,
    pub parameters: &'static [&'static str],
    /// Markdown, to follow "is built in:". Empty if the symbol says it all.
    pub documentation: &'static str,
}

/// Defines an enum with a variant for each row, and a method that gives the row's last column.
macro_rules! table {
    ($name:ident: $category:ident, $meaning:ident -> $type:ty {
        $($variant:ident: $spelling:literal($($parameter:ident),+) $documentation:literal => $value:expr,)+
    }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($variant,)+
        }

        impl $name {
            /// In the order of the enum.
            pub const ALL: [$name; [$($spelling),+].len()] = [$($name::$variant),+];

            #[inline]
            fn built_in(self) -> &'static BuiltIn {
                match self {
                    $($name::$variant => &BuiltIn {
                        spelling: $spelling,
                        category: Category::$category,
                        parameters: &[$(stringify!($parameter)),+],
                        documentation: $documentation,
                    },)+
                }
            }

            #[inline]
            fn $meaning(self) -> $type {
                match self {
                    $($name::$variant => $value,)+
                }
            }

            pub fn spelling(self) -> &'static str {
                self.built_in().spelling
            }

            #[inline]
            pub fn arity(self) -> usize {
                self.built_in().parameters.len()
            }
        }
    };
}

/// An operation on one operand gets it twice.
type Computation = fn(&IBig, &IBig) -> Result<IBig, NoResult>;

// Each with what its last operand must be, and how it is computed.
table!(Arithmetic: Function, meaning -> (Requirement, Computation) {
    Add: "+"(m, n) "" => (Requirement::Number, |m, n| Ok(m + n)),
    Subtract: "-"(m, n) "" => (Requirement::Number, |m, n| Ok(m - n)),
    Multiply: "*"(m, n) "" => (Requirement::Number, product),
    Divide: "/"(m, n) "division of integers, which rounds toward zero." => (Requirement::NonZero, |m, n| Ok(m / n)),
    Modulo: "mod"(m, n) "the remainder, with the sign of the divisor."
        => (Requirement::NonZero, |m, n| Ok(modulo(m, n))),
    Power: "^"(m, n) "a power, whose exponent must not be negative." => (Requirement::NonNegative, power),
    Min: "min"(m, n) "the lesser or greater of two integers." => (Requirement::Number, |m, n| Ok(m.min(n).clone())),
    Max: "max"(m, n) "the lesser or greater of two integers." => (Requirement::Number, |m, n| Ok(m.max(n).clone())),
    Negate: "-"(n) "" => (Requirement::Number, |n, _| Ok(-n)),
});

// Each with the terms that it is for, and its truth on integers, given their order and whether the first is odd.
table!(Test: Predicate, meaning -> (Domain, fn(Ordering, bool) -> bool) {
    Equal: "="(s, t) "" => (Domain::Terms, |order, _| order.is_eq()),
    NotEqual: "≠"(s, t) "" => (Domain::Terms, |order, _| order.is_ne()),
    Less: "<"(m, n) "" => (Domain::Integers, |order, _| order.is_lt()),
    Greater: ">"(m, n) "" => (Domain::Integers, |order, _| order.is_gt()),
    AtMost: "≤"(m, n) "" => (Domain::Integers, |order, _| order.is_le()),
    AtLeast: "≥"(m, n) "" => (Domain::Integers, |order, _| order.is_ge()),
    Odd: "odd"(n) "a test on an integer, which waits while that is unbound." => (Domain::Integers, |_, is_odd| is_odd),
    Even: "even"(n) "a test on an integer, which waits while that is unbound."
        => (Domain::Integers, |_, is_odd| !is_odd),
    Atomp: "atomp"(x) "it holds of an integer, a constant or `[]`." => (Domain::Terms, |_, _| true),
});

/// These have a node of their own in a tree, or none.
const OTHERS: [BuiltIn; 4] = [
    BuiltIn { spelling: "true", category: Category::Proposition, parameters: &[], documentation: "" },
    BuiltIn { spelling: "false", category: Category::Proposition, parameters: &[], documentation: "" },
    BuiltIn {
        spelling: "∈",
        category: Category::Predicate,
        parameters: &["x", "u"],
        documentation: "`x ∈ u` holds if `x` is an element of the list `u`. A program may define its own.",
    },
    BuiltIn {
        spelling: "∘",
        category: Category::Function,
        parameters: &["x", "u"],
        documentation: "`x ∘ u` is the list `u` with `x` in front. In ASCII it is `@`.",
    },
];

#[derive(PartialEq)]
enum Domain {
    Integers,
    Terms,
}

impl BuiltIn {
    pub fn all() -> impl Iterator<Item = &'static BuiltIn> {
        Arithmetic::ALL.into_iter().map(Arithmetic::built_in).chain(Test::ALL.map(Test::built_in)).chain(&OTHERS)
    }

    pub fn named(name: &Name) -> Option<&'static BuiltIn> {
        BuiltIn::all().find(|built_in| built_in.spelling == name.as_str())
    }

    /// Whether it is written as `min(m, n)` is.
    pub fn is_call(&self) -> bool {
        let name = Name::new(self.spelling);
        can_be_replaced(&name) && tablog_syntax::Operators::default().get(&name).is_none()
    }
}

impl Arithmetic {
    /// Of the left operand and the right one.
    #[inline]
    pub fn requirements(self) -> [Requirement; 2] {
        [Requirement::Number, self.meaning().0]
    }

    pub fn compute(self, left: &IBig, right: &IBig) -> Result<IBig, NoResult> {
        let (requirement, compute) = self.meaning();
        let result = if requirement.is_met_by(right) { compute(left, right) } else { Err(NoResult::Undefined) }?;
        if bits(&result) > MAX_INTEGER_BITS { Err(NoResult::TooLarge) } else { Ok(result) }
    }

    /// The operation with this name, preferring the one with this arity.
    pub(crate) fn named(name: &Name, arity: usize) -> Option<Arithmetic> {
        let named = Arithmetic::ALL.into_iter().filter(|operation| operation.spelling() == name.as_str());
        named.min_by_key(|operation| operation.arity() != arity)
    }
}

impl Test {
    /// Whether it is neither true nor false of other terms.
    #[inline]
    pub fn needs_numbers(self) -> bool {
        self.meaning().0 == Domain::Integers
    }

    /// Its truth on integers, given their order and whether the first is odd.
    pub fn holds(self, order: Ordering, is_odd: bool) -> bool {
        self.meaning().1(order, is_odd)
    }

    pub fn holds_of(self, left: &IBig, right: &IBig) -> bool {
        self.holds(left.cmp(right), left.bit(0))
    }

    /// The infix test that is true where this one is false.
    pub fn opposite(self) -> Option<Test> {
        let differs = |other: &Test| {
            let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
            other.arity() == 2 && orders.iter().all(|&order| other.holds(order, false) != self.holds(order, false))
        };
        Test::ALL.into_iter().filter(|_| self.arity() == 2).find(differs)
    }

    pub(crate) fn named(name: &Name) -> Option<Test> {
        Test::ALL.into_iter().find(|test| test.spelling() == name.as_str())
    }
}

/// Whether declaring this built-in name makes it the program's own. So it is for a word that takes arguments.
pub(crate) fn can_be_replaced(name: &Name) -> bool {
    !name.is_symbolic() && BuiltIn::named(name).is_some_and(|built_in| !built_in.parameters.is_empty())
}
