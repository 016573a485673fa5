mod definitions;
mod diagnostics;
mod incremental;
mod reading;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use tablog_analysis::{LoadError, Loader, NoFiles, Program};
use tablog_syntax::Source;

fn program(text: &str) -> Program {
    Program::new(None, Source::new(text), &mut NoFiles, None)
}

/// Each diagnostic's code and the text that it points at.
fn findings(program: &Program) -> Vec<String> {
    let describe = |diagnostic: tablog_analysis::Diagnostic| {
        let rope = program.file(diagnostic.location.file).source.rope();
        format!("{} {}", diagnostic.code.as_str(), rope.byte_slice(diagnostic.location.span.range()))
    };
    program.diagnostics().into_iter().map(describe).collect()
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
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError> {
        self.0.get(path).map(|source| (path.to_owned(), source.clone())).ok_or(LoadError::NotFound)
    }
}
