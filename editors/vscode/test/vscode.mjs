// Real VS Code with the packaged extension, on a free local port, in a browser that can reach nothing else.
// The process's arguments are the .vsix, a scratch folder, and the command of code-server.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

const [vsix, scratch, node, entry] = process.argv.slice(2);
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 60_000);

const QUIET = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.lightbulb.enabled': 'off',
  'editor.scrollBeyondLastLine': false,
  'editor.stickyScroll.enabled': false,
  'editor.fontFamily': 'DejaVu Sans Mono',
  'security.workspace.trust.startupPrompt': 'never',
};

function write(file, text) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}

async function startServer(home, isTrusted) {
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}', PORT: undefined };
  for (const kind of ['CONFIG', 'DATA', 'STATE', 'CACHE']) env[`XDG_${kind}_HOME`] = path.join(home, kind);
  const options = [entry, '--user-data-dir', home, '--disable-telemetry', '--disable-update-check'];
  execFileSync(node, [...options, '--install-extension', vsix], { env });
  options.push('--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-proxy');
  if (isTrusted) options.push('--disable-workspace-trust');
  const server = spawn(node, options, { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  // Its process group has the extension host and the language server too.
  process.on('exit', () => process.kill(-server.pid, 'SIGKILL'));
  let output = '';
  server.stdout.on('data', (data) => (output += data));
  const ended = once(server, 'exit').then(() => Promise.reject(new Error(`code-server has ended: ${output}`)));
  while (!/http:\/\/127.0.0.1:\d+/.test(output)) await Promise.race([once(server.stdout, 'data'), ended]);
  return output.match(/http:\/\/127.0.0.1:\d+/)[0];
}

export async function openVsCode({ name, files, settings = {}, isTrusted = true, size = [1400, 800] }) {
  const [home, folder] = [path.join(scratch, `${name}-home`), path.join(scratch, name)];
  write(path.join(home, 'User', 'settings.json'), JSON.stringify({ ...QUIET, ...settings }));
  for (const [file, text] of Object.entries(files)) write(path.join(folder, file), text);
  const address = await startServer(home, isTrusted);

  const browser = await chromium.launch({
    executablePath: execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: [
      ...['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((what) => `--disable-${what}`),
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  const page = await browser.newPage({ viewport: { width: size[0], height: size[1] } });
  page.setDefaultTimeout(PATIENCE_MS);
  await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
  await page.locator('.explorer-item').first().waitFor();
  return new VsCode(page);
}

class VsCode {
  constructor(page) {
    this.page = page;
    this.view = page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  async pick(typed, label) {
    await this.page.keyboard.press('F1');
    await this.page.locator('.quick-input-box input').fill(typed);
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click();
  }

  command(title) {
    return this.pick(`>${title}`, title);
  }

  async open(file) {
    await this.pick(file, file);
    await this.sees(file, '.tab.active');
  }

  /** Puts the cursor at the start of the line that has this text. */
  async goTo(text) {
    await this.locate(text).click({ position: { x: 12, y: 10 } });
    await this.keys('Home');
  }

  async keys(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text) {
    return this.page.keyboard.type(text, { delay: 30 });
  }

  /** The editor draws spaces as other characters, and puts invisible ones around hints. */
  locate(text, selector = '.view-line') {
    const pattern = [...text].map((c) => (c === ' ' ? '\\s' : c.replace(/[^\w]/, (sign) => `[\\${sign}]`)));
    return this.page.locator(selector, { hasText: new RegExp(pattern.join('[\\s\\u200c]*')) }).first();
  }

  sees(text, selector) {
    return this.locate(text, selector).waitFor();
  }

  stopsSeeing(text, selector) {
    return this.locate(text, selector).waitFor({ state: 'hidden' });
  }

  close() {
    return this.page.context().browser().close();
  }
}
