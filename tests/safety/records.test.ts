import fs from 'node:fs';
import { expect, test } from 'vitest';
import { quietHost } from '../../src/engine/options';
import { generate, history, remove } from '../../src/entries/library';
import { runStaged } from '../../src/transaction/run';
import { append, call, template } from '../support/actions';
import { generatorFiles, stateOf } from '../support/project';
import { projectWith } from './support';

/** A run of the kind that `xo remove` makes: it deletes a file, and all records and snapshots. */
const removal = ({ root }) =>
  runStaged({ root, kind: 'remove', generator: 'test/gen', dryRun: false, host: quietHost() }, async ({ tree }) => {
    for (const file of ['a', '.xo/applied', '.xo/snapshots']) tree.delete(file);
  });

test('a removal is listed, and is undone with the records and snapshots that it deleted', async () => {
  const project = projectWith();
  const pristine = project.state();
  const { id } = await project.add([append('a', 'x')]);
  const applied = project.state();
  const removed = await removal(project);
  expect(project.state()).toEqual(pristine);
  await expect(project.undo({ id })).rejects.toMatchObject({ hint: expect.stringContaining(`xo undo ${removed.id}`) });
  expect((await project.xo(['history'])).stdout).toMatch(new RegExp(`${removed.id} .* removal of test/gen`));
  expect((await project.xo(['undo'])).stdout).toContain('Undid the removal of test/gen: 1 created');
  expect(project.state()).toEqual(applied);
  await project.undo();
  expect(project.state()).toEqual(pristine);
});

test('a run that writes several records is listed once and undone as one', async () => {
  const project = projectWith();
  const pristine = project.state();
  const generators = ['a', 'b'].map((name) => project.define([append(name, 'x')], { name: `test/${name}` }));
  const { id } = JSON.parse((await project.xo(['add', ...generators, '--json'])).stdout);
  expect(await history({ dir: project.root })).toMatchObject([{ id, files: ['a', 'b'] }]);
  await expect(project.undo({ id: `${id}-2` })).rejects.toMatchObject({ hint: expect.stringMatching(`undo ${id}$`) });
  project.sh('cp -a . ../clone; rm -r ../clone/.xo/local');
  expect(await history({ dir: `${project.top}/clone` })).toMatchObject([{ id }, { id: `${id}-2` }]);
  await project.undo();
  expect(project.state()).toEqual(pristine);
});

test('files that macOS and Windows leave are not records or undo data', async () => {
  const project = projectWith();
  const { id } = await project.add([append('a', 'x')]);
  const [record] = fs.readdirSync(`${project.root}/.xo/applied`);
  const left = [`applied/._${record}`, 'applied/.DS_Store', 'applied/Thumbs.db', `local/runs/._${id}.jsonl`];
  project.write(Object.fromEntries([...left, `local/._${id}.journal`].map((file) => [`.xo/${file}`, '\0\x05\x16\n'])));
  expect(await history({ dir: project.root })).toMatchObject([{ id }]);
  expect(await project.undo()).toMatchObject({ undone: { id } });
});

test('a repeated run in a checkout with core.autocrlf adds no record', async () => {
  const project = projectWith(generatorFiles([template('t', 'a.txt')], { files: { t: 'one\ntwo\n' } }));
  await project.run('./gen');
  project.sh('git init -q; git add -A; git commit -qm start; git clone -q -c core.autocrlf=true . ../windows');
  const dir = `${project.top}/windows`;
  const before = stateOf(dir);
  expect(before['gen/t']).toContain('\r\n');
  expect(await generate({ generator: './gen', dir, cwd: dir })).toMatchObject({ id: null, changes: [] });
  expect(stateOf(dir)).toEqual(before);
});

test('the history shows the control characters of a stored name, on one line', async () => {
  const project = projectWith();
  await project.add([append('a', 'x')]);
  const record = `.xo/applied/${fs.readdirSync(`${project.root}/.xo/applied`)[0]}`;
  const name = 'a\x1b[2K\nb';
  project.write({ '.xo/local': null, [record]: JSON.stringify({ ...JSON.parse(project.read(record)), name }) });
  expect((await project.xo(['history'])).stdout).toMatch(/^ +\w+ {2}.* {2}a\\u\{1b\}\[2K b.*\n$/);
});

test('a snapshot that a new record needs stays, though a repeated generator of the same run does not need it', async () => {
  const project = projectWith({
    ...generatorFiles([append('a', 'x')]),
    ...generatorFiles([call('../gen')], { folder: 'caller', name: 'test/caller' }),
  });
  await project.run('./gen');
  project.write({ 'gen/generator.json': project.read('gen/generator.json').replaceAll('\n', '\r\n') });
  expect(await project.xo(['add', './caller', './gen'])).toMatchObject({ status: 0 });
  expect(await project.xo(['update', '--check'])).toMatchObject({ status: 0 });
  expect(fs.readdirSync(`${project.root}/.xo/snapshots`)).toHaveLength(3);
});

test.each([
  { moved: { constructor: '../outside' } },
  { moved: { 'a.json': '/a.json' } },
  { targets: ['../a.json'] },
  { heldCommands: [1] },
  { previous: { '0.0': '{' } },
])('a record with %j is refused', async (fields) => {
  const project = projectWith({ 'a.json': '{ "a": 1 }' });
  await project.add([{ type: 'json', target: 'a.json', merge: { a: 2 } }]);
  const file = `.xo/applied/${fs.readdirSync(`${project.root}/.xo/applied`)[0]}`;
  const record = JSON.parse(project.read(file));
  project.write({ [file]: JSON.stringify({ ...record, ...fields }) });
  await expect(remove({ generator: record.id, dir: project.root })).rejects.toMatchObject({ code: 'INVALID_RECORD' });
});
