//! Each layer of the crate uses only those below it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const LAYERS: [&str; 6] = ["formula", "program", "core", "facts", "fixes", "rules"];
const MOST_FILES: usize = 20;

fn sources(layer: &str) -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer);
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = entries(&folder).flat_map(|path| entries(&path).chain([path])).chain([folder.with_extension("rs")]);
    let read = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        (path.display().to_string(), code.join("\n"))
    };
    files.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(|path| read(&path)).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn words_after<'a>(text: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(mark).skip(1).filter_map(|rest| words(rest).next())
}

/// The layer itself, its types, and the methods that it adds to `Program`.
fn defined(layer: &str) -> BTreeSet<String> {
    let mut names = BTreeSet::from([layer.to_owned()]);
    for (_, code) in sources(layer) {
        names
            .extend(["struct ", "enum ", "trait "].iter().flat_map(|mark| words_after(&code, mark)).map(str::to_owned));
        for block in code.split("\nimpl Program {").skip(1).filter_map(|rest| rest.split("\n}").next()) {
            names.extend(words_after(block, "fn ").map(|method| format!("{method}()")));
        }
    }
    names
}

/// What comes from the crate's root, and the methods that are called on a program.
fn used(code: &str) -> BTreeSet<String> {
    let imports = code.split("use crate::{").skip(1).flat_map(|rest| words(rest.split(';').next().unwrap()));
    let own_methods =
        code.split("\nimpl Program {").skip(1).flat_map(|it| words_after(it.split("\n}").next().unwrap(), "self."));
    let methods =
        words_after(code, "program.").chain(own_methods).filter(|method| code.contains(&format!(".{method}(")));
    imports.chain(words_after(code, "crate::")).map(str::to_owned).chain(methods.map(|it| format!("{it}()"))).collect()
}

fn upward_uses(layer: usize, code: &str) -> Vec<String> {
    let mut lowest: BTreeMap<String, usize> = BTreeMap::new();
    for (index, layer) in LAYERS.iter().enumerate().rev() {
        lowest.extend(defined(layer).into_iter().map(|name| (name, index)));
    }
    used(code).into_iter().filter(|name| lowest.get(name).is_some_and(|&home| home > layer)).collect()
}

#[test]
fn no_import_points_upward() {
    for (index, layer) in LAYERS.iter().enumerate() {
        for (path, code) in sources(layer) {
            assert_eq!(upward_uses(index, &code), [""; 0], "{path}");
        }
    }
}

#[test]
fn each_kind_of_upward_use_is_seen() {
    let code = "use crate::rules::x;\nuse crate::{Fix, Tree};\nfn f() { program.diagnostics(); program.files(); }";
    assert_eq!(upward_uses(1, code), ["Fix", "diagnostics()", "rules"]);
}

#[test]
fn no_folder_of_the_server_is_crowded() {
    let server = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()).unwrap();
    let mut folders: Vec<_> = server.map(|entry| entry.unwrap().path().join("src")).collect();
    while let Some(folder) = folders.pop() {
        let (inner, files): (Vec<_>, Vec<_>) =
            fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).partition(|path| path.is_dir());
        assert!(files.len() <= MOST_FILES || folder.ends_with("rules"), "{} has {}", folder.display(), files.len());
        folders.extend(inner);
    }
}

#[test]
fn the_engine_and_the_cases_read_only_core() {
    let server = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut paths = vec![server.join("engine/src"), server.join("cases/src")];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let code = fs::read_to_string(&path).unwrap();
        let mut imported =
            code.split("use tablog_analysis::").skip(1).flat_map(|it| words(it.split(';').next().unwrap()));
        assert!(!imported.any(|name| name == "Kind" || name == "Logic"), "{}", path.display());
    }
}
