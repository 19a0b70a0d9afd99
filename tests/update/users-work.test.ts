// What the user has done since the run survives an update, a removal and an undo, or is named.
import { expect, test } from 'vitest';
import { append, env, password, template } from '../support/actions';
import { json, WITH_PRETTIER } from '../support/project';
import { createStory, page } from './story';

const BODY = page('top of the page', 'end of it');
const other = { folder: 'other', name: 'test/other' };
const lines = (target, ...wanted) => ({ type: 'lines', target, lines: wanted });
const importOf = (from) => ({ type: 'ast-add-import', target: 'a.ts', from, import: 'z' });
async function applied(files, actions, fields = {}, answers = {}) {
  const story = createStory(files);
  story.release(actions, fields);
  return { ...story, id: (await story.add(answers)).id };
}

test("a new delete of the generator's own folder leaves what the user wrote there", async () => {
  const story = await applied({}, [template('t', 'old/a'), template('t', 'old/b')], { files: { t: BODY } });
  story.write({ 'old/a': 'edited\n', 'old/mine': 'mine\n' });
  story.release([{ type: 'delete', target: 'old' }]);
  expect((await story.update()).warnings).toEqual([
    expect.stringContaining('old/a'),
    expect.stringContaining('old/mine'),
  ]);
  expect([story.read('old/a'), story.read('old/mine'), story.has('old/b')]).toEqual(['edited\n', 'mine\n', false]);
});

test('a file that the project had when an update brought it is not removed', async () => {
  const story = await applied({ same: BODY }, [append('x', 'x')]);
  story.release([template('t', 'same')], { files: { t: BODY } });
  await story.update();
  await story.remove();
  expect(story.read('same')).toBe(BODY);
});

test('the file behind a link that the user put there is not removed', async () => {
  const story = await applied({ mine: BODY }, [template('t', 'a')], { files: { t: BODY } });
  story.write({ a: { link: 'mine' } });
  expect([(await story.remove()).warnings.length, story.read('a')]).toEqual([1, BODY]);
});

test('a link to outside does not stop an update if its file has the change already', async () => {
  const actions = (v) => [template('t', 'a'), template('t', 'b'), lines('c', v)];
  const story = await applied({}, actions('1'), { files: { t: '1\n' } });
  story.write({ '../out': '2\n', a: { link: '../out' }, c: { link: '../out' } });
  story.release(actions('2'), { files: { t: '2\n' } });
  await story.update();
  expect([story.read('b'), story.read('../out')]).toEqual(['2\n', '2\n']);
});

test('text beside a secret is an edit, and a secret in an edit is not', async () => {
  const actions = [
    template('t', 'a'),
    { type: 'json', target: 'package.json', merge: { k: '{{s}}' } },
    lines('rc', 'auth={{s}}'),
    env('URL', 'pg://u:{{s}}@h'),
  ];
  const story = await applied({}, actions, { prompts: [password('s')], files: { t: 'k={{s}}\n' } }, { s: 'hunter22' });
  story.edit('a', '\n', ' # my note\n');
  await expect(story.remove()).rejects.toThrow(/1 later edit:\n {2}a$/);
  story.edit('a', ' # my note', '');
  await story.remove();
  expect([...['a', 'rc', '.env'].map(story.has), story.read('package.json')]).toEqual([
    false,
    false,
    false,
    json({ name: 'demo' }),
  ]);
});

test('an import stays while the code uses it, and follows its module', async () => {
  const story = await applied({ 'a.ts': 'start();\n' }, [importOf('one')]);
  story.edit('a.ts', /$/, 'z();\n');
  story.release([append('x', 'x'), importOf('two')]);
  await story.update();
  expect((await story.remove()).warnings).toEqual([expect.stringContaining('the import of z')]);
  expect(story.read('a.ts')).toMatch(/^import \{ z \} from 'two';\n+start/);
});

test('an import goes after the last use that the generator made of it', async () => {
  const story = await applied({ 'a.ts': 'start();\n' }, [lines('a.ts', 'z();'), importOf('one')]);
  await story.remove();
  expect(story.read('a.ts')).toBe('start();\n');
});

test('a block that another generator needs stays beside its new version', async () => {
  const story = await applied({}, [append('n', 'one\n')]);
  story.release([append('n', 'one\n')], other);
  await story.add({}, { generator: './other' });
  story.release([append('n', 'two\n')]);
  await story.update();
  expect(story.read('n')).toBe('one\n\ntwo\n');
});

test('a changed line or JSON item is exchanged where it stands', async () => {
  const actions = (v) => [lines('l', v), { type: 'json', target: 'd.json', arrays: 'union', merge: { l: [v] } }];
  const story = await applied({}, actions('one'));
  story.write({ l: 'one\nmine\n', 'd.json': '{ "l": ["one", "mine"] }' });
  story.release(actions('two'));
  await story.update();
  expect([story.read('l'), story.read('d.json')]).toEqual(['two\nmine\n', '{ "l": ["two", "mine"] }']);
});

test('a dropped edit that is not found is named', async () => {
  const story = await applied({}, [append('n', 'one\n')]);
  story.write({ n: 'one, changed\n' });
  story.release([]);
  expect((await story.update()).warnings).toEqual([expect.stringMatching(/^n: "one" .* was not found/)]);
});

test('edits follow a file whose old path another file takes', async () => {
  const files = { t: BODY, u: 'export all\n' };
  const story = await applied({}, [template('t', 'index')], { files });
  story.edit('index', /$/, 'mine\n');
  story.release([template('t', 'core'), template('u', 'index')], { files });
  await story.update();
  expect([story.read('core'), story.read('index')]).toEqual([`${BODY}mine\n`, files.u]);
});

test('edits follow a short script that becomes TypeScript', async () => {
  const story = await applied({}, [template('a.js')], { files: { 'a.js': 'f(a);\n\n//\n' } });
  story.edit('a.js', /$/, 'mine();\n');
  story.release([template('a.ts')], { files: { 'a.ts': 'g(b as C);\n\n//\n' } });
  await story.update();
  expect([story.has('a.js'), story.read('a.ts')]).toEqual([false, 'g(b as C);\n\n//\nmine();\n']);
});

test('without git, a short, a binary and an edited file are followed to another folder', async () => {
  const version = (v) =>
    [
      [template('t', 'a.ts'), { type: 'copy', source: 'b', target: 'b.png' }, lines('c.txt', v)],
      { files: { t: `f(${v});\n`, b: `\0${v}` } },
    ] as const;
  const story = await applied({ 'c.txt': 'mine\n' }, ...version('1'));
  story.sh('mkdir lib && mv a.ts b.png c.txt lib');
  story.release(...version('2'));
  expect((await story.update()).warnings).toEqual([]);
  expect(['lib/a.ts', 'lib/b.png', 'lib/c.txt'].map(story.read)).toEqual(['f(2);\n', '\x002', 'mine\n2\n']);
});

test('undo follows moved files, and names one that it made and the user has edited', async () => {
  const actions = [lines('a', 'added'), template('t', 'b.ts'), template('u', 'c.ts')];
  const story = await applied({ a: BODY }, actions, { files: { t: 'one(two, three, four, five);\n', u: 'f();\n' } });
  story.sh('mkdir lib && mv a b.ts c.ts lib && echo "mine();" >> lib/b.ts');
  expect((await story.undo()).warnings).toEqual([expect.stringContaining('b.ts has been moved to lib/b.ts')]);
  expect([story.read('lib/a'), story.has('lib/b.ts'), story.has('lib/c.ts')]).toEqual([BODY, true, false]);
});

test("undo takes the project's Prettier for no edit in any language", async () => {
  const story = await applied(WITH_PRETTIER, [template('t', 'a.md')], { files: { t: '* a\n' } });
  story.write({ 'a.md': '- b\n' });
  await expect(story.undo()).rejects.toThrow('a.md');
  story.write({ 'a.md': '- a\n' });
  await story.undo();
  expect(story.has('a.md')).toBe(false);
});

test("undo finds a YAML item and a script's command on lines that have changed", async () => {
  const story = await applied({ 'd.yml': 'l: [z]\n', 'package.json': json({ scripts: { b: 'tsc' } }) }, [
    { type: 'yaml', target: 'd.yml', merge: { l: ['item'] } },
    { type: 'package', scripts: { b: 'copy' }, existing: 'after' },
  ]);
  story.edit('d.yml', ']', ', mine]');
  story.edit('package.json', 'copy', 'copy && mine');
  await story.undo();
  expect([story.read('d.yml'), story.read('package.json')]).toEqual([
    'l: [z, mine]\n',
    json({ scripts: { b: 'tsc && mine' } }),
  ]);
});

test.each(['package.json', 'd.json'])('remove waits for the conflicts in %s to be resolved', async (target) => {
  const story = await applied({}, [{ type: 'json', target, merge: { a: 1 } }]);
  story.edit(target, /.*"a".*\n/, '<<<<<<< yours\n$&=======\n>>>>>>> generator\n');
  await expect(story.remove()).rejects.toMatchObject({ code: 'UNRESOLVED_CONFLICTS' });
});

test('a key that both sides add to an rc file in JSON is a conflict', async () => {
  const keys = { a: 1, b: 1, c: 1 };
  const story = await applied({}, [template('t', '.babelrc')], { files: { t: json(keys) } });
  story.write({ '.babelrc': json({ k: 1, ...keys }) });
  story.release([template('t', '.babelrc')], { files: { t: json({ ...keys, k: 2 }) } });
  expect((await story.update()).conflicts).toEqual(['.babelrc']);
});

test('an update that could apply nothing does not say that no file changed', async () => {
  const story = await applied({}, [template('t', 'a')], { files: { t: '1' } });
  story.write({ a: null, 'gen/t': '2' });
  const { stdout, stderr } = await story.xo(['update']);
  expect(stderr).toContain('a is gone');
  expect(stdout).toBe('Recorded the update of test/gen, but the changes that the warnings name were not applied.\n');
});

test('a key that both sides add to an object in a script is a conflict', async () => {
  const config = (first, last) => `export default {\n${first}  a: 1,\n  b: 1,\n${last}};\n`;
  const story = await applied({}, [template('t', 'c.js')], { files: { t: config('', '') } });
  story.write({ 'c.js': config('  k: 1,\n', ''), 'gen/t': config('', '  k: 2,\n') });
  expect((await story.update()).conflicts).toEqual(['c.js']);
});
