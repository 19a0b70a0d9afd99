import { describe, expect, test } from 'vitest';
import { append, call, command, prompt, template } from '../support/actions';
import { json } from '../support/project';
import { withGenerator } from './support';

describe('an action that fails names its place and a way out, and the run leaves nothing', () => {
  const before = {
    text: 'abc',
    'bad.ts': '\nconst = ;',
    'bad.json': '{\n"a": ',
    binary: Buffer.from([0, 1]),
    latin: Buffer.from('é', 'latin1'),
    'folder/a': '',
    door: { link: '../home' },
  };
  const files = { 'open.hbs': '\n{{#if name}}', 'typo.hbs': '{{pascalCas name}}', 'a.py': '' };
  const prompts = [prompt('blank', { default: '' })];
  const edit = (type, target, more) => ({ type, target, ...more });
  test.each([
    [template('opne.hbs', 'a'), /^SOURCE_NOT_FOUND .*\nDid you mean "open.hbs"/],
    [template('open.hbs', 'a'), /^INVALID_TEMPLATE .*gen\/open.hbs:2: .*never closed/],
    [template('typo.hbs', 'a'), /^INVALID_TEMPLATE .*gen\/typo.hbs:1: .*\nDid you mean "pascalCase"/],
    [template('a.py', 'folder'), /^INVALID_TARGET .*folder is a folder/],
    [append('{{nmae}}', ''), /^INVALID_TEMPLATE .*\nDid you mean "name"/],
    [append('a/{{framework}}/b', ''), /^INVALID_TEMPLATE .*empty part/],
    [append('a', '', { if: 'framework.length' }), /^INVALID_CONDITION .*framework\.length/],
    [append('text/a', 'x'), /^INVALID_TARGET .*text is a file/],
    [append('new/', 'x'), /^INVALID_TARGET .*new\/ names a folder/],
    [append('src\new.ts', 'x'), /^INVALID_TARGET .*\n.*backslash/],
    [append('~/a', 'x'), /^INVALID_TARGET .*\n.*home folder/],
    [append('..\\a', 'x'), /^FORBIDDEN_PATH .*outside the project/],
    [append('door/a', 'x'), /^FORBIDDEN_PATH .*outside the project/],
    [append('C:\\a', 'x'), /^FORBIDDEN_PATH .*outside the project/],
    [append('.git/config', 'x'), /^FORBIDDEN_PATH .*\.git/],
    [append('.xo/applied/a.json', 'x'), /^FORBIDDEN_PATH .*records/],
    [append('binary', 'x'), /^ENCODING .*binary file/],
    [append('latin', '字'), /^ENCODING .*"字"/],
    [append('n'.repeat(300), 'x'), /^FILE_SYSTEM .*\nUse a shorter name/],
    [edit('inject', 'absent', { after: 'a', content: '' }), /^TARGET_NOT_FOUND .*absent/],
    [edit('inject', 'text', { after: 'z', content: '' }), /^MARKER_NOT_FOUND .*"z"/],
    [edit('inject', 'text', { after: '{{blank}}', content: 'x' }), /"after" is left empty by \{\{blank}}/],
    [edit('replace', 'text', { search: '{{blank}}', replace: 'x' }), /"search" is left empty/],
    [edit('replace', 'text', { search: '({{name}}', replace: '' }), /^INVALID_REGEX /],
    [edit('json', 'bad.json', { merge: { a: 1 } }), /^INVALID_JSON .*bad.json:2/],
    [edit('env', '.env', { key: 'a b', value: '' }), /"a b" can't be the name/],
    [edit('ast-add-import', 'bad.ts', { from: 'm', import: 'a' }), /bad.ts:2: .*does not parse/],
    [edit('ast-add-import', 'text', { from: '{{blank}}', import: 'a' }), /"from" is left empty/],
    [command('touch made; exit 5'), /^COMMAND_FAILED .*status 5/],
    [command('true', { cwd: 'absent' }), /^TARGET_NOT_FOUND .*absent/],
    [command('true', { cwd: '..' }), /^FORBIDDEN_PATH /],
    [{ type: 'script', script: 'a.py' }, /how to run a.py.*\n.*#!/],
    [call('./absent'), /^GENERATOR_NOT_FOUND /],
    [call('{{blank}}'), /"generator" is left empty/],
    [call('.'), /^CALL_CYCLE .*test\/gen → test\/gen/],
  ])('%j', async (action, wanted) => {
    const refusal = await withGenerator([append('first/a', 'x'), action], { before, files, prompts }).refusal();
    expect(refusal).toMatch(wanted);
    expect(refusal.match(/generator\.json:\d+: action 2 \([\w-]+\): /g)).toHaveLength(1);
  });
});

describe('a manifest', () => {
  const written = (text) => withGenerator([], { before: { 'gen/generator.json': text, a: '$1' } });
  const withActions = (actions) => `{ "name": "a", "type": "feature", "actions": [${actions}] }`;

  test('has all its errors listed in the order of their lines, several of one item too', async () => {
    const lines = [
      '{ "detects": [{ "signal": "framework", "matches": "(" }],',
      '"type": "featur", "name": "a",',
      '"prompts": [{ "name": "a", "type": "select", "when": "a ==" },',
      '{ "name": "b", "type": "number", "message": "", "default": "x" }],',
      '"actions": [{ "type": "inject", "content": "" },',
      '{ "type": "replace", "target": "a", "search": "a", "replace": "", "flags": "z" },',
      '{ "type": "copy", "source": "a", "target": "a", "overwrite": true, "skipIfExists": true },',
      '{ "type": "constructor" }, null] }',
    ];
    const faults = (await written(lines.join('\n')).refusal()).split('\n').slice(1, -1);
    const wanted = [
      /:1: rule 1: .*not a valid regex/,
      /:2: .*Did you mean "feature"/,
      /:3: prompt 1 \(a\): "message" is missing/,
      /:3: .*`a ==`/,
      /:3: .*"choices"/,
      /:4: .*must be a number/,
      /:5: action 1 \(inject\): "target" is missing/,
      /:5: .*exactly one of/,
      /:6: .*"flags" can't be "z"/,
      /:7: .*only one of/,
      /:8: .*one of template, copy/,
      /:8: action 5: .*must be an object/,
    ];
    expect(faults).toEqual(wanted.map((error) => expect.stringMatching(error)));
  });

  test.each([
    ['empty', '', /^INVALID_JSON gen\/generator.json:1/],
    ['a list', '[]', /must be a JSON object/],
    ['short of a comma', '{\n"a": 1\n"b": 2 }', /generator.json:3: .*comma expected/],
    ['nested too deep', '['.repeat(101), /^LIMIT .*100 levels/],
    ['too large', ' '.repeat(16 * 2 ** 20 + 1), /^LIMIT .*16 MiB/],
  ])('that is %s is refused', async (_, text, wanted) => {
    expect(await written(text).refusal()).toMatch(wanted);
  });

  test.each([
    ['{ "type": "append", "target": "a", "content": "", "uniqe": true }', /"uniqe" is unknown.*"unique"/],
    ['{ "type": "replace", "target": "a", "search": "\\$1", "replace": "" }', /no escape \\\$/],
    ['{ "type": "replace", "target": "a", "search": "1|\\b", "replace": "" }', /backspace.*write \\\\b/],
  ])('with %s runs with a warning', async (action, wanted) => {
    expect((await written(withActions(action)).run()).warnings).toEqual([expect.stringMatching(wanted)]);
  });

  test('is read in UTF-16 with comments and trailing commas, as are the config and package.json', async () => {
    const saved = (text) => Buffer.from(`\ufeff// note\r\n${text}`, 'utf16le');
    const project = written(saved(withActions(`${json(append('out', '{{name}} {{team}}'))},`)));
    project.write({ 'package.json': saved('{ "name": "é", }'), 'xo.config.json': saved('{ "team": "ü", }') });
    await project.run();
    expect(project.read('out')).toBe('é ü');
  });
});

describe('a run that keeps going', () => {
  test('keeps the rest, and gives each failure with its own hint', async () => {
    const project = withGenerator([append('{{nmae}}', ''), command('exit 3'), append('a', 'x')]);
    const { ok, id, error } = await project.run({ keepGoing: true });
    expect([ok, typeof id, project.read('a')]).toEqual([false, 'string', 'x']);
    expect(error?.message).toMatch(
      /^2 actions failed:\n.*action 1.*\n +Did you mean "name".*\n.*action 2.*status 3\.$/,
    );
    expect(error?.hint).toContain('was kept');
  });

  test.each([false, true])('and does nothing but fail leaves no record (dry run: %s)', async (dryRun) => {
    const project = withGenerator([template('absent', 'a')]);
    const { id, error } = await project.run({ keepGoing: true, dryRun });
    expect([id, project.has('.xo')]).toEqual([null, false]);
    expect(error?.hint).not.toContain('kept');
  });
});

test('a misspelt path gets the nearest path', async () => {
  expect(await withGenerator([]).refusal({ generator: './gne' })).toContain('Did you mean "./gen"?');
});
