//! Bounds on what can be read. `docs/limits.md` lists them.

/// Bytes in one file. Offsets are 32 bits wide.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// Levels of nesting in one item. Every pass over a formula recurses, and relies on this bound.
pub const MAX_NESTING: u16 = 2_000;

/// Digits in an integer that is written out.
pub const MAX_DIGITS: usize = 1_000_000;

/// The stack that a thread needs to work on items nested [`MAX_NESTING`] deep.
pub const STACK_BYTES: usize = 64 << 20;
