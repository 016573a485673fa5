//! `undeclared-symbol`: the first use of a name that no declaration gives a category.

use tablog_syntax::Name;

use crate::inferred::InferredSymbol;
use crate::{Category, Code, Diagnostic, Program, Severity};

pub(crate) fn report(symbol: &InferredSymbol, near: Option<&str>) -> Diagnostic {
    let InferredSymbol { spelling, category, .. } = symbol;
    let declaration = format!("`declare {} {spelling}`", category.keyword());
    let advice = match near {
        Some(near) => format!("write `{near}` if you meant that, or add {declaration}"),
        None => format!("add {declaration}"),
    };
    let message = format!("`{spelling}` is not declared, and is taken for a {}; {advice}", category.noun());
    let diagnostic = Diagnostic::new(Code::UndeclaredSymbol, symbol.first_use, message);
    if *category == Category::Constant { Diagnostic { severity: Severity::Hint, ..diagnostic } } else { diagnostic }
}

/// Finds the declared name that an undeclared one is a slip for.
pub(crate) struct NearNames<'a> {
    program: &'a Program,
    comparisons_left: usize,
}

impl<'a> NearNames<'a> {
    /// Thousands of undeclared names against thousands of declared ones must not slow down typing.
    const MOST_COMPARISONS: usize = 20_000;
    const LENGTHS: std::ops::RangeInclusive<usize> = 3..=64;

    pub fn new(program: &'a Program) -> NearNames<'a> {
        NearNames { program, comparisons_left: Self::MOST_COMPARISONS }
    }

    pub fn find(&mut self, name: &Name, symbol: &InferredSymbol) -> Option<&'a str> {
        let declared = &self.program.declarations.symbols;
        let length = name.as_str().len();
        if !Self::LENGTHS.contains(&length) {
            return None;
        }
        self.comparisons_left = self.comparisons_left.checked_sub(declared.len())?;
        let slips_allowed = if length < 8 { 1 } else { 2 };
        let fits = |category: Category| {
            category == symbol.category || (category, symbol.category) == (Category::Variable, Category::Constant)
        };
        (declared.iter())
            .filter(|(other, declared)| {
                fits(declared.category) && other.as_str().len().abs_diff(length) <= slips_allowed
            })
            .map(|(other, declared)| (strsim::osa_distance(name.as_str(), other.as_str()), &*declared.spelling))
            .filter(|&(distance, spelling)| distance <= slips_allowed && Self::LENGTHS.contains(&spelling.len()))
            .min()
            .map(|(_, spelling)| spelling)
    }
}
