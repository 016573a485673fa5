//! Makes the manual's page on the library from the comments and pinned goals in its source.

use std::collections::BTreeSet;

use crate::documentation::check_page;

const MODULES: [(&str, &str); 4] = [
    ("lists", include_str!("../../library/lists.tablog")),
    ("numbers", include_str!("../../library/numbers.tablog")),
    ("text", include_str!("../../library/text.tablog")),
    ("maps", include_str!("../../library/maps.tablog")),
];

/// The page is written by hand up to this line.
const MARK: &str = "<!-- The rest is made from server/analysis/library by `INSTA_UPDATE=always cargo test`. -->\n";

struct Entry<'a> {
    /// Such as `take(n, u)`, with which the comment starts.
    call: &'a str,
    comment: String,
    goals: String,
}

impl Entry<'_> {
    fn name(&self) -> &str {
        match self.call.split_once('(') {
            Some((name, _)) => name,
            None => self.call.trim_matches(|it: char| it.is_alphabetic() || it == ' '),
        }
    }
}

fn comment(paragraph: &str) -> String {
    paragraph.lines().map_while(|line| line.strip_prefix("; ")).map(|line| format!("{line}\n")).collect()
}

fn entries(source: &str) -> Vec<Entry<'_>> {
    let mut entries: Vec<Entry> = Vec::new();
    for paragraph in source.split("\n\n") {
        if let Some(rest) = paragraph.strip_prefix("; `") {
            let call = rest.split('`').next().unwrap();
            entries.push(Entry { call, comment: comment(paragraph), goals: String::new() });
        } else if paragraph.starts_with(";?") {
            entries.last_mut().unwrap().goals += &format!("{}\n", paragraph.trim_end());
        }
    }
    entries
}

fn section(module: &str, source: &str) -> String {
    let mut text = format!("\n## {module}\n\n{}", comment(source));
    for entry in entries(source) {
        text += &format!("\n### `{}`\n\n{}\n```\n{}```\n", entry.name(), entry.comment, entry.goals);
    }
    text
}

#[test]
fn the_page_is_current() {
    let sections: String = MODULES.iter().map(|(module, source)| section(module, source)).collect();
    check_page("library.md", |page| format!("{}{MARK}{sections}", page.split_once(MARK).unwrap().0));
}

#[test]
fn each_name_has_a_comment_and_a_pinned_goal_that_uses_it() {
    let is_option = |word: &str| ["unary", "binary", "right"].contains(&word) || word.parse::<u32>().is_ok();
    for (module, source) in MODULES {
        let declared: BTreeSet<&str> = (source.lines())
            .filter_map(|line| line.strip_prefix("declare func ").or(line.strip_prefix("declare pred ")))
            .flat_map(|names| names.trim_matches(['(', ')']).split(' '))
            .filter(|word| !word.starts_with('_') && !is_option(word))
            .collect();
        let entries = entries(source);
        let shown = entries.iter().filter(|entry| entry.goals.contains(entry.name()) && entry.goals.contains("\n;= "));
        assert_eq!(shown.map(Entry::name).collect::<BTreeSet<_>>(), declared, "{module}");
    }
}
