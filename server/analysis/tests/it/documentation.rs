use tablog_analysis::{BuiltIn, Code, reference_page};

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
    assert_eq!(checked, Code::ALL.len() - 4, "four need a large file, other files or a run to show");
}

/// `update` gives a page of the manual its generated part.
#[track_caller]
pub fn check_page(name: &str, update: impl Fn(&str) -> String) {
    let path = format!("{}/../../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(&path).unwrap();
    match std::env::var_os("INSTA_UPDATE").is_some_and(|value| value == "always") {
        true => std::fs::write(path, update(&page)).unwrap(),
        false => assert!(page == update(&page), "run `INSTA_UPDATE=always cargo test`"),
    }
}

#[test]
fn the_reference_page_is_current() {
    check_page("diagnostics.md", |_| reference_page());
}

#[test]
fn the_table_of_built_ins_is_current() {
    const HEADING: &str = "| name | meaning |\n|---|---|\n";
    let row = |it: &BuiltIn| {
        let parameters = if it.is_call() { format!("({})", it.parameters.join(", ")) } else { String::new() };
        format!("| `{}{parameters}` | {} |\n", it.spelling, it.documentation.trim_end_matches('.'))
    };
    let rows: String = BuiltIn::all().filter(|it| !it.documentation.is_empty()).map(row).collect();
    check_page("language.md", |page| {
        let (before, table) = page.split_once(HEADING).unwrap();
        format!("{before}{HEADING}{rows}{}", &table[table.find("\n#").unwrap()..])
    });
}
