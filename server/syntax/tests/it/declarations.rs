use tablog_syntax::{Declaration, DeclarationKind, Fixity, Operator, Source};

fn declarations(text: &str) -> Vec<Declaration> {
    Source::new(text).blocks().iter().flat_map(|placed| placed.block.declarations().to_vec()).collect()
}

fn names(text: &str) -> Vec<String> {
    declarations(text).iter().flat_map(|declaration| &declaration.names).map(|word| word.name.to_string()).collect()
}

#[test]
fn words_may_be_abbreviated() {
    use DeclarationKind::*;
    let text = "DEC v x\ndecl co a\ndeclare f g\ndeclare pre p\ndeclare pro q\ndeclare t p\ndeclare cl p.";
    let kinds: Vec<_> = declarations(text).iter().map(|declaration| declaration.kind).collect();
    assert_eq!(kinds, [Variable, Constant, Function, Predicate, Proposition, Tabled, Closed]);
}

#[test]
fn an_option_is_one_only_where_options_can_stand() {
    assert_eq!(names("declare func left right other"), ["left", "other"]);
    assert_eq!(names("declare func (f left), g bin"), ["f", "left", "g"]);
    assert_eq!(names("declare const up left right"), ["up", "left", "right"]);
}

#[test]
fn operators_have_default_powers() {
    let operator = |text: &str| declarations(text)[0].operator.map(|Operator { fixity, power }| (fixity, power));
    assert_eq!(operator("declare func f binary"), Some((Fixity::Left, 400)));
    assert_eq!(operator("declare func f 250 rig inf commutative"), Some((Fixity::Right, 250)));
    assert_eq!(operator("declare func f unary"), Some((Fixity::Unary, 900)));
    assert_eq!(operator("declare func f prefix"), None);
}

#[test]
fn sorts_and_depths_are_read() {
    assert_eq!(declarations("declare var n m : number")[0].sort.as_ref().unwrap().name.as_str(), "number");
    assert_eq!(declarations("declare tabled p depth 3")[0].depth, Some(3));
}

#[test]
fn a_bare_kind_declares_only_inside_a_dialogue() {
    assert_eq!(names("var a\nnew test\nvar b\n\nfunc (c)\nend\nvar d"), ["b", "c"]);
}

#[test]
fn one_bad_name_does_not_lose_the_others() {
    assert_eq!(names("declare var x 7 y"), ["x", "y"]);
}

#[test]
fn an_unfinished_assertion_does_not_swallow_a_declaration() {
    assert_eq!(names("p(x) ←\ndeclare var x\nq."), ["x"]);
}

#[test]
fn imports_take_the_rest_of_their_line() {
    let source = Source::new("read a\nread ../my lists.tablog ; why\nread \"b;c\"\nread d.\nread(x).");
    let paths: Vec<_> =
        source.blocks().iter().flat_map(|placed| placed.block.imports()).map(|import| &import.path).collect();
    assert_eq!(paths, ["a", "../my lists.tablog", "b;c", "d"]);
}
