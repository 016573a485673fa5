//! What can be told about a formula's text without reading it, and so also when it is broken.

use crate::chars::{code_end, is_reserved, lines, split_word, trim_end, trim_start};
use crate::{Name, Operators};

/// The code on each line of a formula, with its offset: no comment, no `;?` and no blanks around it.
pub(crate) fn code_lines(body: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(body).map(|(offset, line)| {
        let unmarked = trim_start(line).strip_prefix(";?").filter(|_| offset > 0);
        let code = trim_start(unmarked.unwrap_or(line));
        (offset + line.len() - code.len(), trim_end(&code[..code_end(code).unwrap_or(code.len())]))
    })
}

/// A formula's text on one line, without its comments.
pub fn on_one_line(formula: &str) -> String {
    code_lines(formula).map(|(_, code)| code).filter(|code| !code.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The names that a broken assertion seems meant to define: those outside its conditions, arguments and right sides.
pub fn probable_heads(assertion: &str, operators: &Operators, can_be_head: impl Fn(&Name) -> bool) -> Vec<Name> {
    let text = on_one_line(assertion);
    if text.starts_with('%') && operators.longest_prefix(&text).is_none() {
        return Vec::new();
    }
    let starts_with_any = |text: &str, spellings: &[&str]| spellings.iter().any(|spelling| text.starts_with(spelling));
    let mut heads = Vec::new();
    let (mut argument_depth, mut after_name, mut on_right_side) = (0_usize, false, false);
    let mut rest = trim_start(&text);
    while let Some(first) = rest.chars().next() {
        let word = split_word(rest).0;
        let symbol =
            || operators.longest_prefix(rest).filter(|(name, _)| operators.is_declared(name) || name.as_str() == "∈");
        let named = if word.is_empty() { symbol() } else { Some((Name::new(word), word.len())) };
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if starts_with_any(rest, &["≡", "<->"]) || is("iff") {
            on_right_side = !heads.is_empty();
            rest = rest.strip_prefix("<-").unwrap_or(rest);
        } else if starts_with_any(rest, &["←", "<-", ":-"]) && !heads.is_empty() {
            break;
        } else if starts_with_any(rest, &["→", "⊃", "->"]) || is("implies") {
            (argument_depth, on_right_side) = (0, false);
            heads.clear();
        } else if first == '=' && named.is_none() {
            on_right_side = !heads.is_empty();
        } else if first == '(' && (after_name || argument_depth > 0) {
            argument_depth += 1;
        } else if first == ')' {
            argument_depth = argument_depth.saturating_sub(1);
        }
        after_name = !word.is_empty() && !is_reserved(word);
        rest = trim_start(&rest[named.as_ref().map_or(first.len_utf8(), |(_, length)| *length)..]);
        let is_name = |name: &Name| !is_reserved(word) && !first.is_ascii_digit() && can_be_head(name);
        heads.extend(named.map(|(name, _)| name).filter(|name| argument_depth == 0 && !on_right_side && is_name(name)));
    }
    heads
}
