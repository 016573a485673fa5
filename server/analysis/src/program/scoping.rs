//! What a word of the program stands for, where that depends on its other statements: a definition hides a module's name, and
//! makes a goal such as `f(1)` a term.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use tablog_syntax::{Item, Name, Operators};

use crate::formula::linking::{Scope, is_qualified, unqualified};
use crate::program::layout::Label;
use crate::{Category, FileId, Program, Statement};

impl Program {
    pub(crate) fn scope(&self, file: FileId) -> Scope<'_> {
        let own = || Scope {
            declarations: &self.declarations,
            imports: &self.modules.imports,
            defined: &self.hidden,
            prefix: None,
            has_primitives: self.modules.plan.has_primitives,
        };
        self.modules.of_file(file).map_or_else(own, |index| self.modules.scope(index))
    }

    /// Reads an item of the program itself.
    pub(crate) fn read_statement(&self, item: Item, text: &str) -> Statement {
        let (scope, mut asked) = (self.scope(FileId::ROOT), Vec::new());
        let mut is_term = |name: &Name, arity: usize| {
            if scope.import(name, arity, true).is_some() {
                return false;
            }
            scope.import(name, arity, false).is_some() || scope.primitive(name).is_some() || {
                let is_term = self.is_term_in_assertions(name);
                asked.push((name.clone(), is_term));
                is_term
            }
        };
        let mut statement = Statement::new(item, text, &self.declarations, &mut is_term).linked(text, scope);
        for (name, is_term) in asked {
            let roles = statement.names.iter_mut().filter(|(other, _)| *other == name);
            roles.for_each(|(_, role)| role.makes_goal_a_term = Some(is_term));
        }
        if let Err(fault) = &mut statement.logic {
            self.point_to_library(fault, text);
        }
        statement
    }

    /// For an undeclared name.
    fn is_term_in_assertions(&self, name: &Name) -> bool {
        let mut usages = self.mentions.get(name).iter().filter_map(|mention| mention.role.undeclared);
        usages.find(|usage| usage.evidence.is_in_assertion).is_some_and(|usage| !usage.category.is_formula())
    }

    /// Brings `hidden` up to date for these names, and returns those that have come or gone.
    pub(super) fn follow_hiding(&mut self, names: &[Name]) -> Vec<Name> {
        let is_defined = |name: &Name| self.mentions.get(name).iter().any(|mention| mention.role.is_defined);
        let imported = names.iter().filter(|&name| self.modules.imports.contains_key(name));
        let toggled: Vec<Name> =
            imported.filter(|&name| is_defined(name) != self.hidden.contains(name)).cloned().collect();
        self.hidden = &self.hidden ^ &toggled.iter().cloned().collect();
        toggled
    }

    /// The blocks of the goals that were read as a formula and are a term, or the reverse.
    pub(super) fn misread_goals(&self) -> BTreeSet<Label> {
        let mut known: FxHashMap<&Name, bool> = FxHashMap::default();
        let goals = self.statements.goals.iter().filter(|&&id| {
            let mut asked =
                self.statement(id).names.iter().filter_map(|(it, role)| Some((it, role.makes_goal_a_term?)));
            asked.any(|(name, was)| was != *known.entry(name).or_insert_with(|| self.is_term_in_assertions(name)))
        });
        goals.map(|id| id.block).collect()
    }

    /// The name of a used module that a word of the program stands for, unless the program has its own.
    pub fn imported(&self, word: &Name) -> Option<&Name> {
        self.scope(FileId::ROOT).exports_of(word).first().map(|export| &export.name)
    }

    /// The name that a word of the program has in its trees, as far as that can be told without its arguments.
    pub fn resolved<'a>(&'a self, word: &'a Name) -> &'a Name {
        self.imported(word).unwrap_or(word)
    }

    /// The same for a word of any file.
    pub fn resolved_in(&self, file: FileId, word: &Name) -> Name {
        let scope = self.scope(file);
        scope.exports_of(word).first().map_or_else(|| scope.own(word), |export| export.name.clone())
    }

    /// The name that a word has if the file's program or module has it as its own.
    pub fn own_name(&self, file: FileId, word: &Name) -> Name {
        self.scope(file).own(word)
    }

    /// Those that a file is read by.
    pub fn operators_in(&self, file: FileId) -> &Operators {
        &self.scope(file).declarations.operators
    }

    /// Whether the file is a module, or is read by one.
    pub fn is_in_module(&self, file: FileId) -> bool {
        self.modules.of_file(file).is_some()
    }

    /// Whether the file is in a module that the program itself uses.
    pub(crate) fn is_used_by_program(&self, file: FileId) -> bool {
        self.modules.of_file(file).is_some_and(|index| self.modules.plan.uses.contains(&index))
    }

    /// Whether the file is a module of the library.
    pub fn is_library(&self, file: FileId) -> bool {
        self.modules.of_file(file).is_some_and(|index| self.modules.plan.modules[index].is_library)
    }

    /// The name and the file of the module that a name belongs to.
    pub fn module_of(&self, name: &Name) -> Option<(&str, FileId)> {
        self.modules.of_name(name).map(|index| (&*self.modules.all[index].name, self.modules.plan.modules[index].file))
    }

    /// Whether this is `∈`, and its program or module neither declares nor defines that.
    pub fn is_built_in_membership(&self, name: &Name) -> bool {
        let declarations =
            || self.modules.of_name(name).map_or(&*self.declarations, |it| &self.modules.all[it].declarations);
        name.as_str().ends_with('∈')
            && unqualified(name).as_str() == "∈"
            && self.arities(name).is_empty()
            && !declarations().has_membership
    }

    /// Constructors are the same everywhere, so a module may spell one that the program does not have. Nothing spells a module's `∈`.
    pub(super) fn spelling_in_modules(&self, name: &Name) -> Option<&str> {
        if is_qualified(name) {
            return name.as_str().ends_with(".∈").then_some("∈");
        }
        let mut names = self.modules.all.iter().map(|module| module.prefix.qualify(name));
        let is_term = |name: &Name| matches!(self.category(name), Some(Category::Constant | Category::Function));
        self.own_spelling(&names.find(is_term)?)
    }
}
