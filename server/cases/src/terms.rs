//! Ground terms and atoms. Each is stored once, so equal ones have the same id.

mod excerpt;
mod exchange;

use std::ops::Not;

use dashu_int::IBig;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use smol_str::SmolStr;
use tablog_analysis::{Arithmetic, NodeId};
use tablog_syntax::Name;

pub(crate) use self::excerpt::Excerpt;
use crate::rule::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SymbolId(u32);

pub(crate) type Arguments = SmallVec<[TermId; 4]>;

/// A predicate's name and arity.
pub(crate) type Signature = (Name, usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Integer(IBig),
    Constructor(Name),
    EmptyList,
    Insert,
    /// It has equations.
    Function(Name),
    Arithmetic(Arithmetic),
    /// The number of an [`Excerpt`].
    Excerpt(usize),
    /// The value of one that is a formula.
    Truth(bool),
    /// Stands for all the values that the program does not name.
    Skolem(u32),
    /// A value of one of the goal's variables that is none of those that are tried for it by name.
    Witness(u32),

    Predicate(Signature),
    /// Names a subformula whose clauses would be too many to multiply out.
    Subformula {
        text: SmolStr,
        variables: Vec<SmolStr>,
        serial: usize,
    },
    /// Its argument is the value of this variable of the goal.
    Pick {
        variable: u32,
        name: SmolStr,
    },
    /// Its argument is a value to try for a variable that nothing binds.
    Individual,
    /// An atom of this predicate stands in some instance.
    Asked(SymbolId),
    /// Stands in the instances that a model should satisfy, but that no proof may use.
    Selector,
    /// Likewise, in the instances which say that Skolem constants are all alike.
    Uneven,
}

/// What a term has somewhere inside it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contents {
    pub has_call: bool,
    pub has_witness: bool,
    pub size: u32,
}

#[derive(Default)]
pub(crate) struct Terms {
    symbols: IndexSet<Symbol, FxBuildHasher>,
    terms: IndexSet<(SymbolId, Arguments), FxBuildHasher>,
    contents: Vec<Contents>,
    excerpts: IndexMap<(Source, NodeId), Excerpt, FxBuildHasher>,
}

impl Terms {
    pub fn symbol_id(&mut self, symbol: Symbol) -> SymbolId {
        SymbolId(self.symbols.insert_full(symbol).0 as u32)
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn leaf(&mut self, symbol: Symbol) -> TermId {
        let symbol = self.symbol_id(symbol);
        self.apply(symbol, Arguments::new())
    }

    pub fn apply(&mut self, symbol: SymbolId, arguments: Arguments) -> TermId {
        let (index, is_new) = self.terms.insert_full((symbol, arguments));
        if is_new {
            let own = Contents {
                has_call: self.is_computed(symbol),
                has_witness: matches!(self.symbol(symbol), Symbol::Witness(_)),
                size: 1,
            };
            let inner = self.terms[index].1.iter().map(|&argument| self.contents(argument));
            self.contents.push(inner.fold(own, |all, one| Contents {
                has_call: all.has_call || one.has_call,
                has_witness: all.has_witness || one.has_witness,
                size: all.size.saturating_add(one.size),
            }));
        }
        TermId(index as u32)
    }

    pub fn find(&self, symbol: SymbolId, arguments: Arguments) -> Option<TermId> {
        self.terms.get_index_of(&(symbol, arguments)).map(|index| TermId(index as u32))
    }

    pub fn head_id(&self, term: TermId) -> SymbolId {
        self.terms[term.0 as usize].0
    }

    pub fn head(&self, term: TermId) -> &Symbol {
        self.symbol(self.head_id(term))
    }

    pub fn arguments(&self, term: TermId) -> &[TermId] {
        &self.terms[term.0 as usize].1
    }

    pub fn contents(&self, term: TermId) -> Contents {
        self.contents[term.0 as usize]
    }

    pub fn integer(&self, term: TermId) -> Option<&IBig> {
        if let Symbol::Integer(value) = self.head(term) { Some(value) } else { None }
    }

    pub fn is_computed(&self, symbol: SymbolId) -> bool {
        matches!(self.symbol(symbol), Symbol::Function(_) | Symbol::Arithmetic(_) | Symbol::Excerpt(_))
    }

    pub fn add_excerpt(&mut self, place: (Source, NodeId), make: impl FnOnce() -> Excerpt) -> Symbol {
        let entry = self.excerpts.entry(place);
        let number = entry.index();
        entry.or_insert_with(make);
        Symbol::Excerpt(number)
    }

    pub fn excerpt(&self, term: TermId) -> Option<&Excerpt> {
        if let Symbol::Excerpt(number) = self.head(term) { Some(&self.excerpts[*number]) } else { None }
    }

    /// Whether it is a truth, or an excerpt that has one for its value.
    pub fn is_formula(&self, term: TermId) -> bool {
        matches!(self.head(term), Symbol::Truth(_)) || self.excerpt(term).is_some_and(|it| it.formula().is_some())
    }

    pub fn is_skolem_constant(&self, term: TermId) -> bool {
        matches!(self.head(term), Symbol::Skolem(_))
    }

    /// `None` for the predicates that are made up here.
    pub fn signature(&self, predicate: SymbolId) -> Option<&Signature> {
        if let Symbol::Predicate(signature) = self.symbol(predicate) { Some(signature) } else { None }
    }

    /// Whether a user could have written this atom.
    pub fn is_written(&self, atom: TermId) -> bool {
        self.signature(self.head_id(atom)).is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal {
    pub atom: TermId,
    pub is_positive: bool,
}

impl TermId {
    pub fn with_sign(self, is_positive: bool) -> Literal {
        Literal { atom: self, is_positive }
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.atom.with_sign(!self.is_positive)
    }
}
