//! Random programs without functions, each in TABLOG and in SMT-LIB.

use fastrand::Rng;

pub const CONSTANTS: [&str; 3] = ["a", "b", "c"];
pub const PREDICATES: [(&str, usize); 6] = [("s", 0), ("t", 0), ("p", 1), ("q", 1), ("r", 2), ("e", 2)];

#[derive(Clone)]
pub struct Formula {
    pub tablog: String,
    pub smt: String,
}

pub struct Generator {
    pub random: Rng,
    /// Each is a term in TABLOG. Only names are terms in SMT-LIB too.
    pub terms: Vec<&'static str>,
    pub has_equality: bool,
    pub has_quantifiers: bool,
    /// The predicates that get no negative definition.
    pub closed: Vec<&'static str>,
    pub tests: Vec<&'static str>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let mut random = Rng::with_seed(seed);
        let variables = &["x", "y", "z"][..random.usize(0..=3)];
        let terms = [&CONSTANTS[..random.usize(1..=3)], variables].concat();
        Generator {
            has_equality: random.bool(),
            has_quantifiers: false,
            random,
            terms,
            closed: Vec::new(),
            tests: Vec::new(),
        }
    }

    pub fn assertion(&mut self) -> Formula {
        let depth = self.random.usize(0..=2);
        self.defining(depth)
    }

    pub fn formula(&mut self, depth: usize) -> Formula {
        match self.has_quantifiers.then(|| self.random.u8(0..12)) {
            Some(0..=3) if depth > 0 => {
                let is_universal = self.random.bool();
                return self.quantified(is_universal, |this| this.formula(depth - 1));
            }
            Some(4) => {
                let sought = self.term();
                return member(sought, &self.list());
            }
            _ => {}
        }
        let connective = match if depth == 0 { 0 } else { self.random.u8(0..10) } {
            0..=3 if !self.tests.is_empty() && self.random.u8(0..4) == 0 => {
                return Formula { tablog: self.random.choice(&self.tests).unwrap().to_string(), smt: String::new() };
            }
            0..=3 if self.has_equality && self.random.u8(0..4) == 0 => {
                let [left, right] = [self.term(), self.term()].map(|it| Formula { tablog: it.into(), smt: it.into() });
                return joined(if self.random.bool() { ("=", "=") } else { ("≠", "distinct") }, left, right);
            }
            0..=3 => return self.literal(false),
            4 | 5 => ("∧", "and"),
            6 => ("∨", "or"),
            7 => ("→", "=>"),
            8 => ("≡", "="),
            _ => return conditional([(); 3].map(|()| self.formula(depth - 1))),
        };
        joined(connective, self.formula(depth - 1), self.formula(depth - 1))
    }

    /// Its variable may hide another.
    fn quantified(&mut self, is_universal: bool, inside: impl FnOnce(&mut Generator) -> Formula) -> Formula {
        let name = self.random.choice(["j", "k", "x"]).unwrap();
        let list = self.random.bool().then(|| self.list()).filter(|list| !list.contains(&name));
        self.terms.extend([name; 3]);
        let formula = inside(self);
        self.terms.truncate(self.terms.len() - 3);
        let (symbol, word, connective) = if is_universal { ("∀", "forall", "=>") } else { ("∃", "exists", "and") };
        let (binder, range) = match list.map(|list| member(name, &list)) {
            Some(Formula { tablog, smt }) => (tablog, smt),
            None => (name.to_owned(), "true".to_owned()),
        };
        Formula {
            tablog: format!("({symbol}{binder}: {})", formula.tablog),
            smt: format!("({word} (({name} U)) ({connective} {range} {}))", formula.smt),
        }
    }

    fn list(&mut self) -> Vec<&'static str> {
        (0..self.random.usize(0..=3)).map(|_| self.term()).collect()
    }

    fn defining(&mut self, depth: usize) -> Formula {
        if self.has_quantifiers && self.random.u8(0..6) == 0 {
            return self.quantified(true, |this| this.defining(depth));
        }
        match if depth == 0 { 0 } else { self.random.u8(0..10) } {
            0 => self.literal(true),
            1 => joined(("∧", "and"), self.defining(depth - 1), self.defining(depth - 1)),
            2..=4 => joined(("∨", "or"), self.defining(depth - 1), self.defining(depth - 1)),
            5..=7 => joined(("→", "=>"), self.formula(depth), self.defining(depth - 1)),
            8 => joined(("≡", "="), self.literal(true), self.formula(depth)),
            _ => conditional([self.formula(depth - 1), self.defining(depth - 1), self.defining(depth - 1)]),
        }
    }

    fn literal(&mut self, is_head: bool) -> Formula {
        let (name, arity) = self.random.choice(PREDICATES).unwrap();
        let atom = atom(name, &(0..arity).map(|_| self.term()).collect::<Vec<_>>());
        if (is_head && self.closed.contains(&name)) || self.random.u8(0..5) < 3 {
            return atom;
        }
        Formula { tablog: format!("¬{}", atom.tablog), smt: format!("(not {})", atom.smt) }
    }

    fn term(&mut self) -> &'static str {
        self.random.choice(&self.terms).unwrap()
    }
}

pub fn atom(name: &str, arguments: &[&str]) -> Formula {
    match arguments {
        [] => Formula { tablog: name.to_owned(), smt: name.to_owned() },
        _ => Formula {
            tablog: format!("{name}({})", arguments.join(", ")),
            smt: format!("({name} {})", arguments.join(" ")),
        },
    }
}

fn member(sought: &str, list: &[&str]) -> Formula {
    let equalities: String = list.iter().map(|element| format!(" (= {sought} {element})")).collect();
    Formula { tablog: format!("{sought} ∈ [{}]", list.join(", ")), smt: format!("(or false{equalities})") }
}

pub fn joined((tablog, smt): (&str, &str), left: Formula, right: Formula) -> Formula {
    Formula {
        tablog: format!("({} {tablog} {})", left.tablog, right.tablog),
        smt: format!("({smt} {} {})", left.smt, right.smt),
    }
}

fn conditional([test, then, otherwise]: [Formula; 3]) -> Formula {
    Formula {
        tablog: format!("(if {} then {} else {})", test.tablog, then.tablog, otherwise.tablog),
        smt: format!("(ite {} {} {})", test.smt, then.smt, otherwise.smt),
    }
}

pub fn text_of(assertions: &[Formula]) -> String {
    assertions.iter().map(|assertion| format!("{}.\n", assertion.tablog)).collect()
}
