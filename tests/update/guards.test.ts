// Each test fails without one check that keeps an update or a removal from doing damage.
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { append, call, command, password, prompt, template } from '../support/actions';
import { json } from '../support/project';
import { createStory, page, published } from './story';

const BODY = page('top of the page', 'end of it');
const files = { t: BODY };
const other = { folder: 'other', name: 'test/other' };
const prompts = [prompt('n')];
const lines = (target, ...wanted) => ({ type: 'lines', target, lines: wanted });
const FORBIDDEN = { code: 'FORBIDDEN_PATH' };
const UNTRUSTED = { code: 'UNTRUSTED' };

async function applied(before, actions, fields = {}, answers = {}) {
  const story = createStory(before);
  story.release(actions, fields);
  await story.add(answers);
  return story;
}

describe('outside the project', () => {
  test.each([
    ['edit', lines('../outside/a', 'x')],
    ['deletion', { type: 'delete', target: '../outside' }],
  ])('a new %s is refused', async (_, action) => {
    const story = await applied({ '../outside/a': 'mine\n' }, [append('x', 'x')]);
    story.release([append('x', 'x'), action]);
    await expect(story.update()).rejects.toMatchObject(FORBIDDEN);
    expect(story.read('../outside/a')).toBe('mine\n');
  });

  describe.each([
    ['a generated file', template('t', '{{n}}/a')],
    ['a file that edits made', lines('{{n}}/a', 'x')],
  ])('%s', (_, action) => {
    test('is not moved there', async () => {
      const story = await applied({}, [action], { prompts, files }, { n: 'src' });
      story.write({ '../outside': {}, away: { link: '../outside' } });
      await expect(story.update({ answers: { n: 'away' } })).rejects.toMatchObject(FORBIDDEN);
      expect([story.has('src/a'), story.has('../outside/a')]).toEqual([true, false]);
    });

    test('is not moved away from there', async () => {
      const story = await applied({}, [action], { prompts, files }, { n: 'src' });
      story.sh('mv src ../outside && ln -s ../outside src');
      await story.update({ answers: { n: 'lib' } });
      expect(story.has('../outside/a')).toBe(true);
    });
  });

  test('an inherited file is not removed', async () => {
    const story = await applied({}, [template('t', 'src/a')], { files });
    story.release([lines('src/a', 'x')], other);
    await story.add({}, { generator: './other' });
    await story.remove();
    // The record knows the file by its first path, and an update notes where it has gone.
    story.sh('mv src lib');
    story.release([lines('src/a', 'y')], other);
    await story.update();
    story.write({ 'lib/a': BODY });
    story.sh('mv lib ../outside && ln -s ../outside lib');
    await story.remove('test/other');
    expect(story.read('../outside/a')).toBe(BODY);
  });

  test('an empty folder is not removed', async () => {
    const story = createStory();
    const repository = story.host.repository('acme/kit');
    const commit = repository.publish(published([template('t', 'src')], { files: { 't/a': BODY } }));
    // Only a submodule gives a recorded version an empty folder.
    repository.git(['update-index', '--add', '--cacheinfo', `160000,${commit},t/empty`]);
    repository.git(['commit', '--message=Add a submodule']);
    await story.add({}, { generator: 'acme/kit' });
    story.sh('mv src ../outside && ln -s ../outside src');
    await story.remove('acme/kit');
    expect(story.has('../outside/empty')).toBe(true);
  });
});

describe('a move', () => {
  test("leaves the user's file behind a link where it is", async () => {
    const story = await applied({ mine: BODY }, [template('t', '{{n}}')], { prompts, files }, { n: 'a' });
    story.write({ a: { link: 'mine' } });
    await story.update({ answers: { n: 'b' } });
    expect([story.read('mine'), story.read('b')]).toEqual([BODY, BODY]);
  });

  test('leaves a file that another generator makes too', async () => {
    const story = await applied({}, [template('t', '{{n}}')], { prompts, files }, { n: 'a' });
    story.release([template('t', 'a')], { ...other, files });
    await story.add({}, { generator: './other' });
    await story.update({ generator: 'test/gen', answers: { n: 'b' } });
    expect([story.read('a'), story.read('b')]).toEqual([BODY, BODY]);
  });

  test.each([1, -1])('into the place of a file that cannot move loses the edits of neither (%i)', async (order) => {
    const version = (first, second) => {
      const actions = [template('t', first), template('u', second)];
      return [order > 0 ? actions : actions.reverse(), { files: { t: BODY, u: 'export all\n' } }] as const;
    };
    const story = await applied({ c: 'my own file\n' }, ...version('a', 'b'));
    story.sh('echo "mine in a" >> a && echo "mine in b" >> b');
    story.release(...version('b', 'c'));
    await story.update();
    expect(['a', 'b', 'c'].map((file) => story.has(file) && story.read(file))).toEqual(
      ['mine in a', 'mine in b', 'my own file'].map((text) => expect.stringContaining(text)),
    );
  });

  test('of two files to one place loses the edits of neither', async () => {
    const story = await applied({}, [template('t', '{{n}}')], { prompts, files }, { n: 'a' });
    await story.add({ n: 'b' });
    story.sh('echo "mine in a" >> a && echo "mine in b" >> b');
    story.release([template('t', 'c')], { prompts, files });
    await story.update();
    expect(['c', 'b'].map(story.read)).toEqual(['mine in a', 'mine in b'].map((text) => expect.stringContaining(text)));
  });
});

describe("the user's work", () => {
  test('in a folder that took the place of a file stays through an update and a removal', async () => {
    const story = await applied({}, [template('t', 'a')], { files });
    story.write({ a: null, 'a/mine': 'mine\n', 'gen/t': 'new\n' });
    expect((await story.update()).conflicts).toEqual(['a']);
    await story.remove('test/gen', { force: true });
    expect(story.read('a/mine')).toBe('mine\n');
  });

  test('in a binary file stops its removal', async () => {
    const story = await applied({}, [{ type: 'copy', source: 't', target: 'a.png' }], { files: { t: '\0one' } });
    story.write({ 'a.png': '\0mine' });
    await expect(story.remove()).rejects.toMatchObject({ code: 'REMOVE_REFUSED' });
  });

  test('stays in a file that a new action deletes and then writes again', async () => {
    const story = await applied({ 'd/a': 'mine\n', 'd/b': '' }, [append('x', 'x')]);
    story.release([{ type: 'delete', target: 'd' }, template('t', 'd/a')], { files });
    await story.update();
    expect([story.read('d/a'), story.has('d/b')]).toEqual([expect.stringContaining('mine'), false]);
  });

  test('keeps its encoding in a merge', async () => {
    const story = await applied({}, [template('t', 'a')], { files });
    const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
    story.write({ a: utf16(page('top of the page', 'mine')), 'gen/t': page('new', 'end of it') });
    await story.update();
    expect(fs.readFileSync(`${story.root}/a`)).toEqual(utf16(page('new', 'mine')));
  });

  test('stays in a value that the generator no longer sets in its own file', async () => {
    const fields = { files: { t: json({ a: 1 }) } };
    const story = await applied(
      {},
      [template('t', 'a.json'), { type: 'json', target: 'a.json', merge: { k: 1 } }],
      fields,
    );
    story.edit('a.json', '"k": 1', '"k": "mine"');
    story.release([template('t', 'a.json')], fields);
    await story.update();
    expect(story.read('a.json')).toContain('mine');
  });

  test('that is saved while an update asks a question is kept', async () => {
    const story = createStory();
    const repository = story.host.repository('acme/kit');
    repository.publish(
      published([template('t', 'a'), template('u', 'notes')], { files: { t: BODY, u: 'semi: false\n' } }),
    );
    await story.add({}, { generator: 'acme/kit' });
    story.write({ notes: 'semi: false\nplugins: [x]\n' });
    repository.publish(
      published([template('t', 'a'), template('u', '.prettierrc')], { files: { t: 'new\n', u: 'semi: false\n' } }),
    );
    const ask = async () => {
      story.edit('a', 'top', 'TOP');
      return true;
    };
    await expect(story.update({ ask })).rejects.toThrow('a was changed by something else');
    expect(story.read('a')).toContain('TOP');
  });
});

describe('a removal', () => {
  test('is refused while xo cannot tell what another run needs', async () => {
    const story = await applied({}, [lines('a', 'x')]);
    story.release([lines('a', 'x')], other);
    await story.add({}, { generator: './other' });
    const { snapshot } = story.records().find(({ name }) => name === 'test/other').source;
    story.write({ other: null, [`.xo/snapshots/${snapshot}.json`]: null });
    await expect(story.remove()).rejects.toThrow("can't tell what these other runs still need");
    expect(story.read('a')).toBe('x\n');
  });

  test('leaves a file that would not parse without its edits', async () => {
    const story = await applied({ 'a.js': 'start();\n' }, [append('a.js', 'if (on) {\n  go();\n}\n')]);
    story.edit('a.js', /$/, 'else {\n  mine();\n}\n');
    const text = story.read('a.js');
    expect((await story.remove()).warnings).toEqual([expect.stringContaining('would not parse')]);
    expect(story.read('a.js')).toBe(text);
  });

  test("does not take the user's note for a part of a secret", async () => {
    const fields = { prompts: [password('s')], files: { t: 'k={{s}}\n' } };
    const story = await applied({}, [template('t', 'a')], fields, { s: 'hunter22' });
    story.edit('a', '\n', ' # my note\n');
    await expect(story.remove()).rejects.toMatchObject({ code: 'REMOVE_REFUSED' });
  });
});

describe('consent', () => {
  function withRemote(before = {}) {
    const story = createStory(before);
    const repository = story.host.repository('acme/kit');
    return { ...story, publish: (actions, fields = {}) => repository.publish(published(actions, fields)) };
  }

  test("is needed for a fetched source to drop a local generator's plopfile", async () => {
    const story = withRemote();
    story.release([template('t', 'plopfile.js')], { files: { t: '// code\n' } });
    await story.add();
    story.publish([append('x', 'x')], { name: 'test/gen' });
    await expect(story.update({ generator: 'test/gen', source: 'acme/kit' })).rejects.toMatchObject(UNTRUSTED);
  });

  test('for what is known only once it is staged comes before a trusted command', async () => {
    const story = withRemote({ 'plopfile.js': "import 'dep'" });
    story.publish([append('x', 'x')]);
    story.release([call('acme/kit')]);
    await story.add();
    const alias = json({ compilerOptions: { paths: { dep: ['e.js'] } } });
    story.publish([append('e.js', '//'), append('tsconfig.json', alias)]);
    story.release([call('acme/kit'), command('touch ../ran')]);
    await expect(story.update()).rejects.toMatchObject(UNTRUSTED);
    expect(story.has('../ran')).toBe(false);
  });

  test("is needed to move a file that edits made, with the user's lines, to where xo loads it", async () => {
    const story = withRemote();
    story.publish([lines('{{n}}', 'semi: false')], { prompts });
    await story.add({ n: 'notes' }, { generator: 'acme/kit' });
    story.edit('notes', /$/, 'plugins: [x]\n');
    await expect(story.update({ answers: { n: '.prettierrc' } })).rejects.toMatchObject(UNTRUSTED);
  });
});
