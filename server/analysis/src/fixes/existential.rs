//! Writes `∃` for variables that were meant as "some".

use rustc_hash::FxHashMap;
use tablog_syntax::{Name, Span, on_one_line, tokens};

use crate::formula::fault::shortened;
use crate::{Category, Fix, Kind, Logic, NodeId, Polarity, Program, StatementId};

/// Each `¬p(…)` that may have to be proved, with the places of the variables that stand nowhere else. In a comprehension, that
/// is nowhere else in it.
pub(crate) fn negations_with_lone_variables(
    logic: &Logic,
    is_wanted: impl Fn(&Name) -> bool,
) -> Vec<(NodeId, Vec<NodeId>)> {
    let tree = &logic.tree;
    let is_negation = |&node: &NodeId| {
        let atom = tree.literal(node).filter(|&(atom, sign)| !sign && !logic.is_head(atom));
        atom.is_some_and(|(atom, _)| tree.kind(atom).name().is_some_and(&is_wanted))
    };
    let mut negations = tree.nodes().filter(is_negation).peekable();
    if tree.variables().is_empty() || negations.peek().is_none() {
        return Vec::new();
    }
    let (bound, polarities) = (tree.bound_variables(), tree.polarities(logic.polarity()));
    let mut counts: FxHashMap<NodeId, FxHashMap<u32, usize>> = FxHashMap::default();
    let with_variables = |negation: NodeId| {
        let inside = logic.occurrences(negation);
        let is_lone = |&node: &NodeId| {
            let Kind::Variable(variable) = tree.kind(node) else { return false };
            let binds_it = |outer: &NodeId| bound.get(outer).is_some_and(|own| own.contains(variable));
            let scope = tree.path_up(node).map(|(outer, _)| outer).find(binds_it).unwrap_or(tree.root());
            // A sort gives its variable values.
            tree.contains(scope, negation)
                && !logic.is_sorted(node)
                && counts.entry(scope).or_insert_with(|| logic.occurrences(scope))[variable] == inside[variable]
        };
        let mut lone: Vec<NodeId> = tree.subtree(negation).filter(is_lone).collect();
        // Beside `_`, a goal's named variable is what it asks for.
        let is_anonymous = |node: &NodeId| name_of(logic, *node) == "_";
        if logic.definitions.is_empty() && lone.iter().any(is_anonymous) {
            lone.retain(is_anonymous);
        }
        (!lone.is_empty()).then_some((negation, lone))
    };
    negations.filter(|node| polarities[node.index()] != Polarity::Positive).filter_map(with_variables).collect()
}

pub(crate) fn name_of(logic: &Logic, variable: NodeId) -> &str {
    if let Kind::Variable(variable) = logic.tree.kind(variable) {
        &logic.tree.variables()[*variable as usize]
    } else {
        ""
    }
}

/// The edits that put `∃` before a subformula.
pub(crate) struct Existential<'a> {
    program: &'a Program,
    statement: StatementId,
    /// All that the edits touch, from the `¬` if the subformula has one.
    whole: Span,
    /// In the order of the text.
    edits: Vec<(Span, String)>,
}

impl<'a> Existential<'a> {
    /// `variables` are places inside `formula`. Each `_` among them gets a name.
    pub fn new(program: &'a Program, id: StatementId, logic: &Logic, formula: NodeId, variables: &[NodeId]) -> Self {
        let (tree, text) = (&logic.tree, program.block(id).text());
        let (mut names, mut edits): (Vec<String>, Vec<(Span, String)>) = Default::default();
        let mut spare = spare_names(program, id);
        for &variable in variables {
            let (name, span) = (name_of(logic, variable), tree.span(variable));
            match name {
                "_" if edits.iter().all(|(done, _)| *done != span) => {
                    names.extend(spare.next());
                    edits.extend(names.last().map(|name| (span, name.clone())));
                }
                _ if name == "_" || names.iter().any(|other| other == name) => {}
                _ => names.push(name.to_owned()),
            }
        }

        let (outer, parent) = (tree.outer_span(formula), tree.parent(formula).unwrap_or(formula));
        let is_negated = *tree.kind(parent) == Kind::Not;
        let before = text[..outer.start as usize].trim_end();
        let is_not_member = tree.as_written(formula) != formula;
        let uses_symbols = is_not_member || before.ends_with(|sign: char| !sign.is_ascii());
        let mut prefix = format!("{}{}", if uses_symbols { "∃" } else { "exists " }, names.join(", "));
        if is_not_member {
            let &[left, right] = tree.children(formula) else { unreachable!("`∉` has two operands") };
            edits.push((tree.outer_span(left).after().to(tree.outer_span(right).before()), " ∈ ".to_owned()));
            prefix.insert(0, '¬');
        } else if before.len() == outer.start as usize && before.ends_with(char::is_alphabetic) {
            prefix.insert(0, ' ');
        }
        let starts_with_name =
            tree.children(formula).first().is_none_or(|&first| tree.outer_span(first).start > outer.start);
        let is_call = matches!(tree.kind(formula), Kind::Predicate(name) if !name.is_symbolic()) && starts_with_name;
        let (opening, closing) = match is_call || tree.is_enclosed(formula) {
            true => (" ", ""),
            false if !is_negated && outer.end == tree.span(tree.root()).end => (": ", ""),
            false => (" (", ")"),
        };
        edits.push((outer.before(), prefix + opening));
        edits.extend((!closing.is_empty()).then(|| (outer.after(), closing.to_owned())));
        edits.sort_by_key(|(span, _)| *span);
        Existential { program, statement: id, whole: if is_negated { tree.span(parent) } else { outer }, edits }
    }

    /// The result, to quote in a message.
    pub fn excerpt(&self) -> String {
        let (text, mut result, mut start) =
            (self.program.block(self.statement).text(), String::new(), self.whole.start);
        for (span, new) in &self.edits {
            result.extend([Span { start, end: span.start }.text(text), new]);
            start = span.end;
        }
        shortened(on_one_line(&(result + Span { start, ..self.whole }.text(text))))
    }

    /// `None` if the program has another use for the symbol or the word.
    pub fn fix(&self) -> Option<Fix> {
        let program = self.program;
        let edits: Vec<_> = self.edits.iter().map(|(span, new)| program.edit_in(self.statement, *span, new)).collect();
        let is_read = program.edited(&edits).error_count() <= program.error_count();
        is_read.then(|| Fix::guess(format!("Write `{}`", self.excerpt()), edits))
    }
}

/// Names that a quantifier may take without hiding anything, or getting a sort.
fn spare_names(program: &Program, id: StatementId) -> impl Iterator<Item = String> {
    let words = tokens(program.block(id).text(), program.statement(id).body, program.operators());
    let taken: Vec<Name> = words.filter_map(|token| token.name().cloned()).collect();
    let usual =
        ["y", "z", "x", "v", "w"].map(str::to_owned).into_iter().chain((1..).map(|number| format!("y{number}")));
    usual.filter(move |spelling| {
        let name = Name::new(spelling);
        !taken.contains(&name)
            && program.sort_of(spelling).is_none()
            && program.category(&name).is_none_or(|category| category == Category::Variable)
    })
}
