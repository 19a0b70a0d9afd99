import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { publint } from 'publint';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { CHECKOUT, generatorFiles, json, writeFiles } from '../support/project';
import { copyCheckout, install, pack, sh } from './install';

const CREATE_VITE = 'create-vite@9.4.1';
const { devDependencies } = JSON.parse(fs.readFileSync(`${CHECKOUT}/package.json`, 'utf8'));
const asInCheckout = (name) => `${name}@${devDependencies[name]}`;

const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'xo-package-')));
const at = (...parts) => path.join(top, ...parts);
const read = (...parts) => fs.readFileSync(at(...parts), 'utf8');
const xo = `'${at('alone/node_modules/.bin/xo')}'`;
let tarball = '';

beforeAll(async () => {
  await copyCheckout(at('copy'));
  tarball = await pack(at('copy'));
  await install(at('alone'), tarball);
});
afterAll(() => fs.rmSync(top, { recursive: true, force: true }));

describe.concurrent('the package', () => {
  test('runs a generator when installed from a git URL', { timeout: 300_000 }, async ({ expect }) => {
    await install(at('from-git'), `git+${pathToFileURL(at('copy')).href}`);
    await sh(at('from-git'), 'node_modules/.bin/xo-gen create xo/ts-lib --dir lib');
    expect(read('from-git/lib/.gitignore')).toContain('node_modules');
  });

  test('is at most 8 MB in 3 packages', ({ expect }) => {
    const { packages } = JSON.parse(read('alone/package-lock.json'));
    const entries = fs.readdirSync(at('alone/node_modules'), { recursive: true, withFileTypes: true });
    const sizes = entries
      .filter((one) => one.isFile())
      .map((one) => fs.statSync(path.join(one.parentPath, one.name)).size);
    expect(Object.keys(packages).filter(Boolean).length).toBeLessThanOrEqual(3);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(8_000_000);
  });

  test('is clean by publint', async ({ expect }) => {
    const { messages } = await publint({ pkgDir: at('alone/node_modules/xo-gen'), pack: false, level: 'suggestion' });
    expect(messages).toEqual([]);
  });

  test('holds every file of the built-in generators but their cases, and the schema that they name', async ({
    expect,
  }) => {
    const list = (folder) =>
      sh(at(folder), "find generators generator.schema.json -type f | grep -v '^generators/[^/]*/tests/' | sort");
    expect(await list('alone/node_modules/xo-gen')).toBe(await list('copy'));
  });

  test.for([
    ['node16', 'node16', ['use.mts', 'use.cts']],
    ['bundler', 'preserve', ['use.mts']],
  ])('has types that check with %s resolution', async ([moduleResolution, module, files]) => {
    const use = `
      import { generate, history, type Result, scanSignals, undo, update, XoError } from 'xo-gen';
      import type { NodePlopAPI } from 'xo-gen/plop';
      export const plopfile = (plop: NodePlopAPI): unknown => plop.setGenerator('a', { prompts: [], actions: [] });
      export async function use(): Promise<unknown[]> {
        const result: Result = await generate({ generator: 'xo/vitest', cwd: '.', answers: { example: true }, dryRun: true });
        // @ts-expect-error The options are typed.
        await generate({ generator: 1 });
        const [run] = await history();
        const { conflicts } = await update({ check: true });
        return [result.changes[0]?.kind, conflicts, await undo({ id: run?.id }), await scanSignals(), XoError.prototype.code];
      }`;
    const compilerOptions = {
      module,
      moduleResolution,
      target: 'es2022',
      strict: true,
      noEmit: true,
      skipLibCheck: false,
      types: [],
    };
    writeFiles(at('alone', moduleResolution), {
      'tsconfig.json': json({ compilerOptions, files }),
      'use.mts': use,
      'use.cts': use,
    });
    await sh(at('alone', moduleResolution), `'${CHECKOUT}/node_modules/.bin/tsc'`);
  });

  test('runs a TypeScript plopfile and a TypeScript script', async ({ expect }) => {
    writeFiles(at('alone/typescript'), {
      'package.json': '{}',
      'plopfile.ts': `import { NodePlopAPI } from 'xo-gen/plop';
        export default (plop: NodePlopAPI): unknown =>
          plop.setGenerator('make', { prompts: [], actions: [{ type: 'add', path: 'a', template: 'from plopfile' }] });`,
      ...generatorFiles([{ type: 'script', script: 'write.ts' }], {
        files: {
          'write.ts': "import fs from 'node:fs';\nconst text: string = 'from script';\nfs.writeFileSync('b', text);",
        },
      }),
    });
    await sh(at('alone/typescript'), `${xo} plop make && ${xo} add ./gen`);
    expect([read('alone/typescript/a'), read('alone/typescript/b')]).toEqual(['from plopfile', 'from script']);
  });

  test('loads Inquirer plugins and a pack', async ({ expect }) => {
    const plugins = ['inquirer-directory', 'inquirer-autocomplete-prompt', 'plop-pack-fancy-comments'];
    await install(at('plugins'), tarball, ...plugins.map(asInCheckout));
    writeFiles(at('plugins'), {
      src: {},
      'plopfile.mjs': `import autocomplete from 'inquirer-autocomplete-prompt';
        import directory from 'inquirer-directory';
        export default async (plop) => {
          plop.setPrompt('autocomplete', autocomplete);
          plop.setPrompt('directory', directory);
          await plop.load('plop-pack-fancy-comments', {}, { helpers: true });
          plop.setGenerator('make', {
            prompts: [
              { type: 'directory', name: 'where', message: 'Where?', basePath: '.' },
              { type: 'autocomplete', name: 'what', message: 'What?', source: async () => ['otter'] },
            ],
            actions: [{ type: 'add', path: '{{where}}/{{what}}.js', template: '{{js-header what}}' }],
          });
        };`,
    });
    await sh(at('plugins'), 'node_modules/.bin/xo plop make src otter');
    expect(read('plugins/src/otter.js')).toMatch(/^\/\*.*otter/is);
  });

  test("xo/ts-lib's output installs, builds and passes its tests", async ({ expect }) => {
    await sh(top, `${xo} create xo/ts-lib --dir lib --yes`);
    expect(await sh(at('lib'), 'npm install && npm run typecheck && npm run build && npm test')).toContain('1 passed');
    expect(fs.readdirSync(at('lib/dist')).sort()).toEqual(['index.d.ts', 'index.js']);
    expect(await sh(at('lib'), `node -e "import('lib').then(({ greet }) => console.log(greet('you')))"`)).toBe(
      'Hello, you!\n',
    );
  });

  test("xo/react-component's output type-checks in a create-vite app, and its test passes", async ({ expect }) => {
    await sh(top, `npm exec --yes -- ${CREATE_VITE} web --template react-ts --no-interactive`);
    await sh(at('web'), `${xo} add xo/react-component -i 'name=user card' -i test=yes -i story=yes`);
    const output = await sh(at('web'), 'npm install && node_modules/.bin/tsc -b --listFiles && npm test');
    for (const part of ['UserCard.tsx', 'UserCard.stories.tsx', 'components/index.ts', '1 passed'])
      expect(output).toContain(part);
  });
});
