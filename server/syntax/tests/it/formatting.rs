mod properties;

use tablog_syntax::format::{Notation, format};
use tablog_syntax::limits::{MAX_NESTING, STACK_BYTES};
use tablog_syntax::{Source, Span};

use crate::operators;

fn formatted_range(text: &str, notation: Notation, range: Span) -> String {
    let mut result = String::new();
    let mut done = 0;
    for (span, replacement) in format(&Source::new(text), &operators(text), notation, range) {
        assert_ne!(span.text(text), replacement);
        result.extend([&text[done..span.start as usize], &replacement]);
        done = span.end as usize;
    }
    result + &text[done..]
}

/// Also checks that a second run changes nothing.
fn formatted(text: &str, notation: Notation) -> String {
    let once = formatted_range(text, notation, Span::new(0, text.len()));
    assert_eq!(formatted_range(&once, notation, Span::new(0, once.len())), once, "from {text:?}");
    once
}

fn kept(text: &str) -> String {
    formatted(text, Notation::Keep)
}

fn before_and_after(text: &str) -> String {
    format!("{text}\n──────── becomes ────────\n\n{}", kept(text))
}

#[test]
fn spacing() {
    insta::assert_snapshot!(before_and_after(
        r#"  DECLARE   var x ,y,z   :  number   ;  three  of them
declare func ( ! ' ) postfix .
declare func  (sq #)  unary
declare const "New  York;"   b
read   my  lists   ; with  spaces
p( x,y ):-q (x)&~ r( [ 1,2 ] , [ ] ).   Q(007)<-NOT(a)or[ b AND c ].
z=- 1+x ! *- ( 2 )-- y∘u.
z = sq  x+sq(x)+# x+7 mod(2)+x '+- - x+x!!.
f(x)=if(x<0)then-x else((x)).
;?p(x)∧
;?   q(x)
GOAL   p(x) .
"#
    ));
}

#[test]
fn wrapping() {
    insta::assert_snapshot!(before_and_after(
        "short(x) ←
  a(x)
  ∧ b(x).
joined(x)
  ← a(x).
plan(a, b, c, d) ← hour(a) ∧ hour(b) ∧ hour(c) ∧ hour(d) ∧ a < b ∧ b < c ∧ c < d ∧ odd(a) ∧ odd(b) ∧ even(c) ∧ even(d) ∧ free(a).
route(from, to) ≡ from = to ∨ road(from, middle) ∧ open(from, middle) ∧ route(middle, to) ∨ ferry(from, harbour) ∧ sails(harbour, today) ∧ route(harbour, to).
fit(x) ← a(x) ∧ (has_passed_the_written_test(x) ∨ has_passed_the_spoken_test(x) ∨ has_a_letter_from_a_teacher(x) ∨ is_known(x)) ∧ b(x).
merge(x ∘ u, y ∘ v) = if x < y then x ∘ merge(u, y ∘ v) else if x = y then x ∘ merge(u, v) else y ∘ merge(x ∘ u, v) ← sorted(u).
primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 101, 103, 107].
;? islander(Ida) ∧ islander(Jon) ∧ islander(Kim) ∧ (honest(Ida) ≡ ¬honest(Jon)) ∧ (honest(Jon) ≡ Ida = Kim).
;= no more
"
    ));
}

#[test]
fn comments() {
    insta::assert_snapshot!(before_and_after(
        "

  ; allow undeclared-symbol
p(x) ← a(x)   ; beside a
     ; above b
     ∧ b(x)
     ∧ c(x).  ; beside c



comment  as in 1986
q ← a ;? no goal
  ∧ ;= no result
  b.
colours = [red,  ; warm
  green, blue,
  grey].
;? p(x) ∧ ; first
;? ; then
;? q(x).   so it  goes
  ;= x = 1

"
    ));
}

#[test]
fn quantifiers_and_collections() {
    insta::assert_snapshot!(before_and_after(
        "use   lists   ; why
∀ x ,y∈u:p(x)→( ∃ z v ) [ q ]∨∃z(r)∨(forall z)q(z).
z=[ x*x|x∈1 .. n-1 ]∘{ -1,{ } }∘[ 1 .. ]←x∉1.. .
∀x.
p(x).
prime(number) ≡ number > 1 ∧ ∀divisor ∈ 2..number - 1: is_small(divisor) ∧ is_prime(divisor) ∧ divisor * divisor ≤ number → number mod divisor ≠ 0.
triples(n) = [[a, b, c] | c ∈ 1..n ∧ b ∈ 1..c ∧ a ∈ 1..b ∧ a * a + b * b = c * c ∧ coprime(a, b) ∧ coprime(b, c) ∧ coprime(a, c)].
;? ∀x ∈ u, ; each
;? y ∈ v: ; of both
;? {z | ; some
;? p(z)} = x.
"
    ));
}

#[test]
fn a_quantifier_changes_its_spelling_unless_the_program_has_the_other() {
    let symbols = "¬∃x ∈ u: (∀y)y ∉ x.\n";
    let words = "not exists x in u: (forall y) y ∉ x.\n";
    assert_eq!(formatted(symbols, Notation::Ascii), words);
    assert_eq!(formatted(words, Notation::Unicode), symbols);
    assert_eq!(formatted("forsome x: p.\n", Notation::Ascii), "exists x: p.\n");
    for (declared, notation, written, expected) in [
        ("exists binary", Notation::Ascii, "∃x: ∀y: x exists y", "∃x: forall y: x exists y"),
        ("exists binary", Notation::Unicode, "exist x: x exists y", "∃x: x exists y"),
        ("∀ binary", Notation::Unicode, "forall x: exists y: x ∀ y", "forall x: ∃y: x ∀ y"),
        ("∀ binary", Notation::Ascii, "∃y: x ∀ y", "exists y: x ∀ y"),
    ] {
        let file = |formula: &str| format!("declare pred {declared}\n{formula}.\n");
        assert_eq!(formatted(&file(written), notation), file(expected));
    }
}

#[test]
fn width_is_counted_in_columns() {
    let lines = |name: String| kept(&format!("p ← {name}.")).lines().count();
    assert_eq!([lines("é".repeat(95)), lines("é".repeat(96))], [1, 2]);
    assert_eq!([lines("語".repeat(47)), lines("語".repeat(48))], [1, 2]);
}

#[test]
fn notations() {
    let text = "a:-~b&c OR d.\na iff x\\=y implies x=<y⊗u.\nin(x, 1 div 2)⊃x>=y∧x∈u.\n";
    let unicode = "a ← ¬b ∧ c ∨ d.\na ≡ x ≠ y → x ≤ y ∘ u.\nin(x, 1 div 2) → x ≥ y ∧ x ∈ u.\n";
    let ascii = "a <- not b and c OR d.\na <-> x /= y -> x <= y @ u.\nin(x, 1 div 2) -> x >= y and x in u.\n";
    assert_eq!(formatted(text, Notation::Unicode), unicode);
    assert_eq!(formatted(text, Notation::Ascii), ascii);
}

#[test]
fn operators_do_not_merge() {
    let declarations = "declare func (@- -- !!) binary\ndeclare func ! postfix\n";
    let text = format!("{declarations}z=x∘-y∘- -x ! !.\n");
    assert_eq!(formatted(&text, Notation::Ascii), format!("{declarations}z = x @ -y @ - -x! !.\n"));
}

#[test]
fn an_assertion_does_not_become_a_command() {
    assert_eq!(formatted("read∈u∧goal∈u.\nend=1.\n", Notation::Ascii), "read∈ u and goal in u.\nend = 1.\n");
    assert_eq!(kept("var=1.\nnew p\nvar=1.\n"), "var = 1.\nnew p\nvar= 1.\n");
}

#[test]
fn broken_blocks_stay() {
    let broken = "\n\n; why  \np( x ,.  q( y ).  \ndeclare  func f/2\n;? a  \n;?  b\n";
    assert_eq!(kept(&format!("a( 1 ).\n{broken}b( 2 ).")), format!("a(1).\n{broken}b(2).\n"));
}

#[test]
fn line_ends_are_kept() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "\u{feff}p ←\nq. r. \n\n\n; c\ns.".replace('\n', end);
        assert_eq!(kept(&text), "\u{feff}p ←\n    q.\nr.\n\n; c\ns.\n".replace('\n', end));
    }
    assert_eq!(kept(";? p\r \n;? q\n"), ";? p\r\r;? q\n");
    assert_eq!([kept(""), kept(" \n\n")], ["", ""]);
}

#[test]
fn a_range_takes_the_blocks_that_it_meets() {
    let within = |start, end| formatted_range("a .\nb .\nc .\n", Notation::Keep, Span::new(start, end));
    assert_eq!(within(4, 8), "a .\nb.\nc .\n");
    assert_eq!(within(4, 4), "a .\nb.\nc .\n");
    assert_eq!(within(3, 5), "a.\nb.\nc .\n");
}

#[test]
fn large_items_are_filled() {
    for (open, part, count, close) in [("z=[", "1,", 100_000, "1]."), ("p←", "q∧", 50_000, "q.")] {
        let text = [open, &part.repeat(count), close].concat();
        let result = formatted_range(&text, Notation::Keep, Span::new(0, text.len()));
        assert_eq!(result.replace([' ', '\n'], ""), text);
        assert!(result.lines().all(|line| line.chars().count() <= 100));
        assert!(result.lines().count() < count / 20);
    }
}

#[test]
fn many_items_on_a_line_are_parted() {
    let text = "p.".repeat(100_000);
    assert_eq!(formatted_range(&text, Notation::Keep, Span::new(0, text.len())), "p.\n".repeat(100_000));
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let check = || {
        let levels = usize::from(MAX_NESTING) - 1;
        for (open, close) in [("f(a,", ")"), ("[", "]"), ("¬", ""), ("(a∧", ")"), ("a^", ""), ("if a then ", " else a")]
        {
            let text = format!("{}a{} .", open.repeat(levels), close.repeat(levels));
            let result = kept(&text);
            assert!(!result.contains(" .") && result.len() < 200 * levels, "{open}");
            assert_eq!(result.replace([' ', '\n'], ""), text.replace(' ', ""));
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(check).unwrap().join().unwrap();
}
