import { describe, expect, test } from 'vitest';
import { local } from '../manifest/support';
import { append, command, prompt, template } from '../support/actions';
import { createProject, generatorFiles, XO } from '../support/project';
import { inTerminal, KEYS } from '../support/terminal';

const { enter, down, space, backspace, interrupt } = KEYS;
const END_OF_INPUT = '\x04';
const COLOUR = new RegExp(`${'\x1b'}\\[\\d+m`);

/** Runs the command that the screen offers, as a shell would once it is pasted. */
function paste(project, screen, more = '') {
  const [, line] = /without questions:\n {2}xo (.*)/.exec(screen) ?? [];
  project.sh(`'${process.execPath}' '${XO}' ${line} ${more}`);
}

test('every type of prompt is asked, and the repeat command makes the same files', async () => {
  const prompts = [
    prompt('title', { pattern: '^[^0-9]+$' }),
    prompt('slug', { default: '{{kebabCase title}}' }),
    prompt('count', { type: 'number' }),
    prompt('more', { type: 'confirm' }),
    prompt('never', { when: 'more' }),
    prompt('sure', { type: 'confirm', when: 'count > 1' }),
    prompt('size', { type: 'select', choices: [{ name: 'S', value: 1 }, { name: 'M', value: 0 }, 'L'], default: 0 }),
    prompt('tags', { type: 'multiselect', choices: ['a', 'b, c', 'd'], default: ['a'] }),
    prompt('pin', { type: 'password' }),
  ];
  const files = generatorFiles([append('out', prompts.map(({ name }) => `{{${name}}}`).join('|'))], { prompts });
  const project = createProject(files);
  const terminal = inTerminal(project, ['add', './gen']);
  await terminal.answer('title?', `1${enter}`);
  await terminal.answer('It must match', `${backspace}it's $é${enter}`);
  await terminal.answer('slug? (it-s-é)', enter);
  await terminal.answer('count?', `x${enter}`);
  await terminal.answer('must be a number', `${backspace}2${enter}`);
  await terminal.answer('more? (Y/n)', `?${enter}`);
  await terminal.answer('must be yes or no', `${backspace}false${enter}`);
  await terminal.answer('sure?', enter);
  await terminal.answer('❯ M', enter);
  await terminal.answer('tags?', down + space + enter);
  await terminal.answer('pin?', `hush${enter}`);
  expect(await terminal.ended).toBe(0);
  expect(project.read('out')).toBe("it's $é|it-s-é|2|false||true|0|a,b, c|hush");
  expect(terminal.screen()).toMatch(/Secrets are left out.*: pin\n/);
  expect(terminal.screen()).not.toMatch(/hush|never\?/);
  expect(terminal.raw()).not.toMatch(COLOUR);

  const other = createProject(files);
  paste(other, terminal.screen(), '-i pin=hush');
  expect(other.read('out')).toBe(project.read('out'));
});

describe('a file in the way', () => {
  const before = { a: 'mine\n', b: 'mine\n' };
  const start = () => {
    const files = generatorFiles([template('t', 'a'), template('t', 'b')], { files: { t: 'new\n' } });
    const project = createProject({ ...files, ...before });
    return { project, terminal: inTerminal(project, ['add', './gen']) };
  };

  test('can be compared, overwritten or kept', async () => {
    const { project, terminal } = start();
    await terminal.answer('a is already there', down + down + enter);
    await terminal.waitFor('-mine\n+new\n');
    await terminal.answer('Abort', down + enter);
    await terminal.answer('b is already there', enter);
    expect([await terminal.ended, project.read('a'), project.read('b')]).toEqual([0, 'new\n', 'mine\n']);
    expect(terminal.screen()).toContain('add --force or --skip-existing');
  });

  test('is decided for all, and the repeat command decides the same', async () => {
    const { project, terminal } = start();
    await terminal.answer('a is already there', down.repeat(4) + enter);
    expect([await terminal.ended, project.read('b')]).toEqual([0, 'new\n']);
    project.write(before);
    paste(project, terminal.screen());
    expect(project.read('b')).toBe('new\n');
  });

  test('can abort the run', async () => {
    const { project, terminal } = start();
    await terminal.answer('a is already there', down + enter);
    await terminal.answer('b is already there', down.repeat(5) + enter);
    expect([await terminal.ended, project.read('a')]).toEqual([1, 'mine\n']);
  });
});

describe('a prompt that is broken off rolls back, and shows the cursor again', () => {
  const start = () => {
    const project = createProject({
      ...generatorFiles([command('echo $PPID > ../pid; touch made'), { type: 'xo-call', generator: 'test/inner' }]),
      ...local('inner', [], { prompts: [prompt('pick', { type: 'select', choices: ['one', 'two'] })] }),
    });
    return { project, terminal: inTerminal(project, ['add', './gen']) };
  };

  test.each([
    ['Ctrl-C', 130, ({ terminal }) => terminal.type(interrupt)],
    ['Ctrl-D', 130, ({ terminal }) => terminal.type(END_OF_INPUT)],
    ['SIGTERM', 143, ({ project }) => process.kill(Number(project.read('../pid')), 'SIGTERM')],
  ])('by %s', async (_, status, breakOff) => {
    const { project, terminal } = start();
    await terminal.waitFor('two');
    breakOff({ project, terminal });
    expect([await terminal.ended, project.has('made')]).toEqual([status, false]);
    expect(terminal.raw().lastIndexOf('\x1b[?25h')).toBeGreaterThan(terminal.raw().lastIndexOf('\x1b[?25l'));
  });
});

test('a bare xo offers the generators, and names the chosen one in the repeat command', async () => {
  const project = createProject(local('one', [append('a', 'x')], { description: 'long '.repeat(30) }));
  const terminal = inTerminal(project, []);
  await terminal.answer('❯ test/one', enter);
  expect([await terminal.ended, project.read('a')]).toEqual([0, 'x']);
  expect(terminal.screen()).toMatch(/❯ test\/one.{60,68}…/);
  expect(terminal.screen()).toContain('\n  xo run test/one\n');
});

test("a fetched generator can't hide its command in a secret, and consent goes into the repeat command", async () => {
  const prompts = [prompt('token'), prompt('job', { secret: true, default: 'touch made # {{token}}' })];
  const project = createProject(generatorFiles([command('sh -c "{{job}}"')], { folder: '../remote', prompts }));
  project.sh('cd ../remote && git init -q && git add . && git commit -qm first');
  const terminal = inTerminal(project, ['add', `file://${project.top}/remote`, '-i', 'token=hunter22']);
  await terminal.answer('job?', enter);
  await terminal.waitFor('sh -c "touch made # ***"');
  await terminal.answer('(y/N)', `y${enter}`);
  expect([await terminal.ended, project.has('made')]).toEqual([0, true]);
  expect(terminal.screen()).toContain('/remote --trust\n');
  expect(terminal.screen()).not.toContain('hunter22');
});

test.each(['--yes', '--json'])('%s asks nothing', async (flag) => {
  const terminal = inTerminal(createProject(generatorFiles([], { prompts: [prompt('a')] })), ['add', './gen', flag]);
  expect(await terminal.ended).toBe(1);
  expect(terminal.screen()).toContain('-i a=<text>');
});

test('a long list is coloured and folded, edits first, but whole in a pipe', async () => {
  const actions = [
    ...Array.from({ length: 30 }, (_, n) => append(`f${n}`, 'x')),
    { type: 'package', scripts: { a: 'b' } },
  ];
  const project = createProject(generatorFiles(actions));
  expect((await project.xo(['add', './gen', '--dry-run'])).stdout.match(/^ {2}create/gm)).toHaveLength(30);
  const terminal = inTerminal(project, ['add', './gen'], { env: { NO_COLOR: '' } });
  await terminal.ended;
  expect(terminal.screen()).toMatch(/ {2}modify {2}package.json\n( {2}create.*\n){14} {2}… and 16 more/);
  expect(terminal.screen()).not.toContain('without questions');
  expect(terminal.raw()).toMatch(COLOUR);
});
