//! A formula's text without its comments.

use crate::chars::{code_end, lines, trim_end, trim_start};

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
