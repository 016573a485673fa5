//! Requests that help to write: completion, signature help, rename and formatting.

use std::path::Path;

use tablog_analysis::Category;
use tablog_ide::completion::{Completion, Kind, MOST_COMPLETIONS, Offer, offers};
use tablog_ide::rename;
use tablog_ide::signature::{Signature, help};
use tablog_ide::text::visible;
use tablog_ide::words::word_at;
use tablog_syntax::Span;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types as lsp;

use crate::lsp::convert::Converter;
use crate::lsp::notice::notice;
use crate::project::entries_of;

pub fn completion(converter: &Converter, position: lsp::Position) -> lsp::CompletionResponse {
    let list_folder = |below: &str| {
        let own = converter.snapshot.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let folder = own.or_else(|| converter.snapshot.project.lock().folders.first().cloned());
        folder.map_or_else(Vec::new, |folder| entries_of(&folder.join(below)))
    };
    let (span, all) = offers(converter.program(), converter.offset(position), &list_folder);
    let may_grow = |offer: &Offer| matches!(offer.completion.kind, Kind::Symbol | Kind::File | Kind::Folder);
    let is_incomplete = all.len() == MOST_COMPLETIONS || all.iter().any(may_grow);
    let item = |(rank, Offer { completion, comment, addition }): (usize, Offer)| {
        let Completion { label, detail, kind, text, snippet } = completion;
        let mut edit = lsp::TextEdit::new(converter.range(span), text);
        let snippet = snippet.filter(|_| converter.abilities.has_snippets);
        let insert_text_format = snippet.is_some().then_some(lsp::InsertTextFormat::SNIPPET);
        edit.new_text = snippet.unwrap_or(edit.new_text);
        // Two edits must not start at the same place.
        if let Some(addition) = addition.as_ref().filter(|addition| addition.location.span.start == span.start) {
            edit.new_text.insert_str(0, &addition.text);
        }
        let addition = addition.filter(|addition| addition.location.span.start != span.start);
        lsp::CompletionItem {
            kind: Some(match kind {
                Kind::Name(Category::Constant) | Kind::Symbol if !converter.abilities.has_all_completion_kinds => {
                    lsp::CompletionItemKind::VALUE
                }
                Kind::Name(Category::Variable) => lsp::CompletionItemKind::VARIABLE,
                Kind::Name(Category::Constant) => lsp::CompletionItemKind::CONSTANT,
                Kind::Name(Category::Function) => lsp::CompletionItemKind::FUNCTION,
                Kind::Name(Category::Predicate | Category::Proposition) => lsp::CompletionItemKind::METHOD,
                Kind::Keyword => lsp::CompletionItemKind::KEYWORD,
                Kind::Snippet => lsp::CompletionItemKind::SNIPPET,
                Kind::Symbol => lsp::CompletionItemKind::OPERATOR,
                Kind::Folder if converter.abilities.has_all_completion_kinds => lsp::CompletionItemKind::FOLDER,
                Kind::File | Kind::Folder => lsp::CompletionItemKind::FILE,
            }),
            commit_characters: (kind == Kind::Symbol && converter.abilities.has_commit_characters)
                .then(|| vec![" ".to_owned(), "(".to_owned()]),
            detail: (!detail.is_empty()).then(|| visible(&detail).into_owned()),
            sort_text: Some(format!("{rank:04}")),
            filter_text: Some(label.clone()),
            documentation: documentation(&comment),
            insert_text_format,
            text_edit: Some(edit.into()),
            additional_text_edits: addition
                .map(|it| vec![lsp::TextEdit::new(converter.range(it.location.span), it.text)]),
            label: visible(&label).into_owned(),
            ..lsp::CompletionItem::default()
        }
    };
    lsp::CompletionList { is_incomplete, items: all.into_iter().enumerate().map(item).collect() }.into()
}

fn documentation(comment: &[String]) -> Option<lsp::Documentation> {
    let words: Vec<&str> = comment.iter().map(|line| line.trim_start_matches(';').trim()).collect();
    (!words.is_empty()).then(|| lsp::Documentation::String(visible(&words.join(" ")).into_owned()))
}

pub fn signature_help(converter: &Converter, position: lsp::Position) -> Option<lsp::SignatureHelp> {
    let help = help(converter.program(), converter.offset(position))?;
    let convert = |Signature { label, parameters, comment }: Signature| {
        // The protocol counts these in UTF-16, whatever was agreed for positions.
        let column = |offset: usize| visible(&label[..offset]).encode_utf16().count() as u32;
        let parameters = parameters.into_iter().map(|range| lsp::ParameterInformation {
            label: match converter.abilities.has_label_offsets {
                true => lsp::ParameterLabel::LabelOffsets([column(range.start), column(range.end)]),
                false => lsp::ParameterLabel::Simple(visible(&label[range]).into_owned()),
            },
            documentation: None,
        });
        let parameters = Some(parameters.collect());
        lsp::SignatureInformation {
            label: visible(&label).into_owned(),
            documentation: documentation(&comment),
            parameters,
            active_parameter: None,
        }
    };
    Some(lsp::SignatureHelp {
        signatures: help.signatures.into_iter().map(convert).collect(),
        active_signature: Some(help.active_signature as u32),
        active_parameter: Some(help.active_parameter as u32),
    })
}

fn refusal(reason: String) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: notice(&reason).into(), data: None }
}

pub fn prepare_rename(converter: &Converter, position: lsp::Position) -> Option<Result<lsp::PrepareRenameResponse>> {
    let word = word_at(converter.program(), converter.offset(position))?;
    Some(
        rename::check(converter.program(), &word)
            .map(|()| lsp::PrepareRenameResponse::Range(converter.range(word.span)))
            .map_err(refusal),
    )
}

pub fn rename(converter: &Converter, position: lsp::Position, spelling: &str) -> Option<Result<lsp::WorkspaceEdit>> {
    let word = word_at(converter.program(), converter.offset(position))?;
    // A reader that was saved a moment ago would be left broken.
    converter.snapshot.distrust_disk();
    let changes = rename::rename(&converter.snapshot.programs_sharing(&word.name), &word, spelling);
    Some(changes.map(|changes| converter.changes(changes)).map_err(refusal))
}

pub fn format(converter: &Converter, range: Span) -> Vec<lsp::TextEdit> {
    let changes = tablog_ide::formatting::format(converter.program(), converter.snapshot.settings.notation, range);
    changes.into_iter().map(|(span, text)| lsp::TextEdit::new(converter.range(span), text)).collect()
}
