//! Shows a quantifier or a comprehension as it is written, and later as what is left of it.
//!
//! When `∀x: person(x) → young(x)` has come to Bob, its frames read `young(Bob) ∧ ∀x ∈ [Cid, Dee]: young(x)`.

use smol_str::{SmolStr, format_smolstr};
use tablog_analysis::NodeId;
use tablog_analysis::Test;
use tablog_analysis::core::listing::{Conjunct, Conjunction, Source};
use tablog_analysis::core::{Formula, Node, Tree};
use tablog_syntax::{Collection, Connective, Quantifier};

use super::form::{Form, FormId};
use super::remainder::{Frame, Outcome};
use super::render::{Renderer, Scope, WorkingOut};
use crate::cell::{Cell, Tag};
use crate::code::listing::{Aim, Element, Job, Listing, Loop};
use crate::code::{Mode, Point};

/// A conjunct, and the variable that it is the range of, if it can stand in the quantifier's binder.
type Part = (FormId, Option<u32>);

fn quantifier_of(tree: &Tree, binder: NodeId) -> Option<Quantifier> {
    if let Node::Formula(Formula::Quantified(quantifier, _)) = tree.kind(binder) { Some(*quantifier) } else { None }
}

impl Renderer<'_> {
    pub fn as_written(&mut self, scope: &Scope, binder: NodeId) -> FormId {
        let mut conjunction = Conjunction::of(scope.tree, binder);
        conjunction.conjuncts.retain(|conjunct| !conjunct.is_sort(scope.tree));
        self.binding(scope, binder, &conjunction.unlisted, |this| {
            let parts = this.parts(scope, binder, &conjunction.conjuncts);
            match quantifier_of(scope.tree, binder) {
                Some(quantifier) => this.quantified(quantifier, &conjunction.unlisted, &parts),
                None => {
                    let element = this.source(scope, scope.tree.children(binder)[0]);
                    this.comprehension(element, &parts)
                }
            }
        })
    }

    /// The procedure's call: what it proves, or the list that it makes.
    pub fn listing(&mut self, listing: &Listing, arguments: Vec<Cell>) -> FormId {
        let (tree, binder) = (&listing.statement.tree, listing.binder);
        let scope = Scope { tree, variables: listing.variables.iter().copied().zip(arguments).collect() };
        if !self.take_room() {
            return self.forms.omission();
        }
        let is_universal = quantifier_of(tree, binder) == Some(Quantifier::All);
        match &listing.job {
            Job::Witness => {
                let written = self.as_written(&scope, binder);
                self.forms.with_sign(!is_universal, written)
            }
            Job::Start { conjunction, .. } if *conjunction == Conjunction::of(tree, binder) => {
                let written = self.as_written(&scope, binder);
                self.forms.with_sign(is_universal || listing.aim != Aim::Refute, written)
            }
            Job::Start { conjunction, .. } | Job::Arbitrary(conjunction) => {
                let parts = |this: &mut Self| this.parts(&scope, binder, &conjunction.conjuncts);
                self.left_of(listing, &scope, &conjunction.unlisted, parts)
            }
            Job::Loop(each) => self.rest_of_loop(listing, &scope, each),
            &Job::Both(first, second) => {
                let sides = [first, second].map(|side| self.call_in_scope(&scope, side));
                self.forms.junction(Connective::And, sides.into())
            }
        }
    }

    /// The same for a frame that has begun.
    pub fn listing_frame(
        &mut self,
        listing: &Listing,
        frame: Frame,
        above: Option<Outcome>,
        hoisted: &mut Vec<FormId>,
    ) -> FormId {
        let (tree, binder, Frame { base, body, site }) = (&listing.statement.tree, listing.binder, frame);
        if let Point::Before(procedure, arguments) = site.point {
            let first = above.map(|Outcome { form, mode, .. }| self.forms.with_sign(mode == Mode::Prove, form));
            let arguments = self.code.operands(arguments).iter().map(|&it| self.machine.operand_in(base, it)).collect();
            let parts = first.into_iter().chain([self.call(procedure, arguments)]).collect();
            return self.forms.junction(Connective::And, parts);
        }

        let scope = Scope { tree, variables: self.variables_in_frame(base, body) };
        let (conjuncts, unlisted) = match &listing.job {
            Job::Start { conjunction, .. } => (conjunction.conjuncts.clone(), &conjunction.unlisted[..]),
            Job::Arbitrary(conjunction) => (conjunction.conjuncts.clone(), &[][..]),
            Job::Witness | Job::Loop(_) | Job::Both(..) => (Conjunction::of(tree, binder).conjuncts, &[][..]),
        };
        let mut parts = |this: &mut Self| {
            let current = this.at_site(&scope, base, site, above, hoisted);
            let place = current.and_then(|(node, _)| conjuncts.iter().position(|it| tree.contains(it.node, node)));
            let Some((current, place)) = current.zip(place) else { return this.parts(&scope, binder, &conjuncts) };
            let form = this.climb(&scope, frame, current, conjuncts[place].node, hoisted);
            let first = (this.forms.with_sign(conjuncts[place].sign, form), None);
            [vec![first], this.parts(&scope, binder, &conjuncts[place + 1..])].concat()
        };
        if listing.job == Job::Witness {
            let parts = parts(self);
            return self.all(&parts);
        }
        self.left_of(listing, &scope, unlisted, parts)
    }

    /// The values of the variables of a frame that has found a witness.
    pub fn witness(&mut self, listing: &Listing, frame: Frame) -> Vec<(String, String)> {
        let (tree, cells) = (&listing.statement.tree, self.variables_in_frame(frame.base, frame.body));
        let value = |variable: u32| {
            let value = self.term(cells[&variable]);
            (tree.variables()[variable as usize].to_string(), self.print(value))
        };
        Conjunction::of(tree, listing.binder).unlisted.into_iter().map(value).collect()
    }

    fn rest_of_loop(&mut self, listing: &Listing, scope: &Scope, each: &Loop) -> FormId {
        let cursor = self.machine.peek(scope.variables[&each.cursor]);
        let last =
            matches!(each.source, Source::Integers(..)).then(|| self.machine.peek(scope.variables[&(each.cursor + 1)]));
        let is_past = |last: Cell| Cell::are_small(cursor, last) && cursor.as_small() > last.as_small();
        if last.map_or(cursor == Cell::EMPTY_LIST, is_past) {
            let (is_refutation, then) = (listing.aim == Aim::Refute, self.after_listing(listing, scope));
            return if is_refutation { self.forms.add(Form::Truth(true)) } else { then };
        }
        let list = match (last, &each.source) {
            (Some(last), _) => self.range(cursor, last),
            (None, Source::Match { .. }) if cursor.is(Tag::Insert) => self.term(self.machine.fields(cursor)[0]),
            (None, _) => self.term(cursor),
        };
        self.left_of(listing, scope, &[&each.listed[..], &each.rest.unlisted].concat(), |this| {
            let (element, variable) = match each.source {
                Source::Elements { pattern, .. } | Source::Match { pattern, .. } => {
                    (this.source(scope, pattern), scope.tree.variable(pattern))
                }
                _ => (this.tuple(scope, &each.listed), Some(each.listed[0]).filter(|_| each.listed.len() == 1)),
            };
            let source = match each.source {
                Source::Match { .. } => (this.forms.add(Form::Test(Test::Equal, [element, list])), None),
                _ => (this.member([element, list]), variable),
            };
            [vec![source], this.parts(scope, listing.binder, &each.rest.conjuncts)].concat()
        })
    }

    /// What a procedure has left to do, with these variables still to list.
    fn left_of(
        &mut self,
        listing: &Listing,
        scope: &Scope,
        unlisted: &[u32],
        parts: impl FnOnce(&mut Self) -> Vec<Part>,
    ) -> FormId {
        let form = self.binding(scope, listing.binder, unlisted, |this| {
            let parts = parts(this);
            match &listing.aim {
                Aim::Refute => {
                    let quantifier = quantifier_of(scope.tree, listing.binder).unwrap_or(Quantifier::Some);
                    let form = this.quantified(quantifier, unlisted, &parts);
                    this.forms.with_sign(quantifier == Quantifier::All, form)
                }
                Aim::Collect { element, .. } => {
                    let element = match element {
                        Element::Term(node) => this.source(scope, *node),
                        Element::Tuple(variables) => this.tuple(scope, variables),
                    };
                    if parts.is_empty() && unlisted.is_empty() { element } else { this.comprehension(element, &parts) }
                }
            }
        });
        if listing.aim == Aim::Refute {
            return form;
        }
        let then = self.after_listing(listing, scope);
        match &listing.job {
            Job::Start { conjunction, .. } if conjunction.conjuncts.is_empty() && unlisted.is_empty() => {
                self.forms.add(Form::Insert(form, then))
            }
            _ => self.forms.joined(form, then),
        }
    }

    /// The list that follows the procedure's own.
    fn after_listing(&mut self, listing: &Listing, scope: &Scope) -> FormId {
        match listing.aim {
            Aim::Collect { then: Some(then), .. } => self.call_in_scope(scope, then),
            Aim::Collect { then: None, .. } | Aim::Refute => self.forms.add(Form::EmptyList),
        }
    }

    /// For a listing whose variables the scope has.
    fn call_in_scope(&mut self, scope: &Scope, procedure: u32) -> FormId {
        let arguments =
            self.code.procedure(procedure).listed_variables().iter().map(|it| scope.variables[it]).collect();
        self.call(procedure, arguments)
    }

    /// Renders with names for these variables. No test is worked out in there, as it may not be made.
    fn binding(
        &mut self,
        scope: &Scope,
        binder: NodeId,
        variables: &[u32],
        render: impl FnOnce(&mut Self) -> FormId,
    ) -> FormId {
        self.note_open_formula();
        let (outside, working_out, room) = (self.bound.len(), self.working_out, self.room);
        if working_out != WorkingOut::Nothing {
            self.working_out = WorkingOut::Arithmetic;
        }
        // The names of the variables in the values must be known first. That is not done again for a binder inside a value.
        if !variables.is_empty() && !std::mem::replace(&mut self.is_finding_names, true) {
            let inputs = scope
                .tree
                .variables_in(binder)
                .into_iter()
                .filter(|it| self.bound.iter().all(|(other, _)| other != it));
            let cells: Vec<Cell> = inputs.filter_map(|variable| scope.variables.get(&variable).copied()).collect();
            cells.into_iter().for_each(|cell| _ = self.term(cell));
            (self.is_finding_names, self.room) = (false, room);
        }
        let is_quantifier = quantifier_of(scope.tree, binder).is_some();
        for (&variable, number) in variables.iter().zip(1..) {
            let mut name: SmolStr = scope.tree.variables()[variable as usize].clone();
            if name == "_" && is_quantifier {
                name = format_smolstr!("_{number}");
            }
            while name != "_" && self.free_names.contains(&name) {
                name = format_smolstr!("{name}'");
            }
            self.bound.push((variable, self.forms.add(Form::Unknown(name))));
        }
        let form = render(self);
        self.bound.truncate(outside);
        self.working_out = working_out;
        form
    }

    pub fn bound_variable(&mut self, variable: u32) -> FormId {
        let bound = self.bound.iter().rfind(|(other, _)| *other == variable);
        bound.map(|&(_, form)| form).unwrap_or_else(|| self.forms.omission())
    }

    fn tuple(&mut self, scope: &Scope, variables: &[u32]) -> FormId {
        let value = |variable: &u32| match scope.variables.get(variable) {
            Some(&cell) if self.bound.iter().all(|(other, _)| other != variable) => self.term(cell),
            _ => self.bound_variable(*variable),
        };
        match variables.iter().map(value).collect::<Vec<_>>() {
            only if only.len() == 1 => only[0],
            values => {
                let end = self.forms.add(Form::EmptyList);
                self.insert_all(values, variables.len(), end)
            }
        }
    }

    fn parts(&mut self, scope: &Scope, binder: NodeId, conjuncts: &[Conjunct]) -> Vec<Part> {
        let (tree, most) = (scope.tree, self.room + 1);
        let ranges = tree.written_and_sorts(binder).0.split_last().map_or(&[][..], |(_, ranges)| ranges);
        let part = |&Conjunct { node, sign }: &Conjunct| {
            let variable = ranges.contains(&node).then(|| tree.variable(tree.children(node)[0])).flatten();
            (self.literal(scope, node, sign, false), variable)
        };
        conjuncts.iter().take(most).map(part).collect()
    }

    fn all(&mut self, parts: &[Part]) -> FormId {
        self.forms.junction(Connective::And, parts.iter().map(|&(form, _)| form).collect())
    }

    fn comprehension(&mut self, element: FormId, parts: &[Part]) -> FormId {
        let condition = self.all(parts);
        self.forms.add(Form::Comprehension(Collection::List, [element, condition]))
    }

    /// `∃` of the parts, or `∀` of their negation.
    fn quantified(&mut self, quantifier: Quantifier, variables: &[u32], parts: &[Part]) -> FormId {
        // A name before one with a range would seem to have that range too.
        let ranged = variables.iter().zip(parts).take_while(|(variable, part)| part.1 == Some(**variable)).count();
        let mut all: Vec<FormId> = parts[..ranged].iter().map(|&(range, _)| range).collect();
        all.extend(variables[ranged..].iter().map(|&variable| self.bound_variable(variable)));
        let formula = match (quantifier, &parts[ranged..]) {
            (Quantifier::Some, conjuncts) => self.all(conjuncts),
            (Quantifier::All, []) => self.forms.add(Form::Truth(false)),
            (Quantifier::All, [conditions @ .., (last, _)]) => {
                let (antecedent, consequent) = (self.all(conditions), self.forms.not(*last));
                self.forms.implication(Connective::Implies, antecedent, consequent)
            }
        };
        all.push(formula);
        if variables.is_empty() { formula } else { self.forms.add(Form::Quantified(quantifier, all)) }
    }
}
