//! Ground clauses, and how a match becomes one.

use smallvec::SmallVec;

use super::matchers::Matcher;
use super::{Direction, Grounder, Reach};
use crate::interpreter::Truth;
use crate::rule::{Role, Source};
use crate::task::{Budget, Spent};
use crate::terms::{Arguments, Literal, TermId};

/// Symbols in an atom that the rules build. With shared subterms its size can double at each step.
const LARGEST_BUILT: u32 = 100_000;

pub(crate) struct Instance {
    pub source: Source,
    pub literals: Box<[Literal]>,
    /// For each literal.
    pub roles: SmallVec<[Role; 8]>,
    /// If not, a proof may not use it, and its last literal switches it off.
    pub is_certain: bool,
    /// Whether its rule's negative literals bind all its variables.
    pub is_restricted: bool,
    /// Whether it is true whatever values its witnesses have.
    pub is_general: bool,
    /// Whether it comes from a goal that is supposed to hold, or to fail for picked values.
    pub is_supposed: bool,
    /// The calls whose values it rests on.
    pub calls: Box<[TermId]>,
    /// For the goal, the values of its variables, by their numbers.
    pub values: Box<[(u32, TermId)]>,
}

impl Instance {
    pub fn new(source: Source, literals: Vec<Literal>) -> Instance {
        Instance {
            source,
            roles: literals.iter().map(|_| Role::default()).collect(),
            literals: literals.into(),
            is_certain: true,
            is_restricted: true,
            is_general: false,
            is_supposed: false,
            calls: Box::default(),
            values: Box::default(),
        }
    }

    pub fn heads(&self) -> impl Iterator<Item = Literal> {
        self.literals.iter().zip(&self.roles).filter_map(|(&literal, role)| role.is_head.then_some(literal))
    }
}

impl Grounder<'_> {
    pub(super) async fn instantiate(&mut self, matcher: &Matcher, budget: &Budget) -> Result<(), Spent> {
        let rule = &matcher.rule;
        let mut signed: Vec<(Literal, Role)> = Vec::with_capacity(rule.clause.literals.len());
        let mut is_doubtful = self.found.is_doubtful;
        let (mut has_closed_head, mut has_sure_head) = (false, false);
        for open in &rule.clause.literals {
            let arguments: Option<Arguments> = open.atom.arguments.iter().map(|it| self.build(it)).collect();
            let atom = arguments.map(|arguments| self.reasoner.terms.apply(open.atom.predicate, arguments));
            let is_too_large = |atom: &TermId| {
                self.reasoner.terms.contents(*atom).size > LARGEST_BUILT
                    && !open.atom.arguments.iter().all(|it| it.is_flat())
            };
            let Some(atom) = atom.filter(|atom| !is_too_large(atom)) else {
                self.ground.has_gaps = true;
                return Ok(());
            };
            let truth = self.mention(atom, budget).await?;
            is_doubtful |= matches!(truth, Some(Truth::Undefined | Truth::Unknown)) && !self.is_open_witness(atom);
            if open.role.is_head {
                has_closed_head |= truth.is_some();
                has_sure_head |= truth.is_none_or(|truth| truth == Truth::Known(open.is_positive));
            }
            signed.push((atom.with_sign(open.is_positive), open.role));
        }
        // The definitions of a closed predicate only say how to look for a proof, and may not overrule the outcome.
        is_doubtful |= has_closed_head && !has_sure_head;

        let Some(signed) = without_repeats(signed) else { return Ok(()) };
        for &(literal, _) in &signed {
            let is_false = self.mentioned[&literal.atom] == Some(Truth::Known(false));
            if (literal.is_positive || self.setup.reach != Reach::Needed) && !is_false {
                self.make_possible(literal.atom);
            }
        }
        let switch = is_doubtful.then(|| (self.doubt.with_sign(true), Role::default()));
        let (literals, roles): (Vec<Literal>, _) = signed.into_iter().chain(switch).unzip();
        let instance = Instance {
            source: rule.source,
            literals: literals.into(),
            roles,
            is_certain: !is_doubtful,
            is_restricted: matcher.is_restricted,
            is_general: rule.clause.conditions.is_empty()
                || !self.found.bound().any(|(_, value)| self.reasoner.terms.contents(value).has_witness),
            is_supposed: rule.is_supposed,
            calls: self.found.calls[..].into(),
            values: if rule.source == Source::Goal { self.goal_values() } else { Box::default() },
        };
        self.keep(instance, budget).await
    }

    pub(super) async fn keep(&mut self, instance: Instance, budget: &Budget) -> Result<(), Spent> {
        /// With the solver's copies.
        const BYTES_OF_A_LITERAL: usize = 32;
        let literals = instance.literals.len();
        self.bytes += 2 * size_of::<Instance>() + literals * BYTES_OF_A_LITERAL;
        self.ground.instances.push(instance);
        budget.hold(self.bytes)?;
        budget.spend(2 * (1 + literals)).await
    }

    fn goal_values(&self) -> Box<[(u32, TermId)]> {
        let free = &self.reasoner.goal_variables;
        let mut values: Vec<_> = self.found.bound().filter(|(variable, _)| free.contains_key(variable)).collect();
        values.sort_unstable();
        values.into()
    }

    /// Returns the truth of a closed atom.
    async fn mention(&mut self, atom: TermId, budget: &Budget) -> Result<Option<Truth>, Spent> {
        if let Some(&known) = self.mentioned.get(&atom) {
            return Ok(known);
        }
        let terms = &self.reasoner.terms;
        let (predicate, arguments) = (terms.head_id(atom), Arguments::from(terms.arguments(atom)));
        self.ground.has_gaps |= terms.contents(atom).has_call;
        arguments.iter().for_each(|&argument| self.notice(argument));
        if let Some(&asker) = self.matchers.askers.get(&predicate) {
            let question = self.reasoner.terms.apply(asker, arguments);
            self.make_possible(question);
        }
        let truth = if self.reasoner.is_closed(predicate) { Some(self.close(atom, budget).await?) } else { None };
        self.mentioned.insert(atom, truth);
        Ok(truth)
    }

    /// Adds what the interpreter says of a closed atom.
    async fn close(&mut self, atom: TermId, budget: &Budget) -> Result<Truth, Spent> {
        if self.matchers.facts.contains(&atom) && self.setup.direction == Direction::Forward {
            return Ok(Truth::Known(true));
        }
        let (terms, program) = (&self.reasoner.terms, &self.reasoner.program);
        let predicate = terms.head_id(atom);
        let is_broken =
            terms.signature(predicate).is_some_and(|(name, arity)| program.has_broken_definition(name, *arity));
        let is_derived = self.matchers.derived.contains(&predicate);
        let truth = if is_derived || is_broken || self.is_partial || terms.contents(atom).has_call {
            let skolem_constants = terms.arguments(atom).iter().filter(|&&it| terms.is_skolem_constant(it)).count();
            let has_sample = terms.arguments(atom).iter().any(|&it| self.domain.is_sample(it));
            self.ground.tells_skolem_constants_apart |= skolem_constants > 1;
            self.ground.has_gaps |= self.computes && (skolem_constants > 0 || has_sample);
            self.reasoner.truth(atom, budget).await?
        } else {
            Truth::Known(self.matchers.facts.contains(&atom))
        };
        let Truth::Known(sign) = truth else {
            self.ground.has_gaps |= truth == Truth::Unknown;
            return Ok(truth);
        };
        let is_certain = !self.is_open_witness(atom);
        let literals = [atom.with_sign(sign)].into_iter().chain((!is_certain).then(|| self.doubt.with_sign(true)));
        let is_general = !self.reasoner.terms.contents(atom).has_witness;
        self.keep(Instance { is_certain, is_general, ..Instance::new(Source::Closed, literals.collect()) }, budget)
            .await?;
        if sign || !is_certain {
            self.make_possible(atom);
        }
        Ok(if is_certain { truth } else { Truth::Undefined })
    }

    /// The interpreter takes a witness for a constant, though it may be a number or a list.
    fn is_open_witness(&self, atom: TermId) -> bool {
        let terms = &self.reasoner.terms;
        let is_nested = |it: &TermId| terms.contents(*it).has_witness && !terms.arguments(*it).is_empty();
        self.computes
            && terms.contents(atom).has_witness
            && (self.matchers.derived.contains(&terms.head_id(atom)) || terms.arguments(atom).iter().any(is_nested))
    }
}

/// Keeps the order. `None` if an atom is there with both signs.
fn without_repeats(signed: Vec<(Literal, Role)>) -> Option<Vec<(Literal, Role)>> {
    let mut order: Vec<usize> = (0..signed.len()).collect();
    order.sort_by_key(|&index| signed[index].0.atom);
    let mut kept: Vec<Option<(Literal, Role)>> = vec![None; signed.len()];
    for same in order.chunk_by(|&a, &b| signed[a].0.atom == signed[b].0.atom) {
        let (literal, mut role) = signed[same[0]];
        for (other, other_role) in same.iter().map(|&index| signed[index]) {
            if other != literal {
                return None;
            }
            role.is_head |= other_role.is_head;
            role.is_alternative |= other_role.is_alternative;
        }
        kept[same[0]] = Some((literal, role));
    }
    Some(kept.into_iter().flatten().collect())
}
