//! What a machine does for the [tables](crate::tables).

pub(super) mod delays;
pub(super) mod exceptions;
pub(super) mod flat;
pub(super) mod freeze;
pub(super) mod tabled;
