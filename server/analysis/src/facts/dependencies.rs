//! The part of a program that a goal can reach.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use tablog_syntax::{ItemKind, Name, probable_heads};

use crate::formula::linking::{is_qualified, unqualified};
use crate::program::index::SharedMap;
use crate::program::memo::{Changes, Derived};
use crate::{Category, Goal, Logic, Program, StatementId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependencies {
    /// Equal for two versions of a goal and its program whose runs must give the same result.
    pub fingerprint: u64,
    /// The assertions with errors that seem meant to define something that the goal reaches.
    pub broken: Vec<StatementId>,
}

type Procedure = (Name, usize);

/// For each name, the broken assertions that seem meant to define it, with the arity if that can be told.
pub(crate) type BrokenHeads = FxHashMap<Name, Vec<(Option<usize>, StatementId)>>;

impl Derived for Arc<BrokenHeads> {
    fn derive(program: &Program, _: Option<(&Self, &Changes)>) -> Self {
        Arc::new(program.find_broken_heads())
    }
}

/// Kept for each procedure, as many goals and many versions may reach a long one.
#[derive(Debug, Default)]
pub(crate) struct Summaries(Mutex<SummariesByName>);

type SummariesByName = SharedMap<Name, Vec<(usize, Arc<Summary>)>>;

impl Summaries {
    pub fn without<'a>(&self, names: impl Iterator<Item = &'a Name>) -> Summaries {
        let mut kept = self.lock().clone();
        if !kept.is_empty() {
            names.for_each(|name| _ = kept.remove(name));
        }
        Summaries(Mutex::new(kept))
    }

    /// It is not locked while a summary is made, as the next version's diagnostics would have to wait.
    fn get_or_make(&self, (name, arity): &Procedure, make: impl FnOnce() -> Arc<Summary>) -> Arc<Summary> {
        if let Some((_, known)) = self.lock().get(name).into_iter().flatten().find(|entry| entry.0 == *arity) {
            return known.clone();
        }
        let summary = make();
        self.lock().entry(name.clone()).or_default().push((*arity, summary.clone()));
        summary
    }

    fn lock(&self) -> MutexGuard<'_, SummariesByName> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Debug, Default)]
struct Summary {
    hash: u64,
    /// The defined functions and predicates that it uses.
    uses: Vec<Procedure>,
    /// Those that it uses and that have broken definitions.
    broken: Vec<Procedure>,
    /// The modules' constructors that it has. The program decides how they are printed, and an edit of that keeps the summary.
    constructors: Vec<Name>,
}

impl Program {
    pub fn dependencies(&self, goal: &Goal) -> Dependencies {
        let mut summarizer = Summarizer::new(self);
        if let Some(logic) = goal.tree().and(goal.statement().logic()) {
            summarizer.add(logic, |name| goal.spelling(self, name));
        }
        self.dependencies_from(summarizer.finish())
    }

    /// Whether a goal that is not written down reaches an assertion with an error.
    pub fn reaches_an_error(&self, goal: &crate::core::Statement) -> bool {
        let mut summarizer = Summarizer::new(self);
        goal.tree.symbols().for_each(|(name, arity)| summarizer.add_use(name, arity, &Name::as_str));
        !self.dependencies_from(summarizer.finish()).broken.is_empty()
    }

    fn dependencies_from(&self, goal: Summary) -> Dependencies {
        let mut todo = vec![Arc::new(goal)];
        let (mut hasher, mut seen, mut broken) = (DefaultHasher::new(), FxHashSet::default(), Vec::new());
        while let Some(summary) = todo.pop() {
            summary.hash.hash(&mut hasher);
            summary.constructors.iter().for_each(|it| (self.spelling(it), self.operators().get(it)).hash(&mut hasher));
            broken.extend(summary.broken.iter().flat_map(|(name, arity)| self.broken_definitions(name, *arity)));
            todo.extend(summary.uses.iter().filter(|&used| seen.insert(used.clone())).map(|used| self.summary(used)));
        }
        broken.sort_unstable();
        broken.dedup();
        Dependencies { fingerprint: hasher.finish(), broken }
    }

    fn summary(&self, procedure: &Procedure) -> Arc<Summary> {
        let summarize = || {
            let mut summarizer = Summarizer::new(self);
            let mut previous = None;
            for clause in self.clauses(&procedure.0, procedure.1) {
                let is_new = previous.replace(clause.assertion) != Some(clause.assertion);
                (is_new, clause.definition.head).hash(&mut summarizer.hasher);
                if let Some(logic) = is_new.then(|| self.statement(clause.assertion).logic()).flatten() {
                    summarizer.add(logic, |name| self.spelling(name).unwrap_or_default());
                }
            }
            Arc::new(summarizer.finish())
        };
        self.facts().summaries.get_or_make(procedure, summarize)
    }

    /// The assertions with errors that seem meant to define this.
    pub(crate) fn broken_definitions(&self, name: &Name, arity: usize) -> impl Iterator<Item = StatementId> {
        let all = self.broken_heads().get(name).into_iter().flatten();
        all.filter(move |(meant, _)| meant.is_none_or(|meant| meant == arity)).map(|&(_, id)| id)
    }

    pub(crate) fn broken_heads(&self) -> &Arc<BrokenHeads> {
        self.derived()
    }

    fn find_broken_heads(&self) -> BrokenHeads {
        let mut heads = BrokenHeads::default();
        for &id in self.statements.broken.iter().chain(&self.clashes.statements) {
            let (statement, scope) = (self.statement(id), self.scope(id.file));
            let can_be_head = |name: &Name| match self.category(&scope.own(name)) {
                None if name.as_str() != "∈" => Category::of_built_in(name).is_none(),
                category => category != Some(Category::Variable),
            };
            if statement.kind == ItemKind::Assertion {
                for (name, arity) in
                    probable_heads(self.block(id).text(), statement.body, self.operators_in(id.file), can_be_head)
                {
                    // Until it is mended, it does not hide the module's name that it is meant to.
                    let imported = scope.exports_of(&name).iter().map(|export| export.name.clone());
                    // Nor does a module pass it on, so the program takes the word for its own.
                    let is_missed = self.is_used_by_program(id.file) && self.arities(&name).is_empty();
                    for name in imported.chain([scope.own(&name)]).chain(is_missed.then(|| name.clone())) {
                        heads.entry(name).or_default().push((arity, id));
                    }
                }
            }
        }
        heads
    }
}

struct Summarizer<'a> {
    program: &'a Program,
    hasher: DefaultHasher,
    seen: FxHashSet<(&'a Name, usize)>,
    summary: Summary,
}

impl<'a> Summarizer<'a> {
    fn new(program: &'a Program) -> Summarizer<'a> {
        Summarizer { program, hasher: DefaultHasher::new(), seen: FxHashSet::default(), summary: Summary::default() }
    }

    fn add(&mut self, logic: &'a Logic, spelling: impl Fn(&'a Name) -> &'a str) {
        let tree = &logic.tree;
        tree.variables().hash(&mut self.hasher);
        for node in tree.nodes() {
            let arity = tree.children(node).len();
            (tree.kind(node), arity).hash(&mut self.hasher);
            tree.kind(node).name().into_iter().for_each(|name| self.add_use(name, arity, &spelling));
        }
        logic.sorts.hash(&mut self.hasher);
        logic.sorts.iter().for_each(|(_, sort)| self.add_use(sort, 1, &spelling));
    }

    fn add_use(&mut self, name: &'a Name, arity: usize, spelling: &impl Fn(&'a Name) -> &'a str) {
        if !self.seen.insert((name, arity)) {
            return;
        }
        let program = self.program;
        let is_defined = !program.clauses(name, arity).is_empty();
        (spelling(name), program.operators().get(name), is_defined).hash(&mut self.hasher);
        (program.tabling(name), program.is_closed(name)).hash(&mut self.hasher);
        program.is_built_in_membership(name).hash(&mut self.hasher);
        self.summary.constructors.extend((!is_defined && is_qualified(name)).then(|| unqualified(name)));
        self.summary.uses.extend(is_defined.then(|| (name.clone(), arity)));
        self.summary.broken.extend(program.broken_definitions(name, arity).next().map(|_| (name.clone(), arity)));
    }

    fn finish(self) -> Summary {
        Summary { hash: self.hasher.finish(), ..self.summary }
    }
}
