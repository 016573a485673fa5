//! Follows `read` and `use`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tablog_syntax::{Import, Operators, Placed, Source};

use crate::program::declaring_blocks;
use crate::program::library::is_library_source;
use crate::program::modules::{Plan, Planned};
use crate::{Code, Diagnostic, File, FileId, LibraryModule, Location};

/// Where the analysis gets files from: the disk, with an editor's buffers laid over it.
pub trait Loader {
    /// The file's text, and the one path that it has however it is named.
    fn load(&mut self, path: &Path) -> Result<(PathBuf, Source), LoadError>;

    /// The file that starts a program which reads this one, if one is known.
    fn reader_of(&mut self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// The folder that a text with no path of its own reads from.
    fn default_folder(&self) -> PathBuf {
        PathBuf::new()
    }

    /// The folder that the library's files are said to be in. Nothing is read from it.
    fn library_folder(&self) -> PathBuf {
        PathBuf::from("<library>")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoadError {
    NotFound,
    /// Something is there that cannot be read, for this reason.
    Refused(String),
}

/// For a program that is one text.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _: &Path) -> Result<(PathBuf, Source), LoadError> {
        Err(LoadError::NotFound)
    }
}

#[derive(Default)]
pub(crate) struct Loaded {
    pub files: Vec<File>,
    /// The blocks outside the modules in program order, with each file spliced in where it is first read.
    pub order: Vec<(FileId, Range<usize>)>,
    /// The blocks of the program that reads this one. Only their declarations count.
    pub context: Vec<(FileId, Range<usize>)>,
    pub plan: Plan,
    pub diagnostics: Vec<Diagnostic>,
    pub record: LoadRecord,
}

/// What the loader has said, so that an edited copy of the program can be loaded without it.
#[derive(Debug, Default)]
pub(crate) struct LoadRecord {
    pub found: FxHashMap<PathBuf, FileId>,
    /// The file that each `read` or `use` names.
    pub targets: Vec<(Location, FileId)>,
    pub reader: Option<PathBuf>,
    pub has_looked_for_reader: bool,
    pub default_folder: PathBuf,
    pub library_folder: Option<PathBuf>,
}

impl LoadRecord {
    pub fn look_for_reader(&mut self, path: Option<&Path>, loader: &mut dyn Loader) {
        if !std::mem::replace(&mut self.has_looked_for_reader, true) {
            self.reader = path.and_then(|path| loader.reader_of(path));
        }
    }
}

/// The paths that `read NAME` and `use NAME` try, after the reading file's folder.
pub fn candidates(import: &Import) -> [String; 3] {
    ["", ".tablog", ".tpl"].map(|extension| format!("{}{extension}", import.path))
}

/// How far the walk has come in one file.
struct Position {
    file: FileId,
    /// The first block that is not in the order yet.
    block: usize,
    /// The imports of the block before it that are still to follow, last first.
    imports: Vec<(Import, Location)>,
}

pub(crate) fn load(path: Option<PathBuf>, source: Source, loader: &mut dyn Loader) -> Loaded {
    // A file with goals and declarations of its own is a program, whoever else reads it.
    let has = |test: fn(&Placed) -> bool| source.blocks().iter().any(test);
    let mut record = LoadRecord { default_folder: loader.default_folder(), ..LoadRecord::default() };
    if !has(Placed::has_goal) || !has(Placed::has_declarations) {
        record.look_for_reader(path.as_deref(), loader);
    }

    let has_primitives = path.as_deref().is_some_and(|path| is_library_source(path, &source));
    let files = vec![File { path, source, read_at: None, is_context: false }];
    let loaded = Loaded { files, record, plan: Plan { has_primitives, ..Plan::default() }, ..Loaded::default() };
    let mut walk = Walk { loaded, loader, module_of: vec![None], modules_walked: 0 };
    walk.loaded.order = walk.with_modules(FileId::ROOT);

    let (own_files, own_errors) = (walk.loaded.files.len(), walk.loaded.diagnostics.len());
    let reader = walk.loaded.record.reader.clone().and_then(|reader| walk.add(&reader, None, None).ok());
    if let Some((file, true)) = reader {
        walk.loaded.context = walk.with_modules(file);
        walk.loaded.diagnostics.truncate(own_errors);
        walk.loaded.files[own_files..].iter_mut().for_each(|file| file.is_context = true);
    }
    walk.loaded
}

/// A file is loaded once for the program, and once more for each module that it is in.
struct Walk<'a> {
    loaded: Loaded,
    loader: &'a mut dyn Loader,
    /// By file.
    module_of: Vec<Option<usize>>,
    modules_walked: usize,
}

impl Walk<'_> {
    /// Returns the order of the file's blocks, and plans the modules that they lead to.
    fn with_modules(&mut self, file: FileId) -> Vec<(FileId, Range<usize>)> {
        let order = self.order_from(file);
        while let Some(module) = self.loaded.plan.modules.get(self.modules_walked) {
            self.loaded.plan.modules[self.modules_walked].order = self.order_from(module.file);
            self.modules_walked += 1;
        }
        order
    }

    fn order_from(&mut self, file: FileId) -> Vec<(FileId, Range<usize>)> {
        let (mut order, mut using) = (Vec::new(), Vec::new());
        let mut stack = vec![Position { file, block: 0, imports: Vec::new() }];
        while let Some(position) = stack.last_mut() {
            let file = position.file;
            if let Some((import, location)) = position.imports.pop() {
                let next = self.read(&import, location);
                stack.extend(next.map(|file| Position { file, block: 0, imports: Vec::new() }));
                continue;
            }
            let blocks = self.loaded.files[file.0 as usize].source.blocks();
            let reader = (position.block..blocks.len()).find(|&index| blocks[index].has_imports());
            let end = reader.map_or(blocks.len(), |index| index + 1);
            order.push((file, std::mem::replace(&mut position.block, end)..end));
            let Some(placed) = reader.map(|index| blocks[index].clone()) else {
                stack.pop();
                continue;
            };
            let locate = |import: &Import| Location { file, span: import.span.shifted(placed.start) };
            position.imports = placed.block.imports().iter().rev().map(|it| (it.clone(), locate(it))).collect();
            using.extend((!placed.block.uses().is_empty()).then_some((file, placed)));
        }
        // Only the declarations of all these files tell whether `use hammer.` is an assertion.
        let operators = if using.is_empty() { Operators::default() } else { self.operators_in(&order) };
        for (file, Placed { block, start, .. }) in using {
            for import in block.uses().iter().filter(|line| !block.asserts(line, &operators)) {
                self.use_module(import, Location { file, span: import.span.shifted(start) });
            }
        }
        order
    }

    fn operators_in(&self, order: &[(FileId, Range<usize>)]) -> Operators {
        let mut operators = Operators::default();
        for (_, placed) in declaring_blocks(order.iter(), &self.loaded.files) {
            for declaration in placed.block.declarations() {
                declaration.names.iter().for_each(|word| operators.declare(&word.name, declaration.operator));
            }
        }
        operators
    }

    fn path(&self, file: FileId) -> Option<&Path> {
        self.loaded.files[file.0 as usize].path.as_deref()
    }

    fn folder_of(&self, file: FileId) -> PathBuf {
        self.path(file).and_then(Path::parent).unwrap_or(&self.loaded.record.default_folder).to_owned()
    }

    /// The file that `import` names, unless it cannot be read or is in the program already.
    fn read(&mut self, import: &Import, location: Location) -> Option<FileId> {
        let (folder, names) = (self.folder_of(location.file), candidates(import));
        let mut refusal = None;
        for name in &names {
            match self.add(&folder.join(name), Some(location), self.module_of[location.file.0 as usize]) {
                Ok((file, is_new)) => {
                    self.loaded.record.targets.push((location, file));
                    return is_new.then_some(file);
                }
                // A folder `lists` must not hide `lists.tablog`.
                Err(LoadError::Refused(reason)) => refusal = Some((name, reason)),
                Err(LoadError::NotFound) => {}
            }
        }
        let message = match refusal {
            Some((name, reason)) => refused(name, &reason),
            None if LibraryModule::named(&import.path).is_some() => {
                not_found(&folder, &names, &format!("for the library's module, write `use {}`", import.path))
            }
            None => not_found(&folder, &names, "correct the name, or create the file"),
        };
        self.loaded.diagnostics.push(Diagnostic::error(Code::Unreadable, location, message));
        None
    }

    /// Also returns whether the file is new to the program, or to `module`.
    fn add(
        &mut self,
        requested: &Path,
        read_at: Option<Location>,
        module: Option<usize>,
    ) -> Result<(FileId, bool), LoadError> {
        let (path, source) = self.loader.load(requested)?;
        let mut files = self.loaded.files.iter().zip(&self.module_of);
        let known = files.position(|(file, other)| file.path.as_ref() == Some(&path) && *other == module);
        let file = known.map_or_else(|| self.push(path, source, read_at, module), |index| FileId(index as u32));
        self.loaded.record.found.insert(requested.to_owned(), file);
        Ok((file, known.is_none()))
    }

    fn push(&mut self, path: PathBuf, source: Source, read_at: Option<Location>, module: Option<usize>) -> FileId {
        self.loaded.files.push(File { path: Some(path), source, read_at, is_context: false });
        self.module_of.push(module);
        FileId(self.module_of.len() as u32 - 1)
    }

    fn use_module(&mut self, import: &Import, location: Location) {
        match self.find_module(import, location) {
            Ok(used) => {
                let Loaded { plan, record, .. } = &mut self.loaded;
                record.targets.push((location, plan.modules[used].file));
                let user = self.module_of[location.file.0 as usize];
                let uses = user.map_or(&mut plan.uses, |user| &mut plan.modules[user].uses);
                uses.extend((!uses.contains(&used)).then_some(used));
            }
            Err(message) => self.loaded.diagnostics.push(Diagnostic::error(Code::Unreadable, location, message)),
        }
    }

    /// The error is a message.
    fn find_module(&mut self, import: &Import, location: Location) -> Result<usize, String> {
        let user = self.module_of[location.file.0 as usize];
        let (start, is_built_in) = user
            .map(|user| &self.loaded.plan.modules[user])
            .map_or((FileId::ROOT, false), |it| (it.file, it.is_built_in));
        let (folder, names) = (self.folder_of(location.file), candidates(import));
        let (mut refusal, mut names_itself) = (None, false);
        for name in names.iter().filter(|_| !is_built_in) {
            let requested = folder.join(name);
            match self.loader.load(&requested) {
                Ok((path, source)) => {
                    let itself = [start, location.file].into_iter().find(|&file| self.path(file) == Some(&path));
                    let module = itself.is_none().then(|| self.module(path, source, location, false));
                    let file = module.map(|module| self.loaded.plan.modules[module].file);
                    self.loaded.record.found.extend(itself.or(file).map(|file| (requested, file)));
                    match module {
                        Some(module) => return Ok(module),
                        None => names_itself = true,
                    }
                }
                Err(LoadError::Refused(reason)) => refusal = Some((name, reason)),
                Err(LoadError::NotFound) => {}
            }
        }
        // A folder `text` must not hide the library's module.
        let built_in =
            LibraryModule::named(&import.path).filter(|_| refusal.as_ref().is_none_or(|it| *it.0 == import.path));
        match (built_in, refusal) {
            (Some(built_in), _) => {
                let folder = self.loaded.record.library_folder.get_or_insert_with(|| self.loader.library_folder());
                let path = folder.join(built_in.file_name());
                let module = self.module(path, built_in.source(), location, true);
                if let Some(user) = user.filter(|_| names_itself) {
                    self.loaded.plan.modules[user].extends = Some(module);
                }
                Ok(module)
            }
            _ if names_itself => {
                Err(format!("`{}` is this file itself; remove the line, or name another file", import.path))
            }
            (None, Some((name, reason))) => Err(refused(name, &reason)),
            (None, None) => {
                let known: Vec<_> = LibraryModule::all().iter().map(|module| format!("`{}`", module.name())).collect();
                let advice = format!("correct the name, or create the file. The library has {}", known.join(", "));
                Err(not_found(&folder, &names, &advice))
            }
        }
    }

    /// The module that starts with this file. A new one is left for `with_modules` to walk.
    fn module(&mut self, path: PathBuf, source: Source, used_at: Location, is_built_in: bool) -> usize {
        let modules = &self.loaded.plan.modules;
        let is_it = |module: &Planned| module.is_built_in == is_built_in && self.path(module.file) == Some(&path);
        let (known, next) = (modules.iter().position(is_it), modules.len());
        known.unwrap_or_else(|| {
            let is_library = is_built_in || is_library_source(&path, &source);
            let file = self.push(path, source, Some(used_at), Some(next));
            let (order, uses, extends) = Default::default();
            self.loaded.plan.modules.push(Planned { file, order, uses, extends, is_built_in, is_library });
            next
        })
    }
}

fn not_found(folder: &Path, [plain, modern, old]: &[String; 3], advice: &str) -> String {
    let place = match folder.to_string_lossy() {
        _ if Path::new(plain).is_absolute() => String::new(),
        folder if folder.is_empty() => " in the current folder".to_owned(),
        folder => format!(" in `{folder}`"),
    };
    format!("there is no `{plain}`, `{modern}` or `{old}`{place}; {advice}")
}

fn refused(name: &str, reason: &str) -> String {
    format!("`{name}` cannot be read: {reason}")
}
