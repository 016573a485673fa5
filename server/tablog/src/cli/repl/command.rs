//! Tells a command from a formula.

use super::modules::used_on;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    New,
    Switch,
    Declare,
    Assertion,
    Goal,
    End,
    Exec,
    Fail,
    Step,
    Set,
    No,
    Verbose,
    Terse,
    Print,
    Delete,
    Read,
    Use,
    Reload,
    Write,
    Echo,
    Close,
    Comment,
    Help,
    Quit,
}

/// Each command's words, what follows them, and what it does.
const COMMANDS: [(Command, &[&str], &str, &str); 24] = [
    (Command::New, &["new"], "NAME", "start a tableau, and ask for its declarations, assertions and goal"),
    (Command::Switch, &["switch"], "NAME", "make another tableau the current one"),
    (Command::Declare, &["declare"], "KIND NAMES", "declare names, as in a file"),
    (Command::Assertion, &["assertion"], "FORMULA.", "add an assertion"),
    (Command::Goal, &["goal"], "FORMULA.", "add a goal, and make it the current one"),
    (Command::End, &["end"], "", "end the assertions of a new tableau"),
    (Command::Exec, &["exec"], "[ENTRY]", "run the current goal, or another"),
    (Command::Fail, &["fail", "retry"], "", "reject the last answer, and look for another"),
    (Command::Step, &["step"], "", "have `exec` stop at each row; there, `help` lists what to type"),
    (Command::Set, &["set"], "step", "the same as `step`"),
    (Command::No, &["no"], "step", "have `exec` run freely"),
    (Command::Verbose, &["verbose"], "", "have `exec` print each row"),
    (Command::Terse, &["terse"], "", "have `exec` print only the answer"),
    (Command::Print, &["print", "show"], "WHAT", "tableau, names, entry RANGE or dependency RANGE"),
    (Command::Delete, &["delete"], "WHAT", "entry RANGE, tableau NAME, use NAME, or KIND NAMES"),
    (Command::Read, &["read"], "NAME [EXT]", "take a file's program or commands"),
    (Command::Use, &["use"], "NAME", "take the names of a module, such as the library's `lists`"),
    (Command::Reload, &["reload"], "", "read those files again, and keep what was typed"),
    (Command::Write, &["write"], "NAME [EXT]", "record the dialogue in a file"),
    (Command::Echo, &["echo"], "NAME [EXT]", "record what is typed in a file, for `read`"),
    (Command::Close, &["close"], "", "stop recording"),
    (Command::Comment, &["comment"], "TEXT", "do nothing"),
    (Command::Help, &["help", "?"], "", "list the commands"),
    (Command::Quit, &["quit", "exit"], "", "leave"),
];

pub enum Line<'a> {
    /// Or a comment.
    Empty,
    /// With what follows the word.
    Command(Command, &'a str),
    /// With what follows the `;?`.
    GoalComment(&'a str),
    Formula,
}

/// In a file, and within a formula, a shorter word is more likely a name.
const LEAST_CLEAR_LETTERS: usize = 3;

impl Command {
    pub fn word(self) -> &'static str {
        COMMANDS.iter().find(|(command, ..)| *command == self).map_or("", |(_, words, ..)| words[0])
    }
}

/// Whether a line starts with a whole command word, or with enough of one.
pub fn starts_clearly(line: &str) -> bool {
    let word = split(line).0.to_lowercase();
    word.len() >= LEAST_CLEAR_LETTERS || words().any(|full| full == word)
}

pub fn words() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().flat_map(|(_, words, ..)| words.iter().copied())
}

pub fn help() -> impl Iterator<Item = String> {
    let lines =
        COMMANDS.iter().map(|(_, words, rest, what)| format!("{:<24}{what}", format!("{} {rest}", words.join(", "))));
    lines.chain([
        format!("{:<24}answer it at once", "FORMULA."),
        "A word may be cut short, as long as that is clear.".to_owned(),
    ])
}

/// The first word, and the rest.
pub fn split(line: &str) -> (&str, &str) {
    line.trim().split_once(char::is_whitespace).map_or((line.trim(), ""), |(word, rest)| (word, rest.trim()))
}

/// The one of `words` that `start` is, or is cut short from. The error says which are possible.
pub fn choose<'a>(start: &str, words: &[&'a str]) -> Result<&'a str, String> {
    let start = start.to_lowercase();
    let fitting: Vec<&str> =
        words.iter().copied().filter(|word| !start.is_empty() && word.starts_with(&start)).collect();
    match (&fitting[..], fitting.iter().find(|&&word| word == start)) {
        (&[word], _) | (_, Some(&word)) => Ok(word),
        ([], _) => Err(format!("write one of these: {}", words.join(", "))),
        _ => Err(format!("`{start}` could be {}; write more of the word", fitting.join(" or "))),
    }
}

impl Line<'_> {
    pub fn parse_in_file(line: &str) -> Result<Line<'_>, String> {
        match Line::parse(line) {
            Ok(Line::Command(..)) | Err(_) if !starts_clearly(line) => Ok(Line::Formula),
            parsed => parsed,
        }
    }

    /// A Prolog user ends a command with a period, so `exec.` is one unless `exec` is a name of the program.
    pub fn parse_typed(line: &str, is_name: impl FnOnce(&str) -> bool) -> Result<Line<'_>, String> {
        let bare = line.trim_end().trim_end_matches('.');
        match (Line::parse(line), split(bare).0) {
            (Ok(Line::Formula), word) if words().any(|full| full == word) && !is_name(word) => {
                Line::parse(bare).map(|parsed| if matches!(parsed, Line::Command(..)) { parsed } else { Line::Formula })
            }
            (parsed, _) => parsed,
        }
    }

    pub fn parse(line: &str) -> Result<Line<'_>, String> {
        let (word, rest) = split(line);
        if let Some(goal) = line.trim_start().strip_prefix(";?") {
            return Ok(Line::GoalComment(goal));
        }
        if word.is_empty() || word.starts_with(';') {
            return Ok(Line::Empty);
        }
        if word.eq_ignore_ascii_case("use") && used_on(line.trim()).is_some() {
            return Ok(Line::Command(Command::Use, rest));
        }
        // It is never cut short, as `u` is a usual variable.
        let all: Vec<&str> = words().filter(|&word| word != "use").collect();
        if goes_on_with_operator(rest) || !all.iter().any(|full| full.starts_with(&word.to_lowercase())) {
            return Ok(Line::Formula);
        }
        let command = choose(word, &all).map(|word| COMMANDS.iter().find(|(_, words, ..)| words.contains(&word)));
        let code = rest.split(';').next().unwrap_or_default().trim();
        use Command::{Assertion, Comment, Declare, Goal, Read};
        Ok(match command.map(|found| found.map(|found| found.0)) {
            Ok(Some(command @ (Assertion | Goal | Declare | Comment))) => Line::Command(command, rest),
            Ok(Some(Read)) => Line::Command(Read, code),
            // As in `p divides q.`
            _ if code.ends_with('.') => Line::Formula,
            command => command?.map_or(Line::Formula, |command| Line::Command(command, code)),
        })
    }
}

fn goes_on_with_operator(rest: &str) -> bool {
    let is_word = ["and", "or", "implies", "iff", "in", "mod", "div"].contains(&&*split(rest).0.to_lowercase());
    is_word
        || rest.starts_with(|c: char| "∧∨→←≡⊃&=≠<>≤≥∈∉⊆∘⊗@+*^:\\".contains(c))
        || ["->", "- ", "/=", "/ "].iter().any(|it| rest.starts_with(it))
}
