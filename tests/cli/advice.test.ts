// What xo says to someone who has slipped, or who has something left to do.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { generate } from '../../src/entries/library';
import { createProject, generatorFiles, json } from '../support/project';

const PLOPFILE = `module.exports = (plop) => plop.setGenerator('make', {
  prompts: [{ type: 'input', name: 'name' }, { type: 'input', name: 'kind' }],
  actions: [{ type: 'add', path: '{{name}}.{{kind}}', template: '' }],
});`;
const appending = { type: 'append', target: 'out', content: '{{name}}' };
const prompts = [{ name: 'name', type: 'input', message: '?' }];
const withBoth = () => createProject({ 'plopfile.cjs': PLOPFILE, ...generatorFiles([appending], { prompts }) });

test.each([
  ['plop make a b --dif', 2, 'Did you mean "--diff"?'],
  ['plop make a b -- --dry-run', 2, 'Put it before the --.'],
  ['plop make -i name=a b', 2, 'Write: -- --name=a'],
  ['add make', 1, 'For a generator in the plopfile: xo run make'],
  ['tailwind', 2, 'If it is a generator: xo run tailwind'],
  ['remove a b', 2, 'Give one at a time.'],
  ['add ts-lib', 1, 'xo create ts-lib --dir <new folder>'],
  ['init', 2, 'Did you mean "create"?'],
  ['add xo/react-component', 1, 'react must be a dependency (pkg:react)'],
])('xo %s changes nothing, and says what to do', async (words, status, advice) => {
  const project = withBoth();
  const before = project.state();
  expect(await project.xo(words.split(' '))).toMatchObject({ status, stderr: expect.stringContaining(advice) });
  expect(project.state()).toEqual(before);
});

test.each(['plop make a b', 'run ./gen a'])('xo %s is a dry run when npm has kept that flag', async (words) => {
  const project = withBoth();
  const before = project.state();
  const { stdout } = await project.xo(words.split(' '), { env: { npm_command: 'run', npm_config_dry_run: 'true' } });
  expect(stdout).toContain('Dry run: 1 file would change');
  expect(project.state()).toEqual(before);
});

test("the flags for a plopfile's missing answers work when pasted one after another", async () => {
  const project = withBoth();
  const { stderr } = await project.xo(['plop', 'make']);
  const flags = [...stderr.matchAll(/^ {2}(.*) <value>/gm)].flatMap(([, flag]) => [...flag.split(' '), 'x']);
  await project.xo(['plop', 'make', ...flags]);
  expect(project.has('x.x')).toBe(true);
});

test('the library refuses a misspelt option', async () => {
  const project = withBoth();
  const options = { generator: './gen', cwd: project.root, answers: { name: 'a' }, dryrun: true };
  await expect(generate(options)).rejects.toMatchObject({ code: 'USAGE', hint: 'Did you mean "dryRun"?' });
  expect(project.has('out')).toBe(false);
});

test.each([
  [{ devDependencies: { left: '1' } }, ['Next: pnpm install']],
  [{ scripts: { left: 'true' } }, []],
])('after adding %j to package.json, it says %j', async (merge, advice) => {
  const project = createProject({
    ...generatorFiles([{ type: 'json', target: 'package.json', merge }]),
    'pnpm-lock.yaml': '',
  });
  expect((await project.xo(['add', './gen'])).stdout.match(/Next: .*/g) ?? []).toEqual(advice);
});

test("history tells runs apart, and undo turns a generator's name into their ids", async () => {
  const project = withBoth();
  for (const name of ['one', 'two']) await project.xo(['run', './gen', name]);
  const rows = (await project.xo(['history'])).stdout.trim().split('\n');
  expect(rows.map((row) => row.split(' ').at(-1))).toEqual(['(name=one)', '(name=two)']);
  const { stderr } = await project.xo(['undo', 'test/gen']);
  for (const row of rows) expect(stderr).toContain(row.trim().split(' ')[0]);
});

test('a run follows its generator to git when its record is edited by hand', async () => {
  const project = withBoth();
  await project.xo(['run', './gen', 'one']);
  project.write(generatorFiles([{ ...appending, content: 'new {{name}}' }], { prompts }));
  project.sh('mv gen ../kit && cd ../kit && git init -q && git add -A && git commit -qm One');
  expect((await project.xo(['update'])).stderr).toContain('xo update test/gen --source <path or owner/repo>');
  const file = `.xo/applied/${fs.readdirSync(`${project.root}/.xo/applied`)[0]}`;
  const record = JSON.parse(project.read(file));
  const source = { ...record.source, kind: 'git', reference: `file://${project.top}/kit` };
  project.write({ [file]: json({ ...record, source }) });
  expect((await project.xo(['update', '--check', '--to', 'main'])).stdout).toContain('xo update --to main');
  await project.xo(['update']);
  expect(project.read('out')).toBe('new one');
  expect((await project.xo(['undo'])).stdout).toContain('Undid the update of test/gen');
});
