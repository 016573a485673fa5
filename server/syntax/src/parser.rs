//! Runs tree-sitter on the text of one item.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tree_sitter::{Language, Node, Parser, Tree};

use crate::chars::{is_one_of, is_quantifier_word, is_reserved};
use crate::{Span, SyntaxError};

/// The grammar's named nodes that lowering tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Operands joined by binary connectives of one level.
    Connected,
    Implies,
    ImpliedBy,
    Iff,
    Or,
    And,
    Negation,
    Conditional,
    Quantification,
    Chain,
    /// A chain with `..` in it.
    Range,
    Dots,
    Call,
    Group,
    List,
    Set,
    Comprehension,
    Binder,
    Name,
    Integer,
    Decimal,
    Quoted,
    UnclosedQuote,
    Symbol,
    Operator,
    Stray,
    MissingOperand,
    MissingCloser,
    MissingThen,
    MissingElse,
    Comment,
    Other,
}

/// Assertions too are parsed after it.
const FORMULA_COMMAND: &str = "goal ";

static LANGUAGE: LazyLock<Language> = LazyLock::new(|| tree_sitter_tablog::LANGUAGE.into());

static KINDS: LazyLock<Vec<Kind>> = LazyLock::new(|| {
    let kind = |id: u16| match LANGUAGE.node_kind_for_id(id).unwrap_or_default() {
        "implication" | "equivalence" | "disjunction" | "conjunction" => Kind::Connected,
        "implies" => Kind::Implies,
        "implied_by" => Kind::ImpliedBy,
        "iff" => Kind::Iff,
        "or" => Kind::Or,
        "and" => Kind::And,
        "negation" => Kind::Negation,
        "conditional" => Kind::Conditional,
        "quantification" => Kind::Quantification,
        "binder" => Kind::Binder,
        "range" => Kind::Range,
        ".." => Kind::Dots,
        "set" => Kind::Set,
        "comprehension" => Kind::Comprehension,
        "chain" => Kind::Chain,
        "call" => Kind::Call,
        "group" => Kind::Group,
        "list" => Kind::List,
        "name" | "kind" => Kind::Name,
        "integer" => Kind::Integer,
        "decimal" => Kind::Decimal,
        "quoted" => Kind::Quoted,
        "unclosed_quote" => Kind::UnclosedQuote,
        "symbol" => Kind::Symbol,
        "operator" => Kind::Operator,
        "stray" => Kind::Stray,
        "missing_operand" => Kind::MissingOperand,
        "missing_parenthesis" | "missing_bracket" | "missing_brace" => Kind::MissingCloser,
        "missing_then" => Kind::MissingThen,
        "missing_else" => Kind::MissingElse,
        "comment" => Kind::Comment,
        _ => Kind::Other,
    };
    (0..LANGUAGE.node_kind_count() as u16).map(kind).collect()
});

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new({
        let mut parser = Parser::new();
        parser.set_language(&LANGUAGE).expect("the committed parser fits the tree-sitter library");
        parser
    });
    static SHAPES: RefCell<Shapes> = RefCell::default();
}

fn parse(text: &[u8]) -> Tree {
    PARSER.with_borrow_mut(|parser| parser.parse(text, None)).expect("parsing is never cancelled")
}

/// The trees of recent goals and assertions, by their [`shape`]. Most items of a long file are like an earlier one.
#[derive(Default)]
struct Shapes {
    trees: FxHashMap<Box<[u8]>, Rc<Tree>>,
    bytes: usize,
}

impl Shapes {
    /// A tree takes about a hundred times the bytes of its text.
    const MOST_BYTES: usize = 32 << 10;
    const LONGEST: usize = 500;

    fn tree(&mut self, shape: Vec<u8>) -> Rc<Tree> {
        if let Some(tree) = self.trees.get(&*shape) {
            return tree.clone();
        }
        if self.bytes > Shapes::MOST_BYTES {
            *self = Shapes::default();
        }
        self.bytes += shape.len();
        let tree = Rc::new(parse(&shape));
        self.trees.insert(shape.into(), tree.clone());
        tree
    }
}

/// A formula with `0` for its digits and `a` for its ASCII letters, but for keywords. It has the same tree, as a tree
/// holds no text. After a period, a comment or a line break a command might start, so then letters are kept.
fn shape(formula: &str) -> Vec<u8> {
    let mut shape = formula.as_bytes().to_vec();
    let keeps_letters = shape.iter().any(|byte| matches!(byte, b'.' | b';' | b'\n' | b'\r'));
    for run in shape.chunk_by_mut(|a, b| a.is_ascii_alphabetic() && b.is_ascii_alphabetic()) {
        if run[0].is_ascii_digit() {
            run.fill(b'0');
        } else if run[0].is_ascii_alphabetic() && !keeps_letters && !str::from_utf8(run).is_ok_and(is_known_to_grammar)
        {
            run.fill(b'a');
        }
    }
    shape
}

fn is_known_to_grammar(word: &str) -> bool {
    is_reserved(word) || is_quantifier_word(word) || is_one_of(word, &["in", "mod", "div"])
}

/// The tree of one item, with spans that count from the start of its block.
pub(crate) struct Parsed {
    tree: Rc<Tree>,
    command_length: usize,
    body: Span,
}

impl Parsed {
    /// Parses `body`, which starts at offset `start`, after a command word that tells the grammar what it is.
    pub fn new(command: &str, body: &str, start: u32) -> Parsed {
        let tree = if command == FORMULA_COMMAND && body.len() <= Shapes::LONGEST {
            SHAPES.with_borrow_mut(|shapes| shapes.tree([command.as_bytes(), &shape(body)].concat()))
        } else {
            Rc::new(parse([command, body].concat().as_bytes()))
        };
        Parsed { tree, command_length: command.len(), body: Span::new(0, body.len()).shifted(start) }
    }

    /// The one item in the tree. The grammar takes almost any text, so there is little to say about the rest.
    pub fn item(&self, whole: Span) -> Result<Node<'_>, SyntaxError> {
        let root = self.tree.root_node();
        if let (Some(item), false) = (root.child(0), root.has_error()) {
            return Ok(item);
        }
        let mut node = root;
        while let Some(child) = node.children(&mut node.walk()).find(Node::has_error) {
            node = child;
        }
        let span = Some(self.span(node)).filter(|span| span.start < span.end).unwrap_or(whole);
        Err(SyntaxError::new(span, "this cannot be read; remove any control characters from it"))
    }

    pub fn kind(&self, node: Node<'_>) -> Kind {
        KINDS.get(usize::from(node.kind_id())).copied().unwrap_or(Kind::Other)
    }

    pub fn span(&self, node: Node<'_>) -> Span {
        let in_block = |offset: usize| offset.saturating_sub(self.command_length) + self.body.start as usize;
        Span::new(in_block(node.start_byte()), in_block(node.end_byte()))
    }

    /// Where the node has this punctuation among its children.
    pub fn marks(&self, node: Node<'_>, mark: &str) -> Vec<Span> {
        node.children(&mut node.walk()).filter(|child| child.kind() == mark).map(|child| self.span(child)).collect()
    }

    /// The named children and the dots of a range, without comments.
    pub fn children<'tree>(&self, node: Node<'tree>) -> Vec<Node<'tree>> {
        let counts = |&child: &Node| match self.kind(child) {
            Kind::Comment => false,
            kind => child.is_named() || kind == Kind::Dots,
        };
        node.children(&mut node.walk()).filter(counts).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const WORDS: &str = "if THEN else and Or not iff implies in mod div declare read goal new end comment var x android \
                         iffy forall Exists use ∀ | { } .. _ ' é 1 23 . ; , ( ) [ ] \" \\ ∧ ¬ ← - < : = \u{1} \n";

    fn nodes(node: Node) -> String {
        let children: String = node.children(&mut node.walk()).map(nodes).collect();
        format!("({} {:?} {} {children})", node.kind(), node.byte_range(), node.has_error())
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1986),
            failure_persistence: None,
            ..ProptestConfig::with_cases(5_000)
        })]

        #[test]
        fn a_formula_has_the_tree_of_its_shape(
            words in prop::collection::vec((prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()), 0..2_usize), 1..10),
        ) {
            let formula: String = words.iter().flat_map(|&(word, spaces)| [word, &" "[..spaces]]).collect();
            let direct = parse([FORMULA_COMMAND, &formula].concat().as_bytes());
            let by_shape = Parsed::new(FORMULA_COMMAND, &formula, 0).tree;
            prop_assert_eq!(nodes(by_shape.root_node()), nodes(direct.root_node()));
        }
    }
}
