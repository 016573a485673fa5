use tablog_syntax::Source;

use crate::{items, operators, outline};

fn modules(text: &str) -> Vec<String> {
    let (source, operators) = (Source::new(text), operators(text));
    let blocks = source.blocks().iter().filter(|placed| placed.has_imports()).map(|placed| &placed.block);
    let lines = blocks.flat_map(|block| block.uses().iter().filter(|line| !block.asserts(line, &operators)));
    lines.map(|line| line.path.clone()).collect()
}

fn assertions(text: &str) -> Vec<String> {
    items(text).into_iter().map(|(_, item)| outline(&item.formula.expect(text))).collect()
}

#[test]
fn a_use_line_names_one_file() {
    let text = "use lists\nUSE maps. ; why\n  use ../a/b.tablog\nuse \"my file\"\nuse /c.\np.\nuse text";
    assert_eq!(modules(text), ["lists", "maps", "../a/b.tablog", "my file", "/c", "text"]);
    assert_eq!(assertions(text), ["p"]);
    assert!(Source::new(text).blocks().iter().all(|placed| placed.block.imports().is_empty()));
}

#[test]
fn an_assertion_that_starts_with_use_stays_one() {
    for (text, expected) in [
        ("use(x).", "(use x)"),
        ("use (x).", "(use x)"),
        ("use .", "use"),
        ("use in u.", "(∈ use u)"),
        ("use in\n u.", "(∈ use u)"),
        ("use :-p.", "(← use p)"),
        ("use divides x.\ndeclare pred divides binary", "(divides use x)"),
        ("use holds.\ndeclare pred holds postfix", "(holds use)"),
        ("declare pred use unary\nuse hammer. ; why", "(use hammer)"),
        ("declare pred use unary\nuse \"a\" ← p.", "(← (use \"a\") p)"),
        ("declare pred use unary\nuse hammer ; why\n  ← p.", "(← (use hammer) p)"),
        ("declare pred use unary\nuse n\n  + 1.", "(use (+ n 1))"),
        ("declare pred use unary\np ←\nuse hammer.", "(← p (use hammer))"),
    ] {
        assert_eq!(assertions(text), [expected]);
        assert_eq!(modules(text), [""; 0], "{text}");
    }
}
