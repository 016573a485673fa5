use proptest::prelude::*;
use proptest::sample::select;
use tablog_syntax::Source;
use tablog_syntax::format::Notation;

use super::formatted;
use crate::{items, outline, seeded};

const DECLARATIONS: &str = "declare func (++ -- @-) binary right\ndeclare func (! !! ' squared) postfix\n\
                            declare func (# sq) unary\n";

/// In a template, `·` is a gap that may be empty, and a space is one that may not.
fn term() -> impl Strategy<Value = String> {
    let leaves = ["x", "Größe", "007", "[·]", "\"a ; b.\"", "a_name_that_takes_up_much_of_a_line", "-·(·1·)"];
    let forms = [
        "f·(·A·)",
        "g(·A·,·B·)",
        "[·A·,·B·,·x·]",
        "(·A·)",
        "A + B",
        "A * B",
        "A ++ B",
        "A·∘·B",
        "A mod B",
        "- A",
        "# A",
        "sq A",
        "A !",
        "A '",
        "A squared",
        "div(A,·B)",
        "[·A·..·B·]",
        "[·A·..·]",
        "{·A·,·B·}",
        "{·}",
        "[·A·|·x·∈·B·]",
        "{·A·|·p(B)·∧·q·}",
        "(if A·≤·B then x else B·)",
    ];
    select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(3, 12, 2, move |inner| combined(&forms, inner))
}

fn formula() -> impl Strategy<Value = String> {
    let atoms = ["p·(·A·)", "A = B", "A·≠·B", "A =< B", "A IN B", "(read·∈·A)", "q", "x·∉·1·..·A", "x in 1·.. ∧·q"];
    let forms = [
        "A·∧·B",
        "A and B",
        "A·&·B·&·q",
        "A·∨·B",
        "A·←·B",
        "A :- B",
        "A implies B",
        "A·≡·B",
        "¬·A",
        "not A",
        "(·A·)",
        "[·A·]",
        "∀·x·:·A",
        "(·forall x·,·y in 1·..·9·:·A·)",
        "∃·x·∈·[·]·.(A)",
        "exist x (A)",
        "(·∃·x y·)·[·A·]",
        "(·Forall x·)·∃y ¬·A",
        "{·x·|·A·}·=·x",
        "if A then B else q",
        "if q then A else if q then B else q",
    ];
    combined(&atoms, term().boxed()).prop_recursive(4, 16, 2, move |inner| combined(&forms, inner))
}

fn combined(forms: &[&'static str], inner: BoxedStrategy<String>) -> impl Strategy<Value = String> + use<> {
    let fill = |(form, a, b): (&str, String, String)| form.replace('A', &a).replace('B', &b);
    (select(forms.to_vec()), inner.clone(), inner).prop_map(fill)
}

/// Each comment has a `§`, and each item is followed by a tab, which only formatting takes away.
fn item() -> impl Strategy<Value = String> {
    let with_comments = [" ", "\n ", " ; §\n ", ";? §\n ", " ;= §\n ", "\n; §\n ", " ; §\n\n ; §\n ", "", "", "", " "];
    let gaps = prop_oneof![Just(vec![""]), Just(vec!["", " ", "\n "]), Just(with_comments.to_vec())];
    let gaps = gaps.prop_flat_map(|gaps| prop::collection::vec(select(gaps), 1..40));
    let forms =
        ["F·.\t", "F·.\t; §\t\n", "goal F·.\t", ";?·F·.\t§\n;= §\n", ";?·F\t\n \n", "read∈x·∧·F.\t", "new→F.\t"];
    (select(forms.to_vec()), formula(), gaps).prop_map(|(form, formula, gaps)| {
        let (item, rest) = form.split_at(form.find('\t').unwrap());
        let is_goal_comment = form.starts_with(";?");
        let mut text = String::from(if is_goal_comment { "\n" } else { "" });
        let mut gaps = gaps.iter().cycle();
        let mut is_quoted = false;
        for c in item.replace('F', &formula).chars() {
            is_quoted ^= c == '"';
            if is_quoted || !matches!(c, ' ' | '·') {
                text.push(c);
                continue;
            }
            let gap = gaps.next().unwrap().replace('\n', if is_goal_comment { "\n;?" } else { "\n" });
            text.extend([if c == ' ' { " " } else { "" }, &gap]);
        }
        text + rest
    })
}

fn program() -> impl Strategy<Value = String> {
    let others = [
        "\n",
        "\n\n\n",
        "\n ; §\t\n",
        "comment §\t\n",
        "declare\tvar x ,y ; §\n",
        "read\ta  b;§\n",
        "end\t\n",
        "use\tlists ;§\n",
    ];
    let parts = prop::collection::vec(prop_oneof![item(), select(others.to_vec()).prop_map(str::to_owned)], 1..6);
    parts.prop_map(|parts| parts.concat())
}

fn damaged_program() -> impl Strategy<Value = String> {
    let insertions = [
        "",
        ".",
        "(",
        "\"",
        "\n",
        "\r",
        "\n;? ",
        "\ngoal not ",
        "\nnew n\n",
        "\nvar ",
        "%",
        "-",
        "∀",
        "..",
        "|",
        "}",
        " ; §\n",
        "\u{2066}",
    ];
    let changes = prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, select(insertions.to_vec())), 1..4);
    (program(), changes).prop_map(|(text, changes)| {
        let mut chars: Vec<char> = text.chars().collect();
        for (index, removed, inserted) in changes {
            let at = index.index(chars.len() + 1);
            chars.splice(at..chars.len().min(at + removed), inserted.chars());
        }
        chars.into_iter().collect()
    })
}

/// With the declarations in front, and each comment told from the others by a number.
fn file(program: &str, line_end: &str) -> String {
    let numbered = program.split_inclusive('§').enumerate().map(|(n, part)| part.replace('§', &format!("§{n}")));
    (DECLARATIONS.to_owned() + &numbered.collect::<String>()).replace('\n', line_end)
}

/// The structure of each item or, if it is broken, its text; and then what is declared and read.
fn meaning(text: &str) -> Vec<String> {
    let mut meaning = Vec::new();
    for (start, item) in items(text) {
        let written = || item.span.shifted(start).text(text).to_owned();
        meaning.push(format!("{:?} {}", item.kind, item.formula.as_ref().map_or_else(|_| written(), outline)));
    }
    for placed in Source::new(text).blocks() {
        let names = placed.block.declarations().iter().flat_map(|declaration| &declaration.names);
        meaning.extend(names.map(|word| word.name.to_string()));
        meaning.extend(placed.block.imports().iter().chain(placed.block.uses()).map(|import| import.path.clone()));
    }
    meaning
}

/// Each comment's number, and whether its line starts with it.
fn comments(text: &str) -> Vec<(String, bool)> {
    let comment = |(at, _)| {
        let number = text[at..].chars().skip(1).take_while(char::is_ascii_digit).collect();
        let before = text[..at].rsplit(['\n', '\r']).next().unwrap();
        (number, matches!(before.replace('\u{2066}', "").trim(), ";" | ";?" | ";="))
    };
    text.match_indices('§').map(comment).collect()
}

fn notation() -> impl Strategy<Value = Notation> {
    select(vec![Notation::Keep, Notation::Unicode, Notation::Ascii])
}

fn line_end() -> impl Strategy<Value = &'static str> {
    select(vec!["\n", "\r\n", "\r"])
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn well_formed_text_is_all_formatted(program in program(), notation in notation(), end in line_end()) {
        let text = file(&program, end);
        prop_assert!(items(&text).iter().all(|(_, item)| item.formula.is_ok()), "{text}");
        let result = formatted(&text, notation);
        prop_assert_eq!(meaning(&result), meaning(&text));
        prop_assert_eq!(comments(&result), comments(&text));
        prop_assert!(!result.contains('\t'), "the safety net left a block alone:\n{result}");
        prop_assert!(result.split(end).all(|line| !line.ends_with(' ') && !line.contains(['\n', '\r'])));
        if notation == Notation::Keep {
            let visible = |text: &str| {
                let mut chars: Vec<char> = text.replace(";?", "").chars().filter(|c| !c.is_whitespace()).collect();
                chars.sort_unstable();
                chars
            };
            prop_assert_eq!(visible(&result), visible(&text));
        }
    }

    #[test]
    fn damaged_text_keeps_its_meaning(program in damaged_program(), notation in notation(), end in line_end()) {
        let text = file(&program, end);
        let result = formatted(&text, notation);
        prop_assert_eq!(meaning(&result), meaning(&text));
        prop_assert_eq!(comments(&result), comments(&text));
    }
}
