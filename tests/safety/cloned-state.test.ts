// A .xo that came with a clone or an archive may have been written by anyone.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { generate, history, undo, update } from '../../src/entries/library';
import { readSnapshot, writeSnapshot } from '../../src/history/snapshots';
import { Tree } from '../../src/tree/tree';
import { append, command, template } from '../support/actions';
import { stateOf } from '../support/project';
import { projectWith } from './support';

const ID = '0aaaaaaaaaaaa';
const HEADER = { format: 1, id: ID, kind: 'generate', generator: 'acme/old', time: '2026-01-01T00:00:00Z', made: 0 };
const HELLO = { kind: 'file', mode: 0o755, offset: 0, size: 6 };
const [JOURNAL, UNDO_DATA] = [`.xo/local/${ID}.journal`, `.xo/local/runs/${ID}.jsonl`];
const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
const link = (target) => ({ kind: 'link', target });

/** A project beside a folder that xo must leave alone, as it must the project's `.git`. */
function cloned(files = {}) {
  const project = projectWith({
    '../outside/keep.txt': 'hello\n',
    [`../outside/${ID}/old.txt`]: 'old\n',
    '.git/hooks/sample': 'hello\n',
    ...files,
  });
  fs.utimesSync(`${project.top}/outside/${ID}`, 0, 0);
  const guarded = () => [`${project.top}/outside`, `${project.root}/.git`].map((folder) => stateOf(folder, /^$/));
  const before = guarded();
  return { ...project, expectUntouched: () => expect(guarded()).toEqual(before) };
}

const withJournal = (file, changes, files = {}) =>
  cloned({ [`.xo/local/runs/${ID}.data`]: 'hello\n', [file]: lines(HEADER, ...changes), ...files });

describe('links', () => {
  test.each([
    ['.xo', '../outside'],
    ['.xo', '.git'],
    ['.xo', '../outside/missing'],
    ['.xo/applied', '../../outside'],
    ['.xo/snapshots', '../.git/hooks'],
    ['.xo/local', '../../outside'],
    ['.xo/local/runs', '../../../outside'],
    ['.xo/local/saved', '../../../outside'],
    ['.xo/local/saved', '../..'],
  ])('%s that leads to %s is refused, by a dry run too', async (name, target) => {
    const project = cloned({ [name]: { link: target } });
    for (const dryRun of [true, false]) {
      await expect(project.add([append('a', 'x')], {}, { dryRun })).rejects.toThrow(`${name} is a link to ${target}`);
    }
    project.expectUntouched();
    expect(project.has('a')).toBe(false);
  });

  test('a .xo that leads to a folder with a "local" of its own is refused', async () => {
    const project = cloned({ '.xo': { link: 'src' }, 'src/local/index.ts': 'mine\n' });
    await expect(project.add([append('a', 'x')])).rejects.toThrow('.xo is a link to src');
    expect(fs.readdirSync(`${project.root}/src/local`)).toEqual(['index.ts']);
  });

  test('a .xo that leads to a folder inside the project works', async () => {
    const project = cloned({ '.xo': { link: 'config/xo' }, 'config/xo': {} });
    const { changes } = await project.add([append('a', 'x')]);
    expect(changes).toContainEqual({ path: 'a', kind: 'create' });
    expect(await history({ dir: project.root })).toMatchObject([{ undoable: true }]);
    await project.undo();
    expect([project.has('a'), await history({ dir: project.root })]).toEqual([false, []]);
  });

  test('a link in the place of the ignore file or of a snapshot is replaced', async () => {
    const project = cloned();
    const generator = project.define([append('a', 'x')]);
    await project.run(generator);
    const [snapshot] = fs.readdirSync(`${project.root}/.xo/snapshots`);
    project.write({
      a: null,
      '.xo/local/.gitignore': { link: '../../../outside/keep.txt' },
      [`.xo/snapshots/${snapshot}`]: { link: '../../../outside/keep.txt' },
    });
    await project.run(generator);
    project.expectUntouched();
    expect(project.read(`.xo/snapshots/${snapshot}`)).toContain('generator.json');
  });

  test('an ignore file that is a hard link is not written through', async () => {
    const project = cloned({ '.xo/local': {} });
    project.sh('ln ../outside/keep.txt .xo/local/.gitignore');
    await project.add([append('a', 'x')]);
    project.expectUntouched();
  });

  test('undo data that is a link is not read', async () => {
    const project = cloned({ '../elsewhere': lines(HEADER), [UNDO_DATA]: { link: '../../../../elsewhere' } });
    await expect(project.undo()).rejects.toThrow(`${UNDO_DATA} is damaged`);
  });

  test("an undo does not append to a link that poses as a later run's undo data", async () => {
    const project = cloned();
    const { id } = await project.add([append('a', 'x')]);
    project.write({ '.xo/local/runs/0zzzzzzzzzzzz.jsonl': { link: '../../../../outside/keep.txt' } });
    expect(await project.undo()).toMatchObject({ undone: { id } });
    project.expectUntouched();
  });

  test('a data file that is a link is not read', async () => {
    const data = { [`.xo/local/runs/${ID}.data`]: { link: '../../../../outside/keep.txt' } };
    const project = withJournal(UNDO_DATA, [{ path: 'leak', before: HELLO }], data);
    await expect(project.undo()).rejects.toThrow(`${ID}.data is damaged`);
    expect(project.has('leak')).toBe(false);
  });
});

test('pruning deletes only names that xo makes', async () => {
  const mine = ['saved/notes/a', 'runs/notes.txt', 'runs/notes.data', `runs/${ID}.txt`].map(
    (one) => `.xo/local/${one}`,
  );
  const orphan = `.xo/local/runs/${ID}.data`;
  const project = cloned(Object.fromEntries([...mine, orphan].map((file) => [file, 'x'])));
  fs.utimesSync(`${project.root}/.xo/local/saved/notes`, 0, 0);
  await project.add([append('a', 'x')]);
  expect([...mine, orphan].filter(project.has)).toEqual(mine);
});

const ESCAPES = {
  'writes above the root': [[{ path: '../outside/new.txt', before: HELLO }]],
  'deletes above the root': [[{ path: '../outside/keep.txt', after: HELLO }]],
  'hides the way up': [[{ path: 'src/../../outside/new.txt', before: HELLO }]],
  'installs a hook': [[{ path: '.git/hooks/pre-commit', before: HELLO }]],
  'makes a .git file': [[{ path: 'sub/.git', before: HELLO }]],
  'replaces the root': [[{ path: 'src/..', before: { kind: 'folder', mode: 0o777 } }], { src: {} }],
  'writes into a nested repository': [[{ path: 'sub/.GIT/config', before: HELLO }]],
  'replaces a folder that holds a repository': [[{ path: 'sub', before: HELLO }], { 'sub/.git/HEAD': 'x' }],
  'follows a link out': [[{ path: 'out/new.txt', before: HELLO }], { out: { link: '../outside' } }],
  'follows a link into .git': [[{ path: 'hooks/pre-commit', before: HELLO }], { hooks: { link: '.git/hooks' } }],
  'writes through a link that it makes': [
    [
      { path: 'out/new.txt', before: HELLO },
      { path: 'out', before: link('../outside') },
    ],
  ],
  'redirects a link that it writes through': [
    [
      { path: 'first/new.txt', before: HELLO },
      { path: 'next', before: link('../outside'), after: link('src') },
    ],
    { first: { link: 'next' }, next: { link: 'src' }, src: {} },
  ],
  "turns xo's state into a link": [[{ path: '.xo/applied', before: link('../../outside') }]],
  "redirects the link to xo's records": [
    [{ path: 'next', before: link('../outside'), after: link('src') }],
    { '.xo/applied': { link: '../next' }, next: { link: 'src' }, src: {} },
  ],
  'plants a journal': [[{ path: '.xo/local/0bbbbbbbbbbbb.journal', before: HELLO }]],
};

describe.each(Object.keys(ESCAPES))('a journal that %s', (name) => {
  const [escapes, files] = ESCAPES[name];
  const changes = [...escapes, { path: 'inside.txt', before: HELLO }];

  test('is recovered without that, and every file is named', async () => {
    const project = withJournal(
      JOURNAL,
      changes.map((change) => ({ ...change, outside: true })),
      files,
    );
    await project.add([append('a', 'x')]);
    project.expectUntouched();
    expect(project.read('inside.txt')).toBe('hello\n');
    expect(project.said.join('\n')).toMatch(/xo put back \d files?:[^:]*\n {2}inside\.txt/);
    expect(project.said.join('\n')).toContain(`These were left alone:\n  ${escapes[0].path}`);
  });

  test('is refused as undo data, and --force undoes only the rest', async () => {
    const project = withJournal(UNDO_DATA, changes, files);
    await expect(project.undo()).rejects.toThrow(`in .git:\n  ${escapes[0].path}`);
    await project.undo({ force: true });
    project.expectUntouched();
    expect(project.read('inside.txt')).toBe('hello\n');
  });
});

test('undo data from elsewhere uses no absolute path, sets no set-id bit, and removes no folder outside', async () => {
  const project = cloned({ '../empty': {}, [`.xo/local/runs/${ID}.data`]: 'hello\n' });
  const changes = [
    { path: `${project.top}/outside/new.txt`, before: HELLO },
    { path: 'tool', before: { ...HELLO, mode: 0o6755 } },
    { inherits: ['../empty'], made: 9 },
  ];
  project.write({ [UNDO_DATA]: lines({ ...HEADER, origin: 'guessed' }, ...changes) });
  await project.undo({ force: true });
  project.expectUntouched();
  expect(fs.statSync(`${project.root}/tool`).mode & 0o7777).toBe(0o755);
  expect(project.has('../empty')).toBe(true);
  expect(Object.values(project.saved())).toEqual(['hello\n']);
});

test('a recovery saves what a path outside held, and a preview of an undo saves nothing', async () => {
  const changes = [{ path: '../outside/new.txt', before: HELLO }];
  const previewed = withJournal(UNDO_DATA, changes);
  await previewed.undo({ force: true, dryRun: true });
  expect(previewed.saved()).toEqual({});
  const recovered = withJournal(JOURNAL, changes);
  await recovered.recover();
  expect(Object.values(recovered.saved())).toEqual(['hello\n']);
});

test('undo data that is dated in the future does not get the last run pruned', async () => {
  const ids = Array.from({ length: 200 }, (_, index) => `0zzzzzzzz${1000 + index}`);
  const project = cloned(Object.fromEntries(ids.map((id) => [`.xo/local/runs/${id}.jsonl`, lines({ ...HEADER, id })])));
  const { id } = await project.add([append('a', 'x')]);
  expect(await project.undo()).toMatchObject({ undone: { id } });
});

test('undo data from elsewhere does not remove the root', async () => {
  const project = projectWith({ 'package.json': null, [UNDO_DATA]: lines({ ...HEADER, made: 9 }) });
  await project.undo();
  expect(fs.readdirSync(project.root)).toEqual([]);
});

test.each([
  [{ id: '../../../../outside/keep' }, {}],
  [{ kind: 'other' }, {}],
  [{ generator: 1 }, {}],
  [{ made: -1 }, {}],
  [{}, { path: 7 }],
  [{}, { path: 'a\0' }],
  [{}, { before: { ...HELLO, offset: -1 } }],
  [{}, { before: { ...HELLO, size: 1.5 } }],
  [{}, { before: { ...HELLO, mode: '755' } }],
  [{}, { before: { kind: 'file', mode: 0o644, size: 1, sha256: 'ab' } }],
  [{}, { before: link('') }],
  [{}, { rebases: 'unknown', before: '', after: '' }],
])('undo data with the header %j and the change %j is damaged', async (header, change) => {
  const project = withJournal(UNDO_DATA, []);
  project.write({ [UNDO_DATA]: lines({ ...HEADER, ...header }, { path: 'a', before: HELLO, ...change }) });
  await expect(project.undo()).rejects.toThrow(`${UNDO_DATA} is damaged`);
  expect(project.has('a')).toBe(false);
});

test.each(['0zzzzzzzzzzzz', 'zz'])('undo data with the id %s does not hide the last run', async (later) => {
  const project = cloned({ [`.xo/local/runs/${later}.jsonl`]: lines({ ...HEADER, id: later }) });
  const { id } = await project.add([append('a', 'x')]);
  expect(await project.undo()).toMatchObject({ undone: { id } });
});

describe('a project that was', () => {
  test.each([
    ['moved', 'mv project elsewhere'],
    ['copied', 'cp -a project elsewhere'],
  ])('%s is undone in its new place', async (_how, script) => {
    const project = projectWith({ a: 'a\n', gone: { link: 'a' } });
    const before = project.state();
    await project.add([append('a', 'x'), append('new/b', 'x'), command('rm gone')]);
    project.sh(`cd ..; ${script}`);
    await undo({ dir: `${project.top}/elsewhere` });
    expect(stateOf(`${project.top}/elsewhere`)).toEqual(before);
  });

  async function writtenAbove(more = '') {
    const plopfile = `module.exports = (plop) => plop.setGenerator('up', {
      prompts: [], actions: [{ type: 'add', path: '../up.txt', template: 'x' }, ${more}] });`;
    const project = projectWith({ 'plopfile.js': plopfile });
    await generate({ generator: 'up', dir: project.root, cwd: project.root });
    return project;
  }

  test.each([
    ['', ''],
    [
      ', even if the run deleted .xo/local',
      `() => require('fs').rmSync(__dirname + '/.xo/local', { recursive: true })`,
    ],
  ])('left in place is undone above its root too%s', async (_name, more) => {
    const project = await writtenAbove(more);
    await project.undo();
    expect(project.has('../up.txt')).toBe(false);
  });

  test.each([
    ['moved', 'mv project elsewhere', 'elsewhere'],
    ['unpacked again at the same path', 'mv project old; cp -a old project', 'project'],
  ])('%s is not undone above its root', async (_how, script, folder) => {
    const project = await writtenAbove();
    project.sh(`cd ..; ${script}`);
    await expect(undo({ dir: `${project.top}/${folder}` })).rejects.toThrow('../up.txt');
    expect(project.has('../up.txt')).toBe(true);
  });
});

test.each([`${process.ppid}.0`, `${process.ppid}.0.abc.cli`, '1.0'])(
  'a committed claim of the living process %s does not hold the lock',
  async (rest) => {
    const project = cloned({ [`.xo/local/lock.${ID}.${rest}`]: '' });
    expect(await project.add([append('a', 'x')], {}, { signal: AbortSignal.timeout(20_000) })).toMatchObject({
      ok: true,
    });
  },
);

describe('records and snapshots', () => {
  async function applied() {
    const project = cloned();
    const generator = project.define([template('t', 'a')], { files: { t: 'one\n' } });
    await project.run(generator);
    project.write({ a: 'one\nmine\n', [`${generator}/t`]: 'zero\none\n' });
    const edit = (folder, change) => {
      const file = path.posix.join(folder, fs.readdirSync(path.join(project.root, folder))[0]);
      project.write({ [file]: change(project.read(file)) });
    };
    return { ...project, edit, update: () => update({ dir: project.root, cwd: project.root }) };
  }

  test('a snapshot that was altered is refused', async () => {
    const project = await applied();
    project.edit('.xo/snapshots', (text) => text.replace('"one\\n"', '"one\\nmine\\n"'));
    await expect(project.update()).rejects.toThrow('its content does not match its name');
    expect(project.read('a')).toBe('one\nmine\n');
  });

  test('a snapshot with a matching hash is refused if a name in it hides a way up', () => {
    const tree = new Tree(cloned().root);
    const name = writeSnapshot(tree, new Map([['a/../../b', { content: Buffer.from('x'), canRun: false }]]));
    expect(() => readSnapshot(tree, name)).toThrow('is damaged');
  });

  test('a snapshot whose line endings a checkout changed is read', async () => {
    const project = await applied();
    project.edit('.xo/snapshots', (text) => text.replaceAll('\n', '\r\n'));
    await project.update();
    expect(project.read('a')).toBe('zero\none\nmine\n');
  });

  test.each([
    { id: '../../../outside/x' },
    { source: { kind: 'path', reference: 'gen', snapshot: '../../../outside/x' } },
    { source: { kind: 'git', reference: 'a/b', commit: '--upload-pack=x' } },
    { moved: { a: '../outside/keep.txt' } },
    { targets: ['/etc/x'] },
  ])('a record with %j is damaged', async (fields) => {
    const project = await applied();
    project.edit('.xo/applied', (text) => JSON.stringify({ ...JSON.parse(text), ...fields }));
    await expect(project.update()).rejects.toThrow(/applied\/.* is damaged/);
    project.expectUntouched();
  });
});
