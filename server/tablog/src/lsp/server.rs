//! The protocol's methods. Each applies its edit or takes its snapshot before it waits for anything.

use std::sync::Arc;

use serde_json::{Value, json};
use tablog_ide::position::Encoding;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    ConfigurationItem, DidChangeConfigurationParams, DidChangeTextDocumentParams, DidChangeWatchedFilesParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams, Hover, HoverParams,
    InitializeParams, InitializeResult, InitializedParams, InlayHint, InlayHintParams, OneOf, PositionEncodingKind,
    Registration, ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use tower_lsp::{Client, LanguageServer};

use super::session::{Abilities, Session};
use super::{hints, hover};

pub struct Server(Arc<Session>);

impl Server {
    pub fn new(client: Client) -> Server {
        Server(Arc::new(Session::new(client)))
    }

    fn fetch_settings(&self) {
        let session = self.0.clone();
        if session.abilities().gives_settings {
            tokio::spawn(async move {
                let section = ConfigurationItem { scope_uri: None, section: Some("tablog".to_owned()) };
                let values = session.client.configuration(vec![section]).await.unwrap_or_default();
                if let Some(value) = values.first().filter(|value| has_settings(value)) {
                    session.configure(value);
                }
            });
        }
    }

    fn watch_files(&self) {
        let registration = Registration {
            id: "tablog-files".to_owned(),
            method: "workspace/didChangeWatchedFiles".to_owned(),
            register_options: Some(json!({"watchers": [{"globPattern": "**/*.{tablog,tpl}"}]})),
        };
        let client = self.0.client.clone();
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
}

fn has_settings(value: &Value) -> bool {
    value.as_object().is_some_and(|settings| !settings.is_empty())
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = self.0.abilities.get_or_init(|| Abilities::new(&params.capabilities));
        let folder =
            params.workspace_folders.into_iter().flatten().map(|folder| folder.uri).chain(params.root_uri).next();
        self.0.documents.lock().workspace_folder = folder.and_then(|uri| uri.to_file_path().ok()).unwrap_or_default();
        self.0.configure(&params.initialization_options.unwrap_or_default());

        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(tower_lsp::lsp_types::TextDocumentSyncSaveOptions::Supported(true)),
            ..TextDocumentSyncOptions::default()
        };
        let is_utf8 = abilities.encoding == Encoding::Utf8;
        let capabilities = ServerCapabilities {
            position_encoding: Some(if is_utf8 { PositionEncodingKind::UTF8 } else { PositionEncodingKind::UTF16 }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            ..ServerCapabilities::default()
        };
        let server_info = ServerInfo { name: "tablog".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities, server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        let abilities = self.0.abilities();
        self.fetch_settings();
        if abilities.refreshes_hints {
            tokio::spawn(self.0.clone().refresh_hints());
        }
        if abilities.watches_files {
            self.watch_files();
        }
    }

    async fn shutdown(&self) -> Result<()> {
        // Closing the documents stops their goals.
        std::mem::take(&mut *self.0.documents.lock());
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let uri = params.text_document.uri.clone();
        let snapshots = self.0.documents.lock().open(params.text_document);
        tokio::spawn(self.0.clone().follow(uri, snapshots));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let (document, encoding) = (params.text_document, self.0.abilities().encoding);
        self.0.documents.lock().change(&document.uri, document.version, params.content_changes, encoding);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.documents.lock().close(&params.text_document.uri);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.0.documents.lock().disk_has_changed();
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.0.documents.lock().disk_has_changed();
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if has_settings(&params.settings) { self.0.configure(&params.settings) } else { self.fetch_settings() }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let place = params.text_document_position_params;
        let Some(snapshot) = self.0.documents.lock().snapshot(&place.text_document.uri) else { return Ok(None) };
        hover::hover(&self.0, snapshot, place.position).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let Some(snapshot) = self.0.documents.lock().snapshot(&params.text_document.uri) else { return Ok(None) };
        hints::hints(&self.0, snapshot, params.range).await.map(Some)
    }
}
