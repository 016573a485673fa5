//! However a file is saved, it gives the same result, and is written back in the same way.

use unicode_normalization::UnicodeNormalization;

use crate::folder::Folder;

const PROGRAM: &str =
    "declare var x z\ndeclare pred größe p\n; a note\ngröße(1).\np(x) ←\n    größe(x).\n;? p(z) ∧\n;? z ≥ 1.\n";

type Save = fn(&str) -> Vec<u8>;

fn marked(text: &str) -> String {
    format!("\u{feff}{text}")
}

fn little_endian(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn big_endian(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

const ENCODINGS: [(&str, Save); 7] = [
    ("a byte-order mark", |text| marked(text).into()),
    ("UTF-16LE with CRLF", |text| little_endian(&marked(text).replace('\n', "\r\n"))),
    ("UTF-16BE", |text| big_endian(&marked(text))),
    ("UTF-16LE without a mark", little_endian),
    ("UTF-16BE without a mark", big_endian),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
];

const TYPINGS: [(&str, Save); 8] = [
    ("no final newline", |text| text.trim_end().into()),
    ("tabs", |text| text.replace(' ', "\t").into()),
    ("form feeds", |text| text.replace('\n', "\n\u{c}").into()),
    ("no-break spaces", |text| text.replace(' ', "\u{a0}").into()),
    ("zero-width spaces", |text| text.replace(' ', "\u{200b} ").replace('(', "\u{200b}(").into()),
    ("zero-width spaces at line ends", |text| text.replace('\n', "\u{200b}\n\u{200b}").into()),
    ("decomposed accents", |text| text.nfd().collect::<String>().into()),
    ("some decomposed accents", |text| text.replacen('ö', "o\u{308}", 2).into()),
];

#[test]
fn a_file_gives_the_same_result_however_it_is_saved() {
    let results = |bytes: Vec<u8>| {
        let folder = Folder::empty().with("a.tablog", bytes).with("main.tablog", "read a\n;? größe(z) ∧ p(z).");
        [["run", "a.tablog"], ["run", "main.tablog"], ["check", "."]].map(|[command, path]| {
            let ran = folder.run(&[command, path, "--json"]);
            (ran.code, ran.out, ran.err)
        })
    };
    let clean = results(PROGRAM.into());
    assert!(clean[..2].iter().all(|(code, out, _)| *code == Some(0) && out.contains(r#"{"z":"1"}"#)), "{clean:?}");
    for (name, save) in ENCODINGS.into_iter().chain(TYPINGS) {
        assert_eq!(results(save(PROGRAM)), clean, "{name}");
    }
}

#[test]
fn a_rewritten_file_is_saved_as_it_was() {
    for (command, before, after) in [
        (&["fmt"][..], "größe←q .\nq.\n", "größe ← q.\nq.\n"),
        (&["check", "--fix"], "p(1).\n;? p(2 − 1).\n", "declare pred p\np(1).\n;? p(2 - 1).\n"),
        (&["test", "--bless"], "; größe\n;? 1 = 1", "; größe\n;? 1 = 1\n;= true\n"),
    ] {
        for (name, save) in ENCODINGS {
            let folder = Folder::empty().with("a.tablog", save(before));
            assert_eq!(folder.run(&[command, &["a.tablog"]].concat()).code, Some(0));
            let written = std::fs::read(folder.path("a.tablog")).unwrap();
            assert!([after, after.trim_end()].map(save).contains(&written), "{command:?}, {name}: {written:?}");
        }
    }
}

#[test]
fn a_file_is_found_however_its_name_is_written() {
    for (saved, read) in [
        ("my files/größe 1.tablog", "my files/größe 1"),
        ("größe.tablog", "gro\u{308}ße"),
        ("gro\u{308}ße.TPL", "\"größe\""),
        ("LISTS.TPL", "LISTS"),
        ("LISTS.TPL", "LISTS.TPL"),
    ] {
        let folder = Folder::empty().with(saved, PROGRAM).with("main.tablog", format!("read {read}\n;? p(z)."));
        for file in [saved, "main.tablog"] {
            assert!(folder.run(&["run", file]).out.contains("⇒ z = 1\n"), "{file}, read {read}");
        }
        assert_eq!(folder.run(&["check", "."]).err, "checked 2 files: 0 errors, 0 warnings\n");
    }
}

#[test]
fn an_encoding_problem_is_named_with_its_line() {
    let utf32 = marked("p.\n").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for (bytes, cause) in [
        (b"p.\r\n; gr\xf6\xdfe\r\n".to_vec(), "line 2 is not UTF-8, so the file may be in a legacy code page"),
        (b"p.\r\rq(\xe9).".to_vec(), "line 3 is not UTF-8"),
        ([little_endian(&marked("p.\n")), vec![0, 0xd8]].concat(), "starts like UTF-16, but line 2 is not"),
        (b"p\0(1) & q(2).".to_vec(), "is not text"),
        (utf32, "UTF-32"),
    ] {
        let folder = Folder::empty().with("a.tablog", bytes).with("main.tablog", "read a");
        let ran = folder.run(&["run", "a.tablog"]);
        assert!(ran.code == Some(2) && ran.err.contains(cause), "{}", ran.err);
        let ran = folder.run(&["check", "--json", "main.tablog"]);
        assert!(ran.json()[0]["code"] == "unreadable" && ran.out.contains(cause), "{}", ran.out);
    }
}

#[test]
fn a_name_with_a_ligature_works_and_is_warned_of() {
    let program = "declare pred ﬂy\nﬂy.\n;? ﬂy.\n";
    assert_eq!(Folder::empty().pipe(&["run", "--json", "-"], program).json()[0]["status"], "true");
    assert_eq!(Folder::empty().pipe(&["check", "--json", "-"], program).json()[0]["code"], "ligature");
}

#[test]
fn a_program_that_is_pasted_from_a_pdf_is_mended() {
    let pasted = "declare var x u\ndeclare func ﬁrst\ndeclare pred p ﬂat in\u{ad}side\n\
                  ﬁrst(x ◦ u) = x ∗ 2 − 1.\np(“a b”).\np(x) =⇒ ﬂat(x) ∧ inside(x).\n";
    let meant = "declare var x u\ndeclare func first\ndeclare pred p flat inside\n\
                 first(x ∘ u) = x * 2 - 1.\np(\"a b\").\np(x) → flat(x) ∧ inside(x).\n";
    let ran = Folder::empty().pipe(&["check", "--fix", "-"], pasted);
    assert_eq!(ran.out, meant);
    assert_eq!(ran.code, Some(0));
}
