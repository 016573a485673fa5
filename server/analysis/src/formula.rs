//! One statement as it is written, with its names resolved. This layer knows the declarations, and no other statement.

pub(crate) mod builtins;
pub(crate) mod declarations;
pub(crate) mod definition;
pub(crate) mod evidence;
pub(crate) mod fault;
pub(crate) mod integers;
pub(crate) mod linking;
pub(crate) mod misuse;
mod non_defining;
pub(crate) mod pattern;
pub(crate) mod polarity;
pub(crate) mod primitives;
pub(crate) mod prolog;
pub(crate) mod reach;
pub(crate) mod resolve;
pub(crate) mod roles;
pub(crate) mod scopes;
pub(crate) mod statement;
pub(crate) mod strategy;
pub(crate) mod tree;
