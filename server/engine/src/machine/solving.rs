//! The built-in tests and arithmetic: proving them, refuting them, and having them wait for a variable.

pub(super) mod agenda;
pub(super) mod arithmetic;
pub(super) mod disequality;
pub(super) mod equality;
pub(super) mod known;
pub(super) mod operands;
pub(super) mod shortcut;
pub(super) mod suspension;
pub(super) mod waiting;
