import { expect, test } from 'vitest';
import { append, call, command, env, password, prompt, template } from '../support/actions';
import { json } from '../support/project';
import { createStory, person } from './story';

const OWN = /^(gen|other|\.xo)(\/|$)/;
const CONFIG = 'export default {};\n';
const dependency = (name, version = '^1.0.0') => ({ type: 'package', dependencies: { [name]: version } });
const plugin = (name) => ({ type: 'ast-merge', target: 'c.ts', path: 'plugins', add: `${name}()` });
const lines = (target, ...wanted) => ({ type: 'lines', target, lines: wanted });
const other = (fields = {}) => ({ folder: 'other', name: 'test/other', ...fields });
const addOther = (story) => story.add({}, { generator: './other' });

test('what another run needs stays, and goes with that run', async () => {
  const story = createStory({ 'c.ts': CONFIG });
  const start = story.state(OWN);
  const shared = [dependency('zod'), lines('.gitignore', 'dist'), template('t', 'src/shared.ts')];
  story.release([...shared, dependency('a'), plugin('a')], { files: { t: '// shared\n' } });
  story.release([...shared, plugin('b')], other({ files: { t: '// shared\n' } }));
  await story.add();
  await addOther(story);

  await story.remove();
  expect(['package.json', '.gitignore', 'src/shared.ts', 'c.ts'].map(story.read)).toEqual([
    json({ name: 'demo', dependencies: { zod: '^1.0.0' } }),
    'dist\n',
    '// shared\n',
    expect.stringMatching(/plugins: \[b\(\)\]/),
  ]);
  await story.remove('test/other');
  expect([story.state(OWN), story.records(), story.snapshots()]).toEqual([start, [], []]);
});

test('a package stays for a run that wanted another version of it, or added it with another action', async () => {
  const story = createStory();
  story.release([dependency('zod'), dependency('ms')]);
  story.release(
    [
      dependency('zod', '^2.0.0'),
      { type: 'json', target: 'package.json', deep: true, merge: { dependencies: { ms: '^1.0.0' } } },
    ],
    other(),
  );
  await story.add();
  await addOther(story);
  await story.remove();
  expect(JSON.parse(story.read('package.json')).dependencies).toEqual({ ms: '^1.0.0', zod: '^1.0.0' });
});

test('a last line gets no line break that it lacked, whichever run that added lines goes first', async () => {
  const story = createStory({ list: 'mine' });
  story.release([lines('list', 'a', 'b')]);
  story.release([lines('list', 'c')], other());
  await story.add();
  story.release([lines('list', 'a')]);
  await story.update();
  expect(story.read('list')).toBe('mine\na\n');
  await addOther(story);
  await story.remove();
  await story.remove('test/other');
  expect(story.read('list')).toBe('mine');
});

test('a file goes with the last run that uses it, unless the project had it first or the user has edited it', async () => {
  const story = createStory({ 'own.json': '{}', '.env': 'A=1' });
  const start = story.state(OWN);
  const keys = (key) => ['own.json', 'new.json'].map((target) => ({ type: 'json', target, merge: { [key]: 1 } }));
  const made = ['c.ts', 'kept', 'edited'].map((file) => template('t', file, { skipIfExists: true }));
  story.release([...keys('a'), ...made, env('B', '2')], { files: { t: CONFIG } });
  story.release([...keys('b'), ...made.slice(1), lines('c.ts', 'b();')], other({ files: { t: '// other\n' } }));
  await story.add();
  await addOther(story);
  await story.remove();
  story.write({ edited: 'mine' });
  await story.remove('test/other');
  expect(story.read('edited')).toBe('mine');
  story.write({ edited: null });
  expect(story.state(OWN)).toEqual(start);
});

test('an update leaves a dropped package that another generator needs', async () => {
  const story = createStory();
  story.release([dependency('zod'), dependency('ms')]);
  story.release([dependency('zod')], other());
  await story.add();
  await addOther(story);
  story.release([append('notes', 'x')]);
  await story.update({ generator: 'test/gen' });
  expect(JSON.parse(story.read('package.json')).dependencies).toEqual({ zod: '^1.0.0' });
});

test('what the project had first stays, even a file that was empty or the same', async () => {
  const story = createStory({ empty: '', same: 'text\n', '.gitignore': 'dist\n' });
  const start = story.state(OWN);
  story.release([lines('empty', 'a'), template('t', 'same'), lines('.gitignore', 'dist', 'out'), lines('made', 'a')], {
    files: { t: 'text\n' },
  });
  await story.add();
  await story.remove();
  expect(story.state(OWN)).toEqual(start);
});

test('one of several runs is asked for or listed, and a shared barrel keeps the others', async () => {
  const story = createStory();
  const barrel = template('index', 'index.ts', { skipIfExists: true });
  story.release([template('t', '{{n}}.ts'), barrel, lines('index.ts', "export * from './{{n}}';")], {
    prompts: [prompt('n')],
    files: { t: '', index: '// all\n' },
  });
  const [first, second] = [await story.add({ n: 'otter' }), await story.add({ n: 'seal' })];
  const refusal = await story.remove().catch((error) => error);
  expect(refusal.code).toBe('REMOVE_REFUSED');
  expect(refusal.message).toContain(`(run ${first.id}, n=otter)\n  test/gen (run ${second.id}, n=seal)`);

  await story.remove('test/gen', { ask: person({ 'xo:run': first.id }).ask });
  expect([story.has('otter.ts'), story.read('index.ts')]).toEqual([false, "// all\nexport * from './seal';\n"]);
  await story.remove(second.id);
  expect(story.has('index.ts')).toBe(false);
});

test('an edit is not lost: it is refused, or saved with force, and a formatter makes no edit', async () => {
  const story = createStory({ 'c.ts': CONFIG });
  story.release([template('t', 'a.ts'), template('t', 'b.ts'), dependency('zod')], {
    files: { t: "export const a = 'x';\n" },
  });
  await story.add();
  story.write({ 'a.ts': 'export const a = "x"\n', 'b.ts': "export const a = 'mine';\n" });
  story.edit('package.json', '^1.0.0', '^9.0.0');
  const edited = story.state();
  const refusal = await story.remove().catch((error) => error);
  expect(refusal.message).toMatch(/would lose 2 later edits:\n {2}b\.ts\n {2}package\.json: .*zod/);
  expect(story.state()).toEqual(edited);

  await story.remove('test/gen', { force: true });
  expect([story.has('a.ts'), story.has('b.ts'), story.read('package.json')]).toEqual([
    false,
    false,
    json({ name: 'demo' }),
  ]);
  expect(story.sh('cat .xo/local/saved/*/b.ts .xo/local/saved/*/package.json')).toMatch(/mine[\s\S]*\^9\.0\.0/);
  await story.undo();
  expect(story.state()).toEqual(edited);
});

test('a generator that another requires or called is not removed', async () => {
  const story = createStory();
  story.release([append('a', 'x'), call('./inner')], { provides: ['db'] });
  story.release([append('b', 'x')], { folder: 'gen/inner', name: 'test/inner' });
  story.release([append('c', 'x')], other({ requires: ['db'] }));
  await story.add();
  await addOther(story);
  await expect(story.remove('test/gen', { force: true })).rejects.toThrow('test/other requires db');
  await expect(story.remove('test/inner')).rejects.toThrow('is part of its run');
  await expect(story.remove('test/gne')).rejects.toMatchObject({
    code: 'RUN_NOT_FOUND',
    hint: expect.stringContaining('test/gen'),
  });
});

test('a secret goes with its generator, and is never printed', async () => {
  const story = createStory({ '.env': 'MINE=1\n' });
  story.release([env('TOKEN', '{{token}}'), template('t', 'config'), command('true {{token}}')], {
    prompts: [password('token')],
    files: { t: 'key = {{token}}\n' },
  });
  await story.add({ token: 'hunter2hunter2' });
  const { stdout, stderr, status } = await story.xo(['remove', 'test/gen']);
  expect([status, story.read('.env'), story.has('config')]).toEqual([0, 'MINE=1\n', false]);
  expect(stdout).toContain("xo can't reverse what these did:\n  command: true ");
  expect(stdout + stderr).not.toMatch(/hunter2|xosecret/);
});

test('one generator of a run of several is removed by name, and all of them by the id of the run', async () => {
  const story = createStory();
  story.release([append('a', 'x')]);
  story.release([append('b', 'x')], other());
  const { id } = JSON.parse((await story.xo(['add', './gen', './other', '--json'])).stdout);
  await story.remove();
  expect([story.has('a'), story.has('b')]).toEqual([false, true]);
  await story.undo();
  expect((await story.remove(id)).removed.map(({ generator }) => generator)).toEqual(['test/gen', 'test/other']);
  expect([story.has('a'), story.has('b')]).toEqual([false, false]);
});

test('nothing is removed through a link that leaves the project', async () => {
  const story = createStory();
  story.release([template('t', 'src/a'), lines('src/b', 'x')], { files: { t: 'a\n' } });
  await story.add();
  story.sh('mv src ../outside && ln -s ../outside src');
  expect((await story.remove('test/gen', { force: true })).warnings).toEqual([
    expect.stringContaining('leaves the project'),
  ]);
  expect([story.read('../outside/a'), story.read('../outside/b')]).toEqual(['a\n', 'x\n']);
});
