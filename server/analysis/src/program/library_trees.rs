//! The library's assertions, read in advance. To parse them would take longer than all the rest of a short run.
//!
//! `library/trees.txt` has a section for each module, headed by a hash of its text. A line is one block's only assertion: its
//! place, its variables, and its nodes with the children first. What is not there is parsed, so an outdated file only costs time.

use rustc_hash::FxHashMap;
use tablog_syntax::{Connective, ItemKind, Name, Span};

use crate::formula::declarations::Declarations;
use crate::{Arithmetic, Kind, LibraryModule, NodeId, Statement, Test, Tree};

const TREES: &str = include_str!("../../library/trees.txt");

/// The lines of one module, by their blocks' indexes.
#[derive(Default)]
pub(super) struct KnownTrees {
    lines: FxHashMap<usize, &'static str>,
    kinds: Vec<Kind>,
}

impl KnownTrees {
    pub fn of(module: &LibraryModule) -> KnownTrees {
        let heading = heading(module);
        let section = TREES.lines().skip_while(|line| *line != heading).skip(1).take_while(|line| !line.is_empty());
        let numbered =
            |line: &'static str| line.split_once('\t').and_then(|(index, rest)| Some((index.parse().ok()?, rest)));
        KnownTrees { lines: section.filter_map(numbered).collect(), kinds: numbered_kinds() }
    }

    pub fn statement(&self, block: usize, text: &str, declarations: &Declarations) -> Option<Statement> {
        let mut parts = self.lines.get(&block)?.split('\t');
        let [span, body] = spans(parts.next()?.split(','))?;
        let (mut tree, mut finished) = (Tree::default(), Vec::<NodeId>::new());
        parts.next()?.split_whitespace().for_each(|variable| _ = tree.add_variable(variable.into()));
        for node in parts.next()?.split(' ') {
            let mut fields = node.split(',');
            let kind = self.kind(fields.next()?)?;
            let first_child = finished.len().checked_sub(fields.next()?.parse().ok()?)?;
            let [span, outer] = spans(fields)?;
            let node = tree.push(kind, span, &finished[first_child..]);
            tree.enclose(node, outer);
            finished.splice(first_child.., [node]);
        }
        Some(Statement::of_tree(ItemKind::Assertion, [span, body], Ok((tree, Vec::new())), text, declarations))
    }

    fn kind(&self, field: &str) -> Option<Kind> {
        Some(match field.split_at_checked(1)? {
            ("v", number) => Kind::Variable(number.parse().ok()?),
            ("i", digits) => Kind::Integer(digits.parse().ok()?),
            ("f", name) => Kind::Function(Name::new(name)),
            ("p", name) => Kind::Predicate(Name::new(name)),
            (_, number) => self.kinds.get(number.parse::<usize>().ok()?)?.clone(),
        })
    }
}

/// The hash is FNV-1a, which is the same with every compiler.
fn heading(module: &LibraryModule) -> String {
    let hash =
        module.text().bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{} {hash:08x}", module.name())
}

fn numbered_kinds() -> Vec<Kind> {
    let connectives = [Connective::Implies, Connective::ImpliedBy, Connective::Iff, Connective::Or, Connective::And];
    let twofold = [false, true].into_iter().flat_map(|it| [Kind::Truth(it), Kind::List { has_tail: it }]);
    let others =
        [Kind::IfTerm, Kind::IfFormula, Kind::Not].into_iter().chain(twofold).chain(connectives.map(Kind::Connected));
    others.chain(Arithmetic::ALL.map(Kind::Arithmetic)).chain(Test::ALL.map(Kind::Test)).collect()
}

/// The second is left out if it is the same as the first.
fn spans<'a>(fields: impl Iterator<Item = &'a str>) -> Option<[Span; 2]> {
    let mut numbers = fields.filter_map(|field| field.parse().ok());
    let mut span = || Some(Span { start: numbers.next()?, end: numbers.next()? });
    let first = span()?;
    Some([first, span().unwrap_or(first)])
}

#[cfg(test)]
mod tests {
    use tablog_syntax::read_items;

    use super::*;
    use crate::FileId;

    fn written_spans(spans: [Span; 2]) -> String {
        let distinct = &spans[..if spans[0] == spans[1] { 1 } else { 2 }];
        distinct.iter().map(|span| format!("{},{}", span.start, span.end)).collect::<Vec<_>>().join(",")
    }

    /// `None` for one that is left to the parser.
    fn line(statement: &Statement) -> Option<String> {
        let logic = statement.logic().filter(|it| it.undeclared.is_empty() && statement.kind == ItemKind::Assertion)?;
        let (tree, kinds) = (&logic.tree, numbered_kinds());
        let node = |node: NodeId| {
            let kind = match tree.kind(node) {
                Kind::Variable(number) => format!("v{number}"),
                Kind::Integer(value) => format!("i{value}"),
                Kind::Function(name) if !name.is_quoted() => format!("f{name}"),
                Kind::Predicate(name) => format!("p{name}"),
                other => format!("k{}", kinds.iter().position(|kind| kind == other)?),
            };
            let place = written_spans([tree.span(node), tree.outer_span(node)]);
            Some(format!("{kind},{},{place}", tree.children(node).len()))
        };
        let nodes = tree.nodes().map(node).collect::<Option<Vec<_>>>()?.join(" ");
        Some(format!("{}\t{}\t{nodes}", written_spans([statement.span, statement.body]), tree.variables().join(" ")))
    }

    #[test]
    fn the_known_trees_are_what_the_parser_gives() {
        let (mut page, mut pairs) = (String::new(), Vec::new());
        for module in LibraryModule::all() {
            let (declarations, known) = (module.user().scope(FileId(1)).declarations, KnownTrees::of(module));
            page += &format!("{}\n", heading(module));
            for (index, placed) in module.source().blocks().iter().enumerate() {
                let Ok([item]) = <[_; 1]>::try_from(read_items(&placed.block, &declarations.operators)) else {
                    continue;
                };
                let parsed = Statement::new(item, placed.block.text(), declarations, &mut |_, _| false);
                if let Some(line) = line(&parsed) {
                    page += &format!("{index}\t{line}\n");
                    pairs.push((known.statement(index, placed.block.text(), declarations), parsed));
                }
            }
            page.push('\n');
        }
        if std::env::var_os("INSTA_UPDATE").is_some_and(|value| value == "always") {
            return std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/library/trees.txt"), page).unwrap();
        }
        assert!(page == TREES, "run `INSTA_UPDATE=always cargo test`");
        pairs.into_iter().for_each(|(known, parsed)| assert_eq!(known, Some(parsed)));
    }
}
