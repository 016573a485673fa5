//! Resolves a flat chain of operands and operators by the declared binding powers.

use std::iter::Peekable;
use std::vec::IntoIter;

use tree_sitter::Node;

use crate::chars::{is_quantifier_word, is_reserved};
use crate::formula::brackets::is_bare_range;
use crate::formula::{Lowered, Lowering};
use crate::operators::{INSERTION_POWER, MINUS, PREDICATE_POWER};
use crate::parser::Kind;
use crate::recovery::{causes, quantifiers, ranges};
use crate::{Expr, ExprKind, Fixity, Name, Operator, Span, SyntaxError, Word};

enum Token<'tree> {
    /// A name or a symbol, with its operator form if it has one.
    Word(Word, Option<Operator>),
    /// Parentheses, which hold either one operand or a call's arguments.
    Group(Node<'tree>),
    Operand(Node<'tree>),
    Dots(Span),
}

impl Lowering<'_> {
    pub fn chain(&self, nodes: &[Node]) -> Lowered {
        let mut resolver = self.resolver(nodes)?;
        let expr = resolver.expression(0)?;
        resolver.finish(expr)
    }

    /// A chain with `..` in it, which may be `a..b` as well as `x ∈ a..b`.
    pub fn chain_or_range(&self, node: Node) -> Lowered {
        let mut resolver = self.resolver(&self.parsed.children(node))?;
        let first = resolver.range()?;
        let expr = if is_bare_range(&first) { first } else { resolver.extend(first, 0)? };
        resolver.finish(expr)
    }

    /// What follows the `∈` of a quantifier.
    pub fn binder_range(&self, node: Node) -> Lowered {
        let mut resolver = self.resolver(&self.pieces(node))?;
        let range = resolver.range()?;
        resolver.finish(range)
    }

    /// Where the range of a quantifier ends, if the chain goes on with the formula.
    pub fn end_of_range(&self, node: Node) -> Lowered<u32> {
        Ok(self.resolver(&self.pieces(node))?.range()?.outer.end)
    }

    fn pieces<'tree>(&self, node: Node<'tree>) -> Vec<Node<'tree>> {
        if matches!(self.parsed.kind(node), Kind::Chain | Kind::Range) {
            self.parsed.children(node)
        } else {
            vec![node]
        }
    }

    fn resolver<'tree>(&self, nodes: &[Node<'tree>]) -> Lowered<Resolver<'_, 'tree>> {
        Ok(Resolver { lowering: self, tokens: self.tokens(nodes)?.into_iter().peekable(), last: self.body })
    }

    fn tokens<'tree>(&self, nodes: &[Node<'tree>]) -> Lowered<Vec<Token<'tree>>> {
        let mut tokens = Vec::with_capacity(nodes.len() + 1);
        let mut nodes = nodes.iter().copied().peekable();
        while let Some(node) = nodes.next() {
            let mut span = self.parsed.span(node);
            match self.parsed.kind(node) {
                Kind::Name | Kind::Quoted => tokens.push(self.word(span, nodes.peek())?),
                Kind::Call => {
                    let parts = self.parsed.children(node);
                    tokens.extend([self.word(self.parsed.span(parts[0]), nodes.peek())?, Token::Group(parts[1])]);
                }
                Kind::Symbol => {
                    let adjoins = |next: &Node, end: u32| {
                        self.parsed.kind(*next) == Kind::Symbol && self.parsed.span(*next).start == end
                    };
                    while let Some(next) = nodes.next_if(|next| adjoins(next, span.end)) {
                        span = span.to(self.parsed.span(next));
                    }
                    self.cut_run(span, &mut tokens)?;
                }
                Kind::Group => tokens.push(Token::Group(node)),
                Kind::Dots if span.range().len() > 2 => return Err(ranges::too_many_dots(span)),
                Kind::Dots => tokens.push(Token::Dots(span)),
                Kind::Decimal => {
                    return Err(SyntaxError::new(span, "TABLOG has only integers; scale the number, as 314 for 3.14"));
                }
                Kind::UnclosedQuote => return Err(SyntaxError::unclosed_quote(span)),
                Kind::Stray => return Err(causes::stray(self.text, self.body, span)),
                _ => tokens.push(Token::Operand(node)),
            }
        }
        Ok(tokens)
    }

    fn word<'tree>(&self, span: Span, next: Option<&Node>) -> Lowered<Token<'tree>> {
        let spelling = span.text(self.text);
        if is_reserved(spelling) {
            return Err(SyntaxError::new(span, format!("`{spelling}` is a keyword and cannot stand here")));
        }
        let name = Name::new(spelling);
        let operator = self.operators.get(&name);
        let before_operand = next.is_some_and(|&next| self.starts_operand(next));
        if operator.is_none() && before_operand && is_quantifier_word(spelling) {
            return Err(quantifiers::no_variable(self.text, span, Span { start: span.end, ..self.body }));
        }
        if name.is_quoted() {
            causes::check_escapes(self.text, span)?;
        }
        Ok(Token::Word(Word { name, span }, operator))
    }

    fn starts_operand(&self, node: Node) -> bool {
        match self.parsed.kind(node) {
            Kind::Name => self.operators.get(&Name::new(self.parsed.span(node).text(self.text))).is_none(),
            kind => !matches!(kind, Kind::Symbol | Kind::Stray | Kind::Dots),
        }
    }

    fn cut_run(&self, run: Span, tokens: &mut Vec<Token>) -> Lowered<()> {
        let mut rest = run;
        while rest.start < rest.end {
            let Some((name, length)) = self.operators.longest_prefix(rest.text(self.text)) else {
                return Err(causes::unknown_symbols(self.text, self.body, run, rest));
            };
            let operator = self.operators.get(&name);
            let span = Span { start: rest.start, end: rest.start + length as u32 };
            // `==` and `=>` would otherwise be reported as `=` that lacks an operand.
            let cannot_follow = |operator: Operator| operator.operands() == 2 && name.as_str() != "-";
            if let Some(Token::Word(_, Some(previous))) = tokens.last().filter(|_| span.start > run.start)
                && previous.operands() == 2
                && operator.is_some_and(cannot_follow)
            {
                return Err(causes::unknown_symbols(self.text, self.body, run, run));
            }
            tokens.push(Token::Word(Word { name, span }, operator));
            rest.start = span.end;
        }
        Ok(())
    }

    fn token_span(&self, token: &Token) -> Span {
        match token {
            Token::Word(Word { span, .. }, _) | Token::Dots(span) => *span,
            Token::Group(node) | Token::Operand(node) => self.parsed.span(*node),
        }
    }
}

struct Resolver<'a, 'tree> {
    lowering: &'a Lowering<'a>,
    tokens: Peekable<IntoIter<Token<'tree>>>,
    /// The operator that was taken last.
    last: Span,
}

impl<'tree> Resolver<'_, 'tree> {
    /// `expr`, if nothing is left after it.
    fn finish(mut self, expr: Expr) -> Lowered {
        let Lowering { text, body, .. } = *self.lowering;
        match self.tokens.next() {
            None => Ok(expr),
            Some(Token::Dots(dots)) => Err(ranges::misplaced(dots)),
            Some(token) => Err(causes::nothing_between(text, body, &expr, self.lowering.token_span(&token))),
        }
    }

    /// A term, `a..b` or `a..`.
    fn range(&mut self) -> Lowered {
        let first = self.expression(PREDICATE_POWER + 1)?;
        let Some(Token::Dots(dots)) = self.tokens.next_if(|token| matches!(token, Token::Dots(_))) else {
            return Ok(first);
        };
        self.last = dots;
        let last = self.tokens.peek().is_some().then(|| self.expression(PREDICATE_POWER + 1)).transpose()?;
        let span = first.outer.to(last.as_ref().map_or(dots, |last| last.outer));
        Expr::new(ExprKind::Range(Box::new(first), last.map(Box::new)), span)
    }

    /// An operand with all the operators after it that have at least this power.
    fn expression(&mut self, least_power: u16) -> Lowered {
        let lowering = self.lowering;
        lowering.nested(self.last, || {
            let first = self.operand()?;
            self.extend(first, least_power)
        })
    }

    fn extend(&mut self, mut left: Expr, least_power: u16) -> Lowered {
        let mut after_predicate = false;
        let applies = |_: &Word, operator: Operator| operator.fixity != Fixity::Unary && operator.power >= least_power;
        while let Some((word, operator)) = self.next_operator(applies) {
            if operator.power == PREDICATE_POWER && std::mem::replace(&mut after_predicate, true) {
                let message = "comparisons do not chain; write `a < b ∧ b < c` for `a < b < c`";
                return Err(SyntaxError::new(word.span, message));
            }
            left = if operator.fixity == Fixity::Postfix {
                let span = left.outer.to(word.span);
                Expr::new(ExprKind::Apply(word, vec![left]), span)?
            } else if word.name.as_str() == "∘" {
                self.insertions(left)?
            } else {
                let is_membership = matches!(word.name.as_str(), "∈" | "∉") && operator.power == PREDICATE_POWER;
                let right = if is_membership { self.range() } else { self.expression(operator.right_power()) }?;
                let span = left.outer.to(right.outer);
                Expr::new(ExprKind::Apply(word, vec![left, right]), span)?
            };
        }
        Ok(left)
    }

    /// `a ∘ b ∘ …` as one flat list, however long it is.
    fn insertions(&mut self, first: Expr) -> Lowered {
        let mut items = vec![first];
        let mut tail = self.expression(INSERTION_POWER + 1)?;
        while self.next_operator(|word, _| word.name.as_str() == "∘").is_some() {
            items.push(std::mem::replace(&mut tail, self.expression(INSERTION_POWER + 1)?));
        }
        let lowering = self.lowering;
        let tail = lowering.nested(self.last, || self.extend(tail, INSERTION_POWER))?;
        let span = items[0].outer.to(tail.outer);
        Expr::new(ExprKind::List(items, Some(Box::new(tail))), span)
    }

    fn next_operator(&mut self, wanted: impl Fn(&Word, Operator) -> bool) -> Option<(Word, Operator)> {
        let is_wanted = |token: &Token| matches!(token, Token::Word(word, Some(operator)) if wanted(word, *operator));
        let Token::Word(word, Some(operator)) = self.tokens.next_if(is_wanted)? else { return None };
        self.last = word.span;
        Some((word, operator))
    }

    fn operand(&mut self) -> Lowered {
        let lowering = self.lowering;
        let (word, operator) = match self.tokens.next() {
            None => return Err(causes::no_operand(lowering.text, self.last, "after")),
            Some(Token::Dots(dots)) => return Err(ranges::misplaced(dots)),
            Some(Token::Group(node) | Token::Operand(node)) => return lowering.lower(node),
            Some(Token::Word(word, _)) if word.name.as_str() == "-" => (word, Some(MINUS)),
            Some(Token::Word(word, operator)) => (word, operator),
        };
        let is_unary = operator.is_some_and(|operator| operator.fixity == Fixity::Unary);
        if let Some(group) = self.next_arguments(&word, is_unary) {
            let span = word.span.to(lowering.parsed.span(group));
            return Expr::new(ExprKind::Apply(word, lowering.elements(group)?), span);
        }
        let span = word.span;
        match operator {
            None => Expr::new(ExprKind::Apply(word, Vec::new()), span),
            Some(operator) if is_unary => self.unary(word, operator),
            Some(_) => Err(causes::no_operand(lowering.text, span, "before")),
        }
    }

    /// The parentheses after `word`, if they make it a call.
    fn next_arguments(&mut self, word: &Word, is_unary: bool) -> Option<Node<'tree>> {
        let &Token::Group(group) = self.tokens.peek()? else { return None };
        let Lowering { operators, text, .. } = self.lowering;
        let is_built_in_symbol = word.name.is_symbolic()
            && !word.span.text(text).starts_with(char::is_alphabetic)
            && !operators.is_declared(&word.name);
        if is_built_in_symbol || (is_unary && group.named_child_count() == 1) {
            return None;
        }
        self.tokens.next();
        Some(group)
    }

    fn unary(&mut self, word: Word, operator: Operator) -> Lowered {
        self.last = word.span;
        let operand = self.expression(operator.right_power())?;
        let span = word.span.to(operand.outer);
        match operand.kind {
            ExprKind::Integer(value) if word.name.as_str() == "-" => Expr::new(ExprKind::Integer(-value), span),
            _ => Expr::new(ExprKind::Apply(word, vec![operand]), span),
        }
    }
}
