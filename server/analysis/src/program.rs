use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tablog_syntax::{Block, ItemKind, Name, Operators, Placed, Source, Span};

use crate::abilities::Abilities;
use crate::checked::{Changes, CheckedBlock, Earlier, check};
use crate::declarations::{Declarations, Declared};
use crate::dependencies::{BrokenHeads, Summaries};
use crate::inferred::{Inferred, User};
use crate::loader::{LoadRecord, Loaded, load};
use crate::{Category, Definition, Diagnostic, FileId, Loader, Location, Logic, NodeId, Statement, Tree, rules};

/// A file with all that it reads, analysed. It never changes, so threads can share it.
#[derive(Debug)]
pub struct Program {
    files: Vec<File>,
    order: Vec<(FileId, Range<usize>)>,
    /// The blocks that hold declarations, in program order.
    pub(crate) declaring: Vec<(FileId, Placed)>,
    pub(crate) declarations: Arc<Declarations>,
    pub(crate) inferred: Inferred,
    pub(crate) load_errors: Vec<Diagnostic>,
    pub(crate) record: LoadRecord,
    clauses: OnceLock<ClauseIndex>,
    pub(crate) abilities: OnceLock<Abilities>,
    pub(crate) broken_heads: OnceLock<BrokenHeads>,
    pub(crate) summaries: Summaries,
}

/// For each name, its arities and their clauses.
type ClauseIndex = FxHashMap<Name, Vec<(usize, Vec<Clause>)>>;

#[derive(Debug)]
pub struct File {
    pub path: Option<PathBuf>,
    pub source: Source,
    /// The `read` that brought it in.
    pub read_at: Option<Location>,
    /// Whether it belongs to the program that reads this one, and only lends its declarations.
    pub is_context: bool,
    pub(crate) checked: Vec<Arc<CheckedBlock>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StatementId {
    pub file: FileId,
    block: u32,
    index: u32,
}

impl StatementId {
    /// For a goal that is in no file.
    pub(crate) const APART: StatementId = StatementId { file: FileId::ROOT, block: u32::MAX, index: 0 };
}

/// A definition and the assertion that yields it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clause {
    pub assertion: StatementId,
    pub definition: Definition,
}

impl Program {
    /// `path` must be the one that `loader` gives for this file. `previous` only saves work.
    pub fn new(path: Option<PathBuf>, source: Source, loader: &mut dyn Loader, previous: Option<&Program>) -> Program {
        let Loaded { files, order, context, diagnostics: load_errors, record } = load(path, source, loader);
        let declaring: Vec<(FileId, Placed)> = (order.iter().chain(&context))
            .flat_map(|(file, range)| {
                files[file.0 as usize].source.blocks()[range.clone()].iter().map(|placed| (*file, placed))
            })
            .filter(|(_, placed)| !placed.block.declarations().is_empty())
            .map(|(file, placed)| (file, placed.clone()))
            .collect();
        let declarations = match previous.filter(|previous| previous.is_declared_by(&declaring)) {
            Some(previous) => previous.declarations.clone(),
            None => Arc::new(Declarations::new(declaring.iter().map(|(_, placed)| &*placed.block))),
        };

        let previous = previous.map(|previous| (previous, Changes::between(&previous.declarations, &declarations)));
        let own_files = context.first().map_or(files.len(), |(file, _)| file.0 as usize);
        let files = files.into_iter().enumerate().map(|(index, file)| {
            let earlier = previous.as_ref().and_then(|(previous, changes)| {
                let old = previous.files.iter().find(|old| old.path == file.path && !old.is_context)?;
                Some(Earlier { blocks: old.source.blocks(), checked: &old.checked, changes })
            });
            let is_context = index >= own_files;
            let checked = if is_context { Vec::new() } else { check(file.source.blocks(), &declarations, earlier) };
            File { path: file.path, source: file.source, read_at: file.read_at, is_context, checked }
        });
        let files = files.collect();

        let (inferred, clauses, abilities, broken_heads, summaries) = Default::default();
        let mut program = Program {
            files,
            order,
            declaring,
            declarations,
            inferred,
            load_errors,
            record,
            clauses,
            abilities,
            broken_heads,
            summaries,
        };
        program.inferred = Inferred::new(&program.users_of_undeclared_names());
        program
    }

    fn is_declared_by(&self, declaring: &[(FileId, Placed)]) -> bool {
        let address = |(_, placed): &(FileId, Placed)| Arc::as_ptr(&placed.block);
        self.declaring.iter().map(address).eq(declaring.iter().map(address))
    }

    fn users_of_undeclared_names(&self) -> Vec<User<'_>> {
        let users = self.statements_in(|block| !block.is_quiet).filter_map(|(id, statement)| {
            let logic = statement.logic().filter(|logic| !logic.undeclared.is_empty())?;
            Some(User {
                id,
                kind: statement.kind,
                logic,
                text: self.block(id).text(),
                block_start: self.placed(id).start,
            })
        });
        users.collect()
    }

    pub fn files(&self) -> &[File] {
        &self.files
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }

    pub fn operators(&self) -> &Operators {
        &self.declarations.operators
    }

    /// Every diagnostic of every file, in the order of the text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        rules::all(self)
    }

    pub fn error_count(&self) -> usize {
        rules::error_count(self)
    }

    /// The assertions of all files and the goals of the first, in program order.
    pub fn statements(&self) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        self.statements_in(|_| true)
    }

    pub(crate) fn statements_in(
        &self,
        wanted: impl Fn(&CheckedBlock) -> bool,
    ) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        let blocks = self.order.iter().flat_map(|(file, range)| range.clone().map(|block| (*file, block)));
        (blocks.filter(move |&(file, block)| wanted(&self.file(file).checked[block])))
            .flat_map(|(file, block)| self.statements_of(file, block))
            .filter(|(id, statement)| id.file == FileId::ROOT || statement.kind == ItemKind::Assertion)
    }

    /// Each statement without an error, with what it says.
    pub fn logics(&self) -> impl Iterator<Item = (StatementId, &Logic)> {
        self.statements().filter_map(|(id, statement)| {
            Some((id, statement.logic().filter(|_| !self.inferred.clashing.contains(&id))?))
        })
    }

    fn statements_of(&self, file: FileId, block: usize) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        let statements = self.file(file).checked.get(block).map_or(&[][..], |checked| &checked.statements);
        let id = move |index: usize| StatementId { file, block: block as u32, index: index as u32 };
        statements.iter().enumerate().map(move |(index, statement)| (id(index), statement))
    }

    /// The statements of the first file whose blocks meet this range of bytes.
    pub fn statements_near(&self, span: Span) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        self.statements_around(Location { file: FileId::ROOT, span })
    }

    pub(crate) fn statements_around(
        &self,
        Location { file, span }: Location,
    ) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        let source = &self.file(file).source;
        let blocks = source.block_at(span.start as usize)..=source.block_at(span.end as usize);
        blocks.flat_map(move |block| self.statements_of(file, block))
    }

    pub fn statement(&self, id: StatementId) -> &Arc<Statement> {
        &self.file(id.file).checked[id.block as usize].statements[id.index as usize]
    }

    /// `None` if the statement has an error, and so is no part of the program.
    pub fn logic(&self, id: StatementId) -> Option<&Logic> {
        self.statement(id).logic().filter(|_| !self.inferred.clashing.contains(&id))
    }

    fn placed(&self, id: StatementId) -> &Placed {
        &self.file(id.file).source.blocks()[id.block as usize]
    }

    /// The block that the statement's spans count in.
    pub fn block(&self, id: StatementId) -> &Arc<Block> {
        &self.placed(id).block
    }

    /// Where a span of this statement is in its file.
    pub fn locate(&self, id: StatementId, span: Span) -> Location {
        Location { file: id.file, span: span.shifted(self.placed(id).start) }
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

    /// Each `read` that names a file, and that file.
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
        self.declarations.symbols.get(name).map(|declared| self.locate_declaration(declared))
    }

    /// Every name that is declared or used, in no order.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.declarations.symbols.keys().chain(self.inferred.symbols.keys())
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

    pub fn category(&self, name: &Name) -> Option<Category> {
        self.declarations.category(name).or_else(|| Some(self.inferred.symbols.get(name)?.category))
    }

    /// The declared spelling, or else the first one.
    pub fn spelling(&self, name: &Name) -> Option<&str> {
        let declared = self.declarations.symbols.get(name).map(|declared| &*declared.spelling);
        declared.or_else(|| Some(&self.inferred.symbols.get(name)?.spelling))
    }

    /// The definitions of a function or predicate, in program order.
    pub fn clauses(&self, name: &Name, arity: usize) -> &[Clause] {
        self.arities(name).iter().find(|entry| entry.0 == arity).map_or(&[], |entry| &entry.1)
    }

    /// Each arity that a name is defined with, and its clauses.
    pub fn arities(&self, name: &Name) -> &[(usize, Vec<Clause>)] {
        self.clause_index().get(name).map_or(&[], Vec::as_slice)
    }

    /// Each defined function and predicate: its name, arity and clauses. They come in no order.
    pub fn procedures(&self) -> impl Iterator<Item = (&Name, usize, &[Clause])> {
        self.clause_index()
            .iter()
            .flat_map(|(name, arities)| arities.iter().map(move |(arity, clauses)| (name, *arity, &clauses[..])))
    }

    fn clause_index(&self) -> &ClauseIndex {
        self.clauses.get_or_init(|| self.index_clauses())
    }

    /// The tree that a clause's nodes are in.
    pub fn tree(&self, clause: &Clause) -> &Tree {
        &self.statement(clause.assertion).logic().expect("a clause comes from an assertion without errors").tree
    }

    fn index_clauses(&self) -> ClauseIndex {
        let mut index = ClauseIndex::default();
        for (assertion, Logic { tree, definitions, .. }) in self.logics() {
            for &definition in definitions {
                let Some(name) = tree.kind(definition.head).name() else { continue };
                let arity = tree.children(definition.head).len();
                let arities = index.entry(name.clone()).or_default();
                match arities.iter_mut().find(|entry| entry.0 == arity) {
                    Some((_, clauses)) => clauses.push(Clause { assertion, definition }),
                    None => arities.push((arity, vec![Clause { assertion, definition }])),
                }
            }
        }
        index
    }
}
