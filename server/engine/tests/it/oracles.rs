//! Random formulas with quantifiers and comprehensions, against evaluators that share nothing with the engine.

mod formula;
mod generator;
mod plain_loops;
mod world;
mod z3;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TABLOG_RANDOM_PROGRAMS").map_or(usual, |count| count.parse().unwrap())
}

#[derive(Default)]
struct Tally {
    kinds: BTreeMap<&'static str, usize>,
    faults: Vec<String>,
}

impl Tally {
    /// `check` gives the kind of the result, or what is wrong with it.
    fn add(&mut self, program: &str, goal: &str, check: impl FnOnce() -> Result<&'static str, String>) {
        match catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| Err("it panicked".to_owned())) {
            Ok(kind) => *self.kinds.entry(kind).or_default() += 1,
            Err(fault) => self.faults.push(format!("{program};? {goal}.\n; {fault}\n")),
        }
    }

    /// The shortest faults are the easiest to follow.
    #[track_caller]
    fn expect_at_least(mut self, least: &[(&str, usize)]) {
        println!("{:?}", self.kinds);
        self.faults.sort_by_key(String::len);
        let shortest = &self.faults[..self.faults.len().min(5)];
        assert!(shortest.is_empty(), "{} faults, such as\n\n{}", self.faults.len(), shortest.join("\n"));
        for (kind, least) in least {
            assert!(self.kinds.get(kind) >= Some(least), "too few are {kind}");
        }
    }
}
