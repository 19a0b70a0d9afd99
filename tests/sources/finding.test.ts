import fs from 'node:fs';
import { expect, test } from 'vitest';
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
  const newest = repository.publish({});
  for (const [generator, reference, commit] of [
    ['github:acme/kit/gens/a@v1', 'acme/kit/gens/a@v1', first],
    ['@github/acme/kit@next/try', 'acme/kit@next/try', first],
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
    ['acme/kit', 'GIT_MISSING', /^[^\n]*git[^\n]*$/, { PATH: story.top }],
    ['acme/absent', 'REPOSITORY_NOT_FOUND', /looked in:\n {2}\.xo\/generators\n[\s\S]*GitHub: There is no repository/],
    ['acme/kit@v2', 'REF_NOT_FOUND', /^\S+ has no branch or tag "v2"\.$/],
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
