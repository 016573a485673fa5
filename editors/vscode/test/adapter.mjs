// `tablog dap`, driven by the protocol's own test client. $TABLOG is the binary.

import assert from 'node:assert/strict';
import { mkdtempSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { after, afterEach, beforeEach, test } from 'node:test';
import { DebugClient } from '@vscode/debugadapter-testsupport';

const folder = mkdtempSync(path.join(tmpdir(), 'tablog-'));
const program = path.join(folder, 'family é.tablog');
writeFileSync(program, `declare var x y z n
declare pred parent grandparent spin
declare const Ann Bob Cy Di
parent(Ann, Bob).
parent(Bob, Cy).
parent(Bob, Di).
grandparent(x, z) ← parent(x, y) ∧ parent(y, z).
spin(n) ← spin(n + 1).
;? grandparent(Ann, z).
`);
const thread = { threadId: 1 };
let client;

beforeEach(async () => {
  client = new DebugClient(process.env.TABLOG, 'dap', 'tablog');
  client.defaultTimeout = 60_000;
  await client.start();
});
afterEach(() => client.stop());
after(() => rmSync(folder, { recursive: true }));

/** Makes a request that moves, and gives the reason for the stop and the lines of the frames. */
async function stopAfter(request) {
  const [{ body }] = await Promise.all([client.waitForEvent('stopped'), request()]);
  const { stackFrames } = (await client.stackTraceRequest(thread)).body;
  return [body.reason, ...stackFrames.map((frame) => frame.line)];
}

function launch(options) {
  return Promise.all([client.configurationSequence(), client.launch({ program, ...options })]);
}

async function scope(name) {
  const { scopes } = (await client.scopesRequest({ frameId: 1 })).body;
  const { variables } = (await client.variablesRequest(scopes.find((each) => each.name === name))).body;
  return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
}

test('a goal runs to its end, and prints its answers', async () => {
  const printed = client.assertOutput('stdout', '⇒ z = Cy\n⇒ z = Di\n');
  await Promise.all([launch({}), printed, client.waitForEvent('terminated')]);
});

test('it stops at a breakpoint, steps, and goes back', async () => {
  await client.hitBreakpoint({ program, goal: 'grandparent(Ann, z)' }, { path: program, line: 7 });
  assert.equal((await scope('Row')).goal, 'parent(Ann, y) ∧ parent(y, z)');
  assert.deepEqual(await stopAfter(() => client.stepInRequest(thread)), ['step', 4, 7, 9]);
  assert.deepEqual(await stopAfter(() => client.nextRequest(thread)), ['step', 5, 7, 9]);
  assert.deepEqual(await scope('Output'), { z: 'Cy' });
  assert.deepEqual(await scope('Alternatives'), { 1: 'from row 2: parent(Bob, Di) (line 6)' });
  assert.deepEqual(await stopAfter(() => client.stepBackRequest(thread)), ['step', 4, 7, 9]);
  assert.deepEqual(await stopAfter(() => client.reverseContinueRequest(thread)), ['breakpoint', 7, 9]);
});

test('a step can be failed, and a side goal leaves the run alone', async () => {
  assert.deepEqual(await stopAfter(() => launch({ stopOnEntry: true })), ['entry', 9]);
  await stopAfter(() => client.evaluateRequest({ expression: ':step 3', context: 'repl' }));
  const { result } = (await client.evaluateRequest({ expression: 'parent(x, Di)', context: 'repl' })).body;
  assert.equal(result, '⇒ x = Bob');
  assert.deepEqual(await stopAfter(() => client.customRequest('fail')), ['step', 6, 7, 9]);
  assert.deepEqual(await scope('Output'), { z: 'Di' });
});

test('it stops at a name', async () => {
  await client.initializeRequest();
  await client.launchRequest({ program });
  const breakpoints = [{ name: 'parent' }, { name: 'nobody' }];
  const { body } = await client.setFunctionBreakpointsRequest({ breakpoints });
  assert.deepEqual(body.breakpoints.map((each) => each.verified), [true, false]);
  assert.deepEqual(await stopAfter(() => client.configurationDoneRequest()), ['function breakpoint', 4, 7, 9]);
});

test('an endless goal can be paused', async () => {
  await launch({ goal: 'spin(0)', steps: 0 });
  assert.equal((await stopAfter(() => client.pauseRequest(thread))).slice(0, 2).join(), 'pause,8');
});

test('a launch that cannot work says why', async () => {
  await client.initializeRequest();
  await assert.rejects(client.launchRequest({ program: path.join(folder, 'none') }), /no such file/);
  await assert.rejects(client.launchRequest({ program, goal: 'parent(' }), /the goal cannot be read/);
  await assert.rejects(client.launchRequest({}), /missing field `program`/);
  await assert.rejects(client.stepInRequest(thread), /needs a launched goal/);
});

test('an error has a body', async () => {
  await client.initializeRequest();
  const messages = [];
  const dispatch = client.dispatch.bind(client);
  client.dispatch = (text) => (messages.push(JSON.parse(text)), dispatch(text));
  await assert.rejects(client.stepInRequest(thread));
  assert.match(messages.find((each) => each.success === false).body.error.format, /needs a launched goal/);
});

test('going back is a step, and a restart says so', async () => {
  await stopAfter(() => launch({ stopOnEntry: true }));
  await stopAfter(() => client.stepInRequest(thread));
  assert.deepEqual(await stopAfter(() => client.stepBackRequest(thread)), ['step', 9]);
  await stopAfter(() => client.evaluateRequest({ expression: ':step 3', context: 'repl' }));
  assert.deepEqual(await stopAfter(() => client.restartFrameRequest({ frameId: 2 })), ['restart', 7, 9]);
});

test('Copy Value copies the value', async () => {
  await stopAfter(() => launch({ stopOnEntry: true }));
  const { goal } = await scope('Row');
  assert.equal((await client.evaluateRequest({ expression: goal, context: 'clipboard' })).body.result, goal);
});

test('a breakpoint that cannot hold is not verified', async () => {
  const tabled = path.join(folder, 'tabled.tablog');
  writeFileSync(tabled, 'declare tabled p\np ← q.\nq.\nr.\nbroken(.\ns ← p.\n;? s.\n');
  await client.initializeRequest();
  const verdicts = new Map();
  const note = ({ id, verified }) => verdicts.set(id, verified);
  client.on('breakpoint', ({ body }) => note(body.breakpoint));
  const breakpoints = [2, 3, 4, 5, 6].map((line) => ({ line }));
  (await client.setBreakpointsRequest({ source: { path: tabled }, breakpoints })).body.breakpoints.forEach(note);
  assert.deepEqual([...verdicts.values()], [false, true, true, false, true]);
  await client.launchRequest({ program: tabled });
  assert.deepEqual(await stopAfter(() => client.configurationDoneRequest()), ['breakpoint', 6, 7]);
  assert.deepEqual([...verdicts.values()], [false, false, false, false, true]);
});

test('a file that is read keeps the path through a link', async () => {
  const [real, link] = [path.join(folder, 'real'), path.join(folder, 'link')];
  mkdirSync(real);
  symlinkSync(real, link, 'junction');
  writeFileSync(path.join(real, 'facts.tablog'), 'p.\n');
  writeFileSync(path.join(real, 'main.tablog'), 'read facts\n;? p.\n');
  await stopAfter(() => launch({ program: path.join(link, 'main.tablog'), stopOnEntry: true }));
  await stopAfter(() => client.stepInRequest(thread));
  const { stackFrames } = (await client.stackTraceRequest(thread)).body;
  assert.deepEqual(stackFrames.map((frame) => path.relative(link, frame.source.path)), ['facts.tablog', 'main.tablog']);
});

for (const [library, row] of [[false, 'true'], [true, '_ = _count([7], 0)']]) {
  test(`a step ${library ? 'goes into' : 'passes over'} the library`, async () => {
    const user = path.join(folder, 'user.tablog');
    writeFileSync(user, 'use lists\n;? length([7]).\n');
    await stopAfter(() => launch({ program: user, stopOnEntry: true, library }));
    await stopAfter(() => client.stepInRequest(thread));
    assert.equal((await scope('Row')).goal, row);
  });
}
