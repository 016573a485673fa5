//! The values for which an entailed goal holds: one answer if there is one, and else as few as will do.

use rustc_hash::FxHashSet;

use crate::ground::Instance;
use crate::proof::minimal::{shrink, switched};
use crate::reasoner::Reasoner;
use crate::rule::Source;
use crate::task::{Budget, Spent};
use crate::terms::TermId;

/// Where the whole has a limit.
const STEPS_TO_NARROW: u64 = 10_000_000;

/// The goal's variables with their values. Any value will do for one that is left out.
pub type Bindings = Vec<(String, String)>;

/// Sorted by variable.
type Values = [(u32, TermId)];

/// Drops instances of the goal's negation, while the rest stays contradictory.
pub(super) async fn narrow(instances: &mut Vec<&Instance>, budget: &Budget) {
    if instances.iter().all(|instance| instance.values.is_empty()) {
        return;
    }
    let allowance = || budget.extra(if budget.limits.steps.is_some() { STEPS_TO_NARROW } else { u64::MAX });
    match single_answer(instances, &allowance()).await {
        Ok(Some(answer)) => instances.retain(|instance| is_part_of(&instance.values, &answer)),
        _ => _ = shrink(instances, |_, instance| values_of(instance), &allowance()).await,
    }
}

fn values_of(instance: &Instance) -> Option<&Values> {
    (instance.source == Source::Goal).then_some(&instance.values)
}

/// An answer must make the goal true in each model, so each model that is found narrows the search.
async fn single_answer(instances: &[&Instance], budget: &Budget) -> Result<Option<Vec<(u32, TermId)>>, Spent> {
    let groups: Vec<Option<&Values>> = instances.iter().map(|instance| values_of(instance)).collect();
    let (mut sat, switches) = switched(instances, groups, budget).await?;
    let of_goal: Vec<&Instance> = instances.iter().copied().filter(|it| it.source == Source::Goal).collect();
    let (mut todo, mut seen) = (vec![Vec::new()], FxHashSet::default());
    while let Some(answer) = todo.pop() {
        budget.spend(of_goal.len()).await?;
        let on: Vec<_> = switches.iter().filter(|(values, _)| is_part_of(values, &answer)).map(|(_, it)| *it).collect();
        if !sat.is_satisfiable(&on, budget).await? {
            return Ok(Some(answer));
        }
        let met = of_goal.iter().rev().filter(|instance| !instance.literals.iter().any(|&it| sat.holds(it)));
        todo.extend(met.filter_map(|it| merged(&answer, &it.values)).filter(|wider| seen.insert(wider.clone())));
    }
    Ok(None)
}

fn is_part_of(part: &Values, whole: &Values) -> bool {
    part.iter().all(|value| whole.contains(value))
}

/// `None` if they give a variable two values.
fn merged(a: &Values, b: &Values) -> Option<Vec<(u32, TermId)>> {
    let mut all = [a, b].concat();
    all.sort_unstable();
    all.dedup();
    all.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(all)
}

impl Reasoner {
    pub(super) fn answers(&self, instances: &[&Instance]) -> Vec<Bindings> {
        let mut answers: Vec<Vec<(u32, TermId)>> = Vec::new();
        for values in instances.iter().filter_map(|instance| values_of(instance)) {
            match answers.iter_mut().find_map(|answer| Some((merged(answer, values)?, answer))) {
                Some((wider, answer)) => *answer = wider,
                None => answers.push(values.to_vec()),
            }
        }
        answers.sort_unstable();
        let mut shown: Vec<Bindings> = answers.iter().map(|answer| self.bindings(answer)).collect();
        let mut seen = FxHashSet::default();
        shown.retain(|bindings| seen.insert(bindings.clone()));
        shown
    }

    pub(crate) fn bindings(&self, values: &Values) -> Bindings {
        let named =
            values.iter().filter_map(|(variable, value)| Some((self.goal_variables.get(variable)?.as_ref()?, *value)));
        named.map(|(name, value)| (name.to_string(), self.show_term(value))).collect()
    }
}
