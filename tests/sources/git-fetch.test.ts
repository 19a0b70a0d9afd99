import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { type FetchOptions, fetchCommit, fetchRepository } from '../../src/sources/git/fetch';
import { createGitHost, type GitHost, type TestRepository } from '../support/git-server';

const url = 'https://github.com/acme/kit.git';
const latest = { url, ref: undefined };

let host: GitHost;
let kit: TestRepository;
let warnings: string[];
let options: FetchOptions;

beforeEach(() => {
  host = createGitHost();
  for (const [name, value] of Object.entries(host.env)) vi.stubEnv(name, value);
  kit = host.repository('acme/kit');
  warnings = [];
  options = { offline: false, interactive: false, warn: (text) => warnings.push(text), waiting: () => () => {} };
});
afterEach(() => {
  vi.unstubAllEnvs();
  host.close();
});

const read = ({ folder }: { folder: string }, file = 'a'): string => fs.readFileSync(path.join(folder, file), 'utf8');
const textAt = async (ref: string | undefined): Promise<string> => read(await fetchRepository({ url, ref }, options));
const removeRemote = (): void => fs.rmSync(kit.folder, { recursive: true });

describe('refs', () => {
  test("the remote's default branch is followed", async () => {
    kit.publish({ a: 'one' });
    expect(await textAt(undefined)).toBe('one');
    const commit = kit.publish({ a: 'two' });
    const fetched = await fetchRepository(latest, options);
    expect([fetched.commit, read(fetched), warnings]).toEqual([commit, 'two', []]);
    expect(fetched.folder).toContain(path.join('.xo', 'cache', 'git'));
  });

  test('a branch, a tag, an annotated tag, any other ref, and a whole or abbreviated commit', async () => {
    const whole = kit.publish({ a: 'whole' });
    const abbreviated = kit.publish({ a: 'abbreviated' });
    kit.publish({ a: 'tag' }, 'v1');
    const annotated = kit.publish({ a: 'annotated' });
    kit.git(['tag', '--annotate', '--message=Release', 'v2']);
    kit.git(['branch', 'feature/x', kit.publish({ a: 'branch' })]);
    kit.git(['branch', 'v1']);
    kit.git(['update-ref', 'refs/pull/1/head', kit.publish({ a: 'pull' })]);
    kit.publish({ a: 'newest' });

    expect(await textAt(whole.toUpperCase())).toBe('whole');
    expect(await textAt(abbreviated.slice(0, 8))).toBe('abbreviated');
    expect(await textAt('v1')).toBe('tag');
    expect((await fetchRepository({ url, ref: 'v2' }, options)).commit).toBe(annotated);
    expect(await textAt('feature/x')).toBe('branch');
    expect(await textAt('refs/pull/1/head')).toBe('pull');
  });

  test('history is not fetched', async () => {
    kit.publish({ a: 'old' });
    const blob = kit.git(['rev-parse', 'HEAD:a']);
    kit.publish({ a: 'new' });
    fs.rmSync(path.join(kit.folder, '.git/objects', blob.slice(0, 2), blob.slice(2)));
    expect(await textAt(undefined)).toBe('new');
  });

  test('a SHA-256 repository', async () => {
    const modern = host.repository('acme/modern', ['--object-format=sha256']);
    const commit = modern.publish({ a: 'one' });
    expect((await fetchRepository({ url: modern.url, ref: undefined }, options)).commit).toBe(commit);
  });

  test.each(['2', '0'])('an older commit, over protocol %s (0 refuses to fetch by hash)', async (version) => {
    host.configure(`[protocol]\nversion = ${version}`);
    const commit = kit.publish({ a: 'one' });
    kit.publish({ a: 'two' });
    expect(read(await fetchCommit(latest, commit, options))).toBe('one');
    await expect(fetchCommit(latest, '1'.repeat(40), options)).rejects.toMatchObject({ code: 'REF_NOT_FOUND' });
  });
});

describe('the files', () => {
  test("are the commit's, whatever the attributes and the user's settings say", async () => {
    const binary = randomBytes(300_000);
    kit.publish({
      '.gitattributes': '* filter=shout\na export-ignore ident\nlf eol=crlf\n',
      a: '$Id$\n',
      lf: 'one\ntwo\n',
      empty: '',
      'ü [x]/deep\tname': 'crlf\r\n',
      binary,
      run: { text: 'true\n', mode: 0o755 },
      link: { link: '../elsewhere' },
    });
    const hooks = path.join(host.top, 'hooks');
    fs.mkdirSync(hooks);
    fs.writeFileSync(path.join(hooks, 'reference-transaction'), '#!/bin/sh\nexit 1\n', { mode: 0o755 });
    host.configure(`[core]\nautocrlf = true\nsymlinks = false\nhooksPath = ${hooks}`);
    host.configure('[filter "shout"]\nsmudge = tr a-z A-Z\n[safe]\nbareRepository = explicit');

    const fetched = await fetchRepository(latest, options);
    const at = (name: string): string => path.join(fetched.folder, name);
    const texts = ['a', 'lf', 'empty', 'ü [x]/deep\tname'].map((name) => read(fetched, name));
    expect(texts).toEqual(['$Id$\n', 'one\ntwo\n', '', 'crlf\r\n']);
    expect(fs.readFileSync(at('binary')).equals(binary)).toBe(true);
    expect([fs.statSync(at('run')).mode & 0o100, fs.statSync(at('a')).mode & 0o100]).toEqual([0o100, 0]);
    expect(fs.readlinkSync(at('link'))).toBe('../elsewhere');
    expect(fs.existsSync(at('.git'))).toBe(false);
  });

  test.each(['..', '.git', '.GIT'])('are refused when a folder is named %s', async (name) => {
    kit.publish({ a: 'one' });
    const tree = kit.git(['mktree'], `040000 tree ${kit.git(['rev-parse', 'HEAD^{tree}'])}\t${name}\n`);
    kit.git(['branch', 'odd', kit.git(['commit-tree', '-m', 'Odd', tree])]);
    await expect(textAt('odd')).rejects.toMatchObject({ code: 'FORBIDDEN_PATH' });
  });

  test('arrive when xo runs from a git hook, whose repository is left alone', async () => {
    kit.publish({ a: 'one' });
    const project = path.join(host.top, 'project');
    fs.mkdirSync(project);
    for (const name of ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_OBJECT_DIRECTORY', 'GIT_INDEX_FILE'])
      vi.stubEnv(name, project);
    expect(await textAt(undefined)).toBe('one');
    expect(fs.readdirSync(project)).toEqual([]);
  });
});

describe('the cache', () => {
  test('serves each ref when the remote is gone, and says so', async () => {
    kit.publish({ a: 'one' }, 'v1');
    kit.publish({ a: 'two' });
    await Promise.all([textAt(undefined), textAt('v1')]);
    removeRemote();
    expect([await textAt(undefined), await textAt('v1')]).toEqual(['two', 'one']);
    expect(warnings).toEqual([expect.stringContaining('cache'), expect.stringContaining('acme/kit@v1 from the cache')]);
    await expect(textAt('v2')).rejects.toMatchObject({ code: 'REPOSITORY_NOT_FOUND' });
  });

  test('serves offline, and only what it has', async () => {
    kit.publish({ a: 'one' });
    await textAt(undefined);
    const newer = kit.publish({ a: 'two' }, 'v2');
    options.offline = true;
    expect([await textAt(undefined), warnings]).toEqual(['one', [expect.stringContaining('cache')]]);
    const notCached = { code: 'NETWORK', hint: expect.stringContaining('--offline') };
    await expect(textAt('v2')).rejects.toMatchObject(notCached);
    await expect(fetchCommit(latest, newer, options)).rejects.toMatchObject(notCached);
  });

  test('serves a known commit with no git at all', async () => {
    const commit = kit.publish({ a: 'one' });
    await textAt(undefined);
    vi.stubEnv('PATH', host.top);
    expect(read(await fetchCommit(latest, commit, options))).toBe('one');
    expect([await textAt(commit), await textAt(commit.slice(0, 7)), warnings]).toEqual(['one', 'one', []]);
  });

  test('does not hide that a ref was deleted', async () => {
    kit.publish({ a: 'one' }, 'v1');
    await textAt('v1');
    kit.git(['tag', '--delete', 'v1']);
    await expect(textAt('v1')).rejects.toMatchObject({ code: 'REF_NOT_FOUND' });
  });

  test('takes several fetches of one commit at once', async () => {
    kit.publish({ a: 'one' });
    expect(await Promise.all([undefined, undefined, 'trunk'].map(textAt))).toEqual(['one', 'one', 'one']);
    expect(fs.readdirSync(path.join(host.top, 'home/.xo/cache/git/scratch'))).toEqual([]);
  });
});

describe('errors', () => {
  test('a misspelt ref gets the nearest', async () => {
    kit.publish({ a: 'one' }, 'release-1');
    const hint = expect.stringContaining('Did you mean "release-1"?');
    await expect(textAt('relaese-1')).rejects.toMatchObject({ code: 'REF_NOT_FOUND', hint });
    await expect(textAt('abcdef12')).rejects.toMatchObject({ code: 'REF_NOT_FOUND' });
  });

  test('an empty repository', async () => {
    await expect(textAt(undefined)).rejects.toThrow('has no default branch');
  });

  test('no git', async () => {
    vi.stubEnv('PATH', host.top);
    await expect(textAt(undefined)).rejects.toMatchObject({ code: 'GIT_MISSING' });
  });

  test('a URL, ref or commit from a record is checked like a typed one', async () => {
    await expect(fetchRepository({ url: 'ext::program', ref: undefined }, options)).rejects.toThrow('transport helper');
    await expect(textAt('--option')).rejects.toThrow('starts with "-"');
    await expect(fetchCommit(latest, '../..', options)).rejects.toThrow('whole hash');
  });
});
