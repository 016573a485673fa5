//! What may follow `read` and `use`.

use tablog_analysis::{FileId, LibraryModule, Program};
use tablog_syntax::Span;

use super::{Completion, Kind, ListFolder};
use crate::outline::matches;
use crate::text::file_name;

/// `line` ends at `offset`. `None` if it is not one of those commands.
pub(super) fn completions(
    program: &Program,
    line: &str,
    offset: u32,
    list_folder: ListFolder,
) -> Option<(Span, Vec<Completion>)> {
    let (command, typed) = line.trim_start().split_once([' ', '\t'])?;
    let (is_use, typed) = (command.eq_ignore_ascii_case("use"), typed.trim_start());
    let (path, is_quoted) = typed.strip_prefix('"').map_or((typed, false), |path| (path, true));
    let is_path = !path.contains('"') && (is_quoted || !path.contains([' ', '\t', ';', '(', '=']));
    if !(is_use || command.eq_ignore_ascii_case("read")) || !is_path {
        return None;
    }

    let (folder, start) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let is_closed = is_quoted && program.file(FileId::ROOT).source.rope().get_byte(offset as usize) == Some(b'"');
    let completion = |name: &str, kind: Kind, detail: &str| {
        let path = format!("{folder}{name}");
        let text = match is_quoted || path.contains([' ', '\t', ';', '(', ')', '"', '=']) {
            true => {
                let closer = if is_closed || kind == Kind::Folder { "" } else { "\"" };
                format!("\"{}{closer}", path.replace('\\', "\\\\").replace('"', "\\\""))
            }
            false => path.clone(),
        };
        // A client compares the label with all that is replaced.
        let label = if is_quoted { format!("\"{path}") } else { path };
        matches(start, name).then(|| Completion { label, detail: detail.to_owned(), kind, text, snippet: None })
    };

    let mut entries = list_folder(folder);
    entries.retain(|entry| !folder.is_empty() || file_name(program, FileId::ROOT).is_none_or(|own| own != *entry));
    entries.sort_unstable();
    let mut all: Vec<Completion> = Vec::new();
    for entry in &entries {
        let (kind, detail) = if entry.ends_with('/') { (Kind::Folder, "") } else { (Kind::File, &**entry) };
        all.extend(completion(entry.strip_suffix(".tablog").unwrap_or(entry), kind, detail));
    }
    let in_library =
        LibraryModule::all().iter().filter(|it| is_use && folder.is_empty() && !entries.contains(&it.file_name()));
    all.extend(in_library.filter_map(|module| completion(module.name(), Kind::File, module.summary())));
    Some((Span::new(offset as usize - typed.len(), offset as usize), all))
}
