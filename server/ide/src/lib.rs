//! Editor features, as plain functions of a [`tablog_analysis::Program`]. Offsets are bytes in its first file.

pub mod derivation;
pub mod diagnostics;
pub mod goal_hover;
pub mod goal_result;
pub mod markup;
pub mod polarity;
pub mod position;
pub mod tableau;
pub mod text;
