//! What the diagnostics about an unknown name add if the library, or a used module, has that name.

use tablog_syntax::Name;

use crate::formula::linking::Export;
use crate::formula::resolve::Undeclared;
use crate::{Category, Code, Diagnostic, FileId, Fix, LibraryModule, Location, Logic, Program};

impl Program {
    /// The module of the library that would give a meaning to the name that a diagnostic is about.
    pub fn missing_module(&self, diagnostic: &Diagnostic) -> Option<&'static LibraryModule> {
        const LONGEST_NAME: usize = 64;
        let Location { file, span } = diagnostic.location;
        if self.is_in_module(file) || span.range().len() > LONGEST_NAME {
            return None;
        }
        let name = Name::new(&self.text(diagnostic.location));
        match diagnostic.code {
            Code::Syntax => self.module_with_operator(&name),
            Code::UndeclaredSymbol | Code::CategoryClash => self.wanted_module(&name),
            Code::UndefinedPredicate if diagnostic.subject.statement.is_none() => for_sort(self, &name),
            _ => None,
        }
    }

    /// The module of the library that has an undeclared name, if the program seems to mean that one.
    pub fn wanted_module(&self, name: &Name) -> Option<&'static LibraryModule> {
        let logics = self.mentions.get(name).iter().filter_map(|it| self.statement(it.statement).logic());
        for_uses(self, name, logics)
    }
}

/// It is a guess, as the program may run as it is and mean something else.
pub(super) fn fix(program: &Program, diagnostic: &Diagnostic) -> Option<Fix> {
    let module = program.missing_module(diagnostic).filter(|module| program.can_use(module))?;
    let edit = program.use_module(diagnostic.location.file, module.name());
    Some(Fix::guess(format!("Add `use {}`", module.name()), vec![edit]))
}

/// The module that fits a use of an undeclared name in one of these statements. A name that stands in a head is the program's own.
pub(super) fn for_uses<'a>(
    program: &Program,
    name: &Name,
    mut logics: impl Iterator<Item = &'a Logic>,
) -> Option<&'static LibraryModule> {
    if program.imported(name).is_some() || !program.arities(name).is_empty() {
        return None;
    }
    let (module, _) = LibraryModule::with(name)?;
    let scope = module.user().scope(FileId::ROOT);
    let fits = |logic: &Logic, used: &Undeclared| {
        let (arity, is_formula) = (logic.tree.children(used.node).len(), used.taken_for.is_formula());
        let is_whole_goal = logic.definitions.is_empty() && used.node == logic.tree.root();
        scope.import(name, arity, is_formula).is_some() || (is_whole_goal && scope.import(name, arity, false).is_some())
    };
    let is_used = logics.any(|logic| logic.undeclared.iter().any(|used| used.name == *name && fits(logic, used)));
    (is_used && !stands_in_a_head(program, name)).then_some(module)
}

pub(super) fn for_sort(program: &Program, name: &Name) -> Option<&'static LibraryModule> {
    let (module, _) = LibraryModule::with(name).filter(|_| program.category(program.resolved(name)).is_none())?;
    module.user().scope(FileId::ROOT).import(name, 1, true).map(|_| module)
}

/// Whether a function without equations is a constructor, rather than one that is yet to be defined.
pub(super) fn stands_in_a_head(program: &Program, name: &Name) -> bool {
    let mut logics = program.mentions.get(name).iter().filter_map(|mention| program.logic(mention.statement));
    logics.any(|logic| {
        let mut parts = logic.definitions.iter().flat_map(|definition| logic.tree.subtree(definition.head));
        parts.any(|part| logic.tree.kind(part).name() == Some(name))
    })
}

/// For a name that a module has with another arity or category, as for Prolog's `length(U, N)`: what it is there.
pub(super) fn other_form(program: &Program, name: &Name) -> Option<String> {
    let in_library = || LibraryModule::with(name).map(|(module, _)| module.user());
    let user = if program.imported(name).is_some() { program } else { in_library()? };
    let export = user.scope(FileId::ROOT).exports_of(name).first()?;
    let count = match export.arities.first()? {
        1 => "1 argument".to_owned(),
        arity => format!("{arity} arguments"),
    };
    Some(format!("the `{name}` of `{}` is a {} of {count}", export.module, export.category.noun()))
}

/// For a name that the program defines with as many arguments as a used module does, which may be a slip.
pub(super) fn hiding_advice(program: &Program, name: &Name, category: Category) -> Option<String> {
    let is_hidden = |export: &&Export| export.arities.iter().any(|&arity| !program.clauses(name, arity).is_empty());
    let export = program.scope(FileId::ROOT).imports.get(name)?.iter().find(is_hidden)?;
    let hides = format!("it hides the {} of `{}`", export.category.noun(), export.module);
    Some(match (category.is_formula(), export.category.is_formula()) {
        (true, false) => format!("{hides}: to ask for that one's value, start the line with `;?`"),
        _ => format!("{hides}, whose assertions then do not count here"),
    })
}
