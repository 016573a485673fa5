//! Hands a search's answers to its table, and makes lists of them.

use crate::cell::{Cell, Header, Tag};
use crate::machine::Machine;

impl Machine {
    /// At the end of a branch. Returns whether its answer is plain, and has been gathered.
    #[inline(never)]
    pub(in crate::machine) fn gather_answer(&mut self) -> bool {
        let Some(mut gathered) = self.gathered.take() else { return false };
        let (start, branch) = (gathered.len(), &self.branch);
        gathered.extend(self.outputs.iter().map(|&output| self.peek(output)));
        let is_plain = (branch.waiting, branch.delays, branch.guesses) == (Cell::EMPTY_LIST, 0, 0)
            && gathered[start..].iter().all(|value| value.is_atomic());
        gathered.truncate(if is_plain { gathered.len() } else { start });
        self.gathered = Some(gathered);
        is_plain
    }

    /// The list of these elements before a tail.
    pub fn new_list(&mut self, elements: &[Cell], tail: Cell) -> Cell {
        self.heap.reserve(2 * elements.len());
        self.spend(elements.len() / 32);
        elements.iter().rfold(tail, |tail, &head| self.allocate(Tag::Insert, [head, tail]))
    }

    /// A flat answer's one value, or the list of its several. `None` if it has a variable or a waiting test.
    pub fn new_tuple(&mut self, answer: &[Cell], width: usize) -> Option<Cell> {
        match *answer {
            [only] if only.is_atomic() => return Some(only),
            _ if answer.len() == width && answer.iter().all(|cell| cell.is_atomic()) => {
                return Some(self.new_list(answer, Cell::EMPTY_LIST));
            }
            _ => {}
        }
        let (mut values, mut variables) = (Vec::with_capacity(width), Vec::new());
        self.unflatten(answer, &mut values, &mut variables);
        let is_ground = variables.is_empty() && values.len() == width;
        is_ground.then(|| if let [only] = values[..] { only } else { self.new_list(&values, Cell::EMPTY_LIST) })
    }

    /// A structure whose symbol is a procedure, as that and its arguments.
    pub fn call_in(&self, structure: Cell) -> (u32, &[Cell]) {
        debug_assert!(self.header(structure).is_header(Header::Constructor));
        (self.header(structure).id(), self.fields(structure))
    }
}
