// Generators that were written for xo 0.1, and what it left in a project.
import { describe, expect, test } from 'vitest';
import { append, call, env, prompt, template } from '../support/actions';
import { generatorFiles } from '../support/project';
import { createStory, published } from '../update/story';
// A clone of a project after one run of that release with --skip-existing. Never regenerate it. Its generator has a
// .DS_Store among its templates, a key that is a number, a secret, a call, and a "format" field of its own.
import PROJECT from './project-0.1.json';

describe.each(['\n', '\r\n'])('a project from xo 0.1 with %j', (ending) => {
  const checkedOut = (files: Record<string, string>) =>
    Object.fromEntries(Object.entries(files).map(([file, text]) => [file, text.replaceAll('\n', ending)]));
  const OWN_FILES = /^(gen|\.xo)(\/|$)|\.DS_Store/;

  test('has no update due, and then takes one that leaves its own file alone', async () => {
    const story = createStory(checkedOut(PROJECT.after));
    story.edit('gen/generator.json', '"format":"esm",', '');
    expect(await story.update({ check: true })).toMatchObject({ ok: true, updates: [], warnings: [] });
    story.write(checkedOut({ 'gen/t/a': 'a 2\n', 'gen/t/b': 'b 2\n', 'gen/t/c': 'c 2\n' }));
    const { changes } = await story.update();
    expect(changes.map(({ path }) => path)).toEqual(['out/a', 'out/c']);
    await story.remove();
    expect(story.state(OWN_FILES)).toEqual(createStory(checkedOut(PROJECT.before)).state(OWN_FILES));
  });

  test('has the generator removed, and keeps what it had first', async () => {
    const story = createStory(checkedOut(PROJECT.after));
    expect(await story.remove()).toMatchObject({ ok: true, warnings: [] });
    expect(story.state(OWN_FILES)).toEqual(createStory(checkedOut(PROJECT.before)).state(OWN_FILES));
  });
});

describe('a record from xo 0.1 notes neither an overwritten file nor an empty one', () => {
  const COMMIT = 'git add -A && git commit -qm work';
  const FILES = ['mine', 'empty', 'new', 'notes'];
  async function applied(before = 'true') {
    const story = createStory({ mine: 'my own\n', empty: '' });
    story.sh(before);
    const actions = [template('t', 'mine'), append('empty', 'x\n'), template('t', 'new'), append('notes', 'x\n')];
    story.release(actions, { files: { t: 'generated\n' } });
    await story.add({}, { force: true });
    const file = Object.keys(story.state()).find((one) => one.startsWith('.xo/applied/')) ?? '';
    story.write({ [file]: JSON.stringify({ ...story.records()[0], found: [], matched: [], created: undefined }) });
    return story;
  }

  test.each([
    ['the undo data', 'true', 'true'],
    ["git's history", `git init -q && ${COMMIT}`, `${COMMIT} && rm -r .xo/local`],
  ])('so remove and update look in %s', async (_, before, after) => {
    const story = await applied(before);
    story.sh(after);
    await story.remove();
    expect(FILES.filter(story.has)).toEqual(['mine', 'empty']);
    await story.undo();
    story.release([]);
    await story.update();
    expect(FILES.filter(story.has)).toEqual(['mine', 'empty']);
  });

  test('so with neither, remove names what it deletes', async () => {
    const story = await applied();
    story.write({ '.xo/local': null });
    const { stdout, stderr } = await story.xo(['remove', 'test/gen']);
    expect(stdout + stderr).toMatch(/did not record.*mine/s);
  });
});

describe('a record knows the file that was kept', () => {
  const files = { 't/.DS_Store': '', 't/a': {}, 't/b/{{#if no}}x{{/if}}': '', 't/c': 'c', 't/d': 'd' };
  const fields = { files, prompts: [prompt('no', { type: 'confirm', default: false })] };

  test('after entries that the snapshot may lack', async () => {
    const story = createStory({ 'out/c': 'mine' });
    story.release([template('t', 'out')], fields);
    await story.add({}, { skipExisting: true });
    await story.remove();
    expect([story.read('out/c'), story.has('out/d')]).toEqual(['mine', false]);
  });

  test('by the position that xo 0.1 gave it in a commit', async () => {
    const story = createStory({ 'out/c': 'mine' });
    story.host.repository('acme/kit').publish(published([template('t', 'out')], fields));
    await story.add({}, { generator: 'acme/kit', skipExisting: true });
    expect([story.records()[0].found, story.has('out/.DS_Store')]).toEqual([['0.2'], false]);
  });
});

test("a newer signal does not answer a called generator's prompt", async () => {
  const story = createStory();
  const prompts = [prompt('moduleType', { type: 'select', choices: ['esm', 'cjs'] }), prompt('language')];
  const inner = generatorFiles([append('out', '{{moduleType}} {{language}}')], {
    folder: 'inner',
    name: 'in',
    prompts,
  });
  story.release([call('./inner')], { files: inner });
  await story.add({}, { yes: true });
  expect(story.read('out')).toBe('esm javascript');
});

test.each([
  ['${HOST}/{{path}}', 'a', '${HOST}/a'],
  ['$HOST/{{path}}', 'a b', '"$HOST/a b"'],
  ['$HOST/{{path}}', '$a', "'$HOST/$a'"],
  ['$2b$10$hash{{path}}', 'a', "'$2b$10$hasha'"],
])('the env value %s with %s is written %s, by an update too', async (value, path, written) => {
  const story = createStory();
  story.release([env('A', value), env('B', 'old')], { prompts: [prompt('path')] });
  await story.add({ path });
  story.release([env('A', value), env('B', value)], { prompts: [prompt('path')] });
  await story.update();
  expect(story.read('.env')).toBe(`A=${written}\nB=${written}\n`);
});

test.each([
  ['a.es6', ''],
  ['cli', '#!/usr/bin/env node\n'],
])('an import is added to %s', async (target, top) => {
  const story = createStory({ [target]: `${top}import x from 'x';\n` });
  story.release([{ type: 'ast-add-import', target, from: 'm', import: 'a' }]);
  await story.add();
  expect(story.read(target)).toBe(`${top}import x from 'x';\nimport { a } from 'm';\n`);
});
