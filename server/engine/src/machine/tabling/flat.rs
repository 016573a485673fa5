//! Terms as tables keep them: one cell for each constructor, in prefix order, with the variables numbered as they come.
//! So two terms that differ only in their variables' names are the same cells.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::cell::{Cell, Header, Tag};
use crate::machine::Machine;
use crate::machine::solving::agenda::Task;
use crate::machine::store::Headers;
use crate::symbols::Symbols;

const BYTES_PER_CELL: usize = size_of::<Cell>();
const TERMS_PER_STEP: usize = 8;
const TEST: Cell = Cell::header(Header::Constructor, 0, 3);

#[derive(Clone, Default)]
pub(crate) struct Flat {
    pub cells: Vec<Cell>,
    /// What each numbered variable stands for.
    pub originals: Vec<Cell>,
    /// Shared terms are written out, and so may be far larger here than on the heap.
    pub most_cells: usize,
    numbers: FxHashMap<Cell, Cell>,
    todo: Vec<(Cell, u32)>,
}

pub(crate) struct TooLarge;

#[derive(Clone, Copy)]
enum Purpose {
    /// Waiting arithmetic, and what lies deeper than this, become variables.
    Call {
        depth: u32,
    },
    Answer,
}

impl Flat {
    /// So many variables, each another.
    pub fn set_to_variables(&mut self, count: usize) {
        self.clear();
        self.cells.extend((0..count).map(|number| Cell::pointer(Tag::Boundary, number)));
    }

    fn clear(&mut self) {
        self.cells.clear();
        self.originals.clear();
        if !self.numbers.is_empty() {
            self.numbers = FxHashMap::default();
        }
    }

    fn new_variable(&mut self, original: Cell) -> Cell {
        self.originals.push(original);
        Cell::pointer(Tag::Boundary, self.originals.len() - 1)
    }

    fn add_big(&mut self, value: &IBig) {
        let bytes = value.to_le_bytes();
        self.cells.push(Cell::pointer(Tag::Big, bytes.len()));
        self.cells.extend(bytes.chunks(BYTES_PER_CELL).map(|chunk| {
            let mut word = [0; BYTES_PER_CELL];
            word[..chunk.len()].copy_from_slice(chunk);
            Cell::from_bits(i64::from_le_bytes(word))
        }));
    }
}

impl Machine {
    /// Flattens the evaluated arguments of the current frame, after a cell that names the procedure.
    pub fn flatten_call(&mut self, name: Cell, arity: usize, depth: u32, flat: &mut Flat) -> Result<(), TooLarge> {
        flat.clear();
        flat.cells.push(name);
        (0..arity).try_for_each(|index| self.flatten(self.argument(index), Purpose::Call { depth }, flat))
    }

    /// The same for any evaluated terms.
    pub fn flatten_terms(&mut self, name: Option<Cell>, terms: &[Cell], flat: &mut Flat) -> Result<(), TooLarge> {
        flat.clear();
        flat.cells.extend(name);
        terms.iter().try_for_each(|&term| self.flatten(term, Purpose::Answer, flat))
    }

    /// Flattens the outputs and then the waiting tests. Returns where the tests start.
    pub fn flatten_answer(&mut self, flat: &mut Flat) -> Result<usize, TooLarge> {
        flat.clear();
        (0..self.outputs.len()).try_for_each(|index| self.flatten(self.outputs[index], Purpose::Answer, flat))?;
        let start = flat.cells.len();
        if self.branch.waiting == Cell::EMPTY_LIST {
            return Ok(start);
        }
        // Without order and repeats, a cycle that adds the same tests again adds no new answer.
        let mut tests = Vec::new();
        for task in self.waiting_tasks(true) {
            let [kind, a, b] = Task { rank: 0, ..task }.cells();
            flat.cells.extend([TEST, kind]);
            [a, b].into_iter().try_for_each(|side| self.flatten(side, Purpose::Answer, flat))?;
            tests.push(flat.cells.split_off(start));
        }
        tests.sort_unstable();
        tests.dedup();
        flat.cells.extend(tests.concat());
        Ok(start)
    }

    fn flatten(&mut self, term: Cell, purpose: Purpose, flat: &mut Flat) -> Result<(), TooLarge> {
        let (mut next, before) = (Some((term, 1)), flat.cells.len());
        while let Some((term, level)) = next {
            let term = self.resolve(term);
            let is_stuck = term.is(Tag::Reference) && !self.is_unbound(term);
            match (purpose, term.tag()) {
                (Purpose::Call { depth }, _) if level > depth || is_stuck => {
                    let variable = flat.new_variable(term);
                    flat.cells.push(variable);
                }
                (_, Tag::Small | Tag::Atom) => flat.cells.push(term),
                (_, Tag::Big) => flat.add_big(&self.big_integers.value(term)),
                (_, Tag::Reference) if !is_stuck => {
                    let number = flat.numbers.get(&term).copied().unwrap_or_else(|| flat.new_variable(term));
                    flat.numbers.insert(term, number);
                    flat.cells.push(number);
                }
                _ => {
                    let arithmetic = is_stuck.then(|| Cell::header(Header::Thunk, self.header(term).id(), 2));
                    flat.cells.push(arithmetic.unwrap_or_else(|| self.key(term)));
                    flat.todo.extend(self.fields(term).iter().rev().map(|&field| (field, level + 1)));
                }
            }
            if flat.cells.len() > flat.most_cells {
                flat.todo.clear();
                return Err(TooLarge);
            }
            next = flat.todo.pop();
        }
        self.spend((flat.cells.len() - before) / TERMS_PER_STEP);
        Ok(())
    }

    /// Puts flat terms on the heap, with new variables. They are added to `terms` and `variables`. Returns whether they
    /// hold arithmetic, which is not evaluated here.
    pub fn unflatten(&mut self, mut cells: &[Cell], terms: &mut Vec<Cell>, variables: &mut Vec<Cell>) -> bool {
        let mut has_arithmetic = false;
        self.spend(cells.len() / TERMS_PER_STEP);
        // The fields that are still to be filled, the next one last.
        let mut holes: Vec<usize> = Vec::new();
        while let Some((&cell, rest)) = cells.split_first() {
            cells = rest;
            let hole = holes.pop();
            let term = match cell.tag() {
                Tag::Boundary => {
                    while variables.len() <= cell.address() {
                        variables.push(self.new_variable(Symbols::ANONYMOUS));
                    }
                    variables[cell.address()]
                }
                Tag::Big => {
                    let words;
                    (words, cells) = cells.split_at(cell.address().div_ceil(BYTES_PER_CELL));
                    let bytes: Vec<u8> = words.iter().flat_map(|word| word.bits().to_le_bytes()).collect();
                    self.big_integers.cell(IBig::from_le_bytes(&bytes[..cell.address()]))
                }
                Tag::Insert => self.allocate(Tag::Insert, [Cell::ABSENT; 2]),
                Tag::Header => {
                    has_arithmetic |= cell.is_header(Header::Thunk);
                    let term = self.allocate(cell.tag_of_pointer(), [cell]);
                    self.heap.resize(self.heap.len() + cell.number(), Cell::ABSENT);
                    term
                }
                _ => cell,
            };
            if term.points_into_heap() {
                holes.extend(self.field_addresses(term).rev());
            }
            match hole {
                Some(hole) => self.heap[hole] = term,
                None => terms.push(term),
            }
        }
        has_arithmetic
    }
}
