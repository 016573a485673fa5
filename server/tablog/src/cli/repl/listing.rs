//! `print` and `delete`.

use std::ops::Range;

use tablog_syntax::{Name, Source};

use super::command::{choose, split};
use super::entering::KINDS;
use super::modules::used_on;
use super::tableau::Tableau;
use super::{Dialogue, Done};

impl Dialogue {
    pub(super) fn print(&mut self, rest: &str) -> Done {
        let (word, rest) = split(if rest.is_empty() { "tableau" } else { rest });
        let tableau = &mut self.tableaux[self.current];
        let lines: Vec<String> = match choose(word, &["tableau", "entry", "dependency", "names", "all"])? {
            "tableau" => whole(tableau),
            "entry" => range(tableau, rest)?.map(|index| tableau.listed(index)).collect(),
            "dependency" => range(tableau, rest)?.map(|index| dependency(tableau, index)).collect(),
            "names" => {
                let marker = |index: usize| if index == self.current { " (current)" } else { "" };
                self.tableaux.iter().enumerate().map(|(index, it)| format!("{}{}", it.name, marker(index))).collect()
            }
            _ => self.tableaux.iter().flat_map(whole).collect(),
        };
        lines.iter().for_each(|line| self.console.say(line));
        Ok(())
    }

    pub(super) fn delete(&mut self, rest: &str) -> Done {
        let what = self.argument(rest, "delete what >> ")?;
        let (word, rest) = split(&what);
        let kinds: Vec<&str> =
            ["entry", "assertion", "goal", "tableau", "use"].iter().chain(&KINDS[..5]).copied().collect();
        match choose(word, &kinds)? {
            "tableau" => self.argument(rest, "name >> ").and_then(|name| self.delete_tableau(&name)),
            "use" => self.argument(rest, "name >> ").and_then(|name| self.stop_using(&name)),
            kind if KINDS.contains(&kind) => self.argument(rest, "names >> ").and_then(|names| self.undeclare(&names)),
            kind => self.argument(rest, "numbers >> ").and_then(|numbers| self.delete_entries(kind, &numbers)),
        }
    }

    fn delete_entries(&mut self, kind: &str, numbers: &str) -> Done {
        let tableau = self.tableau();
        let is_meant = |index: &usize| kind == "entry" || tableau.entries[*index].is_goal == (kind == "goal");
        let doomed: Vec<usize> = range(tableau, numbers)?.filter(is_meant).collect();
        let is_doomed = |index: &usize| doomed.binary_search(index).is_ok();
        if doomed.is_empty() {
            return Err(format!("there is no {kind} among these; `print tableau` lists the entries"));
        }
        let kept = (0..tableau.entries.len()).filter(|index| !is_doomed(index));
        let users: Vec<usize> = kept.filter(|&index| tableau.used_by(index).iter().any(is_doomed)).collect();
        let question = format!("This is used by {}. Delete it?", labels(tableau, &users));
        if !users.is_empty() && !self.console.confirm(&question) {
            return Err("nothing is deleted".to_owned());
        }
        let done = format!("deleted {}", labels(self.tableau(), &doomed));
        let mut indexes = 0..;
        self.tableau().entries.retain(|_| indexes.next().is_some_and(|index| !is_doomed(&index)));
        self.console.say(&done);
        Ok(())
    }

    fn delete_tableau(&mut self, name: &str) -> Done {
        let index = self.find_tableau(name).ok_or(format!("there is no tableau `{name}`; `print names` lists them"))?;
        self.tableaux.remove(index);
        self.tableaux.extend(self.tableaux.is_empty().then(|| Tableau::new("main")));
        self.current -= usize::from(index <= self.current && self.current > 0);
        let line = format!("deleted; the current tableau is `{}`", self.tableau().name);
        self.console.say(&line);
        Ok(())
    }

    fn stop_using(&mut self, name: &str) -> Done {
        let lines = &mut self.tableau().declarations;
        let count = lines.len();
        lines.retain(|line| used_on(&line.text).is_none_or(|import| import.path != name.trim_matches('"')));
        if lines.len() < count { Ok(()) } else { Err(format!("there is no `use {name}`; `print tableau` lists them")) }
    }

    fn undeclare(&mut self, names: &str) -> Done {
        for written in names.split([' ', ',', '(', ')']).filter(|name| !name.is_empty()) {
            let (name, mut is_found) = (Name::new(written), false);
            self.tableau().declarations.retain_mut(|line| {
                let source = Source::new(&line.text);
                let declarations = source.blocks().iter().flat_map(|placed| placed.block.declarations());
                let words: Vec<_> = declarations.flat_map(|declaration| &declaration.names).collect();
                for word in words.iter().rev().filter(|word| word.name == name) {
                    is_found = true;
                    let rest = line.text[word.span.end as usize..].trim_start_matches([' ', ',']);
                    line.text = format!("{}{rest}", &line.text[..word.span.start as usize]);
                }
                words.is_empty() || words.iter().any(|word| word.name != name)
            });
            if !is_found {
                return Err(format!("`{written}` is not declared"));
            }
        }
        Ok(())
    }
}

fn whole(tableau: &Tableau) -> Vec<String> {
    let declarations = tableau.declarations.iter().map(|line| line.text.trim_end().to_owned());
    let entries = (0..tableau.entries.len()).map(|index| tableau.listed(index));
    [format!("Tableau {}", tableau.name)].into_iter().chain(declarations).chain(entries).collect()
}

fn dependency(tableau: &mut Tableau, index: usize) -> String {
    let used = tableau.used_by(index);
    format!(
        "{} uses {}",
        tableau.label(index),
        if used.is_empty() { "no entry".into() } else { labels(tableau, &used) }
    )
}

fn labels(tableau: &Tableau, indexes: &[usize]) -> String {
    const MOST_NAMED: usize = 20;
    let named = indexes.iter().take(MOST_NAMED).map(|&index| tableau.label(index));
    let rest = (indexes.len() > MOST_NAMED).then(|| format!("and {} more", indexes.len() - MOST_NAMED));
    named.chain(rest).collect::<Vec<_>>().join(", ")
}

/// The index of the entry that is called `3`, `A3`, `G3`, `first` or `last`.
pub fn entry(tableau: &Tableau, word: &str) -> Result<usize, String> {
    let count = tableau.entries.len();
    let number = match choose(word, &["first", "last"]) {
        Ok(end) => Some(if end == "first" { 1 } else { count }),
        Err(_) => word.trim_start_matches(['A', 'G', 'a', 'g']).parse().ok(),
    };
    let index = number.filter(|number| (1..=count).contains(number)).map(|number| number - 1);
    index.ok_or_else(|| format!("there is no entry `{word}`; `print tableau` lists the entries"))
}

/// One entry, the first and last of several, or with nothing all.
fn range(tableau: &Tableau, text: &str) -> Result<Range<usize>, String> {
    match text.split([' ', '-']).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        [] => Ok(0..tableau.entries.len()),
        [only] => entry(tableau, only).map(|index| index..index + 1),
        [first, last] if entry(tableau, first)? <= entry(tableau, last)? => {
            Ok(entry(tableau, first)?..entry(tableau, last)? + 1)
        }
        _ => Err("write one entry, or the first and the last, as in `2 last`".to_owned()),
    }
}
