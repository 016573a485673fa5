//! The modules of a program, each read by its own declarations.
//!
//! Nothing in a program changes how its modules read. So all of this is shared by its versions until a module's text changes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::{SmolStr, format_smolstr};
use tablog_syntax::{Block, ItemKind, Name, Operator, Placed, read_items};

use crate::formula::declarations::{Declarations, Declared};
use crate::formula::linking::{Export, Imports, Prefix, Scope};
use crate::program::library_trees::KnownTrees;
use crate::program::parallel;
use crate::program::statements::BlockStatements;
use crate::{Category, Effect, File, FileId, LibraryModule, Location, Statement};

/// What the loader has found out about the modules.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Plan {
    /// The modules that the program itself uses, as indexes into `modules`.
    pub uses: Vec<usize>,
    /// Whether the program is a module of the library, opened from its source.
    pub has_primitives: bool,
    pub modules: Vec<Planned>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Planned {
    pub file: FileId,
    /// Its blocks, and those of the files that it reads.
    pub order: Vec<(FileId, Range<usize>)>,
    pub uses: Vec<usize>,
    /// The library's module of the same name, if it uses that. It stands in front of it, and so passes its names on.
    pub extends: Option<usize>,
    pub is_built_in: bool,
    pub is_library: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Modules {
    pub plan: Plan,
    /// In the order of the plan.
    pub all: Vec<Module>,
    /// Those of the program itself.
    pub imports: Imports,
    /// The modules' declarations, by their qualified names.
    pub declared: FxHashMap<Name, (Declared, Location)>,
    /// The module of each file that is in one, and the assertions of each of its blocks.
    files: FxHashMap<FileId, (usize, Vec<BlockStatements>)>,
}

#[derive(Debug)]
pub(crate) struct Module {
    /// That of its file, without the extension.
    pub name: SmolStr,
    pub prefix: Prefix,
    pub declarations: Declarations,
    declaring: Vec<(FileId, Placed)>,
    defined: FxHashSet<Name>,
    imports: Imports,
}

/// The assertions of a block, before they are linked.
type Written<'a> = (FileId, usize, &'a str, Vec<Statement>);

impl Modules {
    pub fn new(plan: Plan, files: &[File]) -> Modules {
        let all = plan.modules.iter().map(|planned| Module::new(planned, files)).collect();
        let mut modules = Modules { plan, all, ..Modules::default() };
        let indexes = 0..modules.all.len();

        // Operators come from declarations alone, so modules that use each other can be read in any order.
        let operators: Vec<_> = modules.plan.modules.iter().map(|it| modules.operators_from(&it.uses)).collect();
        modules.all.iter_mut().zip(operators).for_each(|(module, it)| module.declarations.import_operators(it));
        let written: Vec<Vec<Written>> = indexes.clone().map(|index| modules.read(index, files)).collect();
        let exports: Vec<_> = modules.all.iter_mut().zip(&written).map(|(module, it)| module.exports(it)).collect();

        modules.imports = modules.imports_from(&modules.plan.uses, &exports);
        for (index, written) in indexes.zip(written) {
            modules.all[index].imports = modules.imports_from(&modules.plan.modules[index].uses, &exports);
            modules.add(index, written, files);
        }
        modules
    }

    /// Whether `plan` has these very modules. `old_files` are those that they were read from.
    pub fn are_as_planned(&self, old_files: &[File], plan: &Plan, files: &[File]) -> bool {
        let is_same = |file: &FileId| {
            let [old, new] = [old_files, files].map(|files| &files[file.0 as usize]);
            let addresses = |placed: &Placed| Arc::as_ptr(&placed.block);
            let (old_blocks, blocks) = (old.source.blocks(), new.source.blocks());
            (&old.path, old.is_context) == (&new.path, new.is_context)
                && (std::ptr::eq(old_blocks, blocks)
                    || old_blocks.iter().map(addresses).eq(blocks.iter().map(addresses)))
        };
        self.plan == *plan && self.files.keys().all(is_same)
    }

    /// These modules, each followed by the one that it extends.
    fn with_extended<'a>(&'a self, uses: &'a [usize]) -> impl Iterator<Item = usize> {
        uses.iter().flat_map(|&index| [Some(index), self.plan.modules[index].extends]).flatten()
    }

    fn operators_from(&self, uses: &[usize]) -> Vec<(Name, Option<Operator>)> {
        let declarations = self.with_extended(uses).map(|index| &self.all[index].declarations);
        declarations.flat_map(|it| it.passed_on().map(|(name, _)| (name.clone(), it.operators.get(name)))).collect()
    }

    fn imports_from(&self, uses: &[usize], exports: &[FxHashMap<Name, Export>]) -> Imports {
        let mut imports = Imports::default();
        // A module that extends another goes first, as the program may use both.
        let is_replaced = |index: usize, name: &Name| {
            uses.iter().any(|&used| self.plan.modules[used].extends == Some(index) && exports[used].contains_key(name))
        };
        for index in self.with_extended(uses) {
            for (name, export) in exports[index].iter().filter(|(name, _)| !is_replaced(index, name)) {
                let rivals = imports.entry(name.clone()).or_default();
                if rivals.iter().all(|rival| rival.name != export.name) {
                    rivals.push(export.clone());
                    rivals.sort_by_key(Export::is_constructor);
                }
            }
        }
        imports
    }

    fn read<'a>(&self, index: usize, files: &'a [File]) -> Vec<Written<'a>> {
        let declarations = &self.all[index].declarations;
        let order = self.plan.modules[index].order.iter();
        let blocks = order.flat_map(|(file, range)| range.clone().map(|block| (*file, block)));
        let built_in = LibraryModule::named(&self.all[index].name).filter(|_| self.plan.modules[index].is_built_in);
        let known = built_in.map(KnownTrees::of).unwrap_or_default();
        // A module's goals are no part of it.
        let has_assertion = |block: &Block| block.formula_spans().count() > usize::from(block.has_goal());
        let block_at = |&(file, position): &(FileId, usize)| &files[file.0 as usize].source.blocks()[position].block;
        let blocks: Vec<_> = blocks.filter(|place| has_assertion(block_at(place))).collect();
        parallel::map(&blocks, |place @ &(file, position)| {
            let block = block_at(place);
            if let Some(statement) = known.statement(position, block.text(), declarations) {
                return (file, position, block.text(), vec![statement]);
            }
            let items = read_items(block, &declarations.operators);
            let assertions = items.into_iter().filter(|item| item.kind == ItemKind::Assertion);
            let read = |item| Statement::new(item, block.text(), declarations, &mut |_, _| false);
            (file, position, block.text(), assertions.map(read).collect())
        })
    }

    fn add(&mut self, index: usize, written: Vec<Written>, files: &[File]) {
        let (module, planned) = (&self.all[index], &self.plan.modules[index]);
        for &(file, _) in &planned.order {
            let count = files[file.0 as usize].source.blocks().len();
            self.files.entry(file).or_insert_with(|| (index, vec![BlockStatements::default(); count]));
        }
        let scope = module.scope(planned.is_library);
        for (file, position, text, statements) in written {
            let linked = statements.into_iter().map(|statement| Arc::new(statement.linked(text, scope)));
            self.files.entry(file).and_modify(|(_, blocks)| blocks[position] = linked.collect());
        }
        for (name, declared) in module.declarations.symbols.iter() {
            self.declared.insert(module.prefix.qualify(name), (declared.clone(), module.locate(declared)));
        }
    }

    /// Adds what the program has to know of the modules' declarations.
    pub fn lend_to(&self, declarations: &mut Declarations) {
        declarations.import_operators(self.operators_from(&self.plan.uses));
        self.all.iter().for_each(|it| declarations.add_module(&it.declarations, &it.prefix, &it.defined));
    }

    /// The index of the module that a file is in.
    pub fn of_file(&self, file: FileId) -> Option<usize> {
        self.files.get(&file).map(|(index, _)| *index)
    }

    pub fn of_name(&self, name: &Name) -> Option<usize> {
        self.all.iter().position(|module| module.prefix.is_of(name))
    }

    pub fn scope(&self, index: usize) -> Scope<'_> {
        self.all[index].scope(self.plan.modules[index].is_library)
    }

    /// `None` if the file is in no module.
    pub fn statements(&self, file: FileId, block: impl FnOnce() -> usize) -> Option<&BlockStatements> {
        self.files.get(&file).map(|(_, blocks)| &blocks[block()])
    }
}

impl Module {
    fn new(planned: &Planned, files: &[File]) -> Module {
        let path = files[planned.file.0 as usize].path.as_deref().unwrap_or(Path::new(""));
        let name = SmolStr::new(path.file_stem().unwrap_or_default().to_string_lossy());
        let prefix = if planned.is_built_in { Prefix(name.clone()) } else { prefix_of(path) };
        let declaring = super::declaring_blocks(planned.order.iter(), files);
        let declarations = Declarations::new(declaring.iter().map(|(_, placed)| &*placed.block));
        Module { name, prefix, declarations, declaring, defined: FxHashSet::default(), imports: Imports::default() }
    }

    fn scope(&self, has_primitives: bool) -> Scope<'_> {
        let Module { declarations, imports, defined, prefix, .. } = self;
        Scope { declarations, imports, defined, prefix: Some(prefix), has_primitives }
    }

    pub fn locate(&self, declared: &Declared) -> Location {
        let (file, placed) = &self.declaring[declared.block];
        Location { file: *file, span: declared.span.shifted(placed.start) }
    }

    /// Takes note of what it defines, and returns what it passes on.
    fn exports(&mut self, written: &[Written]) -> FxHashMap<Name, Export> {
        let export = |name: &Name, category| Export {
            name: self.prefix.qualify(name),
            module: self.name.clone(),
            category,
            arities: SmallVec::new(),
        };
        let declared = self.declarations.passed_on();
        let mut exports: FxHashMap<Name, Export> =
            declared.map(|(name, category)| (name.clone(), export(name, category))).collect();
        for logic in written.iter().flat_map(|(.., statements)| statements).filter_map(Statement::logic) {
            for (definition, name) in logic.definitions.iter().zip(logic.heads()) {
                let is_function = matches!(definition.effect, Effect::Equals(_));
                let category = if is_function { Category::Function } else { Category::Predicate };
                let arities = &mut exports.entry(name.clone()).or_insert_with(|| export(name, category)).arities;
                let arity = logic.tree.children(definition.head).len();
                arities.extend((!arities.contains(&arity)).then_some(arity));
            }
        }
        self.defined = exports.iter().filter(|(_, it)| !it.arities.is_empty()).map(|(name, _)| name.clone()).collect();
        exports.retain(|name, _| !name.as_str().starts_with('_') && !name.is_quoted());
        exports
    }
}

/// The same in every program that uses the file.
pub(crate) fn prefix_of(path: &Path) -> Prefix {
    let mut hasher = DefaultHasher::new();
    path.hash(&mut hasher);
    Prefix(format_smolstr!("m{:x}", hasher.finish()))
}
