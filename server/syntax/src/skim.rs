//! A formula's text without its comments.

use crate::chars::{is_invisible, lines, trim_start, without_comment};

/// The code on each line of a formula, with its offset: no comment, no `;?` and no blanks around it.
pub(crate) fn code_lines(body: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(body).map(|(offset, line)| {
        let unmarked = trim_start(line).strip_prefix(";?").filter(|_| offset > 0);
        let code = trim_start(unmarked.unwrap_or(line));
        (offset + line.len() - code.len(), without_comment(code))
    })
}

/// A formula's text on one line, without its comments or a final period, and with only plain spaces.
pub fn on_one_line(formula: &str) -> String {
    let lines = code_lines(formula).map(|(_, code)| code).filter(|code| !code.is_empty());
    let joined = lines.map(with_plain_spaces).collect::<Vec<_>>().join(" ");
    joined.strip_suffix('.').filter(|code| !code.ends_with('.')).map_or(&*joined, str::trim_end).to_owned()
}

fn with_plain_spaces(code: &str) -> String {
    let is_boundary = |c: char| c.is_whitespace() || "()[],".contains(c);
    let mut plain = String::with_capacity(code.len());
    let (mut is_quoted, mut is_escaped, mut follows_invisible) = (false, false, false);
    for c in code.chars() {
        if !is_quoted && is_invisible(c) {
            follows_invisible = true;
            continue;
        }
        // It may be all that keeps two tokens apart.
        if std::mem::take(&mut follows_invisible) && !is_boundary(c) && !plain.ends_with(is_boundary) {
            plain.push(' ');
        }
        plain.push(if !is_quoted && c.is_whitespace() { ' ' } else { c });
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = is_quoted && c == '\\' && !is_escaped;
    }
    plain
}
