//! Editor features, as plain functions of a [`tablog_analysis::Program`]. Offsets are bytes in its first file.

pub mod bound_names;
pub mod call_hierarchy;
pub mod diagnostics;
mod editing;
mod goals;
pub mod markup;
pub mod navigation;
pub mod outline;
pub mod polarity;
pub mod position;
pub mod semantic_tokens;
pub mod shared_name;
pub mod structure;
pub mod symbol_hover;
pub mod text;
pub mod words;

pub use self::editing::{completion, fixes, formatting, rename, signature};
pub use self::goals::{cases, derivation, goal_actions, goal_hover, goal_result, reduced, stepping, tableau, why_not};
