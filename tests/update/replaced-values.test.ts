import { expect, test } from 'vitest';
import { env, password } from '../support/actions';
import { json } from '../support/project';
import { createStory } from './story';

const OWN = /^(gen|other|\.xo)(\/|$)/;
const merge = (value, more = {}) => ({ type: 'json', target: 'd.json', deep: true, merge: value, ...more });
const union = (value) => merge(value, { arrays: 'union' });
const replace = (search, text) => ({ type: 'replace', target: 'c.ts', search, replace: text });
const FILES = {
  'package.json': json({ name: 'demo', scripts: { test: 'jest', z: 'z' } }),
  'd.json': '{ "a": 1, "big": 9007199254740993, "o": { "l": [1] }, "empty": {}, "none": [] }\n',
  'd.yml': 'a: old # why\nz: 1\n',
  'c.ts': "// routes\nexport default { base: '/old', port: 3000, other: 3000 };\n",
};
const EDITS = {
  'JSON values': (v) => merge({ a: v, big: v, o: { l: [v] } }),
  'a JSON value in the way of a key': (v) => merge({ a: { x: v, y: v } }),
  'an object that a shallow merge replaced': (v) => merge({ o: { x: v, y: v } }, { deep: false }),
  'empty JSON containers': (v) => union({ empty: { x: v, y: v }, none: [v] }),
  'new JSON lists': (v) => union({ one: [v], deep: { two: ['x', v] } }),
  'a script': (v) => ({ type: 'package', scripts: { test: v }, existing: 'replace' }),
  'a YAML value': (v) => ({ type: 'yaml', target: 'd.yml', merge: { a: v }, overwrite: true }),
  'a property': (v) => ({ type: 'ast-merge', target: 'c.ts', path: 'base', set: `'${v}'`, overwrite: true }),
  'a regex': (v) => replace('3000', v),
  'text after a marker': (v) => replace('// routes', `$&\nuse(${v});`),
};

test.each(Object.entries(EDITS))('removing gives back the bytes from before: %s', async (name, action) => {
  const story = createStory(FILES);
  const start = story.state(OWN);
  story.release([action('first')]);
  await story.add();
  // Text that a regex put in several places is not exchanged.
  if (name !== 'a regex') story.release([action('second')]);
  await story.update();
  expect(story.state(OWN)).not.toEqual(start);
  story.write({ '.xo/local': null });
  expect(await story.remove()).toMatchObject({ warnings: [], notReversed: [] });
  expect(story.state(OWN)).toEqual(start);
});

test.each([
  ['the same value', merge({ a: 2 }), merge({ a: 2 })],
  ['different values', merge({ a: 2 }), merge({ a: 3 })],
  ['different values of a new key', merge({ b: 2 }), merge({ b: 3 })],
  ['items of a new list', union({ list: ['x'] }), union({ list: ['y'] })],
])('two generators with %s can be removed in either order', async (_, first, second) => {
  for (const order of [
    ['test/gen', 'test/other'],
    ['test/other', 'test/gen'],
  ]) {
    const story = createStory(FILES);
    story.release([first]);
    story.release([second], { folder: 'other', name: 'test/other' });
    await story.add();
    await story.add({}, { generator: './other' });
    await story.remove(order[0]);
    expect(story.read('d.json')).not.toBe(FILES['d.json']);
    await story.remove(order[1]);
    expect(story.read('d.json')).toBe(FILES['d.json']);
  }
});

test('a value that the user has changed again stays', async () => {
  const story = createStory(FILES);
  story.release([merge({ a: 2 })]);
  await story.add();
  story.edit('d.json', '"a": 2', '"a": 7');
  await story.remove();
  expect(story.read('d.json')).toContain('"a": 7');
});

test('a value that could be a secret is not recorded, and is named', async () => {
  const values = { token: 'hush1', db: 'pg://u:hush2@h', id: 'hush3hush3hush3hush3hush3', copy: 'hush4hush4' };
  const story = createStory({
    '.gitignore': 'private/\n',
    'private/d.json': json({ a: 'hush5' }),
    '.env': 'A=hush6\n',
    'd.json': json(values),
  });
  const all = merge({ token: 'x', db: 'x', id: 'x', copy: 'x' });
  story.release([all, merge({ a: 'x' }, { target: 'private/d.json' }), env('A', 'x')], { prompts: [password('p')] });
  await story.add({ p: values.copy });
  expect(JSON.stringify(story.records())).not.toContain('hush');
  expect((await story.remove()).notReversed).toHaveLength(6);
  expect([story.read('.env'), JSON.parse(story.read('d.json')).token]).toEqual(['A=x\n', 'x']);
});

test.each([
  ['is put back', { kept: 1, a: 1 }, { o: { a: 1, kept: 1 } }],
  ['is not recorded', { token: 'hush' }, {}],
])('the file stays when its only object, which a shallow merge replaced, %s', async (_, old, wanted) => {
  const story = createStory({ 'd.json': json({ o: old }) });
  story.release([merge({ o: { a: 2, b: 2 } }, { deep: false })]);
  await story.add();
  await story.remove();
  expect(JSON.parse(story.read('d.json'))).toEqual(wanted);
});
