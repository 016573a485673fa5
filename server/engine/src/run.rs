//! One run of the machine on a goal: compiles what it asks for, collects its garbage and keeps it within its limits.

use std::sync::Arc;

use tablog_analysis::{Goal, Program};

use crate::cell::Cell;
use crate::code::{ClauseId, Mode, Origin, tree_of};
use crate::compile::{Compiler, TooMuchCode};
use crate::instruction::FAIL;
use crate::limits::MAX_MEMORY_BYTES;
use crate::liveness::Liveness;
use crate::machine::{Exit, Machine};
use crate::{Limit, Limits};

/// What may be allocated between collections when little is live. It fits a processor's cache.
const LEAST_ROOM_BYTES: usize = 1 << 19;
/// Otherwise this many times what is live, and the larger factor for as long as that takes little memory.
const ROOM_FACTOR: usize = 2;
const AMPLE_ROOM_FACTOR: usize = 8;
const MOST_AMPLE_ROOM_BYTES: usize = 32 << 20;

pub(crate) struct Run {
    pub compiler: Compiler,
    pub machine: Machine,
    pub goal: Goal,
    /// All the goal's variables, until the run starts.
    pub variables: Vec<Cell>,
    pub limits: Limits,
    /// Steps, failures and other work, in units of about a step.
    pub work: u64,

    /// Memory that the run's owner holds for it.
    pub other_bytes: usize,
    liveness: Liveness,
    collect_at_bytes: usize,
}

/// Where [`Run::advance`] has stopped. The machine is as that event left it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Used(ClauseId),
    Failed,
    Paused,
    Success,
    Exhausted,
    Stopped(Limit),
}

impl Run {
    /// `None` if the goal has an error.
    pub fn new(program: Arc<Program>, goal: &Goal, mode: Mode, mut limits: Limits) -> Option<Run> {
        goal.tree()?;
        limits.memory_bytes = limits.memory_bytes.min(usize::try_from(MAX_MEMORY_BYTES).unwrap_or(usize::MAX));
        let (mut compiler, mut machine) = (Compiler::new(program), Machine::new());
        let names = tree_of(goal.statement()).variables();
        let variables: Vec<Cell> =
            names.iter().map(|name| machine.new_variable(compiler.symbols.variable_id(name))).collect();
        if mode == Mode::Prove {
            machine.outputs =
                variables.iter().zip(names).filter(|(_, name)| *name != "_").map(|(&cell, _)| cell).collect();
        }
        let procedure = compiler.add_procedure(Origin::Goal(goal.statement().clone()), variables.len(), mode);
        machine.start(&compiler.code, procedure, &variables);
        let mut run = Run {
            compiler,
            machine,
            goal: goal.clone(),
            variables,
            limits,
            work: 0,

            other_bytes: 0,
            liveness: Liveness::default(),
            collect_at_bytes: 0,
        };
        run.plan_collection();
        Some(run)
    }

    pub fn steps(&self) -> u64 {
        self.machine.steps.min(self.limits.steps.unwrap_or(u64::MAX))
    }

    /// Does about `fuel` steps and failures. With a fuel of 1, it stops at each.
    pub fn advance(&mut self, fuel: u64) -> Event {
        let before = self.work;
        let event = self.advance_within_limits(fuel);
        // What is evaluated before it is needed must not stop the run.
        let is_over = self.machine.charge_trial(self.work - before) || matches!(event, Event::Stopped(_));
        if is_over && self.machine.give_up_trial() { Event::Paused } else { event }
    }

    fn advance_within_limits(&mut self, fuel: u64) -> Event {
        if self.machine.pc == FAIL && !self.machine.recover() {
            return Event::Exhausted;
        }
        if let Err(limit) = self.make_room() {
            return Event::Stopped(limit);
        }
        let steps_left = self.limits.steps.map_or(u64::MAX, |limit| limit.saturating_sub(self.machine.steps));
        let fuel = fuel.min(steps_left.saturating_add(1)) as i64;
        self.machine.set_fuel(fuel);
        let event = self.execute();
        self.work += (fuel - self.machine.fuel()) as u64;
        if self.machine.steps > self.steps() { Event::Stopped(Limit::Steps) } else { event }
    }

    fn execute(&mut self) -> Event {
        let Run { compiler, machine, .. } = self;
        loop {
            let compiled = match machine.execute(&compiler.code) {
                Exit::NeedsCode => compiler.compile_stub(machine.pc, &mut machine.big_integers),
                Exit::NeedsBody(clause) => compiler.compile_body(clause, &mut machine.big_integers),
                Exit::Used(clause) => return Event::Used(clause),
                Exit::Failed => return Event::Failed,
                Exit::Computed => return Event::Paused,
                Exit::Success => return Event::Success,
                Exit::Exhausted => return Event::Exhausted,
                Exit::IntegerTooLarge => return Event::Stopped(Limit::IntegerSize),
            };
            machine.grow_stack(&compiler.code);
            if let Err(TooMuchCode) = compiled {
                return Event::Stopped(Limit::CodeSize);
            }
        }
    }

    /// Lets a run that a limit has stopped take a few more steps.
    pub fn lift_limits(&mut self) {
        const EXTRA_BYTES: usize = 1 << 20;
        self.limits.steps = None;
        self.limits.memory_bytes = self.bytes() + EXTRA_BYTES;
        self.collect_at_bytes = self.limits.memory_bytes;
        self.machine.collect_at = self.machine.heap_cells() + EXTRA_BYTES / size_of::<Cell>();
    }

    pub fn bytes(&self) -> usize {
        self.machine.bytes() + self.other_bytes
    }

    fn make_room(&mut self) -> Result<(), Limit> {
        if self.bytes() < self.collect_at_bytes && self.machine.heap_cells() <= self.machine.collect_at {
            return Ok(());
        }
        self.machine.collect(&self.compiler.code, &mut self.liveness);
        self.plan_collection();
        // With less than this free, the run would do little but collect.
        let usable = self.limits.memory_bytes / 8 * 7;
        if self.bytes() > usable { Err(Limit::Memory) } else { Ok(()) }
    }

    fn plan_collection(&mut self) {
        let live = self.bytes();
        let ample = (live * AMPLE_ROOM_FACTOR).clamp(LEAST_ROOM_BYTES, MOST_AMPLE_ROOM_BYTES);
        let room = if self.limits.collects_always { 0 } else { ample.max(live * ROOM_FACTOR) };
        self.collect_at_bytes = (live + room).min(self.limits.memory_bytes);
        self.machine.collect_at =
            self.machine.heap_cells() + self.collect_at_bytes.saturating_sub(live) / size_of::<Cell>();
    }
}
