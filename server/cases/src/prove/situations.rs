//! Two models that show a goal to be independent.

use super::Bindings;
use crate::decide::Model;
use crate::reasoner::Reasoner;
use crate::terms::{Symbol, TermId};

/// Each is given by its true atoms, among those that bear on the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Situations {
    pub in_both: Vec<String>,
    /// The literals in which they differ: where the goal holds, and where it fails.
    pub holds: Vec<String>,
    pub fails: Vec<String>,
    /// The values for which the goal holds.
    pub bindings: Bindings,
}

impl Reasoner {
    pub(super) fn situations(&self, holds: &Model, fails: &Model) -> Situations {
        let mut atoms: Vec<TermId> = holds.true_atoms.union(&fails.true_atoms).copied().collect();
        atoms.sort_unstable();
        let pick = |atom: &TermId| match self.terms.head(*atom) {
            Symbol::Pick { variable, .. } => Some((*variable, self.terms.arguments(*atom)[0])),
            _ => None,
        };
        let mut picks: Vec<(u32, TermId)> = atoms.iter().filter_map(pick).collect();
        picks.sort_unstable();
        picks.dedup_by_key(|(variable, _)| *variable);

        atoms.retain(|&atom| self.terms.is_written(atom));
        let (shared, different): (Vec<TermId>, _) =
            atoms.into_iter().partition(|atom| [holds, fails].iter().all(|model| model.true_atoms.contains(atom)));
        let literals = |model: &Model| {
            let literals = different.iter().filter_map(|&atom| Some(atom.with_sign(model.truth(atom, &self.terms)?)));
            literals.map(|literal| self.show(literal)).collect()
        };
        Situations {
            in_both: shared.iter().map(|&atom| self.show_term(atom)).collect(),
            holds: literals(holds),
            fails: literals(fails),
            bindings: self.bindings(&picks),
        }
    }
}
