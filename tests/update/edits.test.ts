import { describe, expect, test } from 'vitest';
import { append, env, template } from '../support/actions';
import { json } from '../support/project';
import { createStory } from './story';

const inject = (content) => ({ type: 'inject', target: 'f', after: '// list', content });
const merge = (value, more = {}) => ({ type: 'json', target: 'f', merge: value, ...more });
const union = (...list) => merge({ list }, { deep: true, arrays: 'union' });
const importOf = (name) => ({ type: 'ast-add-import', target: 'f.ts', from: './lib', import: name });

// `text(v)` is the file once `action(v)` has been applied to `start`.
const KINDS = {
  append: { action: (v) => append('f', `use(${v})`), start: 'top\n', text: (v) => `top\n\nuse(${v})` },
  inject: {
    action: (v) => inject(`use(${v})`),
    start: '  // list\nend\n',
    text: (v) => `  // list\n  use(${v})\nend\n`,
  },
  replace: {
    action: (v) => ({ type: 'replace', target: 'f', search: '(mode: )none', replace: `$1${v}` }),
    start: 'mode: none\n',
    text: (v) => `mode: ${v}\n`,
  },
  'shallow json': { action: (v) => merge({ a: v }), start: json({ z: 1 }), text: (v) => json({ z: 1, a: v }) },
  'deep json': {
    action: (v) => merge({ o: { a: v } }, { deep: true }),
    start: json({ o: { z: 1 } }),
    text: (v) => json({ o: { z: 1, a: v } }),
  },
  'json union': {
    action: union,
    start: '{ "list": [/* why */ "z"] }',
    text: (v) => `{ "list": [/* why */ "z", "${v}"] }`,
    isSet: true,
  },
  env: { action: (v) => ({ ...env('A', v), target: 'f' }), start: 'Z=1\n', text: (v) => `Z=1\nA=${v}\n` },
  import: {
    action: importOf,
    file: 'f.ts',
    start: "import { z } from './lib';\n",
    text: (v) => `import { z, ${v} } from './lib';\n`,
    isSet: true,
  },
};

describe.each(Object.entries(KINDS))('%s', (_, kind) => {
  const { action, start, text, file = 'f', isSet = false } = { file: undefined, isSet: undefined, ...kind };
  const applied = async (before = start) => {
    const story = createStory({ [file]: before });
    story.release([action('first')]);
    await story.add();
    const updateTo = (...values) => {
      story.release([append('other', 'x'), ...values.map((value) => action(value))]);
      return story.update();
    };
    return { ...story, updateTo };
  };

  test.each(['\n', '\r\n'])('is changed, dropped and brought back, with %j', async (ending) => {
    const story = await applied(start.replaceAll('\n', ending));
    const holds = (wanted) => expect(story.read(file)).toBe(wanted.replaceAll('\n', ending));
    expect((await story.updateTo('second')).warnings).toEqual([]);
    holds(text('second'));
    expect((await story.updateTo()).warnings).toEqual([]);
    holds(start);
    expect((await story.updateTo('third')).warnings).toEqual([]);
    holds(text('third'));
  });

  if (!isSet)
    test('stays as the user changed it, with a warning', async () => {
      const story = await applied();
      story.edit(file, 'first', 'mine');
      expect(await story.updateTo('second')).toMatchObject({ ok: true, warnings: [expect.stringContaining('by you')] });
      await story.updateTo();
      expect(story.read(file)).toBe(text('mine'));
    });

  test('is not put back after the user took it out', async () => {
    const story = await applied();
    story.write({ [file]: start });
    await story.updateTo('first');
    expect(story.read(file)).toBe(start);
  });

  test('is not taken out if the project had it first', async () => {
    const story = await applied(text('first'));
    await story.updateTo();
    expect(story.read(file)).toBe(text('first'));
  });
});

test.each([
  ['a JSON value', merge({ a: 1 }), '{ "a": 2 }'],
  ['a JSON value on the way to a new one', merge({ a: { b: 1 } }, { deep: true }), '{ "a": "mine" }'],
  ['a JSON value where a list is to grow', union('x'), '{ "list": "mine" }'],
  ['an env value', { ...env('A', '1'), target: 'f' }, 'A=2\n'],
])('a new edit does not overwrite %s', async (_, action, own) => {
  const story = createStory({ f: own });
  story.release([append('other', 'x')]);
  await story.add();
  story.touch('f');
  story.release([append('other', 'x'), action]);
  expect((await story.update()).warnings).toEqual([expect.stringContaining('a value of your own')]);
  expect(story.read('f')).toBe(own);
});

test('a file that held nothing but a dropped edit goes with it', async () => {
  const story = createStory();
  story.release([append('notes/f', 'x'), env('A', '1'), append('kept', 'x')]);
  await story.add();
  story.release([append('kept', 'x')]);
  await story.update();
  expect([story.has('notes'), story.has('.env')]).toEqual([false, false]);
});

test('a new edit does not bring back a file that the user deleted, other than an env file', async () => {
  const story = createStory();
  story.release([merge({ a: 1 }), env('A', '1')]);
  await story.add();
  story.write({ f: null, '.env': null });
  story.release([merge({ a: 1, b: 2 }), env('A', '1'), env('B', '2')]);
  expect((await story.update()).warnings).toEqual(['f: "b" was not updated, because the file is gone.']);
  expect([story.has('f'), story.read('.env')]).toEqual([false, 'B=2\n']);
});

test('a new edit with no marker fails the update, and changes nothing', async () => {
  const story = createStory({ f: 'no marker\n' });
  story.release([append('a', '1')]);
  await story.add();
  story.release([append('a', '2'), inject('x')]);
  await expect(story.update()).rejects.toMatchObject({
    code: 'MARKER_NOT_FOUND',
    message: expect.stringContaining('action 2'),
  });
  expect(story.read('a')).toBe('1');
});

describe('a file that the generator both writes and edits', () => {
  const updated = async (versions, [from, to]) => {
    const story = createStory();
    const release = ([text, ...edits]) => story.release([template('f'), ...edits], { files: { f: text } });
    release(versions[0]);
    await story.add();
    story.edit('f', from, to);
    release(versions[1]);
    return { ...(await story.update()), text: story.read('f') };
  };

  test("has its template and its edit changed beside the user's lines", async () => {
    const versions = [
      ['one\n// list\n', inject('old()')],
      ['two\n// list\n', inject('next()\nmore()')],
    ];
    expect(await updated(versions, ['old()', 'old()\nmine()'])).toMatchObject({
      ok: true,
      text: 'two\n// list\nnext()\nmore()\nmine()\n',
    });
  });

  test('keeps a JSON value that the user changed, and still parses', async () => {
    const versions = [1, 2].map((v) => [json({ z: 0 }), merge({ a: v, b: v })]);
    const result = await updated(versions, ['"a": 1', '"a": 9']);
    expect(result).toMatchObject({
      ok: true,
      text: json({ z: 0, a: 9, b: 2 }),
      warnings: [expect.stringContaining('"a"')],
    });
  });

  test('loses no line that moves from an edit into the template', async () => {
    const versions = [['// list\n', inject('one()')], ['// list\none()\ntwo()\n']];
    expect((await updated(versions, ['one()', 'one()\nmine()'])).text).toMatch(
      /^\/\/ list\none\(\)\n[\s\S]*mine[\s\S]*two/,
    );
  });
});
