use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tablog_syntax::Name;

use crate::cell::ID_LIMIT;

/// The numbers that one run gives to names.
#[derive(Clone)]
pub(crate) struct Symbols {
    names: Vec<Name>,
    ids: FxHashMap<Name, u32>,
    variable_names: Vec<SmolStr>,
    variable_ids: FxHashMap<SmolStr, u32>,
    /// Of the constants that the run has made from text.
    made_bytes: usize,
}

impl Symbols {
    /// The name of a variable that stands in no assertion.
    pub const ANONYMOUS: u32 = 0;
    /// The constructor of arrays, which has a field for each element.
    pub const ARRAY: u32 = 3;

    pub fn new() -> Symbols {
        let mut symbols = Symbols {
            names: Vec::new(),
            ids: FxHashMap::default(),
            variable_names: Vec::new(),
            variable_ids: FxHashMap::default(),
            made_bytes: 0,
        };
        // The first three are constants of `Cell`. No text reads as a name with a space.
        for name in ["[]", " endless", "undefined", " array"] {
            symbols.id(&Name::new(name));
        }
        symbols.variable_id(&"_".into());
        symbols
    }

    pub fn id(&mut self, name: &Name) -> u32 {
        *self.ids.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            self.names.len() as u32 - 1
        })
    }

    /// For a constant that is computed. `None` if there are too many.
    pub fn make(&mut self, name: &Name) -> Option<u32> {
        const BYTES_PER_NAME: usize = 96;
        let count = self.names.len();
        let id = (count < ID_LIMIT as usize / 2).then(|| self.id(name))?;
        self.made_bytes += (self.names.len() - count) * (BYTES_PER_NAME + name.as_str().len());
        Some(id)
    }

    pub fn made_bytes(&self) -> usize {
        self.made_bytes
    }

    pub fn name(&self, id: u32) -> &Name {
        &self.names[id as usize]
    }

    /// The id that all variables of this name start with.
    pub fn variable_id(&mut self, name: &SmolStr) -> u32 {
        if let Some(&id) = self.variable_ids.get(name) {
            return id;
        }
        let id = self.unique_variable_id(name.clone());
        self.variable_ids.insert(name.clone(), id);
        id
    }

    /// An id for one variable alone.
    pub fn unique_variable_id(&mut self, name: SmolStr) -> u32 {
        if self.variable_names.len() == ID_LIMIT as usize {
            return Symbols::ANONYMOUS;
        }
        self.variable_names.push(name);
        self.variable_names.len() as u32 - 1
    }

    pub fn is_unique_variable(&self, id: u32) -> bool {
        self.variable_ids.get(self.variable_name(id)) != Some(&id)
    }

    pub fn variable_name(&self, id: u32) -> &SmolStr {
        &self.variable_names[id as usize]
    }
}
