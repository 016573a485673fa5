// Starts `tablog dap`, also where there is no launch.json.

import * as vscode from 'vscode';

import type { Server } from './server';

const TYPE = 'tablog';

export function registerDebugger(server: Server): vscode.Disposable {
  const send = (request: string) => () => vscode.debug.activeDebugSession?.customRequest(request);
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      async createDebugAdapterDescriptor() {
        const command = await server.executable();
        return command === undefined ? undefined : new vscode.DebugAdapterExecutable(command, ['dap']);
      },
    }),
    vscode.debug.registerDebugConfigurationProvider(TYPE, { resolveDebugConfiguration }),
    // VS Code opens this view at a breakpoint, but not at the goal.
    vscode.debug.onDidStartDebugSession((session) => {
      if (session.type === TYPE) void vscode.commands.executeCommand('workbench.view.debug');
    }),
    vscode.commands.registerCommand('tablog.debug', debug),
    vscode.commands.registerCommand('tablog.failStep', send('fail')),
    vscode.commands.registerCommand('tablog.nextAnswer', send('nextAnswer')),
  );
}

/** Adds "Debug" to each goal. The server cannot, as only an editor can start a debugger. */
export function withDebugLenses(document: vscode.TextDocument, lenses: vscode.CodeLens[]): vscode.CodeLens[] {
  return lenses.flatMap((lens) => {
    if (lens.command?.command !== 'tablog.openDerivation') return [lens];
    const command = { title: 'Debug', command: 'tablog.debug', arguments: [document.uri, lens.range.start.line] };
    return [lens, new vscode.CodeLens(lens.range, command)];
  });
}

async function debug(uri?: vscode.Uri, line?: unknown): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const document = uri ? await vscode.workspace.openTextDocument(uri) : editor?.document;
  const launch = await launchOf(document, typeof line === 'number' ? line : (editor?.selection.active.line ?? 0));
  if (document && launch) await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(document.uri), launch);
}

/** F5 without a launch.json comes with an empty configuration. */
async function resolveDebugConfiguration(
  _folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  const editor = vscode.window.activeTextEditor;
  if (given.program !== undefined && given.program !== '${file}') return given;
  const line = editor?.selection.active.line ?? 0;
  if (given.program !== undefined) return { line: line + 1, ...given };
  const launch = await launchOf(editor?.document, line);
  return launch && { ...launch, ...given };
}

/** `line` counts from 0. Without a breakpoint it stops at the goal, or there would be nothing to see. */
async function launchOf(
  document: vscode.TextDocument | undefined,
  line: number,
): Promise<vscode.DebugConfiguration | undefined> {
  if (document?.languageId !== 'tablog' || document.isUntitled) {
    void vscode.window.showInformationMessage('To debug a goal, open its TABLOG file, and save that if it is new.');
    return undefined;
  }
  // The adapter reads the files from the disk.
  for (const open of vscode.workspace.textDocuments) {
    if (open.languageId === 'tablog' && open.isDirty && !open.isUntitled && !(await open.save())) return undefined;
  }
  const isHere = (breakpoint: vscode.Breakpoint): boolean =>
    !(breakpoint instanceof vscode.SourceBreakpoint) || breakpoint.location.uri.toString() === document.uri.toString();
  const stopOnEntry = !vscode.debug.breakpoints.some((breakpoint) => breakpoint.enabled && isHere(breakpoint));
  const program = document.uri.fsPath;
  return { type: TYPE, request: 'launch', name: 'Debug the goal', program, line: line + 1, stopOnEntry };
}
