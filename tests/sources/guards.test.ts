import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { findByName, sourceInRepository } from '../../src/sources/fetched';
import { filesOnDisk } from '../../src/sources/files';
import { Finder } from '../../src/sources/finder';
import { fetchRepository } from '../../src/sources/git/fetch';
import { searchPathsFor } from '../../src/sources/search-paths';
import { createStory, published } from '../update/story';

const host = { warn() {}, waiting: () => () => {} };
const finderIn = (root) => new Finder({ root, cwd: root, offline: false, host });
const generatorIn = (folder) => published([], { folder });
const fetch = ({ url }, ref?, offline = false) =>
  fetchRepository({ url, ref }, { ...host, offline, interactive: false });

test('a name that starts with xo/ is never fetched', async () => {
  const story = createStory();
  story.host.repository('xo/extra').publish(generatorIn('.'));
  await expect(finderIn(story.root).find('xo/extra')).rejects.toMatchObject({ code: 'GENERATOR_NOT_FOUND' });
});

test("a name can't lead out of a search path", async () => {
  const story = createStory(generatorIn('private'));
  expect(finderIn(story.root).inSearchPaths('a/../../../private', ['project'])).toBeUndefined();
});

test("another user's folder above the project is not searched, and the personal one is not the project's", () => {
  const story = createStory({ '../.xo/generators': {} });
  const above = path.join(story.top, '.xo/generators');
  const kindsOfAbove = () => searchPathsFor(story.root).flatMap(({ kind, folder }) => (folder === above ? kind : []));
  expect(kindsOfAbove()).toEqual(['project']);
  if (process.getuid?.() === 0) fs.chownSync(above, 4001, 4001);
  const user = vi.spyOn(process, 'getuid').mockReturnValue(4002);
  expect(kindsOfAbove()).toEqual([]);
  user.mockRestore();
  vi.stubEnv('XO_HOME', path.dirname(above));
  expect(kindsOfAbove()).toEqual(['personal']);
});

test('what a fetched generator calls stays untrusted, and inside its search path', async () => {
  const story = createStory({
    ...generatorIn('.xo/generators/a'),
    ...generatorIn('.xo/generators/b'),
    ...generatorIn('c'),
  });
  story.host.repository('acme/kit').publish(generatorIn('.'));
  const finder = finderIn(story.root);
  const local = await finder.find('a', await finder.find('acme/kit'));
  expect((await finder.find('../b', local)).untrustedSource?.name).toBe('acme/kit');
  await expect(finder.find('../../../c', local)).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
});

test('a link out of a repository is not listed, used or read for a name', () => {
  const story = createStory({ ...generatorIn('../private'), door: { link: '../private' } });
  const git = { url: 'https://github.com/acme/kit.git', subpath: 'absent', ref: undefined };
  expect(() => sourceInRepository(git, story.root, '')).toThrow(
    expect.objectContaining({ hint: 'Check the path and the ref.' }),
  );
  expect(() => sourceInRepository({ ...git, subpath: 'door' }, story.root, '')).toThrow('outside');
  expect(findByName(story.root, 'acme/kit', 'door')).toBeUndefined();
});

test('a folder of templates leaves out .git, and refuses a link to itself', () => {
  const story = createStory({ 't/a': '', 't/.git/config': '', 'loop/again': { link: '.' } });
  const files = filesOnDisk(story.root, undefined);
  expect(files.list('t')).toEqual(['a']);
  expect(() => files.list('loop')).toThrow('links to a folder that holds it');
});

test('the cache is private, has a package.json of its own, and ignores a damaged ref', async () => {
  const repository = createStory().host.repository('acme/kit');
  repository.publish({ a: '' });
  const remote = path.dirname((await fetch(repository)).folder);
  expect(fs.statSync(path.dirname(remote)).mode & 0o077).toBe(0);
  expect(fs.readFileSync(path.join(remote, '../package.json'), 'utf8')).toBe('{}\n');
  for (const name of fs.readdirSync(`${remote}/refs`)) fs.writeFileSync(`${remote}/refs/${name}`, '..');
  await expect(fetch(repository, undefined, true)).rejects.toThrow('is not in the cache');
});

test.each([
  ['two files', (blob) => `100644 blob ${blob}\ta\n100644 blob ${blob}\ta\n`],
  ['a link and a file', (blob) => `120000 blob ${blob}\ta\n100644 blob ${blob}\ta\n`],
])('a commit that gives one name to %s is refused', async (_, entries) => {
  const story = createStory({ mine: 'mine' });
  const repository = story.host.repository('acme/kit');
  const blob = repository.git(['hash-object', '-w', '--stdin'], path.join(story.root, 'mine'));
  const tree = repository.git(['mktree'], entries(blob));
  repository.git(['branch', 'odd', repository.git(['commit-tree', '-m', 'Odd', tree])]);
  await expect(fetch(repository, 'odd')).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
  expect(story.read('mine')).toBe('mine');
});

test('a commit with a slash inside a name is refused', async () => {
  const repository = createStory().host.repository('acme/kit');
  const blob = repository.git(['hash-object', '-w', '--stdin'], 'x');
  const entry = Buffer.concat([Buffer.from('100644 ../out\0'), Buffer.from(blob, 'hex')]);
  const tree = repository.git(['hash-object', '-w', '-t', 'tree', '--literally', '--stdin'], entry);
  repository.git(['branch', 'odd', repository.git(['commit-tree', '-m', 'Odd', tree])]);
  await expect(fetch(repository, 'odd')).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
});
