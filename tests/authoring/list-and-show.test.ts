import fs from 'node:fs';
import { expect, test } from 'vitest';
import { CHECKOUT, createProject, generatorFiles } from '../support/project';

const PLOPFILE = `module.exports = (plop) => plop.setGenerator('make one', {
  description: 'From Plop',
  prompts: [{ type: 'input', name: 'what', message: 'What?' }],
  actions: [{ type: 'add', path: '{{what}}.txt', template: '' }],
});`;

const named = (folder, description) => generatorFiles([], { folder, description });

test('list gives every search path in the order of lookup, without what is hidden', async () => {
  const project = createProject({
    ...named('.xo/generators/acme/kit', 'Ours'),
    ...named('../home/.xo/generators/acme/kit', 'Hidden'),
    ...named('../home/.xo/generators/notes', 'Mine'),
    'plopfile.cjs': PLOPFILE,
    src: {},
  });
  const [text, data] = await Promise.all([project.xo(['list']), project.xo(['list', '--json'], { cwd: 'src' })]);
  expect(JSON.parse(data.stdout).map(({ name, source, type }) => `${source} ${type} ${name}`)).toEqual([
    'project feature acme/kit',
    'plopfile plop make one',
    'personal feature notes',
    ...fs
      .readdirSync(`${CHECKOUT}/generators`)
      .filter((name) => name !== 'README.md')
      .map((name) => `builtin ${name === 'ts-lib' ? 'project' : 'feature'} xo/${name}`),
  ]);
  expect(text.stdout).toMatch(/In this project\n {2}acme\/kit {2}Ours\n.*From Plop.*Mine.*Built in/s);
  expect(text.stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
});

test('list goes on past a broken manifest and a broken plopfile', async () => {
  const project = createProject({
    '.xo/generators/bad/generator.json': '[',
    'plopfile.cjs': 'throw new Error("boom")',
  });
  const { status, stdout, stderr } = await project.xo(['list']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/bad .*can't be read.*xo\/ts-lib/s);
  expect(stderr).toMatch(/bad\/generator.json:1.*boom/s);
});

test('show gives prompts, rules, files and commands, and runs nothing', async () => {
  const actions = [
    { type: 'template', source: 't', target: 'src/{{kind}}.ts', if: 'kind' },
    { type: 'command', command: 'touch ran' },
  ];
  const prompts = [{ name: 'kind', type: 'select', message: 'Kind?', choices: ['a', { name: 'Bee', value: 'b' }] }];
  const project = createProject(
    generatorFiles(actions, { prompts, detects: [{ signal: 'pkg:vue' }], requires: ['auth'] }),
  );
  const [text, data] = await Promise.all([project.xo(['show', './gen']), project.xo(['show', './gen', '--json'])]);
  for (const part of [
    'vue must be a dependency (pkg:vue)',
    'requires auth',
    'choices: a, b',
    't → src/{{kind}}.ts\n    if kind',
    'touch ran',
  ])
    expect(text.stdout).toContain(part);
  expect(JSON.parse(data.stdout)).toMatchObject({ prompts, files: ['src/{{kind}}.ts'], commands: ['touch ran'] });
  expect(project.has('ran')).toBe(false);
});

test("show takes a plopfile's generator, and helps with a wrong name", async () => {
  const project = createProject({ 'plopfile.cjs': PLOPFILE });
  const [plop, misspelt, bare] = await Promise.all(
    [['make', 'one', '--json'], ['xo/vitst'], []].map((args) => project.xo(['show', ...args])),
  );
  expect(JSON.parse(plop.stdout)).toMatchObject({ type: 'plop', prompts: [{ name: 'what' }] });
  expect([misspelt.status, misspelt.stderr]).toEqual([1, expect.stringContaining('Did you mean "xo/vitest"?')]);
  expect([bare.status, bare.stderr]).toEqual([2, expect.stringContaining('needs a generator')]);
});
