//! Small helpers for text that people read.

use std::borrow::Cow;

use tablog_analysis::{FileId, Program, StatementId};

/// `10,000,000`
pub fn thousands(number: u64) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `1 step`, `2 steps`
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

/// At most `most` characters, the last of them `…` if the text was longer.
pub fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    let mut starts = text.char_indices().map(|(start, _)| start).skip(most.saturating_sub(1));
    match (starts.next(), starts.next()) {
        (Some(end), Some(_)) => Cow::Owned(format!("{}…", &text[..end])),
        _ => Cow::Borrowed(text),
    }
}

/// The text with no character that a terminal would obey or that would break or reverse the line.
pub fn visible(text: &str) -> Cow<'_, str> {
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_plain_ascii = text.bytes().fold(true, |all, byte| all & (b' '..=b'~').contains(&byte));
    if is_plain_ascii || !text.contains(is_hidden) {
        return Cow::Borrowed(text);
    }
    let shown = |c: char| match c {
        '\t' => ' ',
        _ if is_hidden(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    Cow::Owned(text.chars().map(shown).collect())
}

/// `line 7`, or `lists.tablog:7` in a file that is read.
pub fn place_of(program: &Program, statement: StatementId) -> String {
    match file_name(program, statement.file) {
        Some(file) if statement.file != FileId::ROOT => format!("{file}:{}", program.line(statement)),
        _ => format!("line {}", program.line(statement)),
    }
}

pub fn file_name(program: &Program, file: FileId) -> Option<Cow<'_, str>> {
    Some(program.file(file).path.as_ref()?.file_name()?.to_string_lossy())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped() {
        assert_eq!([0, 999, 1000, 10_000_000].map(thousands), ["0", "999", "1,000", "10,000,000"]);
    }

    #[test]
    fn only_longer_text_is_shortened() {
        assert_eq!(shortened("a∧b", 3), "a∧b");
        assert_eq!(shortened("a∧bc", 3), "a∧…");
    }

    #[test]
    fn terminal_escapes_are_defused() {
        assert_eq!(visible("a\u{1b}[31m\u{9b}\u{202e}\tb"), "a\u{fffd}[31m\u{fffd}\u{fffd} b");
    }
}
