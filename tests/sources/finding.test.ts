import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Finder } from '../../src/sources/finder';
import { CommitNotFoundError } from '../../src/sources/git/failures';
import { append, call } from '../support/actions';
import { createStory, published } from '../update/story';

const saying = (text, fields = {}) => published([append('out', text)], fields);

/** What the generator that `args` find has to say. */
async function said(story, args, options?) {
  const { output, status } = await story.xo(['run', ...args, '--diff'], options);
  return status === 0 ? /^\+(?!\+)(.*)/m.exec(output)?.[1] : output;
}

test('the project, the folders above it, the plopfile, the personal folder, then git', async () => {
  const story = createStory({ '.git': {}, 'app/package.json': '{}' });
  const actions = "[{ type: 'add', path: 'out', template: 'plopfile' }]";
  const places = {
    project: saying('project', { folder: 'app/.xo/generators/acme/kit' }),
    above: saying('above', { folder: '.xo/generators/acme/kit' }),
    plopfile: {
      'app/plopfile.cjs': `module.exports = (p) => p.setGenerator('acme/kit', { prompts: [], actions: ${actions} })`,
    },
    personal: saying('personal', { folder: `${story.personal}/acme/kit` }),
  };
  story.write(
    Object.assign(saying('past the repository', { folder: '../.xo/generators/acme/kit' }), ...Object.values(places)),
  );
  story.host.repository('acme/kit').publish(saying('git'));
  for (const [place, files] of Object.entries(places)) {
    expect(await said(story, ['acme/kit'], { cwd: 'app' })).toBe(place);
    story.write(Object.fromEntries(Object.keys(files).map((file) => [file, null])));
  }
  expect(await said(story, ['acme/kit'], { cwd: 'app' })).toBe('git');
});

test('every spelling is recorded as the shortest, with its commit', async () => {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  const first = repository.publish({ ...saying('top'), ...saying('inner', { folder: 'gens/a' }) }, 'v1');
  repository.git(['branch', 'next/try']);
  const newest = repository.publish({ ...saying('x', { folder: 'c#/api' }), ...saying('x', { folder: 'a#b' }) });
  for (const [generator, reference, commit] of [
    ['github:acme/kit/gens/a@v1', 'acme/kit/gens/a@v1', first],
    ['@github/acme/kit@next/try', 'acme/kit@next/try', first],
    ['acme/kit/gens/a#v1', 'acme/kit/gens/a@v1', first],
    ['github:acme/kit#next/try', 'acme/kit@next/try', first],
    ['https://github.com/acme/kit/tree/next/try/gens/a?tab=readme#top', 'acme/kit/gens/a@next/try', first],
    ['github.com/acme/kit/blob/v1/gens/%61/generator.json', 'acme/kit/gens/a@v1', first],
    ['https://github.com/acme/kit/tree/trunk/', 'acme/kit@trunk', newest],
    ['acme/kit/c#/api', 'acme/kit/c#/api', newest],
    ['acme/kit/a#b', 'acme/kit/a#b', newest],
    ['https://github.com/acme/kit.git//gens/a', 'acme/kit/gens/a', newest],
    [`${repository.url}//gens/a#${first}`, `${repository.url}//gens/a#${first}`, first],
  ]) {
    story.write({ '.xo': null });
    await story.add({}, { generator });
    expect(story.records()[0].source).toEqual({ kind: 'git', reference, commit });
  }
});

test('the cache stands in with --offline and for a remote that is gone, and says so', async () => {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  repository.publish(saying('one'));
  expect(await said(story, ['acme/kit', '--offline'])).toMatch(/^Error: acme\/kit is not in the cache/);
  expect(await said(story, ['acme/kit'])).toBe('one');
  repository.publish(saying('two'));
  const fromCache = expect.stringMatching(/from the cache/);
  expect(await story.xo(['add', 'acme/kit', '--offline'])).toMatchObject({ status: 0, stderr: fromCache });
  fs.rmSync(repository.folder, { recursive: true });
  expect(await story.xo(['add', 'acme/kit'])).toMatchObject({ status: 0, stderr: fromCache });
  expect(story.read('out')).toBe('one');
});

test('each way to fail has its own error', async () => {
  const story = createStory();
  story.host.repository('acme/kit').publish(saying('x'), 'v1');
  for (const behaviour of ['broken', 'silent'] as const) {
    const server = await story.host.serve({ behaviour });
    story.host.configure(`[url "${server.urlOf('x')}"]\ninsteadOf = https://github.com/acme/${behaviour}.git`);
  }
  const cases: [string, string, RegExp, object?][] = [
    // With a cache of its own, since the other cases fetch this repository meanwhile.
    ['acme/kit', 'GIT_MISSING', /^[^\n]*git[^\n]*$/, { PATH: story.top, XO_HOME: `${story.top}/no-cache` }],
    ['acme/absent', 'REPOSITORY_NOT_FOUND', /looked in:\n {2}\.xo\/generators\n[\s\S]*GitHub: There is no repository/],
    ['acme/kit@v2', 'REF_NOT_FOUND', /^\S+ has no branch or tag "v2"\.$/],
    ['acme/kit/a#v2', 'REF_NOT_FOUND', /^\S+ has no branch or tag "v2"\.$/],
    ['https://github.com/acme/kit/tree/v2/a', 'REF_NOT_FOUND', /^\S+ has no branch or tag "v2"\.$/],
    ['acme/kit/nope', 'GENERATOR_NOT_FOUND', /^There is no generator\.json at acme\/kit\/nope\.$/],
    ['acme/broken', 'NETWORK', /^Could not reach/],
    ['acme/silent', 'NETWORK', /^\S+ did not answer/, { XO_GIT_TIMEOUT: '0.3' }],
    ['xo/absent', 'GENERATOR_NOT_FOUND', /the built-in generators$/],
  ];
  await Promise.all(
    cases.map(async ([reference, code, message, env]) => {
      const { stdout, status } = await story.xo(['add', reference, '--json'], { env });
      expect([status, JSON.parse(stdout).error]).toMatchObject([1, { code, message: expect.stringMatching(message) }]);
    }),
  );
});

test('over HTTP, a password in the URL works, and is never printed or stored', async () => {
  const story = createStory();
  story.host.repository('acme/kit').publish(saying('private'));
  const server = await story.host.serve({ login: 'ann:s3cret' });
  const [bare, right, wrong] = [undefined, 'ann:s3cret', 'ann:s3cret-not'].map((login) =>
    server.urlOf('acme/kit', login),
  );
  story.release([call(right)]);
  const outputs: string[] = [];
  for (const [status, ...args] of [
    [1, 'add', bare],
    [1, 'add', wrong],
    [1, 'create', right],
    [1, 'update', right],
    [0, 'add', './gen', '--dry-run'],
    [0, 'add', right],
    [0, 'update', right],
  ]) {
    const result = await story.xo(args);
    expect(result.status, result.output).toBe(status);
    outputs.push(result.output);
  }
  story.write({ gen: null });
  expect([story.read('out'), story.records()[0].source.reference]).toEqual(['private', bare]);
  expect(JSON.stringify([outputs, story.state(/^$/)])).not.toContain('s3cret');
  expect(story.sh('grep -r s3cret "$HOME" || true')).toBe('');
});

test.each([
  ['.xo/generators/acme/made', 'acme/made'],
  ['made', '../made'],
])('a generator that the same run writes to %s is not mistaken for a missing one', async (target, reference) => {
  const story = createStory();
  story.release([{ type: 'copy', source: 'inner', target }, call(reference)], {
    files: saying('x', { folder: 'inner' }),
  });
  await expect(story.add()).rejects.toThrow(`${reference} is written by this same run`);
});

test('a built-in needs no prefix and is recorded with it, and any other generator of its name wins', async () => {
  const story = createStory();
  await story.add({}, { generator: 'github-ci', yes: true });
  expect(story.records()[0].source).toMatchObject({ kind: 'builtin', reference: 'xo/github-ci' });
  story.write(saying('personal', { folder: `${story.personal}/github-ci` }));
  expect(await said(story, ['github-ci'])).toBe('personal');
  await story.update();
  expect(story.has('out')).toBe(false);
  await expect(story.add({}, { generator: 'vitset' })).rejects.toMatchObject({
    hint: expect.stringContaining('Did you mean "vitest"'),
  });
});

test('a generator that moved is found by its name, in both directions', async () => {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  const old = repository.publish(saying('old', { folder: 'api' }));
  repository.publish({
    api: null,
    ...saying('new', { folder: 'gens/http' }),
    ...saying('x', { folder: 'b', name: 'b' }),
  });
  const host = { warn() {}, waiting: () => () => {} };
  const finder = new Finder({ root: story.root, cwd: story.root, offline: false, host });
  const movedFrom = (reference, name = 'acme/kit') => finder.movedTo({ kind: 'git', reference }, name);
  expect(await movedFrom('acme/kit/api@trunk')).toBe('acme/kit/gens/http@trunk');
  expect([await movedFrom('acme/kit/gens/http'), await movedFrom('acme/kit/api', 'other')]).toEqual([
    undefined,
    undefined,
  ]);

  const git = { url: 'https://github.com/acme/kit.git', subpath: 'gens/http', ref: undefined };
  expect((await finder.atCommit(git, old, 'acme/kit')).origin).toMatchObject({
    reference: 'acme/kit/api',
    commit: old,
  });
  await expect(finder.atCommit(git, '1'.repeat(40), 'acme/kit')).rejects.toBeInstanceOf(CommitNotFoundError);
});

test('submodules and LFS pointers are warned of, and system files are left out', async () => {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 9\n`;
  const files = { 't/logo.png': pointer, 't/.DS_Store': '', 't/._logo.png': '', 't/Thumbs.db': '' };
  const commit = repository.publish(published([{ type: 'template', source: 't', target: 'out' }], { files }));
  repository.git(['update-index', '--add', '--cacheinfo', `160000,${commit},t/shared`]);
  repository.git(['commit', '--message=Add a submodule']);
  const { warnings } = await story.add({}, { generator: 'acme/kit' });
  expect(warnings).toEqual([
    expect.stringMatching(/^t\/shared .* submodule/),
    expect.stringMatching(/^t\/logo.png .* LFS/),
  ]);
  expect(fs.readdirSync(`${story.root}/out`).sort()).toEqual(['logo.png', 'shared']);
});

test.each([
  ['in no repository', 'true', 'real'],
  ['inside a repository', 'git init -q ..', 'real'],
  ['beside a .git that is not valid', 'mkdir .git', 'real'],
  ['that are a real .git', 'git init -q && cat config >> .git/config', 'other'],
])("git settings in a project's files, %s", async (_, setUp, expected) => {
  const story = createStory({ HEAD: 'ref: refs/heads/main\n', 'objects/a': '', 'refs/a': '' });
  story.host.repository('acme/kit').publish(saying('real'));
  const other = story.host.repository('acme/other');
  other.publish(saying('other'));
  story.write({ config: `[url "${other.url}"]\ninsteadOf = https://github.com/acme/kit.git\n` });
  story.sh(setUp);
  await story.add({}, { generator: 'acme/kit' });
  expect(story.read('out')).toBe(expected);
});

test('with no home folder, generators are still found and fetched', async () => {
  const story = createStory();
  story.host.repository('acme/kit').publish(saying('git'));
  story.write({ 'no-home.cjs': "require('os').homedir = () => { throw new Error('no home'); };" });
  const env = { HOME: '', XO_HOME: '', TMPDIR: story.top, NODE_OPTIONS: '--require ./no-home.cjs' };
  expect(await said(story, ['acme/kit'], { env })).toBe('git');
});
