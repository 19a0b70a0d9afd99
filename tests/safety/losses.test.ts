// Ways in which a user's own work could go missing.
import path from 'node:path';
import { expect, test } from 'vitest';
import { generate, undo, update } from '../../src/entries/library';
import { append, call, command, prompt, template } from '../support/actions';
import { DIST, generatorFiles } from '../support/project';
import { projectWith } from './support';

const plopfile = (actions) =>
  `module.exports = (plop) => plop.setGenerator('make', { prompts: [], actions: ${actions} });`;

test('a program that exits with 0 in the middle of a run leaves the project as it was', async () => {
  const project = projectWith({
    ...generatorFiles([append('a', 'x'), command('true'), call('../inner')]),
    ...generatorFiles([], { folder: 'inner', prompts: [prompt('name')] }),
  });
  const before = project.state();
  const library = JSON.stringify(path.join(DIST, 'library.js'));
  const script = `require(${library}).generate({ generator: './gen', ask: () => process.exit(0) })`;
  expect(await project.node(['-e', script])).toMatchObject({ status: 0 });
  expect(project.state()).toEqual(before);
});

test.each([
  ['undo with a bare id', () => undo('0abc' as never)],
  ['undo by generator', (cwd) => undo({ cwd, generator: 'other' } as never)],
  ['update by id', (cwd) => update({ cwd, id: '0abc' } as never)],
  ['generate as a check', (cwd) => generate({ cwd, generator: './gen', check: true } as never)],
])('the library refuses %s, rather than doing more than was asked', async (_, mistake) => {
  await expect(mistake(projectWith().root)).rejects.toMatchObject({ code: 'USAGE' });
});

test('undo saves an overwritten file whose replacement was deleted', async () => {
  const project = projectWith({ a: 'mine' });
  await project.add([template('t', 'a')], { files: { t: 'new' } }, { force: true });
  project.write({ a: null });
  await project.undo();
  expect([project.has('a'), project.sh('cat .xo/local/saved/*/a')]).toEqual([false, 'mine']);
});

test("--skip-existing wins over a Plop action's force", async () => {
  const project = projectWith({ a: 'mine', 'plopfile.cjs': plopfile("[{ type: 'add', path: 'a', force: true }]") });
  expect(await project.xo(['run', 'make', '--skip-existing'])).toMatchObject({ status: 0 });
  expect(project.read('a')).toBe('mine');
});

test('an update changes a file that the project had first, and never deletes it', async () => {
  const project = projectWith({ a: 'one', ...generatorFiles([template('t', 'a')], { files: { t: 'one' } }) });
  await project.run('./gen');
  project.write({ 'gen/t': 'two' });
  await update({ cwd: project.root });
  project.write(generatorFiles([], { version: '2' }));
  expect((await update({ cwd: project.root })).updates).toHaveLength(1);
  expect(project.read('a')).toBe('two');
});

test('a run that keeps going can edit a file that it left in the way', async () => {
  const project = projectWith({ a: 'mine' });
  const result = await project.add(
    [template('t', 'a'), append('a', 'more')],
    { files: { t: 'new' } },
    { keepGoing: true },
  );
  expect([result.error?.code, project.read('a')]).toEqual(['FILES_IN_THE_WAY', 'mine\nmore']);
});

test('--json names the commands of a failed run, and prints a value when a plopfile exits', async () => {
  const project = projectWith({
    ...generatorFiles([command('exit 3')]),
    'plopfile.cjs': plopfile('[() => process.exit(0)]'),
  });
  const printed = async (...args) => JSON.parse((await project.xo([...args, '--json'])).stdout);
  expect(await printed('add', './gen')).toMatchObject({ ok: false, commands: ['exit 3'] });
  expect(await printed('plop', 'make')).toMatchObject({ ok: true });
});

test.each([
  ['an edit', 'mine\nand more\n'],
  ['an edit of the same length', 'MINE\n'],
  ['a deletion', null],
])('%s made while xo asks a question is kept', async (_name, later) => {
  const project = projectWith({ a: 'mine\n', b: 'mine\n' });
  const ask = async () => {
    project.write({ a: later });
    return 'overwrite';
  };
  const run = project.add([append('a', 'xo'), template('t', 'b')], { files: { t: 'new\n' } }, { ask });
  await expect(run).rejects.toThrow('a was changed by something else');
  expect([project.has('a') ? project.read('a') : null, project.read('b')]).toEqual([later, 'mine\n']);
});
