//! Large programs work, and those past a limit are refused without taking much memory or time.

use std::process::Command;

use tablog_syntax::limits::{MAX_DIGITS, MAX_FILE_BYTES, MAX_OPERATOR_CHARS, MAX_TOKENS};

use crate::folder::Folder;

const DECLARATIONS: &str = "declare var x z\ndeclare pred p\ndeclare func f\n";

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_long_list_and_a_long_conjunction_are_within_the_limits() {
    for text in [
        format!("f(0) = [{}].\n;? f(0) = -1 ∘ _.", joined(100_000, ", ", |n| format!("{n} - 1"))),
        format!("f(0) = {} ∘ [].\n;? f(0) = 0 ∘ _.", joined(100_000, " ∘ ", |n| n.to_string())),
        format!("p(x).\n;? {}.", joined(50_000, " ∧\n;? ", |n| format!("¬¬p({n})"))),
        format!("{}.\n;? p(49999).", joined(50_000, " ∧ ", |n| format!("p({n})"))),
    ] {
        let ran = Folder::empty().with("a.tablog", [DECLARATIONS, &text].concat()).run_capped(&["run", "a.tablog"]);
        assert!(ran.code == Some(0) && ran.out.contains("\n⇒ true\n"), "{}", ran.err);
    }
}

/// The item is refused, and the one after it still runs.
#[track_caller]
fn assert_refused(item: &str, code: &str) {
    let folder = Folder::empty().with("a.tablog", format!("{DECLARATIONS}{item}\np(1).\n;? p(1).\n"));
    let ran = folder.run_capped(&["run", "a.tablog"]);
    assert!(ran.code == Some(1) && ran.out.contains("⇒ true"), "{:?} {}", ran.code, ran.err);
    assert!(ran.err.starts_with(&format!("error[{code}]")) && ran.err.len() < 5_000, "{}", ran.err);
}

#[test]
fn nesting_far_past_the_limit_is_refused() {
    // The tree of any of them would not fit the cap.
    for level in ["(", "[", "~", "-", "1+", "x->", "if x then "] {
        assert_refused(&format!("p({}1).", level.repeat((1 << 20) / level.split_whitespace().count())), "too-large");
    }
}

#[test]
fn an_item_with_too_many_tokens_is_refused() {
    assert_refused(&format!("p({}1).", "1,".repeat(MAX_TOKENS / 2)), "too-large");
}

#[test]
fn a_number_or_operator_that_is_too_long_is_refused() {
    assert_refused(&format!("p({}).", "9".repeat(MAX_DIGITS + 1)), "too-large");
    assert_refused(&format!("declare func {} binary", "#".repeat(MAX_OPERATOR_CHARS + 1)), "syntax");
    assert_refused(&format!("p(1 {} 1).", "#".repeat(50_000)), "syntax");
}

#[test]
fn a_file_that_is_too_large_is_neither_read_nor_written() {
    let folder = Folder::empty().with("huge.tablog", "p .\n").with("main.tablog", "read huge");
    let (huge, length) = (folder.path("huge.tablog"), 100 * MAX_FILE_BYTES as u64);
    std::fs::File::options().write(true).open(&huge).unwrap().set_len(length).unwrap();
    for file in ["huge.tablog", "main.tablog"] {
        assert_eq!(folder.run_capped(&["check", "--json", file]).json()[0]["code"], "too-large");
    }
    for command in [&["fmt", "huge.tablog"][..], &["check", "--fix", "huge.tablog"]] {
        assert_eq!(folder.run_capped(command).code, Some(2));
    }
    assert_eq!(huge.metadata().unwrap().len(), length);

    let filtered = folder.run_after("exec <huge.tablog", &["fmt", "-"]);
    assert_eq!((filtered.code, filtered.out.len()), (Some(2), 0));
}

#[test]
fn read_takes_only_plain_files_and_runs_nothing() {
    let names = ["folder", "pipe", "/dev/null", "\"|touch made\"", "$(touch made)", "\"a\0b\""];
    let text = names.map(|name| format!("read {name}\n")).concat();
    let folder = Folder::empty().with("a.tablog", text).with("folder/b.tablog", "");
    assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    let found = folder.run_capped(&["check", "--json", "a.tablog"]).json();
    assert_eq!(found.len(), names.len(), "{found:?}");
    for (found, cause) in found.iter().zip(["a folder", "a pipe", "a device"]) {
        assert!(found["code"] == "unreadable" && found["message"].as_str().unwrap().contains(cause), "{found}");
    }
    assert_eq!(folder.path("").read_dir().unwrap().count(), 3);
}
