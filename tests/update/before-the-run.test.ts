// An update has to remember how the project was before the generator came.
import { expect, test } from 'vitest';
import { append, env, prompt, template } from '../support/actions';
import { json } from '../support/project';
import { createStory, published } from './story';

const dependencies = (merge, more = {}) => ({
  type: 'json',
  target: 'package.json',
  deep: true,
  merge: { dependencies: merge },
  ...more,
});

test("a value that took the place of the project's own is updated, and gives way to it again if that was recorded", async () => {
  const story = createStory({ 'package.json': json({ dependencies: { react: '18' } }), '.env': 'PORT=1\n' });
  story.release([dependencies({ react: '19' }), env('PORT', '2')]);
  await story.add();
  story.release([dependencies({ react: '20' }), env('PORT', '2')]);
  await story.update();
  story.release([]);
  expect((await story.update()).warnings).toEqual([expect.stringMatching(/^\.env: PORT .* is not recorded/)]);
  expect([story.read('package.json'), story.read('.env')]).toEqual([
    json({ dependencies: { react: '18' } }),
    'PORT=2\n',
  ]);
});

test.each(["!signals['file:tsconfig.json']", "!signals['pkg:left']", "language === 'javascript'"])(
  "the new condition %s does not see the run's own work",
  async (condition) => {
    const story = createStory();
    const release = (text, more) =>
      story.release([template('t', 'tsconfig.json', more), dependencies({ left: '1' }, more)], { files: { t: text } });
    release('{}\n', {});
    await story.add();
    for (const text of ['{ "a": 1 }\n', '{ "a": 2 }\n']) {
      release(text, { if: condition });
      expect((await story.update()).changes).toEqual([{ path: 'tsconfig.json', kind: 'modify' }]);
      expect(story.read('tsconfig.json')).toBe(text);
    }
  },
);

test('a record leaves out a path of this machine, and the answer of an env action that was skipped', async () => {
  const story = createStory();
  const prompts = ['file', 'route', 'url', 'dbPass'].map((name) => prompt(name));
  story.release([append('{{file}}', '{{route}}'), { ...env('URL', '{{url}}'), if: 'false' }], { prompts });
  await story.add({ file: `${story.root}/a`, route: '/api', url: 'pg://me:hush@db', dbPass: 'quiet' });
  expect(story.records()).toMatchObject([{ answers: { route: '/api' }, secrets: ['file', 'url', 'dbPass'] }]);
});

test('a record leaves out the path of a file that an edit made, if it holds a secret', async () => {
  const story = createStory();
  story.release([append('{{token}}.txt', 'x')], { prompts: [prompt('token', { type: 'password' })] });
  await story.add({ token: 'hush-hush' });
  story.release([append('{{token}}.md', 'x')], { prompts: [prompt('token', { type: 'password' })] });
  expect(JSON.stringify(story.records())).not.toContain('hush');
  await story.update({ answers: { token: 'hush-hush' } });
  expect(JSON.stringify(story.records())).not.toContain('hush');
});

test("the project's own git config applies to a fetch", async () => {
  const story = createStory();
  const repository = story.host.repository('acme/kit');
  repository.publish(published([append('a', 'fetched')]));
  story.sh(`git init -q && git config url."${repository.url}".insteadOf file:///nowhere/kit.git`);
  await story.add({}, { generator: 'file:///nowhere/kit.git' });
  expect(story.read('a')).toBe('fetched');
});

test('a fetched CommonJS script runs under a home folder whose package.json says "module"', async () => {
  const story = createStory();
  story.write({ [`${story.personal}/../../package.json`]: json({ type: 'module' }) });
  const files = { 's.js': "require('node:fs').writeFileSync('a', 'ran');" };
  story.host.repository('acme/kit').publish(published([{ type: 'script', script: 's.js' }], { files }));
  await story.add({}, { generator: 'acme/kit', trust: true });
  expect(story.read('a')).toBe('ran');
});

test.each([
  ['nobody has touched since the run', () => undefined, '19'],
  ['the user has edited', (story) => story.touch('package.json'), '18'],
])('a new edit of a value in a file that %s', async (_, meanwhile, wanted) => {
  const story = createStory({ 'package.json': json({ dependencies: { react: '18' } }) });
  story.release([dependencies({ left: '1' })]);
  await story.add();
  meanwhile(story);
  story.release([dependencies({ left: '1', react: '19' })]);
  const { warnings } = await story.update();
  expect(JSON.parse(story.read('package.json')).dependencies.react).toBe(wanted);
  expect(warnings).toHaveLength(wanted === '18' ? 1 : 0);
});

test('in a clone, which has no undo data, a value is never taken for untouched', async () => {
  const story = createStory({ 'a.json': '{ "port": 1 }' });
  story.release([append('notes', 'x')]);
  await story.add();
  story.write({ '.xo/local': null });
  story.release([append('notes', 'x'), { type: 'json', target: 'a.json', merge: { port: 2 } }]);
  expect((await story.update()).warnings).toEqual([expect.stringContaining('a value of your own')]);
  expect(story.read('a.json')).toBe('{ "port": 1 }');
});
