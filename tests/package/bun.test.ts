import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { CHECKOUT, createProject, json, XO } from '../support/project';

// Not a dev dependency, since it is large and only this file needs it.
const FOLDER = path.join(CHECKOUT, 'node_modules/.cache/bun');
const BUN = path.join(FOLDER, 'node_modules/.bin/bun');

beforeAll(() => {
  if (fs.existsSync(BUN)) return;
  fs.mkdirSync(FOLDER, { recursive: true });
  fs.writeFileSync(path.join(FOLDER, 'package.json'), json({ allowScripts: { bun: true } }));
  execFileSync('npm', ['install', '--no-audit', '--no-fund', 'bun@1'], { cwd: FOLDER });
});

test('Bun runs a TypeScript plopfile that imports through tsconfig.json', () => {
  const project = createProject({
    'tsconfig.json': json({ compilerOptions: { paths: { '@/*': ['./lib/*'] } } }),
    'lib/text.ts': 'export const template: string = typeof Bun;',
    'plopfile.ts': `import { template } from '@/text';
      export default (plop) => plop.setGenerator('part', { actions: [{ type: 'add', path: 'out', template }] });`,
  });
  project.sh(`TMPDIR="${project.top}" "${BUN}" "${XO}" plop part`);
  expect(project.read('out')).toBe('object');
});

test('Bun runs a plopfile and a built-in generator, and undoes both', () => {
  const project = createProject({
    'plopfile.js': `module.exports = (plop) => plop.setGenerator('part', {
      prompts: [{ type: 'input', name: 'name', message: 'Name' }],
      actions: [{ type: 'add', path: '{{name}}.txt', template: '{{pascalCase name}} ' + typeof Bun }],
    });`,
  });
  const before = project.state();
  const xo = (args) => project.sh(`TMPDIR="${project.top}" "${BUN}" "${XO}" ${args}`);
  // The second run finds the code cache that the first one left.
  for (const args of ['plop part otter', 'plop part heron', 'add xo/vitest --yes']) xo(args);
  expect(['otter.txt', 'heron.txt'].map(project.read)).toEqual(['Otter object', 'Heron object']);
  expect(project.read('package.json')).toContain('vitest');
  for (let runs = 3; runs > 0; runs--) xo('undo');
  expect(project.state()).toEqual(before);
});
