//! `tablog check`

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use rustc_hash::FxHashSet;
use serde_json::json;
use tablog_analysis::{FileId, Severity};
use tablog_ide::polarity;
use tablog_ide::text::{counted, visible};
use tablog_syntax::{ItemKind, Span};

use super::input::{Input, expand};
use super::{Ending, Error, complain, report};
use crate::files::Disk;

#[derive(Args)]
pub struct Options {
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also print each assertion with the polarity of its atoms
    #[arg(long)]
    polarity: bool,
    /// Fail on a warning as on an error
    #[arg(long)]
    deny_warnings: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

struct Checker<'a> {
    options: &'a Options,
    disk: Disk,
    /// A file that several others read is reported once.
    reported: FxHashSet<(Option<PathBuf>, Span, &'static str)>,
    files: u64,
    errors: u64,
    warnings: u64,
}

pub fn main(options: &Options) -> Result<Ending, Error> {
    let mut checker =
        Checker { options, disk: Disk::default(), reported: FxHashSet::default(), files: 0, errors: 0, warnings: 0 };
    let mut ending = Ending::Fine;
    // One unreadable file does not keep the others from being checked.
    let mut note = |error: Error| ending = ending.max(complain(error));
    let paths: Vec<PathBuf> =
        options.paths.iter().filter_map(|path| expand(path).map_err(&mut note).ok()).flatten().collect();
    for path in paths {
        match Input::open(&path, &mut checker.disk) {
            Ok(input) => checker.check(&input)?,
            Err(error) => note(error),
        }
    }

    let Checker { files, errors, warnings, .. } = checker;
    if !options.json && files > 0 {
        let [files, errors, warnings] =
            [(files, "file"), (errors, "error"), (warnings, "warning")].map(|(n, noun)| counted(n, noun));
        writeln!(anstream::stderr(), "checked {files}: {errors}, {warnings}")?;
    }
    let has_failed = errors > 0 || (options.deny_warnings && warnings > 0);
    Ok(ending.max(if has_failed { Ending::ProgramHasErrors } else { Ending::Fine }))
}

impl Checker<'_> {
    fn check(&mut self, input: &Input) -> std::io::Result<()> {
        let mut out = anstream::stdout().lock();
        self.files += 1;
        if self.options.polarity {
            self.print_polarity(input, &mut out)?;
        }
        for diagnostic in input.program.diagnostics() {
            let path = input.program.file(diagnostic.location.file).path.clone();
            if path.is_some() && !self.reported.insert((path, diagnostic.location.span, diagnostic.code.as_str())) {
                continue;
            }
            self.errors += u64::from(diagnostic.severity == Severity::Error);
            self.warnings += u64::from(diagnostic.severity == Severity::Warning);
            if self.options.json {
                writeln!(out, "{}", report::as_json(input, &diagnostic))?;
            } else {
                writeln!(out, "{}\n", report::for_people(input, &diagnostic))?;
            }
        }
        Ok(())
    }

    fn print_polarity(&self, input: &Input, out: &mut impl Write) -> std::io::Result<()> {
        let (program, file) = (&input.program, input.name_of(FileId::ROOT));
        let assertions = program
            .statements()
            .filter(|(id, statement)| id.file == FileId::ROOT && statement.kind == ItemKind::Assertion);
        for (id, marked) in assertions.filter_map(|(id, _)| Some((id, polarity::marked(program, id)?))) {
            if self.options.json {
                writeln!(out, "{}", json!({"file": file, "line": program.line(id), "polarity": marked}))?;
            } else {
                writeln!(
                    out,
                    "{}:{}: {}",
                    visible(&file),
                    program.line(id),
                    visible(&tablog_syntax::on_one_line(&marked))
                )?;
            }
        }
        Ok(())
    }
}
