// The panel beside the editor, which follows the goal under the cursor.

import * as vscode from 'vscode';

import { type FromView, PAGE_SIZE, type Page, type ToView } from './protocol';
import type { Server } from './server';

const SETTLE_MS = 80;
const POLL_MS = 500;
const NO_GOAL = 'Put the cursor on a goal: a line that starts with ;? and has no error.';
const BROKEN_GOAL = 'This is out of date: its goal has an error, or is gone.';

interface Target {
  document: vscode.TextDocument;
  /** An offset in the goal, which moves with the edits. */
  offset: number;
  firstRow: number;
  opened: number[];
}

const BEGINNING = { firstRow: 0, opened: [] };

export class DerivationPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: Target | undefined;
  /** Where the cursor has gone. If that is no goal, the one that is shown stays. */
  private cursor: Target | undefined;
  private timer: NodeJS.Timeout | undefined;
  private request = new vscode.CancellationTokenSource();
  private readonly listeners = [
    vscode.window.onDidChangeTextEditorSelection((event) => { this.follow(event.textEditor); }),
    vscode.window.onDidChangeActiveTextEditor((editor) => { this.follow(editor); }),
    vscode.workspace.onDidChangeTextDocument((event) => { this.edited(event); }),
  ];

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {}

  /** For the goal that starts on a line, or else the one under the cursor. */
  async show(uri?: vscode.Uri, line = 0): Promise<void> {
    this.panel ??= this.create();
    this.panel.reveal(undefined, true);
    if (uri === undefined) {
      this.follow(vscode.window.activeTextEditor);
    } else {
      const document = await vscode.workspace.openTextDocument(uri);
      const column = Math.max(document.lineAt(line).text.search(/;\?|\bgoal\s/i), 0);
      this.cursor = { document, offset: document.offsetAt(new vscode.Position(line, column)), ...BEGINNING };
    }
    this.refresh();
  }

  refresh(delay = SETTLE_MS): void {
    clearTimeout(this.timer);
    this.request.cancel();
    if (this.panel !== undefined) this.timer = setTimeout(() => void this.update(), delay);
  }

  dispose(): void {
    this.panel?.dispose();
    vscode.Disposable.from(...this.listeners).dispose();
  }

  private create(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const options = { enableScripts: true, enableFindWidget: true, localResourceRoots: [this.extension] };
    const panel = vscode.window.createWebviewPanel('tablog.derivation', 'Derivation', place, options);
    const { webview } = panel;
    const file = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(this.extension, name)).toString();
    const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
    webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <link rel="stylesheet" href="${file('media/view.css')}">
      </head><body><main></main><script src="${file('dist/view.js')}"></script></body></html>`;
    webview.onDidReceiveMessage((message: FromView) => {
      if ('reveal' in message) {
        void this.reveal(message);
      } else {
        if ('firstRow' in message && this.shown !== undefined) this.shown.firstRow = message.firstRow;
        if ('opened' in message && this.shown !== undefined) this.shown = { ...this.shown, ...BEGINNING, ...message };
        this.refresh(0);
      }
    });
    panel.onDidDispose(() => {
      this.panel = this.shown = this.cursor = undefined;
      this.refresh();
    });
    return panel;
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (this.panel === undefined || editor?.document.languageId !== 'tablog') return;
    const { document, selection } = editor;
    this.cursor = { document, offset: document.offsetAt(selection.active), ...BEGINNING };
    this.refresh();
  }

  private edited({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (document.languageId !== 'tablog' || contentChanges.length === 0) return;
    if (this.shown?.document === document) {
      for (const { rangeOffset, rangeLength, text } of contentChanges) {
        if (rangeOffset + rangeLength <= this.shown.offset) this.shown.offset += text.length - rangeLength;
      }
    }
    this.refresh();
  }

  private async update(): Promise<void> {
    this.request = new vscode.CancellationTokenSource();
    const { token } = this.request;
    let message: ToView;
    try {
      message = await this.choosePage(token);
    } catch (error) {
      message = { notice: `There is no derivation: ${error instanceof Error ? error.message : String(error)}` };
    }
    if (token.isCancellationRequested) return;
    void this.panel?.webview.postMessage(message);
    if ('page' in message && message.page.status === 'running') this.refresh(POLL_MS);
  }

  private async choosePage(token: vscode.CancellationToken): Promise<ToView> {
    for (const wanted of [this.cursor, this.shown]) {
      const page = wanted && (await this.fetch(wanted, token));
      if (token.isCancellationRequested) break;
      this.cursor = undefined;
      if (!wanted || !page) continue;

      const { start } = page.goal.range;
      const offset = wanted.document.offsetAt(new vscode.Position(start.line, start.character));
      const isSameGoal = this.shown?.document === wanted.document && this.shown.offset === offset;
      const kept = (isSameGoal ? this.shown : undefined) ?? BEGINNING;
      const isFetched = kept.firstRow === wanted.firstRow && kept.opened.length === wanted.opened.length;
      // An edit may have made the derivation shorter, or taken its tabled answer away.
      const firstRow = isFetched && kept.firstRow >= (page.rowCount ?? Infinity) ? 0 : kept.firstRow;
      const isGone = isFetched && kept.firstRow === 0 && page.rows.length === 0;
      const opened = isGone ? kept.opened.slice(0, -1) : kept.opened;
      this.shown = { document: wanted.document, offset, firstRow, opened };
      const file = vscode.workspace.asRelativePath(wanted.document.uri);
      const isCurrent = firstRow === wanted.firstRow && opened.length === wanted.opened.length;
      return isCurrent ? { page, firstRow, opened, file } : this.choosePage(token);
    }
    return { notice: this.shown === undefined ? NO_GOAL : BROKEN_GOAL };
  }

  private async fetch({ document, offset, ...page }: Target, token: vscode.CancellationToken): Promise<Page | null> {
    const client = await this.server.client();
    if (client === undefined) throw new Error('the server is not running.');
    const place = client.code2ProtocolConverter.asTextDocumentPositionParams(document, document.positionAt(offset));
    return client.sendRequest<Page | null>('tablog/derivation', { ...place, ...page, pageSize: PAGE_SIZE }, token);
  }

  private async reveal({ reveal: { uri, range } }: Extract<FromView, { reveal: unknown }>): Promise<void> {
    const editors = vscode.window.visibleTextEditors.filter((editor) => editor.document.languageId === 'tablog');
    await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
      selection: new vscode.Range(range.end.line, range.end.character, range.start.line, range.start.character),
      viewColumn: editors[0]?.viewColumn ?? vscode.ViewColumn.One,
    });
  }
}
