//! The one conversion between offsets and lines and columns. Whatever is out of range is clamped.

use ropey::str_utils::byte_to_line_idx;
use ropey::{Rope, RopeSlice};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Characters,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Encoding {
    /// A column inside a character means that character's start, and one past the line's end means the end.
    pub fn offset(self, rope: &Rope, position: Position) -> usize {
        let Some(line) = rope.get_line(position.line as usize).map(without_break) else { return rope.len_bytes() };
        let column = position.column as usize;
        let character = match self {
            Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Encoding::Characters => column.min(line.len_chars()),
        };
        rope.line_to_byte(position.line as usize) + line.char_to_byte(character)
    }

    pub fn position(self, rope: &Rope, offset: usize) -> Position {
        let offset = offset.min(rope.len_bytes());
        self.position_in_chunk(rope, offset).unwrap_or_else(|| self.position_in_line(rope, offset))
    }

    /// Looks into the rope once. `None` unless the offset is between characters, and its line starts in the same chunk.
    fn position_in_chunk(self, rope: &Rope, offset: usize) -> Option<Position> {
        let (chunk, chunk_start, _, first_line) = rope.chunk_at_byte(offset);
        let before = chunk.get(..offset - chunk_start).filter(|before| !before.ends_with('\r'))?;
        let in_line = &before[before.bytes().rposition(|byte| matches!(byte, b'\n' | b'\r'))? + 1..];
        let column = match self {
            Encoding::Utf8 => in_line.len(),
            Encoding::Utf16 => in_line.chars().map(char::len_utf16).sum(),
            Encoding::Characters => in_line.chars().count(),
        };
        Some(Position { line: (first_line + byte_to_line_idx(chunk, before.len())) as u32, column: column as u32 })
    }

    fn position_in_line(self, rope: &Rope, offset: usize) -> Position {
        let line = rope.byte_to_line(offset);
        let text = without_break(rope.line(line));
        let character = text.byte_to_char((offset - rope.line_to_byte(line)).min(text.len_bytes()));
        let column = match self {
            Encoding::Utf8 => text.char_to_byte(character),
            Encoding::Utf16 => text.char_to_utf16_cu(character),
            Encoding::Characters => character,
        };
        Position { line: line as u32, column: column as u32 }
    }
}

fn without_break(line: RopeSlice<'_>) -> RopeSlice<'_> {
    let breaks = line.bytes_at(line.len_bytes()).reversed().take_while(|byte| matches!(byte, b'\n' | b'\r')).count();
    line.byte_slice(..line.len_bytes() - breaks)
}

#[cfg(test)]
mod tests {
    use super::Encoding::{Characters, Utf8, Utf16};
    use super::*;

    const TEXT: &str = "a∧😀b\r\nc\u{c}\u{2028}d\re";

    fn at(line: u32, column: u32) -> Position {
        Position { line, column }
    }

    #[test]
    fn columns_count_in_each_encoding() {
        let (rope, b) = (Rope::from_str(TEXT), TEXT.find('b').unwrap());
        for (encoding, column) in [(Utf8, 8), (Utf16, 4), (Characters, 3)] {
            assert_eq!(encoding.position(&rope, b), at(0, column));
            assert_eq!(encoding.offset(&rope, at(0, column)), b);
        }
    }

    #[test]
    fn the_short_way_to_a_position_agrees_with_the_long_one() {
        let rope = Rope::from_str(&[TEXT, "\n"].concat().repeat(200));
        assert!(rope.chunks().count() > 2);
        for encoding in [Utf8, Utf16, Characters] {
            for offset in 0..=rope.len_bytes() {
                assert_eq!(encoding.position(&rope, offset), encoding.position_in_line(&rope, offset), "at {offset}");
            }
        }
    }

    #[test]
    fn only_lf_crlf_and_cr_end_a_line() {
        let rope = Rope::from_str(TEXT);
        assert_eq!(Utf16.position(&rope, TEXT.find('d').unwrap()), at(1, 3));
        assert_eq!(Utf16.position(&rope, TEXT.find('e').unwrap()), at(2, 0));
    }

    #[test]
    fn what_is_out_of_range_is_clamped() {
        let (rope, emoji) = (Rope::from_str(TEXT), TEXT.find('😀').unwrap());
        assert_eq!(Utf16.offset(&rope, at(0, 3)), emoji);
        assert_eq!(Utf8.offset(&rope, at(0, 6)), emoji);
        assert_eq!(Utf8.offset(&rope, at(0, 99)), TEXT.find('\r').unwrap());
        assert_eq!(Utf8.offset(&rope, at(99, 0)), TEXT.len());
        assert_eq!(Utf16.position(&rope, emoji + 1), at(0, 2));
        assert_eq!(Utf16.position(&rope, TEXT.find('\n').unwrap()), at(0, 5));
        assert_eq!(Utf16.position(&rope, 999), at(2, 1));
    }
}
