import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, createProject, DIST, json } from '../support/project';
import { addOut, plopfile } from './support';

const TYPED_PLOPFILE = `
import type { ActionType, AddManyActionConfig, CustomActionFunction, NodePlopAPI, PlopGeneratorConfig } from 'xo-gen/plop';

const greet: CustomActionFunction = (answers, config, plop) => plop.renderString(config.text, answers);
const many: AddManyActionConfig = { type: 'addMany', destination: 'out', base: 't', templateFiles: 't/*', globOptions: { dot: true } };

export default function (plop: NodePlopAPI): void {
  plop.setHelper('loud', (text) => text.toUpperCase());
  plop.setActionType('greet', greet);
  const generator: PlopGeneratorConfig = {
    description: 'Makes one',
    prompts: [
      { type: 'input', name: 'name', validate: (text) => text !== '', default: (answers) => answers.other },
      { type: 'input', name: 'version' },
      { type: 'list', name: 'area', choices: ['north', new plop.inquirer.Separator()], when: (answers) => answers.name },
    ],
    actions: (data) => {
      const actions: ActionType[] = ['a comment', many, { type: 'greet', data: { a: 1 }, skip: () => 'not now' }];
      actions.push({ type: 'add', path: 'out.txt', template: '{{loud name}} {{version}} {{area}}', transform: (text) => text + data?.name });
      return actions;
    },
  };
  plop.setGenerator('make', generator);
  plop.setGenerator('ask', { prompts: (inquirer) => inquirer.prompt([{ name: 'a' }]), actions: [] });
  // @ts-expect-error A generator's name is text.
  () => plop.getGenerator(1);
}
`;

const TYPED_WRAPPER = `
import nodePlop, { Plop, progressSpinner, run } from 'xo-gen/plop';

const plop = await nodePlop('plopfile.mjs');
progressSpinner.start().success(plop.getGeneratorList()[0].name);
Plop.prepare({ configPath: 'plopfile.mjs', preload: [] }, (env) =>
  Plop.execute(env, (env) => run({ ...env, dest: 'made' }, undefined, true)),
);
`;

/** A project that has this build as its xo-gen, and no other package. */
function withXoInstalled(files) {
  const project = createProject(files);
  const installed = path.join(project.root, 'node_modules/xo-gen');
  fs.cpSync(DIST, path.join(installed, 'dist'), { recursive: true });
  fs.cpSync(path.join(CHECKOUT, 'package.json'), path.join(installed, 'package.json'));
  return project;
}

test('a typed plopfile and a wrapper CLI compile and run, with no other types installed', async () => {
  const compilerOptions = { strict: true, module: 'nodenext', target: 'es2022', types: [], skipLibCheck: false };
  const project = withXoInstalled({
    'tsconfig.json': json({ compilerOptions }),
    'plopfile.mts': TYPED_PLOPFILE,
    'cli.mts': TYPED_WRAPPER,
    'required.cts': "import { nodePlop } from 'xo-gen/plop';\nnodePlop().then((plop) => plop.getHelperList());",
    'config.mts':
      "import type { PlopTypes } from 'xo-gen/plop';\nexport default (plop: PlopTypes.NodePlopAPI): PlopTypes.ActionType[] => [plop.getPlopfilePath()];",
    't/.a': 'a',
  });
  expect(await project.node([path.join(CHECKOUT, 'node_modules/typescript/bin/tsc')])).toMatchObject({
    output: '',
    status: 0,
  });
  expect(await project.node(['cli.mjs', 'make', '--name', 'otter', '--area=north', '--version=2'])).toMatchObject({
    status: 0,
    stderr: '✔ make\n',
  });
  expect([project.read('made/out.txt'), project.read('made/out/.a')]).toEqual(['OTTER 2 northotter', 'a']);
});

test('the library loads with require, and asks on stdin as Plop does', async () => {
  const project = withXoInstalled({ 'plopfile.cjs': plopfile(addOut('{{name}}')) });
  const script = `require('xo-gen/plop').default('plopfile.cjs').then(async (plop) => {
    const generator = plop.getGenerator('make');
    await generator.runActions(await generator.runPrompts());
  });`;
  expect((await project.node(['-e', script], { stdin: 'otter\n' })).status).toBe(0);
  expect([project.read('out.txt'), project.has('.xo')]).toEqual(['otter', false]);
});
