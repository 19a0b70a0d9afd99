import { expect, test } from 'vitest';
import { append, call, command, env, password, prompt, template } from '../support/actions';
import { createStory, page, person } from './story';

const SECRET = 'Tr0ub4dor-horse';
const given = { answers: { pin: SECRET } };

async function generated(text, actions: object[] = []) {
  const story = createStory();
  const release = (next, more = actions, fields: { files?: object; prompts?: object[] } = {}) =>
    story.release([template('t'), ...more], {
      prompts: [password('pin')],
      ...fields,
      files: { t: next, ...fields.files },
    });
  release(text);
  await story.add(given.answers);
  const needsIt = async () => {
    const before = story.state();
    const error = await story.update().catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'MISSING_ANSWERS', message: expect.stringContaining('-i pin=') });
    expect(story.state()).toEqual(before);
    expect((await story.update({ check: true })).ok).toBe(false);
    expect((await story.update(given)).ok).toBe(true);
    expect(JSON.stringify(story.state())).not.toMatch(/xosecret/i);
    expect(JSON.stringify(story.records())).not.toMatch(/ub4dor/i);
  };
  return { ...story, release, needsIt };
}

test.each([
  ['far from it', page('PIN={{pin}}', 'one'), page('PIN={{pin}}', 'two')],
  ['on the next line', 'PIN={{pin}}\n', 'PIN={{pin}}\nMORE=1\n'],
  ['between two uses', 'A={{pin}}\nx\nB={{pin}}\n', 'top\nA={{pin}}\nB={{pin}}\n'],
  ['under a test of its presence', '{{#if pin}}one{{/if}}', '{{#if pin}}two{{/if}}'],
])('a change %s does not need the secret', async (_, first, next) => {
  const story = await generated(first, [env('PIN', '{{pin}}')]);
  story.release(next);
  expect((await story.update()).ok).toBe(true);
  expect(story.read('t')).toBe(next.replaceAll('{{pin}}', SECRET).replace(/\{\{.*?\}\}/g, ''));
  expect(story.records()[0].secrets).toEqual(['pin']);
});

test.each([
  ['{{pin}}', SECRET],
  ['{{constantCase pin}}', 'TR0UB4DOR_HORSE'],
  ['{{capitalize (lowerCase pin)}}', 'Tr0ub4dor-horse'],
  ['{{json pin}}', `"${SECRET}"`],
  ['{{pin.length}}', '15'],
  ['{{#if (includes pin "horse")}}yes{{else}}no{{/if}}', 'yes'],
])('a new %s needs it', async (next, wanted) => {
  const story = await generated('one');
  story.release(next);
  await story.needsIt();
  expect(story.read('t')).toBe(wanted);
});

test('taking its line out needs it, and is then no conflict', async () => {
  const story = await generated('top\nPIN={{pin}}\n');
  story.release('top\n');
  await story.needsIt();
  expect(story.read('t')).toBe('top\n');
});

test.each([
  ['a command', command('printf %s {{pin}} > out')],
  ['a script', { type: 'script', script: 's.cjs' }],
  ['an edit', append('out', '{{pin}}')],
  ['a condition', append('out', SECRET, { if: 'pin.startsWith("Tr0")' })],
  ['a called generator', call('./inner', { code: '{{pin}}' })],
])('%s that is new gets the real one', async (_, action) => {
  const story = await generated('one');
  const inner = {
    name: 'inner',
    type: 'feature',
    prompts: [password('code', { pattern: '\\d' })],
    actions: [append('out', '{{code}}')],
  };
  const files = {
    's.cjs': "require('fs').writeFileSync('out', JSON.parse(process.env.XO_CONTEXT).pin)",
    'inner/generator.json': JSON.stringify(inner),
  };
  story.release('one', [action], { files });
  await story.needsIt();
  expect(story.read('out')).toBe(SECRET);
});

test('a person is never offered a default that was built from a placeholder', async () => {
  const story = await generated('one');
  story.release('{{url}}', [], { prompts: [password('pin'), prompt('url', { default: 'db://{{pin}}' })] });
  const { ask, asked } = person(given.answers);
  await story.update({ ask });
  expect([asked.map(({ name }) => name), story.read('t')]).toEqual([['pin', 'url'], `db://${SECRET}`]);
});

test('a placeholder does not get into a record through the default of a new prompt', async () => {
  const story = createStory();
  story.release([env('APP', '{{app}}')], { prompts: [prompt('app')] });
  await story.add({ app: 'my-shop' });
  story.release([env('APP', '{{app}}')], {
    version: '2',
    prompts: [prompt('app'), prompt('title', { default: '{{pascalCase app}}' })],
  });
  await story.update({ ask: person({ app: 'my-shop' }).ask });
  expect(story.records()[0].answers).toEqual({ title: 'MyShop' });
});

test("the answers of an xo-call reach the callee's env actions when they change, and so does -i", async () => {
  const story = createStory();
  story.release([env('PORT', '{{port}}'), env('CODE', '{{code}}')], {
    folder: 'inner',
    name: 'inner',
    prompts: [prompt('port', { type: 'number' }), password('code')],
  });
  const release = (port) =>
    story.release([call('../inner', { port, code: '{{pin}}' })], { prompts: [password('pin')] });
  release(3000);
  await story.add(given.answers);
  release(4000);
  await story.update();
  expect(story.read('.env')).toBe(`PORT=4000\nCODE=${SECRET}\n`);
  await story.update({ answers: { pin: 'another-one' } });
  expect(story.read('.env')).toBe('PORT=4000\nCODE=another-one\n');
});

test('with its prompt gone, what holds it stays, and the warnings name it', async () => {
  const story = createStory();
  story.release(
    [
      template('t'),
      { type: 'replace', target: 't', search: '{{app}}', replace: 'x {{app}}' },
      env('APP', '{{app}}'),
      { type: 'json', target: 'j', merge: { '{{app}}': 1 } },
    ],
    { prompts: [prompt('app')], files: { t: '{{app}}' } },
  );
  await story.add({ app: 'my-shop' });
  story.release([append('other', 'x')]);
  const { warnings } = await story.update();
  expect(warnings).toContainEqual(expect.stringContaining('makes t. It stays, because it holds a secret'));
  expect(warnings.join()).not.toMatch(/xosecret/i);
  expect(story.read('.env')).toBe('APP=my-shop\n');
});

test('a placeholder is never written, even when a command of the update has changed what the merge needs', async () => {
  const story = createStory();
  const fields = (t) => ({ prompts: [password('token')], files: { t } });
  story.release([template('t')], fields(page('key = {{token}}', 'one')));
  await story.add({ token: 'hunter2hunter2' });
  // The file is missing while the update is planned, so no secret seems to be needed.
  story.sh('mv t ../t');
  story.release([command('mv ../t t'), template('t')], fields(page('key = {{token}}', 'again = {{token}}')));
  await expect(story.update()).rejects.toMatchObject({ code: 'MISSING_ANSWERS' });
  expect(story.has('t')).toBe(false);
});

test('a var that takes a secret apart makes the update ask for it', async () => {
  const story = createStory();
  const publish = (t) =>
    story.release([template('t')], { prompts: [password('token')], vars: { size: 'token.length' }, files: { t } });
  publish('one\n');
  await story.add({ token: 'hunter2' });
  publish('{{size}}\n');
  await expect(story.update()).rejects.toMatchObject({ code: 'MISSING_ANSWERS' });
  await story.update({ answers: { token: 'hunter2' } });
  expect(story.read('t')).toBe('7\n');
});
