//! Runs tree-sitter on the text of one item.

use std::cell::RefCell;
use std::sync::LazyLock;

use tree_sitter::{Language, Node, Parser, Tree};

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
    Chain,
    Call,
    Group,
    List,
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
        "missing_parenthesis" | "missing_bracket" => Kind::MissingCloser,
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
}

/// The tree of one item, with spans that count from the start of its block.
pub(crate) struct Parsed {
    tree: Tree,
    command_length: usize,
    body: Span,
}

impl Parsed {
    /// Parses `body`, which starts at offset `start`, after a command word that tells the grammar what it is.
    pub fn new(command: &str, body: &str, start: u32) -> Parsed {
        let text = [command, body].concat();
        let tree = PARSER.with_borrow_mut(|parser| parser.parse(&text, None)).expect("parsing is never cancelled");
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

    /// The named children, without comments.
    pub fn children<'tree>(&self, node: Node<'tree>) -> Vec<Node<'tree>> {
        node.children(&mut node.walk()).filter(|&child| child.is_named() && self.kind(child) != Kind::Comment).collect()
    }
}
