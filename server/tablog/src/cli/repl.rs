//! `tablog repl`: the dialogue of the thesis's appendix B.

mod command;
mod completion;
mod console;
mod entering;
mod listing;
mod modules;
mod reading;
mod running;
mod tableau;

use std::path::PathBuf;

use clap::Args;
use tablog_ide::goal_result::Budget;
use tablog_syntax::Name;

use self::command::{Command, Line};
use self::console::{Console, Record};
use self::running::Answering;
use self::tableau::Tableau;
use super::{Ending, Error, RunOptions, output, parse_count};

#[derive(Args)]
pub struct Options {
    /// A file to read first
    file: Option<PathBuf>,
    /// Stop a goal after this many steps; 0 for no limit
    #[arg(long, value_name = "N", default_value = "100,000,000", value_parser = parse_count)]
    steps: u64,
    #[command(flatten)]
    run: RunOptions,
}

struct Dialogue {
    console: Console,
    tableaux: Vec<Tableau>,
    current: usize,
    budget: Budget,
    is_stepping: bool,
    is_verbose: bool,
    /// The goal that `fail` asks for more.
    answering: Option<Answering>,
    /// The files that the user has had read, each with the tableau that was current then.
    files: Vec<(PathBuf, String)>,
    is_reloading: bool,
    has_quit: bool,
}

/// The error is for the user, and the dialogue goes on.
type Done = Result<(), String>;

pub fn main(options: &Options) -> Result<Ending, Error> {
    if options.run.json {
        return Err(Error::Call("the dialogue is for people; for JSON use `tablog run --json`".to_owned()));
    }
    let mut dialogue = Dialogue {
        console: Console::open(),
        tableaux: vec![Tableau::new("main")],
        current: 0,
        budget: options.run.budget(options.steps, None),
        is_stepping: false,
        is_verbose: false,
        answering: None,
        files: Vec::new(),
        is_reloading: false,
        has_quit: false,
    };
    if let Some(file) = &options.file {
        dialogue.read_file(file).map_err(Error::Call)?;
    }
    dialogue.console.greet("Type a goal, or `help`.");
    dialogue.converse();
    Ok(if dialogue.console.has_complained && !dialogue.console.is_terminal() {
        Ending::ProgramHasErrors
    } else {
        Ending::Fine
    })
}

impl Dialogue {
    /// Takes commands until their source ends.
    fn converse(&mut self) {
        while !self.has_quit
            && !output::is_closed()
            && let Some(line) = self.ask("tablog> ")
        {
            if let Err(message) = self.obey(&line) {
                self.console.leave_out_of_echo();
                self.console.complain(&message);
            }
        }
    }

    fn tableau(&mut self) -> &mut Tableau {
        &mut self.tableaux[self.current]
    }

    fn ask(&mut self, prompt: &str) -> Option<String> {
        if self.console.is_terminal() && !self.console.is_in_file() {
            let program = self.tableau().program();
            self.console.complete_from(program);
        }
        self.console.read(prompt)
    }

    /// What follows a command, or else the answer to a question.
    fn argument(&mut self, rest: &str, question: &str) -> Result<String, String> {
        let given = Some(rest.trim().to_owned()).filter(|rest| !rest.is_empty()).or_else(|| self.ask(question));
        given.map(|it| it.trim().to_owned()).filter(|it| !it.is_empty()).ok_or_else(|| "nothing is done".to_owned())
    }

    fn parse<'a>(&mut self, line: &'a str) -> Result<Line<'a>, String> {
        match self.console.is_in_file() {
            true => Line::parse_in_file(line),
            false => Line::parse_typed(line, |word| self.tableau().program().category(&Name::new(word)).is_some()),
        }
    }

    fn obey(&mut self, line: &str) -> Done {
        let (command, rest) = match self.parse(line)? {
            Line::Empty => return Ok(()),
            Line::GoalComment(start) => return self.enter_goal_comment(start),
            Line::Formula if self.console.is_in_file() => return self.enter_assertions(line),
            Line::Formula => return self.ask_at_once(line),
            Line::Command(command, rest) => (command, rest),
        };
        // A file takes fewer abbreviations.
        self.console.echo_instead(vec![format!("{} {rest}", command.word()).trim_end().to_owned()]);
        if matches!(command, Command::New | Command::Switch) {
            self.answering = None;
        }
        match command {
            Command::New => return self.new_tableau(rest),
            Command::Switch => return self.switch(rest),
            Command::Declare => return self.argument(rest, "declare >> ").and_then(|rest| self.declare(&rest)),
            Command::Assertion => return self.argument(rest, ">> ").and_then(|start| self.enter_assertions(&start)),
            Command::Goal => return self.argument(rest, "Goal >> ").and_then(|start| self.enter_goal(&start)),
            Command::Exec => return self.exec(rest),
            Command::Fail => return self.retry(),
            Command::Print => return self.print(rest),
            Command::Delete => return self.delete(rest),
            Command::Read => return self.read(rest),
            Command::Use => return self.use_module(rest),
            Command::Reload => return self.reload(),
            Command::Write => return self.record(Record::Session, rest),
            Command::Echo => return self.record(Record::Input, rest),
            Command::Set | Command::No if !rest.is_empty() && "step".starts_with(&rest.to_lowercase()) => {
                self.is_stepping = command == Command::Set
            }
            Command::Set | Command::No => return Err("write `step` or `no step`".to_owned()),
            Command::Step if !rest.is_empty() => return Err("write `step`, and then a goal or `exec`".to_owned()),
            Command::Step => self.is_stepping = true,
            Command::Verbose | Command::Terse => self.is_verbose = command == Command::Verbose,
            Command::Close => self.console.close_records(),
            Command::Help => command::help().for_each(|line| self.console.say(&line)),
            Command::Quit => {
                self.console.leave_out_of_echo();
                self.has_quit = true;
            }
            Command::Comment | Command::End => {}
        }
        Ok(())
    }
}
