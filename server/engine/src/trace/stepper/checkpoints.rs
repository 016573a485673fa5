//! Copies of a run to go back to: close together near the current row, and ever further apart away from it.

use super::cursor::Cursor;

const LEAST_ROWS_APART: u64 = 2_000;
/// Copying so many bytes takes less time than a row does.
const BYTES_PER_ROW: usize = 512;
const MOST_KEPT: usize = 24;

pub(super) struct Checkpoints {
    /// In the order of their rows. The first is the start, and always stays.
    kept: Vec<(Cursor, usize)>,
    memory_bytes: usize,
    /// The row of the last one that was offered and not too close.
    latest: u64,
}

impl Checkpoints {
    pub fn new(start: &Cursor, memory_bytes: usize) -> Checkpoints {
        Checkpoints { kept: vec![(start.clone(), 0)], memory_bytes, latest: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.kept.iter().map(|(_, bytes)| bytes).sum()
    }

    /// A copy that has not given this row yet.
    pub fn before(&mut self, row: u64) -> Cursor {
        let cursor = self.kept[self.count_up_to(row) - 1].0.clone();
        self.latest = cursor.rows();
        cursor
    }

    /// For when the run is going to differ from this row on.
    pub fn forget_after(&mut self, row: u64) {
        self.kept.truncate(self.count_up_to(row));
    }

    fn count_up_to(&self, row: u64) -> usize {
        self.kept.partition_point(|(cursor, _)| cursor.rows() <= row).max(1)
    }

    /// Keeps a copy if one is due, and gives up others for the memory that the run itself needs.
    pub fn offer(&mut self, cursor: &Cursor) {
        let (row, apart) = (cursor.rows(), cursor.rows().saturating_sub(self.latest));
        if apart < LEAST_ROWS_APART || !apart.is_multiple_of(LEAST_ROWS_APART / 4) || !cursor.is_between_rows() {
            return;
        }
        let (bytes, index) = (cursor.bytes(), self.count_up_to(row));
        let is_due = (row - self.kept[index - 1].0.rows()) >= LEAST_ROWS_APART.max((bytes / BYTES_PER_ROW) as u64);
        let wanted = if is_due && 2 * bytes <= self.memory_bytes { bytes } else { 0 };
        while self.kept.len() > 1 && (self.kept.len() >= MOST_KEPT || self.bytes() + bytes + wanted > self.memory_bytes)
        {
            self.kept.remove(self.least_useful(row));
        }
        if wanted > 0 {
            self.kept.insert(self.count_up_to(row), (cursor.clone(), bytes));
            self.latest = row;
        }
    }

    /// The one that leaves the smallest gap, for its distance from a row.
    fn least_useful(&self, row: u64) -> usize {
        let row_of = |index: usize| self.kept.get(index).map_or(u64::MAX, |(cursor, _)| cursor.rows());
        let usefulness = |index: usize| {
            let gap = row_of(index + 1).min(row.max(row_of(index))) - row_of(index - 1);
            gap as f64 / (row.abs_diff(row_of(index)) + 1) as f64
        };
        (1..self.kept.len()).min_by(|&a, &b| usefulness(a).total_cmp(&usefulness(b))).unwrap_or(1)
    }
}
