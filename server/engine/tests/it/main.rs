mod closed_world;
mod corners;
mod datalog;
mod derivations;
mod growth;
mod library;
mod limits;
mod list_functions;
mod loops;
mod oracles;
mod propositions;
mod quantifiers;
mod semantics;
mod sharing;
mod sizes;
mod sorts;
mod stepping;
mod tabling;
mod waiting;

use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};
use tablog_analysis::{Goal, NoFiles, Program, Severity};
use tablog_engine::{Answer, Limits, Outcome, Progress, Row, Search, TraceEvent, TraceOptions, Tracer};
use tablog_syntax::Source;

const MOST_ANSWERS: usize = 100;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1986), failure_persistence: None, ..Config::default() }
}

fn with_steps(steps: u64) -> Limits {
    Limits { steps: Some(steps), ..Limits::default() }
}

struct Subject(Arc<Program>);

impl Subject {
    #[track_caller]
    fn new(text: &str) -> Subject {
        let program = Program::new(None, Source::new(text), &mut NoFiles, None);
        let errors: Vec<_> =
            program.diagnostics().into_iter().filter(|found| found.severity == Severity::Error).collect();
        assert!(errors.is_empty(), "{errors:#?}");
        Subject(Arc::new(program))
    }

    fn goal(&self, text: &str) -> Goal {
        self.0.read_goal(text).0
    }

    fn search(&self, goal: &str, limits: Limits) -> (Vec<Answer>, Outcome) {
        let mut search = Search::new(self.0.clone(), &self.goal(goal), limits);
        let mut answers = Vec::new();
        while !search.is_done() && answers.len() < MOST_ANSWERS {
            if let Progress::Answer(answer) = search.advance() {
                answers.push(answer);
            }
        }
        (answers, search.outcome())
    }

    /// The work until the first answer.
    fn slices(&self, goal: &str) -> usize {
        let mut search = Search::new(self.0.clone(), &self.goal(goal), Limits::default());
        std::iter::repeat_with(|| search.advance()).take_while(|progress| *progress == Progress::Working).count()
    }

    /// The answers between `|`, or else the status.
    fn result(&self, goal: &str, limits: Limits) -> String {
        let (answers, outcome) = self.search(goal, limits);
        let answers: Vec<String> = answers.iter().map(Answer::to_string).collect();
        if answers.is_empty() { outcome.status.as_str().to_owned() } else { answers.join(" | ") }
    }

    fn trace(&self, goal: &str, limits: Limits, options: TraceOptions) -> (Vec<Row>, TraceEvent, Tracer) {
        let mut tracer = Tracer::new(self.0.clone(), &self.goal(goal), limits, options).unwrap();
        let mut rows = Vec::new();
        loop {
            match tracer.advance() {
                TraceEvent::Row(row) => rows.push(row),
                TraceEvent::Working => {}
                end => return (rows, end, tracer),
            }
        }
    }

    /// Checks each goal's result, and that neither tracing nor collecting garbage changes it.
    #[track_caller]
    fn check(&self, cases: &[(&str, &str)]) {
        for (goal, expected) in cases {
            assert_eq!(self.result(goal, with_steps(100_000)), *expected, "{goal}");
            self.check_observers(goal);
        }
    }

    /// The same for goals whose answers may come in any order. They are sorted, and must be all.
    #[track_caller]
    fn check_sets(&self, cases: &[(&str, &str)]) {
        for (goal, expected) in cases {
            let result = self.result(goal, with_steps(100_000));
            let mut answers: Vec<&str> = result.split(" | ").collect();
            answers.sort_unstable();
            assert_eq!(answers.join(" | "), *expected, "{goal}");
            assert!(self.search(goal, with_steps(100_000)).1.exhausted, "{goal}");
            self.check_observers(goal);
        }
    }

    /// Each row as its rule and its goal.
    fn rows(&self, goal: &str, opened: &[u64]) -> Vec<String> {
        let tracer = Tracer::new(self.0.clone(), &self.goal(goal), with_steps(100_000), TraceOptions::default());
        let (mut tracer, mut rows) = (tracer.unwrap().opening(opened), Vec::new());
        loop {
            match tracer.advance() {
                TraceEvent::Row(row) => {
                    rows.push(format!("{}: {}", row.origin.map_or("goal", |it| it.1.as_str()), row.goal))
                }
                TraceEvent::Working => {}
                _ => return rows,
            }
        }
    }

    #[track_caller]
    fn check_observers(&self, goal: &str) {
        let limits = with_steps(3_000);
        let collecting = Limits { collects_always: true, ..limits };
        let (answers, outcome) = self.search(goal, limits);
        assert_eq!(self.search(goal, collecting), (answers.clone(), outcome), "collecting changed {goal}");

        let options = TraceOptions { skipped_rows: 200..u64::MAX, ..TraceOptions::default() };
        let (rows, end, tracer) = self.trace(goal, limits, options.clone());
        assert_eq!(self.trace(goal, collecting, options).0, rows, "collecting changed the rows of {goal}");
        match answers.first() {
            Some(first) => {
                assert_eq!((end, &rows.last().unwrap().output), (TraceEvent::Proved, &first.bindings), "{goal}")
            }
            None => assert_eq!((end == TraceEvent::Proved, tracer.steps()), (false, outcome.steps), "{goal}"),
        }
    }
}
