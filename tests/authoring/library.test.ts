import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { createProject, DIST, generatorFiles } from '../support/project';
import { inTerminal } from '../support/terminal';

const NAMES = '{ generate, undo, update, history, scanSignals, XoError }';
const LOADERS = {
  mjs: `import ${NAMES} from ${JSON.stringify(pathToFileURL(path.join(DIST, 'library.mjs')).href)};`,
  cjs: `const ${NAMES} = require(${JSON.stringify(path.join(DIST, 'library.js'))});`,
};
const NOISY = generatorFiles(
  [
    { type: 'template', source: 't', target: 'a' },
    { type: 'command', command: 'echo out; echo err >&2' },
  ],
  { prompts: [{ name: 'who', type: 'input', message: 'Who?' }], files: { t: 'hello {{who}} {{ a ? b : c }}\n' } },
);

/** A program that saves what `body` returns. If the library exits, nothing is saved. */
const program = (body, kind = 'mjs') => `${LOADERS[kind]}
  const fs = process.getBuiltinModule('fs');
  const failure = (promise) => promise.then(() => 'no error', (error) => error instanceof XoError && error.hint && error.code);
  (async () => { ${body} })().then((value) => fs.writeFileSync('../result.json', JSON.stringify(value)));`;

async function run(project, body, kind = 'mjs') {
  project.write({ [`../main.${kind}`]: program(body, kind) });
  expect(await project.node([`../main.${kind}`])).toMatchObject({ status: 0, output: '' });
  return JSON.parse(project.read('../result.json'));
}

test.each(['mjs', 'cjs'])('generates, updates and undoes in silence, from .%s', async (kind) => {
  const project = createProject(NOISY);
  const body = `
    const made = await generate({ generator: './gen', answers: { who: 'otter' } });
    fs.writeFileSync('gen/t', 'bye {{who}}\\n');
    const updated = await update();
    const text = fs.readFileSync('a', 'utf8');
    const runs = await history();
    return { made, updated, text, runs, undone: [await undo(), await undo()], signals: await scanSignals('.') };`;
  const result = await run(project, body, kind);
  expect(result).toMatchObject({
    made: { ok: true, changes: [{ path: 'a', kind: 'create' }], warnings: [expect.stringContaining('gen/t:1')] },
    updated: { ok: true, changes: [{ path: 'a', kind: 'modify' }] },
    text: 'bye otter\n',
    runs: [{ id: result.made.id, generator: 'test/gen' }, { kind: 'update' }],
    undone: [{ ok: true }, { changes: [{ path: 'a', kind: 'delete' }] }],
    signals: { projectName: 'demo', packageManager: 'npm' },
  });
  expect(project.has('a')).toBe(false);
});

test('returns what --json prints', async () => {
  const project = createProject(NOISY);
  const printed = await Promise.all([
    project.xo(['add', './gen', '-i', 'who=x', '--diff', '--json']),
    project.xo(['signals', '--json']),
  ]);
  const returned = await run(
    project,
    `return [await generate({ generator: './gen', answers: { who: 'x' }, diff: true }), await scanSignals()];`,
  );
  expect(returned).toEqual(printed.map(({ stdout }) => JSON.parse(stdout)));
});

test('every failure is an XoError, and the process is left as it was', async () => {
  const body = `return {
    codes: [
      await failure(generate()),
      await failure(generate({ generator: './absent' })),
      await failure(generate({ generator: './gen' })),
      await failure(generate({ generator: './gen', answers: { who: 'x' }, signal: AbortSignal.abort() })),
      await failure(undo({ id: 'absent' })),
      await failure(scanSignals('broken')),
    ],
    listeners: process.listenerCount('SIGINT') + process.listenerCount('SIGTERM'),
  };`;
  const project = createProject({ ...NOISY, 'broken/package.json': '{' });
  expect(await run(project, body)).toEqual({
    codes: ['USAGE', 'GENERATOR_NOT_FOUND', 'MISSING_ANSWERS', 'INTERRUPTED', 'RUN_NOT_FOUND', 'INVALID_JSON'],
    listeners: 0,
  });
  expect(project.has('a')).toBe(false);
});

test('asks, logs and passes output on when handed ways to', async () => {
  const project = createProject(NOISY);
  const body = `
    const seen = { log: '', output: '' };
    const into = (key) => (text) => { seen[key] += text; };
    await generate({ generator: './gen', ask: async ({ message }) => message, log: into('log'), output: into('output') });
    return seen;`;
  expect(await run(project, body)).toEqual({
    log: expect.stringContaining('kept as written'),
    output: expect.stringContaining('out\n'),
  });
  expect(project.read('a')).toContain('hello Who?');
});

test('makes cwd for a project generator', async () => {
  const project = createProject();
  await run(project, `return generate({ generator: 'xo/ts-lib', cwd: 'new/lib', yes: true });`);
  expect(JSON.parse(project.read('new/lib/package.json')).name).toBe('lib');
});

test('neither prompts nor prints in a terminal, for a plopfile either', async () => {
  const plopfile = `module.exports = (plop) => plop.setGenerator('make', {
    prompts: [{ type: 'input', name: 'what', message: 'What?' }],
    actions: ['A comment', { type: 'add', path: '{{what}}', template: '' }],
  });`;
  const body = `return [
    await failure(generate({ generator: './gen' })),
    await failure(generate({ generator: 'make' })),
    (await generate({ generator: 'make', answers: { what: 'b' } })).changes,
  ];`;
  const project = createProject({ ...NOISY, 'plopfile.cjs': plopfile, '../main.mjs': program(body) });
  const terminal = inTerminal(project, [], { script: '../main.mjs' });
  expect([await terminal.ended, terminal.raw()]).toEqual([0, '']);
  expect(JSON.parse(project.read('../result.json'))).toEqual([
    'MISSING_ANSWERS',
    'MISSING_ANSWERS',
    [{ path: 'b', kind: 'create' }],
  ]);
});
