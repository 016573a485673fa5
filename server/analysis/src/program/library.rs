//! The modules that are built in.

use std::path::Path;
use std::sync::OnceLock;

use tablog_syntax::{Name, Repair, Source};

use crate::formula::fault::Fault;
use crate::{Code, NoFiles, Program};

/// A module of the library.
#[derive(Debug)]
pub struct LibraryModule {
    name: &'static str,
    text: &'static str,
    source: OnceLock<Source>,
    user: OnceLock<Program>,
}

static MODULES: [LibraryModule; 4] = [
    LibraryModule::new("lists", include_str!("../../library/lists.tablog")),
    LibraryModule::new("numbers", include_str!("../../library/numbers.tablog")),
    LibraryModule::new("text", include_str!("../../library/text.tablog")),
    LibraryModule::new("maps", include_str!("../../library/maps.tablog")),
];

impl LibraryModule {
    const fn new(name: &'static str, text: &'static str) -> LibraryModule {
        LibraryModule { name, text, source: OnceLock::new(), user: OnceLock::new() }
    }

    pub fn all() -> &'static [LibraryModule] {
        &MODULES
    }

    pub(crate) fn named(name: &str) -> Option<&'static LibraryModule> {
        MODULES.iter().find(|module| module.name.eq_ignore_ascii_case(name))
    }

    /// The module that passes on a name, and the name that it has in [`LibraryModule::user`].
    pub fn with(name: &Name) -> Option<(&'static LibraryModule, &'static Name)> {
        let mut likely = MODULES.iter().filter(|module| module.may_have(name));
        likely.find_map(|module| Some((module, module.user().imported(name)?)))
    }

    /// Saves reading the module, as each undeclared name of each run asks. The library declares all that it passes on.
    fn may_have(&self, name: &Name) -> bool {
        static WORDS: OnceLock<Vec<(&str, &str)>> = OnceLock::new();
        let words = |module: &'static LibraryModule| {
            let lines = module.text.lines().filter(|line| line.starts_with("declare"));
            lines.flat_map(|line| line.split([' ', '(', ')'])).map(|word| (word, module.name))
        };
        let all = WORDS.get_or_init(|| {
            let mut all: Vec<_> = MODULES.iter().flat_map(words).collect();
            all.sort_unstable();
            all
        });
        all.binary_search(&(name.as_str(), self.name)).is_ok()
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn file_name(&self) -> String {
        format!("{}.tablog", self.name)
    }

    pub fn text(&self) -> &'static str {
        self.text
    }

    /// The first line of its opening comment.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches([';', ' '])
    }

    pub(crate) fn source(&self) -> Source {
        self.source.get_or_init(|| Source::new(self.text)).clone()
    }

    /// A program that uses this module and has nothing else, to ask about its names.
    pub fn user(&self) -> &Program {
        self.user.get_or_init(|| Program::new(None, Source::new(&format!("use {}", self.name)), &mut NoFiles, None))
    }
}

impl Program {
    /// False if the program uses a file of the same name, which `use` finds first.
    pub fn can_use(&self, module: &LibraryModule) -> bool {
        let mut used = self.modules.plan.uses.iter().map(|&index| &self.modules.all[index]);
        !used.any(|used| used.name.eq_ignore_ascii_case(module.name))
    }

    /// How to get a name from the library, as the end of a message.
    pub(crate) fn advice_to_use(&self, module: &LibraryModule) -> String {
        let name = module.name;
        match self.can_use(module) {
            true => format!("the library has it, so add `use {name}`"),
            false => format!("the library has it, but `use {name}` finds your own file first, so rename that file"),
        }
    }

    pub(crate) fn module_with_operator(&self, symbol: &Name) -> Option<&'static LibraryModule> {
        let is_unknown = symbol.is_symbolic() && self.category(self.resolved(symbol)).is_none();
        Some(is_unknown.then(|| LibraryModule::with(symbol))??.0)
    }

    /// Rewords the error for an operator that is not declared, if the library has it.
    pub(super) fn point_to_library(&self, fault: &mut Fault, text: &str) {
        let is_undeclared = fault.code == Code::Syntax && matches!(fault.repair, Some(Repair::Declare(_)));
        let symbol = fault.span.text(text);
        if let Some(module) = is_undeclared.then(|| self.module_with_operator(&Name::new(symbol))).flatten() {
            fault.message = format!("`{symbol}` is not a declared operator; {}", self.advice_to_use(module));
        }
    }
}

/// Whether a file is a copy of a module of the library, or the one that the library is built from.
pub(crate) fn is_library_source(path: &Path, source: &Source) -> bool {
    let module = path.file_stem().and_then(|stem| LibraryModule::named(stem.to_str()?));
    let is_original = path.parent().is_some_and(|folder| folder.ends_with("analysis/library"));
    module.is_some_and(|module| is_original || *source.rope() == module.text)
}
