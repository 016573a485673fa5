use tablog_analysis::{Code, reference_page};

use crate::program;

#[test]
fn each_rules_first_example_has_its_diagnostic_and_the_last_has_none() {
    let mut checked = 0;
    for code in Code::ALL {
        let examples: Vec<&str> =
            code.documentation().split("```tablog\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        let codes =
            |example: &str| program(example).diagnostics().iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>();
        if let Some((wrong, right)) = examples.split_first() {
            assert!(codes(wrong).contains(&code), "{code:?}: {:?}", codes(wrong));
            assert!(right.iter().all(|right| codes(right).is_empty()), "{code:?}");
            checked += 1;
        }
    }
    assert_eq!(checked, Code::ALL.len() - 3, "all but `too-large`, `inconsistent` and `wrong-answer` have an example");
}

#[test]
fn the_reference_page_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/diagnostics.md");
    if std::env::var_os("INSTA_UPDATE").is_some_and(|value| value == "always") {
        std::fs::write(path, reference_page()).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == reference_page(), "run `INSTA_UPDATE=always cargo test`");
}
