// A newcomer's first minutes in VS Code: only keys and clicks go in, and only the window is read.

import assert from 'node:assert/strict';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

import { openVsCode } from './vscode.mjs';

const SORT = readFileSync(new URL('../../../examples/merge-sort.tablog', import.meta.url), 'utf8');
const PETS = `declare var x n
declare pred pet quiet down
declare const Rex
pet(Rex) ∧ pet("<img src=x>").
quiet("<img src=x>").
down(0).
down(n) ← n > 0 ∧ down(n - 1).
;? pet(x) ∧ quiet(x).
;? down(250).
`;
const files = {
  'sort.tablog': SORT,
  'pets.tablog': PETS,
  'wed.tablog': 'declare var x\ndeclare pred wed\ndeclare const Al Bo\nwed(Al).\n;? ¬wed(Bo).\n',
  'loop.tablog': 'declare var n\ndeclare pred loop\nloop(n) ← loop(n + 1).\n;? loop(0).\n',
  'way.tablog': 'declare var x y z\ndeclare pred way\ndeclare tabled way\nway(x, z) ← way(x, y) ∧ way(y, z).\n'
    + 'way(1, 2) ∧ way(2, 3).\n;? way(1, 3).\n',
  'count.tablog': 'declare var n\ndeclare pred down\ndown(0).\ndown(n) ← n > 0 ∧ down(n - 1).\n;? down(2).\n',
  'old.tpl': 'new old\nvar z\nend\ngoal z = 2 + 3.\n',
  'page.tpl': '<p>{$name}</p>\n',
  'notes.md': '```tablog\np(1) ∧ q. ; remark\n```\n',
};

let code = await openVsCode({ name: 'work', files, settings: { 'tablog.goals.steps': 0, 'tablog.goals.timeout': 0 } });
let passed = 0;

async function step(name, act) {
  try {
    await act();
  } catch (error) {
    const picture = process.env.PICTURE ?? 'target/vscode-failure.png';
    await code.page.screenshot({ path: picture });
    console.log(`FAIL  ${name}\n${error.stack}\nThe window is in ${picture}\nvscode: ${passed} passed, 1 failed`);
    process.exit(1);
  }
  console.log(`ok    ${name}`);
  passed += 1;
}

const inView = (selector, text) => code.view.locator(selector, { hasText: text }).first();

await step('answers and polarity stand in the text', async () => {
  await code.open('sort.tablog');
  await code.sees('⇒ z = [1, 2, 3, 4]');
  await code.sees('deal(u, left, right)⁻');
});

await step('the answer follows the typing', async () => {
  await code.goTo(';? z = sort');
  await code.keys(...Array(';? z = sort(['.length).fill('ArrowRight'));
  await code.type('9, ');
  await code.sees('⇒ z = [1, 2, 3, 4, 9]');
});

await step('a hover shows the tableau, and no line of it is wrapped', async () => {
  await code.keys('Escape');
  await code.command('Show or Focus Hover');
  await code.sees('equality, line 10', '.monaco-hover');
  const table = code.locate('equality, line 10', '.monaco-hover .monaco-tokenized-source');
  const [height, lineHeight, text] = await table.evaluate((node) => [
    node.offsetHeight,
    parseFloat(node.ownerDocument.defaultView.getComputedStyle(node).lineHeight),
    node.innerText,
  ]);
  assert.equal(Math.round(height / lineHeight), text.trimEnd().split('\n').length);
  if (process.env.PICTURE) await code.page.screenshot({ path: `${process.env.PICTURE}.hover.png` });
  await code.keys('Escape', 'Escape');
});

await step('a quick fix mends the negation of a Prolog user', async () => {
  await code.open('wed.tablog');
  await code.sees('⇒ unknown');
  await code.goTo(';? ¬wed');
  await code.keys('Control+.');
  await code.sees('is false in all other cases', '.action-widget .monaco-list-row');
  await code.keys('Enter');
  await code.sees('⇒ true');
});

await step('a lens pins the result, and the Test Explorer runs it', async () => {
  await code.locate('Pin the result', '.codelens-decoration a').click();
  await code.sees(';= true');
  await code.keys('Control+S');
  await code.page.locator('.testing-run-glyph').first().waitFor();
  await code.command('Test: Run Tests in Current File');
  await code.page.locator('.testing-run-glyph.codicon-testing-passed-icon').first().waitFor();
  await code.goTo(';= true');
  await code.keys('End', ...Array(4).fill('Backspace'));
  await code.type('false ');
  await code.command('Test: Run Tests in Current File');
  await code.page.locator('.testing-run-glyph.codicon-testing-failed-icon').first().waitFor();
  await code.keys('Control+J');
});

await step('a backslash word and a space become its symbol', async () => {
  await code.goTo('wed(Al).');
  await code.keys('End', 'ArrowLeft');
  await code.type(' \\and');
  await code.sees('\\and', '.suggest-widget .monaco-list-row.focused');
  // The list may still be that of an earlier keystroke.
  await code.page.waitForTimeout(1000);
  await code.type(' ');
  await code.sees('wed(Al) ∧ ');
});

await step('the view shows text as text, marks what is reduced, and folds dead ends', async () => {
  await code.open('pets.tablog');
  await code.locate('Open the derivation', '.codelens-decoration a').click();
  await inView('mark', 'quiet("<img src=x>")').waitFor();
  assert.equal(await code.view.locator('img').count(), 0);
  assert.equal(await inView('td', 'quiet(Rex)').isVisible(), false);
  await inView('button', 'dead end, 1 row').click();
  await inView('td', 'quiet(Rex)').waitFor();
});

await step('a click in the proof tree goes to the assertion', async () => {
  await inView('nav button', 'Proof tree').click();
  await inView('.proof button', 'quiet(').click();
  await code.sees('Ln 5,', '.statusbar-item');
  await inView('nav button', 'Derivation').click();
});

await step('the view follows the cursor and the edits, in pages', async () => {
  await code.goTo(';? down');
  await inView('.pager', '0 to 99 of 252 rows').waitFor();
  await inView('.pager button', 'Last').click();
  await inView('.pager', '200 to 251').waitFor();
  await code.goTo('down(0)');
  await code.keys(...Array('down('.length).fill('ArrowRight'));
  await code.type('10');
  await inView('.pager', '0 to 99 of 152 rows').waitFor();
});

await step('the view says when it is out of date', async () => {
  await code.goTo(';? down');
  await code.keys('End', 'Backspace', 'Backspace');
  await inView('.notice', 'out of date').waitFor();
  await inView('.outdated', 'pets.tablog, line 9').waitFor();
  await code.command('View: Close Editors in Other Groups');
});

await step('a tabled answer opens in the view', async () => {
  await code.open('way.tablog');
  await code.locate('Open the derivation', '.codelens-decoration a').click();
  await inView('button', 'Derive this answer').click();
  await inView('td', 'way(1, y) ∧ way(y, 3)').waitFor();
  await inView('button', 'Back from the tabled answer').click();
  await inView('td', 'way(1, y) ∧ way(y, 3)').waitFor({ state: 'detached' });
  await code.goTo(';? way');
  await code.command('View: Close Editors in Other Groups');
});

await step('the Debug lens stops at a breakpoint, and steps forward and back', async () => {
  await code.open('count.tablog');
  await code.goTo('n > 0');
  await code.keys('F9');
  await code.locate('Debug', '.codelens-decoration a').click();
  await code.sees('1: down(n)', '.debug-call-stack .monaco-list-row');
  await code.command('Debug: Step Into');
  await code.sees('2: down(n)', '.debug-call-stack .monaco-list-row');
  await code.sees('down(0)', '.debug-variables .monaco-list-row');
  if (process.env.PICTURE) await code.page.screenshot({ path: `${process.env.PICTURE}.debug.png` });
  await code.page.locator('.debug-toolbar [aria-label^="Step Back"]').click();
  await code.stopsSeeing('2: down(n)', '.debug-call-stack .monaco-list-row');
  await code.sees('down(1)', '.debug-variables .monaco-list-row');
  await code.page.locator('.debug-toolbar [aria-label^="Go to the Next Answer"]').click();
  await code.sees('⇒ true', '.repl .monaco-list-row');
  await code.page.locator('.debug-toolbar [aria-label^="Stop"]').click();
  await code.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
});

await step('F5 needs no launch.json', async () => {
  await code.goTo('n > 0');
  await code.keys('F9', 'Control+Shift+E');
  await code.goTo('down(0)');
  await code.keys('F5');
  await code.sees('0: ;? down(2)', '.debug-call-stack .monaco-list-row');
  await code.page.locator('.debug-toolbar [aria-label^="Stop"]').click();
  await code.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  await code.keys('Control+J');
});

await step('a long goal shows progress', async () => {
  await code.open('loop.tablog');
  await code.sees('Running: loop', '.statusbar-item');
  await code.command('TABLOG: Toggle Answering Goals as You Type');
  await code.stopsSeeing('Running: loop', '.statusbar-item');
  await code.goTo(';? loop');
  await code.keys('Control+Shift+K');
  await code.command('TABLOG: Toggle Answering Goals as You Type');
});

await step('a .tpl file is claimed only if it is TABLOG', async () => {
  await code.open('page.tpl');
  await code.stopsSeeing('TABLOG', '[id="status.editor.mode"]');
  await code.open('old.tpl');
  await code.sees('⇒ z = 5');
});

await step('the marks can be turned off, and the server restarted', async () => {
  await code.sees('3⁻');
  await code.command('TABLOG: Toggle Polarity Marks');
  await code.stopsSeeing('3⁻');
  await code.command('TABLOG: Restart the Server');
  await code.goTo('goal z');
  await code.keys('End', 'ArrowLeft', 'ArrowLeft');
  await code.type('4');
  await code.sees('⇒ z = 45');
});

await step('a Markdown fence is coloured', async () => {
  await code.open('notes.md');
  await code.page.locator('.view-line span span', { hasText: /^∧$/ }).waitFor();
  await code.close();
});

await step('in Restricted Mode a workspace cannot choose the server, and a wrong path is named', async () => {
  const ownServer = path.join(process.argv[3], 'other', 'own-server');
  const untrusted = {
    'a.tablog': ';? 1 < 2.\n',
    'own-server': '#!/bin/sh\ntouch "$0.ran"\n',
    '.vscode/settings.json': JSON.stringify({ 'tablog.server.path': ownServer }),
  };
  const settings = { 'tablog.server.path': '/nowhere/tablog' };
  code = await openVsCode({ name: 'other', files: untrusted, settings, isTrusted: false });
  chmodSync(ownServer, 0o755);
  await code.sees('Restricted Mode', '.statusbar-item');
  await code.open('a.tablog');
  await code.sees('/nowhere/tablog: no such file', '.notification-list-item');
  await code.sees('⇒ true');
  assert.equal(existsSync(`${ownServer}.ran`), false);
  await code.close();
});

console.log(`vscode: ${passed} passed, 0 failed`);
process.exit();
