//! Gives each variable of a derivation a name of its own, when a row first shows it.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};
use tablog_analysis::{Category, Program};
use tablog_syntax::Name;

#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<SmolStr>,
    /// The last number that was put after each stem.
    counters: FxHashMap<SmolStr, u64>,
}

impl Names {
    /// The variable's name in its assertion, with a number if that is taken.
    pub fn fresh(&mut self, wanted: &SmolStr, program: &Program) -> SmolStr {
        if wanted != "_" && self.taken.insert(wanted.clone()) {
            return wanted.clone();
        }
        let stem = wanted.trim_end_matches(|c: char| c.is_ascii_digit());
        let counter = self.counters.entry(stem.into()).or_default();
        loop {
            *counter += 1;
            let name = format_smolstr!("{stem}{counter}");
            let is_free = program.category(&Name::new(&name)).is_none_or(|category| category == Category::Variable);
            if is_free && self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
