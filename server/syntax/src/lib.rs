//! Text to items, and terms back to text.
//!
//! A [`Source`] keeps a file as [`Block`]s of whole lines, so that an edit costs only the blocks it touches. A block knows
//! its declarations at once. Its assertions and goals need the program's [`Operators`], and come from [`read_items`].

mod chain;
mod chars;
mod declaration;
mod error;
mod expr;
pub mod format;
mod formula;
mod item;
pub mod limits;
mod name;
mod operators;
mod parser;
pub mod print;
mod recovery;
mod size;
mod skim;
mod source;
mod span;
mod tokens;

pub use chars::{SYMBOL_NAMES, is_name, lines, pinned_text};
pub use declaration::{Declaration, DeclarationKind, Word};
pub use error::{Certainty, ErrorKind, Repair, SyntaxError};
pub use expr::{Collection, Connective, Expr, ExprKind, Quantifier};
pub use item::{Item, ItemKind, can_start_item, read_goal, read_items};
pub use name::Name;
pub use operators::{Fixity, Operator, Operators};
pub use recovery::causes::prolog_list;
pub use recovery::comments::{block_comments, is_prolog_alternative, semicolon};
pub use recovery::heads::probable_heads;
pub use recovery::lookalikes::{has_ligature, without_ligatures};
pub use skim::on_one_line;
pub use source::block::{Block, Import};
pub use source::{Placed, Source};
pub use span::Span;
pub use tokens::{Token, TokenKind, is_quantifier, tokens};
