//! The names of the library's modules that a program does not use yet.

use tablog_analysis::{FileId, LibraryModule, Program, unqualified};
use tablog_syntax::Name;

use super::{Offer, name_offer};
use crate::outline::matches;

/// `is_own` tells the names that mean something else to the program. Each of these adds its `use`.
pub(super) fn offers(
    program: &Program,
    typed: &str,
    is_own: impl Fn(&Name) -> bool,
    adds_parentheses: bool,
) -> Vec<Offer> {
    let mut all = Vec::new();
    for module in LibraryModule::all().iter().filter(|module| program.can_use(module)) {
        let addition = program.use_module(FileId::ROOT, module.name());
        for name in module.user().names() {
            let word = unqualified(name);
            if word.is_symbolic() || !matches(typed, word.as_str()) || is_own(&word) {
                continue;
            }
            all.extend(name_offer(module.user(), name, adds_parentheses).map(|mut offer| {
                offer.completion.detail += &format!("; adds `use {}`", module.name());
                Offer { addition: Some(addition.clone()), ..offer }
            }));
        }
    }
    all
}
