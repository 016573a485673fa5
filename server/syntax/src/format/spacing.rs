//! Turns the gaps between tokens into spaces, line breaks and comments.

use pretty::{Arena, Doc as Node, DocAllocator, DocBuilder};

use super::tokens::Gap;

pub(super) type Doc<'a> = DocBuilder<'a, Arena<'a>>;

const INDENT: usize = 4;
/// The deepest indentation. Without one, the text would grow with the square of the nesting.
const SPACES: &str = "                                        ";

#[derive(Clone, Copy)]
pub(super) struct Spacing<'a> {
    pub arena: &'a Arena<'a>,
    /// What each further line of the item starts with.
    pub margin: &'static str,
}

impl<'a> Spacing<'a> {
    /// A line break that is always taken. The next line never starts in column 1, where it could be cut off.
    pub fn new_line(self, level: usize) -> Doc<'a> {
        let indent = &SPACES[..SPACES.len().min(INDENT * level.max(1))];
        self.arena.hardline().append(self.margin).append(indent)
    }

    /// A space, or a line break if its group does not fit on the line.
    pub fn breakable(self, gap: &Gap<'a>, level: usize) -> Doc<'a> {
        if gap.has_comments() { self.comments(gap, level) } else { self.new_line(level).flat_alt(" ") }
    }

    /// A space or nothing, unless comments need a line break.
    pub fn fixed(self, gap: &Gap<'a>, is_spaced: bool, level: usize) -> Doc<'a> {
        match gap.has_comments() {
            true => self.comments(gap, level),
            false if is_spaced && !gap.is_glued => self.arena.text(" "),
            false => self.arena.nil(),
        }
    }

    /// A comment beside code stays beside code, as at the start of a line it might be a goal or a pinned result.
    fn comments(self, gap: &Gap<'a>, level: usize) -> Doc<'a> {
        let mut docs = Vec::new();
        if let Some(comment) = gap.beside {
            docs.extend([self.widthless(if gap.is_glued { "" } else { " " }), self.widthless(comment)]);
        }
        docs.extend(gap.above.iter().flat_map(|&comment| [self.new_line(level), self.widthless(comment)]));
        docs.push(self.new_line(level));
        self.join(docs)
    }

    /// A long comment is no reason to wrap the code before it.
    fn widthless(self, text: &'a str) -> Doc<'a> {
        DocBuilder(self.arena, Node::RenderLen(0, self.arena.alloc(Node::BorrowedText(text))).into())
    }

    /// Leans to the right, so that measuring the first line does not walk through all the rest.
    pub fn join(self, docs: impl IntoIterator<Item = Doc<'a>, IntoIter: DoubleEndedIterator>) -> Doc<'a> {
        docs.into_iter().rfold(self.arena.nil(), |rest, doc| doc.append(rest))
    }
}
