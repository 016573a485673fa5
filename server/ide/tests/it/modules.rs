use tablog_analysis::FileId;
use tablog_ide::completion::{Offer, offers};
use tablog_ide::markup::{Format, Markup};
use tablog_ide::navigation::{definitions, highlights};
use tablog_ide::signature::help;
use tablog_ide::symbol_hover::hover;
use tablog_ide::text::file_name;

use crate::{marked, open, text};

fn offered(fixture: &str) -> Vec<Offer> {
    let (program, offset) = open(fixture);
    let list_folder = |folder: &str| match folder {
        "" => ["my file.tablog", "sub/", "text.tablog", "old.tpl"].map(str::to_owned).into(),
        _ => vec!["inner.tablog".to_owned()],
    };
    offers(&program, offset, &list_folder).1
}

fn texts(fixture: &str) -> Vec<String> {
    offered(fixture).into_iter().map(|offer| offer.completion.text).collect()
}

fn hovered(fixture: &str) -> String {
    let ((program, offset), mut markup) = (open(fixture), Markup::new(Format::Plain));
    hover(&program, offset, &mut markup).unwrap();
    markup.finish().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_name_of_the_library_comes_with_its_comment_and_its_use() {
    for typed in ["revers$", "reverse$([])"] {
        let fixture = format!("declare var z\n;? z = {typed}");
        let [offer] = &offered(&fixture)[..] else { panic!("{:?}", texts(&fixture)) };
        assert_eq!(offer.completion.detail, "function of lists: reverse(u); adds `use lists`");
        assert!(offer.comment[0].starts_with("; `reverse(u)`"), "{:?}", offer.comment);
        let edited = open(&fixture).0.edited(&[offer.addition.clone().unwrap()]);
        assert!(text(&edited).starts_with("use lists\ndeclare"));
    }
}

#[test]
fn a_name_is_offered_once_and_with_no_use_if_the_program_has_it() {
    for program in ["use lists", "declare func reverse", "p(reverse(1)).", "use lists\np(reverse)."] {
        let all = offered(&format!("{program}\n;? revers$"));
        assert!(all.len() == 1 && all[0].addition.is_none(), "{program}: {all:?}");
    }
    assert_eq!(texts("use lists\n;? _cou$"), [""; 0]);
    assert_eq!(texts("use lists\ndeclare tabled revers$"), [""; 0]);
    assert_eq!(texts("use numbers\ndeclare var n : integ$"), ["integer"]);
}

#[test]
fn files_follow_read_and_use() {
    assert_eq!(texts("read $"), ["\"my file\"", "old.tpl", "sub/", "text"]);
    assert_eq!(texts("use $"), ["\"my file\"", "old.tpl", "sub/", "text", "lists", "numbers", "maps"]);
    assert_eq!(texts("use sub/in$"), ["sub/inner"]);
    assert_eq!(texts("read \"my$\""), ["\"my file"]);
    assert_eq!(texts("use lists ; li$"), [""; 0]);
}

#[test]
fn hover_and_signature_help_show_the_comment_and_the_module() {
    let shown = hovered("use lists\n;? $nth(1, []).");
    assert!(shown.contains("from the module `lists`") && shown.contains("; `nth(i, u)`"), "{shown}");
    assert!(hovered("use lists\n;? $nth = 1.").contains("constant, not declared"));
    assert!(hovered("use lists\n;? ∃nth: $nth = 1.").contains("A quantifier binds it"));
    assert!(hovered("use $numbers").contains("It gives `abs`, `gcd`"));
    assert!(hovered(";? 1 $∈ [1].").contains("is built in"));

    for start in ["use lists\n", ""] {
        let (program, offset) = open(&format!("{start};? nth(1, $"));
        let signature = &help(&program, offset).unwrap().signatures[0];
        assert_eq!(signature.label, "nth(i, u)");
        assert_eq!(signature.comment.last().unwrap(), "; From the module `lists`.");
    }
}

#[test]
fn a_definition_is_found_in_its_module() {
    let (program, offset) = open("use lists\n;? [] $++ [].");
    let found = definitions(&program, offset);
    assert!(!found.is_empty() && found.iter().all(|&at| program.text(at) == "++" && at.file != FileId::ROOT));
    assert_eq!(file_name(&program, found[0].file).unwrap(), "lists.tablog");
}

#[test]
fn a_word_with_another_arity_is_another_name() {
    let (program, offset) = open("use lists\n;? [$sum([]), sum, sum([1])].");
    let spans = highlights(&program, offset).into_iter().map(|(span, _)| span);
    assert_eq!(marked(&program, spans), "use lists\n;? [‹sum›([]), sum, ‹sum›([1])].");
}
