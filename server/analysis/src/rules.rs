//! The diagnostics. Each has one file, with its check, message, fixes and documentation.
//!
//! The layers below find the errors, as they cannot go on past them. Only the documentation and the fixes of those are here.

mod ambiguous_grouping;
mod ambiguous_name;
mod arithmetic_pattern;
mod category_clash;
mod circular_equation;
mod equivalence_variable;
mod found;
mod free_under_negation;
mod in_library;
pub(crate) mod inconsistent;
mod left_recursion;
mod ligature;
mod likely_alternative;
mod likely_constant;
mod likely_if_then;
mod likely_variable;
mod lone_goal;
mod misread;
mod near_names;
mod no_range;
mod non_defining;
mod not_a_number;
mod overlapping_equations;
mod polarity_gap;
mod quantifier;
mod query;
mod suspects;
mod syntax;
mod too_large;
mod unbound_result;
mod undeclared_symbol;
mod undefined_predicate;
mod unreachable_equation;
mod unreadable;
mod unsupported;
mod unused;
pub(crate) mod wrong_answer;

use tablog_syntax::{Name, lines};

use self::found::Found;
use self::near_names::nearest;
use crate::facts::abilities::Abilities;
use crate::formula::fault::Fault;
use crate::{Code, Diagnostic, FileId, Fix, Logic, Program, Severity, Statement, StatementId};

pub(crate) struct Rule {
    name: &'static str,
    severity: Severity,
    check: Check,
    pub fixes: fn(&Program, &Diagnostic) -> Vec<Fix>,
    /// The sure one among `fixes`, without the time that the guesses take.
    pub sure_fix: fn(&Program, &Diagnostic) -> Option<Fix>,
    /// Markdown, which starts with a one-line summary. Its first `tablog` block has this diagnostic, and its last has none.
    documentation: &'static str,
}

enum Check {
    /// It is an error, or another crate or rule finds it.
    Elsewhere,
    /// It depends on one statement alone, and is asked once for each.
    Statement(fn(&Statement, &Logic, &str, &mut Vec<Fault>)),
    /// It depends on one statement, and on the declarations, arities and abilities of what that calls. `is_suspect` is
    /// asked again only when these change, and `report` goes through [`Program::suspect_statements`].
    Calls { is_suspect: fn(&Program, &Abilities, &Logic) -> bool, report: fn(&Program, &mut Found) },
    /// The same for one name. It depends on the name's declaration and mentions, and on which names in its heads have
    /// definitions. `report` goes through [`Program::suspect_names`].
    Names { is_suspect: fn(&Program, &Name) -> bool, report: fn(&Program, &mut Found) },
    /// It may depend on anything, and so runs after every edit.
    Program(fn(&Program, &mut Found)),
}

fn no_fixes(_: &Program, _: &Diagnostic) -> Vec<Fix> {
    Vec::new()
}

fn no_sure_fix(_: &Program, _: &Diagnostic) -> Option<Fix> {
    None
}

impl Code {
    pub const ALL: [Code; 30] = [
        Code::Syntax,
        Code::Quantifier,
        Code::NonDefining,
        Code::CategoryClash,
        Code::AmbiguousName,
        Code::Unreadable,
        Code::TooLarge,
        Code::UndeclaredSymbol,
        Code::LikelyVariable,
        Code::LikelyConstant,
        Code::LikelyAlternative,
        Code::LikelyIfThen,
        Code::ArithmeticPattern,
        Code::NotANumber,
        Code::UndefinedPredicate,
        Code::PolarityGap,
        Code::NoRange,
        Code::FreeUnderNegation,
        Code::EquivalenceVariable,
        Code::UnboundResult,
        Code::UnreachableEquation,
        Code::OverlappingEquations,
        Code::CircularEquation,
        Code::AmbiguousGrouping,
        Code::LeftRecursion,
        Code::Inconsistent,
        Code::Ligature,
        Code::WrongAnswer,
        Code::Unused,
        Code::Unsupported,
    ];

    pub(crate) fn rule(self) -> &'static Rule {
        match self {
            Code::Syntax => &syntax::RULE,
            Code::Quantifier => &quantifier::RULE,
            Code::NonDefining => &non_defining::RULE,
            Code::CategoryClash => &category_clash::RULE,
            Code::AmbiguousName => &ambiguous_name::RULE,
            Code::Unreadable => &unreadable::RULE,
            Code::TooLarge => &too_large::RULE,
            Code::UndeclaredSymbol => &undeclared_symbol::RULE,
            Code::LikelyVariable => &likely_variable::RULE,
            Code::LikelyAlternative => &likely_alternative::RULE,
            Code::UndefinedPredicate => &undefined_predicate::RULE,
            Code::PolarityGap => &polarity_gap::RULE,
            Code::EquivalenceVariable => &equivalence_variable::RULE,
            Code::UnboundResult => &unbound_result::RULE,
            Code::UnreachableEquation => &unreachable_equation::RULE,
            Code::OverlappingEquations => &overlapping_equations::RULE,
            Code::AmbiguousGrouping => &ambiguous_grouping::RULE,
            Code::LeftRecursion => &left_recursion::RULE,
            Code::Inconsistent => &inconsistent::RULE,
            Code::Ligature => &ligature::RULE,
            Code::WrongAnswer => &wrong_answer::RULE,
            Code::Unused => &unused::RULE,
            Code::Unsupported => &unsupported::RULE,
            Code::ArithmeticPattern => &arithmetic_pattern::RULE,
            Code::NotANumber => &not_a_number::RULE,
            Code::LikelyConstant => &likely_constant::RULE,
            Code::CircularEquation => &circular_equation::RULE,
            Code::LikelyIfThen => &likely_if_then::RULE,
            Code::NoRange => &no_range::RULE,
            Code::FreeUnderNegation => &free_under_negation::RULE,
        }
    }

    pub fn as_str(self) -> &'static str {
        self.rule().name
    }

    pub fn named(name: &str) -> Option<Code> {
        Code::ALL.into_iter().find(|code| code.as_str().eq_ignore_ascii_case(name))
    }

    /// The level that it has unless a setting changes it.
    pub fn severity(self) -> Severity {
        self.rule().severity
    }

    pub fn documentation(self) -> &'static str {
        self.rule().documentation
    }

    pub fn summary(self) -> &'static str {
        self.documentation().lines().next().unwrap_or_default()
    }
}

/// The text of `docs/diagnostics.md`.
pub fn reference_page() -> String {
    let mut page = include_str!("rules/introduction.md").to_owned();
    for code in Code::ALL {
        page += &format!("| [`{0}`](#{0}) | {1} | {2} |\n", code.as_str(), code.severity().as_str(), code.summary());
    }
    for code in Code::ALL {
        page += &format!("\n## {}\n\n{}", code.as_str(), code.documentation());
    }
    page
}

fn check_statement(program: &Program, id: StatementId) -> Vec<Fault> {
    let (statement, text, mut faults) = (program.statement(id), program.block(id).text(), Vec::new());
    let Some(logic) = program.logic(id) else { return faults };
    for code in Code::ALL {
        if let Check::Statement(check) = &code.rule().check {
            check(statement, logic, text, &mut faults);
        }
    }
    // Other advice would be about a formula with a part left out.
    if faults.iter().any(|fault| fault.code == Code::LikelyAlternative) {
        faults.retain(|fault| fault.code == Code::LikelyAlternative);
    }
    faults
}

/// Whether `free-under-negation` has better advice for the same variable. A check of one statement cannot know.
fn is_superseded(program: &Program, id: StatementId, fault: &Fault) -> bool {
    let is_reported = |(logic, node)| free_under_negation::reported_variables(program, logic).contains(&node);
    matches!(fault.code, Code::EquivalenceVariable | Code::UnboundResult)
        && program.is_suspect_statement(Code::FreeUnderNegation, id)
        && program.logic(id).zip(fault.node).is_some_and(is_reported)
}

/// Whether a `; allow CODE` comment stands above the diagnostic's item. An error cannot be allowed.
pub(crate) fn is_allowed(program: &Program, diagnostic: &Diagnostic) -> bool {
    /// One line may have thousands of diagnostics.
    const LONGEST_COMMENT: usize = 200;
    let source = &program.file(diagnostic.location.file).source;
    let offset = diagnostic.location.span.start as usize;
    let Some(placed) = source.blocks().get(source.block_at(offset)).filter(|_| diagnostic.severity != Severity::Error)
    else {
        return false;
    };
    let text = placed.block.text();
    let comments = &text[..(offset - placed.start as usize).min(text.len())];
    let mut rest = comments.trim_start();
    std::iter::from_fn(|| {
        let is_comment = rest.starts_with(';') && !rest.starts_with(";?");
        let (_, line) = is_comment.then(|| lines(rest).next()).flatten()?;
        rest = rest[line.len()..].trim_start();
        Some(line)
    })
    .filter(|line| line.len() <= LONGEST_COMMENT)
    .any(|line| {
        let mut words =
            line.trim_start_matches(';').split([' ', '\t', ',', ':', '\r', '\n']).filter(|word| !word.is_empty());
        words.next().is_some_and(|word| word.eq_ignore_ascii_case("allow"))
            && words.map_while(Code::named).any(|code| code == diagnostic.code)
    })
}

impl Program {
    /// Every diagnostic of every file, in the order of the text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.first_diagnostics(usize::MAX)
    }

    /// The same, but it may leave out any that come after `most` others of the same file, code and severity.
    pub fn first_diagnostics(&self, most: usize) -> Vec<Diagnostic> {
        let mut found = Found::new(self, most);
        for (id, fault) in self.statement_warnings() {
            if !found.has_enough(id.file, fault.code, fault.code.severity()) && !is_superseded(self, id, fault) {
                found.push(self.report(id, fault, fault.code.severity()));
            }
        }
        for code in Code::ALL {
            match code.rule().check {
                Check::Calls { report, .. } | Check::Names { report, .. } | Check::Program(report) => {
                    report(self, &mut found)
                }
                Check::Elsewhere | Check::Statement(_) => {}
            }
        }
        let mut all = self.in_order([self.first_errors(most), found.diagnostics].concat());
        // The range of `∀x, y ∈ u` is in the tree twice.
        all.dedup_by(|a, b| (a.location, a.code, &a.message) == (b.location, b.code, &b.message));
        all
    }

    /// The ways to mend one of this program's diagnostics, the likeliest first.
    pub fn fixes(&self, diagnostic: &Diagnostic) -> Vec<Fix> {
        let mut fixes = match self.block_comment_around(diagnostic.location) {
            Some(comment) => self.as_line_comments(comment).into_iter().collect(),
            None => (diagnostic.code.rule().fixes)(self, diagnostic),
        };
        // They are worded with the program's declarations, which a module does not have.
        let is_foreign = |file: FileId| file != diagnostic.location.file && self.is_in_module(file);
        fixes.retain(|fix| !fix.edits.iter().any(|edit| is_foreign(edit.location.file)));
        in_library::fix(self, diagnostic).into_iter().chain(fixes).collect()
    }

    /// The one of those that `tablog check --fix` applies.
    pub fn sure_fix(&self, diagnostic: &Diagnostic) -> Option<Fix> {
        match self.block_comment_around(diagnostic.location) {
            Some(comment) => self.as_line_comments(comment),
            None => (diagnostic.code.rule().sure_fix)(self, diagnostic),
        }
    }
}
