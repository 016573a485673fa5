//! One run of the machine on a goal: compiles what it asks for, collects its garbage and keeps it within its limits.

use std::sync::Arc;

use smol_str::SmolStr;
use tablog_analysis::Program;
use tablog_analysis::core::{Primitive, Statement};

use crate::cell::Cell;
use crate::code::listing::Gap;
use crate::code::{ClauseId, Mode, Origin, ProcedureId, Slot};
use crate::compile::{Compiler, TooMuchCode};
use crate::instruction::{FAIL, Request};
use crate::limits::MAX_MEMORY_BYTES;
use crate::liveness::Liveness;
use crate::machine::{Exit, Failure, Machine, Texts};
use crate::tables::{Opened, TableId, Tables, Turn};
use crate::{Limit, Limits};

/// What may be allocated between collections when little is live. It fits a processor's cache.
const LEAST_ROOM_BYTES: usize = 1 << 19;
/// Otherwise this many times what is live, and the larger factor for as long as that takes little memory.
const ROOM_FACTOR: usize = 2;
const AMPLE_ROOM_FACTOR: usize = 8;
const MOST_AMPLE_ROOM_BYTES: usize = 32 << 20;

#[derive(Clone)]
pub(crate) struct Run {
    pub compiler: Compiler,
    /// The goal's own, but for the moments in which another works on a table.
    pub machine: Machine,
    pub tables: Tables,
    pub liveness: Liveness,
    pub goal: Arc<Statement>,
    procedure: ProcedureId,
    /// The names that all the goal's variables start with.
    pub variable_names: Vec<u32>,
    pub output_names: Vec<SmolStr>,
    pub limits: Limits,
    /// Steps, failures and other work, in units of about a step.
    pub work: u64,
    /// Memory that the run's owner holds for it.
    pub other_bytes: usize,
    /// That of the goal's machine, while another runs.
    pub waiting_bytes: usize,
    /// The true answer that the goal's machine took from a table last.
    pub last_answer: Option<(TableId, u32)>,
    /// Whether its last use of a table found something undefined.
    pub met_undefined: bool,
    pub opened: Option<Opened>,
}

/// Where [`Run::advance`] has stopped. The machine is as that event left it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Used(ClauseId),
    Failed,
    Paused,
    /// It needs a table's next answer, or else needs the table complete. [`Run::advance`] sees to that itself.
    Blocked {
        table: TableId,
        wants_answer: bool,
    },
    /// A loop was noticed late. [`Run::advance`] has started over, to cut it where it begins.
    Looped,
    /// The call in the current frame is undefined. If it is a function's, the branch has failed.
    Undefined(ProcedureId, Gap),
    Success,
    Exhausted,
    Stopped(Limit),
}

impl Run {
    pub fn new(program: Arc<Program>, goal: &Arc<Statement>, mode: Mode, mut limits: Limits) -> Run {
        limits.memory_bytes = limits.memory_bytes.min(usize::try_from(MAX_MEMORY_BYTES).unwrap_or(usize::MAX));
        let mut compiler = Compiler::new(program);
        let names = goal.tree.variables();
        let mut run = Run {
            procedure: compiler.add_procedure(Origin::Goal(goal.clone()), names.len(), mode),
            variable_names: names.iter().map(|name| compiler.symbols.variable_id(name)).collect(),
            output_names: goal.shown_variables().into_iter().map(|it| names[it as usize].clone()).collect(),
            compiler,
            machine: Machine::new(),
            tables: Tables::default(),
            liveness: Liveness::default(),
            goal: goal.clone(),
            limits,
            work: 0,
            other_bytes: 0,
            waiting_bytes: 0,
            last_answer: None,
            met_undefined: false,
            opened: None,
        };
        run.start();
        run
    }

    /// The run that refutes `∃` of this one's goal, if that has variables.
    pub fn of_existential_closure(&self) -> Option<Run> {
        let closure = self.goal.existential_closure(&self.compiler.program)?;
        Some(Run::new(self.compiler.program.clone(), &closure, Mode::Refute, self.limits))
    }

    fn start(&mut self) {
        let Run { machine, compiler: Compiler { code, .. }, .. } = self;
        let variables: Vec<Cell> = self.variable_names.iter().map(|&name| machine.new_variable(name)).collect();
        if code.procedure(self.procedure).mode == Mode::Prove {
            machine.outputs = self.goal.shown_variables().into_iter().map(|it| variables[it as usize]).collect();
        }
        machine.start_at(code, code.procedure(self.procedure).entry, &variables);
        self.machine.plan_collection(self.room_for(0));
    }

    fn start_over(&mut self) {
        let keeps_premises = std::mem::take(&mut self.tables).keeps_premises;
        (self.machine, self.tables.keeps_premises) = (self.machine.after_loop(), keeps_premises);
        self.start();
    }

    pub fn steps(&self) -> u64 {
        self.machine.steps().min(self.limits.steps.unwrap_or(u64::MAX))
    }

    /// Does about `fuel` steps and failures. With a fuel of 1, it stops at each that the goal's own machine makes.
    pub fn advance(&mut self, fuel: u64) -> Event {
        let event = match self.advance_machine(fuel, None) {
            Event::Blocked { table, .. } => self.work_on_table(table),
            event => event,
        };
        match event {
            // An opened answer's tables must stay.
            Event::Looped if self.opened.is_some() => return Event::Paused,
            Event::Looped => self.start_over(),
            Event::Success if self.machine.is_doubtful() => self.machine.failure = Failure::Undefined,
            Event::Success if self.misses_opened_answer() => {}
            _ => return event,
        }
        if event == Event::Success { Event::Failed } else { event }
    }

    /// Without a turn, the machine is the goal's own.
    pub fn advance_machine(&mut self, fuel: u64, turn: Option<&mut Turn>) -> Event {
        let before = self.work;
        let event = self.advance_within_limits(fuel, turn);
        // What is evaluated before it is needed must not stop the run.
        let is_over = self.machine.charge_speculation(self.work - before) || matches!(event, Event::Stopped(_));
        if is_over && event != Event::Looped && self.machine.give_up_speculation() { Event::Paused } else { event }
    }

    fn advance_within_limits(&mut self, fuel: u64, turn: Option<&mut Turn>) -> Event {
        if self.machine.pc == FAIL && !self.machine.recover() {
            return Event::Exhausted;
        }
        if let Err(limit) = self.make_room() {
            return Event::Stopped(limit);
        }
        self.machine.schedule_loop_check();
        let steps_left = self.most_steps().saturating_sub(self.machine.steps());
        let fuel = fuel.min(steps_left.saturating_add(1)) as i64;
        self.machine.set_fuel(fuel);
        let event = self.execute(turn);
        self.work += (fuel - self.machine.fuel()) as u64;
        if self.machine.steps() > self.most_steps() { Event::Stopped(Limit::Steps) } else { event }
    }

    fn most_steps(&mut self) -> u64 {
        self.machine.allowing_for_speculation(self.limits.steps.unwrap_or(u64::MAX))
    }

    fn execute(&mut self, mut turn: Option<&mut Turn>) -> Event {
        loop {
            return match self.compile_and_execute() {
                Ok(Exit::Table(operation, procedure)) => {
                    match self.use_table(operation, procedure, turn.as_deref_mut()) {
                        Some(event) => event,
                        None => continue,
                    }
                }
                Ok(Exit::Ask(Request::Compute { .. })) => Event::Stopped(Limit::Memory),
                Ok(Exit::Ask(request)) => match self.list(request, turn.as_deref_mut()) {
                    Some(event) => event,
                    None => continue,
                },
                Ok(Exit::Looped) => self.note_loop(),
                Ok(Exit::Used(clause)) => Event::Used(clause),
                Ok(Exit::Failed) => Event::Failed,
                Ok(Exit::Computed) => Event::Paused,
                Ok(Exit::Success) => Event::Success,
                Ok(Exit::Exhausted) => Event::Exhausted,
                Ok(Exit::IntegerTooLarge) => Event::Stopped(Limit::IntegerSize),
                Ok(Exit::NeedsCode | Exit::NeedsBody(_) | Exit::EndNegation { .. }) => {
                    unreachable!("these are seen to at once")
                }
                Err(TooMuchCode) => Event::Stopped(Limit::CodeSize),
            };
        }
    }

    /// Runs the machine until it needs anything but code, or a primitive whose value is too large.
    pub fn compile_and_execute(&mut self) -> Result<Exit, TooMuchCode> {
        loop {
            let compiled = match self.machine.execute(&self.compiler.code) {
                Exit::NeedsCode => self.compiler.compile_stub(self.machine.pc),
                Exit::NeedsBody(clause) => self.compiler.compile_body(clause),
                Exit::Ask(Request::Compute { primitive, procedure, to }) if self.compute(primitive, procedure, to) => {
                    continue;
                }
                exit => return Ok(exit),
            };
            self.compiler.code.verify();
            self.machine.grow_stack(&self.compiler.code);
            compiled?;
        }
    }

    /// Returns false if the value would not fit.
    fn compute(&mut self, primitive: Primitive, procedure: ProcedureId, to: Slot) -> bool {
        let free_bytes = self.limits.memory_bytes.saturating_sub(self.bytes());
        let Compiler { symbols, program, .. } = &mut self.compiler;
        let mut texts = Texts { symbols, program, goal: &self.goal, free_bytes };
        self.machine.compute_primitive((primitive, procedure), to, &mut texts).is_ok()
    }

    fn note_loop(&mut self) -> Event {
        if let Failure::Loop { looping, .. } = self.machine.failure {
            self.compiler.code.procedures[looping as usize].has_looped = true;
        }
        if self.machine.note_loop(&self.compiler.code) { Event::Failed } else { Event::Looped }
    }

    /// Lets a run that a limit has stopped take a few more steps.
    pub fn lift_limits(&mut self) {
        const EXTRA_BYTES: usize = 1 << 20;
        self.limits.steps = None;
        self.limits.memory_bytes = self.bytes() + EXTRA_BYTES;
        self.machine.plan_collection(EXTRA_BYTES);
    }

    pub fn bytes(&self) -> usize {
        self.machine.bytes()
            + self.tables.bytes()
            + self.waiting_bytes
            + self.other_bytes
            + self.compiler.symbols.made_bytes()
    }

    fn make_room(&mut self) -> Result<(), Limit> {
        if !self.machine.wants_collection() && self.bytes() < self.limits.memory_bytes {
            return Ok(());
        }
        self.machine.collect(&self.compiler.code, &mut self.liveness);
        self.machine.plan_collection(self.room_for(self.machine.bytes()));
        // With less than this free, the run would do little but collect.
        let usable = self.limits.memory_bytes / 8 * 7;
        if self.bytes() > usable { Err(Limit::Memory) } else { Ok(()) }
    }

    /// What a machine with so many live bytes may allocate until its next collection.
    pub fn room_for(&self, live: usize) -> usize {
        let ample = (live * AMPLE_ROOM_FACTOR).clamp(LEAST_ROOM_BYTES, MOST_AMPLE_ROOM_BYTES);
        let room = if self.limits.collects_always { 0 } else { ample.max(live * ROOM_FACTOR) };
        room.min(self.limits.memory_bytes.saturating_sub(self.bytes()))
    }
}
