// Pinned goals in the Test Explorer. `tablog test` lists and runs them, from the saved files.

import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';

import type { Server } from './server';

const FILES = '**/*.{tablog,tpl,TABLOG,TPL}';
const MOST_FILES = 2_000;
const MOST_OUTPUT_BYTES = 1 << 28;
/** A file that is not UTF-8 never looks written. */
const SAVE_PATIENCE_MS = 3_000;

/** With `--list` it has only a line and a goal. */
interface Tested {
  line: number;
  goal: string;
  passed?: boolean;
  expected?: string[];
  found?: string[] | null;
}

export function registerTests(server: Server): vscode.Disposable {
  const controller = vscode.tests.createTestController('tablog', 'TABLOG');
  const watcher = vscode.workspace.createFileSystemWatcher(FILES);

  async function discover(uri: vscode.Uri): Promise<void> {
    const { objects } = await tablogTest(server, uri, ['--list']);
    if (objects.length === 0) {
      controller.items.delete(uri.toString());
      return;
    }
    // Items are kept where they can be, as a run and the editor's marks refer to them.
    const file =
      controller.items.get(uri.toString()) ??
      controller.createTestItem(uri.toString(), vscode.workspace.asRelativePath(uri), uri);
    const counts = new Map<string, number>();
    const tests = objects.map(({ line, goal }) => {
      // The id outlasts an edit above the goal, and so does its last result.
      counts.set(goal, (counts.get(goal) ?? 0) + 1);
      const id = `${counts.get(goal) ?? 0} ${goal}`;
      const test = file.children.get(id) ?? controller.createTestItem(id, goal.replaceAll('$(', '\\$('), uri);
      test.range = new vscode.Range(line - 1, 0, line - 1, 0);
      return test;
    });
    file.children.replace(tests);
    if (controller.items.get(file.id) !== file) controller.items.add(file);
  }

  async function discoverAll(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(FILES, '**/node_modules/**', MOST_FILES)) await discover(uri);
  }

  function discoverOpen({ languageId, uri }: vscode.TextDocument): void {
    if (languageId === 'tablog' && uri.scheme === 'file') void discover(uri);
  }

  async function runTests(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = controller.createTestRun(request);
    await saveAll();
    for (const [, file] of [...controller.items]) {
      const covers = (test: vscode.TestItem) => (item: vscode.TestItem) => item === file || item === test;
      const isWanted = (test: vscode.TestItem): boolean =>
        (request.include?.some(covers(test)) ?? true) && !request.exclude?.some(covers(test));
      const wanted = (item?: vscode.TestItem): vscode.TestItem[] =>
        [...(item?.children ?? [])].map(([, test]) => test).filter(isWanted);
      if (file.uri === undefined || wanted(file).length === 0 || token.isCancellationRequested) continue;
      await discover(file.uri);
      await runFile(server, run, file.uri, wanted(controller.items.get(file.id)), token);
    }
    run.end();
  }

  controller.resolveHandler = controller.refreshHandler = discoverAll;
  controller.createRunProfile('Compare with the pinned results', vscode.TestRunProfileKind.Run, runTests, true);
  vscode.workspace.textDocuments.forEach(discoverOpen);
  return vscode.Disposable.from(
    controller,
    watcher,
    watcher.onDidCreate(discover),
    watcher.onDidChange(discover),
    watcher.onDidDelete((uri) => { controller.items.delete(uri.toString()); }),
    vscode.workspace.onDidOpenTextDocument(discoverOpen),
    vscode.workspace.onDidSaveTextDocument(discoverOpen),
  );
}

/** VS Code starts to save before a run, but the run may begin before the files are written. */
async function saveAll(): Promise<void> {
  const documents = vscode.workspace.textDocuments.filter(
    ({ languageId, uri }) => languageId === 'tablog' && uri.scheme === 'file',
  );
  await Promise.all(documents.filter(({ isDirty }) => isDirty).map((document) => document.save()));
  const deadline = Date.now() + SAVE_PATIENCE_MS;
  for (const document of documents) {
    const isWritten = async (): Promise<boolean> =>
      (await readFile(document.uri.fsPath, 'utf8').catch(() => document.getText())).endsWith(document.getText());
    while (Date.now() < deadline && !(await isWritten())) await setTimeout(20);
  }
}

async function runFile(
  server: Server,
  run: vscode.TestRun,
  uri: vscode.Uri,
  tests: vscode.TestItem[],
  token: vscode.CancellationToken,
): Promise<void> {
  for (const test of tests) run.started(test);
  const { objects, errors } = await tablogTest(server, uri, [], token);
  run.appendOutput(errors.replaceAll('\n', '\r\n'));
  for (const test of tests) {
    const result = objects.find(({ line }) => line - 1 === test.range?.start.line);
    if (result) run.appendOutput(`${result.passed ? 'passed' : 'FAILED'}  ${result.goal}\r\n`);
    if (result?.passed) {
      run.passed(test);
    } else if (result?.found && result.expected) {
      const [expected, found] = [result.expected.join('\n'), result.found.join('\n')];
      const message = vscode.TestMessage.diff('The goal does not give its pinned result.', expected, found);
      message.location = test.range && new vscode.Location(uri, test.range);
      run.failed(test, message);
    } else if (token.isCancellationRequested) {
      run.skipped(test);
    } else {
      run.errored(test, new vscode.TestMessage(errors || 'The goal gave no result.'));
    }
  }
}

/** The exit status is of no interest, as a failed test sets it too. */
async function tablogTest(
  server: Server,
  file: vscode.Uri,
  options: string[],
  token?: vscode.CancellationToken,
): Promise<{ objects: Tested[]; errors: string }> {
  const executable = await server.executable();
  if (executable === undefined) return { objects: [], errors: 'There is no TABLOG server.' };
  return new Promise((resolve) => {
    const parameters = ['test', '--json', ...options, '--', file.fsPath];
    const child = execFile(executable, parameters, { maxBuffer: MOST_OUTPUT_BYTES }, (_, output, errors) => {
      cancellation?.dispose();
      // What follows the last line end is empty, or was cut off.
      resolve({ objects: output.split('\n').slice(0, -1).map((line) => JSON.parse(line) as Tested), errors });
    });
    const cancellation = token?.onCancellationRequested(() => child.kill());
  });
}
