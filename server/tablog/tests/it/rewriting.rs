//! The commands that may change files: `test`, `fmt` and `check --fix`.

use std::fs::{Permissions, read, set_permissions, symlink_metadata};
use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::json;

use crate::folder::Folder;

const FACTS: &str = "declare var x\ndeclare pred p\np(1) ∧ p(2).\n";

#[test]
fn test_tells_which_pinned_results_differ() {
    let goals = ";? p(x).\n;= X=2\n;= x = 1\n;= no more\n;? p(3).\n;= true\n;? p(1).\n";
    let folder = Folder::empty().with("a.tablog", [FACTS, goals].concat());
    let ran = folder.run(&["test", "."]);
    assert_eq!(ran.code, Some(1));
    assert!(ran.out.contains("wrong-answer"), "{}", ran.out);
    assert!(ran.out.ends_with("1 passed, 1 failed; 1 goal without a pinned result\n"), "{}", ran.out);
    assert_eq!(
        folder.run(&["test", "--json", "a.tablog"]).json()[1],
        json!({"file": "a.tablog", "line": 8, "goal": "p(3)", "passed": false, "expected": ["true"], "found": ["unknown"]})
    );
}

#[test]
fn bless_changes_only_what_is_missing_or_wrong() {
    let folder = Folder::empty().with("a.tablog", [FACTS, ";? p(x).\n;= X=1\n;? p(3).\n;= true\n;? p(x)"].concat());
    assert_eq!(folder.run(&["test", "--bless", "a.tablog"]).code, Some(0));
    let blessed = ";? p(x).\n;= X=1\n;? p(3).\n;= unknown\n;? p(x)\n;= x = 1\n;= x = 2\n;= no more";
    assert_eq!(folder.text("a.tablog").trim_end(), [FACTS, blessed].concat());
    assert_eq!(folder.run(&["test", "a.tablog"]).out, "3 passed, 0 failed\n");
}

#[test]
fn bless_does_not_pin_what_a_broken_assertion_causes() {
    let text = "p(1) ∧ .\n;? p(1).\n;= true\n";
    let folder = Folder::empty().with("a.tablog", text);
    assert_eq!(folder.run(&["test", "--bless", "a.tablog"]).code, Some(1));
    assert_eq!(folder.text("a.tablog"), text);
}

#[test]
fn fmt_checks_rewrites_and_filters() {
    let folder = Folder::empty().with("a.tablog", "p( 1 )<-q&r.\n");
    let ran = folder.run(&["fmt", "--check", "a.tablog"]);
    assert_eq!((ran.code, ran.out.as_str()), (Some(1), "a.tablog is not formatted\n"));
    assert_eq!(folder.text("a.tablog"), "p( 1 )<-q&r.\n");
    assert_eq!(folder.run(&["fmt", "."]).code, Some(0));
    assert_eq!(folder.text("a.tablog"), "p(1) <- q & r.\n");
    assert_eq!(folder.run(&["fmt", "--check", "."]).code, Some(0));
    assert_eq!(folder.pipe(&["fmt", "--notation", "unicode", "-"], "p<-q&r.\n").out, "p ← q ∧ r.\n");
    assert_eq!(folder.pipe(&["fmt", "-"], "p.\n").out, "p.\n");
}

#[test]
fn a_rewritten_file_keeps_its_encoding_link_and_permissions() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = Folder::empty().with("real/a.tablog", utf16("\u{feff}p←q .\r\n"));
    let (real, link) = (folder.path("real/a.tablog"), folder.path("link.tablog"));
    set_permissions(&real, Permissions::from_mode(0o640)).unwrap();
    symlink(&real, &link).unwrap();
    assert_eq!(folder.run(&["fmt", "link.tablog"]).code, Some(0));
    assert_eq!(read(&real).unwrap(), utf16("\u{feff}p ← q.\r\n"));
    assert!(symlink_metadata(&link).unwrap().is_symlink());
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn check_applies_the_sure_fixes_and_no_guess() {
    let folder = Folder::empty().with("a.tablog", "p(1).\nq(X) :- p(X), ¬p(2).\n;? q(1).\n");
    let ran = folder.run(&["check", "--fix", "--json", "a.tablog"]);
    assert_eq!(ran.json().iter().map(|found| &found["code"]).collect::<Vec<_>>(), ["polarity-gap"]);
    assert_eq!(folder.text("a.tablog"), "declare pred p q\ndeclare var X\np(1).\nq(X) :- p(X) ∧ ¬p(2).\n;? q(1).\n");
}

#[test]
fn fmt_says_that_it_leaves_a_broken_item() {
    let ran = Folder::empty().pipe(&["fmt", "-"], "q .\np:-q,q.\n");
    assert_eq!((ran.code, ran.out.as_str()), (Some(0), "q.\np:-q,q.\n"));
    assert!(ran.err.ends_with(":2: items with syntax errors are left as they are\n"), "{}", ran.err);
}

#[test]
fn bless_keeps_a_pin_unless_the_result_is_known_to_differ() {
    for text in ["read missing\n;? p(1).\n;= true\n", "declare var n\np(1).\np(n) ← p(n + 1).\n;? p(2).\n;= true\n"] {
        let folder = Folder::empty().with("a.tablog", text);
        assert_eq!(folder.run(&["test", "--bless", "--steps", "100", "a.tablog"]).code, Some(1));
        assert_eq!(folder.text("a.tablog"), text);
    }
}

#[test]
fn comments_under_a_goal_are_no_pins() {
    let goals = ";? p(x).\n;= x = 1. ; the first\n;? p(1).\n;===== next =====\n";
    let blessed = Folder::empty().pipe(&["test", "--bless", "-"], &[FACTS, goals].concat()).out;
    assert_eq!(blessed, [FACTS, &goals.replace(";=====", ";= true\n;=====")].concat());
}

#[test]
fn check_fixes_nothing_whose_meaning_is_in_doubt() {
    let declarations = "declare var x\ndeclare pred p q\ndeclare func f\n";
    let fixed = |line: &str| {
        let ran = Folder::empty().pipe(&["check", "--fix", "-"], &format!("{declarations}{line}\n"));
        ran.out.strip_prefix(declarations).unwrap_or(&ran.out).trim_end().to_owned()
    };
    for line in [
        "f(x) = x % 2.",
        "f(x) = (x + 1) % 2.",
        "∀person, p(person).",
        "p(1_000).",
        "p(1e6).",
        "p(0xFF).",
        "p(1). ?- p(2).",
        "p(i, j).",
        "This is a program, by Ann.",
        "p(x) :-\n    ( q(x) -> x = 1\n    ; x = 2\n    ).",
        "p(y).\nq(Y) :- p(Y).",
    ] {
        assert_eq!(fixed(line), line);
    }
    assert_eq!(fixed("p(x) :- q(x) % p(x)."), "p(x) :- q(x). ;; p(x).");
    assert_eq!(fixed("p(x) :- q(x), !."), "p(x) :- q(x) ∧ !.");
}

#[test]
fn pinned_goals_are_listed_without_running() {
    let folder = Folder::empty().with("a.tablog", "p ← p.\n;? p.\n;? ¬p.\n;= true\n");
    assert_eq!(folder.run(&["test", "--list", "a.tablog"]).out, "a.tablog:3: ¬p\n");
    let ran = folder.run(&["test", "--list", "--json", "a.tablog"]);
    assert_eq!((ran.code, ran.json()), (Some(0), vec![json!({"file": "a.tablog", "line": 3, "goal": "¬p"})]));
}

const REWRITERS: [&[&str]; 3] =
    [&["fmt", "a.tablog"], &["check", "--fix", "a.tablog"], &["test", "--bless", "a.tablog"]];
/// Each of the three has something to do here.
const UNTIDY: &str = "declare var x\np(1) .\n;? p(x)";

#[test]
fn a_file_that_cannot_be_written_in_full_is_left_alone() {
    let text = format!("; {}\n{UNTIDY}", "long ".repeat(1_000));
    for command in REWRITERS {
        let folder = Folder::empty().with("a.tablog", &text);
        // As on a full disk, writing fails after the first block.
        let ran = folder.run_after("trap '' XFSZ && ulimit -f 1", command);
        assert!(ran.code == Some(2) && ran.err.contains("is left as it was"), "{command:?}: {}", ran.err);
        assert_eq!(folder.text("a.tablog"), text);
        assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_file_that_is_read_only_or_undecodable_is_left_alone() {
    for (bytes, mode) in [(UNTIDY.into(), 0o444), ([b"; gr\xfcn\n", UNTIDY.as_bytes()].concat(), 0o644)] {
        for command in REWRITERS {
            let folder = Folder::empty().with("a.tablog", &bytes);
            set_permissions(folder.path("a.tablog"), Permissions::from_mode(mode)).unwrap();
            assert_eq!(folder.run(command).code, Some(2), "{command:?}");
            assert_eq!(read(folder.path("a.tablog")).unwrap(), bytes);
        }
    }
}

#[test]
fn a_closed_output_does_not_stop_the_tests() {
    let text = "declare var n\ndeclare pred p\np(n) ← n = 0 ∨ p(n - 1).\n;? p(0).\n;= true\n;? p(50000).\n";
    let folder = Folder::empty().with("a.tablog", text);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(crate::TABLOG);
    let status = command.args(["test", "--bless", "--json"]).arg(folder.path("a.tablog")).stdout(writer).status();
    assert_eq!(status.unwrap().code(), Some(0));
    assert_eq!(folder.text("a.tablog"), format!("{text};= true\n"));
}

#[test]
fn check_leaves_a_query_standing_unless_its_answer_would_be_prologs() {
    let fixed = |text: &str| Folder::empty().pipe(&["check", "--fix", "-"], text).out;
    for clause in [
        "p(X, S) :- ( X < 10 -> S = X ).",
        "p(X, Y) :- Y is abs(X).",
        "p(X, Y) :- Y is X / 2.",
        "p(X, X + 1).",
        "p((1, 2), 3).",
        "p(X, Y) :- \\+ X = Y.",
        "p(X, Y) :- X == Y.",
        "p(X, Y) :- X < Y, !.",
        "p(Thing, 1).",
        "p(X, Y) :- q(X), X = Y + 5.",
        "p(X, Y) :- X \\= Y, q(Y).",
        "p(Xs, XS) :- q(Xs), q(XS).",
        "p(X, Y) :- X is -2 ^ Y.",
        "p(X, X) :- X is pi.",
    ] {
        assert!(fixed(&format!("{clause}\n?- p(12, 7).\n")).ends_with("\n?- p(12, 7).\n"), "{clause}");
    }
    let globs = "declare pred p\ncomment lib/*.tablog\np(a).\ncomment test/*/\nq(a).\n";
    assert_eq!(fixed(globs), globs.replace("pred p", "pred p q"));
    assert!(!fixed(&(0..99).fold("p(a).\n".to_owned(), |text, n| format!("{text}?- p(X{n}).\n"))).contains("?-"));
    assert!(fixed("same(X, X).\n?- same(x, a).\n").ends_with("?- same(x, a).\n"));
    assert_eq!(fixed("row([x, x]).\n?- row([o, o]).\n"), "declare pred row\nrow([x, x]).\n;? row([o, o]).\n");
    assert_eq!(
        fixed("/** Points,\nand signs (see below). */\np(X, Y) :- Y is X + 1, Y > 0.\n?- p(1, Sum).\n?- p(2, Sum).\n"),
        "declare pred p\ndeclare var X Y Sum\n;; Points,\n;; and signs (see below).\np(X, Y) :- Y = X + 1 ∧ Y > 0.\n\
         ;? p(1, Sum).\n;? p(2, Sum).\n"
    );
}

#[test]
fn a_pinned_true_need_not_be_the_first_answer() {
    let test = |facts: &str| {
        Folder::empty().pipe(&["test", "-"], &format!("declare var x\n{facts}\n;? b(x).\n;= true\n")).code
    };
    assert_eq!([test("b(1). b(2). b(3). b(x)."), test("b(1). b(2).")], [Some(0), Some(1)]);
}

#[test]
fn an_unnamed_variable_is_not_printed_as_one_of_the_goals() {
    let ran = Folder::empty().pipe(&["run", "-"], "declare var x _1\npair([_, _]).\n;? pair(x) ∧ _1 = _1.\n");
    assert!(ran.out.contains("x = [_2, _3]"), "{}", ran.out);
}
