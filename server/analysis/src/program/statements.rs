//! The statements of each block, and their reuse from one version of a program to the next.

use std::collections::BTreeSet;
use std::sync::Arc;

use imbl::{OrdMap, OrdSet};
use rustc_hash::FxHashMap;
use tablog_syntax::{Block, ItemKind, Name, read_items};

use crate::program::index::Delta;
use crate::program::layout::{Difference, Label};
use crate::program::parallel;
use crate::{FileId, Program, Statement};

/// It holds for one program only. Ids are ordered by file, and then as the text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StatementId {
    pub file: FileId,
    pub(crate) block: Label,
    index: u32,
}

impl StatementId {
    /// For a goal that is in no file.
    pub(crate) const APART: StatementId = StatementId::before(FileId::ROOT);

    /// Less than the id of any statement in the file.
    pub(crate) const fn before(file: FileId) -> StatementId {
        StatementId { file, block: Label::NONE, index: 0 }
    }

    /// Grows in program order.
    pub(crate) fn rank(self) -> (Label, u32) {
        (self.block, self.index)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Statements {
    blocks: OrdMap<Label, (FileId, BlockStatements)>,
    /// Those of the first file.
    pub goals: OrdSet<StatementId>,
    /// Those with an error of their own.
    pub broken: OrdSet<StatementId>,
    /// The goals of the other files, which are no part of the program.
    ignored: OrdSet<StatementId>,
}

pub(crate) type BlockStatements = Arc<[Arc<Statement>]>;

impl Statements {
    /// Those of `program`, which has its layout and declarations already. Also returns all the blocks that differ.
    pub fn new(
        program: &Program,
        previous: &Program,
        mut difference: Difference,
        redeclared: &[Name],
    ) -> (Statements, Difference) {
        let outdated = read_by_declarations_of(previous, redeclared);
        // These have only got another label, or another file id.
        let moved: FxHashMap<*const Block, &BlockStatements> = (difference.removed.iter())
            .filter(|label| !outdated.contains(label) && !previous.is_in_module(previous.placed(**label).0))
            .map(|label| (Arc::as_ptr(&previous.placed(*label).1.block), &previous.statements.blocks[label].1))
            .collect();
        let in_place: Vec<Label> =
            outdated.into_iter().filter(|label| difference.removed.binary_search(label).is_err()).collect();
        difference.removed.extend(&in_place);
        difference.added.extend(in_place);

        let blocks = difference.added.iter().map(|&label| {
            let (file, placed) = program.placed(label);
            let index = || program.file(file).source.block_at(placed.start as usize);
            let known =
                program.modules.statements(file, index).or_else(|| moved.get(&Arc::as_ptr(&placed.block)).copied());
            (label, file, &*placed.block, known)
        });
        let blocks = parallel::map(&blocks.collect::<Vec<_>>(), |&(label, file, block, known)| {
            (label, file, known.cloned().unwrap_or_else(|| read(program, block)))
        });

        let mut statements = previous.statements.clone();
        difference.removed.iter().for_each(|&label| statements.remove(label));
        blocks.into_iter().for_each(|(label, file, block)| statements.insert(label, file, block));
        (statements, difference)
    }

    /// For blocks that are in no module.
    pub fn with_read_again(&self, program: &Program, labels: &[Label]) -> Statements {
        let blocks = parallel::map(labels, |&label| read(program, &program.placed(label).1.block));
        let mut statements = self.clone();
        for (&label, block) in labels.iter().zip(blocks) {
            statements.remove(label);
            statements.insert(label, program.placed(label).0, block);
        }
        statements
    }

    fn remove(&mut self, label: Label) {
        let Some((file, block)) = self.blocks.remove(&label) else { return };
        for (id, statement) in with_ids(label, file, &block) {
            self.sets_of(id, statement).for_each(|set| _ = set.remove(&id));
        }
    }

    fn insert(&mut self, label: Label, file: FileId, block: BlockStatements) {
        for (id, statement) in with_ids(label, file, &block) {
            self.sets_of(id, statement).for_each(|set| _ = set.insert(id));
        }
        self.blocks.insert(label, (file, block));
    }

    fn sets_of(&mut self, id: StatementId, statement: &Statement) -> impl Iterator<Item = &mut OrdSet<StatementId>> {
        let counts = is_part_of_program(id, statement);
        let sets = [
            (counts && statement.kind == ItemKind::Goal).then_some(&mut self.goals),
            (counts && statement.logic.is_err()).then_some(&mut self.broken),
            (!counts).then_some(&mut self.ignored),
        ];
        sets.into_iter().flatten()
    }

    pub fn get(&self, id: StatementId) -> &Arc<Statement> {
        &self.blocks[&id.block].1[id.index as usize]
    }

    pub fn find(&self, id: StatementId) -> Option<&Arc<Statement>> {
        let (_, block) = self.blocks.get(&id.block).filter(|(file, _)| *file == id.file)?;
        block.get(id.index as usize)
    }

    pub fn in_block(&self, label: Label) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        let (file, block) = &self.blocks[&label];
        with_ids(label, *file, block)
    }

    /// The assertions of all files and the goals of the first, in program order.
    pub fn iter(&self) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
        let all = self.blocks.iter().flat_map(|(label, (file, block))| with_ids(*label, *file, block));
        all.filter(|(id, statement)| is_part_of_program(*id, statement))
    }

    /// What has changed since `old`.
    pub fn delta<'a>(&'a self, old: &'a Statements, difference: &Difference) -> Delta<'a> {
        let list = |statements: &'a Statements, labels: &[Label]| {
            let all = labels.iter().flat_map(|&label| statements.in_block(label));
            all.map(|(id, statement)| (id, &**statement)).filter(|&(id, it)| is_part_of_program(id, it)).collect()
        };
        Delta { removed: list(old, &difference.removed), added: list(self, &difference.added) }
    }
}

fn is_part_of_program(id: StatementId, statement: &Statement) -> bool {
    id.file == FileId::ROOT || statement.kind == ItemKind::Assertion
}

fn with_ids(
    block: Label,
    file: FileId,
    statements: &[Arc<Statement>],
) -> impl Iterator<Item = (StatementId, &Arc<Statement>)> {
    (0..).map(move |index| StatementId { file, block, index }).zip(statements)
}

fn read(program: &Program, block: &Block) -> BlockStatements {
    let items = read_items(block, program.operators()).into_iter();
    items.map(|item| Arc::new(program.read_statement(item, block.text()))).collect()
}

/// The blocks that may read differently if these names are declared differently.
fn read_by_declarations_of(program: &Program, names: &[Name]) -> BTreeSet<Label> {
    // A symbol changes how the runs of symbols around it are cut.
    if names.iter().any(Name::is_symbolic) {
        let own = program.statements.blocks.iter().filter(|(_, (file, _))| !program.is_in_module(*file));
        return own.map(|(label, _)| *label).collect();
    }
    blocks_that_mention(program, names)
}

/// The blocks outside the modules that may have one of these words, whatever it stands for there.
pub(super) fn blocks_that_mention(program: &Program, words: &[Name]) -> BTreeSet<Label> {
    let Statements { broken, ignored, .. } = &program.statements;
    if words.is_empty() {
        return BTreeSet::new();
    }
    let exports = words.iter().filter_map(|word| program.modules.imports.get(word)).flatten();
    let names = words.iter().chain(exports.map(|export| &export.name));
    let mentioning = names.flat_map(|name| program.mentions.get(name)).map(|mention| &mention.statement);
    let all = mentioning.chain(broken).chain(ignored);
    all.filter(|id| !program.is_in_module(id.file)).map(|id| id.block).collect()
}
