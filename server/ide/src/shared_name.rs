//! Follows a name from one program to the others that have its files.
//!
//! The `f` of an opened file is its own name there, and a module's name in a program that uses the file. A constructor is one
//! name in a program and in all of its modules.

use std::collections::BTreeSet;
use std::path::PathBuf;

use tablog_analysis::{Category, FileId, Program, unqualified};
use tablog_syntax::Name;

use crate::words::in_file;

pub struct SharedName {
    written: Name,
    is_constructor: bool,
    /// The files that have it as a name of their own.
    homes: BTreeSet<Option<PathBuf>>,
}

impl SharedName {
    pub fn new(first: &Program, name: &Name) -> SharedName {
        let mut shared = SharedName {
            written: unqualified(name),
            is_constructor: is_constructor(first, name),
            homes: BTreeSet::new(),
        };
        shared.add_homes(first, name);
        shared
    }

    /// The names that it has in a program. Each program must share a file with one that was asked about before.
    pub fn names_in(&mut self, program: &Program) -> Vec<Name> {
        let mut names = Vec::new();
        loop {
            let own = |file: FileId| {
                let name = program.own_name(file, &self.written);
                let is_it = self.homes.contains(&program.file(file).path)
                    || (self.is_constructor && is_constructor(program, &name));
                (is_it && !names.contains(&name)).then_some(name)
            };
            let Some(name) = files(program).find_map(own) else { return names };
            self.add_homes(program, &name);
            names.push(name);
        }
    }

    pub fn homes(&self) -> impl Iterator<Item = &PathBuf> {
        self.homes.iter().flatten()
    }

    fn add_homes(&mut self, program: &Program, name: &Name) {
        let has_it = |&file: &FileId| {
            program.own_name(file, &self.written) == *name && in_file(program, file, name).next().is_some()
        };
        let paths: Vec<_> = files(program).filter(has_it).map(|file| program.file(file).path.clone()).collect();
        self.homes.extend(paths);
    }
}

fn files(program: &Program) -> impl Iterator<Item = FileId> + use<> {
    (0..program.files().len() as u32).map(FileId)
}

fn is_constructor(program: &Program, name: &Name) -> bool {
    matches!(program.category(name), Some(Category::Constant | Category::Function)) && program.arities(name).is_empty()
}
