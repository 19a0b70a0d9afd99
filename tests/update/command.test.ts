import { expect, test } from 'vitest';
import { command, template } from '../support/actions';
import { createStory } from './story';

test('what xo update prints, and its exit status', async () => {
  const story = createStory();
  expect(await story.xo(['update'])).toMatchObject({ status: 0, stderr: expect.stringContaining('No run') });
  story.release([template('a')], { version: '1.0', files: { a: 'one\n' } });
  await story.add();
  story.release([template('a'), command('echo hello')], { version: '1.1', files: { a: 'two\n' } });
  const before = story.state(/^$/);

  const checked = await story.xo(['update', '--check']);
  expect(checked).toMatchObject({ status: 1, stdout: expect.stringContaining('test/gen 1.0 → 1.1') });
  const previewed = await story.xo(['update', '--diff']);
  expect(previewed.stdout).toContain('[dry-run] template: a → a\n[dry-run] command: echo hello\n');
  expect(previewed).toMatchObject({ status: 0, stdout: expect.stringContaining('-one\n+two\n') });
  expect(story.state(/^$/)).toEqual(before);

  story.write({ a: 'mine\n' });
  const updated = await story.xo(['update', '--json']);
  expect([updated.status, JSON.parse(updated.stdout)]).toMatchObject([
    3,
    {
      ok: false,
      conflicts: ['a'],
      commands: [],
      heldBack: ['command: echo hello'],
      updates: [{ from: { version: '1.0', commit: null }, to: { version: '1.1' } }],
    },
  ]);
  await story.undo();
  expect(await story.xo(['update'])).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('1 file has conflicts:\n  a\n'),
  });
  expect(await story.xo(['update', '--check'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('conflicts:\n  a\n'),
  });
  story.write({ a: 'both\n' });
  expect(await story.xo(['update'])).toMatchObject({ status: 0, stdout: expect.stringContaining('hello\n') });
  expect(await story.xo(['update', '--check'])).toMatchObject({ status: 0, stdout: 'Everything is up to date.\n' });
});
