//! Sorts rows of integers and constants, as most answers are, by packing each into one word.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cell::{Cell, Tag};
use crate::machine::Machine;
use crate::shortcuts::Shortcut;
use crate::symbols::Symbols;

/// Numbers the values at one place of the rows, in the standard order.
struct Column {
    least: i64,
    /// The numbers below this are for integers.
    integers: u64,
    constants: Vec<Cell>,
    numbers: FxHashMap<Cell, u64>,
    bits: u32,
}

impl Column {
    fn number(&self, value: Cell) -> u64 {
        if value.is(Tag::Small) { (value.as_small() - self.least) as u64 } else { self.numbers[&value] }
    }

    fn value(&self, number: u64) -> Cell {
        match number.checked_sub(self.integers) {
            Some(constant) => self.constants[constant as usize],
            None => Cell::small(self.least + number as i64).expect("it was a small integer"),
        }
    }
}

impl Machine {
    /// The list of the distinct rows in the standard order, each as a list if it is wider than one. `None` unless all the cells are
    /// atomic, and a row fits a word.
    pub fn sorted_rows(&mut self, cells: &[Cell], width: usize, symbols: &Symbols) -> Option<Cell> {
        if !cells.iter().all(|cell| cell.is_atomic()) || !Shortcut::PackedRows.is_taken() {
            return None;
        }
        let column = |place: usize| self.column(cells.iter().copied().skip(place).step_by(width), symbols);
        let columns: Vec<Column> = (0..width).map(column).collect();
        if columns.iter().map(|column| column.bits).sum::<u32>() >= u64::BITS {
            return None;
        }
        let pack =
            |row: &[Cell]| columns.iter().zip(row).fold(0, |word, (it, &value)| word << it.bits | it.number(value));
        let mut words: Vec<u64> = cells.chunks_exact(width).map(pack).collect();
        words.sort_unstable();
        words.dedup();

        self.spend(words.len() / 4);
        self.heap.reserve(words.len() * 2 * (width + 1));
        Some(words.iter().rfold(Cell::EMPTY_LIST, |tail, &(mut word)| {
            let mut row = Cell::EMPTY_LIST;
            for column in columns.iter().rev() {
                let value = column.value(word & ((1 << column.bits) - 1));
                row = if width == 1 { value } else { self.allocate(Tag::Insert, [value, row]) };
                word >>= column.bits;
            }
            self.allocate(Tag::Insert, [row, tail])
        }))
    }

    fn column(&self, values: impl Iterator<Item = Cell>, symbols: &Symbols) -> Column {
        let (mut least, mut greatest, mut constants) = (i64::MAX, i64::MIN, FxHashSet::default());
        for value in values {
            match value.is(Tag::Small) {
                true => (least, greatest) = (least.min(value.as_small()), greatest.max(value.as_small())),
                false => _ = constants.insert(value),
            }
        }
        let mut constants = Vec::from_iter(constants);
        constants.sort_unstable_by(|&a, &b| self.order_of_tops(a, b, symbols).expect("no constant is a variable"));
        let integers = if least <= greatest { greatest.abs_diff(least) + 1 } else { 0 };
        let numbers = constants.iter().copied().zip(integers..).collect();
        let bits = u64::BITS - (integers + constants.len() as u64).leading_zeros();
        Column { least, integers, constants, numbers, bits }
    }
}
