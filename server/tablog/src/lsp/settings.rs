//! The settings under `tablog.`

use std::time::Duration;

use serde_json::Value;
use tablog_engine::Limits;
use tablog_ide::goal_result::Budget;

/// A hint or a hover shows far less than this, but answers are told apart by what is printed.
const PRINTED_BYTES: usize = 1 << 20;
const MOST_ANSWERS: u64 = 1_000;
const MOST_MEMORY_MIB: u64 = 16_384;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub automatic_goals: bool,
    pub polarity_hints: bool,
    /// All running goals share its memory.
    pub budget: Budget,
}

impl Default for Settings {
    fn default() -> Settings {
        let limits = Limits {
            steps: Some(10_000_000),
            memory_bytes: 1024 << 20,
            printed_bytes: PRINTED_BYTES,
            ..Limits::default()
        };
        let budget = Budget { limits, time: Some(Duration::from_secs(5)), answers: Some(10) };
        Settings { automatic_goals: true, polarity_hints: true, budget }
    }
}

impl Settings {
    /// Takes the `tablog` section or an object that holds it, with nested or dotted keys. A wrong value leaves its
    /// default, and gives a complaint.
    pub fn read(value: &Value) -> (Settings, Vec<String>) {
        let mut reader = Reader { value, complaints: Vec::new() };
        let Settings { automatic_goals, polarity_hints, budget: Budget { mut limits, time, answers } } =
            Settings::default();
        let count_up_to = |most: u64| {
            move |value: &Value| value.as_u64().filter(|count| (1..=most).contains(count)).map(|count| count as usize)
        };

        let steps = |value: &Value| value.as_u64().map(|steps| (steps > 0).then_some(steps));
        limits.steps = reader.get("goals.steps", "a whole number, or 0 for no limit", steps).unwrap_or(limits.steps);
        let memory = reader.get(
            "goals.memory",
            &format!("a number of MiB from 1 to {MOST_MEMORY_MIB}"),
            count_up_to(MOST_MEMORY_MIB),
        );
        limits.memory_bytes = memory.map_or(limits.memory_bytes, |mib| mib.saturating_mul(1 << 20));
        let seconds = |value: &Value| {
            Duration::try_from_secs_f64(value.as_f64()?).ok().map(|time| (!time.is_zero()).then_some(time))
        };
        let budget = Budget {
            limits,
            time: reader.get("goals.timeout", "a number of seconds, or 0 for no limit", seconds).unwrap_or(time),
            answers: reader
                .get("goals.answers", &format!("a number from 1 to {MOST_ANSWERS}"), count_up_to(MOST_ANSWERS))
                .or(answers),
        };
        let settings = Settings {
            automatic_goals: reader.get("goals.automatic", "true or false", Value::as_bool).unwrap_or(automatic_goals),
            polarity_hints: reader.get("polarityHints", "true or false", Value::as_bool).unwrap_or(polarity_hints),
            budget,
        };
        (settings, reader.complaints)
    }
}

struct Reader<'a> {
    value: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn get<T>(&mut self, key: &str, expected: &str, parse: impl Fn(&Value) -> Option<T>) -> Option<T> {
        let value = find(self.value, &format!("tablog.{key}"))
            .or_else(|| find(self.value, key))
            .filter(|value| !value.is_null())?;
        let parsed = parse(value);
        if parsed.is_none() {
            self.complaints.push(format!("The setting tablog.{key} must be {expected}. Its default is used."));
        }
        parsed
    }
}

fn find<'a>(value: &'a Value, path: &str) -> Option<&'a Value> {
    let nested = || path.match_indices('.').find_map(|(dot, _)| find(value.get(&path[..dot])?, &path[dot + 1..]));
    value.get(path).or_else(nested)
}
