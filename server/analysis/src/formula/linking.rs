//! Which module each name of a statement belongs to.
//!
//! In the module `lists`, `length` becomes `lists.length`, which no text can spell. A program that uses the module gets that
//! name in its trees too, unless it has a `length` of its own. So the layers above see one set of names, and no scopes.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::{SmolStr, format_smolstr};
use tablog_syntax::{Name, Span};

use crate::formula::declarations::Declarations;
use crate::formula::fault::Fault;
use crate::formula::primitives::Primitive;
use crate::formula::roles::{Role, names_in_logic};
use crate::{Category, Code, Logic, Statement};

/// What all the names of one module start with. It is a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Prefix(pub SmolStr);

impl Prefix {
    pub fn qualify(&self, name: &Name) -> Name {
        if name.is_quoted() { name.clone() } else { Name::new(&format_smolstr!("{}.{name}", self.0)) }
    }

    pub fn is_of(&self, name: &Name) -> bool {
        parts(name).is_some_and(|(prefix, _)| self.0 == prefix)
    }
}

fn parts(name: &Name) -> Option<(&str, &str)> {
    name.as_str().split_once('.').filter(|_| !name.is_quoted() && !name.is_symbolic())
}

pub(crate) fn is_qualified(name: &Name) -> bool {
    parts(name).is_some()
}

/// A name as it is written, without its module.
pub fn unqualified(name: &Name) -> Name {
    parts(name).map_or_else(|| name.clone(), |(_, written)| Name::new(written))
}

/// A name that a module passes on.
#[derive(Clone, Debug)]
pub(crate) struct Export {
    /// Qualified.
    pub name: Name,
    pub module: SmolStr,
    pub category: Category,
    /// Those that it is defined with.
    pub arities: SmallVec<[usize; 1]>,
}

impl Export {
    pub fn is_constructor(&self) -> bool {
        !self.category.is_formula() && self.arities.is_empty()
    }

    fn fits(&self, arity: usize, is_formula: bool) -> bool {
        let has_arity = match self.category {
            _ if !self.arities.is_empty() => self.arities.contains(&arity),
            Category::Function | Category::Predicate => true,
            Category::Variable | Category::Constant | Category::Proposition => arity == 0,
        };
        has_arity && is_formula == self.category.is_formula()
    }
}

/// What the modules that a text uses pass on under each name, the constructors last.
pub(crate) type Imports = FxHashMap<Name, Vec<Export>>;

/// All that the statements of the program, or of one module, are read by.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub declarations: &'a Declarations,
    pub imports: &'a Imports,
    /// At least those of the imported names that its own assertions define.
    pub defined: &'a FxHashSet<Name>,
    /// `None` for the program.
    pub prefix: Option<&'a Prefix>,
    pub has_primitives: bool,
}

impl<'a> Scope<'a> {
    /// Empty if the name is hidden.
    pub fn exports_of(&self, name: &Name) -> &'a [Export] {
        let is_visible = |_: &&Vec<Export>| !self.declarations.has(name) && !self.defined.contains(name);
        self.imports.get(name).filter(is_visible).map_or(&[], Vec::as_slice)
    }

    /// With another arity, or in the other kind of place, a name is the scope's own.
    pub fn import(&self, name: &Name, arity: usize, is_formula: bool) -> Option<&'a Export> {
        self.exports_of(name).iter().find(|export| export.fits(arity, is_formula))
    }

    pub fn own(&self, name: &Name) -> Name {
        self.prefix.map_or_else(|| name.clone(), |prefix| prefix.qualify(name))
    }

    pub fn primitive(&self, name: &Name) -> Option<Name> {
        self.has_primitives.then(|| Primitive::in_library(name)).flatten()
    }

    /// The name from outside that a use stands for. The error is a message.
    fn outside(&self, name: &Name, arity: usize, is_formula: bool) -> Result<Option<Name>, String> {
        let Some(export) = self.import(name, arity, is_formula) else {
            return Ok(self.primitive(name).filter(|_| !is_formula));
        };
        match self.exports_of(name) {
            [first, second, ..] if !second.is_constructor() => Err(format!(
                "the modules `{}` and `{}` both define `{name}`; rename it in one of them, or use only one",
                first.module, second.module
            )),
            _ => Ok(Some(export.name.clone())),
        }
    }

    fn link(&self, logic: &mut Logic) -> Result<(), Fault> {
        let ambiguous = |span: Span| move |message| Fault::new(Code::AmbiguousName, span, message);
        let mut from_outside = FxHashSet::default();
        for node in logic.tree.nodes() {
            let (kind, arity) = (logic.tree.kind(node), logic.tree.children(node).len());
            let Some(name) = kind.name() else { continue };
            let outside = match logic.is_head(node) {
                true => None,
                false => self.outside(name, arity, kind.is_formula()).map_err(ambiguous(logic.tree.span(node)))?,
            };
            from_outside.extend(outside.is_some().then_some(node));
            logic.tree.set_name(node, outside.unwrap_or_else(|| self.own(name)));
        }
        let whole = logic.tree.span(logic.tree.root());
        for (_, sort) in &mut logic.sorts {
            *sort = self.outside(sort, 1, true).map_err(ambiguous(whole))?.unwrap_or_else(|| self.own(sort));
        }
        let mut undeclared = std::mem::take(&mut logic.undeclared).into_vec();
        undeclared.retain(|used| !from_outside.contains(&used.node));
        undeclared.iter_mut().for_each(|used| used.name = self.own(&used.name));
        logic.undeclared = undeclared.into();
        Ok(())
    }
}

impl Statement {
    /// With the names that its words stand for in `scope`.
    pub(crate) fn linked(mut self, text: &str, scope: Scope) -> Statement {
        let is_imported = |(name, _): &(Name, Role)| scope.imports.contains_key(name);
        if scope.prefix.is_none() && !scope.has_primitives && !self.names.iter().any(is_imported) {
            return self;
        }
        if let Ok(logic) = &mut self.logic {
            match scope.link(logic) {
                Ok(()) => self.names = names_in_logic(self.kind, logic, text),
                Err(fault) => {
                    self.logic = Err(Box::new(fault));
                    // What it hides must not depend on what is hidden.
                    let only_hiding = |role: Role| Role { is_defined: role.is_defined, ..Role::default() };
                    self.names.iter_mut().for_each(|(_, role)| *role = only_hiding(*role));
                }
            }
        }
        if let Some(prefix) = scope.prefix {
            let plain = self.names.iter_mut().map(|(name, _)| name).filter(|name| !is_qualified(name));
            plain.for_each(|name| *name = prefix.qualify(name));
            if let Err(fault) = &mut self.logic {
                fault.declared = fault.declared.as_ref().map(|name| prefix.qualify(name));
            }
        }
        self
    }
}
