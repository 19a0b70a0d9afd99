import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { LIMITS } from '../../src/base/limits';
import { append, call, command, prompt } from '../support/actions';
import { json } from '../support/project';
import { local, withGenerator } from './support';

const choices = ['Red', 'a, b', { name: 'Two', value: 2 }, { name: 'Pair', value: { x: 1, y: 2 } }];
const select = { type: 'select', choices };
const multiselect = { type: 'multiselect', choices };
const asking = (fields, before = {}) =>
  withGenerator([append('out', '{{json v}}')], { prompts: [prompt('v', fields)], before });

describe('a given answer', () => {
  test.each([
    [{}, 7, '7'],
    [{}, '', ''],
    [{ type: 'confirm' }, 'YES', true],
    [{ type: 'confirm' }, 'False', false],
    [{ type: 'number' }, '-1.5', -1.5],
    [select, 'red', 'Red'],
    [select, '2', 2],
    [select, 'pair', { x: 1, y: 2 }],
    [multiselect, 'two, RED,two', [2, 'Red']],
    [multiselect, 'Red,a, b,Pair', ['Red', 'a, b', { x: 1, y: 2 }]],
    [multiselect, ['red'], ['Red']],
    [multiselect, '', []],
  ])('for %j, %j becomes %j', async (fields, v, wanted) => {
    const project = asking(fields);
    await project.run({ answers: { v } });
    expect(JSON.parse(project.read('out'))).toEqual(wanted);
  });

  test.each([
    [{ type: 'confirm' }, 'maybe', /yes or no.*\n.*-i v=<yes\|no>/],
    [{ type: 'number' }, '1x', /must be a number/],
    [{ type: 'number' }, '', /must be a number/],
    [{ pattern: '^a+$' }, 'b', /"b".*must match \/\^a\+\$\//],
    [{}, {}, /single value/],
    [select, 'Rde', /Did you mean "Red"/],
    [multiselect, 'Red,blue', /The choices are Red/],
    [{ type: 'password', pattern: '^a' }, 'hunter2', /^INVALID_ANSWER The answer does not fit/],
  ])('for %j, %j is refused', async (fields, v, wanted) => {
    expect(await asking(fields).refusal({ answers: { v } })).toMatch(wanted);
  });

  test('that stalls its pattern is refused at the limit, with the prompt', async () => {
    const shortened = vi.spyOn(LIMITS, 'regexMilliseconds', 'get').mockReturnValue(50);
    onTestFinished(() => shortened.mockRestore());
    const refusal = await asking({ pattern: '^(a+)+$' }).refusal({ answers: { v: `${'a'.repeat(60)}!` } });
    expect(refusal).toMatch(/^LIMIT gen\/generator.json:\d+: prompt 1 \(v\): .*5 seconds/);
  });

  test('for no prompt is refused before a command runs', async () => {
    const before = local('inner', [], { prompts: [prompt('colour')] });
    const project = withGenerator([command('touch ../ran'), call('test/inner')], { before });
    expect(await project.refusal({ answers: { color: 'red' } })).toMatch(/"color".*\nDid you mean "colour"/);
    expect(project.has('../ran')).toBe(false);
  });
});

describe('with nobody to ask', () => {
  test.each([
    [{ default: '{{pascalCase name}}' }, {}, false, 'Demo'],
    [{ default: 'own' }, { v: 'config' }, false, 'config'],
    [{ type: 'confirm', default: false }, {}, true, false],
    [{ type: 'number', default: 0 }, {}, false, 0],
    [{ type: 'confirm' }, {}, true, true],
    [select, {}, true, 'Red'],
    [multiselect, {}, true, []],
  ])('%j with the config %j and yes: %s gives %j', async (fields, config, yes, wanted) => {
    const project = asking(fields, { 'xo.config.json': json(config) });
    await project.run({ yes });
    expect(JSON.parse(project.read('out'))).toEqual(wanted);
  });

  test('a value that does not fit is traced to the config', async () => {
    const project = asking({ type: 'number' }, { 'xo.config.json': '{ "v": "x" }' });
    expect(await project.refusal()).toContain('The value in xo.config.json, "x", does not fit "v".');
  });

  test('all missing answers are listed, and "template" in the config is no default', async () => {
    const prompts = [prompt('template'), prompt('n', { type: 'number' }), prompt('hidden', { when: 'false' })];
    const project = withGenerator([], { prompts, before: { 'xo.config.json': '{ "template": "a/b" }' } });
    expect(await project.refusal({ yes: true })).toMatch(
      /given:\n {2}-i template=<text> .*\n {2}-i n=<number> .*\nGive them in `answers`/,
    );
  });
});

describe('the context', () => {
  test('has answers over config over signals, no environment, and nothing for a prompt skipped', async () => {
    const prompts = [prompt('packageManager'), prompt('skipped', { when: '!packageManager' })];
    const config = json({ packageManager: 'config', language: 'config', skipped: 'config' });
    const content = '{{name}} {{generatorName}} {{language}} {{packageManager}} [{{skipped}}] {{HOME}}';
    const project = withGenerator([append('out', content)], { prompts, before: { 'xo.config.json': config } });
    await project.run({ answers: { packageManager: 'answer' } });
    expect(project.read('out')).toBe('demo test/gen config answer [] {{HOME}}');
  });

  test.each(['constructor', '__proto__', 'toString'])('takes a prompt named %s', async (name) => {
    const before = local('inner', [append('out', `{{${name}}}`)], { prompts: [prompt(name)] });
    const project = withGenerator([call('test/inner')], { before });
    expect(await project.refusal()).toContain(`-i ${name}=<text>`);
    await project.run({ answers: Object.fromEntries([[name, 'mine']]) });
    expect(project.read('out')).toBe('mine');
  });
});

describe('a secret', () => {
  const line = `: {{v}} "{{v}}" '{{v}}' {{snakeCase v}} {{name}}`;
  test.each([
    ['a password', { type: 'password' }, `it's "so" $ecret`],
    ['a short one', { secret: true }, 'q7z'],
    ['the value of an env action', {}, 'pg://me:pw@db'],
  ])('that is %s reaches the files, and no record, line or command list', async (_, fields, v) => {
    const actions = [{ type: 'env', key: 'V', value: '{{v}}' }, command(line), command('printf %s "{{v}}" > out')];
    const project = withGenerator(actions, { prompts: [prompt('v', fields)] });
    const commands = [`: *** "***" '***' *** demo`, 'printf %s "***" > out'];
    expect((await project.run({ answers: { v }, dryRun: true })).commands).toEqual(commands);
    expect(project.log).toContain(`[dry-run] command: ${commands[0]}`);
    expect((await project.run({ answers: { v } })).commands).toEqual(commands);
    expect(project.read('out')).toBe(v);
    expect(JSON.parse(project.sh('cat .xo/applied/*'))).toEqual(
      expect.objectContaining({ answers: {}, secrets: ['v'] }),
    );
  });

  test('is hidden in arithmetic, in warnings and in errors', async () => {
    const actions = [
      command(': $(({{apiKey}} + 1))'),
      { type: 'replace', target: 'package.json', search: '{{apiKey}}', replace: '' },
      { type: 'inject', target: 'package.json', after: '{{apiKey}}', content: '' },
    ];
    const project = withGenerator(actions, { prompts: [prompt('apiKey')] });
    const said = [await project.refusal({ answers: { apiKey: '31415926' } }), ...project.log].join('\n');
    expect(said).toContain('$((*** + 1))');
    expect(said).not.toContain('31415926');
  });
});
