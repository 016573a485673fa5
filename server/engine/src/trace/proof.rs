//! The proof as a tree: the uses of definitions on the current branch, each under the one that needed it.

use rustc_hash::FxHashMap;
use tablog_analysis::core::Statement;
use tablog_analysis::{StatementId, Test};

use super::Inference;
use super::form::{Form, FormId};
use super::render::{Renderer, Scope, WorkingOut};
use crate::code::{ClauseId, Mode, Origin, Point};
use crate::instruction::Operand;
use crate::machine::{Frame, Machine};
use crate::run::Run;
use crate::trace::{Arc, Cell};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProofStep {
    /// 0 for what the goal itself needed.
    pub depth: usize,
    pub assertion: StatementId,
    /// The literal, equivalence or equation that was used, with its variables' final values.
    pub instance: String,
    /// For [`Inference::Table`] and [`Inference::ClosedWorld`], the assertion is only the first that defines the name.
    pub rule: Inference,
}

#[derive(Clone, Default)]
pub(super) struct Branch(Vec<Use>);

#[derive(Clone)]
struct Use {
    clause: ClauseId,
    rule: Inference,
    parent: Option<usize>,
    depth: usize,
    /// Where its frame returns to, which no other active frame does.
    caller: Option<Frame>,
    /// The machine keeps their values from `first_kept` on. For a table it keeps the arguments and the result.
    variables: Vec<u32>,
    first_kept: usize,
}

impl Branch {
    /// Records the step that the machine has just taken.
    pub fn add(&mut self, run: &mut Run, clause: ClauseId, rule: Inference) {
        let (code, Frame { base, pc }) = (&run.compiler.code, run.machine.current_frame());
        let (site, first_kept) = (&code.sites[&(pc - 1)], run.machine.observer.kept.len());
        let slots = &code.body(site).variables;
        let kept: Vec<Operand> = match site.point {
            Point::LookedUp(result) => {
                code.procedure_of(clause).argument_slots().map(Operand::slot).chain([result]).collect()
            }
            _ => slots.values().copied().map(Operand::slot).collect(),
        };
        let values: Vec<_> = kept.into_iter().map(|operand| run.machine.operand_in(base, operand)).collect();
        run.machine.observer.kept.extend(values);
        let parent = self.parent(run, base);
        // An instance is no step of the proof, so what it needs stands in its place.
        let below = |parent: &Use| parent.depth + usize::from(parent.rule != Inference::Instance);
        let depth = parent.map_or(0, |parent| below(&self.0[parent]));
        self.0.push(Use {
            clause,
            rule,
            parent,
            depth,
            caller: run.machine.link(base).caller,
            variables: slots.keys().copied().collect(),
            first_kept,
        });
    }

    fn parent(&self, run: &Run, base: usize) -> Option<usize> {
        let caller = enclosing_caller(run, base)?;
        let mut active = std::iter::successors(self.0.len().checked_sub(1), |&index| self.0[index].parent);
        active.find(|&index| self.0[index].caller == caller)
    }

    /// Forgets the uses that backtracking is about to undo.
    pub fn cut_back(&mut self, run: &mut Run, length: usize) {
        if let Some(first_undone) = self.0.get(length) {
            run.machine.observer.kept.truncate(first_undone.first_kept);
            self.0.truncate(length);
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn equation(&self, index: usize, run: &Run, most_nodes: usize) -> Option<Arc<Statement>> {
        let used = self.0.get(index).filter(|used| used.rule == Inference::Equality)?;
        let clause = run.compiler.program.core_clause(&run.compiler.code.clause(used.clause).source?);
        run.instance(&clause.statement, &[clause.definition.node], &used.cells(&run.machine), most_nodes)
    }

    /// A closed predicate with no assertion at all has no step to show.
    pub fn steps(&self, mut renderer: Renderer) -> Vec<ProofStep> {
        let step = |used: &Use| {
            renderer.refill();
            renderer.working_out = WorkingOut::Arithmetic;
            let (assertion, instance) = used.of_assertion(&mut renderer).or_else(|| used.of_table(&mut renderer))?;
            Some(ProofStep { depth: used.depth, assertion, instance: renderer.print(instance), rule: used.rule })
        };
        self.0.iter().filter_map(step).collect()
    }
}

/// Where the use returns to that has needed the frame at `base`: one whose frame this is by a tail call, or else that of a
/// frame below. `None` if the goal itself has needed it.
pub(super) fn enclosing_caller(run: &Run, mut base: usize) -> Option<Option<Frame>> {
    let mut is_in_body = false;
    loop {
        let link = run.machine.link(base);
        if is_in_body || link.is_taken_over {
            return Some(link.caller);
        }
        let (caller, code) = (link.caller?, &run.compiler.code);
        let site = code.sites.get(&link.site_of(caller)).filter(|site| !matches!(site.point, Point::Head));
        (base, is_in_body) =
            (caller.base, site.is_some_and(|site| code.clause(code.body(site).clause).source.is_some()));
    }
}

impl Use {
    fn cells(&self, machine: &Machine) -> FxHashMap<u32, Cell> {
        self.variables.iter().copied().zip(machine.observer.kept[self.first_kept..].iter().copied()).collect()
    }

    fn of_assertion(&self, renderer: &mut Renderer) -> Option<(StatementId, FormId)> {
        let source = renderer.code.clause(self.clause).source?;
        let clause = renderer.program.core_clause(&source);
        let scope = Scope { tree: &clause.statement.tree, variables: self.cells(renderer.machine) };
        Some((source.assertion, renderer.source(&scope, clause.definition.node)))
    }

    fn of_table(&self, renderer: &mut Renderer) -> Option<(StatementId, FormId)> {
        let id = renderer.code.clause(self.clause).procedure;
        let procedure = renderer.code.procedure(id);
        let Origin::Table { name, .. } = &procedure.origin else { return None };
        let assertion = renderer.program.clauses(name, procedure.arity).first()?.assertion;
        let kept = renderer.machine.observer.kept[self.first_kept..][..=procedure.arity].to_vec();
        let call = renderer.call(id, kept[..procedure.arity].to_vec());
        if procedure.mode != Mode::Evaluate {
            return Some((assertion, renderer.forms.with_sign(procedure.mode == Mode::Prove, call)));
        }
        let value = renderer.term(kept[procedure.arity]);
        Some((assertion, renderer.forms.add(Form::Test(Test::Equal, [call, value]))))
    }
}
