//! Builds a hover. A user's text gets in only as code, where Markdown takes nothing for markup.

use crate::text::visible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markdown,
    Plain,
}

pub struct Markup {
    format: Format,
    text: String,
}

impl Markup {
    pub fn new(format: Format) -> Markup {
        Markup { format, text: String::new() }
    }

    /// Starts a paragraph.
    pub fn paragraph(&mut self) -> &mut Markup {
        if !self.text.is_empty() {
            self.text.push_str("\n\n");
        }
        self
    }

    /// Our own words.
    pub fn words(&mut self, words: &str) -> &mut Markup {
        self.text.push_str(words);
        self
    }

    pub fn strong(&mut self, words: &str) -> &mut Markup {
        let stars = if self.format == Format::Markdown { "**" } else { "" };
        self.words(stars).words(words).words(stars)
    }

    pub fn code(&mut self, code: &str) -> &mut Markup {
        let ticks = "`".repeat(longest_backtick_run(code) + 1);
        let padding = if ticks.len() > 1 { " " } else { "" };
        self.words(&ticks).words(padding).words(&visible(code)).words(padding).words(&ticks)
    }

    /// A result of [`crate::text::place_of`], which may hold a file's name.
    pub fn place(&mut self, place: &str) -> &mut Markup {
        if place.contains(':') { self.code(place) } else { self.words(place) }
    }

    pub fn block(&mut self, language: &str, lines: &[String]) -> &mut Markup {
        let code = lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n");
        if self.format == Format::Plain {
            return self.paragraph().words(&code);
        }
        let fence = "`".repeat(3.max(longest_backtick_run(&code) + 1));
        self.paragraph().words(&format!("{fence}{language}\n{code}\n{fence}"))
    }

    pub fn finish(self) -> String {
        self.text
    }
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_cannot_close_its_own_quotes() {
        let mut markup = Markup::new(Format::Markdown);
        markup.code("\"`[x](command:y)\"").block("text", &["\"```\"".to_owned()]);
        assert_eq!(markup.finish(), "`` \"`[x](command:y)\" ``\n\n````text\n\"```\"\n````");
    }
}
