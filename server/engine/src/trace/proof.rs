//! The proof as a tree: the uses of definitions on the current branch, each under the one that needed it.

use tablog_analysis::{Clause as SourceClause, StatementId};

use super::render::{Renderer, Scope, WorkingOut};
use crate::code::{ClauseId, Place};
use crate::instruction::Operand;
use crate::machine::Frame;
use crate::run::Run;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProofStep {
    /// 0 for what the goal itself needed.
    pub depth: usize,
    pub assertion: StatementId,
    /// The literal, equivalence or equation that was used, with its variables' final values.
    pub instance: String,
}

#[derive(Default)]
pub(super) struct Branch(Vec<Use>);

struct Use {
    source: SourceClause,
    parent: Option<usize>,
    depth: usize,
    /// Where its frame returns to, which no other active frame does.
    caller: Option<Frame>,
    /// The machine keeps their values from `first_kept` on.
    variables: Vec<u32>,
    first_kept: usize,
}

impl Branch {
    /// Records the step that the machine has just taken.
    pub fn add(&mut self, run: &mut Run, clause: ClauseId) {
        let (code, Frame { base, pc }) = (&run.compiler.code, run.machine.current_frame());
        let Some(source) = code.clause(clause).source else { return };
        let first_kept = run.machine.kept.len();
        let slots = &code.body(&code.sites[&(pc - 1)]).variables;
        let values: Vec<_> = slots.values().map(|&slot| run.machine.operand_in(base, Operand::slot(slot))).collect();
        run.machine.kept.extend(values);
        let parent = self.parent(run, base);
        let depth = parent.map_or(0, |parent| self.0[parent].depth + 1);
        self.0.push(Use {
            source,
            parent,
            depth,
            caller: run.machine.link(base).caller,
            variables: slots.keys().copied().collect(),
            first_kept,
        });
    }

    /// The newest use that is still at work: one whose frame this is by a tail call, or else that of a frame below.
    fn parent(&self, run: &Run, mut base: usize) -> Option<usize> {
        let mut is_in_body = false;
        loop {
            let link = run.machine.link(base);
            if is_in_body || link.is_taken_over {
                let mut active = std::iter::successors(self.0.len().checked_sub(1), |&index| self.0[index].parent);
                return active.find(|&index| self.0[index].caller == link.caller);
            }
            let (caller, code) = (link.caller?, &run.compiler.code);
            let site = code.sites.get(&link.site_of(caller)).filter(|site| !matches!(site.place, Place::Head));
            (base, is_in_body) =
                (caller.base, site.is_some_and(|site| code.clause(code.body(site).clause).source.is_some()));
        }
    }

    /// Forgets the uses that backtracking is about to undo.
    pub fn cut_back(&mut self, run: &mut Run, length: usize) {
        if let Some(first_undone) = self.0.get(length) {
            run.machine.kept.truncate(first_undone.first_kept);
            self.0.truncate(length);
        }
    }

    pub fn steps(&self, mut renderer: Renderer) -> Vec<ProofStep> {
        let step = |used: &Use| {
            let values = renderer.machine.kept[used.first_kept..].iter().copied();
            let scope = Scope {
                tree: renderer.program.tree(&used.source),
                variables: used.variables.iter().copied().zip(values).collect(),
            };
            renderer.refill();
            renderer.working_out = WorkingOut::Arithmetic;
            let instance = renderer.source(&scope, used.source.definition.node);
            ProofStep { depth: used.depth, assertion: used.source.assertion, instance: renderer.print(instance) }
        };
        self.0.iter().map(step).collect()
    }
}
