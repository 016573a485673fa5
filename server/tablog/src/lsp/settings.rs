//! The settings under `tablog.`

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::{Map, Value};
use tablog_analysis::Code;
use tablog_engine::Limits;
use tablog_ide::diagnostics::Levels;
use tablog_ide::goal_result::Budget;
use tablog_syntax::format::Notation;

/// A hint or a hover shows far less than this, but answers are told apart by what is printed.
const PRINTED_BYTES: usize = 1 << 20;
const MOST_ANSWERS: u64 = 1_000;
const MOST_MEMORY_MIB: u64 = 16_384;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub levels: Levels,
    pub notation: Notation,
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
        Settings {
            levels: Levels::default(),
            notation: Notation::Keep,
            automatic_goals: true,
            polarity_hints: true,
            budget,
        }
    }
}

impl Settings {
    /// Each layer is the `tablog` section or an object that holds it, with nested or dotted keys, and the first that has a
    /// setting gives it. A wrong value leaves its default, and gives a complaint.
    pub fn read(layers: &[&Value]) -> (Settings, Vec<String>) {
        let mut reader = Reader { layers, complaints: Vec::new() };
        let Settings { automatic_goals, polarity_hints, budget: Budget { mut limits, time, answers }, .. } =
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
        let notation = |value: &Value| match value.as_str()? {
            "keep" => Some(Notation::Keep),
            "unicode" => Some(Notation::Unicode),
            "ascii" => Some(Notation::Ascii),
            _ => None,
        };
        let settings = Settings {
            levels: reader.levels(),
            notation: reader.get("format.notation", "keep, unicode or ascii", notation).unwrap_or_default(),
            automatic_goals: reader.get("goals.automatic", "true or false", Value::as_bool).unwrap_or(automatic_goals),
            polarity_hints: reader.get("polarityHints", "true or false", Value::as_bool).unwrap_or(polarity_hints),
            budget,
        };
        (settings, reader.complaints)
    }
}

struct Reader<'a> {
    layers: &'a [&'a Value],
    complaints: Vec<String>,
}

impl<'a> Reader<'a> {
    fn find(&self, key: &str) -> Option<&'a Value> {
        let in_layer = |layer: &&'a Value| find(layer, &format!("tablog.{key}")).or_else(|| find(layer, key));
        self.layers.iter().filter_map(in_layer).find(|value| !value.is_null())
    }

    fn levels(&mut self) -> Levels {
        let mut levels = Levels::default();
        let is_table = |value: &Value| {
            value.as_object().cloned().or(value.as_array().filter(|empty| empty.is_empty()).map(|_| Map::new()))
        };
        let table = self.get("diagnostics", "an object of codes and their levels", is_table).unwrap_or_default();
        let dotted = Code::ALL
            .into_iter()
            .filter_map(|code| Some((code.as_str(), self.find(&format!("diagnostics.{}", code.as_str()))?)));
        let all: BTreeMap<&str, &Value> =
            table.iter().map(|(code, level)| (code.as_str(), level)).chain(dotted).collect();
        for (code, level) in all {
            if let Err(reason) = levels.set(code, level.as_str().unwrap_or_default()) {
                self.complaints.push(format!("The setting tablog.diagnostics has a wrong entry: {reason}."));
            }
        }
        levels
    }
    fn get<T>(&mut self, key: &str, expected: &str, parse: impl Fn(&Value) -> Option<T>) -> Option<T> {
        let value = self.find(key)?;
        let parsed = parse(value);
        if parsed.is_none() {
            self.complaints.push(format!("The setting tablog.{key} must be {expected}. Its default is used."));
        }
        parsed
    }
}

/// Whether a notification is about our settings, and not only another tool's.
pub fn has_settings(value: &Value) -> bool {
    let is_ours = |key: &String| {
        ["tablog", "goals", "polarityHints", "diagnostics", "format"]
            .contains(&key.split('.').next().unwrap_or_default())
    };
    value.as_object().is_some_and(|settings| settings.keys().any(is_ours))
}

fn find<'a>(value: &'a Value, path: &str) -> Option<&'a Value> {
    let nested = || path.match_indices('.').find_map(|(dot, _)| find(value.get(&path[..dot])?, &path[dot + 1..]));
    value.get(path).or_else(nested)
}
