import { expect, test } from 'vitest';
import { append, call, env, password, prompt } from '../support/actions';
import { createStory } from '../update/story';

test('a record holds no secret of any kind, and no absolute path', async () => {
  const story = createStory({ 'xo.config.json': '{ "deployToken": "zz-config" }' });
  const secrets = { pin: 'zz-password', marked: 'zz-marked', apiKey: 'zz-named', host: 'zz-in-env', short: 'zz1' };
  story.release([env('REGION', '{{region}}'), append('made', '{{plain}} {{marked}}')], {
    folder: 'inner',
    name: 'inner',
    prompts: [prompt('plain'), prompt('marked'), prompt('region')],
  });
  story.release(
    [
      env('HOST', '{{host}}'),
      append('out', '{{deployToken}}'),
      call('../inner', { plain: 'Bearer {{apiKey}}', region: '{{zone}}' }),
    ],
    {
      prompts: [
        ...[password('pin'), prompt('marked', { secret: true }), prompt('apiKey'), prompt('host'), password('short')],
        ...[prompt('url', { default: 'db://{{pin}}' }), prompt('loud', { default: '{{constantCase pin}}' })],
        ...[prompt('login', { default: 'me:{{short}}@db' }), prompt('zone'), prompt('open')],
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
