import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { createProject, generatorFiles, XO } from '../support/project';

const HEAVY_BUILT_INS = ['crypto', 'child_process', 'net', 'os', 'readline'];
const TRACE = `process.on('exit', () => require('fs').writeFileSync('../loaded.json',
  JSON.stringify({ files: Object.keys(require.cache), builtIns: process.moduleLoadList })));`;

const plain = [
  { type: 'template', source: 't', target: 'src/{{kebabCase name}}.ts', if: 'name' },
  { type: 'inject', target: 'index.txt', after: '// all', content: '// {{name}}' },
];
const projectWith = (actions) =>
  createProject({
    ...generatorFiles(actions, { files: { t: '{{#if name}}{{pascalCase name}}{{/if}}' } }),
    'index.txt': '// all\n',
    'index.ts': '// all\n',
    'trace.cjs': TRACE,
  });

async function traceOf(actions) {
  const project = projectWith(actions);
  expect(await project.node(['--require', './trace.cjs', XO, 'add', './gen'])).toMatchObject({ status: 0 });
  return JSON.parse(project.read('../loaded.json'));
}

async function loadedBy(actions) {
  const { files, builtIns } = await traceOf(actions);
  return [
    ...files.flatMap((file) => file.match(/(?:vendor|node_modules)\/([\w-]+)/)?.[1] ?? []),
    ...HEAVY_BUILT_INS.filter((name) => builtIns.includes(`NativeModule ${name}`)),
  ];
}

test('a run that writes new files and edits plain text loads no library', async () => {
  expect(await loadedBy(plain)).toEqual([]);
});

test('an edit of a script loads only the parser, for the syntax check', async () => {
  expect(await loadedBy([...plain, { ...plain[1], target: 'index.ts' }])).toEqual(['babel-parser']);
});

test('`xo add` does not load the other commands', async () => {
  const { files } = await traceOf(plain);
  const bundles = files.map((file) => path.basename(file)).filter((name) => name.startsWith('cli'));
  expect(bundles).toEqual(['cli-generate.js']);
  const sizeOf = (name) => fs.statSync(path.join(path.dirname(XO), name)).size;
  expect(sizeOf('cli-generate.js')).toBeLessThan(sizeOf('cli.js') * 0.9);
});

test.each([
  ['babel-parser', { type: 'ast-add-import', target: 'index.ts', from: 'a', import: 'b' }],
  ['jsonc-parser', { type: 'json', target: 'package.json', merge: { a: 1 } }],
  ['acorn', { type: 'append', target: 'a', content: 'b', if: "name.length > 1 && name !== 'x'" }],
])('%s is loaded by the action that needs it', async (library, action) => {
  expect(await loadedBy([...plain, action])).toEqual([library]);
});

function withOwnCache() {
  const project = projectWith(plain);
  const folder = path.join(project.top, `xo-code-cache-${process.getuid?.()}`);
  const run = async (env = {}) => {
    project.write({ src: null, '.xo': null, 'index.txt': '// all\n' });
    const { status, output } = await project.xo(['add', './gen'], { env: { TMPDIR: project.top, ...env } });
    return { status, output, made: project.read('src/demo.ts') };
  };
  return { folder, run };
}

test('a run from the code cache does what a run without it does', async () => {
  const { folder, run } = withOwnCache();
  const uncached = await run({ NODE_DISABLE_COMPILE_CACHE: '1' });
  expect(uncached).toMatchObject({ status: 0, made: 'Demo' });
  expect(fs.existsSync(folder)).toBe(false);
  expect(await run()).toEqual(uncached);
  const cache = path.join(folder, fs.readdirSync(folder)[0]);
  const { ino } = fs.statSync(cache);
  expect(await run()).toEqual(uncached);
  expect(fs.statSync(cache).ino, 'an accepted cache is not written again').toBe(ino);

  const intact = fs.readFileSync(cache);
  fs.writeFileSync(cache, Buffer.from(intact).fill(0, 4096, 8192));
  expect(await run()).toEqual(uncached);
  expect(fs.readFileSync(cache).subarray(4096, 8192).some(Boolean), 'a damaged cache is written again').toBe(true);

  fs.writeFileSync(cache, 'damaged');
  expect(await run()).toEqual(uncached);
  expect(fs.statSync(cache).size).toBeGreaterThan(1000);
});

test('a cache folder that others can write to is not used', async () => {
  const { folder, run } = withOwnCache();
  fs.mkdirSync(folder);
  fs.chmodSync(folder, 0o777);
  expect(await run()).toMatchObject({ status: 0, made: 'Demo' });
  expect(fs.readdirSync(folder)).toEqual([]);
});
