//! The library against plain Rust, and what it does with unbound and endless arguments.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use dashu_int::UBig;
use proptest::collection::vec;
use proptest::prelude::*;
use tablog_engine::Limits;

use crate::{Subject, seeded, with_steps};

const PROGRAM: &str = "
use lists
use numbers
use text
use maps
declare var i k m n u v x y z
declare const apple Berry
declare func (pairs without)

pairs(n) = [[i * 7919 mod n, i] | i ∈ 1..n].
without([], m) = m.
without(k ∘ u, m) = without(u, delete(m, k)).
";

fn library() -> Subject {
    Subject::new(PROGRAM)
}

impl Subject {
    /// `None` if the term has no value.
    fn value(&self, term: &str) -> Option<String> {
        let result = self.result(&format!("z = ({term})"), with_steps(1_000_000));
        (result != "unknown").then(|| result.strip_prefix("z = ").unwrap_or(&result).to_owned())
    }

    /// That the formula is proved or refuted, and its negation the other way round.
    #[track_caller]
    fn check_truth(&self, formula: &str, holds: bool) {
        let results = [formula.to_owned(), format!("¬({formula})")].map(|goal| self.result(&goal, with_steps(100_000)));
        assert_eq!(results, [holds.to_string(), (!holds).to_string()], "{formula}");
    }
}

fn list<T: Display>(elements: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", elements.into_iter().map(|element| element.to_string()).collect::<Vec<_>>().join(", "))
}

fn some(value: impl Display) -> Option<String> {
    Some(value.to_string())
}

/// The derived order is the standard order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    Integer(i128),
    Constant { folded: String, is_quoted: bool, written: &'static str },
    List(Vec<Term>),
    Compound { name: &'static str, arity: usize, arguments: Vec<Term> },
}

impl Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Integer(value) => write!(out, "{value}"),
            Term::Constant { written, .. } => write!(out, "{written}"),
            Term::List(elements) => write!(out, "{}", list(elements)),
            Term::Compound { name, arguments, .. } => {
                write!(out, "{name}({})", arguments.iter().map(Term::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

fn constant(written: &'static str) -> Term {
    let is_quoted = written.starts_with('"');
    let folded = if is_quoted { written.trim_matches('"').to_owned() } else { written.to_lowercase() };
    Term::Constant { folded, is_quoted, written }
}

fn terms() -> impl Strategy<Value = Term> {
    let constants = vec!["apple", "Berry", r#""apple""#, r#""Berry""#, r#""app""#, r#""é""#, r#""""#];
    let leaves = prop_oneof![
        3 => (-2..3i128).prop_map(Term::Integer),
        1 => (-1..2i128).prop_map(|sign| Term::Integer(sign << 80)),
        3 => prop::sample::select(constants).prop_map(constant),
    ];
    leaves.prop_recursive(2, 6, 2, |inner| {
        let compound = |(name, arguments): (_, Vec<_>)| Term::Compound { name, arity: arguments.len(), arguments };
        prop_oneof![
            vec(inner.clone(), 0..3).prop_map(Term::List),
            (prop::sample::select(vec!["f", "g"]), vec(inner, 1..3)).prop_map(compound),
        ]
    })
}

fn short_lists() -> impl Strategy<Value = Vec<i64>> {
    vec(-2..3i64, 0..6)
}

fn sorted<T: Ord + Clone>(elements: &[T]) -> Vec<T> {
    let mut elements = elements.to_vec();
    elements.sort();
    elements
}

#[test]
fn the_list_functions_agree_with_rusts() {
    let library = library();
    proptest!(seeded(100), |(u in short_lists(), v in short_lists(), n in -2..7i64)| {
        let (count, both) = (n.max(0) as usize, [&u[..], &v[..]].concat());
        let cases = [
            (format!("{u:?} ++ {v:?}"), some(list(&both))),
            (format!("concat([{u:?}, [], {v:?}])"), some(list(&both))),
            (format!("length({u:?})"), some(u.len())),
            (format!("reverse({u:?})"), some(list(u.iter().rev()))),
            (format!("head({u:?})"), u.first().and_then(some)),
            (format!("tail({u:?})"), u.get(1..).map(list)),
            (format!("last({u:?})"), u.last().and_then(some)),
            (format!("nth({n}, {u:?})"), count.checked_sub(1).and_then(|place| u.get(place)).and_then(some)),
            (format!("at(array({u:?}), {n})"), count.checked_sub(1).and_then(|place| u.get(place)).and_then(some)),
            (format!("take({n}, {u:?})"), some(list(u.iter().take(count)))),
            (format!("drop({n}, {u:?})"), some(list(u.iter().skip(count)))),
            (format!("zip({u:?}, {v:?})"), some(list(u.iter().zip(&v).map(|(x, y)| list([x, y]))))),
            (format!("replicate({n}, 7)"), some(list(vec![7; count]))),
            (format!("remove({n}, {u:?})"), some(list(u.iter().filter(|x| **x != n)))),
            (format!("[sum({u:?}), ∑ {u:?}]"), some(list([u.iter().sum::<i64>(); 2]))),
            (format!("[product({u:?}), ∏ {u:?}]"), some(list([u.iter().product::<i64>(); 2]))),
            (format!("minimum({u:?})"), u.iter().min().and_then(some)),
            (format!("maximum({u:?})"), u.iter().max().and_then(some)),
        ];
        for (term, expected) in cases {
            prop_assert_eq!(library.value(&term), expected, "{}", term);
        }
    });
}

#[test]
fn the_list_predicates_are_proved_and_refuted() {
    let library = library();
    let lists = || vec(0..3i64, 0..4);
    proptest!(seeded(300), |(u in lists(), v in lists(), x in 0..3i64)| {
        let is_selected = (0..u.len()).any(|place| u[place] == x && [&u[..place], &u[place + 1..]].concat() == v);
        library.check_truth(&format!("select({x}, {u:?}, {v:?})"), is_selected);
        library.check_truth(&format!("permutation({u:?}, {v:?})"), sorted(&u) == sorted(&v));
        library.check_truth(&format!("distinct({u:?})"), BTreeSet::from_iter(&u).len() == u.len());
        library.check_truth(&format!("{u:?} ⊆ {v:?}"), u.iter().all(|x| v.contains(x)));
    });
}

#[test]
fn sorting_and_sets_follow_the_standard_order() {
    let library = library();
    proptest!(seeded(200), |(u in vec(terms(), 0..7), v in vec(terms(), 0..7))| {
        let (first, second) = (BTreeSet::from_iter(&u), BTreeSet::from_iter(&v));
        let both = format!("{}, {}", list(&u), list(&v));
        let cases = [
            (format!("sort({})", list(&u)), list(sorted(&u))),
            (format!("set({})", list(&u)), list(&first)),
            (format!("union({both})"), list(first.union(&second))),
            (format!("intersection({both})"), list(first.intersection(&second))),
            (format!("difference({both})"), list(first.difference(&second))),
        ];
        for (term, expected) in cases {
            prop_assert_eq!(library.value(&term), Some(expected), "{}", term);
        }
        for (s, t) in u.iter().zip(&v) {
            library.check_truth(&format!("precedes({s}, {t})"), s < t);
            library.check_truth(&format!("integer({s})"), matches!(s, Term::Integer(_)));
        }
    });
}

#[test]
fn a_map_agrees_with_rusts() {
    let library = library();
    let keys = || prop_oneof![4 => (0..24i128).prop_map(Term::Integer), 1 => terms()];
    let changes = vec((keys(), prop::option::weighted(0.4, 0..100i64)), 0..40);
    proptest!(seeded(150), |(pairs in vec((keys(), 0..100i64), 0..40), changes in changes, key in keys())| {
        let entry = |(key, value): (&Term, &i64)| format!("[{key}, {value}]");
        let mut term = format!("map({})", list(pairs.iter().map(|(key, value)| entry((key, value)))));
        let mut model = BTreeMap::from_iter(pairs);
        for (key, value) in changes {
            (term, _) = match value {
                Some(value) => (format!("put({term}, {key}, {value})"), model.insert(key, value)),
                None => (format!("delete({term}, {key})"), model.remove(&key)),
            };
        }
        prop_assert_eq!(library.value(&format!("entries({term})")), some(list(model.iter().map(entry))));
        prop_assert_eq!(library.value(&format!("get({term}, {key})")), model.get(&key).and_then(some));
        library.check_truth(&format!("has({term}, {key})"), model.contains_key(&key));
        prop_assert!(is_balanced(&library.value(&term).unwrap()), "{}", term);
    });
}

/// Whether in a printed map the two sides of each node differ in height by one at most. A node's height is printed last.
fn is_balanced(map: &str) -> bool {
    // For each open bracket: whether it is a node's, and the heights of the nodes directly inside it.
    let mut open: Vec<(bool, Vec<u32>)> = vec![(false, Vec::new())];
    for (place, character) in map.char_indices() {
        if character == '(' {
            open.push((map[..place].ends_with("_node"), Vec::new()));
        } else if character == ')'
            && let Some((true, mut sides)) = open.pop()
        {
            sides.resize(2, 0);
            let height = sides[0].max(sides[1]) + 1;
            if sides[0].abs_diff(sides[1]) > 1 || !map[..place].ends_with(&format!(" {height}")) {
                return false;
            }
            open.last_mut().unwrap().1.push(height);
        }
    }
    true
}

#[test]
fn a_map_takes_logarithmic_steps_for_each_of_many_keys() {
    const KEYS: u64 = 100_000;
    let limits = with_steps(2 * KEYS * 8 * u64::from(KEYS.ilog2()));
    let goal = format!("z = entries(without([2..{KEYS}], map(pairs({KEYS}))))");
    assert_eq!(library().result(&goal, limits), "z = [[0, 100000], [1, 17679]]");
}

#[test]
fn the_functions_on_integers_agree_with_rusts() {
    let library = library();
    proptest!(seeded(200), |(m in -40..40i64, n in -40..40i64)| {
        let divisor = (1..=m.abs().max(n.abs())).rfind(|it| m % it == 0 && n % it == 0).unwrap_or(0);
        let multiple = (1..=(m * n).abs()).find(|it| it % m == 0 && it % n == 0).unwrap_or(0);
        let found = library.value(&format!("[abs({n}), sign({n}), gcd({m}, {n}), lcm({m}, {n})]"));
        prop_assert_eq!(found, some(list([n.abs(), n.signum(), divisor, multiple])));
        prop_assert_eq!(library.value(&format!("isqrt({n})")), n.checked_isqrt().and_then(some));
    });
}

#[test]
fn a_square_root_changes_at_each_square_and_takes_few_steps() {
    let library = library();
    proptest!(seeded(200), |(bytes in vec(any::<u8>(), 0..200))| {
        let root = UBig::from_le_bytes(&bytes) + UBig::ONE;
        let goal = format!("z = [isqrt({root} ^ 2 - 1), isqrt({root} ^ 2), isqrt({root} ^ 2 + 2 * {root})]");
        let expected = list([&root - UBig::ONE, root.clone(), root]);
        prop_assert_eq!(library.result(&goal, with_steps(1_000)), format!("z = {expected}"));
    });
}

#[test]
fn text_is_taken_apart_and_joined() {
    let library = library();
    proptest!(seeded(100), |(text in "[a-zA-Z0-9 ;.éß∀😀]{0,8}")| {
        let characters = list(text.chars().map(|character| format!("\"{character}\"")));
        let codes = list(text.chars().map(u32::from));
        prop_assert_eq!(library.value(&format!("chars(\"{text}\")")), some(&characters));
        prop_assert_eq!(library.value(&format!("[code(x) | x ∈ {characters}]")), some(&codes));
        prop_assert_eq!(library.value(&format!("text([char(n) | n ∈ {codes}])")), some(format!("\"{text}\"")));
    });
}

#[test]
fn an_argument_of_the_wrong_kind_gives_no_value() {
    let library = library();
    for term in [
        "length(apple)",
        "take(apple, [1])",
        "sum([apple])",
        "sort(1 ∘ 2)",
        "abs(apple)",
        "chars([1])",
        "text([[1]])",
        "code(\"ab\")",
        "char(-1)",
        "char(55296)",
        "map([1])",
        "get(apple, 1)",
        "at([1], 1)",
    ] {
        assert_eq!(library.value(term), None, "{term}");
    }
}

#[test]
fn functions_run_backwards_with_no_wrong_answer() {
    library().check_sets(&[
        ("u ++ v = [1]", "u = [1], v = [] | u = [], v = [1]"),
        ("take(n, [1, 2, 3]) = [1, 2]", "n = 2"),
        ("take(2, u) = [1]", "u = [1]"),
        ("drop(n, [1, 2, 3]) = [3]", "n = 2"),
        ("drop(1, u) = [3]", "u = [_1, 3]"),
        ("nth(i, [7, 8, 7]) = 7", "i = 1 | i = 3"),
        ("replicate(n, x) = [7, 7]", "n = 2, x = 7"),
        ("zip(u, [3, 4]) = [[1, y]]", "u = [1], y = 3"),
        ("remove(x, [1, 2, 1]) = [2]", "x = 1"),
        ("sum([x, 3]) = 5", "x = 2"),
        ("get(map([[1, 7], [2, 8], [3, 7]]), k) = 7", "k = 1 | k = 3"),
    ]);
}

#[test]
fn a_length_gives_its_list_first_and_no_other() {
    let library = library();
    assert_eq!(library.result("length(u) = 2", with_steps(1_000)), "u = [_1, _2]");
    assert_eq!(library.result("reverse(u) = [1, 2]", with_steps(1_000)), "u = [2, 1]");
}

#[test]
fn predicates_list_their_answers_and_end() {
    let six = "u = [1, 2, 3] | u = [1, 3, 2] | u = [2, 1, 3] | u = [2, 3, 1] | u = [3, 1, 2] | u = [3, 2, 1]";
    library().check_sets(&[
        ("permutation([1, 2, 3], u)", six),
        ("permutation(u, [1, 2, 3])", six),
        ("permutation([x, 2], [y, 1])", "x = 1, y = 2"),
        ("select(1, u, [2])", "u = [1, 2] | u = [2, 1]"),
        ("[x] ⊆ [1, 2]", "x = 1 | x = 2"),
        ("has(map([[2, 0], [3, 0], [1, 0]]), k)", "k = 1 | k = 2 | k = 3"),
    ]);
}

#[test]
fn quantifiers_and_comprehensions_list_the_answers_of_predicates() {
    library().check(&[
        ("z = [u | permutation([2, 1], u)]", "z = [[1, 2], [2, 1]]"),
        ("z = [[x, u] | select(x, [2, 1], u)]", "z = [[1, [2]], [2, [1]]]"),
        ("z = [k | has(map([[2, 0], [3, 0], [1, 0]]), k)]", "z = [1, 2, 3]"),
        ("∀u: permutation([1, 2, 3], u) → sum(u) = 6", "true"),
        ("select(5, [1, 2], u)", "false"),
    ]);
}

#[test]
fn a_test_waits_for_its_variables() {
    library().check_sets(&[
        ("distinct([x, y]) ∧ x = 1 ∧ y ∈ [1, 2]", "x = 1, y = 2"),
        ("¬permutation([1, 2], [x, 1]) ∧ x ∈ [2, 3]", "x = 3"),
        ("abs(x) = 3 ∧ x ∈ [-3, 2]", "x = -3"),
        ("z = [gcd(x, 6), lcm(x, 6), isqrt(x)] ∧ x = 4", "z = [2, 12, 2], x = 4"),
        ("integer(x) ∧ x ∈ [apple, 2]", "x = 2"),
        ("precedes(x, apple) ∧ x ∈ [Berry, 2]", "x = 2"),
        ("z = sort([x, 1]) ∧ x = 0", "z = [0, 1], x = 0"),
        ("z = intersection([x, 1], [0, 2]) ∧ x = 0", "z = [0], x = 0"),
        ("z = difference([1, 2], [x]) ∧ x = 1", "z = [2], x = 1"),
        ("z = entries(map([[x, 7], [1, 8]])) ∧ x = 2", "z = [[1, 8], [2, 7]], x = 2"),
    ]);
}

#[test]
fn an_endless_list_is_evaluated_only_as_far_as_needed() {
    library().check(&[
        ("z = take(3, [0] ++ [5..])", "z = [0, 5, 6]"),
        ("z = take(1, zip([1..], drop(2, [1..])))", "z = [[1, 3]]"),
        ("z = take(4, concat([[1..n] | n ∈ [1..]]))", "z = [1, 1, 2, 1]"),
        ("z = nth(2, remove(2, [1..]))", "z = 3"),
        ("z = head(tail(replicate(10 ^ 30, 7)))", "z = 7"),
        ("z = [take(0, 1 / 0), length([1 / 0])]", "z = [[], 1]"),
        ("[3, 1] ⊆ [1..]", "true"),
    ]);
}

#[test]
fn a_walk_down_a_long_list_takes_no_memory_for_its_length() {
    let library = library();
    for (term, expected) in [
        ("length([1..1000000])", "1000000"),
        ("sum([i * 2 | i ∈ 1..1000000])", "1000001000000"),
        ("product(replicate(1000000, -1))", "1"),
        ("minimum([1..1000000])", "1"),
        ("maximum([1..1000000])", "1000000"),
        ("last(take(1000000, [1..]))", "1000000"),
        ("drop(999999, [1..1000000])", "[1000000]"),
        ("nth(1000000, [1..])", "1000000"),
    ] {
        let limits = Limits { memory_bytes: 4 << 20, ..Limits::default() };
        assert_eq!(library.result(&format!("z = {term}"), limits), format!("z = {expected}"), "{term}");
    }
}
