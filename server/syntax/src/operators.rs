use rustc_hash::FxHashMap;

use crate::Name;

/// The power of every predicate: looser than any function.
pub(crate) const PREDICATE_POWER: u16 = 50;
pub(crate) const INSERTION_POWER: u16 = 300;
pub(crate) const MINUS: Operator = Operator { fixity: Fixity::Unary, power: 750 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    /// Before its operand, which needs no parentheses.
    Unary,
    Postfix,
    Left,
    Right,
    /// An infix predicate, which does not group.
    Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    pub fixity: Fixity,
    pub power: u16,
}

impl Operator {
    pub fn operands(self) -> usize {
        match self.fixity {
            Fixity::Unary | Fixity::Postfix => 1,
            Fixity::Left | Fixity::Right | Fixity::Relation => 2,
        }
    }

    /// The least power of an operator that belongs to the operand on the right.
    pub(crate) fn right_power(self) -> u16 {
        match self.fixity {
            Fixity::Right | Fixity::Unary if self.power != PREDICATE_POWER => self.power,
            _ => self.power + 1,
        }
    }
}

/// How the program's names and runs of symbols are written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operators {
    /// `None` is a symbol that is written as a call or on its own, or a `mod` or `∉` that the program has made its own.
    declared: FxHashMap<Name, Option<Operator>>,
    longest_symbol: usize,
}

impl Operators {
    /// Takes note of a declared name. The first operator form given for it holds.
    pub fn declare(&mut self, name: &Name, operator: Option<Operator>) {
        let replaces_built_in = matches!(name.as_str(), "mod" | "∉");
        if built_in(name).is_some() && !replaces_built_in {
            return;
        }
        if name.is_symbolic() {
            self.longest_symbol = self.longest_symbol.max(name.as_str().chars().count());
        }
        if operator.is_some() || name.is_symbolic() || replaces_built_in {
            let known = self.declared.entry(name.clone()).or_default();
            *known = known.or(operator);
        }
    }

    pub fn get(&self, name: &Name) -> Option<Operator> {
        self.declared.get(name).copied().unwrap_or_else(|| built_in(name))
    }

    /// The operator that `name` is printed as when it has this many arguments.
    pub fn for_arity(&self, name: &Name, arity: usize) -> Option<Operator> {
        match (name.as_str(), arity) {
            ("-", 1) => Some(MINUS),
            _ => self.get(name).filter(|operator| operator.operands() == arity),
        }
    }

    pub(crate) fn is_declared(&self, name: &Name) -> bool {
        self.declared.contains_key(name)
    }

    /// Whether this character is part of a declared operator.
    pub(crate) fn has_symbol(&self, symbol: char) -> bool {
        self.declared.keys().any(|name| name.as_str().contains(symbol))
    }

    /// The longest known operator that a run of symbols starts with, and its length in bytes.
    pub(crate) fn longest_prefix(&self, run: &str) -> Option<(Name, usize)> {
        // A decomposed spelling takes up to twice the characters.
        let ends = run.char_indices().map(|(at, c)| at + c.len_utf8()).take(2 * self.longest_symbol.max(1));
        let known = |end: usize| {
            let name = Name::new(&run[..end]);
            (built_in(&name).is_some() || self.is_declared(&name)).then_some((name, end))
        };
        ends.filter_map(known).last()
    }
}

fn built_in(name: &Name) -> Option<Operator> {
    let (fixity, power) = match name.as_str() {
        "=" | "≠" | "<" | ">" | "≤" | "≥" | "∈" | "∉" => (Fixity::Relation, PREDICATE_POWER),
        "∘" => (Fixity::Right, INSERTION_POWER),
        "+" | "-" => (Fixity::Left, 600),
        "*" | "/" | "mod" => (Fixity::Left, 700),
        "^" => (Fixity::Right, 800),
        _ => return None,
    };
    Some(Operator { fixity, power })
}
