//! The analysis of each block, and its reuse from one version of a program to the next.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tablog_syntax::{Block, ItemKind, Name, Placed, read_items};

use crate::declarations::Declarations;
use crate::{Kind, Statement};

#[derive(Debug, PartialEq)]
pub(crate) struct CheckedBlock {
    pub statements: Box<[Arc<Statement>]>,
    /// Whether it has no diagnostic of its own and no undeclared name, so that passes over the whole program can skip it.
    pub is_quiet: bool,
    pub has_goal: bool,
    mentions: NameFilter,
}

/// A Bloom filter of names: it may hold more than was put in, never less.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct NameFilter(u128);

impl NameFilter {
    const EVERYTHING: NameFilter = NameFilter(u128::MAX);

    fn of(name: &Name) -> NameFilter {
        let hash = FxBuildHasher.hash_one(name);
        NameFilter(1 << (hash % 128) | 1 << (hash >> 57))
    }

    fn may_hold(self, name: NameFilter) -> bool {
        self.0 & name.0 == name.0
    }
}

impl CheckedBlock {
    fn new(block: &Block, declarations: &Declarations) -> CheckedBlock {
        let items = read_items(block, &declarations.operators).into_iter();
        let statements: Box<[_]> =
            items.map(|item| Arc::new(Statement::new(item, block.text(), declarations))).collect();
        let is_quiet = statements.iter().all(|statement| {
            statement.warnings.is_empty() && statement.logic().is_some_and(|logic| logic.undeclared.is_empty())
        });
        let mentions = NameFilter(statements.iter().fold(0, |all, statement| all | mentions(statement).0));
        let has_goal = statements.iter().any(|statement| statement.kind == ItemKind::Goal);
        CheckedBlock { statements, is_quiet, has_goal, mentions }
    }
}

/// The names whose declarations decide how a statement is read.
fn mentions(statement: &Statement) -> NameFilter {
    let Some(logic) = statement.logic() else { return NameFilter::EVERYTHING };
    let tree = &logic.tree;
    let symbols = tree.nodes().filter_map(|node| match tree.kind(node) {
        Kind::Arithmetic(operation) => Some(NameFilter::of(&Name::new(operation.spelling()))),
        Kind::Test(test) => Some(NameFilter::of(&Name::new(test.spelling()))),
        kind => kind.name().map(NameFilter::of),
    });
    let variables = tree.variables().iter().map(|variable| NameFilter::of(&Name::new(variable)));
    NameFilter(symbols.chain(variables).fold(0, |all, one| all | one.0))
}

/// The names whose declarations changed between two versions.
pub(crate) struct Changes {
    names: Vec<NameFilter>,
    affects_all: bool,
}

impl Changes {
    pub fn between(old: &Arc<Declarations>, new: &Arc<Declarations>) -> Changes {
        const MOST_WORTH_FILTERING: usize = 64;
        let names: Vec<&Name> = if Arc::ptr_eq(old, new) { Vec::new() } else { old.differences(new).collect() };
        // A symbol changes how the runs of symbols around it are cut.
        let affects_all = names.len() > MOST_WORTH_FILTERING || names.iter().any(|name| name.is_symbolic());
        Changes { names: names.into_iter().map(NameFilter::of).collect(), affects_all }
    }

    fn affect(&self, block: &CheckedBlock) -> bool {
        self.affects_all || self.names.iter().any(|&name| block.mentions.may_hold(name))
    }
}

/// An earlier version of a file.
pub(crate) struct Earlier<'a> {
    pub blocks: &'a [Placed],
    pub checked: &'a [Arc<CheckedBlock>],
    pub changes: &'a Changes,
}

pub(crate) fn check(
    blocks: &[Placed],
    declarations: &Declarations,
    earlier: Option<Earlier>,
) -> Vec<Arc<CheckedBlock>> {
    let fresh = |placed: &Placed| Arc::new(CheckedBlock::new(&placed.block, declarations));
    let Some(earlier) = earlier else { return blocks.iter().map(fresh).collect() };

    // Most blocks are where they were, counted from the start or from the end.
    let old = earlier.blocks;
    let is_same = |(a, b): &(&Placed, &Placed)| Arc::ptr_eq(&a.block, &b.block);
    let prefix = old.iter().zip(blocks).take_while(is_same).count();
    let suffix = old[prefix..].iter().rev().zip(blocks[prefix..].iter().rev()).take_while(is_same).count();
    let moved: FxHashMap<*const Block, usize> =
        (prefix..old.len() - suffix).map(|index| (Arc::as_ptr(&old[index].block), index)).collect();

    let reuse = |(index, placed): (usize, &Placed)| {
        let old_index = match blocks.len() - index {
            _ if index < prefix => Some(index),
            from_end if from_end <= suffix => Some(old.len() - from_end),
            _ => moved.get(&Arc::as_ptr(&placed.block)).copied(),
        };
        let checked = old_index.map(|index| &earlier.checked[index]);
        checked.filter(|checked| !earlier.changes.affect(checked)).cloned().unwrap_or_else(|| fresh(placed))
    };
    blocks.iter().enumerate().map(reuse).collect()
}
