//! What must hold for any text. Each module's `check` panics where it does not.

pub mod analysis;
mod edits;
pub mod engine;
pub mod formatter;
pub mod parser;

/// Mutations cut characters in two. Dropping the halves keeps the rest of such an input useful.
pub fn text(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| chunk.valid()).collect()
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    fn check_all_in(folder: &str) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            println!("{}", path.display());
            let text = crate::text(&fs::read(path).unwrap());
            crate::parser::check(&text);
            crate::formatter::check(&text);
            crate::analysis::check(&text);
            crate::engine::check(&text);
        }
    }

    #[test]
    fn the_examples_pass() {
        check_all_in("../../examples");
    }

    /// Seeds for the fuzzer, and the place to keep what it finds.
    #[test]
    fn the_kept_inputs_pass() {
        check_all_in("inputs");
    }
}
