use tablog_syntax::limits::{MAX_NESTING, STACK_BYTES};
use tablog_syntax::{ErrorKind, ItemKind};

use crate::{items, outline};

/// Each item's outline, or `!` and the text that its error points at.
fn summary(text: &str) -> Vec<String> {
    let describe = |(start, item): (u32, tablog_syntax::Item)| match item.formula {
        Ok(expr) => format!("{}{}", if item.kind == ItemKind::Goal { "? " } else { "" }, outline(&expr)),
        Err(error) => format!("!{}", error.span.shifted(start).text(text)),
    };
    items(text).into_iter().map(describe).collect()
}

#[test]
fn a_broken_item_leaves_its_neighbours_whole() {
    let broken = [
        "q((x) ← p.",
        "q(\"x).",
        "q(x) ← p",
        "q([x",
        "q ← a, b.",
        "% A note. And more",
        "if a then b",
        "q(x,",
        "∀x y q(x).",
        "p ← ∀x ∈ u q(x).",
        "p ← ∃.",
        "p ← ∃x ∈.",
        "q({x | p(x)).",
        "q([1..",
        "q(\0).",
    ];
    for broken in broken {
        let found = summary(&format!("before.\n{broken}\nafter(1).\n;? goal.\n"));
        assert_eq!(found.len(), 4, "{broken}: {found:?}");
        assert!(found[1].starts_with('!'), "{broken}: {found:?}");
        assert_eq!([&found[0], &found[2], &found[3]], ["before", "(after 1)", "? goal"], "{broken}");
    }
}

#[test]
fn an_item_is_cut_only_if_it_cannot_be_read() {
    assert_eq!(summary("p ←\nq ∧ ; why\nr."), ["(← p (∧ q r))"]);
    assert_eq!(summary("x plus\ny = 1.\ndeclare func plus binary"), ["(= (plus x y) 1)"]);
    assert_eq!(summary("x plus\ny = 1."), ["!plus", "(= y 1)"]);
}

#[test]
fn a_missing_period_is_reported_at_the_end_of_its_piece() {
    assert_eq!(summary("p(1) ; note\n\np(2)."), ["!)", "(p 2)"]);
}

#[test]
fn goal_comments_go_on_until_their_period() {
    assert_eq!(summary(";? a ∧ ; first\n  ;? b. a remark\n;? c"), ["? (∧ a b)", "? c"]);
    assert_eq!(summary(";? a\n;? b\n;= true\n;? c\nd."), ["? a", "? b", "? c", "d"]);
    assert_eq!(summary(";? a\n;? p(1,\n;?   2)."), ["? a", "? (p 1 2)"]);
    assert_eq!(summary("p ←\ngoal likes b.\ndeclare pred likes binary"), ["(← p (likes goal b))"]);
    assert_eq!(summary("p. ;? not a goal\ngoal q ∧\n r. s."), ["p", "? (∧ q r)", "s"]);
}

#[test]
fn a_command_word_is_one_only_before_white_space() {
    assert_eq!(summary("goal(x). read(x).\ncomment This. Is text\nend.\nend\nexec"), ["(goal x)", "(read x)", "end"]);
}

#[test]
fn line_ends_do_not_matter() {
    let text = "p ← ; why\n q.\n;? a ∧\n;? b\nr(\ns.\n";
    for ending in ["\r\n", "\r"] {
        assert_eq!(summary(&text.replace('\n', ending)), summary(text));
    }
}

#[test]
fn deep_nesting_is_refused_without_overflowing_the_stack() {
    let read = || {
        for (open, close) in [
            ("f(", ")"),
            ("(", ")"),
            ("-(", ")"),
            ("¬(", ")"),
            ("x ∘ (", ")"),
            ("[", "]"),
            ("{", "}"),
            ("[1..", "]"),
            ("{x | ", "}"),
            ("∀x: ", ""),
            ("∃x ", ""),
            ("(∀x)", ""),
            ("forall x. ", ""),
            ("¬", ""),
            ("- ", ""),
            ("1 + ", ""),
            ("2 ^ ", ""),
            ("a → ", ""),
            ("if a then b else ", ""),
        ] {
            let nested =
                |depth: usize| items(&format!("{}x{}.", open.repeat(depth), close.repeat(depth))).remove(0).1.formula;
            assert!(nested(usize::from(MAX_NESTING) - 1).is_ok(), "{open}");
            assert_eq!(nested(20_000).unwrap_err().kind, ErrorKind::TooLarge, "{open}");
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(read).unwrap().join().unwrap();
}
