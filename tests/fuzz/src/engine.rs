//! A search keeps its limits, and neither collecting garbage at every chance nor tracing changes what it finds.

use std::sync::Arc;

use tablog_analysis::{Goal, NoFiles, Program};
use tablog_engine::{Answer, Limit, Limits, Outcome, Progress, Search, TraceEvent, TraceOptions, Tracer};
use tablog_syntax::Source;

const STEPS: u64 = 200;
const MOST_GOALS: usize = 4;
const MOST_ANSWERS: usize = 5;
/// Not all work counts as steps, and there is no clock to stop the rest.
const MOST_SLICES: usize = 20;
const ROWS_MADE: u64 = 30;

pub fn check(text: &str) {
    let program = Arc::new(Program::new(None, Source::new(text), &mut NoFiles, None));
    let limits = Limits { steps: Some(STEPS), memory_bytes: 16 << 20, printed_bytes: 1 << 10, ..Limits::default() };
    for goal in program.goals().filter(|goal| goal.tree().is_some()).take(MOST_GOALS) {
        let Some((answers, outcome)) = search(&program, &goal, limits) else { continue };
        assert!(outcome.steps <= STEPS, "{} took {} steps", goal.text(), outcome.steps);
        if let Some(collected) = search(&program, &goal, Limits { collects_always: true, ..limits }) {
            assert_eq!(collected, (answers.clone(), outcome), "collecting has changed {}", goal.text());
        }
        check_trace(&program, &goal, limits, answers.first(), outcome);
    }
}

/// `None` if it ran out of slices or memory, as the point where that happens may depend on the collector.
fn search(program: &Arc<Program>, goal: &Goal, limits: Limits) -> Option<(Vec<Answer>, Outcome)> {
    let mut search = Search::new(program.clone(), goal, limits);
    let mut answers = Vec::new();
    for _ in 0..MOST_SLICES {
        if let Progress::Answer(answer) = search.advance() {
            answers.push(answer);
        }
        if search.is_done() || answers.len() == MOST_ANSWERS {
            return (search.outcome().limit != Some(Limit::Memory)).then(|| (answers, search.outcome()));
        }
    }
    None
}

fn check_trace(program: &Arc<Program>, goal: &Goal, limits: Limits, first: Option<&Answer>, outcome: Outcome) {
    let options = TraceOptions { skipped_rows: ROWS_MADE..u64::MAX, proof_steps: 100, ..TraceOptions::default() };
    let mut tracer = Tracer::new(program.clone(), goal, limits, options).expect("the goal has no error");
    let mut output = Vec::new();
    let end = loop {
        match tracer.advance() {
            TraceEvent::Row(row) => output = row.output,
            TraceEvent::Working => {}
            end => break end,
        }
    };
    match first {
        _ if end == TraceEvent::Stopped(Limit::Memory) => {}
        Some(first) => {
            assert_eq!(end, TraceEvent::Proved, "{}", goal.text());
            let is_cut = first.is_cut || output.iter().any(|(_, value)| value.contains('…'));
            assert!(is_cut || output == first.bindings, "{}: traced {output:?}, but found {first}", goal.text());
        }
        None => {
            let expected = outcome.limit.map_or(TraceEvent::Exhausted, TraceEvent::Stopped);
            assert_eq!((end, tracer.steps()), (expected, outcome.steps), "{}", goal.text());
        }
    }
}
