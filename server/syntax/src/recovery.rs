//! What can be made of text that cannot be read: the likely cause, a repair, and what it was meant to define.

pub(crate) mod causes;
pub(crate) mod certainty;
pub(crate) mod comments;
pub(crate) mod heads;
pub(crate) mod lookalikes;
pub(crate) mod quantifiers;
pub(crate) mod ranges;
pub(crate) mod repairs;
