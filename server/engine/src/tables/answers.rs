//! The answers of one table, in the order in which they were found.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Literal;
use crate::cell::Cell;

#[derive(Clone, Default)]
pub(super) struct Answers {
    cells: Vec<Cell>,
    ends: Vec<u32>,
    /// The number of each answer that is not replaced.
    numbers: HashTable<u32>,
    /// An answer without a note is true.
    notes: FxHashMap<u32, Note>,
    note_bytes: usize,
    /// Whether a gathered answer has been seen to come again.
    has_repeats: bool,
}

#[derive(Clone)]
pub(super) struct Note {
    pub truth: Truth,
    /// The literals of each of its derivations.
    pub delay_lists: Vec<Vec<Literal>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    True,
    /// It rests on a doubtful literal, and its table is open.
    Doubtful,
    Undefined,
    False,
    /// It has turned out true and was added again, so that those who have passed it see that.
    Replaced,
}

impl Answers {
    pub fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub fn get(&self, number: u32) -> &[Cell] {
        slice(&self.cells, &self.ends, number)
    }

    pub fn truth(&self, number: u32) -> Truth {
        self.notes.get(&number).map_or(Truth::True, |note| note.truth)
    }

    pub fn delay_lists(&self, number: u32) -> &[Vec<Literal>] {
        self.notes.get(&number).map_or(&[], |note| &note.delay_lists)
    }

    /// In rising order.
    pub fn doubtful(&self) -> Vec<u32> {
        let doubtful = self.notes.iter().filter(|(_, note)| note.truth == Truth::Doubtful);
        let mut numbers: Vec<u32> = doubtful.map(|(&number, _)| number).collect();
        numbers.sort_unstable();
        numbers
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.ends[..]) + self.numbers.allocation_size() + self.note_bytes
    }

    /// Returns whether there is something new for the table's consumers.
    pub fn add(&mut self, answer: &[Cell], tests_start: usize, delays: Vec<Literal>, is_doubtful: bool) -> bool {
        let is_true = |number: u32| self.truth(number) == Truth::True;
        if tests_start < answer.len() && self.find(&answer[..tests_start]).is_some_and(is_true) {
            return false;
        }
        match self.find(answer) {
            Some(known) if is_true(known) => return false,
            Some(known) if is_doubtful => {
                self.note(known, Truth::Doubtful, delays);
                return false;
            }
            Some(known) => self.replace(known, vec![delays]),
            None => {
                self.push(answer);
                if is_doubtful || !delays.is_empty() {
                    self.note(self.len() - 1, if is_doubtful { Truth::Doubtful } else { Truth::True }, delays);
                }
            }
        }
        true
    }

    /// Adds a true answer for a listing, which can do with a repeat. To find those among many answers takes longer than the search. So
    /// only the first few are looked for, until one of them does come again.
    pub fn gather(&mut self, answer: &[Cell]) {
        const MOST_WATCHED: usize = 1 << 12;
        match self.find(answer) {
            Some(known) if self.truth(known) == Truth::True => self.has_repeats = true,
            Some(known) => self.replace(known, Vec::new()),
            None if self.has_repeats || self.numbers.len() < MOST_WATCHED => self.push(answer),
            None => {
                self.cells.extend_from_slice(answer);
                self.ends.push(self.cells.len() as u32);
            }
        }
    }

    /// All the answers one after another, if they are true and each has so many cells.
    pub fn rows(&self, width: usize) -> Option<&[Cell]> {
        let is_regular = self.ends.iter().zip(1..).all(|(&end, count)| end as usize == count * width);
        (is_regular && self.notes.values().all(|note| note.truth == Truth::True)).then_some(&self.cells)
    }

    /// Gives a doubtful answer its final truth.
    pub fn decide(&mut self, number: u32, truth: Truth) {
        match (truth, self.notes.get_mut(&number)) {
            (Truth::True, _) => self.replace(number, self.delay_lists(number).to_vec()),
            (_, Some(note)) => note.truth = truth,
            (_, None) => {}
        }
    }

    /// For when a true answer covers all others.
    pub fn drop_doubtful(&mut self) {
        self.doubtful().into_iter().for_each(|number| self.decide(number, Truth::False));
    }

    fn replace(&mut self, number: u32, delay_lists: Vec<Vec<Literal>>) {
        let answer = self.get(number).to_vec();
        if let Ok(entry) = self.numbers.find_entry(FxBuildHasher.hash_one(&answer[..]), |&other| other == number) {
            entry.remove();
        }
        self.push(&answer);
        self.notes.insert(number, Note { truth: Truth::Replaced, delay_lists: delay_lists.clone() });
        delay_lists.into_iter().for_each(|delays| self.note(self.len() - 1, Truth::True, delays));
    }

    fn note(&mut self, number: u32, truth: Truth, delays: Vec<Literal>) {
        self.note_bytes += 2 * size_of::<Note>() + size_of_val(&delays[..]);
        self.notes.entry(number).or_insert(Note { truth, delay_lists: Vec::new() }).delay_lists.push(delays);
    }

    fn find(&self, answer: &[Cell]) -> Option<u32> {
        self.numbers.find(FxBuildHasher.hash_one(answer), |&number| self.get(number) == answer).copied()
    }

    fn push(&mut self, answer: &[Cell]) {
        let Answers { cells, ends, numbers, .. } = self;
        cells.extend_from_slice(answer);
        ends.push(cells.len() as u32);
        let hash = |number: &u32| FxBuildHasher.hash_one(slice(cells, ends, *number));
        numbers.insert_unique(FxBuildHasher.hash_one(answer), ends.len() as u32 - 1, hash);
    }
}

fn slice<'a>(cells: &'a [Cell], ends: &[u32], number: u32) -> &'a [Cell] {
    let start = number.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &cells[start as usize..ends[number as usize] as usize]
}
