//! `tablog check`

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use rustc_hash::FxHashSet;
use serde_json::json;
use tablog_analysis::{Code, Diagnostic, FileId, Program, Severity};
use tablog_cases::{Limits, contradictions};
use tablog_ide::diagnostics::Levels;
use tablog_ide::polarity;
use tablog_ide::text::{counted, visible};
use tablog_syntax::{ItemKind, Span};

use super::input::Input;
use super::{Ending, Error, fix, output, report};

#[derive(Args)]
pub struct Options {
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also print each assertion with the polarity of its atoms
    #[arg(long)]
    polarity: bool,
    /// First apply the fixes that are sure to be what was meant
    #[arg(long)]
    fix: bool,
    /// Give a code another level: error, warning, information, hint or off; may be repeated
    #[arg(long = "level", value_name = "CODE=LEVEL")]
    levels: Vec<String>,
    /// Fail on a warning as on an error
    #[arg(long)]
    deny_warnings: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

struct Checker<'a> {
    options: &'a Options,
    levels: Levels,
    /// A file that several others read is reported once.
    reported: FxHashSet<(Option<PathBuf>, Span, &'static str)>,
    files: u64,
    errors: u64,
    warnings: u64,
}

pub fn main(options: &Options) -> Result<Ending, Error> {
    let mut levels = Levels::default();
    for setting in &options.levels {
        let result = setting.split_once('=').map_or(Err("write CODE=LEVEL"), |(code, level)| levels.set(code, level));
        result.map_err(|reason| Error::Call(format!("`--level {setting}`: {reason}")))?;
    }
    let mut checker = Checker { options, levels, reported: FxHashSet::default(), files: 0, errors: 0, warnings: 0 };
    let ending = Input::each(&options.paths, |mut input| {
        if options.fix {
            fix::apply_sure_fixes(&mut input, &checker.levels)?;
        }
        checker.check(&input)?;
        Ok(Ending::Fine)
    });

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
        let is_filter = self.options.fix && !input.is_file();
        let mut out = output::results_or_errors(is_filter);
        self.files += 1;
        if self.options.polarity {
            self.print_polarity(input, &mut out)?;
        }
        for diagnostic in self.diagnostics(&input.program) {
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

    fn diagnostics(&self, program: &Arc<Program>) -> Vec<Diagnostic> {
        let mut all = program.diagnostics();
        if !self.levels.is_off(Code::Inconsistent) {
            let found = contradictions(program.clone(), Limits::BACKGROUND).finish();
            all.extend(found.iter().filter_map(|contradiction| program.inconsistency(&contradiction.claims)));
            all.sort_by_key(|diagnostic| diagnostic.location);
        }
        all.into_iter().filter_map(|diagnostic| self.levels.apply(diagnostic)).collect()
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
