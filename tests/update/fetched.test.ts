import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { fingerprint } from '../../src/base/fingerprint';
import { append, call, command, prompt, template } from '../support/actions';
import { json } from '../support/project';
import { createStory, page, person, published } from './story';

function withRemote() {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  const publish = (text, tag?, more: object[] = []) =>
    repository.publish(
      published([template('t', '{{n}}'), ...more], { prompts: [prompt('n')], files: { t: text } }),
      tag,
    );
  return { ...story, repository, publish, use: (generator = 'acme/kit', n = 'a') => story.add({ n }, { generator }) };
}

test('on a fresh clone with an empty cache, by any spelling of the reference', async () => {
  const story = withRemote();
  story.publish(page('one', 'end'));
  await story.use();
  story.edit('a', 'end', 'mine');
  story.write({ '.xo/local': null });
  fs.rmSync(story.host.env.XO_HOME, { recursive: true, force: true });
  const commit = story.publish(page('two', 'end'));
  await story.update({ generator: 'github:acme/kit' });
  expect(story.read('a')).toBe(page('two', 'mine'));
  expect(story.records()[0].source).toEqual({ kind: 'git', reference: 'acme/kit', commit });
});

test('a commit that changes nothing here leaves the record alone', async () => {
  const story = withRemote();
  story.publish('one');
  await story.use();
  story.repository.publish({ 'README.md': 'news' });
  const before = story.state();
  expect(await story.update()).toMatchObject({ ok: true, id: null, updates: [] });
  expect(story.state()).toEqual(before);
});

test('a pin holds until --to moves it, forward or back', async () => {
  const story = withRemote();
  story.publish('one', 'v1');
  await story.use('acme/kit@v1');
  story.publish('two', 'v2');
  story.publish('two', 'v3');
  story.publish('newest');
  const after = async (to?) => {
    await story.update({ to });
    return [story.read('a'), story.records()[0].source.reference];
  };
  expect(await after()).toEqual(['one', 'acme/kit@v1']);
  expect(await after('v2')).toEqual(['two', 'acme/kit@v2']);
  expect(await after('v3')).toEqual(['two', 'acme/kit@v3']);
  expect(await after('v1')).toEqual(['one', 'acme/kit@v1']);
  expect(await after('trunk')).toEqual(['newest', 'acme/kit@trunk']);
  await expect(after('v9')).rejects.toMatchObject({ code: 'REF_NOT_FOUND' });
  await expect(story.update({ generator: 'acme/kit@v2' })).rejects.toMatchObject({
    hint: expect.stringContaining('--to v2'),
  });
});

test('a fetched callee is updated with its local caller, which --to does not fit', async () => {
  const story = withRemote();
  story.publish('one');
  story.release([call('acme/kit', { n: 'a' })]);
  await story.add();
  story.publish('two');
  await expect(story.update({ to: 'trunk' })).rejects.toThrow('--to needs one generator from git');
  await story.update();
  expect(story.read('a')).toBe('two');
});

test('new commands need trust, asked once for all runs, also those of a project generator that it now calls', async () => {
  const story = withRemote();
  story.release([command('touch inner')], { folder: '.xo/generators/helper', name: 'helper' });
  story.publish('one');
  for (const n of ['a', 'b']) await story.use('acme/kit', n);
  story.publish('two', undefined, [command('touch ran-{{n}}'), call('helper')]);
  const before = story.state();
  await expect(story.update({ yes: true })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  expect((await story.update({ dryRun: true })).commands).toHaveLength(4);
  expect(story.state()).toEqual(before);
  const { ask, asked } = person({ 'xo:trust': true });
  await story.update({ ask });
  expect(asked).toMatchObject([{ details: expect.stringMatching(/ran-a[\s\S]*inner[\s\S]*ran-b/) }]);
  expect(['ran-a', 'ran-b', 'inner'].every(story.has)).toBe(true);
});

test('many runs cost the requests of one, and each version is loaded once', async () => {
  const requestsFor = async (names) => {
    const story = withRemote();
    const server = await story.host.serve();
    story.publish('one');
    for (const n of names) await story.use(server.urlOf('acme/kit'), n);
    story.publish('two');
    fs.rmSync(story.host.env.XO_HOME, { recursive: true });
    server.requests.length = 0;
    const [opened, read] = [vi.spyOn(fs, 'openSync'), vi.spyOn(fs, 'readFileSync')];
    await story.update();
    // Text is read without a call of openSync.
    const asText = read.mock.calls.filter(([, options]) => options?.encoding);
    const asBytes = opened.mock.calls.filter(([, flags]) => flags === 'r');
    const manifests = [...asText, ...asBytes].filter(([file]) => String(file).endsWith('generator.json'));
    for (const spy of [opened, read]) spy.mockRestore();
    // The old manifest is also opened once to see that the generator has not moved.
    expect([manifests.length, names.map(story.read)]).toEqual([3, names.map(() => 'two')]);
    return server.requests.length;
  };
  expect(await requestsFor(['a', 'b', 'c', 'd'])).toBe(await requestsFor(['a']));
});

test('a personal generator is updated, also once it has moved into the project', async () => {
  const story = createStory();
  const personal = `${story.personal}/mine`;
  story.release([append('a', 'one')], { folder: personal });
  await story.add({}, { generator: 'mine' });
  story.release([append('a', 'two')], { folder: personal });
  await story.update();
  expect(story.read('a')).toBe('two');
  story.write({ [personal]: null });
  story.release([append('a', 'three')], { folder: '.xo/generators/mine' });
  await story.update();
  expect(story.read('a')).toBe('three');
});

test('a built-in generator is updated from the snapshot that an older xo left', async () => {
  const story = createStory();
  await story.add({}, { generator: 'xo/ts-lib', yes: true, dir: 'lib' });
  const today = story.read('lib/README.md');
  const [record] = fs.readdirSync(`${story.root}/lib/.xo/applied`);
  const name = JSON.parse(story.read(`lib/.xo/applied/${record}`)).source.snapshot;
  const snapshot = JSON.parse(story.read(`lib/.xo/snapshots/${name}.json`));
  for (const [file, stored] of Object.entries<{ text: string }>(snapshot.files)) {
    if (file.includes('README')) stored.text = `outdated\n${stored.text}`;
  }
  const older = fingerprint(Buffer.from(json(snapshot)));
  story.write({ [`lib/.xo/snapshots/${name}.json`]: null, [`lib/.xo/snapshots/${older}.json`]: json(snapshot) });
  story.edit(`lib/.xo/applied/${record}`, name, older);
  story.write({ 'lib/README.md': `outdated\n${today}mine\n` });
  await story.update({ dir: 'lib' });
  expect(story.read('lib/README.md')).toBe(`${today}mine\n`);
});
