use crate::{operators, read};

const DECLARATIONS: &str = "
declare func ++ binary right 500
declare func plus infix 600
declare func twice unary
declare func ! postfix
declare func <== binary 150
declare func ** prefix
declare pred ⊂ binary
declare pred prime postfix
";

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let operators = operators(DECLARATIONS);
    for (text, expected) in cases {
        assert_eq!(read(text, &operators), *expected, "{text}");
    }
}

#[test]
fn connectives_bind_in_order() {
    check(&[
        ("a → b ≡ c ∨ d ∧ ¬e = f", "(→ a (≡ b (∨ c (∧ d (¬ (= e f))))))"),
        ("a → b → c", "(→ (→ a b) c)"),
        ("a ← b → c", "(→ (← a b) c)"),
        ("a ≡ b ≡ c", "(≡ (≡ a b) c)"),
        ("a ∧ b ∧ c", "(∧ a b c)"),
    ]);
}

#[test]
fn every_spelling_reads_the_same() {
    check(&[
        ("NOT a And b OR c IFF d Implies e", "(→ (≡ (∨ (∧ (¬ a) b) c) d) e)"),
        ("~a&b<->c->d", "(→ (≡ (∧ (¬ a) b) c) d)"),
        ("a :- b <- c ⊃ d", "(→ (← (← a b) c) d)"),
        ("a/=b & a\\=b & a=<b & a<=b & a>=b & a in b", "(∧ (≠ a b) (≠ a b) (≤ a b) (≤ a b) (≥ a b) (∈ a b))"),
        ("a@b⊗c = 7//2 div 3", "(= (∘ a (∘ b c)) (/ (/ 7 2) 3))"),
        ("android ∧ notes ∧ iffy", "(∧ android notes iffy)"),
    ]);
}

#[test]
fn arithmetic_binds_by_power() {
    check(&[
        ("1 + 2 * 3 ∘ u", "(∘ (+ 1 (* 2 3)) u)"),
        ("9 - 3 - 2", "(- (- 9 3) 2)"),
        ("2 ^ 3 ^ 2", "(^ 2 (^ 3 2))"),
        ("-2 ^ 2", "(- (^ 2 2))"),
        ("-7 / 2", "(/ -7 2)"),
        ("2 ^ -x * 3", "(* (^ 2 (- x)) 3)"),
    ]);
}

#[test]
fn runs_of_symbols_are_cut_into_known_operators() {
    check(&[
        ("z=-1+2*-3", "(= z (+ -1 (* 2 -3)))"),
        ("x=<-1", "(≤ x -1)"),
        ("x<-1", "(← x 1)"),
        ("x!!=y", "(= (! (! x)) y)"),
        ("a<==b++c", "(<== a (++ b c))"),
    ]);
}

#[test]
fn declared_operators_take_their_place() {
    check(&[
        ("twice 3 plus 4 * 2", "(plus (twice 3) (* 4 2))"),
        ("a ++ b ++ c + 1 ∘ u", "(∘ (++ a (++ b (+ c 1))) u)"),
        ("x ∘ u ⊂ v ++ w", "(⊂ (∘ x u) (++ v w))"),
        ("x + 1 prime", "(prime (+ x 1))"),
        ("**(a, b)", "(** a b)"),
    ]);
}

#[test]
fn an_infix_name_after_an_operand_is_no_call() {
    check(&[
        ("7 mod (2)", "(mod 7 2)"),
        ("a plus(b) * c", "(plus a (* b c))"),
        ("plus(a, b)", "(plus a b)"),
        ("f (a)", "(f a)"),
    ]);
}

#[test]
fn an_else_branch_ends_before_a_connective() {
    check(&[
        ("f(x) = if c then a else b + 1 ← p(x)", "(← (= (f x) (if c a (+ b 1))) (p x))"),
        ("if a ∨ b then c ∧ d else ¬e ∧ f", "(∧ (if (∨ a b) (∧ c d) (¬ e)) f)"),
        ("if a then if b then c else d else e", "(if a (if b c d) e)"),
    ]);
}

#[test]
fn names_and_constants() {
    check(&[
        ("p(u1, x', Größe, _a, 東京)", "(p u1 x' größe _a 東京)"),
        (r#"p("A. b; \"c\" \\")"#, r#"(p "A. b; \"c\" \\")"#),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        ("read (x) ∧ goal", "(∧ (read x) goal)"),
        ("a\u{a0}∧\u{200b}b", "(∧ a b)"),
    ]);
}

#[test]
fn long_chains_stay_flat() {
    for text in
        [vec!["p"; 50_000].join(" ∧ "), format!("[{}]", vec!["1"; 100_000].join(",")), vec!["1"; 50_000].join(" ∘ ")]
    {
        let formula = tablog_syntax::read_goal(&text, &operators("")).1.formula.unwrap();
        assert!(formula.children().count() >= 50_000);
    }
}
