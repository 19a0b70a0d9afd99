import { expect, test } from 'vitest';
import { append, prompt, template } from '../support/actions';
import { createStory, page } from './story';

const NAMES = ['a', 'b', 'c'];
const prompts = [prompt('n')];

async function usedThrice(actions, fields = {}, options = {}) {
  const story = createStory();
  story.release(actions, { prompts, ...fields });
  const ids: (string | null)[] = [];
  for (const n of NAMES) ids.push((await story.add({ n }, options)).id);
  return { ...story, ids };
}

test('one run is updated by its id, and the rest by name or path', async () => {
  const story = await usedThrice([template('t', '{{n}}')], { files: { t: '1' } });
  expect(story.snapshots()).toHaveLength(1);
  story.write({ 'gen/t': '2' });
  await story.update({ generator: story.ids[1] });
  expect([NAMES.map(story.read), story.snapshots().length]).toEqual([['1', '2', '1'], 2]);
  expect((await story.update({ generator: './gen', check: true })).updates).toHaveLength(2);
  await story.update({ generator: 'test/gen' });
  expect([NAMES.map(story.read), story.snapshots().length]).toEqual([['2', '2', '2'], 1]);
  await expect(story.update({ generator: 'test/gne' })).rejects.toMatchObject({
    hint: expect.stringContaining('"test/gen"'),
  });
});

const barrel = (line) => [template('t', 'index', { skipIfExists: true }), append('index', line)];

test('each run changes its own line in a file that the first one made', async () => {
  const story = await usedThrice(barrel('use {{n}}'), { files: { t: '// one' } });
  story.release(barrel('load {{n}}'), { prompts, files: { t: '// two' } });
  expect(await story.update()).toMatchObject({ ok: true, warnings: [] });
  expect(story.read('index')).toBe('// two\nload a\nload b\nload c');
});

test('a shared file that is new in the generator is made once, and edited by every run', async () => {
  const story = await usedThrice([append('{{n}}', 'x')]);
  story.release([append('{{n}}', 'x'), ...barrel('use {{n}}')], { prompts, files: { t: '// all' } });
  expect((await story.update()).ok).toBe(true);
  expect(story.read('index')).toBe('// all\nuse a\nuse b\nuse c');
  expect((await story.update({ check: true })).ok).toBe(true);
});

test('a file that all runs made alike gets its conflict markers once', async () => {
  const story = await usedThrice([template('t')], { files: { t: 'one\n' } });
  story.write({ t: 'mine\n', 'gen/t': 'two\n' });
  await story.update();
  expect(story.read('t')).toBe('<<<<<<< yours\nmine\n=======\ntwo\n>>>>>>> generator\n');
});

test('a file that runs wrote over each other belongs to the last', async () => {
  const story = await usedThrice([template('t')], { files: { t: page('1 {{n}}', 'end') } }, { force: true });
  story.write({ 'gen/t': page('2 {{n}}', 'end') });
  expect((await story.update({ generator: story.ids[0] })).changes).toEqual([]);
  expect((await story.update()).ok).toBe(true);
  expect(story.read('t')).toBe(page('2 c', 'end'));
});

test('what one run drops stays while another has it too', async () => {
  const actions = [
    template('t', 't', { if: 'extra' }),
    append('list', 'shared', { if: 'extra' }),
    append('{{n}}', 'x'),
  ];
  const story = await usedThrice(actions, {
    files: { t: 'x' },
    prompts: [...prompts, prompt('extra', { type: 'confirm', default: true })],
  });
  await story.update({ generator: story.ids[0], answers: { extra: false } });
  expect(['t', 'list'].map(story.read)).toEqual(['x', 'shared']);
});
