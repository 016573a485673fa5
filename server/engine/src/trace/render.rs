//! Turns cells of the heap, and source formulas with their variables' cells put in, into forms.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tablog_analysis::core::{Formula, Node, Primitive, Statement, Term, Tree};
use tablog_analysis::{Arithmetic, NodeId, Program, Skeleton, Test};
use tablog_syntax::print::print;
use tablog_syntax::{Connective, Name};

use super::TraceOptions;
use super::form::{Form, FormId, Forms};
use super::names::Names;
use super::reduced::ShownRow;
use super::remainder::Rendered;
use crate::cell::{Cell, Header, Tag};
use crate::code::{BuiltIn, Code, Mode, Origin, Procedure, ProcedureId};
use crate::machine::Machine;
use crate::run::Run;
use crate::symbols::Symbols;

/// How far to look along a list that is cut, to see whether it ends in `[]`.
const MOST_SKIPPED_ELEMENTS: usize = 1_000;
/// A row is cut at so many bytes for each symbol that one part of it may have.
const BYTES_PER_SYMBOL: usize = 16;

pub(super) struct Renderer<'a> {
    pub code: &'a Code,
    pub machine: &'a mut Machine,
    pub goal: &'a Statement,
    pub output_names: &'a [SmolStr],
    pub forms: Forms,
    /// What each call that is being evaluated has become.
    pub in_progress: FxHashMap<Cell, FormId>,
    /// How many more symbols may be made. It also bounds the recursion.
    pub room: usize,
    pub working_out: WorkingOut,
    pub keeps_forms: bool,
    pub program: &'a Program,
    /// The variables of the quantifiers and comprehensions around the current part, the innermost last.
    pub bound: Vec<(u32, FormId)>,
    /// The names of the unbound variables so far, which a quantifier must not seem to bind.
    pub free_names: FxHashSet<SmolStr>,
    pub is_finding_names: bool,
    symbols: &'a mut Symbols,
    names: &'a mut Names,
    pub options: &'a TraceOptions,
}

/// Which ground tests are replaced by their truth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WorkingOut {
    Nothing,
    /// None, but arithmetic is worked out, and an `if` with a known test shows only its branch.
    Arithmetic,
    /// All, as nothing stands before them so far.
    Reached,
    /// Those that are true. A false one would hide all that the machine does before it gets there.
    Ahead,
    /// All, for as long as the test of an `if` is made.
    Everything,
}

/// A source formula's tree, and the cells of its variables.
pub(super) struct Scope<'a> {
    pub tree: &'a Tree,
    pub variables: FxHashMap<u32, Cell>,
}

impl<'a> Renderer<'a> {
    pub fn new(run: &'a mut Run, names: &'a mut Names, options: &'a TraceOptions) -> Renderer<'a> {
        Renderer {
            code: &run.compiler.code,
            machine: &mut run.machine,
            goal: &run.goal,
            output_names: &run.output_names,
            forms: Forms::default(),
            in_progress: FxHashMap::default(),
            room: options.row_size,
            working_out: WorkingOut::Reached,
            keeps_forms: false,
            program: &run.compiler.program,
            bound: Vec::new(),
            free_names: FxHashSet::default(),
            is_finding_names: false,
            symbols: &mut run.compiler.symbols,
            names,
            options,
        }
    }

    pub fn print(&mut self, form: FormId) -> String {
        print(&mut self.forms, form, self.options.row_size * BYTES_PER_SYMBOL).text
    }

    pub fn rendered(&mut self, goal: FormId) -> Rendered {
        let limit = self.options.row_size * BYTES_PER_SYMBOL;
        let shown = self.keeps_forms.then(|| ShownRow::new(&self.forms, goal, limit));
        Rendered { goal: self.print(goal), output: Vec::new(), has_equality: self.forms.has_equality(), shown }
    }

    pub fn name_of(&self, symbol: u32) -> &Name {
        self.symbols.name(symbol)
    }

    pub fn refill(&mut self) {
        self.room = self.options.row_size;
    }

    /// Returns false if there is no room for another symbol.
    pub fn take_room(&mut self) -> bool {
        self.room.checked_sub(1).map(|left| self.room = left).is_some()
    }

    pub fn term(&mut self, cell: Cell) -> FormId {
        let cell = self.machine.peek(cell);
        if let Some(&form) = self.in_progress.get(&cell) {
            return form;
        }
        if !self.take_room() {
            return self.forms.omission();
        }
        match cell.tag() {
            _ if self.machine.is_array(cell) => {
                let (all, end) = (self.machine.fields(cell), self.forms.add(Form::EmptyList));
                let (length, shown) = (all.len(), all[..all.len().min(self.options.list_length)].to_vec());
                let shown = self.terms(shown);
                let list = self.insert_all(shown, length, end);
                self.forms.call(Primitive::Array.spelling(), vec![list])
            }
            Tag::Small | Tag::Big => self.forms.integer(&self.machine.big_integers.value(cell)),
            Tag::Atom if cell == Cell::EMPTY_LIST => self.forms.add(Form::EmptyList),
            Tag::Atom => self.apply(&self.symbols.name(cell.address() as u32).clone(), Vec::new(), true),
            Tag::Insert => self.list(cell),
            Tag::Structure => {
                let arguments = self.terms(self.machine.fields(cell).to_vec());
                self.apply(&self.symbols.name(self.machine.header(cell).id()).clone(), arguments, true)
            }
            Tag::Reference => match self.machine.header(cell) {
                header if header.is_header(Header::Unbound) => self.variable(cell),
                header if header.is_header(Header::Blackhole) => self.forms.omission(),
                header => self.call(header.id(), self.machine.fields(cell).to_vec()),
            },
            Tag::Boundary | Tag::Header => self.forms.omission(),
        }
    }

    fn terms(&mut self, cells: Vec<Cell>) -> Vec<FormId> {
        cells.into_iter().map(|cell| self.term(cell)).collect()
    }

    /// For a resolved reference.
    pub fn is_named(&self, cell: Cell) -> bool {
        let header = self.machine.header(cell);
        !header.is_header(Header::Unbound)
            || self.names.passing.as_ref().is_some_and(|passing| passing.contains_key(&cell))
            || (!self.names.are_numbered && self.symbols.is_unique_variable(header.id()))
    }

    fn variable(&mut self, cell: Cell) -> FormId {
        let id = if self.names.are_numbered { Symbols::ANONYMOUS } else { self.machine.header(cell).id() };
        let is_named = self.symbols.is_unique_variable(id);
        let passing = self.names.passing.as_ref().and_then(|passing| passing.get(&cell));
        let known = passing.or_else(|| is_named.then(|| self.symbols.variable_name(id)));
        let name = known.cloned().unwrap_or_else(|| {
            let name = self.names.fresh(self.symbols.variable_name(id), self.program);
            match &mut self.names.passing {
                Some(passing) => _ = passing.insert(cell, name.clone()),
                None => self.machine.rename_variable(cell, self.symbols.unique_variable_id(name.clone())),
            }
            name
        });
        self.free_names.insert(name.clone());
        self.forms.add(Form::Unknown(name))
    }

    fn list(&mut self, mut rest: Cell) -> FormId {
        let (mut elements, mut length) = (Vec::new(), 0);
        while rest.is(Tag::Insert) && length < elements.len() + MOST_SKIPPED_ELEMENTS {
            if length == elements.len() && length < self.options.list_length && self.room > 0 {
                elements.push(self.term(self.machine.fields(rest)[0]));
            }
            rest = self.machine.peek(self.machine.fields(rest)[1]);
            length += 1;
        }
        let tail = if rest.is(Tag::Insert) { self.forms.add(Form::EmptyList) } else { self.term(rest) };
        self.insert_all(elements, length, tail)
    }

    /// `elements` are the first of `length`.
    pub fn insert_all(&mut self, mut elements: Vec<FormId>, length: usize, tail: FormId) -> FormId {
        if elements.len() < length {
            elements.push(self.forms.omission());
        }
        elements.into_iter().rev().fold(tail, |tail, head| self.forms.add(Form::Insert(head, tail)))
    }

    fn apply(&mut self, name: &Name, arguments: Vec<FormId>, is_constructor: bool) -> FormId {
        let operator = self.program.operators().for_arity(name, arguments.len());
        let name = self.goal.spelling(self.program, name).into();
        self.forms.add(Form::Apply { name, operator, arguments, is_constructor })
    }

    fn atom(&mut self, predicate: &Name, arguments: Vec<FormId>) -> FormId {
        self.note_open_formula();
        self.apply(predicate, arguments, false)
    }

    /// A procedure with these arguments, before any of its clauses is used.
    pub fn call(&mut self, procedure: ProcedureId, arguments: Vec<Cell>) -> FormId {
        // Its variables are another statement's.
        let outside = std::mem::take(&mut self.bound);
        let form = self.call_by_itself(self.code.procedure(procedure), arguments);
        self.bound = outside;
        form
    }

    fn call_by_itself(&mut self, procedure: &Procedure, arguments: Vec<Cell>) -> FormId {
        match &procedure.origin {
            Origin::Defined(name) | Origin::Table { name, .. } => {
                let arguments = self.terms(arguments);
                if procedure.mode != Mode::Evaluate {
                    self.note_open_formula();
                }
                self.apply(name, arguments, false)
            }
            Origin::Arithmetic(operation) => {
                let operands = [self.term(arguments[0]), self.term(arguments[1])];
                self.arithmetic(*operation, operands)
            }
            Origin::Local { statement, node, variables } => {
                let scope =
                    Scope { tree: &statement.tree, variables: variables.iter().copied().zip(arguments).collect() };
                self.source(&scope, *node)
            }
            &Origin::BuiltIn(built_in) => self.built_in(built_in, &arguments),
            Origin::Listing(listing) => self.listing(listing, arguments),
            Origin::Goal(statement) => {
                let scope = Scope { tree: &statement.tree, variables: (0..).zip(arguments).collect() };
                self.source(&scope, scope.tree.root())
            }
        }
    }

    fn built_in(&mut self, built_in: BuiltIn, arguments: &[Cell]) -> FormId {
        match built_in {
            BuiltIn::Range => self.range(arguments[0], arguments[1]),
            BuiltIn::Member => {
                let operands = [self.term(arguments[0]), self.term(arguments[1])];
                self.member(operands)
            }
            BuiltIn::Between => {
                let operands = [self.term(arguments[0]), self.range(arguments[1], arguments[2])];
                self.member(operands)
            }
            BuiltIn::Primitive(primitive) => {
                let arguments = self.terms(arguments.to_vec());
                self.primitive(primitive, arguments)
            }
            BuiltIn::MoreAnswers => self.forms.omission(),
        }
    }

    pub fn range(&mut self, low: Cell, high: Cell) -> FormId {
        let (low, high) = (self.term(low), (high != Cell::ENDLESS).then(|| self.term(high)));
        self.forms.add(Form::Range(low, high))
    }

    pub fn member(&mut self, operands: [FormId; 2]) -> FormId {
        self.note_open_formula();
        self.forms.add(Form::Member(true, operands))
    }

    fn primitive(&mut self, primitive: Primitive, arguments: Vec<FormId>) -> FormId {
        if primitive == Primitive::Set {
            self.forms.set(arguments[0])
        } else {
            self.forms.call(primitive.spelling(), arguments)
        }
    }

    pub fn arithmetic(&mut self, operation: Arithmetic, operands: [FormId; 2]) -> FormId {
        match self.working_out {
            WorkingOut::Nothing => self.forms.add(Form::Arithmetic(operation, operands)),
            _ => self.forms.arithmetic(operation, operands),
        }
    }

    pub fn note_open_formula(&mut self) {
        if self.working_out == WorkingOut::Reached {
            self.working_out = WorkingOut::Ahead;
        }
    }

    /// A test that stands with this sign. `is_decisive` says that its truth would hide an alternative before it.
    pub fn test(&mut self, test: Test, operands: [FormId; 2], sign: bool, is_decisive: bool) -> FormId {
        let value = self.forms.value_of_test(test, operands).filter(|&value| match self.working_out {
            WorkingOut::Nothing | WorkingOut::Arithmetic => false,
            WorkingOut::Ahead => value == sign && !is_decisive,
            WorkingOut::Reached | WorkingOut::Everything => true,
        });
        if value.is_none() {
            self.note_open_formula();
        }
        self.forms.add(value.map_or(Form::Test(test, operands), Form::Truth))
    }

    pub fn source(&mut self, scope: &Scope, node: NodeId) -> FormId {
        self.literal(scope, node, true, false)
    }

    /// `node`, negated unless `sign` is set.
    pub fn literal(&mut self, scope: &Scope, node: NodeId, sign: bool, is_decisive: bool) -> FormId {
        let children = scope.tree.children(node);
        let is_local = matches!(scope.tree.kind(node), Node::Term(Term::Local { .. }));
        if !is_local && !self.take_room() {
            return self.forms.omission();
        }
        let formula = match scope.tree.kind(node) {
            Node::Term(term) => return self.source_term(scope, node, term),
            Node::Formula(formula) => formula,
        };
        let form = match formula {
            Formula::Not => return self.literal(scope, children[0], !sign, is_decisive),
            Formula::Truth(truth) => self.forms.add(Form::Truth(*truth)),
            Formula::Atom(name) => {
                let arguments = self.sources(scope, children);
                self.atom(name, arguments)
            }
            Formula::Test(test) => {
                let operands = self.operands(scope, children);
                self.test(*test, operands, sign, is_decisive)
            }
            Formula::If => self.conditional(scope, node),
            Formula::Member => {
                let operands = self.operands(scope, children);
                self.member(operands)
            }
            Formula::Quantified(..) => self.as_written(scope, node),
            Formula::Connected(connective) => {
                let first = usize::from(*connective == Connective::ImpliedBy);
                let form = self.source(scope, children[first]);
                self.after_first(scope, node, first, form)
            }
        };
        self.forms.with_sign(sign, form)
    }

    fn source_term(&mut self, scope: &Scope, node: NodeId, term: &Term) -> FormId {
        let children = scope.tree.children(node);
        match term {
            Term::Range => {
                let limits = self.sources(scope, children);
                self.forms.add(Form::Range(limits[0], limits.get(1).copied()))
            }
            Term::Comprehension(_) => self.as_written(scope, node),
            Term::Primitive(primitive) => {
                let arguments = self.sources(scope, children);
                self.primitive(*primitive, arguments)
            }
            Term::Variable(variable) if self.bound.iter().any(|(other, _)| other == variable) => {
                self.bound_variable(*variable)
            }
            Term::Variable(variable) => match scope.variables.get(variable) {
                Some(&cell) => self.term(cell),
                None => self.forms.add(Form::Unknown(scope.tree.variables()[*variable as usize].clone())),
            },
            Term::Integer(value) => self.forms.integer(value),
            Term::List { has_tail } => self.source_list(scope, children, *has_tail),
            Term::Constructor(name) | Term::Call(name) => {
                let arguments = self.sources(scope, children);
                self.apply(name, arguments, matches!(term, Term::Constructor(_)))
            }
            Term::Arithmetic(operation) => {
                let operands = self.operands(scope, children);
                self.arithmetic(*operation, operands)
            }
            Term::If => self.conditional(scope, node),
            Term::Local { .. } => self.source(scope, children[0]),
        }
    }

    fn conditional(&mut self, scope: &Scope, node: NodeId) -> FormId {
        let outside = self.working_out;
        self.working_out = if outside == WorkingOut::Nothing { outside } else { WorkingOut::Everything };
        let test = self.source(scope, scope.tree.children(node)[0]);
        self.working_out = outside;
        self.after_first(scope, node, 0, test)
    }

    /// A connective or an `if`, whose part at `position` has become `part` and is the first that is left.
    pub fn after_first(&mut self, scope: &Scope, node: NodeId, position: usize, part: FormId) -> FormId {
        let children = scope.tree.children(node);
        if self.forms.truth(part).is_none() {
            self.note_open_formula();
        }
        match scope.tree.kind(node).connective() {
            Some(connective @ (Connective::And | Connective::Or)) => {
                let mut parts = vec![part];
                for &child in &children[position + 1..] {
                    let is_last_shown = self.room == 0;
                    parts.push(self.literal(scope, child, true, connective == Connective::Or));
                    if is_last_shown {
                        break;
                    }
                }
                self.forms.junction(connective, parts)
            }
            Some(Connective::Iff) => {
                let right = self.source(scope, children[1]);
                self.forms.equivalence(part, right)
            }
            Some(arrow) => {
                let consequent = self.literal(scope, children[1 - position], true, true);
                self.forms.implication(arrow, part, consequent)
            }
            None => match self.forms.truth(part) {
                Some(truth) => self.source(scope, children[if truth { 1 } else { 2 }]),
                None => {
                    let branches = self.sources(scope, &children[1..]);
                    self.forms.conditional([part, branches[0], branches[1]])
                }
            },
        }
    }

    fn sources(&mut self, scope: &Scope, nodes: &[NodeId]) -> Vec<FormId> {
        nodes.iter().map(|&node| self.source(scope, node)).collect()
    }

    fn operands(&mut self, scope: &Scope, nodes: &[NodeId]) -> [FormId; 2] {
        let operands = self.sources(scope, nodes);
        [operands[0], operands[operands.len() - 1]]
    }

    fn source_list(&mut self, scope: &Scope, children: &[NodeId], has_tail: bool) -> FormId {
        let (elements, tail) = children.split_at(children.len() - usize::from(has_tail));
        let shown = self.sources(scope, &elements[..elements.len().min(self.options.list_length)]);
        let tail = match tail {
            &[tail] => self.source(scope, tail),
            _ => self.forms.add(Form::EmptyList),
        };
        self.insert_all(shown, elements.len(), tail)
    }
}
