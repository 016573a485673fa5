use std::process::Command;

use serde_json::Value;

use crate::TABLOG;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples");

#[test]
fn the_examples_have_no_diagnostic() {
    let output = Command::new(TABLOG).args(["check", "--json", EXAMPLES]).output().unwrap();
    assert_eq!((output.status.code(), String::from_utf8(output.stdout).unwrap()), (Some(0), String::new()));
}

/// A result as `;=` lines would pin it.
fn as_pinned(result: &Value) -> Vec<String> {
    let line = |answer: &Value| {
        let bindings: Vec<_> = answer["bindings"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, value)| format!("{name} = {}", value.as_str().unwrap()))
            .collect();
        let tests: Vec<_> = answer["provided"].as_array().unwrap().iter().map(|test| test.as_str().unwrap()).collect();
        let answer = if bindings.is_empty() { "true".to_owned() } else { bindings.join(", ") };
        if tests.is_empty() { answer } else { format!("{answer} provided {}", tests.join(" ∧ ")) }
    };
    let lines: Vec<String> = result["answers"].as_array().unwrap().iter().map(line).collect();
    if lines.is_empty() {
        return vec![result["status"].as_str().unwrap().to_owned()];
    }
    lines.into_iter().chain((result["exhausted"] == true).then(|| "no more".to_owned())).collect()
}

#[test]
fn the_examples_give_their_pinned_results() {
    let mut checked = 0;
    for entry in std::fs::read_dir(EXAMPLES).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let output = Command::new(TABLOG).args(["run", "--json"]).arg(&path).output().unwrap();
        for line in String::from_utf8(output.stdout).unwrap().lines() {
            let result: Value = serde_json::from_str(line).unwrap();
            let after_goal =
                text.lines().skip(result["line"].as_u64().unwrap() as usize).skip_while(|line| line.starts_with(";?"));
            let pinned: Vec<&str> = after_goal.map_while(|line| line.strip_prefix(";= ")).collect();
            assert_eq!(as_pinned(&result)[..pinned.len()], pinned, "{}", result["goal"]);
            checked += pinned.len();
        }
    }
    assert!(checked > 20);
}
