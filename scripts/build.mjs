// Bundles src/ into dist/: one file for each entry, and one for each library that loads on first use.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
process.chdir(path.join(import.meta.dirname, '..'));

const { version, dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const installed = Object.keys(dependencies);
// For trying a build out without replacing the one in dist/.
const out = process.env.XO_BUILD_FOLDER ?? 'dist';
const withTypes = !process.argv.includes('--no-types');

const ENTRIES = ['cli', 'cli-plop', 'cli-hygen', 'library', 'plop', 'run-typescript'];

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  minify: true,
  metafile: true,
  mainFields: ['module', 'main'],
  legalComments: 'none',
  logLevel: 'warning',
};

const vendored = [...fs.readFileSync('src/base/libraries.ts', 'utf8').matchAll(/require\('([^']+)'\)/g)]
  .map(([, name]) => name)
  .filter((name) => !name.startsWith('node:') && !installed.includes(name));
const vendorName = (name) => name.replace(/^(@|\.\/)/, '').replace('/', '-');
const OTHER_ENTRIES = {
  // Handlebars' usual entry registers require hooks for the whole process.
  handlebars: 'handlebars/dist/cjs/handlebars.js',
  // Hygen's hooks may require this one, and expect what its CommonJS build exports.
  'yargs-parser': './node_modules/yargs-parser/build/index.cjs',
};
const vendorEntry = (name) => OTHER_ENTRIES[name] ?? name.replace('./', './src/base/');

const loadVendorsLazily = {
  name: 'vendors',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path: name, kind }) =>
      kind === 'require-call' && vendored.includes(name)
        ? { path: `./vendor/${vendorName(name)}.js`, external: true }
        : undefined,
    );
  },
};

// Left to itself, esbuild copies all of a built-in module's properties for each file that imports it.
const shareBuiltIns = {
  name: 'built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path: name, kind }) =>
      kind === 'import-statement' ? { path: name, namespace: 'built-in' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path: name }) => {
      const named = Object.keys(require(name)).map(
        (key) => `export const ${key} = /* @__PURE__ */ (() => all.${key})();`,
      );
      return { contents: [`const all = require('${name}');`, 'export default all;', ...named].join('\n') };
    });
  },
};

// For the bundle that the launcher picks for `xo add`, `xo create`, `xo run` and `xo turbo`.
const omitOtherCommands = {
  name: 'other-commands',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/commands\// }, ({ path: name, kind }) =>
      kind === 'dynamic-import' && name !== './commands/generate' ? { path: name, external: true } : undefined,
    );
  },
};

// js-yaml loads a whole JavaScript parser when it starts, though only the tag `!!js/function` needs one.
const deferEsprima = {
  name: 'esprima',
  setup(bundler) {
    bundler.onLoad({ filter: /js-yaml.type.js.function\.js$/ }, ({ path: file }) => ({
      contents: fs
        .readFileSync(file, 'utf8')
        .replace("_require('esprima')", '{ parse: (...args) => $&.parse(...args) }'),
    }));
  },
};

// esbuild escapes strings but not regexes, and the launcher reads bundles as ASCII.
function escapeToAscii(file) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
}

function writeModuleWrapper(entry) {
  const names = Object.keys(require(path.resolve(out, `${entry}.js`)));
  const named = names.filter((name) => name !== 'default');
  const types = `./types/entries/${entry}.js`;
  const code = [`import entry from './${entry}.js';`, `export const { ${named.join(', ')} } = entry;`];
  const declarations = [`export * from '${types}';`];
  if (names.includes('default')) {
    code.push('export default entry.default;');
    declarations.push(`export { nodePlop as default } from '${types}';`);
  }
  fs.writeFileSync(`${out}/${entry}.mjs`, `${code.join('\n')}\n`);
  fs.writeFileSync(`${out}/${entry}.d.mts`, `${declarations.join('\n')}\n`);
}

function writeLicences(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const manifest = JSON.parse(fs.readFileSync(`${folder}/package.json`, 'utf8'));
    const file = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const text = file ? fs.readFileSync(`${folder}/${file}`, 'utf8').trim() : `Licence: ${manifest.license}`;
    return `## ${manifest.name} ${manifest.version}\n\n${text}\n`;
  });
  fs.writeFileSync(`${out}/LICENSES.md`, `# Libraries bundled in xo-gen\n\n${notices.join('\n')}`);
}

const own = {
  ...common,
  outdir: out,
  external: installed,
  inject: ['scripts/buffer.mjs'],
  plugins: [loadVendorsLazily, shareBuiltIns],
  define: { XO_VERSION: JSON.stringify(version) },
};

fs.rmSync(out, { recursive: true, force: true });
const builds = await Promise.all([
  build({ ...own, entryPoints: ENTRIES.map((name) => `src/entries/${name}.ts`) }),
  build({
    ...own,
    entryPoints: { 'cli-generate': 'src/entries/cli.ts' },
    plugins: [...own.plugins, omitOtherCommands],
  }),
  build({
    ...common,
    entryPoints: Object.fromEntries(vendored.map((name) => [vendorName(name), vendorEntry(name)])),
    outdir: `${out}/vendor`,
    plugins: [deferEsprima],
    // Only this build of RxJS lets the bundler drop what Inquirer does not use.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
    // CommonJS has no import.meta, and the ES builds of libraries hand its url to createRequire.
    define: { 'import.meta.url': '__filename' },
  }),
]);
const hash = createHash('sha256');
for (const file of builds.flatMap(({ metafile }) => Object.keys(metafile.outputs)).sort()) {
  escapeToAscii(file);
  hash.update(fs.readFileSync(file));
}
await build({
  ...common,
  entryPoints: ['src/entries/launcher.ts'],
  outfile: `${out}/xo.js`,
  plugins: [shareBuiltIns],
  define: { XO_BUILD: JSON.stringify(hash.digest('hex').slice(0, 16)) },
});
writeLicences(builds);
for (const entry of ['library', 'plop']) writeModuleWrapper(entry);
if (withTypes) {
  const tsc = path.join(path.dirname(require.resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--outDir', `${out}/types`], { stdio: 'inherit' });
}
