import fs from 'node:fs';
import { expect, test } from 'vitest';
import { append, call, command, prompt, template } from '../support/actions';
import { createStory, page, person } from './story';

const folderOf = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`t/${name}`, text]));
const picture = (shade) => Buffer.from([0x89, 0x50, 0, 0, shade, 0xff]);

async function generated(files, before = {}, options = {}) {
  const story = createStory(before);
  const release = (next) => story.release([template('t', 'src')], { prompts: [prompt('n')], files: folderOf(next) });
  release(files);
  await story.add({ n: 'otter' }, options);
  return { ...story, release };
}

test('a folder template: every row of the table at once, then undo', async () => {
  const story = await generated({
    '{{n}}.txt.hbs': page('{{n}}', 'end'),
    alone: 'one',
    clash: 'one\n',
    'old/untouched': 'x',
    edited: 'x',
    deleted: 'one',
  });
  story.edit('src/otter.txt', 'end', 'mine');
  story.write({ 'src/clash': 'mine\n', 'src/edited': 'mine', 'src/deleted': null, 'src/taken': 'mine\n' });
  story.release({
    '{{n}}.txt.hbs': page('new {{n}}', 'end'),
    alone: 'two',
    clash: 'two\n',
    deleted: 'two',
    'deep/fresh': '{{n}}',
    taken: 'two\n',
  });
  const before = story.state();
  const preview = await story.update({ dryRun: true });
  expect(story.state()).toEqual(before);
  const result = await story.update();
  expect(result).toMatchObject({ ok: false, conflicts: ['src/clash', 'src/taken'] });
  expect(result.changes).toEqual(expect.arrayContaining(preview.changes));
  expect(result.warnings).toEqual([
    'The generator no longer makes src/edited. It stays, because it was edited.',
    'src/deleted is gone, so the change that the generator made to it was not applied.',
  ]);
  const markers = '<<<<<<< yours\nmine\n=======\ntwo\n>>>>>>> generator\n';
  expect(
    ['otter.txt', 'alone', 'clash', 'taken', 'edited', 'deep/fresh'].map((name) => story.read(`src/${name}`)),
  ).toEqual([page('new otter', 'mine'), 'two', markers, markers, 'mine', 'otter']);
  expect([story.has('src/old'), story.has('src/deleted')]).toEqual([false, false]);
  expect(story.snapshots()).toHaveLength(1);
  await story.undo();
  expect(story.state()).toEqual(before);
});

test('two updates in a row, and then nothing is due', async () => {
  const story = await generated({ a: page('one', 'end') });
  story.edit('src/a', 'end', 'mine');
  for (const top of ['two', 'three']) {
    story.release({ a: page(top, 'end') });
    expect((await story.update({ check: true })).ok).toBe(false);
    await story.update();
    expect(story.read('src/a')).toBe(page(top, 'mine'));
  }
  expect(await story.update()).toMatchObject({ ok: true, id: null, updates: [] });
});

test('a binary file is replaced if untouched, and stays if both changed it', async () => {
  const story = await generated({ a: picture(1), b: picture(1), dropped: picture(1) });
  story.write({ 'src/b': picture(9) });
  story.release({ a: picture(2), b: picture(2) });
  expect((await story.update()).conflicts).toEqual(['src/b']);
  expect(['a', 'b'].map((name) => fs.readFileSync(`${story.root}/src/${name}`))).toEqual([picture(2), picture(9)]);
  expect(story.has('src/dropped')).toBe(false);
});

test("run bits follow the generator's changes, and otherwise the user's", async () => {
  const [plain, runs] = [0o644, 0o755].map((mode) => (text) => ({ text, mode }));
  const story = await generated({ gains: plain('1'), loses: runs('1'), mine: plain('1') });
  story.write({ 'src/mine': runs('1') });
  story.release({ gains: runs('1'), loses: plain('1'), mine: plain('2'), fresh: runs('1') });
  await story.update();
  const canRun = (name) => (fs.statSync(`${story.root}/src/${name}`).mode & 0o100) !== 0;
  expect(['gains', 'loses', 'mine', 'fresh'].map(canRun)).toEqual([true, false, true, true]);
});

test('a file that was kept is never merged into or deleted', async () => {
  const story = await generated({ a: 'one', b: '' }, { 'src/a': 'mine' }, { skipExisting: true });
  for (const files of [{ a: 'two' }, { a: 'three' }, { b: '' }]) {
    story.release(files);
    expect(await story.update()).toMatchObject({ ok: true, warnings: [] });
    expect(story.read('src/a')).toBe('mine');
  }
});

test('a file becomes a folder, and a folder a file', async () => {
  const story = await generated({ a: '1', 'b/inner/x': '1' });
  story.release({ 'a/x': '2', b: '2' });
  const before = story.state();
  expect((await story.update()).ok).toBe(true);
  expect([story.read('src/a/x'), story.read('src/b')]).toEqual(['2', '2']);
  await story.undo();
  expect(story.state()).toEqual(before);
});

test('a fresh clone with CRLF in its files, generator, records and snapshots', async () => {
  const story = await generated({ a: page('one', 'end'), dropped: '1\n2\n' });
  story.sh('git init -q && git add -A && git commit -qm work && rm -r src gen .xo');
  story.sh('git -c core.autocrlf=true checkout -q -- .');
  expect(story.snapshots()[0]).toContain('\r\n');
  expect((await story.update({ check: true })).ok).toBe(true);
  story.edit('src/a', 'end', 'mine');
  story.release({ a: page('two', 'end') });
  expect((await story.update()).warnings).toEqual([]);
  expect(story.read('src/a')).toBe(page('two', 'mine').replaceAll('\n', '\r\n'));
  expect(story.has('src/dropped')).toBe(false);
});

test('-i changes an answer, and a file named after it moves', async () => {
  const story = await generated({ '{{n}}': '{{n}}' });
  await expect(story.update({ answers: { nn: 'x' } })).rejects.toMatchObject({ code: 'INVALID_ANSWER' });
  await story.update({ answers: { n: 'seal' } });
  expect([story.has('src/otter'), story.read('src/seal')]).toEqual([false, 'seal']);
  expect(story.records()[0].answers).toEqual({ n: 'seal' });
});

test('a new prompt is asked once, under the name of its run, even if nothing uses it yet', async () => {
  const story = createStory();
  story.release([append('a', '{{n}}')], { prompts: [prompt('n')] });
  const { id } = await story.add({ n: 'otter' });
  story.release([append('a', '{{n}}')], { prompts: [prompt('n'), prompt('m')] });
  expect((await story.update({ check: true })).ok).toBe(false);
  await expect(story.update()).rejects.toThrow(/run \w+, n=otter[\s\S]*-i m=<text>/);
  const { ask, asked } = person({ m: 'x' });
  await story.update({ ask });
  await story.update({ ask });
  expect(asked).toMatchObject([{ name: 'm', details: `Updating test/gen (run ${id}, n=otter):` }]);
});

test('signals and config stay as the first run saw them, and detects is not checked again', async () => {
  const story = createStory({ 'xo.config.json': '{ "team": "red" }' });
  const release = (text) =>
    story.release([template('a')], { detects: [{ signal: 'file:a', exists: false }], files: { a: text } });
  release('1 {{language}} {{team}}');
  await story.add();
  story.write({ 'tsconfig.json': '{}', 'xo.config.json': '{ "team": "blue" }' });
  release('2 {{language}} {{team}}');
  await story.update();
  expect(story.read('a')).toBe('2 javascript red');
});

test('called generators are added, changed and dropped with their caller', async () => {
  const story = createStory();
  const callee = (name, text, more = {}) =>
    story.release([template('t', name)], {
      folder: name.toUpperCase(),
      name,
      files: { t: text },
      prompts: [prompt('n')],
      ...more,
    });
  callee('stays', '1 {{n}}');
  callee('goes', '1');
  story.release([call('../STAYS', { n: 'a' }), call('../GOES', { n: 'a' })]);
  await story.add();
  callee('stays', '2 {{n}}');
  callee('comes', '{{n}}', { requires: ['base'] });
  story.write({ GOES: null });
  story.release([call('../COMES', { n: 'c' }), call('../STAYS', { n: 'b' })], { provides: ['base'] });
  await story.update({ generator: 'stays' });
  expect([story.read('stays'), story.read('comes'), story.has('goes')]).toEqual(['2 b', 'c', false]);
  expect((await story.update({ check: true })).ok).toBe(true);
});

test('a new capability that an applied generator bars is refused', async () => {
  const story = createStory();
  story.release([append('a', 'a')], { folder: 'other', name: 'other', conflicts: ['orm'] });
  story.release([append('b', 'b')]);
  await story.add({}, { generator: './other' });
  await story.add();
  story.release([append('b', 'b')], { provides: ['orm'] });
  await expect(story.update()).rejects.toMatchObject({ code: 'RULES_NOT_MET' });
});

test('only new commands run, a template may replace what they made, and a failure rolls all back', async () => {
  const story = createStory();
  const first = [template('a'), command('echo one >> log')];
  story.release(first, { files: { a: '1' } });
  await story.add();
  const next = [...first, command('echo two >> log; echo made > b'), template('a', 'b')];
  story.release([...next, command('exit 7')], { files: { a: '2' } });
  const before = story.state();
  await expect(story.update()).rejects.toMatchObject({
    code: 'COMMAND_FAILED',
    hint: expect.not.stringContaining('--keep-going'),
  });
  expect(story.state()).toEqual(before);
  story.release(next, { files: { a: '2' } });
  expect((await story.update()).ok).toBe(true);
  expect(['a', 'b', 'log'].map(story.read)).toEqual(['2', '2', 'one\ntwo\n']);
});

test('a missing snapshot or generator is an error that says what to restore', async () => {
  const story = await generated({ a: '1' });
  story.write({ '.xo/snapshots': null });
  await expect(story.update()).rejects.toMatchObject({
    code: 'INVALID_RECORD',
    hint: expect.stringContaining('git checkout'),
  });
  story.write({ gen: null });
  await expect(story.update()).rejects.toThrow("test/gen can't be updated. There is no generator at gen");
});

test('a new deletion leaves a generated file that the user has edited', async () => {
  const story = createStory();
  story.release([template('old')], { files: { 'old/a': 'a\n', 'old/b': 'b\n' } });
  await story.add();
  story.write({ 'old/a': 'a\nmine\n' });
  story.release([{ type: 'delete', target: 'old' }]);
  const { warnings } = await story.update();
  expect([story.read('old/a'), story.has('old/b')]).toEqual(['a\nmine\n', false]);
  expect(warnings).toEqual([expect.stringContaining('It stays, because it was edited')]);
});
