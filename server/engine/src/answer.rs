//! Prints an answer from the machine's heap.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};
use tablog_analysis::core::Primitive;
use tablog_analysis::{Arithmetic, Category, Test};
use tablog_syntax::print::{Printable, Shape, print};
use tablog_syntax::{Name, Operators};

use crate::cell::{Cell, Header, Tag};
use crate::machine::Waiting;
use crate::run::Run;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Answer {
    /// The goal's variables in the order of their first occurrence, without those that are unbound.
    pub bindings: Vec<(String, String)>,
    /// The tests that still wait.
    pub provided: Vec<String>,
    /// Whether a value was too long to print in full.
    pub is_cut: bool,
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.bindings.is_empty() {
            f.write_str("true")?;
        }
        for (index, (variable, value)) in self.bindings.iter().enumerate() {
            // The value of a goal that is a term stands alone, unless it would read as a status.
            if variable == "_" && !["unknown", "limit"].iter().any(|status| value.eq_ignore_ascii_case(status)) {
                f.write_str(value)?;
                continue;
            }
            write!(f, "{}{variable} = {value}", if index == 0 { "" } else { ", " })?;
        }
        for (index, test) in self.provided.iter().enumerate() {
            write!(f, "{}{test}", if index == 0 { " provided " } else { " ∧ " })?;
        }
        Ok(())
    }
}

impl Answer {
    pub(crate) fn bytes(&self) -> usize {
        let bindings = self.bindings.iter().flat_map(|(variable, value)| [variable, value]);
        size_of::<Answer>() + bindings.chain(&self.provided).map(|text| size_of::<String>() + text.len()).sum::<usize>()
    }
}

impl Run {
    /// The goal's named variables, with what the machine holds for each.
    pub fn outputs(&self) -> impl Iterator<Item = (&SmolStr, Cell)> {
        self.output_names.iter().zip(self.machine.outputs.iter().map(|&cell| self.machine.peek(cell)))
    }

    pub fn spelling(&self, name: &Name) -> SmolStr {
        self.goal.spelling(&self.compiler.program, name).into()
    }

    /// The answer that the machine has stopped at.
    pub fn answer(&mut self) -> Answer {
        let mut printer = AnswerPrinter {
            run: self,
            names: FxHashMap::default(),
            unnamed: 0,
            room: self.limits.printed_bytes,
            is_cut: false,
        };
        let mut bound = Vec::new();
        for (name, value) in self.outputs() {
            let is_unbound = value.is(Tag::Reference) && self.machine.header(value).is_header(Header::Unbound);
            if is_unbound && name != "_" && !printer.names.contains_key(&value) {
                printer.names.insert(value, name.clone());
            } else {
                bound.push((name, value));
            }
        }
        let bindings =
            bound.into_iter().map(|(name, value)| (name.to_string(), printer.print(Node::Term(value)))).collect();
        let tests = self.machine.waiting_tests(true);
        let plain = |&test: &Waiting| (!matches!(test, Waiting::Call { .. })).then(|| printer.print(Node::Test(test)));
        let mut printed: Vec<Option<String>> = tests.iter().map(plain).collect();
        let AnswerPrinter { names, mut is_cut, .. } = printer;
        if printed.contains(&None) {
            is_cut |= self.print_waiting_calls(&tests, &mut printed, names);
        }
        let mut seen = FxHashSet::default();
        let provided = printed.into_iter().flatten().filter(|test| seen.insert(test.clone())).collect();
        Answer { bindings, provided, is_cut }
    }
}

#[derive(Clone, Copy)]
enum Node {
    Term(Cell),
    Test(Waiting),
    /// `_`.
    Blank,
    /// The list of an array's elements, from this one on.
    Elements(Cell, usize),
}

struct AnswerPrinter<'a> {
    run: &'a Run,
    names: FxHashMap<Cell, SmolStr>,
    unnamed: usize,
    /// Bytes left for the rest of the answer.
    room: usize,
    is_cut: bool,
}

impl AnswerPrinter<'_> {
    fn print(&mut self, node: Node) -> String {
        /// A long value does not leave the next one with nothing.
        const LEAST_ROOM: usize = 80;
        let printed = print(self, node, self.room.max(LEAST_ROOM));
        self.room = self.room.saturating_sub(printed.text.len());
        self.is_cut |= printed.is_cut;
        printed.text
    }

    fn variable_name(&mut self, variable: Cell) -> SmolStr {
        let Run { output_names, compiler, .. } = self.run;
        let is_taken = |name: &SmolStr| {
            output_names.contains(name)
                || compiler.program.category(&Name::new(name)).is_some_and(|category| category != Category::Variable)
        };
        let fresh = || loop {
            self.unnamed += 1;
            let name = format_smolstr!("_{}", self.unnamed);
            if !is_taken(&name) {
                break name;
            }
        };
        self.names.entry(variable).or_insert_with(fresh).clone()
    }
}

impl Printable for AnswerPrinter<'_> {
    type Node = Node;

    fn shape(&mut self, node: Node) -> Shape<Node> {
        let Run { machine, compiler, .. } = self.run;
        let cell = match node {
            Node::Term(cell) => machine.peek(cell),
            Node::Blank => return Shape::Leaf(SmolStr::new_static("_")),
            Node::Test(Waiting::Arithmetic(term)) => return test_shape(Test::Equal, [Node::Blank, Node::Term(term)]),
            Node::Elements(array, index) => {
                let insert = |&element: &Cell| Shape::Insert(Node::Term(element), Node::Elements(array, index + 1));
                return machine.fields(array).get(index).map_or(Shape::EmptyList, insert);
            }
            Node::Test(Waiting::Call { .. }) => unreachable!("it is printed as in a row"),
            Node::Test(Waiting::Absent(atom)) => return Shape::Not(Node::Term(atom)),
            Node::Test(Waiting::Test { test, wanted, a, b }) => {
                // The negation is worked in where an infix test can say it.
                return match if wanted { Some(test) } else { test.opposite() } {
                    Some(test) => test_shape(test, [a, b].map(Node::Term)),
                    None => Shape::Not(Node::Test(Waiting::Test { test, wanted: true, a, b })),
                };
            }
        };
        let fields = machine.fields(cell);
        match cell.tag() {
            _ if machine.is_array(cell) => {
                Shape::Apply(Primitive::Array.spelling().into(), None, vec![Node::Elements(cell, 0)])
            }
            Tag::Insert => Shape::Insert(Node::Term(fields[0]), Node::Term(fields[1])),
            Tag::Atom if cell == Cell::EMPTY_LIST => Shape::EmptyList,
            Tag::Atom => Shape::Leaf(self.run.spelling(compiler.symbols.name(cell.address() as u32))),
            Tag::Structure => {
                let name = compiler.symbols.name(machine.header(cell).id());
                let operator = compiler.program.operators().for_arity(name, fields.len());
                Shape::Apply(self.run.spelling(name), operator, fields.iter().map(|&field| Node::Term(field)).collect())
            }
            Tag::Reference if machine.header(cell).is_header(Header::Stuck) => arithmetic_shape(
                Arithmetic::ALL[machine.header(cell).id() as usize],
                [fields[0], fields[1]].map(Node::Term),
            ),
            Tag::Reference => Shape::Leaf(self.variable_name(cell)),
            _ => Shape::Leaf(format_smolstr!("{}", machine.big_integers.value(cell))),
        }
    }

    fn is_whole_list(&mut self, node: Node) -> bool {
        let (Node::Term(mut cell), machine) = (node, &self.run.machine) else {
            return matches!(node, Node::Elements(..));
        };
        loop {
            cell = machine.peek(cell);
            if !cell.is(Tag::Insert) {
                return cell == Cell::EMPTY_LIST;
            }
            cell = machine.fields(cell)[1];
        }
    }
}

/// A one-place test or operation has its operand twice.
pub(crate) fn test_shape<N: Copy>(test: Test, operands: [N; 2]) -> Shape<N> {
    built_in_shape(test.spelling(), &operands[..test.arity()])
}

pub(crate) fn arithmetic_shape<N: Copy>(operation: Arithmetic, operands: [N; 2]) -> Shape<N> {
    built_in_shape(operation.spelling(), &operands[..operation.arity()])
}

fn built_in_shape<N: Copy>(spelling: &'static str, operands: &[N]) -> Shape<N> {
    let operator = Operators::default().for_arity(&Name::new(spelling), operands.len());
    Shape::Apply(SmolStr::new_static(spelling), operator, operands.to_vec())
}
