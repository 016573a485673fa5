//! Adds tableaux, declarations, assertions and goals.

use std::path::Path;

use tablog_analysis::{Code, Diagnostic, Severity};
use tablog_syntax::{
    Operators, Source, Span, Token, TokenKind, can_start_item, on_one_line, read_goal, read_items, tokens,
};

use super::command::{Command, Line, choose, split, starts_clearly};
use super::console::CONTINUATION_PROMPT;
use super::modules::used_on;
use super::tableau::{Entry, Tableau, line_of};
use super::{Dialogue, Done};
use crate::cli::input::Input;
use crate::cli::report;

pub const KINDS: [&str; 7] = ["variable", "constant", "function", "predicate", "proposition", "tabled", "closed"];

impl Dialogue {
    pub(super) fn switch(&mut self, rest: &str) -> Done {
        let name = self.argument(rest, "name >> ")?;
        self.find_tableau(&name).map(|index| self.current = index).map_or_else(|| self.new_tableau(&name), Ok)
    }

    pub(super) fn find_tableau(&self, name: &str) -> Option<usize> {
        self.tableaux.iter().position(|tableau| tableau.name.to_lowercase() == name.to_lowercase())
    }

    pub(super) fn new_tableau(&mut self, rest: &str) -> Done {
        let name = self.argument(rest, "name >> ")?;
        self.current = match self.find_tableau(&name) {
            Some(index) if self.is_reloading || self.tableaux[index].entries.is_empty() => index,
            Some(index) if self.console.confirm(&format!("There is a tableau `{name}` already. Replace it?")) => {
                self.tableaux[index] = Tableau::new(&name);
                index
            }
            Some(_) => return Err(format!("`{name}` is left as it is; choose another name, or `switch` to it")),
            None => {
                self.tableaux.push(Tableau::new(&name));
                self.tableaux.len() - 1
            }
        };
        self.ask_for_declarations();
        self.ask_for_assertions();
        Ok(())
    }

    fn ask_for_declarations(&mut self) {
        self.console.greet("Declarations, such as `var x y`. An empty line ends them.");
        while let Some(line) = self.ask("declare >> ").filter(|line| !line.trim().is_empty()) {
            if !is_bare_declaration(&line) {
                return self.console.put_back(line);
            }
            self.declare(&line).unwrap_or_else(|message| self.console.complain(&message));
        }
    }

    fn ask_for_assertions(&mut self) {
        self.console.greet("Assertions, each with a period. `end` ends them.");
        while let Some(line) = self.ask(">> ") {
            let result = match self.parse(&line) {
                _ if line.trim().trim_end_matches('.').eq_ignore_ascii_case("end") => return self.ask_for_goal(),
                _ if is_bare_declaration(&line) => self.declare(&line),
                Ok(Line::Formula) | Err(_) => self.enter_assertions(&line),
                Ok(Line::Command(Command::New | Command::Switch | Command::Exec | Command::Quit, _)) => {
                    return self.console.put_back(line);
                }
                Ok(_) => self.obey(&line),
            };
            result.unwrap_or_else(|message| self.console.complain(&message));
        }
    }

    fn ask_for_goal(&mut self) {
        let Some(line) = self.ask("Goal >> ") else { return };
        match self.parse(&line) {
            Ok(Line::Formula) => self.enter_goal(&line).unwrap_or_else(|message| self.console.complain(&message)),
            _ => self.console.put_back(line),
        }
    }

    pub(super) fn declare(&mut self, rest: &str) -> Done {
        self.add_command(format!("declare {rest}"))
    }

    pub(super) fn use_module(&mut self, rest: &str) -> Done {
        let line = format!("use {rest}");
        let import = used_on(&line).ok_or("write the name of a module, as in `use lists`")?;
        let user = self.console.files().next_back().map(Path::to_owned);
        self.tableau().modules.note(&import, user.as_deref());
        self.add_command(line)
    }

    fn add_command(&mut self, line: String) -> Done {
        let entry = self.entry(line, false);
        self.tableau().declarations.push(entry);
        let line = self.tableau().entries.len() + self.tableau().declarations.len() - 1;
        if !self.accepts(line) {
            self.tableau().declarations.pop();
            self.console.leave_out_of_echo();
        }
        Ok(())
    }

    pub(super) fn enter_assertions(&mut self, start: &str) -> Done {
        let source = Source::new(&self.read_formula(start, false)?);
        let mut echo = Vec::new();
        for block in source.blocks().iter().map(|placed| &placed.block) {
            // The items of a long file must not each have it analysed.
            let mut items = read_items(block, &Operators::default());
            if items.len() != block.formula_spans().count() {
                items = read_items(block, self.tableau().program().operators());
            }
            for item in items {
                let text = on_one_line(item.body.text(block.text()));
                match item.span.end == item.body.end {
                    // A Prolog comment is passed over.
                    _ if item.formula.is_err() && item.span.text(block.text()).starts_with('%') => {}
                    true => self.console.complain(&unfinished(&text)),
                    false => echo.extend(self.add(text.clone(), false).then(|| format!("assertion {text}."))),
                }
            }
        }
        self.console.echo_instead(echo);
        Ok(())
    }

    pub(super) fn enter_goal(&mut self, start: &str) -> Done {
        let text = without_period(&self.read_formula(start, true)?);
        let echo = self.add(text.clone(), true).then(|| format!("goal {text}."));
        self.console.echo_instead(echo.into_iter().collect());
        Ok(())
    }

    /// In a file it only adds the goal.
    pub(super) fn enter_goal_comment(&mut self, start: &str) -> Done {
        if !self.console.is_in_file() {
            return self.ask_at_once(start);
        }
        let mut parts = vec![start.to_owned()];
        while !has_period(&parts[parts.len() - 1])
            && let Some(line) = self.ask("")
        {
            match self.parse(&line) {
                Ok(Line::GoalComment(part)) => parts.push(part.to_owned()),
                _ => {
                    self.console.put_back(line);
                    break;
                }
            }
        }
        // A goal needs no period, so these may be several.
        let whole = parts.join("\n");
        let goals = if self.is_formula(&whole) { vec![whole] } else { parts };
        goals.iter().for_each(|goal| _ = self.add(without_period(goal), true));
        Ok(())
    }

    /// A formula that is typed on its own.
    pub(super) fn ask_at_once(&mut self, start: &str) -> Done {
        let (start, rest) = start.split_at(end_of_first_formula(start));
        if !rest.trim().is_empty() {
            self.console.put_back_end(rest);
        }
        let text = without_period(&self.read_formula(start, true)?);
        self.console.leave_out_of_echo();
        if !self.add_quietly(self.entry(text.clone(), true)) {
            return Ok(());
        }
        // In a file a formula on its own is an assertion, and `exec` gives one answer.
        let mut echo = vec![format!("goal {text}."), "exec".to_owned()];
        if self.is_stepping || self.is_verbose {
            self.console.echo_instead(echo);
            return self.exec("");
        }
        echo.extend((1..self.answer_at_once()?).map(|_| "fail".to_owned()));
        self.console.echo_instead(echo);
        Ok(())
    }

    /// Reads on until a period. A goal is also over as soon as it can be read, unless the next line goes on with it.
    fn read_formula(&mut self, start: &str, is_goal: bool) -> Result<String, String> {
        let (mut text, mut last) = (start.to_owned(), start.to_owned());
        while !(has_period(&last) || (is_goal && self.is_formula(&text) && !self.next_line_goes_on())) {
            let line = self.ask(CONTINUATION_PROMPT).unwrap_or_else(|| "end".to_owned());
            let is_over = match self.parse(&line) {
                Ok(Line::Empty) => line.trim().is_empty() && !self.console.is_in_file(),
                Ok(Line::GoalComment(part)) => !is_goal || !self.goes_on(part),
                Ok(Line::Command(..)) => starts_clearly(&line) && !line.starts_with(char::is_whitespace),
                Ok(Line::Formula) | Err(_) => false,
            };
            if is_over {
                self.console.put_back(line);
                // The analysis has more to say about a goal than that it is unfinished.
                self.console.leave_out_of_echo();
                return if is_goal { Ok(text) } else { Err(unfinished(&text)) };
            }
            text = format!("{text}\n{line}");
            last = line;
        }
        Ok(text)
    }

    fn next_line_goes_on(&mut self) -> bool {
        let Some(line) = self.console.peek() else { return false };
        match self.parse(&line) {
            Ok(Line::GoalComment(part)) => self.goes_on(part),
            Ok(Line::Formula) | Err(_) => self.goes_on(&line),
            Ok(Line::Empty | Line::Command(..)) => false,
        }
    }

    /// Whether a line starts with a connective or an operator, and is no formula of its own.
    fn goes_on(&mut self, line: &str) -> bool {
        let program = self.tableau().program();
        !can_start_item(line.trim_start(), program.operators()) && program.read_goal(line).0.tree().is_none()
    }

    fn is_formula(&mut self, text: &str) -> bool {
        // The goals of a long file must not each have it analysed.
        let program = (!has_period(text) || text.contains('\n')).then(|| self.tableau().program());
        program.is_none_or(|program| read_goal(text, program.operators()).1.formula.is_ok())
    }

    fn entry(&self, text: String, is_goal: bool) -> Entry {
        Entry { text, is_goal, is_typed: !self.console.is_in_file() }
    }

    /// Returns whether it is kept.
    fn add(&mut self, text: String, is_goal: bool) -> bool {
        let is_kept = self.add_quietly(self.entry(text, is_goal));
        if is_kept && !self.console.is_in_file() {
            let index = self.tableau().entries.len() - 1;
            let line = self.tableau().listed(index);
            self.console.say(&line);
        }
        is_kept
    }

    /// Returns false if it has an error, and is not kept.
    fn add_quietly(&mut self, entry: Entry) -> bool {
        self.tableau().entries.push(entry);
        let line = self.tableau().entries.len() - 1;
        let is_accepted = self.accepts(line);
        self.tableau().entries.truncate(line + usize::from(is_accepted));
        is_accepted
    }

    /// Reports what is wrong with a new line. A file's lines are all taken, and looked at when it is read.
    fn accepts(&mut self, line: usize) -> bool {
        if self.console.is_in_file() {
            return true;
        }
        let program = self.tableau().program();
        let is_known_already = |code: Code| code.severity() == Severity::Error || code == Code::LikelyVariable;
        !self.report(|found| line_of(&program, found) == line && is_known_already(found.code))
    }

    /// Shows the wanted errors, and such warnings as are new. Returns whether there was an error.
    pub(super) fn report(&mut self, is_wanted: impl Fn(&Diagnostic) -> bool) -> bool {
        let program = self.tableau().program();
        let (input, mut has_error) = (Input::of_program(&self.tableau().name, program.clone()), false);
        let is_grave = |found: &Diagnostic| {
            found.severity <= Severity::Warning
                && (found.code != Code::UndeclaredSymbol || program.missing_module(found).is_some())
        };
        for found in program.diagnostics().into_iter().filter(is_grave).filter(is_wanted) {
            let is_error = found.severity == Severity::Error;
            has_error |= is_error;
            if is_error || self.tableau().warned.insert(found.message.clone()) {
                self.console.report(&report::for_people(&input, &found), is_error);
            }
        }
        has_error
    }
}

/// `var x y`, as the 1986 dialogue asks for it.
fn is_bare_declaration(line: &str) -> bool {
    let (word, rest) = split(line);
    let is_names = rest.starts_with('(') || !rest.contains(['(', '=']);
    choose(word, &KINDS).is_ok() && !rest.is_empty() && is_names && (word.len() > 2 || !has_period(line))
}

fn unfinished(text: &str) -> String {
    format!("`{}` is unfinished, and is left out; end it with a period", on_one_line(text))
}

fn has_period(line: &str) -> bool {
    let last =
        tokens(line, Span::new(0, line.len()), &Operators::default()).filter(|it| it.kind != TokenKind::Comment).last();
    last.is_some_and(|token| token.span.text(line) == ".")
}

fn without_period(text: &str) -> String {
    let (block, item) = read_goal(text, &Operators::default());
    on_one_line(item.body.text(block.text()))
}

fn end_of_first_formula(line: &str) -> usize {
    // The period of `∀x. F` ends nothing.
    const MARK: &str = ";? ";
    let goal = Source::new(&format!("{MARK}{line}"));
    let body = goal.blocks().first().and_then(|placed| placed.block.formula_spans().next()).unwrap_or_default();
    let is_end = |it: &Token| {
        let is_after_body = it.span.start + MARK.len() as u32 >= body.end;
        is_after_body && it.span.text(line) == "." && line[it.span.end as usize..].starts_with(' ')
    };
    tokens(line, Span::new(0, line.len()), &Operators::default())
        .find(is_end)
        .map_or(line.len(), |it| it.span.end as usize)
}
