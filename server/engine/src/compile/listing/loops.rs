//! Compiles the loop over the values that a conjunct lists.

use tablog_analysis::core::listing::{Conjunction, Limit, Source};
use tablog_analysis::core::{Formula, Primitive};
use tablog_analysis::{NodeId, Test};

use crate::cell::{Cell, Header};
use crate::code::listing::{Aim, Element, Gap, Job, Listing, Loop};
use crate::code::{BuiltIn, Mode, Slot};
use crate::compile::formula::{BuiltTest, Targets};
use crate::compile::writer::{Label, Next, Writer};
use crate::instruction::{Comparison, FAIL, Instruction, Need, Operand, Operation, Request};

impl Writer<'_> {
    /// Builds what the loop goes through, and calls it. `whole` is the conjunction with the source still in it.
    pub(super) fn begin_loop(
        &mut self,
        listing: &Listing,
        whole: &Conjunction,
        source: Source,
        listed: Vec<u32>,
        rest: Conjunction,
    ) {
        let (cursor, no_candidates) = (self.spare_variable(), self.new_label());
        let cursors = match &source {
            &Source::Integers(lower, upper) => self.build_limits(lower, upper).to_vec(),
            &Source::Elements { list, .. } => vec![self.build(list)],
            &Source::Match { term, .. } => {
                let term = self.build(term);
                vec![self.insert_all(&[term], None)]
            }
            &Source::Answers(atom) => {
                let (call, is_sorted) = (self.ground_call(atom, &listed, Mode::Prove), listing.aim != Aim::Refute);
                vec![self.define(|to| Operation::Ask(Request::Answers { call, to, is_sorted }).into())]
            }
            &Source::Candidates(atom) => {
                let call = self.ground_call(atom, &listed, Mode::Refute);
                vec![
                    self.define(|to| Operation::Ask(Request::Candidates { call, to, otherwise: no_candidates }).into()),
                ]
            }
            Source::Distinct(inner) => vec![self.distinct(listing, inner, &listed)],
        };
        let may_list_nothing = matches!(source, Source::Candidates(_));
        let job = Job::Loop(Loop { source, listed, rest, cursor });
        let procedure = self.listing_procedure(listing.binder, job, listing.aim.clone());
        let arguments = self.arguments_for(procedure, &(cursor..).zip(cursors).collect::<Vec<_>>());
        self.tail_call_of(procedure, arguments);
        if may_list_nothing {
            self.place(no_candidates);
            self.without_range(listing, whole);
        }
    }

    /// The first integer and the last.
    pub(super) fn build_limits(&mut self, lower: Limit, upper: Option<Limit>) -> [Operand; 2] {
        [(Some(lower), 1), (upper, -1)].map(|(limit, inward)| match limit {
            None => self.constant(Cell::ENDLESS),
            Some(Limit { node, is_included }) => {
                let limit = self.build(node);
                if is_included { limit } else { self.plus(limit, inward, Need::Maybe) }
            }
        })
    }

    /// The atom as a structure, with new variables for the listed ones. It waits until the rest has none.
    fn ground_call(&mut self, atom: NodeId, listed: &[u32], mode: Mode) -> Slot {
        let Formula::Atom(name) = self.tree.formula(atom) else { unreachable!("only an atom has answers") };
        let arguments = self.tree.children(atom);
        let inputs: Vec<Operand> = arguments.iter().flat_map(|&it| self.build_inputs(it, listed)).collect();
        inputs.iter().for_each(|&input| self.normalize_for_good(input));
        self.new_variables(listed);
        let procedure = self.compiler.searched_procedure(name, arguments.len(), mode);
        let (header, fields) =
            (Cell::header(Header::Constructor, procedure, arguments.len() as u32), self.build_arguments(atom));
        let call = self.slots(1);
        self.emit(Instruction::Build { to: call, header, fields });
        self.variables.retain(|variable, _| !listed.contains(variable));
        self.suspend(&inputs, (mode == Mode::Prove && self.mode == Mode::Prove).then_some(Operand::slot(call)));
        call
    }

    /// Builds the largest parts of a pattern that have none of these variables.
    fn build_inputs(&mut self, pattern: NodeId, listed: &[u32]) -> Vec<Operand> {
        if self.tree.variables_in(pattern).iter().any(|variable| listed.contains(variable)) {
            return self.tree.children(pattern).iter().flat_map(|&part| self.build_inputs(part, listed)).collect();
        }
        let input = self.build(pattern);
        self.built.insert(pattern, input);
        Vec::from_iter(input.as_slot().map(Operand::slot))
    }

    fn distinct(&mut self, listing: &Listing, conjunction: &Conjunction, listed: &[u32]) -> Operand {
        let job = Job::Start { conjunction: conjunction.clone(), is_instance: false };
        let aim = Aim::Collect { element: Element::Tuple(listed.to_vec()), then: None };
        let procedure = self.listing_procedure(listing.binder, job, aim);
        let arguments = self.arguments_for(procedure, &[]);
        let solutions = self.delay(procedure, arguments);
        let set = self.compiler.built_in(BuiltIn::Primitive(Primitive::Set), Mode::Evaluate);
        self.delay(set, vec![solutions])
    }

    /// One round of the loop.
    pub(super) fn list_values(&mut self, listing: &Listing, each: &Loop) {
        let (cursor, end) = (self.variable(each.cursor), self.new_label());
        let (next, values) = if let Source::Integers(..) = each.source {
            let high = self.variable(each.cursor + 1);
            self.evaluated(&[cursor, high], Gap::NoList, |otherwise| Instruction::Bounds {
                low: cursor,
                high,
                on_empty: end,
                otherwise,
            });
            (self.plus(cursor, 1, Need::Now), vec![cursor])
        } else {
            let first_field = self.slots(2);
            let gap = if let Source::Answers(_) = each.source { Gap::Answers } else { Gap::NoList };
            self.evaluated(&[cursor], gap, |otherwise| Instruction::Uncons {
                list: cursor,
                first_field,
                on_empty: end,
                otherwise,
            });
            let [element, tail] = [first_field, first_field + 1].map(Operand::slot);
            (tail, self.values_in(each, element, tail))
        };

        let own = self.procedure();
        let job = Job::Start { conjunction: each.rest.clone(), is_instance: true };
        let body = self.listing_procedure(listing.binder, job, listing.aim.before(own));
        let new: Vec<(u32, Operand)> = each.listed.iter().copied().zip(values).chain([(each.cursor, next)]).collect();
        let arguments = self.arguments_for(body, &new);
        if listing.aim == Aim::Refute {
            let later = self.arguments_for(own, &new);
            self.call_before((body, arguments), (own, later));
        } else {
            self.tail_call_of(body, arguments);
        }
        self.place(end);
        self.end_listing(listing);
    }

    /// Runs an instruction that looks at these terms, and if they do not suit it, evaluates them and runs it again.
    fn evaluated(&mut self, terms: &[Operand], gap: Gap, look: impl Fn(Label) -> Instruction) {
        let [unevaluated, again, unsuitable, done] = [(); 4].map(|()| self.new_label());
        self.emit(look(unevaluated));
        self.go(Next::Goto(done));
        self.place(unevaluated);
        self.for_good(terms, gap, Targets::only(true, Next::Goto(again)), |writer, ends| {
            terms.iter().for_each(|&term| writer.emit_whole(Instruction::Force(term)));
            writer.go(ends.on_true);
        });
        self.place(unsuitable);
        self.suspend(terms, None);
        self.undefined(gap);
        self.place(again);
        self.emit(look(unsuitable));
        self.place(done);
    }

    /// The values of the listed variables in one element. If it does not match, the loop goes on with the tail.
    fn values_in(&mut self, each: &Loop, element: Operand, tail: Operand) -> Vec<Operand> {
        let (Source::Elements { pattern, .. } | Source::Match { pattern, .. }) = each.source else {
            return self.parts_of_tuple(element, each.listed.len());
        };
        if self.tree.variable(pattern).is_some() {
            self.normalize_for_good(element);
            return vec![element];
        }
        let [matched, differs] = [(); 2].map(|()| self.new_label());
        let inputs = [self.build_inputs(pattern, &each.listed), vec![element]].concat();
        let first = self.slots(each.listed.len() as Slot);
        let targets = Targets { on_true: Next::Goto(matched), on_false: Next::Goto(differs) };
        self.shows_whole = true;
        self.for_good(&inputs, Gap::NoValue, targets, |writer, ends| {
            each.listed.iter().zip(first..).for_each(|(&variable, slot)| writer.new_variable(variable, slot));
            let comparison = Comparison::new(Test::Equal, writer.build(pattern), element);
            writer.test(BuiltTest { node: pattern, comparison }, ends, false);
        });
        self.shows_whole = false;
        self.place(differs);
        let arguments = self.arguments_for(self.procedure(), &[(each.cursor, tail)]);
        self.tail_call_of(self.procedure(), arguments);
        self.place(matched);
        (first..).take(each.listed.len()).map(Operand::slot).collect()
    }

    fn parts_of_tuple(&mut self, mut list: Operand, count: usize) -> Vec<Operand> {
        if count == 1 {
            return vec![list];
        }
        let part = |_| {
            let first_field = self.slots(2);
            self.emit(Instruction::Uncons { list, first_field, on_empty: FAIL, otherwise: FAIL });
            list = Operand::slot(first_field + 1);
            Operand::slot(first_field)
        };
        (0..count).map(part).collect()
    }
}
