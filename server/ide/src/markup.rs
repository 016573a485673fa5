//! Builds a hover. A user's text gets in only as code, where Markdown takes nothing for markup.

use unicode_width::UnicodeWidthStr;

use crate::text::visible;

/// With its border, a hover this wide fits a terminal of 80 columns.
pub const WIDTH: usize = 76;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markdown,
    Plain,
}

pub struct Markup {
    format: Format,
    text: String,
    width: usize,
    /// The last space between words in the current line.
    last_space: Option<usize>,
    indent: &'static str,
}

impl Markup {
    pub fn new(format: Format) -> Markup {
        Markup { format, text: String::new(), width: WIDTH, last_space: None, indent: "" }
    }

    pub fn with_width(self, width: usize) -> Markup {
        Markup { width, ..self }
    }

    /// Starts an item of a list.
    pub fn item(&mut self) -> &mut Markup {
        (self.last_space, self.indent) = (None, "  ");
        self.text.push_str("\n- ");
        self
    }

    /// Starts a paragraph.
    pub fn paragraph(&mut self) -> &mut Markup {
        (self.last_space, self.indent) = (None, "");
        if !self.text.is_empty() {
            self.text.push_str("\n\n");
        }
        self
    }

    /// Our own words.
    pub fn words(&mut self, words: &str) -> &mut Markup {
        for (index, word) in words.split(' ').enumerate() {
            if index > 0 {
                self.last_space = Some(self.text.len());
                self.text.push(' ');
            }
            self.unbroken(word);
        }
        self
    }

    /// Neovim would wrap a long line in the middle of a word.
    fn unbroken(&mut self, text: &str) -> &mut Markup {
        self.text.push_str(text);
        let line = self.text.rsplit('\n').next().unwrap_or_default();
        if let Some(space) = self.last_space.take_if(|_| line.width() > self.width) {
            self.text.replace_range(space..=space, &format!("\n{}", self.indent));
        }
        self
    }

    pub fn strong(&mut self, words: &str) -> &mut Markup {
        let stars = if self.format == Format::Markdown { "**" } else { "" };
        self.words(stars).words(words).words(stars)
    }

    pub fn code(&mut self, code: &str) -> &mut Markup {
        let ticks = "`".repeat(longest_backtick_run(code) + 1);
        let padding = if ticks.len() > 1 { " " } else { "" };
        self.unbroken(&format!("{ticks}{padding}{}{padding}{ticks}", visible(code)))
    }

    /// A result of [`crate::text::place_of`], which may hold a file's name.
    pub fn place(&mut self, place: &str) -> &mut Markup {
        if place.contains(':') { self.code(place) } else { self.words(place) }
    }

    pub fn block(&mut self, language: &str, lines: &[String]) -> &mut Markup {
        let code = lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n");
        if self.format == Format::Plain {
            return self.paragraph().unbroken(&code);
        }
        let fence = "`".repeat(3.max(longest_backtick_run(&code) + 1));
        self.paragraph().unbroken(&format!("{fence}{language}\n{code}\n{fence}"))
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
