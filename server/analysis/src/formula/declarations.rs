use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tablog_syntax::{Block, DeclarationKind, Name, Operator, Operators, Span, Word};

use crate::BuiltIn;
use crate::formula::builtins::can_be_replaced;
use crate::formula::linking::Prefix;
use crate::formula::strategy::Strategy;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Category {
    Variable,
    Constant,
    Function,
    Predicate,
    Proposition,
}

impl Category {
    pub fn noun(self) -> &'static str {
        match self {
            Category::Variable => "variable",
            Category::Constant => "constant",
            Category::Function => "function",
            Category::Predicate => "predicate",
            Category::Proposition => "proposition",
        }
    }

    /// How it is usually written after `declare`.
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Category::Variable => "var",
            Category::Constant => "const",
            Category::Function => "func",
            Category::Predicate => "pred",
            Category::Proposition => "proposition",
        }
    }

    pub fn is_formula(self) -> bool {
        matches!(self, Category::Predicate | Category::Proposition)
    }

    pub(crate) fn of_kind(kind: DeclarationKind) -> Option<Category> {
        Some(match kind {
            DeclarationKind::Variable => Category::Variable,
            DeclarationKind::Constant => Category::Constant,
            DeclarationKind::Function => Category::Function,
            DeclarationKind::Predicate => Category::Predicate,
            DeclarationKind::Proposition => Category::Proposition,
            DeclarationKind::Tabled | DeclarationKind::Closed => return None,
        })
    }

    /// The category of a name that every program knows.
    pub fn of_built_in(name: &Name) -> Option<Category> {
        BuiltIn::named(name).map(|built_in| built_in.category)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Declared {
    pub category: Category,
    pub spelling: SmolStr,
    /// Which of the program's declaring blocks holds the declaration, and where in it.
    pub block: usize,
    pub span: Span,
}

/// What the declarations of all the files of a program, or of a module, say.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Declarations {
    pub symbols: FxHashMap<Name, Declared>,
    pub operators: Operators,
    /// Names declared against an earlier declaration or a built-in meaning.
    pub rejected: Vec<(Name, Declared)>,
    /// Names declared with an operator form that they cannot have.
    pub ignored_forms: Vec<Declared>,
    pub closed: FxHashSet<Name>,
    pub strategy: Strategy,
    /// Whether `∈` is declared. It is not among the symbols, as its form is fixed.
    pub has_membership: bool,
    /// Whether all variables are written as in Prolog. `None` if there are none.
    pub capitalises_variables: Option<bool>,
}

pub(crate) fn is_capitalised(spelling: &str) -> bool {
    spelling.starts_with(|c: char| c.is_uppercase() || c == '_')
}

impl Declarations {
    pub fn new<'a>(declaring_blocks: impl Iterator<Item = &'a Block> + Clone) -> Declarations {
        let mut all = Declarations::default();
        all.symbols.reserve(declaring_blocks.clone().flat_map(Block::declarations).map(|line| line.names.len()).sum());
        for (index, block) in declaring_blocks.enumerate() {
            for declaration in block.declarations() {
                all.strategy.add(declaration);
                all.has_membership |= declaration.names.iter().any(|word| word.name.as_str() == "∈");
                if declaration.kind == DeclarationKind::Closed {
                    all.closed.extend(declaration.names.iter().map(|word| word.name.clone()));
                }
                let Some(category) = Category::of_kind(declaration.kind) else { continue };
                for Word { name, span } in &declaration.names {
                    let spelling = span.text(block.text()).into();
                    all.add(name, Declared { category, spelling, block: index, span: *span }, declaration.operator);
                }
            }
        }
        let variables = all.symbols.values().filter(|declared| declared.category == Category::Variable);
        all.capitalises_variables = variables.map(|declared| is_capitalised(&declared.spelling)).reduce(|a, b| a && b);
        all
    }

    fn add(&mut self, name: &Name, declared: Declared, operator: Option<Operator>) {
        let built_in = Category::of_built_in(name).filter(|_| !can_be_replaced(name));
        let known = built_in.or_else(|| self.category(name));
        if known.is_some_and(|known| known != declared.category) {
            return self.rejected.push((name.clone(), declared));
        }
        if built_in.is_none() {
            self.operators.declare(name, operator);
            self.symbols.entry(name.clone()).or_insert_with(|| declared.clone());
        }
        if operator != self.operators.get(name)
            && (operator.is_some() || (built_in.is_some() && !declared.category.is_formula()))
        {
            self.ignored_forms.push(declared);
        }
    }

    pub fn has(&self, name: &Name) -> bool {
        self.symbols.contains_key(name) || (self.has_membership && name.as_str() == "∈")
    }

    /// The declared names that a module's users get. A built-in word stays built in for them.
    pub fn passed_on(&self) -> impl Iterator<Item = (&Name, Category)> {
        let is_public = |name: &Name| !name.as_str().starts_with('_') && Category::of_built_in(name).is_none();
        let all = self.symbols.iter().map(|(name, declared)| (name, declared.category));
        all.filter(move |&(name, category)| category != Category::Variable && is_public(name))
    }

    /// Takes the forms of the modules' names that are not declared here.
    pub fn import_operators(&mut self, operators: Vec<(Name, Option<Operator>)>) {
        for (name, operator) in operators.iter().filter(|(name, _)| !self.symbols.contains_key(name)) {
            self.operators.declare(name, *operator);
        }
    }

    /// Takes what running and printing need of a module's declarations, under its qualified names.
    pub fn add_module(&mut self, module: &Declarations, prefix: &Prefix, defined: &FxHashSet<Name>) {
        let membership = Name::new("∈");
        for name in module.symbols.keys().chain(defined).chain([&membership]) {
            if let Some(operator) = module.operators.get(name) {
                self.operators.declare(&prefix.qualify(name), Some(operator));
            }
        }
        self.closed.extend(module.closed.iter().map(|name| prefix.qualify(name)));
        self.strategy.tabled.extend(module.strategy.tabled.iter().map(|(name, it)| (prefix.qualify(name), *it)));
    }

    pub fn category(&self, name: &Name) -> Option<Category> {
        self.symbols.get(name).map(|declared| declared.category)
    }
}
