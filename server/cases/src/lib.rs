//! A program to what it implies as logic: its [`contradictions`], a goal's verdict by [`prove`], and its [`models`].
//!
//! Assertions become clauses, forward chaining makes their ground instances, and a SAT solver splits cases over those.
//! Each entry returns a [`Task`], which works in short slices and knows no clock.

mod clausify;
mod contested;
mod contradiction;
mod decide;
mod ground;
mod interpreter;
mod library;
mod models;
mod overlap;
mod printing;
mod proof;
mod prove;
mod reasoner;
mod relevance;
mod rule;
mod sat;
mod task;
mod terms;

pub use contradiction::{Contradiction, contradictions};
pub use decide::Obstacle;
pub use models::{Case, Models, Overview, Overview as Survey, models};
pub use proof::{Reason, Step, StepKind};
pub use prove::{Bindings, Conclusion, Lemma, Situations, Verdict, prove};
pub use task::{Limits, Task};
