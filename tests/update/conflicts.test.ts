import { expect, test } from 'vitest';
import { command, template } from '../support/actions';
import { json, WITH_PRETTIER } from '../support/project';
import { createStory, page } from './story';

const script = (value) => ({ type: 'json', target: 'package.json', deep: true, merge: { scripts: { check: value } } });

test('edits and commands wait for the markers to go, however many versions come between', async () => {
  const story = createStory();
  const scaffold = (version) =>
    story.release([template('t', 'package.json', { overwrite: true })], {
      files: { t: json({ version, private: true }) },
    });
  const feature = (...actions) => story.release(actions, { folder: 'other', name: 'test/other' });
  scaffold('1.0.0');
  feature(script('one'));
  await story.add();
  await story.add({}, { generator: './other' });
  story.edit('package.json', '1.0.0', '1.5.0');

  scaffold('2.0.0');
  feature(script('two'), command('echo ran >> log'));
  expect(await story.update()).toMatchObject({
    ok: false,
    conflicts: ['package.json'],
    commands: [],
    heldBack: ['json: "scripts.check" in package.json', 'command: echo ran >> log'],
  });
  const marked = story.state();
  expect(await story.update({ check: true })).toMatchObject({ ok: false, conflicts: ['package.json'] });
  await expect(story.update()).rejects.toMatchObject({
    code: 'UNRESOLVED_CONFLICTS',
    message: expect.stringContaining('package.json'),
  });
  expect(story.state()).toEqual(marked);

  story.edit('package.json', /<{7}[^=]*={7}\n([^>]*)>{7}.*\n/, '$1');
  feature(script('three'), command('echo ran >> log'));
  expect(await story.update()).toMatchObject({ ok: true, warnings: [] });
  expect([JSON.parse(story.read('package.json')), story.read('log')]).toEqual([
    { version: '2.0.0', private: true, scripts: { check: 'three' } },
    'ran\n',
  ]);
  expect([(await story.update({ check: true })).ok, story.snapshots().length]).toEqual([true, 2]);
});

test('a clean merge that does not parse is a conflict', async () => {
  const story = createStory();
  const publish = (top) =>
    story.release([template('t', 'a.ts')], { files: { t: `${top}\none();\ntwo();\nthree();\n` } });
  publish('// top');
  await story.add();
  story.sh('echo "const port = 1;" >> a.ts');
  publish('const port = 2;');
  expect(await story.update()).toMatchObject({
    conflicts: ['a.ts'],
    warnings: [expect.stringContaining('would not parse')],
  });
  expect(story.read('a.ts')).toMatch(
    /^<{7} yours\n\/\/ top\n={7}\nconst port = 2;\n>{7} generator\n[\s\S]*const port = 1;\n$/,
  );
});

test('markers that the generator itself writes are no conflict', async () => {
  const story = createStory();
  const publish = (bottom) =>
    story.release([template('t', 'help.md')], { files: { t: page('<<<<<<< yours', bottom) } });
  publish('one');
  await story.add();
  publish('two');
  expect((await story.update()).ok).toBe(true);
});

test('lines that Prettier wrapped merge, and the result is formatted', async () => {
  const story = createStory({ ...WITH_PRETTIER, '.prettierrc': json({ printWidth: 30 }) });
  const publish = (last) =>
    story.release([template('t', 'a.ts')], { files: { t: `run(firstArgument, secondArgument, ${last})\n` } });
  publish('third');
  await story.add();
  story.write({ 'a.ts': 'run(\n  myOwnArgument,\n  secondArgument,\n  third,\n);\n' });
  publish("'fourth'");
  expect((await story.update()).ok).toBe(true);
  expect(story.read('a.ts')).toBe('run(\n  myOwnArgument,\n  secondArgument,\n  "fourth",\n);\n');
});
