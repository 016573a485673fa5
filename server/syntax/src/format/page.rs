//! Puts a block's items, comments and blank lines one under another.

use crate::chars::{lines, trim_end, trim_start};

pub(super) struct Page {
    /// Without the end of its last line, as a comment may still go there.
    text: String,
    line_end: &'static str,
    /// How the block above ends, if there is one.
    line_end_above: Option<&'static str>,
    is_after_item: bool,
    owes_blank_line: bool,
}

impl Page {
    pub fn new(line_end: &'static str, line_end_above: Option<&'static str>) -> Page {
        Page { text: String::new(), line_end, line_end_above, is_after_item: false, owes_blank_line: false }
    }

    pub fn add_item(&mut self, item: &str) {
        item.split('\n').for_each(|line| self.add_line(line));
        self.is_after_item = true;
    }

    /// Adds the text around items: comments, pinned results, blank lines, and the words of a dialogue.
    pub fn add_comments(&mut self, text: &str) {
        for (_, line) in lines(text) {
            let is_beside_item = std::mem::take(&mut self.is_after_item);
            match trim_end(trim_start(line)) {
                "" => self.owes_blank_line |= !is_beside_item && line.ends_with(['\n', '\r']),
                comment if is_beside_item => self.text.extend([" ", comment]),
                comment => self.add_line(comment),
            }
        }
    }

    fn add_line(&mut self, line: &str) {
        let is_first = self.text.is_empty();
        if !is_first {
            self.text.push_str(self.line_end);
        }
        if std::mem::take(&mut self.owes_blank_line) {
            // In a file of mixed line ends, an LF would join a CR above it, and the blank line would be gone.
            self.text.push_str(if is_first { self.line_end_above.unwrap_or("") } else { self.line_end });
        }
        self.text.push_str(line);
    }

    /// Only a file's last block can end in blank lines, so they are dropped.
    pub fn finish(mut self) -> String {
        if !self.text.is_empty() {
            self.text.push_str(self.line_end);
        }
        self.text
    }
}
