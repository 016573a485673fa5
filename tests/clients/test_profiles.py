"""The server against the capabilities of real editors.

pytest-lsp decodes every message by the specification's types, and warns of what a client has not said it can take.
"""

import asyncio
import os
from importlib import resources
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types

PROFILES = sorted(
    file.name.removesuffix(".json").replace("_v", "@v")
    for file in resources.files("pytest_lsp.clients").iterdir()
    if file.name.endswith(".json")
)
# Only a server that hangs takes so long.
PATIENCE_SECONDS = 60

LIBRARY = "declare var x u z\ndeclare func len\nlen([]) = 0.\nlen(x ∘ u) = 1 + len(u).\n"
PROGRAM = """read lists
declare pred long
long(u) ←
    len(u)>1.
;? z = len(["😀", 2]).
short([]).
"""
CALL = types.Position(line=3, character=5)
ARGUMENT = types.Position(line=3, character=8)
GOAL = types.Position(line=4, character=0)
UNDECLARED = types.Range(types.Position(line=5, character=0), types.Position(line=5, character=5))
WHOLE = types.Range(types.Position(line=0, character=0), types.Position(line=6, character=0))


@pytest_lsp.fixture(params=PROFILES, config=pytest_lsp.ClientServerConfig(server_command=[os.environ["TABLOG"], "lsp"]))
async def client(request, lsp_client: pytest_lsp.LanguageClient, tmp_path):
    for method in [
        types.CLIENT_REGISTER_CAPABILITY,
        types.WORKSPACE_INLAY_HINT_REFRESH,
        types.WORKSPACE_CODE_LENS_REFRESH,
        types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
    ]:
        lsp_client.feature(method)(lambda _params: None)
    (tmp_path / "lists.tablog").write_text(LIBRARY, encoding="utf-8")
    capabilities = pytest_lsp.client_capabilities(request.param)
    await lsp_client.initialize_session(types.InitializeParams(capabilities, root_uri=tmp_path.as_uri()))
    yield
    await lsp_client.shutdown_session()


async def open_program(client, folder: Path):
    uri = (folder / "main.tablog").as_uri()
    client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "tablog", 1, PROGRAM)))
    await asyncio.wait_for(client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS), PATIENCE_SECONDS)
    return types.TextDocumentIdentifier(uri)


async def test_every_request_has_a_result(client, tmp_path):
    document = await open_program(client, tmp_path)
    options = types.FormattingOptions(tab_size=4, insert_spaces=True)
    at_call = {"text_document": document, "position": CALL}
    requests = {
        types.TEXT_DOCUMENT_DEFINITION: at_call,
        types.TEXT_DOCUMENT_DECLARATION: at_call,
        types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: at_call,
        types.TEXT_DOCUMENT_PREPARE_RENAME: at_call,
        types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY: at_call,
        types.TEXT_DOCUMENT_REFERENCES: at_call | {"context": types.ReferenceContext(include_declaration=True)},
        types.TEXT_DOCUMENT_SIGNATURE_HELP: {"text_document": document, "position": ARGUMENT},
        types.TEXT_DOCUMENT_SELECTION_RANGE: {"text_document": document, "positions": [CALL]},
        types.TEXT_DOCUMENT_INLAY_HINT: {"text_document": document, "range": WHOLE},
        types.TEXT_DOCUMENT_FORMATTING: {"text_document": document, "options": options},
        types.TEXT_DOCUMENT_CODE_LENS: {"text_document": document},
        types.TEXT_DOCUMENT_DOCUMENT_LINK: {"text_document": document},
        types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: {"text_document": document},
        types.TEXT_DOCUMENT_FOLDING_RANGE: {"text_document": document},
        types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: {"text_document": document},
        types.WORKSPACE_SYMBOL: {"query": "len"},
    }
    for method, fields in requests.items():
        params_type = types.METHOD_TO_TYPES[method][2]
        assert await client.protocol.send_request_async(method, params_type(**fields)), method


async def test_a_diagnostic_has_its_fix(client, tmp_path):
    document = await open_program(client, tmp_path)
    [diagnostic] = client.diagnostics[document.uri]
    assert (diagnostic.code, diagnostic.range) == ("undeclared-symbol", UNDECLARED)
    params = types.CodeActionParams(document, UNDECLARED, types.CodeActionContext([diagnostic]))
    assert "short" in (await client.text_document_code_action_async(params))[0].title


async def test_a_hover_is_in_a_format_of_the_client(client, tmp_path):
    document = await open_program(client, tmp_path)
    hover = await client.text_document_hover_async(types.HoverParams(document, GOAL))
    assert hover.contents.kind in client.capabilities.text_document.hover.content_format
    assert "z = 2" in hover.contents.value


@pytest.mark.parametrize(("typed", "label"), [("le", "len"), ("decl", "declare"), ("p \\an", "\\and")])
async def test_completions_use_only_what_the_client_has(client, tmp_path, typed, label):
    document = await open_program(client, tmp_path)
    change = types.TextDocumentContentChangeWholeDocument(PROGRAM + typed)
    client.text_document_did_change(
        types.DidChangeTextDocumentParams(types.VersionedTextDocumentIdentifier(2, document.uri), [change])
    )
    position = types.Position(line=WHOLE.end.line, character=len(typed))
    completions = await client.text_document_completion_async(types.CompletionParams(document, position))
    assert any(item.label.startswith(label) for item in completions.items)


async def test_a_rename_has_versions_only_if_the_client_takes_them(client, tmp_path):
    document = await open_program(client, tmp_path)
    edit = await client.text_document_rename_async(types.RenameParams(document, CALL, "length"))
    abilities = client.capabilities.workspace.workspace_edit
    assert len(edit.document_changes if abilities and abilities.document_changes else edit.changes) == 2
