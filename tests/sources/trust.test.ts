import { expect, test } from 'vitest';
import { append, call, command, prompt } from '../support/actions';
import { inTerminal, KEYS } from '../support/terminal';
import { createStory, published } from '../update/story';

const touch = command('touch ../ran');
const copy = (source) => ({ type: 'copy', source, target: 'out' });

/** One repository holds every case, each in its own folder. */
function withGenerators(casesFor, filesFor = (_story) => ({})) {
  const story = createStory();
  story.release([append('out', 'private')], { folder: '../private' });
  story.write({ '../private/key': 'private' });
  const cases = casesFor(story);
  const generators = Object.entries(cases).map(([folder, actions]) => published(actions, { folder, name: folder }));
  story.host.repository('acme/kit').publish(Object.assign(filesFor(story), ...generators));
  return { ...story, names: Object.keys(cases) };
}

test('nothing runs without consent, however the call is routed', async () => {
  const story = withGenerators(
    () => ({
      direct: [touch],
      script: [{ type: 'script', script: 's.sh' }],
      sibling: [call('../direct')],
      remote: [call('acme/kit/direct')],
      project: [call('ours')],
      personal: [call('mine')],
      further: [call('relay')],
    }),
    () => ({ 'script/s.sh': 'touch ../ran' }),
  );
  story.release([touch], { folder: '.xo/generators/ours' });
  story.release([call('../ours')], { folder: '.xo/generators/relay' });
  story.release([touch], { folder: `${story.personal}/mine` });
  story.release([append('first', 'x'), call('acme/kit/direct')]);
  const before = story.state();
  for (const generator of ['./gen', ...story.names.map((name) => `acme/kit/${name}`)]) {
    const offline = generator !== './gen';
    const refusal = await story.add({}, { generator, offline, yes: true, keepGoing: true }).catch((error) => error);
    expect([generator, refusal.code, story.has('../ran'), story.state()]).toEqual([
      generator,
      'UNTRUSTED',
      false,
      before,
    ]);
  }
  await story.add({}, { generator: 'acme/kit/further', offline: true, trust: true });
  expect(story.has('../ran')).toBe(true);
});

test('nothing outside the repository is read, even with --trust', async () => {
  const story = withGenerators(
    ({ top, host }) => ({
      up: [copy(`${'../'.repeat(20)}${top}/private/key`)],
      absolute: [copy(`${top}/private/key`)],
      link: [copy('door/key')],
      folder: [{ type: 'template', source: '.', target: 'out' }],
      script: [{ type: 'script', script: '../link/door/key' }],
      callAbsolute: [call(`${top}/private`)],
      callHome: [call('~/anything')],
      callLink: [call('../link/door')],
      callRepository: [call(host.repository('acme/private').url)],
      byAnswer: [call('reader', { file: `${top}/private/key` })],
    }),
    ({ top }) => ({ 'link/door': { link: `${top}/private` }, 'folder/key': { link: `${top}/private/key` } }),
  );
  story.release([copy('{{file}}')], { folder: '.xo/generators/reader', prompts: [prompt('file')] });
  for (const [index, name] of [...story.names, 'link/door'].entries()) {
    const options = { generator: `acme/kit/${name}`, trust: true, offline: index > 0 };
    const refusal = await story.add({}, options).catch((error) => error);
    expect([name, refusal.code, story.has('out')]).toEqual([name, 'FORBIDDEN_PATH', false]);
  }
});

test('in a terminal xo shows the commands, and Enter means no', async () => {
  const story = withGenerators(() => ({ a: [append('out', 'x'), command('touch ../ran # \x1b[2K')] }));
  for (const [keys, status] of [
    ['', 1],
    ['y', 0],
  ]) {
    const terminal = inTerminal(story, ['add', 'acme/kit/a']);
    await terminal.waitFor('command: touch ../ran # \\u{1b}[2K');
    await terminal.answer('(y/N)', keys + KEYS.enter);
    expect([await terminal.ended, story.has('../ran'), story.has('out')]).toEqual([status, !status, !status]);
  }
});

test("a command can't hide in the default of a secret", async () => {
  const story = createStory();
  const prompts = [prompt('token', { default: 'touch ../ran' })];
  story.host.repository('acme/kit').publish(published([command('sh -c "{{token}}"')], { prompts }));
  await expect(story.add({}, { generator: 'acme/kit' })).rejects.toThrow('touch ../ran');
});
