//! A program to answers and derivations.
//!
//! A [`Search`] answers one goal, under a [`Driver`], and a [`Tracer`] gives the tableau rows of the same run, which a [`Stepper`] walks
//! through. All work in short slices and know no clock, so their caller decides about time, turns and cancellation.

mod answer;
mod cell;
mod code;
mod compile;
mod driver;
mod index;
mod instance;
mod instruction;
mod limits;
mod liveness;
mod machine;
mod numbers;
mod run;
mod search;
mod shortcuts;
mod symbols;
mod tables;
mod trace;

pub use answer::Answer;
pub use driver::{Driver, Quota};
pub use limits::{Limit, Limits};
pub use search::{Outcome, Progress, Search, Status, disassemble};
pub use tablog_analysis::integers::MAX_INTEGER_BITS;
pub use trace::stepper::{Alternative, Ancestor, Arrival, Breakpoints, Move, Stepper, Stop};
pub use trace::{
    Counterexample, DeadEnd, Difference, Inference, Inference as Rule, NearMiss, ProofStep, Recurrence, Row,
    TraceEvent, TraceOptions, Tracer,
};
