//! Items to a program: symbols, definitions, polarity and diagnostics.
//!
//! [`Program::new`] is the entry. The modules are layers, and each uses only those before it:
//! `formula`, `program`, `core`, `facts`, `fixes`, `rules`.

pub mod core;
mod facts;
mod fixes;
mod formula;
mod program;
mod rules;

/// What the built-in arithmetic works with.
pub mod integers {
    pub use crate::formula::integers::{MAX_INTEGER_BITS, NoResult, Requirement, bits};
}

/// The `;=` lines under a goal.
pub mod pinned {
    pub use crate::program::pinned::{Agreement, Found, Pinned};
    pub use crate::rules::wrong_answer::disagreement;
}

pub use facts::dependencies::Dependencies;
pub use fixes::{Edit, Fix};
pub use formula::builtins::{Arithmetic, BuiltIn, Test};
pub use formula::declarations::Category;
pub use formula::definition::{Condition, Definition, Effect};
pub use formula::fault::Code;
pub use formula::linking::unqualified;
pub use formula::polarity::{Flip, Polarity};
pub use formula::statement::{Logic, Statement};
pub use formula::strategy::Tabling;
pub use formula::tree::{Kind, NodeId, Skeleton, Tree};
pub use program::clauses::{Anchor, Clause};
pub use program::diagnostic::{Diagnostic, FileId, Location, Related, Severity};
pub use program::goal::Goal;
pub use program::library::LibraryModule;
pub use program::loader::{LoadError, Loader, NoFiles, candidates};
pub use program::statements::StatementId;
pub use program::{File, Program};
pub use rules::inconsistent::Claim;
pub use rules::reference_page;
