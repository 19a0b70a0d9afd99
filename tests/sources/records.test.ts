import { expect, test } from 'vitest';
import { append, call, createStory, env, input, password } from '../update/story';

test('a record holds no secret of any kind, and no absolute path', async () => {
  const story = createStory({ 'xo.config.json': '{ "deployToken": "zz-config" }' });
  const secrets = { pin: 'zz-password', marked: 'zz-marked', apiKey: 'zz-named', host: 'zz-in-env', short: 'zz1' };
  story.release([env('REGION', '{{region}}'), append('made', '{{plain}} {{marked}}')], {
    folder: 'inner',
    name: 'inner',
    prompts: [input('plain'), input('marked'), input('region')],
  });
  story.release(
    [
      env('HOST', '{{host}}'),
      append('out', '{{deployToken}}'),
      call('../inner', { plain: 'Bearer {{apiKey}}', region: '{{zone}}' }),
    ],
    {
      prompts: [
        ...[password('pin'), input('marked', { secret: true }), input('apiKey'), input('host'), password('short')],
        ...[input('url', { default: 'db://{{pin}}' }), input('loud', { default: '{{constantCase pin}}' })],
        ...[input('login', { default: 'me:{{short}}@db' }), input('zone'), input('open')],
      ],
    },
  );
  await story.add({ ...secrets, zone: 'zz-zone', open: 'otter' }, { generator: `${story.root}/gen` });
  const stored = JSON.stringify([story.records(), story.snapshots()]);
  expect(stored).not.toMatch(/zz/i);
  expect(stored).not.toContain(story.top);
  expect(story.records()).toMatchObject([{ answers: { open: 'otter' }, source: { reference: 'gen' } }]);
  expect((await story.update()).updates).toEqual([]);
});
