//! Random formulas. Unless the generator is `loose`, each variable is listed before anything else uses it.

use fastrand::Rng;

use super::formula::{Formula, NUMBERS, Quantified, Term, connected, not, variable};

/// The variables that comprehensions may take, which a program has to declare.
pub const LOCALS: usize = 200;

pub struct Generator {
    pub random: Rng,
    /// The predicates that can list values, each with its arity.
    pub relations: Vec<(&'static str, usize)>,
    /// These take one of the numbers, and list nothing.
    pub properties: Vec<&'static str>,
    pub functions: Vec<&'static str>,
    /// The variables that hold one of the numbers.
    pub numbers: Vec<String>,
    /// Those that may hold anything.
    pub others: Vec<String>,
    /// Whether a quantifier may lack a range.
    pub is_loose: bool,
    pub has_comprehensions: bool,
    names: usize,
}

impl Generator {
    pub fn new(seed: u64, relations: &[(&'static str, usize)]) -> Generator {
        Generator {
            random: Rng::with_seed(seed),
            relations: relations.to_vec(),
            properties: Vec::new(),
            functions: Vec::new(),
            numbers: Vec::new(),
            others: Vec::new(),
            is_loose: false,
            has_comprehensions: true,
            names: 0,
        }
    }

    pub fn chance(&mut self, one_in: u8) -> bool {
        self.random.u8(0..one_in) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        self.random.choice(items).unwrap().clone()
    }

    /// A formula with a quantifier or a comprehension in it, whose variables hold numbers.
    pub fn about(&mut self, variables: &[&str], depth: usize) -> Formula {
        self.numbers = variables.iter().map(|&name| name.to_owned()).collect();
        let first = match self.has_comprehensions && self.chance(4) {
            true => Formula::Test(self.pick(&["∈", "∉"]), self.number(0), self.comprehension(depth - 1, false)),
            false => self.quantified(depth - 1),
        };
        if self.chance(3) {
            connected(first, self.pick(&["∧", "∨", "→", "≡"]), self.formula(depth - 1))
        } else {
            first
        }
    }

    pub fn formula(&mut self, depth: usize) -> Formula {
        match if depth == 0 { 0 } else { self.random.u8(0..12) } {
            0..=2 => self.atomic(depth.saturating_sub(1)),
            3..=6 => self.quantified(depth - 1),
            7 => not(self.formula(depth - 1)),
            8 => Formula::If(Box::new([(); 3].map(|()| self.formula(depth - 1)))),
            _ => connected(self.formula(depth - 1), self.pick(&["∧", "∨", "→", "←", "≡"]), self.formula(depth - 1)),
        }
    }

    fn atomic(&mut self, depth: usize) -> Formula {
        match self.random.u8(0..12) {
            0 | 1 => Formula::Test(self.pick(&["=", "≠"]), self.any(depth), self.any(0)),
            2 | 3 => Formula::Test(self.pick(&["<", "≤", ">", "≥"]), self.any(depth), self.number(0)),
            4 | 5 => Formula::Test(self.pick(&["∈", "∉"]), self.any(0), self.list(depth)),
            6 if depth > 0 && self.has_comprehensions => {
                Formula::Test(self.pick(&["=", "≠"]), self.list(depth), self.list(0))
            }
            7 | 8 if !self.properties.is_empty() => {
                Formula::Atom(self.pick(&self.properties.clone()), vec![self.number(0)])
            }
            _ => {
                let (name, arity) = self.pick(&self.relations.clone());
                let atom = Formula::Atom(name, (0..arity).map(|_| self.any(0)).collect());
                if self.chance(3) { not(atom) } else { atom }
            }
        }
    }

    fn quantified(&mut self, depth: usize) -> Formula {
        let (outside, is_universal) = ((self.numbers.clone(), self.others.clone()), self.random.bool());
        let mut variables = vec![self.new_name("k")];
        if self.chance(4) {
            variables.push(self.new_name("k"));
        } else if !self.numbers.is_empty() && self.chance(8) {
            variables[0] = self.pick(&outside.0);
        }
        let range = self.chance(3).then(|| self.list(depth));
        self.numbers.retain(|name| !variables.contains(name));
        let body = if range.is_some() {
            self.numbers.extend(variables.clone());
            self.formula(depth)
        } else if self.is_loose && !self.chance(3) {
            self.others.extend(variables.clone());
            self.formula(depth.max(1))
        } else if self.chance(6) {
            let scope = self.numbers.clone();
            let left = self.restricted(&variables, is_universal, depth);
            self.numbers = scope;
            connected(left, if is_universal { "∧" } else { "∨" }, self.restricted(&variables, is_universal, depth))
        } else {
            self.restricted(&variables, is_universal, depth)
        };
        (self.numbers, self.others) = outside;
        Formula::Quantified(Box::new(Quantified { is_universal, variables, range, body, style: self.random.u8(..) }))
    }

    fn restricted(&mut self, variables: &[String], is_universal: bool, depth: usize) -> Formula {
        let (listing, rest) = (self.listing(variables, depth, self.is_loose), self.formula(depth));
        match (is_universal, self.random.u8(0..6)) {
            (true, 0) => connected(rest, "←", listing),
            (true, 1) => connected(not(listing), "∨", rest),
            (true, 2) => not(connected(listing, "∧", rest)),
            (true, _) => connected(listing, "→", rest),
            (false, 0) => not(connected(listing, "→", rest)),
            (false, _) => connected(listing, "∧", rest),
        }
    }

    /// Conjuncts that give these variables numbers. Bounds list only where all values are needed, and else they wait.
    pub fn listing(&mut self, variables: &[String], depth: usize, has_bounds: bool) -> Formula {
        let scope = self.numbers.clone();
        let listing = match (variables, self.random.u8(0..12)) {
            (_, 0) => connected(self.formula(0), "∧", self.listing(variables, depth, has_bounds)),
            (_, 1) => {
                let left = self.listing(variables, 0, has_bounds);
                self.numbers.clone_from(&scope);
                connected(left, "∨", self.listing(variables, 0, has_bounds))
            }
            ([only], 2) => Formula::Test("=", variable(only), self.number(depth)),
            ([only], 3) if has_bounds => {
                let (above, below) = (self.pick(&["<", "≤"]), self.pick(&["<", "≤"]));
                Formula::Between(self.number(0), above, variable(only), below, self.number(0))
            }
            ([only], 3..=5) => Formula::Test("∈", variable(only), self.list(depth)),
            ([only], 6) if self.has_comprehensions => {
                let second = self.integer();
                self.among_pairs(variable(only), second)
            }
            ([only], 7) => {
                let hidden = self.new_name("k");
                let body = self.pair_atom(variable(only), variable(&hidden));
                let (variables, style) = (vec![hidden], self.random.u8(..));
                Formula::Quantified(Box::new(Quantified { is_universal: false, variables, range: None, body, style }))
            }
            ([only], _) => match self.pick(&self.relations.clone()) {
                (name, 1) => Formula::Atom(name, vec![variable(only)]),
                _ => {
                    let other = if self.chance(6) { variable(only) } else { self.number(0) };
                    self.pair_atom(variable(only), other)
                }
            },
            ([first, second], 2) if self.has_comprehensions => self.among_pairs(variable(first), variable(second)),
            ([first, second], 2..=6) => self.pair_atom(variable(first), variable(second)),
            _ => {
                let first = self.listing(&variables[..1], depth, has_bounds);
                connected(first, "∧", self.listing(&variables[1..], 0, has_bounds))
            }
        };
        self.numbers = [&scope, variables].concat();
        listing
    }

    fn pair_atom(&mut self, one: Term, other: Term) -> Formula {
        let binary: Vec<_> = self.relations.iter().filter(|(_, arity)| *arity == 2).map(|(name, _)| *name).collect();
        Formula::Atom(self.pick(&binary), if self.random.bool() { vec![one, other] } else { vec![other, one] })
    }

    fn among_pairs(&mut self, first: Term, second: Term) -> Formula {
        let pairs = (0..self.random.usize(0..5)).map(|_| Term::List(vec![self.number(0), self.number(0)])).collect();
        Formula::Test("∈", Term::List(vec![first, second]), Term::List(pairs))
    }

    /// Its elements are numbers, unless it `may_nest`.
    pub fn comprehension(&mut self, depth: usize, may_nest: bool) -> Term {
        let outside = self.numbers.clone();
        let variables: Vec<String> = (0..self.pick(&[1, 1, 2])).map(|_| self.new_name("v")).collect();
        let mut condition = self.listing(&variables, depth, true);
        if self.random.bool() {
            condition = connected(condition, "∧", self.formula(depth));
        }
        let element = match self.random.u8(0..4) {
            0 | 1 if may_nest => Term::List(variables.iter().map(|name| variable(name)).collect()),
            2 if may_nest => Term::If(
                Box::new(self.formula(0)),
                Box::new([Term::List(vec![self.number(0), self.list(depth)]), self.number(0)]),
            ),
            0 => self.number(depth),
            _ => variable(&self.pick(&variables)),
        };
        self.numbers = outside;
        Term::Comprehension { is_set: self.chance(3), element: Box::new(element), condition: Box::new(condition) }
    }

    fn list(&mut self, depth: usize) -> Term {
        match self.random.u8(0..8) {
            0..=3 if depth > 0 && self.has_comprehensions => self.comprehension(depth - 1, false),
            0 | 4 | 5 => Term::Range(Box::new([self.number(0), self.number(0)])),
            6 => Term::Set((0..self.random.usize(0..4)).map(|_| self.number(0)).collect()),
            _ => Term::List((0..self.random.usize(0..4)).map(|_| self.number(0)).collect()),
        }
    }

    fn any(&mut self, depth: usize) -> Term {
        if self.others.is_empty() || self.chance(3) {
            return self.number(depth);
        }
        variable(&self.pick(&self.others.clone()))
    }

    fn number(&mut self, depth: usize) -> Term {
        match self.random.u8(0..12) {
            0 => Term::Next(Box::new(self.number(depth))),
            1 | 2 if !self.functions.is_empty() => {
                Term::Call(self.pick(&self.functions.clone()), Box::new(self.any(0)))
            }
            3 if depth > 0 => Term::If(Box::new(self.formula(depth)), Box::new([self.number(0), self.number(0)])),
            4 if depth > 0 && self.has_comprehensions => Term::Size(Box::new(self.list(depth))),
            5..=7 if !self.numbers.is_empty() => variable(&self.pick(&self.numbers.clone())),
            8 | 9 if !self.numbers.is_empty() => variable(&self.numbers[self.numbers.len() - 1]),
            _ => self.integer(),
        }
    }

    pub fn integer(&mut self) -> Term {
        Term::Integer(self.random.i64(0..NUMBERS))
    }

    fn new_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names % LOCALS)
    }
}
