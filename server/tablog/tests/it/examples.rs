use crate::folder::Folder;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples");

#[test]
fn the_examples_have_no_diagnostic() {
    let ran = Folder::empty().run(&["check", "--json", EXAMPLES]);
    assert_eq!((ran.code, ran.out.as_str()), (Some(0), ""));
}

#[test]
fn the_examples_give_their_pinned_results() {
    let ran = Folder::empty().run(&["test", "--json", EXAMPLES]);
    assert_eq!(ran.code, Some(0), "{}", ran.out);
    assert!(ran.json().len() > 15);
}

#[test]
fn the_examples_are_formatted() {
    let ran = Folder::empty().run(&["fmt", "--check", EXAMPLES]);
    assert_eq!((ran.code, ran.out.as_str()), (Some(0), ""));
}
