//! Reads the goal that remains from the machine's frames.
//!
//! Each frame is somewhere in a clause. From the newest frame down, its remaining conditions move to the front of the
//! goal, and what its clause concludes takes the place of the call in the frame below.

use rustc_hash::FxHashMap;
use tablog_analysis::core::{Formula, Node, Term};
use tablog_analysis::{Condition, Effect, NodeId, Skeleton, Test};
use tablog_syntax::Connective;

use super::form::{Form, FormId};
use super::reduced::ShownRow;
use super::render::{Renderer, Scope, WorkingOut};
use crate::cell::Cell;
use crate::code::{Body, Mode, Origin, Pc, Point, ProcedureId, Site};
use crate::instruction::Operand;
use crate::machine::Waiting;

pub(super) struct Rendered {
    pub goal: String,
    pub output: Vec<(String, String)>,
    pub has_equality: bool,
    pub shown: Option<ShownRow>,
}

/// What a frame has come to.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub form: FormId,
    pub mode: Mode,
    /// Whether the frame runs its caller's last condition, so that the caller's own literal is settled.
    pub is_condition: bool,
}

impl Renderer<'_> {
    /// Row 0, which is as written.
    pub fn goal(mut self, variables: &[Cell], refute: bool) -> Rendered {
        (self.working_out, self.keeps_forms) = (WorkingOut::Nothing, true);
        let scope = Scope { tree: &self.goal.tree, variables: (0..).zip(variables.iter().copied()).collect() };
        let goal = self.literal(&scope, scope.tree.root(), !refute, false);
        self.rendered(goal)
    }

    /// Row 0 of a tabled answer's derivation, for a machine that is about to search this procedure.
    pub fn opened_call(mut self, procedure: ProcedureId) -> Rendered {
        let (base, value) = (self.machine.current_frame().base, self.machine.outputs.last().copied());
        let goal = match (self.code.procedure(procedure).mode, value) {
            (Mode::Evaluate, Some(call)) => self.term(call),
            (mode, _) => {
                let atom = self.call_in_frame(procedure, base);
                self.forms.with_sign(mode == Mode::Prove, atom)
            }
        };
        self.keeps_forms = true;
        self.rendered(goal)
    }

    /// The row of the step that the machine has just taken.
    pub fn remainder(mut self) -> Rendered {
        let mut conditions = Vec::new();
        let newest = self.machine.current_frame();
        let mut next = Some((newest.base, newest.pc - 1));
        let mut above: Option<Outcome> = None;
        let mut innermost_left = None;
        for _ in 0..self.options.most_frames {
            let Some((base, pc)) = next else { break };
            self.refill();
            let link = self.machine.link(base);
            let outcome = self.frame(base, pc, above, &mut conditions);
            above = outcome.map(|(form, mode)| Outcome { form, mode, is_condition: link.is_condition });
            innermost_left = above.or(innermost_left);
            // A formula that has waited and is woken belongs to no part of the frame below.
            if let (Some(_), Some(Outcome { form, mode: mode @ (Mode::Prove | Mode::Refute), .. })) = (link.call, above)
            {
                conditions.push(self.forms.with_sign(mode == Mode::Prove, form));
            }
            self.in_progress.extend(link.call.zip(above).map(|(call, outcome)| (call, outcome.form)));
            next = link.caller.map(|caller| (caller.base, link.site_of(caller)));
        }

        let form = innermost_left.map_or_else(|| self.forms.omission(), |outcome| outcome.form);
        conditions.push(match next {
            None => self.forms.with_sign(innermost_left.is_none_or(|outcome| outcome.mode != Mode::Refute), form),
            // The outer frames are too many to show.
            Some(_) if self.forms.truth(form).is_some() => self.forms.omission(),
            Some(_) => self.forms.call("…", vec![form]),
        });
        self.refill();
        let mut parts = self.waiting_tests();
        parts.extend(self.machine.is_doubtful().then(|| self.forms.add(Form::Unknown("undefined".into()))));
        parts.extend(conditions);
        let goal = self.forms.junction(Connective::And, parts);
        let rendered = self.rendered(goal);
        Rendered { has_equality: next.is_some() || rendered.has_equality, output: self.output(), ..rendered }
    }

    /// The named variables of the clause that has just been matched, with their values.
    pub fn clause_variables(&mut self) -> Vec<(String, String)> {
        let frame = self.machine.current_frame();
        let body = self.code.body(&self.code.sites[&(frame.pc - 1)]);
        let names = body.statement.iter().flat_map(|statement| (0..).zip(statement.tree.variables()));
        let mut variables = Vec::new();
        for (variable, name) in names.filter(|(_, name)| *name != "_") {
            if let Some(&slot) = body.variables.get(&variable) {
                self.refill();
                let value = self.term(self.machine.operand_in(frame.base, Operand::slot(slot)));
                variables.push((name.to_string(), self.print(value)));
            }
        }
        variables
    }

    pub fn printed_waiting_tests(&mut self) -> Vec<String> {
        self.refill();
        self.waiting_tests().into_iter().map(|test| self.print(test)).collect()
    }

    fn waiting_tests(&mut self) -> Vec<FormId> {
        let mut tests = Vec::new();
        let all = self.machine.waiting_tests(false);
        for &waiting in all.iter().take(self.room) {
            let (form, sign) = match waiting {
                Waiting::Call { procedure, record } => {
                    tests.extend(self.waiting_call(procedure, record, &all));
                    continue;
                }
                Waiting::Test { test, wanted, a, b } => {
                    let operands = [self.term(a), self.term(b)];
                    (self.forms.add(Form::Test(test, operands)), wanted)
                }
                Waiting::Absent(atom) => (self.term(atom), false),
                Waiting::Arithmetic(term) => {
                    let (shown, term) = (self.forms.next_id(), self.term(term));
                    // The rest of the row has it too.
                    if term < shown {
                        continue;
                    }
                    let blank = self.forms.add(Form::Unknown("_".into()));
                    (self.forms.add(Form::Test(Test::Equal, [blank, term])), true)
                }
            };
            tests.push(self.forms.with_sign(sign, form));
        }
        tests
    }

    fn output(&mut self) -> Vec<(String, String)> {
        let mut output = Vec::new();
        for (name, cell) in self.output_names.iter().zip(self.machine.outputs.clone()) {
            let value = self.term(cell);
            if *self.forms.get(value) != Form::Unknown(name.clone()) {
                output.push((name.to_string(), self.print(value)));
            }
        }
        output
    }

    /// `None` for a frame of the agenda, which belongs to the test in the frame below.
    fn frame(
        &mut self,
        base: usize,
        pc: Pc,
        above: Option<Outcome>,
        conditions: &mut Vec<FormId>,
    ) -> Option<(FormId, Mode)> {
        let code = self.code;
        let site = code.sites.get(&pc);
        let procedure =
            site.map(|site| code.clause(code.body(site).clause).procedure).or_else(|| code.entered_at(pc))?;
        let form = match site {
            None | Some(Site { point: Point::Head | Point::Table | Point::Whole, .. }) => {
                self.call_in_frame(procedure, base)
            }
            Some(&Site { point: Point::LookedUp(result), .. }) => match code.procedure(procedure).mode {
                Mode::Evaluate => self.term(self.machine.operand_in(base, result)),
                mode => self.forms.add(Form::Truth(mode == Mode::Prove)),
            },
            Some(site) => match &code.procedure(procedure).origin {
                Origin::Listing(listing) => {
                    self.listing_frame(listing, Frame { base, body: code.body(site), site }, above, conditions)
                }
                _ => self.clause(base, site, above, conditions),
            },
        };
        Some((form, code.procedure(procedure).mode))
    }

    pub fn call_in_frame(&mut self, procedure: ProcedureId, base: usize) -> FormId {
        self.call(procedure, self.arguments_in_frame(procedure, base))
    }

    pub fn arguments_in_frame(&self, procedure: ProcedureId, base: usize) -> Vec<Cell> {
        let slots = self.code.procedure(procedure).argument_slots();
        slots.map(|slot| self.machine.operand_in(base, Operand::slot(slot))).collect()
    }

    pub fn variables_in_frame(&self, base: usize, body: &Body) -> FxHashMap<u32, Cell> {
        let cell = |slot: u32| self.machine.operand_in(base, Operand::slot(slot));
        body.variables.iter().map(|(&variable, &slot)| (variable, cell(slot))).collect()
    }

    fn clause(&mut self, base: usize, site: &Site, above: Option<Outcome>, hoisted: &mut Vec<FormId>) -> FormId {
        let code = self.code;
        let body = code.body(site);
        let Some(statement) = &body.statement else { return self.forms.omission() };
        let scope = Scope { tree: &statement.tree, variables: self.variables_in_frame(base, body) };
        let definition = body.definition;
        let conditions: Vec<Condition> =
            definition.iter().flat_map(|definition| definition.conditions(scope.tree)).collect();
        let effect = match (definition, &code.procedure_of(body.clause).origin) {
            (Some(definition), _) => definition.effect,
            (None, Origin::Local { node, .. }) => Effect::Equals(*node),
            (None, _) if matches!(site.point, Point::End | Point::Sort { .. }) => Effect::Holds(true),
            (None, _) => Effect::Rewrites { to: scope.tree.root(), negated: false },
        };
        let conclusion = match effect {
            Effect::Holds(_) => None,
            Effect::Rewrites { to, negated } => Some((to, !negated)),
            Effect::Equals(term) => Some((term, true)),
        };

        let mut later = &conditions[..];
        if let (Point::Sort { is_early, .. }, Some(Outcome { form, mode, .. })) = (site.point, above) {
            hoisted.push(self.forms.with_sign(mode == Mode::Prove, form));
            later = if is_early { later } else { &[] };
        }
        hoisted.extend(self.sorts_left(&scope, base, body, site.point, true));
        if let Some((node, form)) = self.at_site(&scope, base, site, above, hoisted) {
            let position = conditions.iter().position(|condition| scope.tree.contains(condition.node, node));
            let inside =
                position.map(|position| (conditions[position].node, conditions[position].wanted)).or(conclusion);
            let (root, sign) = inside.unwrap_or((node, true));
            let form = self.climb(&scope, Frame { base, body, site }, (node, form), root, hoisted);
            let form = self.forms.with_sign(sign, form);
            let Some(position) = position else {
                // A goal's sorts come after all of it.
                let mut parts = vec![form];
                if definition.is_none() {
                    parts.extend(self.sorts_left(&scope, base, body, site.point, false));
                }
                return if parts.len() == 1 { form } else { self.forms.junction(Connective::And, parts) };
            };
            hoisted.push(form);
            later = &conditions[position + 1..];
        }
        for condition in later.iter().take(self.room + 1) {
            hoisted.push(self.literal(&scope, condition.node, condition.wanted, false));
        }
        hoisted.extend(self.sorts_left(&scope, base, body, site.point, false));
        match conclusion {
            Some((node, sign)) => self.literal(&scope, node, sign, false),
            None => self.forms.add(Form::Truth(effect == Effect::Holds(true))),
        }
    }

    /// The sorts that a frame has still to prove: the ones before its other conditions, or else the ones after them.
    fn sorts_left(&mut self, scope: &Scope, base: usize, body: &Body, point: Point, early: bool) -> Vec<FormId> {
        let first = match point {
            Point::Sort { index, is_early } if is_early == early => index + 1,
            Point::Start | Point::Sort { is_early: true, .. } => 0,
            _ if early => return Vec::new(),
            _ => 0,
        };
        let mut forms = Vec::new();
        for sort in &body.sorts[first..] {
            if (self.machine.operand_in(base, sort.is_early) == Cell::TRUE) == early {
                forms.push(self.source(scope, sort.condition));
            }
        }
        forms
    }

    /// The node that the frame waits at, and what it has become.
    pub fn at_site(
        &mut self,
        scope: &Scope,
        base: usize,
        site: &Site,
        above: Option<Outcome>,
        hoisted: &mut Vec<FormId>,
    ) -> Option<(NodeId, FormId)> {
        Some(match site.point {
            Point::Head | Point::Start | Point::End | Point::Sort { .. } | Point::Table | Point::LookedUp(_) => {
                return None;
            }
            Point::Whole | Point::Before(..) => return None,
            Point::Variable(node) => (node, self.source(scope, node)),
            Point::Test(node, a, b) => {
                let Formula::Test(test) = *scope.tree.formula(node) else { return None };
                let operands = [a, b].map(|operand| self.term(self.machine.operand_in(base, operand)));
                let is_negated = scope.tree.parent(node).is_some_and(|parent| scope.tree.kind(parent).is_negation());
                (node, self.test(test, operands, !is_negated, false))
            }
            Point::Call(node, wanted) => {
                // After tail calls, the frame above may be refuting where this one proves, or the reverse.
                let Outcome { form, mode, is_condition } = above?;
                if !is_condition {
                    return Some((node, self.forms.with_sign(mode == wanted, form)));
                }
                hoisted.push(self.forms.with_sign(mode == Mode::Prove, form));
                (node, self.forms.add(Form::Truth(wanted == Mode::Prove)))
            }
        })
    }

    /// What is left of `root`, given what is left of a node inside it. The parts that the machine has passed are gone.
    pub fn climb(
        &mut self,
        scope: &Scope,
        frame: Frame,
        (node, mut form): (NodeId, FormId),
        root: NodeId,
        hoisted: &mut Vec<FormId>,
    ) -> FormId {
        let tree = scope.tree;

        for (parent, position) in tree.path_up(node).take_while(|&(parent, _)| parent <= root) {
            let children = tree.children(parent);
            let mut truth = frame.site.truths.iter().find(|(node, _)| *node == parent).map(|&(_, truth)| truth);
            form = match (tree.kind(parent), position) {
                (Node::Formula(Formula::Not), _) => self.forms.not(form),
                (Node::Term(Term::Arithmetic(operation)), 0) => {
                    let right = children.get(1).map_or(form, |&right| self.source(scope, right));
                    self.arithmetic(*operation, [form, right])
                }
                (Node::Term(Term::Arithmetic(operation)), _) => {
                    let left = self.term(self.machine.operand_in(frame.base, frame.body.values[&children[0]]));
                    self.arithmetic(*operation, [left, form])
                }
                (Node::Formula(Formula::Connected(Connective::Iff)), 1) => {
                    self.forms.with_sign(truth.take() != Some(false), form)
                }
                (Node::Formula(Formula::Connected(Connective::Implies)), 1)
                | (Node::Formula(Formula::Connected(Connective::ImpliedBy)), 0) => form,
                (Node::Term(Term::If) | Node::Formula(Formula::If), 1..) | (Node::Term(Term::Local { .. }), _) => form,
                _ => self.after_first(scope, parent, position, form),
            };
            // With a part left undecided, the rest is no longer the same formula, but a condition for its truth.
            if let Some(truth) = truth {
                hoisted.push(self.forms.with_sign(truth, form));
                form = self.forms.add(Form::Truth(truth));
            }
        }
        form
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub base: usize,
    pub body: &'a Body,
    pub site: &'a Site,
}
