mod definitions;
mod diagnostics;
mod documentation;
mod fixes;
mod incremental;
mod layers;
mod library_page;
mod missing_use;
mod modules;
mod pinned;
mod quantifiers;
mod reading;
mod warnings;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};
use tablog_analysis::{Code, Diagnostic, FileId, LoadError, Loader, NoFiles, Program};
use tablog_syntax::Source;

fn program(text: &str) -> Program {
    Program::new(None, Source::new(text), &mut NoFiles, None)
}

/// Each diagnostic's code and the text that it points at.
fn findings(program: &Program) -> Vec<String> {
    let describe = |diagnostic: Diagnostic| {
        let rope = program.file(diagnostic.location.file).source.rope();
        format!("{} {}", diagnostic.code.as_str(), rope.byte_slice(diagnostic.location.span.range()))
    };
    without_noise(program).into_iter().map(describe).collect()
}

/// Fixtures declare names that they do not use.
fn without_noise(program: &Program) -> Vec<Diagnostic> {
    program.diagnostics().into_iter().filter(|diagnostic| diagnostic.code != Code::Unused).collect()
}

fn text(program: &Program) -> String {
    program.file(FileId::ROOT).source.rope().to_string()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1986), failure_persistence: None, ..Config::default() }
}

struct Files(HashMap<PathBuf, Source>);

impl Files {
    fn new(files: &[(&str, &str)]) -> Files {
        Files(files.iter().map(|(path, text)| (PathBuf::from(path), Source::new(text))).collect())
    }

    fn open(&mut self, path: &str, previous: Option<&Program>) -> Program {
        Program::new(Some(path.into()), self.0[Path::new(path)].clone(), self, previous)
    }
}

impl Loader for Files {
    fn reader_of(&mut self, path: &Path) -> Option<PathBuf> {
        path.to_str()?.strip_prefix("part-of-").map(PathBuf::from)
    }
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        self.0.get(path).map(|source| (path.to_owned(), source.clone())).ok_or(LoadError::NotFound)
    }
}
