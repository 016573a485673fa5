pub(crate) mod block;
pub(crate) mod cutter;
pub(crate) mod periods;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use ropey::Rope;

use crate::Block;
use crate::limits::MAX_FILE_BYTES;
use crate::source::cutter::Cutter;

/// A file's text and its blocks. A clone is a snapshot, and shares both.
#[derive(Clone, Debug, Default)]
pub struct Source {
    rope: Rope,
    blocks: Arc<Vec<Placed>>,
}

/// A block and its offset in the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Placed {
    pub start: u32,
    pub block: Arc<Block>,
    // What the block holds is repeated here, so that a search through a long file need not visit each block.
    has_declarations: bool,
    has_imports: bool,
    has_command_errors: bool,
    has_goal: bool,
}

impl Placed {
    fn new(start: u32, block: Arc<Block>) -> Placed {
        Placed {
            start,
            has_declarations: !block.declarations().is_empty(),
            has_imports: !block.imports().is_empty() || !block.uses().is_empty(),
            has_command_errors: !block.command_errors().is_empty(),
            has_goal: block.has_goal(),
            block,
        }
    }

    pub fn has_declarations(&self) -> bool {
        self.has_declarations
    }

    /// Whether it has a `read` or a `use`.
    pub fn has_imports(&self) -> bool {
        self.has_imports
    }

    pub fn has_command_errors(&self) -> bool {
        self.has_command_errors
    }

    pub fn has_goal(&self) -> bool {
        self.has_goal
    }
}

impl Source {
    pub fn new(text: &str) -> Source {
        let mut source = Source::default();
        source.edit(0..0, text);
        source
    }

    pub fn rope(&self) -> &Rope {
        &self.rope
    }

    /// The blocks, which cover the text. A file that is too large has none.
    pub fn blocks(&self) -> &[Placed] {
        &self.blocks
    }

    /// What a new line should end in: the same as the first.
    pub fn line_break(&self) -> &'static str {
        let first = self.rope.line(0);
        let mut from_end = first.bytes_at(first.len_bytes()).reversed();
        match (from_end.next(), from_end.next()) {
            (Some(b'\n'), Some(b'\r')) => "\r\n",
            (Some(b'\r'), _) => "\r",
            _ => "\n",
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.rope.len_bytes() > MAX_FILE_BYTES
    }

    /// The index of the block that holds the byte at `offset`, or of the last block.
    pub fn block_at(&self, offset: usize) -> usize {
        self.blocks.partition_point(|placed| placed.start as usize <= offset).saturating_sub(1)
    }

    /// Replaces the text, and keeps the blocks before and after the part that differs.
    pub fn replace(&mut self, text: &str) {
        let old = self.rope.to_string();
        let mut prefix = old.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
        while !old.is_char_boundary(prefix) {
            prefix -= 1;
        }
        let pairs_from_end = old[prefix..].chars().rev().zip(text[prefix..].chars().rev());
        let suffix: usize = pairs_from_end.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
        self.edit(prefix..old.len() - suffix, &text[prefix..text.len() - suffix]);
    }

    /// Replaces a range of bytes, which must lie on character boundaries.
    pub fn edit(&mut self, range: Range<usize>, text: &str) {
        let start = self.rope.byte_to_char(range.start);
        self.rope.remove(start..self.rope.byte_to_char(range.end));
        self.rope.insert(start, text);
        if self.is_too_large() {
            self.blocks = Arc::default();
            return;
        }

        // Where a block ends depends on the line after it, so the block before the edited one is cut again too.
        let first = self.block_at(range.start).saturating_sub(1);
        let growth = text.len() as i64 - range.len() as i64;
        let (fresh, resume) = self.cut_from(first, range.end, growth);
        let blocks = Arc::make_mut(&mut self.blocks);
        for placed in &mut blocks[resume..] {
            placed.start = (i64::from(placed.start) + growth) as u32;
        }
        blocks.splice(first..resume, fresh);
    }

    /// Cuts new blocks from old block `first` on, until they line up with an old block that starts at or after
    /// `unchanged_from`. Returns them with the index of that block.
    fn cut_from(&self, first: usize, unchanged_from: usize, growth: i64) -> (Vec<Placed>, usize) {
        let old = self.blocks.get(first);
        let mut start = old.map_or(0, |placed| placed.start as usize);
        let mut in_dialogue = old.is_some_and(|placed| placed.block.starts_in_dialogue);
        let mut cutter = Cutter::new(in_dialogue);
        let mut text = String::new();
        let mut fresh = Vec::new();

        for line in self.rope.lines_at(self.rope.byte_to_line(start)) {
            let line = Cow::from(line);
            if cutter.is_complete_before(&line) {
                fresh.push(self.place(start, &text, in_dialogue, &mut cutter));
                start += text.len();
                in_dialogue = cutter.in_dialogue;
                text.clear();
                let old_start = start as i64 - growth;
                if old_start >= unchanged_from as i64
                    && let Some(index) = self.old_block(old_start as usize, in_dialogue)
                {
                    return (fresh, index);
                }
            }
            cutter.feed(&line, text.len());
            text.push_str(&line);
        }
        if !text.is_empty() {
            fresh.push(self.place(start, &text, in_dialogue, &mut cutter));
        }
        (fresh, self.blocks.len())
    }

    fn old_block(&self, start: usize, in_dialogue: bool) -> Option<usize> {
        let index = self.blocks.binary_search_by_key(&start, |placed| placed.start as usize).ok()?;
        (self.blocks[index].block.starts_in_dialogue == in_dialogue).then_some(index)
    }

    fn place(&self, start: usize, text: &str, in_dialogue: bool, cutter: &mut Cutter) -> Placed {
        let pieces = cutter.take_pieces();
        // Later layers cache their work by the block's address.
        let unchanged = self.old_block(start, in_dialogue).map(|index| &self.blocks[index].block);
        let block = match unchanged.filter(|block| block.text() == text) {
            Some(block) => block.clone(),
            None => Arc::new(Block::new(text, in_dialogue, pieces)),
        };
        Placed::new(start as u32, block)
    }
}
