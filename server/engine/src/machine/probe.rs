//! A short search for a proof of the current frame's atom, which is undone whatever comes of it.

use super::scan::Sought;
use super::{Failure, Machine};
use crate::cell::Address;
use crate::code::{Code, FIRST_ARGUMENT, Pc, Procedure};
use crate::instruction::{PROBE_FAILS, PROBE_PROVES};

/// A probe that allocates more is broken off, as nothing is collected while it runs.
const MOST_CELLS: usize = 1 << 16;

/// What the machine goes back to.
pub(crate) struct Probe {
    pc: Pc,
    choices: usize,
    heap: Address,
    steps: u64,
    /// The fuel that is left if the probe uses up its own.
    fuel_after: i64,
    collect_at: usize,
    was_watching: bool,
    was_lazy: bool,
    failure: Failure,
}

impl Machine {
    /// For so many arguments that are evaluated in full.
    pub fn are_arguments_ground(&mut self, count: usize) -> bool {
        (0..count).all(|index| {
            let argument = self.resolve(self.argument(index));
            if !argument.points_into_heap() || self.is_known_ground(argument) {
                return true;
            }
            let found = self.scan(argument, false, Sought::All);
            let is_ground = found.variables.is_empty();
            self.scanner.recycle(found);
            is_ground
        })
    }

    /// Calls the procedure with the current frame's arguments. There is no loop check: a loop just uses up the fuel.
    pub fn begin_probe(&mut self, code: &Code, procedure: &Procedure, fuel: i64) -> Probe {
        let (frame, pc) = (self.frame, std::mem::replace(&mut self.pc, procedure.entry));
        self.push_choice(PROBE_FAILS);
        self.begin_frame(code, PROBE_PROVES);
        for slot in FIRST_ARGUMENT..procedure.argument_slots().end {
            self.set_slot(slot, self.stack[frame + slot as usize]);
        }
        let probe = Probe {
            pc,
            choices: self.choices.len(),
            heap: self.heap.len(),
            steps: self.steps(),
            fuel_after: self.fuel - fuel,
            collect_at: std::mem::replace(&mut self.collect_at, self.heap.len() + MOST_CELLS),
            was_watching: std::mem::take(&mut self.schedule.is_on),
            was_lazy: std::mem::replace(&mut self.early.is_off, true),
            failure: self.failure,
        };
        self.set_fuel(fuel);
        probe
    }

    /// `is_proved` is `None` if it is broken off. Returns whether the atom holds, if that is told.
    pub fn end_probe(&mut self, probe: Probe, is_proved: Option<bool>) -> Option<bool> {
        let is_proved = is_proved.filter(|&is_proved| !is_proved || !self.has_waited_since(probe.heap));
        if self.choices.len() > probe.choices {
            self.cut(probe.choices);
        }
        if self.choices.len() == probe.choices {
            self.recover();
        }
        // Its steps count as work only. A table would have answered a repeated call in one.
        self.set_steps(probe.steps);
        self.set_fuel(probe.fuel_after + self.fuel);
        (self.pc, self.collect_at, self.schedule.is_on) = (probe.pc, probe.collect_at, probe.was_watching);
        (self.failure, self.early.is_off) = (probe.failure, probe.was_lazy);
        is_proved
    }
}
