//! The categories of undeclared names, which follow from their uses in the whole program.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tablog_syntax::{ItemKind, Name};

use crate::lower::Undeclared;
use crate::rules::{category_clash, likely_variable};
use crate::{Category, Diagnostic, Location, Logic, StatementId};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InferredSymbol {
    pub category: Category,
    pub spelling: SmolStr,
    /// In the program's first file, if it is used there.
    pub first_use: Location,
    /// The place in program order of the use that gives the spelling.
    rank: usize,
    pub evidence: likely_variable::Evidence,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Inferred {
    pub symbols: FxHashMap<Name, InferredSymbol>,
    /// The statements that use a name against its other uses. The program runs without them.
    pub clashing: FxHashSet<StatementId>,
    pub clashes: Vec<Diagnostic>,
}

/// A statement that has undeclared names.
pub(crate) struct User<'a> {
    pub id: StatementId,
    pub kind: ItemKind,
    pub logic: &'a Logic,
    /// Of its block.
    pub text: &'a str,
    pub block_start: u32,
}

impl User<'_> {
    pub fn locate(&self, used: &Undeclared) -> Location {
        Location { file: self.id.file, span: used.span.shifted(self.block_start) }
    }
}

impl Inferred {
    pub fn new(users: &[User]) -> Inferred {
        let mut inferred = Inferred::default();
        // Assertions go first, so that a mistaken goal never takes one out of the program.
        for kind in [ItemKind::Assertion, ItemKind::Goal] {
            for (rank, user) in users.iter().enumerate().filter(|(_, user)| user.kind == kind) {
                match inferred.clash(user) {
                    Some(clash) => {
                        inferred.clashing.insert(user.id);
                        inferred.clashes.push(clash);
                    }
                    None => inferred.add(rank, user),
                }
            }
        }
        inferred
    }

    pub fn clash(&self, user: &User) -> Option<Diagnostic> {
        let mut own: FxHashMap<&Name, &Undeclared> = FxHashMap::default();
        user.logic.undeclared.iter().find_map(|used| {
            let (category, location) = match self.symbols.get(&used.name) {
                Some(symbol) => (symbol.category, symbol.first_use),
                None => {
                    let first = own.entry(&used.name).or_insert(used);
                    (first.taken_for, user.locate(first))
                }
            };
            (category.is_formula() != used.taken_for.is_formula())
                .then(|| category_clash::against_use(user.text, used, user.locate(used), category, location))
        })
    }

    pub fn add(&mut self, rank: usize, user: &User) {
        for used in &user.logic.undeclared {
            let here = || InferredSymbol {
                category: used.taken_for,
                spelling: used.spelling.clone(),
                first_use: user.locate(used),
                rank,
                evidence: likely_variable::Evidence::default(),
            };
            let symbol = self.symbols.entry(used.name.clone()).or_insert_with(here);
            if rank < symbol.rank {
                (symbol.spelling, symbol.rank) = (used.spelling.clone(), rank);
            }
            symbol.first_use = symbol.first_use.min(user.locate(used));
            // A name that has arguments anywhere is no constant or proposition.
            if matches!(used.taken_for, Category::Function | Category::Predicate) {
                symbol.category = used.taken_for;
            }
        }
        likely_variable::gather(user, &mut self.symbols);
    }
}
