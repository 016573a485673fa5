// Finds the `tablog` executable.

import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import * as path from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';

const NAME = process.platform === 'win32' ? 'tablog.exe' : 'tablog';
const PATIENCE_MS = 10_000;

/** The first that works of the setting, the bundled server and `PATH`. The error names all that was tried. */
export async function findExecutable(extension: vscode.Uri): Promise<string> {
  const failures: string[] = [];
  const chosen = chosenPath();
  if (chosen !== undefined) {
    const problem = await problemWith(chosen);
    if (problem === undefined) return chosen;
    failures.push(`tablog.server.path (${chosen}: ${problem})`);
  }

  const bundled = path.join(extension.fsPath, 'dist', NAME);
  // A relative folder would let the workspace choose the executable.
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  for (const candidate of [bundled, ...folders.map((folder) => path.join(folder, NAME))]) {
    const problem = await problemWith(candidate);
    if (problem === undefined) {
      if (chosen !== undefined) {
        const warning = `TABLOG cannot use ${failures[0] ?? ''}, so it uses ${candidate}.`;
        void vscode.window.showWarningMessage(inert(warning));
      }
      return candidate;
    }
    if (candidate === bundled) failures.push(`the bundled server (${bundled}: ${problem})`);
  }
  throw new Error(`It tried ${failures.join(', ')} and ${NAME} on PATH`);
}

/** A notification turns `[text](target)` into a link, which may run a command. */
export function inert(message: string): string {
  return message.replaceAll('](', '] (');
}

/** In Restricted Mode, VS Code leaves out the workspace's value, as `package.json` asks. */
function chosenPath(): string | undefined {
  const setting = vscode.workspace.getConfiguration('tablog').get<unknown>('server.path');
  if (typeof setting !== 'string' || setting.trim() === '') return undefined;
  const workspace = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  const expanded = setting.trim().replace(/^~(?=[/\\])/, homedir).replace(/^\$\{workspaceFolder\}/, '.');
  return path.resolve(workspace ?? homedir(), expanded);
}

async function problemWith(executable: string): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(executable, ['--version'], { timeout: PATIENCE_MS });
    return stdout.startsWith('tablog ') ? undefined : 'it is another program';
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'ENOENT' ? 'no such file' : code === 'EACCES' ? 'not executable' : 'it does not run';
  }
}
