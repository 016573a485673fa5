//! Items to a program: symbols, definitions, polarity and diagnostics.
//!
//! [`Program::new`] is the entry. It reuses the previous program's work for every block that an edit left alone.

mod abilities;
mod builtins;
mod checked;
mod completion;
mod declarations;
mod definition;
mod dependencies;
mod diagnostic;
mod fixes;
mod goal;
mod inferred;
mod loader;
mod lower;
mod mend;
mod pattern;
pub mod pinned;
mod polarity;
mod program;
mod prolog;
mod rules;
mod statement;
mod tree;

pub use builtins::{Arithmetic, Test};
pub use declarations::Category;
pub use definition::{Condition, Definition, Effect};
pub use dependencies::Dependencies;
pub use diagnostic::{Diagnostic, FileId, Location, Related, Severity};
pub use fixes::{Edit, Fix};
pub use goal::Goal;
pub use loader::{LoadError, Loader, NoFiles, candidates};
pub use polarity::{Flip, Polarity};
pub use program::{Clause, File, Program, StatementId};
pub use rules::{Code, reference_page};
pub use statement::{Logic, Statement};
pub use tree::{Kind, NodeId, Tree};
