use std::sync::Arc;

use proptest::prelude::*;
use tablog_syntax::Source;

use crate::{items, seeded};

const FRAGMENTS: &[&str] = &[
    "p(x)",
    ".",
    ".\n",
    "\n",
    "\r",
    "\r\n",
    " ",
    "←",
    "∧",
    "(",
    ")",
    "[",
    "]",
    ",",
    "\"",
    ";",
    ";? ",
    "\n;? ",
    "\n;= ",
    "😀",
    "%",
    "1",
    "if ",
    " then ",
    " else ",
    "¬",
    "=",
    "\\",
    "\ndeclare var x\n",
    "\nnew a\n",
    "\nvar y\n",
    "\nend\n",
    "\nread f",
    "goal ",
    "comment ",
];

fn text(most_fragments: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(FRAGMENTS), 0..most_fragments).prop_map(|fragments| fragments.concat())
}

fn parse_whole(text: &str) -> tree_sitter::Tree {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_tablog::LANGUAGE.into()).unwrap();
    parser.parse(text, None).unwrap()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn edited_blocks_equal_fresh_ones(mut whole in text(40), edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize, text(4)), 1..12)) {
        let (mut edited, mut replaced) = (Source::new(&whole), Source::new(&whole));
        for (place, length, insertion) in edits {
            let boundary = |at: usize| (0..=at.min(whole.len())).rev().find(|&at| whole.is_char_boundary(at)).unwrap();
            let start = boundary(place.index(whole.len() + 1));
            let range = start..boundary(start + length);
            whole.replace_range(range.clone(), &insertion);
            edited.edit(range, &insertion);
            replaced.replace(&whole);
            let fresh = Source::new(&whole);
            prop_assert_eq!(edited.blocks(), fresh.blocks());
            prop_assert_eq!(replaced.blocks(), fresh.blocks());
        }
        prop_assert_eq!(edited.blocks().iter().map(|placed| placed.block.text()).collect::<String>(), whole);
    }

    #[test]
    fn every_error_points_into_the_text(whole in text(30)) {
        for (start, item) in items(&whole) {
            let span = item.formula.map_or_else(|error| error.span, |expr| expr.span).shifted(start);
            prop_assert!(whole.get(span.range()).is_some());
        }
    }

    #[test]
    fn the_grammar_keeps_the_item_after_any_text(before in text(20)) {
        let whole = format!("{before}\n.\nlast(1).");
        let tree = parse_whole(&whole);
        prop_assert!(!tree.root_node().has_error(), "{}", tree.root_node().to_sexp());
        let last = tree.root_node().children(&mut tree.walk()).last().unwrap();
        prop_assert_eq!((last.kind(), &whole[last.byte_range()]), ("assertion", "last(1)."));
    }
}

#[test]
fn an_edit_keeps_every_other_block() {
    let before = Source::new(&"p(1).\n".repeat(100));
    let mut after = before.clone();
    after.edit(302..303, "22");
    let kept = before.blocks().iter().zip(after.blocks()).filter(|(a, b)| Arc::ptr_eq(&a.block, &b.block));
    assert_eq!(kept.count(), 99);
}

#[test]
fn the_grammar_and_the_server_find_the_same_items_in_the_examples() {
    let examples: Vec<_> = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples")).unwrap().collect();
    assert!(examples.len() > 3);
    for entry in examples {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let tree = parse_whole(&text);
        let mut cursor = tree.walk();
        let nodes = tree
            .root_node()
            .children(&mut cursor)
            .filter(|node| matches!(node.kind(), "assertion" | "goal_comment" | "goal"));
        let ours: Vec<_> = items(&text).iter().map(|(start, item)| item.span.shifted(*start).range()).collect();
        assert_eq!(nodes.map(|node| node.byte_range()).collect::<Vec<_>>(), ours);
    }
}
