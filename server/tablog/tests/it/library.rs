//! The library's own files, and the example on its page of the manual.

use crate::folder::Folder;

const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../analysis/library");

#[test]
fn the_library_has_no_diagnostic() {
    let ran = Folder::empty().run(&["check", "--json", LIBRARY]);
    assert_eq!((ran.code, ran.out.as_str()), (Some(0), ""));
}

#[test]
fn the_library_gives_its_pinned_results() {
    let ran = Folder::empty().run(&["test", "--json", LIBRARY]);
    assert_eq!(ran.code, Some(0), "{}", ran.out);
    assert!(ran.json().len() > 50);
}

#[test]
fn the_library_is_formatted() {
    let ran = Folder::empty().run(&["fmt", "--check", LIBRARY]);
    assert_eq!((ran.code, ran.out.as_str()), (Some(0), ""));
}

#[test]
fn the_manuals_example_gives_its_pinned_result() {
    let example = include_str!("../../../../docs/library.md").split("```\n").nth(1).unwrap();
    let ran = Folder::empty().with("example.tablog", example).run(&["test", "--json", "example.tablog"]);
    assert_eq!((ran.code, ran.json().len()), (Some(0), 1), "{}", ran.out);
}
