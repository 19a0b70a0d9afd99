// Each short cut that exists only for speed must give what the slower way gives.
import fs from 'node:fs';
import path from 'node:path';
import { kebabCase, pascalCase, sentenceCase } from 'change-case';
import fc from 'fast-check';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { decode } from '../../src/base/encoding';
import { fingerprint } from '../../src/base/fingerprint';
import { parseJson } from '../../src/base/json';
import { LIMITS } from '../../src/base/limits';
import { parentOf, relativePath, resolveIn } from '../../src/base/paths';
import { unicodeTest } from '../../src/base/unicode-regex';
import { ACTIONS } from '../../src/frontends/manifest/actions/registry';
import { manifestSchema, quickManifestSchema } from '../../src/frontends/manifest/schema';
import { plopCaseHelpers } from '../../src/templates/handlebars/helpers';
import { readPlainText, templateTextOf } from '../../src/tree/text-files';
import { createProject } from '../support/project';
import { seeded } from '../support/seeded';

const joined = (...parts) => fc.array(fc.constantFrom(...parts), { maxLength: 8 }).map((list) => list.join(''));
const paths = joined('/', '/', '/a', '/ab', 'a', '.', '..', '.b', '\n');

test('resolveIn, parentOf and relativePath agree with node:path', () => {
  const agrees = (folder, file) => {
    expect(resolveIn(folder, file)).toBe(path.resolve(folder, file));
    expect(parentOf(resolveIn(folder, file))).toBe(path.dirname(path.resolve(folder, file)));
    for (const other of [file, `${folder}/${file}`]) {
      expect(relativePath(folder, other)).toBe(path.relative(folder, other).replaceAll(path.sep, '/'));
    }
  };
  fc.assert(fc.property(paths, paths, agrees), seeded(3000));
});

test.each(['L', 'Lu', 'Ll', 'N', 'ID_Continue', 'Cc'])('the short form of \\p{%s} means the same', (name) => {
  const source = `[\\p{${name}}]`;
  const characters = Array.from({ length: 0x180 }, (_, code) => String.fromCharCode(code));
  expect(characters.filter(unicodeTest(source))).toEqual(characters.filter((one) => new RegExp(source, 'u').test(one)));
});

test('case helpers find the words that change-case finds', () => {
  const agrees = (text) => {
    for (const [name, convert] of Object.entries({ kebabCase, pascalCase, sentenceCase })) {
      expect(plopCaseHelpers[name](text)).toBe(convert(text));
    }
  };
  fc.assert(fc.property(joined('a', 'bc', 'A', 'BC', '1', '-', '_', ' ', '\0', '$', 'É'), agrees), seeded(3000));
});

test('brackets in strings and comments do not count as nesting', () => {
  const many = '['.repeat(200);
  expect(parseJson(`/* ${many} */ // ${many}\n["\\\\", "\\"${many}"]`, 'a.json')).toEqual(['\\', `"${many}`]);
  expect(() => parseJson(`/**/["\\\\", ${many}`, 'a.json')).toThrow('nested past the limit');
});

test('nesting is counted exactly, whatever strings stand between the brackets', () => {
  const long = fc.constantFrom('['.repeat(199), ']'.repeat(200), '{'.repeat(201));
  const strings = fc.array(fc.oneof(joined('[', '}', '"', '\\', '/', '*', 'a'), long), { maxLength: 45, size: 'max' });
  const isExact = (before, after) => {
    const nested = (depth) =>
      JSON.stringify(depth > 0 ? [...before, 0, ...after] : 0).replace('0', depth > 0 ? nested(depth - 1) : '0');
    expect(parseJson(nested(LIMITS.nesting), 'a.json')).toHaveLength(before.length + after.length + 1);
    expect(() => parseJson(nested(LIMITS.nesting + 1), 'a.json')).toThrow('nested past the limit');
  };
  fc.assert(fc.property(strings, strings, isExact), seeded(100));
});

test('the quick schema of a manifest gives the values and the errors of the published one', () => {
  const values = fc.constantFrom('a', '', true, 1, null, ['a'], {});
  const fields = fc.dictionary(fc.constantFrom('source', 'target', 'content', 'command', 'if', 'overwrite'), values);
  const type = fc.constantFrom(...ACTIONS.map((action) => action.type), 'other', undefined, 1);
  const action = fc.oneof(
    values,
    fc.tuple(fields, type).map(([own, type]) => ({ ...own, type })),
  );
  const agrees = (actions) => {
    const [quick, published] = [quickManifestSchema, manifestSchema].map((schema) =>
      JSON.stringify(v.safeParse(schema, { name: 'a/b', type: 'feature', actions })),
    );
    expect(quick).toBe(published);
  };
  fc.assert(fc.property(fc.array(action, { maxLength: 2 }), agrees), seeded(1000));
});

test('a template that is read as text says what its decoded bytes say', () => {
  const file = path.join(createProject().root, 'template');
  const texts = ['a', 'é', '😀', '\r\n', '\0', '\ufeff', '\ufffd', '%PDF-'].map((text) => Buffer.from(text));
  const notUtf8 = ['ff', 'fe', 'e9', 'c3', 'eda080', 'c080', 'f09f98'].map((hex) => Buffer.from(hex, 'hex'));
  const agrees = (parts) => {
    const bytes = Buffer.concat(parts);
    fs.writeFileSync(file, bytes);
    expect(templateTextOf({ file, offset: 0, size: bytes.length }, file)).toEqual(decode(bytes));
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...texts, ...notUtf8), { maxLength: 4 }), agrees), seeded(1000));
});

test('only a whole file is read as text', () => {
  const file = path.join(createProject({ template: 'aéb' }).root, 'template');
  expect(readPlainText({ file, offset: 0, size: 4 })).toBe('aéb');
  expect(templateTextOf({ file, offset: 0, size: 3 }, file)?.text).toBe('aé');
  expect(templateTextOf({ file, offset: 1, size: 3 }, file)?.text).toBe('éb');
});

// Snapshots are named by it, so it may never change.
test('fingerprints are those of the first release', () => {
  expect(['', 'a', 'abcd', 'abcdefg', 'é'.repeat(999)].map((text) => fingerprint(Buffer.from(text)))).toEqual([
    'e8690f54a97867a2',
    'ec887021e9ce704d',
    'f41ba893c1eded6e',
    '6249e781fb1cb624',
    '3efa31694a64f720',
  ]);
});
