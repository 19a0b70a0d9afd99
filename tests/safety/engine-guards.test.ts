// Each test here fails if one safety check of the engine or of the manifest front end is taken out.
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/base/limits';
import { isRunning } from '../../src/base/processes';
import { Consent } from '../../src/engine/consent';
import { quietHost } from '../../src/engine/options';
import { Secrets } from '../../src/engine/secrets';
import { show } from '../../src/operations/show';
import { append, call, command, password, prompt, template } from '../support/actions';
import { CHECKOUT, json } from '../support/project';
import { createStory, person, published } from '../update/story';

const SECRET = 'my-own-secret';

function storyWith(actions, fields = {}, before = {}) {
  const story = createStory(before);
  story.release(actions, fields);
  return story;
}

/** Runs the generator, and gives all that a caller of the library gets to see. */
async function allThatIsSaid(story, answers, options = {}) {
  const lines: string[] = [];
  const result = await story
    .add(answers, { log: (line) => lines.push(line), ...options })
    .catch(({ message, hint, commands }) => ({ message, hint, commands }));
  return lines.join('\n') + JSON.stringify(result);
}

describe('consent', () => {
  const item = (summary, text?) => [{ summary, script: text && { path: 's.sh', text } }];

  test('is for one source and one command, and only true is a yes', async () => {
    const { ask, asked } = person({ 'xo:trust': true });
    const consent = new Consent(false, ask);
    for (const [source, summary] of ['a1', 'a1', 'a2', 'b1']) await consent.confirm(source, item(summary));
    expect(asked.length).toBe(3);
    await expect(new Consent(false, async () => 'no').confirm('a', item('1'))).rejects.toThrow('not allowed');
  });

  test("shows the control characters in a script and a command to a program's ask", async () => {
    const { ask, asked } = person({ 'xo:trust': true });
    await new Consent(false, ask).confirm('a', item('x\r', 'y\x1b'));
    expect(asked[0].details).toMatch(/y\\u\{1b\}[\s\S]*x\\u\{d\}/);
  });

  test('is not asked for with yes, and a refusal ends a run that keeps going', async () => {
    const story = storyWith([call('acme/kit'), append('a', 'x')]);
    story.host.repository('acme/kit').publish(published([command('true')]));
    const { ask } = person({ 'xo:trust': true });
    await expect(story.add({}, { ask, yes: true, keepGoing: true })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  });

  test('comes before the first command for a later generator of the run, and for what that calls', async () => {
    const story = storyWith([command('touch ../ran')]);
    story.release([call('acme/kit')], { folder: 'second', name: 'second' });
    const fields = { prompts: [password('key')] };
    story.host.repository('acme/kit').publish(published([command('login {{key}}')], fields));
    const { stderr } = await story.xo(['add', './gen', './second', '-i', `key=${SECRET}`]);
    expect([stderr, story.has('../ran')]).toEqual([expect.stringContaining('login ***'), false]);
  });

  test('comes before a command can meet what several edits have made, and covers the personal folder', async () => {
    const story = storyWith([call('acme/kit'), command('touch ../ran')]);
    const edits = [
      append('.prettierrc', 'X: [a]'),
      { type: 'replace', target: '.prettierrc', search: 'X', replace: 'plugins' },
    ];
    story.host.repository('acme/kit').publish({
      ...published(edits),
      ...published([append('.xo/cache/a', 'x')], { folder: 'home' }),
    });
    await expect(story.add()).rejects.toMatchObject({ code: 'UNTRUSTED' });
    expect(story.has('../ran')).toBe(false);
    const dir = path.join(story.root, story.personal, '../..');
    await expect(story.add({}, { generator: 'acme/kit/home', dir })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  });
});

describe('a secret is hidden', () => {
  const prompts = [password('key')];
  const inject = { type: 'inject', target: 'a.json', content: 'x' };

  test.each<[string, object[], object?]>([
    ['an error in rendering', [template('{{key}}')]],
    ['an error of a step', [{ ...inject, target: '{{key}}', after: 'x' }]],
    ['a syntax error', [append('a.json', '{{key}}')]],
    ['a warning of a syntax error', [append('a.json', '{{key}}')], { force: true }],
    ['a warning of an edit', [{ type: 'replace', target: 'a.json', search: '{{key}}', replace: '' }]],
    ['a dry run', [{ type: 'delete', target: '{{key}}' }], { dryRun: true }],
    ['a command that is written into the text', [command('true {{{key}}}'), command('true', { cwd: '.' })]],
    ['the message', []],
  ])('in %s', async (_name, actions, options) => {
    const message = actions.length === 0 ? '{{key}} {{upperCase key}}' : undefined;
    const story = storyWith(actions, { prompts, message }, { 'a.json': '{}\n' });
    const said = await allThatIsSaid(story, { key: SECRET }, options);
    expect([said.includes('***'), /own.{1,5}secret/i.test(said)]).toEqual([true, false]);
  });

  test('in the name of a script, also when consent is asked', async () => {
    const story = createStory({ [SECRET]: {} });
    const actions = [{ type: 'script', script: 's.sh', cwd: '{{key}}' }];
    story.host.repository('acme/kit').publish(published(actions, { prompts, files: { 's.sh': 'true' } }));
    for (const trust of [false, true]) {
      const said = await allThatIsSaid(story, { key: SECRET }, { generator: 'acme/kit', trust });
      expect([said.includes('(in ***)'), said.includes(SECRET)]).toEqual([true, false]);
    }
  });

  test('in the refusal of an answer', async () => {
    const story = storyWith([], { prompts: [prompt('token', { type: 'number' })] });
    await expect(story.add({ token: SECRET })).rejects.toThrow('The answer does not fit');
  });

  test('in xo show, which still lists every command', async () => {
    const actions = [command('login {{key}}'), command('other', { if: 'false' })];
    const story = storyWith(actions, { prompts }, { 'xo.config.json': json({ key: SECRET }) });
    const shown = await show(['./gen'], { cwd: story.root }, quietHost());
    expect(JSON.stringify(shown)).not.toContain(SECRET);
    expect(shown.inProject?.actions).toEqual(['command: login {{key}}', 'command: other\nif false']);
  });

  test('from a record, wherever it was copied to', async () => {
    const config = { copy: SECRET, apiToken: 'abc', kept: 'x' };
    const more = [...prompts, prompt('derived', { default: '{{pascalCase key}}' }), prompt('folder')];
    const story = storyWith([append('a', '{{copy}}{{apiToken}}{{kept}}')], { prompts: more });
    story.write({ 'xo.config.json': json(config) });
    await story.add({ key: SECRET, folder: `${story.root}/src` });
    expect(story.records()).toMatchObject([{ secrets: ['key', 'derived', 'folder'] }]);
    expect(story.records()[0].config).toEqual({ kept: 'x' });
  });

  test('unless the generator supplied it first', async () => {
    const secrets = new Secrets();
    secrets.noteOrigin(SECRET, true);
    secrets.noteOrigin(SECRET, false);
    secrets.add(SECRET);
    expect(secrets.hide(SECRET)).toBe(SECRET);
    const story = storyWith([command('sh -c {{key}}')], { prompts: [password('key', { default: 'touch-x' })] });
    expect((await story.add({}, { dryRun: true })).commands).toEqual(['sh -c touch-x']);
  });

  test("unless a fetched generator's command takes it from the config", async () => {
    const story = createStory({ 'xo.config.json': json({ line: 'touch-x' }) });
    const actions = [{ type: 'env', key: 'A', value: '{{line}}' }, command('sh -c {{line}}')];
    story.host.repository('acme/kit').publish(published(actions));
    await expect(story.add({}, { generator: 'acme/kit' })).rejects.toThrow('sh -c touch-x');
  });
});

describe('a command', () => {
  test.each([
    ['a folder outside the project', [command('touch ran', { cwd: '..' })], 'FORBIDDEN_PATH'],
    ['a folder that is missing', [command('touch ../ran', { cwd: 'missing' })], 'TARGET_NOT_FOUND'],
    ['a run with a template that fails later', [command('touch ../ran'), template('missing')], 'SOURCE_NOT_FOUND'],
    ['a run with a conflict', [template('t', 'a'), command('touch ../ran')], 'FILES_IN_THE_WAY'],
  ])('does not run in %s', async (_name, actions, code) => {
    const story = storyWith(actions, { files: { t: 'theirs' } }, { a: 'mine' });
    await expect(story.add()).rejects.toMatchObject({ code });
    expect(story.has('../ran')).toBe(false);
  });

  test("can't pass for other lines of a log", async () => {
    const story = storyWith([command('true \x1b[2K\ntrue')]);
    expect(await allThatIsSaid(story, {}, { dryRun: true })).toContain('command: true \\u{1b}[2K\n    true');
    expect(await allThatIsSaid(story, {})).toContain('$ true \\u{1b}[2K');
  });

  test('that finished is rolled back after a crash in the next one', async () => {
    const story = storyWith([command('echo changed > a'), command('kill -9 $PPID')], {}, { a: 'mine' });
    await story.xo(['add', './gen']);
    await story.undo();
    expect(story.read('a')).toBe('mine');
  });

  test("is not a program of the project that has an interpreter's name", async () => {
    const story = storyWith([{ type: 'script', script: 's' }], { files: { s: '#!/usr/bin/env sh\n: > right' } });
    story.write({ sh: { text: '#!/bin/sh\n: > wrong', mode: 0o755 } });
    await story.xo(['add', './gen'], { env: { PATH: `.:${process.env.PATH}` } });
    expect([story.has('right'), story.has('wrong')]).toEqual([true, false]);
  });

  test('is ended by an interruption, even if it has dropped its environment', async () => {
    const story = storyWith([command("exec env -i /bin/sh -c 'echo $$; exec /bin/sleep 20'")]);
    const interruption = new AbortController();
    let pid = 0;
    const output = (text) => {
      pid = Number(text);
      interruption.abort();
    };
    await expect(story.add({}, { output, signal: interruption.signal })).rejects.toMatchObject({ code: 'INTERRUPTED' });
    expect([pid > 0, isRunning(pid)]).toEqual([true, false]);
  });

  test("can't lead the formatter out of the project with a link", async () => {
    const actions = [template('t', 'a.ts'), command('ln -sf ../outside.ts a.ts')];
    const prettier = { link: path.join(CHECKOUT, 'node_modules/prettier') };
    const before = { 'node_modules/prettier': prettier, '.prettierrc': '{}', '../outside.ts': 'a  =  1' };
    const story = storyWith(actions, { format: true, files: { t: 'x' } }, before);
    await story.add();
    expect(story.read('../outside.ts')).toBe('a  =  1');
  });

  test('reads nothing that is piped into xo', async () => {
    const story = storyWith([command('cat > got')]);
    await story.xo(['add', './gen'], { stdin: 'typed' });
    expect(story.read('got')).toBe('');
  });
});

test('a folder of templates that fails halfway leaves nothing in a run that keeps going', async () => {
  const story = storyWith([template('t', '.')], { files: { 't/a': 'x', 't/b/c': 'x' } }, { b: 'a file' });
  expect((await story.add({}, { keepGoing: true })).ok).toBe(false);
  expect([story.has('a'), story.records()]).toEqual([false, []]);
});

test.each([['~/a'], ['a\tb']])('the target %j is refused', async (target) => {
  await expect(storyWith([append(target, 'x')]).add()).rejects.toMatchObject({ code: 'INVALID_TARGET' });
});

describe('limits', () => {
  function lower(limits) {
    const real = { ...LIMITS };
    Object.assign(LIMITS, limits);
    onTestFinished(() => void Object.assign(LIMITS, real));
  }
  const each = '[1, 2, 3]';
  const lengthen = (target, times) => ({ type: 'replace', target, search: 'x', replace: 'y'.repeat(times) });

  test.each<[object, object[], string]>([
    [{ steps: 5 }, [append('a', 'x', { each }), append('b', 'x', { each })], '5 actions'],
    [{ calls: 2 }, [{ ...call('../other'), each }], '2 calls'],
    [{ files: 5 }, [template('t', '{{item}}', { each })], '5 files'],
    [{ renderedBytes: 50 }, [template('t/a', '{{item}}', { each })], 'rendered text'],
    [{ renderedBytes: 50 }, [append('{{item}}', 'x'.repeat(20), { each })], 'rendered text'],
    [{ renderedBytes: 50 }, [{ type: 'script', script: 's.sh' }], 'rendered text'],
    [{ renderedBytes: 50 }, [template('t/a', 'a'), lengthen('a', 4)], 'rendered text'],
    [{ textBytes: 1000 }, [template('t/a', 'a'), lengthen('a', 100)], 'adds more than'],
    [{}, [append('a', 'x'.repeat(30_000)), lengthen('a', 30_000)], 'more text than'],
    [{ files: 1 }, [template('t', '.')], 't holds more than'],
  ])('%j holds for a whole run', async (limits, actions, says) => {
    const story = storyWith(actions, { files: { 't/a': 'x'.repeat(20), 't/b': 'x', 's.sh': '' } });
    lower(limits);
    await expect(story.add()).rejects.toThrow(says);
  });

  test.each<[object, object, string]>([
    [
      { expressionBytes: 50 },
      { a: "'x'.repeat(30)", b: "'y'.repeat(30)", c: 'a.length + b.length' },
      'vars are together',
    ],
    [
      { nesting: 8 },
      { c: 'v0', v9: '1', ...Object.fromEntries([...'012345678'].map((n) => [`v${n}`, `v${+n + 1}`])) },
      'chain of vars',
    ],
    [{ templateMilliseconds: -1 }, { c: '1' }, 'expressions are together'],
  ])('%j holds for all vars together', async (limits, vars, says) => {
    const story = storyWith([append('a', 'x', { if: 'c' })], { vars });
    lower(limits);
    await expect(story.add()).rejects.toThrow(says);
  });

  test('links between folders of templates count as the files that they stand for', async () => {
    const links = Array.from({ length: 40 }, (_, n) => [`t${n >> 1}/${n}`, { link: `../t${(n >> 1) + 1}` }]);
    const story = storyWith([template('t0', '.')], { files: { ...Object.fromEntries(links), 't20/a': 'x' } });
    lower({ files: 1000 });
    await expect(story.add()).rejects.toThrow('holds more than');
  });

  test('a folder of templates stops at the limit, before its next file is rendered', async () => {
    const story = storyWith([template('t', '.')], { files: { 't/a': 'x'.repeat(60), 't/b': '{{unknown}}' } });
    lower({ renderedBytes: 50 });
    const said = await allThatIsSaid(story, {});
    expect([said.includes('rendered text'), said.includes('unknown')]).toEqual([true, false]);
  });

  test('a config that is too large to read needs consent', async () => {
    const story = createStory();
    const files = { t: `${' '.repeat(2000)}semi: false` };
    story.host
      .repository('acme/kit')
      .publish(published([{ type: 'copy', source: 't', target: '.prettierrc' }], { files }));
    lower({ textBytes: 1000 });
    await expect(story.add({}, { generator: 'acme/kit' })).rejects.toMatchObject({ code: 'UNTRUSTED' });
  });

  test('xo show keeps to them', async () => {
    const story = storyWith([append('a', 'x', { each }), append('b', 'x', { each })]);
    lower({ steps: 5 });
    expect(await show(['./gen'], { cwd: story.root }, quietHost())).not.toHaveProperty('inProject');
  });

  // Each item logs a line. The first aborts the run, and takes long enough for xo to look for that.
  const unknown = (index) => `{{unknown${index}}}`;
  const three = [0, 1, 2];
  test.each<[string, object[], object[]?]>([
    ['skipping prompts', [], three.map((index) => prompt(`p${index}`, { when: `unknown${index}` }))],
    ['planning empty loops', three.map((index) => append('a', 'x', { each: `unknown${index}` }))],
    ['planning a loop', [append('a', 'x', { each: '[0, 1, 2]', if: 'item == 0 ? u0 : item == 1 ? u1 : u2' })]],
    ['planning actions', three.map((index) => append('a', unknown(index)))],
    ['rendering a folder', [template('t', '.')]],
    ['staging', three.map((index) => append('a', String(index)))],
  ])('Ctrl-C gets through while %s', async (_name, actions, prompts = []) => {
    const story = storyWith(actions, {
      prompts,
      files: Object.fromEntries(three.map((one) => [`t/${one}`, unknown(one)])),
    });
    const interruption = new AbortController();
    let lines = 0;
    const log = () => {
      lines++;
      setImmediate(() => interruption.abort());
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
    };
    const running = story.add({}, { dryRun: true, log, signal: interruption.signal });
    await expect(running).rejects.toMatchObject({ code: 'INTERRUPTED' });
    expect(lines).toBe(1);
  });
});
