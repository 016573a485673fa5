use tablog_analysis::Location;
use tablog_ide::call_hierarchy::{self, Caller};
use tablog_ide::navigation::{declaration, definitions, highlights, references};
use tablog_ide::outline::outline;
use tablog_ide::semantic_tokens::semantic_tokens;
use tablog_ide::structure::{folds, selections};
use tablog_ide::words::word_at;
use tablog_syntax::Span;

use crate::{marked, open, text};

/// The fixture marks what is expected with `‹` and `›`.
#[track_caller]
pub fn check(fixture: &str, find: impl Fn(&std::sync::Arc<tablog_analysis::Program>, u32) -> Vec<Span>) {
    let (program, offset) = open(&fixture.replace(['‹', '›'], ""));
    assert_eq!(marked(&program, find(&program, offset)), fixture.replace('$', ""));
}

pub fn spans(locations: impl IntoIterator<Item = Location>) -> Vec<Span> {
    locations.into_iter().map(|location| location.span).collect()
}

#[test]
fn a_definition_is_each_head_of_the_same_arity() {
    for fixture in [
        "declare pred p\n‹p›(1).\n¬‹P›(2) ← p(1).\np(1, 2).\n;? $p(1).",
        "‹p›(1).\n‹p›(1, 2).\nq ← p$(1, ",
        "declare func ++ binary\n1 ‹++› 2 = 3.\n;? 1 $++ 2 = 3.",
        "declare const ‹a›\np($a).",
        "declare var ‹x›\np(x) ← q($x).",
        "p(‹Bob›).\nq($Bob).",
        "p(1). ; $p",
    ] {
        check(fixture, |program, offset| spans(definitions(program, offset)));
    }
    check("declare pred ‹p›\np(1).\n;? $p(1).", |program, offset| spans(declaration(program, offset)));
}

#[test]
fn references_are_found_in_broken_items_and_pinned_results_but_not_in_comments() {
    for fixture in [
        "declare const ‹a›\np(‹$a›, \"a\"). ; a\nq(‹A›,\n;? x = ‹a›.\n;= x = ‹a›\n;= no more\nread a",
        "declare var ‹x›\np(‹x›) ← q(‹$x›).\nq(x).",
        "declare var ‹$x›\np(‹x›).\nq(‹x›).",
    ] {
        check(fixture, |program, offset| {
            references(std::slice::from_ref(program), &word_at(program, offset).unwrap(), true)
                .into_iter()
                .map(|place| place.span)
                .collect()
        });
    }
}

#[test]
fn highlights_tell_heads_from_uses() {
    let only = |is_head: bool| {
        move |program: &std::sync::Arc<_>, offset| {
            highlights(program, offset).into_iter().filter(|found| found.1 == is_head).map(|found| found.0).collect()
        }
    };
    check("‹p›(1) ← $p(2).", only(true));
    check("p(1) ← ‹$p›(2).", only(false));
}

const PROGRAM: &str = "; Sizes
; of lists.
declare var x u
declare const Ann
declare func size

size([]) = 0.
size(x ∘ u) = 1 + size(u).
size(.
size(Ann) = 1.
big(u) ←
    size(u) > 2 ∧ ¬small(u).
small([]) ∧ ¬big([]).
;? big(u) ∨ odd(size([Ann])).
;= true
";

#[test]
fn the_outline_groups_assertions() {
    let (program, _) = open(PROGRAM);
    let line = |offset: u32| PROGRAM[..offset as usize].matches('\n').count() + 1;
    let entries: Vec<String> = outline(&program)
        .iter()
        .map(|entry| format!("{}-{} {}: {}", line(entry.span.start), line(entry.span.end), entry.name, entry.detail))
        .collect();
    assert_eq!(
        entries,
        [
            "4-4 Ann: constant",
            "7-10 size: 1 argument, 3 assertions",
            "11-13 big: 1 argument, 2 assertions",
            "13-13 small: 1 argument, 1 assertion",
            "14-14 ;? big(u) ∨ odd(size([Ann])): "
        ]
    );
    let folds: Vec<_> =
        folds(&program).iter().map(|fold| (fold.first_line + 1, fold.last_line + 1, fold.is_comment)).collect();
    assert_eq!(folds, [(1, 2, true), (7, 10, false), (11, 13, false), (14, 15, false)]);
}

#[test]
fn the_call_hierarchy_has_definitions_and_goals() {
    let (program, offset) = open(&PROGRAM.replace("size(u) >", "$size(u) >"));
    let names = |calls: Vec<(Caller, Vec<Location>)>| {
        calls.into_iter().map(|(caller, places)| format!("{} ×{}", caller.name, places.len())).collect::<Vec<_>>()
    };
    let (size, arity, _) = call_hierarchy::at(&program, offset).unwrap().procedure.unwrap();
    assert_eq!(
        names(call_hierarchy::incoming(&program, &size, arity)),
        ["size ×1", "big ×1", ";? big(u) ∨ odd(size([Ann])) ×1"]
    );
    assert_eq!(names(call_hierarchy::outgoing(&program, &tablog_syntax::Name::new("big"), 1)), ["size ×1", "small ×1"]);
}

#[test]
fn a_selection_grows_by_subformula_or_else_by_bracket() {
    let grow = |fixture: &str| {
        let (program, offset) = open(fixture);
        selections(&program, offset).into_iter().map(|span| span.text(&text(&program)).to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(
        grow("p ← (q($ab) ∨ r).\n"),
        ["ab", "q(ab)", "q(ab) ∨ r", "(q(ab) ∨ r)", "p ← (q(ab) ∨ r)", "p ← (q(ab) ∨ r).", "p ← (q(ab) ∨ r).\n"]
    );
    assert_eq!(grow("p([$a, b]), q."), ["a", "[a, b]", "([a, b])", "p([a, b]), q."]);
}

#[test]
fn semantic_tokens_give_category_role_and_polarity() {
    let source = "declare var x\np(x) ← ¬q(\"a\") ∧ odd(x + 1).\n;? p(B";
    let (program, _) = open(source);
    let describe = |token: tablog_ide::semantic_tokens::SemanticToken| {
        format!(
            "{} {:?} {:?} {}\n",
            token.span.text(source),
            token.class,
            token.role,
            token.polarity.map_or("", |polarity| polarity.mark())
        )
        .replace(" \n", "\n")
    };
    let tokens: String = semantic_tokens(&program, Span::new(0, source.len())).into_iter().map(describe).collect();
    insta::assert_snapshot!(tokens);
}
