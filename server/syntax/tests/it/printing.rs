use proptest::prelude::*;
use tablog_syntax::print::{Printable, Shape, print};
use tablog_syntax::{Connective, Name, Operators};

use crate::{operators, read, seeded};

const DECLARATIONS: &str = "
declare func ++ binary right 600
declare func :: binary 300
declare func then' binary right 300
declare func neg unary 200
declare func # unary
declare func ! postfix
declare func squared postfix 650
declare pred ⊂ binary
declare pred prime postfix
";

#[derive(Clone, Debug)]
enum Term {
    Leaf(&'static str),
    Insert(Box<Term>, Box<Term>),
    Apply(&'static str, Vec<Term>),
    Not(Box<Term>),
    Connected(Connective, Vec<Term>),
    If(Vec<Term>),
}

impl Term {
    fn outline(&self) -> String {
        let all = |parts: &[Term]| parts.iter().map(Term::outline).collect::<Vec<_>>().join(" ");
        match self {
            Term::Leaf(text) => (*text).to_owned(),
            Term::Insert(head, tail) => format!("(∘ {} {})", head.outline(), tail.outline()),
            Term::Apply(name, parts) => format!("({name} {})", all(parts)),
            Term::Not(operand) => format!("(¬ {})", operand.outline()),
            Term::Connected(connective, parts) => format!("({} {})", connective.symbol(), all(parts)),
            Term::If(parts) => format!("(if {})", all(parts)),
        }
    }
}

struct Terms<'a>(&'a Operators);

impl<'a> Printable for Terms<'a> {
    type Node = &'a Term;

    fn shape(&mut self, term: &'a Term) -> Shape<&'a Term> {
        match term {
            Term::Leaf("[]") => Shape::EmptyList,
            Term::Leaf(text) => Shape::Leaf((*text).into()),
            Term::Insert(head, tail) => Shape::Insert(head, tail),
            Term::Apply(name, parts) => {
                Shape::Apply((*name).into(), self.0.for_arity(&Name::new(name), parts.len()), parts.iter().collect())
            }
            Term::Not(operand) => Shape::Not(operand),
            Term::Connected(connective, parts) => Shape::Connected(*connective, parts.iter().collect()),
            Term::If(parts) => Shape::If([&parts[0], &parts[1], &parts[2]]),
        }
    }
}

fn apply(
    names: &'static [&'static str],
    arity: usize,
    part: impl Strategy<Value = Term>,
) -> impl Strategy<Value = Term> {
    let is_readable =
        |term: &Term| !matches!(term, Term::Apply("-", parts) if matches!(parts[..], [Term::Leaf("7" | "-3")]));
    (prop::sample::select(names), prop::collection::vec(part, arity))
        .prop_map(|(name, parts)| Term::Apply(name, parts))
        .prop_filter("a minus before a number is part of the number", is_readable)
}

fn term() -> BoxedStrategy<Term> {
    let leaf = prop::sample::select(&["a", "x'", "7", "-3", "[]", "\"Q. \\\"r\""][..]).prop_map(Term::Leaf);
    let nested = leaf.prop_recursive(5, 24, 2, |part| {
        prop_oneof![
            3 => apply(&["+", "-", "*", "mod", "^", "++", "::", "then'", "f"], 2, part.clone()),
            2 => apply(&["-", "neg", "#", "!", "squared", "f", "++"], 1, part.clone()),
            1 => (part.clone(), part).prop_map(|(head, tail)| Term::Insert(Box::new(head), Box::new(tail))),
        ]
    });
    nested.boxed()
}

fn formula() -> impl Strategy<Value = Term> {
    use Connective::*;
    let with_if = (term(), term()).prop_map(|(a, b)| Term::If(vec![Term::Leaf("a"), a, b]));
    let atom = prop_oneof![
        apply(&["=", "≤", "⊂"], 2, prop_oneof![3 => term(), 1 => with_if]),
        apply(&["prime", "p"], 1, term())
    ];
    atom.prop_recursive(3, 8, 3, |part| {
        prop_oneof![
            part.clone().prop_map(|operand| Term::Not(Box::new(operand))),
            (prop::sample::select(&[And, Or, Iff, Implies, ImpliedBy][..]), prop::collection::vec(part.clone(), 2))
                .prop_map(|(connective, parts)| Term::Connected(connective, parts)),
            prop::collection::vec(part, 3).prop_map(Term::If),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_printed_term_reads_back_and_has_no_needless_parentheses(term in term()) {
        let operators = operators(DECLARATIONS);
        let text = print(&mut Terms(&operators), &term, usize::MAX).text;
        prop_assert_eq!(read(&text, &operators), term.outline(), "{}", text);

        let mut open = Vec::new();
        for (at, c) in text.char_indices() {
            match c {
                '(' => open.push(at),
                ')' => {
                    let start = open.pop().unwrap();
                    let without = format!("{} {} {}", &text[..start], &text[start + 1..at], &text[at + 1..]);
                    prop_assert_ne!(read(&without, &operators), term.outline(), "{}", text);
                }
                _ => {}
            }
        }
    }

    #[test]
    fn a_printed_formula_reads_back(formula in formula()) {
        let operators = operators(DECLARATIONS);
        let text = print(&mut Terms(&operators), &formula, usize::MAX).text;
        prop_assert_eq!(read(&text, &operators), formula.outline(), "{}", text);
    }
}

#[test]
fn long_text_is_cut_on_a_character_boundary() {
    let term = Term::Insert(Box::new(Term::Leaf("a")), Box::new(Term::Leaf("b")));
    let printed = print(&mut Terms(&Operators::default()), &term, 3);
    assert_eq!((printed.text.as_str(), printed.is_cut), ("a …", true));
}
