// Starts and restarts the language server.

import * as vscode from 'vscode';
import { LanguageClient, type Middleware } from 'vscode-languageclient/node';

import { findExecutable, inert } from './executable';

export class Server {
  private found: Promise<string | undefined> | undefined;
  private started: Promise<LanguageClient | undefined> | undefined;
  private output: vscode.OutputChannel | undefined;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly middleware: Middleware,
  ) {}

  /** `undefined` once the user has been told that there is none. */
  executable(): Promise<string | undefined> {
    this.found ??= findExecutable(this.extension).catch((error: unknown) => {
      void complain('finds no server', error);
      return undefined;
    });
    return this.found;
  }

  /** Starts it on first use. */
  client(): Promise<LanguageClient | undefined> {
    this.started ??= this.start();
    return this.started;
  }

  /** The server then asks for them. */
  async settingsHaveChanged(): Promise<void> {
    await (await this.started)?.sendNotification('workspace/didChangeConfiguration', { settings: null });
  }

  async restart(): Promise<void> {
    const stopped = this.stop();
    this.found = undefined;
    this.started = stopped.then(() => this.start());
    await this.started;
  }

  async stop(): Promise<void> {
    // A server that has crashed cannot be stopped, and need not be.
    await (await this.started)?.dispose().catch(() => undefined);
  }

  private async start(): Promise<LanguageClient | undefined> {
    const command = await this.executable();
    if (command === undefined) return undefined;
    this.output ??= vscode.window.createOutputChannel('TABLOG');
    const client = new LanguageClient('tablog', 'TABLOG', { command, args: ['lsp'] }, {
      documentSelector: ['file', 'untitled'].map((scheme) => ({ scheme, language: 'tablog' })),
      // The first goals start before the server has asked for its settings.
      initializationOptions: () => ({ goals: vscode.workspace.getConfiguration('tablog').get<unknown>('goals') }),
      outputChannel: this.output,
      middleware: this.middleware,
    });
    try {
      await client.start();
      return client;
    } catch (error) {
      void complain(`cannot start ${command}`, error);
      return undefined;
    }
  }
}

async function complain(what: string, error: unknown): Promise<void> {
  const message = `TABLOG ${what}. ${error instanceof Error ? error.message : String(error)}.`;
  if (await vscode.window.showErrorMessage(inert(message), 'Set the Path')) {
    await vscode.commands.executeCommand('workbench.action.openSettings', 'tablog.server.path');
  }
}
