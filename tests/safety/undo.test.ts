import fs from 'node:fs';
import { expect, test } from 'vitest';
import { history } from '../../src/entries/library';
import { append, command, template } from '../support/actions';
import { json } from '../support/project';
import { projectWith } from './support';

const creating = (project, target, options = {}) =>
  project.add([template('t', target)], { files: { t: 'xo\n' } }, options);

test.each(['012', '021', '102', '120', '201', '210'])(
  'runs that share files and folders are undone in the order %s',
  async (order) => {
    const project = projectWith({ 'index.ts': '// all\n', 'package.json': json({ name: 'demo' }) });
    const before = project.state(/^$/);
    const generator = project.define(
      [
        template('t', 'src/parts/{{n}}.ts'),
        { type: 'inject', target: 'index.ts', after: '// all', content: "export * from './{{n}}';" },
        { type: 'json', target: 'package.json', deep: true, merge: { scripts: { '{{n}}': 'go' } } },
        { type: 'env', key: 'KEY_{{n}}', value: 'x-{{n}}' },
      ],
      { prompts: [{ name: 'n', type: 'input', message: 'Name' }], files: { t: '{{n}}\n' } },
    );
    const ids: unknown[] = [];
    for (const n of 'abc') ids.push((await project.run(generator, { answers: { n } })).id);
    for (const index of order) await project.undo({ id: ids[index] });
    expect(project.state(/^$/)).toEqual(before);
  },
);

test('a folder that was there, or that holds later work, stays', async () => {
  const project = projectWith({ old: {} });
  await project.add([append('old/a', 'x'), append('new/a', 'x')]);
  project.write({ 'new/mine': 'mine' });
  await project.undo();
  expect(Object.keys(project.state()).sort()).toEqual(['new', 'new/mine', 'old', 'package.json']);
});

test('a run that another requires is refused, and --force says what it breaks', async () => {
  const project = projectWith();
  const { id } = await project.add([append('a', 'x')], { name: 'test/base' });
  await project.add([append('b', 'x')], { name: 'test/top', requires: ['test/base'] });
  await expect(project.undo({ id })).rejects.toThrow('test/top requires test/base');
  expect((await project.undo({ id, force: true })).warnings).toEqual([expect.stringContaining('test/top requires')]);
});

test('later edits that can not be kept are refused by a preview too, and saved by --force', async () => {
  const project = projectWith();
  await creating(project, 'a');
  project.write({ a: 'mine\n' });
  const edited = project.state(/^$/);
  for (const dryRun of [true, false])
    await expect(project.undo({ dryRun })).rejects.toMatchObject({ code: 'UNDO_REFUSED' });
  await project.undo({ dryRun: true, force: true });
  expect(project.state(/^$/)).toEqual(edited);
  await project.undo({ force: true });
  expect([project.has('a'), project.saved()]).toEqual([false, { a: 'mine\n' }]);
});

test.each([
  ['the user', (project) => creating(project, 'a', { force: true }).then(() => project.write({ a: {} }))],
  ['a command', (project) => project.add([command('rm a; mkdir a')])],
])(
  'a folder that %s put in the place of a file is refused once it holds work, and saved by --force',
  async (_who, swap) => {
    const project = projectWith({ a: 'original\n' });
    await swap(project);
    project.write({ 'a/deep/mine': 'mine\n' });
    await expect(project.undo()).rejects.toThrow('a/deep/mine');
    await project.undo({ force: true });
    expect([project.read('a'), project.saved()]).toEqual(['original\n', { 'a/deep/mine': 'mine\n' }]);
  },
);

test('a later mode and a later deletion stay', async () => {
  const project = projectWith({ a: 'a\n', b: 'b\n' });
  await project.add([append('a', 'xo'), append('b', 'xo')]);
  project.sh('chmod 700 a; rm b');
  expect((await project.undo()).warnings).toEqual(['b has been deleted since, and stays deleted.']);
  expect([project.state().a, project.has('b')]).toEqual(['700 a\n', false]);
});

test('the command previews, and reports in JSON', async () => {
  const project = projectWith();
  const { id } = await creating(project, 'a');
  expect((await project.xo(['history'])).stdout).toMatch(new RegExp(`${id} +[\\d: -]+ 1 file  test/gen \\(a\\)\\n`));
  expect((await project.xo(['undo', '--diff'])).stdout).toContain('\n-xo\n');
  const undone = JSON.parse((await project.xo(['undo', '--json'])).stdout);
  expect(undone).toMatchObject({ ok: true, changes: [{ path: 'a', kind: 'delete' }], undone: { id } });
  const refused = await project.xo(['undo', '--json']);
  expect([refused.status, JSON.parse(refused.stdout).error.code]).toEqual([1, 'RUN_NOT_FOUND']);
});

test('undoing a new project removes the folders that were made for it', async () => {
  const project = projectWith();
  const dir = `${project.top}/new/app`;
  await project.add([append('src/a', 'x')], { type: 'project' }, { dir });
  await project.undo({ dir });
  expect(project.has('../new')).toBe(false);
});

test("a plopfile's run is in the history, and is undone with what its functions did", async () => {
  const actions = "[{ type: 'add', path: 'new/a', template: 'x' }, () => require('fs').renameSync('a', 'b')]";
  const project = projectWith({
    a: 'a',
    'plopfile.cjs': `module.exports = (plop) => plop.setGenerator('make', { prompts: [], actions: ${actions} });`,
  });
  const before = project.state();
  await project.xo(['plop', 'make']);
  expect(await history({ dir: project.root })).toMatchObject([{ generator: 'make', files: ['new/a', 'a', 'b'] }]);
  await project.undo();
  expect(project.state()).toEqual(before);
});

test('a run whose undo data is elsewhere is listed, and its undo is refused', async () => {
  const project = projectWith();
  await creating(project, 'a');
  fs.rmSync(`${project.root}/.xo/local`, { recursive: true });
  expect(await history({ dir: project.root })).toMatchObject([{ undoable: false }]);
  await expect(project.undo()).rejects.toMatchObject({ hint: expect.stringContaining('Use git') });
});
