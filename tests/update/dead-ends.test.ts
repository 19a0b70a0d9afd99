import { expect, test } from 'vitest';
import { append, command, prompt, template } from '../support/actions';
import { createStory, published } from './story';

const saying = (text, fields = {}) => [[template('t', 'out.txt')], { files: { t: `${text}\n` }, ...fields }] as const;

test("a workspace's root names the members that are due, and --recursive updates them", async () => {
  const story = createStory({ 'pnpm-workspace.yaml': 'packages:\n  - apps/*\n' });
  story.release(...saying('one', { type: 'project' }));
  story.release([append('notes', '{{n}}')], {
    folder: 'other',
    name: 'test/other',
    type: 'project',
    prompts: [prompt('n')],
  });
  for (const dir of ['apps/web', 'apps/api']) await story.add({}, { dir });
  await story.add({ n: 'otter' }, { dir: 'apps/docs', generator: './other' });
  expect(await story.xo(['update', '--check'])).toMatchObject({ status: 0, output: 'Everything is up to date.\n' });

  story.release(...saying('two', { type: 'project' }));
  const due = 'need an update:\n  apps/api: test/gen\n  apps/web: test/gen\nTo update them: xo update --recursive';
  expect(await story.xo(['update', '--check'])).toMatchObject({ status: 1, stdout: expect.stringContaining(due) });
  expect(await story.xo(['update'])).toMatchObject({ status: 0, stdout: expect.stringContaining(due) });
  expect(story.read('apps/web/out.txt')).toBe('one\n');

  await expect(story.update({ recursive: true, answers: { nn: 'seal' } })).rejects.toMatchObject({
    code: 'INVALID_ANSWER',
  });
  story.write({ 'apps/api/out.txt': 'mine\n' });
  const { status, stdout } = await story.xo(['update', '--recursive', '-i', 'n=seal']);
  expect([status, story.read('apps/web/out.txt'), story.read('apps/docs/notes')]).toEqual([3, 'two\n', 'seal']);
  expect(stdout).toContain('xo undo --dir apps/web');
});

test('a generator that moved in its repository is followed with the command that the hint gives', async () => {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  repository.publish(published(...saying('one', { folder: 'api' })));
  await story.add({}, { generator: 'acme/kit/api' });
  repository.publish({ api: null, ...published(...saying('two', { folder: 'http' })) });
  const { status, stderr } = await story.xo(['update']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('xo update acme/kit --source acme/kit/http')]);
  await story.update({ generator: 'acme/kit', source: 'acme/kit/http' });
  expect([story.read('out.txt'), story.records()[0].source.reference]).toEqual(['two\n', 'acme/kit/http']);
});

test('with the old commit gone, differences are marked and no command runs again', async () => {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  const version = (text) =>
    published([template('t', 'out.txt'), command('echo ran >> log')], { files: { t: `same\n${text}\n` } });
  repository.publish(version('one'));
  await story.add({}, { generator: 'acme/kit', trust: true });
  story.sh(`rm -rf ${repository.folder} ${story.host.env.XO_HOME}`);
  story.host.repository('acme/kit').publish(version('two'));
  expect(await story.update()).toMatchObject({
    conflicts: ['out.txt'],
    warnings: [expect.stringContaining('command: echo ran')],
  });
  expect([story.read('out.txt'), story.read('log')]).toEqual([
    'same\n<<<<<<< yours\none\n=======\ntwo\n>>>>>>> generator\n',
    'ran\n',
  ]);
});

test('one generator that is gone does not stop the others', async () => {
  const story = createStory();
  story.release([append('notes', 'x')], { folder: 'other', name: 'test/other' });
  story.release(...saying('one'));
  await story.add({}, { generator: './other' });
  await story.add();
  story.write({ other: null });
  story.release(...saying('two'));
  const { status, stderr } = await story.xo(['update']);
  expect([status, story.read('out.txt'), stderr]).toEqual([
    1,
    'two\n',
    expect.stringContaining("test/other can't be updated"),
  ]);
});

test('a link to outside blocks only a change of that file', async () => {
  const story = createStory();
  const publish = (a, b) => story.release([template('a'), template('b')], { files: { a, b } });
  publish('one', 'one');
  await story.add();
  story.sh('mv b ../b && ln -s ../b b');
  publish('two', 'one');
  expect((await story.update()).changes).toEqual([{ kind: 'modify', path: 'a' }]);
  publish('two', 'two');
  await expect(story.update()).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
  expect(story.read('../b')).toBe('one');
});

test('thousands of JSON keys are changed, added and dropped', async () => {
  const story = createStory();
  const keys = (from, value) =>
    Object.fromEntries(Array.from({ length: 4000 }, (_, index) => [`key${from + index}`, value]));
  const publish = (merge) => story.release([{ type: 'json', target: 'a.json', merge }]);
  publish(keys(0, 'one'));
  await story.add();
  publish(keys(2000, 'two'));
  await story.update();
  expect(JSON.parse(story.read('a.json'))).toEqual(keys(2000, 'two'));
});
