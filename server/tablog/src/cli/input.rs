//! Opens the programs that a command names.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tablog_analysis::{FileId, Program};
use tablog_syntax::Source;
use tablog_syntax::limits::MAX_FILE_BYTES;

use super::{Ending, Error, complain, output};
use crate::encoding::Encoding;
use crate::files::{describe, identity, read_into, replace};
use crate::project::{Buffers, Project, files_below};

pub struct Input {
    pub program: Arc<Program>,
    /// The first file, as the user has named it.
    pub name: String,
    encoding: Encoding,
}

impl Input {
    pub fn open(path: &Path, project: &mut Project) -> Result<Input, Error> {
        let mut source = Source::default();
        let (name, identity, encoding) = if path == Path::new("-") {
            ("<stdin>".to_owned(), None, read_into(&mut source, io::stdin()))
        } else {
            let file = File::open(path).map_err(|error| describe(&error));
            let encoding = file.and_then(|file| read_into(&mut source, file));
            (path.display().to_string(), path.is_file().then(|| identity(path)), encoding)
        };
        let encoding = encoding.map_err(|reason| Error::Call(format!("`{name}` cannot be read: {reason}")))?;
        let program = Program::new(identity, source, &mut project.loader(&Buffers::default()), None);
        Ok(Input { program: Arc::new(program), name, encoding })
    }

    pub fn of_program(name: &str, program: Arc<Program>) -> Input {
        Input { program, name: name.to_owned(), encoding: Encoding::default() }
    }

    /// Opens each file that the paths stand for, and returns the worst ending. One that fails does not stop the others.
    pub fn each(paths: &[PathBuf], mut work: impl FnMut(Input) -> Result<Ending, Error>) -> Ending {
        let mut ending = Ending::Fine;
        let mut note = |result: Result<Ending, Error>| ending = ending.max(result.unwrap_or_else(complain));
        let files: Vec<PathBuf> =
            paths.iter().filter_map(|path| expand(path).map_err(|error| note(Err(error))).ok()).flatten().collect();
        let mut project = Project::of_files(&files);
        files.iter().for_each(|file| note(Input::open(file, &mut project).and_then(&mut work)));
        ending
    }

    pub fn source(&self) -> &Source {
        &self.program.file(FileId::ROOT).source
    }

    pub fn is_file(&self) -> bool {
        self.program.file(FileId::ROOT).path.is_some()
    }

    /// Gives the first file the text that it has in `edited`. Text that came from no file goes to standard output.
    pub fn save(&mut self, edited: Program) -> Result<(), Error> {
        // Such a text was not read, so writing it would lose it.
        if self.source().is_too_large() {
            return Err(Error::Call(format!("`{}` is larger than {} MiB; split it", self.name, MAX_FILE_BYTES >> 20)));
        }
        let [old, new] = [&*self.program, &edited]
            .map(|program| self.encoding.encode(&program.file(FileId::ROOT).source.rope().to_string()));
        match &edited.file(FileId::ROOT).path {
            None => output::write_bytes(&new)?,
            Some(_) if old == new => {}
            Some(path) => replace(path, &old, &new)
                .map_err(|error| Error::Call(format!("`{}` is left as it was: {}", self.name, describe(&error))))?,
        }
        self.program = Arc::new(edited);
        Ok(())
    }

    /// A file that is read is named from the current folder, if it is below it.
    pub fn name_of(&self, file: FileId) -> String {
        let Some(path) = self.program.file(file).path.as_ref().filter(|_| file != FileId::ROOT) else {
            return self.name.clone();
        };
        path.strip_prefix(identity(Path::new("."))).unwrap_or(path).display().to_string()
    }
}

/// A folder stands for the TABLOG files below it, but for those in hidden folders.
fn expand(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let files: Vec<PathBuf> =
        files_below(path, usize::MAX).collect::<Result<_, _>>().map_err(|error| Error::Call(error.to_string()))?;
    if files.is_empty() {
        return Err(Error::Call(format!("there is no `.tablog` or `.tpl` file below `{}`", path.display())));
    }
    Ok(files)
}
