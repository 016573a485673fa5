//! Bounds on what can be read. `docs/limits.md` lists them.

/// Bytes in one file. Offsets are 32 bits wide.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// Levels of nesting in one item. Every pass over a formula recurses, and relies on this bound.
pub const MAX_NESTING: u16 = 2_000;

/// Names, numbers, operators and punctuation in one item. Parsing takes some 300 bytes for each.
pub const MAX_TOKENS: usize = 4_000_000;

/// Characters in an operator that is written in symbols. Each length up to the longest is tried at each symbol.
pub const MAX_OPERATOR_CHARS: usize = 32;

/// Digits in an integer that is written out.
pub const MAX_DIGITS: usize = 1_000_000;

/// The stack that a thread needs to work on items nested [`MAX_NESTING`] deep.
pub const STACK_BYTES: usize = 64 << 20;
