//! Says in a few lines why a goal has no proof.

use tablog_analysis::{Category, Goal, Program, Tabling};
use tablog_engine::{Counterexample, DeadEnd, Difference, NearMiss, Recurrence};

use crate::markup::Markup;
use crate::text::{place_of, shortened};

const LONGEST_TERM: usize = 68;
const MOST_LONE_CONSTANTS: usize = 2;

pub struct WhyNot<'a> {
    pub program: &'a Program,
    pub goal: &'a Goal,
    pub dead_end: Option<&'a DeadEnd>,
    pub recurrence: Option<&'a Recurrence>,
    /// Whether the rows of the failed search are shown too, so that one can be named.
    pub shows_its_rows: bool,
}

/// What the quantifiers add to a dead end.
#[derive(Clone, Copy, Default)]
pub struct Quantified<'a> {
    /// From the derivation of the goal's negation.
    pub counterexample: Option<&'a Counterexample>,
    /// Of their variables, where the search for a proof got furthest.
    pub values: &'a [(String, String)],
}

impl WhyNot<'_> {
    /// Adds nothing if there is nothing to say.
    pub fn explain(&self, markup: &mut Markup) {
        self.explain_with(Quantified::default(), markup);
    }

    pub fn explain_with(&self, quantified: Quantified, markup: &mut Markup) {
        if let Some(recurrence) = self.recurrence {
            self.recurring(recurrence, markup);
        }
        if self.dead_end.is_none() && quantified.counterexample.is_none() {
            return;
        }
        markup.paragraph().strong("Why not").words(": ");
        if let Some(Counterexample { formula, bindings }) = quantified.counterexample {
            term(term(markup, formula).words(" has the counterexample "), &listed(bindings)).words(".");
            // The search for a proof may have stopped at another value.
            if !quantified.values.starts_with(bindings) {
                return;
            }
            markup.words(" For that, ");
        } else if !quantified.values.is_empty() {
            term(markup.words("for "), &listed(quantified.values)).words(", ");
        }
        let Some(dead_end) = self.dead_end else { return };
        if dead_end.row > 0 {
            let place =
                if self.shows_its_rows { format!("at row {}, where", dead_end.row) } else { "where".to_owned() };
            markup.words(&format!("the search got furthest {place} "));
        }
        if let Some(assertion) = dead_end.assertion {
            markup.words("the assertion at ").place(&place_of(self.program, assertion)).words(" fits, but then ");
        }
        term(markup, &dead_end.subject).words(" ").words(dead_end.verdict).words(".");
        dead_end.nearest.iter().for_each(|miss| self.near_miss(miss, markup));

        for name in self
            .goal
            .lone_constants(self.program)
            .into_iter()
            .filter(|name| dead_end.subject.contains(name))
            .take(MOST_LONE_CONSTANTS)
        {
            markup.paragraph().code(name).words(" is a constant that no assertion has. To ask for its value, add ");
            markup.code(&format!("declare var {name}")).words(".");
        }
    }

    fn near_miss(&self, NearMiss { assertion, head, difference }: &NearMiss, markup: &mut Markup) {
        term(markup.item().place(&place_of(self.program, *assertion)).words(": "), head);
        match difference {
            Difference::Sign(true) => markup.words(" fits, but says that it is true"),
            Difference::Sign(false) => markup.words(" fits, but says that it is false"),
            Difference::Condition(test) => term(markup.words(" fits, but "), test).words(" is false"),
            Difference::Argument { position, expected, found } => {
                term(markup.words(" needs "), expected).words(&format!(" in argument {position}, not "));
                term(markup, found)
            }
        };
    }

    fn recurring(&self, Recurrence { assertion, calls }: &Recurrence, markup: &mut Markup) {
        markup
            .paragraph()
            .strong("What keeps recurring")
            .words(": the assertion at ")
            .place(&place_of(self.program, *assertion));
        if calls.windows(2).all(|pair| pair[0] == pair[1] && !pair[0].contains('…')) {
            term(markup.words(" is used again and again for the same call, "), &calls[0]).words(".");
        } else {
            markup.words(" is used for ");
            for call in calls {
                term(markup, call).words(", ");
            }
            markup.words("and so on. Check that the calls come nearer to a base case, and that it is tried first.");
        }
        let Some(name) = self.program.recursive_name(*assertion) else { return };
        let declaration = format!("declare tabled {}", self.program.spelling(name).unwrap_or(name.as_str()));
        match self.program.tabling(name) {
            None => {
                _ = markup
                    .words(" If the same calls come up again, ")
                    .code(&declaration)
                    .words(" searches each only once.")
            }
            Some(Tabling { depth: None }) if self.program.category(name).is_some_and(Category::is_formula) => {
                markup
                    .words(" If their arguments only grow, ")
                    .code(&format!("{declaration} depth 0"))
                    .words(" gives them all one table.");
            }
            Some(_) => {}
        }
    }
}

fn listed(bindings: &[(String, String)]) -> String {
    bindings.iter().map(|(variable, value)| format!("{variable} = {value}")).collect::<Vec<_>>().join(", ")
}

fn term<'m>(markup: &'m mut Markup, text: &str) -> &'m mut Markup {
    markup.code(&shortened(text, LONGEST_TERM))
}
