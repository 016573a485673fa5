//! What can be typed at a stop.

use tablog_engine::Move;

/// Each form, and what it does. A word may be cut short, and then means the first that it starts.
pub const COMMANDS: [(&str, &str); 17] = [
    ("step [N]", "go on by N rows; so does N alone, and an empty line by one"),
    ("over", "go on past all that this row's assertion needs"),
    ("out", "go on past all that is left of the assertion that needed this one"),
    ("continue", "go on to a breakpoint or an answer"),
    ("answer", "go on to the next answer"),
    ("fail", "fail this step, and try the next alternative"),
    ("back [N]", "go back by N rows"),
    ("row N", "go to a row"),
    ("reverse", "go back to a breakpoint, or to the goal"),
    ("retry", "the same as fail"),
    ("show", "list the variables, waiting tests, ancestors and alternatives"),
    ("break WHAT", "stop at an assertion, by its number, or at a function or predicate"),
    ("clear", "remove all breakpoints"),
    ("eval GOAL", "answer a side goal; so does a formula with a period"),
    ("library", "start again, and stop inside the library too; once more to pass over it"),
    ("help", "list these commands"),
    ("quit", "stop stepping"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Move(Move),
    Show,
    Break(Wanted<'a>),
    Clear,
    Evaluate(&'a str),
    Help,
    Quit,
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted<'a> {
    Line(usize),
    Name(&'a str),
}

/// The commands that start so.
pub fn complete(start: &str) -> impl Iterator<Item = &'static str> {
    let start = start.to_lowercase();
    COMMANDS.iter().filter_map(|(form, _)| form.split(' ').next()).filter(move |word| word.starts_with(&start))
}

impl Command<'_> {
    pub fn parse(line: &str) -> Result<Command<'_>, String> {
        let line = line.trim();
        let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        let count = |text: &str| match text.replace([',', '_'], "").parse() {
            _ if text.is_empty() => Ok(1),
            Ok(count @ 1..) => Ok(count),
            _ => Err(format!("`{text}` is no number of rows; write one from 1 up")),
        };
        let command = match line {
            "?" => Some("help"),
            "exit" | "no step" => return Ok(Command::Quit),
            _ => complete(word).next(),
        };
        Ok(Command::Move(match (command, rest) {
            (Some("eval"), goal) if word.len() > 1 => return Ok(Command::Evaluate(goal)),
            _ if line.ends_with('.') => return Ok(Command::Evaluate(line)),
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => Move::Steps(count(line)?),
            (Some("step"), _) => Move::Steps(count(rest)?),
            (Some("back"), _) => Move::Back(count(rest)?),
            (Some("row"), "") => return Err("write the row's number, as in `row 12`".to_owned()),
            (Some("row"), "0") => Move::ToRow(0),
            (Some("row"), _) => Move::ToRow(count(rest)?),
            (Some("break"), "") => return Err("write an assertion's number or a name, as in `break append`".to_owned()),
            (Some("break"), _) => {
                let number = rest.strip_prefix(['A', 'a']).unwrap_or(rest).parse();
                return Ok(Command::Break(number.map_or(Wanted::Name(rest), Wanted::Line)));
            }
            (Some("over"), "") => Move::Over,
            (Some("out"), "") => Move::Out,
            (Some("continue"), "") => Move::Continue,
            (Some("answer"), "") => Move::NextAnswer,
            (Some("fail" | "retry"), "") => Move::Fail,
            (Some("reverse"), "") => Move::ReverseContinue,
            (Some("show"), "") => return Ok(Command::Show),
            (Some("clear"), "") => return Ok(Command::Clear),
            (Some("library"), "") => return Ok(Command::Library),
            (Some("help"), "") => return Ok(Command::Help),
            (Some("quit"), "") => return Ok(Command::Quit),
            _ => return Err(format!("`{line}` is no command; `help` lists them, and a side goal ends in a period")),
        }))
    }
}
