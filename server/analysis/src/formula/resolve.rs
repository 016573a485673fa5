//! Decides for each part of an expression whether it is a term or a formula, and resolves its names.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tablog_syntax::{Collection, Expr, ExprKind, ItemKind, Name, Quantifier, Span, Word, prolog_list};

use super::misuse;
use crate::formula::declarations::Declarations;
use crate::formula::fault::Fault;
use crate::{Arithmetic, Category, Code, Kind, NodeId, Test, Tree};

/// Each variable of `∀x, y ∈ u` gets a copy of the range, so nesting these doubles the tree at each level.
const MOST_NODES_PER_BYTE: usize = 16;

/// A use of a name that no declaration gives a category.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Undeclared {
    pub name: Name,
    pub spelling: SmolStr,
    pub span: Span,
    pub node: NodeId,
    pub taken_for: Category,
}

/// Says whether an undeclared name with this many arguments is a term, where that decides what a goal is.
pub(crate) type IsTerm<'a> = &'a mut dyn FnMut(&Name, usize) -> bool;

/// The uses come in the order of the text.
pub(crate) fn resolve(
    formula: &Expr,
    kind: ItemKind,
    text: &str,
    declarations: &Declarations,
    is_term: IsTerm,
) -> Result<(Tree, Vec<Undeclared>), Fault> {
    let mut resolver = Resolver {
        text,
        declarations,
        tree: Tree::default(),
        variables: FxHashMap::default(),
        quantified: Vec::new(),
        undeclared: Vec::new(),
        pending: Vec::new(),
    };
    let asks_for_value = kind == ItemKind::Goal && resolver.is_term(formula, is_term);
    resolver.resolve(formula, if asks_for_value { Expected::Term } else { Expected::Formula }).map_err(|fault| {
        let is_whole_term = kind == ItemKind::Assertion
            && resolver.is_term(formula, &mut |_, _| false)
            && resolver.resolve(formula, Expected::Term).is_ok();
        if is_whole_term { misuse::term_as_assertion(fault) } else { fault }
    })?;
    resolver.tree.shrink();
    resolver.undeclared.sort_by_key(|undeclared| undeclared.span);
    Ok((resolver.tree, resolver.undeclared))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expected {
    Formula,
    Term,
}

struct Resolver<'a> {
    text: &'a str,
    declarations: &'a Declarations,
    tree: Tree,
    variables: FxHashMap<Name, u32>,
    /// The variables of the quantifiers around the current part, the innermost last.
    quantified: Vec<(Name, u32)>,
    undeclared: Vec<Undeclared>,
    /// The finished children of the nodes that are being built.
    pending: Vec<NodeId>,
}

impl Resolver<'_> {
    fn resolve(&mut self, expr: &Expr, place: Expected) -> Result<NodeId, Fault> {
        let node = match (&expr.kind, place) {
            (ExprKind::Apply(word, operands), Expected::Formula) if self.joins_formulas(word, operands) => {
                Err(misuse::test_for_connective(self.text, word))
            }
            (ExprKind::Apply(word, arguments), _) => self.apply(expr, word, arguments.len(), place),
            (ExprKind::If(_), Expected::Formula) => self.node(Kind::IfFormula, expr, place),
            (ExprKind::If(_), Expected::Term) => self.node(Kind::IfTerm, expr, place),
            (ExprKind::Not(_), Expected::Formula) => self.node(Kind::Not, expr, place),
            (ExprKind::Connected(connective, parts), Expected::Formula) => {
                let arrow = Span { start: parts[0].outer.end, end: parts[1].outer.start };
                if matches!(arrow.text(self.text).trim(), "<-" | "←")
                    && self.is_term(&parts[0], &mut |_, arity| arity == 0)
                    && starts_with_list(&parts[1])
                {
                    return Err(misuse::arrow_for_membership(self.text, &parts[0], arrow));
                }
                if arrow.text(self.text).trim_start() == "<-" && self.starts_with_term(&parts[1]) {
                    return Err(misuse::arrow_for_comparison(Span { start: arrow.end - 2, ..arrow }));
                }
                self.node(Kind::Connected(*connective), expr, place)
            }
            (ExprKind::List(items, None), Expected::Formula) if items.len() == 1 => self.resolve(&items[0], place),
            (ExprKind::List(_, tail), Expected::Term) => {
                self.node(Kind::List { has_tail: tail.is_some() }, expr, place)
            }
            (ExprKind::Integer(value), Expected::Term) => self.node(Kind::Integer(value.clone()), expr, place),
            (ExprKind::Quantified(quantifier, parts), Expected::Formula) => self.quantified(expr, *quantifier, parts),
            (ExprKind::Range(..), Expected::Term) => self.node(Kind::Range, expr, place),
            (ExprKind::Set(_), Expected::Term) => self.node(Kind::Set, expr, place),
            (ExprKind::Comprehension(Collection::List, parts), _) if self.is_term(&parts[1], &mut |_, _| false) => {
                let gap = Span { start: parts[0].outer.end, end: parts[1].outer.start };
                let bar = Span::new(0, 1).shifted(gap.start + gap.text(self.text).find('|').unwrap_or(0) as u32);
                Err(prolog_list(self.text, bar).into())
            }
            (ExprKind::Comprehension(collection, _), Expected::Term) => {
                self.node(Kind::Comprehension(*collection), expr, place)
            }
            _ => Err(misuse::misplaced(self.text, expr, place)),
        }?;
        self.tree.enclose(node, expr.outer);
        Ok(node)
    }

    /// `p(x) = q(x)`, or `p(x) <= q(x)`.
    fn joins_formulas(&self, test: &Word, operands: &[Expr]) -> bool {
        let is_atom = |operand: &Expr| match &operand.kind {
            ExprKind::Apply(word, _) => self.category(&word.name).is_some_and(Category::is_formula),
            kind => matches!(kind, ExprKind::Not(_) | ExprKind::Connected(..)),
        };
        matches!(test.span.text(self.text), "=" | "<=") && operands.iter().all(is_atom)
    }

    fn category(&self, name: &Name) -> Option<Category> {
        let quantified = self.quantified_variable(name).map(|_| Category::Variable);
        quantified.or_else(|| self.declarations.category(name)).or_else(|| Category::of_built_in(name))
    }

    fn quantified_variable(&self, name: &Name) -> Option<u32> {
        self.quantified.iter().rev().find(|(other, _)| other == name).map(|&(_, variable)| variable)
    }

    /// Whether it cannot be a formula, going by its shape and the declarations.
    fn is_term(&self, expr: &Expr, undeclared: IsTerm) -> bool {
        match &expr.kind {
            ExprKind::Apply(word, _) if word.name.is_quoted() || word.name.as_str() == "_" => true,
            ExprKind::Apply(word, arguments) => match self.category(&word.name) {
                Some(category) => !category.is_formula(),
                None => undeclared(&word.name, arguments.len()),
            },
            ExprKind::List(items, None) if items.len() == 1 => self.is_term(&items[0], undeclared),
            ExprKind::If(parts) => parts[1..].iter().any(|branch| self.is_term(branch, undeclared)),
            ExprKind::Not(_) | ExprKind::Connected(..) | ExprKind::Quantified(..) => false,
            ExprKind::Integer(_) | ExprKind::List(..) => true,
            ExprKind::Range(..) | ExprKind::Comprehension(..) | ExprKind::Set(_) => true,
        }
    }

    /// In `∀x, y ∈ u: F`, both variables have the range. A range does not see the variables that it is for.
    fn quantified(&mut self, expr: &Expr, quantifier: Quantifier, parts: &[Expr]) -> Result<NodeId, Fault> {
        let (body, binders) = parts.split_last().expect("a quantifier has a formula");
        let (outside, mut children) = (self.quantified.len(), Vec::with_capacity(parts.len()));
        for group in binders.split_inclusive(|binder| binder.children().next().is_some()) {
            let ranged = group.last().and_then(|last| match &last.kind {
                ExprKind::Apply(member, operands) if operands.len() == 2 => Some((member, &operands[1], last.span)),
                _ => None,
            });
            let mut variables = Vec::with_capacity(group.len());
            for binder in group {
                let ExprKind::Apply(word, _) = &binder.children().next().unwrap_or(binder).kind else { continue };
                let variable = self.tree.add_variable(word.span.text(self.text).into());
                variables.extend((word.name.as_str() != "_").then(|| (word.name.clone(), variable)));
                let mut node = self.tree.push(Kind::Variable(variable), word.span, &[]);
                if let Some((member, range, span)) = ranged {
                    if self.tree.nodes().len() > self.text.len() * MOST_NODES_PER_BYTE {
                        let message =
                            "these shared ranges are nested too deeply; give the inner ones names of their own";
                        return Err(Fault::new(Code::TooLarge, expr.span, message.to_owned()));
                    }
                    let range = self.resolve(range, Expected::Term)?;
                    node = self.tree.push(Kind::Predicate(member.name.clone()), word.span.to(span), &[node, range]);
                }
                children.push(node);
            }
            self.quantified.append(&mut variables);
        }
        children.push(self.resolve(body, Expected::Formula)?);
        self.quantified.truncate(outside);
        Ok(self.tree.push(Kind::Quantified(quantifier), expr.span, &children))
    }

    fn starts_with_term(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Connected(_, parts) => self.starts_with_term(&parts[0]),
            ExprKind::Apply(word, _) => self.category(&word.name).is_some_and(|category| !category.is_formula()),
            kind => matches!(kind, ExprKind::Integer(_)),
        }
    }

    fn node(&mut self, kind: Kind, expr: &Expr, inside: Expected) -> Result<NodeId, Fault> {
        let base = self.pending.len();
        for (index, child) in expr.children().enumerate() {
            let is_test = matches!((&kind, index), (Kind::IfTerm, 0) | (Kind::Comprehension(_), 1));
            let child = self.resolve(child, if is_test { Expected::Formula } else { inside })?;
            self.pending.push(child);
        }
        let node = self.tree.push(kind, expr.span, &self.pending[base..]);
        self.pending.truncate(base);
        Ok(node)
    }

    fn apply(&mut self, expr: &Expr, word: &Word, arity: usize, place: Expected) -> Result<NodeId, Fault> {
        let name = &word.name;
        if let Some(variable) = self.quantified_variable(name) {
            return match (place, arity) {
                (Expected::Term, 0) => self.node(Kind::Variable(variable), expr, place),
                _ => Err(misuse::quantified_name(self.text, word)),
            };
        }
        let declared = self.declarations.symbols.get(name);
        if name.as_str() == "∉" && declared.is_none() {
            return self.not_member(expr, place);
        }
        let built_in = declared.is_none().then(|| Category::of_built_in(name)).flatten();
        let known = match name.as_str() {
            "_" => Some(Category::Variable),
            _ if name.is_quoted() => Some(Category::Constant),
            _ => declared.map(|declared| declared.category).or(built_in),
        };
        let taken_for = match (place, arity) {
            (Expected::Formula, 0) => Category::Proposition,
            (Expected::Formula, _) => Category::Predicate,
            (Expected::Term, 0) => Category::Constant,
            (Expected::Term, _) => Category::Function,
        };
        let category = known.unwrap_or(taken_for);
        let takes_arguments = matches!(category, Category::Function | Category::Predicate);
        if category.is_formula() != taken_for.is_formula() || (arity > 0 && !takes_arguments) {
            return Err(misuse::misused(self.text, expr, word, category, taken_for, built_in.is_some()));
        }

        let kind = match category {
            Category::Variable => Kind::Variable(self.variable(name, declared.map(|declared| &declared.spelling))),
            _ if built_in.is_some() => self.built_in(word, arity)?,
            _ if category.is_formula() => Kind::Predicate(name.clone()),
            _ => Kind::Function(name.clone()),
        };
        let node = self.node(kind, expr, Expected::Term)?;
        // Quotes say plainly enough that it is a constant.
        if known.is_none() {
            let spelling = word.span.text(self.text).into();
            self.undeclared.push(Undeclared { name: name.clone(), spelling, span: word.span, node, taken_for });
        }
        Ok(node)
    }

    /// `x ∉ u` is `¬(x ∈ u)`.
    fn not_member(&mut self, expr: &Expr, place: Expected) -> Result<NodeId, Fault> {
        if place == Expected::Term {
            return Err(misuse::misplaced(self.text, expr, place));
        }
        let member = self.node(Kind::Predicate(Name::new("∈")), expr, Expected::Term)?;
        Ok(self.tree.push(Kind::Not, expr.span, &[member]))
    }

    fn built_in(&self, word: &Word, arity: usize) -> Result<Kind, Fault> {
        let (kind, expected) = match (Test::named(&word.name), Arithmetic::named(&word.name, arity)) {
            (Some(test), _) => (Kind::Test(test), test.arity()),
            (_, Some(operation)) => (Kind::Arithmetic(operation), operation.arity()),
            _ if word.name.as_str() == "∈" => (Kind::Predicate(word.name.clone()), 2),
            _ => (Kind::Truth(word.name.as_str().parse().expect("each other built-in has an arm above")), 0),
        };
        if arity == expected { Ok(kind) } else { Err(misuse::built_in_arity(self.text, word, expected)) }
    }

    /// Only `_` has no declared spelling.
    fn variable(&mut self, name: &Name, spelling: Option<&SmolStr>) -> u32 {
        let Some(spelling) = spelling else { return self.tree.add_variable("_".into()) };
        *self.variables.entry(name.clone()).or_insert_with(|| self.tree.add_variable(spelling.clone()))
    }
}

/// A list of one element may be a formula in brackets.
fn starts_with_list(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Connected(_, parts) => starts_with_list(&parts[0]),
        ExprKind::List(items, _) => items.len() != 1,
        kind => matches!(kind, ExprKind::Range(..)),
    }
}
