//! The signs that an undeclared name is meant as a variable.

use tablog_syntax::ItemKind;

use crate::formula::declarations::{Declarations, is_capitalised};
use crate::formula::resolve::Undeclared;
use crate::{Kind, Logic, NodeId, Tree};

/// How a name is used in a statement, or across the program.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Evidence {
    /// In a head, and again in the same assertion.
    pub is_passed_on: bool,
    is_in_goal_or_fact: bool,
    pub is_in_assertion: bool,
    /// As in `n = 8.`
    pub has_equation: bool,
    /// With a capital, twice in an assertion that is written as in Prolog.
    pub is_prolog_variable: bool,
    pub has_lower_case: bool,
    /// As in `[k | k ∈ u]`: all that a comprehension collects, and again in the same statement.
    is_collected: bool,
    /// Twice in one statement, and there only inside comprehensions.
    is_repeated_in_comprehension: bool,
    is_outside_comprehensions: bool,
}

impl Evidence {
    pub fn join(self, other: Evidence) -> Evidence {
        Evidence {
            is_passed_on: self.is_passed_on | other.is_passed_on,
            is_in_goal_or_fact: self.is_in_goal_or_fact | other.is_in_goal_or_fact,
            is_in_assertion: self.is_in_assertion | other.is_in_assertion,
            has_equation: self.has_equation | other.has_equation,
            is_prolog_variable: self.is_prolog_variable | other.is_prolog_variable,
            has_lower_case: self.has_lower_case | other.has_lower_case,
            is_collected: self.is_collected | other.is_collected,
            is_repeated_in_comprehension: self.is_repeated_in_comprehension | other.is_repeated_in_comprehension,
            is_outside_comprehensions: self.is_outside_comprehensions | other.is_outside_comprehensions,
        }
    }

    /// Whether it acts like a comprehension's own variable.
    pub fn is_local(self) -> bool {
        self.is_collected || (self.is_repeated_in_comprehension && !self.is_outside_comprehensions)
    }
}

/// For a name that is taken for a constant.
pub(crate) fn is_suggested_by(evidence: Evidence, spelling: &str) -> bool {
    let Evidence { is_passed_on, is_in_goal_or_fact, has_equation, is_prolog_variable, .. } = evidence;
    let acts_like_one = (is_passed_on && !is_in_goal_or_fact) || is_prolog_variable || evidence.is_local();
    !has_equation && (acts_like_one || looks_like_variable(spelling))
}

/// For a constant that only goals have. Any other is more likely a thing that the program knows nothing of.
pub(crate) fn may_name_a_question(declarations: &Declarations, spelling: &str) -> bool {
    const QUESTIONS: [&str; 12] =
        ["who", "whom", "what", "which", "where", "when", "how", "answer", "result", "value", "out", "res"];
    let is_letter = spelling.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').chars().count() == 1;
    match (is_capitalised(spelling), declarations.capitalises_variables) {
        // An author who writes variables as in Prolog means `a` as a constant.
        (false, Some(true)) => false,
        (true, Some(true) | None) => true,
        _ => {
            looks_like_variable(spelling)
                || (is_letter && !spelling.starts_with(['a', 'b', 'c', 'A', 'B', 'C']))
                || QUESTIONS.iter().any(|word| spelling.eq_ignore_ascii_case(word))
        }
    }
}

/// Early letters name constants by custom, and `p1`, `q0` or `s2` often name places and states.
fn looks_like_variable(spelling: &str) -> bool {
    let stem = spelling.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
    match stem.as_bytes() {
        [b'_', ..] => true,
        [letter] => matches!(letter, b'i'..=b'n' | b'u'..=b'z' | b'H'..=b'Z'),
        [letter, b's'] => matches!(letter, b'x'..=b'z' | b'A'..=b'Z'),
        _ => false,
    }
}

/// What a statement's uses of one name say about it.
pub(crate) fn gatherer(kind: ItemKind, logic: &Logic, text: &str) -> impl Fn(&[&Undeclared]) -> Evidence {
    let is_in_goal_or_fact = kind == ItemKind::Goal || logic.is_plain_fact();
    let is_prolog = kind == ItemKind::Assertion && is_written_as_prolog(logic, text);
    // Heads do not nest, and each comes right after what is inside it.
    let next_head = |used: &Undeclared| {
        let definitions = &logic.definitions;
        Some(definitions.get(definitions.partition_point(|definition| definition.head < used.node))?.head)
    };
    let is_in_head =
        move |used: &&Undeclared| next_head(used).is_some_and(|head| logic.tree.span(head).contains(used.span.start));
    let tree = &logic.tree;
    let has_comprehension = tree.nodes().any(|node| is_comprehension(tree, node));
    let is_inside = move |used: &&Undeclared| {
        has_comprehension && tree.path_up(used.node).any(|(outer, _)| is_comprehension(tree, outer))
    };
    let is_term_of_one = move |used: &&Undeclared| {
        tree.path_up(used.node).next().is_some_and(|(outer, _)| is_comprehension(tree, outer))
    };
    let is_repeated_inside =
        move |uses: &[&Undeclared]| uses.iter().all(is_inside) && uses.iter().any(|used| used.span != uses[0].span);
    move |uses| Evidence {
        is_collected: is_repeated_inside(uses) && uses.iter().any(is_term_of_one),
        is_repeated_in_comprehension: is_repeated_inside(uses),
        is_outside_comprehensions: !uses.iter().all(is_inside),
        is_passed_on: uses.len() > 1 && uses.iter().any(is_in_head),
        is_in_goal_or_fact,
        is_in_assertion: kind == ItemKind::Assertion,
        has_equation: uses.iter().any(|used| logic.is_head(used.node)),
        is_prolog_variable: is_prolog && repeated_capital(uses.iter().copied()).is_some(),
        has_lower_case: uses.iter().any(|used| used.spelling.starts_with(char::is_lowercase)),
    }
}

fn is_comprehension(tree: &Tree, node: NodeId) -> bool {
    matches!(tree.kind(node), Kind::Comprehension(_))
}

/// Of a statement's uses of one name, the first with a capital that follows another.
pub(crate) fn repeated_capital<'a>(uses: impl Iterator<Item = &'a Undeclared>) -> Option<&'a Undeclared> {
    uses.skip(1).find(|used| used.spelling.starts_with(char::is_uppercase))
}

/// With `:-` or `_`, and with no variable in lower case.
fn is_written_as_prolog(logic: &Logic, text: &str) -> bool {
    let tree = &logic.tree;
    let variables = tree.nodes().filter(|&node| matches!(tree.kind(node), Kind::Variable(_)));
    let variables: Vec<&str> = variables.map(|node| tree.span(node).text(text)).collect();
    let has_sign = tree.span(tree.root()).text(text).contains(":-") || variables.contains(&"_");
    has_sign && !variables.iter().any(|name| name.starts_with(char::is_lowercase))
}
