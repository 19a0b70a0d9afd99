// What programs and scripts could use in xo 0.1. The list was taken from that release: never regenerate it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands';
import { EVERYWHERE, FLAGS } from '../../src/cli/flags';
import { optionsOf } from '../../src/operations/library-options';
import { CHECKOUT, createProject, DIST, json } from '../support/project';
import { allowedBy, fieldsOf } from './shapes';
import SURFACE from './surface-0.1.json';

const require = createRequire(import.meta.url);
const missing = (wanted: string, present: string[], separator = ' ') =>
  wanted.split(separator).filter((one) => !present.includes(one));

test('the package has its commands and entry points', () => {
  expect(require(`${CHECKOUT}/package.json`)).toMatchObject(SURFACE.package);
});

test.each(Object.entries(SURFACE.values))('%s exports its values to require and import', async (entry, names) => {
  expect(missing(names, Object.keys(require(`${DIST}/${entry}.js`)))).toEqual([]);
  expect(missing(names, Object.keys(await import(`${DIST}/${entry}.mjs`)))).toEqual([]);
});

test('a program that names every type, option and error code compiles', () => {
  const listOf = (names: string, quote = '') => quote + names.split(' ').join(`${quote}, ${quote}`) + quote;
  const program = [
    `import * as xo from 'xo-gen';`,
    `export type { ${listOf(SURFACE.types.library)} } from 'xo-gen';`,
    `export type { ${listOf(SURFACE.types.plop)} } from 'xo-gen/plop';`,
    `export const codes: xo.ErrorCode[] = [${listOf(SURFACE.codes, "'")}];`,
    ...Object.entries(SURFACE.options).map(
      ([call, names]) =>
        `export const ${call}: (keyof Exclude<Parameters<typeof xo.${call}>[0], string | undefined>)[] = [${listOf(names, "'")}];`,
    ),
  ].join('\n');
  const compilerOptions = { strict: true, module: 'nodenext', noEmit: true, types: [] };
  const project = createProject({
    'node_modules/xo-gen/package.json': fs.readFileSync(`${CHECKOUT}/package.json`),
    'node_modules/xo-gen/dist': { link: DIST },
    'tsconfig.json': json({ compilerOptions, files: ['use.mts', 'use.cts'] }),
    'use.mts': program,
    'use.cts': program,
  });
  expect(project.sh(`'${CHECKOUT}/node_modules/.bin/tsc' || echo failed`)).toBe('');
});

test.each(Object.entries(SURFACE.options))('%s() takes its options', (call, names) => {
  const given = Object.fromEntries(names.split(' ').map((name) => [name, undefined]));
  expect(missing(names, Object.keys(optionsOf(call as never, given)))).toEqual([]);
});

test('every command takes its flags', () => {
  expect(FLAGS).toMatchObject(SURFACE.flags);
  for (const [name, flags] of Object.entries(SURFACE.commands)) {
    expect(missing(flags, [...COMMANDS[name].flags, ...EVERYWHERE]), name).toEqual([]);
  }
});

test('the schema allows every field of a manifest', () => {
  expect(missing(SURFACE.manifest, allowedBy(require(`${CHECKOUT}/generator.schema.json`)))).toEqual([]);
});

test('commands give their exit statuses, error codes and JSON fields', async () => {
  const project = createProject(SURFACE.files);
  for (const { command, write = {}, status, code, fields } of SURFACE.session) {
    project.write(write);
    const result = await project.xo([...command.split(' '), '--json']);
    const value = JSON.parse(result.stdout);
    const found = [result.status, value.error?.code, missing(fields, fieldsOf(value), ', ')];
    expect.soft(found, `xo ${command}`).toEqual([status, code, []]);
  }
});
