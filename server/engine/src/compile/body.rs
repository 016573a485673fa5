//! Compiles what a clause does once it is chosen.

use rustc_hash::FxHashMap;
use tablog_analysis::core::Builder;
use tablog_analysis::{Arithmetic, Condition, Definition, Effect};

use super::dispatch::Situation;
use super::formula::Targets;
use super::guard::Guards;
use super::head::Head;
use super::writer::{Next, Writer};
use super::{Compiler, TooMuchCode, front};
use crate::code::{Body, ClauseId, FIRST_ARGUMENT, Mode, Origin, Pc, Point, STUCK_ARITHMETIC, Site, Slot};
use crate::instruction::{Calculation, Instruction, Need, Operand, Operation, Tail};

/// How switches have come to a clause.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub situation: &'a Situation,
    pub guards: &'a Guards,
    /// Where backtracking goes on with the later clauses.
    pub alternative: Option<Pc>,
    pub needs_attempt: bool,
}

/// Without an entry, the body is for `Select`. Returns where it starts.
pub(super) fn compile(
    compiler: &mut Compiler,
    id: ClauseId,
    head: &Head,
    entry: Option<Entry>,
) -> Result<Pc, TooMuchCode> {
    let (source, origin) = (compiler.code.clause(id).source, compiler.code.procedure_of(id).origin.clone());
    let (statement, definition) = match &origin {
        &Origin::Arithmetic(operation) => return Ok(arithmetic(compiler, id, operation)),
        Origin::Table { name, .. } => {
            let is_absence = compiler.is_absence(name, compiler.code.procedure_of(id).mode);
            return Ok(front::compile(compiler, id, is_absence));
        }
        Origin::Local { statement, .. } | Origin::Goal(statement) => (statement.clone(), None),
        Origin::Listing(listing) => (listing.statement.clone(), None),
        Origin::BuiltIn(_) => (Builder::new(&compiler.program).goal(), None),
        Origin::Defined(_) => {
            let clause = compiler.program.core_clause(&source.expect("a defined procedure's clauses have a source"));
            (clause.statement, Some(clause.definition))
        }
    };
    let mut writer = Writer::new(compiler, &statement, id, head.next_slot);
    if entry.is_some() {
        writer.emit(Instruction::Reserve(0));
    }
    match (definition, origin) {
        (Some(definition), _) => writer.definition(head, definition, entry),
        (None, Origin::Local { node, variables, .. }) => {
            writer.variables = variables.into_iter().zip(FIRST_ARGUMENT..).collect();
            writer.return_term(node);
        }
        (None, Origin::BuiltIn(built_in)) => writer.built_in(built_in),
        (None, Origin::Listing(listing)) => writer.listing(&listing),
        (None, _) => writer.goal(),
    }
    let (start, frame_size) = writer.finish(definition)?;
    if entry.is_none() {
        compiler.code.clauses[id as usize].frame_size = frame_size;
    }
    Ok(start)
}

fn arithmetic(compiler: &mut Compiler, clause: ClauseId, operation: Arithmetic) -> Pc {
    let (a, b, to) = (Operand::slot(FIRST_ARGUMENT), Operand::slot(FIRST_ARGUMENT + 1), FIRST_ARGUMENT + 2);
    let need = if compiler.code.clause(clause).procedure < STUCK_ARITHMETIC { Need::Now } else { Need::Again };
    compiler.allow_frame(to + 1);
    let start = compiler.append(vec![
        Instruction::Reserve(to + 1),
        Calculation { operation, need, to, a, b }.into(),
        Instruction::Return(Operand::slot(to)),
    ]);
    let code = &mut compiler.code;
    let site = Site::plain(code.bodies.len(), Point::Head);
    code.sites.insert(start + 1, site);
    let (variables, values) = (FxHashMap::default(), FxHashMap::default());
    code.bodies.push(Body { clause, statement: None, definition: None, variables, values, sorts: Vec::new() });
    start
}

impl Writer<'_> {
    fn definition(&mut self, head: &Head, definition: Definition, entry: Option<Entry>) {
        let conditions: Vec<Condition> = definition.conditions(self.tree).collect();
        self.variables = head.variables.clone();
        self.is_choosing_equation = self.mode == Mode::Evaluate;
        let mark = match entry {
            Some(entry) => self.match_known(head, definition, &entry),
            None => {
                let (is_equation, is_plain) = (
                    self.mode == Mode::Evaluate,
                    conditions.is_empty() && head.equalities.is_empty() && self.statement.sorts.is_empty(),
                );
                let mark = self.match_selected(head, definition, is_equation && !is_plain);
                let clause = &mut self.compiler.code.clauses[self.clause as usize];
                (clause.mark, clause.is_plain_equation) = (mark, is_equation && is_plain);
                mark
            }
        };
        self.find_sorts();
        self.emit_at(Point::Start, Instruction::Step { clause: self.clause, frame_size: 0 });

        self.part = Tail::Condition;
        self.check_sorts(true);
        for (position, &condition) in conditions.iter().enumerate() {
            match definition.effect {
                Effect::Holds(truth) if position + 1 == conditions.len() && self.sorts.is_empty() => {
                    return self.condition(definition, condition, Next::Return(truth));
                }
                Effect::Holds(_) | Effect::Rewrites { .. } | Effect::Equals(_) => {
                    self.then(|writer, next| writer.condition(definition, condition, next))
                }
            }
        }
        self.check_sorts(false);
        (self.part, self.is_choosing_equation) = (Tail::Conclusion, false);
        if let Some(mark) = mark {
            if self.tree.takes_value_from_conditions(definition) {
                self.emit(Operation::GuessAgain(mark).into());
            }
            self.emit(Instruction::CommitEquation(mark));
        }
        self.conclude(definition.effect);
    }

    fn condition(&mut self, definition: Definition, condition: Condition, next: Next) {
        let tree = self.tree;
        // `p(x, y) ∨ p(y, x).` proves `p(a, a)` outright.
        if let (true, Some((atom, sign))) = (condition.is_alternative, tree.literal(condition.node))
            && definition.effect == Effect::Holds(sign)
            && tree.kind(atom) == tree.kind(definition.head)
            && tree.children(atom).len() == tree.children(definition.head).len()
        {
            let (a, b) = (self.build_arguments_as_list(atom), self.build_arguments_as_list(definition.head));
            let to = self.label_of(next);
            self.emit(Instruction::IfIdentical { a, b, to });
        }
        self.formula(condition.node, Targets::only(condition.wanted, next));
    }

    fn conclude(&mut self, effect: Effect) {
        match effect {
            Effect::Holds(truth) => self.go(Next::Return(truth)),
            Effect::Equals(term) => self.return_term(term),
            Effect::Rewrites { to, negated } => {
                let next = |truth: bool| if self.mode.accepts(truth) { Next::Return(truth) } else { Next::Fail };
                self.formula(to, Targets { on_true: next(true), on_false: next(false) }.swapped_if(negated));
            }
        }
    }

    /// A goal's arguments are its variables.
    fn goal(&mut self) {
        let (root, names) = (self.tree.root(), self.tree.variables());
        self.variables = (0..names.len() as u32).zip(FIRST_ARGUMENT..).collect();
        (0..names.len() as Slot).for_each(|index| self.fresh.insert(FIRST_ARGUMENT + index));
        if self.mode == Mode::Refute {
            let mark = self.begin_attempt(None);
            self.then(|writer, next| writer.formula(root, Targets::only(false, next)));
            return self.emit(Instruction::Refuted(mark));
        }
        self.find_sorts();
        self.then(|writer, next| writer.formula(root, Targets::only(true, next)));
        self.check_sorts(false);
        self.emit_at(Point::End, Instruction::Finish);
        self.emit(Instruction::Answer);
    }
}
