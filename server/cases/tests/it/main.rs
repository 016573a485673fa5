mod against_interpreter;
mod against_z3;
mod contradictions;
mod formulas;
mod limits;
mod models;
mod modules;
mod quantifiers;
mod verdicts;

use std::sync::Arc;

use tablog_analysis::{NoFiles, Program, StatementId};
use tablog_cases::{Conclusion, Contradiction, Limits, Models, Verdict};
use tablog_syntax::Source;

/// On one line, so that a text's own lines count from 2.
const PRELUDE: &str = "declare var x y z u n\n";

struct Subject(Arc<Program>);

impl Subject {
    #[track_caller]
    fn new(text: &str) -> Subject {
        let subject = Subject::with_errors(&format!("{PRELUDE}{text}"));
        assert_eq!(subject.0.errors(), [], "{text}");
        subject
    }

    fn with_errors(text: &str) -> Subject {
        Subject(Arc::new(Program::new(None, Source::new(text), &mut NoFiles, None)))
    }

    #[track_caller]
    fn prove_within(&self, goal: &str, limits: Limits) -> Conclusion {
        tablog_cases::prove(self.0.clone(), &self.0.read_goal(goal).0, limits).expect("the goal has no error").finish()
    }

    #[track_caller]
    fn prove(&self, goal: &str) -> Conclusion {
        self.prove_within(goal, Limits::BACKGROUND)
    }

    #[track_caller]
    fn expect(&self, verdicts: &[(&str, &str)]) {
        let found: Vec<_> = verdicts.iter().map(|&(goal, _)| (goal, self.prove(goal).verdict.as_str())).collect();
        assert_eq!(found, verdicts);
    }

    #[track_caller]
    fn answers(&self, goal: &str) -> Vec<String> {
        let verdict = self.prove(goal).verdict;
        let Verdict::Entailed(answers) = verdict else { panic!("{verdict:?}") };
        let binding = |(variable, value): &(String, String)| format!("{variable} = {value}");
        answers.iter().map(|answer| answer.iter().map(binding).collect::<Vec<_>>().join(", ")).collect()
    }

    fn contradictions(&self) -> Vec<Contradiction> {
        tablog_cases::contradictions(self.0.clone(), Limits::BACKGROUND).finish()
    }

    fn models(&self, most_cases: usize) -> Models {
        tablog_cases::models(self.0.clone(), most_cases, Limits::BACKGROUND).finish()
    }

    fn lines(&self, assertions: &[StatementId]) -> Vec<usize> {
        assertions.iter().map(|&id| self.0.line(id)).collect()
    }
}
