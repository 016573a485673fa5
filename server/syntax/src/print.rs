//! Prints terms and formulas with the fewest parentheses that read back the same.
//!
//! The printer keeps its own stack and stops at a limit, as an answer may be millions deep or exponentially wide.

use smol_str::SmolStr;

use crate::operators::{INSERTION_POWER, MINUS, PREDICATE_POWER};
use crate::{Collection, Connective, Fixity, Operator, Quantifier};

/// The outermost layer of something to print.
pub enum Shape<N> {
    /// A name or a number.
    Leaf(SmolStr),
    EmptyList,
    Insert(N, N),
    /// With the operator form for this number of arguments, if there is one.
    Apply(SmolStr, Option<Operator>, Vec<N>),
    Not(N),
    Connected(Connective, Vec<N>),
    If([N; 3]),
    /// The binders, and then the formula.
    Quantified(Quantifier, Vec<N>),
    Range(N, Option<N>),
    Comprehension(Collection, [N; 2]),
    /// A set of the elements of this list, which ends in `[]`.
    Set(N),
}

pub trait Printable {
    type Node: Copy;

    fn shape(&mut self, node: Self::Node) -> Shape<Self::Node>;

    /// Whether the insertions at `node` end in `[]`.
    fn is_whole_list(&mut self, mut node: Self::Node) -> bool {
        loop {
            match self.shape(node) {
                Shape::Insert(_, tail) => node = tail,
                shape => return matches!(shape, Shape::EmptyList),
            }
        }
    }
}

/// Printed text. If it was cut, it ends in `…`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    pub text: String,
    pub is_cut: bool,
}

/// Prints about `limit` bytes at most.
pub fn print<P: Printable>(tree: &mut P, root: P::Node, limit: usize) -> Printed {
    let mut printer = Printer { tree, text: String::new(), todo: vec![Todo::Node(root, ALONE)] };
    while let Some(todo) = printer.todo.pop() {
        printer.step(todo);
        if printer.text.len() > limit {
            let end = (0..=limit).rev().find(|&end| printer.text.is_char_boundary(end)).unwrap_or(0);
            printer.text.truncate(end);
            printer.text.push('…');
            return Printed { text: printer.text, is_cut: true };
        }
    }
    Printed { text: printer.text, is_cut: false }
}

/// What stands on either side of a node.
#[derive(Clone, Copy)]
struct Context {
    /// The least power that can be here without the operator on the left taking the first operand.
    least: u16,
    /// The power of the operator on the right, which must not be drawn into the node.
    following: u16,
}

const ALONE: Context = Context { least: 0, following: 0 };
const NEGATION_POWER: u16 = 10;
/// Beside `..` or `|`, where an `if` keeps its parentheses.
const BOUND: Context = Context { least: PREDICATE_POWER + 1, following: PREDICATE_POWER };

fn connective_power(connective: Connective) -> u16 {
    match connective {
        Connective::Implies | Connective::ImpliedBy => 1,
        Connective::Iff => 2,
        Connective::Or => 3,
        Connective::And => 4,
    }
}

enum Todo<N> {
    Node(N, Context),
    Text(&'static str),
    Infix(SmolStr),
    Postfix(SmolStr),
    /// What follows an element, up to this bracket.
    Elements(N, char),
    /// The tail of insertions that are known not to end in `[]`.
    Tail(N, Context),
}

struct Printer<'a, P: Printable> {
    tree: &'a mut P,
    text: String,
    todo: Vec<Todo<P::Node>>,
}

impl<P: Printable> Printer<'_, P> {
    fn step(&mut self, todo: Todo<P::Node>) {
        match todo {
            Todo::Text(text) => self.text.push_str(text),
            Todo::Infix(operator) => self.text.extend([" ", &operator, " "]),
            Todo::Postfix(operator) => self.write(&operator),
            Todo::Elements(rest, closer) => match self.tree.shape(rest) {
                Shape::Insert(head, tail) => self.element(", ", head, tail, closer),
                _ => self.text.push(closer),
            },
            Todo::Node(node, context) => match self.tree.shape(node) {
                Shape::Insert(head, tail) if self.tree.is_whole_list(tail) => self.element("[", head, tail, ']'),
                shape => self.shape(shape, context),
            },
            Todo::Tail(node, context) => {
                let shape = self.tree.shape(node);
                self.shape(shape, context);
            }
        }
    }

    fn element(&mut self, before: &str, head: P::Node, tail: P::Node, closer: char) {
        self.text.push_str(before);
        self.todo.extend([Todo::Elements(tail, closer), Todo::Node(head, ALONE)]);
    }

    fn shape(&mut self, shape: Shape<P::Node>, context: Context) {
        match shape {
            Shape::EmptyList => self.text.push_str("[]"),
            Shape::Leaf(text) => {
                if text.starts_with('-') {
                    self.enclose(context, None, Some(MINUS.power));
                }
                self.write(&text);
            }
            Shape::Insert(head, tail) => {
                let Context { least, following } = self.enclose(context, Some(INSERTION_POWER), Some(INSERTION_POWER));
                self.todo.extend([
                    Todo::Tail(tail, Context { least: INSERTION_POWER, following }),
                    Todo::Text(" ∘ "),
                    Todo::Node(head, Context { least, following: INSERTION_POWER }),
                ]);
            }
            Shape::Apply(name, Some(operator), operands) => self.operator(name, operator, &operands, context),
            Shape::Apply(name, None, arguments) => self.call(&name, &arguments),
            Shape::Not(operand) => {
                let following = self.enclose(context, None, Some(NEGATION_POWER)).following;
                self.text.push('¬');
                // `¬x = y` would read back the same, but a person would misread it.
                self.todo.push(Todo::Node(operand, Context { least: PREDICATE_POWER + 1, following }));
            }
            Shape::Connected(connective, operands) => self.connected(connective, &operands, context),
            Shape::Quantified(quantifier, parts) => self.quantified(quantifier, &parts, context),
            Shape::Range(first, last) => {
                self.text.push('[');
                self.todo.push(Todo::Text("]"));
                self.todo.extend(last.map(|last| Todo::Node(last, BOUND)));
                self.todo.extend([Todo::Text(".."), Todo::Node(first, BOUND)]);
            }
            Shape::Comprehension(collection, [element, condition]) => {
                let (opener, closer) = if collection == Collection::List { ('[', "]") } else { ('{', "}") };
                self.text.push(opener);
                let condition = Todo::Node(condition, ALONE);
                self.todo.extend([Todo::Text(closer), condition, Todo::Text(" | "), Todo::Node(element, BOUND)]);
            }
            Shape::Set(list) => match self.tree.shape(list) {
                Shape::Insert(head, tail) => self.element("{", head, tail, '}'),
                _ => self.text.push_str("{}"),
            },
            Shape::If([test, then, otherwise]) => {
                // Before `∧` or `∨` the parentheses are for people too.
                let following = self.enclose(context, None, Some(connective_power(Connective::Or))).following;
                self.write("if ");
                self.todo.extend([
                    Todo::Node(otherwise, Context { least: NEGATION_POWER, following }),
                    Todo::Text(" else "),
                    Todo::Node(then, ALONE),
                    Todo::Text(" then "),
                    Todo::Node(test, ALONE),
                ]);
            }
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, parts: &[P::Node], context: Context) {
        // Its scope goes as far to the right as it can.
        self.enclose(context, None, Some(connective_power(Connective::Implies)));
        self.write(quantifier.symbol());
        for (index, &part) in parts.iter().enumerate().rev() {
            self.todo.push(Todo::Node(part, ALONE));
            self.todo.extend((index > 0).then_some(Todo::Text(if index + 1 == parts.len() { ": " } else { ", " })));
        }
    }

    fn operator(&mut self, name: SmolStr, operator: Operator, operands: &[P::Node], context: Context) {
        let Operator { fixity, power } = operator;
        let right_power = operator.right_power();
        let has_left = (fixity != Fixity::Unary).then_some(power);
        let has_right = (fixity != Fixity::Postfix).then_some(right_power);
        let Context { least, following } = self.enclose(context, has_left, has_right);
        let left = Todo::Node(operands[0], Context { least: least.max(PREDICATE_POWER + 1), following: power });
        let right = Todo::Node(operands[operands.len() - 1], Context { least: right_power, following });
        match fixity {
            Fixity::Unary => {
                self.write(&name);
                if name.starts_with(is_name_part) {
                    self.text.push(' ');
                }
                self.todo.push(right);
            }
            Fixity::Postfix => {
                let spaced = name.starts_with(is_name_part).then_some(Todo::Text(" "));
                self.todo.extend([Todo::Postfix(name)].into_iter().chain(spaced).chain([left]));
            }
            _ => self.todo.extend([right, Todo::Infix(name), left]),
        }
    }

    fn call(&mut self, name: &str, arguments: &[P::Node]) {
        self.write(name);
        for (index, &argument) in arguments.iter().enumerate().rev() {
            self.todo.extend((index + 1 == arguments.len()).then_some(Todo::Text(")")));
            self.todo.extend([Todo::Node(argument, ALONE), Todo::Text(if index == 0 { "(" } else { ", " })]);
        }
    }

    fn connected(&mut self, connective: Connective, operands: &[P::Node], context: Context) {
        let power = connective_power(connective);
        let Context { following, .. } = self.enclose(context, Some(power), Some(power + 1));
        for (index, &operand) in operands.iter().enumerate().rev() {
            // Though `→` groups to the left, `(a → b) → c` keeps its parentheses: many readers would group it otherwise.
            let following = if index + 1 == operands.len() { following } else { power };
            self.todo.push(Todo::Node(operand, Context { least: power + 1, following }));
            self.todo.extend((index > 0).then(|| Todo::Infix(SmolStr::new_static(connective.symbol()))));
        }
    }

    /// Opens parentheses if a neighbour would take an operand of this node, and returns the context inside them. `left`
    /// is the node's power towards its left operand, and `right` the least power that its right operand draws in.
    fn enclose(&mut self, context: Context, left: Option<u16>, right: Option<u16>) -> Context {
        if left.is_some_and(|power| power < context.least) || right.is_some_and(|power| context.following >= power) {
            self.text.push('(');
            self.todo.push(Todo::Text(")"));
            return ALONE;
        }
        context
    }

    /// Writes a token, after a space if two runs of symbols would merge.
    fn write(&mut self, token: &str) {
        let is_symbol = |c: char| !is_name_part(c) && !"()[]{} \"¬∀∃.".contains(c);
        if token.starts_with(|c| is_symbol(c) || c == '\'') && self.text.ends_with(is_symbol) {
            self.text.push(' ');
        }
        self.text.push_str(token);
    }
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}
