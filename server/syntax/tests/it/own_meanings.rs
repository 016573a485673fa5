//! The symbols and words of quantifiers and comprehensions keep the meanings that a program gives them.

use crate::outlines;

#[test]
fn a_declared_symbol_is_an_operator() {
    for (text, expected) in [
        ("declare func | binary\n[a | b].", "(∘ (| a b) [])"),
        ("declare func : binary\n∀x: x : u = v.", "(∀ x (= (: x u) v))"),
        ("declare func :: binary\n∀x ∈ a::u: p.", "(∀ (∈ x (:: a u)) p)"),
        ("declare func || |> binary\n[a || b |> c | p(a)].", "[(|> (|| a b) c) | (p a)]"),
        ("declare func { unary\ndeclare func } postfix\n{a}.", "({ (} a))"),
        ("declare const {}\n{} = {a}.", "(= {} {a})"),
        ("declare pred ∀ unary\n∀x ∧ ∃y p.", "(∧ (∀ x) (∃ y p))"),
        ("declare func ∃\n∃(a, b).", "(∃ a b)"),
        ("declare func ∉ binary 800\na + b ∉ c.", "(+ a (∉ b c))"),
        ("declare func ∉\n∉(a).", "(∉ a)"),
    ] {
        assert_eq!(outlines(text), [expected], "{text}");
    }
}

#[test]
fn a_quantifier_word_is_a_name_unless_a_variable_follows() {
    for (text, expected) in [
        ("exists(x) ∧ forall (x, y) ∧ exist.", "(∧ (exists x) (forall x y) exist)"),
        ("exists in u and exists mod 2 = forall or p.", "(∨ (∧ (∈ exists u) (= (mod exists 2) forall)) p)"),
        ("if exists then forall else exist.", "(if exists forall exist)"),
        ("declare pred divides binary\nexists divides n.", "(divides exists n)"),
        ("declare pred exists binary\na exists b.", "(exists a b)"),
        ("declare pred 🙂 binary\nexists 🙂 b.", "(🙂 exists b)"),
        ("declare pred exists\nexists x: exists(x).", "(∃ x (exists x))"),
    ] {
        assert_eq!(outlines(text), [expected], "{text}");
    }
}

#[test]
fn a_period_after_a_declared_operator_ends_its_item() {
    for (text, first) in [
        ("declare pred exists unary\nexists a.\n  p.", "(exists a)"),
        ("declare pred exists unary\n;? exists a.\n;? p.", "(exists a)"),
        ("declare func exists unary\n;? exists a in u. a remark\n;? p.", "(∈ (exists a) u)"),
        ("declare func ∀ unary\n∀a ∈ u. p.", "(∈ (∀ a) u)"),
        ("declare pred { unary\n;? {a... a remark\n;? p.", "({ a)"),
        ("declare pred !∃ unary\n!∃a.\np.", "(!∃ a)"),
        ("declare pred holds postfix\nexists holds.\np.", "(holds exists)"),
        ("declare pred likes binary\nexists likes b.\np.", "(likes exists b)"),
        ("exists in u.\np.", "(∈ exists u)"),
    ] {
        assert_eq!(outlines(text), [first, "p"], "{text}");
    }
}
