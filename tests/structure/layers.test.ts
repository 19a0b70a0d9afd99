import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../support/project';

// A folder imports only from the layers before its own.
const LAYERS = [
  ['base'],
  ['formats'],
  ['templates'],
  ['tree'],
  ['transaction'],
  ['history'],
  ['project'],
  ['sources', 'prompts'],
  ['engine'],
  ['frontends'],
  ['operations'],
  ['cli'],
  ['entries'],
];

const SRC = path.join(CHECKOUT, 'src');
const sources = fs
  .readdirSync(SRC, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => ({ file: file.replaceAll(path.sep, '/'), text: fs.readFileSync(path.join(SRC, file), 'utf8') }));

const folderOf = (file) => file.split('/')[0];
const layerOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
const resolve = (file, specifier) => `${path.posix.join(path.posix.dirname(file), specifier)}.ts`;
const ANY_IMPORT = /(?:from |import\()'(\.[^']+)'/g;
const importsOf = ({ file, text }, pattern = ANY_IMPORT) =>
  Array.from(text.matchAll(pattern), (match: string[]) => resolve(file, match[1]));

test('every folder is in a layer', () => {
  expect(fs.readdirSync(SRC).sort()).toEqual(LAYERS.flat().sort());
});

test('imports point one way', () => {
  const wrong = sources.flatMap((source) =>
    importsOf(source)
      .filter((other) => folderOf(other) !== folderOf(source.file) && layerOf(other) >= layerOf(source.file))
      .map((other) => `${source.file} → ${other}`),
  );
  expect(wrong).toEqual([]);
});

test('no front end imports another', () => {
  const frontendOf = (file) => /^(?:frontends|cli)\/(manifest|plop|hygen)\//.exec(file)?.[1];
  const wrong = sources
    .filter(({ file }) => frontendOf(file) || file.startsWith('frontends/scripts/'))
    .flatMap((source) =>
      importsOf(source)
        .filter((other) => frontendOf(other) && frontendOf(other) !== frontendOf(source.file))
        .map((other) => `${source.file} → ${other}`),
    );
  expect(wrong).toEqual([]);
});

test('no files import each other in a circle, not even for types', () => {
  const imports = new Map(sources.map((one) => [one.file, importsOf(one)]));
  const cycles: string[] = [];
  const done = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) for (const other of imports.get(file) ?? []) visit(other, [...trail, file]);
    done.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  expect(cycles).toEqual([]);
});

test('only the command line prints or exits', () => {
  // The terminal's questions are drawn in prompts/inquire.ts, which only the command line hands to the engine.
  const engine = sources.filter(({ file }) => layerOf(file) < layerOf('cli') && file !== 'prompts/inquire.ts');
  const loud = engine.filter(({ text }) =>
    /console\.\w+\(|process\.(stdout\.write|exitCode)|^\s*process\.exit\(/m.test(text),
  );
  expect(loud.map(({ file }) => file)).toEqual([]);
});

test('whatever a file exports, another one imports', () => {
  const users = ['tests', 'scripts'].flatMap((folder) =>
    fs
      .readdirSync(path.join(CHECKOUT, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => /\.(ts|mjs)$/.test(file))
      .map((file) => ({
        file: `../${folder}/${file}`,
        text: fs.readFileSync(path.join(CHECKOUT, folder, file), 'utf8'),
      })),
  );
  const mentions = [...sources, ...users].map(({ file, text }) => ({
    imports: Array.from(text.matchAll(/'(\.[^']+?)(?:\.ts)?'/g), ([, to]) => resolve(file, to).replace('../src/', '')),
    names: new Set(text.match(/\w+/g)),
  }));
  const unused = sources
    .filter(({ file }) => !/^(entries|frontends\/plop\/types)\/|native-import/.test(file))
    .flatMap(({ file, text }) =>
      Array.from(
        text.matchAll(/^export (?:async )?(?:function\*?|const|class|interface|type) (\w+)/gm),
        ([, name]) => name,
      )
        .filter((name) => !mentions.some(({ imports, names }) => imports.includes(file) && names.has(name)))
        .map((name) => `${file}: ${name}`),
    );
  expect(unused).toEqual([]);
});
