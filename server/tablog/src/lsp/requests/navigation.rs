//! Requests that lead from one place to others, in any file.

use serde_json::json;
use tablog_analysis::{FileId, Location, Program};
use tablog_ide::call_hierarchy::{self, Caller};
use tablog_ide::navigation;
use tablog_ide::outline::{matches, outline};
use tablog_ide::shared_name::SharedName;
use tablog_ide::text::{counted, visible};
use tablog_ide::words::{Place, word_at};
use tablog_syntax::Name;
use tower_lsp::lsp_types as lsp;

use crate::library_copy;
use crate::lsp::convert::{self, Converter, symbol_kind};
use crate::lsp::session::Session;
use crate::lsp::snapshot::SharedFiles;

const MOST_WORKSPACE_SYMBOLS: usize = 1_000;

pub fn definition(converter: &Converter, position: lsp::Position) -> Option<lsp::GotoDefinitionResponse> {
    let found = navigation::definitions(converter.program(), converter.offset(position));
    if found.iter().any(|location| converter.program().is_library(location.file)) {
        library_copy::restore();
    }
    let found: Vec<_> = found.into_iter().filter_map(|location| converter.location(location)).collect();
    (!found.is_empty()).then(|| found.into())
}

pub fn declaration(converter: &Converter, position: lsp::Position) -> Option<lsp::GotoDefinitionResponse> {
    Some(converter.location(navigation::declaration(converter.program(), converter.offset(position))?)?.into())
}

pub fn references(
    converter: &Converter,
    position: lsp::Position,
    with_declarations: bool,
) -> Option<Vec<lsp::Location>> {
    let word = word_at(converter.program(), converter.offset(position))?;
    let places = navigation::references(&converter.snapshot.programs_sharing(&word.name), &word, with_declarations);
    Some(places.iter().filter_map(|place| converter.place(place)).collect())
}

pub fn highlights(converter: &Converter, position: lsp::Position) -> Vec<lsp::DocumentHighlight> {
    let highlight = |(span, is_head)| lsp::DocumentHighlight {
        range: converter.range(span),
        kind: Some(if is_head { lsp::DocumentHighlightKind::WRITE } else { lsp::DocumentHighlightKind::READ }),
    };
    navigation::highlights(converter.program(), converter.offset(position)).into_iter().map(highlight).collect()
}

pub fn links(converter: &Converter) -> Vec<lsp::DocumentLink> {
    let link = |&(read, file): &(Location, FileId)| {
        let target = Some(converter.location(Location { file, span: Default::default() })?.uri);
        (read.file == FileId::ROOT).then(|| lsp::DocumentLink {
            range: converter.range(read.span),
            target,
            tooltip: None,
            data: None,
        })
    };
    converter.program().reads().iter().filter_map(link).collect()
}

/// Takes what it needs from the session at once, and returns the search.
pub fn workspace_symbols(session: &Session, query: String) -> impl FnOnce() -> Vec<lsp::SymbolInformation> + use<> {
    let (documents, encoding) = (session.documents.lock(), session.abilities().encoding);
    let (project, buffers, snapshots) = (documents.project.clone(), documents.buffers(), documents.snapshots());
    let spellings = documents.spellings();
    move || {
        // An editor may have no workspace, so the files that the open ones read count too.
        let read = snapshots.iter().map(|snapshot| snapshot.program()).flat_map(|program| {
            let files = program.files().iter().zip(0..).filter(|&(_, id)| !program.is_library(FileId(id)));
            files.filter_map(|(file, _)| file.path.clone())
        });
        let mut paths: std::collections::BTreeSet<_> = read.collect();
        paths.extend(project.lock().loader(&buffers).all(None));
        let closed = paths.into_iter().filter(|path| !buffers.0.contains_key(path));
        let closed = closed.filter_map(|path| {
            Some((
                lsp::Url::from_file_path(spellings.of(&path)).ok()?,
                SharedFiles { project: &project, buffers: &buffers }.open(&path)?.into(),
            ))
        });
        let open = snapshots.iter().map(|snapshot| (snapshot.uri.clone(), snapshot.program().clone()));
        let symbols = open.chain(closed).flat_map(|(uri, program): (lsp::Url, std::sync::Arc<Program>)| {
            let entries =
                outline(&program).into_iter().filter(|entry| entry.category.is_some() && matches(&query, &entry.name));
            entries.map(move |entry| {
                let range = convert::range(encoding, program.file(FileId::ROOT).source.rope(), entry.name_span);
                crate::lsp::requests::structure::flat_symbol(entry, lsp::Location::new(uri.clone(), range))
            })
        });
        symbols.take(MOST_WORKSPACE_SYMBOLS).collect()
    }
}

/// An item remembers the document that the hierarchy was opened in, as its own may not be open.
fn item(converter: &Converter, program: &Program, caller: Caller) -> Option<lsp::CallHierarchyItem> {
    let location = converter.place(&Place::new(program, caller.location))?;
    Some(lsp::CallHierarchyItem {
        name: visible(&caller.name).into_owned(),
        kind: symbol_kind(caller.procedure.as_ref().map(|&(.., category)| category)),
        tags: None,
        detail: caller.procedure.as_ref().map(|(_, arity, _)| counted(*arity as u64, "argument")),
        uri: location.uri,
        range: location.range,
        selection_range: converter.place(&Place::new(program, caller.name_location))?.range,
        data: caller.procedure.map(|(name, arity, _)| json!([converter.snapshot.uri, name.as_str(), arity])),
    })
}

pub fn prepare_calls(converter: &Converter, position: lsp::Position) -> Option<Vec<lsp::CallHierarchyItem>> {
    Some(vec![item(
        converter,
        converter.program(),
        call_hierarchy::at(converter.program(), converter.offset(position))?,
    )?])
}

/// The document, name and arity that an item stands for. A goal's item has none.
pub fn procedure_of(item: lsp::CallHierarchyItem) -> Option<(lsp::Url, Name, usize)> {
    let (uri, name, arity): (lsp::Url, String, usize) = serde_json::from_value(item.data?).ok()?;
    Some((uri, Name::new(&name), arity))
}

type FindCalls = fn(&Program, &Name, usize) -> Vec<(Caller, Vec<Location>)>;

pub fn calls(
    converter: &Converter,
    name: &Name,
    arity: usize,
    find: FindCalls,
) -> Vec<(lsp::CallHierarchyItem, Vec<lsp::Range>)> {
    let mut all: Vec<(lsp::CallHierarchyItem, Vec<lsp::Range>)> = Vec::new();
    let mut seen = rustc_hash::FxHashSet::default();
    let mut shared = SharedName::new(converter.program(), name);
    for program in converter.snapshot.programs_sharing(name) {
        for (caller, places) in (shared.names_in(&program).iter())
            .flat_map(|name| find(&program, name, arity))
            .filter(|(caller, _)| seen.insert(Place::new(&program, caller.name_location).key()))
        {
            let ranges = places
                .into_iter()
                .filter_map(|place| Some(converter.place(&Place::new(&program, place))?.range))
                .collect();
            all.extend(item(converter, &program, caller).map(|item| (item, ranges)));
        }
    }
    all
}
