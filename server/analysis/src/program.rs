//! All statements of a file and of those that it reads or uses, with their indexes and errors.
//!
//! A program is made from the previous one, and shares all that an edit left alone. This layer knows of no warning or fix.

pub(crate) mod clashes;
pub(crate) mod clauses;
pub(crate) mod diagnostic;
mod errors;
pub(crate) mod goal;
pub(crate) mod index;
pub(crate) mod inferred;
mod layout;
pub(crate) mod library;
mod library_trees;
pub(crate) mod loader;
pub(crate) mod memo;
pub(crate) mod mentions;
mod modules;
pub(crate) mod outline;
pub(crate) mod parallel;
pub(crate) mod pinned;
mod scoping;
pub(crate) mod statements;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use tablog_syntax::{Block, Name, Operator, Operators, Placed, Source, Span};

use crate::formula::declarations::{Declarations, Declared};
use crate::formula::linking::is_qualified;
use crate::program::clashes::Clashes;
use crate::program::clauses::ClauseIndex;
use crate::program::inferred::Inferred;
use crate::program::layout::{Difference, Label, Layout};
use crate::program::loader::{LoadRecord, Loaded, load};
use crate::program::memo::{Changes, Memo};
use crate::program::mentions::Mentions;
use crate::program::modules::Modules;
use crate::program::statements::{Statements, blocks_that_mention};
use crate::{Category, Diagnostic, FileId, Loader, Location, Logic, NodeId, Statement, StatementId, Tabling};

/// A file with all that it reads, analysed. It never changes, so threads can share it.
#[derive(Debug)]
pub struct Program {
    files: Vec<File>,
    layout: Layout,
    modules: Arc<Modules>,
    /// The modules' names that the program defines too.
    hidden: FxHashSet<Name>,
    /// The blocks that hold declarations, in program order. Those of the modules are not among them.
    pub(crate) declaring: Vec<(FileId, Placed)>,
    pub(crate) declarations: Arc<Declarations>,
    pub(crate) statements: Statements,
    pub(crate) mentions: Mentions,
    pub(crate) clashes: Clashes,
    pub(crate) inferred: Inferred,
    pub(crate) clauses: ClauseIndex,
    pub(crate) load_errors: Vec<Diagnostic>,
    pub(crate) record: LoadRecord,
    /// What the layers above have worked out.
    memo: Memo,
}

#[derive(Debug)]
pub struct File {
    pub path: Option<PathBuf>,
    pub source: Source,
    /// The `read` or `use` that brought it in.
    pub read_at: Option<Location>,
    /// Whether it belongs to the program that reads this one, and only lends its declarations.
    pub is_context: bool,
}

#[derive(PartialEq)]
enum FileKind {
    Root,
    Read,
    Context,
}

#[derive(PartialEq)]
struct Meaning<'a> {
    declared: Option<(Category, &'a str, FileKind)>,
    hides: bool,
    operator: Option<Operator>,
    is_closed: bool,
    tabling: Option<Tabling>,
    sort: Option<&'a Name>,
}

impl Program {
    /// `path` must be the one that `loader` gives for this file. `previous` only saves work.
    pub fn new(path: Option<PathBuf>, source: Source, loader: &mut dyn Loader, previous: Option<&Program>) -> Program {
        let empty = Program::empty();
        let Loaded { files, mut order, context, plan, diagnostics: load_errors, record } = load(path, source, loader);
        let has_looked_for_reader = previous.is_some_and(|previous| previous.record.has_looked_for_reader);
        // With other modules, any word may stand for something else.
        let previous = previous.filter(|previous| previous.modules.are_as_planned(&previous.files, &plan, &files));
        let modules = previous.map_or_else(|| Arc::new(Modules::new(plan, &files)), |it| it.modules.clone());
        let declaring = declaring_blocks(order.iter().chain(&context), &files);
        let declarations = match previous.filter(|previous| previous.is_declared_by(&declaring)) {
            Some(previous) => previous.declarations.clone(),
            None => {
                let mut declarations = Declarations::new(declaring.iter().map(|(_, placed)| &*placed.block));
                modules.lend_to(&mut declarations);
                Arc::new(declarations)
            }
        };
        let previous = previous.unwrap_or(&empty);
        order.extend(modules.plan.modules.iter().flat_map(|module| module.order.iter().cloned()));
        let (layout, difference) = Layout::new(order, &files, (&previous.layout, &previous.files));

        let mut program =
            Program { files, layout, modules, declaring, declarations, load_errors, record, ..Program::empty() };
        let changes = program.follow(previous, difference);
        // Finding a reader can take a look at thousands of files, and only two rules care if the program is whole.
        if has_looked_for_reader || program.has_loose_end(&changes) {
            program.record.look_for_reader(program.files[0].path.as_deref(), loader);
        }
        program.memo = previous.memo.successor(changes);
        program
    }

    fn empty() -> Program {
        let (files, layout, declaring, declarations, statements, mentions, clashes, inferred) = Default::default();
        let (modules, hidden, clauses, load_errors, record, memo) = Default::default();
        Program {
            files,
            layout,
            modules,
            hidden,
            declaring,
            declarations,
            statements,
            mentions,
            clashes,
            inferred,
            clauses,
            load_errors,
            record,
            memo,
        }
    }

    /// Whether an edit may have left a name unused, or an unknown one is tabled or closed. A reader of the file may have them.
    fn has_loose_end(&self, changes: &Changes) -> bool {
        let declarations = self.declaring.iter().flat_map(|(_, placed)| placed.block.declarations());
        let strategies = declarations.filter(|declaration| Category::of_kind(declaration.kind).is_none());
        changes.mentioned.iter().chain(&changes.redeclared).any(|name| self.is_unused(name))
            || strategies.flat_map(|declaration| &declaration.names).any(|word| self.is_unknown(&word.name))
    }

    pub(crate) fn is_unused(&self, name: &Name) -> bool {
        self.mentions.get(name).is_empty()
            && self.declaration(name).is_some_and(|at| at.file == FileId::ROOT)
            && self.scope(FileId::ROOT).primitive(name).is_none()
    }

    pub(crate) fn is_unknown(&self, name: &Name) -> bool {
        self.category(name).is_none() && self.mentions.get(name).is_empty() && self.imported(name).is_none()
    }

    /// Takes over the statements and indexes of `previous`, and brings them up to date.
    fn follow(&mut self, previous: &Program, difference: Difference) -> Changes {
        let mut redeclared = self.redeclared_since(previous);
        (self.mentions, self.hidden) = (previous.mentions.clone(), previous.hidden.clone());
        let (first_reading, mut difference) = Statements::new(self, previous, difference, &redeclared);
        self.statements = first_reading.clone();
        let mut delta = first_reading.delta(&previous.statements, &difference);
        let mut mentioned = self.mentions.follow(&delta);

        // That reading went by what the previous program defines.
        let toggled = self.follow_hiding(&mentioned);
        let is_relinked = self.read_again(blocks_that_mention(self, &toggled), &mut difference, &mut mentioned);
        if self.read_again(self.misread_goals(), &mut difference, &mut mentioned) || is_relinked {
            delta = self.statements.delta(&previous.statements, &difference);
        }
        self.clashes = Clashes::new(self, &previous.clashes, &mentioned);

        // A statement that starts or stops clashing leaves or joins the program, though its text is the same.
        let mut toggled: FxHashSet<StatementId> = &self.clashes.statements ^ &previous.clashes.statements;
        delta.removed.iter().chain(&delta.added).for_each(|(id, _)| _ = toggled.remove(id));
        for id in toggled {
            let statement = self.statements.get(id);
            mentioned.extend(statement.names.iter().map(|(name, _)| name.clone()));
            delta.removed.push((id, statement));
            delta.added.push((id, statement));
        }
        delta.added.retain(|&(id, _)| !self.clashes.has(id));
        mentioned.sort_unstable();
        mentioned.dedup();

        self.inferred = previous.inferred.renewed(self, &mentioned);
        let is_respelled = |name: &&Name| {
            let (old, new) = (previous.inferred.symbols.get(*name), self.inferred.symbols.get(*name));
            old.zip(new).is_some_and(|(old, new)| old.spelling != new.spelling)
        };
        redeclared.extend(mentioned.iter().filter(is_respelled).cloned());
        self.clauses = previous.clauses.clone();
        let clauses = self.clauses.follow(&delta);
        let [removed, added] = [delta.removed, delta.added].map(|list| list.into_iter().map(|(id, _)| id).collect());
        Changes { removed, added, mentioned, redeclared, clauses }
    }

    /// Adds the blocks to `difference`, and their names to `mentioned`. Returns whether there are any.
    fn read_again(&mut self, blocks: BTreeSet<Label>, difference: &mut Difference, mentioned: &mut Vec<Name>) -> bool {
        if blocks.is_empty() {
            return false;
        }
        let labels: Vec<Label> = blocks.into_iter().collect();
        let (old, new) = (&self.statements, self.statements.with_read_again(self, &labels));
        let again = Difference { removed: labels.clone(), added: labels };
        mentioned.extend(self.mentions.follow(&new.delta(old, &again)));
        self.statements = new;

        let known: FxHashSet<Label> = difference.added.iter().copied().collect();
        let further = again.added.iter().filter(|label| !known.contains(label));
        difference.removed.extend(further.clone());
        difference.added.extend(further);
        true
    }

    fn is_declared_by(&self, declaring: &[(FileId, Placed)]) -> bool {
        let address = |(_, placed): &(FileId, Placed)| Arc::as_ptr(&placed.block);
        self.declaring.iter().map(address).eq(declaring.iter().map(address))
    }

    /// The names that are declared differently, or in another kind of file.
    fn redeclared_since(&self, previous: &Program) -> Vec<Name> {
        let (old, new) = (&previous.declaring, &self.declaring);
        let is_same = |((old_file, old), (new_file, new)): &(&(FileId, Placed), &(FileId, Placed))| {
            Arc::ptr_eq(&old.block, &new.block) && previous.kind_of(*old_file) == self.kind_of(*new_file)
        };
        let prefix = old.iter().zip(new).take_while(is_same).count();
        let suffix = old[prefix..].iter().rev().zip(new[prefix..].iter().rev()).take_while(is_same).count();
        let changed = old[prefix..old.len() - suffix].iter().chain(&new[prefix..new.len() - suffix]);
        let words = changed.flat_map(|(_, placed)| placed.block.declarations()).flat_map(|line| &line.names);
        words.map(|word| &word.name).filter(|name| previous.meaning(name) != self.meaning(name)).cloned().collect()
    }

    fn meaning(&self, name: &Name) -> Meaning<'_> {
        let declared = self.declarations.symbols.get(name);
        Meaning {
            declared: declared.map(|it| (it.category, &*it.spelling, self.kind_of(self.declaring[it.block].0))),
            hides: self.declarations.has(name),
            operator: self.operators().get(name),
            is_closed: self.is_closed(name),
            tabling: self.tabling(name),
            sort: self.sort_of(name.as_str()),
        }
    }

    fn kind_of(&self, file: FileId) -> FileKind {
        match file {
            FileId::ROOT => FileKind::Root,
            _ if self.file(file).is_context => FileKind::Context,
            _ => FileKind::Read,
        }
    }

    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }

    /// `None` unless the name is declared tabled.
    pub fn tabling(&self, name: &Name) -> Option<Tabling> {
        self.declarations.strategy.tabled.get(name).copied()
    }

    pub fn is_closed(&self, name: &Name) -> bool {
        self.declarations.closed.contains(name)
    }

    /// The predicate that a variable's values must satisfy.
    pub fn sort_of(&self, variable: &str) -> Option<&Name> {
        self.declarations.strategy.sort_of(variable)
    }

    pub fn operators(&self) -> &Operators {
        &self.declarations.operators
    }

    /// The assertions of all files and the goals of the first, in program order.
    pub fn statements(&self) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        self.statements.iter()
    }

    /// Each statement without an error, with what it says.
    pub fn logics(&self) -> impl Iterator<Item = (StatementId, &Logic)> {
        self.statements().filter_map(|(id, statement)| Some((id, statement.logic().filter(|_| !self.clashes.has(id))?)))
    }

    /// Blocks of a file, in order, among which are all that have a word for a declared or inferred name.
    pub fn blocks_that_may_name(&self, file: FileId, name: &Name) -> Vec<&Placed> {
        let blocks = self.file(file).source.blocks();
        if self.file(file).is_context || self.category(name).is_none() {
            return blocks.iter().collect();
        }
        let statements = self.mentions.get(name).iter().map(|mention| &mention.statement);
        let statements = statements.chain(&self.statements.broken).filter(|id| id.file == file);
        let mut found: Vec<&Placed> = statements.map(|id| self.placed(id.block).1).collect();
        found.extend(blocks.iter().filter(|placed| placed.has_declarations() || placed.has_goal()));
        found.sort_by_key(|placed| placed.start);
        found.dedup_by_key(|placed| placed.start);
        found
    }

    /// The statements of the first file whose blocks meet this range of bytes.
    pub fn statements_near(&self, span: Span) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        self.statements_around(Location { file: FileId::ROOT, span })
    }

    /// The same in any file.
    pub fn statements_around(
        &self,
        Location { file, span }: Location,
    ) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        let source = &self.file(file).source;
        let blocks = source.block_at(span.start as usize)..=source.block_at(span.end as usize);
        blocks.filter_map(move |block| self.layout.label(file, block)).flat_map(|label| self.statements.in_block(label))
    }

    pub fn statement(&self, id: StatementId) -> &Arc<Statement> {
        self.statements.get(id)
    }

    /// `None` if the statement has an error, and so is no part of the program.
    pub fn logic(&self, id: StatementId) -> Option<&Logic> {
        self.statement(id).logic().filter(|_| !self.clashes.has(id))
    }

    pub(crate) fn placed(&self, label: Label) -> (FileId, &Placed) {
        self.layout.block(&self.files, label)
    }

    /// The block that the statement's spans count in.
    pub fn block(&self, id: StatementId) -> &Arc<Block> {
        &self.placed(id.block).1.block
    }

    /// Where a span of this statement is in its file.
    pub fn locate(&self, id: StatementId, span: Span) -> Location {
        Location { file: id.file, span: span.shifted(self.placed(id.block).1.start) }
    }

    /// Where a node of a statement's tree is.
    pub fn locate_node(&self, id: StatementId, node: NodeId) -> Location {
        let statement = self.statement(id);
        self.locate(id, statement.logic().map_or(statement.span, |logic| logic.tree.span(node)))
    }

    pub fn text(&self, location: Location) -> String {
        self.file(location.file).source.rope().byte_slice(location.span.range()).to_string()
    }

    pub fn misses_a_file(&self) -> bool {
        self.load_errors.iter().any(|error| error.code == crate::Code::Unreadable)
    }

    /// Each `read` or `use` that names a file, and that file.
    pub fn reads(&self) -> &[(Location, FileId)] {
        &self.record.targets
    }

    /// Every place where a name stands in a declaration.
    pub fn declared_words(&self) -> impl Iterator<Item = (&Name, Location)> {
        self.declaring.iter().flat_map(|(file, placed)| {
            let words = placed
                .block
                .declarations()
                .iter()
                .flat_map(|declaration| declaration.names.iter().chain(&declaration.sort));
            words.map(|word| (&word.name, Location { file: *file, span: word.span.shifted(placed.start) }))
        })
    }

    /// The declaration that gives a name its category.
    pub fn declaration(&self, name: &Name) -> Option<Location> {
        let own = self.declarations.symbols.get(name).map(|declared| self.locate_declaration(declared));
        own.or_else(|| Some(self.modules.declared.get(name)?.1))
    }

    /// Every name that the program declares, uses or gets from a module, in no order.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        let undeclared = self.inferred.symbols.keys().filter(|name| !is_qualified(name));
        let imported = self.modules.imports.keys().filter_map(|word| self.imported(word));
        self.declarations.symbols.keys().chain(undeclared).chain(imported)
    }

    pub(crate) fn locate_declaration(&self, declared: &Declared) -> Location {
        let (file, placed) = &self.declaring[declared.block];
        Location { file: *file, span: declared.span.shifted(placed.start) }
    }

    /// The line that the statement starts on, counted from 1.
    pub fn line(&self, id: StatementId) -> usize {
        let start = self.locate(id, self.statement(id).span).span.start;
        self.file(id.file).source.rope().byte_to_line(start as usize) + 1
    }

    fn declared(&self, name: &Name) -> Option<&Declared> {
        self.declarations.symbols.get(name).or_else(|| Some(&self.modules.declared.get(name)?.0))
    }

    pub fn category(&self, name: &Name) -> Option<Category> {
        let declared = self.declared(name).map(|declared| declared.category);
        declared.or_else(|| Some(self.inferred.symbols.get(name)?.category))
    }

    /// The declared spelling, or else the first one.
    pub fn spelling(&self, name: &Name) -> Option<&str> {
        self.own_spelling(name).or_else(|| self.spelling_in_modules(name))
    }

    fn own_spelling(&self, name: &Name) -> Option<&str> {
        let declared = self.declared(name).map(|declared| &*declared.spelling);
        declared.or_else(|| Some(&self.inferred.symbols.get(name)?.spelling))
    }
}

fn declaring_blocks<'a>(
    order: impl Iterator<Item = &'a (FileId, Range<usize>)>,
    files: &[File],
) -> Vec<(FileId, Placed)> {
    let declaring = order.flat_map(|(file, range)| {
        let blocks = &files[file.0 as usize].source.blocks()[range.clone()];
        blocks.iter().filter(|placed| placed.has_declarations()).map(|placed| (*file, placed.clone()))
    });
    declaring.collect()
}
