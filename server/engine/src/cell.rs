//! The machine's one kind of word.
//!
//! A list cell takes two heap cells. A structure takes a header and its arguments. A variable takes one cell and a call
//! takes a header and its arguments; both are reached through a reference, and get their value in that first cell.

/// An index into the heap. The collector keeps the heap's order, so a lower address is always an older cell.
pub(crate) type Address = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Cell(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Small,
    Reference,
    Insert,
    Structure,
    Atom,
    /// An index into the table of big integers.
    Big,
    /// A heap address that is compared with, never followed.
    Boundary,
    Header,
}

/// What a cell with [`Tag::Header`] starts. It has two fields: `id`, and a 32-bit `number`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Header {
    /// The value is in trail entry `number`, as backtracking may take it away.
    Trailed,
    /// A call of procedure `id` with `number` arguments, not evaluated yet.
    Thunk,
    /// A variable with name `id`. The tests that wait for it are the list at `number`, if that is not 0.
    Unbound,
    /// Arithmetic `id` on an unbound variable: two operands, and the count of bindings when it was last looked at.
    Stuck,
    /// A call that is being evaluated. `id` is 1 if it is older than the newest choice point.
    Blackhole,
    /// Symbol `id` with `number` arguments.
    Constructor,
    /// No value: a slot that was not filled or not kept.
    Absent,
}

const TAG_BITS: u32 = 3;
const HEADER_BITS: u32 = 6;
/// Symbols, procedures and variable names are numbered below this.
pub(crate) const ID_LIMIT: u32 = 1 << 26;

impl Cell {
    pub const EMPTY_LIST: Cell = Cell::atom(0);
    /// The last integer of a range that has none.
    pub const ENDLESS: Cell = Cell::atom(1);
    /// What a list of answers ends in if the rest cannot be known.
    pub const UNDEFINED: Cell = Cell::atom(2);
    pub const ABSENT: Cell = Cell::header(Header::Absent, 0, 0);
    pub const FALSE: Cell = Cell::count(0);
    pub const TRUE: Cell = Cell::count(1);
    /// What every list cell is indexed and matched by.
    pub const INSERT_KEY: Cell = Cell::pointer(Tag::Insert, 0);

    /// The same for every big integer, whose value an equality then checks.
    pub const BIG_KEY: Cell = Cell::pointer(Tag::Big, u32::MAX as Address);

    pub const fn pointer(tag: Tag, address: Address) -> Cell {
        Cell((address as u64) << TAG_BITS | tag as u64)
    }

    pub const fn bits(self) -> i64 {
        self.0 as i64
    }

    pub const fn from_bits(bits: i64) -> Cell {
        Cell(bits as u64)
    }

    pub const fn reference(address: Address) -> Cell {
        Cell::pointer(Tag::Reference, address)
    }

    pub const fn atom(symbol: u32) -> Cell {
        Cell::pointer(Tag::Atom, symbol as usize)
    }

    /// A small integer that the machine keeps for itself.
    pub const fn count(value: u64) -> Cell {
        Cell(value << TAG_BITS)
    }

    #[inline(always)]
    pub fn small(value: i64) -> Option<Cell> {
        value.checked_mul(1 << TAG_BITS).map(|shifted| Cell(shifted as u64))
    }

    pub const fn header(kind: Header, id: u32, number: u32) -> Cell {
        Cell((number as u64) << 32 | (id as u64) << HEADER_BITS | (kind as u64) << TAG_BITS | Tag::Header as u64)
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Small,
            1 => Tag::Reference,
            2 => Tag::Insert,
            3 => Tag::Structure,
            4 => Tag::Atom,
            5 => Tag::Big,
            6 => Tag::Boundary,
            _ => Tag::Header,
        }
    }

    #[inline(always)]
    pub fn is(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u64
    }

    /// Whether it equals another such cell exactly when the two are the same word.
    #[inline(always)]
    pub fn is_atomic(self) -> bool {
        const { assert!(Tag::Small as u64 == 0 && Tag::Atom as u64 == 4) };
        self.0 & 3 == 0
    }

    #[inline(always)]
    pub fn are_small(a: Cell, b: Cell) -> bool {
        Cell(a.0 | b.0).is(Tag::Small)
    }

    /// What a value is compared by. A structure is compared by its header, which the caller must read from the heap.
    #[inline(always)]
    pub fn key_unless_structure(self) -> Cell {
        match self {
            _ if self.is_atomic() => self,
            _ if self.is(Tag::Insert) => Cell::INSERT_KEY,
            _ if self.is(Tag::Big) => Cell::BIG_KEY,
            _ => self,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self.tag(), Tag::Small | Tag::Big)
    }

    pub fn points_into_heap(self) -> bool {
        matches!(self.tag(), Tag::Reference | Tag::Insert | Tag::Structure)
    }

    /// The address of a pointer, the symbol of an atom, or the index of a big integer.
    #[inline(always)]
    pub fn address(self) -> Address {
        (self.0 >> TAG_BITS) as usize
    }

    /// The address of a pointer that has this tag, in bytes.
    #[inline(always)]
    pub fn offset(self, tag: Tag) -> usize {
        self.0 as usize - tag as usize
    }

    #[inline(always)]
    pub fn as_small(self) -> i64 {
        self.0 as i64 >> TAG_BITS
    }

    #[inline(always)]
    pub fn as_count(self) -> u64 {
        self.0 >> TAG_BITS
    }

    #[inline(always)]
    pub fn is_header(self, kind: Header) -> bool {
        self.0 & ((1 << HEADER_BITS) - 1) == (kind as u64) << TAG_BITS | Tag::Header as u64
    }

    #[inline(always)]
    pub fn id(self) -> u32 {
        self.0 as u32 >> HEADER_BITS
    }

    #[inline(always)]
    pub fn number(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The tag that points to what this header starts.
    #[inline(always)]
    pub fn tag_of_pointer(self) -> Tag {
        if self.is_header(Header::Constructor) { Tag::Structure } else { Tag::Reference }
    }

    /// How many cells after this one belong to it.
    pub fn fields(self) -> usize {
        let has_fields =
            [Header::Thunk, Header::Stuck, Header::Constructor].into_iter().any(|kind| self.is_header(kind));
        if has_fields { self.number() } else { 0 }
    }
}
